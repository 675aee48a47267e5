r"""The orbit in space.

An observer has a position and a velocity, in some fixed frame with axes $X$, $Y$ and $Z$. These six numbers
change from moment to moment. The *elements* are six others, of which only one does: $p$ or $a$ gives the size
of the orbit and $e$ its shape, three angles say how it lies in space, and $\theta$ where the planet is on it.

This chapter goes from the first six to the second, and back. It holds for every conic, except that
a parabola has no $a$.
"""

from math import degrees
from typing import Any

from sympy import acos, cos, sin, sqrt

from kepler_sym import (
    Derivation,
    Step,
    at,
    column,
    constants,
    cross,
    derivation,
    dot,
    equal,
    norm,
    rate,
    t,
    varying,
    vector,
)

from . import orbit_drawings
from .binet import orbit_equation, orbit_radial_velocity
from .central import angular_momentum_conserved, planar_motion, polar_angular_momentum
from .energy import vis_viva
from .polar import polar_coordinates, polar_frame, polar_velocity, unit_radial
from .runge_lenz import h_vec, lrl_per_unit_mass, routes_agree
from .solar_system import EARTH
from .symbols import (
    A_vec,
    G,
    L,
    L_vec,
    M,
    e,
    k,
    m,
    n_hat,
    p,
    r,
    r_hat,
    r_vec,
    signed_a,
    t_0,
    theta,
    theta_0,
    theta_hat,
    v,
    v_vec,
    x_hat,
    y_hat,
)
from .vectors import radial_velocity

h = constants("h", positive=True, dimension="m^2/s")
h_X, h_Y, h_Z = constants("h_X h_Y h_Z", dimension="m^2/s")
i, Omega, omega = constants("i Omega omega", dimension="angle")
e_vec = vector("e", t, dimension="number")
N_hat, W_hat = vector("N_hat W_hat", dimension="number")
r_0_vec, v_0_vec = vector("r_0", dimension="length"), vector("v_0", dimension="velocity")
r_0 = constants("r_0", positive=True, dimension="length")
Delta_theta = varying("Delta_theta", dimension="angle")
f_L, g_L = varying("f_L", dimension="number"), varying("g_L", dimension="time")

SYMBOLS = {
    h_vec: "the angular momentum per unit mass, of length $h$",
    e_vec: "the eccentricity vector, which points to periapsis",
    i: "the inclination",
    Omega: r"the longitude of the ascending node, which lies along $\hat N$",
    omega: "the argument of periapsis",
    f_L: "Lagrange's first coefficient; $g_L$ is the second",
}

TO_NODE = column(cos(Omega), sin(Omega), 0)
PAST_NODE = column(-cos(i) * sin(Omega), cos(i) * cos(Omega), sin(i))


def in_the_frame(along: Any, across: Any) -> Any:
    """The components of the vector of the orbit's plane that is so far along N̂, and so far along Ŵ."""
    return column(
        along * cos(Omega) - across * cos(i) * sin(Omega),
        along * sin(Omega) + across * cos(i) * cos(Omega),
        across * sin(i),
    )


@derivation("The angular momentum per unit mass", rank="lemma")
def specific_angular_momentum(d: Derivation) -> Step:
    """The planet's mass has no effect on its orbit, and is seldom known. We do without it."""
    d.within(planar_motion, lrl_per_unit_mass)
    specific = d.recall(h_vec)
    scaled = specific.then(r"\vec h = \frac{\vec L}{m}", r"compare with $\vec L$", using=[L_vec])
    scaled.then(equal(rate(h_vec), 0), "so it is conserved", [angular_momentum_conserved]).named("conserved")
    size = d.define(h, L / m, "its length")
    scaled.then(r"\vec h = h\,\hat n", "it is normal to the plane", using=[size, n_hat]).named("normal")
    return specific


@derivation("The width of the orbit")
def width_from_state(d: Derivation) -> Step:
    """The angular momentum alone gives the semi-latus rectum."""
    d.within(specific_angular_momentum, orbit_equation)
    width = d.recall(p).then(r"p = \frac{h^2}{GM}", "put $L = mh$", using=[h]).named("by h")
    return width.then(
        r"p = \frac{|\vec r \times \vec v|^2}{GM}",
        r"$h$ is the length of $\vec h$",
        using=[specific_angular_momentum, specific_angular_momentum.line("normal"), planar_motion[0]],
    )


