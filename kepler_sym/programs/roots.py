"""Closed forms that may solve an equation. Each is only a proposal."""

from __future__ import annotations

from collections.abc import Collection

from kepler_sym import symbolic
from kepler_sym.terms import (
    EULER,
    ONE,
    PI,
    Abs,
    Add,
    Call,
    Div,
    Mul,
    Neg,
    Num,
    Pow,
    Rel,
    Root,
    Sym,
    Term,
    number,
    symbols,
    walk,
)

_INVERSES = {"exp": "ln", **{name: f"arc{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}}
_INVERSES |= {inverse: name for name, inverse in _INVERSES.items()} | {"log": "exp"}
MOST_RADICALS = 2
"""Clearing more square roots than this can take sympy minutes."""


def candidates(relation: Rel, unknown: Sym, positive: Collection[Term]) -> list[Term]:
    if sum(each == unknown for each in walk(relation)) == 1:
        side, other = relation.lhs, relation.rhs
        if unknown in symbols(other):
            side, other = other, side
        return [other] if side == unknown else [_neater(each) for each in _isolated(side, other, unknown)]
    holding = {each for each in walk(relation) if unknown in symbols(each)}
    radicals = [each for each in holding if isinstance(each, Root)]
    if len(radicals) > MOST_RADICALS or any(isinstance(each, Call) for each in holding):
        return []
    try:
        return symbolic.solve_for(relation, unknown, positive)
    except symbolic.SymbolicError:
        return []


def _isolated(side: Term, value: Term, unknown: Sym) -> list[Term]:
    """Undo, from the outside in, what `side` does to the one occurrence of `unknown`."""
    if side == unknown:
        return [value]
    inner, values = _undone(side, value, unknown)
    return [root for each in values for root in _isolated(inner, each, unknown)]


def _undone(side: Term, value: Term, unknown: Sym) -> tuple[Term, list[Term]]:
    match side:
        case Neg(arg):
            return arg, [Neg(value)]
        case Add(parts) | Mul(parts):
            (inner,) = (each for each in parts if unknown in symbols(each))
            rest = tuple(each for each in parts if each != inner)
            if isinstance(side, Add):
                return inner, [Add((value, *map(Neg, rest)))]
            return inner, [Div(value, Mul(rest))]
        case Div(top, bottom):
            return (top, [Mul((value, bottom))]) if unknown in symbols(top) else (bottom, [Div(top, value)])
        case Root(arg, degree):
            return arg, [Pow(value, number(degree))]
        case Abs(arg):
            return arg, [value, Neg(value)]
        case Pow(base, Num(exponent)) if exponent:
            raised = Pow(value if exponent > 0 else Div(ONE, value), number(exponent.denominator))
            degree = abs(exponent.numerator)
            root = Root(raised, degree) if degree > 1 else raised
            return base, [root] if degree % 2 else [root, Neg(root)]
        case Pow(base, exponent) if unknown in symbols(exponent):
            return exponent, [
                Call("ln", value) if base == EULER else Div(Call("ln", value), Call("ln", base))
            ]
        case Pow(base, exponent):
            return base, [Pow(value, Div(ONE, exponent))]
        case Call(name, arg, None) if name in _INVERSES:
            principal = Call(_INVERSES[name], value)
            if name == "sin":
                return arg, [principal, Add((PI, Neg(principal)))]
            return arg, [principal, Neg(principal)] if name in ("cos", "cosh") else [principal]
    return side, []


def _neater(term: Term) -> Term:
    """Tidy under an outer root but never across it: sympy would split one root into several."""
    match term:
        case Neg(Root() as root):
            return Neg(_neater(root))
        case Root(arg, degree):
            return Root(_neater(arg), degree)
    has_odd_root = any(isinstance(each, Root) and each.degree > 2 for each in walk(term))
    return term if has_odd_root else symbolic.tidy(term)
