"""Binomial coefficients, floors and ceilings."""

from __future__ import annotations

import math

from kepler_sym.kernel import Rejected, add, is_whole, mul, rational, scalar
from kepler_sym.numeric import Sample, sign_of_number
from kepler_sym.prover import minus, number_of, simplified
from kepler_sym.terms import (
    ONE,
    ZERO,
    Add,
    Call,
    Div,
    Mul,
    Operation,
    Rel,
    Sort,
    Sym,
    Term,
    number,
    stand_in,
    symbols,
    variables,
)

LONGEST_PRODUCT = 60


def binomial(n: Term, k: Term) -> Term:
    count = number_of(k)
    if count is not None and count.denominator == 1 and count <= LONGEST_PRODUCT:
        falling = mul(*(minus(n, number(j)) for j in range(int(count))))
        return Div(falling, number(math.factorial(int(count)))) if count >= 0 else ZERO
    return Div(Call("factorial", n), Mul((Call("factorial", k), Call("factorial", minus(n, k)))))


def floor(x: Term) -> Term:
    """Whole summands come out. What is left is a number, or a symbol with facts about it."""
    if variables(x):
        raise Rejected("the floor of a quantity that varies may jump")
    x = simplified(x)
    summands = x.terms if isinstance(x, Add) else (x,)
    whole_part = [each for each in summands if is_whole(scalar(each))]
    rest = add(*(each for each in summands if each not in whole_part))
    if (exact := rational(scalar(rest))) is not None:
        return add(*whole_part, number(math.floor(exact)))
    if symbols(rest):
        return add(*whole_part, stand_in(Operation("floor", (rest,)), Sort.INTEGER))
    estimate = Sample({}, lambda _: math.nan).measure(scalar(rest))[0]
    below = number(math.floor(estimate) if math.isfinite(estimate) else 0)
    if [sign_of_number(minus(rest, each)) for each in (below, Add((below, ONE)))] != [1, -1]:
        raise Rejected("a number is too near a whole one for its floor to be told")
    return add(*whole_part, below)


def floor_facts(whole_part: Sym, operation: Operation) -> list[Rel]:
    (x,) = operation.args
    return [Rel("<=", whole_part, x), Rel("<", x, Add((whole_part, ONE)))]
