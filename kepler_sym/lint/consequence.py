"""Whether a line follows from what is in force."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice

from kepler_sym.documents import Cue
from kepler_sym.engine import Effort, Granted, Proved, decide, is_plausible, quantities
from kepler_sym.lint.context import Premise
from kepler_sym.lint.forms import INDEPENDENT_SIGNS, has_both_signs
from kepler_sym.lint.inquiry import Inquiry, Justification, justification, question_of, reread
from kepler_sym.lint.integration import leaves_its_range
from kepler_sym.lint.mending import strays
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.notation import to_plain
from kepler_sym.terms import ZERO, Rel, is_name, symbols

RUN = 4
"""How many formulas back the givens of a step may stand."""


def as_repeated(inquiry: Inquiry) -> Ruling | None:
    """The line says again what is in force."""
    same = [each for each in inquiry.context.premises if each.relation == inquiry.goal and not each.special]
    found = justification(decide(inquiry.question(same[-1:], Effort.ALGEBRA)), same) if same else None
    return upheld(inquiry, found) if found else None


def what_follows(inquiry: Inquiry, effort: Effort = Effort.TACTICS) -> Ruling | None:
    """A proof; or `undecided`, if the line only holds at a sample; or None, if it does not even that."""
    holding = (each for each in inquiry.worlds() if each.witness.holds() and not each.empties(inquiry.goal))
    likely = None
    for world in islice(holding, 2):
        if found := inquiry.justification(world, Effort.SIGNS if likely else effort):
            return upheld(inquiry, found)
        likely = likely or world
    message = "It holds at sample values, but no proof was found."
    return (
        Ruling(Verdict.UNDECIDED, message, inquiry.resting_on(likely.premises), follows=True)
        if likely
        else None
    )


def inequality(inquiry: Inquiry) -> Ruling | None:
    """A world does not keep to the inequalities in force, so beside them its one sample says little."""
    if inquiry.goal.lhs not in inquiry.strangers or inquiry.signs:
        has_bounds = any(each.line and each.names & quantities(inquiry.goal) for each in inquiry.signs)
        for world in islice(inquiry.worlds(), 3):
            is_likely = world.witness.holds() or (has_bounds and world.witness.sample)
            if is_likely and (found := inquiry.justification(world, Effort.SIGNS)):
                return upheld(inquiry, found)
    return None


def as_a_step(inquiry: Inquiry) -> Ruling | None:
    """What `prove` would find, of a line said to follow, with the displays just before it as givens."""
    line = inquiry.line
    if (
        not line.display
        or (line.link and inquiry.goal.op == "=")
        or not line.cues & (Cue.CONSEQUENCE | Cue.ARROW)
        or line.cues & Cue.WHERE
        or leaves_its_range(inquiry)
    ):
        return None
    near = [
        each
        for each in inquiry.context.premises
        if each.line
        and each.line.display
        and not each.is_of_a_point
        and each.line.problem_number == line.problem_number
        and line.formula - each.line.formula <= RUN
    ]
    present, givens = set(symbols(inquiry.goal)), list[Premise]()
    while linked := [
        each for each in near if each not in givens and present.intersection(symbols(each.relation))
    ]:
        givens += linked
        present.update(name for each in linked for name in symbols(each.relation))
    given = {name for each in givens for name in symbols(each.relation)}
    if any(each not in given for each in strays(inquiry)):
        return None
    notation = [each for each in inquiry.notation if present.intersection(symbols(each.relation))]
    premises = [*(each for each in near if each in givens), *notation]
    signs = [each for each in inquiry.signs if not each.line or line.formula - each.line.formula <= RUN]
    question = question_of(
        inquiry.relation, premises, [each for each in signs if each not in premises], Effort.FULL
    )
    if inquiry.goal.op != "=" and len(symbols(inquiry.goal)) < 2:
        # Some condition or other would give any bound on one symbol.
        question = replace(question, granted=Granted.CONVENTIONS)
    found = is_plausible(question) and justification(decide(question), [*inquiry.signs, *premises])
    if found and (inquiry.goal.op == "=" or all(map(_goes_without_saying, found.conditions))):
        return upheld(inquiry, found)
    return None


def _goes_without_saying(condition: Rel) -> bool:
    """Some condition or other gives any inequality. A sign, or that two names differ, is no trick."""
    return condition.rhs == ZERO or (
        condition.op == "!=" and is_name(condition.lhs) and is_name(condition.rhs)
    )


def upheld(inquiry: Inquiry, found: Justification) -> Ruling:
    """A line is proved only if the same premises prove it in every rival reading."""
    written = (each.line.source[slice(*each.line.span)] for each in found.premises if each.line)
    if found.conditions and sum(map(has_both_signs, written)) > 1:
        return Ruling(Verdict.UNDECIDED, INDEPENDENT_SIGNS)
    question = inquiry.question(found.premises, Effort.SIGNS)
    lines = (inquiry.line, *(each.line for each in found.premises if each.line))
    for reading in dict.fromkeys(
        [*inquiry.line.readings, *(rival for each in lines for rival in each.rivals)]
    ):
        if not isinstance(decide(reread(question, reading, *found.conditions)), Proved):
            return Ruling(Verdict.UNDECIDED, f"It holds as it was read, but not {reading.when}.")
    return proved(found)


def proved(found: Justification) -> Ruling:
    message = (
        "It follows from {lines}" if any(each.line for each in found.premises) else "It holds as it stands"
    )
    if found.conditions:
        message += ", if " + " and ".join(map(to_plain, found.conditions))
    verdict = Verdict.CONDITIONAL if found.conditions else Verdict.PROVED
    return Ruling(verdict, message + ".", found.premises, found.conditions, follows=True)
