"""Lengths of vectors: the inequalities of Cauchy and of the triangle, from identities without components."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from kepler_sym.kernel import Theorem, add, leaves, mul
from kepler_sym.numeric import AXES, cores, highest_order, is_component, is_law, quantity
from kepler_sym.prover import Budget, Methods, Quotients, certify, directly, minus
from kepler_sym.terms import Abs, Add, And, Cross, Dot, Formula, Mul, Neg, Rel, Term, is_vector, number, walk

MOST_VECTORS = 5
MOST_FACTS = 4

Fact = tuple[Formula, Formula]
"""An identity, and the inequalities that it gives."""


def by_lengths(goal: Rel, premises: list[Theorem], budget: Budget) -> Theorem | None:
    if goal.op == "=":
        return _by_squaring(goal, premises, budget)
    known: list[Theorem] = []
    for identity, bounds in list(dict.fromkeys(_facts(goal, [each.statement for each in premises])))[
        :MOST_FACTS
    ]:
        if proof := certify(identity, premises, Methods.ALGEBRA, budget):
            known += filter(None, [certify(bounds, [proof], Methods.ALL, budget)])
    return certify(goal, [*known, *premises], Methods.ALL, budget) if known else None


def _by_squaring(goal: Rel, premises: list[Theorem], budget: Budget) -> Theorem | None:
    """|u| has a corner where u vanishes, and u·u has none: differentiate that."""
    squared: list[Theorem] = []
    for premise in premises if highest_order([goal]) else ():
        law = premise.statement
        if isinstance(law, Rel) and is_law(law) and isinstance(law.lhs, Abs):
            square = Dot(u, u) if is_vector(u := law.lhs.arg) else _square(u)
            squared += filter(
                None, [certify(Rel("=", square, _square(law.rhs)), [premise], Methods.ALGEBRA, budget)]
            )
    return directly(goal, [*squared, *premises], Methods.SIGNS, budget) if squared else None


def _facts(goal: Rel, statements: Sequence[Formula]) -> Iterator[Fact]:
    written = list(walk(And((goal, *statements))))
    measured = list(
        dict.fromkeys(each.arg for each in written if isinstance(each, Abs) and is_vector(each.arg))
    )
    for whole in measured:
        if isinstance(whole, Add) and len(whole.terms) > 2:
            yield from (_triangle(add(*whole.terms[:n]), whole.terms[n]) for n in range(1, len(whole.terms)))
    for a, b in combinations(measured[:MOST_VECTORS], 2):
        for other in (b, Neg(b)):
            sums = Quotients([Dot(each, AXES[0]) for each in (Add((a, other)), *measured)]).values
            if any(sums[0].top in (each.top, -each.top) for each in sums[measured.index(b) + 2 :]):
                yield _triangle(a, other)
    yield from (_cauchy(each.left, each.right) for each in written if isinstance(each, Dot | Cross))
    vectors = list(
        dict.fromkeys(quantity(jet) for core in cores(goal) for jet in leaves(core) if is_component(jet))
    )
    if len(vectors) == 2:
        yield _cauchy(*vectors)


def _square(term: Term) -> Term:
    """As a product, in which a length stays one unknown. A power would be written out in components."""
    return Mul((term, term))


def _cauchy(a: Term, b: Term) -> Fact:
    """From Lagrange's identity."""
    most, along, across = mul(Abs(a), Abs(b)), Abs(Dot(a, b)), Abs(Cross(a, b))
    signs = Rel("<=", Dot(a, b), along), Rel("<=", Neg(along), Dot(a, b))
    identity = Rel("=", _square(most), add(_square(along), _square(across)))
    squared = Rel("=", _square(most), add(_square(Dot(a, b)), _square(across)))
    return identity, And((Rel("<=", along, most), Rel("<=", across, most), *signs, squared))


def _triangle(a: Term, b: Term) -> Fact:
    """From Heron's formula."""
    x, y, z = Abs(a), Abs(b), Abs(Add((a, b)))
    excess = minus(_square(z), add(_square(x), _square(y)))
    rest = minus(_square(mul(x, y)), _square(Abs(Cross(a, b))))
    bounds = (Rel("<=", side, add(*others)) for side, *others in ((x, y, z), (y, z, x), (z, x, y)))
    return Rel("=", _square(excess), mul(number(4), rest)), And(tuple(bounds))
