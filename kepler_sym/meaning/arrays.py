"""Where in a document a letter is a matrix or an operator.

A place is what lies between two headings, or an example. What a place shows of a letter holds there. It
holds in the later places too, but for those that use the letter as only a number can be used.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby, pairwise

from kepler_sym.meaning.outline import Entry
from kepler_sym.meaning.stretches import Stretch
from kepler_sym.meaning.usage import E, operands, subject
from kepler_sym.notation import Name, Statement, Syntax, factors, unbracketed

_LOOK_BACK = 6
"""How many formulas before a place the word "matrix" may stand, and still be about it."""
_KEEP_ORDER = ("mean", "transpose", "adjoint", "det", "tr", "Tr", "trace", "sum")
_SUBJECT = re.compile(r"matri|operator|commut")


def find_matrices(stretch: Stretch, everywhere: set[Name], imaginary: str) -> dict[int, set[Name]]:
    """The matrices at each `Entry.unit`, among them those that are so `everywhere`."""
    by_unit = sorted(stretch.entries, key=lambda entry: entry.unit)
    places = [_Place(stretch, list(each)) for _, each in groupby(by_unit, lambda entry: entry.unit)]
    is_algebra = "matri" in stretch.words
    earlier: set[Name] = set()
    for place in places:
        place.matrices |= everywhere | (earlier - place.numbers)
        place.guess_from_products(is_algebra)
        place.spread(imaginary)
        earlier = set(place.matrices)
    for place, following in reversed(list(pairwise(places))):
        if place.is_on_matrices:
            place.matrices |= following.matrices - place.numbers
            place.spread(imaginary)
    return {place.unit: place.matrices for place in places}


def defined_name(statement: Statement) -> Name | None:
    is_equation = statement.trees and statement.signs[0].text in ("=", ":=", "\\equiv")
    return subject(statement.trees[0]) if is_equation else None


def is_foreign(tree: Syntax, matrices: Collection[Name]) -> bool:
    """Whether it is neither a number nor a 3-vector."""
    match tree.kind:
        case "name":
            return tree.name in matrices
        case "opaque":
            return tree.text == "matrix"
        case "abs" | "call":
            return False
        case "run" if subject(tree):
            return is_foreign(tree.parts[0], matrices)
        case "bracket" if len(tree.parts) == 2:
            return False
    return any(is_foreign(part, matrices) for part in tree.parts)


class _Place:
    def __init__(self, stretch: Stretch, entries: Sequence[Entry]) -> None:
        self.unit = entries[0].unit
        self.statements = [each for entry in entries for each in entry.statements if each.signs]
        self.words = stretch.text.between(max(entries[0].number - _LOOK_BACK, 0), entries[-1].number)
        self.is_on_matrices = bool(_SUBJECT.search(self.words))
        own = {entry.number for entry in entries}
        self.matrices = {name for entry in entries for name in entry.usage.matrices}
        self.matrices |= {
            name for name, said in stretch.said if said.quality == "matrix" and said.formula in own
        }
        for each in self.statements:
            if each.signs[0].text == "\\in" and "\\times" in (token.text for token in each.sides[1].tokens):
                self.matrices.update(filter(None, map(subject, each.trees[:1])))
        nodes = (node for each in self.statements for node in each.nodes)
        self.numbers = {name for node in nodes for name in self.used_as_numbers(node)}

    def used_as_numbers(self, node: Syntax) -> Iterator[Name]:
        """Those in a denominator, an index or a limit. Operators stand in some too, as in 1/(E − H)."""
        parts: Sequence[Syntax] = ()
        if node.kind == "fraction":
            parts = node.parts[1:]
        elif node.kind == "product":
            parts = [factors(b)[0] for a, b in pairwise(node.parts) if a.kind == "operator" and a.text == "/"]
        elif node.kind in ("integral", "evaluation") or (node.kind == "power" and node.parts[0].name != E):
            parts = node.parts[1:]
        elif node.kind == "root" and (not self.is_on_matrices or len(factors(node.parts[0])) > 1):
            parts = node.parts
        elif node.form in ("sum", "product"):
            parts = node.parts[0].parts
        for part in parts:
            if not (self.is_on_matrices and node.kind == "fraction" and unbracketed(part).kind == "sum"):
                yield from (each.name for each in operands(part) if each.kind == "name")

    def guess_from_products(self, is_algebra: bool) -> None:
        """In a text on matrices, AB and A⁻¹ are made of them."""
        is_said = "matri" in self.words
        trees = (tree for each in self.statements for tree in each.trees) if is_algebra else ()
        for node in (node for tree in trees for node in operands(tree, _KEEP_ORDER)):
            groups = [[a.name, b.name] for a, b in pairwise(node.parts)] if node.kind == "run" else []
            if node.kind == "power" and node.parts[1].text == "-":
                groups.append([node.parts[0].name])
            for names in groups:
                is_free = all(each.letter.isupper() and each not in self.numbers for each in names)
                if is_free and (is_said or self.matrices.intersection(names)):
                    self.matrices.update(names)

    def spread(self, imaginary: str) -> None:
        """What is set equal to a matrix is one too."""
        met: set[Name] = set()
        for statement in self.statements:
            if name := defined_name(statement):
                values = statement.trees[1:]
                is_complex = any(node.name == Name(imaginary or "i") for node in statement.nodes)
                is_number = name in (Name(imaginary), E) or name.mark or (is_complex and name in met)
                is_literal = any(
                    each.form == "matrix" and len(each.parts) != 3 for each in map(unbracketed, values)
                )
                if is_literal or (not is_number and any(is_foreign(each, self.matrices) for each in values)):
                    self.matrices.add(name)
            met.update(node.name for node in statement.nodes)
