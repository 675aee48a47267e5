"""The orbit, by Binet's route.

To find the shape of the orbit, get rid of the time: use the angle as the independent variable, and the
inverse distance as the unknown. For gravity, the equation of motion then becomes that of a harmonic
oscillator.
"""

from typing import Any

from sympy import cos, sin, sqrt

from kepler_sym import Derivation, Step, at, constants, derivation, derivative, equal, rate, varying

from . import drawings
from .central import central_force, no_torque, polar_angular_momentum, radial_equation
from .solar_system import EARTH
from .symbols import G, L, M, R, e, f, k, m, p, r, t_0, theta, theta_0, u, v_0

q = varying("q")  # Any quantity, of any dimension.
C_1, C_2 = constants("C_1 C_2", dimension="m^-1")
delta = constants("delta", dimension="angle")
C = constants("C", nonnegative=True, dimension="m^-1")
beta = constants("beta", positive=True, dimension="number")
du, ddu = derivative(u, theta), derivative(u, theta, 2)


@derivation("From time to angle", rank="lemma")
def change_of_variable(d: Derivation) -> Step:
    """The angle always grows, so any quantity $q$ that depends on the time is also a function of the
    angle.
    """
    d.within(polar_angular_momentum)
    distance = d.define(u, 1 / r, "the inverse distance").solve_for(r).named("distance")
    turning = d.show(
        equal(rate(theta), L * u**2 / m),
        r"solve the angular momentum for $\dot\theta$",
        [polar_angular_momentum, distance],
    ).named("turning")
    chain = d.show(equal(rate(q), rate(theta) * derivative(q, theta)), "the chain rule")
    return chain.then(equal(rate(q), L * u**2 / m * derivative(q, theta)), r"put in $\dot\theta$", [turning])


distance, turning = change_of_variable.line("distance"), change_of_variable.line("turning")


@derivation("Radial velocity and acceleration", rank="lemma")
def radial_acceleration(d: Derivation) -> Step:
    """The factors of $u$ cancel in the radial velocity, which is why the inverse distance is the right
    unknown.
    """
    slope = d.show(equal(rate(r), -rate(u) / u**2), "differentiate the distance", [distance])
    by_angle = d.show(equal(rate(u), L * u**2 / m * du), "take $u$ for $q$", [change_of_variable, turning])
    speed = slope.then(equal(rate(r), -L / m * du), "cancel $u^2$", [by_angle]).named("velocity")
    again = speed.then(
        equal(rate(r, 2), -L / m * ddu * rate(theta)), "differentiate again, by the chain rule"
    )
    return again.then(equal(rate(r, 2), -((L * u / m) ** 2) * ddu), r"put in $\dot\theta$", [turning])


@derivation("Binet's equation for any central force")
def binet_general(d: Derivation) -> Step:
    """Now the time can be removed from the radial equation."""
    radial = d.recall(radial_equation).substitute(radial_acceleration, turning, distance)
    return radial.then(equal(ddu + u, -m * f / (L * u) ** 2), r"divide by $-L^2 u^2 / m$")


@derivation("Binet's equation for the distance", rank="lemma")
def binet_for_distance(d: Derivation) -> Step:
    """Written for $r$ itself, the equation is not linear for any force, which shows what the substitution
    gained. Nothing later needs this form.
    """
    d.within(binet_general)
    dr, ddr = derivative(r, theta), derivative(r, theta, 2)
    slope = d.show(equal(du, -dr / r**2), r"differentiate $u$ with respect to $\theta$", [u])
    curvature = slope.then(equal(ddu, 2 * dr**2 / r**3 - ddr / r**2), "differentiate again")
    return d.show(
        equal(ddr - 2 * dr**2 / r - r, m * r**4 * f / L**2),
        "put this into Binet's equation, and multiply by $-r^2$",
        [binet_general, curvature, u],
    )


@derivation("Gravity is a central force")
def gravity_is_central(d: Derivation) -> Step:
    """Only now do we say what the force is. The Sun, of mass $M$, is held at the origin."""
    d.within(no_torque)
    gravity = d.axiom(r"\vec F = -\frac{GMm}{r^2}\,\hat r", "Newton's law of gravitation").named("gravity")
    d.define(k, G * M * m, "its strength").named("strength")
    strength = d.define(f, -G * M * m / r**2, "its outward component").named("force")
    d.layout(box=[gravity])
    return d.establish(
        central_force, "so the force is central, and the previous chapter holds for it", [gravity, strength]
    )


