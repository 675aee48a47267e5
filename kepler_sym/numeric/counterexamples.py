"""Witnesses and counterexamples: sample points that stand for real solutions, confirmed in balls.

A point is not yet a solution of differential givens. It counts only where differentiating them once
more brings no new constraint and their rank is steady, for then a local solution passes through it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import TypeGuard

from flint import arb, arb_mat, ctx, fmpq

from kepler_sym.kernel import Ball, Jet, Rejected, add, ball, conjuncts, expand, leaves, mul, surely
from kepler_sym.numeric.floats import Point, Sample, tape, unknowns
from kepler_sym.numeric.prolongation import highest_order, is_law, prolongations, unknown_functions
from kepler_sym.numeric.quadrature import Quadrature, enclosure, is_explicit, parameters
from kepler_sym.numeric.sampling import true_at
from kepler_sym.numeric.solver import (
    OPPOSITE,
    Condition,
    Solver,
    all_conditions,
    conditions,
    is_whole,
    jacobian,
)
from kepler_sym.numeric.translation import cores, quantity, subterms
from kepler_sym.terms import (
    ONE,
    ZERO,
    Add,
    Defined,
    During,
    Formula,
    Implies,
    Integral,
    NonAlgebraic,
    Or,
    Rel,
    Term,
    number,
    variables,
)

MOST_CONFIRMATIONS, MOST_BLIND, MOST_QUADRATURES = 16, 4, 2
PRECISION = 640
RADIUS = 2.0**-250
"""The relative radius of a solved unknown. Newton's method runs until it is within the square of this."""
NOISE = 2.0**-400


@dataclass(frozen=True)
class Counterexample:
    """Values that meet the givens, and what the two sides of the claim come to. Vectors are triples."""

    values: tuple[tuple[Term, tuple[Ball, ...]], ...]
    left: tuple[Ball, ...]
    right: tuple[Ball, ...]
    point: Point


class Situation:
    """Some givens, with the derivatives of them that a claim calls for."""

    def __init__(self, givens: Sequence[Formula], about: Formula) -> None:
        self.givens, self.about = list(conjuncts(givens)), about
        self._depths: dict[int, list[Condition]] = {}

    def conditions(self, extra: int = 0) -> list[Condition]:
        if extra not in self._depths:
            derived = [result for *_, result in prolongations(self.about, self.givens, extra, False)]
            self._depths[extra] = all_conditions([*self.givens, *derived])
        return self._depths[extra]

    @property
    def differential(self) -> bool:
        """Laws without derivatives count too if there are several: they may disagree an instant later."""
        laws = sum(map(is_law, self.givens))
        return laws > (highest_order([self.about, *self.givens]) == 0)

    def solver(
        self, also: Sequence[Formula] = (), seed: int = 0, readable: bool = False, extra: int = 0
    ) -> Solver:
        sides = (
            [Defined(side) for side in (self.about.lhs, self.about.rhs)]
            if isinstance(self.about, Rel)
            else []
        )
        hidden = [Condition(add(ONE, mul(ZERO, each)), ">") for each in _parameters([self.about])]
        return Solver([*self.conditions(extra), *all_conditions([*also, *sides]), *hidden], seed, readable)

    def samples(self) -> list[Sample]:
        """A few points, with no claim that a solution passes through them."""
        solver = self.solver()
        return [Quadrature(point, solver.draw) for point in islice(solver.points(16), 5)]

    def is_concrete(self) -> bool:
        """Whether a point can speak for these formulas: none is opaque, or ties two instants."""
        formulas = [self.about, *self.givens]
        if any(
            isinstance(jet.head, NonAlgebraic)
            for each in formulas
            for core in cores(each)
            for jet in leaves(core)
        ):
            return False
        if not all(conditions(each) or isinstance(each, During | Implies | Or) for each in self.givens):
            return False
        places: dict[object, set[tuple[Term, ...]]] = {}
        for jet in (jet for formula in formulas for jet in unknown_functions(formula)):
            places.setdefault(jet.head, set()).add(jet.args)
        ruled = [each for each in self.givens if not isinstance(each, Defined) and variables(each)]
        return all(len(places[jet.head]) == 1 for each in ruled for jet in unknown_functions(each))

    def solutions(
        self, also: Sequence[Formula] = (), tries: int = 24, seed: int = 0
    ) -> Iterator[tuple[Solver, Point]]:
        """Points through which a solution passes, readable ones first."""
        extra = 0
        for readable in (True, False):
            points = (solver := self.solver(also, seed, readable, extra)).points(tries)
            while (point := next(points, None)) is not None:
                if self.extends(point, extra):
                    yield solver, point
                elif extra < 3 and self.extends(point, extra, regular_only=True):
                    extra += 1
                    points = (solver := self.solver(also, seed, readable, extra)).points(tries)

    def extends(self, point: Point, extra: int, regular_only: bool = False) -> bool:
        if not self.differential:
            return True
        import numpy as np

        def rank(rows: Sequence[Condition], columns: Sequence[Term], at: Point) -> int:
            matrix = np.array(jacobian([tape(each.core) for each in rows], columns, at)).reshape(
                len(rows), -1
            )
            sizes = np.abs(matrix).max(axis=1, initial=0.0)
            kept = matrix[sizes > 1e-9] / sizes[sizes > 1e-9, None]
            return int(np.linalg.matrix_rank(kept, tol=1e-7)) if kept.size else 0

        lower = [each for each in self.conditions(extra) if each.op == "=" and _has_function(each)]
        if any(unknown not in point for each in lower for unknown in unknowns(each.core)):
            return False
        if any(
            not any(abs(s) > 1e-7 for s in tape(each.core).run(point)[1]) and _varies(each) for each in lower
        ):
            return False
        if regular_only:
            return True
        upper = [each for each in self.conditions(extra + 1) if each.op == "=" and _has_function(each)]
        solver = Solver(upper)
        longer = {each: solver.draw(each) for each in solver.unknowns} | point
        if not solver.settle(longer, frozen=point):
            return False
        varying = [each for each in solver.unknowns if isinstance(each, Jet) and each.args]
        new = [each for each in varying if each not in point]
        return rank(upper, varying, longer) - rank(upper, new, longer) <= rank(lower, varying, longer)


