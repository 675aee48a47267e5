"""Searches for certificates. A bug here can lose a proof, never forge one."""

from kepler_sym.prover.budget import Budget, Exhausted
from kepler_sym.prover.certificates import GIVING_UP, Methods, polys
from kepler_sym.prover.elimination import Elimination, pivot_on
from kepler_sym.prover.explanation import by_series, evidently, relied_on
from kepler_sym.prover.proofs import (
    FALSE,
    certify,
    contradictory,
    directly,
    find_proof,
    fresh_point,
    supposing,
)
from kepler_sym.prover.quotients import Quotients, depends, minus, number_of, simplified, square_root, weights
from kepler_sym.prover.transcendental import (
    MOST_POINTS,
    RIGHT_ANGLE,
    angles,
    calls,
    enclosures,
    inverses,
    ranges,
)
