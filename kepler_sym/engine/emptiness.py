"""The one test of vacuity. Premises that no case meets prove anything, so nothing is proved from them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeGuard

from kepler_sym import kernel
from kepler_sym.engine.cases import Case, derivatives, find_case, has_instants
from kepler_sym.engine.posing import Posed, budget_for
from kepler_sym.engine.questions import Effort, Emptiness, Question, Vacuous
from kepler_sym.kernel import Rejected, Theorem, conjuncts, definitions, expand
from kepler_sym.numeric import (
    is_law,
    overdetermined,
)
from kepler_sym.prover import Budget, Methods, contradictory, find_proof, fresh_point
from kepler_sym.terms import (
    ZERO,
    ZERO_VECTOR,
    Abs,
    Add,
    And,
    At,
    Differential,
    During,
    Formula,
    Integral,
    Node,
    Rel,
    Sym,
    Term,
    is_name,
    is_vector,
    remembered,
    subtrees,
    symbols,
    variables,
    walk,
)
from kepler_sym.theories import TACTICS

TRIES, FEW_TRIES = 24, 6

_ANYTHING = And(())


def vacuity(
    premises: Sequence[Formula],
    about: Formula = _ANYTHING,
    effort: Effort = Effort.FULL,
    *,
    is_met: bool = False,
    throughout: Sequence[Formula] = (),
    claim: Formula | None = None,
) -> Vacuous | None:
    """None if some case meets the premises, and needs no zero that would make `claim` hollow.

    A sample point is such a case, unless it may be there by rounding alone, or the premises tie one
    instant to the others. Then they must also survive a search for a contradiction.
    `is_met` says that the asker already has a generic point. An equation such as t = 2 names an instant,
    unless it is among the premises that are known to hold `throughout`.
    """
    givens = tuple(conjuncts(premises))
    pins = tuple(each for each in throughout if _is_equation(each) and variables(each) and not is_law(each))
    search = partial(find_case, givens, about, _tries(effort), pins)
    case = None if is_met else search()
    is_sure = not (overdetermined(givens) or has_instants(givens)) if is_met else case and case.is_firm
    if not is_sure:
        is_brief, has_point = effort in (Effort.SIGNS, Effort.TACTICS), is_met or case is not None
        suspects = tuple(throughout) if has_point and throughout else givens
        if (has_point or not is_brief) and _is_contradictory(
            suspects, pins, effort if has_point else Effort.FULL
        ):
            return Vacuous(Emptiness.CONTRADICTION, cause=_frozen_law(givens))
        if not has_point:
            return Vacuous(Emptiness.NO_CASE, cause=_frozen_law(givens))
    if case and claim:
        watched = _watched(givens, claim, case)
        if (zeros := tuple(filter(case.is_zero, watched))) and not search(watched):
            why = Emptiness.STILLNESS if case.rates else Emptiness.ZERO
            return Vacuous(why, zeros, _frozen_law(givens) if case.rates else None)
    return None


@remembered(256)
def _is_contradictory(givens: tuple[Formula, ...], pins: tuple[Rel, ...], effort: Effort) -> bool:
    laws = [*pins, *(each for each in overdetermined(givens) if _is_equation(each))]
    scalar_laws = [each for each in laws if not any(name.vector for name in symbols(each))]
    budget = budget_for(Effort.SIGNS) if effort in (Effort.SIGNS, Effort.TACTICS) else None
    return contradictory([*givens, *derivatives(scalar_laws, 2)], Methods.ALGEBRA, budget) or (
        effort == Effort.FULL and contradictory(givens)
    )


def _watched(givens: Sequence[Formula], claim: Formula, case: Case) -> tuple[Term, ...]:
    """The quantities that must be free to differ from zero.

    Algebra may well give a zero that the claim does not rest on, as for one unknown of two. A zero that
    comes only from holding at every instant is not meant, whatever the claim.
    """
    parts = list(conjuncts([claim]))
    vanishing = [side for each in parts if (side := _vanishing(each))]
    if len(vanishing) == len(parts) or (
        sum(isinstance(each, Sym) for each in subtrees(claim)) == 1 and not case.rates
    ):
        return ()
    if _is_determined(givens, case):
        return ()
    settled = {*definitions(givens), *(core for each in vanishing if is_name(each) for core in expand(each))}
    settled.update(core for each in givens if (side := _vanishing(each)) for core in _lengths(side))
    steps = (each for each in subtrees(claim) if isinstance(each, Differential) and isinstance(each.arg, Sym))
    names = (each for each in symbols(And((claim, *givens)) if case.rates else claim) if not each.variable)
    free = (each for each in names if expand(each)[0] not in settled and not (each.of and case.is_initial))
    moving = (each for each in steps if not any(each in (g.lhs, g.rhs) for g in givens if isinstance(g, Rel)))
    return tuple(dict.fromkeys((*free, *moving)))


def _is_determined(givens: Sequence[Formula], case: Case) -> bool:
    """As many equations as numbers are sought, and none is among zeros alone: 0 is a value like any other."""
    equations = [each for each in givens if _is_equation(each)]
    system = And(tuple(equations))
    is_square = not variables(system) and len(symbols(system)) <= len(equations)
    return is_square and not any(all(map(case.is_zero, symbols(each))) for each in equations)


def _lengths(term: Term) -> tuple[Term, ...]:
    return expand(term.arg if isinstance(term, Abs) else term)


def _vanishing(formula: Formula) -> Term | None:
    """The product of quantities that a formula says is zero."""
    if _is_equation(formula):
        for side, other in ((formula.lhs, formula.rhs), (formula.rhs, formula.lhs)):
            if other in (ZERO, ZERO_VECTOR) and not any(isinstance(each, Add) for each in walk(side)):
                return side
    return None


def _is_equation(formula: Formula) -> TypeGuard[Rel]:
    return isinstance(formula, Rel) and formula.op == "="


def _frozen_law(givens: Sequence[Formula]) -> Rel | None:
    """The premise most likely meant for one instant: one that fixes what varies, or a short rival."""
    laws = [each for each in givens if _is_equation(each) and is_name(each.lhs) and variables(each.lhs)]
    rivals = overdetermined(givens)
    suspects = [each for each in laws if each in rivals or not variables(each.rhs)]
    return min(suspects, key=lambda each: (bool(variables(each.rhs)), len(subtrees(each))), default=None)


def _tries(effort: Effort) -> int:
    return FEW_TRIES if effort in (Effort.SIGNS, Effort.TACTICS) else TRIES


def case_of(posed: Posed) -> Case | None:
    return find_case(tuple(conjuncts(posed.givens)), posed.goal, _tries(posed.question.effort), ())


def vacuity_of(posed: Posed, more: Sequence[Formula | Theorem] = ()) -> Vacuous | None:
    """The vacuity of all that a question gives, and whether the goal's being defined is to blame."""
    question, added = posed.question, [each for each in more if isinstance(each, Formula)]
    is_met = question.witness is not None and all(map(question.witness.holds, added))
    # A witness is generic, and an asker who is granted nothing answers for the zeros.
    claim = posed.goal if question.granted and not question.witness else None
    found = vacuity([*posed.givens, *added], posed.goal, question.effort, is_met=is_met, claim=claim)
    if found and found.why == Emptiness.CONTRADICTION and question.effort == Effort.FULL:
        moments = [each for each in posed.givens if isinstance(each, During)]
        is_granted = posed.givens != posed.stated and not vacuity([*posed.stated, *moments, *added])
        return Vacuous(Emptiness.UNDEFINED) if is_granted else found
    return found


