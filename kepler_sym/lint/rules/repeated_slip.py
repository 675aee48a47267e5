"""`repeated-slip`"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from kepler_sym.engine import Effort, quantities
from kepler_sym.lint.blame import Suspicion
from kepler_sym.lint.circumstances import Circumstances
from kepler_sym.lint.consequence import what_follows
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.lint.rules import slip
from kepler_sym.lint.rulings import Rule, Ruling
from kepler_sym.lint.verdicts import Verdict

RULE = Rule(
    "repeated-slip",
    "A line repeats an earlier slip.",
    "It follows from a line that was wrong, and not from that line's repair.",
    "$$(a + b)^2 = c$$\n\nExpanding,\n\n$$a^2 + ab + b^2 = c$$\n\nso\n\n$$a^2 + ab = c - b^2$$",
)
SLIPS_LAST = 8
"""For how many formulas a slip may explain a later line."""


def inherited(inquiry: Inquiry) -> Ruling | None:
    """The line follows from a wrong one as that was written."""
    slips = [each for each in inquiry.context.slips if each.names & quantities(inquiry.goal)]
    slips = [each for each in slips if each.line and inquiry.line.formula - each.line.formula <= SLIPS_LAST]
    ruling = what_follows(inquiry.favouring(dict.fromkeys(slips, 0.2)), Effort.SIGNS) if slips else None
    origin = next((each.line for each in ruling.uses if each.slip), None) if ruling else None
    message = "It does not follow from the earlier lines once they are mended."
    return Ruling(Verdict.UNDECIDED, message, ruling.uses, origin=origin) if ruling and origin else None


def suspicions(setting: Circumstances, carried: Ruling) -> Iterator[Suspicion]:
    """`carried` is what `inherited` found. Its lines, with the slip mended, are the place to look."""
    lines = {id(each.line) for each in carried.uses}
    mended = {each: 0.0 for each in setting.inquiry.context.premises if id(each.line) in lines}
    for each in slip.suspicions(setting.asking(setting.inquiry.favouring(mended))):
        yield each.amended(lambda ruling: replace(ruling, rule=RULE, origin=carried.origin))
