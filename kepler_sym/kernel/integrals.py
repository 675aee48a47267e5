"""The fundamental theorem, the mean value theorem, and uniqueness for linear equations.

A function that is written out in `X` is continuous on the set where it is defined.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from kepler_sym.kernel.calculus import frozen
from kepler_sym.kernel.core import Jet, Needs, is_unknown_curve, leaf, leaves, varies
from kepler_sym.kernel.errors import Rejected, require
from kepler_sym.kernel.expansion import is_infinite, scalar
from kepler_sym.kernel.points import between, conclude, independent
from kepler_sym.kernel.theorem import Theorem, _seal
from kepler_sym.terms import (
    HALF,
    ONE,
    PI,
    ZERO,
    Add,
    And,
    At,
    Call,
    Defined,
    Deriv,
    Div,
    During,
    Formula,
    Implies,
    Integral,
    Mul,
    Neg,
    Node,
    Pow,
    Rel,
    Sym,
    Term,
    number,
    variables,
    walk,
)

X = Sym("#x", variable=True)
HEIGHTS: dict[str, Term] = {"arctan": Mul((HALF, PI)), "erf": ONE}
"""What each curve tends to."""


@dataclass(frozen=True)
class Fading:
    """`waves · (ln y)^logs · y^power · exp(−rate · y^degree)`, which tends to 0 as y → ∞.

    With `angle = (k, c)` it is arctan(k/v + c) − π/2 instead, where v is the last two factors;
    or, if the `curve` is erf, erf(k/v + c) − 1.
    """

    power: Term = ZERO
    rate: Term = ZERO
    degree: int = 1
    logs: int = 0
    waves: tuple[Call, ...] = ()
    angle: tuple[Term, Term] | None = None
    curve: str = "arctan"

    def at(self, y: Term) -> Term:
        require(self.degree > 0 and all(each.name in ("sin", "cos") for each in self.waves), "it may grow")
        v = Mul((Pow(y, self.power), Call("exp", Neg(Mul((self.rate, Pow(y, number(self.degree))))))))
        if self.angle:
            return Add(
                (Call(self.curve, Add((Div(self.angle[0], v), self.angle[1]))), Neg(HEIGHTS[self.curve]))
            )
        return Mul((*self.waves, Pow(Call("ln", y), number(self.logs)), v))

    def demands(self, point: Sym) -> list[Formula]:
        independent(point, self.power, self.rate, *(self.angle or ()))
        if self.logs < 0 and self.power == self.rate == ZERO and not self.angle:
            return []
        positive = [Neg(self.power) if self.rate == ZERO else self.rate, *(self.angle or ())[:1]]
        return [Rel(">", each, ZERO) for each in positive]


@dataclass(frozen=True)
class Approach:
    """Near one end, the primitive is `outer` of some quantities that each tend to 0."""

    outer: Term
    parts: tuple[tuple[Sym, Fading], ...]

    def terms(self, point: Sym, end: Term, side: int) -> tuple[Term, Term, list[Formula], Term]:
        """The y that tends to ∞, the function at `point`, what is demanded of the parts, and the limit."""
        require(side, "an end can be approached only from a known side")
        independent(point, self.outer)
        y: Term = point if is_infinite(end) else Div(ONE, Add((end, Neg(point))))
        y = Neg(y) if side > 0 else y
        near = _of(self.outer, {name: each.at(y) for name, each in self.parts})
        demands = [demand for _, each in self.parts for demand in each.demands(point)]
        return y, near, demands, _of(self.outer, {name: ZERO for name, _ in self.parts})


@dataclass(frozen=True)
class Evaluation:
    """`sense` is the sign of upper − lower, or 0 if both are finite and it is not known."""

    integral: Integral
    primitive: Term
    point: Sym
    sense: Literal[-1, 0, 1]
    ends: tuple[Approach | None, Approach | None] = (None, None)

    def terms(self) -> tuple[list[Formula], Term]:
        """What must be proved, and the value that the integral then has."""
        integral, point = self.integral, self.point
        if integral.limits is None:
            raise Rejected("the integral has no limits")
        require(not point.integer, "the point must be a real number")
        independent(point, integral, self.primitive)
        inside, demands = between(point, *integral.limits, self.sense)
        height = At(integral.body, (integral.var,), (point,))
        demands.append(Implies(inside, Rel("=", _of(Deriv(self.primitive, X), {X: point}), height)))
        values = []
        for end, approach, side in zip(integral.limits, self.ends, (self.sense, -self.sense), strict=True):
            if approach is None:
                values.append(_of(self.primitive, {X: end}))
                continue
            y, near, fading, value = approach.terms(point, end, side)
            same = Rel("=", _of(self.primitive, {X: point}), near)
            demands += [Implies(And((inside, Rel(">", y, ZERO))), same), *fading]
            values.append(value)
        finite = [end for end in integral.limits if not is_infinite(end)]
        return [*demands, *map(Defined, (*finite, *values))], Add((values[1], Neg(values[0])))


def _of(function: Term, values: dict[Sym, Term]) -> Term:
    """A value of a function that is written out: no unknown function or integral takes its arguments."""
    arguments = {leaf(name) for name in values}
    for each in walk(scalar(function)):
        hidden = isinstance(each, Integral) or (isinstance(each, Jet) and each.args)
        require(not (hidden and isinstance(each, Term) and arguments & set(leaves(each))), "it may jump")
    return At(function, tuple(values), tuple(values.values())) if values else function


def definite(evaluation: Evaluation, evidence: Theorem) -> Theorem:
    """The integral exists, perhaps improperly, and is the change in its primitive."""
    demands, value = evaluation.terms()
    statement = Rel("=", evaluation.integral, value)
    return conclude("definite", statement, demands=demands, evidence=evidence, **vars(evaluation))


def adjoin(first: Theorem, second: Theorem) -> Theorem:
    """The integral from a to c, from those from a to b and from b to c."""
    match first.statement, second.statement:
        case Rel("=", Integral(body, var, (a, b)), one), Rel("=", Integral(limits=(_, c)) as rest, two):
            require(rest == Integral(body, var, (b, c)), "the two integrals do not meet")
            return _seal("adjoin", [first, second], Rel("=", Integral(body, var, (a, c)), Add((one, two))))
    raise Rejected("these are not the values of two integrals")


def rising(function: Term, point: Sym, low: Term, high: Term, strictly: bool) -> tuple[Formula, Formula]:
    """What `mean_value` demands, and what it concludes."""
    require(not point.integer, "the point must be a real number")
    independent(point, function, low, high)
    op: Literal[">", ">="] = ">" if strictly else ">="
    start, end = _of(function, {X: low}), _of(function, {X: high})
    slope = Rel(op, _of(Deriv(function, X), {X: point}), ZERO)
    demand = Implies(And((Rel("<", low, point), Rel("<", point, high))), slope)
    return demand, Implies(And((Rel("<", low, high), Defined(start), Defined(end))), Rel(op, end, start))


def mean_value(
    function: Term, point: Sym, low: Term, high: Term, strictly: bool, evidence: Theorem
) -> Theorem:
    """A function whose slope is positive between two places is greater at the higher."""
    demand, statement = rising(function, point, low, high, strictly)
    arguments = {"function": function, "low": low, "high": high, "strictly": strictly}
    return conclude("mean_value", statement, point, [demand], evidence, **arguments)


def _may_be_unbounded(core: Node) -> bool:
    """Such a term can be 1/t away from 0, and yet have a value at 0."""
    is_narrow = isinstance(core, Needs) and core.narrow and varies(core)
    return is_narrow or isinstance(core, Integral) or is_unknown_curve(core)


def at_rest(gap: Term, coefficients: list[Term], start: During) -> list[Formula]:
    """What `unique` demands: d⁽ⁿ⁾ = Σ aₖ d⁽ᵏ⁾ throughout, and each lower derivative is 0 at the start."""
    t = start.variable
    jumps = any(_may_be_unbounded(each) for a in coefficients for each in walk(scalar(a)))
    is_instant = t.variable and not variables(start.instant)
    require(coefficients and is_instant and not jumps, "it may not be unique")
    rates = [gap, *(Deriv(gap, t, order + 1) for order in range(len(coefficients)))]
    law = Rel("=", rates[-1], Add(tuple(Mul((a, d)) for a, d in zip(coefficients, rates, strict=False))))
    return [*(Rel("=", frozen(each, t, start.instant), ZERO) for each in rates[:-1]), law]


def unique(gap: Term, coefficients: list[Term], evidence: Theorem, during: Theorem) -> Theorem:
    """A solution of a homogeneous linear equation that starts from rest stays at zero."""
    start = during.statement
    if not isinstance(start, During) or evidence.statement != And(tuple(at_rest(gap, coefficients, start))):
        raise Rejected("the evidence is not what the rule demands")
    return _seal("unique", [evidence, during], Rel("=", gap, ZERO), gap=gap, coefficients=tuple(coefficients))
