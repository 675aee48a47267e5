"""The rules that speak of more than one instant."""

from __future__ import annotations

from kepler_sym.kernel.core import has_corner
from kepler_sym.kernel.errors import Rejected, require
from kepler_sym.kernel.expansion import difference, is_narrow
from kepler_sym.kernel.theorem import Theorem, _seal
from kepler_sym.terms import (
    ZERO,
    ZERO_VECTOR,
    Add,
    And,
    At,
    Defined,
    Deriv,
    During,
    Formula,
    Implies,
    Integral,
    Neg,
    Node,
    Rel,
    Sym,
    Term,
    rebuild,
    variables,
)


def rate(term: Term, variable: Sym) -> Term:
    """The derivative of `term`, with orders gathered."""
    match term:
        case Deriv(arg, var, order, False, (), style) if var == variable:
            return Deriv(arg, var, order + 1, style=style)
    return Deriv(term, variable)


def frozen(term: Term, variable: Sym, instant: Term) -> Term:
    """The value of `term` at an instant."""
    return At(term, (variable,), (instant,)) if variable in variables(term) else term


def differentiate(equation: Theorem, variable: Sym) -> Theorem:
    """Both sides of a bare equation. If one may have a corner, the result holds where it has none."""
    match equation.statement:
        case Rel("=", lhs, rhs) if variable.variable:
            result = Rel("=", *(side if side == ZERO else rate(side, variable) for side in (lhs, rhs)))
            if any(map(has_corner, difference(lhs, rhs))):
                smooth = And((Defined(result.lhs), Defined(result.rhs)))
                return _seal("differentiate", [equation], Implies(smooth, result), variable=variable)
            return _seal("differentiate", [equation], result, variable=variable)
    raise Rejected("only an equation that holds throughout can be differentiated, and only by a variable")


def _instant(during: Theorem) -> tuple[Sym, Term]:
    match during.statement:
        case During(variable, instant) if variable.variable:
            return variable, instant
    raise Rejected("that theorem does not name an instant")


def at(theorem: Theorem, during: Theorem) -> Theorem:
    """Freeze every quantity at one instant."""
    variable, instant = _instant(during)

    def freeze(tree: Node) -> Node:
        if isinstance(tree, Defined) and variable in variables(tree):
            require(not is_narrow(instant), "the instant may lie outside the domain of its formula")
        if isinstance(tree, Term):
            return frozen(tree, variable, instant)
        if isinstance(tree, During):
            return During(tree.variable, frozen(tree.instant, variable, instant))
        return rebuild(tree, freeze)

    statement = freeze(theorem.statement)
    assert isinstance(statement, Formula)
    return _seal("at", [theorem, during], statement)


def constant(still: Theorem, during: Theorem) -> Theorem:
    """From ẋ = 0, x = x(t₀)."""
    variable, instant = _instant(during)
    match still.statement:
        case Rel("=", Deriv(term, var, 1, False), zero) if var == variable and zero in (ZERO, ZERO_VECTOR):
            return _seal("constant", [still, during], Rel("=", term, frozen(term, variable, instant)))
    raise Rejected("that theorem does not say that a derivative vanishes")


def integrate(derivative: Theorem, start: Theorem, end: Theorem) -> Theorem:
    """From F′ = f throughout, the integral of f between two instants."""
    (variable, lower), (other, upper) = _instant(start), _instant(end)
    require(variable == other, "the two instants belong to different variables")
    match derivative.statement:
        case Rel("=", Deriv(primitive, var, 1, False), body) if var == variable:
            change = Add((frozen(primitive, var, upper), Neg(frozen(primitive, var, lower))))
            area = Integral(body, var, (lower, upper))
            return _seal("integrate", [derivative, start, end], Rel("=", area, change))
    raise Rejected("that theorem does not give a derivative")
