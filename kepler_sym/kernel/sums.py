"""Induction, and the rules that take a sum or an integral term by term."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from kepler_sym.kernel.core import add, mul, sub
from kepler_sym.kernel.errors import Rejected, require
from kepler_sym.kernel.expansion import expand, instance, is_infinite, is_whole, scalar, with_value
from kepler_sym.kernel.points import between, conclude, independent
from kepler_sym.kernel.theorem import Theorem, _seal
from kepler_sym.terms import (
    INFINITY,
    ONE,
    ZERO,
    Add,
    And,
    Defined,
    Formula,
    Implies,
    Integral,
    Limit,
    Mul,
    Rel,
    Sum,
    Sym,
    Term,
)


def _next(n: Term) -> Term:
    return Add((n, ONE))


def inductive(claim: Formula, n: Sym, start: Term) -> list[Formula]:
    """What `induction` demands: the first case, and the step."""
    require(n.integer and is_whole(scalar(start)), "induction is over whole numbers")
    independent(n, start)
    step = Implies(And((Rel(">=", n, start), claim)), with_value(claim, n, _next(n)))
    return [with_value(claim, n, start), step]


def induction(claim: Formula, n: Sym, start: Term, evidence: Theorem) -> Theorem:
    """The claim holds for each whole number from `start` on."""
    statement = Implies(Rel(">=", n, start), claim)
    return conclude("induction", statement, n, inductive(claim, n, start), evidence, claim=claim, start=start)


def recurrence(total: Sum) -> Theorem:
    """What a sum or a product is: nothing if it has no terms, and else one term more than the rest."""
    require(isinstance(total, Sum), "only a sum or a product has terms")
    expand(total)
    lower, upper = total.limits
    join = Mul if total.is_product else Add
    splits = [(replace(total, limits=(_next(lower), upper)), lower)]
    some: list[Formula] = []
    facts = []
    if upper != INFINITY:
        splits.append((replace(total, limits=(lower, sub(upper, ONE))), upper))
        some.append(Rel(">=", upper, lower))
        facts.append(
            Implies(Rel("=", _next(upper), lower), Rel("=", total, ONE if total.is_product else ZERO))
        )
    for rest, end in splits:
        term = instance(total, end)
        facts.append(Implies(And((*some, Defined(rest), Defined(term))), Rel("=", total, join((rest, term)))))
    return _seal("recurrence", [], And(tuple(facts)))


def _range(whole: Integral | Sum, point: Sym) -> tuple[Formula, list[Formula]]:
    """That `point` is in the range, and what must be proved of its ends."""
    expand(whole)
    independent(point, whole)
    if whole.limits is None or (isinstance(whole, Sum) and whole.is_product):
        raise Rejected("only a sum or a definite integral is taken term by term")
    lower, upper = whole.limits
    require(point.integer == isinstance(whole, Sum), "the point is not of the sort that is summed over")
    if isinstance(whole, Integral):
        inside, order = between(point, lower, upper, any(map(is_infinite, whole.limits)))
        return inside, [*order, *(Defined(each) for each in whole.limits if not is_infinite(each))]
    if upper == INFINITY:
        return Rel(">=", point, lower), []
    return And((Rel(">=", point, lower), Rel("<=", point, upper))), [Rel(">=", _next(upper), lower)]


def termwise(
    whole: Integral | Sum, parts: Sequence[tuple[Term, Integral | Sum]], point: Sym
) -> list[Formula]:
    """What `linear` demands. A sum may start elsewhere than `whole` does, if it has as many terms."""
    inside, demands = _range(whole, point)
    heights = []
    for weight, part in parts:
        require(isinstance(part, Sum) == isinstance(whole, Sum), "a sum is combined with an integral")
        _range(part, point)
        independent(point, weight)
        place: Term = point
        if isinstance(whole, Sum) and isinstance(part, Sum) and part.limits != whole.limits:
            (start, end), (first, last) = whole.limits, part.limits
            require((end == INFINITY) == (last == INFINITY), "one sum is finite and the other is not")
            demands += [] if end == INFINITY else [Rel("=", sub(end, start), sub(last, first))]
            place = add(sub(point, start), first)
        else:
            require(part.limits == whole.limits, "the limits differ")
        demands += [Defined(weight), Defined(part)]
        heights.append(mul(weight, instance(part, place)))
    return [*demands, Implies(inside, Rel("=", instance(whole, point), add(*heights)))]


def linear(
    whole: Integral | Sum, parts: Sequence[tuple[Term, Integral | Sum]], point: Sym, evidence: Theorem
) -> Theorem:
    """If each term is a weighted sum of the terms of others that exist, so is the whole."""
    statement = Rel("=", whole, add(*(mul(weight, part) for weight, part in parts)))
    demands = termwise(whole, parts, point)
    return conclude("linear", statement, point, demands, evidence, whole=whole, parts=tuple(parts))


def telescoping(total: Sum, primitive: Term, point: Sym, end: Term) -> tuple[list[Formula], Term]:
    """What `telescope` demands, and the value. `primitive` is a function of `point`, and comes to `end`."""
    require(isinstance(total, Sum), "only a sum telescopes")
    inside, demands = _range(total, point)
    independent(point, end)
    lower, upper = total.limits
    first = with_value(primitive, point, lower)
    last = Limit(primitive, point, upper) if upper == INFINITY else with_value(primitive, point, _next(upper))
    step = Rel("=", sub(with_value(primitive, point, _next(point)), primitive), instance(total, point))
    return [*demands, Defined(first), Rel("=", last, end), Implies(inside, step)], sub(end, first)


def telescope(total: Sum, primitive: Term, point: Sym, end: Term, evidence: Theorem) -> Theorem:
    """A sum of differences is the change from first to last."""
    demands, value = telescoping(total, primitive, point, end)
    arguments = {"total": total, "primitive": primitive, "end": end}
    return conclude("telescope", Rel("=", total, value), point, demands, evidence, **arguments)
