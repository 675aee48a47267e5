"""What the searches for a closed form share: some premises, a sample point of them, and a budget."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from kepler_sym import kernel
from kepler_sym.kernel import Rejected, Theorem, X, factors, leaves, scalar
from kepler_sym.numeric import (
    ENDLESS,
    Point,
    Sample,
    Samples,
    Solver,
    all_conditions,
    binders,
    definite_integrals,
)
from kepler_sym.prover import Budget, Methods, Quotients, calls, find_proof, minus, simplified
from kepler_sym.terms import (
    ONE,
    ZERO,
    Abs,
    And,
    Call,
    Comparison,
    Defined,
    Formula,
    Implies,
    Neg,
    Rel,
    Term,
    symbols,
)

TRIES = 12


class NotFound(Rejected):
    """The search has come to nothing."""


class Evaluator:
    """With `may_assume`, a condition that cannot be proved becomes an assumption of the theorem."""

    def __init__(
        self, premises: Sequence[Theorem], budget: Budget, may_assume: bool = False, seed: int = 0
    ) -> None:
        self.premises, self.budget, self.may_assume = list(premises), budget, may_assume
        shares = [0.0 if seed < 2 else 0.5]
        wanted = all_conditions(each.statement for each in premises)
        self.solver = Solver(wanted, seed, shares=shares) if seed else Solver(wanted)
        found = next(self.solver.points(TRIES), None)
        self.sample: Point = found or {}
        self.has_sample, self.was_sampled = found is not None, False
        """Whether there is a point, and whether anything has turned on its values."""

    def value(self, term: Term, x: float = math.nan) -> float:
        """At the sample point, with `x` for X."""
        if term in ENDLESS:
            return ENDLESS[term]
        core = scalar(term)
        self.was_sampled |= bool(leaves(core))
        for each in leaves(core):
            if each not in self.sample:
                self.sample[each] = self.solver.draw(each) or 1.0
        return Sample(self.sample | {scalar(X): x}, self.solver.draw).measure(core)[0]

    def attempt(
        self, goal: Formula, also: Sequence[Theorem] = (), methods: Methods = Methods.ALL
    ) -> Theorem | None:
        return find_proof(goal, [*also, *self.premises], methods, self.budget)

    def prove(self, goal: Formula, also: Sequence[Theorem] = (), methods: Methods = Methods.ALL) -> Theorem:
        if proof := self.attempt(goal, also, methods):
            return proof
        raise NotFound("no proof was found")

    def evidence(self, demands: Sequence[Formula], values: Sequence[Theorem]) -> Theorem:
        """What a rule demands. The `values` of sums and integrals serve only where those are spoken of."""
        proofs = (
            self.prove(each, values if definite_integrals([each]) or binders(each) else ())
            for each in demands
        )
        return kernel.conjoin(*proofs)

    def need(self, condition: Formula, also: Sequence[Theorem] = ()) -> Theorem:
        """A proof of a side condition, from the plainest assumption that gives it if none follows."""
        is_open = self.may_assume and isinstance(condition, Rel) and bool(symbols(condition))
        if (not is_open or self._seems_to_follow(condition)) and (proof := self.attempt(condition, also)):
            return proof
        if not (self.may_assume and isinstance(condition, Rel)) or (condition.op != "=" and not is_open):
            raise NotFound("a condition does not hold")
        for plainer in self._plainer(condition) if condition.op != "=" else ():
            if proof := self.attempt(condition, [kernel.assume(plainer), *also]):
                return proof
        return kernel.assume(condition)

    def _seems_to_follow(self, condition: Formula) -> bool:
        return Samples(
            [*(each.statement for each in self.premises), *map(Defined, symbols(condition))]
        ).allow(condition)

    def use(self, lemma: Theorem, also: Sequence[Theorem] = ()) -> Theorem:
        """The consequence of an implication."""
        assert isinstance(lemma.statement, Implies) and isinstance(lemma.statement.condition, And)
        proofs: list[Theorem] = []
        for condition in lemma.statement.condition.parts:
            proofs.append(self.need(condition, [*also, *proofs]))
        return kernel.apply(lemma, kernel.conjoin(*proofs))

    def _plainer(self, condition: Rel) -> Iterator[Rel]:
        """|exp u| < 1 is u < 0, and a factor whose sign is known plays no part."""
        match condition:
            case Rel("<", Abs(size), bound) if bound == ONE and calls([condition], "exp"):
                condition = Rel(">", simplified(Neg(Call("ln", size))), ZERO)
        lowered = Quotients([minus(condition.lhs, condition.rhs)])
        parts = [each for each, _ in (*factors(lowered.values[0].top), *factors(lowered.values[0].bottom))]
        unsure = [each for each in parts if not self._has_sign(lowered.term(each))]
        if len(unsure) != 1 or isinstance(condition.lhs, Abs):
            return
        below = unsure[0].context().from_dict({powers: -c for powers, c in unsure[0].terms() if c < 0})
        lhs, rhs = lowered.term(unsure[0] + below), lowered.term(below)
        if isinstance(lhs, Call) and lhs.name == "ln" and rhs == ZERO:
            lhs, rhs = lhs.arg, ONE
        orders: tuple[Comparison, ...] = ("!=",) if condition.op == "!=" else (">", "<")
        statements = [each.statement for each in self.premises]
        for plainer in (Rel(op, lhs, rhs) for op in orders):
            if (samples := Samples([*statements, plainer])).points and samples.allow(condition):
                yield plainer

    def _has_sign(self, term: Term) -> bool:
        return any(self._seems_to_follow(Rel(op, term, ZERO)) for op in (">", "<"))


def right_side(theorem: Theorem) -> Term:
    assert isinstance(theorem.statement, Rel)
    return theorem.statement.rhs


def closed_forms(theorems: Sequence[Theorem]) -> dict[Term, Term]:
    """Equations such as `integral = closed form`, as replacements."""
    return {each.statement.lhs: each.statement.rhs for each in theorems if isinstance(each.statement, Rel)}
