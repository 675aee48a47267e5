"""A question in the kernel's terms: each theory's lowering applied, and what is granted spelt out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from kepler_sym import kernel
from kepler_sym.engine.questions import Effort, Granted, Question
from kepler_sym.kernel import Rejected, Theorem, conjuncts
from kepler_sym.numeric import Situation, is_law, true_at
from kepler_sym.prover import Budget, Methods, calls, find_proof
from kepler_sym.terms import (
    Formula,
    Rel,
    Root,
    conjunction,
    operations,
    rounded,
    subtrees,
    symbols,
    unrounded,
)
from kepler_sym.theories import TACTICS, complex_symbols, definedness, explicit_partials, facts_about, lowered

_BUDGETS = {Effort.SIGNS: (40_000, 12), Effort.TACTICS: (80_000, 16)}
"""Operations and decisions for one question. A document asks thousands, and most of them fail."""


def budget_for(effort: Effort) -> Budget:
    return (
        Budget(*_BUDGETS[effort], TACTICS, is_small=True) if effort in _BUDGETS else Budget(tactics=TACTICS)
    )


class Posed:
    """`parts` say what the goal says, and `stated` what the premises say. `givens` adds what is granted."""

    def __init__(self, question: Question) -> None:
        self.question = question
        self.written = [each for each in question.premises if isinstance(each, Formula)]
        self.theorems = [each for each in question.premises if isinstance(each, Theorem)]
        self.relations = [each for each in self.written if isinstance(each, Rel)]
        if question.granted == Granted.NOTHING:
            self.goal = question.goal
            self.parts = [each for each in conjuncts([self.goal]) if isinstance(each, Rel)]
            self.givens = self.stated = [*question.notation, *self.written]
            return
        self._unreal = complex_symbols(self.relations)
        self.parts = [part for each in conjuncts([question.goal]) for part in self.claimed(each)]
        self.goal = conjunction(self.parts)
        self.stated = [*question.notation, *(part for each in self.written for part in self._supposed(each))]
        self.stated += facts_about([self.goal, *self.stated])
        self.givens = [*self.stated, *definedness(self.goal, self.stated, self._formulas())]

    @cached_property
    def has_phases(self) -> bool:
        """A phase brings in a sine, a cosine and a root, and makes each attempt dear."""
        names = (name for each in (self.goal, *self.stated) for name in symbols(each))
        meanings = (each.stands_for for each in names if each.stands_for)
        return any(operations(each, "arg") for each in meanings)

    @cached_property
    def budget(self) -> Budget:
        return self.fresh_budget()

    def fresh_budget(self) -> Budget:
        effort = self.question.effort
        return budget_for(min(effort, Effort.TACTICS) if self.has_phases else effort)

    def claimed(self, claim: Formula) -> list[Rel]:
        if not isinstance(claim, Rel):
            raise Rejected("only relations are read by convention")
        parts = lowered(explicit_partials(claim, self.relations), self._unreal, rounding=True)
        return [replace(each, op="=") if each.op == "~" else each for each in parts]

    def _supposed(self, premise: Formula) -> Sequence[Formula]:
        """A rounded value is taken as given. Any other approximation says nothing."""
        if not isinstance(premise, Rel):
            return [premise]
        if premise.op == "~":
            return self._supposed(unrounded(premise)) if rounded(premise) else []
        return lowered(explicit_partials(premise, self.relations), self._unreal)

    def _formulas(self) -> list[Formula]:
        """What the notation names, and each formula with a corner: to write y′ is to keep away from it."""
        laws = [each for each in self.stated if isinstance(each, Rel) and is_law(each)]
        explicit = [each for each in laws if not any(name.of for name in symbols(each.rhs))]
        cornered = [
            each
            for each in (explicit if all(part.op == "=" for part in self.parts) else ())
            if calls([each], "arcsin") or any(isinstance(inner, Root) for inner in subtrees(each))
        ]
        return [*self.question.notation, *cornered]

    @cached_property
    def spare(self) -> list[Rel]:
        """The spare premises that speak of nothing new. For an equation, those that the witness meets."""
        question = self.question
        present = {name for each in (self.goal, *self.stated) for name in symbols(each)}
        witness = question.witness if all(each.op == "=" for each in self.parts) else None
        # Of two bounds between the same two terms, the later one is in force.
        latest = {frozenset((each.lhs, each.rhs)): each for each in question.spare}
        relevant = [each for each in latest.values() if present.issuperset(symbols(each))]
        return [each for each in relevant if witness is None or witness.holds(each)]

    @cached_property
    def known(self) -> list[Formula]:
        """All that is given, as statements."""
        return [*conjuncts(each.statement for each in self.theorems), *self.givens]

    @cached_property
    def premises(self) -> list[Theorem]:
        return [*self.theorems, *map(kernel.assume, dict.fromkeys(self.givens))]

    def fails_somewhere(self, signs: Sequence[Rel] = ()) -> bool:
        """Whether a sample point meets the premises and the `signs`, and not the goal.

        At full effort only a witness is asked: a proof is worth trying unless a counterexample is confirmed.
        """
        if (witness := self.question.witness) is not None:
            return witness.refutes(self.goal, signs) or not all(witness.elsewhere(self.goal, signs))
        if self.question.effort == Effort.FULL:
            return False
        situation = Situation([*self.known, *signs], self.goal)
        samples = situation.samples() if situation.is_concrete() else ()
        return any(true_at(self.goal, each) is False for each in samples)

    def prove(
        self, methods: Methods, conditions: Sequence[Rel] = (), first: Methods = Methods.ALGEBRA
    ) -> Theorem | None:
        premises = [*self.premises, *(kernel.assume(each) for each in conditions if each not in self.givens)]
        return find_proof(self.goal, premises, methods, self.budget, first)
