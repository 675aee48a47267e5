"""What is in force at a line of a document, and which of it bears on a claim."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from kepler_sym.checker.lines import Line
from kepler_sym.kernel.core import leaves
from kepler_sym.prover.surface import cores
from kepler_sym.terms import Formula, Opaque, Rel, Sym

REMEMBERED = 70
"""How many relations stay in force. A bound keeps the work linear in the length of the document."""
MOST_PREMISES = 14

Name = Sym | Opaque


@lru_cache(maxsize=1 << 14)
def names(formula: Formula) -> frozenset[Name]:
    """The quantities in a formula that an equation could determine: all but the independent variables."""
    heads = (jet.head for core in cores(formula) for jet in leaves(core))
    return frozenset(
        each for each in heads if isinstance(each, Opaque) or (isinstance(each, Sym) and not each.variable)
    )


@dataclass(frozen=True, eq=False)
class Premise:
    """A relation in force. It has no `line` if the notation itself says it."""

    relation: Rel
    line: Line | None = None
    derived: bool = False
    rests_on: frozenset[Premise] = frozenset()
    """The premises, not themselves derived, that a derived one came from."""
    special: bool = False
    """It holds in one case only: it is tried last, and expires with its section."""
    doubtful: bool = False
    """The author offered it as a consequence, and it was not seen to follow."""

    @cached_property
    def names(self) -> frozenset[Name]:
        return names(self.relation)

    @property
    def is_equation(self) -> bool:
        return self.relation.op == "="

    @property
    def roots(self) -> frozenset[Premise]:
        return self.rests_on if self.derived else frozenset([self])


class Context:
    """The premises in force, oldest first."""

    def __init__(self) -> None:
        self.premises: list[Premise] = []
        self._cited: dict[str, list[Premise]] = {}

    def add(self, premise: Premise) -> None:
        self.premises.append(premise)
        for label in premise.line.labels if premise.line else ():
            same = self._cited.setdefault(label, [])
            if same and same[-1].line and premise.line and same[-1].line.formula != premise.line.formula:
                same.clear()
            same.append(premise)
        if len(self.premises) > REMEMBERED:
            self.withdraw([self.premises[0]], with_consequences=False)

    def withdraw(self, gone: Collection[Premise], with_consequences: bool = True) -> None:
        lost = set(gone)
        self.premises = [
            each
            for each in self.premises
            if each not in lost and not (with_consequences and each.rests_on & lost)
        ]

    def reset(self) -> None:
        self.premises = []

    def expire(self, line: Line) -> None:
        """Special cases end with their section."""
        self.withdraw(
            [
                each
                for each in self.premises
                if each.special and each.line and each.line.section != line.section
            ]
        )

    def cited(self, line: Line) -> list[Premise]:
        return [each for label in line.cites for each in self._cited.get(label, ()) if each.is_equation]

    def recent(self, line: Line, chains: int) -> list[Premise]:
        """The equations of the last few chains in this part of the document."""
        near = [
            each
            for each in self.premises
            if each.is_equation and each.line and each.line.section == line.section
        ]
        last = list(dict.fromkeys(each.line.chain for each in reversed(near) if each.line))[:chains]
        return [each for each in near if each.line and each.line.chain in last]

    def basis(self) -> list[Premise]:
        """The equations from which all the others in force follow, those last used first."""
        present, found = set(self.premises), []
        for each in reversed(self.premises):
            whole = each.derived and each.rests_on <= present
            found += [root for root in reversed(self.premises) if root in each.rests_on] if whole else [each]
        return [each for each in dict.fromkeys(found) if each.is_equation]

    def knows(self) -> frozenset[Name]:
        return frozenset().union(*(each.names for each in self.premises if each.is_equation))


def notation_of(lines: Iterable[Line | None]) -> list[Premise]:
    found = dict.fromkeys(each for line in lines if line for each in line.implicit)
    return [_notation(each) for each in found if isinstance(each, Rel)]


@lru_cache(maxsize=1 << 12)
def _notation(relation: Rel) -> Premise:
    return Premise(relation)


def relevant(wanted: frozenset[Name], premises: Sequence[Premise]) -> list[Premise]:
    """Those that can constrain `wanted`: connected to it, and with no unknown of their own to absorb them."""
    kept = _constraining(wanted, [each for each in dict.fromkeys(premises) if each.is_equation])
    while sum(each.line is not None for each in kept) > MOST_PREMISES:
        oldest = next(each for each in reversed(kept) if each.line)
        kept = _constraining(wanted, [each for each in kept if each is not oldest])
    return kept


def _constraining(wanted: frozenset[Name], kept: list[Premise]) -> list[Premise]:
    count = Counter(name for each in kept for name in each.names)
    size = -1
    while size != (size := len(kept)):
        for each in list(kept):
            own = sum(
                3 if name.vector else 1 for name in each.names if count[name] == 1 and name not in wanted
            )
            if own >= len(cores(each.relation)):
                kept.remove(each)
                count.subtract(each.names)
    reach, size = set(wanted), -1
    while size != (size := len(reach)):
        reach.update(*(each.names for each in kept if each.names & reach))
    return [each for each in kept if each.names & reach]
