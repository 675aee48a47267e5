"""What can be said of a line that was not seen to follow: each ground for blame, in turn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from kepler_sym.lint import rules
from kepler_sym.lint.consequence import what_follows
from kepler_sym.lint.context import Context, names
from kepler_sym.lint.evidence import may_be_blamed
from kepler_sym.lint.forms import has_antiderivative, is_closed, is_worked_calculus
from kepler_sym.lint.homogeneity import find_clash
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.lint.questions import other_questions
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.slips import find_broken_step, find_slip
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line
from kepler_sym.terms import Rel, Term

SLIPS_LAST = 8
"""For how many formulas a slip may explain a later line."""


def accuse(inquiry: Inquiry, first: Term, next_link: Line | None, around: Sequence[Line]) -> Ruling | None:
    """`first` is the start of the line's chain, and `around` holds the nearby lines that were not blamed."""
    line = inquiry.line
    others, blamable = list(other_questions(inquiry, first)), may_be_blamed(line, inquiry.relation)
    for other in others:
        if ruling := what_follows(other, thorough=False):
            slip = blamable and not has_antiderivative(first) and find_slip(inquiry)
            return slip or _chosen(other, ruling)
    inherited = _inherited(inquiry)
    if not blamable:
        return inherited
    if inherited:
        # The lines that it follows from, with the slip among them mended, are the place to look.
        lines = {id(each.line) for each in inherited.uses}
        inquiry = inquiry.favouring(
            {each: 0.0 for each in inquiry.context.premises if id(each.line) in lines}
        )
    ruling = find_slip(inquiry, partial(_mends, next_link, inquiry.context))
    ruling = ruling or next(filter(None, map(find_slip, others)), None)
    if ruling and inherited:
        return replace(ruling, rule=rules.REPEATED_SLIP, origin=inherited.origin)
    return ruling or find_broken_step(inquiry, first) or inherited or find_clash(inquiry, first, around)


def unless_lucky(inquiry: Inquiry, proved: Ruling) -> Ruling:
    """An old special case may make a botched derivative or integral true by accident."""
    line, relation = inquiry.line, inquiry.relation
    old = [each for each in proved.uses if each.line and each not in inquiry.context.premises[-6:]]
    is_lucky = any(each.special or proved.conditions for each in old)
    if is_lucky and is_worked_calculus(relation) and may_be_blamed(line, relation):
        return find_slip(Inquiry(line, relation, Context())) or proved
    return proved


def _mends(next_link: Line | None, context: Context, mended: Rel) -> bool:
    """Whether the next link holds after an edited line, and not after the line as written."""
    if next_link is None or (link := next_link.relation) is None or link.op != "=" or is_closed(link.rhs):
        return False

    def holds_from(side: Term) -> bool:
        return any(each.holds() for each in Inquiry(next_link, replace(link, lhs=side), context).worlds())

    return holds_from(mended.rhs) and not holds_from(link.lhs)


def _inherited(inquiry: Inquiry) -> Ruling | None:
    """The line follows from a wrong one as that was written."""
    slips = [each for each in inquiry.context.slips if each.names & names(inquiry.goal)]
    slips = [each for each in slips if each.line and inquiry.line.formula - each.line.formula <= SLIPS_LAST]
    ruling = what_follows(inquiry.favouring(dict.fromkeys(slips, 0.2)), thorough=False) if slips else None
    origin = next((each.line for each in ruling.uses if each.slip), None) if ruling else None
    message = "It does not follow from the earlier lines once they are mended."
    return Ruling(Verdict.UNDECIDED, message, ruling.uses, origin=origin) if ruling and origin else None


def _chosen(inquiry: Inquiry, ruling: Ruling) -> Ruling:
    """The line is one of many that the line before allows."""
    if ruling.verdict == Verdict.UNDECIDED:
        return Ruling(Verdict.UNDECIDED, "It fits the line before at sample values, but no proof was found.")
    if inquiry.equation:
        return Ruling(
            Verdict.ASSUMED, "It solves {lines}, and is taken as the solution meant.", (inquiry.equation,)
        )
    return Ruling(Verdict.ASSUMED, "It holds up to a constant, which is taken as chosen.", ruling.uses)
