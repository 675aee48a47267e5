"""Velocities and fly-bys.

A navigator thinks in velocities: how they turn along an orbit, and what a close pass does to them.
"""

from typing import Any

from sympy import acos, pi, sin, sqrt

from kepler_sym import Derivation, Step, constants, derivation

from . import drawings, orbit_drawings
from .binet import orbit_equation, orbit_radial_velocity
from .central import polar_angular_momentum
from .energy import eccentricity_from_energy, energy
from .polar import polar_coordinates, polar_frame, polar_velocity
from .solar_system import EARTH
from .symbols import E, L, e, k, m, p, r_p, y_hat

v_inf = constants("v_inf", positive=True, dimension="speed")
s = constants("s", positive=True, dimension="length")
theta_inf, chi = constants("theta_inf chi", dimension="angle")
Delta_v = constants("Delta_v", dimension="speed")

SYMBOLS = {
    v_inf: "the speed far from the Sun, on a hyperbola",
    s: "the impact parameter",
    chi: "the angle of deflection",
}


@derivation("The hodograph is a circle")
def hodograph(d: Derivation) -> Step:
    """Draw every velocity of the orbit from one point. Hamilton called the curve of their tips
    the hodograph.
    """
    d.within(orbit_equation, polar_coordinates)
    across = d.recall(polar_angular_momentum).then(r"r \dot\theta = \frac{L}{mr}", "divide by $mr$")
    on_orbit = across.then(
        r"r \dot\theta = \frac{k}{L}\,(1 + e\cos\theta)",
        "put in the orbit, with $p = L^2/(mk)$",
        using=[orbit_equation, p, k],
    )
    polar = d.recall(polar_velocity).then(
        r"\vec v = \frac{k}{L} \left(e\sin\theta\,\hat r + (1 + e\cos\theta)\,\hat\theta\right)",
        "substitute for both speeds",
        using=[orbit_radial_velocity, on_orbit],
    )
    parts = polar.then(
        r"\vec v = \frac{k}{L}\,(e\,\hat y + \hat\theta)", r"the terms with $e$ make up $\hat y$", [y_hat]
    )
    d.say("The velocity is the sum of a fixed vector and a turning one of fixed length.")
    return parts.then(
        r"\left|\vec v - \frac{ke}{L}\,\hat y\right| = \frac{k}{L}",
        "subtract the fixed one, and take lengths",
        using=[polar_frame[0]],
    )


@hodograph.figure(
    "Six velocities along an orbit, and the same six drawn from one point. Their tips lie on a circle, whose"
    " centre is marked.",
    size=(5.6, 2.6),
)
def velocity_circle(axes: Any) -> None:
    radius = hodograph.relation.rhs.subs({"k": 1, "L": 1})
    drawings.hodograph(axes, orbit_equation.function("r"), float(radius))


@derivation("Hyperbolic excess speed")
def excess_speed(d: Derivation) -> Step:
    """A body with energy to spare keeps some speed however far it goes."""
    d.within(energy)
    d.suppose(E > 0, "the orbit is a hyperbola")
    excess = d.define(v_inf, sqrt(2 * E / m), "the excess speed")
    twice = d.recall(energy).then(
        r"\frac{2E}{m} = v^2 - \frac{2GM}{r}", "multiply by $2/m$, and put $k = GMm$", using=[k]
    )
    d.say("The last term fades with distance, so the speed tends to the excess speed from above.")
    return twice.then(r"v^2 - v_\infty^2 = \frac{2GM}{r}", "rearrange", using=[excess])