@derivation("The length of the orbit")
def axis_from_state(d: Derivation) -> Step:
    """The distance and the speed give the major axis, whatever the direction of motion."""
    inverse = d.recall(vis_viva).then(r"\frac{1}{a} = \frac{2}{r} - \frac{v^2}{GM}", "solve for $1/a$")
    axis = inverse.then(r"a = \frac{GMr}{2GM - r v^2}", "invert").named("by the speed")
    d.say("It is negative above the escape speed.")
    return axis.then(
        r"a = \frac{GM |\vec r|}{2GM - |\vec r| |\vec v|^2}", "in terms of the two vectors", using=[r, v]
    )


axis_from_state.worked(
    "A satellite is 7071 km from the centre of the Earth, and moves at 7.681 km/s. So",
    signed_a,
    {**EARTH, "r": "7071 km", "v": "7.681 km/s"},
    "km",
    line="by the speed",
)


@derivation("The eccentricity vector")
def eccentricity_vector(d: Derivation) -> Step:
    """Scale the Laplace-Runge-Lenz vector so that it has no dimension."""
    d.within(routes_agree)
    scaled = d.define(e_vec, A_vec / (m * k), "the eccentricity vector")
    scaled.then(r"\vec e = e\,\hat x", "it points to periapsis", using=[routes_agree.line("vector")]).named(
        "direction"
    )
    return scaled.then(
        r"\vec e = \frac{\vec v \times (\vec r \times \vec v)}{GM} - \frac{\vec r}{|\vec r|}",
        r"write out $\vec A$, and the mass cancels",
        using=[A_vec, L_vec, k, r_hat, r],
    )


@derivation("The shape of the orbit")
def eccentricity_from_state(d: Derivation) -> Step:
    """The vector has its name from its length."""
    return d.recall(eccentricity_vector.line("direction")).then(
        r"e = |\vec e|", "take lengths", using=[polar_coordinates.line("orthonormal")[0]]
    )


@derivation("The inclination")
def inclination(d: Derivation) -> Step:
    r"""The plane of the orbit is tilted against the $XY$ plane by the angle between $\vec h$ and the $Z$
    axis. If that is more than a right angle, the planet goes round backwards.
    """
    d.within(specific_angular_momentum)
    conserved, normal = map(specific_angular_momentum.line, ("conserved", "normal"))
    axes = {h_X: column(1, 0, 0), h_Y: column(0, 1, 0), h_Z: column(0, 0, 1)}
    parts = [d.define(part, dot(h_vec, axis), "a component", [conserved]) for part, axis in axes.items()]
    resolved = d.show(equal(h_vec, column(*axes)), "put them together", using=parts).named("components")
    square = resolved.then("h^2 = h_X^2 + h_Y^2 + h_Z^2", "Pythagoras", using=[normal, planar_motion[0]])
    inside = square.then(r"1 - \frac{h_Z^2}{h^2} \ge 0").hide()
    tilt = d.define(i, acos(h_Z / h), "the inclination", using=[inside])
    tilt.then(r"0 \le i \le \pi", "the range of an arccosine").keep()
    size = square.solve_for(h).hide()
    by_cosine = tilt.substitute(size).named("by the cosine")
    d.say(r"Near 0 and $\pi$ the cosine hardly changes, so a computer needs the sine as well.")
    both = tilt.then(
        r"h\cos i = h_Z, \quad h\sin i = \sqrt{h_X^2 + h_Y^2}", "take the cosine and the sine", using=[square]
    ).named("resolved")
    d.layout(box=[by_cosine], fold=parts)
    return both.then(
        r"\sqrt{h_X^2 + h_Y^2 + h_Z^2} \cos i = h_Z, \quad"
        r" \sqrt{h_X^2 + h_Y^2 + h_Z^2} \sin i = \sqrt{h_X^2 + h_Y^2}",
        "substitute for $h$",
        using=[size],
    )


@inclination.figure(
    r"The orbit rises through the $XY$ plane at the ascending node. The angle $\Omega$ lies in that plane,"
    r" and $\omega$ and $\theta$ in the plane of the orbit.",
    size=(5.4, 3.9),
    first=True,
)
def three_angles(axes: Any) -> None:
    orbit_drawings.orbit_in_space(axes, position_from_elements.function("r_vec"))


