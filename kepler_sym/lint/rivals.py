"""What the words around a proved line say against the proof."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from kepler_sym.documents import Cue
from kepler_sym.engine import Effort, Granted, Proved, Question, Witness, decide
from kepler_sym.kernel import Rejected
from kepler_sym.lint.consequence import RUN
from kepler_sym.lint.context import as_one
from kepler_sym.lint.forms import may_be_formal
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.notation import to_plain
from kepler_sym.terms import (
    ZERO,
    Abs,
    At,
    Deriv,
    Div,
    Integral,
    Matrix,
    Pow,
    Rel,
    Sort,
    Sym,
    is_name,
    subtrees,
    swap,
    symbols,
)


def unless_denied(inquiry: Inquiry, ruling: Ruling) -> Ruling:
    if ruling.verdict not in (Verdict.PROVED, Verdict.CONDITIONAL):
        return ruling
    why = _denied_condition(inquiry, ruling) or _pole(inquiry)
    used = [each.relation for each in ruling.uses if each.line]
    if not (why or used) and inquiry.relation.op == "=":
        why = _other_sort(inquiry)
    elif not why and used and may_be_formal(inquiry.line, inquiry.relation):
        why = "It follows for numbers, but its letters may not multiply as numbers do."
    return Ruling(Verdict.UNDECIDED, why) if why else ruling


def _denied_condition(inquiry: Inquiry, ruling: Ruling) -> str:
    line = inquiry.line
    for bound in inquiry.context.premises[-1:] if ruling.conditions else ():
        if bound.line and not bound.is_equation and line.formula - bound.line.formula <= RUN:
            for each in ruling.conditions:
                is_about_it = set(symbols(each)) == set(symbols(bound.relation))
                if is_about_it and not Witness(each, signs=[each, bound.relation]).sample:
                    return f"It would need {to_plain(each)}, but {to_plain(bound.relation)} was just said."
    return ""


def _pole(inquiry: Inquiry) -> str:
    """What is written is taken as defined. But with H = 1/s in force, sH at 0 is no product with 0."""
    places = [each for each in subtrees(inquiry.relation) if isinstance(each, At) and not is_name(each)]
    formulas = {
        each.relation.lhs: each.relation.rhs
        for each in (inquiry.context.premises if places else ())
        if each.is_equation and isinstance(each.relation.lhs, Sym) and each.relation.lhs.of
    }
    for place in places:
        with suppress(Rejected):
            spelt_out = replace(place, arg=swap(place.arg, formulas))
            if spelt_out != place and not Witness(as_one(Rel("=", spelt_out, ZERO))).sample:
                return f"By an earlier formula, {to_plain(place)} is taken at a pole."
    return ""


def _other_sort(inquiry: Inquiry) -> str:
    """An identity of real numbers may be false of what the words say that its letters are."""
    line, relation = inquiry.line, inquiry.relation
    has_modulus = any(isinstance(each, Abs) for each in subtrees(relation))
    is_polynomial = not any(isinstance(each, Deriv | Div | Integral) for each in subtrees(relation))
    real = [each for each in symbols(relation) if each.sort is Sort.REAL]
    if line.cues & Cue.COMPLEX and has_modulus and not _holds_as(Sort.COMPLEX, real, relation):
        return "It holds for real numbers, but perhaps not for complex ones."
    if any(each.sort is Sort.OPERATOR for each in symbols(relation)):
        real = [each for each in real if each.of or each.variable or f"{each.name}(" in line.source]
    elif not (line.cues & Cue.NONCOMMUTING or may_be_formal(line, relation) or "(\\hat" in line.source):
        return ""
    # Exponents and the entries of a matrix are numbers, whatever else is not.
    scalars = (
        each.exponent if isinstance(each, Pow) else each
        for each in subtrees(relation)
        if isinstance(each, Pow | Matrix)
    )
    numbers = {name for each in scalars for name in symbols(each)}
    real = [each for each in real if each not in numbers]
    if real and is_polynomial and not _holds_as(Sort.OPERATOR, real, relation):
        return "It holds for numbers, but perhaps not if the order of its factors matters."
    return ""


def _holds_as(sort: Sort, letters: list[Sym], relation: Rel) -> bool:
    goal = swap(relation, {each: replace(each, sort=sort, of=(), variable=False) for each in letters})
    return isinstance(decide(Question(goal, (), Granted.CONVENTIONS, Effort.SIGNS)), Proved)
