"""A goal and its premises, lowered together to facts about polynomials.

A relation is true only where both its sides are defined, so a premise gives its guards for free
and a goal owes them.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any

from flint import fmpq

from kepler_sym.kernel.core import Jet, leaf, leaves
from kepler_sym.kernel.errors import Rejected, TooLarge, require
from kepler_sym.kernel.expansion import check_bound, difference, expand
from kepler_sym.kernel.lowering import Again, Atom, Lowering, Value
from kepler_sym.kernel.polynomials import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    NULL,
    POSITIVE,
    Constraint,
    Every,
    Fact,
    Some,
    negate,
)
from kepler_sym.terms import (
    And,
    At,
    Defined,
    Deriv,
    During,
    Formula,
    Iff,
    Implies,
    Not,
    Opaque,
    Or,
    Rel,
    Sym,
    Term,
    remembered,
)

SIGNS = {"=": NULL, "!=": NONZERO, "<": NEGATIVE, "<=": NONPOSITIVE, ">": POSITIVE, ">=": NONNEGATIVE}
FEWEST_ATOMS, MOST_ATOMS = 16, 400
MOST_ATTEMPTS = 60
BELOW_PI, ABOVE_PI = fmpq(314159, 100000), fmpq(314160, 100000)


@dataclass(frozen=True)
class Problem:
    """The n-th unknown of `ring` stands for the n-th atom. The `relations` hold whatever the premises."""

    atoms: tuple[Atom, ...]
    relations: tuple[Fact, ...]
    premises: tuple[Fact, ...]
    goal: Fact
    ring: Any


def conjuncts(formulas: Iterable[Formula]) -> Iterator[Formula]:
    for formula in formulas:
        yield from conjuncts(formula.parts) if isinstance(formula, And) else [formula]


def suppose(goal: Formula, premises: Iterable[Formula]) -> tuple[Formula, list[Formula]]:
    """Move the conditions of the goal in front of the premises, and split up conjunctions."""
    conditions = []
    while isinstance(goal, Implies):
        conditions.append(goal.condition)
        goal = goal.consequence
    return goal, list(conjuncts([*conditions, *premises]))


def definitions(premises: Iterable[Formula]) -> dict[Term, Term]:
    """The premises with a symbol, or its derivative or value, alone on a side: first come, no cycle."""
    found: dict[Term, Term] = {}

    def reaches(term: Term, target: Term, seen: set[Term]) -> bool:
        fresh = [each for each in leaves(term) if each not in seen]
        seen.update(fresh)
        return target in fresh or any(reaches(found[each], target, seen) for each in fresh if each in found)

    sides = [(each.lhs, each.rhs) for each in premises if isinstance(each, Rel) and each.op == "="]
    for lhs, rhs in sides + [pair[::-1] for pair in sides]:
        if isinstance(lhs, Sym | Deriv | At) and len(expand(lhs)) == len(expand(rhs)):
            for name, value in zip(expand(lhs), expand(rhs), strict=True):
                if isinstance(name, Jet) and name not in found and not reaches(value, name, set()):
                    found[name] = value
    return found


@remembered(64)
def pose(goal: Formula, premises: tuple[Formula, ...]) -> Problem:
    goal, known = suppose(goal, premises)
    for formula in (goal, *known):
        check_bound(formula)
    unfolded, size = definitions(known), FEWEST_ATOMS
    multiples: dict[str, list[object]] = {}
    for _ in range(MOST_ATTEMPTS):
        lowering = Lowering(size, unfolded, multiples)
        try:
            facts = [_fact(formula, lowering) for formula in (*known, goal)]
        except Again:
            size *= 2 if len(lowering.atoms) > size else 1
            if size > MOST_ATOMS:
                break
            continue
        bounds = lowering.pi, lowering.pi - BELOW_PI, ABOVE_PI - lowering.pi
        relations = (*(Constraint(each, POSITIVE) for each in bounds if lowering.met_pi), *lowering.relations)
        return Problem(tuple(lowering.atoms), relations, tuple(facts[:-1]), facts[-1], lowering.ring)
    raise TooLarge("there are too many unknowns")


def _fact(formula: Formula, lowering: Lowering) -> Fact:
    def guarded(parts: Iterable[Term], signs: int | None) -> Fact:
        values = [lowering.lower(part) for part in parts]
        guards = [lowering.guards[i] for i in sorted(frozenset().union(*(each.guards for each in values)))]
        if signs is None:
            return Every(tuple(guards))
        if len(values) == 3 and signs != NULL:
            require(signs == NONZERO, "vectors have no order")
            values = [reduce(Value.__add__, (each**2 for each in values))]
        polys = [each.top if signs in (NULL, NONZERO) else each.signed for each in values]
        return Every((*guards, *(Constraint(poly, signs) for poly in polys)))

    match formula:
        case Rel(op, lhs, rhs) if op in SIGNS:
            return guarded(difference(lhs, rhs), SIGNS[op])
        case Defined(term):
            return guarded(expand(term), None)
        case During():
            # A proposition that algebra knows nothing about. No term can name a scalar's second component.
            return guarded([leaf(Opaque(repr(formula)), 1)], NONZERO)
        case And(parts):
            return Every(tuple(_fact(each, lowering) for each in parts))
        case Or(parts):
            return Some(tuple(_fact(each, lowering) for each in parts))
        case Not(part):
            return negate(_fact(part, lowering))
        case Implies(condition, consequence):
            return _fact(Or((Not(condition), consequence)), lowering)
        case Iff(left, right):
            return _fact(And((Implies(left, right), Implies(right, left))), lowering)
    raise Rejected("an approximation is not a statement that can be proved")
