"""Bounds on the root of a transcendental equation in one unknown, and on what is computed from it."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from kepler_sym import kernel
from kepler_sym.kernel import Theorem, X, definitions, scalar
from kepler_sym.numeric import Samples, surface
from kepler_sym.prover import RIGHT_ANGLE, Budget, Methods, calls, certify, directly, enclosures, minus
from kepler_sym.terms import (
    ZERO,
    At,
    Call,
    Defined,
    Formula,
    Neg,
    Num,
    Rel,
    Sym,
    Term,
    is_vector,
    swap,
    symbols,
    variables,
)
from kepler_sym.theories.monotony import ORDERS, of_x, rises

WIDTH = Fraction(1, 10**9)
"""Of the bracket around a root that something else is computed from, relative to the root."""


def by_root(goal: Rel, premises: list[Theorem], budget: Budget) -> Theorem | None:
    if goal.op not in ORDERS or variables(goal) or symbols(goal.rhs):
        return None
    statements = [each.statement for each in premises]
    for x, gap in _equations(statements):
        if goal.lhs == x:
            return _bound(goal, gap, premises, budget)
        if (samples := Samples(statements)).points:
            root = Fraction(f"{samples.value(x):.12g}")
            low, high = (Num(root + side * WIDTH * abs(root)) for side in (-1, 1))
            below = _bound(Rel(">=", x, low), gap, premises, budget)
            if below and (above := _bound(Rel("<=", x, high), gap, premises, budget)):
                return _compared(goal, x, [low, high], [below, above, *premises], budget)
    return None


def _equations(statements: list[Formula]) -> Iterator[tuple[Sym, Term]]:
    """The transcendental equations that have one unknown, once the definitions are unfolded."""
    unfolding = {surface(name): surface(value) for name, value in definitions(statements).items()}
    for equation in statements:
        if isinstance(equation, Rel) and equation.op == "=" and not is_vector(equation.lhs):
            numbers = {name: value for name, value in unfolding.items() if not calls([Defined(value)])}
            gap = surface(scalar(minus(equation.lhs, equation.rhs)))
            for _ in numbers:
                gap = swap(gap, numbers)
            functions = calls([Defined(gap)])
            if len(symbols(gap)) == 1 and not variables(gap) and any(map(symbols, functions)):
                yield symbols(gap)[0], gap


def _bound(goal: Rel, gap: Term, premises: list[Theorem], budget: Budget) -> Theorem | None:
    """Beyond the bound, the two sides of the equation only move apart."""
    x, bound = goal.lhs, goal.rhs
    assert isinstance(x, Sym)
    beyond = Rel("<" if goal.op in (">", ">=") else ">", x, bound)
    low, high = (x, bound) if beyond.op == "<" else (bound, x)
    for function in (of_x(gap, x), Neg(of_x(gap, x))):
        sign = directly(Rel(beyond.op, At(function, (X,), (bound,)), ZERO), [], Methods.ALGEBRA, budget)
        if sign and (rise := rises(function, low, high, False, premises, budget)):
            return certify(goal, [rise, sign, *premises], Methods.ALL, budget)
    return _compared(goal, x, [bound], premises, budget)


def _compared(
    goal: Rel, x: Sym, places: list[Term], premises: list[Theorem], budget: Budget
) -> Theorem | None:
    """Compare each function of x with its values at some places, which are known to many digits."""
    statements = [each.statement for each in premises]
    functions = [each for each in calls([goal, *statements]) if symbols(each) == (x,)]
    for convex in (False, True) if any(each.name == "exp" for each in functions) else (False,):
        pairs = [(call, swap(call, {x: place})) for call in functions for place in places]
        lemmas = [each for here, there in pairs for each in _comparison(here, there, convex)]
        lemmas += enclosures(goal, [*statements, *(each.statement for each in lemmas)])
        if proof := certify(goal, [*lemmas, *premises], Methods.ALL, budget):
            return proof
    return None


def _comparison(here: Call, there: Call, convex: bool) -> list[Theorem]:
    match here.name:
        case "sin" | "cos":
            shift = RIGHT_ANGLE if here.name == "cos" else ZERO
            return [kernel.lemma("sin is less steep than 1", minus(here.arg, shift), minus(there.arg, shift))]
        case "exp":
            tangents = [
                kernel.lemma("exp is above its tangents", here.arg, each) for each in (there.arg, ZERO)
            ]
            return [kernel.lemma("exp increases", here.arg, there.arg), *(tangents if convex else ())]
        case "ln":
            return [kernel.lemma("exp increases", here, there)]
    return [kernel.lemma(f"{here.name} increases", here.arg, there.arg)]
