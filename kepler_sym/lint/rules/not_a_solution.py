"""`not-a-solution`"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from kepler_sym.documents import Cue
from kepler_sym.engine import highest_order, quantities, unknown_functions
from kepler_sym.kernel import Rejected
from kepler_sym.lint.context import Premise
from kepler_sym.lint.forms import is_closed, is_offered, pins
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.lint.rules import slip
from kepler_sym.lint.rulings import Rule, Ruling
from kepler_sym.meaning import Line
from kepler_sym.terms import At, Deriv, Integral, Opaque, Rel, Sym, Term, swap, symbols, walk

RULE = Rule(
    "not-a-solution",
    "A solution does not solve its equation.",
    "The line is offered as the solution of the equation before it, and substituting it leaves a remainder.",
    "$$\\ddot x + \\omega^2 x = 0$$\n\nThe solution is\n\n$$x = A \\cos(\\omega^2 t)$$",
)


def inquiries(inquiry: Inquiry, first: Term) -> Iterator[Inquiry]:
    """Does the line solve the equation before it? `first` is the start of its chain."""
    line, relation, near = inquiry.line, inquiry.relation, inquiry.context.just_before(inquiry.line)
    with suppress(Rejected):
        if line.cues & Cue.SOLUTION and isinstance(first, Sym) and first not in symbols(relation.rhs):
            for equation in [each for each in near if _is_equation_for(first, each)][:1]:
                yield inquiry.asked("solves", partial(_put_in, equation.relation, first), equation)
        if is_offered(line) and not line.link and isinstance(first, Sym) and is_closed(relation.rhs):
            for equation in [each for each in near[:1] if _is_equation_in(first, each, line)]:
                yield inquiry.asked("solves", partial(_put_in, equation.relation, first), equation)


def check(inquiry: Inquiry) -> Ruling | None:
    """`inquiry` is one of `inquiries`."""
    ruling = slip.check(inquiry, fault="does not solve {lines}")
    return ruling and replace(ruling, rule=RULE, uses=(*filter(None, [inquiry.equation]), *ruling.uses))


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
        quantities(premise.relation) == {unknown}
        and symbols(premise.relation) == (unknown,)
        and not highest_order([premise.relation])
        and not pins(premise.relation)
    )
    is_algebraic &= not any(isinstance(each, Integral | At) for each in walk(premise.relation))
    return is_adjacent and is_algebraic and not (premise.special or line.cues & Cue.SPECIAL_CASE)
