"""What counts in a document: whether n is whole, and which symbols are terms of a sequence with a formula."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from kepler_sym.meaning.outline import Entry
from kepler_sym.meaning.resolve import Resolver
from kepler_sym.meaning.sorts import indices_of
from kepler_sym.meaning.stretches import Stretch
from kepler_sym.meaning.table import Table
from kepler_sym.meaning.usage import N
from kepler_sym.notation import Name, Syntax, Unreadable, names_in
from kepler_sym.terms import Sym, Term, canonical

_COUNTERS = frozenset(map(Name, "nmkN"))
"""Any other letter in a subscript is more likely a label."""
_FRACTION = re.compile(r"\d\.\d|/|frac|0\s*<\s*n\s*<\s*1(?!\d)")
_NOT_WHOLE = re.compile(r"\s*n\s*(?:\\notin|\\not\s*\\in|\\in\s*\\(?:mathbb\W*)?[RC])")
_NO_COUNT = re.compile(
    r"refracti|polytrop|\bmoles\b|number density|non-?integ|not an? (?:integ|whole)|\breal\b"
)
_SOME_TERMS = re.compile(
    r"\b(?:odd|even|large|except|multiples?|prime)\b|\\(?:neq?|not|gg)(?![a-z])|(?:1\s*,\s*3|[02]\s*,\s*[24])\s*,"
)


class SequenceTerm(NamedTuple):
    symbol: Sym
    sequence: str
    position: Term


def is_n_whole(stretch: Stretch) -> bool:
    """It is used as only a whole number is, and nothing that is said of it denies that."""
    if stretch.is_complete or not stretch.usage.counts:
        return False
    for entry in stretch.entries:
        trees, latex = [tree for each in entry.statements for tree in each.trees], entry.math.latex
        is_about_it = any(tree.name == N for tree in trees)
        is_value = is_about_it and all(set(names_in(each)) <= {N} for each in trees)
        if _NOT_WHOLE.match(latex) or (is_value and _FRACTION.search(latex)):
            return False
        if is_about_it and _NO_COUNT.search(_near(stretch, entry)):
            return False
    return True


def with_formulas(stretch: Stretch) -> set[Name]:
    """The stems that stand alone on the left, with an index that the right side uses as a number.

    A formula that is said of some terms only gives none.
    """
    found, restricted = set(), set()
    for entry, following in zip(stretch.entries, [*stretch.entries[1:], None], strict=False):
        for left, *others in (each.trees for each in entry.statements if each.signs and each.trees):
            index = Name(left.name.subscript)
            if left.kind == "name" and index in _COUNTERS and any(index in names_in(each) for each in others):
                found.add(left.name.stem())
                after = following.math.latex if following and not following.math.display else ""
                if _SOME_TERMS.search(f"{entry.math.latex} {after} {_near(stretch, entry)}"):
                    restricted.add(left.name.stem())
    return found - restricted


def _near(stretch: Stretch, entry: Entry) -> str:
    return stretch.text.between(entry.number, entry.number)


def terms_in(trees: Iterable[Syntax], stems: Collection[Name], table: Table) -> Iterator[SequenceTerm]:
    for name in dict.fromkeys(name for tree in (trees if stems else ()) for name in names_in(tree)):
        indices = indices_of(name) if name.subscript and name.stem() in stems else []
        if len(indices) == 1 and _COUNTERS.issuperset(names_in(indices[0])):
            with suppress(Unreadable):
                position = canonical(Resolver("", table).term(indices[0]))
                yield SequenceTerm(table.symbol(name), name.stem().latex, position)
