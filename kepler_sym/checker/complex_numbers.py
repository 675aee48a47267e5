"""Complex quantities as pairs of real ones, which is how the kernel is asked about them."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import reduce

from kepler_sym.kernel import Rejected
from kepler_sym.kernel.expansion import rational, scalar
from kepler_sym.terms import (
    EULER,
    IMAGINARY,
    ONE,
    TWO,
    ZERO,
    Abs,
    Add,
    At,
    Call,
    Deriv,
    Differential,
    Div,
    Integral,
    Mul,
    Neg,
    Node,
    Opaque,
    Pow,
    Rel,
    Root,
    Sym,
    Term,
    symbols,
    walk,
)

Pair = tuple[Term, Term]
HIGHEST_POWER = 64
_CONJUGATES = ("\\bar", "\\overline", "*", "\\ast", "\\star", "\\dagger")


def complex_symbols(relations: Sequence[Rel]) -> list[Sym]:
    """The symbols that an equation sets equal to something complex."""
    found: list[Sym] = []
    for relation in [*relations, *relations]:
        for side, other in ((relation.lhs, relation.rhs), (relation.rhs, relation.lhs)):
            if (
                relation.op == "="
                and isinstance(side, Sym)
                and side not in found
                and is_complex(other, found)
            ):
                found.append(side)
    return found


def is_complex(tree: Node, unreal: Collection[Sym]) -> bool:
    return any(each == IMAGINARY or each in unreal for each in walk(tree))


def real_relations(relation: Rel, unreal: Collection[Sym]) -> list[Rel]:
    """The real and imaginary parts of a relation."""
    if not is_complex(relation, unreal):
        return [relation]
    if any(mark in each.name for each in symbols(relation) for mark in _CONJUGATES):
        raise Rejected("a conjugate is not understood")
    (a, b), (c, d) = _pair(relation.lhs, unreal), _pair(relation.rhs, unreal)
    if b == ZERO == d:
        return [Rel(relation.op, a, c)]
    if relation.op not in ("=", "~"):
        raise Rejected("complex numbers have no order")
    return [Rel(relation.op, a, c), Rel(relation.op, b, d)]


def _sum(*terms: Term) -> Term:
    kept = tuple(each for each in terms if each != ZERO)
    return Add(kept) if len(kept) > 1 else kept[0] if kept else ZERO


def _product(a: Term, b: Term) -> Term:
    return ZERO if ZERO in (a, b) else b if a == ONE else a if b == ONE else Mul((a, b))


def _negative(term: Term) -> Term:
    return term if term == ZERO else Neg(term)


def _times(x: Pair, y: Pair) -> Pair:
    (a, b), (c, d) = x, y
    return _sum(_product(a, c), _negative(_product(b, d))), _sum(_product(a, d), _product(b, c))


def _inverse(x: Pair) -> Pair:
    size = Add((Pow(x[0], TWO), Pow(x[1], TWO)))
    return Div(x[0], size), Neg(Div(x[1], size))


def _pair(term: Term, unreal: Collection[Sym]) -> Pair:
    if not is_complex(term, unreal):
        return term, ZERO
    match term:
        case Sym():
            return replace(term, name=f"\\mathrm{{Re}}\\,{term.name}"), replace(
                term, name=f"\\mathrm{{Im}}\\,{term.name}"
            )
        case Neg(arg):
            return _times((Neg(ONE), ZERO), _pair(arg, unreal))
        case Add(terms):
            pairs = [_pair(each, unreal) for each in terms]
            return _sum(*(a for a, _ in pairs)), _sum(*(b for _, b in pairs))
        case Mul(parts):
            return reduce(_times, (_pair(each, unreal) for each in parts))
        case Div(top, bottom):
            return _times(_pair(top, unreal), _inverse(_pair(bottom, unreal)))
        case Call("exp", exponent) | Pow(_, exponent) if isinstance(term, Call) or term.base == EULER:
            a, b = _pair(exponent, unreal)
            return _times((ONE if a == ZERO else Call("exp", a), ZERO), (Call("cos", b), Call("sin", b)))
        case Pow(base, exponent) if not is_complex(exponent, unreal):
            n = rational(scalar(exponent))
            if n is not None and n.denominator == 1 and abs(n) <= HIGHEST_POWER:
                power = _power(_pair(base, unreal), abs(int(n)))
                return power if n >= 0 else _inverse(power)
        case Abs(arg):
            return Root(Add(tuple(Pow(each, TWO) for each in _pair(arg, unreal)))), ZERO
        case Call("sin" | "cos" | "sinh" | "cosh" as name, arg):
            a, b = _pair(arg, unreal)
            own, other = name[:3], "cos" if name[:3] == "sin" else "sin"
            near, far = ("h", "") if name.endswith("h") else ("", "h")
            imaginary = Mul((Call(other + near, a), Call("sin" + far, b)))
            return Mul((Call(own + near, a), Call("cos" + far, b))), Neg(
                imaginary
            ) if name == "cos" else imaginary
        case Deriv(inner) | Differential(inner) | At(inner) | Integral(inner):
            slot = "body" if isinstance(term, Integral) else "arg"
            real, imaginary_part = (replace(term, **{slot: part}) for part in _pair(inner, unreal))  # type: ignore[arg-type]
            if not is_complex(real, unreal):
                return real, imaginary_part
        case Opaque():
            pass
        case _ if term == IMAGINARY:
            return ZERO, ONE
    raise Rejected("this function of a complex number is not understood")


def _power(x: Pair, n: int) -> Pair:
    if n < 2:
        return x if n else (ONE, ZERO)
    half = _power(x, n // 2)
    return _times(_times(half, half), _power(x, n % 2))
