"""`stencil`"""

from __future__ import annotations

import re
from contextlib import suppress
from fractions import Fraction
from math import factorial

from kepler_sym.documents import Cue
from kepler_sym.lint.phrases import Part, Phrases, Side
from kepler_sym.lint.rulings import Rule, Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line, read_term
from kepler_sym.notation import Unreadable, to_latex
from kepler_sym.terms import Add, At, Deriv, Div, Mul, Neg, Num, Operation, Pow, Rel, Sym, Term, is_name

RULE = Rule(
    "stencil",
    "A finite difference is not the derivative that it stands for.",
    "A side weighs the values of one function at neighbouring points of a grid, and divides by a power of "
    "the step. By Taylor's series it does not tend to the derivative on the other side, or to any. "
    "Or the weights of an interpolation do not add up to 1, or those of a difference within a side to 0. A "
    "difference that spans more than the step below it is a warning.",
    r"$$f'(x) \approx \frac{f(x + h) - f(x - h)}{h}$$",
)
_STEP = re.compile(r"h|\\[Dd]elta ?[a-z]")
_STEP_BELOW = re.compile(rf"\d*(?:{_STEP.pattern})(?:\^\d)?")
_OFFSET = re.compile(r"([+-])(?:(\d+)(?:/(\d+))?|\\frac\{(\d+)\}\{(\d+)\})(?=[,}])")
_LETTER = re.compile(r"^\\[a-zA-Z]+|^[a-zA-Z]")
_DERIVATIVE = re.compile(r"(?:\\left)?[.(]?\\frac\{(?:d|\\partial|\\mathrm\{d\})(?:\^\{?(\d))?")

Weights = dict[Fraction, Fraction]
"""For each offset from the centre, in steps, the weight of the value there."""


def check(line: Line, relation: Rel) -> Ruling | None:
    if relation.op not in "=~" or line.cues & Cue.QUESTION:
        return None
    if not (found := _quotient(relation.rhs)) or len(found[0]) == 1:
        return _interpolation(line, relation)
    weights, power = found
    moments = _moments(weights, power)
    order = _order(relation.lhs)
    if any(moments[:-1]) and (order or len(weights) > 2):
        message = "As the step shrinks, this difference quotient grows without bound."
    elif order and (order != power or moments[-1] != 1):
        times = "" if moments[-1] == 1 else f"{moments[-1]} times "
        message = f"As the step shrinks, this quotient tends to {times}the derivative of order {power}."
    else:
        return None
    return Ruling(Verdict.WRONG if order and not line.unsure else Verdict.UNDECIDED, message, rule=RULE)


def in_phrases(phrases: Phrases, line: Line) -> Ruling | None:
    """A difference quotient anywhere in a line. Its derivative is not named, so most faults are warnings."""
    for side in phrases.sides(line) if line.display and not line.cues & Cue.QUESTION else ():
        for top, bottom in side.fractions():
            if "-" not in top.words or not (found := _written_quotient(side, top, bottom)):
                continue
            weights, power = found
            moments, fault = _moments(weights, power), side.span(top)
            if not any(weights.values()) and len(weights) == 1 and 0 not in weights:
                return Ruling(Verdict.WRONG, "This difference has one value twice.", rule=RULE, fault=fault)
            if moments[0] and len(weights) > 2:
                message = f"The weights of this difference add up to {moments[0]}, and not to 0."
                return Ruling(Verdict.WRONG, message, rule=RULE, fault=fault)
            if power == 1 and not moments[0] and abs(moments[1]) > 1 and not _has_a_share(side, top):
                message = f"This difference spans {abs(moments[1])} times the step that it is divided by."
                return Ruling(Verdict.UNDECIDED, message, rule=RULE, fault=fault)
    return None


def _written_quotient(side: Side, top: Part, bottom: Part) -> tuple[Weights, int] | None:
    if not _STEP_BELOW.fullmatch("".join(bottom.words)):
        return None
    with suppress(Unreadable):
        above, below = (" ".join(each.words) for each in (top, bottom))
        return _quotient(Div(read_term(above), read_term(below))) if "_" in top.words else None
    return None


