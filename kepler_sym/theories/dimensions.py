"""Dimensions without declarations: the scalings of the symbols that some equations allow."""

from __future__ import annotations

from fractions import Fraction
from typing import TypeAlias

from kepler_sym.kernel import Rejected, rational, scalar
from kepler_sym.terms import (
    Abs,
    Add,
    At,
    Call,
    Cross,
    Deriv,
    Differential,
    Div,
    Dot,
    Integral,
    Mul,
    Neg,
    NonAlgebraic,
    Num,
    Pow,
    Rel,
    Root,
    Sym,
    Term,
    Unit,
    Vec,
)

Dimension: TypeAlias = dict[object, Fraction]
"""The power of each symbol's own dimension, and of each base unit, which goes by its position."""


def _combined(a: Dimension, b: Dimension, weight: Fraction | int = 1) -> Dimension:
    total = {key: a.get(key, Fraction(0)) + weight * b.get(key, 0) for key in a | b}
    return {key: power for key, power in total.items() if power}


def demands(relation: Rel) -> list[Dimension]:
    """The products of powers that must be dimensionless if the relation is to be homogeneous."""
    found: list[Dimension] = []

    def alike(*terms: Term) -> Dimension | None:
        known = [each for term in terms if (each := dimension(term)) is not None]
        found.extend(_combined(each, known[0], -1) for each in known[1:])
        return known[0] if known else None

    def product(*powers: tuple[Term, Fraction | int]) -> Dimension | None:
        total: Dimension | None = {}
        for term, power in powers:
            part = dimension(term)
            total = None if total is None or part is None else _combined(total, part, power)
        return total

    def dimension(term: Term) -> Dimension | None:
        """None for what may have any dimension, such as 0."""
        match term:
            case Num(value):
                return {} if value else None
            case Sym():
                return {term: Fraction(1)}
            case Unit(_, _, powers) if powers is not None:
                return {position: Fraction(power) for position, power in enumerate(powers) if power}
            case NonAlgebraic() | Unit():
                return None
            case Add(parts) | Vec(parts):
                return alike(*parts)
            case Neg(arg) | Abs(arg) | Differential(arg) | At(arg):
                return dimension(arg)
            case Mul(parts):
                return product(*((each, 1) for each in parts))
            case Dot(left, right) | Cross(left, right) | Integral(left, right):
                return product((left, 1), (right, 1))
            case Div(top, bottom):
                return product((top, 1), (bottom, -1))
            case Deriv(arg, var, order):
                return product((arg, 1), (var, -order))
            case Root(arg, degree):
                return product((arg, Fraction(1, degree)))
            case Pow(base, exponent):
                try:
                    power = rational(scalar(exponent))
                except Rejected:
                    return None
                if power is not None:
                    return product((base, power))
                found.append(dimension(exponent) or {})
                return None if dimension(base) else {}
            case Call(name, arg):
                inner = dimension(arg)
                # Writers take the logarithm of a length and mend it with a constant.
                found.extend([inner] if inner and name not in ("ln", "log") else [])
        return {}

    alike(relation.lhs, relation.rhs)
    return [each for each in found if each]


class Scalings:
    """What some relations demand, in echelon form. A base unit is never solved for while a symbol can be."""

    def __init__(self, rows: dict[object, Dimension] | None = None) -> None:
        self.rows = dict(rows or {})

    def reduced(self, demand: Dimension) -> Dimension:
        for key, row in self.rows.items():
            if key in demand:
                demand = _combined(demand, row, -demand[key])
        return demand

    def impose(self, demand: Dimension) -> Dimension:
        """Add a demand, and return what was new in it."""
        if rest := self.reduced(demand):
            key = next((each for each in rest if isinstance(each, Sym)), next(iter(rest)))
            self.rows[key] = {each: power / rest[key] for each, power in rest.items()}
        return rest


def units_clash(relations: list[Rel]) -> bool:
    """Whether the relations together would make one base unit a power of the others."""
    scalings = Scalings()
    for relation in relations:
        for demand in demands(relation):
            scalings.impose(demand)
    return any(isinstance(key, int) for key in scalings.rows)
