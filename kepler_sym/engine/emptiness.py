"""The one test of vacuity. Premises that no case meets prove anything, so nothing is proved from them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import IntEnum
from itertools import islice, product
from typing import TypeGuard

from kepler_sym import kernel
from kepler_sym.engine.posing import Posed, budget_for
from kepler_sym.engine.questions import Effort, Emptiness, Vacuous
from kepler_sym.kernel import Theorem, add, conjuncts, mul
from kepler_sym.numeric import (
    Condition,
    Solver,
    all_conditions,
    cores,
    delicate,
    entangled,
    has_meaning,
    is_bound,
    is_law,
    overdetermined,
    prolongations,
)
from kepler_sym.prover import Budget, Methods, contradictory, find_proof, fresh_point
from kepler_sym.terms import (
    ONE,
    TWO,
    ZERO,
    Abs,
    Add,
    And,
    At,
    Call,
    Defined,
    Deriv,
    Div,
    During,
    Formula,
    Iff,
    Implies,
    Integral,
    Mul,
    Not,
    Or,
    Rel,
    Sym,
    Term,
    is_vector,
    remembered,
    subtrees,
    swap,
    symbols,
    variables,
)
from kepler_sym.theories import TACTICS

MOST_CASES = 32
TRIES, FEW_TRIES = 24, 6
MOST_RATES = 2
"""x = ut − gt²/2 and x = 0 clash only in their second derivatives."""
_ANYTHING = And(())


class _Point(IntEnum):
    NONE = 0
    MARGINAL = 1
    """It may meet the premises by rounding alone, as x = 10¹⁴ meets x/(x + 1) = 1."""
    FIRM = 2


def vacuity(
    premises: Sequence[Formula],
    about: Formula = _ANYTHING,
    effort: Effort = Effort.FULL,
    *,
    is_met: bool = False,
    throughout: Sequence[Formula] = (),
) -> Vacuous | None:
    """None if some case meets the premises, with as many of their derivatives as `about` calls for.

    A sample point is such a case, unless it may be there by rounding alone, or the premises tie one
    instant to the others. Then they must also survive a search for a contradiction.

    `is_met` says that the asker already has a point. An equation such as t = 2 names an instant, unless
    it is among the premises that are known to hold `throughout`.
    """
    givens = tuple(conjuncts(premises))
    point = _Point.FIRM if is_met else _point(givens, about, _tries(effort))
    # A point is one instant: ẋ = x and ẋ = 1 hold there, but not a moment later.
    laws = [each for each in (throughout or overdetermined(givens)) if _is_scalar_law(each)]
    values = (each for given in givens if not isinstance(given, Defined) for each in subtrees(given))
    if point == _Point.FIRM and not laws and not any(isinstance(each, At) for each in values):
        return None
    is_brief = effort in (Effort.SIGNS, Effort.TACTICS)
    if is_brief and not point:
        return Vacuous(Emptiness.NO_CASE)
    budget = budget_for(Effort.SIGNS) if is_brief else None
    suspects = throughout if point and throughout else givens
    if contradictory([*suspects, *_rates(laws)], Methods.ALGEBRA, budget) or (
        (effort == Effort.FULL or not point) and contradictory(givens)
    ):
        return Vacuous(Emptiness.CONTRADICTION)
    return None if point else Vacuous(Emptiness.NO_CASE)


def _tries(effort: Effort) -> int:
    return FEW_TRIES if effort in (Effort.SIGNS, Effort.TACTICS) else TRIES


def vacuity_of(posed: Posed, spare: Sequence[Formula | Theorem] = ()) -> Vacuous | None:
    """The vacuity of all that a question gives, and whether the goal's being defined is to blame."""
    witness, more = posed.question.witness, [each for each in spare if isinstance(each, Formula)]
    is_met = witness is not None and all(map(witness.holds, more))
    found = vacuity([*posed.givens, *more], posed.goal, posed.question.effort, is_met=is_met)
    if found and found.why == Emptiness.CONTRADICTION and posed.question.effort == Effort.FULL:
        moments = [each for each in posed.givens if isinstance(each, During)]
        is_granted = posed.givens != posed.stated and not vacuity([*posed.stated, *moments, *more])
        return Vacuous(Emptiness.UNDEFINED) if is_granted else found
    return found


