"""Energy.

Angular momentum fixes the width of the orbit, through $p$. Energy fixes its length, and decides whether the
planet comes back at all.
"""

from typing import Any

from sympy import Function, Symbol, lambdify

from kepler_sym import Derivation, Step, constants, derivation, derivative, dot, during, equal, norm, t

from . import drawings
from .binet import gravity, gravity_is_central, orbit_equation, orbit_radial_velocity
from .central import newton, polar_angular_momentum, radial_equation
from .conics import apsides, is_ellipse, major_axis, signed_major_axis
from .polar import polar_frame, polar_velocity, unit_radial
from .solar_system import EARTH, EARTH_ORBIT, EARTH_RADIUS, KM, SUN
from .symbols import E, L, a, f, k, m, p, r, r_a, r_hat, r_p, t_1, v, v_a, v_p, v_vec
from .vectors import radial_velocity

R = constants("R", positive=True, dimension="length")
R_0 = constants("R_0", positive=True, dimension="length")
Delta_v = constants("Delta_v", dimension="speed")


@derivation("Energy is conserved")
def energy_conserved(d: Derivation) -> Step:
    """The kinetic energy grows at the rate at which the force does work."""
    d.within(gravity_is_central)
    power = d.show(
        r"m\,\vec v \cdot \dot{\vec v} = -\frac{k \dot r}{r^2}",
        using=[newton, gravity, v_vec, radial_velocity, r_hat, k],
    )
    d.say("Both sides are derivatives.")
    total = m * dot(v_vec, v_vec) / 2 - k / r
    steady = power.then(equal(derivative(total), 0))
    d.define(E, total, "the constant is the energy", using=[steady])
    return steady


@derivation("The effective potential")
def effective_potential(d: Derivation) -> Step:
    """With the angular momentum given, the distance moves like a particle on a line, behind a centrifugal
    barrier.
    """
    d.within(energy_conserved, polar_angular_momentum)
    square = d.show(
        r"\vec v \cdot \vec v = \dot r^2 + r^2 \dot\theta^2",
        using=[polar_velocity, polar_frame[0], polar_frame[1], unit_radial[0]],
    )
    moving = square.then(r"\vec v \cdot \vec v > 0").hide()
    speed = d.define(v, norm(v_vec), "the speed", using=[moving])
    d.show(r"v^2 = \dot r^2 + \frac{L^2}{m^2 r^2}", using=[speed, square, polar_angular_momentum]).named(
        "speed"
    )
    d.show(r"E = \frac{1}{2} m v^2 - \frac{k}{r}", using=[E, speed]).named("energy")
    return d.show(
        r"E = \frac{1}{2} m \dot r^2 + \frac{L^2}{2 m r^2} - \frac{k}{r}",
        using=[E, square, polar_angular_momentum],
    )


speed, energy = effective_potential.line("speed"), effective_potential.line("energy")


@derivation("Eccentricity from energy")
def eccentricity_from_energy(d: Derivation) -> Step:
    """Put the orbit into the energy. The angle drops out, as it must."""
    on_orbit = d.show(
        r"E = \frac{m k^2}{2 L^2}\,(e^2 - 1)",
        using=[effective_potential, orbit_radial_velocity, orbit_equation, p, k],
    ).named("energy")
    return on_orbit.then(r"e^2 = 1 + \frac{2 E L^2}{m k^2}", "solve for $e^2$")


@derivation("Bound orbits are ellipses")
def bound_iff_ellipse(d: Derivation) -> Step:
    """An orbit is bound if its energy is negative. The kinetic energy never is, so the planet
    cannot get far.
    """
    d.show(r"E < 0 \implies r < -\frac{k}{E}", using=[energy])
    return d.show(r"E < 0 \iff e < 1", using=[eccentricity_from_energy])


@derivation("The circle has the least energy")
def least_energy(d: Derivation) -> Step:
    """Of all orbits with one angular momentum, the circle sits at the bottom of the effective potential."""
    on_orbit = eccentricity_from_energy.line("energy")
    d.show(r"E = -\frac{m k^2}{2 L^2} \iff e = 0", using=[on_orbit])
    return d.show(r"E \ge -\frac{m k^2}{2 L^2}", using=[on_orbit])


@least_energy.figure(
    "The effective potential. At each energy the distance keeps to the line drawn, where the curve is"
    " below it.",
    size=(5.0, 3.0),
)
def potential_well(axes: Any) -> None:
    unit = {"L": 1, "m": 1, "k": 1}
    distance = Function("r")(Symbol("t"))
    at_rest = effective_potential.relation.rhs.subs(distance.diff(), 0).subs(unit)
    drawings.potential_well(
        axes, lambdify(distance, at_rest), lambda e: eccentricity_from_energy.function("E")(e=e, **unit)
    )


@derivation("Energy and the major axis")
def orbital_energy(d: Derivation) -> Step:
    """For a bound orbit, all that was shown of the ellipse applies."""
    d.within(bound_iff_ellipse)
    bound = d.suppose(E < 0, "the orbit is bound")
    d.establish(is_ellipse, using=[bound, bound_iff_ellipse]).named("ellipse")
    d.say("The energy depends on the length of the ellipse alone, and not on its shape.")
    return d.show(r"E = -\frac{k}{2a}", using=[eccentricity_from_energy.line("energy"), a, p, k])