MOMENTUM = {h_X: "11000 km^2/s", h_Y: "-40000 km^2/s", h_Z: "35000 km^2/s"}

inclination.worked(
    r"That satellite is at $(5000, 4000, 3000)$ km, and its velocity is $(-5, 3, 5)$ km/s. Their cross"
    " product is $(11000, -40000, 35000)$ km²/s, and so",
    i,
    MOMENTUM,
    "deg",
    line="by the cosine",
)


@derivation("The ascending node")
def ascending_node(d: Derivation) -> Step:
    r"""The two planes meet in a line, which is perpendicular both to $\vec h$ and to the $Z$ axis. The
    planet crosses it upwards in the direction $(-h_Y, h_X, 0)$. If the planes coincide, any direction
    will do.
    """
    resolved = inclination.line("resolved")
    d.within(inclination)
    node = d.angle(Omega, (-h_Y, h_X), h * sin(i), "the longitude of the node", using=[resolved[1]])
    d.show(
        equal(n_hat, column(sin(i) * sin(Omega), -sin(i) * cos(Omega), cos(i))),
        r"divide $\vec h$ by its length",
        using=[node, resolved[0], inclination.line("components"), specific_angular_momentum.line("normal")],
    ).named("normal")
    d.say("The cosine alone would leave two angles to choose from. The sine decides.")
    return node.then(
        r"\sqrt{h_X^2 + h_Y^2} \cos\Omega = -h_Y, \quad \sqrt{h_X^2 + h_Y^2} \sin\Omega = h_X",
        r"substitute for $h \sin i$",
        using=[resolved[1]],
    )


ascending_node.worked(
    "For the satellite the root is 41485 km²/s. The cosine is 40000/41485, which allows an angle of either"
    " sign, and the sine is 11000/41485, which is positive. So it crosses the equator northwards at",
    Omega,
    lambda: degrees(ascending_node.function("Omega")(h_X=11000, h_Y=-40000)),
    "degrees",
)


@derivation("The argument of periapsis")
def argument_of_periapsis(d: Derivation) -> Step:
    """It remains to say how the orbit is turned within its plane. Measure from the node, in the direction
    of motion. On a circle, any direction will do for periapsis.
    """
    d.within(ascending_node, eccentricity_vector)
    normal = ascending_node.line("normal")
    node = d.define(N_hat, TO_NODE, "towards the node")
    past = d.define(W_hat, cross(n_hat, N_hat), "a quarter turn further on")
    past = past.then(equal(W_hat, PAST_NODE), "multiply out", using=[normal, node]).named("past the node")
    d.say(r"These two are perpendicular unit vectors in the plane of the orbit, in which $\hat x$ lies too.")
    flat = d.show(r"\hat n \cdot \hat x = 0", using=[x_hat, unit_radial[1], polar_frame[2]]).hide()
    whole = d.show(
        r"\hat x = (\hat x \cdot \hat N)\,\hat N + (\hat x \cdot \hat W)\,\hat W"
        r" + (\hat n \cdot \hat x)\,\hat n",
        using=[node, past, normal],
    ).hide()
    resolved = d.show(
        r"\hat x = (\hat x \cdot \hat N)\,\hat N + (\hat x \cdot \hat W)\,\hat W", "resolve it", [whole, flat]
    )
    squares = d.show(
        r"(\hat x \cdot \hat N)^2 + (\hat x \cdot \hat W)^2 + (\hat n \cdot \hat x)^2 = \hat x \cdot \hat x",
        using=[node, past, normal],
    ).hide()
    circle = d.show(
        r"(\hat x \cdot \hat N)^2 + (\hat x \cdot \hat W)^2 = |\hat x|^2", "Pythagoras", [squares, flat]
    )
    unit = d.show(r"|\hat x| = 1", using=[polar_coordinates.line("orthonormal")[0]]).hide()
    point = dot(x_hat, N_hat), dot(x_hat, W_hat)
    turn = d.angle(omega, point, norm(x_hat), "the argument of periapsis", using=[circle])
    resolved.then(r"\hat x = \cos\omega\,\hat N + \sin\omega\,\hat W", "the length is 1", [turn, unit]).named(
        "x"
    )
    return turn.then(
        equal(e * cos(omega), dot(e_vec, TO_NODE)) & equal(e * sin(omega), dot(e_vec, PAST_NODE)),
        "multiply by $e$",
        using=[eccentricity_vector.line("direction"), node, past, unit],
    )


