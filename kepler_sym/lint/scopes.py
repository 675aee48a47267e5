"""Taking a judged line into the context."""

from __future__ import annotations

from collections.abc import Sequence, Set
from dataclasses import replace

from kepler_sym.documents import Cue
from kepler_sym.engine import (
    Effort,
    Witness,
    complex_symbols,
    essential,
    is_trivial,
    is_wide,
    quantities,
    spelt_letters,
)
from kepler_sym.kernel import Rejected
from kepler_sym.lint.context import REMEMBERED, Context, Premise, as_one
from kepler_sym.lint.forms import is_closed, is_offered, is_worked_calculus, pins
from kepler_sym.lint.inquiry import Inquiry, question_of
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line
from kepler_sym.terms import (
    IMAGINARY,
    ZERO,
    At,
    Rel,
    Sym,
    Term,
    canonical,
    is_name,
    is_vector,
    rounded,
    subtrees,
    symbols,
    units_in,
    unrounded,
    variables,
)


def take_in(inquiry: Inquiry, ruling: Ruling, first: Term | None, greek: Set[str]) -> None:
    """`first` is the start of the line's chain: what a link adds is that this equals its right side.

    `greek` holds the names of the document's symbols.
    """
    line, context = inquiry.line, inquiry.context

    def meant(relation: Rel) -> Rel:
        whole = relation if first is None else replace(relation, lhs=first)
        context.unreal = list(dict.fromkeys([*inquiry.unreal, *complex_symbols([whole])]))
        try:
            return as_one(whole, context.unreal)
        except Rejected:
            return as_one(relation, context.unreal)

    if line.cues & Cue.UNIT_IN_WORDS and is_closed(inquiry.relation.rhs):
        # The number alone is not the value, and an older value no longer holds.
        name = first or inquiry.relation.lhs
        context.withdraw([each for each in context.premises if each.special and each.relation.lhs == name])
        return
    if ruling.verdict == Verdict.WRONG or ruling.origin:
        context.add(Premise(meant(inquiry.relation), line, slip=True))
        if not ruling.repaired:
            return
        if ruling.repaired.lhs != inquiry.relation.lhs:
            # The slip is in the side before the link, which was taken on trust.
            context.withdraw([p for p in context.premises[-1:] if p.line and p.line.chain == line.chain])
    written = ruling.repaired or ruling.read_as or inquiry.relation
    relation, whole = meant(written), written if first is None else replace(written, lhs=first)
    wide = canonical(whole) if is_wide(whole) else None
    if spelt_letters(ruling.repaired or inquiry.relation) & greek:
        # `mu` for `\mu`, most likely. It could only vouch for the same slip made again.
        return
    relation = canonical(relation) if not rounded(relation) else relation
    context.written = [*context.written[-REMEMBERED:], relation]
    if not quantities(relation) and pins(relation):
        context.moments = [*context.moments[-3:], Premise(relation, line, special=True)]
    if not quantities(relation) or (inquiry.relation.op == "~" and not pins(relation) and not ruling.follows):
        return
    if relation.op == "=" and Witness(relation).holds():
        return
    if (
        IMAGINARY in subtrees(inquiry.relation)
        and not ruling.follows
        and is_trivial(question_of(relation, [Premise(inquiry.relation, line)], (), Effort.SIGNS))
    ):
        # Its letters are complex or operators. To split it as if they were real would set them to zero.
        return
    before = [each for each in context.premises[-1:] if first and each.line and each.line.chain == line.chain]
    if ruling.follows or ruling.repaired:
        if relation.op != "=":
            context.withdraw([each for each in context.premises if each.relation == relation])
        sources = frozenset([*before, *(each for each in ruling.uses if each.line and each.is_equation)])
        guessed = ruling.is_guess or any(each.guessed for each in sources)
        broken = context.broken_chains.get(line.chain) if first is not None else None
        mended = (
            line
            if ruling.repaired
            else broken or next(filter(None, (each.mended for each in (*before, *ruling.uses))), None)
        )
        special = any(each.special for each in sources) or (bool(ruling.conditions) and _is_a_case(line))
        premise = Premise(relation, line, sources, special, guessed=guessed, mended=mended, wide=wide)
        if any(each.is_of_a_point for each in sources) or _is_of_a_point(line, context):
            premise = replace(premise, is_of_a_point=True)
        old = next(iter(before or sources), None)
        if old and ((len(sources) == 1 and _restates(premise, old)) or (before and old.sources)):
            context.supersede(old)
            premise = replace(premise, sources=old.sources | (sources - {old}))
        if sources or relation.op != "=":
            context.add(premise)
        return
    doubtful = is_offered(line) and not inquiry.strangers
    special = pins(relation) or _is_a_case(line) or _is_on_a_boundary(relation)
    # What is said to follow while a special case is in force may well hold for that case alone.
    special |= doubtful and any(
        pins(each.relation) and each.names & quantities(relation) for each in context.premises[-4:]
    )
    is_unchecked_calculus = doubtful and line.link > 0 and is_worked_calculus(inquiry.relation)
    premise = Premise(
        relation,
        line,
        frozenset(),
        special,
        unchecked=doubtful,
        is_of_a_point=_is_of_a_point(line, context),
        guessed=is_unchecked_calculus or bool(ruling.rule),
        wide=wide,
    )
    if ruling.rule:
        premise = replace(premise, mended=line)
    if first is not None and line.chain in context.broken_chains:
        # It equates the start of its chain with its own side, across a wrong link.
        premise = replace(premise, mended=context.broken_chains[line.chain])
    if units_in(inquiry.relation) and first is None:
        premise = replace(premise, with_units=unrounded(inquiry.relation))
    context.withdraw([*_redefined(premise, context.premises), *_outlived(premise, context.premises)])
    context.add(premise)


