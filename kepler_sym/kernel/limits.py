"""The rules that give a limit its value: by power series, and by parts that are known to fade."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from kepler_sym.kernel.certificates import Step, check
from kepler_sym.kernel.core import has_corner, mul, power
from kepler_sym.kernel.errors import require
from kepler_sym.kernel.expansion import check_bound, expand, instance, is_infinite, scalar
from kepler_sym.kernel.integrals import Approach
from kepler_sym.kernel.lowering import Lowering
from kepler_sym.kernel.points import conclude, independent
from kepler_sym.kernel.polynomials import NULL, Constraint, Every
from kepler_sym.kernel.problem import Problem, fact_of, lowered_by, problem_of
from kepler_sym.kernel.series import Expansion, H, Series
from kepler_sym.kernel.theorem import Theorem, _seal, mentioned
from kepler_sym.terms import (
    INFINITY,
    ONE,
    Add,
    And,
    Defined,
    Div,
    Formula,
    Implies,
    Limit,
    Neg,
    Rel,
    Sym,
    Term,
    number,
    remembered,
)


def side_of(limit: Limit) -> int:
    """1 from above, −1 from below, and 0 from both."""
    return {INFINITY: -1, Neg(INFINITY): 1}.get(limit.place, limit.side)


def _as_real(limit: Limit, place: Term) -> Term:
    """The body at a real place. A limit over the reals is one over whole numbers too."""
    expand(limit)
    return instance(limit, place)


def expanded(limit: Limit, expansion: Expansion, degree: int) -> Series:
    """The body as a series in h, where the distance from the place is h to this `degree`."""
    side = side_of(limit)
    require(side in (-1, 1) and degree > 0, "a series is taken on one side")
    step = mul(number(side), power(H, degree))
    place = Neg(Div(ONE, step)) if is_infinite(limit.place) else Add((limit.place, step))
    return expansion.series(scalar(_as_real(limit, place)))


@remembered(16)
def vanishing(limit: Limit, value: Term, conditions: tuple[Formula, ...], depth: int, degree: int) -> Problem:
    """What `taylor` demands: the conditions make the body smooth, and it differs from `value` by O(h)."""

    def problem(lowering: Lowering) -> Problem:
        expansion = Expansion(lowering, depth)
        series = expanded(limit, expansion, degree)
        require(series.order > 0, "too few terms of the series are known")
        gap = lowering.lower(scalar(Neg(value)))
        lower = [each for n in range(series.valuation, 0) for each in series.at(n)]
        lower += [each + gap for each in series.at(0)] or [gap]
        guards = (lowering.guards[each.number] for each in sorted(expansion.guards | gap.guards))
        goal = Every((*guards, *(Constraint(each.top, NULL) for each in lower)))
        return problem_of(lowering, [fact_of(each, lowering, True) for each in conditions], goal)

    statement = Implies(And(conditions), Rel("=", limit, value))
    check_bound(statement)
    is_taken = any(each == H or each.name.startswith("#value") for each in mentioned(statement))
    require(not is_taken, "a name is the kernel's own")
    return lowered_by(problem)


def taylor(
    limit: Limit, value: Term, conditions: Sequence[Formula], depth: int, degree: int, steps: Sequence[Step]
) -> Theorem:
    """The limit is the constant term of the series, if the conditions make all lower terms vanish."""
    checked, trust = check(vanishing(limit, value, tuple(conditions), depth, degree), steps)
    statement = Implies(And(tuple(conditions)), Rel("=", limit, value))
    return _seal("taylor", [], statement, trust, certificate=checked, depth=depth, degree=degree)


def approaching(limit: Limit, approach: Approach, point: Sym) -> tuple[list[Formula], Term]:
    """What `fading` demands, and the value. Without a corner, `outer` is defined all round 0."""
    require(limit.var.integer or not point.integer, "the point must be a real number")
    independent(point, limit)
    y, near, demands, value = approach.terms(point, limit.place, side_of(limit))
    far: list[Formula] = [Rel(">", y, ONE)]
    demands += [Implies(far[0], Defined(each.at(y))) for _, each in approach.parts]
    far += [] if has_corner(scalar(approach.outer)) else [Defined(near)]
    demands += [] if is_infinite(limit.place) else [Defined(limit.place)]
    return [*demands, Defined(value), Implies(And(tuple(far)), Rel("=", _as_real(limit, point), near))], value


def fading(limit: Limit, approach: Approach, point: Sym, evidence: Theorem) -> Theorem:
    """Near the place, the body is a continuous function of parts that tend to 0."""
    demands, value = approaching(limit, approach, point)
    return conclude(
        "fading", Rel("=", limit, value), point, demands, evidence, limit=limit, approach=approach
    )


def both_sides(limit: Limit) -> Theorem:
    """What a limit from both sides is."""
    require(not side_of(limit), "the limit is from one side")
    below, above = (replace(limit, side=each) for each in (-1, 1))
    return _seal("both_sides", [], Implies(Rel("=", below, above), Rel("=", limit, above)))
