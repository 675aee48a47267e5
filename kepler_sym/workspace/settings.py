"""Settings: the nearest `kepler-sym.toml`, or `[tool.kepler-sym]` of a `pyproject.toml`."""

from __future__ import annotations

import os
import tomllib
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path

from pathspec import GitIgnoreSpec

from kepler_sym.documents import DocumentError, read_text
from kepler_sym.workspace.findings import CheckError

_KEYS = ("macros", "select", "ignore", "exclude", "declare", "strict")
_TABLES = ("kepler-sym", "kepler_sym")


@dataclass(frozen=True)
class Settings:
    folder: Path | None = None
    macros: Path | None = None
    select: tuple[str, ...] | None = None
    """None is every rule."""
    ignore: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    declare: tuple[str, ...] = ()
    strict: bool = False

    @cached_property
    def _excluded(self) -> GitIgnoreSpec:
        return GitIgnoreSpec.from_lines(self.exclude)

    def excludes(self, path: Path) -> bool:
        path = Path(os.path.abspath(path))
        if self.folder is None or not self.exclude or not path.is_relative_to(self.folder):
            return False
        return self._excluded.match_file(path.relative_to(self.folder).as_posix() + "/" * os.path.isdir(path))


class SettingsFinder:
    """Reads each settings file once in a run."""

    def __init__(self) -> None:
        self._by_folder: dict[Path, Settings] = {}

    def of(self, path: Path) -> Settings:
        return self._in(Path(os.path.abspath(path)).parent)

    def _in(self, folder: Path) -> Settings:
        if folder not in self._by_folder:
            own = _read(folder / "kepler-sym.toml") or _read(folder / "pyproject.toml")
            self._by_folder[folder] = own or (
                Settings() if folder == folder.parent else self._in(folder.parent)
            )
        return self._by_folder[folder]


def known_rules(codes: Iterable[str], place: str) -> tuple[str, ...]:
    if not (codes := _several(codes)):
        return ()
    # The rules bring the engine with them, which a run that is wholly cached does not need.
    from kepler_sym.lint import RULES

    return _known(codes, RULES, "rule", place)


def valid_declarations(declarations: Iterable[str], place: str) -> tuple[str, ...]:
    declarations = _several(declarations)
    for text in declarations:
        # Most runs declare nothing, and need not load the reader.
        from kepler_sym.meaning import read_declaration
        from kepler_sym.notation import BadDeclaration, Unreadable

        try:
            read_declaration(text)
        except (BadDeclaration, Unreadable) as error:
            raise CheckError(f"{place}: cannot declare '{text}': {error}") from error
    return declarations


def _several(texts: Iterable[str]) -> tuple[str, ...]:
    """A bare string is one of them, and not its letters."""
    return (texts,) if isinstance(texts, str) else tuple(texts)


def _known(names: Iterable[str], known: Collection[str], kind: str, place: str) -> tuple[str, ...]:
    names = _several(names)
    for name in names:
        if name not in known:
            close = get_close_matches(name, known, 1)
            advice = f"did you mean '{close[0]}'?" if close else f"the {kind}s are {', '.join(known)}"
            raise CheckError(f"{place}: unknown {kind} '{name}'; {advice}")
    return names


def _read(path: Path) -> Settings | None:
    if not os.path.isfile(path):
        return None
    shared = path.name == "pyproject.toml"
    try:
        text = read_text(path)
        if shared and not any(name in text for name in _TABLES):
            return None
        table: object = tomllib.loads(text)
    except (DocumentError, tomllib.TOMLDecodeError, RecursionError) as error:
        raise CheckError(f"{path}: {error}") from error
    if shared:
        tools = table.get("tool") if isinstance(table, dict) else None
        found = [tools[name] for name in _TABLES if isinstance(tools, dict) and name in tools]
        if len(found) > 1:
            raise CheckError(f"{path}: there is both [tool.kepler-sym] and [tool.kepler_sym]; keep one")
        table = found[0] if found else None
    return _settings(table, path) if isinstance(table, dict) else None


def _settings(table: dict[str, object], path: Path) -> Settings:
    _known(table, _KEYS, "key", str(path))

    def strings(key: str) -> tuple[str, ...]:
        value = table.get(key, [])
        if isinstance(value, list) and all(isinstance(each, str) for each in value):
            return tuple(value)
        raise CheckError(f"{path}: '{key}' must be a list of strings")

    strict = table.get("strict", False)
    if not isinstance(strict, bool):
        raise CheckError(f"{path}: 'strict' must be true or false")
    macros = table.get("macros")
    if macros is not None and not isinstance(macros, str):
        raise CheckError(f"{path}: 'macros' must be the name of one file")
    if macros and not os.path.isfile(path.parent / macros):
        raise CheckError(f"{path}: the macro file '{macros}' does not exist")
    try:
        GitIgnoreSpec.from_lines(strings("exclude"))
    except ValueError as error:
        raise CheckError(f"{path}: in 'exclude': {error}") from error
    return Settings(
        folder=path.parent,
        macros=path.parent / macros if macros else None,
        select=known_rules(strings("select"), str(path)) if "select" in table else None,
        ignore=known_rules(strings("ignore"), str(path)),
        exclude=strings("exclude"),
        declare=valid_declarations(strings("declare"), str(path)),
        strict=strict,
    )
