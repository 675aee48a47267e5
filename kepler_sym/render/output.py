"""Write a book's files: all of them, or none."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Collection, Mapping
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from kepler_sym.chain import BookRecord
from kepler_sym.render.blocks import Picture, RenderError, every_block
from kepler_sym.render.figures import drawn
from kepler_sym.render.html import to_html
from kepler_sym.render.markdown import to_markdown
from kepler_sym.render.outline import outline
from kepler_sym.render.pdf import to_pdf
from kepler_sym.render.tex import to_tex

FORMATS = ("html", "pdf", "tex", "md")
_FIGURE_KINDS = {"html": "svg", "pdf": "svg", "tex": "pdf", "md": "svg"}


def write(
    book: BookRecord,
    folder: Path | str,
    stem: str,
    formats: Collection[str] = FORMATS,
    warn: Callable[[str], object] = warnings.warn,
) -> list[Path]:
    """Write `folder/stem.html` and so on, and return those paths. `warn` hears what a format cannot show.

    The figures of the LaTeX and the Markdown go in `folder/stem-figures`. On a `RenderError`, every
    file is as it was.
    """
    if unknown := [each for each in formats if each not in FORMATS]:
        raise RenderError(f"unknown format {unknown[0]!r}; choose from {', '.join(FORMATS)}")
    if not stem or Path(stem).name != stem:
        raise RenderError(f"{stem!r} cannot name a file")
    try:
        files = _rendered(book, stem, formats, warn)
    except RecursionError:
        raise RenderError("some emphasis in the prose, or a formula, is nested too deeply to write") from None
    try:
        _replace_all(Path(folder), files)
    except OSError as error:
        raise RenderError(f"cannot write to {folder}: {error.strerror or error}") from error
    return [Path(folder, f"{stem}.{each}") for each in FORMATS if each in formats]


def _rendered(
    book: BookRecord, stem: str, formats: Collection[str], warn: Callable[[str], object]
) -> dict[str, bytes]:
    document = outline(book)
    kinds = sorted({_FIGURE_KINDS[each] for each in formats})
    pictures = [block for block in every_block(document.blocks) if isinstance(block, Picture)]
    figures = {name: content for each in pictures for name, content in drawn(each, kinds).items()}

    # The name stands unquoted in the LaTeX and the Markdown.
    beside = re.sub(r"[^A-Za-z0-9_-]", lambda found: f"-{ord(found[0]):x}", stem) + "-figures"
    writers = {
        "html": lambda: to_html(document, figures).encode(),
        "pdf": lambda: to_pdf(document, figures, lambda problem: warn(f"{stem}.pdf: {problem}")),
        "tex": lambda: to_tex(document, beside, lambda problem: warn(f"{stem}.tex: {problem}")).encode(),
        "md": lambda: to_markdown(document, beside).encode(),
    }
    linked = (
        each.file(_FIGURE_KINDS[kind]) for kind in ("tex", "md") if kind in formats for each in pictures
    )
    files = {f"{beside}/{name}": figures[name] for name in linked}
    return files | {f"{stem}.{each}": writers[each]() for each in FORMATS if each in formats}


def _replace_all(folder: Path, files: Mapping[str, bytes]) -> None:
    """Stage every file first, then move each into place, undoing the moves if one fails."""
    if folder.exists() and not folder.is_dir():
        raise NotADirectoryError("it is not a folder")
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder, prefix=".staging-") as staging, ExitStack() as undo:
        for i, content in enumerate(files.values()):
            Path(staging, f"new-{i}").write_bytes(content)
        for i, name in enumerate(files):
            target = folder / name
            if target.is_dir():
                raise IsADirectoryError(f"{name} is a folder")
            if not target.parent.is_dir():
                target.parent.mkdir()
                undo.callback(target.parent.rmdir)
            if target.exists():
                undo.callback(target.replace(Path(staging, f"old-{i}")).replace, target)
            undo.callback(Path(staging, f"new-{i}").replace(target).unlink)
        undo.pop_all()
