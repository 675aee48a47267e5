"""`prove`: does this line follow from those?"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from kepler_sym import kernel
from kepler_sym.engine import Conditional, mending_edits, missing_conditions, without_conditions
from kepler_sym.kernel import Rejected, Theorem, TooLarge
from kepler_sym.lint.outcome import Outcome
from kepler_sym.lint.spelling import spell
from kepler_sym.lint.step_readings import excuse, hidden_signs, holds_in_degrees, is_float_noise
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Step, listed, read
from kepler_sym.notation import BadDeclaration, Clash, Unreadable, to_latex, to_plain
from kepler_sym.numeric import (
    Departure,
    Quadrature,
    Situation,
    can_hold,
    cores,
    definite_integrals,
    departure,
    is_law,
    nodes,
    refute,
    unfolded,
)
from kepler_sym.prover import GIVING_UP, Budget, Effort, calls, contradictory, fresh_point
from kepler_sym.terms import (
    IMAGINARY,
    ZERO,
    Add,
    And,
    At,
    Comparison,
    During,
    Formula,
    Integral,
    Opaque,
    Rel,
    Root,
    Span,
    Sym,
    is_vector,
    swap,
    symbols,
    walk,
)
from kepler_sym.theories import (
    complex_symbols,
    conjunction,
    explicit_partials,
    follows,
    granted,
    in_si,
    meanings,
    restated,
    rounded,
    show_decimal,
    show_sides,
    show_value,
    units_clash,
    units_in,
)

__all__ = ["Outcome", "prove"]

_WORST_FIRST = (Verdict.WRONG, Verdict.UNDECIDED, Verdict.CONDITIONAL, Verdict.PROVED)
DEPTH_COST = 0.1
"""Of two like edits, the outer one is the likelier: −sin x, not sin(−x)."""
_DENIALS: dict[Comparison, Comparison] = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_ORDINALS = ("first", "second", "third", "fourth", "fifth")


def prove(claim: object, given: object = (), declare: str | Iterable[str] = ()) -> Outcome:
    """Decide whether `claim` follows from `given`. Each relation is a LaTeX string or a sympy relation.

    Raises `BadDeclaration`, a `ValueError`, if a declaration is malformed. Bad LaTeX is `unread`.

    >>> prove(r"x = 2", given=["x^2 = 4"]).conditions
    ('x > 0',)
    """
    givens = listed(given)
    declarations = [each for each in listed(declare) if isinstance(each, str)]
    if len(declarations) < len(listed(declare)):
        raise BadDeclaration('a declaration is a string, such as "positive a, b"')
    source = claim if isinstance(claim, str) else None
    try:
        step = read(claim, givens, declarations)
        outcome = _decide(step, source)
        if step.maybe_imaginary and (outcome.verdict != Verdict.PROVED or step.rectangular == "i"):
            other = _decide(read(claim, givens, declarations, imaginary=True), source)
            outcome = _either(outcome, other, step)
        elif step.rectangular == "j" and outcome.verdict in (Verdict.WRONG, Verdict.PROVED):
            outcome = _with_imaginary_j(outcome, step)
    except Clash as clash:
        in_claim = clash.source == source
        return Outcome(Verdict.WRONG if in_claim else Verdict.UNREAD, _complaint(clash, givens))
    except Unreadable as error:
        return Outcome(Verdict.UNREAD, _complaint(error, givens))
    except RecursionError:
        return Outcome(Verdict.UNDECIDED, "It is too large to decide: it is nested too deeply.")
    return outcome


def _either(real: Outcome, imaginary: Outcome, step: Step) -> Outcome:
    """One verdict from the two readings of i."""
    if imaginary.verdict != Verdict.WRONG:
        return real or imaginary
    if real:
        return _two_readings(real, "It holds for a real i, but not if i is the imaginary unit.")
    is_number = len(symbols(And((*step.claims, *step.givens)))) == 1
    return imaginary if is_number and step.rectangular else real


def _with_imaginary_j(real: Outcome, step: Step) -> Outcome:
    unit = {Sym("j"): IMAGINARY}
    claims, givens = (tuple(swap(each, unit) for each in some) for some in (step.claims, step.givens))
    imaginary = _decide(replace(step, claims=claims, givens=givens, reread=lambda span, latex: None), None)
    if real and imaginary.verdict == Verdict.WRONG:
        return _two_readings(real, "It holds for a real j, but not if j is the imaginary unit.")
    if not real and imaginary.verdict != Verdict.WRONG:
        return _two_readings(real, "It fails for a real j, but j may be the imaginary unit: if so, write i.")
    return real


def _two_readings(first: Outcome, message: str) -> Outcome:
    return Outcome(Verdict.UNDECIDED, message, read_as=first.read_as)


def _complaint(error: Unreadable, givens: Sequence[object]) -> str:
    places = [n for n, each in enumerate(givens, 1) if isinstance(each, str) and each == error.source]
    return f"In given {places[0]}, {error}." if places and error.source else _sentence(f"{error}.")


def _sentence(text: str) -> str:
    """With a capital, unless it begins with a symbol."""
    return text[0].upper() + text[1:] if text.startswith("a ") or text[:2].isalpha() else text


def _decide(step: Step, source: str | None) -> Outcome:
    outcomes = [_link(step, position, source) for position in range(len(step.claims))]
    worst = min(outcomes, key=lambda each: _WORST_FIRST.index(each.verdict))
    message, conditions = worst.message, [each for outcome in outcomes for each in outcome.conditions]
    if len(outcomes) > 1 and worst.verdict != Verdict.PROVED:
        failing = [(n, each) for n, each in enumerate(outcomes, 1) if each.verdict == worst.verdict]
        message = " ".join(f"Link {n} of {len(outcomes)}: {each.message}" for n, each in failing[:3])
    return replace(
        worst,
        message=message,
        read_as=",\\quad ".join(map(to_latex, step.claims)),
        conditions=tuple(dict.fromkeys(conditions)) if worst.verdict == Verdict.CONDITIONAL else (),
        theorems=tuple(each for outcome in outcomes for each in outcome.theorems),
    )


def _link(step: Step, position: int, source: str | None) -> Outcome:
    try:
        return _Link(step, position, source).decide()
    except TooLarge as error:
        return Outcome(Verdict.UNDECIDED, f"It is too large to decide: {error}.")
    except Rejected as error:
        return Outcome(Verdict.UNDECIDED, f"It cannot be decided: {error}.")


class _Link:
    def __init__(self, step: Step, position: int, source: str | None) -> None:
        self.step, self.position, self.source = step, position, source
        self.claim = step.claims[position]
        self.unreal = complex_symbols(step.givens)
        self.parts = self._parts(self.claim)
        self.goal = conjunction(self.parts)
        exact = [replace(each, op="=") if each.op == "~" and rounded(each) else each for each in step.givens]
        exact = [explicit_partials(each, step.givens) for each in exact]
        self.stated: list[Formula] = [
            *(part for each in exact if each.op != "~" for part in meanings(each, self.unreal)),
            *step.implicit,
            *step.declared,
        ]
        self.givens = [*self.stated, *granted(self.goal, self.stated, [*step.implicit, *self._formulas()])]
        self.budget = Budget()

    def _formulas(self) -> list[Formula]:
        """The functions that are given by a formula with a corner. To write y′ is to keep away from it."""
        laws = [
            each for each in self.stated if isinstance(each, Rel) and is_law(each) and self.claim.op == "="
        ]
        explicit = [each for each in laws if not any(name.of for name in symbols(each.rhs))]
        return [
            each
            for each in explicit
            if calls([each], "arcsin") or any(isinstance(n, Root) for n in nodes(each))
        ]

    def _parts(self, claim: Rel) -> list[Rel]:
        parts = meanings(explicit_partials(claim, self.step.givens), self.unreal, rounding=True)
        return [replace(each, op="=") if each.op == "~" else each for each in parts]

    def decide(self) -> Outcome:
        if (outcome := self._clash_of_units()) is not None:
            return outcome
        theorem = by_algebra = follows(self.goal, self.givens, Effort.ALGEBRA, self.budget)
        if self._is_vacuous(self.givens):
            moments = [each for each in self.givens if isinstance(each, During)]
            if self.stated and self._is_vacuous([*self.stated, *moments], And(())):
                return self._contradiction()
            return Outcome(Verdict.UNDECIDED, "The claim is undefined wherever the givens hold.")
        refutation = None if theorem else self._refutation()
        if not theorem and not refutation:
            theorem = follows(self.goal, self.givens, Effort.FULL, self.budget)
        found = Conditional((), theorem) if theorem else self._conditional(refutation)
        if found and not by_algebra and self._proves_anything():
            return self._contradiction()
        if found:
            return self._follows(found)
        if refutation is None:
            return Outcome(Verdict.UNDECIDED, self._obstacle())
        if reason := excuse(self.step, self.claim, self.parts, self.givens):
            return Outcome(Verdict.UNDECIDED, reason)
        if self.source is None and is_float_noise(And((self.claim, *self.stated)), refutation.counterexample):
            return Outcome(Verdict.UNDECIDED, "The two sides differ only by the rounding of a float.")
        wrong = self._wrong(refutation)
        if holds_in_degrees(self.parts, self.givens):
            message = f"{wrong.message} It holds in degrees, but an angle with no ^\\circ is in radians."
            return replace(wrong, message=message, fix=None)
        return wrong

    def _clash_of_units(self) -> Outcome | None:
        written = [*self.step.givens, self.claim]
        if not any(map(units_in, written)) or not units_clash(written):
            return None
        if not symbols(self.claim) and units_in(self.claim.lhs) and units_in(self.claim.rhs):
            return Outcome(Verdict.WRONG, "The two sides have different dimensions.")
        return Outcome(Verdict.UNDECIDED, "The units do not agree, or some are left out.")

    def _is_vacuous(self, givens: Sequence[Formula], about: Formula | None = None) -> bool:
        """A sample point shows that the givens can be met, unless they tie one instant to the others."""
        about = about or self.goal
        ties = any(isinstance(each, At) for given in self.stated for each in nodes(given))
        laws = [each.lhs for each in self.stated if isinstance(each, Rel) and is_law(each)]
        ties |= len(set(laws)) < len(laws)
        return (ties or not can_hold(givens, about)) and contradictory(givens)

    def _proves_anything(self) -> bool:
        """Whether the methods that proved the claim also prove it with any number added."""
        inner = [each for given in self.stated for each in nodes(given)]
        is_sampled = not any(isinstance(each, At | Integral) for each in inner)
        is_sampled &= sum(map(is_law, self.stated)) < 2 and can_hold(self.givens, self.goal)
        if is_sampled or is_vector((part := self.parts[0]).lhs):
            return False
        shifted = replace(part, rhs=Add((part.rhs, fresh_point([self.goal, *self.givens]))))
        if follows(shifted, self.givens, Effort.FULL, Budget(Budget.operations // 3, 12)):
            return True
        # The tactics know how to deny an inequality, where they do not know how to reach 1 = 0.
        budget = Budget(Budget.operations // 3, Budget.decisions // 4)
        orders = [each for each in self.step.givens if each in self.stated and each.op in _DENIALS]
        denials = (replace(each, op=_DENIALS[each.op]) for each in orders if calls([each]))
        return not can_hold(self.givens, self.goal) and any(
            follows(each, self.givens, Effort.FULL, budget) for each in denials
        )

    def _contradiction(self) -> Outcome:
        message = "The givens contradict each other."
        for each in self.step.givens:
            if isinstance(each.lhs, Sym) and each.lhs.of and each.op == "=" and not symbols(each.rhs):
                value = f"{to_plain(each.lhs)}(0) = {to_plain(each.rhs)}"
                message += f" {to_plain(each)} is taken to hold throughout; for one instant, write {value}."
                break
        return Outcome(Verdict.UNDECIDED, message)

    def _conditional(self, refutation: Departure | None) -> Conditional | None:
        # A failed proof may have spent everything.
        decisions = min(max(self.budget.decisions, Budget.decisions // 3), 2 * GIVING_UP)
        self.budget = Budget(Budget.operations // 2, decisions)
        failing = (
            refutation.counterexample.point if refutation and refutation.relation in self.parts else None
        )
        found = missing_conditions(self.goal, self.givens, self._under, failing)
        if found and not refutation and (theorem := without_conditions(found, self._under, self.budget)):
            return Conditional((), theorem)
        return found

    def _under(self, conditions: Sequence[Rel]) -> Theorem | None:
        return follows(self.goal, [*self.givens, *conditions], Effort.FULL, self.budget)

    def _follows(self, found: Conditional) -> Outcome:
        hidden = hidden_signs(self.parts, [*self.stated, *found.conditions])
        if not (conditions := [*found.conditions, *hidden]):
            message = "It follows." if self.stated else "It holds."
            return Outcome(Verdict.PROVED, message, theorems=(found.theorem,))
        message = f"It follows if {' and '.join(map(to_plain, conditions))}."
        latex = tuple(map(to_latex, conditions))
        return Outcome(Verdict.CONDITIONAL, message, conditions=latex, theorems=(found.theorem,))

    def _refutation(self) -> Departure | None:
        for goal, givens in self._equivalents():
            for part in goal.parts if isinstance(goal, And) else (goal,):
                assert isinstance(part, Rel)
                if found := refute(part, givens):
                    return Departure(part, 0, found)
        return next((each for part in self.parts if (each := departure(part, self.givens))), None)

    def _equivalents(self) -> Iterator[tuple[Formula, list[Formula]]]:
        """The step, and then special cases of it in which more can be computed."""
        yield self.goal, self.givens
        goal, givens = unfolded(self.goal, self.givens)
        if givens != self.givens and not Situation(self.givens, self.goal).is_concrete():
            yield goal, givens
        if integrals := definite_integrals([goal, *givens]):
            from kepler_sym.theories import closed_forms, evaluations

            bound = {
                each.var for integral in integrals for each in walk(integral) if isinstance(each, Integral)
            }
            names = [each for each in symbols(Add(tuple(integrals))) if each not in bound]
            positive = [Rel(">", each, ZERO) for each in names if not each.vector and not each.of]
            for more in ([], positive) if positive else ([],):
                premises = [kernel.assume(each) for each in (*givens, *more)]
                if closed := closed_forms(evaluations([goal, *givens], premises, self.budget)):
                    yield swap(goal, closed), [*(swap(each, closed) for each in givens), *more]
                    break

    def _obstacle(self) -> str:
        """What most likely kept the step from being decided."""
        everything = And((self.goal, *self.stated))
        if opaque := next((each for each in walk(everything) if isinstance(each, Opaque)), None):
            return f"It does not follow by algebra alone, and {to_plain(opaque)} is not understood."
        if integrals := definite_integrals([everything]):
            if self._samples() and all(
                math.isnan(each.measure(cores(Rel("=", integrals[0], ZERO))[0])[0])
                for each in self._samples()
            ):
                return f"{to_plain(integrals[0])} may not exist: quadrature does not settle on a value."
            return f"No closed form was proved for {to_plain(integrals[0])}, and no counterexample was found."
        if not Situation(self.givens, self.goal).is_concrete():
            return "No proof was found, and a counterexample would have to join values at different instants."
        if not self._samples():
            return "No proof was found, nor any values that meet the givens."
        if self.claim.op == "~" and not rounded(self.claim):
            return "An approximation is not exact, and no error was stated to hold it to."
        return "No proof was found within the budget, and no counterexample either."

    def _samples(self) -> list[Quadrature]:
        solver = Situation(self.givens, self.goal).solver()
        return [Quadrature(point, solver.draw) for point in islice(solver.points(16), 5)]

    def _wrong(self, refutation: Departure) -> Outcome:
        found = refutation.counterexample
        values = {to_latex(name): show_value(value) for name, value in found.values}
        left, right = show_sides(found.left, found.right)
        where = ", ".join(f"{to_plain(name)} = {show_value(value)}" for name, value in found.values)
        fix = None
        if (figure := rounded(self.claim)) and not refutation.order:
            left = show_decimal(found.left[0], max(6, sum(map(str.isdigit, figure.node.text)) + 2))
            right = "-" * (figure.value < 0) + (figure.node.text or str(figure.node.value))
            if figure.node.span and (found.left[0] > 0) == (figure.value > 0):
                fix = self._spliced(figure.node.span, restated(figure, float(found.left[0])))
            unit = "".join(f" {to_plain(each)}" for each in units_in(self.claim.rhs))
            message = f"the left side is {left}{unit}, which does not round to the right side."
        else:
            fix = self._fix()
            message = f"{self._what(refutation)} is {left} on the left and {right} on the right."
            if self._what(refutation) == "the value":
                message = f"the left side is {left} and the right side is {right}."
        where += " in SI units" if where and any(map(units_in, self.step.givens)) else ""
        message = f"With {where}, {message}" if where else _sentence(message)
        return Outcome(Verdict.WRONG, message, counterexample=values, sides=(left, right), fix=fix)

    def _what(self, refutation: Departure) -> str:
        """Which quantity the two values are of."""
        if refutation.order:
            return f"the {_ORDINALS[refutation.order - 1]} derivative"
        if any(isinstance(each, Integral) and not each.limits for each in walk(self.claim)):
            return "the derivative"
        if len(self.parts) == 2 and refutation.relation in self.parts:
            return ("the real part", "the imaginary part")[self.parts.index(refutation.relation)]
        return "the value in SI units" if in_si(self.claim) != self.claim else "the value"

    def _is_emptied(self, mended: Formula) -> bool:
        """Whether a claim of what a symbol equals has become one that says nothing of it."""
        names = isinstance(self.claim.lhs, Sym) and self.claim.lhs not in symbols(self.claim.rhs)
        return names and bool(follows(mended, granted(mended), Effort.ALGEBRA))

    def _spliced(self, span: Span, text: str) -> str | None:
        return self.source and self.source[: span[0]] + text + self.source[span[1] :]

    def _fix(self) -> str | None:
        if not (samples := self._samples()):
            return None

        def reread(span: Span, text: str) -> Rel | None:
            links = self.step.reread(span, text)
            return links[self.position] if links and len(links) == len(self.step.claims) else None

        scope, budget = symbols(And(tuple(self.stated))), Budget(Budget.operations // 3, 30)
        effort = Effort.FULL if definite_integrals([self.goal]) else Effort.SIGNS
        edits = mending_edits(self.claim, samples, scope, meaning=lambda each: self._parts(each)[0])
        edits.sort(key=lambda each: each.size + DEPTH_COST * len(each.path))
        # To make a factor zero mends anything, and is never what was meant.
        for edit in [each for each in edits if each.new != ZERO or len(each.path) == 1][:3]:
            with suppress(Rejected):
                goal = conjunction(self._parts(edit.relation))
                if self._is_emptied(goal) or not follows(
                    goal, [*self.givens, *granted(goal)], effort, budget
                ):
                    continue
                if self.source is None:
                    return to_latex(edit.relation)
                if spelling := spell(edit, self.source, reread):
                    return self._spliced(*spelling)
        return None
