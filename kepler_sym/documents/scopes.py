"""TeX's groups: a command that is redefined in one has its old meaning after it."""

from __future__ import annotations

from collections.abc import MutableMapping
from dataclasses import dataclass, field

from kepler_sym.documents.macros import STANDARD, Macro


@dataclass
class _Group:
    name: str
    replaced: dict[str, Macro | None] = field(default_factory=dict)


class Scopes:
    def __init__(self, macros: MutableMapping[str, Macro]) -> None:
        self._macros = macros
        self._groups: list[_Group] = []

    def open(self, name: str) -> None:
        self._groups.append(_Group(name))

    def replace(self, name: str, old: Macro | None) -> None:
        """A command that had no meaning keeps its new one: no valid document could tell."""
        if self._groups and (old or name in STANDARD):
            self._groups[-1].replaced.setdefault(name, old)

    def close(self, name: str) -> None:
        """End the innermost group of this name, and the few that may have been left open in it."""
        names = [group.name for group in self._groups[:-10:-1]]
        for _ in range(names.index(name) + 1 if name in names else 0):
            for command, old in self._groups.pop().replaced.items():
                if old:
                    self._macros[command] = old
                else:
                    self._macros.pop(command, None)
