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
from kepler_sym.terms import (
    INFINITY,
    At,
    Deriv,
    Integral,
    Node,
    Rel,
    Sym,
    Term,
    canonical,
    swap,
    symbols,
    transformed,
    variables,
    walk,
)

RANGES_LAST = 8
"""For how many relations a range of a variable stays in mind."""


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
    """The inquiry with each function under a definite integral spelt out by its latest formula."""
    wanted, bound = _integrands(inquiry.relation)
    formulas: dict[Term, Premise] = {}
    for each in reversed(inquiry.context.premises) if wanted and not leaves_its_range(inquiry) else ():
        name, value = each.relation.lhs, each.relation.rhs
        is_here = each.line and each.line.section == inquiry.line.section
        is_general = each.is_equation and not (each.special or each.is_of_a_point)
        if is_here and is_general and name in wanted - bound and name not in symbols(value):
            formulas.setdefault(name, each)
            wanted.update(each for each in symbols(value) if each.of)

    def spelt_out(tree: Node) -> Node:
        if not (isinstance(tree, Integral) and tree.limits):
            return tree
        body = tree.body
        for name, premise in formulas.items():
            body = swap(body, {name: premise.relation.rhs})
        return replace(tree, body=body)

    with suppress(Rejected):
        if formulas:
            return inquiry.asked("follows", lambda each: transformed(each, spelt_out), *formulas.values())
    return None


def with_constants(inquiry: Inquiry) -> Inquiry | None:
    """The inquiry with those functions constant that went through an integral unchanged.

    Its author took them so. That may be the very slip, so this serves only to refute.
    """
    (wanted, bound), result = _integrands(inquiry.relation), inquiry.relation.rhs
    still = {each: replace(each, of=()) for each in wanted.intersection(symbols(result)) - bound}
    is_worked = not any(isinstance(each, Integral | At | Deriv) for each in walk(result))
    if still and is_worked and bound.isdisjoint(symbols(result)):
        with suppress(Rejected):
            asked = inquiry.asked("follows", lambda each: swap(each, still))
            return None if asked.holds_at_a_sample() else asked
    return None


def leaves_its_range(inquiry: Inquiry) -> bool:
    """The variable of an integral was just given a range, and the limits are not the ends of that."""
    for area in _areas(inquiry.relation):
        bounds = (
            each for each in inquiry.context.written[-RANGES_LAST:] if each.op in ("<", "<=", ">", ">=")
        )
        ends = {end for each in bounds if area.var in each.children for end in each.children}
        if ends and not ends.union([INFINITY]).issuperset(map(canonical, area.limits or ())):
            return True
    return False


def _areas(relation: Rel) -> list[Integral]:
    return [each for each in walk(relation) if isinstance(each, Integral) and each.limits]


def _integrands(relation: Rel) -> tuple[set[Sym], set[Sym]]:
    """The functions that vary under its definite integrals, and the variables of those."""
    areas = _areas(relation)
    varying = {
        name for each in areas for name in symbols(each.body) if name.of and each.var in variables(name)
    }
    return varying, {each.var for each in areas}
