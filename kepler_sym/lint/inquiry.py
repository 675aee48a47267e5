"""One line held against what is in force: does it follow, and from which lines?"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Literal

from kepler_sym.lint.as_one import as_one
from kepler_sym.lint.context import Context, Name, Premise, names, notation_of
from kepler_sym.lint.justification import Justification, justify
from kepler_sym.lint.selection import Row, Selection
from kepler_sym.lint.worlds import World
from kepler_sym.meaning import Line
from kepler_sym.terms import ZERO, Rel, Term, Vec
from kepler_sym.theories import complex_symbols

MOST_WORLDS = 14

Question = Literal["follows", "integrates", "solves"]


class Inquiry:
    """`extra` holds premises beside the context, with their costs: a "where" clause after the line, say.

    `asking` turns the relation into what the `question` is about: the relation itself, its derivative,
    or the differential `equation` with the relation put in.
    """

    def __init__(
        self,
        line: Line,
        relation: Rel,
        context: Context,
        extra: Mapping[Premise, float] | None = None,
        question: Question = "follows",
        asking: Callable[[Rel], Rel] = lambda relation: relation,
        equation: Premise | None = None,
    ) -> None:
        self.line, self.relation, self.context = line, relation, context
        self.question, self.asking, self.equation = question, asking, equation
        self.extra = dict(extra or {})
        self.unreal = [*context.unreal, *complex_symbols([relation])]
        self.goal = self.meaning(relation)
        self.notation = notation_of([line, *(each.line for each in [*self.extra, *context.premises])])
        self._worlds: list[World] = []
        self._unseen = self._explore()

    def asked(
        self, question: Question, asking: Callable[[Rel], Rel], equation: Premise | None = None
    ) -> Inquiry:
        return Inquiry(self.line, self.relation, self.context, self.extra, question, asking, equation)

    def favouring(self, premises: Mapping[Premise, float]) -> Inquiry:
        return Inquiry(self.line, self.relation, self.context, {**self.extra, **premises})

    def meaning(self, relation: Rel) -> Rel:
        return as_one(self.asking(relation), self.unreal)

    @cached_property
    def strangers(self) -> frozenset[Name]:
        """The quantities in the line that no equation in force speaks of."""
        known = self.context.knows().union(*(each.names for each in self.extra))
        for _ in range(2):
            spelt_out = (each.names for each in self.notation if each.is_equation)
            known = known.union(*(each for each in spelt_out if each & known or len(each) == 1))
        return names(self.goal) - known

    @cached_property
    def signs(self) -> list[Premise]:
        near = [
            each for each in self.context.premises if each.line and each.line.section == self.line.section
        ]
        return [each for each in [*self.notation, *near] if not each.is_equation and not each.special]

    def is_definition(self) -> bool:
        """One side is a lone quantity that nothing in force speaks of, and that the other side lacks."""
        sides: list[tuple[Term, Term]] = [(self.goal.lhs, self.goal.rhs), (self.goal.rhs, self.goal.lhs)]
        spoken = frozenset().union(*(each.names for each in self.notation if each.is_equation))
        return any(
            side in self.strangers and side not in spoken and side not in names(Rel("=", other, ZERO))
            for side, other in sides
        )

    def world(self, rows: Sequence[Row]) -> World:
        present = names(self.goal).union(*(each.premise.names for each in rows))
        frames = [
            each
            for each in self.notation
            if isinstance(each.relation.rhs, Vec) and each.relation.lhs in present
        ]
        rows = [
            *rows,
            *(Row(each.relation, each) for each in frames if all(r.relation != each.relation for r in rows)),
        ]
        signs = [each.relation for each in self.notation if not each.is_equation and each.names <= present]
        return World(self.goal, rows, signs)

    def worlds(self) -> Iterator[World]:
        """Sets of premises that have a real case, the likeliest first. The first has none at all."""
        yield from list(self._worlds)
        for world in self._unseen:
            self._worlds.append(world)
            yield world

    def _explore(self) -> Iterator[World]:
        yield self.world([])
        yield from self._worlds_of(self._selection.closed_sets(), MOST_WORLDS)

    def near_worlds(self) -> list[World]:
        """Sets of premises that a miswritten line might have been meant to follow from."""
        known = {frozenset(row.relation for row in each.rows): each for each in self.worlds() if each.sample}
        usual = list(known.values())[:6]
        lenient = self._worlds_of(self._selection.closed_sets(leniency=3), 4, known)
        return list(dict.fromkeys([*usual[:3], *lenient, *usual[3:]]))

    @cached_property
    def _selection(self) -> Selection:
        notation = {each: 0.15 for each in self.notation if each.is_equation}
        return Selection(self.goal, notation | self.context.costs(self.line) | self.extra)

    def _worlds_of(
        self, sets: Iterator[tuple[Row, ...]], most: int, known: Mapping[frozenset[Rel], World] | None = None
    ) -> Iterator[World]:
        for rows in islice(sets, most):
            world = (known or {}).get(frozenset(row.relation for row in rows)) or self.world(rows)
            if world.sample:
                yield world

    def justification(self, goal: Rel, world: World, thorough: bool = False) -> Justification | None:
        """A proof of a goal that holds in `world`."""
        # A frame only spells its vectors out, so no gradient shows that it is needed.
        frames = [each for each in world.premises if not each.line and isinstance(each.relation.rhs, Vec)]
        support = {*world.support(goal), *frames}
        needed = [each for each in world.premises if each in support]
        for premises in [needed] if needed == world.premises else [needed, world.premises]:
            if found := justify(goal, premises, self.signs, world.sample):
                return found
        return justify(goal, needed, self.signs, world.sample, thorough=True) if thorough else None
