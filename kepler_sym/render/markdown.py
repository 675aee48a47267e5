"""Write a document as Markdown, with `$` and `$$` around its maths."""

from __future__ import annotations

import re
from collections.abc import Iterable
from textwrap import indent

from kepler_sym.notation import Box, latex_lines
from kepler_sym.render.blocks import (
    Audit,
    Block,
    Chart,
    Code,
    Contents,
    Display,
    Document,
    Equation,
    Exercises,
    Grid,
    Heading,
    Items,
    Link,
    Listing,
    Picture,
    Piece,
    Prose,
    Styled,
    Text,
    WebLink,
)

_FORMULA_EMS = 36
_MARKUP = re.compile(r"[\\`*_<>#|$&~]|!$")
_BRACKET = re.compile(r"^\[|(?<=\])\(")
_BRACKET_IN_A_LINK = re.compile(r"[\[\]]")
"""These are written as character references, since `\\[` and `\\(` open maths in some viewers."""
_STARTS_A_BLOCK = re.compile(r"^(?=[-+=])|^\d+(?=[.)](?: |$))")
_IN_LETTERS = {
    r"\,": r"\thinspace ",
    r"\{": r"\lbrace ",
    r"\}": r"\rbrace ",
    r"\|": r"\Vert ",
    "|": r"\vert ",
    "*": r"\ast ",
}
_ESCAPE = re.compile(r"\\[^A-Za-z\s]")


def to_markdown(document: Document, figure_folder: str) -> str:
    opening = [f"# {_text(document.title)}", *([_text(document.byline)] if document.byline else [])]
    return "\n\n".join([*opening, _blocks(document.blocks, figure_folder)]) + "\n"


def _maths(box: Box, ems: float | None = None) -> str:
    """GitHub reads the Markdown first, so no sign may look like an escape, emphasis or a cell's end."""
    pieces = re.split(r"(\\text\{(?:\\.|\{\}|[^{}\\])*\}|\\\W|[|*])", latex_lines(box, ems))
    spelt = "".join(_IN_LETTERS.get(piece, piece) for piece in pieces)
    return re.sub(r"(?<![A-Za-z0-9\\])_", "_ ", spelt).strip() or "{}"


def _text(text: Text, in_table: bool = False, in_link: bool = False) -> str:
    return _STARTS_A_BLOCK.sub(r"\g<0>\\", "".join(_piece(piece, in_table, in_link) for piece in text))


def _piece(piece: Piece, in_table: bool, in_link: bool) -> str:
    match piece:
        case str():
            brackets = _BRACKET_IN_A_LINK if in_link else _BRACKET
            return brackets.sub(lambda found: f"&#{ord(found[0])};", _MARKUP.sub(r"\\\g<0>", piece))
        case Link(label, anchor):
            return f"[{label}](#{anchor})"
        case WebLink(address, text):
            return f"[{_text(text, in_table, in_link=True)}]({address})"
        case Styled(style, text):
            stars = "*" if style == "em" else "**"
            return stars + _text(text, in_table, in_link) + stars
        case Code(code):
            ticks, gap = _ticks(code, 1), " " * ("`" in code)
            return ticks + gap + (code.replace("|", r"\|") if in_table else code) + gap + ticks
    maths = _maths(piece)
    # A sign such as \% has no name in letters. GitHub leaves what is between backticks alone.
    return f"$`{maths}`$" if _ESCAPE.search(maths) and "`" not in maths else f"${maths}$"


def _ticks(code: str, least: int) -> str:
    return "`" * max(least, 1 + max(map(len, re.findall("`+", code)), default=0))


def _titled(heading: Heading) -> str:
    title = _text(heading.title, in_link=True)
    marked = {"law": f"★ {title}", "lemma": f"Lemma: {title}"}.get(heading.rank, title)
    return f"{heading.number} {marked}".strip()


def _blocks(blocks: Iterable[Block], figure_folder: str) -> str:
    return "\n\n".join(_block(block, figure_folder) for block in blocks)


def _block(block: Block, figure_folder: str) -> str:
    match block:
        case Heading(level, anchor=anchor, rank=rank):
            return f'<a id="{anchor}"></a>\n\n#{"#" * (level + (rank == "lemma"))} {_titled(block)}'
        case Prose(text):
            return _text(text)
        case Listing(code):
            return f"{_ticks(code, 3)}\n{code}\n{_ticks(code, 3)}"
        case Items(items, start):
            marks = ["- " if start is None else f"{start + n}. " for n in range(len(items))]
            return ("\n" if all(len(item) == 1 for item in items) else "\n\n").join(
                mark + indent(_blocks(item, figure_folder), " " * len(mark)).lstrip()
                for mark, item in zip(marks, items, strict=True)
            )
        case Display(formula):
            return f"$$\n{_maths(formula, _FORMULA_EMS)}\n$$"
        case Equation():
            return _equation(block)
        case Picture(number, caption):
            return f"![Figure {number}]({figure_folder}/{block.file('svg')})\n\n{_text(caption)}"
        case Grid(header, rows, _, caption):
            head, *body = ([_text(cell, in_table=True) for cell in cells] for cells in (header, *rows))
            table = "\n".join(f"| {' | '.join(cells)} |" for cells in (head, ["---"] * len(head), *body))
            return f"{table}\n\n{_text(caption)}" if caption else table
        case Chart(rows) | Audit(rows):
            return "\n".join(f"- {_text(each)}" for each in rows)
        case Contents(headings):
            entries = (f"{'  ' * (h.level - 1)}- [{_titled(h)}](#{h.anchor})" for h in headings)
            return "## Contents\n\n" + "\n".join(entries)
        case Exercises():
            return _blocks(block.in_print, figure_folder)


def _equation(equation: Equation) -> str:
    line = _maths(equation.formula, _FORMULA_EMS)
    line = rf"\boxed{{{line}}}" if equation.boxed else line
    parts = [
        f'<a id="{equation.anchor}"></a>{_text(equation.reason)}',
        equation.law and f"**★ {_text(equation.law)}**",
        f"$$\n{line} \\tag{{{equation.number}}}\n$$",
        equation.grounds and f"> {_text(equation.grounds)}",
    ]
    return "\n\n".join(part for part in parts if isinstance(part, str))