def _is_a_case(line: Line) -> bool:
    return bool(line.cues & Cue.SPECIAL_CASE) and not line.display


def _is_on_a_boundary(relation: Rel) -> bool:
    """u(0, t) = 0 belongs to one problem."""
    edge, value = relation.children
    is_edge = (
        isinstance(edge, At) and is_name(edge) and bool(variables(edge)) and all(map(is_closed, edge.values))
    )
    return is_edge and (is_closed(value) or isinstance(value, At))


def _is_of_a_point(line: Line, context: Context) -> bool:
    """The words just before it gave a variable a value: at t = 0, x = A."""
    is_led_in = line.cues & Cue.SPECIAL_CASE or (line.display and not is_offered(line))
    if not is_led_in or line.cues & Cue.NEW_CASE:
        return False
    latest = (*context.moments[-1:], *context.premises[-1:])
    places = (
        each.line
        for each in latest
        if pins(each.relation) and isinstance(each.relation.lhs, Sym) and each.relation.lhs.variable
    )
    return any(each and not each.display and line.formula - each.formula == 1 for each in places)


def _restates(new: Premise, old: Premise) -> bool:
    if not new.is_equation or is_vector(new.relation.lhs) != is_vector(old.relation.lhs):
        return False
    return set(essential(new.relation)) == set(essential(old.relation))


def _outlived(new: Premise, premises: Sequence[Premise]) -> list[Premise]:
    """Nobody displays a new law in a letter that is zero, so the case in which it was is over."""
    assert new.line is not None
    if new.special or not new.line.display or new.line.cues & Cue.SPECIAL_CASE:
        return []
    return [
        each
        for each in premises
        if each.line and _is_a_case(each.line) and each.is_equation and each.relation.rhs == ZERO
        if each.relation.lhs in symbols(new.relation.rhs)
    ]


def _redefined(new: Premise, premises: Sequence[Premise]) -> list[Premise]:
    """Earlier values of the same letter, and what was said to follow, where the new line starts afresh."""
    assert new.line is not None
    if not isinstance(new.relation.lhs, Sym) or new.line.link or not new.is_equation:
        return []
    same = [each for each in premises if each.relation.lhs == new.relation.lhs and each.is_equation]
    if new.special:
        return [each for each in same if each.special]
    afresh = bool(new.line.cues & Cue.DEFINITION) and not new.line.cues & Cue.CONSEQUENCE
    elsewhere = [each for each in same if each.line and each.line.problem_number != new.line.problem_number]
    old = [each for each in elsewhere if afresh or (each.line and each.line.section == new.line.section)]
    problems = {each.line.problem_number for each in old if each.line}
    about = (
        each for each in premises if each.line and each.line.problem_number in problems and each.unchecked
    )
    return [*old, *(each for each in about if new.relation.lhs in each.names)]
