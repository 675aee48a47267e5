"""How a function of X behaves at an end where it is not defined, in the form that the kernel can check.

A quantity y tends to infinity there. Each part is written as its dominant scale times something that
settles, and what is left once the scales cancel is a continuous function of terms that fade.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from kepler_sym.kernel import HEIGHTS, Approach, Fading, Poly, Rejected, X, add, mul
from kepler_sym.numeric import VANISHING
from kepler_sym.prover import Quotients, depends, minus, simplified
from kepler_sym.terms import (
    INFINITY,
    ONE,
    PI,
    ZERO,
    Add,
    Call,
    Div,
    Neg,
    Num,
    Pow,
    Root,
    Sym,
    Term,
    number,
    rebuild,
    swap,
)

_Sum = list[tuple[Fading, Term]]


class _Unsettled(Exception):
    """It has no limit, or none of a kind that is known here."""


def approach(
    function: Term, end: Term, side: int, point: Sym, value: Callable[[Term], float]
) -> Approach | None:
    """`side` is 1 at the low end and −1 at the high one. `value` gives constants their signs."""
    try:
        return _Expansion(end, side, point, value).approach(function)
    except _Unsettled:
        return None


def has_no_limit(function: Term, end: Term, side: int, point: Sym, value: Callable[[Term], float]) -> bool:
    """Whether the function surely grows without bound, or keeps on waving."""
    expansion = _Expansion(end, side, point, value)

    def leading(terms: _Sum) -> _Sum:
        return [each for each in terms if expansion.growth(each[0])[:3] == expansion.growth(terms[0][0])[:3]]

    try:
        top, bottom = map(leading, expansion.fraction(expansion.local(function)))
        (above, first), (below, second) = top[-1], bottom[-1]
        size = value(swap(Div(first, second), dict.fromkeys(expansion.small, ZERO)))
        growth = expansion.growth(_times(above, below, number(-1)))[:3]
    except (_Unsettled, Rejected):
        return False
    if not abs(size) > VANISHING or sum(bool(each.waves) for each, _ in top) > 1:
        return False
    # At whole numbers, sin πn does not wave.
    is_waving = not point.integer or above.waves == (Call("cos", mul(PI, point)),)
    return growth >= (0, 0, 0) and is_waving if above.waves else growth > (0, 0, 0)


def _times(a: Fading, b: Fading, exponent: Num) -> Fading:
    """The scale `a · b^exponent`."""
    if ZERO not in (a.rate, b.rate) and a.degree != b.degree:
        raise _Unsettled
    count = int(exponent.value)
    if (b.waves and count < 0) or ((b.waves or b.logs) and exponent != number(count)):
        raise _Unsettled
    power = simplified(Add((a.power, mul(exponent, b.power))))
    rate = simplified(Add((a.rate, mul(exponent, b.rate))))
    degree = 1 if rate == ZERO else a.degree if b.rate == ZERO else b.degree
    return Fading(power, rate, degree, a.logs + count * b.logs, a.waves + b.waves * count)


class _Expansion:
    def __init__(self, end: Term, side: int, point: Sym, value: Callable[[Term], float]) -> None:
        self.point, self.value = point, value
        self.scales: dict[Sym, Fading] = {}
        self.small: dict[Sym, Fading] = {}
        self.y, self.log = self._scale(Fading(power=ONE)), self._scale(Fading(logs=1))
        step = Div(number(side), self.y)
        self.place = mul(number(-side), self.y) if end in (INFINITY, Neg(INFINITY)) else Add((end, step))

    def _scale(self, scale: Fading) -> Sym:
        return _named(scale, self.scales, "#scale")

    def approach(self, function: Term) -> Approach:
        outer = self._settled(self.local(function))
        return Approach(outer, tuple(each for each in self.small.items() if depends(outer, each[0])))

    def _settled(self, term: Term) -> Term:
        scale, unit = self._split(term)
        return unit if scale == Fading() else mul(self._fading(scale), unit)

    def _fading(self, scale: Fading) -> Sym:
        if self.growth(scale)[:3] >= (0, 0, 0):
            raise _Unsettled
        return _named(scale, self.small, "#small")

    def growth(self, scale: Fading) -> tuple[float, float, int, bool]:
        return -self.value(scale.rate), self.value(scale.power), scale.logs, not scale.waves

    def _terms(self, lowered: Quotients, poly: Poly) -> _Sum:
        """`poly` as a sum of scales with their coefficients, the dominant one first."""
        indices = lowered.moving(*self.scales)
        gathered: dict[Fading, list[Term]] = {}
        for powers, coefficient in lowered.collected(poly, indices).items():
            scale = Fading()
            for index, power in zip(indices, powers, strict=True):
                if not isinstance(name := lowered.atom(index), Sym):
                    raise _Unsettled
                scale = _times(scale, self.scales[name], number(power)) if power else scale
            gathered.setdefault(scale, []).append(lowered.term(coefficient))
        pairs = [(scale, add(*parts)) for scale, parts in gathered.items()] or [(Fading(), ZERO)]
        return sorted(pairs, key=lambda pair: self.growth(pair[0]), reverse=True)

    def fraction(self, term: Term) -> tuple[_Sum, _Sum]:
        lowered = Quotients([term])
        return self._terms(lowered, lowered.values[0].top), self._terms(lowered, lowered.values[0].bottom)

    def _split(self, term: Term) -> tuple[Fading, Term]:
        """A scale, and a factor that settles."""
        top, bottom = self.fraction(term)
        below = replace(bottom[0][0], waves=())
        # What fades is better left as a sum: its terms may wave, and need not be comparable.
        above = below if self.growth(top[0][0])[:3] < self.growth(below)[:3] else top[0][0]
        return self._ratio(top, above, bottom, below)

    def _dominant(self, term: Term) -> tuple[Fading, Term]:
        """A scale, and a factor that settles on something other than zero."""
        top, bottom = self.fraction(term)
        return self._ratio(top, top[0][0], bottom, bottom[0][0])

    def _ratio(self, top: _Sum, above: Fading, bottom: _Sum, below: Fading) -> tuple[Fading, Term]:
        def over(terms: _Sum, scale: Fading) -> Term:
            ratios = [(_times(each, scale, number(-1)), weight) for each, weight in terms]
            return add(*(w if each == Fading() else mul(w, self._fading(each)) for each, w in ratios))

        return _times(above, below, number(-1)), Div(over(top, above), over(bottom, below))

    def local(self, term: Term) -> Term:
        """`term` as a quotient of polynomials in scales, with coefficients that settle."""
        if term == X or not depends(term, X):
            return self.place if term == X else term
        match term:
            case Call("exp", arg):
                return self._exponential(self.local(arg))
            case Call(_, arg) | Root(arg):
                return self._function(term, *self._dominant(self.local(arg)))
        return rebuild(term, self.local)

    def _function(self, term: Call | Root, scale: Fading, unit: Term) -> Term:
        if isinstance(term, Root):
            root = _times(Fading(), scale, number(1, term.degree))
            return mul(ONE if scale == Fading() else self._scale(root), Root(unit, term.degree))
        if term.name == "ln" and not scale.logs:
            decay = mul(scale.rate, Pow(self.y, number(scale.degree)))
            return minus(Add((Call("ln", unit), mul(scale.power, self.log))), decay)
        if self.growth(scale)[:3] <= (0, 0, 0):
            return Call(term.name, unit if scale == Fading() else mul(self._fading(scale), unit))
        if term.name in ("sin", "cos"):
            return self._scale(Fading(waves=(swap(term, {X: self.point}),)))
        if term.name not in HEIGHTS or scale.waves:
            raise _Unsettled
        slope = simplified(swap(unit, dict.fromkeys(self.small, ZERO)))
        rest = self._settled(minus(self.local(term.arg), mul(slope, self._scale(scale))))
        sign = number(1 if self.value(slope) > 0 else -1)
        angle = replace(
            _times(Fading(), scale, number(-1)), angle=(mul(sign, slope), mul(sign, rest)), curve=term.name
        )
        return mul(sign, Add((_named(angle, self.small, "#small"), HEIGHTS[term.name])))

    def _exponential(self, exponent: Term) -> Term:
        top, bottom = self.fraction(exponent)
        if len(bottom) > 1:
            return Call("exp", self._settled(exponent))
        parts: list[Term] = []
        for each, weight in top:
            scale, weight = _times(each, bottom[0][0], number(-1)), Div(weight, bottom[0][1])
            degree = self.value(scale.power)
            if scale == Fading(logs=1):
                parts.append(self._scale(Fading(power=simplified(weight))))
            elif degree > 0 and scale == Fading(power=number(round(degree))):
                parts.append(self._scale(Fading(rate=simplified(Neg(weight)), degree=round(degree))))
            else:
                parts.append(Call("exp", weight if scale == Fading() else mul(weight, self._fading(scale))))
        return mul(*parts)


def _named(scale: Fading, names: dict[Sym, Fading], stem: str) -> Sym:
    name = next((name for name, known in names.items() if known == scale), Sym(f"{stem}{len(names)}"))
    names[name] = scale
    return name
