"""Energy.

Angular momentum fixes the width of the orbit, through $p$. Energy fixes its length, and decides whether the
planet comes back at all.
"""

from typing import Any

from sympy import Function, Symbol, lambdify

from kepler_sym import Derivation, Step, constants, derivation, derivative, dot, during, equal, norm, t

from . import drawings
from .binet import gravity, gravity_is_central, latus_rectum, orbit_equation, orbit_radial_velocity
from .central import newton, polar_angular_momentum, radial_equation
from .conics import apsides, is_ellipse, major_axis, signed_major_axis
from .polar import orthonormal, polar_velocity
from .solar_system import EARTH, EARTH_ORBIT, EARTH_RADIUS, HALLEY, KM, SUN
from .symbols import E, L, R, f, k, m, p, r, r_a, r_hat, r_p, t_1, v, v_a, v_p, v_vec
from .vectors import radial_velocity

R_0 = constants("R_0", positive=True, dimension="length")
Delta_v = constants("Delta_v", dimension="speed")


@derivation("Energy is conserved", rank="law")
def energy_conserved(d: Derivation) -> Step:
    """The kinetic energy grows at the rate at which the force does work."""
    d.within(gravity_is_central)
    work = d.show(
        r"m\,\vec v \cdot \dot{\vec v} = -\frac{k}{r^3}\,\vec r \cdot \vec v",
        r"put gravity into Newton's law, and take the dot product with $\vec v$",
        [newton, gravity, v_vec, r_hat, k],
    )
    power = work.then(
        r"m\,\vec v \cdot \dot{\vec v} = -\frac{k \dot r}{r^2}",
        "recognise the rate of the distance",
        [radial_velocity],
    )
    total = m * dot(v_vec, v_vec) / 2 - k / r
    steady = power.then(equal(derivative(total), 0), "both sides are derivatives; bring them to the left")
    constant = d.define(E, total, "the constant is the energy, kinetic plus potential", [steady])
    d.layout(box=[constant])
    return steady


@derivation("The effective potential")
def effective_potential(d: Derivation) -> Step:
    """With the angular momentum given, the distance moves like a particle on a line. The kinetic energy of
    going round acts on it as a *centrifugal barrier*, which with gravity makes the *effective potential*.
    """
    d.within(energy_conserved, polar_angular_momentum)
    square = d.show(
        r"\vec v \cdot \vec v = \dot r^2 + r^2 \dot\theta^2",
        "square the polar velocity",
        [polar_velocity, *orthonormal],
    )
    moving = square.then(r"\vec v \cdot \vec v > 0")
    length = d.define(v, norm(v_vec), "the speed", [moving])
    speed = square.then(
        r"v^2 = \dot r^2 + \frac{L^2}{m^2 r^2}", r"eliminate $\dot\theta$", [length, polar_angular_momentum]
    ).named("speed")
    energy = d.show(
        r"E = \frac{1}{2} m v^2 - \frac{k}{r}", "write the energy with the speed", [E, length]
    ).named("energy")
    d.layout(hide=[moving])
    return energy.then(
        r"E = \frac{1}{2} m \dot r^2 + \frac{L^2}{2 m r^2} - \frac{k}{r}", "put in $v^2$", [speed]
    )


@effective_potential.figure(
    "The effective potential is the sum of the two dashed curves. At each energy the distance keeps to the"
    " line drawn, where the potential is below it. The next sections show which orbit each energy gives.",
    size=(5.0, 3.0),
)
def potential_well(axes: Any) -> None:
    distance, momentum, strength = Function("r")(Symbol("t")), Symbol("L"), Symbol("k")
    at_rest = effective_potential.relation.rhs.subs(distance.diff(), 0).subs("m", 1)
    drawings.potential_well(
        axes,
        lambdify([distance, momentum, strength], at_rest),
        lambda e: eccentricity_from_energy.function("E")(e=e, L=1, m=1, k=1),
    )


