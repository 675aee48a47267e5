"""Write a formula as one line of Unicode, for terminals and messages: `GMm/r²`, `ṙ ≠ 0`."""

from __future__ import annotations

import re
import unicodedata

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
from kepler_sym.notation.write.glyphs import GLYPHS, MARKS
from kepler_sym.notation.write.layout import layout
from kepler_sym.notation.write.typeset import typeset
from kepler_sym.terms import Node

_RAISED = dict(zip("0123456789+−n∘", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ°", strict=True))
_LOWERED = dict(zip("0123456789", "₀₁₂₃₄₅₆₇₈₉", strict=True))
_ROOTS = {"": "√", "³": "∛", "⁴": "∜"}
"""Any other root is bracketed, or its index would be read as a power of what stands before it."""
_DIFFERENTIALS = (Marked(r"\mathrm", GLYPHS["d"]), GLYPHS[r"\partial"])


def to_plain(tree: Node) -> str:
    return plain_text(layout(tree))


def plain_text(box: Box) -> str:
    text = "".join(c if c.isprintable() else " " for c in _write(box))
    return unicodedata.normalize("NFC", re.sub(" +", " ", text).strip())


def _write(box: Box) -> str:
    match box:
        case Glyph(_, text) | Words(text):
            return text
        case Source(latex):
            return _write(typeset(latex))
        case Space():
            return " "
        case Row(items):
            return _row(items)
        case Stack(top, bottom):
            is_loose = any(r in ("binary", "function", "large") for _, r in roles(row(top).items))
            above = f"({_write(top)})" if is_loose or isinstance(top, Stack) else _write(top)
            return f"{above}/{_write(bottom) if _is_differential(bottom) else _tight(bottom)}"
        case Scripted(base, below, above, primes):
            marks = ("", "′", "″", "‴")[primes] if primes < 4 else "′" * primes
            return _write(base) + _script(below, "_", _LOWERED) + marks + _script(above, "^", _RAISED)
        case Marked(r"\mathbf" | r"\boldsymbol", body):
            # Bold letters are missing from most terminal fonts.
            text = _write(body)
            return text if "\u0302" in text else text + MARKS[r"\vec"].combining
        case Marked(r"\hat", body):
            return _write(body).removesuffix(MARKS[r"\vec"].combining) + "\u0302"
        case Marked(mark, body):
            return _write(body) + MARKS[mark].combining
        case Radical(body, degree):
            index = _script(degree, "", _RAISED)
            return _ROOTS[index] + _tight(body) if index in _ROOTS else f"({index}√{_tight(body)})"
        case Fenced(body, left, right):
            opening, closing = ("" if side == "." else GLYPHS[side].unicode for side in (left, right))
            return opening + _write(body) + closing
        case Column((top, bottom), is_binomial=True):
            return f"C({_write(top)}, {_write(bottom)})"
        case Column(entries, 1):
            return f"({', '.join(map(_write, entries))})"
        case Column():
            return f"({'; '.join(', '.join(map(_write, each)) for each in box.rows)})"
    raise TypeError(f"{type(box).__name__} has no plain form")


def _is_differential(box: Box) -> bool:
    items = row(box).items
    return len(items) == 2 and items[0] in _DIFFERENTIALS


def _tight(box: Box) -> str:
    items = row(box).items
    return _write(box) if len(items) == 1 and not isinstance(items[0], Stack) else f"({_write(box)})"


def _script(box: Box | None, sign: str, small: dict[str, str]) -> str:
    if box is None:
        return ""
    text = _write(box)
    if all(c in small for c in text.replace(" ", "")):
        return "".join(small[c] for c in text.replace(" ", ""))
    return sign + (text if len(text) == 1 or (sign == "_" and text.isalnum()) else f"({text})")


def _row(items: tuple[Box, ...]) -> str:
    text = ""
    placed = list(roles(items))
    for i, (item, part) in enumerate(placed):
        piece = _write(item)
        after = items[i + 1] if i + 1 < len(items) else None
        is_followed = after is not None and role(after) not in ("binary", "relation", "punctuation")
        is_followed = is_followed and not isinstance(after, Words) and after != Space(wide=True)
        if isinstance(item, Stack) and (is_followed or (i and role(items[i - 1]) == "function")):
            is_operator = _is_differential(item.bottom) and row(item.top).items[-1] in _DIFFERENTIALS
            piece = f"{piece} " if is_operator else f"({piece})"
            text = text.rstrip() if i and role(items[i - 1]) == "function" else text
        elif isinstance(item, Stack) and i and text[-1:] not in (" ", "−", "+"):
            piece = f"({piece})"
        elif part in ("binary", "relation", "large"):
            piece = f" {piece} "
        elif part == "function":
            piece = " " * (text[-1:] not in ("", "−")) + piece + " " * (not isinstance(after, Fenced))
        elif part == "punctuation" or (is_followed and _runs_on(item, piece)):
            piece += " "
        text += piece
    return text.strip() if len(items) > 1 else text


def _runs_on(item: Box, text: str) -> bool:
    """Whether the next letter would seem part of this item: r_p v, e^x y, √2 x."""
    return (isinstance(item, Radical) or "_" in text or "^" in text) and not text.endswith(")")


def escape_markdown(text: str) -> str:
    """Markdown has no way to mark a span as plain, but a character reference is never markup."""
    return "".join(f"&#{ord(each)};" if each in "\\`*_{}[]<>&$#|~!\n\r" else each for each in text)
