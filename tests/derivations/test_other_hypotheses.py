"""The exact results about a shell, a repulsion and relativity, against quadrature and integrated motion."""

from functools import cache

import numpy as np
import pytest
from motions import PLANET, POINTS, SUN, G, Motion, assert_holds, length, models, one_body, results_of
from scipy.integrate import dblquad, solve_ivp

from kepler_sym import results
from kepler_sym.derivations import extended, nearly_circular, relativity, scattering, series
from kepler_sym.derivations.book import BOOK
from kepler_sym.terms import ToOrder

KAPPA, ENERGY, RADIUS = 0.8, 1.7, 1.3
ALONG_A_MOTION = [
    "relativistic_slope",
    "relativistic_orbit",
    "least_angular_momentum",
    "repulsive_orbit",
    "repulsive_deflection",
    "closest_approach",
]
BY_MEASUREMENT = ["shell_theorem", "escape_from_a_shell", "rutherford_cross_section", "backward_scattering"]


def einstein(c=6.0, h=1.1, u=1.5):
    """The angle serves as the time. The orbit is symmetric about its perihelion, at 0."""

    def rates(_, y):
        return y[1], G * SUN / h**2 + 3 * G * SUN * y[0] ** 2 / c**2 - y[0]

    tight = {"rtol": 1e-13, "atol": 1e-14, "max_step": 0.02}
    path = solve_ivp(rates, (0, 8), [u, 0], "DOP853", dense_output=True, events=lambda _, y: y[1], **tight)
    times, aphelion = np.linspace(-1, 8, POINTS), min(each for each in path.t_events[0] if each > 0)
    far, inverse = path.sol(aphelion)[0], path.sol(abs(times))[0]
    motion = Motion(times, {}).also(t=times[:, None], theta=times[:, None], u=inverse[:, None], t_0=0)
    return motion.also(t_1=aphelion, G=G, M=SUN, c=c, h=h, a=(1 / u + 1 / far) / 2, e=(u - far) / (u + far))


@cache
def motions():
    repelled = one_body(-1.2, 0.7, 3, lambda r, _: KAPPA * r / length(r) ** 3)[0].also(kappa=KAPPA)
    attracted = one_body(-0.7, 1.5, 4)[0].also(kappa=KAPPA)
    return {"einstein": einstein(), "repelled": repelled, "attracted": attracted}


@pytest.mark.parametrize("name", ALONG_A_MOTION)
def test_it_holds_along_a_motion(name):
    found = models(BOOK.derivations[name], motions())
    assert_holds(BOOK.derivations[name], found)
    assert "attracted" not in found


def test_no_exact_result_is_left_out():
    chapters = results_of(extended, nearly_circular, relativity, scattering, series)
    exact = {name for name, each in chapters.items() if not any(isinstance(x, ToOrder) for x in each.grounds)}
    assert exact == {*ALONG_A_MOTION, *BY_MEASUREMENT, "flat_rotation_curve"}


def potential(distance):
    """Summed over the whole surface, for a point that is on no axis of the coordinates."""
    point = distance * np.array([0.6, 0.0, 0.8])

    def element(polar, around):
        place = RADIUS * np.array(
            [np.sin(polar) * np.cos(around), np.sin(polar) * np.sin(around), np.cos(polar)]
        )
        return -G * SUN / (4 * np.pi) * np.sin(polar) / np.linalg.norm(place - point)

    return 2 * dblquad(element, 0, np.pi, 0, np.pi, epsabs=1e-10)[0]


@pytest.mark.parametrize(
    ("distance", "case"), [(0.2, "inside"), (0.9, "inside"), (1.9, "outside"), (7, "outside")]
)
def test_the_shell_against_quadrature(distance, case):
    summed, shell = potential(distance), {"G": G, "M": SUN, "R": RADIUS}
    assert results.shell_theorem.function("Phi")(**shell, r=distance) == pytest.approx(summed, rel=1e-8)
    assert results.shell_theorem.line(case).function("Phi")(**shell, r=distance) == pytest.approx(
        summed, rel=1e-8
    )
    if case == "inside":
        speed = extended.escape_from_a_shell.function("v")(**shell)
        assert speed**2 / 2 == pytest.approx(-summed, rel=1e-8)


def deflection(miss, far=1e8):
    """Fire a particle from far away, and see which way it goes."""
    speed = (2 * ENERGY / PLANET) ** 0.5

    def rates(_, y):
        # In a time that slows near the nucleus, few steps cover the whole way.
        return abs(y[0]) * np.array([y[1], KAPPA / PLANET * y[0] / abs(y[0]) ** 3])

    def gone(_, y):
        return abs(y[0]) - 2 * far

    gone.terminal = True
    path = solve_ivp(
        rates, (0, 100), [-far + 1j * miss, speed], "DOP853", events=gone, rtol=1e-12, atol=1e-12
    )
    return np.angle(path.y[1, -1])


@pytest.mark.parametrize("miss", [0.05, 0.3, 2.0])
def test_the_cross_section_against_a_beam(miss):
    inner, turn, outer = (deflection(miss * each) for each in (0.999, 1, 1.001))
    area, solid_angle = np.pi * miss**2 * (1.001**2 - 0.999**2), 2 * np.pi * (np.cos(outer) - np.cos(inner))
    beam = {"kappa": KAPPA, "E": ENERGY}
    assert results.repulsive_deflection.function("chi")(**beam, s=miss) == pytest.approx(turn, rel=1e-5)
    sigma = results.rutherford_cross_section.function("sigma")(**beam, chi=turn)
    assert sigma == pytest.approx(area / solid_angle, rel=1e-3)


def test_the_edge_of_backward_scattering():
    edge = scattering.backward_scattering.function("s")(kappa=KAPPA, E=ENERGY)
    assert deflection(edge) == pytest.approx(np.pi / 2, rel=1e-5)
