"""The orbit, by the Laplace-Runge-Lenz vector.

The inverse square has a second conserved vector. With it the orbit follows by algebra alone, and no
differential equation has to be solved. Nothing here uses Binet's equation until the two answers are compared.
"""

from typing import Any

from kepler_sym import (
    Derivation,
    Step,
    constants,
    cross,
    derivation,
    derivative,
    dot,
    equal,
    norm,
    rate,
    t,
    vector,
)

from . import drawings, vectors
from .binet import gravity, gravity_is_central, orbit_equation, orbit_radial_velocity
from .central import angular_momentum_conserved, newton, planar_motion, polar_angular_momentum, radial_motion
from .polar import polar_coordinates, polar_velocity, unit_radial
from .symbols import A_vec, G, L, L_vec, M, k, m, n_hat, p, r, r_hat, r_vec, theta_hat, v_vec, x_hat, y_hat
from .vectors import scalar_triple_product

h_vec = vector("h", t, dimension="m^2/s")
p_A = constants("p_A", positive=True, dimension="length")
e_A = constants("e_A", nonnegative=True, dimension="number")
theta_A = constants("theta_A", dimension="angle")


@derivation("The Laplace-Runge-Lenz vector is conserved")
def lrl_conserved(d: Derivation) -> Step:
    """The force falls off as the square of the distance, and so does the rate at which the
    direction turns.
    """
    d.within(gravity_is_central, radial_motion)
    pull = d.show(r"m \dot{\vec v} = -\frac{k}{r^3}\,\vec r", using=[newton, gravity, v_vec, r_hat, k])
    balance = d.show(
        equal(cross(rate(v_vec), L_vec), k * rate(r_hat)), using=[pull, radial_motion.line("turning")]
    )
    d.say(r"Since $\vec L$ is constant, both sides are derivatives. Their difference deserves a name.")
    rates = (
        d.define(A_vec, m * cross(v_vec, L_vec) - m * k * r_hat, "the Laplace-Runge-Lenz vector")
        .differentiate()
        .routine()
    )
    return rates.substitute(angular_momentum_conserved, balance)


@derivation("The vector per unit mass")
def lrl_per_unit_mass(d: Derivation) -> Step:
    """Astronomers divide out the planet's mass, which has no effect on the orbit."""
    d.within(lrl_conserved)
    specific = d.define(h_vec, cross(r_vec, v_vec), "the angular momentum per unit mass")
    reduced = cross(v_vec, h_vec) - G * M * r_hat
    scaled = d.show(equal(A_vec / m**2, reduced), using=[A_vec, L_vec, specific, k])
    return d.show(equal(derivative(reduced), 0), using=[scaled, lrl_conserved])


@derivation("The vector lies in the plane of the orbit")
def lrl_in_plane(d: Derivation) -> Step:
    """Each of its two parts is perpendicular to the angular momentum."""
    d.within(lrl_conserved)
    return d.recall(A_vec).hide().dot(L_vec).then(r"\vec A \cdot \vec L = 0", using=[L_vec, r_hat])


@derivation("The vector's component along the radius")
def lrl_along_radius(d: Derivation) -> Step:
    """A cyclic shift of the triple product makes the velocity disappear."""
    d.within(lrl_conserved)
    shifted = d.apply(scalar_triple_product, {vectors.a: r_vec, vectors.b: v_vec, vectors.c: L_vec})
    square = shifted.then(r"m\,\vec r \cdot (\vec v \times \vec L) = L^2", using=[L_vec, L])
    return d.show(r"\vec A \cdot \vec r = L^2 - mkr", using=[A_vec, square, r_hat, r])


@derivation("Kepler's first law again")
def orbit_from_lrl(d: Derivation) -> Step:
    r"""A fixed vector in the plane has a fixed length, and makes a fixed angle $\theta_A$ with the axis."""
    d.within(lrl_conserved, planar_motion, polar_coordinates)
    d.define(p_A, L**2 / (m * k), "the semi-latus rectum of this route")
    d.define(e_A, norm(A_vec) / (m * k), "its eccentricity", using=[lrl_conserved])
    flat = d.show(r"\vec A \cdot \hat n = 0", using=[lrl_in_plane, n_hat]).hide()
    moving = d.show(
        r"(\vec A \cdot \hat r)^2 + (\vec A \cdot \hat\theta)^2 = |\vec A|^2",
        "Pythagoras",
        using=[flat, theta_hat, unit_radial, planar_motion[0]],
    ).routine()
    fixed = moving.then(
        r"(\vec A \cdot \hat x)^2 + (\vec A \cdot \hat y)^2 = (m k e_A)^2", using=[x_hat, y_hat, e_A]
    ).routine()
    point = dot(A_vec, x_hat), dot(A_vec, y_hat)
    direction = d.angle(theta_A, point, "m k e_A", r"the direction of $\vec A$", using=[fixed, lrl_conserved])
    projection = d.show(
        r"\vec A \cdot \vec r = m k e_A r \cos(\theta - \theta_A)",
        using=[direction, polar_coordinates.line("radial"), r_hat],
    ).named("projection")
    equated = projection.then(r"r\,(1 + e_A \cos(\theta - \theta_A)) = p_A", using=[lrl_along_radius, p_A])
    return equated.then(r"r = \frac{p_A}{1 + e_A \cos(\theta - \theta_A)}", "solve for $r$")


@derivation("The vector points to periapsis")
def lrl_points_to_periapsis(d: Derivation) -> Step:
    """The distance is least when the cosine is greatest: when the planet lies in the direction
    of the vector.
    """
    d.show(r"r \ge \frac{p_A}{1 + e_A}", using=[orbit_from_lrl])
    return d.show(
        r"\vec A \cdot \vec r = |\vec A|\, r \iff r = \frac{p_A}{1 + e_A}", using=[lrl_along_radius, p_A, e_A]
    )


@derivation("The two routes agree")
def routes_agree(d: Derivation) -> Step:
    """Work out the vector on the orbit that Binet's equation gave."""
    d.within(orbit_equation, orbit_from_lrl)
    same_p = d.show("p_A = p", using=[p_A, p, k])
    swing = d.show(
        r"\vec v \times \vec L = L\,(r \dot\theta\,\hat r - \dot r\,\hat\theta)",
        using=[polar_velocity, n_hat, theta_hat, unit_radial, planar_motion[0]],
    )
    along_axis = d.show(
        r"\vec A = mke\,\hat x",
        using=[A_vec, swing, orbit_radial_velocity, x_hat, orbit_equation, polar_angular_momentum, p, k],
    ).named("vector")
    same_e = along_axis.then(
        "e_A = e", "compare lengths", using=[e_A, polar_coordinates.line("orthonormal")[0]]
    )
    return d.show(r"p_A = p, \quad e_A = e", using=[same_p, same_e])


@routes_agree.figure(
    "The two parts of the Laplace-Runge-Lenz vector change around the orbit. Their sum does not.",
    size=(5.2, 3.3),
)
def around_the_orbit(axes: Any) -> None:
    drawings.runge_lenz(axes, orbit_equation.function("r"))
