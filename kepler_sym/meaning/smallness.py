"""What an ≈ expands in: the quantities that are declared small, or said to be so nearby."""

from __future__ import annotations

from contextlib import suppress

from kepler_sym.kernel import mul
from kepler_sym.meaning.resolve import Resolver
from kepler_sym.meaning.stretches import Stretch
from kepler_sym.meaning.table import Table
from kepler_sym.notation import Unreadable
from kepler_sym.terms import ONE, Div, Term, canonical

BEFORE, AFTER = 4, 2
"""How many formulas away x ≪ 1 may stand."""


def small_quantities(stretch: Stretch, table: Table, formula: int) -> list[Term]:
    found: list[Term] = []
    for first, (keyword, name, below) in stretch.declared:
        if keyword == "small" and first <= formula:
            top = table.symbol(name) if name.letter else ONE
            found.append(Div(top, mul(*map(table.symbol, below))) if below else top)
    here = next((each for each in stretch.entries if each.number == formula), None)
    for entry in stretch.entries if here and not stretch.is_complete else ():
        if here and -BEFORE <= entry.number - formula <= AFTER and entry.unit == here.unit:
            for statement in entry.statements:
                if len(statement.trees) == 2 and (
                    sign := statement.signs[0].text if statement.signs else ""
                ) in ("\\ll", "\\gg"):
                    with suppress(Unreadable):
                        resolver = Resolver(entry.math.latex, table)
                        low, high = map(resolver.term, statement.trees[:: 1 if sign == "\\ll" else -1])
                        found.append(canonical(low if high == ONE else Div(low, high)))
    return list(dict.fromkeys(found))
