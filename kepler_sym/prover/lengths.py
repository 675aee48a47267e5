"""Inequalities between lengths of vectors, from two identities in which no component appears."""

from __future__ import annotations

from kepler_sym.kernel import Theorem
from kepler_sym.prover.budget import Budget
from kepler_sym.prover.certificates import Effort
from kepler_sym.prover.proofs import certify
from kepler_sym.prover.quotients import minus, product, total
from kepler_sym.terms import (
    TWO,
    Abs,
    Add,
    And,
    Cross,
    Dot,
    Formula,
    Neg,
    Pow,
    Rel,
    Term,
    is_vector,
    number,
    walk,
)

MOST_PAIRS = 4


def by_lengths(goal: Rel, premises: list[Theorem], budget: Budget) -> Theorem | None:
    if goal.op == "=":
        return None
    wanted: list[Formula] = []
    for each in walk(And((goal, *(each.statement for each in premises)))):
        match each:
            case Dot(a, b) | Cross(a, b):
                size = Abs(Dot(a, b))
                lagrange = Rel(
                    "=", _square(product(Abs(a), Abs(b))), total([_square(size), _square(Abs(Cross(a, b)))])
                )
                wanted.append(And((lagrange, Rel("<=", Dot(a, b), size), Rel("<=", Neg(size), Dot(a, b)))))
            case Abs(Add(terms) as whole) if is_vector(whole):
                wanted += [_heron(total(terms[:n]), terms[n]) for n in range(1, len(terms))]
    facts = [
        certify(each, premises, Effort.SIGNS, budget) for each in list(dict.fromkeys(wanted))[:MOST_PAIRS]
    ]
    known = [each for each in facts if each]
    return certify(goal, [*known, *premises], Effort.FULL, budget) if known else None


def _square(term: Term) -> Term:
    return Pow(term, TWO)


def _heron(a: Term, b: Term) -> Formula:
    """The area of a triangle from its three sides."""
    excess = minus(_square(Abs(Add((a, b)))), total([_square(Abs(a)), _square(Abs(b))]))
    rest = minus(_square(product(Abs(a), Abs(b))), _square(Abs(Cross(a, b))))
    return Rel("=", _square(excess), product(number(4), rest))
