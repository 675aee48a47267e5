"""Evaluates, samples and integrates, to guide the search and to refute. Nothing here proves anything."""

from kepler_sym.numeric.counterexamples import Counterexample, Situation, can_hold, refute, witness
from kepler_sym.numeric.floats import Point, Sample, tape, unknowns
from kepler_sym.numeric.instants import Departure, departure, unfolded
from kepler_sym.numeric.prolongation import (
    MOST_DERIVATIVES,
    derivative_of,
    highest_order,
    is_law,
    prolongations,
    unknown_functions,
)
from kepler_sym.numeric.quadrature import ENDLESS, Quadrature
from kepler_sym.numeric.sampling import Samples, true_at
from kepler_sym.numeric.solver import OPPOSITE, Solver, all_conditions, conditions
from kepler_sym.numeric.translation import (
    AXES,
    atom_term,
    cores,
    definite_integrals,
    delicate,
    is_bound,
    is_component,
    nodes,
    poly_term,
    quantity,
    subterms,
    surface,
    value_term,
)

__all__ = [
    "AXES",
    "ENDLESS",
    "MOST_DERIVATIVES",
    "OPPOSITE",
    "Counterexample",
    "Departure",
    "Point",
    "Quadrature",
    "Sample",
    "Samples",
    "Situation",
    "Solver",
    "all_conditions",
    "atom_term",
    "can_hold",
    "conditions",
    "cores",
    "definite_integrals",
    "delicate",
    "departure",
    "derivative_of",
    "highest_order",
    "is_bound",
    "is_component",
    "is_law",
    "nodes",
    "poly_term",
    "prolongations",
    "quantity",
    "refute",
    "subterms",
    "surface",
    "tape",
    "true_at",
    "unfolded",
    "unknown_functions",
    "unknowns",
    "value_term",
    "witness",
]
