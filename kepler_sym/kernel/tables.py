"""The sums and integrals that are taken as known. Each is a lemma, and holds where its terms are defined."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import factorial
from typing import cast

from flint import fmpq

from kepler_sym.kernel.core import MINUS_ONE, add, has_corner, leaf, leaves, mul, sub, whole
from kepler_sym.kernel.errors import require
from kepler_sym.kernel.expansion import instance, is_whole, scalar
from kepler_sym.kernel.integrals import X
from kepler_sym.kernel.theorem import Theorem, _seal, mentioned
from kepler_sym.terms import (
    HALF,
    INFINITY,
    ONE,
    PI,
    TWO,
    ZERO,
    Abs,
    Add,
    And,
    At,
    Call,
    Defined,
    Deriv,
    Div,
    Formula,
    Implies,
    Integral,
    Mul,
    Neg,
    Num,
    Pow,
    Rel,
    Root,
    Sort,
    Sum,
    Sym,
    Term,
    number,
    walk,
)

K = Sym("#k", Sort.INTEGER)
U = Sym("#u")
_ODD, _EVEN, _SIGN = add(mul(TWO, K), ONE), mul(TWO, K), Pow(MINUS_ONE, K)


def _power(base: Term, exponent: int) -> Term:
    return Pow(base, number(exponent))


def _over_factorial(top: Term, n: Term) -> Term:
    return Div(top, Call("factorial", n))


POWER_SERIES: dict[str, tuple[Term, Term, Term, bool]] = {
    "geometric": (ONE, K, Div(ONE, sub(ONE, X)), False),
    "ln": (Div(ONE, add(K, ONE)), add(K, ONE), Neg(Call("ln", sub(ONE, X))), False),
    "arctan": (Div(_SIGN, _ODD), _ODD, Call("arctan", X), False),
    "arctanh": (Div(ONE, _ODD), _ODD, Call("arctanh", X), False),
    "exp": (_over_factorial(ONE, K), K, Call("exp", X), True),
    "cos": (_over_factorial(_SIGN, _EVEN), _EVEN, Call("cos", X), True),
    "sin": (_over_factorial(_SIGN, _ODD), _ODD, Call("sin", X), True),
    "cosh": (_over_factorial(ONE, _EVEN), _EVEN, Call("cosh", X), True),
    "sinh": (_over_factorial(ONE, _ODD), _ODD, Call("sinh", X), True),
}
"""The coefficient and exponent of the k-th term, the sum from k = 0, and whether it converges everywhere."""


def _known(
    rule: str, whole: Term, value: Term, conditions: list[Formula], *parameters: Term, **arguments: object
) -> Theorem:
    require(not {K, U, X} & mentioned(Add(parameters)), "a name is the kernel's own")
    for each in parameters:
        scalar(each)
    given = And((*map(Defined, parameters), *conditions))
    return _seal(rule, [], Implies(given, Rel("=", whole, value)), **arguments)


def _derivative(function: Term, order: int, place: Term) -> Term:
    require(order >= 0, "the order is negative")
    return At(Deriv(function, X, order) if order else function, (X,), (place,))


def _from(start: int, body: Term, value: Term, upper: Term = INFINITY) -> tuple[Sum, Term]:
    """A sum from 0, less its first terms."""
    require(start >= 0, "the sum starts too early")
    return Sum(body, K, (number(start), upper)), sub(value, Sum(body, K, (ZERO, number(start - 1))))


def _moment(exponent: Term, order: int) -> Term:
    require(order >= 0, "the order is negative")
    return mul(*(sub(exponent, number(n)) for n in range(order)))


def power_series(name: str, y: Term, order: int, start: int) -> Theorem:
    """The series at y, after it is differentiated `order` times and multiplied by y as often."""
    coefficient, exponent, function, is_entire = POWER_SERIES[name]
    body = mul(_moment(exponent, order), coefficient, Pow(y, exponent))
    total, value = _from(start, body, mul(_power(y, order), _derivative(function, order, y)))
    is_abel = not order and (name, y) in (("ln", MINUS_ONE), ("arctan", ONE))
    inside: list[Formula] = [] if is_entire or is_abel else [Rel("<", Abs(y), ONE)]
    arguments = {"series": name, "y": y, "order": order, "start": start}
    return _known("power_series", total, value, [Rel("!=", y, ZERO), *inside], y, **arguments)


def binomial_series(y: Term, n: Term, order: int, start: int) -> Theorem:
    """The binomial theorem for (1 + y)ⁿ, differentiated in the same way."""
    require(is_whole(scalar(n)), "the power is not a whole number")
    ways = _over_factorial(_over_factorial(Call("factorial", n), K), sub(n, K))
    value = mul(_moment(n, order), _power(y, order), Pow(add(ONE, y), sub(n, number(order))))
    is_zero = y == MINUS_ONE
    total, value = _from(start, mul(_moment(K, order), ways, Pow(y, K)), ZERO if is_zero else value, n)
    base = Rel(">", n, number(order)) if is_zero else Rel("!=", y, MINUS_ONE)
    conditions: list[Formula] = [Rel("!=", y, ZERO), base, Rel(">=", n, number(max(start - 1, 0)))]
    return _known("binomial_series", total, value, conditions, y, n)


def _zeta(n: int) -> Term:
    require(n > 0 and n % 2 == 0, "ζ is known only at even numbers")
    bernoulli = fmpq.bernoulli(n)
    return mul(
        Num(abs(Fraction(int(bernoulli.p), int(bernoulli.q))) * 2 ** (n - 1) / factorial(n)), _power(PI, n)
    )


def reciprocal_powers(kind: str, n: int, start: int) -> Theorem:
    """The sum of 1/kⁿ over all k, or the odd ones, or with alternating signs."""
    top, base, share = {
        "all": (ONE, add(K, ONE), Fraction(1)),
        "odd": (ONE, _ODD, 1 - Fraction(1, 2) ** n),
        "alternating": (_SIGN, add(K, ONE), 1 - 2 * Fraction(1, 2) ** n),
    }[kind]
    total, value = _from(start, Div(top, _power(base, n)), mul(Num(share), _zeta(n)))
    return _known("reciprocal_powers", total, value, [])


def _half_line(body: Term) -> Integral:
    return Integral(body, U, (ZERO, INFINITY))


def _positive(*terms: Term) -> list[Formula]:
    return [Rel(">", each, ZERO) for each in terms]


def euler_integral(s: Term, a: Term, p: Term) -> Theorem:
    """The integral of uˢ exp(−a uᵖ) from 0 to ∞."""
    ratio = Div(add(s, ONE), p)
    area = _half_line(mul(Pow(U, s), Call("exp", Neg(mul(a, Pow(U, p))))))
    value = Div(Call("Gamma", ratio), mul(p, Pow(a, ratio)))
    return _known("euler_integral", area, value, _positive(add(s, ONE), a, p), s, a, p)


def gauss_integral(order: int, a: Term, b: Term, wave: str, c: Term, is_half: bool = False) -> Theorem:
    """The integral of uⁿ exp(−au² + bu) cos cu, or sin cu, over the line; or half of it, if it is even."""
    require(wave in ("sin", "cos"), "the wave is a sine or a cosine")
    require(not is_half or (b == ZERO and order % 2 == (wave == "sin")), "the integrand is not even")
    body = mul(_power(U, order), Call("exp", sub(mul(b, U), mul(a, _power(U, 2)))), Call(wave, mul(c, U)))
    exponent, phase = Div(sub(_power(X, 2), _power(c, 2)), mul(number(4), a)), Div(mul(X, c), mul(TWO, a))
    value = _derivative(mul(Root(Div(PI, a)), Call("exp", exponent), Call(wave, phase)), order, b)
    area = _half_line(body) if is_half else Integral(body, U, (Neg(INFINITY), INFINITY))
    return _known("gauss_integral", area, mul(HALF, value) if is_half else value, _positive(a), a, b, c)


def planck_integral(n: int, a: Term, is_fermi: bool) -> Theorem:
    """The integral of uⁿ/(exp(au) − 1) from 0 to ∞, or of uⁿ/(exp(au) + 1)."""
    area = _half_line(Div(_power(U, n), add(Call("exp", mul(a, U)), ONE if is_fermi else MINUS_ONE)))
    share = Num(factorial(n) * (1 - is_fermi * Fraction(1, 2) ** n))
    return _known("planck_integral", area, Div(mul(share, _zeta(n + 1)), _power(a, n + 1)), _positive(a), a)


def fourier_integral(name: str, a: Term, b: Term, is_half: bool) -> Theorem:
    """Of sin(au)/u, of its square, and of cos(au)/(u² + b²), over the line or over half of it."""
    sinc = Div(Call("sin", mul(a, U)), U)
    body, value, conditions = {
        "sinc": (sinc, Div(mul(PI, a), Abs(a)), [Rel("!=", a, ZERO)]),
        "sinc squared": (_power(sinc, 2), mul(PI, Abs(a)), []),
        "Lorentzian": (
            Div(Call("cos", mul(a, U)), add(_power(U, 2), _power(b, 2))),
            Div(mul(PI, Call("exp", Neg(Abs(mul(a, b))))), Abs(b)),
            [Rel("!=", b, ZERO)],
        ),
    }[name]
    area = _half_line(body) if is_half else Integral(body, U, (Neg(INFINITY), INFINITY))
    return _known("fourier_integral", area, mul(HALF, value) if is_half else value, [*conditions], a, b)


def substitution(outer: Integral, inner: Term, lower: Term, upper: Term) -> Theorem:
    """The integral of f(g(x)) g′(x) from `lower` to `upper` is that of f from g(lower) to g(upper).

    `outer` gives f, and `inner` is g as a function of X. Both must be smooth everywhere.
    """
    require(isinstance(outer, Integral), "only an integral takes a substitution")
    require(X not in mentioned(Add((outer.body, lower, upper))), "a name is the kernel's own")
    for core in (scalar(instance(outer, X)), scalar(inner)):
        for each in cast(Iterator[Term], walk(core)):
            is_delicate = isinstance(each, Call) and each.name in ("ln", "Gamma")
            is_delicate |= isinstance(each, Pow) and whole(each) < 0
            is_smooth = isinstance(each, Add | Mul) or not (is_delicate or has_corner(each))
            require(is_smooth or leaf(X) not in leaves(each), "the functions may not be smooth everywhere")
    ends = _derivative(inner, 0, lower), _derivative(inner, 0, upper)
    area = Integral(Mul((instance(outer, inner), Deriv(inner, X))), X, (lower, upper))
    defined = (lower, upper, *ends, instance(outer, ZERO))
    forwards, backwards = replace(outer, limits=ends), replace(outer, limits=ends[::-1])
    facts = And((Rel("=", area, forwards), Rel("=", area, Neg(backwards))))
    return _seal("substitution", [], Implies(And(tuple(map(Defined, defined))), facts))
