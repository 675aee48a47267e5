r"""Relativity.

Mercury's perihelion moves forward by 43 seconds of arc in a century more than the other planets can account
for. Einstein's general relativity explains it. That theory is beyond this book, but all it does to an orbit
is to add one small term to Binet's equation. We take that equation as a hypothesis, and solve it.

Newton's laws are not used in this chapter. The solution is exact up to the last section, which expands it to
first order.
"""

from collections.abc import Iterator
from typing import Any

from sympy import cos, pi, sin

from kepler_sym import (
    Derivation,
    Step,
    at,
    constants,
    derivation,
    derivative,
    during,
    equal,
    rate,
    t,
    varying,
)

from . import perturbation_drawings
from .solar_system import AU, DAY, PLANETS, SUN, YEAR
from .symbols import G, M, a, e, p, t_0, t_1, t_2, theta, u

c, V = constants("c V", positive=True, dimension="speed")
h = constants("h", positive=True, dimension="m^2/s")
epsilon = constants("epsilon", positive=True, dimension="number")
K, C_1, C_2 = constants("K C_1 C_2", dimension="number")
Delta_phi = constants("Delta_phi", dimension="angle")
xi, eta = varying("xi eta", dimension="number")
w = varying("w", positive=True, dimension="number")
psi = varying("psi", dimension="angle")
slope = derivative(xi, theta)

SYMBOLS = {
    c: "the speed of light",
    Delta_phi: "the angle by which the perihelion advances in one turn",
}

LIGHT, ARCSECOND, CENTURY = 299792458.0, float(pi) / 648000, 100 * YEAR
MERCURY = {**SUN, "c": LIGHT, "a": PLANETS["Mercury"][0] * AU, "e": 0.20563}


@derivation("The relativistic orbit between its apsides", rank="lemma")
def relativistic_slope(d: Derivation) -> Step:
    r"""As before, $u$ is the inverse distance, and $h$ is the angular momentum for each unit of mass.

    The orbit is no longer an ellipse, but it still has a least and a greatest distance. We let those two
    define $a$ and $e$, as they do for an ellipse.
    """
    d.suppose(rate(theta) > 0, "the planet goes round")
    law = d.suppose(
        r"\frac{d^2u}{d\theta^2} + u = \frac{GM}{h^2} + \frac{3GMu^2}{c^2}",
        "Binet's equation in general relativity",
    )
    d.suppose("0 < e < 1", "the two distances differ")
    du = derivative(u, theta)
    near = d.suppose(
        equal(at(u, t_0), 1 / (a * (1 - e))) & equal(at(du, t_0), 0), "the planet is at perihelion at $t_0$"
    )
    later = d.suppose(during(t, t_1), "the motion lasts until $t_1$")
    far = d.suppose(
        equal(at(u, t_1), 1 / (a * (1 + e))) & equal(at(du, t_1), 0), "the planet is at aphelion at $t_1$"
    )
    width = d.define(p, r"a\,(1 - e^2)", "as for an ellipse")
    d.say(
        r"Two pure numbers shorten the algebra. The first measures the new term against the old, and is"
        r" $2.7 \times 10^{-8}$ for Mercury. The second would be $e\cos\theta$ on Newton's orbit."
    )
    small = d.define(epsilon, G * M / (c**2 * p), "the strength of the correction")
    scaled = d.define(xi, p * u - 1, "the departure from a circle")
    motion = d.show(
        r"\frac{d^2\xi}{d\theta^2} + \xi = \frac{GMp}{h^2} - 1 + 3\epsilon\,(1 + \xi)^2",
        "multiply the hypothesis by $p$",
        using=[law, scaled, small],
    )
    d.say(r"Multiply by twice the slope, and every term is a derivative. So there is a first integral.")
    integral = d.define(
        K,
        r"\left(\frac{d\xi}{d\theta}\right)^2 + \xi^2 - 2\left(\frac{GMp}{h^2} - 1\right)\xi"
        r" - 2\epsilon\,(1 + \xi)^3",
        "integrate once",
        using=[motion],
    )
    start = d.show(
        equal(at(xi, t_0), e) & equal(at(slope, t_0), 0), "rescale the perihelion", [near, scaled, width]
    ).named("perihelion")
    end = d.show(
        equal(at(xi, t_1), -e) & equal(at(slope, t_1), 0), "rescale the aphelion", [far, scaled, width]
    )
    first = integral.then(
        r"K = e^2 - 2\left(\frac{GMp}{h^2} - 1\right) e - 2\epsilon\,(1 + e)^3", "at perihelion", [start]
    )
    second = integral.then(
        r"K = e^2 + 2\left(\frac{GMp}{h^2} - 1\right) e - 2\epsilon\,(1 - e)^3", "at aphelion", [end]
    )
    momentum = d.show(
        r"\frac{GMp}{h^2} - 1 = -\epsilon\,(3 + e^2)", "subtract, and divide by $4e$", [first, second]
    ).named("angular momentum")
    level = d.show(r"K = e^2 - 2\epsilon\,(1 + 3e^2)", "average the two instead", [first, second])
    motion.then(
        r"\frac{d^2\xi}{d\theta^2} + \xi = \epsilon\,(6\xi + 3\xi^2 - e^2)", "eliminate $h$", [momentum]
    ).named("motion")
    d.say("The square of the slope is a cubic, and we know two of its roots: it vanishes at each apsis.")
    d.layout(fold=[later])
    return integral.then(
        r"\left(\frac{d\xi}{d\theta}\right)^2 = (e^2 - \xi^2)\,(1 - 2\epsilon\,(3 + \xi))",
        "eliminate $K$ and $h$, and factor",
        using=[level, momentum],
    )


