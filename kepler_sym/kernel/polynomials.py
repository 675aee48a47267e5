"""Polynomials over the rationals, and statements about their signs."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from itertools import compress, count
from math import comb
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from flint import fmpq

from kepler_sym.kernel.errors import TooLarge

Poly: TypeAlias = Any
"""A `flint.fmpq_mpoly`."""
Product: TypeAlias = tuple[tuple[Poly, int], ...]
"""Polynomials with their powers."""
_V = TypeVar("_V")

NEGATIVE, NULL, POSITIVE = 1, 2, 4
NONZERO, NONNEGATIVE, NONPOSITIVE, ANY = 5, 6, 3, 7
"""A set of possible signs is a bit mask."""
DEFINITE = NEGATIVE, NULL, POSITIVE

MOST_TERMS = 60_000
MOST_PRODUCTS = 4_000_000
HIGHEST_DEGREE = 5_000
MOST_BITS = 200_000
MOST_FACTORED_TERMS, HIGHEST_FACTORED_DEGREE = 400, 60
"""Anything larger counts as one factor."""


class Constraint(NamedTuple):
    """The sign of `poly` is one of `signs`."""

    poly: Poly
    signs: int


@dataclass(frozen=True)
class Every:
    parts: tuple[Fact, ...]


@dataclass(frozen=True)
class Some:
    parts: tuple[Fact, ...]


Fact: TypeAlias = Constraint | Every | Some


class ByPoly(Generic[_V]):
    """A table whose keys are polynomials. They have no hash, and flint leaks memory for each `repr`."""

    def __init__(self) -> None:
        self._rows: dict[int, tuple[list[Poly], list[_V]]] = {}

    def get(self, poly: Poly) -> _V | None:
        keys, values = self._rows.get(len(poly), ([], []))
        return values[keys.index(poly)] if poly in keys else None

    def put(self, poly: Poly, value: _V) -> _V:
        """It hides any earlier value."""
        keys, values = self._rows.setdefault(len(poly), ([], []))
        keys.insert(0, poly)
        values.insert(0, value)
        return value


def negate(fact: Fact) -> Fact:
    if isinstance(fact, Constraint):
        return Constraint(fact.poly, ANY ^ fact.signs)
    return (Some if isinstance(fact, Every) else Every)(tuple(map(negate, fact.parts)))


def sign_of(value: Any) -> int:
    return POSITIVE if value > 0 else NEGATIVE if value < 0 else NULL


def sign_product(a: int, b: int) -> int:
    mirrored = (b & NULL) | (POSITIVE if b & NEGATIVE else 0) | (NEGATIVE if b & POSITIVE else 0)
    return (b if a & POSITIVE else 0) | (mirrored if a & NEGATIVE else 0) | (a & NULL)


def sign_power(signs: int, exponent: int) -> int:
    return signs if exponent % 2 else (signs & NULL) | (POSITIVE if signs & NONZERO else 0)


def sign_sum(a: int, b: int) -> int:
    are_opposed = (a & POSITIVE and b & NEGATIVE) or (a & NEGATIVE and b & POSITIVE)
    return ANY if are_opposed else (b if a & NULL else 0) | (a if b & NULL else 0) | (a & b)


def sign_of_sum(products: Iterable[Product], sign: Callable[[Poly], int]) -> int:
    total = NULL
    for product in products:
        term = POSITIVE
        for poly, power in product:
            term = term if term == NULL else sign_product(term, sign_power(sign(poly), power))
        total = sign_sum(total, term)
    return total


def sign_by_terms(poly: Poly, sign: Callable[[Poly], int]) -> int:
    """The signs that the terms allow, given the `sign` of each unknown."""
    total, present = NULL, [(index, sign(poly.context().gen(index))) for index in unknowns(poly)]
    for position in range(len(poly)):
        term, powers = sign_of(poly.coefficient(position)), poly.monomial(position)
        for index, signs in present:
            if power := powers[index]:
                term = sign_product(term, sign_power(signs, int(power)))
        if (total := sign_sum(total, term)) == ANY:
            break
    return total


def monic(poly: Poly) -> tuple[Poly, int]:
    """`poly` over its leading coefficient, and the sign of that. Zero stays as it is."""
    lead = poly.leading_coefficient() or 1
    return poly / lead, sign_of(lead)


def times(a: Poly, b: Poly) -> Poly:
    if len(a) * len(b) > MOST_PRODUCTS or len(product := a * b) > MOST_TERMS:
        raise TooLarge("a product has too many terms")
    if product.total_degree() > HIGHEST_DEGREE or product.leading_coefficient().height_bits() > MOST_BITS:
        raise TooLarge("a product is too high a power")
    return product


def raised(base: Poly, exponent: int) -> Poly:
    if exponent < 2 or base.is_zero():
        return base**exponent
    degree = int(base.total_degree()) * exponent
    bits = max(int(each.height_bits()) for each in base.coeffs()) * exponent
    if degree > HIGHEST_DEGREE or bits > MOST_BITS:
        raise TooLarge("a power is too high")
    if comb(len(base) + exponent - 1, exponent) > MOST_TERMS:
        present = len(unknowns(base))
        if comb(present + degree, present) > MOST_TERMS:
            raise TooLarge("a power has too many terms")
    return base**exponent


def unknowns(poly: Poly) -> list[int]:
    return list(compress(count(), poly.degrees())) if len(poly) else []


def content(poly: Poly) -> Any:
    """The positive rational that leaves whole, coprime coefficients."""
    return abs(reduce(fmpq.gcd, poly.coeffs()))


def is_factored(poly: Poly) -> bool:
    return bool(len(poly) <= MOST_FACTORED_TERMS and poly.total_degree() <= HIGHEST_FACTORED_DEGREE)


def factors(poly: Poly) -> Product:
    """Monic factors with their powers. Times the leading coefficient, they multiply to `poly`."""
    powers = (monomial := poly.term_content()).degrees()
    found = [(poly.context().gen(index), int(powers[index])) for index in unknowns(monomial)]
    if len(poly) > 1:
        parts = rest.factor()[1] if is_factored(rest := poly / monomial) else [(rest, 1)]
        found += [(monic(part)[0], int(power)) for part, power in parts]
    return tuple(found)
