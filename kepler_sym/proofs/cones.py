"""Sums of products of known facts and squares that come to 0, though their signs say that they cannot.

The products are chosen so that their terms can cancel, and their weights by exact linear programming.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from itertools import combinations, combinations_with_replacement, permutations
from math import prod
from operator import add, le, sub
from typing import Any

import z3
from flint import fmpq

from kepler_sym.kernel import (
    NEGATIVE,
    NONZERO,
    NULL,
    POSITIVE,
    Poly,
    Product,
    sign_of_sum,
    sign_power,
    sign_product,
    unknowns,
)

Monomial = tuple[int, ...]

MOST_COLUMNS = 3000
LARGEST_PAIR = 40
"""The most terms in the product of two facts, before any cancel."""
LONGEST_SUM_OF_SQUARES = 20
EFFORT = 100_000
"""z3's own count of work, for one linear programme."""


@dataclass(frozen=True, eq=False)
class _Column:
    """A monomial times a product. Its `signs` are not both + and −."""

    multiplier: Monomial
    product: Product
    terms: dict[Monomial, Any]
    signs: int


def vanishing_sum(polys: Sequence[Poly], sign: Callable[[Poly], int], rounds: int) -> list[Product] | None:
    """`sign` says what is known of each polynomial. Each round multiplies by further monomials."""
    ring = polys[0].context()
    letters = [ring.gen(index) for index in sorted({index for poly in polys for index in unknowns(poly)})]
    columns = _useful(_columns(polys, letters, sign, rounds))
    if not (weights := _weights(columns)):
        return None
    products = [
        ((ring.constant(weight), 1), *each.product, *_powers(letters, each.multiplier))
        for each, weight in weights
    ]
    return products if sum(map(_value, products)) == 0 else None


def _value(product: Product) -> Poly:
    return prod(poly**power for poly, power in product)


def _powers(letters: Sequence[Poly], monomial: Monomial) -> Product:
    return tuple((letter, power) for letter, power in zip(letters, monomial, strict=True) if power)


def _columns(
    polys: Sequence[Poly], letters: Sequence[Poly], sign: Callable[[Poly], int], rounds: int
) -> list[_Column]:
    """Each product, times each monomial that brings one of its terms to a term that was met before."""
    places, one = [unknowns(each)[0] for each in letters], (0,) * len(letters)

    def terms(poly: Poly) -> dict[Monomial, Any]:
        return {tuple(int(powers[i]) for i in places): coefficient for powers, coefficient in poly.terms()}

    letter_signs = [*map(sign, letters)]

    @cache
    def monomial_sign(monomial: Monomial) -> int:
        powers = (sign_power(each, n) for each, n in zip(letter_signs, monomial, strict=True) if n)
        return reduce(sign_product, powers, POSITIVE)

    generators = [
        (each, terms(_value(each)), sign_of_sum([each], sign))
        for each in _generators(polys, sign, rounds > 1)
    ]
    met = dict.fromkeys([one, *(monomial for poly in polys for monomial in terms(poly))])
    found: dict[tuple[int, Monomial], _Column] = {}
    fresh = list(met)
    for _ in range(rounds):
        for number, (product, own, signs) in enumerate(generators):
            for multiplier in (tuple(map(sub, wanted, term)) for wanted in fresh for term in own):
                if (
                    min(multiplier, default=0) < 0
                    or (number, multiplier) in found
                    or len(found) > MOST_COLUMNS
                ):
                    continue
                if (total := sign_product(signs, monomial_sign(multiplier))) & NONZERO != NONZERO:
                    moved = {tuple(map(add, term, multiplier)): c for term, c in own.items()}
                    found[number, multiplier] = _Column(multiplier, product, moved, total)
        fresh = list(dict.fromkeys(term for each in found.values() for term in each.terms if term not in met))
        met |= dict.fromkeys(fresh)
    lone = (_Column(each, (), {each: fmpq(1)}, monomial_sign(each)) for each in met)
    return [*(each for each in lone if each.signs & NONZERO != NONZERO), *found.values()]


