"""Holds a result against motions that SciPy integrates straight from Newton's law.

No formula of the library is typed again here. A motion gives values to a theorem's free symbols; the
theorem's own definitions give the rest; and where its assumptions hold, its statement has to.
"""

from dataclasses import dataclass, replace
from functools import reduce
from operator import add, mul

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import make_interp_spline
from scipy.optimize import brentq

from kepler_sym import terms as t
from kepler_sym.derivations.book import BOOK
from kepler_sym.kernel.problem import conjuncts
from kepler_sym.notation.write.plain import to_plain
from kepler_sym.symbolic.names import plain_name

# The integrator keeps 1e-13 a step. A derivative is that of a spline through its output, and loses digits.
TOLERANCE = 1e-9
TOLERANCE_OF_RATES = 1e-6
G, SUN, PLANET = 0.7, 1.9, 0.6
NORMAL = np.array([2.0, -1.0, 2.0]) / 3
OUT = np.array([1.0, 2.0, 0.0]) / 5**0.5
ACROSS = np.cross(NORMAL, OUT)
POINTS = 1201


def length(vectors):
    return np.linalg.norm(vectors, axis=-1, keepdims=True)


@dataclass(frozen=True)
class Motion:
    """Each value has a row for every instant of `times`, and one column or three."""

    times: np.ndarray
    values: dict

    def also(self, **values):
        rows = np.ones((POINTS, 1))
        return replace(self, values=self.values | {name: rows * each for name, each in values.items()})


def integrate(acceleration, position, velocity, duration):
    times, half = np.linspace(0, duration, POINTS), len(position)
    path = solve_ivp(
        lambda _, y: np.concatenate([y[half:], acceleration(y[:half], y[half:])]),
        (0, duration),
        np.concatenate([position, velocity]),
        "DOP853",
        times,
        rtol=1e-13,
        atol=1e-14,
        max_step=duration / 400,
    )
    assert path.success
    motion = Motion(times, {}).also(t=times[:, None], t_0=times[40], t_1=times[-40], T_0=duration / 3, G=G)
    return motion, path.y[:half].T, path.y[half:].T


def gravity(position, _):
    return -G * SUN * PLANET * position / length(position) ** 3


def one_body(outward, across, duration, force=gravity, distance=1.3):
    """It starts with these two velocities, in units of the speed on a circle."""
    velocity = (outward * OUT + across * ACROSS) * (G * SUN / distance) ** 0.5
    motion, r, v = integrate(lambda r, v: force(r, v) / PLANET, distance * OUT, velocity, duration)
    pull = force(r, v)
    radial = np.sum(pull * r, axis=1, keepdims=True) / length(r)
    motion = motion.also(M=SUN, m=PLANET, r_vec=r, F_vec=pull, f=radial, n_hat=NORMAL, theta_0=0.4)
    return motion.also(q=np.sin(motion.values["t"])), r, v


class NotGiven(Exception):
    """The motion has no value for a free symbol, or was not followed as far as an instant."""


