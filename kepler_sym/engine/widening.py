"""Questions in wider mathematics: the theories restate them, and the ladder answers what they come to."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import cast

from kepler_sym import kernel
from kepler_sym.engine.posing import Posed
from kepler_sym.engine.questions import (
    Answer,
    Aspect,
    Effort,
    Granted,
    Obstacle,
    Proved,
    Question,
    Refuted,
    Unknown,
)
from kepler_sym.engine.refuting import refutation
from kepler_sym.kernel import Rejected
from kepler_sym.numeric import definite_integrals
from kepler_sym.terms import (
    INFINITY,
    ONE,
    ZERO,
    Comparison,
    Formula,
    Mul,
    Num,
    Operation,
    Pow,
    Rel,
    Sort,
    conjunction,
    number,
    operations,
    subtrees,
    swap,
    symbols,
)
from kepler_sym.theories import (
    REMAINDERS,
    Restated,
    has_operators,
    is_about_numbers,
    is_wide,
    loose_decimals,
    may_be_bounded,
    models,
    restated,
)

Decide = Callable[[Question], Answer]
MOST_NODES = 3000
"""Products of operators multiply out without bound. A restatement larger than this is not tried."""


def needs_theories(question: Question) -> bool:
    """A derivation restates its own lines, and asks with nothing granted."""
    written = [each for each in (question.goal, *question.premises) if isinstance(each, Formula)]
    named = {
        each.lhs for each in question.premises if isinstance(each, Rel) and question.effort == Effort.FULL
    }
    is_spelt_elsewhere = any(
        name.of and (INFINITY in (each.limits or ()) or name in named)
        for each in definite_integrals(written)
        for name in symbols(each.body)
    )
    return (
        bool(question.granted)
        and isinstance(question.goal, Rel)
        and (is_spelt_elsewhere or any(map(is_wide, written)))
    )


def widely(question: Question, decide: Decide) -> Answer:
    claim = question.goal
    assert isinstance(claim, Rel)
    givens = [each for each in (*question.premises, *question.notation) if isinstance(each, Rel)]
    if is_about_numbers(claim):
        return _by_kronecker(question, claim, decide)
    is_complete = True
    try:
        step = restated(claim, givens)
        answer, is_complete = _ask(question, step, decide), step.is_complete
        if isinstance(answer, Refuted) and not (step.is_exact and step.is_complete):
            answer = Unknown()
    except Rejected as error:
        answer = Unknown(Obstacle.REJECTED, error=error.with_traceback(None))
    if isinstance(answer, Refuted) and operations(claim, *REMAINDERS):
        if may_be_bounded(claim, answer.aspect != Aspect.NO_VALUE):
            return Unknown()
        if any(_may_round(each, answer) for each in loose_decimals(claim, givens)):
            return Unknown(Obstacle.ROUNDING)
    if isinstance(answer, Refuted):
        return replace(answer, aspect=_aspect(claim, step)) if answer.aspect == Aspect.VALUE else answer
    if isinstance(answer, Unknown) and is_complete and claim.op != "~":
        return (
            _if_invertible(question, claim, givens, decide) or _in_a_model(question, claim, givens) or answer
        )
    return answer


def _may_round(decimal: Num, refuted: Refuted) -> bool:
    """Whether a coefficient of the gap may be due to the rounding of a decimal. A letter may magnify that."""
    if (found := refuted.counterexample) is None:
        return False
    last_place = 10.0 ** -len(decimal.text.partition(".")[2])
    return bool(found.values) or abs(float(found.left[0])) < last_place


def _restatement(question: Question, step: Restated) -> Question:
    notation = [each for each in step.givens if each in question.notation]
    others = [each for each in question.premises if not isinstance(each, Rel)]
    premises = (*(each for each in step.givens if each not in notation), *others)
    return replace(
        question,
        goal=conjunction(step.claims),
        premises=premises,
        notation=(*notation, *step.granted),
        witness=None,
    )


def _ask(question: Question, step: Restated, decide: Decide) -> Answer:
    if sum(len(subtrees(each)) for each in (*step.claims, *step.givens)) > MOST_NODES:
        return Unknown()
    answer = decide(_restatement(question, step))
    if not isinstance(answer, Proved):
        return answer
    spare = (each for each in answer.used if each in question.spare)
    return replace(answer, used=(*question.notation, *question.premises, *spare))


def _aspect(claim: Rel, step: Restated) -> Aspect:
    if operations(claim, *REMAINDERS):
        return Aspect.COEFFICIENT
    return Aspect.ORDERED if has_operators(claim) else Aspect.ENTRY if step.claims[1:] else Aspect.VALUE


def _by_kronecker(question: Question, claim: Rel, decide: Decide) -> Answer:
    """δₘₙ is 1 in one case and 0 in the other."""
    delta = operations(claim, "kronecker")[0]
    answers = []
    for op, value in (("=", ONE), ("!=", ZERO)):
        case = Rel(cast(Comparison, op), *delta.args)
        answer = widely(
            replace(question, goal=swap(claim, {delta: value}), premises=(*question.premises, case)), decide
        )
        if not isinstance(answer, Proved):
            return answer
        answers.append(answer)
    conditions = tuple(dict.fromkeys(each for answer in answers for each in answer.conditions))
    used = tuple(
        dict.fromkeys(
            each
            for answer in answers
            for each in answer.used
            if each in (*question.notation, *question.premises, *question.spare)
        )
    )
    cases = [
        kernel.discharge(answer.theorem, each)
        for answer in answers
        for each in answer.theorem.assumptions
        if isinstance(each, Rel)
        and {name.name for name in symbols(each)} == {name.name for name in symbols(delta)}
        and each.op in ("=", "!=")
    ]
    return Proved(kernel.conjoin(*cases or [each.theorem for each in answers]), used, conditions)


def _if_invertible(question: Question, claim: Rel, givens: Sequence[Rel], decide: Decide) -> Answer | None:
    letters = [each for given in givens for each in symbols(given) if each.sort is Sort.OPERATOR]
    for letter in (
        dict.fromkeys(letters)
        if question.granted == Granted.CONDITIONS and question.effort == Effort.FULL
        else ()
    ):
        with suppress(Rejected):
            step = restated(claim, [*givens, Rel("=", Mul((letter, Pow(letter, number(-1)))), ONE)])
            if isinstance(answer := _ask(replace(question, effort=Effort.SIGNS), step, decide), Proved):
                condition = Rel("!=", Operation("det", (letter,)), ZERO)
                return replace(answer, conditions=(*answer.conditions, condition))
    return None


def _in_a_model(question: Question, claim: Rel, givens: Sequence[Rel]) -> Refuted | None:
    for special, *premises in models(claim, givens) if question.effort == Effort.FULL else ():
        with suppress(Rejected):
            step = restated(special, premises)
            if step.is_complete and (found := refutation(Posed(_restatement(question, step)))):
                return replace(found, aspect=Aspect.MODEL)
    return None