@derivation("The vis-viva equation")
def vis_viva(d: Derivation) -> Step:
    """Equate the two expressions for the energy. The result gives the speed anywhere on the orbit."""
    by_axis = d.show(
        r"E = -\frac{k}{2a}", using=[eccentricity_from_energy.line("energy"), signed_major_axis, p, k]
    ).named("energy")
    equated = d.recall(energy).hide().substitute(by_axis)
    return equated.then(r"v^2 = GM \left(\frac{2}{r} - \frac{1}{a}\right)", "solve for $v^2$", using=[k])


@derivation("The speed at periapsis")
def periapsis_speed(d: Derivation) -> Step:
    """At an apsis the velocity is perpendicular to the radius, so the angular momentum gives the speed."""
    d.within(orbital_energy, apsides)
    fastest = d.define(v_p, L / (m * r_p), "the greatest speed")
    d.show(
        r"\theta = 0 \implies v = v_p",
        using=[speed, orbit_radial_velocity, apsides.line("periapsis"), fastest],
    )
    return d.show(r"v_p = \sqrt{\frac{GM}{a}\,\frac{1 + e}{1 - e}}", using=[fastest, r_p, major_axis, p])


periapsis_speed.worked(
    "The Earth's orbit has an eccentricity of 0.01671. Early in January it moves at",
    v_p,
    lambda: periapsis_speed.function("v_p")(**SUN, **EARTH_ORBIT),
    "m/s",
    digits=5,
)


@derivation("The speed at apoapsis")
def apoapsis_speed(d: Derivation) -> Step:
    """The same argument holds at the far end."""
    d.within(orbital_energy, apsides)
    slowest = d.define(v_a, L / (m * r_a), "the least speed")
    d.show(
        r"\theta = \pi \implies v = v_a",
        using=[speed, orbit_radial_velocity, apsides.line("apoapsis"), slowest],
    )
    return d.show(r"v_a = \sqrt{\frac{GM}{a}\,\frac{1 - e}{1 + e}}", using=[slowest, r_a, major_axis, p])


apoapsis_speed.worked(
    "Early in July the Earth has slowed to",
    v_a,
    lambda: apoapsis_speed.function("v_a")(**SUN, **EARTH_ORBIT),
    "m/s",
    digits=5,
)


@derivation("Eccentricity from the two speeds")
def eccentricity_from_speeds(d: Derivation) -> Step:
    """The two speeds are in the inverse ratio of the two distances, so they alone give the shape."""
    d.within(periapsis_speed, apoapsis_speed)
    ratio = d.show(r"\frac{v_p}{v_a} = \frac{1 + e}{1 - e}", using=[v_p, v_a, r_p, r_a])
    return ratio.then(r"e = \frac{v_p - v_a}{v_p + v_a}", "solve for $e$")


@derivation("Circular speed")
def circular_speed(d: Derivation) -> Step:
    """On a circle, gravity supplies exactly the centripetal force."""
    d.within(effective_potential)
    circle = d.suppose("r = R", "the orbit is a circle").named("circle")
    balance = d.show(r"\dot\theta^2 = \frac{GM}{R^3}", using=[radial_equation, f, circle]).named("turning")
    tangential = d.show(r"v = R \dot\theta", using=[speed, circle, polar_angular_momentum])
    return d.show(r"v = \sqrt{\frac{GM}{R}}", using=[tangential, balance])


@derivation("Escape speed")
def escape_speed(d: Derivation) -> Step:
    """A body escapes if it is not bound. Only its speed matters, and not its direction."""
    d.show(r"E \ge 0 \iff v^2 \ge \frac{2GM}{r}", using=[energy, k])
    marginal = d.suppose("E = 0", "it only just escapes")
    return d.show(r"v = \sqrt{\frac{2GM}{r}}", using=[energy, marginal, k])


escape_speed.worked(
    "To leave the surface of the Earth for good takes",
    v,
    lambda: escape_speed.function("v")(**EARTH, r=EARTH_RADIUS) / KM,
    "km/s",
    digits=3,
)


@derivation("The least radial kick that escapes")
def radial_kick(d: Derivation) -> Step:
    r"""A craft on a circular orbit of radius $R_0$ fires its engine along the radius. Just afterwards, at
    $t_1$, it has its old distance and its old tangential speed, and a new radial speed $\Delta v$.
    """
    d.within(effective_potential)
    d.suppose(during(t, t_1), "the instant of the kick").routine()
    kicked = d.suppose(
        r"r(t_1) = R_0, \quad R_0\,\dot\theta(t_1) = \sqrt{\frac{GM}{R_0}}, \quad \dot r(t_1) = \Delta v",
        "the state after the kick",
    )
    after = d.show(
        r"E = \frac{m}{2} \left((\Delta v)^2 - \frac{GM}{R_0}\right)",
        "evaluate at $t_1$",
        using=[effective_potential, polar_angular_momentum, kicked, k],
    )
    d.say("The kick has to be as large as the orbital speed itself, inward or outward.")
    return after.then(r"E \ge 0 \iff |\Delta v| \ge \sqrt{\frac{GM}{R_0}}")
