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
from .binet import gravity, gravity_is_central, latus_rectum, orbit_equation, orbit_radial_velocity
from .central import angular_momentum_conserved, newton, planar_motion, polar_angular_momentum, radial_motion
from .polar import polar_coordinates, polar_velocity, unit_radial
from .symbols import A_vec, G, L, L_vec, M, k, m, n_hat, r, r_hat, r_vec, theta_hat, v_vec, x_hat, y_hat
from .vectors import scalar_triple_product, vector_triple_product

h_vec = vector("h", t, dimension="m^2/s")
p_A = constants("p_A", positive=True, dimension="length")
e_A = constants("e_A", nonnegative=True, dimension="number")
theta_A = constants("theta_A", dimension="angle")


@derivation("The Laplace-Runge-Lenz vector is conserved", rank="law")
def lrl_conserved(d: Derivation) -> Step:
    """The force falls off as the square of the distance, and so does the rate at which the direction turns.
    The velocity and the direction therefore change in step.
    """
    d.within(gravity_is_central, radial_motion)
    pull = d.show(
        r"m \dot{\vec v} = -\frac{k}{r^3}\,\vec r",
        "put gravity into Newton's second law",
        [newton, gravity, v_vec, r_hat, k],
    )
    crossed = pull.then(
        r"\dot{\vec v} \times \vec L = \frac{k}{m r^3}\,\vec L \times \vec r",
        r"cross with $\vec L/m$, and swap the factors on the right",
    )
    balance = crossed.then(
        equal(cross(rate(v_vec), L_vec), k * rate(r_hat)),
        "recognise the rate of the direction",
        [radial_motion.line("turning")],
    )
    d.say(r"Since $\vec L$ is constant, both sides are derivatives. Their difference deserves a name.")
    lenz = d.define(A_vec, m * cross(v_vec, L_vec) - m * k * r_hat, "the Laplace-Runge-Lenz vector")
    rates = lenz.named("vector").differentiate()
    return rates.substitute(
        angular_momentum_conserved, balance, reason=r"$\vec L$ is constant, and the other two terms cancel"
    )


@lrl_conserved.figure(
    r"The two parts of the Laplace-Runge-Lenz vector change around the orbit. Their sum $\vec A$ does not: it"
    " always points from the Sun towards the closest approach.",
    size=(5.2, 3.0),
)
def around_the_orbit(axes: Any) -> None:
    drawings.runge_lenz(axes, orbit_equation.function("r"))


@derivation("The vector per unit mass", rank="lemma")
def lrl_per_unit_mass(d: Derivation) -> Step:
    """Astronomers divide out the planet's mass, which has no effect on the orbit."""
    d.within(lrl_conserved)
    specific = d.define(h_vec, cross(r_vec, v_vec), "the angular momentum per unit mass")
    reduced = cross(v_vec, h_vec) - G * M * r_hat
    scaled = d.show(equal(A_vec / m**2, reduced), "divide by $m^2$", [A_vec, L_vec, specific, k])
    return scaled.then(equal(derivative(reduced), 0), "the left side is constant", [lrl_conserved])


@derivation("The vector lies in the plane of the orbit", rank="lemma")
def lrl_in_plane(d: Derivation) -> Step:
    """Each of its two parts is perpendicular to the angular momentum."""
    d.within(lrl_conserved)
    dotted = d.show(
        r"\vec A \cdot \vec L = m\,(\vec v \times \vec L) \cdot \vec L - mk\,\hat r \cdot \vec L",
        r"take the dot product with $\vec L$",
        [A_vec],
    )
    return dotted.then(
        r"\vec A \cdot \vec L = 0", "a cross product is perpendicular to its factors", [L_vec, r_hat]
    )


@derivation("The vector's component along the radius", rank="lemma")
def lrl_along_radius(d: Derivation) -> Step:
    """A cyclic shift of the triple product makes the velocity disappear."""
    d.within(lrl_conserved)
    dotted = d.show(
        r"\vec A \cdot \vec r = m\,\vec r \cdot (\vec v \times \vec L) - mkr",
        r"take the dot product with $\vec r$",
        [A_vec, r_hat, r],
    )
    shifted = d.apply(
        scalar_triple_product,
        {vectors.a: r_vec, vectors.b: v_vec, vectors.c: L_vec},
        "shift the triple product",
    )
    square = shifted.then(
        r"m\,\vec r \cdot (\vec v \times \vec L) = L^2", "recognise the angular momentum", [L_vec, L]
    ).named("triple product")
    return dotted.then(r"\vec A \cdot \vec r = L^2 - mkr", "replace the first term", [square])


