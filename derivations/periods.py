r"""Periods.

The second law says how fast area is swept, and the first law how much area there is. Dividing one by the
other gives the third.

First we must know that the planet does get round. So far the motion could have been as brief as we liked;
now it is to go on for ever. That means: whenever it includes an instant $t$, it includes $t + \tau$ too.
Every positive $\tau$ says the same thing, since steps of any fixed length reach beyond every date, so we may
choose one that is convenient.
"""

from collections.abc import Iterator
from typing import Any

from sympy import pi, sin

from kepler_sym import (
    Derivation,
    Step,
    at,
    constants,
    derivation,
    during,
    rate,
    t,
    varying,
)

from . import drawings
from .central import polar_angular_momentum, second_law
from .conics import eccentric_anomaly, ellipse_area, minor_axis, period
from .energy import circular_speed, orbital_energy, periapsis_speed
from .solar_system import AU, DAY, PLANETS, SUN, YEAR
from .symbols import A, L, M, R, T, a, anomaly, b, e, k, m, p, t_0, t_1, t_2, theta, v_p

T_0 = constants("T_0", dimension="time")
tau = constants("tau", positive=True, dimension="time")
rho = constants("rho", positive=True, dimension="kg/m^3")
Delta_t, Delta_A = varying("Delta_t", dimension="time"), varying("Delta_A", dimension="area")
psi = varying("psi", dimension="angle")

SYMBOLS = {tau: r"a step in time; a motion that includes $t + \tau$ with each $t$ goes on for ever"}

later_instant, whole_turn = period.line("later instant"), period.line("whole turn")


@derivation("Circular orbits")
def circular_period(d: Derivation) -> Step:
    """On a circle of radius $R$ the angle grows at a steady rate, and the third law takes only
    a few lines.
    """
    steady = d.recall(circular_speed.line("turning")).solve_for(rate(theta), "take the positive root")
    d.say("At this rate it passes any value in the end.")
    stride = d.define(tau, r"4\pi \sqrt{\frac{R^3}{GM}}", "a convenient step")
    endless = d.suppose(during(t, t + tau), "the motion goes on for ever")
    later = d.define(t_1, t_0 + tau, "one step on")
    lasts = d.show(during(t, t_1) & (t_1 > t_0), "so it lasts until then", [endless, later]).keep()
    gain = steady.integrate(t_0, t_1)
    d.establish(whole_turn, r"the angle has gained $4\pi$", using=[gain, later, stride])
    d.establish(later_instant, using=[lasts]).hide()
    d.say("So there is a period, which ends at $t_2$.")
    turn = steady.integrate(t_0, t_2)
    once = turn.then(
        r"2\pi = \sqrt{\frac{GM}{R^3}}\,T", "that is one turn, in one period", using=[period.line("turn"), T]
    )
    return once.then(r"T^2 = \frac{4\pi^2 R^3}{GM}", "solve for $T$, and square")


@derivation("A bound orbit completes a turn")
def turn_completed(d: Derivation) -> Step:
    r"""On an ellipse the angle grows unevenly. But it keeps close to another quantity that grows steadily."""
    d.within(orbital_energy, eccentric_anomaly)
    phase = d.define(psi, anomaly - e * sin(anomaly), "the other quantity")
    rates = phase.then(r"\dot\psi = (1 - e\cos\mathcal{E})\,\dot{\mathcal{E}}", "differentiate")
    sector = rates.then(
        r"\dot\psi = \frac{r^2 \dot\theta}{ab}",
        "compare with the rate of sweeping",
        using=[eccentric_anomaly.line("swept")],
    )
    steady = sector.then(r"\dot\psi = \frac{L}{mab}", "bring in $L$", using=[polar_angular_momentum])
    lag = d.show(
        r"-\pi < \theta - \mathcal{E} < \pi", r"an arctangent is less than $\pi/2$ in size", using=[anomaly]
    )
    swing = d.show(r"-1 < e \sin\mathcal{E} < 1", "since $e < 1$")
    close = d.show(r"-\pi - 1 < \theta - \psi < \pi + 1", "add these two", using=[lag, swing, phase])
    d.say(r"Now wait until $\psi$ has gained enough to make up for that gap at both ends.")
    stride = d.define(tau, 6 * pi * m * a * b / L, "a convenient step")
    endless = d.suppose(during(t, t + tau), "the motion goes on for ever")
    later = d.define(t_1, t_0 + tau, "one step on")
    lasts = d.show(during(t, t_1) & (t_1 > t_0), "so it lasts until then", [endless, later]).keep()
    gain = steady.integrate(t_0, t_1)
    gained = gain.then(r"\psi(t_1) - \psi(t_0) = 6\pi", r"put in $\tau$", using=[later, stride])
    least = gained.then(
        r"\theta(t_1) - \theta(t_0) > 4\pi - 2", r"allow $\pi + 1$ at each end", using=[close]
    )
    d.say("That is more than a turn, which is all that the definition of the period asked for.")
    turned = d.establish(whole_turn, r"since $\pi > 1$", using=[least, later])
    d.establish(later_instant, using=[lasts]).hide()
    return turned


