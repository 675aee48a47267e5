"""The other fair readings of what was written, each as a change to the terms of the first.

A line is `wrong` only if it is refuted in all of them. Those that are `rival` must be proved too.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, TypeVar, cast

from kepler_sym.notation import to_latex
from kepler_sym.terms import (
    IMAGINARY,
    ONE,
    PI,
    Call,
    Div,
    Formula,
    Mul,
    Node,
    Opaque,
    Pow,
    Rel,
    Sym,
    Term,
    Unit,
    is_name,
    number,
    rebuild,
    sort_of,
    subtrees,
    symbols,
    variables,
    walk,
)

_N = TypeVar("_N", bound=Node)
_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_DEGREE = Div(PI, number(180))
_BRACKET = re.compile(r"\s*(\\left)?\(")


class Reading(NamedTuple):
    """`when` ends the sentence "It is read so …". `change` is applied to every node, the leaves first."""

    when: str
    change: Callable[[Node], Node]
    is_rival: bool = False

    def of(self, tree: _N) -> _N:
        return cast(_N, self.change(rebuild(tree, self.of)))


def _in_degrees(tree: Node) -> Node:
    if isinstance(tree, Call) and tree.name in _CIRCULAR:
        return replace(tree, arg=Mul((tree.arg, _DEGREE)))
    return (
        Div(tree, _DEGREE) if isinstance(tree, Call) and tree.name.removeprefix("arc") in _CIRCULAR else tree
    )


def _in_base(base: int) -> Reading:
    def change(tree: Node) -> Node:
        return (
            Call("log", tree.arg, number(base))
            if isinstance(tree, Call) and tree == Call("log", tree.arg)
            else tree
        )

    return Reading(f"in base {base}", change)


IN_DEGREES = Reading("in degrees", _in_degrees)
WITH_REAL_I = Reading(
    "if i is real, and not the imaginary unit", lambda tree: Sym("i") if tree == IMAGINARY else tree
)
_IN_OTHER_BASES = _in_base(10), _in_base(2)
_WITHOUT_UNITS = Reading("without its units", lambda tree: ONE if isinstance(tree, Unit) else tree)


def _changing(readings: Iterable[Reading], relations: Sequence[Formula]) -> list[Reading]:
    return [reading for reading in readings if any(reading.of(each) != each for each in relations)]


def log_readings(relations: Sequence[Formula]) -> list[Reading]:
    """A bare log is natural, or else common or binary."""
    has_calls = any(
        isinstance(each, Call) and each.name == "log" for tree in relations for each in subtrees(tree)
    )
    return _changing(_IN_OTHER_BASES, relations) if has_calls else []


def loose_readings(relation: Rel) -> list[Rel]:
    """What a worked number may be meant as: first without its units; in degrees; in another base."""
    bare = [each.of(relation) for each in _changing([_WITHOUT_UNITS], [relation])]
    others = _changing([IN_DEGREES, *_IN_OTHER_BASES], [relation])
    return [*bare, *(reading.of(each) for each in (relation, *bare) for reading in others)]


def as_imaginary(letter: str, is_rival: bool) -> Reading:
    unit = Sym(letter)
    return Reading(
        f"if {letter} is the imaginary unit", lambda tree: IMAGINARY if tree == unit else tree, is_rival
    )


def bracketed_factors(sides: Iterable[Term], source: str) -> list[tuple[Term, Term]]:
    """Each name and the bracket after it that was read as a factor, and may be an argument: A(x − ct)."""
    products = (each for side in sides for each in walk(side) if isinstance(each, Mul))
    return [
        (a, b)
        for product in products
        for a, b in pairwise(product.factors)
        if a.span and is_name(a.base if isinstance(a, Pow) else a) and _BRACKET.match(source, a.span[1])
    ]


def as_applications(pairs: Collection[tuple[Term, Term]]) -> Reading:
    """Nobody brackets a lone factor, so P(A) may well be no product."""

    def change(tree: Node) -> Node:
        if not isinstance(tree, Mul):
            return tree
        kept: list[Term] = []
        for factor in tree.factors:
            if kept and (kept[-1], factor) in pairs:
                both = Mul((kept[-1], factor))
                text = f"{to_latex(kept[-1])}({to_latex(factor)})"
                kept[-1] = Opaque(text, tuple(filter(variables, symbols(both))), sort_of(both))
            else:
                kept.append(factor)
        return Mul(tuple(kept)) if kept[1:] else kept[0]

    return Reading("if a letter before a bracket is a function", change, is_rival=True)
