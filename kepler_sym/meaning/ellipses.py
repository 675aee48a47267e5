"""Finite sums that are written with dots: 1 + 4 + ⋯ + n²."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from math import factorial, prod

from kepler_sym.terms import (
    Add,
    Call,
    Div,
    Mul,
    Neg,
    Num,
    Pow,
    Sort,
    Sum,
    Sym,
    Term,
    canonical,
    number,
    swap,
    symbols,
    walk,
)

_FIRST_INDICES = (1, 0, 2, 3)
_LARGEST_POWER = 64
_COUNTERS = frozenset("nNmMkKjpr")


def filled_in(first: Sequence[Term], last: Sequence[Term]) -> Sum | None:
    """The sum whose general term is the last one, if that gives all the others that are written.

    The terms are compared at a point. That only picks a reading, which is then shown and checked.
    """
    general = canonical(last[-1])
    written = [canonical(each) for each in (*first, *last)]
    names = symbols(Add(tuple(written)))
    early = symbols(Add(tuple(written[: len(first)])))
    counters = [each for each in symbols(general) if each not in early and each.name in _COUNTERS]
    dummy = next((each for each in "kjlq" if all(each != name.name for name in names)), None)
    if len(first) < 2 or len(counters) != 1 or counters[0].of or dummy is None:
        return None
    (counter,) = counters
    point = {name: Fraction(7 + 4 * n, 3 + n) for n, name in enumerate(names)} | {counter: Fraction(11)}
    for start in _FIRST_INDICES:
        places = [*range(start, start + len(first)), *range(12 - len(last), 12)]
        with suppress(ArithmeticError):
            if all(
                _value(term, point) == _value(general, point | {counter: Fraction(place)})
                for term, place in zip(written, places, strict=True)
            ):
                index = Sym(dummy, Sort.INTEGER)
                return Sum(swap(general, {counter: index}), index, (number(start), counter))
    return None


def progression(first: Sequence[Term], last: Sequence[Term]) -> Sum | None:
    """1 + 3 + 5 + ⋯ + 99."""
    values = [each.value for each in (*first, *last) if isinstance(each, Num) and not each.text]
    if len(first) < 2 or len(values) < len(first) + len(last) or (step := values[1] - values[0]) <= 0:
        return None
    count = (values[-1] - values[0]) / step
    places = [*range(len(first)), *(count - n for n in reversed(range(len(last))))]
    is_plain = len(first) > 2 or (values[:2] == [1, 2] and values[-1] % 10 in (0, 9))
    if count.denominator != 1 or count < len(values) or not is_plain:
        return None
    if values != [values[0] + step * place for place in places]:
        return None
    index = Sym("k", Sort.INTEGER)
    return Sum(Add((Num(values[0]), Mul((Num(step), index)))), index, (number(0), Num(count)))


def _value(term: Term, point: Mapping[Sym, Fraction]) -> Fraction:
    match term:
        case Num(value):
            return value
        case Sym() if not term.vector and term.sort is not Sort.OPERATOR:
            return point[term]
        case Add(terms):
            return sum((_value(each, point) for each in terms), Fraction(0))
        case Mul(factors):
            return prod((_value(each, point) for each in factors), start=Fraction(1))
        case Neg(arg):
            return -_value(arg, point)
        case Div(top, bottom):
            return _value(top, point) / _value(bottom, point)
        case Pow(base, exponent) if not any(isinstance(each, Pow) for each in walk(base)):
            power = _value(exponent, point)
            if power.denominator == 1 and abs(power) <= _LARGEST_POWER:
                return _value(base, point) ** int(power)
        case Call("factorial", arg) if (whole := _value(arg, point)) in range(_LARGEST_POWER):
            return Fraction(factorial(int(whole)))
    raise ArithmeticError
