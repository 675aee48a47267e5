"""The bridge to sympy: what an author writes, its conversion to and from terms, and proposed next lines."""

from kepler_sym.symbolic.from_sympy import assumptions_of, dimensions_of, survey, to_formula, to_term
from kepler_sym.symbolic.into_sympy import to_sympy
from kepler_sym.symbolic.names import latex_name, plain_name
from kepler_sym.symbolic.objects import (
    SymbolicError,
    at,
    column,
    constants,
    cross,
    defined,
    derivative,
    differential,
    dot,
    during,
    equal,
    iff,
    implies,
    integral,
    norm,
    rate,
    t,
    variable,
    varying,
    vector,
)
from kepler_sym.symbolic.operations import (
    antiderivative,
    cancel,
    collect,
    differentiate,
    expand,
    factor,
    series,
    solve_for,
    substitute,
    tidy,
    work_out,
)
