"""Periods.

The second law says how fast area is swept, and the first law how much area there is. Dividing one by the
other gives the third.
"""

from collections.abc import Iterator
from typing import Any

from kepler_sym import Derivation, Step, at, constants, derivation, during, rate, t, varying

from . import drawings
from .central import second_law
from .conics import ellipse_area, minor_axis, period
from .energy import circular_speed, orbital_energy, periapsis_speed
from .solar_system import AU, DAY, PLANETS, SUN, YEAR
from .symbols import A, M, T, p, t_0, t_1, t_2, theta, v_p

T_0 = constants("T_0", dimension="time")
Delta_t, Delta_A = varying("Delta_t", dimension="time"), varying("Delta_A", dimension="area")


@derivation("Circular orbits")
def circular_period(d: Derivation) -> Step:
    """On a circle of radius $R$ the angle grows at a steady rate, and the third law takes only
    a few lines.
    """
    d.within(period)
    steady = d.recall(circular_speed.line("turning")).hide().solve_for(rate(theta))
    turn = steady.integrate(t_0, t_2)
    return turn.then(r"T^2 = \frac{4\pi^2 R^3}{GM}", "square", using=[period.line("turn"), T])


@derivation("The area swept in one period")
def areal_period(d: Derivation) -> Step:
    """In one period the radius sweeps the whole ellipse."""
    d.within(orbital_energy, ellipse_area)
    steady = d.recall(second_law).hide().integrate(t_0, t_2)
    whole = d.recall(second_law.line("polar")).hide().integrate(t_0, t_2, evaluate=False)
    return d.show(r"\frac{L T}{2m} = \pi a b", using=[steady, whole, ellipse_area, T])


@derivation("Kepler's third law")
def third_law(d: Derivation) -> Step:
    """Square the period. The angular momentum and the minor axis each bring in $p$, and it cancels."""
    duration = d.recall(areal_period).hide().solve_for(T)
    square = duration.then(r"T^2 = \frac{4\pi^2 m^2 a^3 p}{L^2}", "square", using=[minor_axis])
    d.say("Neither the eccentricity nor the planet's mass is left: all planets of one sun share one ratio.")
    return square.substitute(p)


def predicted_period(astronomical_units: Any) -> Any:
    return third_law.function("T")(**SUN, a=astronomical_units * AU)


@third_law.figure(
    "The eight planets. The line is the third law with the Sun's mass, not a fit.", size=(4.6, 3.2)
)
def harmony(axes: Any) -> None:
    drawings.third_law(axes, lambda size: predicted_period(size) / YEAR, PLANETS)


@third_law.table(
    "The third law against observation. The giant planets are heavy enough to disturb the Sun and each"
    " other.",
    header=("Planet", "Semi-major axis (au)", "Predicted period (days)", "Observed period (days)"),
)
def planets() -> Iterator[tuple[str, ...]]:
    for name, (size, days) in PLANETS.items():
        yield name, *(f"{each:#.5g}".rstrip(".") for each in (size, predicted_period(size) / DAY, days))


@derivation("Weighing the Sun")
def central_mass(d: Derivation) -> Step:
    """Read backwards, the third law weighs anything that has a satellite."""
    return d.recall(third_law).hide().solve_for(M)


central_mass.worked(
    "From the Earth's distance and the length of the year, the Sun has a mass of",
    M,
    lambda: central_mass.function("M")(G=SUN["G"], a=AU, T=PLANETS["Earth"][1] * DAY),
    "kg",
)


@derivation("The area swept in a given time")
def swept_area(d: Derivation) -> Step:
    """The steady rate can be read off at periapsis, where the velocity is perpendicular to the radius."""
    d.within(periapsis_speed, second_law)
    d.suppose(during(t, t_1), "take any other instant").routine()
    duration = d.define(T_0, t_1 - t_0, "the time between")
    swept = d.recall(second_law).hide().integrate(t_0, t_1)
    return swept.then(r"A(t_1) - A(t_0) = \frac{1}{2} r_p v_p T_0", using=[v_p, duration])


@derivation("Area as a clock")
def area_fraction(d: Derivation) -> Step:
    """The share of the ellipse that has been swept is the share of the period that has passed."""
    d.within(areal_period)
    swept = d.recall(second_law).hide().integrate()
    elapsed, area = d.define(Delta_t, t - t_0), d.define(Delta_A, A - at(A, t_0))
    return swept.then(r"\Delta A = \pi a b\,\frac{\Delta t}{T}", using=[area, elapsed, areal_period])
