"""The page that an author writes on: laws, definitions and stated lines."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from kepler_sym import kernel
from kepler_sym.chain import proving, translating
from kepler_sym.chain.context import START, STARTED, Context, Meaning, Reliance, Truncation
from kepler_sym.chain.errors import DerivationError, Unproved
from kepler_sym.chain.orders import (
    at_any_size,
    held_fixed,
    lost_bounds,
    require_bounded,
    require_order_kept,
    require_still_proved,
)
from kepler_sym.chain.propositions import Citable, Citation
from kepler_sym.chain.reading import Reader, require_raw
from kepler_sym.chain.record import Kind
from kepler_sym.chain.step import Page, Source, Step, value_at
from kepler_sym.chain.ties import expansion
from kepler_sym.chain.translating import as_assumed, needs_translation
from kepler_sym.kernel import Theorem, conjuncts
from kepler_sym.meaning import Written
from kepler_sym.notation import to_plain
from kepler_sym.terms import (
    TIME,
    TWO,
    ZERO,
    Add,
    And,
    Call,
    Defined,
    Deriv,
    During,
    Formula,
    Mul,
    Neg,
    Operation,
    Pow,
    Rel,
    Sym,
    Term,
    ToOrder,
    number,
    symbols,
    variables,
)


class Derivation:
    """Each method writes one line and returns it. A line is sympy or LaTeX, and is printed as it was read.

    A `reason` is a few words to print before the line, and `using` lists the lines that it follows from.
    """

    def __init__(self, result: Citable, namespace: Mapping[str, object]) -> None:
        self.result = result
        self.context = Context[Step]()
        self.reader = Reader(self.context, namespace)
        self.steps: list[Step] = []
        self.names: dict[str, Step] = {}
        self.pending: list[str] = []
        """Prose that waits for the next line."""
        self.discharged: list[Formula] = []
        self.used: list[Page] = []
        self.boxed: list[Step] = []

    def say(self, prose: str) -> None:
        """A paragraph before the next line. It is Markdown, with maths between dollar signs."""
        self.pending.append(require_raw(prose))

    def layout(
        self, *, box: Sequence[Step] = (), fold: Sequence[Step] = (), hide: Sequence[Step] = ()
    ) -> None:
        """The lines to box in place of the last, those that a reader may skip, and those not to print."""
        if any(not isinstance(each, Step) or each.derivation is not self for each in (*box, *fold, *hide)):
            raise DerivationError("`layout` takes lists of this derivation's own lines")
        for step in fold:
            step.whole.routine()
        for step in hide:
            step.whole.hide()
        self.boxed += [step.whole for step in box]
        if any(step.is_hidden for step in self.boxed):
            raise DerivationError("a line cannot be both boxed and hidden")

    def within(self, *results: Source) -> None:
        """Take over the definitions and signs of these results, as citing them would. Nothing is printed."""
        self.lines(results)

    def declare(self, *declarations: str) -> None:
        r"""Make symbols as `prove` does: `d.declare(r"field \vec E", "matrix A")`. Nothing is printed."""
        self.reader.declare(declarations)

    def axiom(self, statement: Written, reason: str = "") -> Step:
        """A law of nature. All that follows from it rests on it."""
        return self._assume(statement, reason, "axiom")

    def suppose(self, statement: Written, reason: str = "") -> Step:
        """The case at hand. Later steps use an inequality or `during(t, …)` without citing it."""
        return self._assume(statement, reason, "hypothesis")

    def recall(self, source: Source) -> Step:
        """Print an earlier line again, to go on from it."""
        (line,) = self.lines([source])
        step = self.write(line.theorem, "", [line], "recalled")
        step.written = line.written
        return step

    def apply(self, source: Source, values: Mapping[Written, Written], reason: str = "") -> Step:
        """A general line, with constants in place of free constants, and functions in place of functions."""
        (line,) = self.lines([source])
        if line.written or self.context.truncations_in([line.theorem]):
            raise DerivationError("only an exact line of real numbers and vectors can be applied")
        terms = {self.reader.symbol(old): self.reader.term(new) for old, new in values.items()}
        return self.write(kernel.instantiate(line.theorem, terms), reason or "a special case", [line])

    def show(
        self, statement: Written, reason: str = "", using: Sequence[Source] = (), *, follows: bool = False
    ) -> Step:
        """State a line; the prover finds the link. If it `follows`, `using[0]` is the line before."""
        lines = self.lines(using)
        return self.conclude([self.reader.formula(statement)], reason, lines, follows or len(lines) == 1)

    def include(
        self,
        code: Callable[..., Any],
        value: Written,
        reason: str = "",
        using: Sequence[Source] = (),
        names: Mapping[str, Written] | None = None,
    ) -> Step:
        """State that a plain Python function computes `value`. `names` says what its own names stand for."""
        from kepler_sym.chain.including import include

        return include(self, code, value, reason, using, names or {})

    def establish(self, hypothesis: Source, reason: str = "", using: Sequence[Source] = ()) -> Step:
        """Prove what an earlier result supposed. From here on that result rests on the proof instead."""
        supposed, *lines = self.lines([hypothesis, *using])
        for part in conjuncts([supposed.formula]):
            self.context.facts.pop(part, None)
        step = self.conclude([supposed.formula], reason, lines)
        for proof in kernel.split(step.theorem):
            self.context.meet(proof)
        self._keep_signs(step.theorem)
        return step

    def define(self, name: Written, value: Written, reason: str = "", using: Sequence[Source] = ()) -> Step:
        """Name a quantity. A constant may name one that looks variable, if `using` shows it to be conserved.

        The value must be shown to be defined, and to have the sign that the name was declared with.
        """
        lines = self.lines(using)
        symbol, term = self.reader.symbol(name), self.reader.term(value)
        if symbol in symbols(term):
            raise DerivationError(
                f"{to_plain(symbol)} is defined by itself; `suppose` an equation for it instead"
            )
        is_conserved = TIME in variables(term) and not symbol.of
        fixed = value_at(term, START) if is_conserved else term
        known = obtained = self._obtain(
            symbol, kernel.define(symbol, fixed, self.prove(kernel.smooth(fixed), lines))
        )
        if is_conserved:
            known = self.prove(Rel("=", symbol, term), [], [obtained, self._conserved(term, lines)])
        return self._introduce(symbol, known, reason, lines)

    def antiderivative(
        self, name: Written, rate: Written, start: Written = 0, reason: str = "", using: Sequence[Source] = ()
    ) -> Step:
        """Name the function of time that has this `rate`, and the value `start` at t₀."""
        lines = self.lines(using)
        symbol, slope, first = self.reader.symbol(name), self.reader.term(rate), self.reader.term(start)
        evidence = self.prove(And((kernel.smooth(slope), Defined(first))), lines)
        obtained = self._obtain(symbol, kernel.antiderivative(symbol, slope, first, evidence, STARTED))
        return self._introduce(symbol, obtained, reason, lines)

    def angle(
        self,
        name: Written,
        point: tuple[Written, Written],
        radius: Written,
        reason: str = "",
        using: Sequence[Source] = (),
    ) -> Step:
        """Name the polar angle of a constant `point` of the plane, which is `radius` from the origin."""
        lines = self.lines(using)
        symbol = self.reader.symbol(name)
        written = [self.reader.term(each) for each in (*point, radius)]
        steady = [self._conserved(each, lines) for each in written if TIME in variables(each)]
        x, y, size = (value_at(each, START) for each in written)
        circle = self.prove(Rel("=", Add((Pow(x, TWO), Pow(y, TWO))), Pow(size, TWO)), lines)
        obtained = self._obtain(symbol, kernel.angle(symbol, circle))
        pair = zip(("cos", "sin"), written, strict=False)
        shown = And(tuple(Rel("=", Mul((written[2], Call(name, symbol))), side) for name, side in pair))
        return self._introduce(symbol, self.prove(shown, [], [obtained, *steady]), reason, lines)

    def range_of(self, name: Written, reason: str = "") -> Step:
        """The bounds that `angle` gave to a name: it lies in (−π, π]."""
        symbol = self.reader.symbol(name)
        lines = self.lines([name])
        known = kernel.split(self.context.meanings[symbol].theorem)
        bounds = [each for each in known if isinstance(each.statement, Rel) and each.statement.op != "="]
        if not bounds:
            raise DerivationError(f"{to_plain(symbol)} was not named by `angle`, so it came with no range")
        return self.write(kernel.conjoin(*bounds), reason or "by its definition", lines)

    def instant(
        self,
        name: Written,
        when: Written,
        between: tuple[Written, Written],
        reason: str = "",
        using: Sequence[Source] = (),
    ) -> Step:
        """Name an instant at which the equation `when` holds, `between` two where its sides change order."""
        lines = self.lines(using)
        symbol, equation = self.reader.symbol(name), self.reader.formula(when)
        if not isinstance(equation, Rel) or equation.op != "=":
            raise DerivationError(f"an instant is named by an equation, not by {to_plain(equation)}")
        gap = Add((equation.lhs, Neg(equation.rhs)))
        start, end = (During(TIME, self.reader.term(each)) for each in between)
        evidence = [self.prove(each, lines) for each in (kernel.straddles(gap, start, end), start, end)]
        obtained = self._obtain(symbol, kernel.crossing(symbol, gap, *evidence))
        self._keep_signs(obtained)
        there = Rel("=", value_at(equation.lhs, symbol), value_at(equation.rhs, symbol))
        return self._introduce(symbol, self.prove(there, lines, [obtained]), reason, lines)

    # What follows serves `Step`, and is not for authors.

    def lines(self, sources: Sequence[Source]) -> list[Step]:
        """The lines that `sources` stand for. The context of each comes into force."""
        if not isinstance(sources, list | tuple):
            raise DerivationError("`using` takes a list of lines")
        cited = [Citation(each) if isinstance(each, Citable) else each for each in sources]
        found = [each.step() if isinstance(each, Citation) else each for each in cited]
        for line in found:
            if isinstance(line, Step) and line.derivation not in (self, *self.used):
                self.used.append(line.derivation)
                self.context.absorb(line.derivation.context)
        return [each if isinstance(each, Step) else self._definition(each) for each in found]

    def prove(self, goal: Formula, lines: Sequence[Step], known: Sequence[Theorem] = ()) -> Theorem:
        truncations = self.context.truncations_in([*known, *(line.theorem for line in lines)])
        offered = self._premises(goal, lines, known)
        premises = self._at_any_size(offered, truncations, goal)
        try:
            proof = proving.prove(goal, premises)
        except Unproved:
            if truncations and proving.attempt(goal, offered):
                raise lost_bounds(offered, premises, truncations[-1].to) from None
            raise
        self._rely(premises, truncations, goal, partial(proving.attempt, goal))
        return self.context.settle(proof)

    def conclude(
        self, choices: Sequence[Formula], reason: str, lines: Sequence[Step], follows: bool = False
    ) -> Step:
        """Write the first of `choices` that follows from `lines`."""
        truncations = self.context.truncations_in(line.theorem for line in lines)
        printed = [line.formula for line in lines]

        def attempt(goal: Formula, premises: Sequence[Theorem]) -> Theorem | None:
            if any(map(needs_translation, (goal, *printed))):
                return translating.attempt(goal, printed, premises, self.context)
            return proving.attempt(goal, premises)

        for goal in choices:
            premises = self._at_any_size(self._premises(goal, lines), truncations, goal)
            is_wide = any(map(needs_translation, (goal, *printed)))
            if proof := attempt(goal, premises):
                require_order_kept(proof, premises, [each.to for each in truncations])
                self._rely(premises, truncations, goal, partial(attempt, goal))
                step = self.write(proof, reason, lines)
                step.written = goal if is_wide else None
                step.premises = tuple(premises) if follows and not is_wide else ()
                return step
        offered = self._premises(goal := choices[0], lines)
        premises = self._at_any_size(offered, truncations, goal)
        if truncations and attempt(goal, offered):
            raise lost_bounds(offered, premises, truncations[-1].to)
        raise translating.refusal(goal, printed, premises) if is_wide else proving.refusal(goal, premises)

    def truncate(self, exact: Step, to: ToOrder, value: Term, reason: str, lines: Sequence[Step]) -> Step:
        """Take `value` for the right side, once the kernel has shown that they agree to that order."""
        relation = exact.formula
        assert isinstance(relation, Rel)
        if any(
            each.to.small == to.small and each.to.order < to.order
            for each in self.context.truncations_in([exact.theorem])
        ):
            raise DerivationError(f"the line before does not hold {to_plain(to)}")
        claim = Rel("=", relation.rhs, Add((value, Operation("o", (Pow(to.small, number(to.order)),)))))
        printed, premises = [line.formula for line in lines], self._premises(claim, lines)
        if not (proof := translating.attempt(claim, printed, premises, self.context)):
            raise translating.refusal(claim, printed, premises)
        truncated = Rel("=", relation.lhs, value)
        grounds = kernel.conjoin(*map(self.context.settle, (exact.theorem, proof)))
        if truncated not in grounds.assumptions:
            cited = [self.context.settle(line.theorem) for line in lines]
            found = expansion(to, truncated, relation.rhs, self.context.settle(exact.theorem), cited)
            line = replace(exact, theorem=grounds)
            truncation = Truncation(to, line, frozenset(found.fixed), found.replaces, found.leaves)
            allow = partial(held_fixed, premises, truncation)
            again = partial(translating.attempt, claim, printed, context=self.context)
            require_still_proved(Reliance((truncation,), premises, allow, again), self._in_force)
            self.context.reliances.append(Reliance((truncation,), allow(self._in_force), allow, again))
            self.context.truncations[truncated] = truncation
        theorem = self.context.settle(kernel.assume(truncated, *self.context.declarations([truncated])))
        # So an audit of this line reaches the exact one, and the proof that the two agree.
        return self.write(translating.resting_on([theorem], [grounds]), reason, [exact, *lines])

    def write(
        self,
        theorem: Theorem,
        reason: str,
        lines: Sequence[Step],
        kind: Kind = "derived",
    ) -> Step:
        if self.result.is_derived:
            raise DerivationError(f"{self.result.name} is finished: `recall` its line in the new derivation")
        require_raw(reason)
        prose, self.pending = "\n\n".join(self.pending), []
        theorem = self.context.settle(theorem)
        self.steps.append(Step(self, len(self.steps), theorem, reason, tuple(lines), kind, prose))
        return self.steps[-1]

    def review(self) -> None:
        """Hold the approximate lines to all the laws of the finished page."""
        approximate = [each for each in self.steps if self.context.truncations_in([each.theorem])]
        truncations = self.context.truncations_in(each.theorem for each in approximate)
        require_bounded([each.formula for each in approximate], truncations, self._in_force)
        for reliance in self.context.reliances:
            if all(each in truncations for each in reliance.truncations):
                require_still_proved(reliance, self._in_force)

    def everything(self) -> list[Theorem]:
        """All the lines together, but for those that rest on a hypothesis that was discharged.

        An exact equation and its truncation never hold together, so each set of truncations has its own.
        """
        groups: dict[frozenset[Formula], list[Theorem]] = {}
        for theorem in (self.context.settle(step.theorem) for step in self.steps):
            if set(theorem.assumptions).isdisjoint(self.discharged):
                groups.setdefault(
                    frozenset(self.context.truncations.keys() & theorem.assumptions), []
                ).append(theorem)
        return [kernel.conjoin(*each) for each in groups.values()]

    @property
    def _in_force(self) -> list[Formula]:
        """What defines each name, and every hypothesis that has not been made a condition."""
        definitions = conjuncts(each.theorem.statement for each in self.context.meanings.values())
        return [*definitions, *(each for each in self.context.supposed if each not in self.discharged)]

    def _rely(
        self,
        premises: Sequence[Theorem],
        truncations: Sequence[Truncation[Step]],
        goal: Formula,
        attempt: Callable[[Sequence[Theorem]], Theorem | None],
    ) -> None:
        if truncations:
            allow = partial(at_any_size, premises, truncations, goal=goal)
            self.context.reliances.append(Reliance(tuple(truncations), premises, allow, attempt))

    def _at_any_size(
        self, premises: Sequence[Theorem], truncations: Sequence[Truncation[Step]], goal: Formula
    ) -> list[Theorem]:
        return at_any_size(premises, truncations, self._in_force if truncations else [], goal)

    def _premises(self, goal: Formula, lines: Sequence[Step], known: Sequence[Theorem] = ()) -> list[Theorem]:
        cited = [self.context.settle(each) for each in (*known, *(line.theorem for line in lines))]
        said = set(conjuncts(each.statement for each in cited))
        signs = self.context.about(
            [goal, *(each.statement for each in cited), *(line.formula for line in lines)]
        )
        return cited + [each for each in signs if each.statement not in said]

    def _assume(self, statement: Written, reason: str, kind: Kind) -> Step:
        written, formulas = self.reader.formula(statement), []
        for each in conjuncts([written]):
            formulas += (translation := as_assumed(each) if needs_translation(each) else [each])
            self.context.written |= dict.fromkeys(translation, each)
        parts = [
            kernel.assume(each, *self.context.declarations([self.context.written[each] or each]))
            for each in formulas
        ]
        theorem = parts[0] if len(parts) == 1 else kernel.conjoin(*parts)
        for part in parts:
            self._keep_signs(part)
            self.context.supposed.append(part.statement)
        step = self.write(theorem, reason, [], kind)
        step.written = written if needs_translation(written) else None
        return step

    def _keep_signs(self, theorem: Theorem) -> None:
        for part in kernel.split(theorem):
            if isinstance(fact := part.statement, During) or (isinstance(fact, Rel) and fact.op != "="):
                self.context.facts[fact] = part

    def _definition(self, name: Written) -> Step:
        if isinstance(name, Mapping):
            raise DerivationError(
                "a line is needed here, not a dict: `suppose` the values, and pass that line"
            )
        symbol = self.reader.symbol(name)
        if (meaning := self.context.meanings.get(symbol)) is None or meaning.step is None:
            raise DerivationError(f"{to_plain(symbol)} has no definition here; cite a result that defines it")
        return meaning.step

    def _conserved(self, term: Term, lines: Sequence[Step]) -> Theorem:
        """`term` keeps its value at t₀: it is made of conserved quantities, or else its rate vanishes."""
        parts = conjuncts(line.formula for line in lines)
        if any(proving.is_conserved(part, During(TIME, START)) for part in parts):
            steady = Rel("=", term, value_at(term, START))
            if proof := proving.attempt(steady, self._premises(steady, lines)):
                return proof
        return kernel.constant(self.prove(Rel("=", Deriv(term, TIME), ZERO), lines), STARTED)

    def _obtain(self, name: Sym, obtained: Theorem) -> Theorem:
        self.context.define(name, Meaning(obtained, None))
        return self.context.settle(obtained)

    def _introduce(self, name: Sym, known: Theorem, reason: str, lines: list[Step]) -> Step:
        step = self.write(known, reason, lines, "definition")
        self.context.meanings[name] = replace(self.context.meanings[name], step=step)
        if sign := self.context.declared.get(name):
            self.context.facts.pop(sign, None)
            self.context.facts[sign] = proof = self.prove(sign, [step, *lines])
            self.context.meet(proof)
        return step
