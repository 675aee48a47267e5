"""Triangular elimination among the equations of a problem, with a certificate for every step.

Nothing is ever divided by a polynomial that is not evidently non-zero, so no step needs a condition.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce

from kepler_sym.kernel import (
    ANY,
    NULL,
    Constraint,
    Decision,
    Poly,
    Problem,
    raised,
    times,
    unknowns,
)
from kepler_sym.prover.budget import Budget
from kepler_sym.prover.factoring import factors
from kepler_sym.prover.facts import Combination, Facts

MOST_PAIRS = 120
LARGEST_BASIS_ELEMENT = 300


@dataclass(frozen=True)
class Pivot:
    """An equation `lead · x^degree + lower powers of x = 0`, where x is the unknown at `index`."""

    equation: Poly
    index: int
    degree: int
    lead: Poly


@dataclass(frozen=True)
class Division:
    """`multiplier · before = quotient · equation + after`."""

    multiplier: Poly
    quotient: Poly
    equation: Poly


def pivot_on(equation: Poly, index: int) -> Pivot:
    degree = int(equation.degrees()[index])
    return Pivot(equation, index, degree, equation // equation.context().gen(index) ** degree)


class Elimination:
    """`solved` equations are linear in their unknowns; the `tower` is not; the `loose` fit neither."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget = problem, budget
        self.facts = Facts(problem)
        self.one = problem.ring.constant(1)
        self.steps: list[Combination | Decision] = []
        self.solved: list[Pivot] = []
        self.tower: dict[int, Pivot] = {}
        self.loose: list[Poly] = []
        self._taken = 0
        self._carried: dict[int, int] = {}

    def apply(self, step: Combination | Decision) -> None:
        self.budget.spend(len(self.facts.constraints))
        self.facts.apply(step)
        self.steps.append(step)

    @property
    def contradictory(self) -> bool:
        return any(not self.facts.sign(each.poly) & each.signs for each in self.facts.constraints)

    @property
    def remaining(self) -> list[Poly]:
        return [*(each.equation for each in self.tower.values()), *self.loose]

    def nonzero(self, poly: Poly) -> bool:
        return not self.facts.sign(poly) & NULL

    def pivots(self) -> list[Pivot]:
        return [*self.solved, *(self.tower[index] for index in sorted(self.tower, reverse=True))]

    def remainder(self, poly: Poly, pivots: Iterable[Pivot] | None = None) -> tuple[Poly, list[Division]]:
        trail = []
        for pivot in self.pivots() if pivots is None else pivots:
            x = poly.context().gen(pivot.index)
            multiplier, quotient = self.one, self.one * 0
            while (degree := int(poly.degrees()[pivot.index])) >= pivot.degree:
                top = poly // x**degree
                shared = pivot.lead if pivot.lead.is_constant() else top.gcd(pivot.lead)
                scale, part = pivot.lead / shared, top / shared * x ** (degree - pivot.degree)
                self.budget.spend(20 + len(poly) * len(scale) + len(part) * len(pivot.equation))
                poly = times(scale, poly) - times(part, pivot.equation)
                multiplier, quotient = multiplier * scale, times(quotient, scale) + part
            if not quotient.is_zero():
                trail.append(Division(multiplier, quotient, pivot.equation))
        return poly, trail

    def _gathered(self, trail: Sequence[Division]) -> tuple[Poly, list[tuple[Poly, Poly]]]:
        """The whole trail as `multiplier · before = Σ q·h + after`."""
        multiplier, cofactors = self.one, []
        for division in reversed(trail):
            cofactors.append((times(division.quotient, multiplier), division.equation))
            multiplier = times(multiplier, division.multiplier)
        return multiplier, cofactors

    def carry_back(self, poly: Poly, trail: Sequence[Division], extra: Poly | None = None) -> None:
        """Give `poly` the sign that the remainder of `extra · poly` evidently has."""
        multiplier, cofactors = self._gathered(trail)
        self.apply(Combination(poly, multiplier if extra is None else multiplier * extra, tuple(cofactors)))

    def derive(self, start: Sequence[tuple[Poly, Poly]], after: Poly, trail: Sequence[Division]) -> Poly:
        """Record that `after`, the remainder of a sum of known equations, vanishes; less its idle factors."""
        if after.is_zero():
            return after
        kept = [(factor, power) for factor, power in factors(after) if not self.nonzero(factor)]
        core = reduce(times, (factor**power for factor, power in kept), self.one)
        if trail or len(start) > 1 or core * after.leading_coefficient() != after:
            multiplier, cofactors = self._gathered(trail)
            cofactors = [(q * multiplier, h) for q, h in start] + [(-q, h) for q, h in cofactors]
            self.apply(Combination(core, after / core, tuple(cofactors)))
            after = core
        if (highest := max((power for _, power in kept), default=1)) > 1:
            plain = reduce(times, (factor for factor, _ in kept))
            self.apply(Combination(plain, self.one, ((raised(plain, highest) / after, after),), highest))
            after = plain
        return after

    def _reduced(self, equations: Iterable[Poly], pivots: Sequence[Pivot], fresh: bool = False) -> list[Poly]:
        kept: list[Poly] = []
        for equation in equations:
            after, trail = self.remainder(equation, pivots)
            if trail or fresh:
                after = self.derive([(self.one, equation)], after, trail)
            if not after.is_zero() and after not in kept:
                kept.append(after)
        return kept

    def triangulate(self, again: bool = False) -> None:
        """Take in the equations that are new, or all the unsolved ones `again`, and place what can be."""
        new = self.facts.equations[self._taken :]
        if again:
            new, self.loose, self.tower = new + self.remaining, [], {}
        self.loose += self._reduced(new, self.pivots(), fresh=True)
        while True:
            if pivot := self._linear_pivot():
                rest = [each for each in self.remaining if each is not pivot.equation]
                self.solved.append(pivot)
                self.tower, self.loose = {}, self._reduced(rest, [pivot])
            elif pivot := self._tower_pivot():
                rest = [each for each in self.loose if each is not pivot.equation]
                rest += [self.tower[pivot.index].equation] if pivot.index in self.tower else []
                self.tower[pivot.index] = pivot
                self.loose = self._reduced(rest, self.pivots()[len(self.solved) :])
            else:
                break
        self._taken = len(self.facts.equations)

    def _linear_pivot(self) -> Pivot | None:
        degrees = [each.degrees() for each in self.remaining]
        highest = [max(column) for column in zip(*degrees, strict=True)]
        ranked = []
        for equation, row in zip(self.remaining, degrees, strict=True):
            for index, degree in enumerate(row):
                if degree == 1:
                    lead = equation.derivative(index)
                    cost = len(lead), highest[index] > 1, lead.total_degree() > 0, len(equation), -index
                    ranked.append((cost, Pivot(equation, index, 1, lead)))
        self.budget.spend(5 * len(ranked))
        ranked.sort(key=lambda pair: pair[0])
        return next((pivot for _, pivot in ranked if self.nonzero(pivot.lead)), None)

    def _tower_pivot(self) -> Pivot | None:
        options = [pivot_on(each, unknowns(each)[-1]) for each in self.loose if not each.is_constant()]
        options.sort(key=lambda each: (each.index, each.degree, len(each.equation)))
        return next((each for each in options if self.nonzero(each.lead)), None)

    def carry_signs(self) -> bool:
        """Restate each inequality without the solved unknowns. True if that taught something."""
        before = len(self.facts.constraints)
        self._carry_radicands()
        for position, known in enumerate(list(self.facts.constraints)):
            if known.signs == NULL or len(known.poly) > 40 or self._carried.get(position) == len(self.solved):
                continue
            self._carried[position] = len(self.solved)
            after, trail = self.remainder(known.poly, self.solved)
            if trail and len(after) <= 200:
                multiplier, cofactors = self._gathered(trail)
                signs = self.facts.sign(multiplier * known.poly)
                if signs != ANY and not self.facts.holds(Constraint(after, signs)):
                    self.apply(Combination(after, self.one, tuple((-q, h) for q, h in cofactors)))
        return len(self.facts.constraints) > before

    def _carry_radicands(self) -> None:
        """From w² = p and w ≠ 0, p > 0; which a loose equation may be waiting for."""
        for pivot in self.tower.values() if self.loose else ():
            leading = pivot.lead * pivot.equation.context().gen(pivot.index) ** pivot.degree
            rest = pivot.equation - leading
            if len(rest) <= 12 and self.nonzero(leading) and not self.nonzero(rest):
                self.apply(Combination(rest, self.one, ((self.one, pivot.equation),)))

    def divide(self, poly: Poly, basis: Sequence[Poly]) -> tuple[Poly, list[Division]]:
        """Plain division by leading terms, which needs no multiplier."""
        quotients = [self.one * 0] * len(basis)
        before = None
        while not poly.is_zero() and poly is not before:
            before = poly
            self.budget.spend(len(basis) * (3 + len(poly) // 4))
            for position, divisor in enumerate(basis):
                quotient, rest = divmod(poly, divisor)
                if not quotient.is_zero():
                    poly, quotients[position] = rest, quotients[position] + quotient
        return poly, [
            Division(self.one, q, h) for q, h in zip(quotients, basis, strict=True) if not q.is_zero()
        ]

    def groebner(self, goal: Poly, multipliers: Sequence[Poly]) -> bool:
        """Buchberger's algorithm, cut short, until some non-zero multiple of `goal` divides out."""
        basis = [each for each in self.remaining if len(each) <= LARGEST_BASIS_ELEMENT]
        pairs = [(a, b) for position, a in enumerate(basis) for b in basis[:position]]
        leads = {id(each): _leading(each) for each in basis}

        def common(pair: tuple[Poly, Poly]) -> tuple[int, ...]:
            return tuple(map(max, leads[id(pair[0])], leads[id(pair[1])]))

        def finished() -> bool:
            for extra in multipliers:
                rest, trail = self.divide(times(goal, extra), basis)
                if rest.is_zero():
                    self.carry_back(goal, trail, extra)
                    return True
            return False

        if finished():
            return True
        for _ in range(MOST_PAIRS):
            pairs = [p for p in pairs if any(map(min, leads[id(p[0])], leads[id(p[1])]))]
            if not pairs:
                break
            self.budget.spend(10 * len(pairs))
            pair = pairs.pop(min(range(len(pairs)), key=lambda position: sum(common(pairs[position]))))
            ring, monomial = goal.context(), common(pair)
            start = [
                (
                    ring.term(
                        sign / h.leading_coefficient(), tuple(map(int.__sub__, monomial, leads[id(h)]))
                    ),
                    h,
                )
                for sign, h in zip((1, -1), pair, strict=True)
            ]
            rest, trail = self.divide(start[0][0] * pair[0] + start[1][0] * pair[1], basis)
            if not rest.is_zero() and len(rest) <= LARGEST_BASIS_ELEMENT:
                new = self.derive(start, rest, trail)
                leads[id(new)] = _leading(new)
                pairs += [(new, each) for each in basis]
                basis.append(new)
                if finished():
                    return True
        return False


def _leading(poly: Poly) -> tuple[int, ...]:
    return tuple(map(int, poly.monomial(0)))