speed, energy = effective_potential.line("speed"), effective_potential.line("energy")


@derivation("Eccentricity from energy")
def eccentricity_from_energy(d: Derivation) -> Step:
    """Put the orbit into the energy. The angle drops out, as it must."""
    inverse = d.show(
        r"\frac{1}{r} = \frac{mk}{L^2}\,(1 + e\cos\theta)",
        "invert the orbit, and put in $p$",
        [orbit_equation, latus_rectum],
    )
    terms = d.show(
        r"E = \frac{m k^2}{2 L^2}\,(e^2 \sin^2\theta + (1 + e\cos\theta)^2 - 2\,(1 + e\cos\theta))",
        r"put $\dot r$ and $1/r$ into the three terms of the energy",
        [effective_potential, orbit_radial_velocity, inverse],
    )
    on_orbit = terms.then(r"E = \frac{m k^2}{2 L^2}\,(e^2 - 1)", "expand the square").named("energy")
    on_orbit.then(r"E = -\frac{k\,(1 - e^2)}{2p}", "write it with $p$", [latus_rectum]).named("by the conic")
    return on_orbit.then(r"e^2 = 1 + \frac{2 E L^2}{m k^2}", "or solve for $e^2$")


on_orbit, by_the_conic = map(eccentricity_from_energy.line, ("energy", "by the conic"))


@derivation("Bound orbits are ellipses")
def bound_iff_ellipse(d: Derivation) -> Step:
    """An orbit is *bound* if its energy is negative: the planet then cannot get far."""
    d.show(r"E < 0 \implies r < -\frac{k}{E}", "the kinetic energy is positive", [energy])
    return d.show(r"E < 0 \iff e < 1", "the energy has the sign of $e^2 - 1$", [on_orbit])


@derivation("The circle has the least energy")
def least_energy(d: Derivation) -> Step:
    """Of all orbits with one angular momentum, the circle sits at the bottom of the effective potential."""
    excess = d.show(r"E + \frac{m k^2}{2 L^2} = \frac{m k^2}{2 L^2}\,e^2", "multiply out", [on_orbit])
    excess.then(r"E = -\frac{m k^2}{2 L^2} \iff e = 0", "the two sides vanish together")
    return excess.then(r"E \ge -\frac{m k^2}{2 L^2}", "a square is never negative")


@derivation("Energy and the major axis")
def orbital_energy(d: Derivation) -> Step:
    """The energy depends on the length of the ellipse alone, and not on its shape."""
    d.within(bound_iff_ellipse)
    bound = d.suppose(E < 0, "the orbit is bound")
    d.establish(
        is_ellipse, "so it is an ellipse, and the previous chapter applies", [bound, bound_iff_ellipse]
    ).named("ellipse")
    return d.recall(by_the_conic).then(r"E = -\frac{k}{2a}", "put in $p$, and cancel $1 - e^2$", [major_axis])


@derivation("The vis-viva equation", rank="law")
def vis_viva(d: Derivation) -> Step:
    """This gives the speed anywhere on the orbit. It holds on a hyperbola too, where the energy is positive
    and $a$ is negative.
    """
    by_axis = d.show(
        r"E = -\frac{k}{2a}", "cancel $1 - e^2$ as before, for either sign", [by_the_conic, signed_major_axis]
    ).named("energy")
    equated = by_axis.then(
        r"\frac{1}{2} m v^2 - \frac{k}{r} = -\frac{k}{2a}", "equate the two forms of the energy", [energy]
    )
    return equated.then(r"v^2 = GM \left(\frac{2}{r} - \frac{1}{a}\right)", "solve for $v^2$", [k])


vis_viva.worked(
    "Halley's comet crosses the Earth's distance from the Sun at", v, {**SUN, **HALLEY, r: "1 au"}, "km/s", 3
)
vis_viva.worked(
    "The visitor 'Oumuamua, on a hyperbola, crossed it at", v, {**SUN, "a": "-1.272 au", r: "1 au"}, "km/s", 3
)


