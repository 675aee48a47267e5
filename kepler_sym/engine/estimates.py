"""The two sides of a relation between numbers, in floating point."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

from kepler_sym.engine.unknowns import quantities
from kepler_sym.kernel import Rejected, scalar
from kepler_sym.numeric import Sample, cores, true_at
from kepler_sym.terms import Num, Rel
from kepler_sym.theories import gap_and_slack, in_si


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
