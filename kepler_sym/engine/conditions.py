"""The one search for the conditions that a step leaves unsaid: signs and non-zeros of simple terms."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import combinations, islice
from typing import cast

from kepler_sym import kernel
from kepler_sym.engine.candidates import comparisons, usual_conditions
from kepler_sym.engine.emptiness import vacuity
from kepler_sym.engine.evidence import OTHER_CASES, Evidence, is_usual
from kepler_sym.engine.posing import Posed, budget_for
from kepler_sym.engine.questions import Effort, Granted, Proved, Refuted
from kepler_sym.kernel import Theorem
from kepler_sym.numeric import (
    Quadrature,
    Sample,
    Solver,
    binders,
    definite_integrals,
    is_law,
    true_at,
    unknown_functions,
)
from kepler_sym.prover import (
    GIVING_UP,
    Budget,
    Exhausted,
    Methods,
    certify,
    contradictory,
    find_proof,
    minus,
    relied_on,
)
from kepler_sym.terms import (
    ZERO,
    ZERO_VECTOR,
    Abs,
    And,
    Call,
    Comparison,
    Defined,
    Deriv,
    During,
    Formula,
    Rel,
    Root,
    Term,
    is_vector,
    number,
    symbols,
    variables,
    walk,
)
from kepler_sym.theories import definedness

MOST_PROOFS = 8
MOST_SAMPLINGS, FEW_SAMPLINGS = 70, 6
"""Sets of conditions to sample; few if the goal held at no point that was drawn by chance."""
FAR = number(10**6)
"""A whole number that cannot be this large has only finitely many values."""


Attempt = Callable[[Sequence[Rel]], Theorem | None]


def missing_conditions(posed: Posed, methods: Methods, refuted: Refuted | None) -> Proved | None:
    """A proof under the first set of candidates that has one, with what it does not need left out."""
    question = posed.question
    if question.granted < Granted.CONDITIONS or methods == Methods.ALGEBRA:
        return None
    # A failed proof may have spent everything.
    fresh = posed.fresh_budget()
    decisions = min(max(posed.budget.decisions, fresh.decisions // 3), 2 * GIVING_UP)
    evidence = Evidence(posed.goal, [*posed.givens, *posed.spare]) if question.effort == Effort.FULL else None
    posed.budget = (
        replace(fresh, operations=fresh.operations // 2, decisions=decisions) if evidence else fresh
    )
    for chosen, level in _guided(posed, evidence, refuted) if evidence else _usual(posed, methods):
        attempt: Attempt = partial(_attempt, posed, level)
        if theorem := attempt(offered := [*chosen, *posed.spare]):
            needed, theorem = _fewest(offered, theorem, attempt)
            used = tuple(each for each in needed if each in question.spare)
            found = Proved(theorem, used, tuple(each for each in needed if each not in used))
            if pins_a_whole_number([*posed.givens, *used], found.conditions):
                continue
            if evidence:
                loose = _loosened(found, attempt, evidence)
                # If z > 1 cannot be, z ≥ 1 is an equation in disguise.
                if loose != found and vacuity([*posed.givens, *needed], posed.goal):
                    continue
                found = loose
                return (None if refuted else _by_cases(found, attempt, posed.budget)) or found
            return found
    return None


def pins_a_whole_number(givens: Sequence[Formula], conditions: Sequence[Rel]) -> bool:
    """Whether a bound leaves a whole number only finitely many values: beside n ≥ 0, n < 1 is an equation."""
    bounds = [each for each in conditions if each.op != "!=" and all(name.integer for name in symbols(each))]
    known = [each for each in (*givens, *conditions) if isinstance(each, Rel) and not binders(each)]
    return any(
        contradictory([*known, Rel(">", Abs(size), FAR)])
        for each in bounds
        for size in dict.fromkeys((*symbols(each), *[minus(each.lhs, each.rhs)] * (len(symbols(each)) > 1)))
    )


def _attempt(posed: Posed, methods: Methods, conditions: Sequence[Rel]) -> Theorem | None:
    """Beyond algebra, a proof that fails costs more than the samples that show that it must."""
    return (
        None
        if methods > Methods.ALGEBRA and posed.fails_somewhere(conditions)
        else posed.prove(methods, conditions)
    )


def _usual(posed: Posed, most: Methods) -> Iterator[tuple[Sequence[Rel], Methods]]:
    """That every quantity is not zero, and then that it has the sign that it has at the witness.

    No sign is supposed for an inequality: it would too often be the inequality itself.
    """
    witness = posed.question.witness
    if witness and witness.sample and all(each.op == "=" for each in posed.parts):
        nonzero, signed = usual_conditions(And((posed.goal, *posed.stated)), witness.sample)
    elif (spare := posed.spare) and not posed.fails_somewhere(spare):
        nonzero = signed = []
    else:
        return
    if nonzero != signed:
        yield nonzero, Methods.ALGEBRA
    yield from ((signed, level) for level in (Methods.ALGEBRA, most))


def _guided(
    posed: Posed, evidence: Evidence, refuted: Refuted | None
) -> Iterator[tuple[Sequence[Rel], Methods]]:
    """Open conditions that exclude every point at which the goal fails, and that some real case meets."""
    goal, givens = posed.goal, evidence.situation.givens
    evidence.look([], 30, 20)
    if not evidence.good and not evidence.situation.is_concrete():
        # Samples cannot tell what is true, so try the usual condition: that a coefficient is not zero.
        names = symbols(And(tuple(filter(is_law, givens))))
        nonzero = [Rel("!=", each, ZERO) for each in names if not each.vector and not variables(each)]
        if nonzero and not vacuity([*givens, *nonzero], goal):
            yield nonzero, Methods.ALL
        return
    samplings = MOST_SAMPLINGS if evidence.good or evidence.bounds else FEW_SAMPLINGS
    if not evidence.good:
        evidence.look(evidence.claims, 10, 4)
    if refuted and refuted.counterexample and not refuted.order and evidence.situation.is_concrete():
        evidence.bad.append(Quadrature(dict(refuted.counterexample.point), Solver([]).draw))
    if posed.spare and not evidence.bad:
        yield (), Methods.ALL
    pairs = comparisons(goal, givens)
    for lhs, rhs in pairs[:16] if not evidence.bad else ():
        evidence.look([Rel("=", lhs, rhs)], 4, 2)
    # With no sign that the goal ever fails, a condition is only a case that may be easier.
    proofs = MOST_PROOFS if evidence.bad or definite_integrals([goal]) else 2
    proofs, samplings = (2, FEW_SAMPLINGS) if posed.has_phases else (proofs, samplings)
    choices = _choices(_literals(pairs, givens, evidence), evidence.good, evidence.bad)
    plausible = islice(filter(evidence.excludes_the_bad, choices), samplings)
    yield from ((each, Methods.ALL) for each in islice(filter(evidence.suffices, plausible), proofs))


def _fewest(offered: list[Rel], theorem: Theorem, attempt: Attempt) -> tuple[list[Rel], Theorem]:
    """The conditions that the certificate uses. z3 is shown more than it needs: then each is tested."""
    needed = relied_on(theorem, offered)
    if needed != offered:
        if not (leaner := attempt(needed)):
            return offered, theorem
        theorem = leaner
    for condition in needed if theorem.basis.trusts_z3 or theorem.rule != "algebra" else ():
        rest = [each for each in needed if each != condition]
        if rest and (leaner := attempt(rest)):
            needed, theorem = rest, leaner
    return needed, theorem


def _loosened(found: Proved, attempt: Attempt, evidence: Evidence) -> Proved:
    """Let each sign include zero, where that is a real case."""
    looser: dict[str, Comparison] = {">": ">=", "<": "<="}
    for condition in found.conditions:
        if condition.op in looser and evidence.holds_on(replace(condition, op="=")):
            loose = replace(condition, op=looser[condition.op])
            option = tuple(loose if each == condition else each for each in found.conditions)
            if theorem := attempt([*option, *cast(tuple[Rel], found.used)]):
                found = Proved(theorem, found.used, option)
    return found


def _by_cases(found: Proved, attempt: Attempt, budget: Budget) -> Proved | None:
    """A condition may have been only the case that was easy: try the other cases too."""
    if found.used or len(found.conditions) != 1 or variables(condition := found.conditions[0]):
        return None
    cases = [kernel.discharge(found.theorem, condition)]
    for other in (replace(condition, op=op) for op in OTHER_CASES[condition.op]):
        if not (theorem := attempt([other])):
            return None
        cases.append(kernel.discharge(theorem, other))
    granted = [kernel.assume(each) for each in cases[0].assumptions if isinstance(each, Defined)]
    with suppress(Exhausted):
        if theorem := certify(found.theorem.statement, [*cases, *granted], Methods.ALL, budget):
            return Proved(theorem)
    return None


def _literals(pairs: list[tuple[Term, Term]], givens: Sequence[Formula], evidence: Evidence) -> list[Rel]:
    """The conditions that may be offered: first those that seem needed, and of them the plainest."""
    ops: tuple[Comparison, ...] = ("!=", ">", "<")
    literals = [Rel(op, *pair) for op in ops for pair in pairs if op == "!=" or not is_vector(pair[0])]
    literals = [each for each in literals if not any(_restates(each, claim) for claim in evidence.claims)]
    if any(isinstance(each, During) for each in givens):
        # A point cannot tell whether a condition on a function agrees with its value at the instant.
        literals = [each for each in literals if not variables(each) and not unknown_functions(each)]
    if evidence.bounds:
        # A false bound must not pass on the strength of some corner where it happens to hold.
        literals = [each for each in literals if is_usual(each) or evidence.needs(each)]
    return sorted(literals, key=lambda each: (not evidence.needs(each), _size(each)))


def _size(condition: Rel) -> int:
    weights = [3 if isinstance(each, Call | Root | Deriv) else 1 for each in walk(condition)]
    return sum(weights) + (condition.rhs not in (ZERO, ZERO_VECTOR))


def _choices(literals: list[Rel], good: list[Sample], bad: list[Sample]) -> Iterator[tuple[Rel, ...]]:
    yield from ((each,) for each in literals)
    useful = [each for each in literals if any(true_at(each, sample) is False for sample in bad)][:40]
    met = {each: {index for index, sample in enumerate(good) if true_at(each, sample)} for each in useful}
    yield from (pair for pair in combinations(useful, 2) if met[pair[0]] & met[pair[1]])
    for op in ("!=", ">"):
        yield tuple(each for each in literals if each.op == op and each.rhs in (ZERO, ZERO_VECTOR))[:8]


def _restates(condition: Rel, claim: Rel) -> bool:
    return claim.op != "=" and {condition.lhs, condition.rhs} == {claim.lhs, claim.rhs}


def is_the_goal(posed: Posed, conditions: Sequence[Rel]) -> bool:
    """Whether conditions give an inequality all by themselves, so that its premises play no part."""
    if (
        not conditions
        or not any(map(symbols, posed.relations))
        or all(each.op == "=" for each in posed.parts)
    ):
        return False
    given = [*conditions, *definedness(posed.goal)]
    return (
        find_proof(posed.goal, [*map(kernel.assume, given)], Methods.SIGNS, budget_for(Effort.SIGNS))
        is not None
    )