@derivation("The speed at periapsis")
def periapsis_speed(d: Derivation) -> Step:
    """At an apsis the velocity is perpendicular to the radius, so the angular momentum gives the speed."""
    d.within(orbital_energy, apsides)
    fastest = d.define(v_p, L / (m * r_p), "the greatest speed")
    d.show(
        r"\theta = 0 \implies v = v_p",
        r"at periapsis $\dot r$ vanishes, and this is the whole speed",
        [speed, orbit_radial_velocity, apsides.line("periapsis"), fastest],
    )
    momentum = d.show(r"L^2 = GM m^2 a\,(1 - e^2)", "equate the two forms of $p$", [p, major_axis]).named(
        "angular momentum"
    )
    square = fastest.then(
        r"v_p^2 = \frac{GMa\,(1 - e^2)}{a^2\,(1 - e)^2}",
        "square the speed, and put in $L$ and $r_p$",
        [momentum, apsides.line("periapsis distance")],
    )
    return square.then(r"v_p = \sqrt{\frac{GM}{a}\,\frac{1 + e}{1 - e}}", "cancel, and take the root")


periapsis_speed.worked("Early in January the Earth moves at", v_p, {**SUN, **EARTH_ORBIT}, "km/s")


@derivation("The speed at apoapsis")
def apoapsis_speed(d: Derivation) -> Step:
    """The same argument holds at the far end."""
    d.within(orbital_energy, apsides)
    slowest = d.define(v_a, L / (m * r_a), "the least speed")
    d.show(
        r"\theta = \pi \implies v = v_a",
        r"at apoapsis $\dot r$ vanishes again",
        [speed, orbit_radial_velocity, apsides.line("apoapsis"), slowest],
    )
    square = slowest.then(
        r"v_a^2 = \frac{GMa\,(1 - e^2)}{a^2\,(1 + e)^2}",
        "square the speed, and put in $L$ as before and $r_a$",
        [p, major_axis, apsides.line("apoapsis distance")],
    )
    return square.then(r"v_a = \sqrt{\frac{GM}{a}\,\frac{1 - e}{1 + e}}", "cancel, and take the root")


apoapsis_speed.worked("Early in July the Earth has slowed to", v_a, {**SUN, **EARTH_ORBIT}, "km/s")


@derivation("Eccentricity from the two speeds")
def eccentricity_from_speeds(d: Derivation) -> Step:
    """The two speeds are in the inverse ratio of the two distances, so they alone give the shape."""
    d.within(periapsis_speed, apoapsis_speed)
    lever = d.show(r"\frac{v_p}{v_a} = \frac{r_a}{r_p}", "divide one speed by the other", [v_p, v_a])
    ratio = lever.then(r"\frac{v_p}{v_a} = \frac{1 + e}{1 - e}", "put in the distances", [r_p, r_a])
    return ratio.then(r"e = \frac{v_p - v_a}{v_p + v_a}", "solve for $e$")


@derivation("Circular speed")
def circular_speed(d: Derivation) -> Step:
    """On a circle, gravity supplies exactly the centripetal force."""
    d.within(effective_potential)
    circle = d.suppose("r = R", "the orbit is a circle").named("circle")
    forces = d.show(
        r"m R \dot\theta^2 = \frac{GMm}{R^2}",
        r"in the radial equation $\ddot r$ vanishes",
        [radial_equation, f, circle],
    )
    balance = forces.then(r"\dot\theta^2 = \frac{GM}{R^3}", "divide by $mR$").named("turning")
    tangential = d.show(
        r"v = R \dot\theta", "the velocity is all tangential", [speed, circle, polar_angular_momentum]
    )
    return tangential.then(r"v = \sqrt{\frac{GM}{R}}", r"put in $\dot\theta$", [balance])


circular_speed.worked(
    "A space station 400 km above the Earth moves at",
    v,
    {**EARTH, R: (EARTH_RADIUS / KM + 400, "km")},
    "km/s",
    3,
)


