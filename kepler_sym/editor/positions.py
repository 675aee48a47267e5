"""Between offsets in a text and the protocol's positions.

pygls can convert too, but it also ends lines at a form feed or U+2028, which the protocol does not.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate

from lsprotocol.types import Position, Range
from pygls.workspace import PositionCodec

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]*\Z")
_SURROGATE = re.compile("[\ud800-\udfff]")


class Text:
    """One version of a document. `codec` counts columns in the units that the client chose."""

    def __init__(self, text: str, version: int | None, codec: PositionCodec) -> None:
        self.text, self.version, self._codec = _SURROGATE.sub("\ufffd", text), version, codec

    @cached_property
    def data(self) -> bytes:
        """As a file. The reader drops one byte order mark, and must not drop one that has a column."""
        return self.text.encode("utf-8-sig" if self.text.startswith("\ufeff") else "utf-8")

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *(each.end() for each in _LINE.finditer(self.text) if each[0].endswith(("\r", "\n")))]

    def line(self, number: int) -> tuple[int, int]:
        """Its span, without its ending. Lines count from 0."""
        start = self._starts[number] if number < len(self._starts) else len(self.text)
        found = _LINE.match(self.text, start)
        return start, start + len(found[0].rstrip("\r\n") if found else "")

    def position(self, offset: int) -> Position:
        number = bisect_right(self._starts, offset) - 1
        return Position(number, self._codec.client_num_units(self.text[self._starts[number] : offset]))

    def range(self, span: tuple[int, int]) -> Range:
        return Range(*map(self.position, span))

    def offset(self, position: Position) -> int:
        start, end = self.line(position.line)
        columns = accumulate(map(self._codec.client_num_units, self.text[start:end]))
        return start + bisect_right(list(columns), position.character)

    def moved(self, span: tuple[int, int], earlier: Text) -> tuple[int, int] | None:
        """Where a span of an earlier version now stands, if the change lies wholly to one side of it."""
        start, end = span
        if self.text.startswith(earlier.text[:end]):
            return span
        shift = len(self.text) - len(earlier.text)
        return (start + shift, end + shift) if self.text.endswith(earlier.text[start:]) else None
