"""Any central force.

Now the body obeys Newton's second law, and the force on it points along the line to the origin. How strong
the force is does not matter yet: Kepler's second law holds for every central force.
"""

from kepler_sym import Derivation, Step, cross, derivation, equal, implies, norm, rate

from .polar import in_a_plane, polar_acceleration, polar_frame, polar_velocity, unit_radial
from .symbols import A, F, L, L_vec, f, m, n_hat, r, r_hat, r_vec, theta, theta_hat, v_vec
from .vectors import radial_velocity, scalar_triple_product, turning_direction


@derivation("A central force has no torque")
def no_torque(d: Derivation) -> Step:
    """The outward component $f$ of the force may vary in any way at all."""
    d.within(radial_velocity)
    d.axiom(equal(m * rate(r_vec, 2), F), "Newton's second law").named("Newton")
    central = d.suppose(equal(F, f * r_hat), "the force is central").named("central")
    return central.cross(r_vec).then(r"\vec r \times \vec F = \vec 0", using=[r_hat])


newton, central_force = no_torque.line("Newton"), no_torque.line("central")


@derivation("Angular momentum is conserved")
def angular_momentum_conserved(d: Derivation) -> Step:
    d.within(no_torque)
    rates = d.define(L_vec, m * cross(r_vec, v_vec), "the angular momentum").differentiate()
    d.say("One term is the cross product of the velocity with itself, and the other is the torque.")
    torque = rates.then(equal(rate(L_vec), cross(r_vec, F)), using=[v_vec, newton])
    return torque.substitute(no_torque)


@derivation("With no angular momentum, the motion is along a line")
def radial_motion(d: Derivation) -> Step:
    """The direction to the body turns in proportion to the angular momentum."""
    d.define(L, norm(L_vec), r"the length of $\vec L$, a constant too", using=[angular_momentum_conserved])
    turning = d.show(
        equal(rate(r_hat), cross(L_vec, r_vec) / (m * r**3)), using=[turning_direction, L_vec]
    ).named("turning")
    return d.show(implies(equal(L, 0), equal(rate(r_hat), 0)), using=[turning, L])


@derivation("With angular momentum, the motion is in a plane")
def planar_motion(d: Derivation) -> Step:
    r"""The position is always perpendicular to $\vec L$, and $\vec L$ does not move."""
    d.within(radial_motion)
    normal = d.show(r"\vec L \cdot \vec r = 0", using=[L_vec, scalar_triple_product]).named("normal")
    d.suppose(r"L \ne 0", "from here on, an orbit is meant")
    direction = d.define(n_hat, L_vec / L, "the normal", using=[angular_momentum_conserved])
    d.say("This is all that polar kinematics asked for, so its results now apply.")
    return d.establish(in_a_plane, using=[direction, normal, L])


@derivation("Angular momentum in polar form")
def polar_angular_momentum(d: Derivation) -> Step:
    """Only the tangential part of the velocity contributes."""
    d.within(planar_motion)
    moment = d.show(
        r"\vec L = m r^2 \dot\theta\,(\hat r \times \hat\theta)", using=[L_vec, polar_velocity, r_hat]
    )
    normal = moment.substitute(polar_frame[3]).routine()
    size = normal.then(r"L = m r^2 \dot\theta", "compare lengths", using=[n_hat, planar_motion[0]])
    d.say("The body therefore always goes round the same way, and the angle can serve as a clock.")
    size.then(rate(theta) > 0).keep()
    return size


@derivation("The radial and tangential equations")
def radial_equation(d: Derivation) -> Step:
    """Resolve Newton's law in the moving frame."""
    d.within(planar_motion)
    motion = d.recall(newton).hide().substitute(polar_acceleration, central_force)
    frame = [polar_frame[0], polar_frame[1], unit_radial[0]]
    d.say("The tangential component says once more that the angular momentum is constant.")
    across = motion.dot(theta_hat).hide()
    across.then(r"r \ddot\theta + 2 \dot r \dot\theta = 0", r"along $\hat\theta$", frame).named("tangential")
    return motion.then(r"m\,(\ddot r - r \dot\theta^2) = f", r"along $\hat r$", frame)


@derivation("Kepler's second law")
def second_law(d: Derivation) -> Step:
    """In a short time the radius sweeps a thin triangle: half the parallelogram on the position
    and the step.
    """
    d.within(polar_angular_momentum)
    half = d.show(equal(norm(cross(r_vec, v_vec)), L / m), using=[L, L_vec])
    area = d.antiderivative(A, norm(cross(r_vec, v_vec)) / 2, reason="the swept area", using=[half])
    d.say("In polar form, the triangle is a thin sector.")
    d.show(equal(rate(A), r**2 * rate(theta) / 2), using=[area[0], half, polar_angular_momentum]).named(
        "polar"
    )
    d.say("The rate is constant: the radius sweeps equal areas in equal times.")
    return area[0].substitute(half)
