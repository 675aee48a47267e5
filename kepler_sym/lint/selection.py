"""Which few premises a line might follow from.

Notes reuse letters and leave cases unmarked, so all that they have said seldom holds at once. But a
step uses only a few lines, and in them each unknown occurs twice or cancels. The search goes
through such closed sets, the nearest and smallest first.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import count, islice
from operator import or_
from typing import NamedTuple

from kepler_sym.engine import cores, essential, forms_with, highest_order, is_component, written_unknowns
from kepler_sym.kernel import Jet
from kepler_sym.lint.context import Premise
from kepler_sym.terms import At, Rel, Term, variables

MOST_EXPANSIONS = 330
MOST_BRANCHES = 5
DEAREST = 17.0
NEARBY = 2.2
"""The cost of a special case among the last few premises."""


@dataclass(frozen=True, eq=False)
class Row:
    """A premise, a derivative of it, or its value at a point."""

    relation: Rel
    premise: Premise
    cost: float = 0
    effort: float = 0
    """The part of the cost that is for differentiating or evaluating the premise."""
    essential: int = 0
    written: int = 0


class _State(NamedTuple):
    """Some rows. Sets of unknowns are bit masks: those met `once`, met `again`, and `left` to occur once."""

    cost: float
    rows: tuple[Row, ...]
    once: int
    again: int = 0
    left: int = 0

    @property
    def still_open(self) -> int:
        return self.once & ~self.again & ~self.left


class Selection:
    """`costs` says how unlikely each premise is to have been used."""

    def __init__(self, goal: Rel, costs: Mapping[Premise, float]) -> None:
        self.goal, self.costs, self._order = goal, costs, highest_order([goal])
        self._unknowns: list[Term] = []
        self._bits: dict[Term, int] = {}
        self._rows: dict[Rel, Row] = {}
        self._options: dict[int, list[Row]] = {}
        self._essential, self._written = self._mask(essential(goal)), self._mask(written_unknowns(goal))

    @cached_property
    def _places(self) -> list[Jet]:
        """The values of functions that lines nearby give, such as x(0): a formula for x says more there."""
        given = (each.relation for each, cost in self.costs.items() if cost <= NEARBY)
        values = (each for each in given if isinstance(each.lhs, At) and not variables(each))
        return [u for each in values for u in written_unknowns(each) if isinstance(u, Jet) and u.args]

    def _mask(self, found: Iterable[Term]) -> int:
        mask = 0
        for each in found:
            if (bit := self._bits.get(each)) is None:
                bit = self._bits[each] = len(self._unknowns)
                self._unknowns.append(each)
            mask |= 1 << bit
        return mask

    def options(self, bit: int) -> list[Row]:
        if bit not in self._options:
            unknown = self._unknowns[bit]
            head = unknown.head if isinstance(unknown, Jet) else None
            rows = [
                self._row(form, premise, steps)
                for premise in self.costs
                if head is None or head in premise.names
                for form, steps in forms_with(premise.relation, unknown)
                if not (steps and premise.is_of_a_point)
            ]
            rows += [
                self._row(form, premise, steps)
                for place in self._places
                for premise in self.costs
                if head in premise.names and place.head == premise.relation.lhs
                for form, steps in forms_with(premise.relation, place)
                if unknown in essential(form)
            ]
            self._options[bit] = sorted(dict.fromkeys(rows), key=lambda each: each.cost)
        return self._options[bit]

    def _row(self, form: Rel, premise: Premise, steps: int) -> Row:
        if form not in self._rows:
            # A derivative of higher order than any in the goal is seldom what was used.
            each = 0.4 if steps and highest_order([form]) <= self._order else 1.3
            masks = self._mask(essential(form)), self._mask(written_unknowns(form))
            self._rows[form] = Row(form, premise, self.costs[premise] + steps * each, steps * each, *masks)
        return self._rows[form]

    def closed_sets(self, leniency: float = 1) -> Iterator[tuple[Row, ...]]:
        """With more `leniency`, an unknown may more easily be left to occur once."""
        order = count()
        heap = [(0.0, -1, _State(0, (), self._essential))]
        seen: set[tuple[frozenset[Row], int]] = set()
        given: set[frozenset[Row]] = {frozenset()}

        def push(state: _State) -> None:
            if state.cost <= DEAREST and (key := (frozenset(state.rows), state.left)) not in seen:
                seen.add(key)
                heapq.heappush(heap, (state.cost + 0.5 * state.still_open.bit_count(), next(order), state))

        for _ in range(MOST_EXPANSIONS):
            if not heap:
                return
            state = heapq.heappop(heap)[2]
            if state.still_open:
                bit = min(_bits(state.still_open), key=lambda each: len(self.options(each)))
                for row in _likeliest(self.options(bit), state, MOST_BRANCHES):
                    push(_with(state, row))
                cost = state.cost + self._cost_of_leaving(bit, state.rows) / leniency
                push(_State(cost, state.rows, state.once, state.again, state.left | 1 << bit))
            elif frozenset(state.rows) not in given:
                given.add(frozenset(state.rows))
                yield state.rows
                more = dict.fromkeys(row for bit in _bits(state.once) for row in self.options(bit))
                for row in _likeliest(more, state, 3):
                    push(_with(state, row, surcharge=0.7))

    def _cost_of_leaving(self, bit: int, rows: tuple[Row, ...]) -> float:
        """An unknown that occurs once may still cancel, or be the very thing that was miswritten."""
        unknown = self._unknowns[bit]
        owner = next((each for each in rows if each.essential >> bit & 1), None)
        elsewhere = reduce(
            or_, (each.written for each in rows if each is not owner), self._written if owner else 0
        )
        relation = owner.relation if owner else self.goal
        if elsewhere >> bit & 1:
            return 0.5
        if isinstance(unknown, Jet):
            others = (self._unknowns[each] for each in _bits(elsewhere)) if unknown.args else ()
            if any(isinstance(each, Jet) and each.source == unknown.source for each in others):
                return 1.2
            if len(cores(relation)) > 1 and not is_component(unknown):
                return 0.7
        if owner is None:
            return 1.5
        return 4.0 if isinstance(unknown, Jet) and relation.lhs == unknown.head else 1.8


def _bits(mask: int) -> list[int]:
    return [bit for bit in range(mask.bit_length()) if mask >> bit & 1]


def _likeliest(rows: Iterable[Row], state: _State, most: int) -> Iterator[Row]:
    """Those that are near, bring in few unknowns and close many."""

    def rank(row: Row) -> float:
        new, closed = row.essential & ~state.once, row.essential & state.still_open
        return row.cost + 0.6 * new.bit_count() - 0.4 * closed.bit_count()

    return islice((each for each in sorted(rows, key=rank) if _adds_to(state.rows, each)), most)


def _with(state: _State, row: Row, surcharge: float = 0) -> _State:
    cost = 0.7 * row.effort + 0.1 if any(each.premise is row.premise for each in state.rows) else row.cost
    once, again = state.once | row.essential, state.again | state.once & row.essential
    return _State(state.cost + cost + surcharge, (*state.rows, row), once, again, state.left)


def _adds_to(rows: tuple[Row, ...], row: Row) -> bool:
    """False if a premise would stand beside all that it was derived from."""
    if row in rows:
        return False
    premises = {row.premise, *(each.premise for each in rows)}
    return not any(each.sources and each.sources <= premises for each in premises)
