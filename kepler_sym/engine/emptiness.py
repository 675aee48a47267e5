"""The one test of vacuity. Premises that no case meets prove anything, so nothing is proved from them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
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
from kepler_sym.prover import Methods, contradictory, find_proof, fresh_point
from kepler_sym.terms import (
    ONE,
    ZERO,
    Abs,
    Add,
    And,
    At,
    Defined,
    Deriv,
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
    is_vector,
    remembered,
    subtrees,
    swap,
    symbols,
    variables,
)

MOST_CASES = 32
TRIES, FEW_TRIES = 24, 6
MOST_RATES = 2
"""x = ut − gt²/2 and x = 0 clash only in their second derivatives."""
_ANYTHING = And(())


def vacuity(
    premises: Sequence[Formula],
    about: Formula = _ANYTHING,
    effort: Effort = Effort.FULL,
    *,
    is_met: bool = False,
    throughout: Sequence[Formula] = (),
) -> Vacuous | None:
    """None if some case meets the premises, with as many of their derivatives as `about` calls for.

    A sample point is such a case, unless the premises tie one instant to the others. Then they must also
    survive a search for a contradiction. `is_met` says that the asker already has a point. An equation such
    as t = 2 names an instant, unless it is among the premises that are known to hold `throughout`.
    """
    givens = tuple(conjuncts(premises))
    is_met = is_met or _has_point(
        givens, about, FEW_TRIES if effort in (Effort.SIGNS, Effort.TACTICS) else TRIES
    )
    # A point is one instant: ẋ = x and ẋ = 1 hold there, but not a moment later.
    laws = [each for each in (throughout or overdetermined(givens)) if _is_scalar_law(each)]
    values = (each for given in givens if not isinstance(given, Defined) for each in subtrees(given))
    if is_met and not laws and not any(isinstance(each, At) for each in values):
        return None
    budget = None if effort in (Effort.ALGEBRA, Effort.FULL) else budget_for(Effort.SIGNS)
    if (is_met or effort != Effort.SIGNS) and contradictory(
        [*(throughout if is_met and throughout else givens), *_rates(laws)], Methods.ALGEBRA, budget
    ):
        return Vacuous(Emptiness.CONTRADICTION)
    if effort == Effort.FULL and contradictory(givens):
        return Vacuous(Emptiness.CONTRADICTION)
    return None if is_met else Vacuous(Emptiness.NO_CASE)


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


def proves_anything(posed: Posed) -> bool:
    """Whether the tactics that proved a goal also prove it with any number added.

    They reach contradictions that `vacuity` cannot, between instants or in an integral.
    """
    inner = [each for given in posed.stated for each in subtrees(given)]
    is_sampled = not any(isinstance(each, At | Integral) for each in inner)
    if (
        (is_sampled and sum(map(is_law, posed.stated)) < 2)
        or not posed.parts
        or is_vector(posed.parts[0].lhs)
    ):
        return False
    part = posed.parts[0]
    shifted = replace(part, rhs=Add((part.rhs, fresh_point([posed.goal, *posed.givens]))))
    budget = budget_for(min(posed.question.effort, Effort.TACTICS))
    methods = Methods.ALL if posed.question.effort >= Effort.TACTICS else Methods.SIGNS
    return bool(find_proof(shifted, [*map(kernel.assume, posed.givens)], methods, budget))


def _is_scalar_law(given: Formula) -> TypeGuard[Rel]:
    is_equation = isinstance(given, Rel) and given.op == "="
    return is_equation and len(variables(given)) == 1 and not any(each.vector for each in symbols(given))


def _rates(laws: Sequence[Rel]) -> Iterator[Formula]:
    for law, order in product(laws, range(1, MOST_RATES + 1)):
        rate = Rel("=", *(Deriv(side, variables(law)[0], order) for side in (law.lhs, law.rhs)))
        yield from [rate] * has_meaning(rate)


@remembered(1 << 10)
def _has_point(givens: tuple[Formula, ...], about: Formula, tries: int) -> bool:
    """The point is the state at the first instant that is named, so there x(t₀) is just x."""
    start = next((each for each in givens if isinstance(each, During)), None)
    stated = [each for each in givens if not isinstance(each, Defined)]
    laws = [each for each in stated if isinstance(each, Rel) and _at(start, each) == each]
    derived = [result for *_, result in prolongations(about, entangled(laws), 0, False)]
    written = [core for each in givens if isinstance(each, Defined) for core in cores(each)]
    risks = dict.fromkeys(each for core in written for each in delicate(core) if not is_bound(each))
    defined = [Condition(add(ONE, mul(ZERO, each)), ">") for each in risks]
    state = And(tuple(_at(start, each) for each in stated if each not in laws))
    return any(
        next(
            Solver([*all_conditions([*laws, *derived, *case, *hints]), *defined], 0, readable).points(tries),
            None,
        )
        is not None
        for readable in (False, True)
        for case in islice(_cases(state), MOST_CASES)
        for hints in dict.fromkeys([tuple(_with_slack([*laws, *case])), (), tuple(_tight([*laws, *case]))])
    )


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


def _tight(formulas: Sequence[Formula]) -> Iterator[Formula]:
    """Luck never lands on a boundary, which is all that a ≥ 0 and a ≤ 0 leave."""
    weak = (each for each in formulas if isinstance(each, Rel) and each.op in ("<=", ">="))
    return (Rel("=", each.lhs, each.rhs) for each in weak)
