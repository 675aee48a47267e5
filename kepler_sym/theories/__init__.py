"""One module for each kind of mathematics: how it is put to the kernel, and its tactics."""

from kepler_sym.theories.complex_numbers import complex_symbols
from kepler_sym.theories.dimensions import Scalings, demands, units_clash
from kepler_sym.theories.integrals import closed_forms, evaluations
from kepler_sym.theories.lowering import conjunction, explicit_partials, follows, granted, meanings
from kepler_sym.theories.rounding import (
    in_si,
    last_place,
    restated,
    rounded,
    show_decimal,
    show_sides,
    show_value,
    units_in,
)
from kepler_sym.theories.tactics import TACTICS

__all__ = [
    "TACTICS",
    "Scalings",
    "closed_forms",
    "complex_symbols",
    "conjunction",
    "demands",
    "evaluations",
    "explicit_partials",
    "follows",
    "granted",
    "in_si",
    "last_place",
    "meanings",
    "restated",
    "rounded",
    "show_decimal",
    "show_sides",
    "show_value",
    "units_clash",
    "units_in",
]
