"""Gathering: everything about a document that needs the disk, so that the rest can run on any machine."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from kepler_sym.documents import configuration, limits, packages
from kepler_sym.documents.cursor import Cursor
from kepler_sym.documents.encoding import SUPPORTED, decode, read_bytes
from kepler_sym.documents.latex import BEGIN_DOCUMENT
from kepler_sym.documents.macros import DEFINING, Macro, Macros, define
from kepler_sym.documents.model import DocumentError, Notice
from kepler_sym.documents.verbatim import without_comments

LATEX_SUFFIXES = (".tex", ".ltx", ".latex")
SUFFIXES = (".md", ".markdown", ".qmd", ".rmd", ".txt", *LATEX_SUFFIXES, ".ipynb")

_STYLES = (".sty", ".cls")
_ROOT_MARKS = (".git", "kepler-sym.toml", "pyproject.toml")
_EVENT = re.compile(
    rf"(?P<define>{DEFINING.pattern})"
    r"|\\(?P<load>input|include|subfile|(?:sub)?(?:import|inputfrom|includefrom)|usepackage"
    r"|RequirePackage|documentclass)(?![A-Za-z@])\*?|\\."
)
_BARE_NAME = re.compile(r"[\w./-]{1,200}")


@dataclass(frozen=True)
class Source:
    """A file's bytes, with the macros that reach it from other files. It can be pickled."""

    path: str
    data: bytes
    macros: Macros = field(default_factory=dict)
    brought: Mapping[int, Macros] = field(default_factory=dict)
    r"""What each `\input` or `\usepackage` defines, by its offset in the text."""
    notices: tuple[Notice, ...] = ()

    @property
    def suffix(self) -> str:
        return Path(self.path).suffix.lower()


def _folders_above(path: Path) -> list[Path]:
    folder = path.absolute().parent.resolve()
    return [folder, *folder.parents]


def _project_folder(path: Path) -> Path:
    """The folder that a document may include files from.

    That is the nearest one with a mark of a project's top. In a tree without one, such as an
    unpacked archive, it is the working folder, or one close above with a README, or the document's own.
    """
    folders = _folders_above(path)
    for folder in folders:
        if any(os.path.exists(folder / mark) for mark in _ROOT_MARKS):
            return folder
    described = [folder for folder in folders[:3] if os.path.exists(folder / "README.md")]
    candidates = [Path.cwd().resolve(), *reversed(described)]
    too_wide = (Path.home(), folders[-1])
    return next((each for each in candidates if each in folders and each not in too_wide), folders[0])


def _configurations(path: Path) -> list[Path]:
    """Nearest first, up to the top of the repository."""
    found = []
    for folder in _folders_above(path):
        found += [folder / name for name in configuration.NAMES if os.path.isfile(folder / name)]
        if os.path.exists(folder / ".git"):
            break
    return found


def gather(path: Path, macro_file: Path | None = None, data: bytes | None = None) -> list[Source]:
    """The document at `path`, then each file that it includes. `data` stands in for the file's content."""
    if data is None and not os.path.lexists(path):
        raise DocumentError("no such file")
    if path.suffix.lower() not in SUFFIXES:
        raise DocumentError(f"{path.suffix or 'a file with no suffix'} is not supported; {SUPPORTED}")
    data = read_bytes(path) if data is None else data
    gathering = _Gathering(path, _project_folder(path))
    notices = gathering.configure(macro_file)
    if path.suffix.lower() in LATEX_SUFFIXES:
        gathering.visit(path, data, listed=True)
    else:
        gathering.sources.append(Source(str(path), data, gathering.macros))
    first, *rest = gathering.sources
    return [replace(first, notices=(*notices, *first.notices)), *rest]


