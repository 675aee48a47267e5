"""From a source to a document."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from kepler_sym.documents.encoding import decode
from kepler_sym.documents.formulas import FormulaReader
from kepler_sym.documents.latex import scan_latex
from kepler_sym.documents.macros import Macro
from kepler_sym.documents.markdown import scan_markdown
from kepler_sym.documents.model import Block, Document, Heading, Math, Notice, Passage, Prose
from kepler_sym.documents.notebook import notebook_passages
from kepler_sym.documents.omissions import Omissions
from kepler_sym.documents.presumed import presume
from kepler_sym.documents.sources import LATEX_SUFFIXES, Source, gather


def load(path: str | Path, macros: str | Path | None = None) -> Document:
    """Read the file at `path`. `macros` names a file of LaTeX definitions."""
    return parse(gather(Path(path), Path(macros) if macros else None)[0])


def loads(text: str, path: str = "notes.md") -> Document:
    """Read `text` as a file of that name would be read, but look at no other file."""
    return parse(Source(path, text.encode()))


def parse(source: Source) -> Document:
    """Read a source that was gathered before, perhaps on another machine."""
    macros = dict(source.macros)
    document = _scan(source, macros)
    presumed = presume([block.latex for block in document.blocks if isinstance(block, Math)])
    presumed = {name: each for name, each in presumed.items() if name not in macros}
    if not presumed:
        return document
    notices = (
        Notice(f"{name} is not defined; from its use, it is read as {each.meaning}")
        for name, each in presumed.items()
    )
    document = _scan(source, {**{name: each.macro for name, each in presumed.items()}, **source.macros})
    return replace(document, notices=(*document.notices, *notices))


def _scan(source: Source, macros: dict[str, Macro]) -> Document:
    """What the document defines is added to `macros`."""
    decoded = decode(source.data)
    text = decoded.text
    formulas, omissions = FormulaReader(macros), Omissions()
    if source.suffix == ".ipynb":
        passages = sorted(
            (passage for passage in notebook_passages(text) if passage.text), key=lambda each: each.starts[0]
        )
    else:
        passages = [Passage(text, range(len(text)), range(1, len(text) + 1))] if text else []
    blocks: list[Block] = []
    for passage in passages:
        start = passage.starts[0]
        if passage.heading:
            blocks.append(Heading(passage.text, 1, (start, passage.ends[-1])))
            continue
        if passage.latex or source.suffix in LATEX_SUFFIXES:
            found = scan_latex(passage, formulas, omissions, source.brought)
        else:
            found = scan_markdown(passage, formulas, omissions, source.suffix)
        if blocks:
            found = _after_paragraph_break(blocks, found, start)
        blocks += found
    document = Document(source.path, text, tuple(blocks), tuple(passages))
    omitted = omissions.notices(lambda offset: document.position(offset)[0])
    return replace(document, notices=(*decoded.notices, *source.notices, *omitted))


def _after_paragraph_break(before: list[Block], found: list[Block], start: int) -> list[Block]:
    """A new cell is a new paragraph. Prose on either side of the break is taken into one block."""
    left, right = Prose("", (start, start)), Prose("", (start, start))
    if isinstance(last := before[-1], Prose) and len(last.text) < 10_000:
        left = last
        before.pop()
    if found and isinstance(first := found[0], Prose):
        right, found = first, found[1:]
    return [Prose(f"{left.text.rstrip()}\n\n{right.text.lstrip()}", (left.span[0], right.span[1])), *found]
