"""Quantities of astropy and pint, and μ for GM."""

import math
import subprocess
import sys

import astropy.units
import numpy as np
import pint
import pytest
from callers import law

from kepler_sym import results
from kepler_sym.programs import Unsolvable

MU = 1.32712440018e20


@pytest.fixture(scope="module", params=["astropy", "pint"])
def q(request):
    return astropy.units.Quantity if request.param == "astropy" else pint.UnitRegistry().Quantity


def size(quantity, unit):
    converted = quantity.to(unit)
    return converted.value if hasattr(converted, "value") else converted.magnitude


def test_quantities_give_a_quantity(q):
    year = results.third_law.function("T")(a=q([1, 4], "au"), mu=q(MU / 1e9, "km**3/s**2"))
    assert size(year + q(0, "s"), "day") == pytest.approx([365.2569, 8 * 365.2569])
    rate = results.radial_velocity.function("r_dot")(
        r_vec=q([3, 4, 0], "au"), v_vec=[q(5, "km/s"), q(0, "m/s"), q(1, "m/s")]
    )
    assert size(rate, "m/s") == pytest.approx(3000)
    turning = results.polar_angular_momentum.function("theta_dot")(
        L=q(math.pi, "J*s"), m=q(1000, "g"), r=q(1, "m")
    )
    assert size(turning, "deg/s") == pytest.approx(180)


def test_degrees_are_converted(q):
    distance = results.orbit_equation.function("r")
    assert size(distance(p=q(5, "km"), e=0.5, theta=q(60, "deg")), "km") == pytest.approx(4)
    assert distance(p=5, e=0.5, theta=q(60, "deg")) == pytest.approx(4)
    assert size(results.keplers_equation.function("E")(M=q(180, "deg"), e=0.5), "deg") == pytest.approx(180)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("p", (1, "s"), "needs p in m or the like, but got one in s"),
        ("theta", (1, "m"), "needs theta as an angle, but got one in m"),
        ("e", (1, "deg"), "needs e as a pure number, but got one in deg"),
        ("p", (-1, "km"), "needs p > 0"),
    ],
)
def test_a_wrong_dimension_is_refused_by_name(q, name, value, message):
    with pytest.raises(ValueError, match=message):
        results.orbit_equation.function("r")(**{"p": q(1, "m"), "e": 0.5, "theta": 1} | {name: q(*value)})


def test_a_unit_is_never_dropped_or_guessed(q):
    with pytest.raises(TypeError, match=r"needs mu in m\^3 s\^-2 or the like: it has no unit, and a has"):
        results.third_law.function("T")(a=q(1, "au"), mu=MU)
    with pytest.raises(TypeError, match="declares no dimension for x"):
        law("y = 2x").function("y")(x=q(1, "m"))


def test_neither_library_is_imported():
    script = (
        "import sys; from kepler_sym.results import radial_velocity as r;"
        "r.function('r_dot')(r_vec=[1, 0, 0], v_vec=[1, 0, 0]);"
        "sys.exit(bool({'astropy', 'pint'} & {*sys.modules}))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_mu_stands_for_the_product_only_where_nothing_else_matters():
    speed = results.vis_viva.function("v")
    assert speed(mu=6, r=1.5, a=2) == pytest.approx(speed(G=2, M=3, r=1.5, a=2))
    assert results.third_law.function("mu")(a=1, T=1) == pytest.approx(4 * np.pi**2)
    with pytest.raises(ValueError, match=r"needs μ > 0, but got mu = -1\.0"):
        speed(mu=-1, r=1, a=1)
    with pytest.raises(TypeError, match="cannot take G too"):
        speed(mu=1, G=1, r=1, a=1)
    with pytest.raises(Unsolvable, match="depends on G and M apart"):
        law("x = G M^2").function("x")(mu=1)
    with pytest.raises(TypeError, match="mu is not an input"):
        results.third_law.function("M")(mu=1, a=1, T=1)
