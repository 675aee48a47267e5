"""Velocities, fly-bys and transfers.

A navigator thinks in velocities: how they turn along an orbit, what a close pass does to them, and how much
they must be changed to get from one orbit to another.
"""

from typing import Any

from sympy import acos, pi, sqrt

from kepler_sym import Derivation, Step, constants, derivation

from . import drawings
from .binet import orbit_equation, orbit_radial_velocity
from .central import polar_angular_momentum
from .conics import apsides
from .energy import apoapsis_speed, eccentricity_from_energy, energy, periapsis_speed
from .polar import polar_coordinates, polar_frame, polar_velocity
from .solar_system import AU, KM, PLANETS, SUN
from .symbols import E, G, L, M, e, k, m, p, v_a, v_p, y_hat
from .timing import keplers_equation, n

v_inf = constants("v_inf", positive=True, dimension="speed")
s = constants("s", positive=True, dimension="length")
theta_inf, chi = constants("theta_inf chi", dimension="angle")
R_1, R_2 = constants("R_1 R_2", positive=True, dimension="length")
Delta_v, Delta_v_1, Delta_v_2 = constants("Delta_v Delta_v_1 Delta_v_2", dimension="speed")


@derivation("The hodograph is a circle")
def hodograph(d: Derivation) -> Step:
    """Draw every velocity of the orbit from one point. Hamilton called the curve of their tips
    the hodograph.
    """
    d.within(orbit_equation, polar_coordinates)
    across = d.show(
        r"r \dot\theta = \frac{k}{L}\,(1 + e\cos\theta)", using=[polar_angular_momentum, orbit_equation, p, k]
    )
    d.say("The velocity is the sum of a fixed vector and a turning one of fixed length.")
    parts = d.show(
        r"\vec v = \frac{k}{L}\,(e\,\hat y + \hat\theta)",
        using=[polar_velocity, orbit_radial_velocity, across, y_hat],
    )
    return parts.then(r"\left|\vec v - \frac{ke}{L}\,\hat y\right| = \frac{k}{L}", using=[polar_frame[0]])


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
    d.say("The right side fades with distance, so the speed tends to the excess speed from above.")
    return d.show(r"v^2 - v_\infty^2 = \frac{2GM}{r}", using=[energy, excess, k])


@derivation("The deflection of a fly-by")
def deflection_angle(d: Derivation) -> Step:
    """The body comes in along one asymptote of the hyperbola, and leaves along the other."""
    d.within(excess_speed)
    d.show("e > 1", using=[eccentricity_from_energy]).keep()
    asymptote = d.define(theta_inf, acos(-1 / e), "the direction of the asymptote")
    d.say(r"The distance grows without limit just as the angle tends to $\theta_\infty$ or to its negative.")
    d.show(r"\cos\theta - \cos\theta_\infty = \frac{p}{er}", using=[orbit_equation, asymptote])
    d.say(r"Without gravity the body would go through an angle of $\pi$. The rest is the deflection.")
    turn = d.define(chi, 2 * theta_inf - pi)
    cosine = d.show(r"\cos\theta_\infty = -\frac{1}{e}", using=[asymptote]).hide()
    wide = d.show(r"\frac{\pi}{2} < \theta_\infty < \pi", using=[asymptote, cosine]).hide()
    d.show(r"0 < \chi < \pi", using=[turn, wide]).keep()
    d.show(r"\sin\frac{\chi}{2} = \frac{1}{e}", using=[turn, asymptote]).named("sine")
    tangent = d.show(r"\tan\frac{\chi}{2} = \frac{1}{\sqrt{e^2 - 1}}", using=[turn, asymptote]).routine()
    miss = d.define(s, L / (m * v_inf), "the impact parameter: by how much the body would have missed")
    shape = d.show(
        r"\sqrt{e^2 - 1} = \frac{s v_\infty^2}{GM}", using=[eccentricity_from_energy, miss, v_inf, k]
    )
    return tangent.substitute(shape)


@derivation("The Hohmann transfer")
def hohmann_transfer(d: Derivation) -> Step:
    """To go from one circular orbit to a larger one, take the half ellipse that touches both.

    One burn leaves the first circle and a second joins the other. Each is the gap between a circular speed
    and the speed at an apsis.
    """
    d.within(periapsis_speed, apoapsis_speed)
    touching = d.suppose(r"r_p = R_1, \quad r_a = R_2", "the ellipse touches both circles")
    shape = d.show(
        r"a = \frac{R_1 + R_2}{2}, \quad e = \frac{R_2 - R_1}{R_1 + R_2}",
        using=[touching, apsides.line("by the axis")],
    )
    d.show(R_1 <= R_2, using=[shape[1]]).keep().hide()
    d.show(
        r"\theta = \pi \implies t - t_p = \pi \sqrt{\frac{(R_1 + R_2)^3}{8GM}}",
        "the time of flight",
        using=[keplers_equation.line("apoapsis"), n, shape[0]],
    )
    leave = d.define(Delta_v_1, v_p - sqrt(G * M / R_1), "the first burn")
    arrive = d.define(Delta_v_2, sqrt(G * M / R_2) - v_a, "the second burn")
    first = d.show(
        r"\Delta v_1 = \sqrt{\frac{GM}{R_1}} \left(\sqrt{\frac{2 R_2}{R_1 + R_2}} - 1\right)",
        using=[leave, periapsis_speed, shape],
    )
    second = d.show(
        r"\Delta v_2 = \sqrt{\frac{GM}{R_2}} \left(1 - \sqrt{\frac{2 R_1}{R_1 + R_2}}\right)",
        using=[arrive, apoapsis_speed, shape],
    )
    total = d.define(Delta_v, Delta_v_1 + Delta_v_2, "the whole cost")
    return total.substitute(first, second)


hohmann_transfer.worked(
    "From the Earth's orbit to that of Mars, the two burns come to",
    Delta_v,
    lambda: hohmann_transfer.function("Delta_v")(**SUN, R_1=AU, R_2=PLANETS["Mars"][0] * AU) / KM,
    "km/s",
    digits=3,
)


@hohmann_transfer.figure(
    "A Hohmann transfer. Both burns push along the direction of motion.", size=(3.8, 3.2)
)
def transfer(axes: Any) -> None:
    drawings.hohmann(axes, orbit_equation.function("r"))
