"""The material derivative. It obeys the rules of any derivative, and that of each letter is an unknown."""

from __future__ import annotations

from dataclasses import replace

from kepler_sym.meaning.usage import T
from kepler_sym.notation import Name, Syntax, factors, joined, unbracketed
from kepler_sym.terms import (
    EULER,
    ONE,
    TWO,
    Add,
    Call,
    Cross,
    Div,
    Dot,
    Mul,
    Neg,
    Num,
    Pow,
    Root,
    Sort,
    Sym,
    Term,
    canonical,
    is_vector,
    symbols,
    walk,
)

_D = Name("D")


def is_material_derivative(tree: Syntax) -> bool:
    if tree.kind != "fraction":
        return False
    top, bottom = (factors(unbracketed(each)) for each in tree.parts)
    is_by_time = [each.name for each in bottom] == [_D, T]
    return is_by_time and top[0].name in (_D, Name("\\mathrm{D}"))


def operand_of(derivative: Syntax) -> Syntax | None:
    rest = factors(unbracketed(derivative.parts[0]))[1:]
    return joined("run", rest) if rest else None


def material_rate(term: Term) -> Term | None:
    """None if it holds anything whose derivative is not known here."""
    nodes = list(walk(term))
    if nodes.count(EULER) > sum(isinstance(each, Pow) and each.base == EULER for each in nodes):
        # In a fluid, e is more likely an energy.
        return None
    try:
        return _rate(canonical(term))
    except _Unknown:
        return None


def is_material_rate(symbol: Sym) -> bool:
    return symbol.name.startswith("\\frac{D")


class _Unknown(Exception):
    pass


def _rate(term: Term) -> Term:
    match term:
        case Sym(T.letter):
            return ONE
        case Sym(name, sort) if sort in (Sort.REAL, Sort.VECTOR):
            return Sym(f"\\frac{{D {name}}}{{Dt}}", sort, (term,) if term.variable else term.of)
        case Neg(arg):
            return Neg(_rate(arg))
        case Add(terms):
            return _sum([_rate(each) for each in terms if symbols(each)])
        case Mul(parts):
            varying = [n for n, each in enumerate(parts) if symbols(each)]
            return _sum([Mul((*parts[:n], _rate(parts[n]), *parts[n + 1 :])) for n in varying])
        case Dot(left, right) | Cross(left, right):
            return Add((replace(term, left=_rate(left)), replace(term, right=_rate(right))))
        case Div(top, bottom):
            above = [Div(_rate(top), bottom)] if symbols(top) else []
            below = [Neg(Div(Mul((top, _rate(bottom))), Pow(bottom, TWO)))] if symbols(bottom) else []
            return _sum([*above, *below])
        case Pow(base, exponent) if base == EULER:
            return Mul((term, _rate(exponent)))
        case Pow(base, Num(value)) if not is_vector(base):
            return Mul((Num(value), base if value == 2 else Pow(base, Num(value - 1)), _rate(base)))
        case Pow(base, exponent) if exponent == TWO:
            return Mul((TWO, Dot(base, _rate(base))))
        case Root(arg, 2):
            return Div(_rate(arg), Mul((TWO, term)))
        case Call("ln", arg):
            return Mul((Div(ONE, arg), _rate(arg)))
        case Call("exp", arg):
            return Mul((term, _rate(arg)))
    raise _Unknown


def _sum(terms: list[Term]) -> Term:
    if not terms:
        raise _Unknown
    return Add(tuple(terms)) if terms[1:] else terms[0]
