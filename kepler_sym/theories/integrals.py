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
    factors,
    is_integer,
    leaves,
    mul,
    quotient,
    scalar,
)
from kepler_sym.numeric import (
    ENDLESS,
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
    minus,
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
    subtrees,
    swap,
    variables,
)
from kepler_sym.theories.asymptotics import approach, has_no_limit
from kepler_sym.theories.evaluating import Evaluator, closed_forms
from kepler_sym.theories.known_integrals import by_table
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


def is_divergent(integral: Integral, premises: Sequence[Theorem], budget: Budget) -> bool:
    """Whether it has a primitive with no limit, at a sample point of the premises."""
    search = _Integration(integral, list(premises), budget)
    with suppress(Rejected, Exhausted):
        search.evaluate()
    return search.diverges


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


class _Integration(Evaluator):
    def __init__(self, integral: Integral, premises: list[Theorem], budget: Budget) -> None:
        assert integral.limits is not None
        super().__init__(premises, budget)
        self.integral, self.limits = integral, integral.limits
        self.point = fresh_point([Defined(integral), *(each.statement for each in premises)])
        self.diverges = False
        """Whether a primitive was found to have no limit, at the sample point."""

    def evaluate(self) -> Theorem | None:
        # Where n = 0 or n = m is known, a primitive must not divide by n or by n − m.
        values = definitions(each.statement for each in self.premises).items()
        plain = ((name, value) for name, value in values if value == ZERO or is_integer(value))
        zeros = {surface(name): surface(value) for name, value in plain if not variables(name)}
        body = swap(self._in_x(self.integral.body), zeros)
        if any(jet.args and depends(surface(jet), X) for jet in leaves(scalar(body))):
            theorem = self._between_instants()
        elif definite_integrals([Defined(body)]):
            theorem = self._iterated()
        else:
            theorem = self._by_table(body) or self._in_pieces(body)
        if theorem is None or not isinstance(theorem.statement, Rel):
            return None
        tidy = Rel("=", self.integral, simplified(theorem.statement.rhs))
        return self.attempt(tidy, [theorem], Methods.SIGNS) or theorem

    def _in_x(self, term: Term) -> Term:
        return surface(scalar(At(term, (self.integral.var,), (X,))))

    def _by_table(self, body: Term) -> Theorem | None:
        with suppress(Rejected):
            return by_table(self.integral, body, self.point, self)
        return None

    def _iterated(self) -> Theorem | None:
        """The inner integrals are done at an arbitrary point; the kernel's demand does them again."""
        body = swap(self._in_x(self.integral.body), {X: self.point})
        low, high = sorted(self.limits, key=self.value)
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
        equations = (each for each in statements if isinstance(each, Rel) and is_law(each))
        rewritten = [each.rhs for each in equations if not is_vector(each.lhs) and self._is_body(each.lhs)]
        for integrand in dict.fromkeys([body, *rewritten, _unfolded(body, unfolding)]):
            for function in self._primitives(integrand):
                if slope := self.attempt(Rel("=", Deriv(function, var), self.integral.body)):
                    return kernel.integrate(slope, *ends)
        return None

    def _is_body(self, term: Term) -> bool:
        return simplified(minus(term, self.integral.body)) == ZERO

    def _primitives(self, integrand: Term) -> Iterator[Term]:
        """Guesses. If the integrand is a sum of multiples of derivatives, each loses one order."""
        var, middle = self.integral.var, sum(map(self.value, self.limits)) / 2
        found = primitive(self._in_x(integrand), Branch(lambda term: self.value(term, middle)), self.budget)
        if found is not None:
            yield surface(scalar(At(found, (X,), (var,))))
        if rates := [each for each in subtrees(integrand) if isinstance(each, Deriv) and each.var == var]:
            lower = {
                each: replace(each, order=each.order - 1) if each.order > 1 else each.arg for each in rates
            }
            yield swap(integrand, lower)

    def _in_pieces(self, body: Term) -> Theorem | None:
        lower, upper = self.limits
        branch = self._branch(lower, upper)
        branch.plain(body)
        lowered = Quotients([body])
        poles = [
            term for each, _ in factors(lowered.values[0].bottom) if depends(term := lowered.term(each), X)
        ]
        cuts = {
            round(self.value(each), 9): each for kink in (*branch.kinks, *poles) for each in self._zeros(kink)
        }
        start, end = self.value(lower), self.value(upper)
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
        low, high = sorted((self.value(lower), self.value(upper)))
        low = min(high, 0) - 3 if math.isinf(low) else low
        middle = low + 0.4817 * (3 if math.isinf(high) else high - low)
        return Branch(lambda term: self.value(term, middle))

    def _zeros(self, function: Term) -> Iterator[Term]:
        """Where `function` changes sign, as far as those places have simple names."""
        lowered = Quotients([function])
        top, moving = lowered.values[0].top, lowered.moving(X)
        parts = lowered.collected(top, moving)
        if [lowered.atom(index) for index in moving] == [X] and max(parts) == (1,):
            yield lowered.term(quotient(-parts.get((0,), top * 0), parts[(1,)]))
            return
        low, high = (max(-50.0, min(50.0, each)) for each in sorted(map(self.value, self.limits)))
        grid = [low + (high - low) * (n + 0.013) / 64.02 for n in range(65)]
        for a, b in pairwise(grid):
            if self.value(function, a) * self.value(function, b) < 0:
                for _ in range(50):
                    same = self.value(function, a) * self.value(function, (a + b) / 2) > 0
                    a, b = ((a + b) / 2, b) if same else (a, (a + b) / 2)
                yield from _recognised(a)

    def _piece(self, body: Term, lower: Term, upper: Term) -> Theorem | None:
        branch = self._branch(lower, upper)
        if (function := primitive(body, branch, self.budget)) is None:
            return None
        sense: Literal[-1, 1] = 1 if self.value(lower) <= self.value(upper) else -1
        ends: list[Approach | None] = []
        for end, side in ((lower, sense), (upper, -sense)):
            regular = end not in ENDLESS and self._is_defined(function, end)
            ends.append(None if regular else approach(function, end, side, self.point, branch.value))
            if not regular and ends[-1] is None:
                self.diverges |= has_no_limit(function, end, side, self.point, branch.value)
                return None
        integral = replace(self.integral, limits=(lower, upper))
        plan = Evaluation(integral, function, self.point, sense, (ends[0], ends[1]))
        order = Rel("<" if sense > 0 else ">", lower, upper)
        if not any(ends) and not self.attempt(order, methods=Methods.SIGNS):
            plan = replace(plan, sense=0)
        demands = plan.terms()[0]
        evidence = self.attempt(And(tuple(demands)), self._inner(demands))
        return kernel.definite(plan, evidence) if evidence else None

    def _inner(self, demands: list[Formula]) -> list[Theorem]:
        """For an iterated integral, the demand on the slope with the point written into the inner one."""
        if not definite_integrals([Defined(self.integral.body)]):
            return []
        demand = next(each for each in demands if isinstance(each, Implies))
        assert isinstance(demand.consequence, Rel)
        slope = replace(demand.consequence, rhs=swap(self.integral.body, {self.integral.var: self.point}))
        proof = self.attempt(Implies(demand.condition, slope))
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
