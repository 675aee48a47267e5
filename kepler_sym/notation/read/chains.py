"""Formulas as chains of relations, with the commas, words and arrows between them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from kepler_sym.notation.read import lexicon
from kepler_sym.notation.read.errors import Unreadable
from kepler_sym.notation.read.italics import with_italic_unit
from kepler_sym.notation.read.parser import parse
from kepler_sym.notation.read.syntax import Name, Syntax, descend, names_in
from kepler_sym.notation.read.tokens import BLANK, WIDE, Token, partners, tokenize
from kepler_sym.terms import Comparison

_ORDER_SIGNS = (Name("O"), Name("o"), Name("\\mathcal{O}"))


class Chain(NamedTuple):
    """Sides with a relation sign between each two. `joint` stands before the chain: a comma or an arrow."""

    joint: str
    sides: tuple[Syntax, ...]
    signs: tuple[Comparison, ...]


class Parsed(NamedTuple):
    source: str
    chains: tuple[Chain, ...]
    doubts: tuple[str, ...]

    @property
    def sides(self) -> list[Syntax]:
        return [side for chain in self.chains for side in chain.sides]


def top_level(tokens: Sequence[Token]) -> Iterator[tuple[int, Token]]:
    """The tokens that are inside no bracket, with their indices."""
    partner, index = partners(tokens), 0
    while index < len(tokens):
        yield index, tokens[index]
        index = partner.get(index, index) + 1


def is_truncated(tree: Syntax) -> bool:
    """Whether terms are left out, with dots or with O(…), so that an equals sign is only approximate."""
    for node in descend(tree):
        if node.kind == "opaque" and node.text == "rest":
            return True
        if node.kind == "run" and node.parts[0].name in _ORDER_SIGNS and node.parts[1].kind == "bracket":
            return True
    return False


def has_differentials_throughout(sides: Sequence[Syntax]) -> bool:
    """Whether every term has a differential: in du = 2x dx, but not in cx + dy = f."""
    terms = [term for side in sides for term in (side.parts if side.kind == "sum" else (side,))]
    kinds = [{node.kind for node in descend(term)} for term in terms if names_in(term)]
    return len(kinds) > 1 and all(each & {"differential", "leibniz", "integral"} for each in kinds)


def one_line(source: str) -> list[Token]:
    """The tokens of one formula, without its labels, alignment and final punctuation."""
    tokens = [token for token in tokenize(source) if token.kind != "label"]
    outer = {index for index, _ in top_level(tokens)}
    kept: list[Token] = []
    broken = False
    for index, token in enumerate(tokens):
        if index in outer and token.kind in ("&", "\\\\"):
            broken |= token.kind == "\\\\"
            continue
        if token.text == "{" and [each.text for each in tokens[index + 1 : index + 2]] == ["}"]:
            continue
        if token.text == "}" and index and tokens[index - 1].text == "{":
            continue
        if broken:
            carries_on = token.kind in ("sign", "times") or (kept and kept[-1].kind in ("sign", "times"))
            token, broken = token._replace(gap=BLANK if carries_on else WIDE), False
        kept.append(token)
    while kept and kept[-1].kind in (",", ".", ";"):
        kept.pop()
    return kept


def parse_chains(source: str, plain: Collection[str] = ()) -> Parsed:
    tokens = one_line(source)
    chains: list[Chain] = []
    doubts: list[str] = []
    sides: list[Syntax] = []
    signs: list[Comparison] = []
    joint, first = "", 0
    last_relation = max((index for index, token in top_level(tokens) if token.kind == "relation"), default=0)
    stop = Token("stop", "", len(source), len(source))
    for index, token in (*top_level(tokens), (len(tokens), stop)):
        is_joint = token.kind in (",", ";", "arrow", "stop") or (token.kind, token.text) == ("word", "and")
        starts_anew = (
            token.gap == WIDE and signs and index > first and token.kind in ("letter", "mark", "\\frac")
        )
        starts_anew = starts_anew and index < last_relation
        if not (is_joint or token.kind == "relation" or (starts_anew and tokens[index - 1].kind != "sign")):
            continue
        if token.kind == "relation" and token.text not in lexicon.COMPARISONS:
            raise _fail("this relation cannot be checked", token, source)
        if index > first:
            side = tokens[first:index]
            if with_italic_unit(source, side) is not side:
                doubts.append("the letters after the number may be a unit")
            tree, more = parse(source, side, plain)
            sides.append(tree)
            doubts += more
        elif signs or not is_joint or not chains or token is stop:
            shown = tokens[-1] if token is stop and tokens else token
            raise _fail("a side is missing beside this" if tokens else "the formula is empty", shown, source)
        first = index + (is_joint or token.kind == "relation")
        if token.kind == "relation":
            signs.append(lexicon.COMPARISONS[token.text])
            continue
        if sides:
            chains.append(Chain(joint, tuple(sides), tuple(signs)))
        joint, sides, signs = token.text if token.kind == "arrow" else ",", [], []
    return Parsed(source, tuple(chains), tuple(doubts))


def _fail(message: str, token: Token, source: str) -> Unreadable:
    return Unreadable(message, source[token.start : token.end], token.start, source)
