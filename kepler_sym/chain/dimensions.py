"""The dimensions of a derivation's symbols, and the lines that are at odds with them."""

from __future__ import annotations

import inspect
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Protocol

from kepler_sym import symbolic
from kepler_sym.chain.errors import DerivationError
from kepler_sym.engine import is_in_numbers, mismatch
from kepler_sym.meaning import (
    Dimensions,
    Powers,
    Written,
    clash_in_words,
    dimensions_in,
    name_of,
    read_quantity,
)
from kepler_sym.notation import BadDeclaration, Name, to_plain
from kepler_sym.terms import Formula, Rel, Sym, subtrees


class Ledger:
    """What a derivation's own symbols and declarations say comes first, and then the results that it uses."""

    def __init__(self, symbols: Mapping[str, Sym]) -> None:
        self.symbols = symbols
        self.own = Dimensions()
        self.offered: dict[Sym, Written] = {}
        """The symbols of the author's file, which LaTeX may name."""
        self.inherited: dict[Name, Powers] = {}

    def note(self, sources: Iterable[Written]) -> None:
        """Take the dimensions that the symbols in these sympy objects were made with."""
        self._add(each for source in sources for each in _made_with(source))

    def declare(self, declarations: Sequence[str]) -> None:
        try:
            self._add(dimensions_in(declarations))
        except BadDeclaration as error:
            raise DerivationError(str(error)) from None

    def absorb(self, other: Ledger) -> None:
        self.inherited = other.in_force() | self.inherited

    def in_force(self) -> dict[Name, Powers]:
        used = (each for symbol, each in self.offered.items() if self.symbols.get(symbol.name) == symbol)
        return self.inherited | dict(pair for each in used for pair in _made_with(each)) | {**self.own.powers}

    def _add(self, more: Iterable[tuple[Name, Powers]]) -> None:
        try:
            self.own = self.own.adding(more)
        except BadDeclaration as error:
            raise DerivationError(str(error)) from None


def _made_with(source: Written) -> Iterator[tuple[Name, Powers]]:
    for symbol, quantity in symbolic.dimensions_of(source):
        try:
            powers = read_quantity(quantity)
        except BadDeclaration as error:
            raise DerivationError(f"in the dimension of {to_plain(symbol)}, {error}") from None
        if name := name_of(symbol.name):
            yield name, powers


def authors_place() -> str:
    """The file and line from which this room was called."""
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    return f"{frame.f_code.co_filename}:{frame.f_lineno}" if frame else ""


class _Line(Protocol):
    @property
    def formula(self) -> Formula: ...

    @property
    def grounds(self) -> Sequence[Formula]: ...

    @property
    def uses(self) -> Sequence[_Line]: ...

    @property
    def place(self) -> str: ...


def clashes(lines: Sequence[_Line], ledger: Ledger) -> Iterator[tuple[str, str]]:
    """The place and the cause of each clash, but for those that only carry on an earlier one."""
    if not (declared := Dimensions(ledger.in_force())):
        return
    around = [each for line in lines for each in _relations(line.formula)]
    spoilt: list[_Line] = []
    for line in lines:
        found = next(
            filter(None, (mismatch(each, declared.of, around) for each in _relations(line.formula))), None
        )
        if found is None:
            continue
        assumed = (each for ground in line.grounds for each in _relations(ground))
        is_worked = bool(line.uses) and any(is_in_numbers(each, declared.of) for each in assumed)
        if not is_worked and not any(each in spoilt for each in line.uses):
            yield line.place, f"the dimensions clash: {clash_in_words(found)}"
        spoilt.append(line)


def _relations(formula: Formula) -> list[Rel]:
    return [each for each in subtrees(formula) if isinstance(each, Rel)]
