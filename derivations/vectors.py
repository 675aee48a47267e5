"""Vectors.

A few identities do nearly all the work in this book. Each is checked component by component in a
right-handed frame; after that we can do without components.
"""

from sympy import sin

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

from .symbols import r, r_hat, r_vec, v_vec

# The identities hold for vectors and factors of any dimension.
a, b, c = vector("a", t), vector("b", t), vector("c", t)
beta, gamma = constants("beta gamma")
alpha = constants("alpha", dimension="angle")


@derivation("The cross product is antisymmetric and bilinear")
def cross_product_rules(d: Derivation) -> Step:
    d.say("Swapping the factors reverses a cross product, so that of a vector with itself vanishes.")
    swapped = d.show(r"\vec a \times \vec b = -\vec b \times \vec a").named("antisymmetry")
    d.apply(swapped, {b: a}).hide().then(r"\vec a \times \vec a = \vec 0").named("parallel")
    d.say("It is linear in its second factor, and so by antisymmetry in its first.")
    return d.show(
        r"\vec a \times (\beta \vec b + \gamma \vec c)"
        r" = \beta\, \vec a \times \vec b + \gamma\, \vec a \times \vec c"
    )


@derivation("The scalar triple product")
def scalar_triple_product(d: Derivation) -> Step:
    """This is the signed volume of the box that three vectors span. A cyclic shift leaves it unchanged."""
    return d.show(r"\vec a \cdot (\vec b \times \vec c) = \vec c \cdot (\vec a \times \vec b)")


@derivation("The vector triple product")
def vector_triple_product(d: Derivation) -> Step:
    r"""The product is perpendicular to $\vec b \times \vec c$, so it lies in the plane of those
    two vectors.
    """
    return d.show(
        r"\vec a \times (\vec b \times \vec c) = (\vec a \cdot \vec c)\,\vec b - (\vec a \cdot \vec"
        r" b)\,\vec c"
    )


@derivation("The length of a cross product")
def cross_product_length(d: Derivation) -> Step:
    angle = d.suppose(
        r"\vec a \cdot \vec b = |\vec a| |\vec b| \cos\alpha, \quad 0 \le \alpha \le \pi",
        r"let $\alpha$ be the angle between the two vectors",
    )
    lagrange = d.show(
        r"|\vec a \times \vec b|^2 = |\vec a|^2 |\vec b|^2 - (\vec a \cdot \vec b)^2", "Lagrange's identity"
    )
    square = lagrange.then(r"|\vec a \times \vec b|^2 = |\vec a|^2 |\vec b|^2 \sin^2\alpha", using=[angle[0]])
    d.say("The range of the angle settles the sign of the root.")
    inside = d.show(r"0 < \alpha < \pi \implies \sin\alpha > 0").hide()
    ends = [d.show(rf"\alpha = {end} \implies \sin\alpha = 0").hide() for end in ("0", r"\pi")]
    upper_half = d.show(sin(alpha) >= 0, using=[angle[1], angle[2], inside, *ends])
    return square.then(r"|\vec a \times \vec b| = |\vec a| |\vec b| \sin\alpha", using=[upper_half])


@derivation("The rate of change of a length")
def radial_velocity(d: Derivation) -> Step:
    r"""From here on $\vec r$ is the position of a moving body, which keeps clear of the origin."""
    d.suppose(norm(r_vec) > 0)
    velocity = d.define(v_vec, rate(r_vec), "the velocity")
    length = d.define(r, norm(r_vec), "the distance")
    d.define(r_hat, r_vec / r, "the direction")
    d.say("Differentiate the square of the distance, which has no root in it.")
    square = length.then(equal(r**2, dot(r_vec, r_vec)))
    rates = square.differentiate()
    return rates.then(r"\dot r = \frac{\vec r \cdot \vec v}{r}", "divide by $2r$", using=[velocity])


@derivation("The rate of change of a direction")
def turning_direction(d: Derivation) -> Step:
    """Only the part of the velocity across the line of sight turns it."""
    d.within(radial_velocity)
    rates = d.recall(r_hat).hide().differentiate()
    return rates.then(
        equal(derivative(r_hat), cross(cross(r_vec, v_vec), r_vec) / r**3),
        "gather into a triple product",
        using=[radial_velocity, v_vec, r, vector_triple_product],
    )
