"""Conics.

The orbit equation describes a conic section in polar coordinates about a focus. This chapter shows that it
does, and finds the measurements of the ellipse.
"""

import math
from typing import Any

from sympy import atan, cos, pi, sin, sqrt

from kepler_sym import (
    Curve,
    Derivation,
    Step,
    at,
    constants,
    derivation,
    derivative,
    during,
    equal,
    integral,
    rate,
    t,
)

from . import drawings
from .binet import orbit_equation
from .central import polar_angular_momentum
from .polar import polar_coordinates
from .symbols import T, a, anomaly, b, e, p, r, r_a, r_p, signed_a, t_0, t_1, t_2, theta, x, y

rho, s = constants("rho s", positive=True, dimension="length")
phi = constants("phi", dimension="angle")


@derivation("The Cartesian form")
def cartesian_orbit(d: Derivation) -> Step:
    """Clear the fraction. What is left says that the distance from the Sun is $e$ times that from a fixed
    line.
    """
    d.within(orbit_equation, polar_coordinates)
    directrix = d.show("r = p - ex", using=[orbit_equation, x]).named("directrix")
    pythagoras = d.show("x^2 + y^2 = r^2", using=[x, y]).named("Pythagoras")
    return pythagoras.substitute(directrix).then(r"(1 - e^2)\,x^2 + 2pex + y^2 = p^2", "expand")


@derivation("Circle, ellipse, parabola, hyperbola")
def conic_types(d: Derivation) -> Step:
    """The sign of the first coefficient, and so the eccentricity alone, decides the kind of curve."""
    conic = [cartesian_orbit]
    d.show(r"e = 0 \implies x^2 + y^2 = p^2", "a circle", conic)
    d.show(r"e = 1 \implies y^2 = p^2 - 2px", "a parabola", conic)
    d.say(
        "In every other case, complete the square. The curve is an ellipse if $e < 1$, and a hyperbola if"
        " $e > 1$."
    )
    return d.show(
        r"e \ne 1 \implies \left(\frac{1 - e^2}{p}\,x + e\right)^2 + \frac{1 - e^2}{p^2}\,y^2 = 1",
        using=conic,
    )


@conic_types.figure("Four orbits with the same $p$, and so the same angular momentum.", size=(5.0, 3.2))
def four_conics(axes: Any) -> None:
    drawings.conics(axes, orbit_equation.function("r"))


@derivation("The major axis")
def major_axis(d: Derivation) -> Step:
    """The completed square shows the half-length of the ellipse along the axis."""
    d.within(orbit_equation)
    d.suppose(e < 1, "the orbit is an ellipse").named("ellipse")
    major = d.define(a, p / (1 - e**2), "the semi-major axis")
    return major.then(r"p = a\,(1 - e^2)")


is_ellipse = major_axis.line("ellipse")


@derivation("The minor axis")
def minor_axis(d: Derivation) -> Step:
    """The completed square also shows the half-width, across the axis."""
    d.within(major_axis)
    minor = d.define(b, a * sqrt(1 - e**2), "the semi-minor axis")
    return d.show(r"p = \frac{b^2}{a}", using=[major_axis, minor])


@derivation("The standard form")
def ellipse_equation(d: Derivation) -> Step:
    """The centre of the ellipse lies a distance $ae$ from the Sun."""
    d.within(minor_axis)
    return d.show(r"\frac{(x + ae)^2}{a^2} + \frac{y^2}{b^2} = 1", using=[cartesian_orbit, major_axis, b])


