"""`broken-step`, for a line in wider mathematics. It is refuted as it is written, or in a model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from kepler_sym.engine import (
    REMAINDERS,
    Aspect,
    Counterexample,
    Effort,
    Proved,
    Question,
    Refuted,
    Witness,
    binders,
    decide,
    partial_sums_apart,
)
from kepler_sym.kernel import Rejected
from kepler_sym.lint.blame import Suspicion
from kepler_sym.lint.circumstances import SHORT, Circumstances
from kepler_sym.lint.context import Premise, as_one
from kepler_sym.lint.evidence import Evidence, those
from kepler_sym.lint.forms import has_figures, size
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.lint.rules import broken_step, slip
from kepler_sym.lint.rules.arithmetic import ROUGH
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.lint.wider import (
    definitions,
    distinct,
    names_of,
    near_premises,
    needs_theories,
    wide_question,
    written_form,
)
from kepler_sym.meaning import AS_NUMBERS
from kepler_sym.terms import (
    ZERO,
    Add,
    Integral,
    Limit,
    Matrix,
    Operation,
    Rel,
    Sort,
    Sym,
    Term,
    free_symbols,
    is_element,
    operations,
    subtrees,
    swap,
    symbols,
)


def suspicions(setting: Circumstances) -> Iterator[Suspicion]:
    """The line alone, and with the definitions of its letters, if that leaves the same on both sides."""
    inquiry = setting.inquiry
    relation = inquiry.relation
    is_expansion = bool(operations(relation, *REMAINDERS))
    if not needs_theories(inquiry) or (relation.op != "=" and not is_expansion):
        return
    if operations(relation, "O", "o")[:1] == [relation.rhs]:
        # The words say which way the variable tends.
        return
    near = near_premises(inquiry)
    for premises in distinct([[], definitions(near), near[-1:], near]):
        left, right = (_spelt_out(side, premises) for side in (relation.lhs, relation.rhs))
        given = {name for each in premises for name in names_of(written_form(each))}
        is_settled = left == right or (not right and not premises and binders(relation.lhs))
        if is_settled or (left ^ right <= given if premises else right and right < left):
            evidence = setting.against(premises) | those(
                {Evidence.UNDETERMINED: not is_settled, Evidence.REWRITING: not premises}
            )
            if (
                premises
                and left == right <= _numbers(relation, premises)
                and _is_spelt_out(inquiry, premises)
            ):
                evidence = evidence - {Evidence.DOUBTFUL_READING} | {Evidence.SPELT_OUT}
                yield from _in_an_entry(setting, premises)
            elif not inquiry.line.unsure_of_more_than_shape and _is_false_of_numbers(relation, premises):
                evidence -= {Evidence.DOUBTFUL_READING}
            if any(
                is_element(each) and Sym(f"\\bar{{{symbols(each)[0].name}}}") in left
                for each in subtrees(relation)
            ):
                # Beside xᵢ, x̄ is their mean.
                evidence |= {Evidence.DOUBTFUL_READING}
            if not premises and _is_a_property(relation):
                evidence = evidence - {Evidence.EXPLICIT} | {Evidence.PROPERTY}
            if is_expansion and (is_settled or premises == near):
                evidence = evidence - {Evidence.APPROXIMATE, Evidence.SPECIAL_CASE} | {Evidence.EXPANSION}
            yield Suspicion(evidence, partial(refutation, inquiry, premises), False)


def _in_an_entry(setting: Circumstances, premises: Sequence[Premise]) -> Iterator[Suspicion]:
    """With the values of its letters put in, a sample can speak for the line, and find its repair."""

    def spelt_out(relation: Rel) -> Rel:
        for each in map(written_form, reversed(premises)):
            relation = swap(relation, {each.lhs: each.rhs})
        return relation

    with suppress(Rejected):
        if premises == definitions(premises):
            yield from slip.suspicions(setting.asking(setting.inquiry.asked("follows", spelt_out, *premises)))


def _is_a_property(relation: Rel) -> bool:
    """Short products of matrices that differ even for numbers, as in C† = C⁻¹, are equal by a property."""
    is_product = not any(isinstance(each, Add | Matrix) for each in subtrees(relation))
    has_operators = any(each.sort is Sort.OPERATOR for each in symbols(relation))
    is_stated = all(size(side) <= SHORT for side in relation.children)
    return is_product and has_operators and is_stated and _is_false_of_numbers(relation, ())


def _is_false_of_numbers(relation: Rel, premises: Sequence[Premise]) -> bool:
    """Then it does not matter whether its letters are matrices."""
    with suppress(Rejected):
        goal, *givens = (as_one(AS_NUMBERS.of(each)) for each in (relation, *map(written_form, premises)))
        return Witness(goal, {each: [each] for each in givens}, special=True).refutes(goal)
    return False


def _numbers(relation: Rel, premises: Sequence[Premise]) -> set[Sym]:
    written = (relation, *map(written_form, premises))
    return {name for each in written for name in symbols(each) if name.sort is not Sort.OPERATOR}


def _is_spelt_out(inquiry: Inquiry, premises: Sequence[Premise]) -> bool:
    """The only doubt was the shape of letters that have values. To give one a new value is no slip."""
    line = inquiry.line
    relation = inquiry.relation
    is_new_value = isinstance(relation.lhs, Sym) and isinstance(relation.rhs, Matrix) and not line.link
    has_values = any(isinstance(part, Matrix) for each in premises for part in subtrees(written_form(each)))
    return has_values and not line.unsure_of_more_than_shape and not is_new_value


def _spelt_out(side: Term, premises: Sequence[Premise]) -> set[object]:
    """Its names, with each that has a definition replaced by the names in that."""
    names = {each for each in names_of(side) if not _is_basis_ket(each)}
    for each in reversed(premises):
        if (written := written_form(each)).lhs in names:
            names = names - {written.lhs} | names_of(written.rhs)
    return names


def refutation(inquiry: Inquiry, premises: list[Premise]) -> Ruling | None:
    parts = [part for each in (inquiry.relation, *map(written_form, premises)) for part in subtrees(each)]
    if not premises and (sides := partial_sums_apart(inquiry.relation)):
        message = "The sums converge, and the left side is about {:.5g} where the right is {:.5g}."
        return Ruling(Verdict.WRONG, message.format(*sides), rule=broken_step.RULE)
    if any(map(is_element, parts)) and any(isinstance(each, Integral) for each in parts):
        # A model would unroll each sum and work out an integral for each term, which takes many seconds.
        return None
    answer = decide(question := _with_whole_indices(wide_question(inquiry, premises, Effort.FULL)))
    if not isinstance(answer, Refuted) or answer.aspect == Aspect.NO_VALUE:
        return None
    if binders(inquiry.relation) and not answer.counterexample:
        return None
    if _may_both_be_endless(question):
        return None
    values = answer.counterexample.values if answer.counterexample else ()
    # A limit often turns on a sign that goes without saying, and a whole number often counts from 1.
    sorts = (Sort.REAL, Sort.INTEGER) if any(isinstance(each, Limit) for each in parts) else (Sort.INTEGER,)
    letters = [each for each in free_symbols(question.goal) if each.sort in sorts]
    if letters and any(value[0] <= 0 for _, value in values):
        signs = tuple(Rel(">", each, ZERO) for each in letters)
        answer = decide(replace(question, premises=(*question.premises, *signs)))
        if not isinstance(answer, Refuted):
            return None
    if has_figures(inquiry.relation) and not _is_far_off(answer.counterexample):
        return None
    if answer.aspect == Aspect.COEFFICIENT:
        message = "The series of the two sides differ in a term that is written."
        return Ruling(Verdict.WRONG, message, tuple(premises), rule=broken_step.RULE)
    return broken_step.ruling(premises, answer.counterexample)


def _with_whole_indices(question: Question) -> Question:
    """The letters of a Kronecker δ are whole numbers."""
    indices = (name for each in operations(question.goal, "kronecker") for name in symbols(each))
    whole = {each: replace(each, sort=Sort.INTEGER) for each in indices}
    if not whole or question.premises:
        return question
    return replace(question, goal=swap(question.goal, whole))


def _may_both_be_endless(question: Question) -> bool:
    """One limit is often rewritten as another, to show that neither has a value."""
    sides = [each for each in question.goal.children if isinstance(each, Term)]
    return all(any(isinstance(each, Limit) for each in subtrees(side)) for side in sides) and not any(
        isinstance(decide(replace(question, goal=Rel("=", side, side))), Proved) for side in sides
    )


def _is_far_off(found: Counterexample | None) -> bool:
    """By more than the rounding of decimals is likely to explain."""
    if found is None:
        return False
    left, right = float(found.left[0]), float(found.right[0])
    return abs(left - right) > ROUGH * max(abs(left), abs(right), ROUGH)


def _is_basis_ket(name: object) -> bool:
    return isinstance(name, Operation) and name.name == "ket" and name.label in ("0", "1")