def is_trivial(question: Question) -> bool:
    """Whether the premises of a question clash, or force to zero a letter that none solves for."""
    try:
        posed = Posed(question)
        solved = {side for each in posed.relations if each.op == "=" for side in (each.lhs, each.rhs)}
        letters = (each for each in symbols(And(tuple(posed.relations))) if not each.variable)
        sizes = tuple(
            posed.claimed(Rel("=", Abs(each), ZERO))[0].lhs for each in letters if each not in solved
        )
        return (
            find_case(tuple(conjuncts(posed.stated)), _ANYTHING, _tries(question.effort), (), sizes) is None
        )
    except Rejected:
        return False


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
    if is_sampled and (posed.question.witness or ((case := case_of(posed)) and case.is_firm)):
        return False
    shifted = replace(part, rhs=Add((part.rhs, fresh_point([posed.goal, *givens]))))
    budget = Budget(Budget.operations // 3, 12, TACTICS) if effort == Effort.FULL else budget_for(effort)
    methods = Methods.ALL if effort >= Effort.TACTICS else Methods.SIGNS
    return bool(find_proof(shifted, [*map(kernel.assume, givens)], methods, budget))


def explained(vacuous: Vacuous, premises: str, spell: Callable[[Node], str]) -> str:
    """Why nothing is proved from what are called `premises`, as a sentence or two."""
    names = [spell(each) for each in vacuous.zeros]
    zeros = f"{', '.join(names[:-1])} and {names[-1]}" if names[1:] else "".join(names)
    words = {
        Emptiness.CONTRADICTION: f"the {premises} contradict each other.",
        Emptiness.UNDEFINED: f"the claim is undefined wherever the {premises} hold.",
        Emptiness.NO_CASE: f"no values were found that meet the {premises}: they may contradict each other.",
    }.get(vacuous.why, f"the {premises} were met only by making {zeros} zero, which nobody said.")
    if cause := vacuous.cause:
        words += f" {spell(cause)} was supposed at every instant; did you mean at one, as in x(t₁)?"
    return words
