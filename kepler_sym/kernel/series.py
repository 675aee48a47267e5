"""Truncated power series in a positive h that tends to 0.

A `Series` stands for hᵛ·g(h), where g is smooth from 0 up to some positive h, and lists the first Taylor
coefficients of g. That is so wherever the guards hold that the `Expansion` has gathered.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from math import factorial

from kepler_sym.kernel.core import Jet, Length, Needs, add, derive, div, leaf, leaves, mul, power, sub, whole
from kepler_sym.kernel.errors import Rejected, TooShort, require
from kepler_sym.kernel.lowering import Guard, Lowering, Value
from kepler_sym.terms import HALF, ONE, PI, ZERO, Add, Call, Mul, Pow, Root, Sym, Term, number

H = Sym("#h")
HIGHEST_POWER = 200


@dataclass(frozen=True)
class Series:
    """The first coefficient, if there is one, is not identically zero."""

    valuation: int
    coefficients: tuple[Value, ...]

    @property
    def order(self) -> int:
        """The remainder is O(h) to this power."""
        return self.valuation + len(self.coefficients)

    def at(self, exponent: int) -> list[Value]:
        """The coefficient of a power, or nothing if it is zero."""
        return [self.coefficients[exponent - self.valuation]] if exponent >= self.valuation else []

    def shifted(self, by: int) -> Series:
        return Series(self.valuation + by, self.coefficients)


class Expansion:
    """`depth` is how many coefficients a series starts with. Terms that cancel use some up."""

    def __init__(self, lowering: Lowering, depth: int) -> None:
        require(depth > 1, "a series needs a slope, to show that its function is smooth")
        self.lowering, self.depth = lowering, depth
        self.zero = lowering.lower(ZERO)
        self.guards: set[Guard] = set()
        self._known: dict[Term, Series] = {leaf(H): self._constant(ONE).shifted(1)}

    def series(self, term: Term) -> Series:
        if term not in self._known:
            self._known[term] = self._series(term) if leaf(H) in leaves(term) else self._constant(term)
        return self._known[term]

    def _constant(self, term: Term) -> Series:
        value = self.lowering.lower(term)
        self.guards |= value.guards
        return self._trimmed(0, [[value], *[[]] * (self.depth - 1)])

    def _trimmed(self, valuation: int, summands: list[list[Value]]) -> Series:
        values = [reduce(Value.__add__, each, self.zero) for each in summands]
        zeros = next((n for n, each in enumerate(values) if not each.top.is_zero()), len(values))
        return Series(valuation + zeros, tuple(values[zeros:]))

    def _sum(self, a: Series, b: Series) -> Series:
        first = min(a.valuation, b.valuation)
        return self._trimmed(first, [a.at(n) + b.at(n) for n in range(first, min(a.order, b.order))])

    def _product(self, a: Series, b: Series) -> Series:
        x, y = a.coefficients, b.coefficients
        terms = [[x[k] * y[n - k] for k in range(n + 1)] for n in range(min(len(x), len(y)))]
        return self._trimmed(a.valuation + b.valuation, terms)

    def _series(self, term: Term) -> Series:
        match term:
            case Add(parts) | Mul(parts):
                return reduce(self._sum if isinstance(term, Add) else self._product, map(self.series, parts))
            case Needs(value, also):
                self.series(also)
                return self.series(value)
            case Length(parts):
                return self.series(Root(add(*(power(each, 2) for each in parts))))
            case Pow(base) | Root(base):
                x = self.series(base)
                exponent = Fraction(whole(term)) if isinstance(term, Pow) else Fraction(1, term.degree)
                if isinstance(term, Pow) and exponent >= 0:
                    require(exponent <= HIGHEST_POWER, "a power is too high")
                    return reduce(self._product, [x] * whole(term), self._constant(ONE))
                if not x.coefficients:
                    raise TooShort("too few terms of a series are known")
                require((x.valuation * exponent).denominator == 1, "a series has a fractional power")
                unit = self._composed(
                    lambda z: Pow(z, term.exponent) if isinstance(term, Pow) else Root(z, term.degree),
                    x.shifted(-x.valuation),
                )
                return unit.shifted(int(x.valuation * exponent))
            case Call("arctan", arg) if (x := self.series(arg)).valuation < 0 and x.coefficients:
                lead = self.lowering.bind(x.coefficients[0])
                right_angle = mul(HALF, PI, div(lead, Length((lead,))))
                return self.series(sub(right_angle, Call("arctan", power(arg, -1))))
            case Call(name, arg):
                return self._composed(lambda z: Call(name, z), self.series(arg))
            case Jet((Sym(), _), _, args):
                n = next(n for n, each in enumerate(args) if leaf(H) in leaves(each))
                return self._composed(
                    lambda z: replace(term, args=(*args[:n], z, *args[n + 1 :])), self.series(args[n])
                )
        raise Rejected("it has no power series")

    def _composed(self, function: Callable[[Term], Term], inner: Series) -> Series:
        """Taylor's theorem. The guards of the derivatives say that the function is smooth there."""
        require(inner.valuation >= 0 or not inner.coefficients, "an argument has no finite limit")
        if inner.order <= 0:
            raise TooShort("too few terms of a series are known")
        centre = self.lowering.bind(reduce(Value.__add__, inner.at(0), self.zero))
        rest = self._trimmed(1, [inner.at(n) for n in range(1, inner.order)])
        derivative, rest_power = function(centre), self._constant(ONE)
        total = Series(self.depth, ())
        for n in range(max(2, -(-self.depth // rest.valuation))):
            weighted = self.series(mul(number(1, factorial(n)), derivative))
            total = self._sum(total, self._product(weighted, rest_power))
            derivative, rest_power = derive(derivative, centre), self._product(rest_power, rest)
        return total