@derivation("Periapsis and apoapsis")
def apsides(d: Derivation) -> Step:
    """The cosine stays between $-1$ and $1$, and so the distance stays between two values, which it takes on
    the axis.
    """
    d.within(major_axis)
    nearest, farthest = (
        d.define(r_p, p / (1 + e), "the least distance"),
        d.define(r_a, p / (1 - e), "the greatest"),
    )
    d.show(r"\theta = 0 \implies r = r_p", "periapsis", using=[orbit_equation, nearest]).named("periapsis")
    d.show(r"\theta = \pi \implies r = r_a", "apoapsis", using=[orbit_equation, farthest]).named("apoapsis")
    near = nearest.then(r"r_p = a\,(1 - e)", "cancel $1 + e$", [major_axis]).named("periapsis distance")
    far = farthest.then(r"r_a = a\,(1 + e)", "cancel $1 - e$", [major_axis]).named("apoapsis distance")
    d.show(r"r_p = a\,(1 - e), \quad r_a = a\,(1 + e)", using=[near, far]).named("by the axis").hide()
    return d.show(r"r_p \le r \le r_a", using=[orbit_equation, nearest, farthest])


@apsides.figure(
    "An ellipse with $e = 0.7$. The Sun is at one focus, and the other is empty.", size=(4.6, 3.4)
)
def labelled_ellipse(axes: Any) -> None:
    drawings.ellipse(axes, orbit_equation.function("r"))


def example_distance(angle: float) -> Any:
    return orbit_equation.function("r")(p=3.36e7, e=0.7, theta=angle)


def example_axis() -> Any:
    return major_axis.function("a")(p=3.36e7, e=0.7)


apsides.remark(r"For an example, take an orbit with $p = 3.36 \times 10^7$ km and $e = 0.7$.")
apsides.worked("The planet comes as close as", r_p, lambda: example_distance(0), "km")
apsides.worked("It goes as far as", r_a, lambda: example_distance(math.pi), "km")
apsides.worked("The semi-major axis is", a, example_axis, "km")
apsides.worked(
    "The semi-minor axis is", b, lambda: minor_axis.function("b")(p=3.36e7, a=example_axis()), "km"
)


@derivation("The two foci")
def focal_distances(d: Derivation) -> Step:
    """The second focus is the mirror image of the Sun in the centre, at $x = -2ae$."""
    d.within(apsides, cartesian_orbit)
    plane = [cartesian_orbit.line("Pythagoras"), cartesian_orbit.line("directrix"), major_axis]
    square = d.show("(x + 2ae)^2 + y^2 = (2a - r)^2", using=plane)
    inside = d.show("r < 2a", using=[apsides[1], apsides.line("by the axis")[1]])
    d.say(
        "So both roots can be taken. The distances to the two foci have a constant sum: the gardener's"
        " ellipse."
    )
    return d.show(
        r"\sqrt{x^2 + y^2} + \sqrt{(x + 2ae)^2 + y^2} = 2a",
        using=[square, inside, cartesian_orbit.line("Pythagoras")],
    )


@focal_distances.slider(
    "Ellipses with the same major axis. As $e$ grows, the Sun moves from the centre towards one end.",
    parameter="e",
    values=[step / 50 for step in range(49)],
    window=(-2.1, 1.1, -1.1, 1.1),
    start=0.5,
    axes=("$x/a$", "$y/a$"),
)
def varied_ellipse(eccentricity: float) -> list[Curve]:
    return drawings.varied_ellipse(orbit_equation.function("r"), major_axis.function("p"), eccentricity)


@derivation("From the foci back to the polar equation")
def polar_equation_from_foci(d: Derivation) -> Step:
    r"""Conversely, take any point of the gardener's ellipse, with polar coordinates $\rho$ and $\phi$.

    Its distance $s$ from the second focus comes from the law of cosines. This is geometry alone.
    """
    d.suppose((e < 1) & (a > 0), "an ellipse")
    other = d.suppose(r"s^2 = \rho^2 + 4ae\rho\cos\phi + 4a^2e^2", "the distance from the second focus")
    string = d.suppose(r"\rho + s = 2a", "the point is on the ellipse")
    return other.substitute(string.solve_for(s).hide()).then(
        r"\rho = \frac{a\,(1 - e^2)}{1 + e\cos\phi}", r"the squares of $\rho$ cancel"
    )


