"""Other forces, and a third body.

Each section of this chapter changes the premises, and names its own. They show how special the inverse
square is: it is the only force that Kepler's laws allow, and the smallest addition spoils them.
"""

from typing import Any

from sympy import cos, pi, sin, sqrt

from kepler_sym import (
    Derivation,
    Step,
    column,
    constants,
    derivation,
    derivative,
    dot,
    equal,
    norm,
    rate,
    t,
    varying,
    vector,
)

from . import perturbation_drawings
from .binet import binet_general, distance
from .central import central_force, newton
from .polar import polar_acceleration, unit_radial
from .symbols import G, L, M, T, a, b, e, f, m, m_1, m_2, p, r, r_hat, theta, u, v_vec
from .vectors import radial_velocity

h = constants("h", positive=True, dimension="m^2/s")
K = constants("K", positive=True, dimension="s^2/m^3")
nu = constants("nu", positive=True, dimension="number")
p_1, s = constants("p_1 s", positive=True, dimension="length")
m_3 = constants("m_3", positive=True, dimension="mass")
C = constants("C", nonnegative=True, dimension="m^-1")
C_1, C_2 = constants("C_1 C_2", dimension="m^-1")
delta, Delta_phi = constants("delta Delta_phi", dimension="angle")
strength = constants("lambda", dimension="N m^3")
omega = constants("omega", dimension="angular velocity")
gamma, E = varying("gamma", nonnegative=True, dimension="kg/s"), varying("E", dimension="energy")


@derivation("The inverse square from Kepler's laws")
def inverse_square_from_kepler(d: Derivation) -> Step:
    """Newton argued in the other direction. Take Kepler's laws as given, and ask what force they require."""
    d.within(polar_acceleration)
    first = d.suppose(equal(r, p / (1 + e * cos(theta))), "Kepler's first law")
    second = d.suppose(r"r^2 \dot\theta = h", "Kepler's second law")
    d.say("The second law leaves the acceleration no tangential part, and the first fixes its radial part.")
    tangential = second.then(r"r \ddot\theta + 2 \dot r \dot\theta = 0", "differentiate, and divide by $r$")
    moving = first.then(r"\dot r = \frac{r^2 \dot\theta}{p}\,e \sin\theta", "differentiate the first law")
    outward = moving.then(r"\dot r = \frac{he}{p} \sin\theta", "put in the second", [second])
    again = outward.then(r"\ddot r = \frac{h^2}{p r^2}\,e \cos\theta", "do both once more", [second])
    by_distance = again.then(
        r"\ddot r = \frac{h^2}{r^3} - \frac{h^2}{p r^2}", r"eliminate $e\cos\theta$ by the first law", [first]
    )
    radial = by_distance.then(
        r"\ddot r - r \dot\theta^2 = -\frac{h^2}{p r^2}", r"the first term is $r\dot\theta^2$", [second]
    )
    acceleration = d.show(
        r"\ddot{\vec r} = -\frac{h^2}{p r^2}\,\hat r",
        "put both parts into the acceleration",
        [polar_acceleration, tangential, radial],
    )
    d.say("So each planet feels an inverse square. The third law makes it the same one for them all.")
    ellipse = d.suppose(equal(h, 2 * pi * a * b / T) & equal(p, b**2 / a), "one period sweeps the ellipse")
    third = d.suppose(r"T^2 = K a^3", "Kepler's third law")
    square = ellipse.then(r"\frac{h^2}{p} = \frac{4\pi^2 a^3}{T^2}", "square $h$ and divide; $b$ cancels")
    shared = square.then(r"\frac{h^2}{p} = \frac{4\pi^2}{K}", "put in the third law", [third])
    return d.show(
        r"\vec F = -\frac{4\pi^2}{K}\,\frac{m}{r^2}\,\hat r",
        "multiply the acceleration by $m$",
        [newton, acceleration, shared],
    )


