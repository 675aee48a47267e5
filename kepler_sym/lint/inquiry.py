"""One line held against what is in force: does it follow, and from which lines?"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Literal, NamedTuple

from kepler_sym.engine import (
    Answer,
    Effort,
    Granted,
    Proved,
    Quantity,
    Question,
    Witness,
    complex_symbols,
    decide,
    quantities,
)
from kepler_sym.lint.context import Context, Premise, as_one, notation_of
from kepler_sym.lint.forms import is_closed, is_offered
from kepler_sym.lint.selection import Row, Selection
from kepler_sym.meaning import Line, Reading
from kepler_sym.terms import ZERO, Formula, Rel, Term, Vec, canonical, units_in, unrounded

MOST_WORLDS, FEW_WORLDS = 14, 8
"""How many sets of premises are tried for a display or a consequence, and for any other line."""

Purpose = Literal["follows", "integrates", "solves", "terms"]


class World(NamedTuple):
    """A few premises, and a case of them."""

    premises: list[Premise]
    witness: Witness

    def support(self, goal: Rel) -> list[Premise]:
        idle = self.witness.idle(goal)
        return [each for each in self.premises if each.statement not in idle]

    def empties(self, goal: Rel) -> bool:
        """A special case makes a side vanish, and then almost anything on the other side would do."""
        if not any(each.special for each in self.premises):
            return False
        sides = [Rel("=", side, ZERO) for side in (goal.lhs, goal.rhs) if not is_closed(side)]
        return len(sides) == 2 and any(map(self.witness.holds, sides))


class Justification(NamedTuple):
    """The kernel has proved a goal from these premises, under these conditions."""

    premises: tuple[Premise, ...] = ()
    conditions: tuple[Rel, ...] = ()


def question_of(
    goal: Rel,
    premises: Sequence[Premise],
    spare: Sequence[Premise],
    effort: Effort,
    witness: Witness | None = None,
) -> Question:
    stated = tuple(each.statement for each in premises if each.line)
    notation = tuple(each.statement for each in premises if not each.line)
    signs = tuple(each.relation for each in spare)
    return Question(goal, stated, Granted.CONDITIONS, effort, notation, signs, witness)


def reread(question: Question, reading: Reading, *conditions: Rel) -> Question:
    """The same question in another reading."""
    premises = (reading.of(each) for each in (*question.premises, *conditions) if isinstance(each, Formula))
    return replace(question, goal=reading.of(question.goal), premises=tuple(premises), witness=None)


def justification(answer: Answer, offered: Sequence[Premise]) -> Justification | None:
    if not isinstance(answer, Proved):
        return None
    by_statement = {each.statement: each for each in offered}
    used = (each for statement, each in by_statement.items() if statement in answer.used)
    return Justification(tuple(used), answer.conditions)


class Inquiry:
    """`extra` holds premises beside the context, with their costs: a "where" clause after the line, say.

    `asking` turns the relation into what the `purpose` calls for: the relation itself, its derivative,
    what it says term by term, or an equation with the relation put in. The premises
    that it draws on for that are `built_in`.
    """

    def __init__(
        self,
        line: Line,
        relation: Rel,
        context: Context,
        extra: Mapping[Premise, float] | None = None,
        purpose: Purpose = "follows",
        asking: Callable[[Rel], Rel] = lambda relation: relation,
        built_in: tuple[Premise, ...] = (),
    ) -> None:
        self.line, self.relation, self.context = line, relation, context
        self.purpose, self.asking, self.built_in = purpose, asking, built_in
        self.extra = dict(extra or {})
        self.unreal = [*context.unreal, *complex_symbols([relation])]
        self.goal = self.meaning(relation)
        self.notation = notation_of([line, *(each.line for each in [*self.extra, *context.premises])])
        self._worlds: list[World] = []
        self._known: dict[frozenset[Rel], World] = {}
        self._unseen = self._explore()

    def asked(self, purpose: Purpose, asking: Callable[[Rel], Rel], *built_in: Premise) -> Inquiry:
        return Inquiry(self.line, self.relation, self.context, self.extra, purpose, asking, built_in)

    def resting_on(self, premises: Sequence[Premise]) -> tuple[Premise, ...]:
        return tuple(dict.fromkeys([*self.built_in, *premises]))

    def favouring(self, premises: Mapping[Premise, float]) -> Inquiry:
        extra = {**self.extra, **premises}
        return Inquiry(
            self.line, self.relation, self.context, extra, self.purpose, self.asking, self.built_in
        )

    def meaning(self, relation: Rel) -> Rel:
        return as_one(self.asking(relation), self.unreal)

    @cached_property
    def strangers(self) -> frozenset[Quantity]:
        """The quantities in the line that no equation in force speaks of."""
        known = self.context.knows().union(*(each.names for each in self.extra))
        for _ in range(2):
            spelt_out = (each.names for each in self.notation if each.is_equation)
            known = known.union(*(each for each in spelt_out if each & known or len(each) == 1))
        return quantities(self.goal) - known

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
            side in self.strangers and side not in spoken and side not in quantities(Rel("=", other, ZERO))
            for side, other in sides
        )

    def world(self, rows: Sequence[Row]) -> World:
        present = quantities(self.goal).union(*(each.premise.names for each in rows))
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
        forms: dict[Premise, list[Rel]] = {}
        for row in rows:
            forms.setdefault(row.premise, []).append(row.relation)
        stated: dict[Formula, list[Rel]] = {each.statement: forms[each] for each in forms if each.line}
        notation: dict[Formula, list[Rel]] = {each.statement: forms[each] for each in forms if not each.line}
        return World(
            list(forms), Witness(self.goal, stated, notation, signs, any(each.special for each in forms))
        )

    def worlds(self) -> Iterator[World]:
        """Sets of premises that have a real case, the likeliest first. The first has none at all."""
        yield from list(self._worlds)
        for world in self._unseen:
            self._worlds.append(world)
            yield world

    def holds_at_a_sample(self) -> bool:
        """Whether the line is true at the sample point of one of its `worlds`."""
        return any(each.witness.holds() for each in self.worlds())

    def _explore(self) -> Iterator[World]:
        yield self.world([])
        yield from self._worlds_of(
            self._selection.closed_sets(),
            MOST_WORLDS if self.line.display or is_offered(self.line) else FEW_WORLDS,
        )

    def near_worlds(self) -> list[World]:
        """Sets of premises that a miswritten line might have been meant to follow from."""
        usual = list(islice((each for each in self.worlds() if each.witness.sample), 8))
        lenient = self._worlds_of(self._selection.closed_sets(leniency=3), 4)
        return list({id(each): each for each in (*usual[:3], *lenient, *usual[3:])}.values())

    @cached_property
    def _selection(self) -> Selection:
        notation = {each: 0.15 for each in self.notation if each.is_equation}
        return Selection(self.goal, notation | self.context.costs(self.line) | self.extra)

    def _worlds_of(self, sets: Iterator[tuple[Row, ...]], most: int) -> Iterator[World]:
        for rows in islice(sets, most):
            if (key := frozenset(row.relation for row in rows)) not in self._known:
                self._known[key] = self.world(rows)
            if self._known[key].witness.sample:
                yield self._known[key]

    def question(
        self, premises: Sequence[Premise], effort: Effort, witness: Witness | None = None
    ) -> Question:
        has_units = self.purpose == "follows" and units_in(self.relation)
        goal = unrounded(self.relation) if has_units else canonical(self.goal)
        return question_of(goal, premises, self.signs, effort, witness)

    def justification(self, world: World, effort: Effort) -> Justification | None:
        """A proof of the goal, which holds in `world`."""
        answer = decide(self.question(world.premises, effort, world.witness))
        found = justification(answer, [*self.signs, *world.premises])
        return found and found._replace(premises=self.resting_on(found.premises))
