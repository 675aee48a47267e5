"""The library against the sky: JPL's DE421 ephemeris, and measured periods and speeds."""

from contextlib import closing
from importlib.resources import files

import numpy as np
import pytest
from jplephem.spk import SPK
from scipy.integrate import trapezoid

from kepler_sym import results

DAY, AU, G = 86400.0, 1.495978707e11, 6.6743e-11
SUN = {"G": G, "M": 1.32712440018e20 / G}
START, END = 2415100.5, 2471100.5

# The barycentre's number in DE421, the Sun's mass over the planet's, and the tolerance. What is left over is
# the pull of the other planets. Neptune does not go round once in the years that DE421 covers.
PLANETS = {
    "Mercury": (1, 6023600, 1e-4),
    "Venus": (2, 408524, 1e-4),
    "Earth": (3, 328901, 1e-4),
    "Mars": (4, 3098704, 3e-4),
    "Jupiter": (5, 1047.35, 1e-3),
    "Saturn": (6, 3497.90, 1e-2),
    "Uranus": (7, 22903, 1e-2),
}


@pytest.fixture(scope="module", params=PLANETS)
def planet(request):
    """One revolution about the Sun: times, distances, angles from periapsis, and what was measured."""
    number, ratio, tolerance = PLANETS[request.param]
    with closing(SPK.open(str(files("skyfield_data") / "data" / "de421.bsp"))) as ephemeris:

        def track(days):
            (r, v), (r_sun, v_sun) = (ephemeris[0, n].compute_and_differentiate(days) for n in (number, 10))
            r, v = 1e3 * (r - r_sun).T, 1e3 * (v - v_sun).T / DAY
            normal = np.cross(r[0], v[0]) / np.linalg.norm(np.cross(r[0], v[0]))
            return r, v, np.unwrap(np.arctan2(np.cross(r[0], r) @ normal, r @ r[0]))

        days = np.linspace(START, END, 8000)
        rough = np.interp(2 * np.pi, track(days)[2], days - START)
        days = START + np.linspace(0, 1.05 * rough, 4000)
        period = np.interp(2 * np.pi, track(days)[2], days - START)
        r, v, angle = track(START + np.linspace(0, period, 4000))
    distance = np.linalg.norm(r, axis=1)
    least, most = distance.min(), distance.max()
    phase = np.angle(trapezoid(np.exp(1j * angle) / distance, angle))
    shape = {"a": (least + most) / 2, "e": (most - least) / (most + least), "T": period * DAY}
    return {"r": r, "v": v, "theta": angle - phase, "m": SUN["M"] / ratio, "tolerance": tolerance, **shape}


def test_the_first_law(planet):
    p = results.major_axis.function("p")(a=planet["a"], e=planet["e"])
    predicted = results.orbit_equation.function("r")(p=p, e=planet["e"], theta=planet["theta"])
    assert predicted == pytest.approx(np.linalg.norm(planet["r"], axis=1), rel=planet["tolerance"])


def test_the_second_law(planet):
    r, m = planet["r"], planet["m"]
    triangles = np.linalg.norm(np.cross(r[:-1], r[1:]), axis=1) / 2
    momentum = m * np.linalg.norm(np.cross(r, planet["v"]), axis=1).mean()
    predicted = results.second_law.function("A_dot")(L=momentum, m=m)
    assert triangles / (planet["T"] / len(triangles)) == pytest.approx(predicted, rel=planet["tolerance"])


def test_the_third_law(planet):
    predicted = results.third_law_two_body.function("T")(G=G, m_1=SUN["M"], m_2=planet["m"], a=planet["a"])
    assert predicted == pytest.approx(planet["T"], rel=planet["tolerance"])


@pytest.mark.parametrize(("axis", "days"), [(1.0, 365.256), (1.523679, 686.98)], ids=["Earth", "Mars"])
def test_the_year(axis, days):
    assert results.third_law.function("T")(**SUN, a=axis * AU) / DAY == pytest.approx(days, rel=1e-4)


def test_the_speed_of_the_earth_at_its_apsides():
    earth = {**SUN, "a": AU, "e": 0.0167086}
    assert round(results.periapsis_speed.function("v_p")(**earth)) == 30287
    assert round(results.apoapsis_speed.function("v_a")(**earth)) == 29291


def test_pluto_and_charon_need_both_masses():
    both = results.third_law_two_body.function("T")(G=G, m_1=1.303e22, m_2=1.586e21, a=19596e3) / DAY
    assert both == pytest.approx(6.387, abs=2e-3)
    assert results.third_law.function("T")(G=G, M=1.303e22, a=19596e3) / DAY > 6.7