@derivation("Precession under an added inverse cube")
def precessing_orbit(d: Derivation) -> Step:
    """Add a second attraction that falls off as the cube. Binet's equation stays linear, at a
    new frequency.
    """
    d.within(binet_general)
    force = d.suppose(r"\vec F = -\left(\frac{GMm}{r^2} + \frac{\lambda}{r^3}\right) \hat r", "the force")
    radial = d.define(f, -G * M * m / r**2 - strength / r**3, "its outward component")
    central = d.establish(central_force, "so the force is central", [force, radial])
    binet = d.show(
        equal(derivative(u, theta, 2) + u, G * M * m**2 / L**2 + m * strength * u / L**2),
        "put it into Binet's equation",
        [binet_general, radial, distance],
    )
    d.suppose(r"m \lambda < L^2", "the addition is too weak to pull the planet in")
    frequency = d.define(nu, sqrt(1 - m * strength / L**2), "the new frequency").named("frequency")
    width = d.define(p_1, (nu * L) ** 2 / (G * M * m**2), "the new semi-latus rectum")
    oscillator = binet.then(
        equal(derivative(u, theta, 2) + nu**2 * u, nu**2 / p_1), "gather the terms in $u$", [frequency, width]
    )
    d.say(r"Solve it as for gravity alone, with $\nu\theta$ in place of $\theta$.")
    shift, slope = r"\left(u - \frac{1}{p_1}\right)", r"\frac{1}{\nu} \frac{du}{d\theta}"
    first = d.define(
        C_1, rf"{shift} \cos(\nu\theta) - {slope} \sin(\nu\theta)", "this has a zero derivative", [oscillator]
    )
    second = d.define(C_2, rf"{shift} \sin(\nu\theta) + {slope} \cos(\nu\theta)", "so has this", [oscillator])
    amplitude = d.define(C, sqrt(C_1**2 + C_2**2), "the amplitude")
    phase = d.angle(delta, (C_1, C_2), C, "the phase", [amplitude])
    solution = d.show(
        r"u = \frac{1}{p_1} + C \cos(\nu\theta - \delta)",
        "eliminate the slope, and join the cosine and the sine",
        [first, second, phase],
    )
    d.layout(fold=[central, first, second, amplitude, phase])
    return solution.then(r"r = \frac{p_1}{1 + p_1 C \cos(\nu\theta - \delta)}", "invert", [u])


precessing_orbit.remark(
    r"""The distance repeats when the angle has grown by $2\pi/\nu$. In each cycle the periapsis therefore
    advances by exactly $2\pi/\nu - 2\pi$, and in general the orbit never closes.
    """
)


@precessing_orbit.figure(r"Five cycles of a precessing orbit, with $\nu = 0.93$.", size=(3.6, 3.0))
def rosette(axes: Any) -> None:
    perturbation_drawings.rosette(axes, precessing_orbit.function("r"))


@derivation("Drag can only lower the energy")
def drag_lowers_energy(d: Derivation) -> Step:
    r"""Add a force against the velocity. Its coefficient $\gamma$ may vary in any way, but is
    never negative.
    """
    d.within(newton)
    force = d.suppose(r"\vec F = -\frac{GMm}{r^2}\,\hat r - \gamma\,\vec v", "gravity and drag")
    energy = d.define(E, m * dot(v_vec, v_vec) / 2 - G * M * m / r, "the energy")
    rates = energy.then(
        r"\dot E = \vec v \cdot \vec F + \frac{GMm}{r^2}\,\dot r",
        "differentiate; the mass times the acceleration is the force",
        [newton, v_vec],
    )
    power = force.then(
        r"\vec v \cdot \vec F = -\frac{GMm}{r^2}\,\dot r - \gamma\,|\vec v|^2",
        r"take the dot product of the force with $\vec v$",
        [radial_velocity, r_hat],
    )
    loss = rates.then(equal(rate(E), -gamma * norm(v_vec) ** 2), "the work of gravity cancels", [power])
    falling = loss.then(rate(E) <= 0, "neither factor is negative")
    d.layout(box=[loss, falling])
    return falling


drag_lowers_energy.remark(
    """Less energy means a smaller orbit, and a smaller orbit is a faster one. So the thin air that rubs on a
    satellite *speeds it up*, as it spirals down.
    """
)


