"""The value of a definite integral at a point: roughly in floats, as a filter, or surely in balls."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import cached_property, partial, reduce
from operator import add, mul
from typing import Any, NamedTuple

from flint import acb, arb, ctx

from kepler_sym.kernel import METHODS, Ball, Jet, Length, Needs, ball, leaf, leaves, whole
from kepler_sym.numeric.floats import TOLERANCE, Sample
from kepler_sym.terms import INFINITY, Add, Call, Integral, Mul, Neg, Node, Pow, Root, Term, remembered, walk

ENDLESS = {INFINITY: math.inf, Neg(INFINITY): -math.inf}
MOST_EVALUATIONS = 6000
DEEPEST = 3
"""The most integrals, one inside another, that are computed."""
_MOST_PROFILES = 100
_ROUGHEST = 2e-3
"""The relative error beyond which an integral is taken to diverge."""


class _Rule(NamedTuple):
    """The double-exponential rule, which does not mind an end that is singular or infinite.

    Its `steps` span ± `reach`. The `outer` ones at each end may round onto a singularity.
    """

    steps: int
    reach: float
    outer: int

    def nodes(self, lower: Any, upper: Any, axes: int = 0) -> tuple[Any, Any]:
        """Places and weights, along a new first axis. Finite ends may be arrays with `axes` axes."""
        import numpy as np

        steps, width = np.linspace(-self.reach, self.reach, self.steps, retstep=True)
        steps = steps.reshape(-1, *[1] * axes)
        u, du = np.pi / 2 * np.sinh(steps), np.pi / 2 * np.cosh(steps) * width
        from_far, to_far = (np.ndim(end) == 0 and math.isinf(end) for end in (lower, upper))
        if from_far and to_far:
            return np.sinh(u), np.cosh(u) * du * np.sign(upper - lower)
        if from_far or to_far:
            near, far, sense = (upper, lower, -1) if from_far else (lower, upper, 1)
            return near + np.sign(far) * np.exp(u), sense * np.sign(far) * np.exp(u) * du
        span = upper - lower
        places = np.where(u < 0, lower + span / (1 + np.exp(-2 * u)), upper - span / (1 + np.exp(2 * u)))
        return places, span / 2 * du / np.cosh(u) ** 2

    def trimmed(self, heights: Any) -> Any:
        import numpy as np

        for end in (heights[: self.outer], heights[-self.outer :]):
            end[~np.isfinite(end)] = 0
        return heights


_SINGLE = _Rule(1201, 4.5, 330)
_ITERATED, _ITERATED_ROUGHLY = _Rule(49, 3.0, 7), _Rule(33, 2.7, 4)
"""They stop at different distances from an end, so they disagree where an integral diverges."""
_nodes = remembered(64)(_SINGLE.nodes)


@remembered(1 << 12)
def is_explicit(integral: Integral) -> bool:
    """Whether a core integral is definite, and numbers for its parameters fix its value."""
    bound, depth = _bound_in(integral), _depth(integral)
    return depth <= DEEPEST and not any(
        (isinstance(each, Integral) and not each.limits)
        or (isinstance(each, Jet) and each.args and not bound.isdisjoint(leaves(each)))
        for each in walk(integral)
    )


def _bound_in(integral: Integral) -> set[Jet]:
    return {leaf(each.var) for each in walk(integral) if isinstance(each, Integral)}


@remembered(1 << 12)
def _depth(tree: Node) -> int:
    return isinstance(tree, Integral) + max(map(_depth, tree.children), default=0)


def parameters(integral: Integral) -> list[Jet]:
    bound = _bound_in(integral)
    return [each for each in leaves(integral) if each not in bound]


class Quadrature(Sample):
    """A sample in which explicit integrals have their true values. One that diverges is undefined."""

    @cached_property
    def _profiles(self) -> dict[tuple[Term, Jet, float, float], Any]:
        """The heights of each part of an integrand. Edits of one integral share most of their parts."""
        return {}

    def _measure(self, term: Term) -> tuple[float, float]:
        if not (isinstance(term, Integral) and is_explicit(term)):
            return super()._measure(term)
        import numpy as np

        with np.errstate(all="ignore"):
            area, size, error = self._single(term) if _depth(term) == 1 else self._iterated(term)
        error += 1e-7 * size
        return (area, 5 * error / TOLERANCE) if error <= _ROUGHEST * size else (math.nan, math.nan)

    def _single(self, integral: Integral) -> tuple[float, float, float]:
        """The area, that under the absolute value, and an estimate of the error."""
        import numpy as np

        assert integral.limits is not None
        bound = leaf(integral.var)
        lower, upper = (ENDLESS.get(end) or self.measure(end)[0] for end in integral.limits)
        places, weights = _nodes(lower, upper)

        def at(part: Term) -> Any:
            if (key := (part, bound, lower, upper)) not in self._profiles:
                self._profiles[key] = self._heights(part, {bound: places}, at)
            return self._profiles[key]

        if len(self._profiles) > _MOST_PROFILES:
            self._profiles.clear()
        heights = _SINGLE.trimmed(at(integral.body) * weights)
        area, size = float(heights.sum()), float(np.abs(heights).sum())
        tails = heights[np.flatnonzero(heights)[[0, -1]]] if size > 0 else np.zeros(1)
        return area, size, abs(area - 2 * float(heights[::2].sum())) + 30 * float(np.abs(tails).max())

    def _iterated(self, integral: Integral) -> tuple[float, float, float]:
        (area, size), (rough, _) = (self._area(integral, {}, each) for each in (_ITERATED, _ITERATED_ROUGHLY))
        return float(area), float(size), abs(float(area - rough))

    def _area(self, integral: Integral, outside: Mapping[Jet, Any], rule: _Rule) -> tuple[Any, Any]:
        """The area and that under the absolute value, at each of the places of the integrals `outside`."""
        import numpy as np

        def at(part: Term, places: Mapping[Jet, Any]) -> Any:
            if isinstance(part, Integral):
                area, size = self._area(part, places, rule)
                sizes.append(size)
                return area
            return self._heights(part, places, partial(at, places=places))

        assert integral.limits is not None
        sizes: list[Any] = []
        lower, upper = (ENDLESS.get(end) or at(end, outside) for end in integral.limits)
        own, weights = rule.nodes(lower, upper, len(outside))
        heights = at(integral.body, {**outside, leaf(integral.var): own})
        # An inner area that is zero but for rounding must not pass for the scale of the whole.
        scale = sizes[-1] if isinstance(integral.body, Integral) else np.abs(heights)
        return rule.trimmed(heights * weights).sum(0), rule.trimmed(scale * np.abs(weights)).sum(0)

    def _heights(self, term: Term, places: Mapping[Jet, Any], at: Callable[[Term], Any]) -> Any:
        """The values of `term` at the `places` of its bound symbols. `at` gives those of its parts."""
        import numpy as np

        if isinstance(term, Jet) and term in places:
            return places[term]
        if places.keys().isdisjoint(leaves(term)):
            return np.float64(self.measure(term)[0])
        match term:
            case Add(parts) | Mul(parts):
                return reduce(add if isinstance(term, Add) else mul, map(at, parts))
            case Pow(base):
                return at(base) ** float(whole(term))
            case Root(arg, degree):
                x = at(arg)
                return np.copysign((np.abs(x) if degree % 2 else x) ** (1 / degree), x)
            case Length(parts):
                return np.sqrt(sum(at(each) ** 2 for each in parts))
            case Needs(value, also):
                return at(value) + 0 * at(also)
        assert isinstance(term, Call)
        if term.name in ("erf", "Gamma"):
            return np.vectorize(math.erf)(at(term.arg)) if term.name == "erf" else at(term.arg) * math.nan
        return getattr(np, "log" if term.name == "ln" else term.name)(at(term.arg))


def enclosure(integral: Integral, known: dict[Term, Ball]) -> Ball:
    """A ball that holds a proper integral. It is not finite if the integrand may be undefined on the way."""
    is_single = is_explicit(integral) and _depth(integral) == 1
    if not integral.limits or not is_single or any(end in ENDLESS for end in integral.limits):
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
