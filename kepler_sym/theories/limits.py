"""The value of a limit: from a power series if there is one, and else from the scales that dominate."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from kepler_sym import kernel
from kepler_sym.kernel import (
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    Expansion,
    Lowering,
    Rejected,
    Series,
    Theorem,
    TooShort,
    Value,
    X,
    instance,
    leaf,
    lowered_by,
    scalar,
    side_of,
)
from kepler_sym.numeric import binders, subterms, surface, value_term
from kepler_sym.prover import Methods, by_series, fresh_point, simplified
from kepler_sym.terms import (
    ONE,
    ZERO,
    And,
    Comparison,
    Defined,
    Limit,
    Rel,
    Root,
    Sum,
    Sym,
    Term,
    swap,
    symbols,
)
from kepler_sym.theories.asymptotics import approach, has_no_limit
from kepler_sym.theories.evaluating import Evaluator, NotFound, closed_forms, right_side

DEPTHS = (3, 5, 8, 12)
"""How many coefficients to start from. Most limits need few, and many cost far more."""
_ORDERS: dict[int, Comparison] = {NONZERO: "!=", POSITIVE: ">", NONNEGATIVE: ">="}


class _Found(NamedTuple):
    series: Series
    expansion: Expansion
    degree: int

    def term(self, value: Value) -> Term:
        lowering = self.expansion.lowering
        term = value_term(value, lowering.atoms)
        while bound := [each for each in symbols(term) if leaf(each) in lowering.bound]:
            term = swap(
                term, {each: value_term(lowering.bound[leaf(each)], lowering.atoms) for each in bound}
            )
        return term


def _expansions(limit: Limit) -> Iterator[_Found]:
    """Ever longer series. A root may call for fractional powers."""
    roots = (each.degree for each in subterms([scalar(limit.body)]) if isinstance(each, Root))
    for degree in dict.fromkeys((1, math.lcm(*roots))):
        for depth in DEPTHS:

            def work(lowering: Lowering, depth: int = depth, degree: int = degree) -> _Found:
                expansion = Expansion(lowering, depth)
                return _Found(kernel.expanded(limit, expansion, degree), expansion, degree)

            try:
                yield lowered_by(work)
            except TooShort:
                continue
            except Rejected:
                break


def valuation(limit: Limit) -> Fraction:
    """The power of the distance from the place that the body goes as."""
    for found in _expansions(limit):
        if found.series.coefficients:
            return Fraction(found.series.valuation, found.degree)
    raise Rejected("the order of a remainder is not a power")


def limit_value(
    limit: Limit, evaluator: Evaluator, sum_value: Callable[[Sum, Evaluator], Theorem] | None = None
) -> Theorem:
    """What the theorem assumes includes the equations without which there is no limit.

    `sum_value` gives a closed form to each sum in the body.
    """
    if not side_of(limit):
        sides = [limit_value(replace(limit, side=each), evaluator) for each in (-1, 1)]
        same = evaluator.need(Rel("=", *map(right_side, sides)))
        return evaluator.prove(
            Rel("=", limit, right_side(sides[1])), [kernel.both_sides(limit), *sides, same]
        )
    with suppress(Rejected):
        return _by_series(limit, evaluator)
    point = _point(limit, evaluator)
    far = Evaluator([*evaluator.premises, kernel.assume(Rel(">", point, ONE))], evaluator.budget)
    sums = (each for each in binders(instance(limit, point)) if isinstance(each, Sum) and point.integer)
    inner = [sum_value(each, far) for each in sums] if sum_value else []
    body = (
        swap(swap(instance(limit, point), closed_forms(inner)), {point: limit.var}) if inner else limit.body
    )
    if not (
        found := approach(
            _in_x(replace(limit, body=body)), limit.place, side_of(limit), point, evaluator.value
        )
    ):
        raise NotFound("no scale dominates")
    demands, _ = kernel.approaching(limit, found, point)
    signs = [evaluator.need(each) for each in demands if isinstance(each, Rel)]
    signs += [kernel.discharge(each, Rel(">", point, ONE)) for each in inner]
    theorem = kernel.fading(limit, found, point, evaluator.prove(And(tuple(demands)), signs))
    return (
        evaluator.attempt(Rel("=", limit, simplified(right_side(theorem))), [theorem], Methods.SIGNS)
        or theorem
    )


def has_no_value(limit: Limit, evaluator: Evaluator) -> bool:
    sides = [side_of(limit)] if side_of(limit) else [1, -1]
    point = _point(limit, evaluator)
    return any(has_no_limit(_in_x(limit), limit.place, each, point, evaluator.value) for each in sides)


def _point(limit: Limit, evaluator: Evaluator) -> Sym:
    point = fresh_point([Defined(limit), *(each.statement for each in evaluator.premises)])
    return replace(point, sort=limit.var.sort)


def _in_x(limit: Limit) -> Term:
    return (
        swap(surface(scalar(limit.body)), {limit.var: X})
        if limit.var.integer
        else surface(scalar(instance(limit, X)))
    )


def _by_series(limit: Limit, evaluator: Evaluator) -> Theorem:
    for found in _expansions(limit):
        series, lowering = found.series, found.expansion.lowering
        if series.order > 0:
            guards = (lowering.guards[each.number] for each in sorted(found.expansion.guards))
            conditions = [
                Rel(_ORDERS[each.signs], found.term(Value(each.poly, lowering.one)), ZERO) for each in guards
            ]
            conditions += [
                Rel("=", found.term(each), ZERO)
                for n in range(series.valuation, 0)
                for each in series.at(n)
                if not each.top.is_zero()
            ]
            value = next(map(found.term, series.at(0)), ZERO)
            depth = found.expansion.depth
            return evaluator.use(
                by_series(limit, value, [*dict.fromkeys(conditions), Defined(value)], depth, found.degree)
            )
    raise NotFound("it has no power series")