def _has_a_share(side: Side, top: Part) -> bool:
    """A number stands before it, and may hold the rest of its denominator."""
    return any(
        each.kind == "number" and n not in side.labels and side.words[n - 1] != "^"
        for n, each in enumerate(side.tokens[: top.start])
    )


def _moments(weights: Weights, power: int) -> list[Fraction]:
    return [sum((w * x**n for x, w in weights.items()), Fraction(0)) / factorial(n) for n in range(power + 1)]


def _interpolation(line: Line, relation: Rel) -> Ruling | None:
    """A value from its neighbours, to some order in the step, must be exact for a constant."""
    match relation.rhs:
        case Add((Mul((Div(Num(top), Num(bottom)), Add(terms))), Operation("O"))) if bottom:
            scale = top / bottom
        case Add((Div(Add(terms), Num(bottom)), Operation("O"))) if bottom:
            scale = 1 / bottom
        case _:
            return None
    weights, values = zip(*map(_split, terms), strict=True)
    placed = [_placed(each, Sym("h")) for each in values]
    functions = {each and each[0] for each in placed}
    if len(functions) > 1 or not (name := functions.pop()) or (total := scale * sum(weights)) == 1:
        return None
    if not is_name(relation.lhs) or _LETTER.findall(name)[:1] != _LETTER.findall(to_latex(relation.lhs))[:1]:
        return None
    message = f"Its weights add up to {total}, so it does not hold even of a constant."
    return Ruling(Verdict.UNDECIDED if line.unsure else Verdict.WRONG, message, rule=RULE)


def _order(term: Term) -> int:
    """That of the derivative which a side is, at some point; or 0."""
    match term:
        case At(arg):
            return _order(arg)
        case Deriv(Sym() | Deriv() as arg, _, order):
            return order + _order(arg)
    text = getattr(term, "text", "")
    found = _DERIVATIVE.match(text) if text.count("\\frac") == 1 else None
    return int(found[1] or 1) if found else 0


def _quotient(side: Term) -> tuple[Weights, int] | None:
    """The weights of a difference quotient, and the power of the step below it."""
    if isinstance(side, Add) and all(isinstance(each, Operation) for each in side.terms[1:]):
        side = side.terms[0]
    if not (isinstance(side, Div) and isinstance(side.top, Add)):
        return None
    scale, below = _split(side.bottom)
    step, power = (below.base, below.exponent) if isinstance(below, Pow) else (below, Num(Fraction(1)))
    if not (isinstance(step, Sym) and _STEP.fullmatch(step.name) and isinstance(power, Num) and scale):
        return None
    weights: Weights = {}
    functions = set()
    for weight, value in map(_split, side.top.terms):
        if (placed := _placed(value, step)) is None:
            return None
        functions.add(placed[0])
        weights[placed[1]] = weights.get(placed[1], Fraction(0)) + weight / scale
    return (weights, int(power.value)) if len(functions) == 1 else None


def _split(term: Term) -> tuple[Fraction, Term]:
    """A numerical coefficient, and the rest."""
    match term:
        case Neg(arg):
            weight, rest = _split(arg)
            return -weight, rest
        case Mul((Num(weight), rest)):
            return weight, rest
    return Fraction(1), term


def _placed(value: Term, step: Sym) -> tuple[str, Fraction] | None:
    """The value as it would be written at the centre, and its offset: f(x + 2h) and f_{i+2} have 2."""
    match value:
        case At(arg, (variable,), (Add((centre, shift)),)) if _split(shift)[1] == step:
            return to_latex(arg if centre == variable else At(arg, (variable,), (centre,))), _split(shift)[0]
        case Sym() | At() | Pow(Sym(), Sym()):
            text = to_latex(value).replace(" ", "")
            if not (offsets := list(_OFFSET.finditer(text))):
                return text, Fraction(0)
            if len(offsets) == 1:
                sign, *parts = filter(None, offsets[0].groups())
                return _OFFSET.sub("", text), Fraction(sign + "/".join(parts))
    return None
