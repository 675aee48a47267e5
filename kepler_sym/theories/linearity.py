"""Sums and integrals of unknown functions: linearity, parts, substitution and adjoining ranges."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import permutations

from kepler_sym import kernel
from kepler_sym.kernel import Rejected, Theorem, X, add, instance, is_infinite, leaf, leaves, mul, scalar
from kepler_sym.numeric import binders, definite_integrals, surface, unknown_functions
from kepler_sym.prover import Budget, Methods, depends, fresh_point, minus, number_of, simplified, weights
from kepler_sym.terms import (
    INFINITY,
    ONE,
    ZERO,
    And,
    At,
    Defined,
    Div,
    Formula,
    Integral,
    Neg,
    Rel,
    Sort,
    Sum,
    Sym,
    Term,
    is_vector,
    subtrees,
    swap,
)
from kepler_sym.theories.evaluating import Evaluator, NotFound
from kepler_sym.theories.integrals import evaluations
from kepler_sym.theories.linear import linear_parts
from kepler_sym.theories.sums import sum_value

Whole = Integral | Sum
MOST_WHOLES = 6


def _wholes(formulas: Sequence[Formula]) -> list[Whole]:
    sums = (
        each
        for formula in formulas
        for each in binders(formula)
        if isinstance(each, Sum) and not each.is_product
    )
    found: list[Whole] = [*definite_integrals(formulas), *sums]
    return [each for each in dict.fromkeys(found) if not is_vector(each)]


def by_linearity(goal: Rel, premises: list[Theorem], budget: Budget) -> Theorem | None:
    wanted = _wholes([goal])
    if not wanted or len(present := _wholes([goal, *(each.statement for each in premises)])) < 2:
        return None
    evaluator = Evaluator(premises, replace(budget, tactics=()))
    known = list(_of_smooth_integrands(present[:MOST_WHOLES], evaluator))
    present = _wholes([*map(Defined, present[:MOST_WHOLES]), *(each.statement for each in known)])
    if known and (proof := evaluator.attempt(goal, known, Methods.SIGNS)):
        return proof
    for whole in wanted[:MOST_WHOLES]:
        others = [each for each in present if each != whole and _is_alike(each, whole)]
        with suppress(Rejected):
            known += _combined(whole, others, goal, Evaluator([*known, *premises], evaluator.budget))
            if proof := evaluator.attempt(goal, known):
                return proof
    return None


def _is_alike(a: Whole, b: Whole) -> bool:
    if isinstance(a, Sum) and isinstance(b, Sum):
        if INFINITY in (a.limits[1], b.limits[1]):
            return a.limits[1] == b.limits[1]
        return number_of(minus(minus(*a.limits), minus(*b.limits))) == 0
    return isinstance(a, Integral) and isinstance(b, Integral) and a.limits == b.limits


def _combined(whole: Whole, others: list[Whole], goal: Rel, evaluator: Evaluator) -> list[Theorem]:
    """`whole` as multiples of the `others`, and a rest that has a closed form."""
    point = fresh_point([goal, *(each.statement for each in evaluator.premises)])
    point = replace(point, sort=Sort.INTEGER if isinstance(whole, Sum) else Sort.REAL)

    def height(part: Whole, place: Term) -> Term:
        assert part.limits and whole.limits
        start, first = whole.limits[0], part.limits[0]
        return instance(part, place if start == first else add(minus(place, start), first))

    heights = [height(each, point) for each in (whole, *others)]
    for found in _weights(whole, others, goal, heights, point, evaluator.budget):
        parts = [(weight, each) for weight, each in zip(found, others, strict=True) if weight != ZERO]
        rest = replace(
            whole,
            body=simplified(minus(whole.body, add(*(mul(w, height(each, whole.var)) for w, each in parts)))),
        )
        known = (
            []
            if rest.body == ZERO
            else [sum_value(rest, evaluator)]
            if isinstance(rest, Sum)
            else evaluations([Defined(rest)], evaluator.premises, evaluator.budget)
        )
        parts += [(ONE, rest)] * (rest.body != ZERO)
        if (known or rest.body == ZERO) and (
            evidence := evaluator.attempt(And(tuple(kernel.termwise(whole, parts, point))), known)
        ):
            return [kernel.linear(whole, parts, point, evidence), *known]
    raise NotFound("it is no combination of the others")


def _weights(
    whole: Whole, others: list[Whole], goal: Rel, heights: list[Term], point: Sym, budget: Budget
) -> Iterator[list[Term]]:
    """Those that match the unknown functions; then those that the goal itself suggests, as by parts."""

    def unknown_part(height: Term) -> Term:
        plain = surface(scalar(height))
        unknown = (
            surface(each) for each in leaves(scalar(height)) if each.args and depends(surface(each), point)
        )
        return minus(plain, swap(plain, dict.fromkeys(unknown, ZERO)))

    for parts in (heights, map(unknown_part, heights)):
        with suppress(Rejected):
            target, *rest = parts
            if (found := weights(target, rest, [point], budget)) and any(each != ZERO for each in found):
                yield found
    letters = {each: Sym(f"#whole{n}") for n, each in enumerate((whole, *others))}
    if (linear := linear_parts(swap(minus(goal.lhs, goal.rhs), letters), letters.values())) and others:
        own = linear.get(letters[whole], ZERO)
        yield [simplified(Neg(Div(linear.get(letters[each], ZERO), own))) for each in others]


def _of_smooth_integrands(wholes: Sequence[Whole], evaluator: Evaluator) -> Iterator[Theorem]:
    """Each change of variable that an integrand suggests, and the sum of two ranges that meet."""
    areas = [each for each in wholes if isinstance(each, Integral) and unknown_functions(Defined(each.body))]
    areas = [each for each in areas if each.limits and not any(map(is_infinite, each.limits))]
    for area, outer in permutations(areas, 2):
        assert area.limits and outer.limits
        if (
            area.limits == outer.limits
            and area.var == outer.var
            and not any(isinstance(each, At) for each in subtrees(area))
        ):
            continue
        jets = (each for each in leaves(scalar(instance(area, X))) if len(each.args) == 1)
        for inner in dict.fromkeys(surface(each.args[0]) for each in jets if leaf(X) in leaves(each)):
            with suppress(Rejected):
                yield from kernel.split(evaluator.use(kernel.substitution(outer, inner, *area.limits)))
        if area.limits[1] == outer.limits[0] and (area.body, area.var) == (outer.body, outer.var):
            with suppress(Rejected):
                yield kernel.adjoin(*(evaluator.prove(Rel("=", each, each)) for each in (area, outer)))