@derivation("Escape speed")
def escape_speed(d: Derivation) -> Step:
    """A body escapes if it is not bound. Only its speed matters, and not its direction."""
    per_mass = d.show(r"\frac{2E}{m} = v^2 - \frac{2GM}{r}", "multiply the energy by $2/m$", [energy, k])
    per_mass.then(r"E \ge 0 \iff v^2 \ge \frac{2GM}{r}", "the two sides have the same sign").named("escapes")
    marginal = d.suppose("E = 0", "the body only just escapes")
    return per_mass.then(r"v = \sqrt{\frac{2GM}{r}}", "solve for $v$", [marginal])


escape_speed.worked(
    "To leave the surface of the Earth for good takes", v, {**EARTH, r: (EARTH_RADIUS / KM, "km")}, "km/s", 3
)


@derivation("The least radial kick that escapes")
def radial_kick(d: Derivation) -> Step:
    r"""A craft on a circular orbit of radius $R_0$ fires its engine along the radius. Just afterwards, at
    $t_1$, it has its old distance and its old tangential speed, and a new radial speed $\Delta v$.
    """
    d.within(effective_potential)
    d.suppose(during(t, t_1), "the motion includes the kick")
    kicked = d.suppose(
        r"r(t_1) = R_0, \quad R_0\,\dot\theta(t_1) = \sqrt{\frac{GM}{R_0}}, \quad \dot r(t_1) = \Delta v",
        "the kick is along the radius",
    )
    terms = d.show(
        r"E = \frac{m}{2} \left((\Delta v)^2 + \frac{GM}{R_0}\right) - \frac{GMm}{R_0}",
        "evaluate the kinetic and the potential energy at $t_1$",
        [effective_potential, polar_angular_momentum, kicked, k],
    )
    after = terms.then(r"E = \frac{m}{2} \left((\Delta v)^2 - \frac{GM}{R_0}\right)", "collect terms")
    d.say("The kick has to be as large as the orbital speed itself, inward or outward.")
    return after.then(r"E \ge 0 \iff |\Delta v| \ge \sqrt{\frac{GM}{R_0}}", "take the root of both terms")


@derivation("The least forward kick that escapes", rank="exercise")
def forward_kick(d: Derivation) -> Step:
    r"""A craft on a circular orbit of radius $R_0$ fires its engine along its motion, and only just escapes.
    By how much did its speed grow? Compare that with a kick along the radius.
    """
    d.within(escape_speed)
    d.suppose(during(t, t_1), "the motion includes the kick")
    kicked = d.suppose(
        r"r(t_1) = R_0, \quad v(t_1) = \sqrt{\frac{GM}{R_0}} + \Delta v", "the kick is along the motion"
    )
    needed = d.show(
        r"\sqrt{\frac{GM}{R_0}} + \Delta v = \sqrt{\frac{2GM}{R_0}}",
        "the new speed is that of escape",
        [escape_speed, kicked],
    )
    return needed.then(r"\Delta v = (\sqrt{2} - 1) \sqrt{\frac{GM}{R_0}}", r"solve for $\Delta v$")


forward_kick.remark(
    "That is 41% of the kick along the radius. An engine does the most work along the motion."
)


@derivation("The size of an orbit from one sighting", rank="exercise")
def axis_from_a_sighting(d: Derivation) -> Step:
    """An asteroid is seen at a distance $r$ from the Sun, moving at a speed $v$ in a direction that is not
    known. Find the semi-major axis of its orbit, in general and for 24 km/s at 2 au.
    """
    inverse = d.show(r"\frac{1}{a} = \frac{2}{r} - \frac{v^2}{GM}", "solve vis-viva for $1/a$", [vis_viva])
    return inverse.then(r"a = \frac{GMr}{2GM - r v^2}", "invert")


axis_from_a_sighting.worked("With the numbers given, it is", "a", {**SUN, r: "2 au", v: "24 km/s"}, "au", 3)