@derivation("The place on the orbit")
def true_anomaly_from_state(d: Derivation) -> Step:
    """The distance gives the cosine of the last element, and the radial velocity its sine."""
    d.within(width_from_state)
    cosine = d.recall(orbit_equation).then(r"e\cos\theta = \frac{p}{r} - 1", "solve for the cosine")
    strength = d.show(
        r"\frac{k}{L} = \sqrt{\frac{GM}{p}}", "both sides have the same square", using=[k, p]
    ).named("speed")
    outward = (
        d.recall(orbit_radial_velocity)
        .then(r"\dot r = \sqrt{\frac{GM}{p}}\,e\sin\theta", "substitute for $k/L$", using=[strength])
        .named("outward")
    )
    return d.show(
        r"e\cos\theta = \frac{p}{|\vec r|} - 1, \quad"
        r" e\sin\theta = \sqrt{\frac{p}{GM}}\,\frac{\vec r \cdot \vec v}{|\vec r|}",
        r"write $r$ and $\dot r$ with the two vectors",
        using=[cosine, outward, radial_velocity, r],
    )


@derivation("Position and velocity in the plane", rank="lemma")
def state_in_plane(d: Derivation) -> Step:
    r"""Now for the way back. First use the orbit's own axes, with $\hat x$ towards periapsis."""
    d.within(true_anomaly_from_state, polar_coordinates)
    radial = d.recall(polar_coordinates.line("radial"))
    radial.then(r"\vec r = r\,(\cos\theta\,\hat x + \sin\theta\,\hat y)", "multiply by $r$", [r_hat]).named(
        "position"
    )
    tangent = d.show(
        r"\hat\theta = -\sin\theta\,\hat x + \cos\theta\,\hat y", "a quarter turn on", using=[x_hat, y_hat]
    ).named("tangent")
    across = d.show(
        r"r \dot\theta = \sqrt{\frac{GM}{p}}\,(1 + e\cos\theta)",
        r"put the orbit into $r\dot\theta = L/(mr)$",
        using=[polar_angular_momentum, orbit_equation, true_anomaly_from_state.line("speed"), p, k],
    )
    polar = (
        d.recall(polar_velocity)
        .then(
            r"\vec v = \sqrt{\frac{GM}{p}} \left(e\sin\theta\,\hat r + (1 + e\cos\theta)\,\hat\theta\right)",
            "substitute for both speeds",
            using=[true_anomaly_from_state.line("outward"), across],
        )
        .named("polar")
    )
    return polar.then(
        r"\vec v = \sqrt{\frac{GM}{p}} \left(-\sin\theta\,\hat x + (e + \cos\theta)\,\hat y\right)",
        "substitute for both directions",
        using=[radial, tangent],
    )


@derivation("The position from the elements")
def position_from_elements(d: Derivation) -> Step:
    r"""The orbit's own axes are $\hat N$ and $\hat W$, turned through $\omega$."""
    d.within(argument_of_periapsis, state_in_plane)
    first, past = map(argument_of_periapsis.line, ("x", "past the node"))
    quarter = d.show(
        r"\hat y = \hat n \times \hat x",
        "a quarter turn about the normal",
        using=[x_hat, y_hat, theta_hat, unit_radial[1], planar_motion[0]],
    )
    second = quarter.then(
        r"\hat y = -\sin\omega\,\hat N + \cos\omega\,\hat W",
        r"it takes $\hat N$ to $\hat W$, and $\hat W$ to $-\hat N$",
        using=[first, N_hat, past, ascending_node.line("normal")],
    ).named("y")
    turned = (
        d.recall(state_in_plane.line("position"))
        .then(
            r"\vec r = r \left(\cos(\omega + \theta)\,\hat N + \sin(\omega + \theta)\,\hat W\right)",
            "substitute for the axes, and add the angles",
            using=[first, second],
        )
        .named("from the node")
    )
    return turned.then(
        equal(r_vec, p / (1 + e * cos(theta)) * in_the_frame(cos(omega + theta), sin(omega + theta))),
        "write out the components",
        using=[orbit_equation, N_hat, past],
    )


