"""From the paths that were asked for to the sources to check, each file once."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pathspec import GitIgnoreSpec

from kepler_sym.documents import SUFFIXES, SUPPORTED, DocumentError, Notice, Source, gather, read_text
from kepler_sym.workspace.findings import CheckedFile, CheckError
from kepler_sym.workspace.settings import SettingsFinder

_Ignores = tuple[tuple[Path, GitIgnoreSpec], ...]


def discover(
    paths: Sequence[Path], settings: SettingsFinder, stdin: tuple[Path, bytes] | None, force_exclude: bool
) -> list[Source | CheckedFile]:
    """A file that cannot be read comes as its finished result."""
    named: dict[str, Path] = {_identity(stdin[0]): stdin[0]} if stdin else {}
    for path in paths:
        found = list(_search(path, _inherited_ignores(path), settings)) if os.path.isdir(path) else [path]
        for each in found:
            named.setdefault(_identity(each), each)
    if not named:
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
    return ordered


def _identity(path: str | Path) -> str:
    return os.path.realpath(path)


def _gather(path: Path, settings: SettingsFinder, data: bytes | None) -> Sequence[Source | CheckedFile]:
    try:
        return gather(path, settings.of(path).macros, data)
    except DocumentError as error:
        return [CheckedFile(str(path), notices=(Notice(str(error), error.line, error=True),))]


def _search(folder: Path, ignores: _Ignores, settings: SettingsFinder) -> Iterator[Path]:
    ignores += _ignores(folder)
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        raise CheckError(f"{folder} cannot be searched: {error.strerror}") from error
    for path in entries:
        inside = os.path.isdir(path)
        wanted = not path.is_symlink() if inside else path.suffix.lower() in SUFFIXES and os.path.isfile(path)
        if not wanted or path.name.startswith(".") or _ignored(path, inside, ignores):
            continue
        if not settings.of(path).excludes(path):
            yield from _search(path, ignores, settings) if inside else [path]


def _ignored(path: Path, is_folder: bool, ignores: _Ignores) -> bool:
    """As in git, the nearest file that has a pattern for the path decides."""
    for folder, patterns in reversed(ignores):
        relative = Path(os.path.abspath(path)).relative_to(folder).as_posix()
        decision = patterns.check_file(relative + "/" * is_folder).include
        if decision is not None:
            return decision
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
            patterns = GitIgnoreSpec.from_lines(_valid(read_text(folder / name).splitlines()))
            found.append((Path(os.path.abspath(folder)), patterns))
    return tuple(found)


def _valid(patterns: Iterable[str]) -> Iterator[str]:
    """git passes over a pattern that makes no sense."""
    for pattern in patterns:
        with suppress(ValueError):
            GitIgnoreSpec.from_lines([pattern])
            yield pattern
