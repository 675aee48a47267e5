"""What a partial derivative by a variable holds fixed, where other letters vary with that variable."""

from __future__ import annotations

from collections.abc import Sequence

from kepler_sym.meaning.table import Paths
from kepler_sym.meaning.usage import subject
from kepler_sym.meaning.variation import Variation
from kepler_sym.notation import Name, names_in


def find_paths(variation: Variation) -> Paths:
    """A function of one variable is a path, such as x(t), if it has an ordinary derivative or is declared."""
    stretch, arguments = variation.stretch, variation.dependence.arguments
    rates = [each for each in stretch.usage.rates if each.alone]
    if not any(each.sign == "∂" for each in stretch.usage.rates):
        return Paths()
    partial = {each.names[0] for each in rates if each.sign == "∂"}
    ordinary = {each.names[0] for each in rates if each.sign in ("dot", "d")}
    formulas = [
        (name, {each for tree in statement.trees[1:] for each in names_in(tree)})
        for statement in stretch.general
        if statement.trees and (name := subject(statement.trees[0]))
    ]
    candidates = ordinary | (set(stretch.declared_as("function")) - partial)
    free = {each for each in candidates if len(arguments.get(each, ())) == 1} - {name for name, _ in formulas}
    coordinates = [
        (name, inside)
        for name, inside in formulas
        if any(other != name and len((inside & its) - variation.fixed) > 1 for other, its in formulas)
    ]
    inverse = (
        (each.latex, name.latex) for name, old in coordinates for each in _made_of(old, formulas) - {name}
    )
    composed = frozenset(each.latex for each in _made_of(free, formulas))
    return Paths(tuple(sorted(each.latex for each in free)), composed, frozenset(inverse))


def _made_of(names: set[Name], formulas: Sequence[tuple[Name, set[Name]]]) -> set[Name]:
    for _ in formulas:
        if names == (names := names | {name for name, inside in formulas if inside & names}):
            break
    return names
