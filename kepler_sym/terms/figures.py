"""Numbers as people write them: rounded, and with units."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from kepler_sym.terms.interning import Node, canonical
from kepler_sym.terms.nodes import ONE, Mul, Neg, Num, Rel, Term, Unit
from kepler_sym.terms.trees import somewhere, subtrees

LEADING_DIGITS = "\\dots"
"""Ends the text of a decimal that was cut short, and not rounded."""
_DECIMAL = re.compile(r"(?P<whole>\d*)(?:\.(?P<places>\d*))?")
_has_units = somewhere(lambda each: isinstance(each, Unit))


@dataclass(frozen=True)
class Figure:
    """A number that stands for all that round to it: `value ± radius`, in `unit`."""

    value: Fraction
    radius: Fraction
    unit: Term
    node: Num


def last_place(figure: Num, loose: bool = False) -> Fraction | None:
    """What the last digit of a decimal is worth. A whole number has one only if it is `loose`."""
    text = re.sub(r"\{,\}|\\[,;: ]|[, ]", "", figure.text or str(figure.value))
    mantissa = _DECIMAL.match(text)
    assert mantissa is not None
    places, scaled = mantissa["places"] or "", bool(re.search(r"\^|[eE]", text))
    digits = int(mantissa["whole"] + places or "0")
    if places or scaled:
        return abs(figure.value) / digits if digits else Fraction(1, 10 ** len(places))
    if loose and figure.value.denominator == 1 and digits:
        return Fraction(10 ** (len(str(digits)) - len(str(digits).rstrip("0"))))
    return None


def rounded(relation: Rel) -> Figure | None:
    """The right side, if it is one rounded number, with or without a sign and a unit."""
    term, sign = relation.rhs, 1
    unit: Term = ONE
    for _ in range(3):
        match term:
            case Neg(arg):
                term, sign = arg, -sign
            case Mul((first, *units)) if all(isinstance(each, Unit) for each in units):
                term, unit = first, Mul(tuple(units))
    if (
        relation.op in ("=", "~")
        and isinstance(term, Num)
        and (place := last_place(term, relation.op == "~"))
    ):
        middle = term.value + place / 2 if term.text.endswith(LEADING_DIGITS) else term.value
        return Figure(sign * middle, place / 2, unit, term)
    return None


def units_in(tree: Node) -> list[Unit]:
    return [each for each in subtrees(tree) if isinstance(each, Unit)] if _has_units(tree) else []


def restated(figure: Figure, value: float | Decimal) -> str:
    """`value` to the precision of `figure` and in its style, without its sign."""
    text = figure.node.text or str(figure.node.value)
    mantissa = _DECIMAL.match(text)
    assert mantissa is not None
    places = len(mantissa["places"] or "")
    if power := re.search(r"\\(?:times|cdot)", text):
        digits, exponent = f"{abs(value):.{places}e}".split("e")
        return f"{digits} {power[0]} 10^{{{int(exponent)}}}"
    return f"{abs(value):.{places}f}"


def unrounded(relation: Rel) -> Rel:
    """The exact equation or inequality, with each figure taken as the number that it spells."""
    return canonical(replace(relation, op="=") if relation.op == "~" else relation)
