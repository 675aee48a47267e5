"""Taking a judged line into the context, so that what is in force always has a real case."""

from __future__ import annotations

from collections.abc import Sequence

from kepler_sym.checker.context import Premise, names
from kepler_sym.checker.inquiry import Inquiry
from kepler_sym.checker.lines import Cue
from kepler_sym.checker.rulings import Ruling
from kepler_sym.checker.slips import is_offered
from kepler_sym.checker.verdicts import Verdict
from kepler_sym.checker.worked_numbers import is_closed
from kepler_sym.terms import Deriv, Neg, Rel, Sym, Term, variables


def take_in(inquiry: Inquiry, ruling: Ruling) -> None:
    line, context = inquiry.line, inquiry.context
    if ruling.verdict == Verdict.WRONG and not ruling.repaired:
        return
    goal = inquiry.meaning(ruling.repaired or ruling.read_as or inquiry.relation)
    if not names(goal) or (inquiry.relation.op == "~" and not pins(goal) and not ruling.follows):
        return
    if ruling.follows or ruling.repaired:
        used = [each for each in ruling.uses if each.line and each.is_equation]
        roots = frozenset().union(*(each.roots for each in used))
        if used or goal.op != "=":
            context.add(Premise(goal, line, True, roots, special=any(each.special for each in used)))
        return
    special = pins(goal) or bool(line.cues & Cue.SPECIAL_CASE and not line.display)
    premise = Premise(goal, line, special=special, doubtful=is_offered(line) and not inquiry.strangers)
    if goal.op == "=":
        context.withdraw(_redefined(premise, context.premises))
    context.add(premise)


def pins(relation: Rel) -> bool:
    """It gives a quantity a value, or freezes one that varies."""

    def pinned(side: Term, other: Term) -> bool:
        other = other.arg if isinstance(other, Neg) else other
        if isinstance(side, Deriv) and isinstance(side.arg, Sym):
            return is_closed(other) and not side.arg.vector
        is_frozen = isinstance(other, Sym) and bool(variables(side)) and not variables(other)
        return isinstance(side, Sym) and (is_closed(other) or is_frozen or side.variable)

    return relation.op == "=" and (pinned(relation.lhs, relation.rhs) or pinned(relation.rhs, relation.lhs))


def _redefined(new: Premise, premises: Sequence[Premise]) -> list[Premise]:
    """Earlier values of the same letter, where the new line starts afresh with it."""
    assert new.line is not None
    if not isinstance(new.relation.lhs, Sym) or new.line.link:
        return []
    same = [
        each for each in premises if each.relation.lhs == new.relation.lhs and each.is_equation and each.line
    ]
    if new.special:
        return [each for each in same if each.special]
    afresh = bool(new.line.cues & Cue.DEFINITION) and not new.line.cues & Cue.CONSEQUENCE
    elsewhere = [each for each in same if each.line and each.line.problem_number != new.line.problem_number]
    return (
        elsewhere
        if afresh
        else [each for each in elsewhere if each.line and each.line.section == new.line.section]
    )
