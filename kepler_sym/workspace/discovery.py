"""From the paths that were asked for to the sources to check, each file once."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pathspec import GitIgnoreSpec

from kepler_sym.documents import (
    FILE_BYTES,
    SUFFIXES,
    SUPPORTED,
    DocumentError,
    Notice,
    Source,
    gather,
    read_text,
)
from kepler_sym.workspace.findings import CheckedFile, CheckError
from kepler_sym.workspace.settings import SettingsFinder

_INSTALLED = ("node_modules", "site-packages", "__pycache__")
_ENVIRONMENT_MARKS = ("pyvenv.cfg", "conda-meta")


class _Rule(NamedTuple):
    """A line of a `.gitignore`."""

    written: str
    pattern: GitIgnoreSpec
    ignores: bool
    for_folders: bool

    def matches(self, path: str, *, is_folder: bool) -> bool:
        """The path itself must match. For pathspec, a folder above it would do."""
        parent, _, name = path.rpartition("/")
        if self.for_folders and not is_folder:
            return False
        if "/" not in self.written:
            return self.pattern.match_file(name)
        is_inherited = bool(parent) and "**" not in self.written and self.pattern.match_file(parent)
        return self.pattern.match_file(path) and not is_inherited


_Ignores = tuple[tuple[Path, tuple[_Rule, ...]], ...]


def discover(
    paths: Sequence[Path], settings: SettingsFinder, stdin: tuple[Path, bytes] | None, force_exclude: bool
) -> list[Source | CheckedFile]:
    """A file that cannot be read comes as its finished result."""
    named: dict[str, Path] = {_identity(stdin[0]): stdin[0]} if stdin else {}
    skipped: list[CheckedFile] = []
    for path in paths:
        for each in _search(path, _inherited_ignores(path), settings) if os.path.isdir(path) else [path]:
            if isinstance(each, Path):
                named.setdefault(_identity(each), each)
            else:
                skipped.append(each)
    if not named and not skipped:
        raise CheckError(f"no documents in {', '.join(map(str, paths)) or 'an empty list'}; {SUPPORTED}")

    gathered: dict[str, Sequence[Source | CheckedFile]] = {}
    for identity, path in named.items():
        if not (force_exclude and settings.of(path).excludes(path)):
            gathered[identity] = _gather(path, settings, stdin[1] if stdin and path is stdin[0] else None)

    # A chapter is read with the macros of the book that includes it, so books go first.
    included = {_identity(each.path) for sources in gathered.values() for each in sources[1:]}
    chosen: dict[str, Source | CheckedFile] = {}
    for identity in sorted(gathered, key=lambda each: each in included):
        for source in gathered[identity]:
            chosen.setdefault(_identity(source.path), source)

    ordered = []
    for identity, (_, *chapters) in gathered.items():
        ordered.append(replace(chosen[identity], path=str(named[identity])))
        for chapter in chapters:
            key, path = _identity(chapter.path), Path(chapter.path)
            if key not in named and key in chosen and not stdin and not settings.of(path).excludes(path):
                ordered.append(chosen.pop(key))
    return [*ordered, *skipped]


def _identity(path: str | Path) -> str:
    return os.path.realpath(path)


def _gather(path: Path, settings: SettingsFinder, data: bytes | None) -> Sequence[Source | CheckedFile]:
    try:
        return gather(path, settings.of(path).macros, data)
    except DocumentError as error:
        return [CheckedFile(str(path), notices=(Notice(str(error), error.line, error=True),))]


def _search(folder: Path, ignores: _Ignores, settings: SettingsFinder) -> Iterator[Path | CheckedFile]:
    ignores += _ignores(folder)
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        yield CheckedFile(str(folder), notices=(Notice(f"cannot be searched: {error.strerror}", error=True),))
        return
    for path in entries:
        inside = os.path.isdir(path)
        wanted = not path.is_symlink() if inside else path.suffix.lower() in SUFFIXES and os.path.isfile(path)
        if not wanted or path.name.startswith(".") or _ignored(path, inside, ignores):
            continue
        if (inside and _is_installed(path)) or settings.of(path).excludes(path):
            continue
        if inside:
            yield from _search(path, ignores, settings)
        elif path.suffix.lower() == ".txt" and os.path.getsize(path) > FILE_BYTES:
            yield CheckedFile(str(path), notices=(Notice("skipped: a text file of this size is data"),))
        else:
            yield path


def _is_installed(folder: Path) -> bool:
    """Whether it holds other people's packages."""
    return folder.name in _INSTALLED or any(os.path.exists(folder / mark) for mark in _ENVIRONMENT_MARKS)


def _ignored(path: Path, is_folder: bool, ignores: _Ignores) -> bool:
    """As in git, the last pattern for the path decides, in the nearest file that has one."""
    for folder, rules in reversed(ignores):
        relative = Path(os.path.abspath(path)).relative_to(folder).as_posix()
        for rule in reversed(rules):
            if rule.matches(relative, is_folder=is_folder):
                return rule.ignores
    return False


def _inherited_ignores(folder: Path) -> _Ignores:
    """Those of the folders above, as far as the top of the repository."""
    above = [Path(os.path.abspath(folder)), *Path(os.path.abspath(folder)).parents]
    top = next((count for count, each in enumerate(above) if os.path.exists(each / ".git")), 0)
    return tuple(ignore for each in reversed(above[1 : top + 1]) for ignore in _ignores(each))


def _ignores(folder: Path) -> _Ignores:
    found = []
    for name in (".git/info/exclude", ".gitignore"):
        with suppress(DocumentError):
            found.append(
                (Path(os.path.abspath(folder)), tuple(_rules(read_text(folder / name).splitlines())))
            )
    return tuple(found)


def _rules(lines: Iterable[str]) -> Iterator[_Rule]:
    """git passes over a pattern that makes no sense."""
    for line in lines:
        for_folders = line.rstrip().endswith("/")
        written = (line.rstrip().removesuffix("/") if for_folders else line).removeprefix("!")
        with suppress(ValueError, re.error), warnings.catch_warnings(action="ignore"):
            yield _Rule(written, GitIgnoreSpec.from_lines([written]), not line.startswith("!"), for_folders)
