"""One file for each reason for which a line may be called wrong: its text, its example and its check."""

from kepler_sym.lint.rules import (
    approximation,
    arithmetic,
    broken_step,
    contradiction,
    dimensions,
    miscopy,
    misprint,
    not_a_solution,
    repeated_slip,
    scaling,
    slip,
    stencil,
    stray_index,
    termwise,
    unproved,
    vector_and_scalar,
)

_IN_ORDER = (
    arithmetic,
    slip,
    broken_step,
    termwise,
    not_a_solution,
    contradiction,
    dimensions,
    scaling,
    vector_and_scalar,
    repeated_slip,
    stencil,
    miscopy,
    misprint,
    stray_index,
    approximation,
    unproved,
)
RULES = {each.RULE.code: each.RULE for each in _IN_ORDER}
