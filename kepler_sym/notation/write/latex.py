"""Write LaTeX that KaTeX shows, and that pdflatex compiles with amsmath and amssymb alone."""

from __future__ import annotations

import re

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
    roles,
    row,
)
from kepler_sym.notation.write.breaking import break_lines
from kepler_sym.notation.write.layout import layout
from kepler_sym.notation.write.typeset import typeset
from kepler_sym.terms import Node

_IN_TEXT = str.maketrans(
    {sign: "\\" + sign for sign in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "\n": " "}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+$")


def to_latex(tree: Node, width: float | None = None) -> str:
    """`tree` as LaTeX; in an `aligned` of several lines, if it is wider than `width` ems."""
    return latex_lines(layout(tree), width)


def latex_lines(box: Box, width: float | None = None) -> str:
    lines = [_write(line) for line in break_lines(box, width)]
    if len(lines) == 1:
        return lines[0]
    return "\\begin{aligned}\n& " + " \\\\\n& ".join(lines) + "\n\\end{aligned}"


def escape_latex(text: str) -> str:
    return text.translate(_IN_TEXT)


def _write(box: Box) -> str:
    match box:
        case Glyph(latex) | Source(latex):
            return latex
        case Words(text):
            return rf"\text{{{escape_latex(text)}}}"
        case Space(wide):
            return r"\quad" if wide else r"\,"
        case Row(items):
            return _row(items)
        case Stack(top, bottom):
            return rf"\frac{{{_write(top)}}}{{{_write(bottom)}}}"
        case Scripted():
            return _scripted(box)
        case Marked(mark, body):
            return f"{mark}{{{_write(body)}}}"
        case Radical(body, degree):
            index = "" if degree is None else _write(degree)
            index = f"{{{index}}}" if "]" in index else index
            return rf"\sqrt{index and f'[{index}]'}{{{_write(body)}}}"
        case Fenced(body, left, right):
            inside = _write(body)
            if is_tall(body) or "." in (left, right) or (left == "|" and "|" in inside):
                left, right = rf"\left{left}", rf"\right{right}"
            return _abut(_abut(left, inside), right)
        case Column((top, bottom), is_binomial=True):
            return rf"\binom{{{_write(top)}}}{{{_write(bottom)}}}"
        case Column():
            rows = (" & ".join(map(_write, each)) for each in box.rows)
            return r"\begin{pmatrix} " + r" \\ ".join(rows) + r" \end{pmatrix}"
    raise TypeError(f"{type(box).__name__} has no LaTeX")


def _abut(left: str, right: str) -> str:
    return f"{left} {right}" if right[:1].isalpha() and _ENDS_IN_COMMAND.search(left) else left + right


def _row(items: tuple[Box, ...]) -> str:
    text, spaced = "", False
    for item, role in roles(items):
        apart = role in ("binary", "relation") or item == Space(wide=True)
        piece = _write(item) or "{}"
        text = f"{text} {piece}" if text and (apart or spaced) else _abut(text, piece)
        spaced = apart or role in ("punctuation", "large")
    return text


def _scripted(box: Scripted) -> str:
    text = _write(box.base)
    inner = (typeset(text) if isinstance(box.base, Source) else row(box.base)).items
    last = inner[-1] if inner else None
    doubles = isinstance(last, Scripted) and (
        (last.below is not None and box.below is not None)
        or ((last.above is not None or last.primes) and (box.above is not None or box.primes))
    )
    if doubles or not text:
        text = f"{{{text}}}"
    if box.below is not None:
        text += f"_{{{_write(box.below)}}}"
    text += "'" * box.primes
    return text if box.above is None else f"{text}^{{{_write(box.above)}}}"
