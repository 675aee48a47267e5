"""Definite integrals in closed form: a primitive is proposed, and the kernel's rules confirm it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import Literal

from kepler_sym import kernel
from kepler_sym.kernel import (
    Approach,
    Evaluation,
    Rejected,
    Theorem,
    X,
    definitions,
    leaves,
    mul,
    quotient,
    scalar,
)
from kepler_sym.numeric import (
    ENDLESS,
    Point,
    Sample,
    Solver,
    all_conditions,
    definite_integrals,
    is_law,
    surface,
)
from kepler_sym.prover import (
    Budget,
    Exhausted,
    Methods,
    Quotients,
    certify,
    depends,
    find_proof,
    fresh_point,
    simplified,
)
from kepler_sym.terms import (
    ONE,
    PI,
    ZERO,
    And,
    At,
    Defined,
    Deriv,
    During,
    Formula,
    Implies,
    Integral,
    Num,
    Rel,
    Root,
    Term,
    is_vector,
    swap,
    variables,
)
from kepler_sym.theories.limits import approach
from kepler_sym.theories.primitives import Branch, primitive

MOST_INTEGRALS = 6
MOST_PIECES = 8


def evaluations(
    formulas: Sequence[Formula], premises: Sequence[Theorem] = (), budget: Budget | None = None
) -> list[Theorem]:
    """`integral = closed form`, for each definite integral in `formulas` that can be done."""
    if not definite_integrals(formulas):
        return []
    budget = budget or Budget()
    parts = [part for each in premises for part in kernel.split(each)]
    usable = [each for each in parts if not definite_integrals([each.statement])]
    found = []
    for integral in definite_integrals(formulas)[:MOST_INTEGRALS]:
        with suppress(Rejected, Exhausted):
            if not is_vector(integral) and (theorem := _Integration(integral, usable, budget).evaluate()):
                found.append(theorem)
    return found


def by_integration(goal: Rel, premises: list[Theorem], budget: Budget) -> Theorem | None:
    """Put closed forms in place of the integrals, in the goal and in the premises."""
    values = evaluations([goal, *(each.statement for each in premises)], premises, budget)
    if not values:
        return None
    closed, known = closed_forms(values), list(values)
    for premise in premises:
        if (restated := swap(premise.statement, closed)) == premise.statement:
            known.append(premise)
        elif proof := certify(restated, [*values, premise], Methods.ALGEBRA, budget):
            known.append(proof)
    if not (proof := find_proof(swap(goal, closed), known[len(values) :], Methods.ALL, budget)):
        return None
    return find_proof(goal, [proof, *known], Methods.SIGNS, budget)


def closed_forms(theorems: Sequence[Theorem]) -> dict[Term, Term]:
    """What `evaluations` found, as replacements."""
    return {each.statement.lhs: each.statement.rhs for each in theorems if isinstance(each.statement, Rel)}


class _Integration:
    def __init__(self, integral: Integral, premises: list[Theorem], budget: Budget) -> None:
        assert integral.limits is not None
        self.integral, self.limits, self.premises, self.budget = integral, integral.limits, premises, budget
        self.point = fresh_point([Defined(integral), *(each.statement for each in premises)])
        self.solver = Solver(all_conditions(each.statement for each in premises))
        self.sample: Point = next(self.solver.points(12), {})

    def _value(self, term: Term, x: float = math.nan) -> float:
        if term in ENDLESS:
            return ENDLESS[term]
        core = scalar(term)
        for each in leaves(core):
            if each not in self.sample:
                self.sample[each] = self.solver.draw(each) or 1.0
        return Sample(self.sample | {scalar(X): x}, self.solver.draw).measure(core)[0]

    def _prove(
        self, goal: Formula, also: Sequence[Theorem] = (), methods: Methods = Methods.ALL
    ) -> Theorem | None:
        return find_proof(goal, [*also, *self.premises], methods, self.budget)

    def evaluate(self) -> Theorem | None:
        # Where n = 0 is known, a primitive must not divide by n.
        values = definitions(each.statement for each in self.premises).items()
        zeros = {surface(name): value for name, value in values if value == ZERO and not variables(name)}
        body = swap(self._in_x(self.integral.body), zeros)
        if any(jet.args and depends(surface(jet), X) for jet in leaves(scalar(body))):
            theorem = self._between_instants()
        elif definite_integrals([Defined(body)]):
            theorem = self._iterated()
        else:
            theorem = self._in_pieces(body)
        if theorem is None or not isinstance(theorem.statement, Rel):
            return None
        tidy = Rel("=", self.integral, simplified(theorem.statement.rhs))
        return self._prove(tidy, [theorem], Methods.SIGNS) or theorem

    def _in_x(self, term: Term) -> Term:
        return surface(scalar(At(term, (self.integral.var,), (X,))))

    def _iterated(self) -> Theorem | None:
        """The inner integrals are done at an arbitrary point; the kernel's demand does them again."""
        body = swap(self._in_x(self.integral.body), {X: self.point})
        low, high = sorted(self.limits, key=self._value)
        inside = [
            Rel("<", *pair) for pair in ((low, self.point), (self.point, high)) if not ENDLESS.keys() & pair
        ]
        premises = [*self.premises, *map(kernel.assume, inside)]
        inner = closed_forms(evaluations([Defined(body)], premises, self.budget))
        return self._in_pieces(swap(swap(body, inner), {self.point: X})) if inner else None

    def _between_instants(self) -> Theorem | None:
        """With unknown functions in the integrand, both limits must be instants of their interval."""
        var, statements = self.integral.var, [each.statement for each in self.premises]
        ends = [each for end in self.limits for each in self.premises if each.statement == During(var, end)]
        if len(ends) != 2:
            return None
        laws = definitions(filter(is_law, statements))
        unfolding = {surface(name): surface(value) for name, value in laws.items()}
        body = surface(scalar(self.integral.body))
        middle = sum(map(self._value, self.limits)) / 2
        for integrand in dict.fromkeys([body, _unfolded(body, unfolding)]):
            found = primitive(
                self._in_x(integrand), Branch(lambda term: self._value(term, middle)), self.budget
            )
            if found is not None:
                function = surface(scalar(At(found, (X,), (var,))))
                if slope := self._prove(Rel("=", Deriv(function, var), self.integral.body)):
                    return kernel.integrate(slope, *ends)
        return None

    def _in_pieces(self, body: Term) -> Theorem | None:
        lower, upper = self.limits
        branch = self._branch(lower, upper)
        branch.plain(body)
        cuts = {round(self._value(each), 9): each for kink in branch.kinks for each in self._zeros(kink)}
        start, end = self._value(lower), self._value(upper)
        inner = [
            x
            for x in sorted(cuts, reverse=start > end)
            if min(start, end) + 1e-8 < x < max(start, end) - 1e-8
        ]
        pieces = []
        for ends in pairwise([lower, *(cuts[x] for x in inner[:MOST_PIECES]), upper]):
            if not (piece := self._piece(body, *ends)):
                return None
            pieces.append(piece)
        return reduce(kernel.adjoin, pieces)

    def _branch(self, lower: Term, upper: Term) -> Branch:
        low, high = sorted((self._value(lower), self._value(upper)))
        low = min(high, 0) - 3 if math.isinf(low) else low
        middle = low + 0.4817 * (3 if math.isinf(high) else high - low)
        return Branch(lambda term: self._value(term, middle))

    def _zeros(self, function: Term) -> Iterator[Term]:
        """Where `function` changes sign, as far as those places have simple names."""
        lowered = Quotients([function])
        top, moving = lowered.values[0].top, lowered.moving(X)
        parts = lowered.collected(top, moving)
        if [lowered.atom(index) for index in moving] == [X] and max(parts) == (1,):
            yield lowered.term(quotient(-parts.get((0,), top * 0), parts[(1,)]))
            return
        low, high = (max(-50.0, min(50.0, each)) for each in sorted(map(self._value, self.limits)))
        grid = [low + (high - low) * (n + 0.013) / 64.02 for n in range(65)]
        for a, b in pairwise(grid):
            if self._value(function, a) * self._value(function, b) < 0:
                for _ in range(50):
                    same = self._value(function, a) * self._value(function, (a + b) / 2) > 0
                    a, b = ((a + b) / 2, b) if same else (a, (a + b) / 2)
                yield from _recognised(a)

    def _piece(self, body: Term, lower: Term, upper: Term) -> Theorem | None:
        branch = self._branch(lower, upper)
        if (function := primitive(body, branch, self.budget)) is None:
            return None
        sense: Literal[-1, 1] = 1 if self._value(lower) <= self._value(upper) else -1
        ends: list[Approach | None] = []
        for end, side in ((lower, sense), (upper, -sense)):
            regular = end not in ENDLESS and self._is_defined(function, end)
            ends.append(None if regular else approach(function, end, side, self.point, branch.value))
            if not regular and ends[-1] is None:
                return None
        integral = replace(self.integral, limits=(lower, upper))
        plan = Evaluation(integral, function, self.point, sense, (ends[0], ends[1]))
        order = Rel("<" if sense > 0 else ">", lower, upper)
        if not any(ends) and not self._prove(order, methods=Methods.SIGNS):
            plan = replace(plan, sense=0)
        demands = plan.terms()[0]
        evidence = self._prove(And(tuple(demands)), self._inner(demands))
        return kernel.definite(plan, evidence) if evidence else None

    def _inner(self, demands: list[Formula]) -> list[Theorem]:
        """For an iterated integral, the demand on the slope with the point written into the inner one."""
        if not definite_integrals([Defined(self.integral.body)]):
            return []
        demand = next(each for each in demands if isinstance(each, Implies))
        assert isinstance(demand.consequence, Rel)
        slope = replace(demand.consequence, rhs=swap(self.integral.body, {self.integral.var: self.point}))
        proof = self._prove(Implies(demand.condition, slope))
        return [proof] if proof else []

    def _is_defined(self, function: Term, end: Term) -> bool:
        try:
            Quotients([At(function, (X,), (end,))])
        except Rejected:
            return False
        return True


def _unfolded(term: Term, unfolding: dict[Term, Term]) -> Term:
    for _ in unfolding:
        term = swap(term, unfolding)
    return term


def _recognised(x: float) -> Iterator[Term]:
    for size, unit in ((x, ONE), (x / math.pi, PI), (x * abs(x), None)):
        near = Fraction(size).limit_denominator(24)
        if abs(near - size) < 1e-9:
            yield mul(Num(near), unit) if unit else mul(Num(near / abs(near)), Root(Num(abs(near))))
            return
