"""The book that a chapter belongs to, when only the chapter is named."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from kepler_sym.documents import DocumentError, Source, gather, read_text
from kepler_sym.workspace.settings import SettingsFinder

_LATEX = (".tex", ".ltx", ".latex")
_TOP_MARKS = (".git", "kepler-sym.toml", "pyproject.toml")
_WITHOUT_A_TOP = 3
"""How many folders are searched, upwards, where nothing marks the top of a project."""
_ROOT = re.compile(rb"^\s*%\s*!\s*TEX\s+root\s*=[ \t]*([^\r\n\0]*\S)", re.IGNORECASE | re.MULTILINE)
_INCLUDES = re.compile(r"\\(?:input|include|subfile|(?:sub)?(?:import|inputfrom|includefrom))(?![A-Za-z])")


def folders_to_the_top(folder: Path) -> list[Path]:
    """It and those above it, as far as the top of its project."""
    above = [Path(os.path.abspath(folder)), *Path(os.path.abspath(folder)).parents]
    marked = (n for n, each in enumerate(above, 1) if any(os.path.exists(each / m) for m in _TOP_MARKS))
    return above[: next(marked, _WITHOUT_A_TOP)]


def named_root(data: bytes) -> str | None:
    """What a comment `% !TeX root = ../main.tex` names."""
    found = _ROOT.search(data[:2000])
    return os.fsdecode(found[1]) if found else None


def in_its_book(
    chapter: Path, root: str | None, settings: SettingsFinder, unsaved: Mapping[Path, bytes]
) -> Source | None:
    """The chapter as the outermost file that includes it reads it."""
    if chapter.suffix.lower() not in _LATEX:
        return None
    own, best = os.path.realpath(chapter), None
    for book in [Path(os.path.normpath(chapter.parent / root))] if root else _books(chapter):
        if best and os.path.realpath(book) in best[1]:
            continue
        with suppress(DocumentError):
            _, *parts = gather(book, settings.of(book).macros, unsaved.get(book))
            by_path = {os.path.realpath(each.path): each for each in reversed(parts)}
            if own in by_path and (best is None or best[0] in by_path):
                best = os.path.realpath(book), by_path
    return best[1][own] if best else None


def _books(chapter: Path) -> Iterator[Path]:
    for folder in folders_to_the_top(chapter.parent):
        with suppress(OSError):
            for path in sorted(folder.iterdir()):
                with suppress(DocumentError):
                    if (
                        path.suffix.lower() in _LATEX
                        and path != chapter
                        and _INCLUDES.search(read_text(path))
                    ):
                        yield path
