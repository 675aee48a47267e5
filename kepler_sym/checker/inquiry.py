"""One line held against what is in force: does it follow, and from which lines?"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from kepler_sym.checker.complex_numbers import complex_symbols
from kepler_sym.checker.context import Context, Name, Premise, names, notation_of, relevant
from kepler_sym.checker.goals import meanings
from kepler_sym.checker.justification import Justification, justify
from kepler_sym.checker.lines import Line
from kepler_sym.checker.worlds import World
from kepler_sym.terms import ZERO, Rel, Sym, Term, Vec


def as_one(relation: Rel, unreal: Sequence[Sym] = ()) -> Rel:
    """The relation as the kernel takes it, with its parts (real and imaginary, say) as components."""
    parts = meanings(replace(relation, op="=") if relation.op == "~" else relation, unreal)
    if len(parts) == 1:
        return parts[0]
    parts = [*parts, Rel("=", ZERO, ZERO)]
    first, second, third = parts[:3]
    return Rel("=", Vec((first.lhs, second.lhs, third.lhs)), Vec((first.rhs, second.rhs, third.rhs)))


class Inquiry:
    """`ahead` holds premises from a "where" clause after the line."""

    def __init__(self, line: Line, relation: Rel, context: Context, ahead: Sequence[Premise] = ()) -> None:
        self.line, self.relation, self.context, self.ahead = line, relation, context, list(ahead)
        written = [each.line.relation for each in context.premises[-12:] if each.line and each.line.relation]
        self.unreal = complex_symbols([*written, relation])
        self.goal = self.meaning(relation)
        self.notation = notation_of([line, *(each.line for each in [*self.ahead, *context.premises])])

    def meaning(self, relation: Rel) -> Rel:
        return as_one(relation, self.unreal)

    @cached_property
    def strangers(self) -> frozenset[Name]:
        """The quantities in the line that no equation in force speaks of."""
        known = self.context.knows().union(*(each.names for each in self.ahead))
        for _ in range(2):
            spelt_out = (each.names for each in self.notation if each.is_equation)
            known = known.union(*(each for each in spelt_out if each & known or len(each) == 1))
        return names(self.goal) - known

    @cached_property
    def signs(self) -> list[Premise]:
        near = [
            each for each in self.context.premises if each.line and each.line.section == self.line.section
        ]
        return [each for each in [*self.notation, *near] if not each.is_equation]

    def candidates(self, special: bool, also: frozenset[Name] = frozenset()) -> list[Premise]:
        """The premises that bear on the line, in the order in which to take them."""
        near = [*self.context.cited(self.line), *self.ahead, *reversed(self.context.recent(self.line, 2))]
        pool = [each for each in [*near, *self.context.basis()] if special or not each.special]
        if special:
            pool.sort(key=lambda each: not (each.special or each in near))
        return relevant(names(self.goal) | also, [*self.notation, *pool])

    def world(self, candidates: Sequence[Premise], until_it_holds: bool = True) -> World:
        present = names(self.goal).union(*(each.names for each in candidates))
        signs = [each.relation for each in self.notation if not each.is_equation and each.names <= present]
        world = World(self.goal, candidates, signs)
        waiting, reach = list(candidates), set(names(self.goal))
        while world.is_real and not (until_it_holds and world.holds()):
            premise = next((each for each in waiting if each.names & reach), None)
            if premise is None:
                break
            waiting.remove(premise)
            if world.take(premise):
                reach |= premise.names
        return world

    def worlds(self) -> Iterator[World]:
        """What holds in general, and then with the special cases too."""
        yield self._general
        if self._special:
            yield self._special

    @cached_property
    def _general(self) -> World:
        return self.world(self.candidates(special=False))

    @cached_property
    def _special(self) -> World | None:
        candidates = self.candidates(special=True)
        return self.world(candidates) if any(each.special for each in candidates) else None

    def justification(self, goal: Rel, world: World, thorough: bool = False) -> Justification | None:
        """A proof of a goal that holds in `world`, from lines as recent as can be."""
        tried: list[list[Premise]] = []
        for premises in self._supports(goal, world):
            if premises not in tried and len(tried) < 2:
                tried.append(premises)
                if found := justify(goal, premises, self.signs, world.sample):
                    return found
        return justify(goal, tried[0], self.signs, world.sample, thorough=True) if thorough else None

    def _supports(self, goal: Rel, world: World) -> Iterator[list[Premise]]:
        own = [each for each in world.premises if each.line]
        notation = [each for each in world.premises if not each.line]
        if own:
            roots = frozenset().union(*(each.roots for each in own))
            present = frozenset().union(*(each.names for each in world.premises))
            latest = [
                each
                for each in reversed(self.context.premises)
                if each in own or (each.is_equation and each.roots <= roots and each.names <= present)
            ]
            cited = [each for each in self.context.cited(self.line) if each in own]
            for candidates in ([*notation, *cited, *latest, *own], [*notation, *own]):
                if (support := world.support(goal, list(dict.fromkeys(candidates)))) is not None:
                    yield relevant(names(goal), [*notation, *support])
        yield relevant(names(goal), world.premises)

    def is_definition(self) -> bool:
        """One side is a lone quantity that nothing in force speaks of, and that the other side lacks."""
        sides: list[tuple[Term, Term]] = [(self.goal.lhs, self.goal.rhs), (self.goal.rhs, self.goal.lhs)]
        spoken = frozenset().union(*(each.names for each in self.notation))
        return any(
            side in self.strangers and side not in spoken and side not in names(Rel("=", other, ZERO))
            for side, other in sides
        )
