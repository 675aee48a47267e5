"""`decide`: the one ladder of effort."""

from __future__ import annotations

import math
from dataclasses import replace

from kepler_sym.engine.conditions import is_the_goal, missing_conditions
from kepler_sym.engine.conventions import by_convention
from kepler_sym.engine.converging import by_closed_forms
from kepler_sym.engine.emptiness import TRIES, proves_anything, vacuity_of
from kepler_sym.engine.posing import Posed
from kepler_sym.engine.powers import hidden_signs
from kepler_sym.engine.questions import (
    Answer,
    Effort,
    Emptiness,
    Granted,
    Obstacle,
    Proved,
    Question,
    Refuted,
    Unknown,
    Vacuous,
)
from kepler_sym.engine.refuting import divergence, pinched, refutation
from kepler_sym.engine.widening import needs_theories, widely
from kepler_sym.kernel import Rejected, Theorem, leaves
from kepler_sym.numeric import Quadrature, Situation, binders, cores, definite_integrals, true_at
from kepler_sym.prover import Methods
from kepler_sym.terms import (
    ZERO,
    And,
    Defined,
    Integral,
    Opaque,
    Rel,
    conjunction,
    rounded,
    subtrees,
    symbols,
    units_in,
    walk,
)
from kepler_sym.theories import units_clash

MOST_UNKNOWNS, MOST_NODES = 10, 110
"""In a larger question, a search that fails at full effort takes seconds."""
_METHODS = {Effort.ALGEBRA: Methods.ALGEBRA, Effort.SIGNS: Methods.SIGNS}


def decide(question: Question) -> Answer:
    """Answer a question. The same question has the same answer, on any machine.

    >>> x = Sym("x")
    >>> answer = decide(Question(Rel("=", Root(Pow(x, TWO)), x), granted=Granted.CONDITIONS))
    >>> answer.conditions == (Rel(">=", x, ZERO),)
    True
    """
    try:
        return widely(question, _in_reals) if needs_theories(question) else _in_reals(question)
    except Rejected as error:
        return Unknown(Obstacle.REJECTED, error=error.with_traceback(None))


def _in_reals(question: Question) -> Answer:
    return by_closed_forms(question, _conventionally) or _conventionally(question)


def _conventionally(question: Question) -> Answer:
    return by_convention(question, _literally(question), _literally)


def _literally(question: Question) -> Answer:
    if answer := _clash_of_units(question) or _missing_limit(question):
        return answer
    if (narrow := _narrowed(question)) != question:
        if isinstance(answer := _climb(narrow), Proved):
            return answer
        question = replace(question, effort=min(question.effort, Effort.SIGNS))
    return _climb(question)


def _clash_of_units(question: Question) -> Answer | None:
    goal = question.goal
    written = [each for each in (*question.premises, goal) if isinstance(each, Rel)]
    if question.granted == Granted.NOTHING or not any(map(units_in, written)) or not units_clash(written):
        return None
    is_closed = isinstance(goal, Rel) and not symbols(goal) and units_in(goal.lhs) and units_in(goal.rhs)
    return Refuted(None) if is_closed else Unknown(Obstacle.UNITS)


def _missing_limit(question: Question) -> Unknown | None:
    """What is written is taken as defined, but that grants no convergence: only a premise can."""
    statements = (each.statement if isinstance(each, Theorem) else each for each in question.premises)
    known = {each for statement in statements for each in subtrees(statement)}
    limits = (each for each in subtrees(question.goal) if isinstance(each, Opaque) and each.limit)
    return next((Unknown(Obstacle.LIMIT, each) for each in limits if each not in known), None)


def _narrowed(question: Question) -> Question:
    """The question with only the premises that its witness shows the goal to need."""
    if question.witness is None or len(question.premises) + len(question.notation) < 2:
        return question
    idle = question.witness.idle(conjunction(Posed(question).parts))
    premises = tuple(each for each in question.premises if each not in idle)
    return replace(question, premises=premises, notation=tuple(n for n in question.notation if n not in idle))


def _climb(question: Question) -> Answer:
    """Each rung costs more than the one before, and the first to succeed gives the answer."""
    posed, effort = Posed(question), question.effort
    methods = _METHODS.get(effort, Methods.ALL)
    is_hopeless = question.witness is not None and question.witness.refutes(posed.goal)
    theorem = by_algebra = None if is_hopeless else posed.prove(Methods.ALGEBRA)
    # The lines of a derivation are nearly always true, and whoever assumed their premises answers for them.
    is_wary = effort == Effort.FULL and not posed.theorems
    empty = vacuity_of(posed) if is_wary else None
    if is_wary and (undefined := pinched(posed)):
        return undefined
    if empty:
        # A zero that plain algebra gives is no bar to a counterexample.
        refuted = refutation(posed) if empty.why == Emptiness.ZERO and not theorem else None
        return _unless_approximate(posed, refuted) if refuted else empty
    if not theorem and is_wary:
        theorem = posed.prove(Methods.SIGNS, first=Methods.SIGNS)
    refuted = refutation(posed) if is_wary and not theorem else None
    if not theorem and not refuted and methods > Methods.ALGEBRA and not posed.fails_somewhere():
        theorem = posed.prove(methods, first=Methods.ALL if is_wary else Methods.SIGNS)
    if proved := Proved(theorem) if theorem else missing_conditions(posed, methods, refuted):
        answer = _upheld(posed, proved, is_wary, by_algebra is not None)
        if isinstance(answer, Proved) or not refuted:
            return answer
    if effort == Effort.FULL and not is_wary:
        refuted = refutation(posed)
    if refuted := refuted or (divergence(posed) if is_wary else None):
        return _unless_approximate(posed, refuted)
    return _obstacle(posed) if is_wary else Unknown()


