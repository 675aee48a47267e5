"""Dirac's δ under an integral picks out values of the integrand."""

from __future__ import annotations

from dataclasses import replace

from kepler_sym.kernel import Rejected, add, factors, is_infinite, mul, quotient
from kepler_sym.prover import Quotients, minus
from kepler_sym.terms import (
    HALF,
    INFINITY,
    ONE,
    Abs,
    At,
    Deriv,
    Div,
    Integral,
    Neg,
    Sym,
    Term,
    operations,
    swap,
    symbols,
)
from kepler_sym.theories.linear import linear_parts


def sifted(integral: Integral) -> Term:
    spikes = [each for each in operations(integral.body, "dirac") if integral.var in symbols(each)]
    if not spikes or integral.limits is None:
        return integral
    letters = {each: Sym(f"#spike{n}") for n, each in enumerate(dict.fromkeys(spikes))}
    if (parts := linear_parts(swap(integral.body, letters), letters.values())) is None:
        raise Rejected("the integrand is not linear in δ")
    terms: list[Term] = [replace(integral, body=parts[None])] if None in parts else []
    for spike, letter in letters.items():
        (argument,) = spike.args
        height = Div(parts[letter], Abs(Deriv(argument, integral.var)))
        for root in _roots(argument, integral.var):
            lower, upper = (_side(end, root) for end in integral.limits)
            terms.append(mul(HALF, minus(upper, lower), At(height, (integral.var,), (root,))))
    return add(*terms)


def _side(end: Term, root: Term) -> Term:
    """The sign of end − root, which has no value at an end: δ does not say how much of it is inside."""
    if is_infinite(end):
        return ONE if end == INFINITY else Neg(ONE)
    return Div(minus(end, root), Abs(minus(end, root)))


def _roots(argument: Term, variable: Sym) -> list[Term]:
    lowered = Quotients([argument])
    moving, roots = lowered.moving(variable), []
    for factor, power in factors(lowered.values[0].top):
        parts = lowered.collected(factor, moving)
        if [lowered.atom(each) for each in moving] != [variable] or max(parts)[0] * power > 1:
            raise Rejected("the zeros of the argument of δ are not known")
        if (1,) in parts:
            roots.append(lowered.term(quotient(-parts.get((0,), factor * 0), parts[(1,)])))
    return roots
