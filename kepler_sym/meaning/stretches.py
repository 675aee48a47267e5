"""Cutting a document into stretches, within each of which a letter keeps one meaning."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby

from kepler_sym.documents import Cue, Said, Text
from kepler_sym.meaning.declarations import Declaration
from kepler_sym.meaning.outline import Entry
from kepler_sym.meaning.usage import Usage, survey
from kepler_sym.notation import COMPARISONS, Name, Statement, has_differentials_throughout
from kepler_sym.terms import Sym

LONGEST = 260
"""A document with more statements than this is a book, whose sections use letters afresh."""


@dataclass
class Stretch:
    entries: Sequence[Entry]
    text: Text
    said: list[tuple[Name, Said]]
    declared: list[tuple[int, Declaration]]
    known: Mapping[Name, Sym] = field(default_factory=dict)
    """Symbols whose meaning was settled before it was read."""
    is_complete: bool = False
    """It is a step, with no prose. What is neither declared nor shown follows the conventions."""
    usage: Usage = field(default_factory=Usage)
    words: str = ""
    """Its prose, in lower case."""

    def __post_init__(self) -> None:
        self.words = self.text.between(self.entries[0].number, self.entries[-1].number)
        self.reparse_plain_letters()
        for entry in self.entries:
            # A name that the prose mentions has not thereby been used without an argument.
            is_mention = not entry.claims and len(entry.usage.names) < 3
            self.usage.absorb(replace(entry.usage, bare=set()) if is_mention else entry.usage)

    @cached_property
    def settled(self) -> set[Name]:
        """The names that are declared or known."""
        return {*self.known, *(each.name for _, each in self.declared)}

    @cached_property
    def equations(self) -> list[Statement]:
        """The statements that hold a relation."""
        return [each for entry in self.entries for each in entry.statements if each.signs]

    @cached_property
    def general(self) -> list[Statement]:
        """The equalities that hold throughout, and not just at a point or in a list of cases."""
        found = []
        for entry in self.entries:
            is_local = entry.cues & (Cue.SPECIAL_CASE | Cue.QUESTION) and not entry.math.display
            for each in entry.statements:
                is_equality = each.signs and COMPARISONS.get(each.signs[0].text) == "="
                if is_equality and not each.is_list and not (is_local and len(each.sides[1].tokens) < 4):
                    found.append(each)
        return found

    def named(self, quality: str) -> list[Name]:
        """The names that the prose, a hint or the settings give a quality."""
        said = [name for name, each in self.said if each.quality == quality]
        return said + self.declared_as(quality)

    def declared_as(self, keyword: str) -> list[Name]:
        return [each.name for _, each in self.declared if each.keyword == keyword]

    def reparse_plain_letters(self) -> None:
        """Where d, δ or Δ stands alone somewhere, it is a factor wherever that is possible."""
        alone = {
            letter
            for letter in ("d", "\\delta", "\\Delta")
            if Name(letter) in self.settled
            or any(Name(letter) in entry.usage.bare and entry.claims for entry in self.entries)
        }
        for entry in self.entries:
            if not (entry.usage.differentials or any(name.prefix in alone for name in entry.usage.names)):
                continue
            for statement in entry.statements:
                plain = set(alone)
                if survey(statement.trees).differentials:
                    if has_differentials_throughout(statement.trees):
                        plain.discard("d")
                    elif self.is_complete or {Name("b"), Name("c")} <= set(entry.usage.names):
                        # It is the next coefficient of a, b, c.
                        plain.add("d")
                for side in statement.sides if plain else ():
                    side.parse(plain)
            entry.resurvey()


def cut(entries: Sequence[Entry]) -> Iterator[Sequence[Entry]]:
    size = sum(len(entry.statements) for entry in entries if entry.claims)
    if size <= LONGEST:
        yield from _consistent(entries)
        return
    for _, section in groupby(entries, lambda entry: entry.section):
        part: list[Entry] = []
        size = 0
        for entry in section:
            if part and size > LONGEST and (entry.unit != part[-1].unit or size > 2 * LONGEST):
                yield from _consistent(part)
                part, size = [], 0
            part.append(entry)
            size += len(entry.statements) if entry.claims else 0
        yield from _consistent(part)


def _consistent(entries: Sequence[Entry]) -> Iterator[Sequence[Entry]]:
    """Cut before each formula that gives a letter a role at odds with an earlier one.

    After a digression, the stretch before it is taken up again.
    """
    related = {
        (rate.names[0], rate.by) for entry in entries for rate in entry.usage.rates if rate.alone and rate.by
    }
    opened = [_Roles(related)]
    current, previous = opened[0], None
    for entry in entries:
        if (last := current.conflict(entry)) is not None:
            # The cut moves back to the start of the example or item, if the old role was not used in it.
            own = [each for each in current.entries if each.problem_number == entry.problem_number]
            moved = own if own and own[0].number > last else []
            del current.entries[len(current.entries) - len(moved) :]
            if previous is None or any(previous.conflict(each) is not None for each in (*moved, entry)):
                opened.append(previous := _Roles(related))
            current, previous = previous, current
            for each in moved:
                current.add(each)
        current.add(entry)
    return (roles.entries for roles in opened if roles.entries)


class _Roles:
    """The roles that formulas have given to letters, each with the last formula that did."""

    def __init__(self, related: set[tuple[Name, Name]]) -> None:
        self.related = related
        self.entries: list[Entry] = []
        self.arity: dict[Name, tuple[int, int]] = {}
        self.independent: dict[frozenset[Name], int] = {}
        self.dependent: dict[frozenset[Name], int] = {}
        self.partial: dict[Name, tuple[set[Name | None], Entry]] = {}
        self.by: dict[Name, tuple[Name, Entry]] = {}

    def roles(self, entry: Entry) -> tuple[dict[Name, int], list[frozenset[Name]], list[tuple[Name, Name]]]:
        arity, together, pairs = {}, [], []
        for function, arguments, _ in entry.usage.applications:
            own = [each for each in arguments if each and not each.mark]
            if len(own) == len(arguments) <= 6:
                is_partial = len(own) > 1 and set(function.subscript) <= {each.letter for each in own}
                arity[function.stem() if is_partial else function] = len(own)
                together += [frozenset((a, b)) for a in own for b in own if a != b]
                if len(own) == 1 and entry.claims:
                    pairs.append((function, own[0]))
        rates = [
            (rate.names[0], rate.by)
            for rate in entry.usage.rates
            if rate.alone and rate.by and rate.sign != "∂"
        ]
        by = [rate.by for rate in entry.usage.rates if rate.by and rate.sign == "∂"][:6]
        together += [frozenset((a, b)) for a in by for b in by if a != b]
        return arity, together, rates + pairs

    def add(self, entry: Entry) -> None:
        arity, together, pairs = self.roles(entry)
        self.entries.append(entry)
        partial = [(rate.names[0], rate.by) for rate in entry.usage.rates if rate.alone and rate.sign == "∂"]
        for name, by in partial:
            self.partial[name] = {by, *self.partial.get(name, (set(),))[0]}, entry
        for name in (*dict(partial), *(name.stem() for name in entry.usage.names if name.subscript)):
            if self.arity.get(name, (0,))[0] > 1:
                self.arity[name] = self.arity[name][0], entry.number
        self.arity |= {name: (count, entry.number) for name, count in arity.items()}
        self.independent |= dict.fromkeys(together, entry.number)
        self.dependent |= dict.fromkeys(map(frozenset, pairs), entry.number)
        self.by |= {name: (by, entry) for name, by in pairs if (name, by) in self.related}

    def conflict(self, entry: Entry) -> int | None:
        """The last formula that `entry` is at odds with."""
        arity, together, pairs = self.roles(entry)
        found = [self.arity[name][1] for name, n in arity.items() if self.arity.get(name, (n,))[0] != n]
        found += [self.dependent[pair] for pair in together if pair in self.dependent]
        found += [self.independent[frozenset(pair)] for pair in pairs if frozenset(pair) in self.independent]
        for name, by in pairs:
            variables, earlier = self.partial.get(name, ({by}, entry))
            is_other_function = len(variables) > 1 and (name, by) not in self.related
            if by not in variables and (earlier.section != entry.section or is_other_function):
                found.append(earlier.number)
            other, earlier = self.by.get(name, (by, entry))
            unrelated = not {(by, other), (other, by)} & self.related
            if other != by and unrelated and (name, by) in self.related and earlier.unit != entry.unit:
                found.append(earlier.number)
        return max(found, default=None)
