"""The value of a definite integral at a point: roughly in floats, as a filter, or surely in balls."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property, reduce
from operator import add, mul
from typing import Any

from flint import acb, arb, ctx

from kepler_sym.kernel import METHODS, Ball, Jet, Length, Needs, ball, leaf, leaves, whole
from kepler_sym.numeric.floats import TOLERANCE, Sample
from kepler_sym.terms import INFINITY, Add, Call, Integral, Mul, Neg, Pow, Root, Term, remembered, walk

ENDLESS = {INFINITY: math.inf, Neg(INFINITY): -math.inf}
MOST_EVALUATIONS = 6000
_NODES, _OUTER_NODES = 1201, 330
_MOST_PROFILES = 100


@remembered(1 << 12)
def is_explicit(integral: Integral) -> bool:
    """Whether a core integral is definite, and numbers for its parameters fix its value."""
    bound = leaf(integral.var)
    return integral.limits is not None and not any(
        isinstance(each, Integral) or (isinstance(each, Jet) and each.args and bound in leaves(each))
        for each in walk(integral.body)
    )


def parameters(integral: Integral) -> list[Jet]:
    return [each for each in leaves(integral) if each != leaf(integral.var)]


class Quadrature(Sample):
    """A sample in which explicit integrals have their true values. One that diverges is undefined."""

    @cached_property
    def _profiles(self) -> dict[tuple[Term, Jet, float, float], Any]:
        """The heights of each part of an integrand. Edits of one integral share most of their parts."""
        return {}

    def _measure(self, term: Term) -> tuple[float, float]:
        if not (isinstance(term, Integral) and term.limits and is_explicit(term)):
            return super()._measure(term)
        import numpy as np

        lower, upper = (ENDLESS.get(end) or self.measure(end)[0] for end in term.limits)
        with np.errstate(all="ignore"):
            heights = self._heights(term.body, leaf(term.var), lower, upper) * _nodes(lower, upper)[1]
            # The outermost nodes may round onto a singular end.
            for end in (heights[:_OUTER_NODES], heights[-_OUTER_NODES:]):
                end[~np.isfinite(end)] = 0
            area, size = float(heights.sum()), float(np.abs(heights).sum())
            error = abs(area - 2 * float(heights[::2].sum())) + 1e-7 * size
            tails = heights[np.flatnonzero(heights)[[0, -1]]] if size > 0 else np.zeros(1)
        error += 30 * float(np.abs(tails).max())
        if not error <= 2e-3 * size:
            return math.nan, math.nan
        return area, 5 * error / TOLERANCE

    def _heights(self, term: Term, bound: Jet, lower: float, upper: float) -> Any:
        import numpy as np

        def at(part: Term) -> Any:
            if (key := (part, bound, lower, upper)) not in self._profiles:
                self._profiles[key] = computed(part)
            return self._profiles[key]

        def computed(part: Term) -> Any:
            if part == bound or bound not in leaves(part):
                return _nodes(lower, upper)[0] if part == bound else np.float64(self.measure(part)[0])
            match part:
                case Add(parts) | Mul(parts):
                    return reduce(add if isinstance(part, Add) else mul, map(at, parts))
                case Pow(base):
                    return at(base) ** float(whole(part))
                case Root(arg, degree):
                    x = at(arg)
                    return np.copysign((np.abs(x) if degree % 2 else x) ** (1 / degree), x)
                case Length(parts):
                    return np.sqrt(sum(at(each) ** 2 for each in parts))
                case Needs(value, also):
                    return at(value) + 0 * at(also)
            assert isinstance(part, Call)
            if part.name in ("erf", "Gamma"):
                return np.vectorize(math.erf)(at(part.arg)) if part.name == "erf" else at(part.arg) * math.nan
            return getattr(np, "log" if part.name == "ln" else part.name)(at(part.arg))

        if len(self._profiles) > _MOST_PROFILES:
            self._profiles.clear()
        return computed(term)


@remembered(64)
def _nodes(lower: float, upper: float) -> tuple[Any, Any]:
    """The double-exponential rule, which does not mind an end that is singular or infinite."""
    import numpy as np

    if lower > upper:
        places, weights = _nodes(upper, lower)
        return places, -weights
    steps, width = np.linspace(-4.5, 4.5, _NODES, retstep=True)
    u, du = np.pi / 2 * np.sinh(steps), np.pi / 2 * np.cosh(steps) * width
    if math.isinf(lower) and math.isinf(upper):
        return np.sinh(u), np.cosh(u) * du
    if math.isinf(lower) or math.isinf(upper):
        return lower + np.exp(u) if math.isinf(upper) else upper - np.exp(u), np.exp(u) * du
    span = upper - lower
    places = np.where(u < 0, lower + span / (1 + np.exp(-2 * u)), upper - span / (1 + np.exp(2 * u)))
    return places, span / 2 * du / np.cosh(u) ** 2


def enclosure(integral: Integral, known: dict[Term, Ball]) -> Ball:
    """A ball that holds a proper integral. It is not finite if the integrand may be undefined on the way."""
    if not integral.limits or not is_explicit(integral) or any(end in ENDLESS for end in integral.limits):
        return arb.nan()
    bound = leaf(integral.var)
    lower, upper = (ball(end, known) for end in integral.limits)

    def height(x: Any, analytic: bool) -> Any:
        return _complex(integral.body, bound, x, known, analytic)

    with ctx.workprec(80):
        area = acb.integral(height, lower, upper, eval_limit=MOST_EVALUATIONS, rel_tol=arb(2) ** -50)
    # On the real line each step below is real or not finite, so the real part is the whole.
    return area.real if area.is_finite() else arb.nan()


def _complex(term: Term, bound: Jet, place: Any, known: dict[Term, Ball], analytic: bool) -> Any:
    """The continuation of `term` off the real line; not finite wherever it may fail to be holomorphic."""

    def at(part: Term) -> Any:
        return _complex(part, bound, place, known, analytic)

    def right_half(x: Any, function: Callable[[Any], Any]) -> Any:
        return function(x) if x.real > 0 else acb(arb.nan(), arb.nan())

    if term == bound or bound not in leaves(term):
        return place if term == bound else acb(ball(term, known))
    match term:
        case Add(parts) | Mul(parts):
            return reduce(add if isinstance(term, Add) else mul, map(at, parts))
        case Pow(base):
            return at(base) ** whole(term)
        case Needs(value, also):
            return at(value) if at(also).is_finite() else at(also)
        case Length((part,)):
            return at(part).real_abs(analytic)
        case Length(parts):
            return right_half(reduce(add, (at(each) ** 2 for each in parts)), acb.sqrt)
        case Root(arg, degree):
            return right_half(at(arg), lambda x: x.root(degree))
        case Call("ln", arg):
            return right_half(at(arg), acb.log)
        case Call("Gamma", arg):
            return right_half(at(arg), acb.gamma)
        case Call("arctan" | "arcsin" as name, arg):
            x = at(arg)
            return right_half(
                1 + x * x if name == "arctan" else 1 - x * x, lambda _: getattr(x, METHODS[name])()
            )
    assert isinstance(term, Call)
    return getattr(at(term.arg), METHODS[term.name])()
