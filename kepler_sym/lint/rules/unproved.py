"""`unproved`"""

from __future__ import annotations

from dataclasses import replace

from kepler_sym.lint.rulings import Rule, Ruling
from kepler_sym.lint.verdicts import Verdict

RULE = Rule(
    "unproved",
    "A line that must follow was not shown to.",
    "The hint `follows` stands before it, and it was neither proved nor refuted.",
    "$$F = m a$$\n\n<!-- kepler-sym: follows -->\n\n$$W = m a s$$",
)


def required(ruling: Ruling) -> Ruling:
    """The ruling on a line under the hint `follows`."""
    if ruling.verdict in (Verdict.PROVED, Verdict.CONDITIONAL, Verdict.WRONG):
        return ruling
    why = "No earlier line gives it." if ruling.verdict == Verdict.ASSUMED else ruling.message
    message = f"It must follow, and that was not shown. {why}"
    return replace(ruling, verdict=Verdict.UNDECIDED, message=message, rule=RULE, is_required=True)
