r"""Scattering.

Like charges repel with an inverse square, and the methods for gravity serve again. Rutherford fired alpha
particles at gold foil, counted how many came off at each angle, and so found the nucleus.

Here $m$ is the mass of the particle, and the nucleus is at the origin. The strength $\kappa$ of the repulsion
is the product of the two charges over $4\pi\epsilon_0$.
"""

from typing import Any

from sympy import acos, cos, pi, sin, sqrt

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
    variable,
    varying,
)

from . import scattering_drawings
from .binet import binet_general, distance, radial_acceleration
from .central import central_force
from .symbols import L, e, f, m, p, r, t_0, theta, theta_0, u

kappa = constants("kappa", positive=True, dimension="N m^2")
E = constants("E", positive=True, dimension="energy")
v_inf = constants("v_inf", positive=True, dimension="speed")
s, r_p = constants("s r_p", positive=True, dimension="length")
theta_inf, chi = constants("theta_inf chi", dimension="angle")
C_1, C_2 = constants("C_1 C_2", dimension="m^-1")
alpha = variable("alpha", dimension="angle")
S = varying("S", alpha, dimension="length")
sigma = constants("sigma", dimension="area")
du, ddu = derivative(u, theta), derivative(u, theta, 2)

SYMBOLS = {
    kappa: "the strength of a repulsion",
    sigma: "the differential cross-section",
}

MEV = 1.602176634e-13
GOLD = {"kappa": 2 * 79 * 2.307078e-28, "E": 5 * MEV}


@derivation("The orbit under a repulsive inverse square")
def repulsive_orbit(d: Derivation) -> Step:
    """The force is central, so Binet's equation holds. Only the sign of its right side is new."""
    d.within(binet_general)
    force = d.suppose(r"\vec F = \frac{\kappa}{r^2}\,\hat r", "Coulomb's law")
    outward = d.define(f, kappa / r**2, "its outward component")
    central = d.establish(central_force, "the force is central", using=[force, outward])
    width = d.define(p, L**2 / (m * kappa), "the semi-latus rectum")
    oscillator = d.show(
        equal(ddu + u, -1 / p),
        "put the force into Binet's equation",
        [binet_general, outward, distance, width],
    )
    shift = r"\left(u + \frac{1}{p}\right)"
    one = d.define(
        C_1,
        rf"{shift} \cos\theta - \frac{{du}}{{d\theta}} \sin\theta",
        "this has a zero derivative",
        [oscillator],
    )
    two = d.define(
        C_2, rf"{shift} \sin\theta + \frac{{du}}{{d\theta}} \cos\theta", "so has this", [oscillator]
    )
    general = d.show(r"u = -\frac{1}{p} + C_1 \cos\theta + C_2 \sin\theta", "eliminate the slope", [one, two])
    d.say(r"As for gravity, we choose the starting angle $\theta_0$ so that the sine drops out.")
    point = r"\frac{p}{r(t_0)} + 1", r"\frac{m p \dot r(t_0)}{L}"
    size = d.define(e, rf"\sqrt{{({point[0]})^2 + ({point[1]})^2}}", "the eccentricity")
    above = size.then(e**2 - 1 > 0, "the first square exceeds 1")
    d.say("So the orbit is always a hyperbola. It will be the branch that bends away from the focus.")
    above.then(e > 1, "take the root").keep()
    start = d.angle(theta_0, point, e, "the starting angle", using=[size])
    slope = d.show(equal(du, -m * rate(r) / L), "solve for the slope", [radial_acceleration.line("velocity")])
    state = d.show(
        equal(at(u, t_0), (e * cos(theta_0) - 1) / p) & equal(at(du, t_0), -e * sin(theta_0) / p),
        "write these in terms of $u$",
        using=[start, slope, u],
    )
    values = d.show(r"C_1 = \frac{e}{p}, \quad C_2 = 0", "evaluate at $t_0$", [one, two, state, theta])
    solution = general.then(r"u = \frac{e\cos\theta - 1}{p}", "put the constants in", [values]).named(
        "inverse"
    )
    solution.then(e * cos(theta) - 1 > 0, "the distance is positive").keep()
    solution.then(r"\dot r = \frac{\kappa e}{L} \sin\theta", "differentiate", [slope, width]).named(
        "velocity"
    )
    d.layout(fold=[central, state])
    return solution.then(r"r = \frac{p}{e\cos\theta - 1}", "invert", using=[u])


@derivation("The deflection by a repulsion")
def repulsive_deflection(d: Derivation) -> Step:
    r"""An experimenter knows the energy $E$ of the particle, and not the shape of its orbit. The other thing
    that fixes the orbit is the *impact parameter* $s$: by how much the particle would have missed.
    """
    d.within(repulsive_orbit)
    total = m * rate(r) ** 2 / 2 + L**2 / (2 * m * r**2) + kappa / r
    steady = d.show(
        equal(total, kappa * (e**2 - 1) / (2 * p)),
        "put the orbit into the kinetic and potential energies",
        using=[repulsive_orbit, repulsive_orbit.line("velocity"), p],
    )
    energy = d.define(
        E, kappa * (e**2 - 1) / (2 * p), "the angle has dropped out: this is the energy", [steady]
    )
    far = d.define(v_inf, sqrt(2 * E / m), "the speed far away, where all the energy is kinetic")
    miss = d.define(s, L / (m * v_inf), "the impact parameter is the arm of the angular momentum there")
    arm = miss.then(r"L^2 = 2mEs^2", "square", using=[far])
    square = energy.then(
        r"e^2 - 1 = \left(\frac{2Es}{\kappa}\right)^2", "substitute for $p$ and $L$", [p, arm]
    )
    d.say(r"The distance grows without limit as the angle tends to $\theta_\infty$ or to its negative.")
    asymptote = d.define(theta_inf, acos(1 / e), "the direction of the asymptote")
    d.say(
        "The two asymptotes would make a straight line if there were no force. What they lack is"
        " the deflection."
    )
    turn = d.define(chi, pi - 2 * theta_inf, "the deflection")
    cosine = asymptote.then(r"\cos\theta_\infty = \frac{1}{e}", "take the cosine")
    narrow = asymptote.then(r"0 < \theta_\infty < \frac{\pi}{2}", "the cosine is between 0 and 1", [cosine])
    bounds = d.show(r"0 < \chi < \pi", "the particle is turned, but not straight back", [turn, narrow]).keep()
    d.show(r"\sin\frac{\chi}{2} = \frac{1}{e}", "halve, and take the sine", [turn, asymptote]).named("sine")
    tangent = d.show(r"\tan\frac{\chi}{2} = \frac{1}{\sqrt{e^2 - 1}}", "or the tangent", [turn, asymptote])
    d.layout(fold=[bounds], hide=[cosine, narrow])
    return tangent.then(
        r"\tan\frac{\chi}{2} = \frac{\kappa}{2Es}", "substitute for $e^2 - 1$", using=[square]
    )


