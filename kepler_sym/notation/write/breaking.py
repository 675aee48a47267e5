"""Break a long formula into lines, between its relations, then at their signs, then at top-level sums."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import dropwhile, groupby

from kepler_sym.notation.write.boxes import (
    Box,
    Column,
    Fenced,
    Glyph,
    Marked,
    Radical,
    Row,
    Scripted,
    Source,
    Space,
    Stack,
    Words,
    role,
    roles,
    row,
)
from kepler_sym.notation.write.typeset import typeset

_INDENT = Space(wide=True)
_STUB = 2.5
"""So few ems do not make a line of their own."""


def width(box: Box | None) -> float:
    """Roughly how wide `box` is, in ems."""
    match box:
        case Glyph(_, text, part):
            return {"binary": 1.2, "relation": 1.4, "large": 1.2}.get(part, 0.45 * len(text) + 0.17)
        case Source(latex):
            return width(typeset(latex))
        case Words(text):
            return 0.5 * len(text)
        case Space(wide):
            return 1 if wide else 0.17
        case Row(items):
            return sum(map(width, items))
        case Stack(top, bottom):
            return max(width(top), width(bottom)) + 0.3
        case Scripted(base, below, above, primes):
            return width(base) + 0.7 * max(width(below), width(above) + 0.4 * primes)
        case Marked(_, body):
            return width(body)
        case Radical(body) | Fenced(body):
            return width(body) + 1.1
        case Column(entries, columns):
            return (max(map(width, entries)) + 1) * columns + 0.8
    return 0


def break_lines(box: Box, ems: float | None) -> list[Row]:
    """Lines of at most about `ems`, where the formula allows. Those after the first are indented."""
    if ems is None:
        return [row(box)]
    return [line for whole in written_lines(box) for line in _wrapped(whole, ems)]


def written_lines(box: Box) -> list[Row]:
    """The lines that the author broke it into. One that goes on with a chain is indented."""
    runs = groupby(row(box).items, lambda item: isinstance(item, Space) and item.ends_line)
    first, *rest = [Row(tuple(items)) for is_break, items in runs if not is_break] or [Row(())]
    goes_on = (role(line.items[0]) in ("relation", "binary") for line in rest)
    return [first, *(_indented(line.items) if on else line for line, on in zip(rest, goes_on, strict=True))]


def _indented(items: Iterable[Box]) -> Row:
    """The empty box keeps a leading + or − binary."""
    return Row((_INDENT, Row(()), *items))


def _wrapped(whole: Row, ems: float) -> list[Row]:
    if width(whole) <= ems:
        return [whole]
    first, *rest = _lines(whole, ems - 2, 0)
    starts = (dropwhile(lambda item: item == _INDENT, line.items) for line in rest)
    return [first, *map(_indented, starts)]


def _looseness(item: Box, role: str) -> int | None:
    """Where a line may start: the lower, the sooner it is tried."""
    match item:
        case Glyph(r"\implies" | r"\iff" | r"\Rightarrow" | r"\Leftrightarrow"):
            return 0
        case Space(wide=True) | Words("and" | "or"):
            return 1
        case Glyph("+" | "-") if role == "binary":
            return 3
    return 2 if role == "relation" else None


def _lines(whole: Row, ems: float, looseness: int) -> list[Row]:
    if width(whole) <= ems or looseness > 3:
        return [whole]
    parts: list[list[Box]] = [[]]
    follows_operand = False
    for item, part in roles(whole.items):
        here = _looseness(item, part)
        if follows_operand and here == looseness:
            parts.append([])
        parts[-1].append(item)
        follows_operand = here is None or (item == _INDENT and looseness != here)
    lines: list[Row] = []
    for piece in (row(*items) for items in parts):
        if lines and (width(lines[-1]) + width(piece) <= ems or width(lines[-1]) < _STUB):
            lines += _lines(row(lines.pop(), piece), ems, looseness + 1)
        else:
            lines += _lines(piece, ems, looseness + 1)
    return lines
