"""A line in wider mathematics: no sample point can speak for it, so it is put to the engine as written."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from kepler_sym.engine import (
    REMAINDERS,
    Aspect,
    Counterexample,
    Effort,
    Granted,
    Proved,
    Question,
    Refuted,
    binders,
    decide,
    is_wide,
)
from kepler_sym.lint.blame import Suspicion
from kepler_sym.lint.circumstances import Circumstances
from kepler_sym.lint.consequence import RUN, proved
from kepler_sym.lint.context import Premise
from kepler_sym.lint.evidence import Evidence, those
from kepler_sym.lint.forms import has_figures, has_loose_partial, is_offered
from kepler_sym.lint.inquiry import Inquiry, Justification
from kepler_sym.lint.rules import broken_step
from kepler_sym.lint.rules.arithmetic import ROUGH
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.terms import (
    ZERO,
    At,
    Integral,
    Matrix,
    Node,
    Opaque,
    Operation,
    Rel,
    Sort,
    Sym,
    Term,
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
    hidden = (each for each in _near(inquiry) if each.wide and _has_unknowns(each.relation))
    return (
        (is_offered(inquiry.line) or is_wide(inquiry.relation))
        and any(hidden)
        and not inquiry.is_definition()
    )


def _is_basis_ket(name: object) -> bool:
    return isinstance(name, Operation) and name.name == "ket" and name.label in ("0", "1")


def _has_unknowns(relation: Rel) -> bool:
    return any(isinstance(each, Opaque) for each in subtrees(relation))


def _names(relation: Node) -> set[object]:
    sequences = (each.arg for each in subtrees(relation) if is_element(each))
    return {
        *(each for each in free_symbols(relation) if not each.variable),
        *sequences,
        *operations(relation, "ket"),
    }


def _near(inquiry: Inquiry) -> list[Premise]:
    """The latest equations that are linked to the line by their letters, and the matrices that it names."""
    line, present = inquiry.line, _names(inquiry.relation)
    found: list[Premise] = []
    for each in (*inquiry.extra, *reversed(inquiry.context.premises)):
        written = _written(each)
        if (
            each.line
            and each.is_equation
            and each.line.section == line.section
            and len(found) < MOST_PREMISES
        ):
            is_named = written.lhs in present and not any(
                _written(other).lhs == written.lhs for other in found
            )
            is_recent = (
                line.formula - each.line.formula <= RUN and each.line.problem_number == line.problem_number
            )
            if (is_named and not each.special) or (is_recent and present & _names(written)):
                found.append(each)
                present |= _names(written)
    return found[::-1]


def _question(inquiry: Inquiry, premises: list[Premise], effort: Effort) -> Question:
    written = [each.wide or each.statement for each in premises]
    present = {name for each in (inquiry.relation, *written) for name in symbols(each)}
    notation = (each.relation for each in inquiry.notation if present.issuperset(symbols(each.relation)[:1]))
    signs = (each.relation for each in inquiry.signs if each.line and not is_wide(_written(each)))
    return Question(
        inquiry.relation, tuple(written), Granted.CONDITIONS, effort, tuple(notation), tuple(signs)
    )


def _written(premise: Premise) -> Rel:
    return premise.wide or premise.relation


def _definitions(premises: Sequence[Premise]) -> list[Premise]:
    return [each for each in premises if isinstance(_written(each).lhs, Sym | At)]


def _distinct(sets: Sequence[list[Premise]]) -> list[list[Premise]]:
    return [each for n, each in enumerate(sets) if each not in sets[:n]]


def _has_a_stray(relation: Rel, premises: Sequence[Premise]) -> bool:
    """A side is a lone name, or has a function or a part not understood, that nothing else speaks of."""
    given = {part for each in premises for part in subtrees(_written(each))}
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
    names = _names(relation.lhs)
    return is_plain and names == _names(relation.rhs) and names <= set(symbols(relation))


def as_written(inquiry: Inquiry) -> Ruling | None:
    """A proof of the line alone, or else from as few of the lines near it as will do."""
    near = _near(inquiry)
    for premises in _distinct([[], near[-1:], _definitions(near), near])[not is_wide(inquiry.relation) :]:
        if _has_a_stray(inquiry.relation, premises) or (premises and _is_self_contained(inquiry.relation)):
            continue
        answer = decide(_question(inquiry, premises, Effort.TACTICS))
        if isinstance(answer, Proved):
            signs = (each for each in inquiry.signs if each.line and each.relation in answer.used)
            if inquiry.line.readings:
                return Ruling(
                    Verdict.UNDECIDED,
                    f"It holds as it was read, but perhaps not {inquiry.line.readings[0].when}.",
                )
            return proved(Justification((*premises, *signs), answer.conditions))
    return None


def suspicions(setting: Circumstances) -> Iterator[Suspicion]:
    """The line alone, and with the definitions of its letters, if that leaves the same on both sides."""
    inquiry = setting.inquiry
    relation = inquiry.relation
    is_expansion = bool(operations(relation, *REMAINDERS))
    if not needs_theories(inquiry) or (relation.op != "=" and not is_expansion):
        return
    near = _near(inquiry)
    for premises in _distinct([[], _definitions(near), near[-1:], near]):
        left, right = (_spelt_out(side, premises) for side in (relation.lhs, relation.rhs))
        given = {name for each in premises for name in _names(_written(each))}
        is_settled = left == right or (not right and not premises and binders(relation.lhs))
        if is_settled or (left ^ right <= given if premises else right and right < left):
            evidence = setting.against(premises) | those({Evidence.UNDETERMINED: not is_settled})
            if premises and not left and not right and _is_spelt_out(inquiry):
                evidence = evidence - {Evidence.DOUBTFUL_READING} | {Evidence.NOTHING_UNKNOWN}
            if is_expansion:
                evidence = evidence - {Evidence.APPROXIMATE, Evidence.SPECIAL_CASE} | {Evidence.EXPANSION}
            yield Suspicion(evidence, partial(_confirmed, inquiry, premises), False)


def _is_spelt_out(inquiry: Inquiry) -> bool:
    """The only doubt was the shape of letters that have values. To give one a new value is no slip."""
    line = inquiry.line
    is_shape_alone = not line.readings and (not line.doubt or "what shape" in line.doubt)
    return is_shape_alone and not (isinstance(inquiry.relation.rhs, Matrix) and not line.link)


def _spelt_out(side: Term, premises: Sequence[Premise]) -> set[object]:
    """Its names, with each that has a definition replaced by the names in that."""
    names = {each for each in _names(side) if not _is_basis_ket(each)}
    for each in reversed(premises):
        if (written := _written(each)).lhs in names:
            names = names - {written.lhs} | _names(written.rhs)
    return names


def _confirmed(inquiry: Inquiry, premises: list[Premise]) -> Ruling | None:
    parts = [part for each in (inquiry.relation, *map(_written, premises)) for part in subtrees(each)]
    if any(map(is_element, parts)) and any(isinstance(each, Integral) for each in parts):
        # A model would unroll each sum and work out an integral for each term, which takes many seconds.
        return None
    answer = decide(_question(inquiry, premises, Effort.FULL))
    if not isinstance(answer, Refuted) or answer.aspect == Aspect.NO_VALUE:
        return None
    if binders(inquiry.relation) and not answer.counterexample:
        return None
    if has_figures(inquiry.relation) and not _is_far_off(answer.counterexample):
        return None
    if answer.aspect == Aspect.COEFFICIENT:
        message = "The series of the two sides differ in a term that is written."
        return Ruling(Verdict.WRONG, message, tuple(premises), rule=broken_step.RULE)
    return broken_step.ruling(premises, answer.counterexample)


def _is_far_off(found: Counterexample | None) -> bool:
    """By more than the rounding of decimals is likely to explain."""
    if found is None:
        return False
    left, right = float(found.left[0]), float(found.right[0])
    return abs(left - right) > ROUGH * max(abs(left), abs(right), ROUGH)
