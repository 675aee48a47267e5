"""`vector-and-scalar`"""

from __future__ import annotations

from collections.abc import Sequence

from kepler_sym.lint.forms import is_offered
from kepler_sym.lint.rulings import Rule, Ruling, sentence
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line
from kepler_sym.notation import MixedSum

RULE = Rule(
    "vector-and-scalar",
    "A scalar is added to a vector.",
    "A sum has a vector term and a scalar term, in a line offered as a consequence, "
    "and the lines around it keep the two apart.",
    r"$$\vec{w} = k (\vec{u} + \vec{v}) = k \vec{u} + k$$",
)
MOST_CLASHES = 2
"""An author with more clashes than this nearby has a notation of their own."""


def check(line: Line, around: Sequence[Line]) -> Ruling | None:
    is_habit = sum(bool(each.clash) for each in around) > MOST_CLASHES
    if isinstance(line.clash, MixedSum) and is_offered(line) and not (line.unsure or is_habit):
        return Ruling(Verdict.WRONG, sentence(line.clash.message), rule=RULE, fault=line.fault)
    return None