@derivation("The velocity from the elements")
def velocity_from_elements(d: Derivation) -> Step:
    """Do the same to the velocity."""
    d.within(position_from_elements)
    along, across = -(sin(omega + theta) + e * sin(omega)), cos(omega + theta) + e * cos(omega)
    turned = d.recall(state_in_plane).then(
        equal(v_vec, sqrt(G * M / p) * (along * N_hat + across * W_hat)),
        "substitute for the axes, and add the angles",
        using=[argument_of_periapsis.line("x"), position_from_elements.line("y")],
    )
    return turned.then(
        equal(v_vec, sqrt(G * M / p) * in_the_frame(along, across)),
        "write out the components",
        using=[N_hat, argument_of_periapsis.line("past the node")],
    )


@derivation("Lagrange's coefficients")
def lagrange_coefficients(d: Derivation) -> Step:
    r"""There is a way forward that needs none of the three angles. The position and the velocity at $t_0$
    span the plane of the orbit, so every later position is a combination of them.

    The two coefficients are known as $f$ and $g$. We add an $L$, since $f$ is the force in this book.
    """
    d.within(state_in_plane)
    place = d.define(r_0_vec, at(r_vec, t_0), "the starting position")
    velocity = d.define(v_0_vec, at(v_vec, t_0), "the starting velocity")
    distance = d.define(r_0, at(r, t_0), "the starting distance")
    distance.then(r"r_0 = |\vec r_0|", "it is a length", using=[place, r]).named("start")
    swept = d.define(Delta_theta, theta - theta_0, "the angle swept since then")
    initial = d.recall(theta).hide()[1]
    momentum = d.show(r"\sqrt{\frac{GM}{p}} = \frac{h}{p}", using=[width_from_state.line("by h")]).hide()
    outward = d.show(r"\vec r_0 = r_0\,\hat r(t_0)", "in the starting frame", [place, distance, r_hat])
    moving = d.show(
        r"\vec v_0 = \frac{h}{p}\,e\sin\theta_0\,\hat r(t_0) + \frac{h}{r_0}\,\hat\theta(t_0)",
        "the same for the velocity",
        using=[velocity, state_in_plane.line("polar"), momentum, orbit_equation, distance, initial],
    )
    turned = d.show(
        r"\vec r = r\cos(\Delta\theta)\,\hat r(t_0) + r\sin(\Delta\theta)\,\hat\theta(t_0)",
        r"the radius has turned through $\Delta\theta$",
        using=[
            swept,
            initial,
            *map(state_in_plane.line, ("position", "tangent")),
            polar_coordinates.line("radial"),
        ],
    )
    d.say(r"Only $\vec v_0$ has a part along $\hat\theta(t_0)$, which fixes its coefficient.")
    second = d.define(g_L, r * r_0 * sin(Delta_theta) / h, "the coefficient of the velocity").named("g")
    first = d.define(
        f_L, r / r_0 * cos(Delta_theta) - r / p * e * sin(theta_0) * sin(Delta_theta), "that of the position"
    )
    combined = turned.then(
        r"\vec r = f_L\,\vec r_0 + g_L\,\vec v_0",
        "eliminate the frame",
        using=[outward, moving, first, second],
    )
    d.say("The orbit equation, at both instants, removes the eccentricity.")
    start = d.show(
        r"e\cos\theta_0 = \frac{p}{r_0} - 1", "at $t_0$", using=[orbit_equation, distance, initial]
    )
    now = d.show(
        r"\frac{p}{r} = 1 + \left(\frac{p}{r_0} - 1\right) \cos(\Delta\theta)"
        r" - e\sin\theta_0 \sin(\Delta\theta)",
        r"expand $\cos(\theta_0 + \Delta\theta)$",
        using=[orbit_equation, start, swept],
    ).named("orbit")
    short = first.then(
        r"f_L = 1 - \frac{r}{p}\,(1 - \cos(\Delta\theta))",
        "this takes the place of the two terms",
        using=[now],
    ).named("f")
    sine = d.show(
        r"e\sin\theta_0 = \frac{p\,\vec r_0 \cdot \vec v_0}{h r_0}",
        r"multiply $\vec r_0$ by $\vec v_0$",
        using=[outward, moving, unit_radial[0], polar_frame[1]],
    ).named("sine")
    now.then(
        r"\frac{p}{r} = 1 + \left(\frac{p}{r_0} - 1\right) \cos(\Delta\theta)"
        r" - \frac{p\,\vec r_0 \cdot \vec v_0}{h r_0} \sin(\Delta\theta)",
        "so the start gives the distance too",
        using=[sine],
    ).named("distance")
    d.layout(box=[second, combined, short])
    return combined