gravity = gravity_is_central.line("gravity")


@derivation("Binet's equation for gravity")
def binet_equation(d: Derivation) -> Step:
    """For the inverse square, and for no other force, the right side is a constant."""
    d.within(gravity_is_central)
    general = d.recall(binet_general)
    d.layout(hide=[general])
    return general.substitute(f, distance, reason="put in the force; its factor $u^2$ cancels")


@derivation("The general solution")
def binet_solution(d: Derivation) -> Step:
    """It is easy to check that a constant plus a cosine satisfies the equation. We want more: that every
    solution is of this kind.
    """
    d.within(binet_equation)
    d.define(p, L**2 / (G * M * m**2), "a length, the *semi-latus rectum*").named("semi-latus rectum")
    oscillator = d.show(equal(ddu + u, 1 / p), "write the right side with it", [binet_equation, p])
    one = r"\left(u - \frac{1}{p}\right) \cos\theta - \frac{du}{d\theta} \sin\theta"
    other = r"\left(u - \frac{1}{p}\right) \sin\theta + \frac{du}{d\theta} \cos\theta"
    d.say(r"Both $\sin\theta$ and $\cos\theta$ are integrating factors of this equation.")
    by_sine = oscillator.then(
        rf"\frac{{d}}{{d\theta}} \left({one}\right) = 0",
        r"multiply by $-\sin\theta$, and read the product rule backwards",
    )
    by_cosine = oscillator.then(
        rf"\frac{{d}}{{d\theta}} \left({other}\right) = 0", r"do the same with $\cos\theta$"
    )
    first = d.define(C_1, one, "the first constant of integration", [by_sine])
    second = d.define(C_2, other, "the second", [by_cosine])
    return d.show(
        r"u = \frac{1}{p} + C_1 \cos\theta + C_2 \sin\theta",
        r"multiply the first by $\cos\theta$ and the second by $\sin\theta$, and add",
        [first, second],
    )


@derivation("The solution by amplitude and phase", rank="lemma")
def binet_solution_phase(d: Derivation) -> Step:
    """A cosine and a sine of one angle add up to a single shifted cosine."""
    d.within(binet_solution)
    amplitude = d.define(C, sqrt(C_1**2 + C_2**2), "the amplitude")
    phase = d.angle(delta, (C_1, C_2), C, "the phase", [amplitude])
    return d.show(
        r"u = \frac{1}{p} + C \cos(\theta - \delta)",
        "the formula for the cosine of a difference",
        [binet_solution, phase],
    )


@derivation("The eccentricity, and the choice of axis")
def choice_of_axis(d: Derivation) -> Step:
    r"""The *eccentricity* $e$ is the amplitude of $u$, as a fraction of its mean $1/p$. The phase only says
    where the axis was put, and the starting angle $\theta_0$ is still ours to choose. We choose it to remove
    the sine, so that the angle counts from the closest approach.
    """
    d.within(binet_solution)
    slope = d.show(equal(du, -m * rate(r) / L), "solve for the slope", [radial_acceleration.line("velocity")])
    amplitude = d.show(
        r"C_1^2 + C_2^2 = \left(\frac{1}{r} - \frac{1}{p}\right)^2 + \left(\frac{m \dot r}{L}\right)^2",
        "square the two constants and add; the angle drops out",
        [C_1, C_2, slope, u],
    )
    d.say("So the distance and the radial velocity at any one instant give the amplitude.")
    point = r"\frac{p}{r(t_0)} - 1", r"\frac{m p \dot r(t_0)}{L}"
    size = d.define(e, rf"\sqrt{{({point[0]})^2 + ({point[1]})^2}}", "the eccentricity").named("initial")
    usual = size.then(r"e = p \sqrt{C_1^2 + C_2^2}", "that is, $p$ times the amplitude", [amplitude])
    start = d.angle(theta_0, point, e, "choose the starting angle", [size])
    state = d.show(
        equal(at(u, t_0), (1 + e * cos(theta_0)) / p) & equal(at(du, t_0), -e * sin(theta_0) / p),
        "write the same in terms of $u$",
        [start, slope, u],
    )
    chosen = d.show(
        r"C_1 = \frac{e}{p}, \quad C_2 = 0",
        "evaluate the two constants at $t_0$",
        [C_1, C_2, state, theta],
    )
    d.layout(box=[usual, chosen])
    return chosen


