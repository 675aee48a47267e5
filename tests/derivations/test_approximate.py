"""Each approximate result against integrated motion: its error falls as the power that it leaves out."""

import numpy as np
import pytest
import sympy
from motions import results_of
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from kepler_sym import DerivationError, Result, results
from kepler_sym.derivations import extended, nearly_circular, relativity, series
from kepler_sym.derivations.book import BOOK
from kepler_sym.terms import ToOrder

G, M = 0.7, 1.9
MU = G * M
X, RHO = np.array([2.0, -1.0, 2.0]) / 3, np.array([0.6, 0.0, 0.8])
ERRORS = {}


def error_of(name, sizes):
    """Registers the error at a size of the small quantity."""
    return lambda error: ERRORS.setdefault(name, (error, sizes))[0]


def value(name, unknown, **values):
    return BOOK.derivations[name].function(unknown)(**values)


def solved(rates, start, end, **options):
    path = solve_ivp(rates, (0, end), start, "DOP853", rtol=1e-12, atol=1e-14, **options)
    assert path.success
    return path


def orbit(pull, distance, speed, end, **options):
    """From an apsis: r, its rate, and the angle. The events are the later apsides."""

    def rates(_, y):
        return y[1], (distance * speed) ** 2 / y[0] ** 3 - pull(y[0]), distance * speed / y[0] ** 2

    path = solved(rates, [distance, 0, 0], end, events=lambda _, y: y[1], **options)
    later = path.t_events[0] > 0
    return path, path.t_events[0][later], path.y_events[0][later]


def einstein_orbit(c, h=1.1, u=1.5):
    """The advance, a and e, measured on a solution of the relativistic equation."""

    def rates(_, y):
        return y[1], MU / h**2 + 3 * MU * y[0] ** 2 / c**2 - y[0]

    path = solved(rates, [u, 0], 7.5, events=lambda _, y: y[1])
    (_, far), (turn, _) = [
        (x, y[0]) for x, y in zip(path.t_events[0], path.y_events[0], strict=True) if x > 0
    ]
    return turn - 2 * np.pi, (1 / u + 1 / far) / 2, (u - far) / (u + far)


@error_of("relativistic_precession", (2e-3, 1e-3))
def precession(size):
    advance, a, e = einstein_orbit(c := size**-0.5)
    return advance - value("relativistic_precession", "Delta_phi", G=G, M=M, c=c, a=a, e=e)


@error_of("precession_by_speed", (2e-3, 1e-3))
def precession_by_speed(size):
    advance, a, e = einstein_orbit(c := size**-0.5)
    return advance - value("precession_by_speed", "Delta_phi", V=(MU / a) ** 0.5, c=c, e=e)


def parting(offset, distance=1.3, step=1e-2):
    """Drop two stones, and measure how fast they begin to part."""

    def rates(_, y):
        places = y[:6].reshape(2, 3) - distance * X
        return np.append(y[6:], -MU * places / np.linalg.norm(places, axis=1, keepdims=True) ** 3)

    path = solved(rates, [0, 0, 0, *offset, *[0] * 6], step, t_eval=[step / 2, step])
    early, late = ((path.y[9:] - path.y[6:9]) / path.t).T
    return (4 * early - late) / 3


@error_of("tidal_acceleration", (0.01, 0.005))
def tide(size):
    tidal = value("tidal_acceleration", "g_vec", G=G, M=M, D=1.3, D_hat=X, rho_vec=size * RHO)
    return parting(size * RHO) - tidal


@error_of("tidal_stretch", (0.01, 0.005))
def stretch(size):
    return parting(size * X) @ X - value("tidal_stretch", "g", G=G, M=M, D=1.3, rho=size)


@error_of("tidal_squeeze", (0.01, 0.005))
def squeeze(size):
    across = size * np.cross(X, RHO)
    return parting(across) - value("tidal_squeeze", "g_vec", G=G, M=M, D=1.3, rho_vec=across)


def screened(r):
    """No power law."""
    return MU * np.exp(-r / 3) / r**2


def near_a_circle(pull, size, radius=1.3, **options):
    spin = (pull(radius) / radius) ** 0.5
    return spin, *orbit(pull, radius * (1 + size), radius * spin / (1 + size), 7 / spin, **options)


def frequency(pull, spin, radius=1.3, step=1e-5):
    """The chapter's definition of ω, with the slope of the force by differences."""
    (formula,) = (each.rhs for each in results.radial_oscillations.definitions if each.lhs.name == "omega")
    slope = (pull(radius + step) - pull(radius - step)) / (2 * step)
    return float(formula.xreplace(dict.fromkeys(formula.atoms(sympy.Subs), slope)).subs("Omega", spin))


@error_of("radial_oscillations", (0.01, 0.005))
def oscillation(size):
    spin, path, *_ = near_a_circle(screened, size, t_eval=np.linspace(0, 5, 20))
    return path.y[0] / 1.3 - 1 - size * np.cos(frequency(screened, spin) * path.t)


@error_of("half_an_oscillation", (0.01, 0.005))
def any_apsidal_angle(size):
    spin, _, _, apsides = near_a_circle(screened, size)
    return apsides[0, 2] - value("half_an_oscillation", "Psi", Omega=spin, omega=frequency(screened, spin))


@error_of("apsidal_angle", (0.01, 0.005))
def apsidal_angle(size):
    return [
        near_a_circle(lambda r, n=n: MU * r**n, size)[3][0, 2] - value("apsidal_angle", "Psi", n=n)
        for n in (-2.5, -1, 0.5)
    ]


