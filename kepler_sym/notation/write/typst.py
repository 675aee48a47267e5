"""Write Typst maths. Every sign is escaped or named, so no text can become Typst code."""

from __future__ import annotations

from dataclasses import replace
from itertools import zip_longest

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
    is_tall,
    row,
)
from kepler_sym.notation.write.breaking import break_lines
from kepler_sym.notation.write.glyphs import DELIMITERS, MARKS
from kepler_sym.notation.write.layout import layout
from kepler_sym.notation.write.typeset import typeset
from kepler_sym.terms import Node

_NAMED = {
    "·": "dot.op",
    "/": 'class("normal", slash)',
    "|": 'class("normal", bar.v)',
    "‖": 'class("normal", bar.v.double)',
}


def to_typst(tree: Node, width: float | None = None) -> str:
    """`tree` as what stands between Typst's dollar signs; in several lines, if wider than `width` ems."""
    return typst_lines(layout(tree), width)


def typst_lines(box: Box, width: float | None = None) -> str:
    lines = [_write(line) for line in break_lines(box, width)]
    return lines[0] if len(lines) == 1 else "& " + " \\ & ".join(lines)


def typst_string(text: str) -> str:
    escaped = (c if c.isprintable() and c not in '"\\' else f"\\u{{{ord(c):x}}}" for c in text)
    return f'"{"".join(escaped)}"'


def _write(box: Box) -> str:
    match box:
        case Glyph(_, name, "function"):
            return f'op("{name}")'
        case Glyph(_, text):
            is_sign = text.isascii() and not text[0].isalnum() and text not in "+=<>"
            return _NAMED.get(text) or "\\" * is_sign + text
        case Source(latex):
            return _write(typeset(latex))
        case Words(text):
            return f"#text({typst_string(text)});"
        case Space(wide):
            return "quad" if wide else "thin"
        case Row(items):
            return (
                "".join(_write(item) + _gap(item, after) for item, after in zip_longest(items, items[1:]))
                or "zws"
            )
        case Stack(top, bottom):
            return f"frac({_write(top)}, {_write(bottom)})"
        case Scripted():
            return _scripted(box)
        case Marked(mark, body):
            return MARKS[mark].typst.format(_write(body))
        case Radical(body, None):
            return f"sqrt({_write(body)})"
        case Radical(body, Box() as degree):
            return f"root({_write(degree)}, {_write(body)})"
        case Fenced(body, left, right):
            size = "" if is_tall(body) else ", size: #1em"
            return f"lr({DELIMITERS[left]} {_write(body)} {DELIMITERS[right]}{size})"
        case Column(_, width) if width > 1:
            return f"mat({' ; '.join(', '.join(map(_write, each)) for each in box.rows)})"
        case Column(entries):
            return f"vec({', '.join(map(_write, entries))})"
    raise TypeError(f"{type(box).__name__} has no Typst")


def _gap(item: Box, after: Box | None) -> str:
    """Typst keeps a blank that is next to words, and lets the bars of two fractions all but touch."""
    if after is None or isinstance(item, Words) or isinstance(after, Words):
        return ""
    return " thin " if isinstance(item, Stack) and isinstance(after, Stack) else " "


def _scripted(box: Scripted) -> str:
    match (typeset(box.base.latex) if isinstance(box.base, Source) else row(box.base)).items:
        case (Scripted(above=None) as inner,) if box.below is None:
            return _scripted(replace(inner, above=box.above, primes=inner.primes + box.primes))
    parts = [_write(box.base)]
    if box.below is not None:
        parts.append(f"b: {_write(box.below)}")
    if box.above is not None:
        parts.append(f"t: {_write(box.above)}")
    if box.primes:
        parts.append(f"tr: primes(#{box.primes})")
    return f"attach({', '.join(parts)})" if len(parts) > 1 else parts[0]
