"""Sample points of the premises in force: the fast way to see what follows, and from what.

Notes reuse letters and leave cases unmarked, so all that they have said seldom holds at once. A
world takes premises one at a time, the most recent first, and passes over any that has no real
case beside those already taken, or only one that pins a quantity down.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np

from kepler_sym.checker.context import Premise
from kepler_sym.kernel import Rejected
from kepler_sym.kernel.core import Jet
from kepler_sym.prover import prolongation
from kepler_sym.prover.missing import true_at
from kepler_sym.prover.models import Condition, Solver, conditions, holds
from kepler_sym.prover.numeric import Point, Sample, tape, unknowns
from kepler_sym.prover.surface import cores, is_component, subterms
from kepler_sym.terms import At, Defined, Formula, Rel, Sym, Term, symbols, variables, walk

LARGEST_ROW = 700
"""Nodes in one derivative of a premise."""


@lru_cache(maxsize=1 << 12)
def _rates(law: Rel) -> tuple[tuple[Rel, frozenset[Jet], int], ...]:
    """Each derivative of a law, the jets that it brings in, and its order."""
    found = []
    for variable in variables(law) if prolongation.is_law(law) else ():
        with suppress(Rejected):
            rate = prolongation.derivative(law, variable)
            new = frozenset(prolongation.functions(rate)) - frozenset(prolongation.functions(law))
            if len(list(islice(subterms(cores(rate)), LARGEST_ROW))) < LARGEST_ROW:
                found.append((rate, new, prolongation.order([rate])))
    return tuple(found)


@lru_cache(maxsize=1 << 12)
def _places(relation: Rel) -> tuple[At, ...]:
    return tuple(each for each in walk(relation) if isinstance(each, At))


def consequences(goal: Rel, relations: Sequence[Rel]) -> dict[Rel, list[Rel]]:
    """For each relation: itself, the derivatives that the goal calls for, and its values at points named."""
    rows = {each: [each] for each in relations}
    highest = prolongation.order([goal, *relations]) + (prolongation.order([goal]) == 1)
    wanted = {jet for each in (goal, *relations) for jet in prolongation.functions(each)}
    waiting, count = [(each, each) for each in rows], 0
    while count != (count := len(waiting)) and highest:
        for law, source in list(waiting):
            for rate, new, order in _rates(law):
                if (
                    order <= min(highest, max(2, prolongation.order([goal])))
                    and new & wanted
                    and rate not in rows[source]
                ):
                    rows[source].append(rate)
                    waiting.append((rate, source))
                    wanted |= new
    for place in list(dict.fromkeys(each for relation in (goal, *relations) for each in _places(relation)))[
        :6
    ]:
        for source in rows:
            if any(each.of and each in symbols(source) for each in symbols(place.arg)) and not _places(
                source
            ):
                with suppress(Rejected):
                    rows[source] += _moved(source, place)
    return rows


def _moved(law: Rel, place: At) -> list[Rel]:
    moved = [law]
    for _ in range(prolongation.order([Defined(place)]) - prolongation.order([law])):
        moved += [rate for each in moved[-len(variables(law)) :] for rate, _, _ in _rates(each)]
    found = [
        Rel("=", *(At(side, place.variables, place.values) for side in (each.lhs, each.rhs)))
        for each in moved
    ]
    return [each for each in found if cores(each)]


class World:
    """`candidates` are the premises that may be taken; `signs` are inequalities to keep to."""

    def __init__(self, goal: Rel, candidates: Sequence[Premise], signs: Sequence[Formula] = ()) -> None:
        self.goal, self.premises = goal, list[Premise]()
        self.rows = consequences(goal, [each.relation for each in candidates])
        limits = [*signs, Defined(goal.lhs), Defined(goal.rhs)]
        self.wanted: list[Condition] = [each for limit in limits for each in conditions(limit)]
        self._pinned: set[Term] = set()
        self._more: list[Sample] = []
        self.solver = Solver(self.wanted)
        point = next(self.solver.points(12), None)
        self.is_real, self.sample = point is not None, Sample(point or {}, self.solver.draw)

    def holds(self, formula: Formula | None = None) -> bool:
        return self.is_real and bool(true_at(formula or self.goal, self.sample))

    def take(self, premise: Premise) -> bool:
        """Move the sample onto one more premise, if that leaves it healthy."""
        rows = self.rows[premise.relation]
        for chosen in (rows, rows[:1]) if premise.special and len(rows) > 1 else (rows,):
            new = [each for row in chosen for each in conditions(row) if each not in self.wanted]
            if self._move(new, premise):
                self.premises.append(premise)
                return True
        return False

    def _move(self, new: list[Condition], premise: Premise) -> bool:
        solver = Solver([*self.wanted, *new], seed=len(self.premises))
        start = {
            u: self.sample.point[u] if u in self.sample.point else solver.draw(u) for u in solver.unknowns
        }
        if all(holds(each, start) for each in new):
            point, pinned = start, self._pinned
        else:
            for attempt in range(3):
                point = dict(start) if attempt < 2 else {u: solver.draw(u) for u in solver.unknowns}
                if solver.settle(point, shuffle=3 * attempt) and all(
                    holds(each, point) for each in solver.others
                ):
                    break
            else:
                return False
            pinned = self._pinned_at(solver, point)
            if not (premise.special or premise.line is None) and self._is_degenerate(
                pinned - self._pinned, point, premise
            ):
                return False
        self.wanted, self.solver, self._pinned, self._more = [*self.wanted, *new], solver, pinned, []
        self.sample = Sample(point, solver.draw)
        return True

    def _pinned_at(self, solver: Solver, point: Point) -> set[Term]:
        """The unknowns that cannot move without breaking an equation."""
        matrix = _gradients([each.term for each in solver.equations], solver.unknowns, point)
        _, sizes, directions = np.linalg.svd(matrix, full_matrices=False)
        reach = (directions[sizes > 1e-7] ** 2).sum(axis=0)
        stuck = {each for each, share in zip(solver.unknowns, reach, strict=True) if share > 1 - 1e-9}
        return stuck | {each for each, value in point.items() if abs(value) < 1e-7}

    def _is_degenerate(self, pinned: set[Term], point: Point, premise: Premise) -> bool:
        """A scalar has been fixed, or a vector or a rate that the goal speaks of has been made to vanish."""
        sides = [side for each in (self.goal, premise.relation) for side in (each.lhs, each.rhs)]
        said = {
            core for side in sides for core in cores(Defined(side)) if not symbols(self._other(side, sides))
        }
        own = {each for core in cores(self.goal) for each in unknowns(core)}
        for each in pinned - said:
            if isinstance(each, Jet) and isinstance(each.head, Sym):
                if is_component(each):
                    whole = [Jet((each.head, axis), each.orders, each.args) for axis in range(3)]
                    if all(abs(point.get(part, 1)) < 1e-7 for part in whole) and (
                        each in own or not sum(each.orders)
                    ):
                        return True
                elif each in own or not (sum(each.orders) or _places(premise.relation)):
                    return True
        return False

    @staticmethod
    def _other(side: Term, sides: Sequence[Term]) -> Term:
        return sides[[each is side for each in sides].index(True) ^ 1]

    def samples(self, mixed: bool = False) -> list[Sample]:
        """A few more points of the same premises. `mixed` ones take negative values freely."""
        if mixed or not self._more:
            solver = Solver(self.wanted, seed=1)
            solver.shares = (0.5, 0.9, 0.3) if mixed else (0.0,)
            found = [
                Sample(point, solver.draw)
                for point in islice(solver.points(12 if mixed else 4), 8 if mixed else 2)
            ]
            if mixed:
                return found
            self._more = [self.sample, *found]
        return self._more

    def support(self, goal: Rel, candidates: Sequence[Premise]) -> list[Premise] | None:
        """The first few candidates whose gradients span those of `goal`, at the sample."""
        candidates = [each for each in candidates if self.holds(each.relation)]
        rows = consequences(goal, [each.relation for each in candidates])
        owned = [
            (each, core)
            for each in candidates
            for row in rows[each.relation]
            if self.holds(row)
            for core in cores(row)
        ]
        terms = [*cores(goal), *(core for _, core in owned)]
        matrix = _gradients(terms, list(self.sample.point), self.sample.point)
        targets, gradients = matrix[: len(cores(goal))], matrix[len(cores(goal)) :]
        basis, chosen = matrix[:0], []
        for index, gradient in enumerate(gradients):
            if np.abs(targets - targets @ basis.T @ basis).max(initial=0) < 1e-7:
                break
            rest = gradient - gradient @ basis.T @ basis
            if (size := np.linalg.norm(rest)) > 1e-6:
                basis = np.vstack([basis, (rest - rest @ basis.T @ basis) / size])
                chosen.append(index)
        if np.abs(targets - targets @ basis.T @ basis).max(initial=0) > 1e-6:
            return None
        weights = (
            np.abs(np.linalg.lstsq(gradients[chosen].T, targets.T, rcond=None)[0]).max(axis=1)
            if chosen
            else []
        )
        return list(
            dict.fromkeys(
                owned[index][0] for index, weight in zip(chosen, weights, strict=True) if weight > 1e-7
            )
        )


def _gradients(terms: Sequence[Term], columns: Sequence[Term], point: Point) -> Any:
    """A row of unit length for each term, with what is mere rounding taken out."""
    column = {each: index for index, each in enumerate(columns)}
    matrix = np.zeros((len(terms), len(columns)))
    for index, term in enumerate(terms):
        run = tape(term)
        _, slopes, scale = run.run(point)
        for unknown, slope in zip(run.unknowns, slopes, strict=False):
            weighted = slope * (size if (size := abs(point[unknown])) > 1e-20 else 1)
            matrix[index, column[unknown]] = weighted if 1e-9 * scale < abs(weighted) < 1e150 else 0
    return matrix / np.maximum(np.linalg.norm(matrix, axis=1, keepdims=True), 1e-150)