def _is_definite(unknown: Term) -> TypeGuard[Integral]:
    """An indefinite integral has a constant of its own, and so may take any value at one point."""
    return isinstance(unknown, Integral) and unknown.limits is not None


def _parameters(formulas: Sequence[Formula]) -> list[Jet]:
    """What the integrals depend on. A point takes each integral whole, and would leave these out."""
    whole = [each for formula in formulas for core in cores(formula) for each in unknowns(core)]
    return [
        jet for each in whole if isinstance(each, Integral) and is_explicit(each) for jet in parameters(each)
    ]


def _has_function(condition: Condition) -> bool:
    return any(jet.args for jet in leaves(condition.core))


def _varies(condition: Condition) -> bool:
    """False for an equation that reads 0 = 0 everywhere, as a component of a vector equation may."""
    solver = Solver([], seed=1)
    return any(tape(condition.core).run({each: solver.draw(each) for each in unknowns(condition.core)})[1])


def refute(
    claim: Rel, givens: Sequence[Formula], also: Sequence[Formula] = (), tries: int = 24
) -> Counterexample | None:
    """A confirmed counterexample. `also` narrows the search, and is not differentiated."""
    situation = Situation(givens, claim)
    if claim.op not in OPPOSITE or not situation.is_concrete():
        return None
    integrals = [each for core in cores(claim) for each in unknowns(core) if _is_definite(each)]
    if not all(map(is_explicit, integrals)):
        return None
    attempts = MOST_QUADRATURES if integrals else MOST_CONFIRMATIONS
    # Floats cannot see a tiny gap, so a few points at which the sides seem equal are tried too.
    blind = 0 if integrals else MOST_BLIND
    for narrowed, count in [([], tries), *([] if integrals else _near_misses(claim, tries))]:
        for solver, point in situation.solutions([*also, *narrowed], count):
            sample = Quadrature(dict(point), solver.draw)
            if true_at(claim, sample) is not False:
                is_close = true_at(Rel("=", claim.lhs, claim.rhs), sample) is not False
                if not is_close or (blind := blind - 1) < 0:
                    continue
            if found := _confirmed(claim, situation, solver, point):
                tidied = point if integrals else _tidied(solver, point)
                if tidied != point and any(situation.extends(tidied, extra) for extra in (0, 1)):
                    return _confirmed(claim, situation, solver, tidied) or found
                return found
            if not (attempts := attempts - 1):
                return None
    return None


