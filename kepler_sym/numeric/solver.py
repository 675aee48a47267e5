"""Sample points at which given relations hold, found in floating point."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from random import Random
from typing import NamedTuple

from kepler_sym.kernel import Jet, Length, add, conjuncts, difference, expand, mul
from kepler_sym.numeric.floats import Point, Tape, compares, tape, unknowns
from kepler_sym.numeric.translation import delicate
from kepler_sym.terms import ONE, ZERO, Call, Defined, Formula, Not, Rel, Sym, Term, remembered

OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
READABLE = (2.0, 3.0, 1.0, 0.5, 4.0, 5.0, 0.25, 1.5, 0.75, 7.0)
CONVERGED = 1e-13
_CLEAR_ANGLE = 1e-5
_WIDEST_ANGLE = 1e4
"""Far beyond this, rounding lets a sine seem to have any value."""
VANISHING = 1e-5
"""Newton's method gets no nearer than this to a multiple root at zero."""
MOST_ZEROS = 6
_PROGRESS, MOST_SLOW_STEPS = 0.6, 3
"""A step that leaves more than this share of the residual is slow. Even at a triple root it leaves 0.3."""
_SHARES = (0.0, 0.0, 0.25, 0.5, 0.5, 0.85)
"""For each try in turn, how often a value is drawn negative."""


class Condition(NamedTuple):
    """`core op 0`."""

    core: Term
    op: str


@remembered(1 << 14)
def conditions(formula: Formula) -> tuple[Condition, ...]:
    """What a relation asks of a point. Other kinds of statement ask nothing here."""
    match formula:
        case Not(Rel(op, lhs, rhs)) if op in OPPOSITE:
            return _conditions(difference(lhs, rhs), OPPOSITE[op])
        case Rel(op, lhs, rhs) if op in OPPOSITE:
            return _conditions(difference(lhs, rhs), op)
        case Defined(term):
            return tuple(Condition(add(ONE, mul(ZERO, part)), ">") for part in expand(term))
    return ()


def _conditions(parts: Sequence[Term], op: str) -> tuple[Condition, ...]:
    if len(parts) > 1 and op == "!=":
        return (Condition(Length(tuple(parts)), ">"),)
    return tuple(Condition(part, op) for part in parts)


def all_conditions(formulas: Iterable[Formula]) -> list[Condition]:
    return list(dict.fromkeys(each for formula in conjuncts(formulas) for each in conditions(formula)))


def holds(condition: Condition, point: Point) -> bool | None:
    value, _, scale = tape(condition.core).run(point)
    return compares(value, scale, condition.op)


def is_whole(unknown: Term) -> bool:
    return isinstance(unknown, Jet) and isinstance(unknown.head, Sym) and unknown.head.integer


@remembered(1 << 14)
def generic(unknown: Term, number: int) -> float:
    """A positive value that depends on the unknown and `number` alone, not on what was asked before."""
    random = Random(f"{number}{unknown!r}")
    return float(random.randint(1, 6)) if is_whole(unknown) else math.exp(random.uniform(-0.9, 0.9))


