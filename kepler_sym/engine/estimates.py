"""The two sides of a relation between numbers, in floating point."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from kepler_sym.engine.unknowns import quantities
from kepler_sym.kernel import Rejected, scalar
from kepler_sym.numeric import Sample, cores, true_at
from kepler_sym.terms import (
    INFINITY,
    At,
    Call,
    Num,
    Rel,
    Sort,
    Sum,
    free_symbols,
    number,
    subtrees,
    swap,
    symbols,
)
from kepler_sym.theories import gap_and_slack, in_si

_SMALL = Fraction(2, 7), Fraction(3, 5)
_LENGTHS, _SETTLED = (12, 13, 24), 0.01
"""Where a series is cut off, and the share of the gap by which its sides may still move between them.
Even the tail 1/ln n moves by a fifth."""


class Estimate(NamedTuple):
    """`slack` is how far the gap moves if each rounded figure is off by its last place."""

    left: float
    right: float
    gap: float
    slack: float

    is_clearly_unequal: bool


def estimate(relation: Rel, answer: Num | None = None) -> Estimate:
    """In SI units. The figure `answer` may be rounded even if whole. A symbol raises `Rejected`."""
    relation, sample = in_si(replace(relation, op="=")), Sample({}, lambda _: math.nan)
    if len(cores(relation)) > 1 or quantities(relation):
        raise Rejected("a side is not a number")
    left, right = (sample.measure(scalar(side))[0] for side in (relation.lhs, relation.rhs))
    return Estimate(
        left,
        right,
        *gap_and_slack(relation, sample, answer)[0],
        true_at(replace(relation, op="!="), sample) is True,
    )


def partial_sums_apart(relation: Rel) -> tuple[float, float] | None:
    """The two sides of an equation with infinite sums, if their partial sums settle on different values.

    Its letters get small values, at which a power series is likely to converge. A Fourier series may be
    meant for another range, and is left alone.
    """
    series = [each for each in subtrees(relation) if isinstance(each, Sum) and each.limits[1] == INFINITY]
    has_places = any(isinstance(each, At) for each in subtrees(relation))
    if has_places or len(series) < subtrees(relation).count(INFINITY):
        return None
    letters = free_symbols(relation)
    waves = (each for each in subtrees(relation) if isinstance(each, Call) and each.name in ("sin", "cos"))
    if not series or relation.op != "=" or any(each.of or each.sort is not Sort.REAL for each in letters):
        return None
    if any(one.var in symbols(each) for each in waves for one in series):
        return None
    for scale in _SMALL:
        values = {each: number(scale / (n + 1)) for n, each in enumerate(letters)}
        try:
            *early, last = (estimate(swap(relation, values | {INFINITY: number(n)})) for n in _LENGTHS)
        except (Rejected, OverflowError):
            return None
        if not (last.is_clearly_unequal and all(_is_settled(each, last) for each in early)):
            return None
    return last.left, last.right


def _is_settled(early: Estimate, late: Estimate) -> bool:
    return abs(early.left - late.left) + abs(early.right - late.right) < _SETTLED * abs(
        late.left - late.right
    )