@repulsive_deflection.figure(
    r"A particle aimed to miss the nucleus by $s$ is turned through $\chi$. The nearer the aim, the"
    r" greater the"
    " turn.",
    size=(5.0, 3.0),
    first=True,
)
def impact_parameter(axes: Any) -> None:
    scattering_drawings.impact_parameter(axes, repulsive_orbit.function("r"))


repulsive_deflection.worked(
    "A gold atom is about $10^{-10}$ m in radius. To be turned through a right angle by its nucleus, an alpha"
    " particle of 5 MeV must be aimed far more closely than that:",
    s,
    {**GOLD, chi: "90 deg"},
    "m",
    digits=3,
)


@derivation("Rutherford's cross-section", rank="law")
def rutherford_cross_section(d: Derivation) -> Step:
    r"""Nobody can aim at a nucleus. A beam brings particles of one energy, with all impact parameters, and a
    counter sees those that leave in some small solid angle. The *differential cross-section* $\sigma$ is the
    area of the beam that goes into a unit of solid angle.
    """
    d.within(repulsive_deflection)
    angles = d.suppose(during(alpha, chi), r"the beam holds deflections $\alpha$ near $\chi$")
    upper = d.suppose(r"\sin\frac{\alpha}{2} > 0", "every such particle is turned")
    aim = d.define(S, r"\frac{\kappa}{2E} \cot\frac{\alpha}{2}", r"the impact parameter that gives $\alpha$")
    aim.then(equal(at(S, chi, alpha), s), "as we have just shown", using=[repulsive_deflection, angles])
    slope = aim.then(r"\frac{dS}{d\alpha} = -\frac{\kappa}{4E \sin^2\frac{\alpha}{2}}", "differentiate")
    d.say(
        r"The particles that cross a ring of area $2\pi S\,|dS|$ leave between two cones, in the solid angle"
        r" $2\pi \sin\alpha\,d\alpha$. The slope of $S$ is negative, hence the minus sign."
    )
    double = d.show(r"\sin\chi = 2 \sin\frac{\chi}{2} \cos\frac{\chi}{2}", "halve the angle")
    clear = double.then(r"\sin\chi \ne 0", "neither factor vanishes", [repulsive_deflection])
    ratio = d.define(
        sigma,
        -at(S, chi, alpha) * at(derivative(S, alpha), chi, alpha) / sin(chi),
        "the area over the solid angle",
        using=[clear],
    )
    d.layout(fold=[angles, upper], hide=[clear])
    return ratio.then(
        r"\sigma = \left(\frac{\kappa}{4E}\right)^2 \frac{1}{\sin^4\frac{\chi}{2}}",
        "substitute; the cosines cancel",
        using=[aim, slope, double, angles, clear],
    )


rutherford_cross_section.remark(
    r"""This is often written $d\sigma/d\Omega$. Geiger and Marsden confirmed the fourth power of the
    sine from 5° to 150°. A charge that was spread through the whole atom would send nothing backwards.
    """
)
rutherford_cross_section.worked(
    "For the same particles at a right angle, each nucleus offers to a steradian",
    sigma,
    {**GOLD, chi: "90 deg"},
    "m^2",
    digits=3,
)


@derivation("The closest approach", rank="exercise")
def closest_approach(d: Derivation) -> Step:
    r"""How near to the nucleus does a particle come that is turned through $\chi$? Rutherford's law held
    even for those that came almost straight back, which gave him a bound on the size of the nucleus.
    """
    d.within(repulsive_deflection)
    nearest = d.define(r_p, p / (e - 1), r"the distance at $\theta = 0$")
    by_energy = nearest.then(r"r_p = \frac{\kappa}{2E}\,(1 + e)", "eliminate $p$", using=[E])
    return by_energy.then(
        r"r_p = \frac{\kappa}{2E} \left(1 + \frac{1}{\sin\frac{\chi}{2}}\right)",
        "eliminate $e$",
        using=[repulsive_deflection.line("sine")],
    )


@derivation("Backward scattering", rank="exercise")
def backward_scattering(d: Derivation) -> Step:
    """Find the area of the beam, round each nucleus, within which particles are turned through more than a
    right angle.
    """
    d.within(repulsive_deflection)
    right = d.suppose(equal(chi, pi / 2), "the edge of that area")
    edge = d.show(r"s = \frac{\kappa}{2E}", "the tangent is 1", using=[repulsive_deflection, right])
    return edge.then(r"\pi s^2 = \frac{\pi\kappa^2}{4E^2}", "the area of the disc")