class Solver:
    """Finds points that meet `wanted`. `readable` ones start from small whole numbers and halves."""

    def __init__(
        self,
        wanted: Sequence[Condition],
        seed: int = 0,
        readable: bool = False,
        shares: Sequence[float] = _SHARES,
    ) -> None:
        self.random, self.readable = Random(seed), readable
        self.equations = [tape(each.core) for each in wanted if each.op == "="]
        self.others = [each for each in wanted if each.op != "="]
        self.unknowns = list(dict.fromkeys(u for each in wanted for u in unknowns(each.core)))
        self._alone: dict[Term, list[Condition]] = {}
        for each in self.others:
            if len(unknowns(each.core)) == 1:
                self._alone.setdefault(unknowns(each.core)[0], []).append(each)
        self.shares = shares
        self.negative_share = 0.0

    def draw(self, unknown: Term) -> float:
        """A value that meets the conditions on this unknown alone, if one turns up."""
        for attempt in range(40):
            if is_whole(unknown):
                value = float(self.random.randint(0, 4 + attempt))
            elif self.readable and attempt < 12:
                value = READABLE[int(len(READABLE) * self.random.random() ** 2)]
            else:
                value = math.exp(self.random.uniform(-1, 1) * (0.9 + attempt / 6))
            if self.random.random() < (0.5 if attempt > 1 else self.negative_share):
                value = -value
            if all(holds(each, {unknown: value}) for each in self._alone.get(unknown, ())):
                break
        return value

    def points(self, tries: int, patience: int | None = None) -> Iterator[Point]:
        """Each try may give a point. The first tries favour positive values, as most symbols are.

        With `patience`, give up if the equations were not solved once in that many tries.
        """
        start: Point = {}
        ever_solved = False
        for attempt in range(tries):
            if attempt == patience and not ever_solved:
                return
            self.negative_share = self.shares[attempt % len(self.shares)]
            start = {each: start[each] if each in start else self.draw(each) for each in self.unknowns}
            point = dict(start)
            solved = self.settle(point, shuffle=attempt)
            ever_solved |= solved
            broken = [each for each in self.others if not holds(each, point)] if solved else []
            if solved and not broken:
                yield point
            blamed = {u for each in broken for u in unknowns(each.core)}
            local = blamed and attempt % 3 and all(point[u] == start[u] for u in blamed)
            start = {u: value for u, value in start.items() if local and u not in blamed}

    def meets(self, point: Point) -> bool:
        return all(_small(each.run(point), 1e-11) for each in self.equations) and all(
            holds(each, point) for each in self.others
        )

    def snapped(self, point: Point) -> Point:
        """`point`, with zero for what is zero but for rounding."""
        small = [each for each, value in point.items() if 0 < abs(value) < VANISHING]
        for zeros in [small, *([each] for each in small[:MOST_ZEROS])] if small else ():
            if self.meets(moved := point | dict.fromkeys(zeros, 0.0)):
                point = moved
        return point

    def is_firm(self, point: Point) -> bool:
        """Whether a true solution is near: the equations cross at a clear angle, and touch no bound."""
        if not all(compares(*tape(each.core).run(point)[::2], "!=") for each in self.others):
            return False
        calls = (
            each for equation in self.equations for each in delicate(equation.term) if isinstance(each, Call)
        )
        angles = (tape(each.arg) for each in calls if each.name in ("sin", "cos"))
        if any(
            point.keys() >= set(each.unknowns) and abs(each.run(point)[0]) > _WIDEST_ANGLE for each in angles
        ):
            return False
        return self.is_regular(point, point)

    def is_regular(self, point: Point, free: Collection[Term]) -> bool:
        """Whether the equations cross at a clear angle, as functions of the `free` unknowns."""
        rows: list[dict[Term, float]] = []
        for equation in self.equations:
            _, slopes, scale = equation.run(point)
            pairs = (pair for pair in zip(equation.unknowns, slopes, strict=False) if pair[0] in free)
            row = {each: slope * (abs(point[each]) or scale or 1) / (scale or 1) for each, slope in pairs}
            for earlier in rows:
                pivot = max(earlier, key=lambda each: abs(earlier[each]))
                if ratio := row.get(pivot, 0) / earlier[pivot]:
                    row = {each: row.get(each, 0) - ratio * earlier.get(each, 0) for each in row | earlier}
            if max(map(abs, row.values()), default=0) < _CLEAR_ANGLE:
                return False
            rows.append(row)
        return True

    def settle(self, point: Point, frozen: Collection[Term] = (), shuffle: int = 0) -> bool:
        """Move `point` until the equations hold."""
        fixed = {*frozen, *filter(is_whole, self.unknowns)}
        first, tangled, last = self._order(fixed, shuffle)
        for equation, unknown in first:
            if not _solve_for(equation, unknown, point):
                return False
            fixed.add(unknown)
        if not _newton(tangled, point, fixed, self.random):
            return False
        if all(_solve_for(equation, unknown, point) for equation, unknown in last):
            return True
        return _newton(tangled + [equation for equation, _ in last], point, fixed, self.random)

    def _order(
        self, fixed: Collection[Term], shuffle: int
    ) -> tuple[list[tuple[Tape, Term]], list[Tape], list[tuple[Tape, Term]]]:
        """Equations with one unknown go first, those with an unknown of their own last."""
        left = {each: [u for u in each.unknowns if u not in fixed] for each in self.equations}
        first: list[tuple[Tape, Term]] = []
        while single := next((each for each, free in left.items() if len(free) == 1), None):
            (unknown,) = left.pop(single)
            first.append((single, unknown))
            left = {each: [u for u in free if u != unknown] for each, free in left.items()}
        last: list[tuple[Tape, Term]] = []
        count = Counter(u for free in left.values() for u in free)
        size = -1
        while size != (size := len(left)) and shuffle % 4 != 3:
            for equation, free in reversed(list(left.items())):
                if own := [u for u in free if count[u] == 1]:
                    last.append((equation, self.random.choice(own) if shuffle % 2 else max(own, key=_rank)))
                    count.subtract(left.pop(equation))
        return first, list(left), last[::-1]


