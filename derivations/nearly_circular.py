"""Nearly circular orbits.

Few forces give an orbit in closed form, but every attraction allows a circle. An orbit that stays close to a
circle can be found for any force, by keeping only the first power of the departure from it.
"""

from collections.abc import Iterator
from math import degrees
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
    variable,
    varying,
)

from . import perturbation_drawings
from .central import polar_angular_momentum, radial_equation
from .solar_system import AU, EARTH, SUN
from .symbols import G, L, M, R, a, f, m, r, t_0, t_1, theta

rho = variable("rho", dimension="length")
g = varying("g", rho, dimension="acceleration")
r_H, D = constants("r_H D", positive=True, dimension="length")
Omega, omega = constants("Omega omega", positive=True, dimension="angular velocity")
xi = varying("xi", dimension="number")
xi_0, C_1, C_2, n, delta = constants("xi_0 C_1 C_2 n delta", dimension="number")
Psi, Delta_phi = constants("Psi Delta_phi", dimension="angle")
z = constants("z", positive=True, dimension="number")

SYMBOLS = {
    Psi: "the apsidal angle, from one apsis to the next",
    r_H: "the Hill radius",
}


@derivation("Small radial oscillations")
def radial_oscillations(d: Derivation) -> Step:
    r"""Let the attraction on a unit of mass at the distance $\rho$ be any smooth function $g(\rho)$. We
    compare the orbit with the circle that has the same angular momentum, of radius $R$ and angular speed
    $\Omega$, and work to first order in the relative departure $\xi$.
    """
    d.within(radial_equation, polar_angular_momentum)
    force = d.suppose(equal(f, -m * at(g, r, rho)), "the force depends on the distance alone")
    balance = d.suppose(r"g(R) = R\Omega^2", "on the circle, the attraction is the centripetal force").named(
        "balance"
    )
    same = d.suppose(equal(L, m * R**2 * Omega), "the circle has the same angular momentum")
    departure = d.define(xi, r / R - 1, "the departure from the circle")
    distance = departure.then(r"r = R\,(1 + \xi)", "solve for $r$")
    turning = d.show(
        r"\dot\theta = \frac{\Omega}{(1 + \xi)^2}",
        "equate the two angular momenta",
        using=[polar_angular_momentum, same, distance],
    ).named("turning")
    exact = d.show(
        equal(rate(xi, 2), Omega**2 / (1 + xi) ** 3 - at(g, R * (1 + xi), rho) / R),
        "put these into the radial equation",
        using=[radial_equation, force, distance, turning],
    )
    linear = exact.to_order(
        1,
        xi,
        r"\Omega^2\,(1 - 3\xi) - \frac{g(R)}{R} - g'(R)\,\xi",
        r"expand both terms to first order in $\xi$",
    )
    restoring = linear.then(r"\ddot\xi = -(3\Omega^2 + g'(R))\,\xi", "the constant terms cancel", [balance])
    d.say(
        "If the bracket is negative, a departure grows and the circle is unstable. If it is positive, this is"
        " a harmonic oscillator."
    )
    d.suppose(r"3\Omega^2 + g'(R) > 0", "the circle is stable")
    frequency = d.define(omega, r"\sqrt{3\Omega^2 + g'(R)}", "the angular frequency").named("frequency")
    oscillator = restoring.then(r"\ddot\xi = -\omega^2 \xi", "name the bracket", using=[frequency])
    d.layout(box=[frequency, oscillator])
    return oscillator


