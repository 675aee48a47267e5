"""The values of a counterexample, as text."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

from kepler_sym.kernel import Ball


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


def as_decimal(value: Ball) -> Decimal:
    """It may lie beyond the range of floats."""
    return Decimal(value.mid().str(30, radius=False))