@derivation("The axis of a hyperbola", rank="lemma")
def signed_major_axis(d: Derivation) -> Step:
    """The formula for $a$ has a value for a hyperbola too. We keep it, so that one equation serves both."""
    d.within(orbit_equation)
    d.suppose(r"e \ne 1", "the orbit is an ellipse or a hyperbola").named("not a parabola")
    major = d.define(signed_a, p / (1 - e**2), "the semi-major axis, with its sign")
    major.then(r"a \ne 0", "the numerator is positive").keep()
    major.then(r"e > 1 \implies a < 0", "on a hyperbola the denominator is negative").named("negative")
    return major.then(r"p = a\,(1 - e^2)", "multiply by $1 - e^2$")


not_a_parabola = signed_major_axis.line("not a parabola")


@derivation("The eccentric anomaly")
def eccentric_anomaly(d: Derivation) -> Step:
    r"""Stretch the ellipse along its minor axis into a circle. The eccentric anomaly is the planet's angle
    then, seen from the centre.

    We define it by a formula that has no jumps, so that it gains a whole turn just when $\theta$ does.
    """
    d.within(minor_axis)
    lag = 2 * atan(e * sin(theta) / (1 + sqrt(1 - e**2) + e * cos(theta)))
    angle = d.define(anomaly, theta - lag, "the eccentric anomaly").named("lag")
    cosine = angle.then(r"\cos\mathcal{E} = \frac{e + \cos\theta}{1 + e\cos\theta}", "take the cosine")
    turning = angle.then(
        r"\dot{\mathcal{E}} = \frac{\sqrt{1 - e^2}}{1 + e\cos\theta}\,\dot\theta", "differentiate"
    ).routine()
    turning.then(r"\dot{\mathcal{E}} = \frac{r \dot\theta}{b}", using=[orbit_equation, major_axis, b]).named(
        "rate"
    )
    return cosine.then(r"r = a\,(1 - e\cos\mathcal{E})", using=[orbit_equation, major_axis])


@derivation("One whole turn")
def period(d: Derivation) -> Step:
    r"""Suppose that the motion lasts for at least a whole turn. The angle changes continuously, so at some
    instant $t_2$ it has gained exactly $2\pi$. The time that this takes is the period.
    """
    d.within(polar_angular_momentum)
    d.suppose(during(t, t_1), "take a later instant").named("later instant")
    lasts = d.suppose(
        r"t_1 > t_0, \quad \theta(t_1) \ge \theta(t_0) + 2\pi", "by then it has made a whole turn"
    ).named("whole turn")
    turn = d.instant(
        t_2, equal(theta, at(theta, t_0) + 2 * pi), (t_0, t_1), "the end of the turn", using=[lasts]
    ).named("turn")
    same = d.show(r"t_2 = t_0 \implies \theta(t_2) = \theta(t_0)").hide()
    later = turn.then(r"t_2 \ne t_0", using=[same]).hide()
    return d.define(T, t_2 - t_0, "the period", using=[later, lasts[0]])


@derivation("The area of the ellipse")
def ellipse_area(d: Derivation) -> Step:
    """Add up the thin sectors of one whole turn. In terms of the eccentric anomaly, the integral is
    elementary.
    """
    d.within(eccentric_anomaly, period)
    swept = a * b / 2 * (anomaly - e * sin(anomaly))
    sector = d.show(
        equal(derivative(swept), r**2 * rate(theta) / 2),
        using=[eccentric_anomaly, eccentric_anomaly.line("rate")],
    ).named("sector")
    area = sector.integrate(t_0, t_2, evaluate=False)
    turn = d.show(r"\mathcal{E}(t_2) = \mathcal{E}(t_0) + 2\pi", using=[anomaly, period.line("turn")])
    return area.then(
        equal(integral(r**2 * rate(theta) / 2, t, t_0, t_2), pi * a * b), "the sines cancel", [turn]
    )
