"""`prove`: does this line follow from those?"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import TypeVar

from kepler_sym.checker.arithmetic import restated, rounded, show_sides, show_value, units_in
from kepler_sym.checker.complex_numbers import complex_symbols
from kepler_sym.checker.dimensions import units_clash
from kepler_sym.checker.goals import conjunction, follows, granted, meanings
from kepler_sym.checker.outcome import Outcome
from kepler_sym.checker.spelling import spell
from kepler_sym.checker.verdicts import Verdict
from kepler_sym.kernel import Rejected, Theorem, TooLarge
from kepler_sym.notation import Clash, Step, Unreadable, read_step
from kepler_sym.notation.latex import to_latex
from kepler_sym.notation.plain import to_plain
from kepler_sym.prover import Budget, Counterexample, Effort, contradictory, refute, witness
from kepler_sym.prover.counterexamples import Situation
from kepler_sym.prover.edits import mending_edits
from kepler_sym.prover.missing import missing_conditions
from kepler_sym.prover.numeric import Sample
from kepler_sym.terms import And, Call, Formula, Node, Rel, Span, number, rebuild, symbols, walk

_N = TypeVar("_N", bound=Node)
_WORST_FIRST = (Verdict.WRONG, Verdict.UNDECIDED, Verdict.CONDITIONAL, Verdict.PROVED)


def prove(claim: str, given: Sequence[str] = (), declare: Sequence[str] = ()) -> Outcome:
    """Decide whether `claim` follows from `given`.

    >>> prove(r"x = 2", given=["x^2 = 4"]).conditions
    ('x \\\\geq 0',)
    """
    try:
        step = read_step(claim, given, declare)
        outcome = _decide(step, claim)
        if step.maybe_imaginary and outcome.verdict != Verdict.PROVED:
            other = _decide(read_step(claim, given, declare, imaginary=True), claim)
            outcome = outcome if other.verdict == Verdict.WRONG else other
    except Clash as clash:
        return Outcome(Verdict.WRONG, str(clash))
    except Unreadable as error:
        return Outcome(Verdict.UNREAD, str(error))
    return outcome


def _decide(step: Step, source: str) -> Outcome:
    outcomes = [_link(step, position, source) for position in range(len(step.claims))]
    worst = min(outcomes, key=lambda each: _WORST_FIRST.index(each.verdict))
    return replace(
        worst,
        read_as=",\\quad ".join(map(to_latex, step.claims)),
        conditions=tuple(dict.fromkeys(each for outcome in outcomes for each in outcome.conditions)),
        theorems=tuple(each for outcome in outcomes for each in outcome.theorems),
    )


def _link(step: Step, position: int, source: str) -> Outcome:
    try:
        return _Link(step, position, source).decide()
    except TooLarge as error:
        return Outcome(Verdict.UNDECIDED, f"It is too large to decide: {error}.")
    except Rejected as error:
        return Outcome(Verdict.UNDECIDED, f"It cannot be decided: {error}.")


class _Link:
    def __init__(self, step: Step, position: int, source: str) -> None:
        self.step, self.position, self.source = step, position, source
        self.claim = claim = step.claims[position]
        self.unreal = complex_symbols(step.givens)
        self.parts = self._parts(claim)
        self.goal = conjunction(self.parts)
        exact = [replace(each, op="=") if each.op == "~" and rounded(each) else each for each in step.givens]
        self.stated: list[Formula] = [
            *(part for each in exact if each.op != "~" for part in meanings(each, self.unreal)),
            *step.implicit,
            *step.declared,
        ]
        self.givens = [*self.stated, *granted(self.goal, self.stated, step.implicit)]
        self.budget = Budget()

    def _parts(self, claim: Rel) -> list[Rel]:
        return [
            replace(each, op="=") if each.op == "~" else each for each in meanings(claim, self.unreal, True)
        ]

    def decide(self) -> Outcome:
        written = [*self.step.givens, self.claim]
        if any(map(units_in, written)) and units_clash(written):
            if not symbols(self.claim) and units_in(self.claim.lhs) and units_in(self.claim.rhs):
                return Outcome(Verdict.WRONG, "The two sides have different dimensions.")
            return Outcome(Verdict.UNDECIDED, "The units do not agree, or some are left out.")
        theorem = follows(self.goal, self.givens, Effort.ALGEBRA, self.budget)
        if witness(self.givens, self.goal) is None and contradictory(self.givens):
            if contradictory(self.stated):
                return Outcome(Verdict.UNDECIDED, "The givens contradict each other.")
            return Outcome(Verdict.UNDECIDED, "The claim is undefined wherever the givens hold.")
        refutation = None if theorem else self._refutation()
        if not theorem and not refutation:
            theorem = follows(self.goal, self.givens, Effort.FULL, self.budget)
        if theorem:
            return Outcome(Verdict.PROVED, "It follows.", theorems=(theorem,))
        if found := missing_conditions(self.goal, self.givens, self._under):
            message = f"It follows if {' and '.join(map(to_plain, found.conditions))}."
            conditions = tuple(map(to_latex, found.conditions))
            return Outcome(Verdict.CONDITIONAL, message, conditions=conditions, theorems=(found.theorem,))
        if refutation is None:
            return Outcome(Verdict.UNDECIDED, "Neither a proof nor a counterexample was found.")
        if excuse := self._excuse():
            return Outcome(Verdict.UNDECIDED, excuse)
        return self._wrong(refutation)

    def _under(self, conditions: Sequence[Rel]) -> Theorem | None:
        return follows(self.goal, [*self.givens, *conditions], Effort.FULL, self.budget)

    def _refutation(self) -> Counterexample | None:
        return next((found for part in self.parts if (found := refute(part, self.givens))), None)

    def _excuse(self) -> str:
        """Why a counterexample does not show the author wrong."""
        if self.step.doubts:
            return f"It fails as it was read, but {self.step.doubts[0].rstrip('.')}."
        if any(each.op == "~" and not rounded(each) for each in self.step.givens):
            return "An approximation among the givens cannot be used."
        pinned = {symbol for each in self.step.givens if each.op in "=~" for symbol in symbols(each)}
        if self.claim.op == "~" and not (rounded(self.claim) and pinned >= set(symbols(self.claim))):
            return "An approximation is not exact, and no error was stated to hold it to."
        if any(map(_is_bare_log, walk(And((self.goal, *self.givens))))):
            for base in (10, 2):
                parts = [_in_base(each, base) for each in self.parts]
                if not any(refute(each, [_in_base(given, base) for given in self.givens]) for each in parts):
                    return f"It fails for the natural logarithm, but not in base {base}."
        return ""

    def _wrong(self, refutation: Counterexample) -> Outcome:
        values = {to_latex(name): show_value(value) for name, value in refutation.values}
        left, right = show_sides(refutation.left, refutation.right)
        where = ", ".join(f"{to_plain(name)} = {show_value(value)}" for name, value in refutation.values)
        if figure := rounded(self.claim):
            right, node = figure.node.text or str(figure.value), figure.node
            agrees = (refutation.left[0] > 0) == (figure.value > 0)
            fix = (
                self._spliced(node.span, restated(figure, float(refutation.left[0])))
                if agrees and node.span
                else None
            )
            message = f"the left side is {left}, which does not round to the right side."
        else:
            fix, message = self._fix(), f"the left side is {left} and the right side is {right}."
        message = f"With {where}, {message}" if where else message[0].upper() + message[1:]
        return Outcome(Verdict.WRONG, message, counterexample=values, sides=(left, right), fix=fix)

    def _spliced(self, span: Span, text: str) -> str:
        return self.source[: span[0]] + text + self.source[span[1] :]

    def _fix(self) -> str | None:
        solver = Situation(self.givens, self.goal).solver()
        samples = [Sample(point, solver.draw) for point in islice(solver.points(16), 5)]
        if not samples or len(self.parts) > 1:
            return None

        def reread(span: Span, text: str) -> Rel | None:
            links = self.step.reread(span, text)
            return links[self.position] if links and len(links) == len(self.step.claims) else None

        scope = symbols(And(tuple(self.stated)))
        for edit in mending_edits(self.claim, samples, scope, meaning=lambda each: self._parts(each)[0])[:3]:
            goal = conjunction(self._parts(edit.relation))
            proved = follows(goal, [*self.givens, *granted(goal)], Effort.SIGNS, self.budget)
            if proved and (spelling := spell(edit, self.source, reread)):
                return self._spliced(*spelling)
        return None


def _is_bare_log(tree: Node) -> bool:
    return isinstance(tree, Call) and tree.name == "log" and tree.base is None


def _in_base(tree: _N, base: int) -> _N:
    tree = rebuild(tree, lambda child: _in_base(child, base))
    return replace(tree, base=number(base)) if _is_bare_log(tree) else tree  # type: ignore[call-arg]
