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

from .symbols import n_hat, r, r_hat, r_vec, v_vec

# The identities hold for vectors and factors of any dimension.
a, b, c = vector("a", t), vector("b", t), vector("c", t)
beta, gamma = constants("beta gamma")
alpha = constants("alpha", dimension="angle")


@derivation("The cross product is antisymmetric and bilinear", rank="lemma")
def cross_product_rules(d: Derivation) -> Step:
    r"""The first component of $\vec a \times \vec b$ is $a_2 b_3 - a_3 b_2$, and the other two follow by
    shifting the indices cyclically.
    """
    swapped = d.show(
        r"\vec a \times \vec b = -\vec b \times \vec a", "swapping the factors changes each component's sign"
    ).named("antisymmetry")
    same = d.apply(swapped, {b: a})
    same.then(r"\vec a \times \vec a = \vec 0", "take the two factors equal").named("parallel")
    d.layout(hide=[same])
    return d.show(
        r"\vec a \times (\beta \vec b + \gamma \vec c)"
        r" = \beta\, \vec a \times \vec b + \gamma\, \vec a \times \vec c",
        "each component is linear in the second factor",
    )


@derivation("The scalar triple product")
def scalar_triple_product(d: Derivation) -> Step:
    """This is the signed volume of the box that three vectors span. A cyclic shift leaves it unchanged."""
    return d.show(
        r"\vec a \cdot (\vec b \times \vec c) = \vec c \cdot (\vec a \times \vec b)",
        "in components, both sides are the same six terms",
    )


@derivation("The vector triple product")
def vector_triple_product(d: Derivation) -> Step:
    r"""The product is perpendicular to $\vec b \times \vec c$, so it lies in the plane of those
    two vectors.
    """
    return d.show(
        r"\vec a \times (\vec b \times \vec c)"
        r" = (\vec a \cdot \vec c)\,\vec b - (\vec a \cdot \vec b)\,\vec c",
        "write out one component of each side",
    )


@derivation("The length of a cross product", rank="lemma")
def cross_product_length(d: Derivation) -> Step:
    """It is the area of the parallelogram that the two vectors span."""
    angle = d.suppose(
        r"\vec a \cdot \vec b = |\vec a| |\vec b| \cos\alpha, \quad 0 \le \alpha \le \pi",
        r"$\alpha$ is the angle between the two vectors",
    )
    shifted = d.show(
        r"|\vec a \times \vec b|^2 = \vec a \cdot (\vec b \times (\vec a \times \vec b))",
        "write the square as a dot product, and shift it cyclically",
        [scalar_triple_product],
    )
    lagrange = shifted.then(
        r"|\vec a \times \vec b|^2 = |\vec a|^2 |\vec b|^2 - (\vec a \cdot \vec b)^2",
        "expand the triple product",
        [vector_triple_product],
    ).named("Lagrange")
    square = lagrange.then(
        r"|\vec a \times \vec b|^2 = |\vec a|^2 |\vec b|^2 \sin^2\alpha", "put in the angle", [angle[0]]
    )
    inside = d.show(r"0 < \alpha < \pi \implies \sin\alpha > 0")
    ends = [d.show(rf"\alpha = {end} \implies \sin\alpha = 0") for end in ("0", r"\pi")]
    upper_half = d.show(
        sin(alpha) >= 0, "the angle is at most half a turn", [angle[1], angle[2], inside, *ends]
    )
    d.layout(hide=[inside, *ends])
    return square.then(
        r"|\vec a \times \vec b| = |\vec a| |\vec b| \sin\alpha", "take the root", [upper_half]
    )


@derivation("The rate of change of a length")
def radial_velocity(d: Derivation) -> Step:
    r"""From here on $\vec r$ is the position of a moving body, and a dot over a letter is its rate of change
    with time. The rate $\dot r$ of the distance is *not* the speed: on a circle it is zero.
    """
    d.suppose(norm(r_vec) > 0, "the body keeps clear of the origin")
    velocity = d.define(v_vec, rate(r_vec), "the velocity")
    length = d.define(r, norm(r_vec), "the distance")
    d.define(r_hat, r_vec / r, "the direction")
    square = length.then(equal(r**2, dot(r_vec, r_vec)), "square the distance, to be rid of the root")
    rates = square.differentiate()
    return rates.then(r"\dot r = \frac{\vec r \cdot \vec v}{r}", "divide by $2r$", [velocity])


@derivation("The rate of change of a direction")
def turning_direction(d: Derivation) -> Step:
    """Only the part of the velocity across the line of sight turns it."""
    d.within(radial_velocity)
    rates = d.show(
        equal(derivative(r_hat), v_vec / r - rate(r) * r_vec / r**2),
        "differentiate the direction by the quotient rule",
        [r_hat, v_vec],
    )
    gathered = rates.then(
        r"\frac{d\hat r}{dt} = \frac{(\vec r \cdot \vec r)\,\vec v - (\vec r \cdot \vec v)\,\vec r}{r^3}",
        r"put in $\dot r$, and bring both terms over $r^3$",
        [radial_velocity, r],
    )
    return gathered.then(
        equal(derivative(r_hat), cross(cross(r_vec, v_vec), r_vec) / r**3),
        "the numerator is a triple product",
        [vector_triple_product],
    )


@derivation("Along and across", rank="exercise")
def along_and_across(d: Derivation) -> Step:
    r"""Split a vector $\vec a$ into a part along a unit vector $\hat n$ and a part perpendicular to it.
    Write the second part with cross products alone.
    """
    unit = d.suppose(equal(dot(n_hat, n_hat), 1), r"$\hat n$ is a unit vector")
    expanded = d.apply(vector_triple_product, {a: n_hat, b: a, c: n_hat}, "expand a triple product")
    return expanded.then(
        r"\vec a = (\hat n \cdot \vec a)\,\hat n + \hat n \times (\vec a \times \hat n)",
        r"solve for $\vec a$",
        [unit],
    )


@derivation("Constant speed", rank="exercise")
def constant_speed(d: Derivation) -> Step:
    """A body moves at a constant speed, along any curve. Show that its acceleration is perpendicular to its
    velocity.
    """
    steady = d.suppose(equal(derivative(dot(v_vec, v_vec)), 0), "the square of the speed is constant")
    product = steady.then(r"2\,\vec v \cdot \dot{\vec v} = 0", "the product rule gives two equal terms")
    return product.then(r"\vec v \cdot \dot{\vec v} = 0", "divide by 2")