@derivation("Lagrange's equilateral solution")
def lagrange_triangle(d: Derivation) -> Step:
    r"""Three bodies have no general solution in closed form, but Lagrange found a special one.

    Put three masses at the corners of an equilateral triangle of side $s$, and turn it about their centre of
    mass at a steady rate $\omega$. Start from two sides of the triangle.
    """
    masses, total = (m_1, m_2, m_3), m_1 + m_2 + m_3
    c_2, c_3 = vector("c_2 c_3", t, dimension="length")
    r_1, r_2, r_3 = places = [vector(f"r_{i}", t, dimension="length") for i in (1, 2, 3)]
    pulls = [vector(f"g_{i}", t, dimension="acceleration") for i in (1, 2, 3)]
    sides = [
        d.define(side, s * column(cos(omega * t + lead), sin(omega * t + lead), 0), name)
        for side, lead, name in ((c_2, 0, "one side"), (c_3, pi / 3, "the other, 60° ahead"))
    ]
    d.say("Place the bodies so that their centre of mass is at the origin.")
    corners = [
        d.define(r_1, r"-\frac{m_2 \vec c_2 + m_3 \vec c_3}{m_1 + m_2 + m_3}", "the first body"),
        d.define(r_2, r"\vec r_1 + \vec c_2", "the second"),
        d.define(r_3, r"\vec r_1 + \vec c_3", "the third"),
    ]
    equilateral = d.show(
        r"|\vec r_2 - \vec r_1| = s, \quad |\vec r_3 - \vec r_1| = s, \quad |\vec r_3 - \vec r_2| = s",
        "subtract, and take the lengths",
        using=[*corners, *sides],
    )
    circling = d.show(
        r"\ddot{\vec r}_1 = -\omega^2 \vec r_1, \quad \ddot{\vec r}_2 = -\omega^2 \vec r_2,"
        r" \quad \ddot{\vec r}_3 = -\omega^2 \vec r_3",
        "differentiate twice: each body moves on a circle",
        using=[*corners, *sides],
    )
    d.say("Now add up the pulls on each body, per unit of its mass. All three distances are the same.")
    laws, fields = [], []
    for here, pull, which in zip(places, pulls, ("first", "second", "third"), strict=True):
        others = [(mass, there - here) for mass, there in zip(masses, places, strict=True) if there != here]
        newtonian = sum(G * mass * gap / norm(gap) ** 3 for mass, gap in others)
        laws.append(d.define(pull, newtonian, f"the pull on the {which}", [equilateral]))
        fields.append(
            laws[-1].then(
                equal(pull, -G * total / s**3 * here),
                "each distance is $s$, and the centre of mass is at the origin",
                [equilateral, *corners],
            )
        )
    apart = d.show(r"\vec r_1 \ne \vec r_2", "they are apart", [equilateral[0]])
    d.layout(fold=laws[1:], hide=[apart])
    d.say(
        "Every pull points to the centre of mass, in the same proportion. One rate therefore suits all three."
    )
    return d.show(
        r"\ddot{\vec r}_1 = \vec g_1, \quad \ddot{\vec r}_2 = \vec g_2, \quad \ddot{\vec r}_3 = \vec g_3"
        r" \iff \omega^2 = \frac{G\,(m_1 + m_2 + m_3)}{s^3}",
        "compare the accelerations with the pulls",
        using=[circling, *fields, apart],
    )


@lagrange_triangle.figure(
    "Three unequal masses, each on its own circle about their centre of mass.", size=(3.2, 3.0), first=True
)
def turning_triangle(axes: Any) -> None:
    perturbation_drawings.triangle(axes)


lagrange_triangle.remark(
    "Thousands of Trojan asteroids keep such places, 60° ahead of Jupiter and 60° behind it."
)


@derivation("Kepler's constant", rank="exercise")
def keplers_constant(d: Derivation) -> Step:
    """Compare the force that Kepler's laws require with Newton's law of gravitation. What does the constant
    $K$ of the third law measure?
    """
    d.within(inverse_square_from_kepler)
    law = d.suppose(r"\vec F = -\frac{GMm}{r^2}\,\hat r", "Newton's law of gravitation")
    same = law.then(
        r"\frac{GMm}{r^2} = \frac{4\pi^2 m}{K r^2}",
        r"equate the components along $\hat r$",
        [inverse_square_from_kepler, unit_radial[0]],
    )
    return same.then(r"M = \frac{4\pi^2}{GK}", "solve for the mass of the Sun")


@derivation("Measuring the inverse cube", rank="exercise")
def strength_from_precession(d: Derivation) -> Step:
    r"""An astronomer sees a periapsis advance by $\Delta\phi$ in each cycle. How strong an inverse cube would
    account for that?
    """
    d.within(precessing_orbit)
    advance = d.define(Delta_phi, 2 * pi / nu - 2 * pi, "the advance in one cycle")
    frequency = advance.then(r"\nu = \frac{2\pi}{2\pi + \Delta\phi}", r"solve for $\nu$")
    solved = d.show(r"\lambda = \frac{L^2}{m}\,(1 - \nu^2)", r"solve the definition of $\nu$", [nu])
    return solved.then(
        r"\lambda = \frac{L^2}{m} \left(1 - \left(\frac{2\pi}{2\pi + \Delta\phi}\right)^2\right)",
        r"put in $\nu$",
        [frequency],
    )
