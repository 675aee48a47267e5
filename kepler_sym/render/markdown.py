"""Write a document as Markdown, with `$` and `$$` around its maths."""

from __future__ import annotations

import re

from kepler_sym.notation import Box, latex_lines
from kepler_sym.render.blocks import (
    Block,
    Contents,
    Display,
    Document,
    Equation,
    Grid,
    Heading,
    Link,
    Picture,
    Prose,
    Text,
)

_FORMULA_EMS = 36
_MARKUP = re.compile(r"[\\`*_\[\]<>#|$&~]|!$")
_STARTS_A_BLOCK = re.compile(r"^(?=[-+=])|^\d+(?=[.)](?: |$))")


def to_markdown(document: Document, figure_folder: str) -> str:
    blocks = (_block(block, figure_folder) for block in document.blocks)
    return "\n\n".join([f"# {_text(document.title)}", *blocks]) + "\n"


def _text(text: Text) -> str:
    def part(piece: str | Box | Link) -> str:
        if isinstance(piece, Link):
            return f"[{piece.label}](#{piece.anchor})"
        if isinstance(piece, Box):
            # A bar would end a table's cell.
            maths = latex_lines(piece).replace(r"\|", r"\Vert ").replace("|", r"\vert ").strip()
            return f"${maths or '{}'}$"
        return _MARKUP.sub(r"\\\g<0>", piece)

    return _STARTS_A_BLOCK.sub(r"\g<0>\\", "".join(map(part, text)))


def _titled(heading: Heading) -> str:
    return f"{heading.number} {_text(heading.title)}".strip()


def _block(block: Block, figure_folder: str) -> str:
    match block:
        case Heading(level, anchor=anchor):
            return f'<a id="{anchor}"></a>\n\n#{"#" * level} {_titled(block)}'
        case Prose(text):
            return _text(text)
        case Display(formula):
            return f"$$\n{latex_lines(formula, _FORMULA_EMS)}\n$$"
        case Equation(formula, number, anchor, reason, _, grounds):
            line = latex_lines(formula, _FORMULA_EMS)
            line = line if grounds is None else rf"\boxed{{{line}}}"
            below = "" if grounds is None else f"\n\n> {_text(grounds)}"
            return f'<a id="{anchor}"></a>{_text(reason)}\n\n$$\n{line} \\tag{{{number}}}\n$$' + below
        case Picture(number, caption):
            return f"![Figure {number}]({figure_folder}/{block.name}.svg)\n\n{_text(caption)}"
        case Grid(header, rows, _, caption):
            lines = [list(map(_text, header)), ["---"] * len(header), *(map(_text, row) for row in rows)]
            table = "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
            return f"{table}\n\n{_text(caption)}" if caption else table
        case Contents(headings):
            items = (f"{'  ' * (h.level - 1)}- [{_titled(h)}](#{h.anchor})" for h in headings)
            return "## Contents\n\n" + "\n".join(items)