@derivation("The velocity by Lagrange's coefficients")
def lagrange_rates(d: Derivation) -> Step:
    """The two starting vectors are constant, so the rates of the coefficients give the velocity."""
    d.within(lagrange_coefficients)
    first, second, orbit, sine = map(lagrange_coefficients.line, ("f", "g", "orbit", "sine"))
    turning = d.show(
        r"\frac{d}{dt}(\Delta\theta) = \frac{h}{r^2}",
        "the second law",
        [Delta_theta, polar_angular_momentum, h],
    )
    outward = d.recall(orbit).then(
        r"\dot r = \frac{h}{p} \left(\left(\frac{p}{r_0} - 1\right) \sin(\Delta\theta)"
        r" + e\sin\theta_0 \cos(\Delta\theta)\right)",
        "differentiate",
        using=[turning],
    )

    f_raw = d.show(
        r"\dot f_L = -\frac{\dot r}{p}\,(1 - \cos(\Delta\theta)) - \frac{h}{pr} \sin(\Delta\theta)",
        "differentiate $f_L$",
        using=[first, turning],
    )
    long = f_raw.then(
        r"\dot f_L = \frac{h}{p} \left(\frac{e\sin\theta_0}{p}\,(1 - \cos(\Delta\theta))"
        r" - \frac{\sin(\Delta\theta)}{r_0}\right)",
        r"substitute for $\dot r$ and $1/r$",
        using=[outward, orbit],
    )
    f_rate = long.then(
        r"\dot f_L = \frac{(\vec r_0 \cdot \vec v_0)(1 - \cos(\Delta\theta)) - h\sin(\Delta\theta)}{p r_0}",
        r"substitute for $e\sin\theta_0$",
        using=[sine],
    ).named("f")
    g_raw = d.show(
        r"\dot g_L = \frac{r_0 \dot r}{h} \sin(\Delta\theta) + \frac{r_0}{r} \cos(\Delta\theta)",
        "differentiate $g_L$",
        using=[second, turning],
    )
    g_rate = g_raw.then(
        r"\dot g_L = 1 - \frac{r_0}{p}\,(1 - \cos(\Delta\theta))",
        r"substitute for $\dot r$ and $1/r$",
        [outward, orbit],
    ).named("g")
    velocity = d.show(
        r"\vec v = \dot f_L\,\vec r_0 + \dot g_L\,\vec v_0",
        "differentiate the position",
        using=[lagrange_coefficients, v_vec],
    )
    d.layout(box=[f_rate, g_rate, velocity])
    return velocity


@derivation("Height above the plane", rank="exercise")
def height_above_plane(d: Derivation) -> Step:
    """Find the sine of a satellite's latitude, if the $XY$ plane is that of the equator. How far north does
    the satellite get?
    """
    position = d.recall(position_from_elements.line("from the node"))
    d.say(r"The latitude is greatest a quarter turn past the node, where its sine is $\sin i$.")
    return position.then(
        equal(dot(r_vec, column(0, 0, 1)) / r, sin(i) * sin(omega + theta)),
        "take the $Z$ component, and divide by $r$",
        using=[N_hat, argument_of_periapsis.line("past the node")],
    )


@derivation("A check on the coefficients", rank="exercise")
def lagrange_determinant(d: Derivation) -> Step:
    r"""Use the conservation of angular momentum to find $f_L \dot g_L - \dot f_L g_L$."""
    d.within(lagrange_rates)
    product = d.show(
        r"\vec h = (f_L \dot g_L - \dot f_L g_L)\,\vec r_0 \times \vec v_0",
        "cross the position with the velocity",
        using=[h_vec, lagrange_coefficients, lagrange_rates],
    )
    normal = specific_angular_momentum.line("normal")
    start = d.show(
        r"\vec r_0 \times \vec v_0 = h\,\hat n", "at $t_0$", using=[h_vec, normal, r_0_vec, v_0_vec]
    )
    return product.then(
        r"f_L \dot g_L - \dot f_L g_L = 1", "compare the two", using=[start, normal, planar_motion[0]]
    )
