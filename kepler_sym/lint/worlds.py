"""A sample point of a few premises: the fast way to see what follows from them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from kepler_sym.kernel import Jet, add, leaf, leaves
from kepler_sym.lint.context import Premise
from kepler_sym.lint.selection import Row, is_explicit_integral
from kepler_sym.numeric import (
    Point,
    Sample,
    Solver,
    all_conditions,
    conditions,
    cores,
    is_component,
    subterms,
    tape,
    true_at,
    unknowns,
)
from kepler_sym.terms import INFINITY, Call, Defined, Formula, Integral, Neg, Rel, Sym, Term, remembered

_STEP = 1 / 32
_NODES = [k * _STEP for k in range(-100, 101)]


class World:
    """`signs` are inequalities to keep to."""

    def __init__(self, goal: Rel, rows: Sequence[Row], signs: Sequence[Formula] = ()) -> None:
        self.goal, self.rows = goal, list(rows)
        self.premises = list(dict.fromkeys(each.premise for each in rows))
        self._wanted = all_conditions(
            [*(each.relation for each in rows), *signs, Defined(goal.lhs), Defined(goal.rhs)]
        )
        self._solver = Solver(self._wanted)
        self._solver.shares = (0.0, 0.0, 0.0, 0.3)
        self.sample: Sample | None = None
        for point in self._solver.points(4 if rows else 24, patience=2):
            sample = self._completed(self._solver, point)
            if sample and not self._is_degenerate(sample.point):
                self.sample = self.sample or sample
                if not _has_negative(sample.point) or true_at(goal, sample):
                    self.sample = sample
                    break

    def holds(self, formula: Formula | None = None) -> bool:
        return self.sample is not None and bool(true_at(formula or self.goal, self.sample))

    def others(self) -> list[Sample]:
        """More points of the same premises, with negative values too."""
        solver = Solver(self._wanted, seed=1)
        solver.shares = (0.0, 0.5, 0.9, 0.3)
        found = (self._completed(solver, point) for point in islice(solver.points(16), 10))
        return [each for each in found if each and not self._is_degenerate(each.point)]

    def holds_for_whole_numbers(self) -> bool:
        """Writers leave it unsaid that n is whole, and then sin nπ = 0."""
        constants = [each for each in leaves(add(*cores(self.goal))) if _is_plain_constant(each)]
        answers: list[bool | None] = []
        for first in (3, 4) if constants and self.sample else ():
            whole: Point = {each: float(first + 2 * position) for position, each in enumerate(constants)}
            point = {each: self._solver.draw(each) for each in self._solver.unknowns} | whole
            sample = self._solver.settle(point, whole) and self._completed(self._solver, point)
            answers.append(true_at(self.goal, sample) if sample else False)
        return any(answers) and False not in answers

    def _completed(self, solver: Solver, point: Point) -> Sample | None:
        """Give each explicit integral its true value, and what is zero but for rounding the value zero."""

        def draw(unknown: Term) -> float:
            return (
                _quadrature(unknown, sample)
                if isinstance(unknown, Integral) and is_explicit_integral(unknown)
                else solver.draw(unknown)
            )

        if integrals := [each for each in point if is_explicit_integral(each)]:
            sample = Sample({each: value for each, value in point.items() if each not in integrals}, draw)
            values = [sample.measure(each)[0] for each in integrals]
            inside = [each for integral in integrals for each in leaves(integral)]
            point = sample.point
            if not math.isfinite(sum(values)) or not solver.settle(point, [*integrals, *inside]):
                return None
        snapped = {each: 0.0 if abs(value) < 1e-13 else value for each, value in point.items()}
        sample = Sample(snapped if snapped != point and solver.meets(snapped) else point, draw)
        return sample

    @cached_property
    def _stated(self) -> set[Term]:
        """The unknowns to which one relation alone gives a value."""
        parts = (core for each in (self.goal, *(row.relation for row in self.rows)) for core in cores(each))
        return {unknowns(core)[0] for core in parts if len(unknowns(core)) == 1}

    def _is_degenerate(self, point: Point) -> bool:
        """The premises agree only by fixing a scalar, or by making something in the goal vanish."""
        if not any(each.line for each in self.premises):
            return False
        is_special = any(each.special for each in self.premises)
        stuck = {each for each, value in point.items() if abs(value) < (1e-14 if is_special else 1e-5)}
        if len(self.rows) > 1 and not is_special:
            matrix = _gradients([each.term for each in self._solver.equations], point)
            _, sizes, directions = np.linalg.svd(matrix, full_matrices=False)
            reach = (directions[sizes > 1e-7] ** 2).sum(axis=0)
            stuck |= {each for each, share in zip(point, reach, strict=True) if share > 1 - 1e-9}
        own = {each for core in cores(self.goal) for each in unknowns(core)}
        for each in stuck - self._stated:
            if isinstance(each, Jet):
                whole = [Jet((each.head, axis), each.orders, each.args) for axis in range(3)]
                if is_component(each) and any(abs(point.get(part, 1)) > 1e-7 for part in whole):
                    continue
                if each in own or not sum(each.orders):
                    return True
        if is_special:
            return False
        waves = (each for each in _waves(self.goal) if all(u in point for u in unknowns(each)))
        return any(abs(tape(each).run(point)[0]) < 1e-9 for each in waves)

    def support(self, goal: Rel) -> list[Premise]:
        """The premises whose gradients are needed to make up that of a goal that holds."""
        if self.sample is None or len(self.premises) < 2:
            return self.premises
        owned = [(row.premise, each.core) for row in self.rows for each in conditions(row.relation)]
        self.holds(goal)
        matrix = _gradients([*cores(goal), *(core for _, core in owned)], self.sample.point)
        targets, gradients = matrix[: len(cores(goal))].T, matrix[len(cores(goal)) :].T
        weights = np.linalg.lstsq(gradients, targets, rcond=1e-8)[0]
        if np.abs(gradients @ weights - targets).max() > 1e-6:
            return self.premises
        sizes = np.abs(weights).max(axis=1)
        return list(
            dict.fromkeys(premise for (premise, _), size in zip(owned, sizes, strict=True) if size > 1e-7)
        )


@remembered(256)
def _waves(relation: Rel) -> list[Term]:
    calls = (each for each in subterms(cores(relation)) if isinstance(each, Call))
    return [each for each in calls if each.name != "exp" and unknowns(each)]


def _is_plain_constant(jet: Jet) -> bool:
    return isinstance(jet.head, Sym) and not (jet.args or jet.head.variable or jet.head.name[0] == "#")


def _has_negative(point: Point) -> bool:
    """Notes seldom say what is positive, so a sample is better with no negative scalar."""
    scalars = (
        each for each in point if isinstance(each, Jet) and not sum(each.orders) and not is_component(each)
    )
    return any(point[each] < 0 for each in scalars)


def _gradients(terms: Sequence[Term], point: Point) -> Any:
    """A row of unit length for each term, with what is mere rounding taken out."""
    column = {each: index for index, each in enumerate(point)}
    matrix = np.zeros((len(terms), len(point)))
    for index, term in enumerate(terms):
        run = tape(term)
        _, slopes, scale = run.run(point)
        for unknown, slope in zip(run.unknowns, slopes, strict=False):
            weighted = slope * (size if (size := abs(point[unknown])) > 1e-20 else 1)
            matrix[index, column[unknown]] = weighted if 1e-9 * scale < abs(weighted) < 1e150 else 0
    return matrix / np.maximum(np.linalg.norm(matrix, axis=1, keepdims=True), 1e-150)


def _quadrature(integral: Integral, sample: Sample) -> float:
    """By the tanh-sinh rule; NaN unless half the nodes give the same value."""
    assert integral.limits is not None
    endless = {INFINITY: math.inf, Neg(INFINITY): -math.inf}
    lower, upper = (endless.get(each) or sample.measure(each)[0] for each in integral.limits)
    body, bound = tape(integral.body), leaf(integral.var)
    if any(isinstance(each, Integral) for each in body.unknowns):
        return math.nan
    point = {each: sample.measure(each)[0] for each in body.unknowns if each != bound}
    is_endless = math.isinf(lower) or math.isinf(upper)
    lower, upper = (math.atan(lower), math.atan(upper)) if is_endless else (lower, upper)
    terms = []
    for node in _NODES:
        inner = math.pi / 2 * math.sinh(node)
        x = (lower + upper) / 2 + (upper - lower) / 2 * math.tanh(inner)
        weight = (upper - lower) / 2 * math.pi / 2 * math.cosh(node) / math.cosh(inner) ** 2 * _STEP
        x, weight = (math.tan(x), weight / math.cos(x) ** 2) if is_endless else (x, weight)
        value = body.run(point | {bound: x})[0] * weight
        terms.append(0.0 if math.isnan(value) and abs(node) > 2.7 else value)
    total, size = sum(terms), sum(map(abs, terms))
    if not abs(total - 2 * sum(terms[::2])) <= 1e-5 * size:
        return math.nan
    return total if abs(total) > 1e-11 * size else 0.0
