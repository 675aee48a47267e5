"""Write a document as Typst, and compile that to PDF. All prose enters as string literals."""

from __future__ import annotations

import re
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from kepler_sym.notation import Box, typst_lines, typst_string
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
    RenderError,
    Text,
    is_short,
    unformatted,
)

_PAGE_EMS, _FORMULA_EMS = 46, 37
_BEYOND_BUILT_IN_FONTS = re.compile("[\u0530-\u1cff\u2c00-\U0010ffff]")


def to_pdf(document: Document, figures: Mapping[str, bytes]) -> bytes:
    import typst

    source = to_typst_source(document)
    with TemporaryDirectory() as folder:
        for name, content in {**figures, "book.typ": source.encode()}.items():
            Path(folder, name).write_bytes(content)
        try:
            is_built_in = not _BEYOND_BUILT_IN_FONTS.search(source)
            return typst.compile(str(Path(folder, "book.typ")), ignore_system_fonts=is_built_in)
        except typst.TypstError as error:
            raise RenderError(f"the PDF could not be typeset: {error}") from error


def to_typst_source(document: Document) -> str:
    return "\n\n".join(
        [
            (files("kepler_sym.render") / "assets" / "book.typ").read_text("utf-8"),
            f"#set document(title: {typst_string(unformatted(document.title))}, date: none)",
            f"#opening{_text(document.title)}",
            *map(_placed, document.blocks, (*document.blocks[1:], None)),
        ]
    )


def _text(text: Text) -> str:
    def part(piece: str | Box | Link) -> str:
        if isinstance(piece, Link):
            return f'#link(<{piece.anchor}>, "{piece.label}");'
        if isinstance(piece, Box):
            return f"#box[${typst_lines(piece)}$];" if is_short(piece) else f"${typst_lines(piece)}$"
        return "#" + typst_string(re.sub(r"(?<=\w)'", "’", piece)) + ";"

    return f"[{''.join(map(part, text))}]"


def _placed(block: Block, following: Block | None) -> str:
    leads_in = isinstance(block, Prose) and isinstance(following, Equation)
    return f"#block(sticky: true, width: 100%)[{_block(block)}]" if leads_in else _block(block)


def _block(block: Block) -> str:
    match block:
        case Heading(level, number, title, anchor):
            return f'#section({level}, "{number}"){_text(title)} <{anchor}>'
        case Prose(text):
            return f"#par{_text(text)}"
        case Display(formula):
            return f"#align(center, fit($ {typst_lines(formula, _PAGE_EMS)} $))"
        case Equation(formula, number, anchor, reason, _, grounds):
            boxed = "" if grounds is None else f", grounds: {_text(grounds)}"
            line = typst_lines(formula, _FORMULA_EMS)
            return f'#step({_text(reason)}, $ {line} $, "{number}"{boxed}) <{anchor}>'
        case Picture(caption=caption, size=(width, _)):
            return f'#captioned(image("{block.name}.svg", width: {width:.2f}in), {_text(caption)})'
        case Grid(header, rows, shares, caption):
            columns = _array([f"{share:.2f}fr" for share in shares]) if shares else len(header)
            cells = [_cell(cell, shares[i] if shares else 0) for row in rows for i, cell in enumerate(row)]
            table = f"listing({columns}, {_array(list(map(_text, header)))}, {_array(cells)})"
            return f"#align(center, {{ {table}; block(above: 0.9em, aside{_text(caption)}) }})"
        case Contents(headings):
            return f"#contents(long: {str(len(headings) > 30).lower()})"


def _array(items: list[str]) -> str:
    return f"({''.join(f'{item}, ' for item in items)})"


def _cell(text: Text, share: float) -> str:
    match text:
        case (Box() as formula,) if share:
            return f"fit($ {typst_lines(formula, share * _PAGE_EMS)} $)"
    return _text(text)