def _near_misses(claim: Rel, tries: int) -> Iterator[tuple[list[Formula], int]]:
    """Where chance would not look, and how often to try: just past the boundary, and on it."""
    for places in (2, 4, 7) if claim.op in ("<", "<=", ">", ">=") else ():
        past = number(1 if claim.op in ("<", "<=") else -1, 10**places)
        yield [Rel("=", claim.lhs, Add((claim.rhs, past)))], tries // 4
    if claim.op in ("!=", "<", ">"):
        yield [Rel("=", claim.lhs, claim.rhs)], tries


def _tidied(solver: Solver, point: Point) -> Point:
    """Round one unknown after another to a readable value, while the others can make up for it."""
    frozen = [each for each, value in point.items() if _exact(value, 4) is not None]
    for unknown in [each for each in point if each not in frozen][:16]:
        for denominator in (1, 4):
            moved = point | {unknown: round(point[unknown] * denominator) / denominator}
            if moved[unknown] and solver.settle(moved, [*frozen, unknown]) and solver.meets(moved):
                point = moved
                frozen.append(unknown)
                break
    return point


def _exact(value: float, denominator: int) -> Fraction | None:
    near = Fraction(value).limit_denominator(denominator)
    return near if abs(near - Fraction(value)) <= 1e-12 * abs(value) and abs(value) < 1e9 else None


def _confirmed(claim: Rel, situation: Situation, solver: Solver, point: Point) -> Counterexample | None:
    with ctx.workprec(PRECISION):
        known = _enclosed(solver, point)
        if known is None or not _one_value_each(known):
            return None
        if not all(_is_true(each, known) for each in situation.givens if isinstance(each, Implies | Or)):
            return None
        # A function that touches its bound is not free to have any slope there.
        bounds = [each for each in situation.conditions() if each.op in ("<=", ">=") and _has_function(each)]
        if not all(surely(ball(each.core, known), "!=") for each in bounds):
            return None
        gaps = [ball(core, known) for core in cores(claim)]
        fails = all if claim.op == "!=" else any
        if not all(gap.is_finite() for gap in gaps) or not fails(
            surely(gap, OPPOSITE[claim.op]) for gap in gaps
        ):
            return None
        written = [
            u for formula in (claim, *situation.givens) for core in cores(formula) for u in unknowns(core)
        ]
        jets = [*(each for each in written if isinstance(each, Jet)), *_parameters([claim])]
        names = dict.fromkeys(map(quantity, jets))

        def components(term: Term) -> tuple[Ball, ...]:
            return tuple(known.get(p, arb(0)) if isinstance(p, Jet) else ball(p, known) for p in expand(term))

        try:
            values = tuple((name, components(name)) for name in names)
        except Rejected:
            return None
        return Counterexample(values, components(claim.lhs), components(claim.rhs), point)


def _is_true(formula: Formula, known: dict[Term, Ball]) -> bool:
    """Whether a formula with connectives is surely true."""

    def sure(part: Formula, negated: bool) -> bool:
        if not isinstance(part, Rel) or any(u not in known for core in cores(part) for u in unknowns(core)):
            return False
        return all(
            surely(ball(core, known), OPPOSITE[part.op] if negated else part.op) for core in cores(part)
        )

    if isinstance(formula, Implies):
        failing = any(sure(each, True) for each in conjuncts([formula.condition]))
        return failing or all(sure(each, False) for each in conjuncts([formula.consequence]))
    return isinstance(formula, Or) and any(sure(each, False) for each in formula.parts)


