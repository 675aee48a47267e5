"""Living with rounding: tests that allow for it, and forms of a term that lose less to it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from kepler_sym.programs.floating import (
    Choice,
    Primitive,
    components,
    in_numbers,
    minus,
    negated,
    product,
    total,
)
from kepler_sym.terms import (
    HALF,
    ONE,
    PI,
    TWO,
    ZERO,
    Abs,
    Add,
    And,
    Call,
    Div,
    Dot,
    Formula,
    Mul,
    Neg,
    Node,
    Num,
    Or,
    Pow,
    Rel,
    Root,
    Sym,
    Term,
    is_vector,
    number,
    rebuild,
    symbols,
    transformed,
    walk,
)

ROUNDING = Num(Fraction("1e-14"))
"""How far the arithmetic that made an input may have moved it, relative to its size: some 50 last places."""
RESIDUAL = Num(Fraction("1e-9"))
"""How nearly an equation must be met, relative to the sum of its terms' sizes."""
_UNDERFLOW = Num(Fraction("1e-300"))
_SMALL, _ORDER = number(1, 8), 11
"""Above this size x − sin x keeps 13 digits, and below it a series of this order keeps all."""
_DERIVATIVES_AT_ZERO = {
    "sin": (0, 1, 0, -1),
    "cos": (1, 0, -1, 0),
    "sinh": (0, 1),
    "cosh": (1, 0),
    "exp": (1,),
}
_Tree = TypeVar("_Tree", bound=Node)
TURN = Mul((TWO, PI))

Scales = Mapping[Sym, Term]
"""The symbols whose rounding is relative to something other than their own size."""


def tested(formula: Formula, scales: Scales | None) -> Formula:
    """A test in numbers. An equation has its residual. Given `scales`, ≤ and ≥ allow for rounding."""
    match formula:
        case And() | Or():
            return rebuild(formula, lambda part: tested(part, scales))
        case Rel("=", lhs, rhs):
            gap, size = residual(formula)
            allowed = [product([RESIDUAL, size]), _UNDERFLOW]
            if scales is not None:
                allowed += [
                    product([ROUNDING, scale(each, scales)]) for each in components(Add((lhs, Neg(rhs))))
                ]
            return Rel("<=", gap, total(allowed))
        case Rel("<=" | ">=" as op, lhs, rhs) if scales is not None:
            margin = in_numbers(minus(lhs, rhs) if op == ">=" else minus(rhs, lhs))
            if spread := _spread(margin, scales):
                return Rel(">=", Add((margin, product([ROUNDING, spread]))), ZERO)
    return in_numbers(formula)


def residual(equation: Rel) -> tuple[Term, Term]:
    """How far apart the sides are, and the sum of their terms' sizes. That of a⃗ · b⃗ is |a⃗||b⃗|."""
    terms = [each for side in (equation.lhs, equation.rhs) for each in getattr(side, "terms", (side,))]
    sizes = (
        product(map(_size, (each.left, each.right))) if isinstance(each, Dot) else _size(each)
        for each in terms
    )
    return _size(Add((equation.lhs, Neg(equation.rhs)))), total(sizes)


def scale(term: Term, scales: Scales) -> Term:
    """To first order, how far `term` moves when each number in it moves by its own size."""
    return _spread(term, scales) or _size(term)


def _size(term: Term) -> Term:
    match term:
        case Neg(arg):
            return _size(arg)
        case Num(value):
            return Num(abs(value))
    return in_numbers(term if _is_unsigned(term) and not is_vector(term) else Abs(term))


def _is_unsigned(term: Term) -> bool:
    match term:
        case Add(terms):
            return all(map(_is_unsigned, terms))
        case Num(value):
            return value >= 0
        case Pow(_, Num(value)):
            return value % 2 == 0
        case Root(_, degree):
            return degree % 2 == 0
    return isinstance(term, Abs) or term == PI


def _spread(term: Term, scales: Scales) -> Term | None:
    """The `scale` of a term in which something may cancel. In any other it is the term's own size."""
    match term:
        case Sym():
            return scales.get(term)
        case Neg(arg) | Abs(arg):
            return _spread(arg, scales)
        case Add(terms) if not _is_unsigned(term) or any(_spread(each, scales) for each in terms):
            return total(scale(each, scales) for each in terms)
        case Mul(factors):
            spreads = ((n, spread) for n, each in enumerate(factors) if (spread := _spread(each, scales)))
            parts = [product([x, *map(_size, factors[:n] + factors[n + 1 :])]) for n, x in spreads]
            return total(parts) if parts else None
        case Div(top, bottom):
            above, below = _spread(top, scales), _spread(bottom, scales)
            moved = total([above or ZERO, product([below or ZERO, _size(term)])])
            return Div(moved, _size(bottom)) if above or below else None
        case Pow(base, Num(value)) if value.denominator == 1 and (spread := _spread(base, scales)):
            return product([spread, _size(base if value == 2 else Pow(base, Num(value - 1)))])
        case Root(arg, 2) if spread := _spread(arg, scales):
            return Div(spread, Root(Add((_size(arg), product([ROUNDING, spread]), _UNDERFLOW))))
        case Call("exp" | "sinh" | "cosh", arg):
            return product([_size(term), Add((ONE, scale(arg, scales)))])
        case Call(_, arg):
            return Add((_size(term), scale(arg, scales)))
    return None


