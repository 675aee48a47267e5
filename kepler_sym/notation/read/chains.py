"""What the sides of a chain of relations show at a glance."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from kepler_sym.notation.read.syntax import Name, Syntax, descend, names_in
from kepler_sym.notation.read.tokens import Token, partners

_ORDER_SIGNS = (Name("O"), Name("o"), Name("\\mathcal{O}"))


def top_level(tokens: Sequence[Token]) -> Iterator[tuple[int, Token]]:
    """The tokens that are inside no bracket, with their indices."""
    partner, index = partners(tokens), 0
    while index < len(tokens):
        yield index, tokens[index]
        index = partner.get(index, index) + 1


def is_truncated(tree: Syntax, filled: Collection[Syntax] = ()) -> bool:
    """Whether terms are left out, with dots or with O(…), so that an equals sign is only approximate."""
    for node in descend(tree):
        if node.kind == "opaque" and node.text == "rest" and node not in filled:
            return True
        if node.kind == "run" and node.parts[0].name in _ORDER_SIGNS and node.parts[1].kind == "bracket":
            return True
    return False


def has_differentials_throughout(sides: Sequence[Syntax]) -> bool:
    """Whether every term has a differential: in du = 2x dx, but not in cx + dy = f."""
    terms = [term for side in sides for term in (side.parts if side.kind == "sum" else (side,))]
    kinds = [{node.kind for node in descend(term)} for term in terms if names_in(term)]
    return len(kinds) > 1 and all(each & {"differential", "leibniz", "integral"} for each in kinds)
