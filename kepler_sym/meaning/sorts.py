"""Which letters of a stretch are complex or random, and which name sequences."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from kepler_sym.meaning.stretches import Stretch
from kepler_sym.meaning.usage import PI, E, moment, script_of
from kepler_sym.notation import Name, Syntax, descend, factors, names_in, unbracketed

BINDERS = ("sum", "product", "limit")
INDEX_LETTERS = frozenset("ijklmnpqrs")
_TENSORS = {"\\delta": ("kronecker", 2), "\\epsilon": ("levi-civita", 3), "\\varepsilon": ("levi-civita", 3)}


def unconjugated(name: Name) -> Name | None:
    """z of z* or z̄."""
    if name.superscript in ("*", "\\star"):
        return replace(name, superscript="")
    return replace(name, accent="") if name.accent == "\\bar" else None


def complex_names(stretch: Stretch, has_imaginary: bool) -> set[Name]:
    """Those that are declared, or have a real part taken; and, where numbers are complex, a conjugate."""
    usage = stretch.usage
    parted = (unbracketed(each.parts[0]) for each in usage.forms if each.form in ("Re", "Im", "arg"))
    found = {each.name for each in parted if each.kind == "name"}
    if (
        found
        or has_imaginary
        or stretch.declared_as("complex")
        or re.search(r"complex|conjugate", stretch.words)
    ):
        found |= {name for each in usage.names if (name := unconjugated(each)) and name in usage.names}
    found -= {PI, E, Name("i"), *stretch.settled}
    return {name for name in found if not name.mark} | set(stretch.declared_as("complex"))


def _averaged(tree: Syntax) -> Iterator[Syntax]:
    for node in descend(tree):
        yield from node.parts if node.form == "mean" else ()
        for pair in pairwise(node.parts) if node.kind == "run" else ():
            yield from found[1] if (found := moment(*pair)) else ()


def random_names(stretch: Stretch) -> list[Name]:
    """Unless they are declared, all that are averaged, but for those that are also taken out of a mean."""
    if declared := stretch.declared_as("random"):
        return declared
    if Name("\\hbar") in stretch.usage.names:
        # The mean of a product of observables turns on their order.
        return []
    inside: dict[Name, None] = {}
    alone, outside = set[Name](), set[Name]()
    for statement in stretch.equations:
        if operands := [each for tree in statement.trees for each in _averaged(tree)]:
            averaged = {id(node): node for each in operands for node in descend(each) if node.kind == "name"}
            inside |= dict.fromkeys(node.name for node in averaged.values())
            alone.update(names[0] for each in operands if len(set(names := names_in(each))) == 1)
            outside.update(node.name for node in statement.nodes if id(node) not in averaged)
    fixed = {PI, E, *stretch.declared_as("constant")} - alone
    return [name for name in inside if name not in fixed and (name in alone or name not in outside)]


def indices_of(name: Name) -> list[Syntax]:
    """The subscript as indices. Letters that stand side by side are one each, but 2k is a product."""
    script = script_of(name.shown_subscript) if name.subscript else None
    if script is None or len(script.parts) > 1:
        return list(script.parts) if script else []
    (item,) = script.parts
    parts = factors(item)
    is_multiple = parts[0].kind == "number" and name.letter not in _TENSORS
    return (
        list(parts) if all(each.kind in ("name", "number") for each in parts) and not is_multiple else [item]
    )


def tensor_symbol(name: Name) -> str | None:
    """Whether it is δᵢⱼ or εᵢⱼₖ."""
    kind, count = _TENSORS.get(name.letter, (None, 0))
    indices = indices_of(name) if kind and not name.mark and not name.superscript else []
    letters = [each.name.letter for each in indices if each.kind == "name"]
    return kind if len(indices) == count and letters and INDEX_LETTERS.issuperset(letters) else None


def sequences(trees: Iterable[Syntax]) -> set[Name]:
    """The stems whose subscripts hold a bound letter, or the indices of δ and ε."""
    found: set[Name] = set()
    nodes = [node for tree in trees for node in descend(tree)]
    for node in nodes:
        if node.form in BINDERS:
            bound = node.parts[0].parts[0].name
            found.update(
                name.stem()
                for name in names_in(node.parts[1])
                if any(bound in names_in(each) for each in indices_of(name)) and name != bound
            )
    if any(tensor_symbol(node.name) for node in nodes if node.name.subscript):
        indexed = (node.name for node in nodes if node.name.subscript and not tensor_symbol(node.name))
        found.update(
            name.stem()
            for name in indexed
            if (indices := indices_of(name)) and all(each.name.letter in INDEX_LETTERS for each in indices)
        )
    return found
