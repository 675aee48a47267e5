"""Whether a later line shows that the repair of a slip is what its author meant."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from kepler_sym.kernel import Rejected
from kepler_sym.lint.context import Premise, as_one
from kepler_sym.lint.forms import is_closed
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.meaning import Line
from kepler_sym.terms import Rel, Term

REACH = 3
"""How many formulas on such a line may stand."""


def is_borne_out(inquiry: Inquiry, repaired: Rel, first: Term | None, later: Sequence[Line]) -> bool:
    """Some line after it follows from the repair, and not from what was written.

    `first` is the start of the line's chain.
    """
    line = inquiry.line

    def follows(other: Line, relation: Rel) -> bool:
        assert other.relation is not None
        if other.chain == line.chain:
            onward = Inquiry(other, replace(other.relation, lhs=relation.rhs), inquiry.context)
            return onward.holds_at_a_sample()
        premise = Premise(as_one(replace(relation, lhs=first or relation.lhs), inquiry.unreal), line)
        onward = Inquiry(other, other.relation, inquiry.context, {premise: 0.1})
        holding = (each for each in onward.worlds() if each.witness.holds())
        return any(premise in each.support(onward.goal) for each in islice(holding, 2))

    if repaired.lhs != inquiry.relation.lhs and is_closed(repaired.rhs):
        # An equation such as this may be there to fix a constant.
        return False
    for position, other in enumerate(later):
        is_near = other.problem_number == line.problem_number and other.formula - line.formula <= REACH
        if (
            is_near
            and other.relation
            and other.relation.op == "="
            and not (position and other.chain == line.chain)
        ):
            with suppress(Rejected):
                if follows(other, repaired) and not follows(other, inquiry.relation):
                    return True
    return False
