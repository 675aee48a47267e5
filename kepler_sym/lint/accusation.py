"""What can be said of a line that was not seen to follow: each ground for blame, in turn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from kepler_sym.engine import Effort
from kepler_sym.lint.consequence import what_follows
from kepler_sym.lint.context import Context
from kepler_sym.lint.evidence import may_be_blamed
from kepler_sym.lint.forms import has_antiderivative, is_closed, is_worked_calculus
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.lint.integration import as_integrated
from kepler_sym.lint.rules import broken_step, dimensions, not_a_solution, repeated_slip, slip
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line, log_readings
from kepler_sym.terms import Rel, Term


def accuse(inquiry: Inquiry, first: Term, next_link: Line | None, around: Sequence[Line]) -> Ruling | None:
    """`first` is the start of the line's chain, and `around` holds the nearby lines that were not blamed."""
    solving, integrating = list(not_a_solution.inquiries(inquiry, first)), list(as_integrated(inquiry, first))
    blamable = may_be_blamed(inquiry.line, inquiry.relation) and not _holds_in_another_base(inquiry)
    for other in (*solving, *integrating):
        if ruling := what_follows(other, Effort.SIGNS):
            slipped = blamable and not has_antiderivative(first) and slip.check(inquiry)
            return slipped or _chosen(other, ruling)
    carried = repeated_slip.inherited(inquiry)
    if not blamable:
        return carried
    mends_next = partial(_mends, next_link, inquiry.context)
    return (
        (repeated_slip.check(inquiry, carried, mends_next) if carried else slip.check(inquiry, mends_next))
        or next(filter(None, map(not_a_solution.check, solving)), None)
        or next(filter(None, map(slip.check, integrating)), None)
        or broken_step.check(inquiry, first)
        or carried
        or dimensions.check(inquiry, first, around)
    )


def slip_despite(inquiry: Inquiry, proved: Ruling) -> Ruling | None:
    """An old special case may make a botched derivative or integral true by accident."""
    line, relation = inquiry.line, inquiry.relation
    old = [each for each in proved.uses if each.line and each not in inquiry.context.premises[-6:]]
    is_lucky = any(each.special or proved.conditions for each in old)
    if is_lucky and is_worked_calculus(relation) and may_be_blamed(line, relation):
        return slip.check(Inquiry(line, relation, Context()))
    return None


def _mends(next_link: Line | None, context: Context, mended: Rel) -> bool:
    """Whether the next link holds after an edited line, and not after the line as written."""
    if next_link is None or (link := next_link.relation) is None or link.op != "=" or is_closed(link.rhs):
        return False

    def holds_from(side: Term) -> bool:
        return any(
            each.witness.holds() for each in Inquiry(next_link, replace(link, lhs=side), context).worlds()
        )

    return holds_from(mended.rhs) and not holds_from(link.lhs)


def _chosen(inquiry: Inquiry, ruling: Ruling) -> Ruling:
    """The line is one of many that the line before allows."""
    if ruling.verdict == Verdict.UNDECIDED:
        return Ruling(Verdict.UNDECIDED, "It fits the line before at sample values, but no proof was found.")
    if inquiry.equation:
        return Ruling(
            Verdict.ASSUMED, "It solves {lines}, and is taken as the solution meant.", (inquiry.equation,)
        )
    return Ruling(Verdict.ASSUMED, "It holds up to a constant, which is taken as chosen.", ruling.uses)


def _holds_in_another_base(inquiry: Inquiry) -> bool:
    others = (each.of(inquiry.relation) for each in log_readings([inquiry.relation]))
    inquiries = (Inquiry(inquiry.line, each, inquiry.context, inquiry.extra) for each in others)
    return any(world.witness.holds() for each in inquiries for world in each.worlds())