@derivation("An angle that keeps step with the distance")
def relativistic_orbit(d: Derivation) -> Step:
    r"""Without its last factor, that would be the equation of a cosine. We absorb the factor in a new angle
    $\psi$, which grows a little more slowly than $\theta$.
    """
    d.within(relativistic_slope)
    weak = d.suppose(r"2\epsilon\,(3 + \xi) < 1", "the field is not so strong that the planet is captured")
    nearest = weak.then(
        r"2\epsilon\,(3 + e) < 1", "at perihelion", using=[relativistic_slope.line("perihelion")[0]]
    )
    nearest.then(
        r"\frac{2GM\,(3 + e)}{c^2 a\,(1 - e^2)} < 1", r"substitute for $\epsilon$ and $p$", [epsilon, p]
    ).keep()
    factor = d.define(w, r"\sqrt{1 - 2\epsilon\,(3 + \xi)}", "the root of the last factor")
    phase = d.antiderivative(psi, w * rate(theta), reason="the phase, counted from perihelion").named("phase")
    across = d.define(eta, slope / w, r"the slope against $\psi$")
    circle = across.then(r"\eta^2 = e^2 - \xi^2", "square", using=[relativistic_slope, factor])
    first = across.then(r"\dot\xi = \eta\,\dot\psi", "the chain rule", using=[phase[0]])
    change = factor.then(r"\frac{dw}{d\theta} = -\epsilon\eta", "differentiate $w^2$", using=[across])
    product = across.then(
        r"\frac{d^2\xi}{d\theta^2} = w \frac{d\eta}{d\theta} - \epsilon\eta^2",
        r"differentiate $w\eta$",
        using=[change],
    )
    turning = product.then(
        r"\frac{d\eta}{d\theta} = -w\xi",
        "compare with the equation of motion",
        using=[relativistic_slope.line("motion"), circle, factor],
    )
    second = turning.then(r"\dot\eta = -\xi\,\dot\psi", "the chain rule", using=[phase[0]])
    d.say(
        r"So the point $(\xi, \eta)$ goes round a circle. As in Newton's case, two combinations are constant."
    )
    one = d.define(C_1, xi * cos(psi) - eta * sin(psi), "this has a zero derivative", using=[first, second])
    two = d.define(C_2, xi * sin(psi) + eta * cos(psi), "so has this", using=[first, second])
    values = d.show(
        r"C_1 = e, \quad C_2 = 0",
        "evaluate at perihelion",
        using=[one, two, phase[1], across, relativistic_slope.line("perihelion")],
    )
    cosine = d.show(r"\xi = e\cos\psi", r"eliminate $\eta$", using=[one, two, values])
    root = factor.then(r"w = \sqrt{1 - 2\epsilon\,(3 + e\cos\psi)}", "put this into the factor", [cosine])
    root.named("factor")
    d.say(r"The orbit has Kepler's form exactly, but in the angle $\psi$.")
    return cosine.then(r"u = \frac{1 + e\cos\psi}{p}", "return to $u$", using=[xi])


