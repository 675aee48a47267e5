"""Any central force.

Now the body obeys Newton's second law, and the force on it points along the line to the origin. How strong
the force is does not matter yet: Kepler's second law holds for every central force.
"""

from typing import Any

from kepler_sym import (
    Derivation,
    Step,
    constants,
    cross,
    derivation,
    during,
    equal,
    implies,
    norm,
    rate,
    t,
)

from . import drawings
from .polar import in_a_plane, orthonormal, polar_acceleration, polar_frame, polar_velocity
from .symbols import A, F, L, L_vec, f, m, n_hat, r, r_hat, r_vec, t_1, theta, theta_hat, v_vec
from .vectors import radial_velocity, scalar_triple_product, turning_direction

gamma = constants("gamma", positive=True, dimension="kg/s")


@derivation("A central force has no torque")
def no_torque(d: Derivation) -> Step:
    """The body has a mass $m$. The outward component $f$ of the force on it may vary in any way at all, and
    is negative for an attraction.
    """
    d.within(radial_velocity)
    d.axiom(equal(m * rate(r_vec, 2), F), "Newton's second law").named("Newton")
    central = d.suppose(equal(F, f * r_hat), "the force is central").named("central")
    torque = central.cross(r_vec)
    return torque.then(r"\vec r \times \vec F = \vec 0", "parallel vectors have no cross product", [r_hat])


newton, central_force = no_torque.line("Newton"), no_torque.line("central")


@derivation("Angular momentum is conserved", rank="law")
def angular_momentum_conserved(d: Derivation) -> Step:
    """Angular momentum changes only under a torque, and a central force has none."""
    d.within(no_torque)
    momentum = d.define(L_vec, m * cross(r_vec, v_vec), "the angular momentum").named("angular momentum")
    rates = momentum.differentiate(reason="differentiate by the product rule")
    torque = rates.then(
        equal(rate(L_vec), cross(r_vec, F)),
        "one term is the velocity crossed with itself, and the other is the torque",
        [v_vec, newton],
    )
    return torque.substitute(no_torque, reason="the torque vanishes")


@derivation("With no angular momentum, the motion is along a line", rank="lemma")
def radial_motion(d: Derivation) -> Step:
    """The direction to the body turns in proportion to the angular momentum."""
    d.define(L, norm(L_vec), r"the length of $\vec L$, a constant too", [angular_momentum_conserved])
    turning = d.show(
        equal(rate(r_hat), cross(L_vec, r_vec) / (m * r**3)),
        r"write the rate of the direction in terms of $\vec L$",
        [turning_direction, L_vec],
    ).named("turning")
    return d.show(
        implies(equal(L, 0), equal(rate(r_hat), 0)), "only the zero vector has no length", [turning, L]
    )


@derivation("With angular momentum, the motion is in a plane")
def planar_motion(d: Derivation) -> Step:
    r"""The position is always perpendicular to $\vec L$, and $\vec L$ does not move."""
    d.within(radial_motion)
    normal = d.show(
        r"\vec L \cdot \vec r = 0",
        "a cross product is perpendicular to its factors",
        [L_vec, scalar_triple_product],
    ).named("normal")
    d.suppose(r"L \ne 0", "from here on, the body does not move along a line")
    direction = d.define(n_hat, L_vec / L, "the normal", [angular_momentum_conserved])
    d.say("A fixed plane is all that polar kinematics asked for, so its results now apply.")
    return d.establish(in_a_plane, "divide by $L$", [direction, normal, L])


@derivation("Angular momentum in polar form")
def polar_angular_momentum(d: Derivation) -> Step:
    """Only the tangential part of the velocity contributes."""
    d.within(planar_motion)
    polar = d.show(
        r"\vec L = m r\,\hat r \times (\dot r\,\hat r + r \dot\theta\,\hat\theta)",
        "put in the polar position and velocity",
        [L_vec, polar_velocity, polar_velocity.line("position")],
    )
    normal = polar.then(
        r"\vec L = m r^2 \dot\theta\,\hat n", "multiply out; the radial term vanishes", [polar_frame[3]]
    )
    size = normal.then(
        r"L = m r^2 \dot\theta", r"take the component along $\hat n$", [n_hat, planar_motion[0]]
    )
    d.say("The body therefore always goes round the same way, and the angle can serve as a clock.")
    size.then(rate(theta) > 0, "every other factor is positive").keep()
    return size