def clamped(tree: _Tree) -> _Tree:
    """Rounding may put a radicand just below 0, or a cosine just above 1. Bring each back."""

    def within(part: Node) -> Node:
        match part:
            case Root(arg, degree) if degree % 2 == 0 and _may_cancel(arg):
                return Root(Primitive("max", (arg, ZERO)), degree)
            case Pow(arg, Num(value) as power) if value.denominator > 1 and value > 0 and _may_cancel(arg):
                return Pow(Primitive("max", (arg, ZERO)), power)
            case Call("arcsin" | "arccos" as name, arg):
                return Call(name, Primitive("min", (Primitive("max", (arg, Neg(ONE))), ONE)))
            case Call("arccosh", arg):
                return Call("arccosh", Primitive("max", (arg, ONE)))
        return part

    return transformed(tree, within)


def _may_cancel(term: Term) -> bool:
    return not _is_unsigned(term) and any(isinstance(each, Add | Call | Choice) for each in walk(term))


@dataclass(frozen=True)
class Summand:
    """± `factor` × `core`. The core is the variable, or a function of it, or None."""

    sign: int
    factor: Term
    core: Term | None

    @property
    def term(self) -> Term:
        size = product([self.factor, self.core or ONE])
        return size if self.sign > 0 else negated(size)


def summands(term: Term, x: Sym) -> list[Summand] | None:
    """`term` as a sum of multiples of 1, x, sin x and the like, if it is one."""
    parts = list(terms_of(term, x))
    is_simple = all(
        each.core in (None, x)
        or (isinstance(each.core, Call) and each.core.name in _DERIVATIVES_AT_ZERO and each.core.arg == x)
        for each in parts
    )
    return parts if is_simple else None


def terms_of(term: Term, x: Sym, sign: int = 1) -> Iterator[Summand]:
    match term:
        case Neg(arg):
            yield from terms_of(arg, x, -sign)
        case Add(terms):
            yield from (part for each in terms for part in terms_of(each, x, sign))
        case _ if x not in symbols(term):
            yield Summand(sign, term, None)
        case Mul(factors) if len(holding := [each for each in factors if x in symbols(each)]) == 1:
            yield Summand(sign, product(each for each in factors if each not in holding), holding[0])
        case _:
            yield Summand(sign, ONE, term)


def stable(term: Term) -> Term:
    """A sum such as x − e sin x cancels for small x. There it is taken as (1 − e)x + ex³/6 − …"""
    if isinstance(term, Add):
        arguments = (each.arg for each in walk(term) if isinstance(each, Call))
        for x in dict.fromkeys(each for each in arguments if isinstance(each, Sym)):
            if (parts := summands(term, x)) and (series := _series(parts, x)):
                return Choice(Rel("<", Abs(x), _SMALL), series, term)
    return rebuild(term, stable)


def _series(parts: list[Summand], x: Sym) -> Term | None:
    """In Horner's form, if the terms of some order have opposite signs."""

    def weight(part: Summand, order: int) -> int:
        if isinstance(part.core, Call):
            cycle = _DERIVATIVES_AT_ZERO[part.core.name]
            return part.sign * cycle[order % len(cycle)]
        return part.sign * (order == (part.core is not None))

    series: Term = ZERO
    cancels = False
    for order in range(_ORDER, -1, -1):
        present = [(sign, each) for each in parts if (sign := weight(each, order))]
        cancels |= len({sign for sign, _ in present}) > 1 and any(
            isinstance(p.core, Call) for _, p in present
        )
        top = total(each.factor if sign > 0 else negated(each.factor) for sign, each in present)
        coefficient = Div(top, number(math.factorial(order))) if order > 1 and present else top
        series = total([coefficient, product([x, series])])
    return series if cancels else None


def nearest_multiple(term: Term, step: Term) -> Term:
    return product([step, Primitive("floor", (Add((Div(term, step), HALF)),))])


def reduced(angle: Term) -> Term:
    """Less its whole turns. Where little is left, the library's sine is needed: it knows π to more places."""
    rest = minus(angle, nearest_multiple(angle, TURN))
    return Choice(
        Rel("<", Abs(rest), _SMALL), Primitive("atan2", (Call("sin", angle), Call("cos", angle))), rest
    )