@derivation("The precession of the perihelion", rank="law")
def relativistic_precession(d: Derivation) -> Step:
    r"""The planet is next at perihelion when $\psi$ has grown by $2\pi$. By then $\theta$ has grown by a
    little more. We find how much, to first order in $\epsilon$.
    """
    d.within(relativistic_orbit)
    later = d.suppose(during(t, t_2), "the motion lasts until $t_2$")
    turn = d.suppose(equal(at(psi, t_2), 2 * pi), "the next perihelion is at $t_2$")
    advance = d.define(Delta_phi, r"\theta(t_2) - \theta(t_0) - 2\pi", "the advance in one turn")
    exact = d.show(
        r"\dot\theta = \frac{\dot\psi}{\sqrt{1 - 2\epsilon\,(3 + e\cos\psi)}}",
        "divide the rate of the phase by $w$",
        using=[relativistic_orbit.line("phase")[0], relativistic_orbit.line("factor")],
    )
    linear = exact.to_order(
        1,
        epsilon,
        r"\dot\psi\,(1 + 3\epsilon + \epsilon e\cos\psi)",
        r"expand the root to first order in $\epsilon$",
    )
    primitive = linear.then(
        r"\frac{d\theta}{dt} = \frac{d}{dt} \left((1 + 3\epsilon)\,\psi + \epsilon e \sin\psi\right)",
        "the right side is a derivative",
    )
    integrated = primitive.integrate(t_0, t_2)
    swept = integrated.then(
        r"\theta(t_2) - \theta(t_0) = (1 + 3\epsilon)\,(\psi(t_2) - \psi(t_0))"
        r" + \epsilon e\,(\sin\psi(t_2) - \sin\psi(t_0))",
        "integrate from one perihelion to the next",
    )
    whole = swept.then(
        r"\theta(t_2) - \theta(t_0) = 2\pi\,(1 + 3\epsilon)",
        "the sines vanish at both ends",
        using=[turn, relativistic_orbit.line("phase")[1]],
    )
    excess = whole.then(r"\Delta\phi = 6\pi\epsilon", r"subtract $2\pi$", using=[advance])
    d.layout(fold=[later], hide=[integrated])
    return excess.then(
        r"\Delta\phi = \frac{6\pi GM}{c^2 a\,(1 - e^2)}", r"substitute for $\epsilon$ and $p$", [epsilon, p]
    )


@relativistic_precession.figure(
    r"Three turns of the exact orbit, with a correction nearly a million times Mercury's. Each"
    r" perihelion lies"
    r" $\Delta\phi$ beyond the last.",
    size=(3.8, 3.2),
    first=True,
)
def advancing_perihelion(axes: Any) -> None:
    factor = relativistic_orbit.line("factor").function("w")
    perturbation_drawings.advancing_perihelion(axes, relativistic_orbit.function("u"), factor)


def arcseconds_in_a_century(planet: str, eccentricity: float) -> float:
    size, days = PLANETS[planet]
    turn = relativistic_precession.function("Delta_phi")(**SUN, c=LIGHT, a=size * AU, e=eccentricity)
    return float(turn / ARCSECOND * CENTURY / (days * DAY))


relativistic_precession.worked("In one turn, Mercury's perihelion advances by", Delta_phi, MERCURY, "arcsec")
relativistic_precession.worked(
    "Mercury makes 415.2 turns in a century, and they add up to what is observed:",
    r"415.2\,\Delta\phi",
    lambda: arcseconds_in_a_century("Mercury", MERCURY["e"]),
    "arcsec",
)


@relativistic_precession.table(
    "The effect fades quickly with distance: each turn adds less, and there are fewer turns.",
    header=("Planet", "Eccentricity", "Seconds of arc in a century"),
)
def inner_planets() -> Iterator[tuple[str, ...]]:
    for planet, shape in {
        "Mercury": MERCURY["e"],
        "Venus": 0.00677,
        "Earth": 0.01671,
        "Mars": 0.09339,
    }.items():
        yield planet, f"{shape:.4f}", f"{arcseconds_in_a_century(planet, shape):.2f}"


@derivation("The advance from the speed", rank="exercise")
def precession_by_speed(d: Derivation) -> Step:
    r"""Let $V$ be the speed on Newton's circular orbit of radius $a$. Write the advance in one turn in terms
    of $V/c$.
    """
    d.within(relativistic_precession)
    speed = d.suppose(r"V^2 = \frac{GM}{a}", "the circular speed")
    return d.show(
        r"\Delta\phi = \frac{6\pi}{1 - e^2} \left(\frac{V}{c}\right)^2",
        "substitute for $GM/a$",
        using=[relativistic_precession, speed],
    )


@derivation("The least angular momentum", rank="exercise")
def least_angular_momentum(d: Derivation) -> Step:
    """In Newton's theory there is an orbit for every angular momentum. Show that in relativity
    $h^2$ exceeds $12 G^2 M^2/c^2$ on every bound orbit.
    """
    d.within(relativistic_slope)
    momentum = d.recall(relativistic_slope.line("angular momentum"))
    inverse = momentum.then(
        r"\left(\frac{GM}{hc}\right)^2 = \epsilon - \epsilon^2\,(3 + e^2)",
        r"add 1, and multiply by $\epsilon$",
        using=[epsilon],
    )
    square = inverse.then(
        r"1 - 12 \left(\frac{GM}{hc}\right)^2 = (1 - 6\epsilon)^2 + 12\epsilon^2 e^2", "complete the square"
    )
    bound = square.then(
        r"1 - 12 \left(\frac{GM}{hc}\right)^2 \ge 12\epsilon^2 e^2", "a square is not negative"
    )
    return bound.then(r"h^2 > \frac{12 G^2 M^2}{c^2}", "the right side is positive; multiply by $h^2$")
