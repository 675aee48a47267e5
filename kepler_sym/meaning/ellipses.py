"""Finite sums that are written with dots: 1 + 4 + ⋯ + n²."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from math import factorial, gcd, prod

from kepler_sym.terms import (
    ONE,
    ZERO,
    Add,
    Call,
    Div,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Sort,
    Sum,
    Sym,
    Term,
    canonical,
    is_same_kind,
    number,
    rebuild,
    swap,
    symbols,
    walk,
)

_FIRST_INDICES = (1, 0, 2, 3)
_LARGEST_POWER = 64
_LARGEST_STEP = 100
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
    point = _point(names) | {counter: Fraction(11)}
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
    """1 + 3 + 5 + ⋯ + 99, or 1 + r + r² + ⋯ + r⁵⁰: some whole numbers in the terms go up in equal steps."""
    written = [canonical(each) for each in (*first, *last)]
    names = symbols(Add(tuple(written)))
    dummy = next((each for each in "kjlq" if all(each != name.name for name in names)), None)
    if len(first) < 2 or dummy is None:
        return None
    before, end = written[len(first) - 1], written[-1]
    index, point = Sym(dummy, Sort.INTEGER), _point(names)
    rises: list[tuple[int, int]] = []

    def noted(low: int, high: int) -> Term:
        rises.append((low, high))
        return ZERO

    with suppress(ArithmeticError):
        _matched(before, end, noted)
        # Two terms could start a geometric series, or any other.
        is_plain = len(first) > 2 or any(low == 2 and high % 10 in (0, 9) for low, high in rises)
        span = gcd(*(high - low for low, high in rises))
        for stride in range(1, _LARGEST_STEP + 1) if is_plain and span else ():
            count, rest = divmod(span, stride)
            if rest or count <= len(last):
                continue
            general = _matched(before, end, partial(_rising, index, len(first), count))
            final = len(first) + count
            places = [*range(1, len(first) + 1), *range(final + 1 - len(last), final + 1)]
            if all(
                _value(term, point) == _value(general, point | {index: Fraction(place)})
                for term, place in zip(written[:-1], places, strict=False)
            ):
                return Sum(general, index, (ONE, number(final)))
    return None


def _rising(index: Sym, start: int, count: int, low: int, high: int) -> Term:
    """What is `low` at `start`, and `high` after `count` more steps."""
    step = (high - low) // count
    moving = index if step == 1 else Mul((number(step), index))
    return Add((moving, number(offset))) if (offset := low - step * start) else moving


def _matched(early: Node, late: Node, slot: Callable[[int, int], Term]) -> Term:
    """The form that two terms share, with a `slot` wherever they have different whole numbers."""
    if isinstance(early, Num) and isinstance(late, Num) and early != late:
        if early.text or late.text or early.value.denominator != 1 or late.value.denominator != 1:
            raise ArithmeticError
        return slot(int(early.value), int(late.value))
    if not isinstance(early, Term) or not is_same_kind(early, late):
        raise ArithmeticError
    others = iter(late.children)
    return rebuild(early, lambda each: _matched(each, next(others), slot))


def _point(names: Sequence[Sym]) -> dict[Sym, Fraction]:
    return {name: Fraction(7 + 4 * n, 3 + n) for n, name in enumerate(names)}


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
