"""Closed forms that may solve an equation, and the ends of a range. Each is only a proposal."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from kepler_sym import symbolic
from kepler_sym.terms import (
    EULER,
    ONE,
    PI,
    Abs,
    Add,
    Call,
    Div,
    Dot,
    Formula,
    Mul,
    Neg,
    Num,
    Pow,
    Rel,
    Root,
    Sym,
    Term,
    is_vector,
    number,
    symbols,
    walk,
)

_INVERSES = {"exp": "ln", **{name: f"arc{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}}
_INVERSES |= {inverse: name for name, inverse in _INVERSES.items()} | {"log": "exp"}
MOST_RADICALS = 2
"""Clearing more square roots than this can take sympy minutes."""


@dataclass(frozen=True)
class End:
    """One end of a range, and the fact that sets it."""

    value: Term
    fact: Rel

    @property
    def is_closed(self) -> bool:
        return "=" in self.fact.op


def ends(facts: Iterable[Formula], bounded: Term) -> dict[str, End]:
    """The "low" and the "high" end that the facts give, as in `low < bounded` or `bounded − x < high`."""
    found, own = {}, set(symbols(bounded))
    for fact in facts:
        if isinstance(fact, Rel) and fact.op in ("<", "<=", ">", ">="):
            small, large = (fact.lhs, fact.rhs) if "<" in fact.op else (fact.rhs, fact.lhs)
            for name, side, other in (("low", large, small), ("high", small, large)):
                terms = side.terms if isinstance(side, Add) and side != bounded else (side,)
                rest = [Neg(each) for each in terms if each != bounded]
                value = Add((other, *rest)) if rest else other
                if len(rest) == len(terms) - 1 and own.isdisjoint(symbols(value)):
                    found[name] = End(value, fact)
    return found


def peeled(relation: Rel, unknown: Sym) -> list[Term]:
    """The values of `unknown`, if it occurs once."""
    if sum(each == unknown for each in walk(relation)) != 1:
        return []
    side, other = (
        (relation.rhs, relation.lhs) if unknown in symbols(relation.rhs) else (relation.lhs, relation.rhs)
    )
    return isolated(side, other, unknown)


def candidates(relation: Rel, unknown: Sym, positive: Collection[Term]) -> list[Term]:
    if sum(each == unknown for each in walk(relation)) == 1:
        values = peeled(relation, unknown)
        return values if unknown in relation.children else list(map(_neater, values))
    if unknown.vector or is_vector(relation.lhs):
        return []
    holding = {each for each in walk(relation) if unknown in symbols(each)}
    radicals = [each for each in holding if isinstance(each, Root)]
    if len(radicals) > MOST_RADICALS or any(isinstance(each, Call) for each in holding):
        return []
    try:
        return symbolic.solve_for(relation, unknown, positive)
    except symbolic.SymbolicError:
        return []


def isolated(side: Term, value: Term, unknown: Sym) -> list[Term]:
    """Undo, from the outside in, what `side` does to the one occurrence of `unknown`."""
    if side == unknown:
        return [value]
    inner, values = _undone(side, value, unknown)
    return [root for each in values for root in isolated(inner, each, unknown)]


def _undone(side: Term, value: Term, unknown: Sym) -> tuple[Term, list[Term]]:
    match side:
        case Neg(arg):
            return arg, [Neg(value)]
        case Add(parts) | Mul(parts):
            (inner,) = (each for each in parts if unknown in symbols(each))
            rest = tuple(each for each in parts if each != inner)
            if isinstance(side, Add):
                return inner, [Add((value, *map(Neg, rest)))]
            factor = Mul(rest) if rest[1:] else rest[0]
            return inner, [_ratio(value, factor)]
        case Abs(arg) | Pow(arg) if is_vector(arg):
            return side, []
        case Div(top, bottom):
            return (
                (top, [Mul((value, bottom))]) if unknown in symbols(top) else (bottom, [_ratio(top, value)])
            )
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


def _ratio(top: Term, bottom: Term) -> Term:
    """Of two numbers, of a vector to a number, or of two vectors that are parallel."""
    return Div(Dot(top, bottom), Dot(bottom, bottom)) if is_vector(bottom) else Div(top, bottom)


def _neater(term: Term) -> Term:
    """Tidy under an outer root but never across it: sympy would split one root into several."""
    match term:
        case Neg(Root() as root):
            return Neg(_neater(root))
        case Root(arg, degree):
            return Root(_neater(arg), degree)
    has_odd_root = any(isinstance(each, Root) and each.degree > 2 for each in walk(term))
    return term if has_odd_root else symbolic.tidy(term)
