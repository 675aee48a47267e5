"""The slips that show in how a line is written, even if it is not understood."""

from __future__ import annotations

from collections.abc import Sequence

from kepler_sym.lint.phrases import Phrases
from kepler_sym.lint.rules import miscopy, misprint, scaling, stencil
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line


def check(phrases: Phrases, lines: Sequence[Line], ruling: Ruling) -> Ruling:
    """`lines` are a line and the next, and `ruling` is what the other rules made of the first."""
    if ruling.follows or ruling.origin or ruling.verdict == Verdict.WRONG or "assume" in lines[0].hint:
        return ruling
    line = lines[0]
    found = (
        scaling.check(line)
        or stencil.in_phrases(phrases, line)
        or misprint.in_phrases(phrases, line)
        or miscopy.check(phrases, lines)
    )
    return found if found and (found.verdict == Verdict.WRONG or not ruling.rule) else ruling
