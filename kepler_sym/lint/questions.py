"""What else may be asked of a line that does not simply follow."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from kepler_sym.documents import Cue
from kepler_sym.kernel import Rejected
from kepler_sym.lint.context import Premise, names
from kepler_sym.lint.forms import has_antiderivative, is_closed, is_offered, pins
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.meaning import Line
from kepler_sym.numeric import highest_order, unknown_functions
from kepler_sym.terms import At, Deriv, Integral, Opaque, Rel, Sym, Term, swap, symbols, variables, walk

NEAR = 6
"""How many premises back the differential equation may stand."""


def other_questions(inquiry: Inquiry, first: Term) -> Iterator[Inquiry]:
    """Does it solve the equation before it? Is it that equation, integrated?"""
    line, relation = inquiry.line, inquiry.relation
    near = [each for each in inquiry.context.premises[-NEAR:] if each.is_equation and each.line]
    near = [each for each in reversed(near) if each.line and each.line.section == line.section]
    with suppress(Rejected):
        if line.cues & Cue.SOLUTION and isinstance(first, Sym) and first not in symbols(relation.rhs):
            for equation in [each for each in near if _is_equation_for(first, each)][:1]:
                yield inquiry.asked("solves", partial(_put_in, equation.relation, first), equation)
        if is_offered(line) and not line.link and isinstance(first, Sym) and is_closed(relation.rhs):
            for equation in [each for each in near[:1] if _is_equation_in(first, each, line)]:
                yield inquiry.asked("solves", partial(_put_in, equation.relation, first), equation)
    clocks = variables(relation)
    with suppress(Rejected):
        if (
            len(clocks) == 1
            and inquiry.goal is relation
            and (_is_integrated(inquiry, near) or has_antiderivative(first))
        ):
            yield inquiry.asked(
                "integrates", lambda each: Rel("=", Deriv(each.lhs, clocks[0]), Deriv(each.rhs, clocks[0]))
            )


def _put_in(equation: Rel, unknown: Sym, solution: Rel) -> Rel:
    return swap(equation, {unknown: solution.rhs})


def _is_equation_for(unknown: Sym, premise: Premise) -> bool:
    jets = unknown_functions(premise.relation)
    is_differential = any(jet.head == unknown and sum(jet.orders) for jet in jets)
    measures = (each.var for each in walk(premise.relation) if isinstance(each, Deriv | Integral))
    is_beyond_substitution = any(isinstance(each, At | Opaque) for each in walk(premise.relation))
    return is_differential and not (premise.special or is_beyond_substitution or unknown in measures)


def _is_equation_in(unknown: Sym, premise: Premise, line: Line) -> bool:
    """It stands just before the line, has no other symbol, and does not simply give a value."""
    is_adjacent = premise.line is not None and line.formula - premise.line.formula <= 1
    is_algebraic = (
        names(premise.relation) == {unknown}
        and symbols(premise.relation) == (unknown,)
        and not highest_order([premise.relation])
        and not pins(premise.relation)
    )
    is_algebraic &= not any(isinstance(each, Integral | At) for each in walk(premise.relation))
    return is_adjacent and is_algebraic and not (premise.special or line.cues & Cue.SPECIAL_CASE)


def _is_integrated(inquiry: Inquiry, near: list[Premise]) -> bool:
    """It is offered as a consequence, and a line just before speaks of the rates of what it speaks of."""
    line = inquiry.line
    own = {(jet.head, sum(jet.orders) + 1) for jet in unknown_functions(inquiry.goal)}
    before = [
        each
        for each in near
        if own & {(jet.head, sum(jet.orders)) for jet in unknown_functions(each.relation)}
    ]
    in_one_display = any(each.line and each.line.formula == line.formula for each in before)
    if any(isinstance(each, At) for each in walk(inquiry.relation)):
        return False
    return bool(before) and not line.link and (is_offered(line) or in_one_display)