@derivation("The deflection of a fly-by")
def deflection_angle(d: Derivation) -> Step:
    """The body comes in along one asymptote of the hyperbola, and leaves along the other."""
    d.within(excess_speed)
    d.show("e > 1", "the energy is positive", using=[eccentricity_from_energy]).keep()
    asymptote = d.define(theta_inf, acos(-1 / e), "the direction of the asymptote")
    d.say(r"The distance grows without limit just as the angle tends to $\theta_\infty$ or to its negative.")
    d.show(
        r"\cos\theta - \cos\theta_\infty = \frac{p}{er}",
        "solve the orbit equation for the cosine",
        using=[orbit_equation, asymptote],
    )
    d.say(r"Without gravity the body would go through an angle of $\pi$. The rest is the deflection.")
    turn = d.define(chi, 2 * theta_inf - pi, "the deflection")
    cosine = d.show(r"\cos\theta_\infty = -\frac{1}{e}", using=[asymptote]).hide()
    wide = d.show(r"\frac{\pi}{2} < \theta_\infty < \pi", using=[asymptote, cosine]).hide()
    d.show(r"0 < \chi < \pi", r"$\theta_\infty$ is obtuse", using=[turn, wide]).keep()
    d.show(
        r"\sin\frac{\chi}{2} = \frac{1}{e}", r"this sine is $-\cos\theta_\infty$", using=[turn, asymptote]
    ).named("sine")
    tangent = d.show(
        r"\tan\frac{\chi}{2} = \frac{1}{\sqrt{e^2 - 1}}", "divide by the cosine", using=[turn, asymptote]
    )
    d.say(
        r"Far away the body moves at $v_\infty$ along a line that would miss the Sun by some distance $s$."
        r" Its angular momentum is therefore $m v_\infty s$."
    )
    miss = d.define(s, L / (m * v_inf), "the impact parameter")
    square = (
        d.recall(eccentricity_from_energy)
        .then(
            r"e^2 - 1 = \left(\frac{s v_\infty^2}{GM}\right)^2",
            "substitute for $E$, $L$ and $k$",
            [miss, v_inf, k],
        )
        .named("shape")
    )
    shape = square.then(r"\sqrt{e^2 - 1} = \frac{s v_\infty^2}{GM}", "take the root")
    return tangent.substitute(shape)


@deflection_angle.figure(
    r"A fly-by. The impact parameter $s$ is the distance from the Sun to either asymptote, and the velocity"
    r" turns through $\chi$.",
    size=(4.8, 3.2),
    first=True,
)
def asymptotes(axes: Any) -> None:
    orbit_drawings.fly_by(axes, orbit_equation.function("r"))


PAST_THE_EARTH: dict[str, Any] = {**EARTH, "s": "12000 km", "v_inf": "7 km/s"}

deflection_angle.worked(
    "A probe comes towards the Earth at 7 km/s, aimed 12,000 km from its centre. It is turned through",
    chi,
    PAST_THE_EARTH,
    "deg",
    digits=3,
)


@derivation("How close a fly-by comes", rank="exercise")
def fly_by_distance(d: Derivation) -> Step:
    r"""How close does a body come, given $s$ and $v_\infty$? Does the probe above miss the Earth, whose
    radius is 6371 km?
    """
    d.within(deflection_angle)
    shape = deflection_angle.line("shape")
    nearest = d.define(r_p, p / (1 + e), r"the distance at $\theta = 0$")
    width = d.recall(p).then(r"p = \frac{s^2 v_\infty^2}{GM}", "substitute for $L$", using=[s])
    short = nearest.then(
        r"r_p = \frac{GM}{v_\infty^2}\,(e - 1)", "multiply above and below by $e - 1$", using=[width, shape]
    )
    root = d.recall(shape).then(r"e = \sqrt{1 + \frac{s^2 v_\infty^4}{G^2 M^2}}", "solve for $e$")
    return short.substitute(root)


fly_by_distance.worked("Not quite: its path dips below the surface, to", r_p, PAST_THE_EARTH, "km")


@derivation("A gravity assist", rank="exercise")
def gravity_assist(d: Derivation) -> Step:
    """A fly-by keeps the speed far away, but turns the velocity. How long is the vector of its change?"""
    d.within(deflection_angle)
    chord = d.define(Delta_v, 2 * v_inf * sin(chi / 2), "the base of an isosceles triangle")
    return chord.substitute(deflection_angle.line("sine"))