def _enclosed(solver: Solver, point: Point) -> dict[Term, Ball] | None:
    """Balls around a true solution near `point`: exact fractions if they fit, or else Newton's method."""
    integrals = [each for each in point if _is_definite(each)]
    if any(each in equation.unknowns for each in integrals for equation in solver.equations):
        return None
    point = {each: value for each, value in point.items() if each not in integrals}
    if not all(is_explicit(each) and point.keys() >= set(parameters(each)) for each in integrals):
        return None
    fractions = {each: _exact(value, 720) for each, value in point.items()}
    values = {each: _start(value, fractions[each]) for each, value in point.items()}
    equations = [each.term for each in solver.equations]
    columns = sorted(
        (each for each in point if not is_whole(each)), key=lambda each: fractions[each] is not None
    )
    rows, solved = _square_part(jacobian(solver.equations, columns, point))
    chosen = [columns[index] for index in solved]
    slopes = arb_mat(jacobian([solver.equations[row] for row in rows], chosen, point)) if rows else None

    def widened(radius: float) -> dict[Term, Ball]:
        return values | {each: values[each] + arb(0, radius) * values[each].abs_upper() for each in chosen}

    for attempt in range(60):
        tight = widened(RADIUS**2) if attempt else dict(values)
        if all(ball(each, tight).is_finite() and ball(each, tight).contains(0) for each in equations):
            exact = not attempt and all(ball(each, tight) == 0 for each in equations)
            known = dict(values) if exact else widened(RADIUS)
            # Beside unknowns near 1, the residuals cannot tell so small a value from 0.
            known |= {each: arb(0, NOISE) for each in chosen if 0 < abs(values[each]) < NOISE}
            known |= {each: enclosure(each, known) for each in integrals}
            return known if all(surely(ball(each.core, known), each.op) for each in solver.others) else None
        if slopes is None:
            break
        centre = dict(values)
        residual = arb_mat([[ball(equations[row], centre).mid()] for row in rows])
        step = slopes.solve(residual, nonstop=True, algorithm="approx")
        for index, each in enumerate(chosen):
            values[each] = (values[each] - step[index, 0]).mid()
            if not values[each].is_finite():
                return None
    return None


def _start(value: float, near: Fraction | None) -> Ball:
    if near is not None:
        return arb(fmpq(near.numerator, near.denominator))
    # Newton's method is too slow at a double root, such as those of cos x = 1.
    quarters = round(2 * value / math.pi)
    return (
        arb.pi() * quarters / 2
        if 0 < abs(quarters) < 40 and abs(value - quarters * math.pi / 2) < 1e-6
        else arb(value)
    )


def _square_part(matrix: list[list[float]]) -> tuple[list[int], list[int]]:
    """Independent rows and as many columns, the earlier columns preferred."""
    rows = {
        index: [x / size for x in row]
        for index, row in enumerate(matrix)
        if (size := max(map(abs, row), default=0))
    }
    chosen_rows, chosen_columns = [], []
    for column in range(len(matrix[0]) if matrix else 0):
        best = max(rows, key=lambda index: abs(rows[index][column]), default=None)
        largest = max(abs(row[column]) / (max(map(abs, row)) or 1) for row in matrix)
        if best is not None and abs(rows[best][column]) > 1e-7 * largest:
            pivot = rows.pop(best)
            chosen_rows.append(best)
            chosen_columns.append(column)
            for index, row in rows.items():
                if ratio := row[column] / pivot[column]:
                    rows[index] = [x - ratio * y for x, y in zip(row, pivot, strict=True)]
    return chosen_rows, chosen_columns


def _one_value_each(known: dict[Term, Ball]) -> bool:
    """A function must not be given two values at one point."""
    jets = [each for each in known if isinstance(each, Jet) and each.args]
    for position, a in enumerate(jets):
        for b in jets[:position]:
            if (a.source, a.orders) == (b.source, b.orders) and not known[a].overlaps(known[b]):
                solver, filled = Solver([], seed=2), dict(known)
                for each in subterms([*a.args, *b.args]):
                    if isinstance(each, Jet) and each not in filled:
                        filled[each] = arb(solver.draw(each))
                if all(
                    ball(x, filled).overlaps(ball(y, filled)) for x, y in zip(a.args, b.args, strict=True)
                ):
                    return False
    return True
