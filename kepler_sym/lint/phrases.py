"""The phrases of a document, as tokens: each side, and each bracket in it. They need not be understood.

Most of a derivation is copied from one line to the next, so a phrase that is written once, and is one
small change from another that is written often, stands out.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Literal, NamedTuple

from kepler_sym.meaning import Line
from kepler_sym.notation import Token, Unreadable, partners, tokenize, top_level
from kepler_sym.terms import Span

REACH = 60
"""How many formulas away a copy may stand."""
LONGEST = 400
"""How many tokens a side may have. The work on it grows as their square."""
Kind = Literal["sign", "number", "function", "exponent", "letter"]
Words = tuple[str, ...]

_LAYOUT = frozenset({"&", "\\\\", "label", "cite"})
_UNWRITTEN = frozenset({"\\left.", "\\right.", "\\cdot"})
_TELLING = frozenset({"letter", "number", "function", "big", "integral", "\\sqrt", "word"})
"""The kinds of token by which a match is measured. The others only arrange these."""
_ROUND = {"[": "(", "]": ")"}


class Part(NamedTuple):
    """A term of a sum or an item of a list, with the sign or comma before it."""

    joint: str
    start: int
    words: Words


@dataclass(frozen=True, eq=False)
class Side:
    """`line` is the link that it belongs to; or, for an expression that stands alone, the next one."""

    tokens: Sequence[Token]
    formula: int
    line: Line
    head: Words = ()
    """The start of its chain, if that is another side."""

    @cached_property
    def words(self) -> Words:
        return tuple(_ROUND.get(each.text, each.text) for each in self.tokens)

    @cached_property
    def partners(self) -> dict[int, int]:
        return partners(self.tokens)

    @cached_property
    def labels(self) -> set[int]:
        """The tokens of subscripts and of limits. These name things, and differ on purpose."""
        found, tokens = set[int](), self.tokens
        for start, token in enumerate(tokens):
            has_limits = token.kind in ("integral", "big")
            end = start + has_limits
            while end < len(tokens) and tokens[end].kind in (("_", "^") if has_limits else ("_",)):
                end = self.partners.get(end + 1, end + 1) + 1
            found.update(range(start + has_limits, end))
        return found

    @cached_property
    def weights(self) -> list[int]:
        """How many telling tokens stand before each place."""
        telling = (each.kind in _TELLING and n not in self.labels for n, each in enumerate(self.tokens))
        return [0, *accumulate(telling)]

    def phrases(self) -> Iterator[tuple[int, int]]:
        yield 0, len(self.tokens)
        yield from ((start + 1, end) for start, end in self.partners.items() if start not in self.labels)

    def parts(self, start: int, end: int, joints: Container[str]) -> list[Part]:
        """A phrase cut at the `joints` that stand outside its own brackets and scripts."""
        found, first, at = list[Part](), start, start
        while at <= end:
            if at == end or (self.words[at] in joints and self.words[at - 1 : at] not in (("_",), ("^",))):
                if at > first:
                    joint = self.words[first - 1] if first > start else ""
                    found.append(Part(joint, first, self.words[first:at]))
                first = at + 1
            at = self.partners.get(at, at) + 1
        return found

    def span(self, part: Part) -> Span:
        return self.tokens[part.start].start, self.tokens[part.start + len(part.words) - 1].end

    def fractions(self) -> Iterator[tuple[Part, Part]]:
        """The top and the bottom of each that has several tokens on top."""
        for at, end in self.partners.items():
            if self.words[at - 1 : at] == ("\\frac",) and end + 1 < len(self.words):
                first, last = (
                    (end + 2, self.partners[end + 1]) if end + 1 in self.partners else (end + 1, end + 2)
                )
                yield Part("", at + 1, self.words[at + 1 : end]), Part("", first, self.words[first:last])

    def sites(self, start: int, end: int) -> Iterator[Site]:
        """What a slip may change or drop in a phrase, outside its own brackets."""
        tokens, at = self.tokens, start
        while at < end:
            token, before = tokens[at], tokens[at - 1].kind if at else ""
            if at in self.labels:
                pass
            elif token.text in ("+", "-"):
                yield Site(self, "sign", at, at + 1)
            elif token.text in ("sin", "cos"):
                yield Site(self, "function", at, at + 1)
            elif token.kind == "number" and token.text.isdigit():
                yield (
                    Site(self, "exponent", at - 1, at + 1)
                    if before == "^"
                    else Site(self, "number", at, at + 1)
                )
            elif token.kind == "letter" and before == "number" and (at < 2 or tokens[at - 2].kind != "^"):
                yield Site(self, "letter", at, at + 1)
            at = self.partners.get(at, at) + 1


class Site(NamedTuple):
    """Some tokens of a side; or none, where something was dropped."""

    side: Side
    kind: Kind
    start: int
    end: int

    @property
    def words(self) -> Words:
        return self.side.words[self.start : self.end]

    def match(self, other: Site) -> int:
        """How many telling tokens are the same on the two sides of both."""
        ours, theirs, weights = self.side.words, other.side.words, self.side.weights
        before = _common(ours[: self.start][::-1], theirs[: other.start][::-1])
        after = _common(ours[self.end :], theirs[other.end :])
        return (
            weights[self.start] - weights[self.start - before] + weights[self.end + after] - weights[self.end]
        )

    def is_all_that_differs(self, other: Site) -> bool:
        ours, theirs = self.side.words, other.side.words
        return ours[: self.start] == theirs[: other.start] and ours[self.end :] == theirs[other.end :]


class Variant(NamedTuple):
    """A site, the `copies` of its phrase that agree on something else there, and those that are as it is."""

    site: Site
    copies: list[Site]
    repeats: list[Site]


class Phrases:
    """`formulas` holds the LaTeX of each formula of the document."""

    def __init__(self, lines: Sequence[Line], formulas: Sequence[str]) -> None:
        self._own: defaultdict[int, list[Side]] = defaultdict(list)
        self._whole: defaultdict[Words, list[tuple[Side, int]]] = defaultdict(list)
        self._gapped: defaultdict[Words, list[tuple[Site, int]]] = defaultdict(list)
        """Each phrase with one site taken out, and where in the phrase that was."""
        for side in (each for each in _sides(lines, formulas) if len(each.tokens) <= LONGEST):
            if side.formula == side.line.formula:
                self._own[id(side.line)].append(side)
            for start, end in side.phrases():
                self._whole[side.words[start:end]].append((side, start))
                for site in side.sites(start, end):
                    self._gapped[_without(site, start, end)].append((site, site.start - start))

    def sides(self, line: Line) -> Sequence[Side]:
        """Those that are written in the line itself."""
        return self._own.get(id(line), ())

    def places(self, phrase: Words) -> Sequence[tuple[Side, int]]:
        return self._whole.get(phrase, ())

    def variants(self, line: Line) -> Iterator[Variant]:
        for side in self.sides(line):
            for start, end in side.phrases():
                yield from self._variants(side, start, end)

    def _variants(self, side: Side, start: int, end: int) -> Iterator[Variant]:
        def near(key: Words) -> Sequence[tuple[Site, int]]:
            found = self._gapped.get(key, [])
            ends = (side.formula - REACH, side.formula + REACH + 1)
            first, last = (bisect_left(found, n, key=lambda each: each[0].side.formula) for n in ends)
            return found[first:last]

        phrase = side.words[start:end]
        found: defaultdict[tuple[Site, Words], list[Site]] = defaultdict(list)
        for copy, at in near(phrase):
            if copy.kind in ("exponent", "letter"):
                found[Site(side, copy.kind, start + at, start + at), copy.words].append(copy)
        for site in side.sites(start, end):
            for copy, at in near(_without(site, start, end)) if site.kind != "letter" else ():
                if (copy.kind, at) == (site.kind, site.start - start) and copy.words != site.words:
                    found[site, copy.words].append(copy)
        places = self.places(phrase) if found else ()
        same = [(other, at - start) for other, at in places if abs(other.formula - side.formula) <= REACH]
        for (site, _), copies in found.items():
            repeats = (Site(other, site.kind, site.start + by, site.end + by) for other, by in same)
            yield Variant(site, copies, [each for each in repeats if each != site])


def _without(site: Site, start: int, end: int) -> Words:
    return site.side.words[start : site.start] + site.side.words[site.end : end]


def _common(ours: Words, theirs: Words) -> int:
    pairs = enumerate(zip(ours, theirs, strict=False))
    return next((n for n, (a, b) in pairs if a != b), min(len(ours), len(theirs)))


def _sides(lines: Sequence[Line], formulas: Sequence[str]) -> Iterator[Side]:
    heads: dict[int, Words] = {}
    last, tokens, done = -1, list[Token](), 0
    for line in lines:
        for number in range(last + 1, line.formula + 1):
            tokens, done = _tokens(formulas[number]), 0
            if number < line.formula and tokens:
                yield Side(tokens, number, line)
        own = _between(tokens, *line.span)
        sign = next((n for n, each in top_level(own) if each.kind == "relation"), -1)
        # A left side of several rows stands before the line's span.
        left = own[:sign] if sign else _between(tokens, done, line.span[0])
        last, done = line.formula, line.span[1]
        if left and sign >= 0 and line.own_left and not line.link:
            yield (head := Side(left, last, line))
            heads[line.chain] = head.words
        if own[sign + 1 :]:
            yield Side(own[sign + 1 :], last, line, heads.get(line.chain, ()))


def _between(tokens: list[Token], start: int, end: int) -> list[Token]:
    first, last = (bisect_left(tokens, at, key=lambda each: each.start) for at in (start, end))
    return tokens[first:last]


def _tokens(latex: str) -> list[Token]:
    """Without what only lays a formula out. A table or a picture has none."""
    found: list[Token] = []
    with suppress(Unreadable):
        for token in tokenize(latex):
            if token.kind == "begin":
                return []
            if token.text == "}" and found[1:] and found[-2].text == "{":
                found[-2:] = found[-1:]
            elif token.kind not in _LAYOUT and token.text not in _UNWRITTEN:
                found.append(token)
    while found and found[-1].kind in (",", ".", ";"):
        found.pop()
    return found
