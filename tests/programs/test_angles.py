"""An angle on any half turn, or on a whole one."""

from math import pi

import numpy as np
import pytest
from callers import WAYS, built, law

from kepler_sym import results
from kepler_sym.programs import Unsolvable

POINT = law(r"\rho \cos\phi = x, \quad \rho \sin\phi = y", r"\rho \ge 0")


@pytest.mark.parametrize(
    ("assuming", "start"),
    [
        (r"0 \le \theta \le \pi", 0),
        (r"\pi \le \theta \le 2\pi", pi),
        (r"-3\pi \le \theta \le -2\pi", -3 * pi),
    ],
)
def test_a_cosine_gives_each_half_turn_with_its_ends(assuming, start):
    theta, (p, e) = (
        start + np.linspace(0, pi, 7)[:, None],
        np.random.default_rng(0).uniform(0.1, 0.9, (2, 50)),
    )
    found = results.orbit_equation.function("theta", assuming)(r=p / (1 + e * np.cos(theta)), p=p, e=e)
    np.testing.assert_allclose(found - theta, 0, atol=1e-7)
    assert start <= found.min() and found.max() <= start + pi


def test_an_open_end_and_a_point_off_the_orbit_are_refused():
    inbound = results.orbit_equation.function("theta", r"\pi < \theta < 2\pi")
    assert inbound(r=1, p=1, e=0.5) == pytest.approx(1.5 * pi)
    with pytest.raises(ValueError, match="needs π < θ"):
        inbound(r=2, p=1, e=0.5)
    with pytest.raises(ValueError, match=r"≤ 1, but got r = 2.000000001"):
        inbound(r=2 + 1e-9, p=1, e=0.5)


@pytest.mark.parametrize(
    ("relation", "assuming", "y", "x"),
    [
        (r"\sin x = y", r"\pi/2 \le x \le 3\pi/2", [1, 0.5, -1], [pi / 2, 5 * pi / 6, 3 * pi / 2]),
        (r"\cos(2x - 1) = y", r"\pi \le 2x - 1 \le 2\pi", [-1, 1], [(pi + 1) / 2, pi + 0.5]),
        (r"\tan x = y", r"0 \le x \le \pi", [0, 1, -1], [0, pi / 4, 3 * pi / 4]),
        (r"\tan(x/2) = y", r"0 \le x < 2\pi", [0, 1, -1], [0, pi / 2, 3 * pi / 2]),
    ],
)
def test_sines_tangents_and_phases(relation, assuming, y, x):
    np.testing.assert_allclose(law(relation).function("x", assuming)(y=y), x)


@pytest.mark.parametrize(
    ("result", "assuming"),
    [
        (law(r"\cos\phi = x"), r"-1 \le \phi \le 1"),
        (law(r"\sin\phi = x"), r"0 \le \phi \le \pi"),
        (POINT, r"0 \le \phi < 7"),
    ],
)
def test_a_range_that_holds_two_values_is_refused(result, assuming):
    with pytest.raises(Unsolvable):
        result.function("phi", assuming)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("assuming", "angles"),
    [((), [0, pi / 2, pi, pi, -pi / 2, 0]), (r"0 \le \phi \le 2\pi", [0, pi / 2, pi, pi, 3 * pi / 2, 0])],
)
def test_a_sine_and_a_cosine_give_the_whole_turn(assuming, angles, way, tmp_path):
    angle = built(POINT.function("phi", assuming), way, tmp_path)
    points = [(2, 0), (0, 2), (-2, 0), (-2, -0.0), (0, -2), (2, -1e-17)]
    assert [angle(rho=2, x=x, y=y) for x, y in points] == pytest.approx(angles, abs=1e-15)
    for rho in (0, 2.001):
        with pytest.raises(ValueError, match="needs"):
            angle(rho=rho, x=2, y=0)


def test_the_range_may_follow_another_angle():
    result = law(r"\tan\frac{x}{2} = 2 \tan\frac{y}{2}", r"-\pi < x - y", r"x - y < \pi")
    assert result.function("x")(y=6 * pi + pi / 2) == pytest.approx(6 * pi + 2 * np.arctan(2))


def test_a_cosine_that_occurs_twice():
    angle = law(r"y = \frac{e + \cos x}{1 + e \cos x}", "0 < e < 1").function("x", r"0 \le x \le \pi")
    assert angle(y=[1, 0.5, -1], e=0.5) == pytest.approx([0, pi / 2, pi])