@derivation("Kepler's first law again")
def orbit_from_lrl(d: Derivation) -> Step:
    r"""A fixed vector in the plane has a fixed length, and makes a fixed angle $\theta_A$ with the axis. That
    gives a second expression for $\vec A \cdot \vec r$.
    """
    d.within(lrl_conserved, planar_motion, polar_coordinates)
    d.define(p_A, L**2 / (m * k), "the semi-latus rectum of this route")
    d.define(e_A, norm(A_vec) / (m * k), "its eccentricity", [lrl_conserved]).named("eccentricity")
    flat = d.show(r"\vec A \cdot \hat n = 0", "the vector lies in the plane", [lrl_in_plane, n_hat])
    moving = flat.then(
        r"(\vec A \cdot \hat r)^2 + (\vec A \cdot \hat\theta)^2 = |\vec A|^2",
        "Pythagoras, in the moving frame",
        [theta_hat, unit_radial, planar_motion[0]],
    )
    fixed = moving.then(
        r"(\vec A \cdot \hat x)^2 + (\vec A \cdot \hat y)^2 = (m k e_A)^2",
        "the same along the fixed axes",
        [x_hat, y_hat, e_A],
    )
    point = dot(A_vec, x_hat), dot(A_vec, y_hat)
    direction = d.angle(theta_A, point, "m k e_A", r"the direction of $\vec A$", [fixed, lrl_conserved])
    projection = d.show(
        r"\vec A \cdot \vec r = m k e_A r \cos(\theta - \theta_A)",
        "a dot product is the two lengths times the cosine between them",
        [direction, polar_coordinates.line("radial"), r_hat],
    ).named("projection")
    equated = projection.then(
        r"r\,(1 + e_A \cos(\theta - \theta_A)) = p_A",
        "equate the two expressions, and divide by $mk$",
        [lrl_along_radius, p_A],
    )
    d.layout(fold=[flat, moving, fixed])
    return equated.then(r"r = \frac{p_A}{1 + e_A \cos(\theta - \theta_A)}", "solve for $r$")


@derivation("The vector points to periapsis")
def lrl_points_to_periapsis(d: Derivation) -> Step:
    """The point of closest approach is the *periapsis*. The planet is there just when it lies in the
    direction of the vector.
    """
    d.show(r"r \ge \frac{p_A}{1 + e_A}", "a cosine is at most 1", [orbit_from_lrl])
    gap = d.show(
        r"|\vec A|\, r - \vec A \cdot \vec r = mk\,((1 + e_A)\,r - p_A)",
        "write both terms with the two constants",
        [lrl_along_radius, p_A, e_A],
    )
    return gap.then(
        r"\vec A \cdot \vec r = |\vec A|\, r \iff r = \frac{p_A}{1 + e_A}", "the two sides vanish together"
    )


@derivation("The two routes agree")
def routes_agree(d: Derivation) -> Step:
    """Work out the vector on the orbit that Binet's equation gave."""
    d.within(orbit_equation, orbit_from_lrl)
    same_p = d.show("p_A = p", "compare the definitions", [p_A, latus_rectum])
    swing = d.show(
        r"\vec v \times \vec L = L\,(r \dot\theta\,\hat r - \dot r\,\hat\theta)",
        r"cross the polar velocity with $L \hat n$",
        [polar_velocity, n_hat, theta_hat, unit_radial, planar_motion[0]],
    )
    polar = swing.then(
        r"\vec A = \left(\frac{L^2}{r} - mk\right) \hat r - m L \dot r\,\hat\theta",
        r"put this into $\vec A$, and eliminate $\dot\theta$",
        [A_vec, polar_angular_momentum],
    )
    on_orbit = polar.then(
        r"\vec A = mke\,(\cos\theta\,\hat r - \sin\theta\,\hat\theta)",
        r"put in $r$ and $\dot r$ along the orbit",
        [orbit_equation, orbit_radial_velocity, latus_rectum],
    )
    along_axis = on_orbit.then(r"\vec A = mke\,\hat x", "recognise the fixed axis", [x_hat]).named("vector")
    d.layout(box=[along_axis])
    return d.show(
        r"p_A = p, \quad e_A = e",
        "compare lengths",
        [same_p, along_axis, e_A, polar_coordinates.line("orthonormal")[0]],
    )


@derivation("The length of the vector", rank="exercise")
def length_of_lrl(d: Derivation) -> Step:
    r"""Square $\vec A$, and write the answer with $L$, the distance and the speed. Since $\vec A$ and $L$ are
    constant, what else must be?
    """
    d.within(lrl_conserved)
    square = d.show(
        r"|\vec A|^2 = m^2\,|\vec v \times \vec L|^2"
        r" - 2 m^2 k\,\hat r \cdot (\vec v \times \vec L) + m^2 k^2",
        "square the definition",
        [A_vec, r_hat, r],
    )
    first = d.show(
        r"|\vec v \times \vec L|^2 = L^2\,|\vec v|^2", "the two factors are perpendicular", [L_vec, L]
    )
    return square.then(
        r"|\vec A|^2 = m^2 k^2 + 2 m L^2 \left(\frac{1}{2} m\,|\vec v|^2 - \frac{k}{r}\right)",
        "put in both terms; the bracket is constant, and is the energy",
        [first, lrl_along_radius.line("triple product"), r_hat],
    )


@derivation("The velocity from the direction", rank="exercise")
def velocity_from_lrl(d: Derivation) -> Step:
    r"""The two conserved vectors and the direction $\hat r$ fix the velocity. Find it, by crossing $\vec L$
    with $\vec A$.
    """
    d.within(lrl_conserved, planar_motion)
    crossed = d.show(
        r"\vec L \times (\vec A + mk\,\hat r) = m\,\vec L \times (\vec v \times \vec L)",
        r"move the second part of $\vec A$ to the left, and cross with $\vec L$",
        [A_vec],
    )
    normal = d.show(r"\vec L \cdot \vec v = 0", "a cross product is perpendicular to its factors", [L_vec])
    expanded = crossed.then(
        r"\vec L \times (\vec A + mk\,\hat r) = m L^2\,\vec v",
        "expand the triple product",
        [vector_triple_product, normal, L],
    )
    return expanded.then(r"\vec v = \frac{\vec L \times (\vec A + mk\,\hat r)}{m L^2}", "divide by $mL^2$")
