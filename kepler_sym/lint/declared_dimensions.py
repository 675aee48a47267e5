"""Holding the claim of a step, and each line of a document, to the dimensions that were declared."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from kepler_sym.engine import NATURAL_UNITS, is_in_numbers, mismatch
from kepler_sym.lint.outcome import Outcome
from kepler_sym.lint.rules.dimensions import RULE
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import (
    Dimensions,
    Line,
    Reading,
    Step,
    as_applications,
    clash_in_words,
    keeps_dimensions,
    unit_readings,
)
from kepler_sym.terms import Rel, Term, variables

REACH = 40
"""How many lines away, in the same section or example, a value may have been given."""
_FOLLOWS = (Verdict.PROVED, Verdict.CONDITIONAL)


def held_step(step: Step, position: int, outcome: Outcome, declared: Dimensions) -> Outcome:
    """The outcome of one link, once dimensions are taken into account."""
    if not declared:
        return outcome
    around, readings = (*step.givens, *step.claims), step.readings(position)
    is_worked = outcome.verdict in _FOLLOWS and any(is_in_numbers(each, declared.of) for each in step.givens)
    if not is_worked and (cause := _cause(step.claims[position], declared, around, readings)):
        if doubt := next((each.rstrip(".") for each in step.doubts if not keeps_dimensions(each)), ""):
            return Outcome(Verdict.UNDECIDED, f"As it was read, {cause}; however, {doubt}.")
        refuted = outcome if outcome.verdict == Verdict.WRONG else Outcome(Verdict.WRONG, "")
        return replace(refuted, message=f"The dimensions clash: {cause}.")
    for given in step.givens:
        if cause := _cause(given, declared, around, readings):
            return Outcome(Verdict.UNDECIDED, f"The dimensions clash in a given: {cause}.")
    return outcome


def held_line(
    lines: Sequence[Line], position: int, ruling: Ruling, declared: Dimensions, first: Term | None
) -> Ruling:
    """The ruling on a line, once dimensions are taken into account.

    `first` is the start of its chain, if a link before this one was wrong.
    """
    line = lines[position]
    is_doubtful = line.doubt and not keeps_dimensions(line.doubt)
    if not declared or line.relation is None or is_doubtful or ruling.origin:
        return ruling
    around = list(_around(lines, position))
    applied = as_applications([pair for pair in line.bracketed if variables(pair[1])])
    readings = [applied, *line.readings, *unit_readings([line.relation])]
    if not (cause := _cause(line.relation, declared, around, readings)):
        return ruling
    if ruling.follows and any(is_in_numbers(each.relation, declared.of) for each in ruling.uses):
        return ruling
    if first and not mismatch(replace(line.relation, lhs=first), declared.of, around):
        if ruling.after:
            return ruling
        return Ruling(Verdict.UNDECIDED, "Its left side comes from a link that is wrong.")
    message = f"The dimensions clash: {cause}."
    if ruling.repaired and not mismatch(ruling.repaired, declared.of, around):
        return replace(ruling, message=message, rule=RULE)
    return Ruling(Verdict.WRONG, message, rule=RULE)


def _cause(relation: Rel, declared: Dimensions, around: Sequence[Rel], readings: Iterable[Reading]) -> str:
    """Empty, unless it clashes in every reading."""
    found = mismatch(relation, declared.of, around)
    if found and all(mismatch(each.of(relation), declared.of, around) for each in readings):
        return clash_in_words(found)
    return ""


def _around(lines: Sequence[Line], position: int) -> Iterable[Rel]:
    """The lines of the same example, and any choice of natural units, since the last `reset`."""
    line = lines[position]
    resets = [each.formula for each in lines[: position + 1] if "reset" in each.hint]
    for number, other in enumerate(lines[: position + REACH]):
        if other.formula > line.formula and "reset" in other.hint:
            return
        if other.relation is None or (resets and other.formula < resets[-1]):
            continue
        is_near = other.problem_number == line.problem_number and number > position - REACH
        if is_near or getattr(other.relation.lhs, "name", "") in NATURAL_UNITS:
            yield other.relation
