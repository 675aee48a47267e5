"""Every result, held against motions that SciPy integrates straight from Newton's law.

No formula of the library is typed again here. A motion gives values to a theorem's free symbols; the
theorem's own definitions give the rest; and where its assumptions hold, its statement has to.
"""

from dataclasses import dataclass, replace
from functools import cache, reduce
from operator import add, mul

import numpy as np
import pytest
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


def measured_ellipse():
    """The ellipse's own measurements, for results that take them as given. None comes from a formula."""
    motion, r, v = one_body(0.2, 1.08, 14)
    distance = make_interp_spline(motion.times, length(r)[:, 0], 7)
    slope = distance.derivative()
    turns = np.flatnonzero(np.diff(np.sign(slope(motion.times))))
    far, near = (brentq(slope, *motion.times[i : i + 2], xtol=1e-14) for i in turns[:2])
    least, most = float(distance(near)), float(distance(far))
    a, b, period = (least + most) / 2, (least * most) ** 0.5, 2 * (near - far)
    periapsis = make_interp_spline(motion.times, r, 7)(near) / least
    angle = np.arctan2(np.cross(periapsis, r) @ NORMAL, r @ periapsis)
    to_other_focus = length(r[7] + (most - least) * periapsis)
    return motion.also(
        a=a,
        b=b,
        e=(most - least) / (2 * a),
        p=b**2 / a,
        T=period,
        K=period**2 / a**3,
        h=length(np.cross(r, v))[0],
        theta_0=angle[40],
        R_1=least,
        R_2=most,
        rho=length(r[7]),
        phi=angle[7],
        s=to_other_focus,
    )


def kicked(kick):
    return one_body(kick, 1, 6)[0].also(t_1=0, R_0=1.3, Delta_v=kick * (G * SUN / 1.3) ** 0.5)


def two_bodies():
    def accelerations(places, _):
        pull = gravity(places[3:] - places[:3], None)
        return np.concatenate([-pull / SUN, pull / PLANET])

    places = np.concatenate([0.2 * NORMAL, 0.2 * NORMAL + 1.3 * OUT])
    motion, r, _ = integrate(accelerations, places, np.concatenate([0.1 * OUT, 0.3 * OUT + 1.2 * ACROSS]), 9)
    pull = gravity(r[:, 3:] - r[:, :3], None)
    return motion.also(m_1=SUN, m_2=PLANET, r_1_vec=r[:, :3], r_2_vec=r[:, 3:], F_1_vec=-pull, F_2_vec=pull)


def bare_vectors():
    motion, r, v = one_body(0.2, 1.08, 3)
    a, b = r + NORMAL, v - 0.3 * NORMAL
    steady = Motion(motion.times, {}).also(a_vec=a[0], b_vec=b[0], c_vec=r[99], beta=0.3, gamma=-1.7)
    return steady.also(t=motion.values["t"], alpha=np.arccos(a[0] @ b[0] / length(a[0]) / length(b[0])))


def triangle(spin):
    times = np.linspace(0, 3, POINTS)
    return Motion(times, {}).also(t=times[:, None], G=G, m_1=SUN, m_2=PLANET, m_3=0.3, s=1.4, omega=spin)


def steady_spin():
    """The rate at which the pull on one corner of a triangle is just what going round needs."""
    masses, corners = np.array([SUN, PLANET, 0.3]), 1.4 * np.array([[0, 0], [1, 0], [0.5, 0.75**0.5]])
    pull = G * masses[1:] @ corners[1:] / 1.4**3
    return (length(pull) / length(masses @ corners / masses.sum())) ** 0.5


def with_cube(r, v):
    return gravity(r, v) - 0.1 * r / length(r) ** 4


MOTIONS = {
    "circle": lambda: one_body(0, 1, 10)[0].also(R=1.3),
    "ellipse": measured_ellipse,
    "parabola": lambda: one_body(-0.6, 1.64**0.5, 5)[0],
    "hyperbola": lambda: one_body(-0.7, 1.5, 4)[0],
    "two bodies": two_bodies,
    "straight up": lambda: one_body(1.5, 0, 3)[0],
    "small kick": lambda: kicked(0.3),
    "large kick": lambda: kicked(1.2),
    "spring": lambda: one_body(0.2, 0.9, 12, lambda r, _: -0.4 * r)[0],
    "inverse cube": lambda: one_body(0.2, 1.1, 12, with_cube)[0].also(lamda=0.1),
    "drag": lambda: one_body(0.2, 1.1, 8, lambda r, v: gravity(r, v) - 0.02 * v)[0].also(gamma=0.02),
    "vectors": bare_vectors,
    "steady triangle": lambda: triangle(steady_spin()),
    "hurried triangle": lambda: triangle(1.1 * steady_spin()),
}


@cache
def motion(name):
    return MOTIONS[name]()


class NotGiven(Exception):
    """The motion has no value for a free symbol."""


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
                crossing = np.flatnonzero(np.diff(np.sign(values)))[0]
                return brentq(self.spline(values), *self.times[crossing : crossing + 2], xtol=1e-14)
            case [] | [t.During()]:
                if plain_name(name.name) not in self.given:
                    raise NotGiven
                return self.given[plain_name(name.name)]
        raise NotImplementedError(f"teach this test how {name.name} is obtained")

    def holds(self, formula):
        # A spline's derivatives are poor at its ends.
        return bool(self(formula)[8:-8].all())


@cache
def models(name):
    """The motions that meet all the assumptions of a result."""
    theorem, found = BOOK.results[name].theorem, {}
    for kind in MOTIONS:
        model = Model(motion(kind), dict(theorem.basis.definitions))
        try:
            with np.errstate(all="ignore"):
                if all(map(model.holds, BOOK.results[name].grounds)):
                    for symbol in t.symbols(theorem.statement):
                        model(symbol)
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


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", BOOK.results)
def test_each_result_holds_on_every_motion_that_it_applies_to(name):
    result, found = BOOK.results[name], models(name)
    assert found, f"no motion meets the assumptions of {name}: add one to MOTIONS"
    for kind, model in found.items():
        for formula in (result.statement, *(each.statement for each in result.facts)):
            assert model.holds(formula), f"{to_plain(formula)} fails on: {kind}"
    assert not all(model.holds(doubted(result.statement)) for model in found.values()), "it cannot fail"


@pytest.mark.parametrize(
    ("name", "applies", "does_not"),
    [
        ("second_law", ["ellipse", "hyperbola", "spring", "inverse cube"], ["drag", "straight up"]),
        ("orbit_equation", ["circle", "ellipse", "parabola", "hyperbola"], ["spring", "inverse cube"]),
        ("third_law", ["circle", "ellipse"], ["parabola", "hyperbola", "spring"]),
        ("third_law_two_body", ["two bodies"], ["ellipse"]),
        ("keplers_equation", ["circle", "ellipse"], ["parabola", "hyperbola"]),
        ("barkers_equation", ["parabola"], ["ellipse", "hyperbola"]),
        ("deflection_angle", ["hyperbola"], ["ellipse", "parabola"]),
    ],
)
def test_the_assumptions_pick_out_the_right_motions(name, applies, does_not):
    assert set(applies) <= set(models(name))
    assert not set(does_not) & set(models(name))