@error_of("exponent_from_precession", (0.02, 0.01))
def hall(size):
    half = near_a_circle(lambda r: MU * r ** (-2 - size), 1e-3)[3][0, 2]
    return 2 * half - 2 * np.pi - value("exponent_from_precession", "Delta_phi", delta=size)


@error_of("hill_radius", (0.02, 0.01))
def hill(size, a=1.3):
    """Seek the place from which a stone that turns with the planet drifts neither way."""
    masses = np.array([M, M * size**3])
    spin, centre = (G * masses.sum() / a**3) ** 0.5, a * masses[1] / masses.sum()

    def rates(_, y):
        gaps = y[None, :2] - y[:3, None]
        pulls = np.divide(gaps, abs(gaps) ** 3, out=np.zeros_like(gaps), where=gaps != 0)
        return np.append(y[3:], G * pulls @ masses)

    def drift(distance):
        places = np.array([0, a, a - distance]) - centre + 0j
        _, planet, stone = solved(rates, np.append(places, 1j * spin * places), 0.05).y[:3, -1]
        return abs(planet - stone) - distance

    return brentq(drift, 0.4 * size * a, size * a, xtol=1e-9) - value(
        "hill_radius", "r_H", a=a, m=masses[1], M=M
    )


def kepler_orbit(e):
    """Over one turn: the mean anomaly, r/a, the angle and the eccentric anomaly, all measured."""
    path, times, apsides = orbit(lambda r: MU / r**2, 1, (MU * (1 + e)) ** 0.5, 7, dense_output=True)
    mean, a = np.linspace(0.1, 6.2, 25), (1 + apsides[0, 0]) / 2
    r, _, angle = path.sol(mean / np.pi * times[0])
    centred = r * np.cos(angle) + a - 1 + 1j * r * np.sin(angle) * a / apsides[0, 0] ** 0.5
    return mean, r / a, angle, np.unwrap(np.angle(centred))


@error_of("eccentric_anomaly_series", (0.04, 0.02))
def eccentric_anomaly(e):
    mean, _, _, eccentric = kepler_orbit(e)
    return eccentric - value("eccentric_anomaly_series", "E", M=mean, e=e)


@error_of("equation_of_the_centre", (0.04, 0.02))
def centre(e):
    mean, _, angle, _ = kepler_orbit(e)
    return angle - value("equation_of_the_centre", "theta", M=mean, e=e)


@error_of("distance_series", (0.04, 0.02))
def distance(e):
    mean, r, _, _ = kepler_orbit(e)
    return r - value("distance_series", "r", M=mean, e=e, a=1)


@error_of("mean_from_true", (0.04, 0.02))
def mean_from_true(e):
    mean, _, angle, _ = kepler_orbit(e)
    return mean - value("mean_from_true", "M", theta=angle, e=e)


def orders(result):
    return [each.order for each in result.grounds if isinstance(each, ToOrder)]


@pytest.mark.parametrize("name", ERRORS)
def test_the_error_falls_as_the_first_power_left_out(name):
    error, (large, small) = ERRORS[name]
    measured = np.log(np.max(np.abs(error(large))) / np.max(np.abs(error(small)))) / np.log(large / small)
    assert measured == pytest.approx(min(orders(BOOK.derivations[name])) + 1, abs=0.1)


def test_no_approximate_result_is_left_out():
    chapters = results_of(extended, nearly_circular, relativity, series)
    assert {name for name, result in chapters.items() if orders(result)} == set(ERRORS)


def test_mercury_gains_43_seconds_of_arc_in_a_century():
    advance = results.relativistic_precession.function("Delta_phi")
    turn = advance(G=6.6743e-11, M=1.98841e30, c=299792458, a=5.790905e10, e=0.20563)
    assert round(np.degrees(turn) * 3600 * 36525 / 87.9691, 2) == 42.98


def test_the_precession_rests_on_the_equation_of_the_orbit_and_supposes_nothing_of_the_angle():
    result = results.relativistic_precession
    G, M, c, a, e, h, theta, advance = sympy.symbols("G M c a e h theta Delta_phi")
    u = sympy.Function("u")(theta)
    assert result.relation.args == (advance, 6 * sympy.pi * G * M / (c**2 * a * (1 - e**2)))
    assert sympy.Eq(u.diff(theta, 2) + u, G * M / h**2 + 3 * G * M * u**2 / c**2) in result.assumptions
    assert not any("Delta_phi" in str(each) or "theta(t_" in str(each) for each in result.assumptions)


def test_a_star_in_a_galaxy_oscillates_at_the_frequency_of_the_exercise():
    spin, _, times, _ = near_a_circle(lambda r: MU / r, 1e-4)
    assert value("flat_rotation_curve", "omega", Omega=spin) == pytest.approx(np.pi / times[0], rel=1e-6)


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [("FIRST", "+", "-"), ("SECOND", "{2} ", "{4} "), ("THIRD", r"- \sin", r"+ \sin")],
)
def test_a_slip_in_a_series_is_refused(name, right, wrong, monkeypatch):
    assert right in getattr(series, name)
    monkeypatch.setattr(series, name, getattr(series, name).replace(right, wrong))
    with pytest.raises(DerivationError, match="does not follow"):
        Result("A slip", series.eccentric_anomaly_series.argument).derive()
