"""What a document is made of. Every `span` is a pair of offsets in the file's decoded text."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

Span = tuple[int, int]

_LINE_END = re.compile(r"\r\n?|\n")
_REFERENCE = re.compile(r"\\eqref\{([^{}]*)\}")


class DocumentError(Exception):
    """A file cannot be read at all. The message names the cause, and leaves the path to the caller."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


@dataclass(frozen=True)
class Notice:
    """Something that the author should know. An `error` means that part of the file went unchecked."""

    message: str
    line: int | None = None
    error: bool = False


@dataclass(frozen=True)
class Label:
    r"""A row's `\label{name}`, or its `\tag{name}` if `tag`. `at` is an offset in `latex`."""

    name: str
    at: int
    tag: bool = False


@dataclass(frozen=True)
class Math:
    r"""One formula, as core LaTeX: macros expanded, Unicode spelled out, comments and labels removed.

    The outer environment is stripped and named in `environment` (without its star), and its `\\`
    and `&` are kept. Character `i` of `latex` comes from `starts[i]:ends[i]` of the file; if
    `from_macro[i]`, it comes from a macro's body, and that span is the whole call.
    With a `problem`, `latex` is empty.
    """

    latex: str
    span: Span
    """The formula with its delimiters."""
    starts: Sequence[int] = ()
    ends: Sequence[int] = ()
    from_macro: bytes = b""
    display: bool = False
    environment: str = ""
    labels: tuple[Label, ...] = ()
    cell: int | None = None
    """The notebook cell, counted from 1."""
    problem: str = ""

    def source(self, start: int, end: int) -> Span:
        """Where `latex[start:end]` stands in the file."""
        if not self.latex:
            return self.span
        if start >= len(self.latex):
            return self.ends[-1], self.ends[-1]
        if start >= end:
            return self.starts[start], self.starts[start]
        return min(self.starts[start:end]), max(self.ends[start:end])

    def in_macro(self, start: int, end: int) -> bool:
        """Whether a macro's body wrote any of `latex[start:end]`, or both sides of an empty span."""
        if start >= end:
            around = slice(max(start - 1, 0), start + 1)
            return self.from_macro[around] == b"\1\1" and len(set(self.starts[around])) == 1
        return any(self.from_macro[start:end])


@dataclass(frozen=True)
class Prose:
    r"""The words between two other blocks, without markup.

    White space is one blank, or `\n\n` between paragraphs, also at either end. Every kind of
    cross-reference is spelled `\eqref{label}`.
    """

    text: str
    span: Span

    @property
    def cites(self) -> tuple[str, ...]:
        return tuple(_REFERENCE.findall(self.text))


@dataclass(frozen=True)
class Heading:
    """`level` is 1 for `#` or a chapter, and grows with depth."""

    text: str
    level: int
    span: Span


@dataclass(frozen=True)
class Boundary:
    """The start of a part with its own subject, or its end if `closing` (known only for some).

    `kind` is one of: example, exercise, solution, theorem, definition, proof, remark, item, cell
    (of a table), caption, footnote, title (any other bold run-in title), rule (a line across the page).
    """

    kind: str
    span: Span
    closing: bool = False


@dataclass(frozen=True)
class Hint:
    """What follows `kepler-sym:` in a comment."""

    text: str
    span: Span


Block = Math | Prose | Heading | Boundary | Hint


class Edit(NamedTuple):
    """A change to a file. `written` and `replacement` are plain LaTeX, also in a notebook."""

    start: int
    end: int
    written: str
    replacement: str
    in_macro: bool


@dataclass(frozen=True)
class Passage:
    """Text as its author sees it: a whole file, or a notebook cell with its JSON escapes undone.

    Character `i` comes from `starts[i]:ends[i]` of the file.
    """

    text: str
    starts: Sequence[int]
    ends: Sequence[int]
    cell: int | None = None
    output: bool = False
    """A notebook's code wrote it."""
    heading: bool = False
    """A heading cell, which notebooks of format 3 have."""
    latex: bool = False
    """A cell that holds LaTeX, and not Markdown."""

    def local(self, span: Span) -> Span:
        """The part of `text` that a span of the file covers."""
        return bisect_left(self.starts, span[0]), bisect_left(self.starts, span[1])


@dataclass(frozen=True)
class Document:
    path: str
    text: str
    blocks: tuple[Block, ...]
    passages: tuple[Passage, ...]
    notices: tuple[Notice, ...] = ()

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in _LINE_END.finditer(self.text))]

    def position(self, offset: int) -> tuple[int, int]:
        """Line and column in the file on disk, both counted from 1."""
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    def passage(self, offset: int) -> Passage:
        """The passage that holds an offset of the file."""
        after = bisect_right(self.passages, offset, key=lambda passage: passage.starts[0])
        return self.passages[max(after - 1, 0)]

    def written(self, start: int, end: int) -> str:
        """What the author wrote at a span of the file: in a notebook, without the JSON around it."""
        passage = self.passage(start)
        return passage.text[slice(*passage.local((start, end)))]

    def edit(self, math: Math, start: int, end: int, replacement: str) -> Edit:
        """The change to the file that puts `replacement` for `math.latex[start:end]`."""
        in_macro = math.in_macro(start, end)
        if not in_macro:
            # One written character can be several of `latex`, as ² is ^{2}: all of them go together.
            first, last = start, end
            while 0 < first < len(math.latex) and math.starts[first - 1] == math.starts[first]:
                first -= 1
            while 0 < last < len(math.latex) and math.starts[last - 1] == math.starts[last]:
                last += 1
            replacement = math.latex[first:start] + replacement + math.latex[end:last]
            start, end = first, last
        span = math.source(start, end)
        return Edit(*span, self.written(*span), replacement, in_macro)