def _upheld(posed: Posed, proved: Proved, is_tested: bool, is_by_algebra: bool) -> Answer:
    """A proof counts only if its premises are not vacuous. Below full effort that is asked last."""
    if not posed.theorems:
        added = (*proved.used, *proved.conditions)
        if (added or not is_tested) and (empty := vacuity_of(posed, added)):
            return empty
        if proves_anything(posed, is_by_algebra):
            return Vacuous(Emptiness.CONTRADICTION)
    if is_by_algebra and is_tested and (integral := _divergent(posed)):
        return Unknown(Obstacle.DIVERGENCE, integral)
    question = posed.question
    hidden = hidden_signs(posed, proved.conditions) if question.granted else ()
    if (hidden and question.granted < Granted.CONDITIONS) or is_the_goal(
        posed, (*proved.conditions, *hidden)
    ):
        return Unknown()
    used = (*question.notation, *question.premises, *proved.used)
    return Proved(proved.theorem, used, (*proved.conditions, *hidden))


def _divergent(posed: Posed) -> Integral | None:
    """An integral that only the goal speaks of, and that has no value in some case of the premises."""
    known = definite_integrals(posed.stated)
    for integral in (each for each in definite_integrals([posed.goal]) if each not in known):
        solver = Situation(posed.givens, posed.goal).solver()
        samples = (Quadrature(point, solver.draw) for point in solver.points(TRIES))
        if any(true_at(Defined(integral), each) is None for each in samples):
            return integral
    return None


def _unless_approximate(posed: Posed, refuted: Refuted) -> Answer:
    """Only a rounded figure says how near an approximation is, and only of values that are given."""
    goal = posed.question.goal
    if any(each.op == "~" and not rounded(each) for each in posed.relations):
        return Unknown(Obstacle.APPROXIMATE_PREMISE)
    if isinstance(goal, Rel) and goal.op == "~":
        given = {name for each in posed.relations if each.op in "=~" for name in symbols(each)}
        bound = {each.var for each in subtrees(goal) if isinstance(each, Integral) and each.limits}
        if not rounded(goal) or not given | bound >= set(symbols(goal)):
            return Unknown(Obstacle.APPROXIMATE_GOAL)
    return refuted


def _obstacle(posed: Posed) -> Unknown:
    everything = And((posed.goal, *posed.stated))
    if opaque := next((each for each in walk(everything) if isinstance(each, Opaque)), None):
        return Unknown(Obstacle.OPAQUE, opaque)
    if found := binders(everything):
        return Unknown(Obstacle.NO_CLOSED_FORM, found[0])
    if integrals := definite_integrals([everything]):
        area = cores(Rel("=", integrals[0], ZERO))[0]
        values = [each.measure(area)[0] for each in Situation(posed.givens, posed.goal).samples()]
        diverges = values and all(map(math.isnan, values))
        return Unknown(Obstacle.DIVERGENCE if diverges else Obstacle.NO_CLOSED_FORM, integrals[0])
    if not Situation(posed.givens, posed.goal).is_concrete():
        return Unknown(Obstacle.INSTANTS)
    goal = posed.question.goal
    is_approximate = isinstance(goal, Rel) and goal.op == "~" and not rounded(goal)
    return Unknown(Obstacle.APPROXIMATE_GOAL if is_approximate else Obstacle.BUDGET)


def refute(question: Question) -> Refuted | None:
    """The one rung that looks for a counterexample, for an asker who has no use for a proof."""
    try:
        posed = Posed(question)
        answer = (refuted := refutation(posed)) and _unless_approximate(posed, refuted)
    except Rejected:
        return None
    return answer if isinstance(answer, Refuted) else None


def is_plausible(question: Question) -> bool:
    """Whether a question is worth full effort: it is small, and holds at some point or none can tell."""
    try:
        posed = Posed(question)
        situation = Situation([*posed.givens, *posed.spare], posed.goal)
        written = {
            jet for each in (posed.goal, *posed.stated) for core in cores(each) for jet in leaves(core)
        }
        parts = subtrees(And((posed.goal, *posed.stated)))
        if len(written) > MOST_UNKNOWNS or len(parts) > MOST_NODES:
            return False
        if not situation.is_concrete():
            return not any(isinstance(each, Opaque | Integral) for each in parts)
        return any(true_at(posed.goal, each) for each in situation.samples())
    except Rejected:
        return False
