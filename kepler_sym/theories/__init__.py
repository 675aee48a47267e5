"""One module for each kind of mathematics: how it is put to the kernel, and its tactics."""

from kepler_sym.theories.complex_numbers import complex_symbols
from kepler_sym.theories.dimensions import Scalings, demands, units_clash
from kepler_sym.theories.integrals import closed_forms, evaluations
from kepler_sym.theories.lowering import definedness, explicit_partials, is_open, lowered
from kepler_sym.theories.rounding import (
    gap_and_slack,
    in_si,
    loose_decimals,
    may_be_rounded,
    standing_for,
    within_rounding,
)
from kepler_sym.theories.solutions import Solution, as_solution, fitted
from kepler_sym.theories.tactics import TACTICS
