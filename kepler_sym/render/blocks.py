"""What stands on the page, numbered and worded but in no format yet. Each writer spells these out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from textwrap import shorten
from typing import Any, Literal

from kepler_sym.chain import Rank, Slider
from kepler_sym.notation import Box, plain_text, width


class RenderError(Exception):
    """The book could not be written. The message says why, and no file has changed."""


@dataclass(frozen=True)
class Link:
    """To a place in the book."""

    label: str
    anchor: str


@dataclass(frozen=True)
class Styled:
    style: Literal["em", "strong"]
    text: Text


@dataclass(frozen=True)
class Code:
    code: str


@dataclass(frozen=True)
class WebLink:
    """No character of `address` can end it, in any format."""

    address: str
    text: Text


Piece = str | Box | Link | Styled | Code | WebLink
Text = tuple[Piece, ...]

MINOR = 3
"""The level of a heading that is not in the contents."""


@dataclass(frozen=True)
class Heading:
    level: int
    number: str
    title: Text
    anchor: str
    rank: Rank = "result"

    @property
    def is_listed(self) -> bool:
        return self.level < MINOR and self.rank != "lemma"


@dataclass(frozen=True)
class Prose:
    text: Text


@dataclass(frozen=True)
class Listing:
    code: str


@dataclass(frozen=True)
class Items:
    """A list, numbered from `start` if it has one."""

    items: tuple[tuple[Block, ...], ...]
    start: int | None = None


@dataclass(frozen=True)
class Equation:
    """The `reason` leads in to the formula. The box of a law is heavier, and has the `law`'s name on it.

    `grounds` stand below the formula, and the `audit` is behind a click where a page can have one.
    """

    formula: Box
    number: str
    anchor: str
    reason: Text
    routine: bool = False
    boxed: bool = False
    law: Text = ()
    grounds: Text = ()
    audit: Text = ()


@dataclass(frozen=True)
class Display:
    """A formula on a line of its own, with no number."""

    formula: Box


@dataclass(frozen=True)
class Image:
    """An author's file. `kind` is its suffix."""

    kind: str
    content: bytes


@dataclass(frozen=True)
class Picture:
    """`size` is in inches. A page that can run a `slider` shows that instead."""

    number: int
    caption: Text
    source: Callable[[Any], object] | Image
    size: tuple[float, float]
    slider: Slider | None = None

    def file(self, vector_kind: str) -> str:
        """Its name in a format that takes drawings as `svg` or as `pdf`."""
        kind = self.source.kind if isinstance(self.source, Image) else "svg"
        return f"figure-{self.number}.{vector_kind if kind == 'svg' else kind}"


@dataclass(frozen=True)
class Grid:
    """A table. With `shares` of the page's width it fills the page and its cells wrap."""

    header: tuple[Text, ...]
    rows: tuple[tuple[Text, ...], ...]
    shares: tuple[float, ...] = ()
    caption: Text = ()


@dataclass(frozen=True)
class Chart:
    """Rows of text, and down their side an arc (from, to) for each row that another builds on."""

    rows: tuple[Text, ...]
    arcs: tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Contents:
    headings: tuple[Heading, ...]


@dataclass(frozen=True)
class Exercise:
    """Each part begins with its heading. The `solution` is empty if it is left out."""

    question: tuple[Block, ...]
    solution: tuple[Block, ...]


@dataclass(frozen=True)
class Exercises:
    exercises: tuple[Exercise, ...]

    @property
    def in_print(self) -> list[Block]:
        """With no click to hide it behind, a solution waits until every question has been asked."""
        parts = [*(each.question for each in self.exercises), *(each.solution for each in self.exercises)]
        return [block for part in parts for block in part]


@dataclass(frozen=True)
class Audit:
    """The audit of every result, gathered for the formats that have no click."""

    notes: tuple[Text, ...]


Block = (
    Heading
    | Prose
    | Listing
    | Items
    | Equation
    | Display
    | Picture
    | Grid
    | Chart
    | Contents
    | Exercises
    | Audit
)


@dataclass(frozen=True)
class Document:
    title: Text
    blocks: tuple[Block, ...]
    author: Text = ()
    date: Text = ()

    @property
    def byline(self) -> Text:
        return (*self.author, *([" · "] if self.author and self.date else []), *self.date)


def every_block(blocks: Iterable[Block]) -> Iterator[Block]:
    """Also those in lists and exercises."""
    for block in blocks:
        yield block
        if isinstance(block, Items):
            yield from every_block(each for item in block.items for each in item)
        elif isinstance(block, Exercises):
            yield from every_block(block.in_print)


def listed(items: Sequence[Text], last: str = " and ") -> Text:
    gaps = [", "] * (len(items) - 2) + [last, ""] if len(items) > 1 else [""]
    return tuple(part for item, gap in zip(items, gaps, strict=False) for part in (*item, gap) if part)


def sample_of(characters: Iterable[str]) -> str:
    """Enough of them for a message to show which are meant."""
    return shorten(" ".join(characters), 30, placeholder=" …")


def is_short(maths: Box) -> bool:
    """Too short to be broken at the end of a line."""
    return width(maths) < 7


def unformatted(text: Text) -> str:
    def part(piece: Piece) -> str:
        match piece:
            case str(words) | Link(words) | Code(words):
                return words
            case Styled(_, inner) | WebLink(_, inner):
                return unformatted(inner)
        return plain_text(piece)

    return "".join(map(part, text))
