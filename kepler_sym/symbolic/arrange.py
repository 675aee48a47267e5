"""Sums, products and fractions in the order a physicist writes them: GMm/r², 1 + e cos θ, r̈ − rθ̇²."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from kepler_sym import terms as t

_LEADING = ("G", "M", "m", "mu")
"""By custom these come first among constants, as in GMm and mgh."""


def total(parts: Iterable[t.Term]) -> t.Term:
    ordered = sorted(parts, key=_summand_order)
    first = next((part for part in ordered if not isinstance(part, t.Neg)), ordered[0])
    ordered.remove(first)
    return t.Add((first, *ordered)) if ordered else first


def negated(term: t.Term) -> t.Term:
    return term.arg if isinstance(term, t.Neg) else t.Neg(term)


def fraction(coefficient: Fraction, above: Sequence[t.Term], below: Sequence[t.Term]) -> t.Term:
    """The coefficient times the factors `above`, over those `below`."""
    if coefficient < 0:
        return t.Neg(fraction(-coefficient, above, below))
    top, bottom = sorted(above, key=_factor_order), sorted(below, key=_factor_order)
    is_half_angle = len(t.symbols(t.Mul(tuple(top)))) <= 1 and all(
        isinstance(f, t.Sym | t.Const) for f in top
    )
    if not bottom and (coefficient.denominator == 1 or not top or not is_half_angle):
        return _product(coefficient, top)
    after = [factor for factor in top if _follows_fraction(factor, top, bottom)]
    kept = _product(Fraction(coefficient.numerator), [factor for factor in top if factor not in after])
    return _product(Fraction(1), [t.Div(kept, _product(Fraction(coefficient.denominator), bottom)), *after])


def _product(coefficient: Fraction, factors: Sequence[t.Term]) -> t.Term:
    whole = [t.Num(coefficient), *factors] if coefficient != 1 or not factors else factors
    return whole[0] if len(whole) == 1 else t.Mul(tuple(whole))


def _is_tall(term: t.Term) -> bool:
    return any(
        isinstance(each, t.Div | t.Integral) or (isinstance(each, t.Deriv) and each.style == "leibniz")
        for each in t.walk(term)
    )


def _follows_fraction(factor: t.Term, top: Sequence[t.Term], bottom: Sequence[t.Term]) -> bool:
    if _is_tall(factor) or isinstance(factor, t.Differential):
        return True
    if len(top) == 1:
        return isinstance(factor, t.Add) and t.is_vector(factor) and not isinstance(bottom[-1], t.Add)
    if t.is_vector(factor):
        return True
    is_simple = all(isinstance(_base(each), t.Sym | t.Const) for each in bottom)
    varies_alone = t.variables(factor) and not any(map(t.variables, bottom))
    return is_simple and bool(varies_alone) and isinstance(_base(factor), t.Call | t.Add)


def _base(term: t.Term) -> t.Term:
    return term.base if isinstance(term, t.Pow) else term


def _letter(symbol: t.Sym) -> tuple[int, str, str]:
    """Capitals, then small letters, then Greek; alphabetically, with marks set aside."""
    bare = re.sub(r"\\(vec|hat|bar|tilde|mathbf|boldsymbol|mathrm)\b", "", symbol.name)
    letter = found[0] if (found := re.search("[A-Za-z]+", bare)) else bare
    if letter in _LEADING and not t.variables(symbol):
        return _LEADING.index(letter), letter, symbol.name
    return len(_LEADING) + (2 if len(letter) > 1 else letter.islower()), letter, symbol.name


def _letters(term: t.Term) -> list[tuple[int, str, str]]:
    return [_letter(symbol) for symbol in t.symbols(term)]


def _rank(factor: t.Term) -> float:
    base = _base(factor)
    if t.is_vector(factor):
        return 12
    if not t.symbols(factor) and not isinstance(base, t.Call | t.Unit):
        return 0 if isinstance(base, t.Num) else 1
    match base:
        case t.Sym() | t.At():
            return 3 if t.variables(base) else 2
        case t.Add() if not t.variables(base) and not _is_tall(base):
            return 2.5
        case t.Abs():
            return 4
        case t.Deriv(style="dot"):
            return 5
        case t.Add() | t.Dot():
            return 7
        case t.Root():
            return 6 if _is_tall(base) else 8
        case t.Deriv(t.Sym()):
            return 8.5
        case t.Call() | t.Const():
            return 9
    return 10


def _factor_order(factor: t.Term) -> tuple[object, ...]:
    base = _base(factor)
    is_sine = isinstance(base, t.Call) and base.name.startswith("sin")
    return _rank(factor), _letters(factor), not is_sine, _derivative_order(factor), repr(factor)


def _derivative_order(term: t.Term) -> int:
    return max((each.order for each in t.walk(term) if isinstance(each, t.Deriv)), default=0)


def _direction(term: t.Term) -> list[tuple[int, str, str]]:
    """The unit vector that a summand lies along, if any: components come in the order of their frame."""
    last = _unsigned(term)
    last = last.factors[-1] if isinstance(last, t.Mul) else last
    return [_letter(last)] if isinstance(last, t.Sym) and last.name.startswith(r"\hat") else []


def _unsigned(term: t.Term) -> t.Term:
    return term.arg if isinstance(term, t.Neg) else term


def _degree(term: t.Term) -> Fraction:
    """In the quantities that vary, if the term is a polynomial in them; else zero."""
    match term:
        case t.Sym() if t.variables(term):
            return Fraction(1)
        case t.Pow(base, t.Num(exponent)):
            return _degree(base) * exponent
        case t.Mul(factors):
            return sum(map(_degree, factors), Fraction(0))
        case t.Add(parts):
            return max(map(_degree, parts))
        case t.Neg(inner):
            return _degree(inner)
        case t.Div(top, bottom) if not t.variables(bottom):
            return _degree(top)
    return Fraction(0)


def _summand_order(term: t.Term) -> tuple[object, ...]:
    nodes = list(t.walk(term))
    calls = sorted(each.name for each in nodes if isinstance(each, t.Call))
    is_initial_value = isinstance(term, t.Sym) and term.name.endswith("_{0}")
    return (
        not isinstance(_unsigned(term), t.Num),
        _direction(term),
        -_derivative_order(term),
        calls,
        not is_initial_value,
        0 if calls else -_degree(term),
        any(isinstance(each, t.Div) and t.variables(each.bottom) for each in nodes),
        not t.symbols(term),
        [_letter(symbol) for symbol in t.symbols(term) if t.variables(symbol)][:1],
        _letters(term)[:1],
        len(nodes),
        _letters(term),
        repr(term),
    )


def derivative(arg: t.Term, by: t.Sym, order: int = 1) -> t.Deriv:
    """Dots go over coordinates. The rate of a capital or a unit vector is written out: dE/dt."""
    if isinstance(arg, t.Deriv) and arg.var == by:
        return derivative(arg.arg, by, arg.order + order)
    if len(t.variables(arg)) > 1:
        return t.Deriv(arg, by, order, partial=True)
    if isinstance(arg, t.Sym) and by == t.TIME and order <= 2 and not arg.name.startswith(r"\hat"):
        is_coordinate = order == 2 or _letter(arg)[1].islower()
        return t.Deriv(arg, by, order, style="dot" if is_coordinate else "leibniz")
    return t.Deriv(arg, by, order)
