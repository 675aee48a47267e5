"""Evaluates, samples and integrates, to guide the search and to refute. Nothing here proves anything."""

from kepler_sym.numeric.counterexamples import Counterexample, Situation, refute
from kepler_sym.numeric.floats import Point, Sample, tape, unknowns
from kepler_sym.numeric.instants import departure, unfolded
from kepler_sym.numeric.prolongation import (
    MOST_DERIVATIVES,
    derivative_of,
    entangled,
    highest_order,
    is_law,
    overdetermined,
    prolongations,
    unknown_functions,
)
from kepler_sym.numeric.quadrature import ENDLESS, Quadrature, is_explicit
from kepler_sym.numeric.sampling import Samples, sign_of_number, true_at
from kepler_sym.numeric.solver import VANISHING, Condition, Solver, all_conditions, conditions, generic
from kepler_sym.numeric.translation import (
    AXES,
    atom_term,
    binders,
    cores,
    definite_integrals,
    delicate,
    has_meaning,
    is_bound,
    is_component,
    poly_term,
    quantity,
    subterms,
    surface,
    value_term,
)
