"""Polar kinematics.

No force appears in this chapter. A body moves in some plane through the origin, and we describe its motion in
a frame that turns with it.
"""

from typing import Any

from sympy import cos, sin

from kepler_sym import Derivation, Step, constants, cross, derivation, derivative, dot, equal, rate

from . import drawings
from .symbols import R, n_hat, r, r_hat, r_vec, theta, theta_0, theta_hat, v_vec, x, x_hat, y, y_hat
from .vectors import radial_velocity, vector_triple_product

omega = constants("omega", positive=True, dimension="angular velocity")


@derivation("The moving frame")
def polar_frame(d: Derivation) -> Step:
    r"""Let $\hat n$ be the unit normal of the plane. The first direction of the frame is outward."""
    d.within(radial_velocity)
    plane = d.suppose(
        r"\hat n \cdot \hat n = 1, \quad \hat n \cdot \vec r = 0", "the motion lies in a fixed plane"
    ).named("plane")
    radial = d.show(
        r"\hat r \cdot \hat r = 1, \quad \hat n \cdot \hat r = 0",
        "divide the position by its length",
        [r_hat, r, plane],
    ).named("radial")
    d.say("A quarter turn about the normal gives the second direction in the plane.")
    across = d.define(theta_hat, cross(n_hat, r_hat), "the tangential direction")
    return d.show(
        r"\hat\theta \cdot \hat\theta = 1, \quad \hat r \cdot \hat\theta = 0, \quad"
        r" \hat n \cdot \hat\theta = 0, \quad \hat r \times \hat\theta = \hat n",
        "the cross product of two perpendicular unit vectors completes a right-handed frame",
        [across, radial, plane[0], vector_triple_product],
    )


@polar_frame.figure(
    r"The frame $\hat r$, $\hat\theta$ travels with the body, while the axes $\hat x$, $\hat y$ stand still."
    r" The normal $\hat n$ points out of the page.",
    size=(4.2, 2.7),
    first=True,
)
def moving_frame(axes: Any) -> None:
    drawings.polar_frame(axes)


in_a_plane = polar_frame.line("plane")
unit_radial = polar_frame.line("radial")
orthonormal = [polar_frame[0], polar_frame[1], unit_radial[0]]
"""The three dot products of the moving frame."""


@derivation("How the frame turns")
def frame_derivatives(d: Derivation) -> Step:
    r"""A unit vector can only change sideways, and one that stays in the plane only within it."""
    sideways = d.show(
        equal(dot(r_hat, rate(r_hat)), 0) & equal(dot(n_hat, rate(r_hat)), 0),
        r"differentiate the two dot products of $\hat r$",
        [unit_radial],
    )
    along = d.show(
        equal(cross(theta_hat, rate(r_hat)), 0),
        r"so $\hat r$ can move only along $\hat\theta$",
        [theta_hat, sideways],
    )
    d.say(
        r"The tip of $\hat r$ runs round a circle of radius 1, and an angle in radians is the length of such"
        r" an arc. So the polar angle grows at the speed of that tip. Measured in this way it counts whole"
        r" turns, and never jumps back. Its value $\theta_0$ at some first instant $t_0$ is ours to choose."
    )
    angle = d.antiderivative(theta, dot(theta_hat, rate(r_hat)), theta_0, "the polar angle")
    radial = along.then(
        equal(rate(r_hat), rate(theta) * theta_hat),
        "a vector is its component times its direction",
        [angle[0], polar_frame[0]],
    ).named("radial")
    turned = d.show(
        equal(rate(theta_hat), rate(theta) * cross(n_hat, theta_hat)),
        r"differentiate the definition of $\hat\theta$",
        [theta_hat, radial],
    )
    return d.show(
        equal(rate(r_hat), rate(theta) * theta_hat) & equal(rate(theta_hat), -rate(theta) * r_hat),
        r"a second quarter turn reverses $\hat r$",
        [turned, radial, theta_hat, unit_radial, in_a_plane[0]],
    )