class _Gathering:
    def __init__(self, main: Path, root: Path) -> None:
        self.macros: dict[str, Macro] = {}
        self.sources: list[Source] = []
        self._main = main
        self._root = root
        self._open: list[Path] = []
        self._imports: list[Path] = []
        r"""The folders that `\import` has put before all others, the latest last."""
        self._defined: dict[Path, Macros] = {}

    def configure(self, macro_file: Path | None) -> list[Notice]:
        notices = []
        if self._main.suffix.lower() not in LATEX_SUFFIXES:
            for path in reversed(_configurations(self._main)):
                try:
                    self.macros |= configuration.configured_macros(path)
                except DocumentError as error:
                    notices.append(Notice(f"no macros were taken from {path.name}: {error}"))
        if macro_file:
            try:
                notices += self.visit(macro_file, read_bytes(macro_file), listed=False)[1]
            except DocumentError as error:
                raise DocumentError(f"the macro file {macro_file}: {error}") from error
        return notices

    def visit(self, path: Path, data: bytes, listed: bool) -> tuple[Macros, list[Notice]]:
        """Follow a file's definitions and inclusions in order. Returns what it defines.

        A `listed` file becomes a source and keeps its notices; those of another are returned.
        """
        source = decode(data).text
        text = without_comments(source).text
        place = len(self.sources)
        inherited = dict(self.macros) if listed else {}
        body = BEGIN_DOCUMENT.search(text)
        defined: dict[str, Macro] = {}
        brought: dict[int, dict[str, Macro]] = {}
        notices: list[Notice] = []
        line, counted = 1, 0
        cursor = Cursor(text)
        self._open.append(path.resolve())
        while event := _EVENT.search(text, cursor.at):
            cursor.at = event.end()
            if event["define"]:
                defined |= define(event[0], cursor, self.macros)
            elif event["load"]:
                line, counted = line + source.count("\n", counted, event.start()), event.start()
                in_body = listed and (body is None or body.start() < event.start())
                imports = self._imports
                folder = cursor.group() if event["load"].endswith(("import", "from")) else None
                if folder:
                    self._imports = [*imports, self._imported(event["load"], folder)]
                for name in _names(event["load"], cursor):
                    macros, remarks = self._include(name, path, in_body, folder or "")
                    self.macros |= macros
                    defined |= macros
                    brought.setdefault(event.start(), {}).update(macros)
                    notices += [replace(remark, line=line) for remark in remarks]
                self._imports = imports
        self._defined[self._open.pop()] = defined
        if not listed:
            return defined, [Notice(f"in {path.name}: {n.message}", None, n.error) for n in notices]
        self.sources.insert(place, Source(str(path), data, inherited, brought, tuple(notices)))
        return defined, []

    def _imported(self, command: str, folder: str) -> Path:
        """The commands that start with "sub" go on from the folder that was imported last."""
        bases = self._imports[-1:] if command.startswith("sub") else []
        candidates = [each / folder for each in (*bases, *self._folders(self._open[-1]))]
        return next(filter(os.path.isdir, candidates), candidates[0])

    def _include(self, name: str, includer: Path, listed: bool, folder: str) -> tuple[Macros, list[Notice]]:
        style = name.endswith(_STYLES)
        path, name = self._find(name, includer), os.path.join(folder, name)
        if path is None:
            if style:
                return packages.PHYSICS if name == "physics.sty" else {}, []
            return {}, [Notice(rf"\input{{{name}}} was not found, so its macros are not known")]
        real = path.resolve()
        if not real.is_relative_to(self._root):
            refusal = "it leaves the project's folder"
        elif real in self._open:
            if style:
                return {}, []
            refusal = "the files include each other in a loop"
        elif len(self._open) >= limits.NESTING:
            refusal = f"files are nested over the limit of {limits.NESTING} deep"
        elif real in self._defined:
            return self._defined[real], []
        else:
            try:
                data = read_bytes(path)
                # Where git cannot make a symbolic link, it leaves a file that holds the link's target.
                if re.fullmatch(rb"(?:\.\./)+[\w./-]{1,200}\.\w+", data):
                    data = b"\\input{" + data + b"}"
                return self.visit(path, data, listed and path.suffix.lower() in LATEX_SUFFIXES)
            except DocumentError as error:
                refusal = str(error)
        return {}, [Notice(rf"\input{{{name}}} is refused: {refusal}", error=True)]

    def _folders(self, includer: Path) -> list[Path]:
        """TeX looks where it is run: as a rule beside the main file, or for a lone chapter, above it."""
        folders = [self._main.parent, includer.parent]
        above = self._main.parent
        while above.resolve() != self._root and above.resolve().is_relative_to(self._root):
            folders.append(above := above / os.pardir)
        return folders

    def _find(self, name: str, includer: Path) -> Path | None:
        for folder in (*reversed(self._imports), *self._folders(includer)):
            for candidate in (folder / f"{name}.tex", folder / name):
                if os.path.isfile(candidate):
                    short = Path(os.path.normpath(candidate))
                    return short if short.resolve() == candidate.resolve() else candidate
        return None


def _names(command: str, cursor: Cursor) -> list[str]:
    cursor.option()
    name = cursor.group()
    if name is None:
        bare = cursor.take(_BARE_NAME) if command == "input" else None
        return [bare[0]] if bare else []
    if "\\" in name or "#" in name:
        return []
    if command in ("usepackage", "RequirePackage"):
        return [f"{each.strip()}.sty" for each in name.split(",")]
    return [name.strip().strip('"') + ".cls" * (command == "documentclass")]