def _rank(unknown: Term) -> tuple[int, bool]:
    """A highest derivative is the natural thing to solve for; among equals, what is written first."""
    return (sum(unknown.orders), bool(unknown.args)) if isinstance(unknown, Jet) else (0, False)


def _small(result: tuple[float, list[float], float], tolerance: float = CONVERGED) -> bool:
    return abs(result[0]) <= tolerance * result[2]


def _solve_for(equation: Tape, unknown: Term, point: Point) -> bool:
    slot, start, step = equation.unknowns.index(unknown), point[unknown], 0.0
    size = math.inf
    for _ in range(70):
        result = value, slopes, _ = equation.run(point)
        if _small(result):
            return True
        if step and not abs(value) < size:
            step /= 2
            point[unknown] += step
            if abs(step) < 1e-9 * abs(point[unknown]):
                break
            continue
        if math.isnan(value) or not slopes[slot]:
            break
        size, step = abs(value), value / slopes[slot]
        point[unknown] -= step
        if abs(point[unknown]) < 1e-7 * abs(start) and _small(equation.run(point | {unknown: 0.0})):
            point[unknown] = 0.0
        if not abs(point[unknown]) < 1e150:
            break
    point[unknown] = start
    return False


def _newton(equations: Sequence[Tape], point: Point, fixed: Collection[Term], random: Random) -> bool:
    """Gauss-Newton with the shortest steps. Random weights lead different tries to different branches."""
    results = [each.run(point) for each in equations]
    if all(map(_small, results)):
        return True
    import numpy as np

    free = list(dict.fromkeys(u for each in equations for u in each.unknowns if u not in fixed))
    column = {unknown: index for index, unknown in enumerate(free)}
    if not free or any(math.isnan(value) for value, _, _ in results):
        return False
    scales = np.array([max(abs(point[u]), 0.5) * random.uniform(0.4, 1.6) for u in free])
    slow = 0
    for _ in range(25):
        matrix = np.zeros((len(equations), len(free)))
        for row, (equation, (_, slopes, _)) in enumerate(zip(equations, results, strict=True)):
            for unknown, slope in zip(equation.unknowns, slopes, strict=True):
                if unknown in column:
                    matrix[row, column[unknown]] = slope
        with np.errstate(all="ignore"):
            matrix *= scales
            sizes = np.abs(matrix).max(axis=1)
            weights = 1 / np.maximum(sizes, 1e-8 * sizes.max() + 1e-300)
            residual = np.array([value for value, _, _ in results]) * weights
            if not (np.isfinite(matrix).all() and np.isfinite(residual).all()):
                return False
            step = np.linalg.lstsq(matrix * weights[:, None], residual, rcond=1e-9)[0]
            step *= scales * min(1.0, 3 / (np.abs(step).max() + 1e-300))
            before = np.array([point[u] for u in free])
            for damping in (1, 0.5, 0.2, 0.05):
                after = before - damping * step
                after[np.abs(after) < 1e-11 * scales] = 0
                point.update(zip(free, after.tolist(), strict=True))
                results = [each.run(point) for each in equations]
                if all(_small(each, 1e-12) for each in results):
                    return True
                left = np.linalg.norm(
                    np.array([value for value, _, _ in results]) * weights
                ) / np.linalg.norm(residual)
                if left < 1:
                    break
            else:
                return False
            if (slow := slow + bool(left > _PROGRESS)) > MOST_SLOW_STEPS:
                return False
    return False


def jacobian(equations: Sequence[Tape], columns: Sequence[Term], point: Point) -> list[list[float]]:
    rows = [dict(zip(each.unknowns, each.run(point)[1], strict=False)) for each in equations]
    return [[row.get(unknown, 0.0) for unknown in columns] for row in rows]
