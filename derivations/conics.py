"""Conics.

The orbit equation describes a conic section in polar coordinates about a focus. This chapter shows that it
does, and finds the measurements of the ellipse.
"""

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
from .solar_system import HALLEY
from .symbols import T, a, anomaly, b, e, p, r, r_a, r_p, signed_a, t_0, t_1, t_2, theta, x, y

rho, s = constants("rho s", positive=True, dimension="length")
phi = constants("phi", dimension="angle")


@derivation("The Cartesian form")
def cartesian_orbit(d: Derivation) -> Step:
    """A *conic* is a curve whose distance from a point, the *focus*, is $e$ times its distance from a line,
    the *directrix*. The orbit is one: the Sun is the focus, and the directrix stands $p/e$ from it.
    For a circle it is infinitely far away.
    """
    d.within(orbit_equation, polar_coordinates)
    cleared = d.show(r"r + e r \cos\theta = p", "clear the fraction in the orbit", [orbit_equation])
    directrix = cleared.then("r = p - ex", "recognise $x$", [x]).named("directrix")
    pythagoras = d.show("x^2 + y^2 = r^2", "square the coordinates and add", [x, y]).named("Pythagoras")
    return pythagoras.substitute(directrix).then(
        r"(1 - e^2)\,x^2 + 2pex + y^2 = p^2", "expand, and collect the powers of $x$"
    )


@cartesian_orbit.figure(
    "The distance from the Sun is $e$ times that from the directrix. The *semi-latus rectum* $p$ is the"
    " distance at right angles to the axis.",
    size=(4.6, 2.6),
    first=True,
)
def focus_and_directrix(axes: Any) -> None:
    drawings.directrix(axes, orbit_equation.function("r"))


@derivation("Circle, ellipse, parabola, hyperbola")
def conic_types(d: Derivation) -> Step:
    """The sign of the first coefficient, and so the eccentricity alone, decides the kind of curve."""
    conic = [cartesian_orbit]
    d.show(r"e = 0 \implies x^2 + y^2 = p^2", "without the linear term it is a circle", conic)
    d.show(r"e = 1 \implies y^2 = p^2 - 2px", "without the square of $x$ it is a parabola", conic)
    square = d.show(
        r"((1 - e^2)\,x + pe)^2 + (1 - e^2)\,y^2 = p^2",
        "multiply by $1 - e^2$, and complete the square",
        conic,
    ).named("square")
    d.say("A sum of two squares makes an ellipse, for $e < 1$, and a difference a hyperbola, for $e > 1$.")
    return square.then(
        r"e \ne 1 \implies \left(\frac{1 - e^2}{p}\,x + e\right)^2 + \frac{1 - e^2}{p^2}\,y^2 = 1",
        "divide by $p^2$",
    )


@conic_types.slider(
    "Orbits with the same $p$, and so the same angular momentum. As $e$ grows the circle stretches to an"
    " ellipse, opens into a parabola at 1, and goes on as a hyperbola.",
    parameter="e",
    values=[step / 20 for step in range(41)],
    window=(-4.5, 1.5, -2.0, 2.0),
    start=0.5,
    axes=("$x/p$", "$y/p$"),
)
def varied_conic(eccentricity: float) -> list[Curve]:
    return drawings.varied_conic(orbit_equation.function("r"), eccentricity)


@derivation("The major axis")
def major_axis(d: Derivation) -> Step:
    """The ellipse crosses its axis at the distances $p/(1 + e)$ and $p/(1 - e)$ from the Sun, one on each
    side. Half of their sum is half of its length.
    """
    d.within(orbit_equation)
    d.suppose(e < 1, "the orbit is an ellipse").named("ellipse")
    major = d.define(a, p / (1 - e**2), "the semi-major axis").named("semi-major axis")
    major.then(
        r"2a = \frac{p}{1 + e} + \frac{p}{1 - e}", "by partial fractions, twice this is the whole length"
    )
    return major.then(r"p = a\,(1 - e^2)", "solve for $p$")


@major_axis.figure(
    "The measurements of an ellipse, for an eccentricity of 0.7. The Sun is at one focus, and the other is"
    " empty.",
    size=(4.6, 3.2),
    first=True,
)
def labelled_ellipse(axes: Any) -> None:
    drawings.ellipse(axes, orbit_equation.function("r"))


is_ellipse = major_axis.line("ellipse")


