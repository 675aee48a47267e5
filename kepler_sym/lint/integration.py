"""A line that may be the line before it, integrated: then it holds only up to a constant."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from kepler_sym.engine import unknown_functions
from kepler_sym.kernel import Rejected
from kepler_sym.lint.context import Premise
from kepler_sym.lint.forms import has_antiderivative, is_offered
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.terms import At, Deriv, Rel, Term, variables, walk


def as_integrated(inquiry: Inquiry, first: Term) -> Iterator[Inquiry]:
    """The inquiry into the line's derivative. `first` is the start of its chain."""
    relation, near = inquiry.relation, inquiry.context.just_before(inquiry.line)
    clocks = variables(relation)
    with suppress(Rejected):
        if (
            len(clocks) == 1
            and inquiry.goal is relation
            and (_is_integrated(inquiry, near) or has_antiderivative(first))
        ):
            yield inquiry.asked(
                "integrates", lambda each: Rel("=", Deriv(each.lhs, clocks[0]), Deriv(each.rhs, clocks[0]))
            )


def _is_integrated(inquiry: Inquiry, near: list[Premise]) -> bool:
    """It is offered as a consequence, and a line just before speaks of the rates of what it speaks of."""
    line = inquiry.line
    own = {(jet.head, sum(jet.orders) + 1) for jet in unknown_functions(inquiry.goal)}
    before = [
        each
        for each in near
        if own & {(jet.head, sum(jet.orders)) for jet in unknown_functions(each.relation)}
    ]
    in_one_display = any(each.line and each.line.formula == line.formula for each in before)
    if any(isinstance(each, At) for each in walk(inquiry.relation)):
        return False
    return bool(before) and not line.link and (is_offered(line) or in_one_display)
