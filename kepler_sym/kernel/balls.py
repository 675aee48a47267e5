"""The value of a core term in ball arithmetic: an interval that is sure to hold it."""

from __future__ import annotations

from functools import reduce
from operator import add, mul
from typing import Any, TypeAlias

from flint import arb, fmpq

from kepler_sym.kernel.core import Length, Needs, whole
from kepler_sym.kernel.errors import Rejected, TooLarge
from kepler_sym.terms import Add, Call, Const, Mul, Num, Pow, Root, Term

Ball: TypeAlias = Any
"""A `flint.arb`. It is not finite where the term is undefined, or may be."""

PRECISIONS = (128, 1024)
HIGHEST_ROOT = 2**31
METHODS = {"exp": "exp", "ln": "log", "sin": "sin", "cos": "cos", "arctan": "atan", "arcsin": "asin"}
METHODS |= {"erf": "erf", "Gamma": "gamma"}


def ball(term: Term, known: dict[Term, Ball]) -> Ball:
    """`known` gives the leaves their values, and gathers those of the subterms."""
    if term not in known:
        value = _ball(term, known)
        known[term] = value if value.is_finite() else arb.nan()
    return known[term]


def _ball(term: Term, known: dict[Term, Ball]) -> Ball:
    match term:
        case Num(value):
            return arb(fmpq(value.numerator, value.denominator))
        case Const("pi"):
            return arb.pi()
        case Add(parts) | Mul(parts):
            return reduce(add if isinstance(term, Add) else mul, (ball(part, known) for part in parts))
        case Pow(base):
            x = ball(base, known)
            return x ** whole(term) if x.is_finite() else x
        case Root(arg, degree):
            if degree > HIGHEST_ROOT:
                raise TooLarge("a root has too high a degree")
            x = ball(arg, known)
            return x if x == 0 else -(-x).root(degree) if degree % 2 and x < 0 else x.root(degree)
        case Length(parts):
            square = reduce(add, (ball(part, known) * ball(part, known) for part in parts))
            return square.nonnegative_part().sqrt() if square.is_finite() else square
        case Needs(value, also):
            return ball(value, known) if ball(also, known).is_finite() else arb.nan()
        case Call(name, arg):
            x = ball(arg, known)
            return getattr(x, METHODS[name])() if x.is_finite() and (name != "Gamma" or x > 0) else arb.nan()
    raise Rejected("it is not a number")


def surely(value: Ball, op: str) -> bool:
    """Whether every number in the ball compares so with zero."""
    tests = {
        "=": value == 0,
        "!=": value != 0,
        "<": value < 0,
        "<=": value <= 0,
        ">": value > 0,
        ">=": value >= 0,
    }
    return bool(value.is_finite() and tests.get(op))