def proves_anything(posed: Posed, is_by_algebra: bool) -> bool:
    """Whether the methods that proved a goal also prove it with any number added.

    They reach contradictions that `vacuity` cannot: between instants, in an integral, or in a limit.
    """
    if not posed.parts or is_vector((part := posed.parts[0]).lhs) or is_by_algebra:
        return False
    effort, inner = posed.question.effort, (each for given in posed.stated for each in subtrees(given))
    is_sampled = (
        not any(isinstance(each, At | Integral) for each in inner) and sum(map(is_law, posed.stated)) < 2
    )
    givens = tuple(conjuncts(posed.givens))
    if is_sampled and (posed.question.witness or _point(givens, posed.goal, _tries(effort)) == _Point.FIRM):
        return False
    shifted = replace(part, rhs=Add((part.rhs, fresh_point([posed.goal, *givens]))))
    budget = Budget(Budget.operations // 3, 12, TACTICS) if effort == Effort.FULL else budget_for(effort)
    methods = Methods.ALL if effort >= Effort.TACTICS else Methods.SIGNS
    return bool(find_proof(shifted, [*map(kernel.assume, givens)], methods, budget))


def _is_scalar_law(given: Formula) -> TypeGuard[Rel]:
    is_equation = isinstance(given, Rel) and given.op == "="
    return is_equation and len(variables(given)) == 1 and not any(each.vector for each in symbols(given))


def _rates(laws: Sequence[Rel]) -> Iterator[Formula]:
    for law, order in product(laws, range(1, MOST_RATES + 1)):
        rate = Rel("=", *(Deriv(side, variables(law)[0], order) for side in (law.lhs, law.rhs)))
        yield from [rate] * has_meaning(rate)


@remembered(1 << 10)
def _point(givens: tuple[Formula, ...], about: Formula, tries: int) -> _Point:
    """The point is the state at the first instant that is named, so there x(t₀) is just x."""
    start = next((each for each in givens if isinstance(each, During)), None)
    stated = [each for each in givens if not isinstance(each, Defined)]
    laws = [each for each in stated if isinstance(each, Rel) and _at(start, each) == each]
    derived = [result for *_, result in prolongations(about, entangled(laws), 0, False)]
    written = [core for each in givens if isinstance(each, Defined) for core in cores(each)]
    risks = dict.fromkeys(
        each for core in written for each in delicate(core) if not is_bound(each) and not _is_total(each)
    )
    defined = [Condition(add(ONE, mul(ZERO, each)), ">") for each in risks]
    state = And(tuple(_at(start, each) for each in stated if each not in laws))
    for readable, case in product((False, True), list(islice(_cases(state), MOST_CASES))):
        bounds = [*laws, *case]
        for hints in dict.fromkeys(
            tuple(each) for each in (_with_slack(bounds), (), _midway(bounds), _tight(bounds))
        ):
            solver = Solver([*all_conditions([*bounds, *derived, *hints]), *defined], 0, readable)
            if (point := next(solver.points(tries), None)) is not None:
                return _Point.FIRM if solver.is_firm(point) else _Point.MARGINAL
    return _Point.NONE


def _is_total(core: Term) -> bool:
    return isinstance(core, Call) and core.name not in ("ln", "arcsin")


def _at(start: During | None, formula: Formula) -> Formula:
    if start is None:
        return formula
    place = (start.variable,), (start.instant,)
    there = [
        each for each in subtrees(formula) if isinstance(each, At) and (each.variables, each.values) == place
    ]
    return swap(formula, {each: each.arg for each in there}) if there else formula


def _cases(formula: Formula) -> Iterator[tuple[Formula, ...]]:
    """The ways in which `formula` can hold, each a list of relations: the search knows no connectives."""
    match formula:
        case And(()):
            yield ()
        case And((first, *rest)):
            yield from ((*head, *tail) for head in _cases(first) for tail in _cases(And(tuple(rest))))
        case Or(parts):
            yield from (case for part in parts for case in _cases(part))
        case Implies(condition, consequence):
            yield from _cases(Or((Not(condition), consequence)))
        case Iff(left, right):
            yield from _cases(Or((And((left, right)), And((Not(left), Not(right))))))
        case Not(Not(part)):
            yield from _cases(part)
        case Not(And(parts) | Or(parts) as inner):
            yield from _cases((Or if isinstance(inner, And) else And)(tuple(map(Not, parts))))
        case Not(Implies(condition, consequence)):
            yield from _cases(And((condition, Not(consequence))))
        case Not(Iff(left, right)):
            yield from _cases(Iff(left, Not(right)))
        case _:
            yield (formula,)


def _with_slack(formulas: Sequence[Formula]) -> Iterator[Formula]:
    """Any inequality but a symbol's sign is met only by luck, so a > b becomes a = b + s with s > 0."""
    for index, formula in enumerate(formulas):
        if isinstance(formula, Rel) and formula.op in ("<", "<=", ">", ">="):
            if isinstance(formula.lhs, Sym) and formula.rhs == ZERO:
                continue
            slack, bound = Sym(f"#slack{index}"), formula.rhs
            scale = ONE if symbols(bound) or bound == ZERO else Abs(bound)
            yield Rel("=", formula.lhs, Add((bound, Mul((scale, slack)))))
            yield Rel(formula.op, slack, ZERO)


def _midway(formulas: Sequence[Formula]) -> Iterator[Formula]:
    """Luck seldom lands in a narrow range."""
    orders = [each for each in formulas if isinstance(each, Rel) and each.op in ("<", "<=", ">", ">=")]
    pairs = [(each.lhs, each.rhs) if "<" in each.op else (each.rhs, each.lhs) for each in orders]
    ends = {
        middle: (low, high)
        for low, middle in pairs
        for same, high in pairs
        if same == middle and symbols(middle)
    }
    return (Rel("=", middle, Div(Add(both), TWO)) for middle, both in ends.items() if both[1] not in ends)


def _tight(formulas: Sequence[Formula]) -> Iterator[Formula]:
    """Luck never lands on a boundary, which is all that a ≥ 0 and a ≤ 0 leave."""
    weak = (each for each in formulas if isinstance(each, Rel) and each.op in ("<=", ">="))
    return (Rel("=", each.lhs, each.rhs) for each in weak)
