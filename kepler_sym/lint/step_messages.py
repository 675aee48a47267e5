"""The engine's answer about one step, in words."""

from __future__ import annotations

from collections.abc import Sequence

from kepler_sym.engine import (
    Answer,
    Aspect,
    Obstacle,
    Proved,
    Refuted,
    Unknown,
    Vacuous,
    explained,
    show_decimal,
    show_sides,
    show_value,
)
from kepler_sym.kernel import TooLarge
from kepler_sym.lint.outcome import Outcome
from kepler_sym.lint.rulings import UNITS_AT_ODDS
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.notation import Unreadable, to_latex, to_plain
from kepler_sym.terms import Rel, rounded, units_in

_ORDINALS = ("first", "second", "third", "fourth", "fifth")
_ASPECTS = {
    Aspect.SI_VALUE: "the value in SI units",
    Aspect.REAL_PART: "the real part",
    Aspect.IMAGINARY_PART: "the imaginary part",
    Aspect.DERIVATIVE: "the derivative",
    Aspect.ENTRY: "one component",
}
_OBSTACLES = {
    Obstacle.BUDGET: "No proof was found within the budget, and no counterexample either.",
    Obstacle.UNITS: UNITS_AT_ODDS,
    Obstacle.OPAQUE: "It does not follow by algebra alone, and {} is not understood.",
    Obstacle.DIVERGENCE: "{} may not exist: quadrature does not settle on a value.",
    Obstacle.NO_CLOSED_FORM: "No closed form was proved for {}, and no counterexample was found.",
    Obstacle.INSTANTS: "No proof was found, and a counterexample would have to join several instants.",
    Obstacle.APPROXIMATE_GOAL: "An approximation is not exact, and no error was stated to hold it to.",
    Obstacle.APPROXIMATE_PREMISE: "An approximation among the givens cannot be used.",
    Obstacle.LIMIT: "{} may have no value, and no given says that it has.",
    Obstacle.ROUNDING: "The two sides differ by no more than the rounding of their decimals.",
    Obstacle.CONSTANTS: "The new letters may be constants of integration, and were not shown to fit.",
}


def outcome_of(answer: Answer, claim: Rel, givens: Sequence[Rel]) -> Outcome:
    match answer:
        case Proved(theorem, used, ()):
            return Outcome(Verdict.PROVED, "It follows." if used else "It holds.", theorems=(theorem,))
        case Proved(theorem, _, conditions):
            message = f"It follows if {' and '.join(map(to_plain, conditions))}."
            latex = tuple(map(to_latex, conditions))
            return Outcome(Verdict.CONDITIONAL, message, conditions=latex, theorems=(theorem,))
        case Refuted():
            return _wrong(answer, claim, givens)
        case Vacuous():
            return Outcome(Verdict.UNDECIDED, _sentence(explained(answer, "givens", to_plain)))
    return Outcome(Verdict.UNDECIDED, _obstacle(answer))


def _obstacle(unknown: Unknown) -> str:
    if unknown.error:
        trouble = "is too large to decide" if isinstance(unknown.error, TooLarge) else "cannot be decided"
        return f"It {trouble}: {unknown.error}."
    return _OBSTACLES[unknown.why].format(unknown.subject and to_plain(unknown.subject))


def _wrong(refuted: Refuted, claim: Rel, givens: Sequence[Rel]) -> Outcome:
    if refuted.aspect == Aspect.NO_VALUE and refuted.subject:
        return Outcome(Verdict.WRONG, f"{to_plain(refuted.subject)} has no value: it does not converge.")
    if (found := refuted.counterexample) is None:
        return Outcome(Verdict.WRONG, "The two sides have different dimensions.")
    left, right = show_sides(found.left, found.right)
    what = f"the {_ORDINALS[refuted.order - 1]} derivative" if refuted.order else _ASPECTS.get(refuted.aspect)
    if refuted.aspect == Aspect.RADICAND and refuted.subject:
        message = (
            f"{to_plain(refuted.subject)} is {left} under a root. The claim is defined only where that is 0."
        )
    elif refuted.aspect == Aspect.COEFFICIENT:
        message = f"the series of the two sides differ by {left} in a term that is claimed."
    elif refuted.aspect == Aspect.ORDERED:
        message = (
            f"once the operators are put in order, a term has {left} on the left and {right} on the right."
        )
    elif refuted.aspect == Aspect.CONSTANT:
        message = f"a constant of integration would have to change, at the rate {left}."
    elif (figure := rounded(claim)) and not refuted.order:
        left = show_decimal(found.left[0], max(6, sum(map(str.isdigit, figure.node.text)) + 2))
        right = "-" * (figure.value < 0) + (figure.node.text or str(figure.node.value))
        unit = "".join(f" {to_plain(each)}" for each in units_in(claim.rhs))
        message = f"the left side is {left}{unit}, which does not round to the right side."
    elif what:
        message = f"{what} is {left} on the left and {right} on the right."
    else:
        message = f"the left side is {left} and the right side is {right}."
    shown = [(name, value) for name, value in found.values if not to_plain(name).startswith("#")]
    where = ", ".join(f"{to_plain(name)} = {show_value(value)}" for name, value in shown)
    where += " in SI units" if where and any(map(units_in, givens)) else ""
    values = {to_latex(name): show_value(value) for name, value in shown}
    message = f"With {where}, {message}" if where else _sentence(message)
    return Outcome(Verdict.WRONG, message, counterexample=values, sides=(left, right))


def complaint(error: Unreadable, givens: Sequence[object]) -> str:
    places = [n for n, each in enumerate(givens, 1) if isinstance(each, str) and each == error.source]
    return f"In given {places[0]}, {error}." if places and error.source else _sentence(f"{error}.")


def _sentence(text: str) -> str:
    """With a capital, unless it begins with a symbol."""
    return text[0].upper() + text[1:] if text.startswith("a ") or text[:2].isalpha() else text
