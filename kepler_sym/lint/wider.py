"""A line in wider mathematics: no sample point can speak for it, so it is put to the engine as written."""

from __future__ import annotations

from collections.abc import Sequence

from kepler_sym.engine import (
    Effort,
    Granted,
    Proved,
    Question,
    decide,
    is_wide,
)
from kepler_sym.lint.consequence import RUN, proved
from kepler_sym.lint.context import Premise
from kepler_sym.lint.forms import has_loose_partial, is_offered
from kepler_sym.lint.inquiry import Inquiry, Justification
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.terms import (
    ZERO,
    At,
    Node,
    Opaque,
    Rel,
    Sort,
    Sym,
    free_symbols,
    is_element,
    operations,
    subtrees,
    symbols,
)

MOST_PREMISES = 6


def needs_theories(inquiry: Inquiry) -> bool:
    """Whether the line, or a line that it may use, has parts that its samples take as unknowns."""
    if inquiry.relation.op != "=":
        return is_wide(inquiry.relation)
    if (is_wide(inquiry.relation) and _has_unknowns(inquiry.goal)) or has_loose_partial(inquiry.relation):
        return True
    hidden = (each for each in near_premises(inquiry) if each.wide and _has_unknowns(each.relation))
    return (
        (is_offered(inquiry.line) or is_wide(inquiry.relation))
        and any(hidden)
        and not inquiry.is_definition()
    )


def _has_unknowns(relation: Rel) -> bool:
    return any(isinstance(each, Opaque) for each in subtrees(relation))


def names_of(relation: Node) -> set[object]:
    sequences = (each.arg for each in subtrees(relation) if is_element(each))
    return {
        *(each for each in free_symbols(relation) if not each.variable),
        *sequences,
        *operations(relation, "ket"),
    }


def near_premises(inquiry: Inquiry) -> list[Premise]:
    """The latest equations that are linked to the line by their letters, and the matrices that it names."""
    line, present = inquiry.line, names_of(inquiry.relation)
    found: list[Premise] = []
    for each in (*inquiry.extra, *reversed(inquiry.context.premises)):
        written = written_form(each)
        if (
            each.line
            and each.is_equation
            and each.line.section == line.section
            and len(found) < MOST_PREMISES
        ):
            is_named = written.lhs in present and not any(
                written_form(other).lhs == written.lhs for other in found
            )
            is_recent = (
                line.formula - each.line.formula <= RUN and each.line.problem_number == line.problem_number
            )
            if (is_named and not each.special) or (is_recent and present & names_of(written)):
                found.append(each)
                present |= names_of(written)
    return found[::-1]


def wide_question(inquiry: Inquiry, premises: list[Premise], effort: Effort) -> Question:
    written = [each.wide or each.statement for each in premises]
    present = {name for each in (inquiry.relation, *written) for name in symbols(each)}
    notation = (each.relation for each in inquiry.notation if present.issuperset(symbols(each.relation)[:1]))
    signs = (each.relation for each in inquiry.signs if each.line and not is_wide(written_form(each)))
    return Question(
        inquiry.relation, tuple(written), Granted.CONDITIONS, effort, tuple(notation), tuple(signs)
    )


def written_form(premise: Premise) -> Rel:
    return premise.wide or premise.relation


def definitions(premises: Sequence[Premise]) -> list[Premise]:
    return [each for each in premises if isinstance(written_form(each).lhs, Sym | At)]


def distinct(sets: Sequence[list[Premise]]) -> list[list[Premise]]:
    return [each for n, each in enumerate(sets) if each not in sets[:n]]


def _has_a_stray(relation: Rel, premises: Sequence[Premise]) -> bool:
    """A side is a lone name, or has a function or a part not understood, that nothing else speaks of."""
    given = {part for each in premises for part in subtrees(written_form(each))}
    for side, other in ((relation.lhs, relation.rhs), (relation.rhs, relation.lhs)):
        needed: list[Node] = [each for each in subtrees(side) if isinstance(each, Opaque)]
        if other != ZERO:
            needed += [each for each in symbols(side) if each.of and each.sort is Sort.REAL]
        if isinstance(side, Sym) and side.sort is not Sort.OPERATOR:
            needed.append(side)
        if not given.union(subtrees(other)).issuperset(needed):
            return True
    return False


def _is_self_contained(relation: Rel) -> bool:
    """Both sides are made of the same plain numbers, so that no other line has anything to add."""
    is_plain = not any(each.of or each.sort is Sort.OPERATOR for each in symbols(relation))
    names = names_of(relation.lhs)
    return is_plain and names == names_of(relation.rhs) and names <= set(symbols(relation))


def as_written(inquiry: Inquiry) -> Ruling | None:
    """A proof of the line alone, or else from as few of the lines near it as will do."""
    near = near_premises(inquiry)
    for premises in distinct([[], near[-1:], definitions(near), near])[not is_wide(inquiry.relation) :]:
        if _has_a_stray(inquiry.relation, premises) or (premises and _is_self_contained(inquiry.relation)):
            continue
        answer = decide(wide_question(inquiry, premises, Effort.TACTICS))
        if isinstance(answer, Proved):
            signs = (each for each in inquiry.signs if each.line and each.relation in answer.used)
            if inquiry.line.readings:
                return Ruling(
                    Verdict.UNDECIDED,
                    f"It holds as it was read, but perhaps not {inquiry.line.readings[0].when}.",
                )
            return proved(Justification((*premises, *signs), answer.conditions))
    return None
