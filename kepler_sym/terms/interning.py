"""One object for each tree, so that equality is identity and a hash costs nothing.

A node may also record how and where it was written. It is then a separate object, which is equal
to its `canonical` node and to all that are. So is any node with such a child.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import MISSING, dataclass, field, fields
from operator import attrgetter, is_
from typing import Any, ClassVar, TypeVar, cast, dataclass_transform
from weakref import ref

Span = tuple[int, int]
"""Start and end offsets in the text that a node was read from."""

_N = TypeVar("_N", bound="Node")


def form(default: Any) -> Any:
    """A field that says how a node was written, and has no meaning. It comes after those that have."""
    return field(default=default, compare=False, repr=False)


@dataclass(frozen=True, eq=False, init=False)
class Node:
    span: Span | None = field(default=None, compare=False, repr=False, kw_only=True)

    children: ClassVar[tuple[Node, ...]]
    """The nodes directly under this one. A symbol is a leaf, whatever it is a function of."""
    is_leaf: ClassVar[bool] = False
    _shape: ClassVar[Shape]
    _canonical: ClassVar[Any] = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._shape.kind, self._shape.values(self), self.span)


def canonical(tree: _N) -> _N:
    """`tree` without any record of how it was written."""
    found: _N = tree._canonical or tree
    return found


def _restore(kind: Any, values: tuple[Any, ...], span: Span | None) -> Any:
    return kind(*values, span=span)


class _Entry(ref[Node]):
    """The table holds its nodes weakly, so a tree that nobody uses takes no memory."""

    __slots__ = ("key",)
    key: tuple[Any, ...]


_is_written = attrgetter("_canonical")


class Shape:
    """The fields of one kind of node, and the table of all the nodes of that kind."""

    def __init__(self, kind: Any) -> None:
        own = fields(kind)[1:]
        self.kind, self.names = kind, [each.name for each in own]
        self.defaults = tuple(each.default for each in own)
        self.required = self.defaults.count(MISSING)
        self.meaningful = sum(each.compare for each in own)
        self.no_form = self.defaults[self.meaningful :]
        self.branches = [
            position
            for position, each in enumerate(own)
            if any(word in str(each.type) for word in ("Term", "Sym", "Formula")) and not kind.is_leaf
        ]
        self.table: dict[tuple[Any, ...], _Entry] = {}
        self.written = type(kind.__name__, (kind,), {"__eq__": _same_tree, "__hash__": _hash_of_tree})

    def values(self, tree: Node) -> tuple[Any, ...]:
        return tuple([getattr(tree, name) for name in self.names])

    def make(self, _: type, /, *values: Any, span: Span | None = None, **named: Any) -> Node:
        if named or len(values) != len(self.names):
            values = self._completed(values, named)
        children: tuple[Node, ...] = ()
        for position in self.branches:
            value = values[position]
            children += value if type(value) is tuple else () if value is None else (value,)
        if span or any(map(_is_written, children)) or values[self.meaningful :] != self.no_form:
            meaning = self.mapped(values, canonical)[: self.meaningful]
            made = self._new(self.written, values, children)
            made.__dict__.update(span=span, _canonical=self.make(self.kind, *meaning, *self.no_form))
            return made
        if (entry := self.table.get(values)) is not None and (known := entry()) is not None:
            return known
        made = self._new(self.kind, values, children)
        entry = _Entry(made, self._remove)
        entry.key = values
        # Another thread may have entered the same tree since.
        if (known := self.table.setdefault(values, entry)()) is None:
            self.table[values] = entry
        return known or made

    def mapped(self, values: tuple[Any, ...], change: Callable[[Any], Node]) -> list[Any]:
        """`values`, with `change` applied to each child among them."""
        changed = list(values)
        for position in self.branches:
            if (old := values[position]) is not None:
                changed[position] = tuple(map(change, old)) if type(old) is tuple else change(old)
        return changed

    def _new(self, kind: type[Node], values: tuple[Any, ...], children: tuple[Node, ...]) -> Node:
        made = object.__new__(kind)
        made.__dict__.update(zip(self.names, values), children=children)  # noqa: B905 (the hottest line)
        return made

    def _completed(self, values: tuple[Any, ...], named: dict[str, Any]) -> tuple[Any, ...]:
        rest = self.defaults[len(values) :]
        if named:
            rest = tuple(map(named.pop, self.names[len(values) :], rest))
        if named or len(values) > len(self.names) or (len(values) < self.required and MISSING in rest):
            raise TypeError(f"{self.kind.__name__} has the fields {', '.join(self.names)}")
        return values + rest

    def _remove(self, entry: _Entry, is_finalizing: Callable[[], bool] = sys.is_finalizing) -> None:
        # At exit, the modules that compare the keys may be gone.
        if not is_finalizing() and self.table.get(entry.key) is entry:
            del self.table[entry.key]


def _same_tree(self: Node, other: object) -> bool:
    return self._canonical is other or self._canonical is getattr(other, "_canonical", None)


def _hash_of_tree(self: Node) -> int:
    return hash(self._canonical)


@dataclass_transform(frozen_default=True)
def node(cls: type[_N]) -> type[_N]:
    """Make a kind of node: a frozen dataclass whose instances are interned."""
    kind: Any = dataclass(frozen=True, eq=False, init=False)(cls)
    kind._shape = Shape(kind)
    kind.__new__ = staticmethod(kind._shape.make)
    return cls


def rebuild(tree: _N, change: Callable[[Any], Node]) -> _N:
    """`tree` with `change` applied to each child."""
    if not tree.children:
        return tree
    shape = tree._shape
    children = [change(each) for each in tree.children]
    if all(map(is_, children, tree.children)):
        return tree
    waiting = iter(children)
    values = shape.mapped(shape.values(tree), lambda _: next(waiting))
    return cast(_N, shape.make(shape.kind, *values, span=tree.span))