@derivation("The minor axis")
def minor_axis(d: Derivation) -> Step:
    """The next section shows that this length is half the width of the ellipse."""
    d.within(major_axis)
    minor = d.define(b, a * sqrt(1 - e**2), "the semi-minor axis").named("semi-minor axis")
    square = minor.then(r"b^2 = a^2\,(1 - e^2)", "square").named("square")
    width = square.then(r"p = \frac{b^2}{a}", "divide by $a$", [major_axis])
    square.then(r"b \le a", "the factor is at most 1").keep()
    d.layout(box=[minor, width])
    return width


@derivation("The standard form")
def ellipse_equation(d: Derivation) -> Step:
    """The centre of the ellipse lies a distance $ae$ from the Sun."""
    d.within(minor_axis)
    centred = d.show(
        r"(x + ae)^2 + \frac{y^2}{1 - e^2} = a^2",
        "put $p$ into the completed square, and divide by $(1 - e^2)^2$",
        [conic_types.line("square"), major_axis],
    )
    return centred.then(
        r"\frac{(x + ae)^2}{a^2} + \frac{y^2}{b^2} = 1", "divide by $a^2$", [minor_axis.line("square")]
    )


@derivation("Periapsis and apoapsis")
def apsides(d: Derivation) -> Step:
    """The nearest point of the orbit is the *periapsis*, and the farthest the *apoapsis*. About the Sun they
    are called perihelion and aphelion.
    """
    d.within(major_axis)
    nearest = d.define(r_p, p / (1 + e), "the least distance")
    farthest = d.define(r_a, p / (1 - e), "the greatest")
    orbit = [orbit_equation]
    d.show(r"\theta = 0 \implies r = r_p", "at periapsis the cosine is 1", [*orbit, r_p]).named("periapsis")
    d.show(r"\theta = \pi \implies r = r_a", "at apoapsis it is $-1$", [*orbit, r_a]).named("apoapsis")
    between = d.show(r"r_p \le r \le r_a", "elsewhere it lies between the two", [*orbit, r_p, r_a])
    near = nearest.then(r"r_p = a\,(1 - e)", "put in $p$, and cancel $1 + e$", [major_axis])
    far = farthest.then(r"r_a = a\,(1 + e)", "put in $p$, and cancel $1 - e$", [major_axis])
    both = d.show(r"r_p = a\,(1 - e), \quad r_a = a\,(1 + e)", using=[near, far]).named("by the axis")
    d.layout(box=[near.named("periapsis distance"), far.named("apoapsis distance")], hide=[both])
    return between


apsides.worked(
    "At perihelion, Halley's comet is inside the orbit of Venus:",
    r_p,
    HALLEY,
    "au",
    3,
    line="periapsis distance",
)
apsides.worked("At aphelion it is beyond that of Neptune:", r_a, HALLEY, "au", 3, line="apoapsis distance")


@derivation("The two foci")
def focal_distances(d: Derivation) -> Step:
    """The second focus is the mirror image of the Sun in the centre, $2ae$ from it along the axis. The
    distances to the two foci have a constant sum, so a gardener can draw an ellipse with two pegs and a
    string.
    """
    d.within(apsides, cartesian_orbit)
    pythagoras = cartesian_orbit.line("Pythagoras")
    expanded = d.show(
        "(x + 2ae)^2 + y^2 = r^2 + 4aex + 4a^2 e^2",
        "expand the square of the distance to the second focus",
        [pythagoras],
    )
    shifted = d.show(
        r"ex = a\,(1 - e^2) - r",
        "from the directrix, solve for $ex$",
        [cartesian_orbit.line("directrix"), major_axis],
    )
    square = expanded.then("(x + 2ae)^2 + y^2 = (2a - r)^2", "eliminate $ex$", [shifted])
    inside = d.show(
        "r < 2a", "even apoapsis is nearer than $2a$", [apsides[1], apsides.line("apoapsis distance")]
    )
    return square.then(
        r"\sqrt{x^2 + y^2} + \sqrt{(x + 2ae)^2 + y^2} = 2a",
        "take the root, and add $r$",
        [inside, pythagoras],
    )