class Model:
    """The values of terms and formulas along one motion, under one theorem's definitions."""

    def __init__(self, moving, definitions):
        self.times, self.given, self.definitions, self.known = moving.times, moving.values, definitions, {}

    def spline(self, values):
        if not np.isfinite(values).all():
            raise NotGiven
        return make_interp_spline(self.times, values, 7)

    def rate(self, values):
        return self.spline(values)(self.times, 1)

    def at(self, values, instant):
        if not self(t.During(t.TIME, instant)).all():
            raise NotGiven
        return np.ones((POINTS, 1)) * self.spline(values)(self(instant)[0, 0])

    def __call__(self, tree):
        if tree not in self.known:
            value = self.compute(tree)
            self.known[tree] = value * np.ones((POINTS, 1)) if isinstance(tree, t.Term) else value
        return self.known[tree]

    def compute(self, tree):
        match tree:
            case t.Sym():
                return self.symbol(tree)
            case t.Num(value):
                return float(value)
            case t.Const(name):
                return getattr(np, name)
            case t.Add(parts) | t.Mul(parts):
                return reduce(add if isinstance(tree, t.Add) else mul, map(self, parts))
            case t.Neg(arg):
                return -self(arg)
            case t.Div(top, bottom):
                return self(top) / self(bottom)
            case t.Pow(base, exponent):
                return self(t.Abs(base) if t.is_vector(base) else base) ** self(exponent)
            case t.Root(arg, 2):
                return np.sqrt(self(arg))
            case t.Abs(arg):
                return length(self(arg))
            case t.Call(name, arg, None):
                return getattr(np, {"ln": "log"}.get(name, name))(self(arg))
            case t.Dot(left, right):
                return np.sum(self(left) * self(right), axis=1, keepdims=True)
            case t.Cross(left, right):
                return np.cross(self(left), self(right))
            case t.Vec(components):
                return np.hstack([self(each) for each in components])
            case t.Deriv(arg, by, order):
                inner = self(arg if order == 1 else t.Deriv(arg, by, order - 1))
                return self.rate(inner) / self.rate(self(by))
            case t.At(arg, (t.TIME,), (instant,)):
                return self.at(self(arg), instant)
            case t.Integral(body, t.TIME, (lower, upper)):
                total = self.spline(self(body)).antiderivative()(self.times)
                return self.at(total, upper) - self.at(total, lower)
        return self.truth(tree)

    def truth(self, formula):
        match formula:
            case t.Rel(op, lhs, rhs):
                left, right = self(lhs), self(rhs)
                has_rates = any(isinstance(each, t.Deriv) for each in t.walk(formula))
                slack = (TOLERANCE_OF_RATES if has_rates else TOLERANCE) * (1 + length(left) + length(right))
                gap = left - right
                return {
                    "=": length(gap) <= slack,
                    "!=": length(gap) > slack,
                    "<": gap < -slack,
                    "<=": gap <= slack,
                    ">": gap > slack,
                    ">=": gap >= -slack,
                }[op][:, 0]
            case t.During(_, instant) if t.variables(instant):
                # What was integrated is a stretch of a motion that goes on for ever.
                return (self(instant) >= self.times[0])[:, 0]
            case t.During(_, instant):
                return ((self.times[0] <= self(instant)) & (self(instant) <= self.times[-1]))[:, 0]
            case t.And(parts):
                return np.all([self(each) for each in parts], axis=0)
            case t.Or(parts):
                return np.any([self(each) for each in parts], axis=0)
            case t.Not(part):
                return ~self(part)
            case t.Implies(condition, consequence):
                return ~self(condition) | self(consequence)
            case t.Iff(left, right):
                return self(left) == self(right)
        raise NotImplementedError(f"teach this test to evaluate {to_plain(formula)}")

    def symbol(self, name):
        """The kernel has four ways to obtain a name. Any other symbol is the motion's to give."""
        match list(conjuncts([self.definitions.get(name, t.And(()))])):
            case [t.Rel("=", lhs, value)] if lhs == name:
                return self(value)
            case [t.Rel("=", t.Deriv(), slope), t.Rel("=", t.At(_, _, (start,)), first)]:
                total = self.spline(self(slope)).antiderivative()(self.times)
                return total - self.at(total, start) + self(first)
            case [t.Rel("=", _, cosine), t.Rel("=", _, sine), t.Rel("<"), t.Rel("<=")]:
                return np.arctan2(self(sine), self(cosine))
            case [t.During(), t.Rel("=", t.At(gap), t.ZERO), *_]:
                values = self(gap)[:, 0]
                for crossing in np.flatnonzero(np.diff(np.sign(values))):
                    return brentq(self.spline(values), *self.times[crossing : crossing + 2], xtol=1e-14)
                raise NotGiven
            case [] | [t.During()]:
                if plain_name(name.name) not in self.given:
                    raise NotGiven
                return self.given[plain_name(name.name)]
        raise NotImplementedError(f"teach this test how {name.name} is obtained")

    def holds(self, formula):
        # A spline's derivatives are poor at its ends.
        return bool(self(formula)[8:-8].all())


def results_of(*chapters):
    """The results and exercises of these modules of the book, by name."""
    modules = {each.__name__ for each in chapters}
    return {name: each for name, each in BOOK.derivations.items() if each.argument.__module__ in modules}


def models(result, motions):
    """Of `motions`, by name, those that meet all the assumptions of `result`."""
    theorem, found = result.theorem, {}
    for kind, motion in motions.items():
        model = Model(motion, dict(theorem.basis.definitions))
        try:
            with np.errstate(all="ignore"):
                if all(map(model.holds, result.grounds)):
                    for part in t.walk(theorem.statement):
                        if isinstance(part, t.At) or part in t.symbols(theorem.statement):
                            model(part)
                    found[kind] = model
        except NotGiven:
            continue
    return found


def doubted(formula):
    """The statement, made a little false."""
    match formula:
        case t.Rel("=", lhs, rhs):
            nudge = t.number(1, 1000)
            return t.Rel("=", lhs, t.Add((rhs, t.Vec((nudge,) * 3) if t.is_vector(lhs) else nudge)))
        case t.Implies(condition, consequence):
            return t.Implies(condition, doubted(consequence))
        case t.And((*rest, last)):
            return t.And((*rest, doubted(last)))
        case t.Iff(left, right):
            return t.Iff(left, t.Not(right))
    return t.Not(formula)


def assert_holds(result, found):
    """An exact result holds in each model that was `found` for it, and would not if it were a little off."""
    assert found, f"no motion meets the assumptions of {result.name}: add one"
    with np.errstate(all="ignore"):
        for kind, model in found.items():
            for formula in (result.statement, *(each.statement for each in result.facts)):
                assert model.holds(formula), f"{to_plain(formula)} fails on: {kind}"
        assert not all(model.holds(doubted(result.statement)) for model in found.values()), "it cannot fail"
