"""Questions about sums and limits: each is given its closed form, and the ladder answers what is left."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import reduce

from kepler_sym import kernel
from kepler_sym.engine.conditions import pins_a_whole_number
from kepler_sym.engine.posing import Posed, budget_for
from kepler_sym.engine.questions import (
    Answer,
    Aspect,
    Granted,
    Obstacle,
    Proved,
    Question,
    Refuted,
    Unknown,
    Vacuous,
)
from kepler_sym.kernel import Rejected, Theorem
from kepler_sym.numeric import binders
from kepler_sym.prover import Budget, Exhausted, Methods, find_proof
from kepler_sym.terms import And, Defined, Deriv, Limit, Opaque, Rel, Sum, Term, conjunction, subtrees, swap
from kepler_sym.theories import Evaluator, closed_forms, diverges, has_no_value, limit_value, sum_value

Decide = Callable[[Question], Answer]
MOST_BINDERS = 12
SAMPLES = 6
"""Which scale dominates may turn on the constants, so a limit is sought at several values of them."""


def by_closed_forms(question: Question, decide: Decide) -> Answer | None:
    """None if nothing is learnt. `decide` is asked only questions with fewer sums and limits."""
    written = [
        each.statement if isinstance(each, Theorem) else each for each in (question.goal, *question.premises)
    ]
    if not (wanted := binders(And(tuple(written)))[:MOST_BINDERS]):
        return None
    posed = Posed(question)
    known = [part for each in posed.premises for part in kernel.split(each) if not binders(part.statement)]
    answers: list[Answer] = []
    tried: list[dict[Term, Term]] = []
    for seed in range(SAMPLES if any(isinstance(each, Limit) for each in wanted) else 1):
        evaluator = Evaluator(known, budget_for(question.effort), bool(question.granted), seed)
        values = [theorem for each in wanted if (theorem := _value(each, evaluator))]
        if values and closed_forms(values) not in tried:
            tried.append(closed_forms(values))
            answers.append(_with_values(posed, values, decide))
            if isinstance(answers[-1], Proved):
                return answers[-1]
        if not evaluator.was_sampled:
            break
    if found := next((each for each in answers if isinstance(each, Refuted)), None):
        return found
    return _without_value(posed, known) or next((each for each in answers if isinstance(each, Vacuous)), None)


def _value(binder: Sum | Limit, evaluator: Evaluator) -> Theorem | None:
    with suppress(Rejected, Exhausted):
        return (
            sum_value(binder, evaluator)
            if isinstance(binder, Sum)
            else limit_value(binder, evaluator, sum_value)
        )
    return None


def _with_values(posed: Posed, values: Sequence[Theorem], decide: Decide) -> Answer:
    question, closed = posed.question, closed_forms(values)
    given = {each for premise in posed.premises for each in premise.assumptions}
    assumed = [
        each
        for each in dict.fromkeys(each for value in values for each in value.assumptions)
        if each not in given and isinstance(each, Rel)
    ]
    demanded, conditions = (
        [each for each in assumed if each.op == "="],
        [each for each in assumed if each.op != "="],
    )
    restatements = {
        each: _restated(each, closed, values, posed.budget)
        for each in posed.premises
        if binders(each.statement)
    }
    proofs = {each.statement: proof for each, proof in restatements.items() if proof}
    premises = [
        (restatements.get(each) or each)
        if isinstance(each, Theorem)
        else swap(each, closed)
        if each in proofs
        else each
        for each in question.premises
    ]
    goal = conjunction([*demanded, swap(question.goal, closed)])
    answer = decide(replace(question, goal=goal, premises=(*premises, *conditions), witness=None))
    if isinstance(answer, Vacuous) and conditions:
        return Unknown(Obstacle.LIMIT, next(iter(closed)))
    if not isinstance(answer, Proved):
        return answer
    if conditions and (question.granted < Granted.CONDITIONS or pins_a_whole_number(posed.known, conditions)):
        return Unknown(Obstacle.LIMIT, next(iter(closed)))
    theorem = answer.theorem
    parts = [each for each in kernel.split(theorem) if each.statement in demanded]
    values = [reduce(kernel.cut, parts, each) for each in values]
    sides = [
        kernel.assume(Defined(side))
        for each in posed.parts
        for side in (each.lhs, each.rhs)
        if question.granted and any(isinstance(part, Deriv) for part in subtrees(side))
    ]
    if not (
        whole := find_proof(
            posed.goal,
            [*values, theorem, *sides, *posed.premises],
            Methods.SIGNS,
            budget_for(question.effort),
        )
    ):
        return Unknown()
    spare = (each for each in answer.used if each in question.spare)
    used = (*question.notation, *question.premises, *spare)
    return Proved(reduce(kernel.cut, proofs.values(), whole), used, (*conditions, *answer.conditions))


def _restated(
    premise: Theorem, closed: dict[Term, Term], values: Sequence[Theorem], budget: Budget
) -> Theorem | None:
    return find_proof(swap(premise.statement, closed), [*values, premise], Methods.SIGNS, budget)


def _without_value(posed: Posed, known: Sequence[Theorem]) -> Refuted | None:
    """A sum or a limit of the goal that has no value at any sample point, and is not said to be infinite."""
    if any(isinstance(each, Opaque) and each.limit for each in subtrees(posed.goal)):
        return None
    evaluators = [Evaluator(known, posed.budget, seed=seed) for seed in range(SAMPLES)]
    if not all(each.has_sample for each in evaluators):
        return None
    for binder in binders(posed.goal):
        with suppress(Rejected):
            if all(
                diverges(binder, each) if isinstance(binder, Sum) else has_no_value(binder, each)
                for each in evaluators
            ):
                return Refuted(None, Aspect.NO_VALUE, subject=binder)
    return None