@derivation("The radial and tangential equations")
def radial_equation(d: Derivation) -> Step:
    """Resolve Newton's law in the moving frame."""
    d.within(planar_motion)
    motion = d.show(
        r"m\,(\ddot r - r \dot\theta^2)\,\hat r + m\,(r \ddot\theta + 2 \dot r \dot\theta)\,\hat\theta"
        r" = f\,\hat r",
        "put the polar acceleration and the central force into Newton's law",
        [newton, polar_acceleration, central_force],
    )
    across = motion.dot(theta_hat)
    across.then(
        r"r \ddot\theta + 2 \dot r \dot\theta = 0", r"take the component along $\hat\theta$", orthonormal
    ).named("tangential")
    d.say("Times $mr$, that says once more that the angular momentum is constant. The other equation is new.")
    d.layout(hide=[across])
    return motion.then(
        r"m\,(\ddot r - r \dot\theta^2) = f", r"take the component along $\hat r$", orthonormal
    )


@derivation("Kepler's second law", rank="law")
def second_law(d: Derivation) -> Step:
    """*The line from the Sun to a planet sweeps equal areas in equal times.*

    In a short time the radius sweeps a thin triangle: half the parallelogram on the position and the step.
    """
    d.within(polar_angular_momentum)
    half = d.show(
        equal(norm(cross(r_vec, v_vec)), L / m), "take the length of the angular momentum", [L, L_vec]
    )
    area = d.antiderivative(
        A, norm(cross(r_vec, v_vec)) / 2, reason="the area swept since $t_0$", using=[half]
    )
    d.show(
        equal(rate(A), r**2 * rate(theta) / 2),
        "in polar form, the triangle is a thin sector",
        [area[0], half, polar_angular_momentum],
    ).named("polar")
    return area[0].substitute(half, reason="in terms of the angular momentum, the rate is a constant")


@second_law.figure(
    r"In a short time $\Delta t$ the body steps by $\vec v\,\Delta t$. The swept area gains the dark"
    " triangle, which is half of the dotted parallelogram.",
    size=(4.2, 2.6),
    first=True,
)
def thin_triangle(axes: Any) -> None:
    drawings.swept_area(axes)


@derivation("A puck on a string", rank="exercise")
def puck_on_a_string(d: Derivation) -> Step:
    """A puck circles on smooth ice, held by a string through a hole. Between $t_0$ and $t_1$ the string is
    pulled in to half its length. How much faster does the puck then turn?
    """
    d.within(polar_angular_momentum)
    d.suppose(during(t, t_1), "the motion lasts to the end of the pull")
    halved = d.suppose(r"r(t_1) = \frac{r(t_0)}{2}", "the string is halved")
    same = d.show(
        r"r(t_1)^2\,\dot\theta(t_1) = r(t_0)^2\,\dot\theta(t_0)",
        "the pull is central, so both sides are $L/m$",
        [polar_angular_momentum],
    )
    return same.then(r"\dot\theta(t_1) = 4\,\dot\theta(t_0)", "cancel the distances", [halved])


@derivation("A force that is not central", rank="exercise")
def angular_momentum_under_drag(d: Derivation) -> Step:
    r"""Add a drag $-\gamma\vec v$ to a central force. Show that the angular momentum shrinks, but that it
    changes only along itself, so that the motion keeps its plane.
    """
    d.within(newton)
    force = d.suppose(equal(F, f * r_hat - gamma * v_vec), "a drag is added to a central force")
    momentum = d.define(L_vec, m * cross(r_vec, v_vec), "the angular momentum")
    torque = momentum.then(
        equal(rate(L_vec), cross(r_vec, F)), "differentiate, as for a central force", [v_vec, newton]
    )
    drag = torque.then(
        equal(rate(L_vec), -gamma * cross(r_vec, v_vec)), "only the drag has a torque", [force, r_hat]
    )
    return drag.then(equal(rate(L_vec), -gamma / m * L_vec), "recognise the cross product", [momentum])
