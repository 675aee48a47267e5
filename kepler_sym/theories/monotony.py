"""Inequalities by the mean value theorem: a function is compared with its value at an anchor."""

from __future__ import annotations

from kepler_sym import kernel
from kepler_sym.kernel import Theorem, X, leaves, rising, scalar
from kepler_sym.numeric import Samples, surface, true_at
from kepler_sym.prover import (
    FALSE,
    Budget,
    Methods,
    Quotients,
    certify,
    depends,
    directly,
    fresh_point,
    minus,
    simplified,
    supposing,
)
from kepler_sym.terms import (
    ONE,
    ZERO,
    At,
    Comparison,
    Defined,
    Deriv,
    Formula,
    Implies,
    Neg,
    Rel,
    Sym,
    Term,
    is_vector,
    swap,
    symbols,
    variables,
)
from kepler_sym.theories.angles import quadrant_signs

DEEPEST = 5
ORDERS: tuple[Comparison, ...] = ("<", "<=", ">", ">=")
_SIDES: tuple[Comparison, ...] = (">", "<", "=")


def by_monotony(goal: Rel, premises: list[Theorem], budget: Budget, depth: int = DEEPEST) -> Theorem | None:
    if goal.op not in ORDERS or not depth or variables(goal):
        return None
    gap = minus(goal.lhs, goal.rhs) if goal.op in (">", ">=") else minus(goal.rhs, goal.lhs)
    statements = [each.statement for each in premises]
    for x in _mixed(gap)[:2]:
        function = of_x(gap, x)
        for anchor in _anchors(x, function, statements):
            if proof := _around(goal, function, Rel("=", x, anchor), premises, budget, depth):
                return proof
    return None


def of_x(term: Term, x: Sym) -> Term:
    return swap(surface(scalar(term)), {x: X})


def _mixed(term: Term) -> list[Sym]:
    """The symbols that stand in a transcendental function, and also outside it or in one of another kind."""
    lowered = Quotients([term])
    top = lowered.values[0].top
    found = []
    for jet in leaves(scalar(term)):
        if isinstance(x := surface(jet), Sym) and not x.integer:
            kinds = {lowered.atoms[i].kind for i in lowered.moving(x) if top.degrees()[i] > 0}
            kinds = {{"cos": "sin", "root": "whole"}.get(each, each) for each in kinds}
            found += [x] * (len(kinds) > 1)
    return found


def _anchors(x: Sym, function: Term, statements: list[Formula]) -> list[Term]:
    """Simple places where the function vanishes, or else where it is positive."""
    bounds = [
        other
        for each in statements
        if isinstance(each, Rel) and each.op in ORDERS
        for side, other in ((each.lhs, each.rhs), (each.rhs, each.lhs))
        if side == x and not depends(other, x)
    ]
    others = [each for each in symbols(function) if each != X and not each.vector]
    places, points = dict.fromkeys([ZERO, ONE, *bounds, *others]), Samples(statements).points

    def where(op: Comparison) -> list[Term]:
        return [a for a in places if all(true_at(Rel(op, At(function, (X,), (a,)), ZERO), p) for p in points)]

    return (where("=") or where(">"))[:2] if points else []


def _around(
    goal: Rel, function: Term, anchor: Rel, premises: list[Theorem], budget: Budget, depth: int
) -> Theorem | None:
    """The function rises to the right of the anchor, and falls to its left."""
    x, a = anchor.lhs, anchor.rhs
    start, samples = At(function, (X,), (a,)), Samples(each.statement for each in premises)
    op: Comparison = "=" if samples.allow(Rel("=", start, ZERO)) else ">"
    if not (level := directly(Rel(op, start, ZERO), premises, Methods.SIGNS, budget)):
        return None
    cases = []
    for case in (Rel(side, x, a) for side in _SIDES):
        if not samples.meet(case) and (proof := certify(Implies(case, FALSE), premises, Methods.ALL, budget)):
            cases.append(proof)
            continue
        known = [level]
        if case.op != "=":
            along, low, high = (function, a, x) if case.op == ">" else (Neg(function), x, a)
            if not (rise := rises(along, low, high, goal.op in ("<", ">"), premises, budget, depth)):
                return None
            known.append(rise)
        if not (proof := certify(Implies(case, goal), [*known, *premises], Methods.ALL, budget)):
            return None
        cases.append(proof)
    return certify(goal, cases, Methods.ALL, budget)


def rises(
    function: Term,
    low: Term,
    high: Term,
    strictly: bool,
    premises: list[Theorem],
    budget: Budget,
    depth: int = DEEPEST,
) -> Theorem | None:
    """What `kernel.mean_value` concludes."""
    statements = [each.statement for each in premises]
    point = fresh_point([Defined(function), *statements])
    demand, _ = rising(function, point, low, high, strictly)
    assert isinstance(demand, Implies)
    slope = Rel(">" if strictly else ">=", simplified(At(Deriv(function, X), (X,), (point,))), ZERO)
    bounds = [
        each for each in statements if not (isinstance(each, Rel) and each.op == "=" and _is_mixed(each))
    ]
    if not Samples([demand.condition, *bounds]).allow(slope):
        return None

    def positive(wanted: Formula, known: list[Theorem]) -> Theorem | None:
        known = [*quadrant_signs(slope, known, budget), *known]
        proof = by_monotony(slope, known, budget, depth - 1) or directly(slope, known, Methods.ALL, budget)
        return proof and directly(wanted, [proof, *known], Methods.SIGNS, budget)

    proof = supposing(demand, [each for each in premises if each.statement in bounds], positive)
    return proof and kernel.mean_value(function, point, low, high, strictly, kernel.conjoin(proof))


def _is_mixed(equation: Rel) -> bool:
    return not is_vector(equation.lhs) and bool(_mixed(minus(equation.lhs, equation.rhs)))
