"""What is in force at a line of a document."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from kepler_sym.documents import Cue
from kepler_sym.engine import Quantity, flattened, quantities
from kepler_sym.meaning import Line
from kepler_sym.notation import to_latex
from kepler_sym.terms import Rel, Sym, remembered

REMEMBERED = 80
"""How many relations stay in force. A bound keeps the work linear in the length of the document."""
NEAR = 6


@dataclass(frozen=True, eq=False)
class Premise:
    """A relation in force. It has no `line` if the notation itself says it."""

    relation: Rel
    line: Line | None = None
    sources: frozenset[Premise] = frozenset()
    """The lines that it was derived from, if it was."""
    special: bool = False
    """It holds in one case only: it is tried last, and expires with its section."""
    is_of_a_point: bool = False
    """It is said of one value of a variable, so it is not differentiated or integrated."""
    unchecked: bool = False
    """The author offered it as a consequence, and it was not seen to follow."""
    guessed: bool = False
    """It is one of several repairs of a wrong line, or unchecked calculus, or follows from such."""
    slip: bool = False
    """It is a wrong line as written, or follows from one. It serves only to explain later slips."""
    mended: Line | None = None
    """The wrong line whose repair it is, or the line with a warning that it is; or follows from."""
    with_units: Rel | None = None
    """The relation as it was written, if that has units. `relation` is in their SI values."""
    wide: Rel | None = None
    """The relation as it was written, if that is in wider mathematics. `relation` may hide parts of it."""

    @property
    def statement(self) -> Rel:
        """What the engine is told."""
        return self.with_units or self.relation

    @cached_property
    def names(self) -> frozenset[Quantity]:
        return quantities(self.relation)

    @property
    def is_equation(self) -> bool:
        return self.relation.op == "="


class Context:
    """The premises in force, oldest first."""

    def __init__(self) -> None:
        self.premises: list[Premise] = []
        self.slips: list[Premise] = []
        self.moments: list[Premise] = []
        """The latest values of variables, such as t = 2 s. They serve worked numbers alone."""
        self.written: list[Rel] = []
        """The latest relations, those no longer in force among them."""
        self.unreal: list[Sym] = []
        """The symbols that have been set equal to something complex."""
        self.broken_chains: dict[int, Line] = {}
        """The first wrong link of each chain that has one. Its unchecked links are not relied on either."""
        self.case_began = 0
        """The last formula before which the prose turned to another case."""
        self._touched: dict[Premise, int] = {}
        """When each premise was stated, or last used."""
        self._cited: dict[str, list[Premise]] = {}

    def add(self, premise: Premise) -> None:
        if premise.slip:
            self.slips = [*self.slips[-3:], premise]
            return
        for each in (*premise.sources, premise):
            now = len(self._touched) - 3 * (each is not premise)
            self._touched[each] = max(now, self._touched.get(each, 0))
        self.premises = [*self.premises, premise]
        if len(self.premises) > REMEMBERED:
            self.premises.remove(min(self.premises, key=self._touched.__getitem__))
        for label in premise.line.labels if premise.line else ():
            same = self._cited.setdefault(label, [])
            if same and same[-1].line and premise.line and same[-1].line.formula != premise.line.formula:
                same.clear()
            same.append(premise)

    def supersede(self, premise: Premise) -> None:
        """Drop a premise that a later one restates."""
        self.premises = [each for each in self.premises if each is not premise]
        for same in (self._cited[label] for label in (premise.line.labels if premise.line else ())):
            if premise in same[:-1]:
                same.remove(premise)

    def withdraw(self, gone: Collection[Premise]) -> None:
        """Drop premises that no longer hold, and all that came from them."""
        lost = set(gone)
        for each in self.premises if lost else ():
            if each.sources & lost:
                lost.add(each)
        self.premises = [each for each in self.premises if each not in lost]

    def reset(self) -> None:
        self.premises, self.slips, self.moments, self.unreal = [], [], [], []

    def expire(self, line: Line) -> None:
        """Special cases and slips end with their section; the first also at words such as "in general"."""
        if line.cues & Cue.NEW_CASE:
            self.case_began = line.formula
        special = [(each, each.line) for each in self.premises if each.special and each.line]
        self.withdraw(
            [
                each
                for each, own in special
                if own.section != line.section or (line.cues & Cue.GENERAL and own.formula < line.formula)
            ]
        )
        self.slips = [each for each in self.slips if each.line and each.line.section == line.section]

    def after(self, premise: Premise) -> list[Premise]:
        return self.premises[self.premises.index(premise) + 1 :] if premise in self.premises else []

    def just_before(self, line: Line) -> list[Premise]:
        """The last few equations of a line's section, the latest first."""
        last = (each for each in reversed(self.premises[-NEAR:]) if each.is_equation)
        return [each for each in last if each.line and each.line.section == line.section]

    def cited(self, line: Line) -> list[Premise]:
        return [each for label in line.cites for each in self._cited.get(label, ()) if each.is_equation]

    def costs(self, line: Line) -> dict[Premise, float]:
        """How unlikely each equation is to be what a line uses, by its age, distance and generality."""
        costs = dict.fromkeys(self.cited(line), 0.3)
        equations = sorted(
            (each for each in reversed(self.premises) if each.is_equation),
            key=lambda each: -self._touched[each],
        )
        for age, each in enumerate(equations):
            assert each.line is not None
            distance = (each.line.section != line.section) + (each.line.problem_number != line.problem_number)
            costs.setdefault(
                each,
                0.5 + 1.5 * age / (age + 5) + 0.2 * distance + each.special + (each.line.chain == line.chain),
            )
        return costs

    def knows(self) -> frozenset[Quantity]:
        return frozenset().union(*(each.names for each in self.premises if each.is_equation))


def notation_of(lines: Iterable[Line | None]) -> list[Premise]:
    found = dict.fromkeys(each for line in lines if line for each in line.implicit)
    return [_notation(each) for each in found if isinstance(each, Rel)]


@remembered(1 << 12)
def _notation(relation: Rel) -> Premise:
    return Premise(relation)


def as_one(relation: Rel, unreal: Sequence[Sym] = ()) -> Rel:
    return flattened(relation, unreal, to_latex)
