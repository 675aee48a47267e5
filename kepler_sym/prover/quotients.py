"""Terms as quotients of polynomials, for the searches that compute a formula before they prove it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce

from kepler_sym.kernel import (
    Poly,
    Value,
    factors,
    leaves,
    lowered_by,
    mul,
    quotient,
    rational,
    scalar,
    times,
)
from kepler_sym.numeric import atom_term, poly_term, value_term
from kepler_sym.prover.budget import Budget
from kepler_sym.terms import ZERO, Add, Dot, Neg, Pow, Root, Term, number


class Quotients:
    """Some scalar terms lowered together: `values` are in the same order."""

    def __init__(self, terms: Iterable[Term]) -> None:
        cores = [scalar(each) for each in terms]
        lowering, self.values = lowered_by(lambda lowering: (lowering, [*map(lowering.lower, cores)]))
        self.atoms, self.ring = lowering.atoms, lowering.ring

    def atom(self, index: int) -> Term:
        return atom_term(self.atoms[index], self.atoms)

    def term(self, value: Value | Poly) -> Term:
        return value_term(value, self.atoms) if isinstance(value, Value) else poly_term(value, self.atoms)

    def moving(self, *symbols: Term) -> list[int]:
        """The atoms that depend on any of `symbols`."""
        return [i for i in range(len(self.atoms)) if any(depends(self.atom(i), each) for each in symbols)]

    def reduced(self, poly: Poly, eliminated: str = "sin") -> Poly:
        """`poly` without the powers that a root of a polynomial, or sin² + cos² = 1, removes."""
        for index, atom in reversed(list(enumerate(self.atoms))):
            if atom.kind == "root" and atom.arg and atom.arg.bottom.is_one():
                poly = _rewritten(poly, self.ring.gen(index) ** atom.degree, atom.arg.top)
            elif atom.kind == "sin":
                sine, cosine = self.ring.gen(index), self.ring.gen(index - 1)
                gone, kept = (sine, cosine) if eliminated == "sin" else (cosine, sine)
                poly = _rewritten(poly, gone**2, 1 - kept**2)
        return poly

    def collected(self, poly: Poly, indices: Sequence[int]) -> dict[tuple[int, ...], Poly]:
        """The coefficient of each product of powers of the atoms at `indices`."""
        found: dict[tuple[int, ...], dict[tuple[int, ...], object]] = {}
        for powers, coefficient in poly.terms():
            rest = tuple(0 if index in indices else power for index, power in enumerate(powers))
            found.setdefault(tuple(int(powers[index]) for index in indices), {})[rest] = coefficient
        return {key: self.ring.from_dict(terms) for key, terms in found.items()}


def _rewritten(poly: Poly, monomial: Poly, value: Poly) -> Poly:
    while not (parts := divmod(poly, monomial))[0].is_zero():
        poly = parts[1] + times(parts[0], value)
    return poly


def depends(term: Term, symbol: Term) -> bool:
    core = scalar(symbol)
    return any(each in leaves(scalar(term)) for each in (leaves(core) if isinstance(symbol, Dot) else [core]))


def simplified(term: Term) -> Term:
    """The same value, wherever `term` is defined, as one quotient in lowest terms."""
    lowered = Quotients([term])
    (value,) = lowered.values
    bottom = lowered.reduced(value.bottom)
    return term if bottom.is_zero() else lowered.term(quotient(lowered.reduced(value.top), bottom))


def square_root(term: Term) -> Term | None:
    """A root of either sign, if `term` is a positive number times a square."""
    lowered = Quotients([term])
    top, bottom = lowered.values[0].top, lowered.values[0].bottom
    size, parts = top.leading_coefficient(), [*factors(top), *((each, -n) for each, n in factors(bottom))]
    if size <= 0 or any(n % 2 for _, n in parts):
        return None
    scale = [] if size == 1 else [simplified(Root(number(int(size.p), int(size.q))))]
    return mul(*scale, *(Pow(lowered.term(each), number(n // 2)) for each, n in parts))


def number_of(term: Term) -> Fraction | None:
    """The rational number that `term` comes to, if it does."""
    return rational(scalar(simplified(term)))


def weights(
    target: Term,
    parts: Sequence[Term],
    over: Sequence[Term],
    budget: Budget,
    but_for_a_constant: bool = False,
) -> list[Term] | None:
    """Terms free of `over` that make `target` the weighted sum of `parts`, the earlier parts preferred."""
    lowered = Quotients([*parts, target])
    moving, one = lowered.moving(*over), lowered.ring.constant(1)
    bottom = common_multiple(each.bottom for each in lowered.values)
    # Each row also records, under a number, how much of each part it holds.
    pivots: dict[object, dict[object, Value]] = {}
    row: dict[object, Value] = {}
    for position, value in enumerate(lowered.values):
        top = lowered.reduced(times(value.top, bottom / value.bottom))
        row = {key: Value(each, one) for key, each in lowered.collected(top, moving).items()}
        if but_for_a_constant:
            row.pop((0,) * len(moving), None)
        row[position] = Value(one, one)
        for key, pivot in pivots.items():
            if key in row:
                ratio = (row[key] * pivot[key] ** -1).scaled(-1)
                for other, entry in pivot.items():
                    row[other] = row[other] + ratio * entry if other in row else ratio * entry
                    budget.spend(10 + len(row[other].top) * len(row[other].bottom))
                row = {other: entry for other, entry in row.items() if not entry.top.is_zero()}
        if monomials := [key for key in row if isinstance(key, tuple)]:
            pivots[max(monomials)] = row
    if any(isinstance(key, tuple) for key in row):
        return None
    zero = quotient(one * 0, one)
    return [lowered.term(row.get(position, zero).scaled(-1)) for position in range(len(parts))]


def minus(a: Term, b: Term) -> Term:
    return a if b == ZERO else Add((a, Neg(b)))


def common_multiple(polys: Iterable[Poly]) -> Poly:
    return reduce(lambda a, b: times(a, b / a.gcd(b)), polys)
