"""Whether a line follows from what is in force."""

from __future__ import annotations

from itertools import islice

from kepler_sym.lint.evidence import is_vacuous
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.lint.justification import justify
from kepler_sym.lint.rulings import Ruling, upheld
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.numeric import true_at


def what_follows(inquiry: Inquiry, thorough: bool = True) -> Ruling | None:
    """A proof; or `undecided`, if the line only holds at a sample; or None, if it does not even that."""
    holding = (each for each in inquiry.worlds() if each.holds() and not is_vacuous(inquiry.goal, each))
    likely = None
    for world in islice(holding, 2):
        if found := inquiry.justification(inquiry.goal, world, thorough and not likely):
            return upheld(found)
        likely = likely or world
    message = "It holds at sample values, but no proof was found."
    return Ruling(Verdict.UNDECIDED, message, tuple(likely.premises), follows=True) if likely else None


def inequality(inquiry: Inquiry) -> Ruling | None:
    """No sign is supposed here: it would too often be the inequality itself."""
    if inquiry.goal.lhs not in inquiry.strangers or inquiry.signs:
        holding = [each for each in islice(inquiry.worlds(), 3) if each.holds()]
        # One sample is easily lucky, and z3 takes far longer to say so than ten more.
        for world in holding[:2]:
            is_likely = inquiry.signs or all(true_at(inquiry.goal, each) for each in world.others())
            if is_likely and (found := justify(inquiry.goal, world.premises, inquiry.signs, None)):
                return upheld(found)
    return None
