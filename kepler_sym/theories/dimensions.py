"""What some equations demand of the dimensions of their symbols, and the scalings that they allow."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple, TypeAlias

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
    Limit,
    Matrix,
    Mul,
    Neg,
    NonAlgebraic,
    Num,
    Operation,
    Pow,
    Rel,
    Root,
    Sum,
    Sym,
    Term,
    Unit,
    Vec,
)

Dimension: TypeAlias = dict[object, Fraction]
"""The power of each symbol's own dimension, and of each base unit, which goes by its position."""

NABLAS = {"grad": 1, "div": 1, "curl": 1, "along": 1, "laplacian": 2}
"""How often each differentiates by the first coordinate, which is a length in every system."""
_KEEPING = ("conjugate", "Re", "Im", "transpose", "adjoint", "mean")


class Meeting(NamedTuple):
    """Two terms that must have one dimension. With no `right`, `left` must be a pure number."""

    left: Term
    right: Term | None
    dimensions: tuple[Dimension, Dimension]

    @property
    def demand(self) -> Dimension:
        return _combined(*self.dimensions, -1)


def _combined(a: Dimension, b: Dimension, weight: Fraction | int = 1) -> Dimension:
    total = {key: a.get(key, Fraction(0)) + weight * b.get(key, 0) for key in a | b}
    return {key: power for key, power in total.items() if power}


def demands(relation: Rel) -> list[Dimension]:
    """The products of powers that must be dimensionless if the relation is to be homogeneous."""
    return [demand for each in meetings(relation) if (demand := each.demand)]


def meetings(relation: Rel) -> list[Meeting]:
    """Where dimensions must agree, the innermost first."""
    found: list[Meeting] = []

    def alike(*terms: Term) -> Dimension | None:
        known = [(term, each) for term in terms if (each := dimension(term)) is not None]
        found.extend(Meeting(known[0][0], term, (known[0][1], each)) for term, each in known[1:])
        return known[0][1] if known else None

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
            case Sum(body, is_product=False) | Limit(body):
                return dimension(body)
            case Matrix(entries):
                # The entries of a state or of a metric need not be alike.
                for entry in entries:
                    dimension(entry)
                return None
            case Operation(name, (field, Vec((coordinate, *_)), *rest)) if name in NABLAS:
                carrier = [(rest[-1], 1)] if name == "along" else []
                return product((field, 1), (coordinate, -NABLAS[name]), *carrier)
            case Operation(name, (arg, *_)) if name in _KEEPING:
                return dimension(arg)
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
                found.append(Meeting(exponent, None, (dimension(exponent) or {}, {})))
                return None if dimension(base) else {}
            case Call(name, arg):
                inner = dimension(arg)
                # Writers take the logarithm of a length and mend it with a constant.
                if inner and name not in ("ln", "log"):
                    found.append(Meeting(arg, None, (inner, {})))
        return {}

    alike(relation.lhs, relation.rhs)
    return found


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