@derivation("From the foci back to the polar equation", rank="lemma")
def polar_equation_from_foci(d: Derivation) -> Step:
    r"""Conversely, take any point of the gardener's ellipse, with polar coordinates $\rho$ and $\phi$, at a
    distance $s$ from the second focus. This is geometry alone.
    """
    d.suppose(e < 1, "the curve is an ellipse")
    other = d.suppose(r"s^2 = \rho^2 + 4ae\rho\cos\phi + 4a^2e^2", "the law of cosines gives $s$")
    string = d.suppose(r"\rho + s = 2a", "the point is on the ellipse")
    linear = other.then(
        r"4a^2 - 4a\rho = 4ae\rho\cos\phi + 4a^2e^2", r"eliminate $s$; the squares of $\rho$ cancel", [string]
    )
    return linear.then(r"\rho = \frac{a\,(1 - e^2)}{1 + e\cos\phi}", r"solve for $\rho$")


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


@derivation("An angle for the auxiliary circle", rank="lemma")
def auxiliary_angle(d: Derivation) -> Step:
    r"""The next section needs an angle with the cosine and the sine that are boxed below. Many angles have
    them, whole turns apart. This lemma picks the one that never jumps, and gains a turn just when $\theta$
    does. A reader who grants that there is one can go on to the figure.
    """
    d.within(minor_axis)
    lag = 2 * atan(e * sin(theta) / (1 + sqrt(1 - e**2) + e * cos(theta)))
    angle = d.define(anomaly, theta - lag, "the eccentric anomaly")
    root = r"\sqrt{1 - e^2}"
    below = rf"(1 + {root})\,(1 + e\cos\theta)"
    squares = d.show(
        rf"(e\sin\theta)^2 + (1 + {root} + e\cos\theta)^2 = 2\,{below}",
        "add the squares of the numerator and the denominator",
    )
    lag_sine = angle.then(
        rf"\sin(\theta - \mathcal{{E}}) = \frac{{e\sin\theta\,(1 + {root} + e\cos\theta)}}{{{below}}}",
        "the sine of an angle, from the tangent of its half",
        [squares],
    )
    lag_cosine = angle.then(
        rf"\cos(\theta - \mathcal{{E}}) = 1 - \frac{{e^2\sin^2\theta}}{{{below}}}",
        "its cosine likewise",
        [squares],
    )
    cosine = angle.then(
        r"\cos\mathcal{E} = \frac{e + \cos\theta}{1 + e\cos\theta}",
        r"expand the cosine of $\theta - (\theta - \mathcal{E})$",
        [lag_sine, lag_cosine],
    ).named("cosine")
    sine = angle.then(
        rf"\sin\mathcal{{E}} = \frac{{{root}\,\sin\theta}}{{1 + e\cos\theta}}",
        "expand its sine",
        [lag_sine, lag_cosine],
    )
    d.layout(box=[cosine, sine], fold=[squares, lag_sine, lag_cosine])
    return sine


@derivation("The eccentric anomaly")
def eccentric_anomaly(d: Derivation) -> Step:
    r"""Stretch the ellipse across its axis by $a/b$, into the *auxiliary circle*. The *eccentric anomaly*
    $\mathcal{E}$ is the angle of the stretched planet, seen from the centre. Beside it, $\theta$ is called
    the *true anomaly*.
    """
    cosine = d.recall(auxiliary_angle.line("cosine")).named("cosine")
    sine, lag = d.recall(auxiliary_angle).named("sine"), d.recall(anomaly).named("lag")
    ratio = cosine.then(
        r"1 - e\cos\mathcal{E} = \frac{1 - e^2}{1 + e\cos\theta}",
        "multiply the cosine by $e$, and take it from 1",
    )
    distance = ratio.then(r"r = a\,(1 - e\cos\mathcal{E})", "multiply by $a$", [orbit_equation, major_axis])
    d.say("The planet's two coordinates show that this is the angle of the figure.")
    along = d.show(
        r"r\cos\theta = a\,(\cos\mathcal{E} - e)",
        "subtract $e$ from the cosine, and multiply by $a$",
        [cosine, orbit_equation, major_axis],
    ).named("along")
    across = d.show(
        r"r\sin\theta = b\sin\mathcal{E}", "multiply the sine by $b$", [sine, orbit_equation, major_axis, b]
    ).named("across")
    d.say(r"Later we shall need the rate at which $\mathcal{E}$ grows.")
    along_rate = along.then(
        r"\dot r\cos\theta - r\dot\theta\sin\theta = -a\,\dot{\mathcal{E}}\sin\mathcal{E}",
        "differentiate the first coordinate",
    )
    across_rate = across.then(
        r"\dot r\sin\theta + r\dot\theta\cos\theta = b\,\dot{\mathcal{E}}\cos\mathcal{E}",
        "differentiate the second",
    )
    swept = d.show(
        r"r^2 \dot\theta = ab\,(1 - e\cos\mathcal{E})\,\dot{\mathcal{E}}",
        "multiply each rate by the other coordinate, and subtract",
        [along, across, along_rate, across_rate],
    ).named("swept")
    swept.then(r"\dot{\mathcal{E}} = \frac{r \dot\theta}{b}", "divide by $br$", [distance]).named("rate")
    d.layout(box=[distance, along, across], hide=[cosine, sine, lag])
    return distance


