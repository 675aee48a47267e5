"""Walking, rebuilding and asking simple questions of any tree."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, replace
from functools import cache, lru_cache
from typing import Any, TypeVar, cast

from kepler_sym.terms.nodes import (
    Add,
    At,
    Cross,
    Deriv,
    Differential,
    Div,
    Integral,
    Mul,
    Neg,
    Node,
    Opaque,
    Sym,
    Term,
    Unit,
    Vec,
)

_N = TypeVar("_N", bound=Node)


@cache
def _branches(kind: Any) -> tuple[str, ...]:
    if kind in (Sym, Unit):
        return ()
    holds_nodes = ("Term", "Sym", "Formula")
    return tuple(each.name for each in fields(kind) if any(word in str(each.type) for word in holds_nodes))


def children(tree: Node) -> list[Node]:
    """The nodes directly under `tree`. A symbol is a leaf, whatever it is a function of."""
    found: list[Node] = []
    for name in _branches(cast(Any, type(tree))):
        value = getattr(tree, name)
        if isinstance(value, tuple):
            found += value
        elif value is not None:
            found.append(value)
    return found


def rebuild(tree: _N, change: Callable[[Any], Node]) -> _N:
    """`tree` with `change` applied to each child."""
    changed: dict[str, Any] = {}
    for name in _branches(cast(Any, type(tree))):
        old = getattr(tree, name)
        if isinstance(old, tuple):
            new = tuple(map(change, old))
            if any(a is not b for a, b in zip(old, new, strict=True)):
                changed[name] = new
        elif old is not None and (one := change(old)) is not old:
            changed[name] = one
    return replace(tree, **changed) if changed else tree


def walk(tree: Node) -> Iterator[Node]:
    """Every node, each before its children, in the order written."""
    stack = [tree]
    while stack:
        yield (top := stack.pop())
        stack += reversed(children(top))


def swap(tree: _N, replacements: Mapping[Any, Node]) -> _N:
    """Replace whole subtrees, all at once. This is syntax alone: it knows nothing of bound variables."""
    if tree in replacements:
        return cast(_N, replacements[tree])
    return rebuild(tree, lambda child: swap(child, replacements))


@lru_cache(maxsize=1 << 15)
def symbols(tree: Node) -> tuple[Sym, ...]:
    """The symbols written in `tree`, in order, each once."""
    if isinstance(tree, Sym):
        return (tree,)
    return tuple(dict.fromkeys(symbol for child in children(tree) for symbol in symbols(child)))


@lru_cache(maxsize=1 << 15)
def variables(tree: Node) -> tuple[Sym, ...]:
    """The independent variables that `tree` varies with. A constant has none."""
    match tree:
        case Sym(variable=True):
            return (tree,)
        case Sym(of=arguments):
            found = [v for argument in arguments for v in variables(argument)]
        case At(arg, replaced, values):
            found = [v for v in variables(arg) if v not in replaced]
            found += [v for value in values for v in variables(value)]
        case Integral(body, var, (lower, upper)):
            found = [*(v for v in variables(body) if v != var), *variables(lower), *variables(upper)]
        case _:
            found = [v for child in children(tree) for v in variables(child)]
    return tuple(dict.fromkeys(found))


def is_vector(term: Term) -> bool:
    match term:
        case Sym() | Opaque():
            return term.vector
        case Vec() | Cross():
            return True
        case Add(parts) | Mul(parts):
            return any(map(is_vector, parts))
        case Neg(inner) | Div(inner) | Deriv(inner) | Differential(inner) | At(inner) | Integral(inner):
            return is_vector(inner)
    return False
