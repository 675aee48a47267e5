"""The methods that full effort adds to algebra. Each knows at a glance whether a goal is of its kind."""

from __future__ import annotations

from kepler_sym.kernel.errors import Rejected
from kepler_sym.kernel.theorem import Theorem
from kepler_sym.prover.angles import by_angles
from kepler_sym.prover.budget import Budget
from kepler_sym.prover.initial_values import by_uniqueness
from kepler_sym.prover.integrals import by_integration
from kepler_sym.prover.lengths import by_lengths
from kepler_sym.prover.logarithms import by_logarithms
from kepler_sym.prover.monotony import by_monotony
from kepler_sym.prover.proofs import supposing
from kepler_sym.prover.roots import by_root
from kepler_sym.terms import Formula, Implies, Rel

_TACTICS = by_integration, by_uniqueness, by_root, by_monotony, by_logarithms, by_angles, by_lengths


def by_tactics(goal: Formula, premises: list[Theorem], budget: Budget) -> Theorem | None:
    if isinstance(goal, Implies):
        return supposing(goal, premises, lambda wanted, known: by_tactics(wanted, known, budget))
    for tactic in _TACTICS if isinstance(goal, Rel) else ():
        assert isinstance(goal, Rel)
        try:
            if proof := tactic(goal, premises, budget):
                return proof
        except Rejected:
            # A proposal had no meaning, or was too large. The goal itself may still be within reach.
            continue
    return None