@eccentric_anomaly.figure(
    r"The auxiliary circle. The eccentric anomaly $\mathcal{E}$ is measured at the centre, and the true"
    r" anomaly $\theta$ at the Sun.",
    size=(4.2, 2.7),
    first=True,
)
def auxiliary_circle(axes: Any) -> None:
    drawings.auxiliary_circle(axes, orbit_equation.function("r"))


@derivation("One whole turn", rank="lemma")
def period(d: Derivation) -> Step:
    r"""Suppose that the motion lasts for at least a whole turn; the chapter on periods shows that a bound
    orbit does. The angle changes continuously, so at some instant $t_2$ it has gained exactly $2\pi$. The
    time that this takes is the period.
    """
    d.within(polar_angular_momentum)
    d.suppose(during(t, t_1), "the motion lasts until a later instant").named("later instant")
    lasts = d.suppose(
        r"t_1 > t_0, \quad \theta(t_1) \ge \theta(t_0) + 2\pi", "the planet makes a whole turn"
    ).named("whole turn")
    turn = d.instant(
        t_2, equal(theta, at(theta, t_0) + 2 * pi), (t_0, t_1), "the end of the turn", using=[lasts]
    ).named("turn")
    same = d.show(r"t_2 = t_0 \implies \theta(t_2) = \theta(t_0)")
    later = turn.then(r"t_2 \ne t_0", using=[same])
    d.layout(hide=[same, later])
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
        "the rate of sweeping is a derivative, by the chain rule",
        [eccentric_anomaly.line("swept")],
    ).named("sector")
    area = sector.integrate(t_0, t_2, evaluate=False)
    turn = d.show(
        r"\mathcal{E}(t_2) = \mathcal{E}(t_0) + 2\pi",
        r"the eccentric anomaly gains a turn when $\theta$ does",
        [anomaly, period.line("turn")],
    )
    return area.then(
        equal(integral(r**2 * rate(theta) / 2, t, t_0, t_2), pi * a * b), "the sines cancel", [turn]
    )


@derivation("The ellipse from its apsides", rank="exercise")
def ellipse_from_apsides(d: Derivation) -> Step:
    """An orbit is often given by its least and greatest distances. Find $a$, $b$ and $e$ from them.
    Mercury keeps between 46.00 and 69.82 million km from the Sun: what is its eccentricity?
    """
    ends = [apsides.line("periapsis distance"), apsides.line("apoapsis distance")]
    major = d.show(r"a = \frac{r_p + r_a}{2}", "add the two distances", ends)
    minor = d.show(r"b = \sqrt{r_p r_a}", "multiply them", [*ends, minor_axis.line("square")])
    shape = d.show(r"e = \frac{r_a - r_p}{r_a + r_p}", "divide their difference by their sum", ends)
    d.layout(box=[major, minor, shape])
    return shape


ellipse_from_apsides.worked(
    "Mercury has the most eccentric orbit of the planets:",
    e,
    {r_p: "46.00e6 km", r_a: "69.82e6 km"},
    digits=3,
)


@derivation("The ends of the minor axis", rank="exercise")
def at_the_mean_distance(d: Derivation) -> Step:
    """Where on its ellipse is a planet exactly $a$ from the Sun?"""
    d.within(minor_axis)
    shifted = d.show(
        r"r - a = -e\,(x + ae)",
        "subtract $a$ from the distance, and put in $p$",
        [cartesian_orbit.line("directrix"), major_axis],
    )
    d.suppose(e > 0, "the orbit is not a circle")
    return shifted.then(r"r = a \iff x = -ae", "so it is level with the centre, at an end of the minor axis")
