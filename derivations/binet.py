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
from .symbols import G, L, M, e, f, k, m, p, r, t_0, theta, theta_0, u

q = varying("q")  # Any quantity, of any dimension.
C_1, C_2 = constants("C_1 C_2", dimension="m^-1")
delta = constants("delta", dimension="angle")
C = constants("C", nonnegative=True, dimension="m^-1")
du, ddu = derivative(u, theta), derivative(u, theta, 2)


@derivation("From time to angle")
def change_of_variable(d: Derivation) -> Step:
    """By the chain rule, the rate of any quantity $q$ is its slope against the angle times the rate of
    turning.
    """
    d.within(polar_angular_momentum)
    distance = d.define(u, 1 / r, "the inverse distance").solve_for(r).routine().named("distance")
    turning = d.recall(polar_angular_momentum).hide().substitute(distance).routine().solve_for(rate(theta))
    turning.named("turning")
    return d.show(equal(rate(q), L * u**2 / m * derivative(q, theta)), "the chain rule", using=[turning])


distance, turning = change_of_variable.line("distance"), change_of_variable.line("turning")


@derivation("Radial velocity and acceleration")
def radial_acceleration(d: Derivation) -> Step:
    """The factors of $u$ cancel in the radial velocity, which is why the inverse distance is the right
    unknown.
    """
    slope = d.recall(distance).hide().differentiate()
    speed = slope.then(equal(rate(r), -L / m * du), using=[turning]).named("velocity")
    return speed.differentiate().routine().then(equal(rate(r, 2), -((L * u / m) ** 2) * ddu), using=[turning])


@derivation("Binet's equation for any central force")
def binet_general(d: Derivation) -> Step:
    """Now the time can be removed from the radial equation."""
    radial = d.recall(radial_equation).substitute(radial_acceleration, turning, distance)
    return radial.then(equal(ddu + u, -m * f / (L * u) ** 2), r"divide by $-L^2 u^2 / m$")


@derivation("Binet's equation for the distance")
def binet_for_distance(d: Derivation) -> Step:
    """Written for $r$ itself, the equation is not linear for any force, which shows what the substitution
    gained.
    """
    d.within(binet_general)
    dr, ddr = derivative(r, theta), derivative(r, theta, 2)
    curvature = d.show(equal(ddu, 2 * dr**2 / r**3 - ddr / r**2), "differentiate twice", using=[u])
    return d.show(equal(ddr - 2 * dr**2 / r - r, m * r**4 * f / L**2), using=[binet_general, curvature, u])


@derivation("Gravity is a central force")
def gravity_is_central(d: Derivation) -> Step:
    """Only now do we say what the force is."""
    d.within(no_torque)
    gravity = d.axiom(r"\vec F = -\frac{GMm}{r^2}\,\hat r", "Newton's law of gravitation").named("gravity")
    d.define(k, G * M * m, "its strength")
    strength = d.define(f, -G * M * m / r**2, "its outward component")
    d.say("So everything that was shown of central forces holds for gravity.")
    return d.establish(central_force, using=[gravity, strength])


gravity = gravity_is_central.line("gravity")


@derivation("Binet's equation for gravity")
def binet_equation(d: Derivation) -> Step:
    """For the inverse square, and for no other force, the right side is a constant."""
    d.within(gravity_is_central)
    return d.recall(binet_general).hide().substitute(f, distance)


@derivation("The general solution")
def binet_solution(d: Derivation) -> Step:
    """It is easy to check that a cosine satisfies the equation. We want more: that every solution is one."""
    d.within(binet_equation)
    d.define(p, L**2 / (G * M * m**2), "the semi-latus rectum")
    oscillator = d.show(equal(ddu + u, 1 / p), using=[binet_equation, p])
    d.say(
        "Two combinations have zero derivative, by this very equation. They are the constants of integration."
    )
    first = d.define(
        C_1, r"\left(u - \frac{1}{p}\right) \cos\theta - \frac{du}{d\theta} \sin\theta", using=[oscillator]
    )
    second = d.define(
        C_2, r"\left(u - \frac{1}{p}\right) \sin\theta + \frac{du}{d\theta} \cos\theta", using=[oscillator]
    )
    return d.show(
        r"u = \frac{1}{p} + C_1 \cos\theta + C_2 \sin\theta", "eliminate the slope", using=[first, second]
    )


@derivation("The solution by amplitude and phase")
def binet_solution_phase(d: Derivation) -> Step:
    """A cosine and a sine of one angle add up to a single shifted cosine."""
    d.within(binet_solution)
    amplitude = d.define(C, sqrt(C_1**2 + C_2**2), "the amplitude")
    phase = d.angle(delta, (C_1, C_2), C, "the phase", using=[amplitude])
    return d.show(r"u = \frac{1}{p} + C \cos(\theta - \delta)", using=[binet_solution, phase])


@derivation("Kepler's first law")
def orbit_equation(d: Derivation) -> Step:
    r"""The starting value $\theta_0$ of the angle is still ours to choose. We choose it to remove the sine.

    The distance and the radial velocity at $t_0$ give a point of the plane. Its polar coordinates are the
    eccentricity and the starting angle.
    """
    d.within(binet_solution)
    point = r"\frac{p}{r(t_0)} - 1", r"\frac{m p \dot r(t_0)}{L}"
    size = d.define(e, rf"\sqrt{{({point[0]})^2 + ({point[1]})^2}}", "the eccentricity")
    start = d.angle(theta_0, point, e, "the starting angle", using=[size])
    slope = d.show(equal(du, -m * rate(r) / L), using=[radial_acceleration.line("velocity")]).hide()
    state = d.show(
        equal(at(u, t_0), (1 + e * cos(theta_0)) / p) & equal(at(du, t_0), -e * sin(theta_0) / p),
        "in terms of $u$",
        using=[start, slope, u],
    )
    initial = d.recall(theta).hide()[1]
    first = d.show(r"C_1 = \frac{e}{p}", "evaluate at $t_0$", using=[C_1, state, initial])
    second = d.show(r"C_2 = 0", "likewise", using=[C_2, state, initial])
    solution = d.recall(binet_solution).hide().substitute(first, second)
    solution.then(1 + e * cos(theta) > 0, "the distance is positive").keep().routine()
    d.say("This is a conic section with the Sun at one focus, as a later chapter shows.")
    return solution.then(r"r = \frac{p}{1 + e \cos\theta}", "invert", using=[u])


@orbit_equation.figure(
    "The first two laws together, for $e = 0.6$. The planet takes the same time from each dot to the next,"
    " so the twelve sectors have the same area.",
    size=(4.2, 2.9),
)
def equal_areas(axes: Any) -> None:
    drawings.equal_areas(axes, orbit_equation.function("r"))


@derivation("The radial velocity along the orbit")
def orbit_radial_velocity(d: Derivation) -> Step:
    r"""The planet recedes for half a turn from $\theta = 0$, and approaches for the other half."""
    rates = d.recall(orbit_equation).hide().differentiate()
    return rates.then(
        r"\dot r = \frac{ke}{L} \sin\theta", using=[orbit_equation, polar_angular_momentum, p, k]
    )
