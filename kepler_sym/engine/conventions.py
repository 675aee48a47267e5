"""What a claim may mean when it does not follow to the letter: rounded decimals, and constants that fit."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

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
from kepler_sym.numeric import Sample, generic
from kepler_sym.prover import simplified
from kepler_sym.terms import ZERO, Rel, conjunction, rounded
from kepler_sym.theories import Solution, as_solution, fitted, loose_decimals, may_be_rounded, standing_for

Decide = Callable[[Question], Answer]


def by_convention(question: Question, literal: Answer, decide: Decide) -> Answer:
    """`literal` is the answer to the question as it stands."""
    goal = question.goal
    if not question.granted or not isinstance(goal, Rel) or not isinstance(literal, Refuted | Unknown):
        return literal
    givens = [each for each in question.premises if isinstance(each, Rel)]
    question = replace(question, witness=None)
    if question.effort == Effort.FULL and (solution := as_solution(goal, givens)):
        return _with_fitted_constants(question, goal, solution, decide)
    if goal.op not in "=~" or rounded(goal):
        return literal
    if rounded(turned := replace(goal, lhs=goal.rhs, rhs=goal.lhs)):
        answer = decide(replace(question, goal=turned))
        return literal if isinstance(answer, Refuted) else answer
    if not (decimals := loose_decimals(goal, givens)):
        return literal
    if meant := standing_for(goal, givens, decimals):
        answer = decide(replace(question, goal=meant, granted=Granted.CONVENTIONS))
        if isinstance(answer, Proved):
            return answer
    if isinstance(literal, Refuted) and (found := literal.counterexample):
        sample = Sample(dict(found.point), lambda unknown: generic(unknown, 0))
        return Unknown(Obstacle.ROUNDING) if may_be_rounded(goal, decimals, sample) else literal
    return literal


def _with_fitted_constants(question: Question, goal: Rel, solution: Solution, decide: Decide) -> Answer:
    """With too few constants a claim may be meant as one solution of many, so it is not refuted."""
    if not (fit := fitted(goal, solution)):
        return Unknown(Obstacle.CONSTANTS)
    steady, determinant = fit
    answer = decide(replace(question, goal=conjunction(steady)))
    if isinstance(answer, Refuted):
        is_general = len(solution.constants) == solution.orders
        return Refuted(answer.counterexample, Aspect.CONSTANT) if is_general else Unknown(Obstacle.CONSTANTS)
    if not isinstance(answer, Proved):
        return answer
    regular = Rel("!=", simplified(determinant), ZERO)
    if isinstance(
        decide(replace(question, goal=regular, granted=Granted.CONVENTIONS, effort=Effort.SIGNS)), Proved
    ):
        return answer
    is_allowed = question.granted == Granted.CONDITIONS
    return (
        replace(answer, conditions=(*answer.conditions, regular))
        if is_allowed
        else Unknown(Obstacle.CONSTANTS)
    )
