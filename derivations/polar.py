"""Polar kinematics.

No force appears in this chapter. A body moves in some plane through the origin, and we describe its motion in
a frame that turns with it. The frame and the polar angle are built from the motion itself.
"""

from sympy import cos, sin

from kepler_sym import Derivation, Step, cross, derivation, dot, equal, rate

from .symbols import n_hat, r, r_hat, r_vec, theta, theta_0, theta_hat, v_vec, x, x_hat, y, y_hat
from .vectors import radial_velocity, vector_triple_product


@derivation("The moving frame")
def polar_frame(d: Derivation) -> Step:
    r"""Let $\hat n$ be the unit normal of the plane. The first direction of the frame is outward."""
    d.within(radial_velocity)
    plane = d.suppose(
        r"\hat n \cdot \hat n = 1, \quad \hat n \cdot \vec r = 0", "the motion lies in a fixed plane"
    ).named("plane")
    radial = d.show(r"\hat r \cdot \hat r = 1, \quad \hat n \cdot \hat r = 0", using=[r_hat, r, plane])
    radial.named("radial")
    d.say("A quarter turn about the normal gives the second direction in the plane.")
    across = d.define(theta_hat, cross(n_hat, r_hat), "the tangential direction")
    d.say("The three vectors are of unit length, perpendicular, and right-handed in this order.")
    return d.show(
        r"\hat\theta \cdot \hat\theta = 1, \quad \hat r \cdot \hat\theta = 0, \quad"
        r" \hat n \cdot \hat\theta = 0, \quad \hat r \times \hat\theta = \hat n",
        using=[across, radial, plane[0], vector_triple_product],
    )


in_a_plane = polar_frame.line("plane")
unit_radial = polar_frame.line("radial")


@derivation("How the frame turns")
def frame_derivatives(d: Derivation) -> Step:
    r"""A unit vector can only change sideways, and one that stays in the plane only within it."""
    sideways = d.show(
        equal(dot(r_hat, rate(r_hat)), 0) & equal(dot(n_hat, rate(r_hat)), 0), "differentiate", [unit_radial]
    )
    d.say(
        r"So $\hat r$ moves along $\hat\theta$. The polar angle adds up the rate at which it does, from a"
        r" starting value $\theta_0$ that we are free to choose."
    )
    angle = d.antiderivative(theta, dot(theta_hat, rate(r_hat)), theta_0, "the polar angle")
    frame = [theta_hat, unit_radial, in_a_plane[0]]
    along = d.show(equal(cross(theta_hat, rate(r_hat)), 0), using=[theta_hat, sideways]).routine()
    radial = along.then(equal(rate(r_hat), rate(theta) * theta_hat), using=[angle[0], polar_frame[0]])
    turned = d.recall(theta_hat).hide().differentiate().routine()
    return d.show(
        equal(rate(r_hat), rate(theta) * theta_hat) & equal(rate(theta_hat), -rate(theta) * r_hat),
        using=[turned, radial, *frame],
    )


@derivation("Polar and Cartesian coordinates")
def polar_coordinates(d: Derivation) -> Step:
    r"""Turn the moving frame back through $\theta$. The two vectors that result stand still: they are fixed
    axes.
    """
    turning = [frame_derivatives]
    first = d.define(x_hat, cos(theta) * r_hat - sin(theta) * theta_hat, using=turning)
    second = d.define(y_hat, sin(theta) * r_hat + cos(theta) * theta_hat, using=turning)
    d.show(
        r"\hat x \cdot \hat x = 1, \quad \hat y \cdot \hat y = 1, \quad \hat x \cdot \hat y = 0",
        using=[first, second, polar_frame[0], polar_frame[1], unit_radial[0]],
    ).named("orthonormal")
    d.say(r"So $\theta$ is indeed the angle from a fixed axis.")
    radial = d.show(r"\hat r = \cos\theta\,\hat x + \sin\theta\,\hat y", using=[first, second]).named(
        "radial"
    )
    across, up = d.define(x, r * cos(theta), "the Cartesian coordinates"), d.define(y, r * sin(theta))
    return d.show(r"\vec r = x\,\hat x + y\,\hat y", using=[radial, across, up, r_hat])


@derivation("Velocity")
def polar_velocity(d: Derivation) -> Step:
    """The position is a length times a direction, and both of them change."""
    d.within(frame_derivatives)
    position = d.recall(r_hat).hide().solve_for(r_vec)
    rates = position.differentiate()
    return rates.then(
        r"\vec v = \dot r\,\hat r + r \dot\theta\,\hat\theta", using=[frame_derivatives[0], v_vec]
    )


@derivation("Acceleration")
def polar_acceleration(d: Derivation) -> Step:
    """Differentiate once more. The turning of the frame brings in the centripetal and Coriolis terms."""
    rates = d.recall(polar_velocity).hide().differentiate().substitute(frame_derivatives).routine()
    return rates.then(
        r"\ddot{\vec r} = (\ddot r - r \dot\theta^2)\,\hat r + (r \ddot\theta + 2 \dot r"
        r" \dot\theta)\,\hat\theta",
        "collect terms",
        using=[v_vec],
    )
