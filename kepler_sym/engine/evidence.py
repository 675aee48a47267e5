"""Sample points on both sides of a goal, which say what conditions are worth a proof."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from kepler_sym.kernel import conjuncts
from kepler_sym.numeric import Quadrature, Sample, Situation, definite_integrals, true_at
from kepler_sym.prover import Methods, contradictory
from kepler_sym.terms import ONE, ZERO, Add, Comparison, Defined, Deriv, Formula, Rel, Sym, is_vector, number

OTHER_CASES: dict[str, tuple[Comparison, ...]] = {
    "!=": ("=",),
    ">": ("<", "="),
    "<": (">", "="),
    ">=": ("<",),
    "<=": (">",),
}


class Evidence:
    """Sample points of the givens, sorted by whether the goal holds there."""

    def __init__(self, goal: Formula, givens: Sequence[Formula]) -> None:
        self.goal = goal
        self.claims = [each for each in conjuncts([goal]) if isinstance(each, Rel)]
        sides = [Defined(side) for each in self.claims for side in (each.lhs, each.rhs)]
        self.situation = Situation([*givens, *sides], goal)
        self.bounds = [each for each in self.claims if each.op != "="]
        self.good: list[Sample] = []
        self.bad: list[Sample] = []

    def look(self, also: Sequence[Formula], tries: int, most: int, patient: bool = True) -> list[bool | None]:
        """None is for an integral that diverges, or that converges too slowly to be sampled."""
        solver = self.situation.solver(also, seed=len(self.good) + len(self.bad))
        answers = []
        for sample in (Quadrature(point, solver.draw) for point in islice(solver.points(tries), most)):
            answer = true_at(self.goal, sample)
            answers.append(answer if definite_integrals([self.goal]) else bool(answer))
            if answers[-1] is not None:
                (self.good if answer else self.bad).append(sample)
            if answers[-1] is False and not patient:
                break
        return answers

    def excludes_the_bad(self, conditions: Sequence[Rel]) -> bool:
        return all(any(true_at(each, sample) is False for each in conditions) for sample in self.bad)

    def suffices(self, conditions: Sequence[Rel]) -> bool:
        if self.bounds and not all(is_usual(each) or self._is_sharp(each) for each in conditions):
            return False
        answers = self.look(conditions, 24, 8, patient=False)
        # The branch on which the goal holds may be one that the solver seldom finds unaided.
        answers = answers or self.look([*conditions, *self.claims], 4, 1)
        return bool(answers) and False not in answers and answers.count(None) <= len(answers) // 3

    def _is_sharp(self, condition: Rel) -> bool:
        """`needs`, after a search for a point where the claim just holds and the condition does not."""
        opposite, claim = replace(condition, op=OTHER_CASES[condition.op][0]), self.bounds[0]
        margin = number(1 if claim.op in (">", ">=") else -1, 100)
        if not is_vector(claim.lhs):
            self.look([opposite, Rel("=", claim.lhs, Add((claim.rhs, margin)))], 8, 1)
        return self.needs(condition)

    def holds_on(self, edge: Rel) -> bool:
        """Whether the boundary of a condition is a real case, and a true one."""
        return True in self.look([edge], 6, 1) and not contradictory(
            [*self.situation.givens, edge], Methods.ALGEBRA
        )

    def needs(self, condition: Rel) -> bool:
        """Whether the goal was never seen to hold on the other side of the condition."""
        opposite = replace(condition, op=OTHER_CASES[condition.op][0])
        return not any(true_at(opposite, each) for each in self.good)


def is_usual(condition: Rel) -> bool:
    """What writers leave unsaid: that something is not zero, or that a quantity is positive."""
    is_positive = condition.op == ">" and condition.rhs in (ZERO, ONE)
    return condition.op == "!=" or (is_positive and isinstance(condition.lhs, Sym | Deriv))
