"""Searches for certificates. A bug here can lose a proof, never forge one."""

from kepler_sym.prover.budget import Budget, Exhausted
from kepler_sym.prover.certificates import GIVING_UP, Effort, polys
from kepler_sym.prover.elimination import Elimination, pivot_on
from kepler_sym.prover.proofs import (
    FALSE,
    certify,
    contradictory,
    directly,
    find_proof,
    fresh_point,
    supposing,
)
from kepler_sym.prover.quotients import Quotients, depends, minus, simplified, weights
from kepler_sym.prover.transcendental import (
    MOST_POINTS,
    RIGHT_ANGLE,
    angles,
    calls,
    enclosures,
    inverses,
    ranges,
)

__all__ = [
    "FALSE",
    "GIVING_UP",
    "MOST_POINTS",
    "RIGHT_ANGLE",
    "Budget",
    "Effort",
    "Elimination",
    "Exhausted",
    "Quotients",
    "angles",
    "calls",
    "certify",
    "contradictory",
    "depends",
    "directly",
    "enclosures",
    "find_proof",
    "fresh_point",
    "inverses",
    "minus",
    "pivot_on",
    "polys",
    "ranges",
    "simplified",
    "supposing",
    "weights",
]