def _generators(polys: Sequence[Poly], sign: Callable[[Poly], int], is_thorough: bool) -> Iterator[Product]:
    """Monomials are left out: any product may be multiplied by one."""
    sums = [(each, sign(each)) for each in polys if len(each) > 1]
    yield from (((each, 1),) for each, signs in sums if signs & NONZERO != NONZERO)
    short = [each for each, _ in sums if len(each) <= LONGEST_SUM_OF_SQUARES]
    squares = [*(each for each, signs in sums if signs == NONZERO), *_binomials(short)]
    squares += [root for each in short for root in _completions(each)]
    for root in (root for each in short if is_thorough for root in _pairwise_completions(each)):
        squares += [root] * (root not in squares)
    yield from (((each, 2),) for each in squares if len(each) ** 2 <= LARGEST_PAIR)
    bounds = [each for each, signs in sums if signs != NULL and signs & NONZERO != NONZERO]
    for a, b in combinations_with_replacement(bounds, 2):
        if len(a) * len(b) <= LARGEST_PAIR:
            yield ((a, 2),) if a is b else ((a, 1), (b, 1))


def _halves(monomials: Iterable[Monomial]) -> list[Monomial]:
    return [tuple(int(n) // 2 for n in each) for each in monomials if not any(n % 2 for n in each)]


def _binomials(polys: Sequence[Poly]) -> Iterator[Poly]:
    """Each a ± b for which a², b² and ab are all among the terms."""
    met = dict.fromkeys(tuple(map(int, each)) for poly in polys for each in poly.monoms())
    for a, b in combinations(_halves(met), 2):
        if tuple(map(add, a, b)) in met:
            ring = polys[0].context()
            yield from (ring.term(1, a) + ring.term(side, b) for side in (1, -1))


def _completions(poly: Poly) -> Iterator[Poly]:
    """The bases of the squares that Lagrange's method completes, one after another."""
    ring, halves = poly.context(), _halves(poly.monoms())
    for position, a in enumerate(halves):
        if weight := poly[tuple(map(add, a, a))]:
            later = (ring.term(poly[tuple(map(add, a, b))] / weight / 2, b) for b in halves[position + 1 :])
            root = sum(later, ring.term(1, a))
            poly = poly - weight * root**2
            yield from [root] * (len(root) > 1)


def _pairwise_completions(poly: Poly) -> Iterator[Poly]:
    """a + cb, for each two terms that are a monomial times a² + 2cab."""
    ring = poly.context()
    for (square, weight), (mixed, twice) in permutations(poly.terms(), 2):
        common = tuple(map(min, square, mixed))
        a, b = (tuple(map(sub, each, common)) for each in (square, mixed))
        if any(a) and all(map(le, a, common)):
            yield ring.term(1, a) + ring.term(twice / weight / 2, b)


def _useful(columns: list[_Column]) -> list[_Column]:
    """Without those that have a term which no other can cancel."""
    while True:
        sides: defaultdict[Monomial, list[int]] = defaultdict(list)
        for column in columns:
            for term, coefficient in column.terms.items():
                is_positive = (coefficient > 0) != bool(column.signs & NEGATIVE)
                sides[term].append(0 if column.signs == NULL else 1 if is_positive else -1)
        stuck = {term for term, each in sides.items() if len(each) == 1 or abs(sum(each)) == len(each)}
        if not stuck:
            return columns
        columns = [each for each in columns if stuck.isdisjoint(each.terms)]


def _weights(columns: Sequence[_Column]) -> list[tuple[_Column, Any]]:
    """They make no column negative, some positive, and the sum 0. z3 finds them, and is not believed."""
    if all(each.signs & NULL for each in columns):
        return []
    rows: defaultdict[Monomial, list[str]] = defaultdict(list)
    script, strict = [], []
    for number, column in enumerate(columns):
        script.append(f"(declare-const w{number} Real)")
        oriented = f"(- w{number})" if column.signs & NEGATIVE else f"w{number}"
        script += [f"(assert (>= {oriented} 0))"] * (column.signs != NULL)
        strict += [oriented] * (not column.signs & NULL)
        for term, c in column.terms.items():
            size = f"(* (/ {abs(c.p)} {c.q}) w{number})"
            rows[term].append(size if c > 0 else f"(- {size})")
    script += [f"(assert (= 0 (+ 0 {' '.join(row)})))" for row in rows.values()]
    # A context of its own keeps the answer from depending on earlier questions.
    solver = z3.SimpleSolver(ctx=z3.Context())
    solver.set("rlimit", EFFORT, "ctrl_c", False)
    solver.from_string("".join([*script, f"(assert (= 1 (+ 0 {' '.join(strict)})))"]))
    if solver.check() != z3.sat:
        return []
    model = solver.model()
    values = {int(name.name()[1:]): fmpq(model[name].as_string()) for name in model.decls()}
    return [(columns[number], values[number]) for number in sorted(values) if values[number]]
