"""A goal and its premises, lowered together to facts about polynomials.

A relation is true only where both its sides are defined, so a premise gives its guards for free
and a goal owes them. But a narrow guard is not given: the premise says nothing unless it holds.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeVar

from flint import fmpq

from kepler_sym.kernel.core import Jet, leaves
from kepler_sym.kernel.errors import Rejected, TooLarge, require
from kepler_sym.kernel.expansion import check_bound, difference, expand, is_narrow, scalar
from kepler_sym.kernel.lowering import Again, Atom, Domain, Lowering, Value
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
    Limit,
    Not,
    Opaque,
    Or,
    Rel,
    Sum,
    Sym,
    Term,
    remembered,
)

_T = TypeVar("_T")

SIGNS = {"=": NULL, "!=": NONZERO, "<": NEGATIVE, "<=": NONPOSITIVE, ">": POSITIVE, ">=": NONNEGATIVE}
FEWEST_ATOMS, MOST_ATOMS = 16, 400
MOST_ATTEMPTS = 60
INSIDE = 3
"""A component that no term can name."""
BELOW_PI, ABOVE_PI = fmpq(314159, 100000), fmpq(314160, 100000)


@dataclass(frozen=True)
class Problem:
    """The n-th unknown of `ring` stands for the n-th atom. The `relations` hold whatever the premises."""

    atoms: tuple[Atom, ...]
    relations: tuple[Fact, ...]
    premises: tuple[Fact, ...]
    goal: Fact
    ring: Any
    lowering: Lowering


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
        if isinstance(lhs, Sym | Deriv | At | Sum | Limit) and len(expand(lhs)) == len(expand(rhs)):
            for name, value in zip(expand(lhs), expand(rhs), strict=True):
                is_new = isinstance(name, Jet) and name not in found and not (name.args and is_narrow(lhs))
                if is_new and not reaches(value, name, set()):
                    found[name] = value
    return found


@remembered(64)
def pose(goal: Formula, premises: tuple[Formula, ...]) -> Problem:
    goal, known = suppose(goal, premises)
    for formula in (goal, *known):
        check_bound(formula)
    return lowered_by(
        lambda lowering: problem_of(
            lowering, [fact_of(each, lowering, True) for each in known], fact_of(goal, lowering, False)
        ),
        definitions(known),
    )


def problem_of(lowering: Lowering, premises: Sequence[Fact], goal: Fact) -> Problem:
    bounds = lowering.pi, lowering.pi - BELOW_PI, ABOVE_PI - lowering.pi
    relations = (*(Constraint(each, POSITIVE) for each in bounds if lowering.met_pi), *lowering.relations)
    return Problem(tuple(lowering.atoms), relations, tuple(premises), goal, lowering.ring, lowering)


def lowered_by(work: Callable[[Lowering], _T], unfolded: Mapping[Term, Term] | None = None) -> _T:
    """Do some `work` in a ring that is large enough for it."""
    size = FEWEST_ATOMS
    multiples: dict[str, list[object]] = {}
    for _ in range(MOST_ATTEMPTS):
        lowering = Lowering(size, unfolded or {}, multiples)
        try:
            return work(lowering)
        except Again:
            size *= 2 if len(lowering.atoms) > size else 1
            if size > MOST_ATOMS:
                break
    raise TooLarge("there are too many unknowns")


def inside(moment: During) -> Jet:
    """To algebra, it is some property of the instant."""
    head = Opaque(moment.variable.name, (moment.variable,))
    return Jet((head, INSIDE), (0,), (scalar(moment.instant),))


def fact_of(formula: Formula, lowering: Lowering, is_premise: bool) -> Fact:
    """A fact that follows from a premise, or one from which a goal follows."""

    def guarded(values: Sequence[Value], given: Domain, claims: Iterable[Fact] = ()) -> Fact:
        guards = sorted(frozenset().union(*(each.guards for each in values)))
        sure = [lowering.guards[each.number] for each in guards if each.domain <= given or not is_premise]
        unsure = tuple(fact for each in guards if (fact := lowering.guards[each.number]) not in sure)
        return Every((*sure, *([Some((negate(Every(unsure)), Every(tuple(claims))))] if unsure else claims)))

    match formula:
        case Rel(op, lhs, rhs) if op in SIGNS:
            gaps = list(map(lowering.lower, difference(lhs, rhs)))
            if len(gaps) > 1 and op != "=":
                require(op == "!=", "vectors have no order")
                gaps = [reduce(Value.__add__, (each**2 for each in gaps))]
            polys = (each.top if op in ("=", "!=") else each.signed for each in gaps)
            return guarded(gaps, Domain.EXACT, [Constraint(poly, SIGNS[op]) for poly in polys])
        case Defined(term):
            return guarded(list(map(lowering.lower, expand(term))), Domain.NARROW)
        case During():
            value = lowering.lower(inside(formula))
            return guarded([value], Domain.EXACT, [Constraint(value.top, NONZERO)])
        case And(parts):
            return Every(tuple(fact_of(each, lowering, is_premise) for each in parts))
        case Or(parts):
            return Some(tuple(fact_of(each, lowering, is_premise) for each in parts))
        case Not(part):
            return negate(fact_of(part, lowering, not is_premise))
        case Implies(condition, consequence):
            return fact_of(Or((Not(condition), consequence)), lowering, is_premise)
        case Iff(left, right):
            return fact_of(And((Implies(left, right), Implies(right, left))), lowering, is_premise)
    raise Rejected("an approximation is not a statement that can be proved")
