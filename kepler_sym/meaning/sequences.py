"""The symbols of a document that are terms of a sequence with a formula, as E₂ is after Eₙ = −E₀/n²."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from kepler_sym.meaning.resolve import Resolver
from kepler_sym.meaning.sorts import indices_of
from kepler_sym.meaning.stretches import Stretch
from kepler_sym.meaning.table import Table
from kepler_sym.notation import Name, Syntax, Unreadable, names_in
from kepler_sym.terms import Sym, Term, canonical

_COUNTERS = frozenset(map(Name, "nmkN"))
"""Any other letter in a subscript is more likely a label."""


class SequenceTerm(NamedTuple):
    symbol: Sym
    sequence: str
    position: Term


def with_formulas(stretch: Stretch) -> set[Name]:
    """The stems that stand alone on the left, with an index that the right side uses as a number."""
    return {
        left.name.stem()
        for left, *others in (each.trees for each in stretch.equations if each.trees)
        if left.kind == "name"
        and (index := Name(left.name.subscript)) in _COUNTERS
        and any(index in names_in(each) for each in others)
    }


def terms_in(trees: Iterable[Syntax], stems: Collection[Name], table: Table) -> Iterator[SequenceTerm]:
    for name in dict.fromkeys(name for tree in (trees if stems else ()) for name in names_in(tree)):
        indices = indices_of(name) if name.subscript and name.stem() in stems else []
        if len(indices) == 1 and _COUNTERS.issuperset(names_in(indices[0])):
            with suppress(Unreadable):
                position = canonical(Resolver("", table).term(indices[0]))
                yield SequenceTerm(table.symbol(name), name.stem().latex, position)