@derivation("From one apsis to the next", rank="lemma")
def half_an_oscillation(d: Derivation) -> Step:
    """Start the planet at an apsis, and follow it for half an oscillation."""
    d.within(radial_oscillations)
    start = d.suppose(r"\xi(t_0) = \xi_0, \quad \dot\xi(t_0) = 0", "the planet is at an apsis at $t_0$")
    phase, oscillator = omega * (t - t_0), [radial_oscillations]
    one = d.define(
        C_1, xi * cos(phase) - rate(xi) / omega * sin(phase), "this has a zero derivative", oscillator
    )
    two = d.define(C_2, xi * sin(phase) + rate(xi) / omega * cos(phase), "so has this", oscillator)
    values = d.show(r"C_1 = \xi_0, \quad C_2 = 0", "evaluate at $t_0$", using=[one, two, start])
    cosine = d.show(r"\xi = \xi_0 \cos(\omega\,(t - t_0))", r"eliminate $\dot\xi$", [one, two, values])
    cosine.named("cosine")
    later = d.suppose(during(t, t_1), "the motion lasts until $t_1$")
    half = d.suppose(equal(t_1, t_0 + pi / omega), "$t_1$ is half an oscillation later")
    cosine.then(r"\dot\xi(t_1) = 0", "differentiate: this is the next apsis", using=[half])
    angle = d.define(Psi, r"\theta(t_1) - \theta(t_0)", "the apsidal angle")
    turning = d.recall(radial_oscillations.line("turning"))
    linear = turning.to_order(1, xi, r"\Omega\,(1 - 2\xi)", r"expand to first order in $\xi$")
    primitive = Omega * t - 2 * Omega * xi_0 / omega * sin(phase)
    swept = linear.then(
        equal(rate(theta), derivative(primitive)), r"put in $\xi$; the result is a derivative", using=[cosine]
    )
    integrated = swept.integrate(t_0, t_1)
    swept = integrated.then(
        r"\theta(t_1) - \theta(t_0) = \Omega\,(t_1 - t_0) - \frac{2\Omega\xi_0}{\omega}"
        r" \sin(\omega\,(t_1 - t_0))",
        "integrate from one apsis to the next",
    )
    d.layout(fold=[later, one, two, values], hide=[integrated])
    return swept.then(r"\Psi = \frac{\pi\Omega}{\omega}", "the sine vanishes", using=[angle, half])


@derivation("The apsidal angle for a power law")
def apsidal_angle(d: Derivation) -> Step:
    """Now let the attraction vary as the $n$th power of the distance."""
    d.within(half_an_oscillation)
    domain = d.suppose((rho > 0) & during(rho, R), "the law holds near the circle")
    power = d.suppose(r"g = R\Omega^2 \left(\frac{\rho}{R}\right)^n", "a power law")
    anywhere = power.then(r"\frac{dg}{d\rho} = \frac{ng}{\rho}", "differentiate")
    slope = anywhere.then(r"g'(R) = n\Omega^2", "evaluate at $R$", [power, domain])
    square = d.show(r"\omega^2 = (3 + n)\,\Omega^2", "put this into the frequency", using=[omega, slope])
    d.say("So a circle is stable only if the attraction falls off more slowly than the inverse cube.")
    square.then(n > -3, "the left side is positive").keep()
    frequency = square.then(r"\omega = \Omega \sqrt{3 + n}", "take the root").named("frequency")
    d.layout(fold=[domain])
    return d.show(
        r"\Psi = \frac{\pi}{\sqrt{3 + n}}", r"substitute for $\omega$", [half_an_oscillation, frequency]
    )


@apsidal_angle.table(
    "The orbit closes if the apsidal angle is a rational multiple of a half turn. The planets' perihelia"
    " hardly move, which is a sharp test of the inverse square.",
    header=("Attraction", "$n$", "Apsidal angle (degrees)"),
)
def apsidal_angles() -> Iterator[tuple[str, ...]]:
    laws = {"a spring": 1, "constant": 0, "in a galaxy": -1, "Newton's": -2, "slightly steeper": -2.001}
    for name, power in laws.items():
        yield name, f"${power}$", f"{degrees(apsidal_angle.function('Psi')(n=power)):.2f}"


