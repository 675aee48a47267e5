"""One line of a derivation, and the ways in which sympy turns it into the next."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from kepler_sym import kernel, symbolic
from kepler_sym.chain import proving
from kepler_sym.chain.context import START, Context
from kepler_sym.chain.dimensions import authors_place
from kepler_sym.chain.errors import DerivationError
from kepler_sym.chain.reading import Reader
from kepler_sym.chain.record import Kind
from kepler_sym.engine import Effort
from kepler_sym.kernel import Theorem, conjuncts
from kepler_sym.meaning import Written
from kepler_sym.notation import to_latex, to_plain
from kepler_sym.terms import (
    TIME,
    ZERO,
    Add,
    And,
    At,
    Comparison,
    Cross,
    Deriv,
    Div,
    Dot,
    During,
    Formula,
    Implies,
    Integral,
    Mul,
    Neg,
    Node,
    Rel,
    Sym,
    Term,
    ToOrder,
    rebuild,
    variables,
)

Source = Any
"""A step, a result, a line of a result, or a symbol, which stands for its definition."""


_REVERSED: dict[Comparison, Comparison] = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


class Page(Protocol):
    """The derivation that a step stands in, and on which it writes the next."""

    result: Any
    context: Context[Step]
    reader: Reader
    steps: list[Step]
    names: dict[str, Step]
    pending: list[str]
    discharged: list[Formula]
    used: list[Page]
    boxed: list[Step]

    def lines(self, sources: Sequence[Source]) -> list[Step]: ...

    def show(self, statement: Written, reason: str, using: Sequence[Source], *, follows: bool) -> Step: ...

    def prove(self, goal: Formula, lines: Sequence[Step], known: Sequence[Theorem] = ()) -> Theorem: ...

    def conclude(
        self, choices: Sequence[Formula], reason: str, lines: Sequence[Step], follows: bool
    ) -> Step: ...

    def write(self, theorem: Theorem, reason: str, lines: Sequence[Step]) -> Step: ...

    def truncate(self, exact: Step, to: ToOrder, value: Term, reason: str, lines: Sequence[Step]) -> Step: ...

    def review(self) -> None: ...

    def everything(self) -> list[Theorem]: ...


@dataclass(eq=False, repr=False)
class Step:
    """A line that the kernel has checked. Each method that returns a step writes a new line.

    Every such method takes a `reason` to print in place of its own, and further lines in `using`.
    """

    derivation: Page
    key: int
    theorem: Theorem
    reason: str = ""
    uses: tuple[Step, ...] = ()
    kind: Kind = "derived"
    prose: str = ""
    is_routine: bool = False
    is_hidden: bool = False
    premises: tuple[Theorem, ...] = ()
    """What the prover was given, the line before first. Empty if there is no one line before."""
    written: Formula | None = None
    """The line, if it is in wider mathematics. The theorem is then of its translation."""
    place: str = field(default_factory=authors_place)

    @property
    def formula(self) -> Formula:
        return self.written or self.theorem.statement

    @property
    def printed(self) -> Formula:
        """The line, with ≈ for = if it rests on an approximation."""
        is_approximate = self.derivation.context.truncations_in([self.theorem])
        return _approximate(self.formula) if is_approximate else self.formula

    @property
    def grounds(self) -> list[Formula]:
        """What the line rests on, as it was written. A truncation rests on all that its exact line does."""
        context, found = self.derivation.context, list[Formula]()
        for each in self.theorem.assumptions:
            if truncation := context.truncations.get(each):
                found += [*truncation.exact.grounds, truncation.to]
            else:
                found += filter(None, [context.written.get(each, each)])
        return found

    @property
    def latex(self) -> str:
        """The line as it is printed, which is from its theorem."""
        return to_latex(self.printed)

    @property
    def is_equivalence(self) -> bool:
        """Whether the line before follows back from this one, with the other lines that were used."""
        if not self.premises or (self.uses[0].whole.is_hidden and self.uses[0].kind == "derived"):
            return False
        before, *others = self.premises
        here = kernel.assume(self.formula, self.theorem, *self.premises)
        return proving.attempt(before.statement, [here, *others], Effort.ALGEBRA) is not None

    @property
    def sources(self) -> list[Step]:
        """The printed lines that this one uses."""
        return [each for line in self.uses for each in (line.sources if line.whole.is_hidden else [line])]

    @property
    def whole(self) -> Step:
        """The line on the page, of which this may be one relation."""
        return self.derivation.steps[self.key]

    def __repr__(self) -> str:
        return f"<Step: {to_plain(self.formula)}>"

    def _repr_latex_(self) -> str:
        return f"$${self.latex}$$"

    def __getitem__(self, index: int) -> Step:
        """One of the relations of a line that holds several."""
        if self.written:
            return replace(self, written=list(conjuncts([self.written]))[index])
        return replace(self, theorem=kernel.split(self.theorem)[index])

    def routine(self) -> Step:
        """Mark this line as one that a reader may skip. The HTML folds it away."""
        self.is_routine = True
        return self

    def hide(self) -> Step:
        """Leave this line out of the document. A line that uses it cites its sources in its place."""
        if self.kind not in ("derived", "recalled"):
            raise DerivationError(f"the reader must see each {self.kind}; mark it routine instead")
        self.is_hidden = True
        prose, self.prose = self.prose, ""
        if later := [each for each in self.derivation.steps[self.key :] if not each.is_hidden]:
            later[0].prose = "\n\n".join(filter(None, [prose, later[0].prose]))
        else:
            self.derivation.pending[:0] = filter(None, [prose])
        return self

    def named(self, name: str) -> Step:
        """Let other derivations cite this line, as `result.line(name)`."""
        self.derivation.names[name] = self
        return self

    def keep(self) -> Step:
        """Let later steps use this line without citing it, as they use the signs of symbols."""
        for part in kernel.split(self.theorem):
            self.derivation.context.facts.setdefault(part.statement, part)
        return self

    def then(self, statement: Written, reason: str = "", using: Sequence[Source] = ()) -> Step:
        """State the next line outright."""
        return self.derivation.show(statement, reason, [self, *using], follows=True)

    def substitute(self, *equations: Source, reason: str = "", using: Sequence[Source] = ()) -> Step:
        """Replace the left side of each equation by its right side, in turn."""
        lines = self.derivation.lines(equations)
        formula, replaced = self.formula, []
        for equation in conjuncts(line.formula for line in lines):
            if not isinstance(equation, Rel) or equation.op != "=":
                raise DerivationError(f"only an equation can be substituted, not {to_plain(equation)}")
            changed = symbolic.substitute(formula, equation.lhs, equation.rhs, self._positive)
            replaced += [equation.lhs] * (changed != formula)
            formula = changed
        if not replaced:
            raise DerivationError(f"there is nothing to substitute for in {to_plain(formula)}")
        names = _listed([_inline(each) for each in dict.fromkeys(replaced)])
        return self._next([formula], reason or f"substitute for {names}", [*lines, *using])

    def solve_for(self, unknown: Written, reason: str = "", using: Sequence[Source] = ()) -> Step:
        """Of several roots, the one that can be proved."""
        sought = self._term(unknown)
        roots = symbolic.solve_for(self._relation, sought, self._positive)
        choices = [self._under_condition(Rel("=", sought, root)) for root in roots]
        return self._next(choices, reason or f"solve for {_inline(sought)}", using)

    def differentiate(self, by: Written = TIME, reason: str = "", using: Sequence[Source] = ()) -> Step:
        variable = self.derivation.reader.symbol(by)
        formula = symbolic.differentiate(self.formula, variable)
        return self._next([formula], reason or f"differentiate with respect to {_inline(variable)}", using)

    def integrate(
        self,
        lower: Written = START,
        upper: Written = TIME,
        reason: str = "",
        using: Sequence[Source] = (),
        evaluate: bool = True,
    ) -> Step:
        """Integrate both sides over time, from t₀ to t unless told otherwise.

        Without `evaluate`, the integral of the right side is left standing.
        """
        relation, limits = self._relation, (self._term(lower), self._term(upper))
        derivation = self.derivation
        lines = derivation.lines([self, *using])
        moments = [derivation.prove(During(TIME, each), lines[1:]) for each in limits if each != TIME]

        def primitive(side: Term) -> Term:
            if isinstance(side, Deriv) and side.var == TIME:
                return side.arg if side.order == 1 else replace(side, order=side.order - 1)
            return symbolic.antiderivative(side, TIME, self._positive)

        def change(term: Term) -> Term:
            gain = Add((value_at(term, limits[1]), Neg(value_at(term, limits[0]))))
            return symbolic.cancel(gain, self._positive)

        left = primitive(relation.lhs)
        if evaluate:
            right = primitive(relation.rhs)
            still = derivation.prove(Rel("=", Deriv(Add((left, Neg(right))), TIME), ZERO), lines)
            known = [kernel.constant(still, each) for each in moments]
            goal = Rel("=", change(left), change(right))
        elif len(moments) == 2:
            rate = derivation.prove(Rel("=", Deriv(left, TIME), relation.rhs), lines)
            known = [kernel.integrate(rate, *moments)]
            goal = Rel("=", Integral(relation.rhs, TIME, limits), change(left))
        else:
            raise DerivationError("an integral that is left standing needs two instants as its limits")
        reason = reason or f"integrate from {_inline(limits[0])} to {_inline(limits[1])}"
        return derivation.write(derivation.prove(goal, lines[1:], known), reason, lines)

    def at(self, instant: Written, reason: str = "", using: Sequence[Source] = ()) -> Step:
        """The line at one instant."""
        moment = self._term(instant)
        formula = _each_term(self.formula, lambda side: value_at(side, moment))
        return self._next([formula], reason or f"evaluate at {_inline(moment)}", using)

    def to_order(
        self,
        order: int,
        small: Written,
        value: Written | None = None,
        reason: str = "",
        using: Sequence[Source] = (),
    ) -> Step:
        """Expand the right side in `small`, and drop all powers above `order`. `value` is how to write it.

        Each line that rests on this one holds only to that order, and its result says so.
        """
        to = ToOrder(order, self.derivation.reader.symbol(small))
        if not isinstance(self.formula, Rel) or self.formula.op != "=" or self.written:
            raise DerivationError(
                f"only one equation of real numbers can be expanded, not {to_plain(self.formula)}"
            )
        if not isinstance(order, int) or order < 1:
            raise DerivationError("the order of an expansion is a whole number from 1 up")
        kept = (
            symbolic.series(self.formula.rhs, to.small, order, self._positive)
            if value is None
            else self._term(value)
        )
        reason = reason or f"to order {order} in {_inline(to.small)}"
        return self.derivation.truncate(self, to, kept, reason, self.derivation.lines(using))

    def add(self, amount: Written, reason: str = "", using: Sequence[Source] = ()) -> Step:
        """Add a quantity to both sides, or another equation side by side."""
        return self._sum(amount, lambda term: term, reason, "add", using)

    def subtract(self, amount: Written, reason: str = "", using: Sequence[Source] = ()) -> Step:
        return self._sum(amount, Neg, reason, "subtract", using)

    def multiply(self, factor: Written, reason: str = "", using: Sequence[Source] = ()) -> Step:
        by = self._term(factor)
        return self._scale(lambda term: Mul((by, term)), reason or f"multiply by {_inline(by)}", using)

    def divide(self, divisor: Written, reason: str = "", using: Sequence[Source] = ()) -> Step:
        """The divisor must be shown not to vanish."""
        by = self._term(divisor)
        lines = self.derivation.lines([self, *using])
        self.derivation.prove(self._under_condition(Rel("!=", by, ZERO)), lines)
        return self._scale(lambda term: Div(term, by), reason or f"divide by {_inline(by)}", using)

    def dot(self, vector: Written, reason: str = "", using: Sequence[Source] = ()) -> Step:
        other = self._term(vector)
        formula = symbolic.expand(self._both_sides(lambda side: Dot(side, other)), self._positive)
        return self._next([formula], reason or f"take the dot product with {_inline(other)}", using)

    def cross(self, vector: Written, reason: str = "", using: Sequence[Source] = ()) -> Step:
        """`vector` × each side."""
        other = self._term(vector)
        formula = symbolic.expand(self._both_sides(lambda side: Cross(other, side)), self._positive)
        return self._next([formula], reason or f"cross with {_inline(other)} from the left", using)

    def expand(self, reason: str = "", using: Sequence[Source] = (), trig: bool = False) -> Step:
        """Multiply out; with `trig`, also the sines and cosines of sums."""
        return self._next([symbolic.expand(self.formula, self._positive, trig)], reason or "expand", using)

    def factor(self, reason: str = "", using: Sequence[Source] = ()) -> Step:
        return self._next([symbolic.factor(self.formula, self._positive)], reason or "factor", using)

    def simplify(self, reason: str = "", using: Sequence[Source] = ()) -> Step:
        """Make each side one fraction in lowest terms."""
        return self._next([symbolic.cancel(self.formula, self._positive)], reason or "simplify", using)

    def collect(self, *by: Written, reason: str = "", using: Sequence[Source] = ()) -> Step:
        """Gather the coefficient of each of `by`, or else of each vector."""
        formula = symbolic.collect(self.formula, *map(self._term, by))
        return self._next([formula], reason or "collect terms", using)

    def discharge(self, hypothesis: Step, reason: str = "") -> Step:
        """`hypothesis ⇒ this line`, which no longer rests on it. The hypothesis must not vary."""
        if self.written or hypothesis.written or hypothesis.formula in self.derivation.context.truncations:
            raise DerivationError("only an exact line of real numbers and vectors can be made a condition")
        theorem = self.derivation.context.settle(self.theorem)
        for part in conjuncts([hypothesis.formula]):
            theorem = kernel.discharge(theorem, part)
            self.derivation.context.facts.pop(part, None)
            self.derivation.discharged.append(part)
        return self.derivation.write(theorem, reason or "make the hypothesis a condition", [self, hypothesis])

    @property
    def _positive(self) -> list[Term]:
        return self.derivation.context.positive()

    @property
    def _relation(self) -> Rel:
        relation = self.formula.consequence if isinstance(self.formula, Implies) else self.formula
        if not isinstance(relation, Rel):
            raise DerivationError(f"{to_plain(relation)} is not one relation; pick one with step[0]")
        return relation

    def _term(self, written: Written) -> Term:
        return self.derivation.reader.term(written)

    def _under_condition(self, relation: Rel) -> Formula:
        return replace(self.formula, consequence=relation) if isinstance(self.formula, Implies) else relation

    def _both_sides(self, change: Callable[[Term], Term], reverse: bool = False) -> Formula:
        old = self._relation
        op = _REVERSED.get(old.op, old.op) if reverse else old.op
        return self._under_condition(Rel(op, change(old.lhs), change(old.rhs)))

    def _scale(self, scaled: Callable[[Term], Term], reason: str, using: Sequence[Source]) -> Step:
        def termwise(side: Term) -> Term:
            return Add(tuple(map(scaled, side.terms))) if isinstance(side, Add) else scaled(side)

        choices = dict.fromkeys(self._both_sides(termwise, reverse) for reverse in (False, True))
        return self._next([symbolic.tidy(each, self._positive) for each in choices], reason, using)

    def _sum(
        self, amount: Written, signed: Callable[[Term], Term], reason: str, verb: str, using: Sequence[Source]
    ) -> Step:
        if isinstance(amount, Step):
            left, right, using = amount._relation.lhs, amount._relation.rhs, [amount, *using]
        else:
            left = right = self._term(amount)
            verb += f" {_inline(left)}"
        old = self._relation
        total = Rel(old.op, Add((old.lhs, signed(left))), Add((old.rhs, signed(right))))
        return self._next(
            [symbolic.tidy(self._under_condition(total), self._positive)], reason or verb, using
        )

    def _next(self, choices: Sequence[Formula], reason: str, using: Sequence[Source]) -> Step:
        return self.derivation.conclude(choices, reason, self.derivation.lines([self, *using]), follows=True)


def value_at(term: Term, instant: Term) -> Term:
    """`term` with each varying quantity in it frozen, as one writes it: r(t₀)² and not (r²)(t₀)."""
    if instant == TIME or TIME not in variables(term):
        return term
    if term == TIME:
        return instant
    if isinstance(term, Sym | Deriv | Integral):
        return At(term, (TIME,), (instant,))
    return rebuild(term, lambda part: value_at(part, instant))


def _approximate(formula: Formula) -> Formula:
    """A condition stays exact."""
    match formula:
        case Rel("="):
            return replace(formula, op="~")
        case And(parts):
            return And(tuple(map(_approximate, parts)))
        case Implies(condition, consequence):
            return Implies(condition, _approximate(consequence))
    return formula


def _each_term(formula: Formula, change: Callable[[Term], Term]) -> Formula:
    def changed(tree: Node) -> Node:
        return change(tree) if isinstance(tree, Term) else rebuild(tree, changed)

    return rebuild(formula, changed)


def _inline(term: Term) -> str:
    return f"${to_latex(term)}$"


def _listed(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]
