"""Searches for certificates and counterexamples. A bug here can lose a proof, never forge one."""

from kepler_sym.prover.budget import Budget
from kepler_sym.prover.certificates import Effort
from kepler_sym.prover.counterexamples import Counterexample, refute, witness
from kepler_sym.prover.proofs import contradictory, find_proof

__all__ = ["Budget", "Counterexample", "Effort", "contradictory", "find_proof", "refute", "witness"]