@derivation("Kepler's first law", rank="law")
def orbit_equation(d: Derivation) -> Step:
    """*A planet moves on an ellipse with the Sun at one focus.*

    We find the curve in polar coordinates. The chapter on conics shows that it is an ellipse when the
    eccentricity is below 1, and otherwise a parabola or a hyperbola.
    """
    solution = d.show(
        r"u = \frac{1 + e \cos\theta}{p}",
        "put the two constants into the general solution",
        [binet_solution, choice_of_axis],
    ).named("inverse")
    solution.then(1 + e * cos(theta) > 0, "both $u$ and $p$ are positive").keep()
    return solution.then(r"r = \frac{p}{1 + e \cos\theta}", "invert", [u])


@orbit_equation.figure(
    "The first two laws together, for an eccentricity of 0.6. The planet takes the same time from each dot to"
    " the next, so the twelve sectors have the same area.",
    size=(4.2, 2.7),
)
def equal_areas(axes: Any) -> None:
    drawings.equal_areas(axes, orbit_equation.function("r"))


@derivation("The radial velocity along the orbit")
def orbit_radial_velocity(d: Derivation) -> Step:
    """The planet recedes for half a turn from its closest approach, and approaches for the other half."""
    slope = d.show(
        equal(du, -e * sin(theta) / p),
        r"differentiate the orbit with respect to $\theta$",
        [orbit_equation.line("inverse")],
    )
    speed = slope.then(
        r"\dot r = \frac{Le}{mp} \sin\theta", "multiply by $-L/m$", [radial_acceleration.line("velocity")]
    )
    width = d.show(r"p = \frac{L^2}{mk}", "write $p$ in terms of $k$", [p, k]).named("semi-latus rectum")
    return speed.then(r"\dot r = \frac{ke}{L} \sin\theta", "put in $p$", [width])


latus_rectum = orbit_radial_velocity.line("semi-latus rectum")


@derivation("The force behind a spiral", rank="exercise")
def force_behind_a_spiral(d: Derivation) -> Step:
    r"""Under a central force, a body follows the spiral on which $r$ is $R \exp(\beta\theta)$. How does the
    force depend on the distance?
    """
    d.within(binet_general)
    spiral = d.suppose(r"r = R \exp(\beta\theta)", "the orbit is a spiral")
    inverse = spiral.then(r"u = \frac{\exp(-\beta\theta)}{R}", "invert", [u])
    curvature = inverse.then(equal(ddu, beta**2 * u), "differentiate twice")
    balance = curvature.then(
        equal((1 + beta**2) * u, -m * f / (L * u) ** 2), "put this into Binet's equation", [binet_general]
    )
    return balance.then(r"f = -\frac{(1 + \beta^2)\,L^2}{m r^3}", "solve for $f$, an inverse cube", [u])


@derivation("A horizontal launch", rank="exercise")
def horizontal_launch(d: Derivation) -> Step:
    """A satellite is released at a distance $R$ from the centre of a planet, with a speed $v_0$ at right
    angles to the radius. Find the eccentricity of its orbit. What is it for a release at 8.5 km/s, 400 km
    above the Earth?
    """
    d.within(orbit_equation)
    launch = d.suppose(
        r"r(t_0) = R, \quad \dot r(t_0) = 0, \quad R\,\dot\theta(t_0) = v_0",
        "the satellite is released across the radius",
    )
    momentum = d.show(
        equal(L, m * R * v_0), "evaluate the angular momentum at $t_0$", [polar_angular_momentum, launch]
    )
    width = momentum.then(r"p = \frac{R^2 v_0^2}{GM}", "put it into $p$", [p])
    return d.show(
        r"e = \left|\frac{R v_0^2}{GM} - 1\right|",
        "only the first square under the root is left",
        [e, width, launch[0], launch[1]],
    )


horizontal_launch.worked(
    "Above the Earth, whose radius is 6371 km, that gives",
    e,
    {**EARTH, "R": "6771 km", "v_0": "8.5 km/s"},
    digits=3,
)
