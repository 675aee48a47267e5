"""The quotes and list items that a line of Markdown stands in, which decide what is code."""

from __future__ import annotations

import re
from dataclasses import dataclass

from kepler_sym.documents import limits

CODE_INDENT = 4
QUOTE = 0
"""In place of the indentation of an item's content."""

_BLANKS = re.compile(r"[ \t]*+")
_ITEM = re.compile(r"(?:[-+*]|\d{1,9}[.)])(?=\s|\Z)|\(?[a-h]\)(?=[ \t])")
_NUMERAL = r"(?:\d{1,3}|[A-Za-z]|[ivxl]{2,6}|[IVXL]{2,6}|#)"
_PANDOC_ITEM = re.compile(rf"(?:[A-Z]\.(?=  |\t)|(?![A-Z]\.|p\.){_NUMERAL}[.)]|\({_NUMERAL}\))(?=[ \t]+\S)")
_HANGING = re.compile(r"(?:\(?@[\w-]{0,40}\)|@\.|\[\^[^\]\n]{1,40}\]:|[:~])(?=[ \t])")
"""Examples, footnotes and definitions, whose content goes on at four columns however wide the marker is."""


@dataclass
class Line:
    """A place in a line, past some of its markers and at no blank."""

    text: str
    at: int
    end: int
    column: int = 0
    margin: int = 0
    """The column at which the content of the innermost container starts."""
    depth: int = 0
    """How many containers it has been found to stand in."""

    @property
    def indent(self) -> int:
        return self.column - self.margin

    @property
    def is_blank(self) -> bool:
        return self.at == self.end

    def advance(self, count: int) -> None:
        """Step over this many characters, and the blanks after them."""
        blanks = _BLANKS.match(self.text, self.at + count, self.end)
        assert blanks
        offset = (self.column + count) % 4
        self.column += count + len((" " * offset + blanks[0]).expandtabs(4)) - offset
        self.at = blanks.end()

    def take_quote(self) -> bool:
        if not self.text.startswith(">", self.at):
            return False
        after = self.column + 1
        self.advance(1)
        self.margin = min(after + 1, self.column)
        return True

    def take_item(self, *, in_text: bool) -> int | None:
        """Step over a list's marker, and give how far the item's content is indented."""
        marker = _ITEM.match(self.text, self.at) or _HANGING.match(self.text, self.at)
        marker = marker or (None if in_text else _PANDOC_ITEM.match(self.text, self.at))
        if not marker:
            return None
        outer, after = self.margin, self.column + len(marker[0])
        self.advance(len(marker[0]))
        self.margin = after + 1 if self.is_blank or self.column - after > CODE_INDENT else self.column
        return min(self.margin - outer, CODE_INDENT) if marker.re is _HANGING else self.margin - outer


class Containers:
    def __init__(self, text: str) -> None:
        self._text = text
        self.widths: list[int] = []
        """Outermost first."""

    def line(self, start: int) -> Line:
        """The line that starts here, past the margin of each container that it goes on in."""
        end = self._text.find("\n", start)
        line = Line(self._text, start, len(self._text) if end < 0 else end)
        line.advance(0)
        for width in self.widths:
            if width == QUOTE:
                if not line.take_quote():
                    break
            elif line.is_blank or line.indent >= width:
                line.margin += width
            else:
                break
            line.depth += 1
        return line

    def close(self, line: Line) -> None:
        """End those that the line does not go on in."""
        del self.widths[line.depth :]

    def open(self, line: Line, width: int) -> None:
        self.close(line)
        if line.depth < limits.NESTING:
            self.widths.append(width)
            line.depth += 1

    def fenced(self, opening: Line, fence: str) -> tuple[int, int | None]:
        """Where the content ends, and where the closing fence does. The end of a container also ends it."""
        closer = re.compile(rf"{re.escape(fence[0])}{{{len(fence)},}}+[ \t]*$", re.M)
        end = opening.end
        while end < len(self._text):
            line = self.line(end + 1)
            if line.depth < len(self.widths):
                break
            if line.indent <= max(CODE_INDENT - 1, opening.indent) and closer.match(self._text, line.at):
                return end + 1, line.end
            end = line.end
        return end, None
