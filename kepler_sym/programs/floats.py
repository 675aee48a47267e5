"""What a float in somebody's code stands for."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cache

from kepler_sym.terms import ONE, PI, Div, Mul, Neg, Num, Pow, Term, number

_ROUNDING = 4 * 2.0**-53
"""As near as a few operations in floating point come."""
_TYPED = 1.1e-3
"""As near as somebody comes who types three digits."""


def float_meaning(value: float) -> Term:
    """The decimal as written, unless it is floating point's own version of something like 2π or 1/3."""
    exact, gap = _nearest(value)
    is_short = float(f"{value:.12e}") == value
    if gap <= _ROUNDING and not is_short:
        return exact
    mantissa, _, exponent = str(abs(value)).partition("e")
    text = rf"{mantissa}\times10^{{{int(exponent)}}}" if exponent else mantissa.removesuffix(".0")
    size = Num(Fraction(str(abs(value))), "" if text.isdigit() else text)
    return Neg(size) if value < 0 else size


def intended(value: float) -> tuple[Term, float] | None:
    """The simple number that `value` just misses, such as π for 3.14159, and the relative gap."""
    exact, gap = _nearest(value)
    return (exact, gap) if _ROUNDING < gap <= _TYPED else None


def is_measured(value: float) -> bool:
    """Whether it looks like a measurement, and not like 2, 1.5 or π."""
    return _nearest(value)[1] > _TYPED


def _nearest(value: float) -> tuple[Term, float]:
    size, term = min(_simple_numbers(), key=lambda each: abs(abs(value) / each[0] - 1))
    return Neg(term) if value < 0 else term, abs(abs(value) / size - 1)


@cache
def _simple_numbers() -> list[tuple[float, Term]]:
    """Small fractions, alone and with π or π² above or below, and the degree."""

    def side(whole: int, power: int) -> Term:
        turn = PI if power == 1 else Pow(PI, number(power))
        return number(whole) if power <= 0 else turn if whole == 1 else Mul((number(whole), turn))

    small = (1, 2, 3, 4, 6, 8)
    shapes = [(top, bottom, power) for power in range(-2, 3) for top in small for bottom in small]
    found = []
    for top, bottom, power in (*shapes, (1, 180, 1), (180, 1, -1)):
        if math.gcd(top, bottom) == 1:
            above, below = side(top, power), side(bottom, -power)
            found.append((top / bottom * math.pi**power, above if below == ONE else Div(above, below)))
    return found
