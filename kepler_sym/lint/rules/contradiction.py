"""`contradiction`"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from kepler_sym.documents import Cue
from kepler_sym.engine import Effort, Witness, decide, is_wide, quantities
from kepler_sym.lint.blame import Suspicion
from kepler_sym.lint.circumstances import Circumstances
from kepler_sym.lint.context import Premise
from kepler_sym.lint.evidence import Evidence
from kepler_sym.lint.forms import has_figures, is_offered, pins
from kepler_sym.lint.inquiry import justification, question_of
from kepler_sym.lint.rulings import Rule, Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line
from kepler_sym.terms import Rel, is_vector, symbols

RULE = Rule(
    "contradiction",
    "An inequality or a value is excluded by a range that was just stated.",
    "The opposite of the line is proved from an inequality or a value just before it: a sign was not turned "
    "round, or an angle is in the wrong quadrant. "
    "A proof by contradiction does this on purpose, so it is a warning.",
    "The angle lies in $0 < \\theta < \\pi$, and\n\n$$\\cos\\theta = \\frac{1}{2}$$\n\n"
    "Therefore\n\n$$\\theta = -\\frac{\\pi}{3}$$",
)
REACH = 5
"""How many formulas back a range may stand."""
_OPPOSITE = {"=": "!=", "<": ">", "<=": ">", ">": "<", ">=": "<"}
"""A strict sign for a weak one is too fine a point to blame."""


def suspicions(setting: Circumstances) -> Iterator[Suspicion]:
    line, goal, context = setting.line, setting.inquiry.goal, setting.inquiry.context
    is_bound = goal.op in _OPPOSITE and (goal.op != "=" or pins(goal))
    if not is_bound or not (is_offered(line) or line.display) or is_vector(goal.lhs) or is_wide(goal):
        return
    ranges = [
        each
        for each in (*context.premises[-2 * REACH :], *context.moments[-1:])
        if each.line
        and ((each.names and _is_a_range(each)) or _is_the_value_before(each, line))
        and each.line.chain != line.chain
        and each.line.problem_number == line.problem_number
        and line.formula - each.line.formula <= REACH
        and (each.names <= quantities(goal) if each.names else symbols(each.relation) == symbols(goal))
    ]
    for each in ranges[-3:]:
        if not Witness(goal, signs=[goal, each.relation]).sample:
            evidence = setting.against([each]) - {
                Evidence.SET_TO_A_NUMBER,
                Evidence.SHORT,
                Evidence.PARALLEL,
                Evidence.SPECIAL_PREMISE,
            }
            yield Suspicion(evidence | {Evidence.CONTRADICTION}, partial(_confirmed, goal, [each]), False)


def _is_a_range(premise: Premise) -> bool:
    return premise.relation.op in ("<", "<=", ">", ">=") and not premise.special


def _is_the_value_before(premise: Premise, line: Line) -> bool:
    """A display gives an exact value, and the next formula is said to follow."""
    before = premise.line
    if before is None or not before.display or before.cues & Cue.SPECIAL_CASE or line.cues & Cue.SPECIAL_CASE:
        return False
    is_next = line.formula - before.formula == 1 and is_offered(line) and not line.link
    return (
        is_next
        and pins(premise.relation)
        and not any(has_figures(each.relation) for each in (before, line) if each.relation)
    )


def _confirmed(goal: Rel, ranges: Sequence[Premise]) -> Ruling | None:
    opposite = replace(goal, op=_OPPOSITE[goal.op])  # type: ignore[arg-type]
    found = justification(decide(question_of(opposite, ranges, (), Effort.TACTICS)), ranges)
    if found is None or found.conditions:
        return None
    return Ruling(Verdict.UNDECIDED, "This cannot hold together with {lines}.", found.premises, rule=RULE)
