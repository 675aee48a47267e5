"""One module for each kind of mathematics: how it is put to the kernel, and its tactics."""

from kepler_sym.theories.complex_numbers import complex_symbols
from kepler_sym.theories.declared_dimensions import NATURAL_UNITS, is_in_numbers, mismatch
from kepler_sym.theories.dimensions import Scalings, demands, units_clash
from kepler_sym.theories.evaluating import Evaluator, closed_forms
from kepler_sym.theories.indices import is_about_numbers
from kepler_sym.theories.integrals import evaluations, is_divergent
from kepler_sym.theories.limits import has_no_value, limit_value
from kepler_sym.theories.lowering import definedness, is_open, lowered
from kepler_sym.theories.operations import facts_about, is_wide
from kepler_sym.theories.operators import has_operators
from kepler_sym.theories.partials import explicit_partials
from kepler_sym.theories.remainders import REMAINDERS, may_be_bounded
from kepler_sym.theories.restating import Restated, models, restated
from kepler_sym.theories.rounding import (
    gap_and_slack,
    in_si,
    loose_decimals,
    may_be_rounded,
    standing_for,
    within_rounding,
)
from kepler_sym.theories.solutions import Solution, as_solution, fitted
from kepler_sym.theories.sums import diverges, sum_value
from kepler_sym.theories.tactics import TACTICS