@derivation("The area swept in one period", rank="lemma")
def areal_period(d: Derivation) -> Step:
    """In one period the radius sweeps the whole ellipse."""
    d.within(turn_completed, ellipse_area)
    steady = d.recall(second_law).integrate(t_0, t_2)
    sectors = d.recall(second_law.line("polar")).integrate(t_0, t_2, evaluate=False)
    whole = sectors.then(r"A(t_2) - A(t_0) = \pi a b", "this is the area of the ellipse", [ellipse_area])
    return d.show(r"\frac{L T}{2m} = \pi a b", "equate the two", using=[steady, whole, T])


@derivation("Kepler's third law", rank="law")
def third_law(d: Derivation) -> Step:
    """Square the period. The angular momentum and the minor axis each bring in $p$, and it cancels."""
    duration = d.recall(areal_period).solve_for(T)
    square = duration.then(r"T^2 = \frac{4\pi^2 m^2 a^2 b^2}{L^2}", "square")
    width = square.then(r"T^2 = \frac{4\pi^2 m^2 a^3 p}{L^2}", "put $b^2 = ap$", using=[minor_axis])
    d.say("Neither the eccentricity nor the planet's mass is left: all planets of one sun share one ratio.")
    return width.substitute(p)


third_law.worked("Mars goes round the Sun in", T, {**SUN, "a": (PLANETS["Mars"][0], "au")}, "days")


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
    return d.recall(third_law).solve_for(M)


central_mass.worked(
    "From the Earth's distance and the length of the year, the Sun has a mass of",
    M,
    {"G": SUN["G"], "a": "1 au", "T": (PLANETS["Earth"][1], "days")},
    "kg",
)


@derivation("The area swept in a given time", rank="lemma")
def swept_area(d: Derivation) -> Step:
    """The steady rate can be read off at periapsis, where the velocity is perpendicular to the radius."""
    d.within(periapsis_speed, second_law)
    d.suppose(during(t, t_1), "take any other instant")
    duration = d.define(T_0, t_1 - t_0, "the time between")
    swept = d.recall(second_law).integrate(t_0, t_1)
    return swept.then(
        r"A(t_1) - A(t_0) = \frac{1}{2} r_p v_p T_0", "put $L = m r_p v_p$", using=[v_p, duration]
    )


@derivation("Area as a clock")
def area_fraction(d: Derivation) -> Step:
    """The share of the ellipse that has been swept is the share of the period that has passed."""
    d.within(areal_period)
    elapsed = d.define(Delta_t, t - t_0, "the time that has passed")
    area = d.define(Delta_A, A - at(A, t_0), "the area swept in it")
    swept = d.recall(second_law).integrate()
    named = swept.then(r"\Delta A = \frac{L}{2m}\,\Delta t", "in these terms", using=[area, elapsed])
    return named.then(
        r"\Delta A = \pi a b\,\frac{\Delta t}{T}", "one period gives the rate", using=[areal_period]
    )


@derivation("The period from the energy", rank="exercise")
def period_from_energy(d: Derivation) -> Step:
    """A satellite bursts into pieces of equal mass, which all fly off at the same speed relative to the
    planet, too slow to escape. Show that those that hit nothing meet again, by finding the period from the
    energy.
    """
    d.within(third_law)
    axis = d.recall(orbital_energy).solve_for(a)
    law = d.recall(third_law).then(r"T^2 = \frac{4\pi^2 m a^3}{k}", "put $GM = k/m$", using=[k])
    d.say("The pieces start at one place with one speed, so they share the energy, and with it the period.")
    return law.substitute(axis)


@derivation("A grazing satellite", rank="exercise")
def grazing_period(d: Derivation) -> Step:
    r"""A satellite skims the surface of a ball of radius $R$ and mean density $\rho$. Show that its period
    does not depend on the size of the ball.
    """
    d.within(circular_period)
    mass = d.define(rho, 3 * M / (4 * pi * R**3), "the mean density").solve_for(M)
    return d.recall(circular_period).substitute(mass)


grazing_period.worked("For the Earth, or a pebble as dense,", T, {"G": SUN["G"], "rho": 5513}, "min", 3)
