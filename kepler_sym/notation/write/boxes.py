"""Boxes: how a formula looks on the page, in no particular typesetting language.

`layout` makes them from terms and `typeset` from LaTeX text; `latex`, `typst` and `plain` write them out.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

Role = Literal["ordinary", "binary", "relation", "punctuation", "function", "large"]


class Box:
    pass


@dataclass(frozen=True)
class Glyph(Box):
    """A letter, a run of digits, a sign or a function's name."""

    latex: str
    unicode: str
    role: Role = "ordinary"


@dataclass(frozen=True)
class Source(Box):
    """LaTeX that a term carries, such as a symbol's name. It reaches LaTeX output as it is."""

    latex: str


@dataclass(frozen=True)
class Words(Box):
    text: str


@dataclass(frozen=True)
class Space(Box):
    """One that `ends_line` is an author's own break, which only a display heeds."""

    wide: bool = False
    ends_line: bool = False


@dataclass(frozen=True)
class Row(Box):
    items: tuple[Box, ...]


@dataclass(frozen=True)
class Stack(Box):
    """A built-up fraction."""

    top: Box
    bottom: Box


@dataclass(frozen=True)
class Scripted(Box):
    base: Box
    below: Box | None = None
    above: Box | None = None
    primes: int = 0


@dataclass(frozen=True)
class Marked(Box):
    """An accent or a font, known by its LaTeX command: a key of `glyphs.MARKS`."""

    mark: str
    body: Box


@dataclass(frozen=True)
class Radical(Box):
    body: Box
    degree: Box | None = None


@dataclass(frozen=True)
class Fenced(Box):
    """Delimiters that grow with their contents: keys of `glyphs.DELIMITERS`."""

    body: Box
    left: str = "("
    right: str = ")"


@dataclass(frozen=True)
class Column(Box):
    """The components of a vector, or the entries of a matrix, row after row."""

    entries: tuple[Box, ...]
    width: int = 1
    is_binomial: bool = False

    @property
    def rows(self) -> list[tuple[Box, ...]]:
        return [self.entries[n : n + self.width] for n in range(0, len(self.entries), self.width)]


def row(*items: Box) -> Row:
    """A flat row: rows among `items` are spliced in."""
    return Row(tuple(part for item in items for part in (item.items if isinstance(item, Row) else (item,))))


def role(box: Box) -> Role:
    if isinstance(box, Scripted):
        return role(box.base)
    return box.role if isinstance(box, Glyph) else "ordinary"


def roles(items: tuple[Box, ...]) -> Iterator[tuple[Box, Role]]:
    """Each item of a row with its role there: a sign with nothing on its left is not binary."""
    before: Role = "relation"
    for item in items:
        here = role(item)
        if here == "binary" and before != "ordinary":
            here = "ordinary"
        yield item, here
        if not isinstance(item, Space):
            before = here


def is_tall(box: Box) -> bool:
    match box:
        case Stack() | Column() | Glyph(role="large"):
            return True
        case Row(items):
            return any(map(is_tall, items))
        case Scripted(inner) | Marked(_, inner) | Radical(inner) | Fenced(inner):
            return is_tall(inner)
    return False
