"""Write a document as Typst, and compile that to PDF. All prose enters as string literals."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from kepler_sym.notation import Box, typst_lines, typst_string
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
    RenderError,
    Styled,
    Text,
    WebLink,
    is_short,
    sample_of,
    unformatted,
)
from kepler_sym.render.chart import MARGIN, arcs_of

_PAGE_EMS, _FORMULA_EMS = 46, 37
_ROWS_KEPT_TOGETHER = 12
_BEYOND_BUILT_IN_FONTS = re.compile("[\u0530-\u1cff\u2c00-\U0010ffff]")


def to_pdf(document: Document, figures: Mapping[str, bytes], warn: Callable[[str], object]) -> bytes:
    import typst

    source = to_typst_source(document)
    foreign = dict.fromkeys(_BEYOND_BUILT_IN_FONTS.findall(source))
    if foreign and not _has_fonts_for("".join(foreign)):
        warn(
            f"no installed font has all of {sample_of(foreign)}, so some will be blank boxes. "
            "Install one that does, such as Noto Serif CJK for Chinese"
        )
    with TemporaryDirectory() as folder:
        for name, content in {**figures, "book.typ": source.encode()}.items():
            Path(folder, name).write_bytes(content)
        try:
            return typst.compile(str(Path(folder, "book.typ")), ignore_system_fonts=not foreign)
        except typst.TypstError as error:
            raise RenderError(f"the PDF could not be typeset: {error}") from error


def _has_fonts_for(characters: str) -> bool:
    """Typst prints a missing letter as a box, except in PDF/A, which forbids that."""
    import typst

    try:
        typst.compile(f"#{typst_string(characters)}".encode(), pdf_standards="a-2b")
    except typst.TypstError:
        return False
    return True


def to_typst_source(document: Document) -> str:
    title, author = (typst_string(unformatted(each)) for each in (document.title, document.author))
    has_chapters = any(isinstance(each, Heading) and each.level == 2 for each in document.blocks)
    return "\n\n".join(
        [
            (files("kepler_sym.render") / "assets" / "book.typ").read_text("utf-8"),
            f"#set document(title: {title}, author: {author if document.author else '()'}, date: none)",
            "" if has_chapters else "#show: without-chapters",
            f"#opening({_text(document.title)}, {_optional(document.byline)})",
            _blocks(document.blocks),
        ]
    )


def _text(text: Text) -> str:
    return f"[{''.join(map(_piece, text))}]"


def _optional(text: Text) -> str:
    return _text(text) if text else "none"


def _piece(piece: Piece) -> str:
    match piece:
        case str():
            return "#" + typst_string(re.sub(r"(?<=\w)'", "’", piece)) + ";"
        case Link(label, anchor):
            return f'#link(<{anchor}>, "{label}");'
        case WebLink(address, text):
            return f"#link({typst_string(address)}, {_text(text)});"
        case Styled(style, text):
            return f"#{'emph' if style == 'em' else 'strong'}({_text(text)});"
        case Code(code):
            return f"#raw({typst_string(code)});"
    return f"#box[${typst_lines(piece)}$];" if is_short(piece) else f"${typst_lines(piece)}$"


def _blocks(blocks: Sequence[Block]) -> str:
    return "\n\n".join(map(_placed, blocks, (*blocks[1:], None)))


def _placed(block: Block, following: Block | None) -> str:
    leads_in = isinstance(block, Prose) and isinstance(following, Equation | Display | Chart)
    return f"#block(sticky: true, width: 100%)[{_block(block)}]" if leads_in else _block(block)


def _block(block: Block) -> str:
    match block:
        case Heading(level, number, title, anchor, rank):
            return (
                f'#section({level}, "{number}", "{rank}", {_flag(block.is_listed)}){_text(title)} <{anchor}>'
            )
        case Prose(text):
            return f"#par{_text(text)}"
        case Listing(code):
            return f"#raw({typst_string(code)}, block: true)"
        case Items(items, start):
            entries = _array([f"[{_blocks(item)}]" for item in items])
            return f"#list(..{entries})" if start is None else f"#enum(start: {start}, ..{entries})"
        case Display(formula):
            return f"#align(center, fit($ {typst_lines(formula, _PAGE_EMS)} $))"
        case Equation(formula, number, anchor, reason, _, boxed, law, grounds):
            line = typst_lines(formula, _FORMULA_EMS)
            frame = f"{_flag(boxed)}, {_optional(law)}, {_optional(grounds)}"
            return f'#step({_text(reason)}, $ {line} $, "{number}", {frame}) <{anchor}>'
        case Picture(caption=caption, size=(width, _)):
            return f'#captioned(image("{block.file("svg")}", width: {width:.2f}in), {_text(caption)})'
        case Grid(header, rows, shares, caption):
            columns = _array([f"{share:.2f}fr" for share in shares]) if shares else len(header)
            cells = [_cell(cell, shares[i] if shares else 0) for row in rows for i, cell in enumerate(row)]
            table = f"listing({columns}, {_array(list(map(_text, header)))}, {_array(cells)})"
            captioned = f"align(center, {{ {table}; block(above: 0.9em, aside{_text(caption)}) }})"
            return f"#block(width: 100%, breakable: {_flag(len(rows) > _ROWS_KEPT_TOGETHER)}, {captioned})"
        case Chart(rows):
            arcs = [f"({arc.start}, {arc.end}, {arc.reach:.2f})" for arc in arcs_of(block)]
            return f"#chart({_array(list(map(_text, rows)))}, {_array(arcs)}, {MARGIN})"
        case Contents(headings):
            return f"#contents(long: {_flag(len(headings) > 30)})"
        case Exercises():
            return _blocks(block.in_print)
        case Audit(notes):
            return f"#audit({_array(list(map(_text, notes)))})"


def _flag(value: bool) -> str:
    return "true" if value else "false"


def _array(items: list[str]) -> str:
    return f"({''.join(f'{item}, ' for item in items)})"


def _cell(text: Text, share: float) -> str:
    match text:
        case (Box() as formula,) if share:
            return f"fit($ {typst_lines(formula, share * _PAGE_EMS)} $)"
    return _text(text)
