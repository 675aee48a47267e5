"""Numbers as people write them: rounded, and with units."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from kepler_sym.kernel import Ball, Rejected
from kepler_sym.numeric import nodes
from kepler_sym.terms import ONE, Div, Mul, Neg, Node, Num, Rel, Term, Unit, swap

_N = TypeVar("_N", bound=Node)
_DECIMAL = re.compile(r"(?P<whole>\d*)(?:\.(?P<places>\d*))?")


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
        return Figure(sign * term.value, place / 2, unit, term)
    return None


def within(term: Term, figure: Figure) -> list[Rel]:
    measured = term if figure.unit == ONE else Div(term, figure.unit)
    low, high = Num(figure.value - figure.radius), Num(figure.value + figure.radius)
    return [Rel(">=", measured, low), Rel("<=", measured, high)]


def units_in(tree: Node) -> list[Unit]:
    return [each for each in nodes(tree) if isinstance(each, Unit)]


def in_si(tree: _N) -> _N:
    """Each unit replaced by its size in SI units."""
    units = units_in(tree)
    for unit in units:
        if unit.powers is None:
            raise Rejected(f"the unit {unit.text} is not known")
    return swap(tree, {unit: unit.factor for unit in units}) if units else tree


def restated(figure: Figure, value: float) -> str:
    """`value` to the precision of `figure` and in its style, without its sign."""
    text = figure.node.text or str(figure.node.value)
    mantissa = _DECIMAL.match(text)
    assert mantissa is not None
    places = len(mantissa["places"] or "")
    if power := re.search(r"\\(?:times|cdot)", text):
        digits, exponent = f"{abs(value):.{places}e}".split("e")
        return f"{digits} {power[0]} 10^{{{int(exponent)}}}"
    return f"{abs(value):.{places}f}"


def show_number(value: Ball, digits: int = 6) -> str:
    """A small fraction if it is one, and otherwise a decimal."""
    near = Fraction(float(value)).limit_denominator(1000) if abs(value) < 10**15 else None
    if near is not None and (value * near.denominator).contains(near.numerator):
        return str(near)
    return show_decimal(value, digits)


def show_decimal(value: Ball, digits: int) -> str:
    text = str(value.mid().str(digits, radius=False))
    mantissa, _, exponent = text.partition("e")
    mantissa = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def show_value(components: tuple[Ball, ...], digits: int = 6) -> str:
    shown = [show_number(each, digits) for each in components]
    return shown[0] if len(shown) == 1 else f"({', '.join(shown)})"


def show_sides(left: tuple[Ball, ...], right: tuple[Ball, ...]) -> tuple[str, str]:
    """Two values, with as many digits as it takes to tell them apart."""
    for digits in (6, 12, 24, 48):
        if (shown := (show_value(left, digits), show_value(right, digits)))[0] != shown[1]:
            return shown
    return show_value(left), show_value(right)
