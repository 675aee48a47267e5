"""What can be said of a line that was not seen to follow: each ground for blame, weighed together."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from kepler_sym.documents import Cue
from kepler_sym.engine import Effort
from kepler_sym.lint.blame import Suspicion, blame
from kepler_sym.lint.circumstances import Circumstances
from kepler_sym.lint.consequence import what_follows
from kepler_sym.lint.context import Context, Premise
from kepler_sym.lint.either_sign import EitherSign
from kepler_sym.lint.forms import has_antiderivative, has_loose_partial, is_offered, is_worked_calculus
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.lint.integration import as_integrated, with_constants, with_integrands
from kepler_sym.lint.rules import (
    approximation,
    arithmetic,
    broken_step,
    broken_wide_step,
    contradiction,
    dimensions,
    not_a_solution,
    repeated_slip,
    slip,
    termwise,
)
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line
from kepler_sym.terms import (
    Differential,
    Integral,
    NonAlgebraic,
    Rel,
    Sym,
    is_name,
    is_vector,
    operations,
    symbols,
    units_in,
    walk,
)


def accuse(setting: Circumstances, around: Sequence[Line]) -> Ruling | None:
    """`around` holds the nearby lines that were not blamed."""
    inquiry, first = setting.inquiry, setting.first
    if ruling := _with_either_sign(setting):
        return ruling
    others = [*not_a_solution.inquiries(inquiry, first), *as_integrated(inquiry, first)]
    for other in others:
        if ruling := what_follows(other, Effort.SIGNS):
            slipped = is_asserted(inquiry.line) and _slipped(setting, other)
            return slipped or _chosen(other, ruling)
    if spelt_out := with_integrands(inquiry):
        if ruling := what_follows(spelt_out):
            return ruling
        others.append(spelt_out)
    others += filter(None, [with_constants(inquiry)])
    carried = repeated_slip.inherited(inquiry)
    if not is_asserted(inquiry.line):
        return carried
    ruling = blame(repeated_slip.suspicions(setting, carried) if carried else _suspicions(setting, others))
    if ruling and ruling.verdict == Verdict.WRONG:
        return ruling
    return carried or (_is_sampled(inquiry) and dimensions.check(inquiry, first, around)) or ruling


def accuse_definition(setting: Circumstances) -> Ruling | None:
    """A side that no equation speaks of is most likely being defined. But it may be a sum, or E_n for E."""
    if ruling := _with_either_sign(setting):
        return ruling
    sides = setting.inquiry.relation.lhs, setting.inquiry.relation.rhs
    unnamed = chain(broken_wide_step.suspicions(setting), termwise.suspicions(setting))
    named = chain(_renamed(setting.inquiry), not_a_solution.of_a_root(setting))
    names = (name for side in sides if is_name(side) for name in symbols(side) if not name.variable)
    found = named if setting.inquiry.strangers.intersection(names) else unnamed
    return _alarm(found) if is_asserted(setting.line) else None


def _with_either_sign(setting: Circumstances) -> Ruling | None:
    lines = EitherSign(setting.inquiry)
    if proof := lines.proof():
        return proof
    upper = lines.failing() if is_asserted(setting.line) else None
    if upper is None or upper.is_definition() or not _is_sampled(upper):
        return None
    asked = setting.asking(upper)
    ruling = _alarm(chain(slip.suspicions(asked), broken_step.suspicions(asked)))
    return ruling and replace(
        ruling,
        repaired=None,
        message=f"With the upper signs, {ruling.message[0].lower()}{ruling.message[1:]}",
    )


def _renamed(inquiry: Inquiry) -> Iterator[Suspicion]:
    line, name = inquiry.line, inquiry.relation.lhs
    if not (isinstance(name, Sym) and is_offered(line) and line.display):
        return
    before, extra = inquiry.context.just_before(line), dict(inquiry.extra)
    olds = [each.relation.lhs for each in before]
    if line.cues & Cue.EQUATING and before[1:] and all(map(is_name, olds[:2])):
        equated = Rel("=", before[1].relation.rhs, before[0].relation.rhs)
        extra[Premise(equated, before[0].line)] = 0
        olds = [*symbols(equated)]
    for old in olds:
        if isinstance(old, Sym) and old.name == name.name.partition("_")[0] and old.sort == name.sort:
            renamed = Inquiry(line, replace(inquiry.relation, lhs=old), inquiry.context, extra)
            if not renamed.strangers and not renamed.holds_at_a_sample():
                yield from slip.suspicions(Circumstances(renamed, old, is_renamed=True))
            return


def is_asserted(line: Line) -> bool:
    return not line.cues & (Cue.QUESTION | Cue.UNIT_IN_WORDS)


def _slipped(setting: Circumstances, fitting: Inquiry) -> Ruling | None:
    """The line fits the equation before it, but may be at odds with other lines."""
    found = list(not_a_solution.at_the_start(setting)) if fitting.purpose == "solves" else []
    found += contradiction.suspicions(setting)
    is_another_problem = fitting.purpose == "solves" and _was_solved_before(setting)
    if not (has_antiderivative(setting.first) or is_another_problem) and _is_sampled(setting.inquiry):
        found += slip.suspicions(setting)
    return _alarm(found)


def _was_solved_before(setting: Circumstances) -> bool:
    """The unknown has had a solution, and then a new differential equation."""
    unknown, is_posed_anew = setting.first, False
    for each in reversed(setting.inquiry.context.premises):
        if each.relation.lhs == unknown and each.line and each.line.cues & Cue.SOLUTION:
            return is_posed_anew
        is_posed_anew |= isinstance(unknown, Sym) and not_a_solution.is_equation_for(unknown, each)
    return False


def _alarm(suspicions: Iterable[Suspicion]) -> Ruling | None:
    """An error or a warning, and nothing for a line that is let off."""
    ruling = blame(suspicions)
    return ruling if ruling and ruling.rule else None


def _suspicions(setting: Circumstances, others: Sequence[Inquiry]) -> Iterator[Suspicion]:
    yield from arithmetic.suspicions(setting)
    yield from not_a_solution.of_a_root(setting)
    yield from contradiction.suspicions(setting)
    yield from approximation.suspicions(setting)
    yield from broken_wide_step.suspicions(setting)
    yield from termwise.suspicions(setting)
    if _is_sampled(setting.inquiry):
        yield from slip.suspicions(setting)
        relation = setting.inquiry.relation
        if has_antiderivative(relation) >= has_antiderivative(setting.first) and not units_in(relation):
            yield from broken_step.suspicions(setting)
        for other in map(setting.asking, others):
            if other.inquiry.purpose == "solves":
                yield from not_a_solution.suspicions(other)
            else:
                yield from slip.suspicions(other)
                yield from broken_step.suspicions(other)


def _is_sampled(inquiry: Inquiry) -> bool:
    """Whether what a sample point says of the line is worth hearing."""
    integrals = (each for each in walk(inquiry.relation) if isinstance(each, Integral))
    is_hidden = any(isinstance(each, NonAlgebraic) for integral in integrals for each in walk(integral))
    if operations(inquiry.relation, "dirac"):
        is_hidden = any(isinstance(each, NonAlgebraic) for each in walk(inquiry.goal))
    # A sample does not tie ds to the differential of the vector whose length is s.
    steps = {is_vector(each) for each in walk(inquiry.relation) if isinstance(each, Differential)}
    is_hidden |= len(steps) > 1
    return inquiry.relation.op == "=" and not is_hidden and not has_loose_partial(inquiry.relation)


def slip_despite(inquiry: Inquiry, proved: Ruling) -> Ruling | None:
    """An old special case may make a botched derivative or integral true by accident."""
    line, relation = inquiry.line, inquiry.relation
    old = [each for each in proved.uses if each.line and each not in inquiry.context.premises[-6:]]
    is_lucky = any(each.special or proved.conditions for each in old)
    if is_lucky and is_worked_calculus(relation) and is_asserted(line) and _is_sampled(inquiry):
        return _alarm(slip.suspicions(Circumstances(Inquiry(line, relation, Context()), relation.lhs)))
    return None


def _chosen(inquiry: Inquiry, ruling: Ruling) -> Ruling:
    """The line is one of many that the line before allows."""
    if ruling.verdict == Verdict.UNDECIDED:
        return Ruling(Verdict.UNDECIDED, "It fits the line before at sample values, but no proof was found.")
    if inquiry.purpose == "solves":
        return Ruling(
            Verdict.ASSUMED, "It solves {lines}, and is taken as the solution meant.", inquiry.built_in
        )
    return Ruling(Verdict.ASSUMED, "It holds up to a constant, which is taken as chosen.", ruling.uses)
