"""Every exact result and exercise on orbits, held against integrated motions."""

from functools import cache

import numpy as np
import pytest
from motions import (
    ACROSS,
    NORMAL,
    OUT,
    PLANET,
    POINTS,
    SUN,
    G,
    Motion,
    assert_holds,
    gravity,
    integrate,
    length,
    models,
    one_body,
    results_of,
)
from scipy.interpolate import make_interp_spline
from scipy.optimize import brentq
from set_motions import SET_MOTIONS

from kepler_sym import results
from kepler_sym.derivations import extended, nearly_circular, relativity, scattering, series
from kepler_sym.derivations.book import BOOK

# These chapters need motions or orders of convergence of their own, and have their own tests.
ELSEWHERE = (extended, nearly_circular, relativity, scattering, series)
RESULTS = results_of(*(each for each in BOOK.chapters if each not in ELSEWHERE))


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
        rho=length(r[7]),
        phi=angle[7],
        s=to_other_focus,
    )


def kicked(kick):
    return one_body(kick, 1, 6)[0].also(t_1=0, R_0=1.3, Delta_v=kick * (G * SUN / 1.3) ** 0.5)


def first_zero(motion, values):
    """The first instant after the start at which these values change their sign."""
    step = 1 + np.flatnonzero(np.diff(np.sign(values[1:])))[0]
    return brentq(make_interp_spline(motion.times, values, 7), *motion.times[step : step + 2], xtol=1e-14)


def transfer(across):
    """From a tangential kick on a circle to the next apsis."""
    motion, r, v = one_body(0, across, 8)
    arrival = first_zero(motion, np.sum(r * v, axis=1))
    there = make_interp_spline(motion.times, r, 7)(arrival)
    return motion.also(t_1=0, t_2=arrival, R_1=1.3, R_2=length(there))


def to_the_minor_axis():
    motion, _, v = one_body(0, 1.15, 5)
    return motion.also(t_1=first_zero(motion, v @ ACROSS))


def to_the_latus_rectum():
    motion, r, _ = one_body(0, 2**0.5, 4)
    return motion.also(t_1=first_zero(motion, r @ OUT))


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
    "several turns": lambda: one_body(-0.1, -0.95, 26)[0],
    "transfer outwards": lambda: transfer(1.15),
    "transfer inwards": lambda: transfer(0.87),
    "to the minor axis": to_the_minor_axis,
    "parabola from periapsis": to_the_latus_rectum,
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
def motions():
    return {kind: make() for kind, make in (MOTIONS | SET_MOTIONS).items()}


@cache
def models_of(name):
    return models(RESULTS[name], motions())


@pytest.mark.parametrize("name", RESULTS)
def test_each_result_holds_on_every_motion_that_it_applies_to(name):
    assert_holds(RESULTS[name], models_of(name))


@pytest.mark.parametrize(
    ("name", "applies", "does_not"),
    [
        ("second_law", ["ellipse", "hyperbola", "spring", "inverse cube"], ["drag", "straight up"]),
        ("orbit_equation", ["circle", "ellipse", "parabola", "hyperbola"], ["spring", "inverse cube"]),
        ("third_law", ["circle", "ellipse"], ["parabola", "hyperbola", "spring"]),
        ("turn_completed", ["several turns"], ["parabola", "hyperbola"]),
        ("third_law_two_body", ["two bodies"], ["ellipse"]),
        ("keplers_equation", ["circle", "ellipse"], ["parabola", "hyperbola"]),
        ("true_anomaly", ["circle", "ellipse", "several turns"], ["parabola", "hyperbola"]),
        ("hyperbolic_true_anomaly", ["hyperbola"], ["ellipse", "parabola"]),
        ("vis_viva", ["ellipse", "hyperbola"], ["parabola"]),
        ("axis_from_state", ["ellipse", "hyperbola"], ["parabola"]),
        ("velocity_from_elements", ["circle", "ellipse", "parabola", "hyperbola"], ["spring"]),
        ("lagrange_rates", ["circle", "ellipse", "parabola", "hyperbola"], ["spring"]),
        ("hohmann_transfer", ["transfer outwards", "transfer inwards"], ["ellipse"]),
        ("hohmann_time", ["transfer outwards", "transfer inwards"], ["ellipse"]),
        ("barkers_equation", ["parabola"], ["ellipse", "hyperbola"]),
        ("deflection_angle", ["hyperbola"], ["ellipse", "parabola"]),
    ],
)
def test_the_assumptions_pick_out_the_right_motions(name, applies, does_not):
    assert set(applies) <= set(models_of(name))
    assert not set(does_not) & set(models_of(name))


@pytest.mark.parametrize("name", ["third_law", "third_law_two_body", "circular_period", "area_fraction"])
def test_a_period_is_not_supposed_to_exist(name):
    grounds = list(map(str, RESULTS[name].assumptions))
    assert "during(t, t + tau)" in grounds
    assert not any("theta" in each or "t_1" in each for each in grounds)


def test_the_anomalies_follow_an_integrated_planet_through_several_turns():
    motion, r, _ = one_body(0, 1.2, 70)
    e, a = 1.2**2 - 1, 1.3 / (2 - 1.2**2)
    angle = np.unwrap(np.arctan2(r @ ACROSS, r @ OUT))
    assert angle[-1] > 6 * np.pi
    eccentric = results.keplers_equation.function("E")(M=(G * SUN / a**3) ** 0.5 * motion.times, e=e)
    for sense in (1, -1):
        true = results.true_anomaly.function("theta")(E=sense * eccentric, e=e)
        assert true == pytest.approx(sense * angle, abs=1e-9)
        back = results.eccentric_from_true_anomaly.function("E")(theta=sense * angle, e=e)
        assert back == pytest.approx(sense * eccentric, abs=1e-9)


@pytest.mark.parametrize("e", [0, 0.5, 0.999])
def test_the_anomalies_agree_at_every_apsis(e):
    apsides = np.pi * np.array([-1001, -2, -1, 0, 1, 2, 3, 1001])
    assert results.true_anomaly.function("theta")(E=apsides, e=e) == pytest.approx(apsides, rel=1e-14)


@pytest.mark.parametrize("target", [0.723 * 1.3, 1.524 * 1.3], ids=["inwards", "outwards"])
def test_a_craft_that_makes_the_two_burns_ends_on_the_other_circle(target):
    given = {"G": G, "M": SUN, "R_1": 1.3, "R_2": target}
    first = results.hohmann_first_burn.function("Delta_v_1")(**given)
    second = results.hohmann_second_burn.function("Delta_v_2")(**given)
    assert results.hohmann_transfer.function("Delta_v")(**given) == pytest.approx(first + second)
    _, r, v = one_body(0, 1 + first / (G * SUN / 1.3) ** 0.5, results.hohmann_time.function("T_H")(**given))
    assert r[-1] == pytest.approx(-target * OUT, abs=1e-9)
    _, r, _ = integrate(lambda r, v: gravity(r, v) / PLANET, r[-1], v[-1] * (1 + second / length(v[-1])), 5)
    assert length(r) == pytest.approx(target, abs=1e-9)
