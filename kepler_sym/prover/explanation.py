"""From what the search found evident, to the steps that the kernel checks. Idle steps are left out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from kepler_sym import kernel
from kepler_sym.kernel import (
    ANY,
    DEFINITE,
    NULL,
    Constraint,
    Decision,
    Every,
    Fact,
    Identity,
    Poly,
    Problem,
    Some,
    Step,
    Theorem,
    monic,
    pose,
    sign_by_terms,
    sign_of_sum,
    sign_product,
    suppose,
    unknowns,
)
from kepler_sym.prover.factoring import factors
from kepler_sym.prover.facts import Facts, Inference, Narrowing, factoring, sign_by_factors, sign_of_factor
from kepler_sym.terms import Formula, Limit, Rel, Term


def certificate(facts: Facts, goal: Fact) -> list[Step]:
    """The steps that lead to `goal`, if it is evident."""
    explanation = _Explanation(facts)
    explanation.explain(goal, facts.time)
    return explanation.steps


def evidently(goal: Formula, premises: Sequence[Theorem] = ()) -> Theorem:
    """The algebra rule, for a goal that needs no search. Any other is `Rejected`."""
    return kernel.algebra(goal, premises, _evident(pose(goal, tuple(each.statement for each in premises))))


def by_series(
    limit: Limit, value: Term, conditions: Sequence[Formula], depth: int, degree: int = 1
) -> Theorem:
    """The same for the rule `taylor`."""
    problem = kernel.vanishing(limit, value, tuple(conditions), depth, degree)
    return kernel.taylor(limit, value, conditions, depth, degree, _evident(problem))


def _evident(problem: Problem) -> list[Step]:
    return certificate(Facts(problem), problem.goal)


class _Explanation:
    """A fact is explained by what was known at a given time, so that no step comes to rest on itself."""

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.steps: list[Step] = []
        self._taken: set[Inference] = set()

    def explain(self, fact: Fact, time: int) -> None:
        if isinstance(fact, Every):
            for part in fact.parts:
                self.explain(part, time)
        elif isinstance(fact, Constraint):
            poly, side = monic(fact.poly)
            self._explain_sign(poly, sign_product(side, fact.signs), time)
        elif causes := self._offers(fact, time):
            self._take(causes[0])
        else:
            self.explain(next((part for part in fact.parts if self._holds(part, time)), Every(())), time)

    def _offers(self, choice: Some, time: int) -> list[Inference | None]:
        return [cause for each, since, cause in self.facts.offered if since <= time and each == choice]

    def _holds(self, fact: Fact, time: int) -> bool:
        if isinstance(fact, Every):
            return all(self._holds(part, time) for part in fact.parts)
        if isinstance(fact, Some):
            return bool(self._offers(fact, time)) or any(self._holds(part, time) for part in fact.parts)
        (poly, side), recorded = monic(fact.poly), partial(self._recorded, time=time)
        signs = recorded(poly) & sign_by_terms(poly, recorded)
        signs &= ANY if poly.is_constant() else sign_by_factors(poly, recorded)
        return not sign_product(side, signs) & ~fact.signs

    def _latest(self, poly: Poly, time: int) -> Narrowing | None:
        found = self.facts.narrowings.get(poly)
        while found and found.time > time:
            found = found.earlier
        return found

    def _recorded(self, poly: Poly, time: int) -> int:
        return found.signs if (found := self._latest(poly, time)) else ANY

    def _explain_sign(self, poly: Poly, wanted: int, time: int) -> None:
        recorded = partial(self._recorded, time=time)
        if wanted == ANY or (poly.is_constant() and sign_by_terms(poly, recorded) & wanted):
            return
        self._explain_recorded(poly, wanted, time)
        if not (signs := recorded(poly)) & ~wanted:
            return
        if (leaning := sign_by_terms(poly, recorded)) != ANY:
            for index in unknowns(poly):
                self._explain_recorded(poly.context().gen(index), 0, time)
        if signs & leaning & ~wanted and not poly.is_constant():
            for factor, _ in factors(poly):
                self._explain_sign(factor, sign_of_factor(factor, recorded), time)
            self.steps.append(factoring(poly, Constraint(poly, sign_by_factors(poly, recorded))))

    def _explain_recorded(self, poly: Poly, wanted: int, time: int) -> None:
        """The narrowings from the first on, until they leave only the `wanted` signs."""
        history = [self._latest(poly, time)]
        while history[-1]:
            history.append(history[-1].earlier)
        for each in filter(None, reversed(history)):
            self._take(each.cause)
            if not each.signs & ~wanted:
                break

    def _take(self, inference: Inference | None) -> None:
        if inference and inference not in self._taken:
            self._taken.add(inference)
            self.explain(Every(inference.needs), inference.time)
            self.steps.append(inference.step)


def relied_on(theorem: Theorem, signs: Sequence[Rel]) -> list[Rel]:
    """Those of its premises `signs` without which the steps of a theorem no longer make it evident."""
    if theorem.rule != "algebra":
        return list(signs)
    statements = tuple(each.statement for each in theorem.premises)
    problem = pose(theorem.statement, statements)
    facts = list(zip(suppose(theorem.statement, statements)[1], problem.premises, strict=True))
    inherited = {each for premise in theorem.premises if premise.premises for each in premise.assumptions}
    idle: set[Formula] = set()

    def checks_without(dropped: Sequence[Rel]) -> bool:
        kept = tuple(fact for statement, fact in facts if statement not in idle and statement not in dropped)
        known = Facts(replace(problem, premises=kept))
        for step in theorem.arguments["certificate"]:
            _follow(step, known)
        return known.holds(problem.goal)

    # Most are idle, so they are dropped by halves.
    waiting = [[each for each in signs if each not in inherited]]
    while waiting:
        if checks_without(some := waiting.pop()):
            idle.update(some)
        elif len(some) > 1:
            waiting += [some[len(some) // 2 :], some[: len(some) // 2]]
    return [each for each in signs if each not in idle]


def _follow(step: Step, known: Facts) -> None:
    """Learn what a step still shows, now that less may be known."""
    if isinstance(step, Decision) and all(map(known.holds, step.using)):
        known.infer(step)
    elif isinstance(step, Identity) and not known.holds(step.fact):
        poly = step.fact.poly

        def may_be(sign: int) -> bool:
            return bool(sign_of_sum(step.products, lambda p: sign if p == poly else known.sign(p)) & NULL)

        if (allowed := sum(filter(may_be, DEFINITE))) != ANY:
            known.infer(replace(step, fact=Constraint(poly, allowed)))
