"""What a program in floating point has and the kernel has not: a few nodes, and vectors by components."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, TypeVar

from kepler_sym.terms import (
    ONE,
    TWO,
    ZERO,
    Abs,
    Add,
    And,
    Cross,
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
    Vec,
    is_vector,
    node,
    rebuild,
)

AXES = range(3)
_Tree = TypeVar("_Tree", Term, Formula)


@node
class Primitive(Term):
    name: Literal["max", "min", "atan2", "floor"]
    args: tuple[Term, ...]


@node
class Choice(Term):
    """`rare` where `condition` holds, and `usual` elsewhere."""

    condition: Formula
    rare: Term
    usual: Term


@node
class Finite(Formula):
    arg: Term


def minus(left: Term, right: Term) -> Term:
    return total([left, negated(right)])


def negated(term: Term) -> Term:
    return term if term == ZERO else term.arg if isinstance(term, Neg) else Neg(term)


def total(terms: Iterable[Term]) -> Term:
    kept = tuple(each for each in terms if each != ZERO)
    return Add(kept) if kept[1:] else kept[0] if kept else ZERO


def product(factors: Iterable[Term]) -> Term:
    kept = tuple(each for each in factors if each != ONE)
    return ZERO if ZERO in kept else Mul(kept) if kept[1:] else kept[0] if kept else ONE


def slots(symbol: Sym) -> tuple[Sym, ...]:
    """The numbers that hold a symbol's value: itself, or a vector's three components."""
    return tuple(Sym(f"{symbol.name}[{axis}]") for axis in AXES) if symbol.vector else (symbol,)


def components(term: Term) -> tuple[Term, ...]:
    """Three terms for a vector and one for a number, with no vector left in them."""
    match term:
        case _ if not is_vector(term):
            return (in_numbers(term),)
        case Sym():
            return slots(term)
        case Vec(parts):
            return tuple(map(in_numbers, parts))
        case Neg(arg):
            return tuple(map(negated, components(arg)))
        case Add(terms):
            return tuple(map(total, zip(*map(components, terms), strict=True)))
        case Mul(factors):
            columns = list(map(components, factors))
            return tuple(product(each[axis % len(each)] for each in columns) for axis in AXES)
        case Div(top, bottom):
            return tuple(Div(each, in_numbers(bottom)) for each in components(top))
        case Cross(left, right):
            a, b = components(left), components(right)
            return tuple(minus(product([a[i - 2], b[i - 1]]), product([a[i - 1], b[i - 2]])) for i in AXES)
    raise ValueError(f"a {type(term).__name__} has no components")


def in_numbers(tree: _Tree) -> _Tree:
    """A number or a formula, with each vector in it written out."""
    return _in_numbers(tree)  # type: ignore[return-value]


def _in_numbers(tree: Node) -> Node:
    match tree:
        case Dot(left, right):
            pairs = zip(components(left), components(right), strict=True)
            return total(Pow(a, TWO) if a == b != ZERO else product([a, b]) for a, b in pairs)
        case Abs(arg) if is_vector(arg):
            return Root(in_numbers(Dot(arg, arg)))
        case Pow(Abs(arg) | arg, Num(value)) if is_vector(arg) and value % 2 == 0:
            square = in_numbers(Dot(arg, arg))
            return square if value == 2 else Pow(square, Num(value / 2))
        case Rel(op, lhs, rhs) if is_vector(lhs):
            each_axis = tuple(Rel(op, a, b) for a, b in zip(components(lhs), components(rhs), strict=True))
            return And(each_axis) if op == "=" else Or(each_axis)
    return rebuild(tree, _in_numbers)
