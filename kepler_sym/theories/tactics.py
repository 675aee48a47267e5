"""The methods beyond algebra. Each knows at a glance whether a goal is of its kind."""

from __future__ import annotations

from kepler_sym.theories.angles import by_angles
from kepler_sym.theories.induction import by_induction
from kepler_sym.theories.initial_values import by_uniqueness
from kepler_sym.theories.integrals import by_integration
from kepler_sym.theories.lengths import by_lengths
from kepler_sym.theories.linearity import by_linearity
from kepler_sym.theories.logarithms import by_logarithms
from kepler_sym.theories.monotony import by_monotony
from kepler_sym.theories.roots import by_root

TACTICS = (
    by_integration,
    by_induction,
    by_linearity,
    by_uniqueness,
    by_root,
    by_monotony,
    by_logarithms,
    by_angles,
    by_lengths,
)
