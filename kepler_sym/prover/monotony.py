"""Inequalities and roots by the mean value theorem: a function is compared with its value at an anchor."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from kepler_sym import kernel
from kepler_sym.kernel import Theorem
from kepler_sym.kernel.core import Jet, leaves
from kepler_sym.kernel.expansion import scalar
from kepler_sym.kernel.integrals import X, rising
from kepler_sym.prover import transcendental
from kepler_sym.prover.budget import Budget
from kepler_sym.prover.certificates import Effort
from kepler_sym.prover.models import Solver, all_conditions
from kepler_sym.prover.numeric import Sample, compares
from kepler_sym.prover.proofs import certify, directly, fresh_point, supposing
from kepler_sym.prover.quotients import Quotients, depends, minus, simplified
from kepler_sym.prover.surface import surface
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

DEEPEST = 5
ORDERS = ("<", "<=", ">", ">=")


def by_monotony(goal: Rel, premises: list[Theorem], budget: Budget, depth: int = DEEPEST) -> Theorem | None:
    if goal.op not in ORDERS or not depth or variables(goal):
        return None
    gap = minus(goal.lhs, goal.rhs) if goal.op in (">", ">=") else minus(goal.rhs, goal.lhs)
    statements = [each.statement for each in premises]
    for x in _mixed(gap):
        function = swap(surface(scalar(gap)), {x: X})
        for anchor in _anchors(x, function, statements):
            if proof := _around(goal, function, x, anchor, premises, budget, depth):
                return proof
    return None


def by_root(goal: Rel, premises: list[Theorem], budget: Budget) -> Theorem | None:
    """A bound on the root of an equation: beyond the bound, the two sides of the equation only move apart."""
    if goal.op not in ORDERS or not isinstance(x := goal.lhs, Sym) or variables(goal) or symbols(goal.rhs):
        return None
    beyond = Rel("<" if goal.op in (">", ">=") else ">", x, goal.rhs)
    low, high = (x, goal.rhs) if beyond.op == "<" else (goal.rhs, x)
    for equation in (each.statement for each in premises):
        if not isinstance(equation, Rel) or equation.op != "=" or is_vector(equation.lhs):
            continue
        gap = minus(equation.lhs, equation.rhs)
        if any(x in symbols(call) for call in transcendental.calls([equation], *transcendental.NAMES)):
            for function in (swap(surface(scalar(each)), {x: X}) for each in (gap, Neg(gap))):
                there = At(function, (X,), (goal.rhs,))
                sign = directly(Rel(beyond.op, there, ZERO), premises, Effort.ALGEBRA, budget)
                if sign and (rise := _rises(function, low, high, False, premises, budget, DEEPEST)):
                    return certify(goal, [rise, sign, *premises], Effort.FULL, budget)
    return None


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
    """Places where the function vanishes, and then the bounds that the premises put on x."""
    bounds = [
        other
        for each in statements
        if isinstance(each, Rel) and each.op in ORDERS
        for side, other in ((each.lhs, each.rhs), (each.rhs, each.lhs))
        if side == x and not depends(other, x)
    ]
    others = [each for each in symbols(function) if each != X and not each.vector]
    places = list(dict.fromkeys([ZERO, ONE, *bounds, *others]))
    signs = {each: _signs(At(function, (X,), (each,)), statements) for each in places}
    level = [each for each in places if signs[each] == {"="}]
    return (level or [each for each in places if signs[each] == {">"}])[:2]


def _signs(term: Term, statements: list[Formula]) -> set[str | None]:
    """How `term` compares with zero at some points that meet the statements. None is for undefined."""
    solver = Solver(all_conditions([*statements, *(Defined(surface(jet)) for jet in _jets(term))]))
    measures = [Sample(point, solver.draw).measure(scalar(term)) for point in islice(solver.points(30), 12)]
    return {next((op for op in "<=>" if compares(*each, op)), None) for each in measures}


def _jets(term: Term) -> Iterator[Jet]:
    return (jet for jet in leaves(scalar(term)) if not jet.args)


def _around(
    goal: Rel, function: Term, x: Sym, anchor: Term, premises: list[Theorem], budget: Budget, depth: int
) -> Theorem | None:
    """The function rises to the right of the anchor, and falls to its left."""
    start = At(function, (X,), (anchor,))
    level = directly(Rel("=", start, ZERO), premises, Effort.SIGNS, budget)
    if not (level := level or directly(Rel(">", start, ZERO), premises, Effort.SIGNS, budget)):
        return None
    cases = []
    sides: tuple[Comparison, ...] = (">", "<", "=")
    for op in sides:
        case, known = Rel(op, x, anchor), [level]
        if excluded := certify(Implies(case, Rel("=", ONE, ZERO)), premises, Effort.FULL, budget):
            cases.append(excluded)
            continue
        if op != "=":
            along, low, high = (function, anchor, x) if op == ">" else (Neg(function), x, anchor)
            if not (rise := _rises(along, low, high, goal.op in "<>", premises, budget, depth)):
                return None
            known.append(rise)
        if not (proof := directly(Implies(case, goal), [*known, *premises], Effort.SIGNS, budget)) and not (
            proof := certify(Implies(case, goal), [*known, *premises], Effort.FULL, budget)
        ):
            return None
        cases.append(proof)
    return certify(goal, cases, Effort.FULL, budget)


def _rises(
    function: Term, low: Term, high: Term, strictly: bool, premises: list[Theorem], budget: Budget, depth: int
) -> Theorem | None:
    point = fresh_point([Defined(function), *(each.statement for each in premises)])
    demand, _ = rising(function, point, low, high, strictly)
    assert isinstance(demand, Implies)
    slope = Rel(">" if strictly else ">=", simplified(At(Deriv(function, X), (X,), (point,))), ZERO)
    if _signs(slope.lhs, [demand.condition, *(each.statement for each in premises)]) - {">", "="}:
        return None

    def positive(wanted: Formula, known: list[Theorem]) -> Theorem | None:
        if _mixed(slope.lhs):
            proof = by_monotony(slope, known, budget, depth - 1)
        else:
            proof = directly(slope, known, Effort.FULL, budget)
        return proof and directly(wanted, [proof, *known], Effort.SIGNS, budget)

    proof = supposing(demand, premises, positive)
    return proof and kernel.mean_value(function, point, low, high, strictly, kernel.conjoin(proof))
