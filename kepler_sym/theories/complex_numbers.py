"""Complex quantities as pairs of real ones, which is how the kernel is asked about them."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import reduce

from kepler_sym.kernel import Rejected, add, rational, scalar
from kepler_sym.terms import (
    EULER,
    HALF,
    IMAGINARY,
    ONE,
    PI,
    TWO,
    ZERO,
    Abs,
    Add,
    At,
    Call,
    Const,
    Deriv,
    Differential,
    Div,
    Integral,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Rel,
    Root,
    Sort,
    Sym,
    Term,
    subtrees,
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
    return any(
        isinstance(each, Const | Sym)
        and (each == IMAGINARY or each in unreal or getattr(each, "sort", None) is Sort.COMPLEX)
        for each in subtrees(tree)
    )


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


def _product(a: Term, b: Term) -> Term:
    return ZERO if ZERO in (a, b) else b if a == ONE else a if b == ONE else Mul((a, b))


def _negative(term: Term) -> Term:
    return term if term == ZERO else Neg(term)


def _times(x: Pair, y: Pair) -> Pair:
    (a, b), (c, d) = x, y
    return add(_product(a, c), _negative(_product(b, d))), add(_product(a, d), _product(b, c))


def _inverse(x: Pair) -> Pair:
    size = Add((Pow(x[0], TWO), Pow(x[1], TWO)))
    return Div(x[0], size), Neg(Div(x[1], size))


def _pair(term: Term, unreal: Collection[Sym]) -> Pair:
    if not is_complex(term, unreal):
        return term, ZERO
    match term:
        case Sym():
            re, im = (
                replace(term, name=f"\\mathrm{{{part}}}\\,{term.name}", sort=Sort.REAL)
                for part in ("Re", "Im")
            )
            return re, im
        case Neg(arg):
            return _times((Neg(ONE), ZERO), _pair(arg, unreal))
        case Add(terms):
            pairs = [_pair(each, unreal) for each in terms]
            return add(*(a for a, _ in pairs)), add(*(b for _, b in pairs))
        case Mul(parts):
            return reduce(_times, (_pair(each, unreal) for each in parts))
        case Div(top, bottom):
            return _times(_pair(top, unreal), _inverse(_pair(bottom, unreal)))
        case Call("exp", exponent) | Pow(_, exponent) if isinstance(term, Call) or term.base == EULER:
            a, b = _pair(exponent, unreal)
            return _times((ONE if a == ZERO else Call("exp", a), ZERO), (Call("cos", b), Call("sin", b)))
        case Pow(base, exponent) if not is_complex(exponent, unreal):
            n = rational(scalar(exponent))
            if (angle := _phase(_pair(base, unreal))) and _is_whole(exponent):
                return Call("cos", Mul((exponent, angle))), Call("sin", Mul((exponent, angle)))
            if n is not None and n.denominator == 1 and abs(n) <= HIGHEST_POWER:
                power = _power(_pair(base, unreal), abs(int(n)))
                return power if n >= 0 else _inverse(power)
        case Abs(arg):
            return Root(Add(tuple(Pow(each, TWO) for each in _pair(arg, unreal)))), ZERO
        case Call("sin" | "cos" | "sinh" | "cosh" as name, arg):
            return _wave(name, *_pair(arg, unreal))
        case Call("tan" | "tanh" as name, arg):
            return _pair(Div(Call("sin" + name[3:], arg), Call("cos" + name[3:], arg)), unreal)
        case Deriv(arg) | Differential(arg) | At(arg):
            real, imaginary = (replace(term, arg=part) for part in _pair(arg, unreal))
            if not is_complex(real, unreal):
                return real, imaginary
        case Integral(body):
            real_area, imaginary_area = (replace(term, body=part) for part in _pair(body, unreal))
            if not is_complex(real_area, unreal):
                return real_area, imaginary_area
        case _ if term == IMAGINARY:
            return ZERO, ONE
    raise Rejected("this function of a complex number is not understood")


def _wave(name: str, a: Term, b: Term) -> Pair:
    """sin, cos, sinh or cosh of a + ib."""
    own, other = name[:3], "cos" if name.startswith("sin") else "sin"
    near, far = ("h", "") if name.endswith("h") else ("", "h")
    imaginary = Mul((Call(other + near, a), Call("sin" + far, b)))
    return Mul((Call(own + near, a), Call("cos" + far, b))), Neg(imaginary) if name == "cos" else imaginary


def _phase(x: Pair) -> Term | None:
    """The angle of a number that is written as a point of the unit circle."""
    match x:
        case Call("cos", angle), Call("sin", same) if angle == same:
            return angle
    return Mul((HALF, PI)) if x == (ZERO, ONE) else None


def _is_whole(term: Term) -> bool:
    return all(
        isinstance(each, Add | Mul | Neg)
        or (isinstance(each, Sym) and each.integer)
        or (isinstance(each, Num) and each.value.denominator == 1)
        for each in walk(term)
    )


def _power(x: Pair, n: int) -> Pair:
    if n < 2:
        return x if n else (ONE, ZERO)
    half = _power(x, n // 2)
    return _times(_times(half, half), _power(x, n % 2))