@derivation("The Hill radius")
def hill_radius(d: Derivation) -> Step:
    r"""How far from a planet can a moon be, before the Sun takes it away? Let the planet go round the Sun on
    a circle of radius $a$, at the angular speed $\Omega$. Between the two there is one point at which a stone
    keeps pace with the planet. Its distance $r_H$ from the planet is the size of the planet's realm.

    We work to leading order in $z$, the ratio of $r_H$ to $a$. It is small if the planet is light.
    """
    third = d.suppose(equal(Omega**2 * a**3, G * (M + m)), "the third law for two bodies")
    d.suppose(z < 1, "the stone is between the two")
    place = d.define(r_H, a * z, "its distance from the planet")
    arm = d.define(D, M * a / (M + m), "the planet's distance from the centre of mass")
    balance = d.suppose(
        r"\frac{GM}{(a - r_H)^2} - \frac{Gm}{r_H^2} = \Omega^2\,(D - r_H)",
        "the two pulls together keep the stone on its circle",
    )
    scaled = balance.then(
        r"\frac{M}{(1 - z)^2} - \frac{m}{z^2} = M - (M + m)\,z", "multiply by $a^2/G$", [third, place, arm]
    )
    gathered = scaled.then(
        r"m\,\frac{1 - z^3}{z^2} = M\,\frac{z\,(3 - 3z + z^2)}{(1 - z)^2}", "gather the terms of each mass"
    )
    cube = d.show(z**3 < 1, "cube the bound")
    ratio = gathered.then(
        r"m = 3Mz^3\,\frac{1 - z + z^2/3}{(1 - z)^2\,(1 - z^3)}", "solve for $m$", using=[cube]
    ).named("mass")
    d.say(
        "No formula solves this quintic for $z$. But the last fraction tends to 1 as $z$ does to 0, so the"
        " cube root of $m/3M$ differs from $z$ only in the second order."
    )
    d.layout(hide=[cube])
    return place.to_order(
        1, z, r"a \sqrt[3]{\frac{m}{3M}}", "put that root for $z$, to first order in $z$", using=[ratio]
    )


@hill_radius.figure(
    "The stone that keeps pace with the planet. The cross is the centre of mass.", size=(4.8, 1.7), first=True
)
def hill_point(axes: Any) -> None:
    perturbation_drawings.hill_point(axes)


hill_radius.worked(
    "The Earth's realm reaches four times as far as the Moon:",
    r_H,
    {"a": AU, "m": EARTH["M"], "M": SUN["M"]},
    "km",
    digits=3,
)


@derivation("Hall's law of gravitation", rank="exercise")
def exponent_from_precession(d: Derivation) -> Step:
    r"""In 1894 Asaph Hall proposed to explain the motion of Mercury's perihelion by making gravity a little
    steeper than the inverse square, with $n = -2 - \delta$. By how much would the perihelion advance in a
    turn, to first order in $\delta$?
    """
    d.within(apsidal_angle)
    steeper = d.suppose(equal(n, -2 - delta), "Hall's exponent")
    advance = d.define(Delta_phi, 2 * Psi - 2 * pi, "from one perihelion to the next")
    whole = advance.then(
        r"\Delta\phi = \frac{2\pi}{\sqrt{1 - \delta}} - 2\pi", "substitute", using=[apsidal_angle, steeper]
    )
    return whole.to_order(1, delta, r"\pi\delta", r"expand the root to first order in $\delta$")


@derivation("An orbit in a galaxy", rank="exercise")
def flat_rotation_curve(d: Derivation) -> Step:
    r"""In a galaxy like ours, circular orbits of all sizes have the same speed, so that $\rho g$ is the same
    at every distance. How many times does a star move in and out while it goes round once?
    """
    d.within(radial_oscillations)
    domain = d.suppose(during(rho, R), "the law holds near the circle")
    flat = d.suppose(r"\rho g = R^2 \Omega^2", "the speed is the same on every circle")
    slope = flat.then(r"g(R) + R\,g'(R) = 0", "differentiate, and evaluate at $R$", using=[domain])
    square = d.show(
        r"\omega^2 = 2\Omega^2",
        "put this into the frequency",
        [omega, slope, radial_oscillations.line("balance")],
    )
    return square.then(r"\frac{\omega}{\Omega} = \sqrt{2}", "take the root")
