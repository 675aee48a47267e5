"""A generic sample point of a few premises: the fast way to see what may follow from them.

The points belong to the premises, and are remembered. A goal only draws values for its own new unknowns.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from kepler_sym.engine.unknowns import as_whole, is_given, written_unknowns
from kepler_sym.kernel import Jet, add, expand, leaves
from kepler_sym.numeric import (
    VANISHING,
    Condition,
    Point,
    Quadrature,
    Sample,
    Solver,
    all_conditions,
    cores,
    generic,
    is_component,
    is_explicit,
    subterms,
    tape,
    true_at,
    unknowns,
)
from kepler_sym.terms import Call, Defined, Formula, Integral, Rel, Sym, Term, Vec, is_name, remembered
from kepler_sym.theories import within_rounding


class _Case:
    """One solution of some equations. An unknown that they lack has the generic value of that `number`."""

    def __init__(self, solver: Solver, point: Point, number: int) -> None:
        self.equations, self.point = solver.equations, point
        self.sample = Quadrature(dict(point), lambda unknown: generic(unknown, number))
        scalars = (each for each in point if isinstance(each, Jet) and not sum(each.orders))
        self.is_positive = all(point[each] >= 0 for each in scalars if not is_component(each))

    @cached_property
    def fixed(self) -> set[Term]:
        """The unknowns that the equations leave no freedom."""
        import numpy as np

        matrix = _gradients([each.term for each in self.equations], self.point)
        _, sizes, directions = np.linalg.svd(matrix, full_matrices=False)
        reach = (directions[sizes > 1e-7] ** 2).sum(axis=0)
        return {each for each, share in zip(self.point, reach, strict=True) if share > 1 - 1e-9}


class _Cases:
    """The solutions of some conditions, found as they are asked for."""

    def __init__(self, wanted: tuple[Condition, ...], tries: int, shares: tuple[float, ...]) -> None:
        self.solver = Solver(wanted, shares=shares)
        self._points = self.solver.points(tries, patience=2)
        self._found: list[_Case] = []

    def __iter__(self) -> Iterator[_Case]:
        yield from list(self._found)
        for point in self._points:
            if case := self.completed(point):
                self._found.append(case)
                yield case

    def completed(self, point: Point) -> _Case | None:
        """Give each explicit integral its true value, and what is zero but for rounding the value zero."""
        number = len(self._found)
        if integrals := [each for each in point if isinstance(each, Integral) and is_explicit(each)]:
            sample = _Case(self.solver, point, number).sample
            areas: Point = {each: sample.measure(each)[0] for each in integrals}
            point = sample.point | areas
            inside = [each for integral in integrals for each in leaves(integral)]
            if not math.isfinite(sum(areas.values())) or not self.solver.settle(point, [*integrals, *inside]):
                return None
        return _Case(self.solver, self.solver.snapped(point), number)


_UNDERFLOW = 1e-200
"""An exponential this small is about to become 0, and then whatever it multiplies agrees."""
_cases = remembered(256)(_Cases)
_MOSTLY_POSITIVE, _MIXED = (0.0, 0.0, 0.0, 0.3), (0.0, 0.5, 0.9, 0.3)
"""For each try in turn, how often a value is drawn negative. Notes seldom say what is positive."""


class Witness:
    """A case of the `premises` and the `notation` in which `goal` is defined.

    It has no `sample` if none is generic.
    Each premise comes with the forms of it that are to hold: itself, a derivative, its value at a point.
    `signs` are inequalities to keep to. Premises that are `special` are meant to fix values.
    """

    def __init__(
        self,
        goal: Rel,
        premises: Mapping[Formula, Sequence[Rel]] | None = None,
        notation: Mapping[Formula, Sequence[Rel]] | None = None,
        signs: Sequence[Formula] = (),
        special: bool = False,
    ) -> None:
        self.goal, self._premises, self._special = goal, premises or {}, special
        self._forms = {**(notation or {}), **self._premises}
        self._rows = [form for forms in self._forms.values() for form in forms]
        self._given = tuple(all_conditions([*self._rows, *signs]))
        self.sample = self._chosen()

    @cached_property
    def _wanted(self) -> tuple[Condition, ...]:
        return (*self._given, *all_conditions([Defined(self.goal.lhs), Defined(self.goal.rhs)]))

    def _chosen(self) -> Sample | None:
        chosen, is_undefined = self._best(_cases(self._given, 4, _MOSTLY_POSITIVE))
        if chosen is None and is_undefined:
            chosen, _ = self._best(_cases(self._wanted, 4 if self._rows else 24, _MOSTLY_POSITIVE))
        return chosen

    def _best(self, cases: _Cases) -> tuple[Sample | None, bool]:
        """A generic sample, all positive if it can be; and whether the goal was ever undefined."""
        chosen, is_undefined = None, False
        for case in cases:
            if (holds := true_at(self.goal, case.sample)) is None:
                is_undefined = True
                if not self._rows:
                    break
            elif not self._is_degenerate(case):
                if case.is_positive or holds:
                    return case.sample, is_undefined
                chosen = chosen or case.sample
        return chosen, is_undefined

    def holds(self, formula: Formula | None = None) -> bool:
        return self.sample is not None and bool(true_at(formula or self.goal, self.sample))

    def refutes(self, goal: Formula, signs: Sequence[Formula] = ()) -> bool:
        return self.sample is not None and true_at(goal, self.sample) is False and all(map(self.holds, signs))

    def holds_within_rounding(self) -> bool:
        return self.sample is not None and within_rounding(self.goal, self.sample)

    def elsewhere(self, goal: Formula | None = None, signs: Sequence[Formula] = ()) -> Iterator[bool]:
        """Whether a goal holds, at each of a few more points, of mixed sign, that meet the `signs`."""
        cases = islice(_cases((*self._wanted, *all_conditions(signs)), 16, _MIXED), 10)
        return (
            bool(true_at(goal or self.goal, each.sample)) for each in cases if not self._is_degenerate(each)
        )

    def holds_for_whole_numbers(self) -> bool:
        """Writers leave it unsaid that n is whole, and then sin nπ = 0."""
        constants = [each for each in leaves(add(*cores(self.goal))) if _is_plain_constant(each)]
        cases = _Cases(self._wanted, 0, _MOSTLY_POSITIVE)
        answers: list[bool | None] = []
        for first in (3, 4) if constants and self.sample else ():
            whole: Point = {each: float(first + 2 * position) for position, each in enumerate(constants)}
            point = {each: cases.solver.draw(each) for each in cases.solver.unknowns} | whole
            case = cases.solver.settle(point, whole) and cases.completed(point)
            answers.append(true_at(self.goal, case.sample) if case else False)
        return any(answers) and False not in answers

    def _is_degenerate(self, case: _Case) -> bool:
        """The premises agree only by fixing a scalar, or by making something in the goal vanish."""
        if not self._premises:
            return False
        if any(abs(case.sample.measure(each)[0]) < _UNDERFLOW for each in _exponentials(self.goal)):
            return True
        point = case.point
        stuck = {
            each
            for each, value in point.items()
            if not value or (abs(value) < VANISHING and not self._special)
        }
        if len(self._rows) > 1 and not self._special:
            stuck |= case.fixed
        if stuck:
            parts = [unknowns(core) for each in (self.goal, *self._rows) for core in cores(each)]
            stuck -= {each[0] for each in parts if len(each) == 1}
            stuck -= {each for row in self._rows for each in _given_a_number(row)}
        for each in stuck:
            if isinstance(each, Jet):
                whole = [Jet((each.head, axis), each.orders, each.args) for axis in range(3)]
                if is_component(each) and any(abs(point.get(part, 1)) > 1e-7 for part in whole):
                    continue
                if not sum(each.orders) or any(each in unknowns(core) for core in cores(self.goal)):
                    return True
        return not self._special and any(
            abs(case.sample.measure(each)[0]) < 1e-9 for each in _waves(self.goal)
        )

    def _owned_cores(self) -> list[tuple[Formula, Term]]:
        """Each core of each form, with the premise that it belongs to."""
        return [(each, core) for each, forms in self._forms.items() for row in forms for core in cores(row)]

    def ties(self) -> tuple[set[Term], set[Formula]]:
        """The unknowns of the goal that the premises relate to each other, and the premises that do so.

        Such a relation is a combination of gradients in which every other unknown cancels.
        """
        owned = self._owned_cores()
        if self.sample is None or not owned:
            return set(), set()
        import numpy as np

        point = {each: self.sample.measure(each)[0] for _, core in owned for each in unknowns(core)}
        matrix, own = _gradients([core for _, core in owned], point), written_unknowns(self.goal)
        is_own = np.array([as_whole(each) in own for each in point], dtype=bool)
        is_other = ~is_own & np.array([not is_given(each) for each in point], dtype=bool)
        combinations = np.eye(len(owned))
        if is_other.any():
            _, sizes, directions = np.linalg.svd(matrix[:, is_other].T)
            combinations = directions[int((sizes > 1e-7).sum()) :]
        implied = (combinations @ matrix) * is_own
        weights = np.abs(combinations.T @ implied).max(axis=1, initial=0)
        reach = np.abs(implied).max(axis=0, initial=0)
        return (
            {as_whole(each) for each, size in zip(point, reach, strict=True) if size > 1e-7},
            {each for (each, _), size in zip(owned, weights, strict=True) if size > 1e-7},
        )

    def idle(self, goal: Formula) -> set[Formula]:
        """The premises whose gradients are not needed to make up that of a goal that holds."""
        if self.sample is None or len(self._forms) < 2:
            return set()
        import numpy as np

        owned = self._owned_cores()
        terms = [*cores(goal), *(core for _, core in owned)]
        point = {each: self.sample.measure(each)[0] for term in terms for each in unknowns(term)}
        matrix = _gradients(terms, point)
        targets, gradients = matrix[: len(cores(goal))].T, matrix[len(cores(goal)) :].T
        weights = np.linalg.lstsq(gradients, targets, rcond=1e-8)[0]
        if np.abs(gradients @ weights - targets).max(initial=0) > 1e-6:
            return set()
        needed = {
            each for (each, _), size in zip(owned, np.abs(weights).max(axis=1), strict=True) if size > 1e-7
        }
        # A frame only spells its vectors out, so no gradient shows that it is needed.
        frames = (
            each
            for each in self._forms
            if each not in self._premises and isinstance(getattr(each, "rhs", None), Vec)
        )
        return set(self._forms).difference(needed, frames)


@remembered(1 << 10)
def _given_a_number(row: Rel) -> list[Term]:
    """The unknowns that a formula sets to a number by itself, as ∂φ/∂z = ∂(x²y)/∂z does."""
    if row.op != "=" or not is_name(row.lhs):
        return []

    def is_number(value: Term) -> bool:
        _, slopes, _ = tape(value).run({each: generic(each, 0) for each in unknowns(value)})
        return bool(slopes) and not any(slopes)

    pairs = zip(expand(row.lhs), expand(row.rhs), strict=False)
    return [name for name, value in pairs if is_number(value)]


@remembered(256)
def _waves(relation: Rel) -> list[Term]:
    calls = (each for each in subterms(cores(relation)) if isinstance(each, Call))
    return [each for each in calls if each.name != "exp" and unknowns(each)]


@remembered(256)
def _exponentials(relation: Rel) -> list[Term]:
    calls = (each for each in subterms(cores(relation)) if isinstance(each, Call))
    return [each for each in calls if each.name == "exp" and unknowns(each)]


def _is_plain_constant(jet: Jet) -> bool:
    return isinstance(jet.head, Sym) and not (jet.args or jet.head.variable or jet.head.name[0] == "#")


def _gradients(terms: Sequence[Term], point: Point) -> Any:
    """A row of unit length for each term, with what is mere rounding taken out."""
    import numpy as np

    column = {each: index for index, each in enumerate(point)}
    matrix = np.zeros((len(terms), len(point)))
    for index, term in enumerate(terms):
        run = tape(term)
        _, slopes, scale = run.run(point)
        for unknown, slope in zip(run.unknowns, slopes, strict=False):
            weighted = slope * (size if (size := abs(point[unknown])) > 1e-20 else 1)
            matrix[index, column[unknown]] = weighted if 1e-9 * scale < abs(weighted) < 1e150 else 0
    return matrix / np.maximum(np.linalg.norm(matrix, axis=1, keepdims=True), 1e-150)
