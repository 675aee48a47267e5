"""What stands on the page, numbered and worded but in no format yet. Each writer spells these out."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from kepler_sym.chain import Slider
from kepler_sym.notation import Box, plain_text, typeset, width


class RenderError(Exception):
    """The book could not be written. The message says why, and no file has changed."""


@dataclass(frozen=True)
class Link:
    label: str
    anchor: str


Text = tuple[str | Box | Link, ...]
"""Words, inline maths and links."""


@dataclass(frozen=True)
class Heading:
    level: int
    number: str
    title: Text
    anchor: str


@dataclass(frozen=True)
class Prose:
    text: Text


@dataclass(frozen=True)
class Equation:
    """The `reason` leads in to the formula. A result is boxed, with its `grounds` below."""

    formula: Box
    number: str
    anchor: str
    reason: Text
    routine: bool = False
    grounds: Text | None = None


@dataclass(frozen=True)
class Display:
    """A formula on a line of its own, with no number."""

    formula: Box


@dataclass(frozen=True)
class Picture:
    """`size` is in inches. A page that can run a `slider` shows that instead."""

    number: int
    caption: Text
    draw: Callable[[Any], object]
    size: tuple[float, float]
    slider: Slider | None = None

    @property
    def name(self) -> str:
        return f"figure-{self.number}"


@dataclass(frozen=True)
class Grid:
    """A table. With `shares` of the page's width it fills the page and its cells wrap."""

    header: tuple[Text, ...]
    rows: tuple[tuple[Text, ...], ...]
    shares: tuple[float, ...] = ()
    caption: Text = ()


@dataclass(frozen=True)
class Contents:
    headings: tuple[Heading, ...]


Block = Heading | Prose | Equation | Display | Picture | Grid | Contents


@dataclass(frozen=True)
class Document:
    title: Text
    blocks: tuple[Block, ...]


# As in Pandoc, maths has no space just inside its dollars and no digit just after: "$5 or $6" is text.
_INLINE = re.compile(r"\\\$|\$(?=[^\s$])((?:\\.|[^$\\])+?)(?<!\s)\$(?!\d)")


def inline(prose: str) -> Text:
    """An author's sentence as words and maths, on one line."""
    prose = re.sub(r"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff]+", " ", prose).strip()
    parts: list[str | Box] = []
    position = 0
    for found in _INLINE.finditer(prose):
        parts += [prose[position : found.start()], typeset(found[1]) if found[1] else "$"]
        position = found.end()
    return tuple(part for part in (*parts, prose[position:]) if part)


def is_short(maths: Box) -> bool:
    """Too short to be broken at the end of a line."""
    return width(maths) < 7


def unformatted(text: Text) -> str:
    return "".join(
        plain_text(part) if isinstance(part, Box) else part.label if isinstance(part, Link) else part
        for part in text
    )
