"""The facts about exp, sin and their inverses that are not algebraic. Each holds where it is defined."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from kepler_sym.kernel.errors import Rejected
from kepler_sym.kernel.expansion import scalar
from kepler_sym.kernel.theorem import Theorem, _seal
from kepler_sym.terms import (
    HALF,
    ONE,
    PI,
    TWO,
    ZERO,
    Add,
    And,
    At,
    Call,
    Comparison,
    Defined,
    Formula,
    Implies,
    Mul,
    Neg,
    Or,
    Pow,
    Rel,
    Term,
)

_RIGHT_ANGLE = Mul((HALF, PI))


def _minus(a: Term, b: Term) -> Term:
    return Add((a, Neg(b)))


def _within(x: Term, strictly: bool) -> Formula:
    return And(tuple(Rel("<" if strictly else "<=", side, _RIGHT_ANGLE) for side in (x, Neg(x))))


def _increasing(name: str, a: Term, b: Term) -> Formula:
    orders: tuple[Comparison, ...] = ("<", "=", ">")
    return Or(tuple(And((Rel(op, a, b), Rel(op, Call(name, a), Call(name, b)))) for op in orders))


def _arctan(x: Term) -> Formula:
    y = Call("arctan", x)
    cos = Call("cos", y)
    return And((Rel("=", Call("sin", y), Mul((x, cos))), Rel(">", cos, ZERO), _within(y, True)))


def _arcsin(x: Term) -> Formula:
    y = Call("arcsin", x)
    known = And((Rel("=", Call("sin", y), x), Rel(">=", Call("cos", y), ZERO), _within(y, False)))
    return Implies(Defined(y), known)


def _tangent(a: Term, b: Term) -> Formula:
    curve, line = Call("exp", b), Mul((Call("exp", a), Add((ONE, _minus(b, a)))))
    return Or((And((Rel("=", a, b), Rel("=", curve, line))), Rel(">", curve, line)))


def _zero_or_beyond(a: Term, bound: Term) -> Formula:
    return Or((Rel("=", a, ZERO), Rel(">=", a, bound), Rel(">=", Neg(a), bound)))


def _sine_slope(a: Term, b: Term) -> Formula:
    rise = _minus(Call("sin", a), Call("sin", b))
    return Or((And((Rel("=", a, b), Rel("=", rise, ZERO))), Rel("<", Pow(rise, TWO), Pow(_minus(a, b), TWO))))


def _addition(a: Term, b: Term) -> Formula:
    (s, c), (t, d), (sin, cos) = ((Call("sin", each), Call("cos", each)) for each in (a, b, Add((a, b))))
    return And(
        (Rel("=", sin, Add((Mul((s, d)), Mul((c, t))))), Rel("=", cos, _minus(Mul((c, d)), Mul((s, t)))))
    )


LEMMAS: dict[str, Callable[..., Formula]] = {
    "arctan": _arctan,
    "arcsin": _arcsin,
    "exp increases": lambda a, b: _increasing("exp", a, b),
    "exp is above its tangents": _tangent,
    "sin increases": lambda a, b: Implies(
        And((_within(a, False), _within(b, False))), _increasing("sin", a, b)
    ),
    "sin is less steep than 1": _sine_slope,
    "arctan increases": lambda a, b: _increasing("arctan", a, b),
    "arcsin increases": lambda a, b: Implies(
        And((Defined(Call("arcsin", a)), Defined(Call("arcsin", b)))), _increasing("arcsin", a, b)
    ),
    "sin vanishes": lambda a: Implies(Rel("=", Call("sin", a), ZERO), _zero_or_beyond(a, PI)),
    "cos is 1": lambda a: Implies(
        Rel("=", Call("cos", a), ONE),
        _zero_or_beyond(a, Mul((TWO, PI))),
    ),
    "angles add": _addition,
    "cos is positive": lambda a: Implies(_within(a, True), Rel(">", Call("cos", a), ZERO)),
    "cos is not negative": lambda a: Implies(_within(a, False), Rel(">=", Call("cos", a), ZERO)),
}


def lemma(name: str, *terms: Term) -> Theorem:
    for term in terms:
        scalar(term)
    fact = LEMMAS[name](*terms)
    conditions, fact = ((fact.condition,), fact.consequence) if isinstance(fact, Implies) else ((), fact)
    return _seal(
        "lemma", [], Implies(And((*map(Defined, terms), *conditions)), fact), lemma=name, terms=terms
    )


def congruence(left: Term, right: Term) -> Theorem:
    """A function takes equal values at equal arguments."""
    match left, right:
        case Call(), Call() if replace(left, arg=right.arg) == right:
            equal = [Rel("=", left.arg, right.arg)]
        case At(), At() if replace(left, values=right.values) == right:
            equal = [Rel("=", a, b) for a, b in zip(left.values, right.values, strict=True)]
        case _:
            raise Rejected("these are not two values of one function")
    return _seal("congruence", [], Implies(And((Defined(left), *equal)), Rel("=", left, right)))