@derivation("Polar and Cartesian coordinates")
def polar_coordinates(d: Derivation) -> Step:
    r"""The angle $\theta$ is the usual one, from a fixed axis. To find that axis, turn the moving frame back
    through $\theta$.
    """
    back = cos(theta) * r_hat - sin(theta) * theta_hat, sin(theta) * r_hat + cos(theta) * theta_hat
    still = d.show(
        equal(derivative(back[0]), 0),
        "the product rule gives four terms, which cancel in pairs",
        [frame_derivatives],
    )
    first = d.define(x_hat, back[0], "so this is a fixed axis", [still])
    second = d.define(y_hat, back[1], "and in the same way so is this", [frame_derivatives])
    d.show(
        r"\hat x \cdot \hat x = 1, \quad \hat y \cdot \hat y = 1, \quad \hat x \cdot \hat y = 0",
        "multiply out",
        [first, second, *orthonormal],
    ).named("orthonormal")
    radial = d.show(
        r"\hat r = \cos\theta\,\hat x + \sin\theta\,\hat y",
        r"eliminate $\hat\theta$ between the two axes",
        [first, second],
    ).named("radial")
    tangential = d.show(
        r"\hat\theta = -\sin\theta\,\hat x + \cos\theta\,\hat y", r"eliminate $\hat r$", [first, second]
    ).named("tangential")
    across = d.define(x, r * cos(theta), "the first Cartesian coordinate").named("x")
    up = d.define(y, r * sin(theta), "the second").named("y")
    d.layout(box=[radial, tangential])
    return d.show(
        r"\vec r = x\,\hat x + y\,\hat y", "multiply the direction by $r$", [radial, across, up, r_hat]
    )


@derivation("Velocity")
def polar_velocity(d: Derivation) -> Step:
    """The position is a length times a direction, and both of them change."""
    d.within(frame_derivatives)
    position = d.show(equal(r_vec, r * r_hat), "multiply the direction by $r$", [r_hat]).named("position")
    rates = position.differentiate()
    return rates.then(
        r"\vec v = \dot r\,\hat r + r \dot\theta\,\hat\theta",
        r"put in the rate of $\hat r$",
        [frame_derivatives[0], v_vec],
    )


@derivation("Acceleration")
def polar_acceleration(d: Derivation) -> Step:
    r"""The turning of the frame brings in the centripetal term $-r\dot\theta^2$ and the Coriolis term
    $2\dot r\dot\theta$.
    """
    velocity = d.recall(polar_velocity)
    rates = velocity.differentiate(reason="differentiate the velocity")
    turned = rates.substitute(frame_derivatives, reason="put in the rates of the frame")
    d.layout(hide=[velocity])
    return turned.then(
        r"\ddot{\vec r} = (\ddot r - r \dot\theta^2)\,\hat r"
        r" + (r \ddot\theta + 2 \dot r \dot\theta)\,\hat\theta",
        "collect terms",
        [v_vec],
    )


@derivation("Round a circle", rank="exercise")
def uniform_circle(d: Derivation) -> Step:
    r"""A body goes round a circle of radius $R$ at a steady angular velocity $\omega$. Find its
    acceleration.
    """
    d.within(polar_acceleration)
    motion = d.suppose(equal(r, R) & equal(rate(theta), omega), "the body circles steadily")
    still = motion.then(r"\dot r = 0, \quad \ddot r = 0, \quad \ddot\theta = 0", "differentiate")
    return d.show(
        r"\ddot{\vec r} = -R \omega^2\,\hat r",
        "only the centripetal term is left",
        [polar_acceleration, motion, still],
    )


@derivation("A bead on a turning rod", rank="exercise")
def bead_on_a_rod(d: Derivation) -> Step:
    r"""A rod turns about one end at a steady rate $\omega$, and a bead slides out along it, at a distance
    $R \exp(\omega t)$. Show that the bead's acceleration is across the rod, so that a smooth rod can supply
    it.
    """
    d.within(polar_acceleration)
    motion = d.suppose(
        r"r = R \exp(\omega t), \quad \dot\theta = \omega", "the bead slides out as the rod turns"
    )
    rates = motion.then(
        r"\dot r = \omega r, \quad \ddot r = \omega^2 r, \quad \ddot\theta = 0", "differentiate"
    )
    return d.show(
        r"\ddot{\vec r} = 2 \omega^2 r\,\hat\theta",
        "the two radial terms cancel",
        [polar_acceleration, motion[1], rates],
    )
