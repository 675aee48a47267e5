"""Other questions to ask of a line about integrals: its derivative, or it with its integrands spelt out."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from kepler_sym.engine import unknown_functions
from kepler_sym.kernel import Rejected
from kepler_sym.lint.context import Premise
from kepler_sym.lint.forms import has_antiderivative, is_offered
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.terms import At, Deriv, Integral, Node, Rel, Term, swap, symbols, transformed, variables, walk


def as_integrated(inquiry: Inquiry, first: Term) -> Iterator[Inquiry]:
    """The inquiry into the line's derivative. `first` is the start of its chain."""
    relation, near = inquiry.relation, inquiry.context.just_before(inquiry.line)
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


def with_integrands(inquiry: Inquiry) -> Inquiry | None:
    """The inquiry with each function under a definite integral spelt out by its formula, or constant."""
    areas = [each for each in walk(inquiry.relation) if isinstance(each, Integral) and each.limits]
    wanted = {
        name for each in areas for name in symbols(each.body) if name.of and each.var in variables(name)
    }
    bound = {each.var for each in areas}
    result = inquiry.relation.rhs
    if not any(isinstance(each, Integral | At | Deriv) for each in walk(result)):
        # What is left in the result was taken through the integral as a constant.
        still = {each: replace(each, of=()) for each in wanted.intersection(symbols(result)) - bound}
        if still and all(bound.isdisjoint(symbols(end)) for each in areas for end in each.limits or ()):
            return inquiry.asked("follows", lambda each: swap(each, still))
    formulas: dict[Term, Premise] = {}
    for each in reversed(inquiry.context.premises) if wanted else ():
        name, value = each.relation.lhs, each.relation.rhs
        is_here = each.line and each.line.section == inquiry.line.section
        if (
            is_here
            and each.is_equation
            and name in wanted - bound
            and not each.special
            and name not in symbols(value)
        ):
            formulas.setdefault(name, each)
            wanted.update(each for each in symbols(value) if each.of)
    if not formulas:
        return None

    def spelt_out(tree: Node) -> Node:
        if not (isinstance(tree, Integral) and tree.limits):
            return tree
        body = tree.body
        for name, premise in formulas.items():
            body = swap(body, {name: premise.relation.rhs})
        return replace(tree, body=body)

    with suppress(Rejected):
        return inquiry.asked("follows", lambda each: transformed(each, spelt_out), *formulas.values())
    return None
