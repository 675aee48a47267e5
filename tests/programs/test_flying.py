"""The code of docs/orbits.md, held to SciPy's integration of Newton's law."""

import doctest
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

from kepler_sym import results

PAGE = Path(__file__).parents[2] / "docs" / "orbits.md"
EARTH, PLACE = 398600.4, [5000, 4000, 3000]
VELOCITIES = {
    "ellipse": [-5, 3, 5],
    "falling, retrograde ellipse": [2, -7, -4],
    "hyperbola": [-9, 3, 7],
    "falling, retrograde hyperbola": [3, -11, -4],
}


@pytest.fixture(scope="module")
def page():
    names = {}
    for code in re.findall(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL):
        exec(code, names)
    return SimpleNamespace(**names)


def integrated(position, velocity, times):
    def newton(_, state):
        return np.concatenate([state[3:], -EARTH * state[:3] / np.linalg.norm(state[:3]) ** 3])

    path = solve_ivp(newton, (0, times[-1]), [*position, *velocity], "DOP853", times, rtol=3e-14, atol=1e-13)
    return path.y[:3].T, path.y[3:].T


def assert_close(computed, expected):
    for ours, theirs in zip(computed, expected, strict=True):
        assert np.max(np.linalg.norm(ours - theirs, axis=-1) / np.linalg.norm(theirs, axis=-1)) < 1e-9


def test_the_examples_print_what_the_page_says(page):
    outcome = doctest.testfile(str(PAGE), module_relative=False, globs=dict(vars(page)), encoding="utf-8")
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("duration", [86400, -20000])
@pytest.mark.parametrize("velocity", VELOCITIES.values(), ids=VELOCITIES)
def test_the_page_flies_as_newtons_law_does(page, velocity, duration):
    times = np.linspace(0, duration, 101)
    assert_close(page.state_after(times, EARTH, PLACE, velocity), integrated(PLACE, velocity, times))


@pytest.mark.parametrize("e", [1e-7, 1 - 1e-10, 1 + 1e-10])
def test_it_does_so_next_to_a_circle_and_to_a_parabola(page, e):
    turned, times = Rotation.from_euler("ZXZ", [0.3, 0.7, 1.1]).apply, np.linspace(0, 9000, 101)
    r, v = turned([7000, 0, 0]), turned([0, (EARTH * (1 + e) / 7000) ** 0.5, 0])
    assert_close(page.state_after(times, EARTH, r, v), integrated(r, v, times))


@pytest.mark.parametrize(
    ("position", "velocity"),
    [
        *((PLACE, each) for each in VELOCITIES.values()),
        ([7000, 0, 0], [0, (EARTH / 7000) ** 0.5, 0]),
        ([7000, 0, 0], [0, 0, (2 * EARTH / 7000) ** 0.5]),
    ],
    ids=[*VELOCITIES, "equatorial circle", "parabola"],
)
def test_lagranges_coefficients_fly_as_newtons_law_does(page, position, velocity):
    r, v = integrated(position, velocity, np.linspace(0, 12000, 101))
    normal = np.cross(position, velocity) / np.linalg.norm(np.cross(position, velocity))
    swept = np.arctan2(np.cross(position, r) @ normal, r @ position)
    assert_close(page.state_further_on(swept, EARTH, position, velocity), (r, v))


@pytest.mark.parametrize("e", [0.3, 1.7])
@pytest.mark.parametrize(
    "angles", [(0.4, 0.2, 2.5), (-2.9, 1.9, -0.7), (2.0, 3.0, -2.2), (-0.5, np.pi / 2, 1.0)]
)
def test_the_three_angles_are_those_of_the_usual_rotation(page, angles, e):
    turned = Rotation.from_euler("ZXZ", angles).apply
    found = page.elements_of(EARTH, turned([7000, 0, 0]), turned([0, (EARTH * (1 + e) / 7000) ** 0.5, 0]))
    expected = {"p": 7000 * (1 + e), "a": 7000 / (1 - e), "e": e, "theta": 0}
    assert found == pytest.approx(
        expected | dict(zip(("Omega", "i", "omega"), angles, strict=True)), 1e-12, 1e-12
    )


def test_an_orbit_in_the_plane_has_no_node_and_any_will_do(page):
    r, v = [7000, 1000, 0], [1, 8, 0]
    with pytest.raises(ValueError, match="ascending_node"):
        page.elements_of(EARTH, r, v)
    state = {"mu": EARTH, "r_vec": r, "v_vec": v}
    e_vec = results.eccentricity_vector.function("e_vec")(**state)
    shape = {"e": np.linalg.norm(e_vec), "p": results.width_from_state.function("p")(**state)}
    theta = results.true_anomaly_from_state.function("theta")(**shape, **state)
    for node in (0, 4):
        omega = results.argument_of_periapsis.function("omega")(e=shape["e"], e_vec=e_vec, i=0, Omega=node)
        back = results.position_from_elements.function("r_vec")(
            **shape, i=0, Omega=node, omega=omega, theta=theta
        )
        assert back == pytest.approx(r)
