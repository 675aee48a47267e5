"""Extended bodies.

So far the Sun and the planet have been points, which they are not. Newton showed that for a sphere this makes
no difference: from outside, it pulls as if all its mass were at its centre. The size of the body that is
*pulled* does matter, because its near side is pulled harder than its far side. That raises the tides.
"""

from typing import Any

from sympy import cos, pi, sin, sqrt

from kepler_sym import (
    Derivation,
    Step,
    constants,
    derivation,
    during,
    equal,
    integral,
    variable,
    varying,
    vector,
)

from . import extended_drawings
from .solar_system import EARTH, EARTH_RADIUS, GRAVITATION, KM
from .symbols import G, M, R

r, D = constants("r D", positive=True, dimension="length")
alpha = variable("alpha", dimension="angle")
s = varying("s", alpha, positive=True, dimension="length")
ring = varying("lambda", alpha, dimension="mass")
sigma = constants("sigma", positive=True, dimension="kg/m^2")
Phi = constants("Phi", dimension="J/kg")
v = constants("v", positive=True, dimension="speed")

epsilon = constants("epsilon", positive=True, dimension="number")
D_hat, rho_hat = vector("D_hat rho_hat", dimension="number")
rho_vec, rho = vector("rho", dimension="length"), constants("rho", positive=True, dimension="length")
g_vec, g_0, g_1 = vector("g g_0 g_1", dimension="acceleration")
g = constants("g", dimension="acceleration")

SYMBOLS = {
    Phi: "the gravitational potential: the potential energy for each unit of mass",
    g_vec: "the tidal acceleration",
}


@derivation("The shell theorem", rank="law")
def shell_theorem(d: Derivation) -> Step:
    r"""A thin uniform shell has the mass $M$ and the radius $R$. We want its potential $\Phi$ at a distance
    $r$ from its centre.

    Cut the shell into rings about the line from the centre to that point. All of one ring is equally far
    from the point.
    """
    ends = d.suppose(during(alpha, 0) & during(alpha, pi), "the rings reach from pole to pole")
    d.suppose(r"r \ne R", "the point is not on the shell")
    density = d.define(sigma, M / (4 * pi * R**2), "the mass of a unit of area")
    d.say(
        r"The ring between $\alpha$ and $\alpha + d\alpha$ has the radius $R\sin\alpha$ and the"
        r" width $R\,d\alpha$."
    )
    mass = d.define(ring, r"2\pi R^2 \sigma \sin\alpha", "its mass, for each unit of angle")
    mass = mass.then(equal(ring, M / 2 * sin(alpha)), r"substitute for $\sigma$", [density])
    apart = d.show(r"(R - r)^2 + 4Rr \sin^2\frac{\alpha}{2} > 0", "two squares")
    apart = apart.then(R**2 + r**2 - 2 * R * r * cos(alpha) > 0, "double the angle")
    distance = d.define(
        s, r"\sqrt{R^2 + r^2 - 2Rr\cos\alpha}", "its distance, by the law of cosines", [apart]
    )
    total = d.axiom(equal(Phi, -integral(G * ring / s, alpha, 0, pi)), "Newton's potential, added up")
    d.say("The distance itself is the best variable to integrate by.")
    slope = distance.then(r"s \frac{ds}{d\alpha} = Rr\sin\alpha", "square, and differentiate")
    integrand = slope.then(
        r"\frac{G\lambda}{s} = \frac{GM}{2Rr} \frac{ds}{d\alpha}", r"eliminate $\sin\alpha$", [mass]
    )
    summed = total.then(r"\Phi = -\frac{GM}{2Rr}\,(s(\pi) - s(0))", "integrate", [integrand, ends])
    poles = distance.then(r"s(\pi) = R + r, \quad s(0) = |R - r|", "evaluate at the two poles", [ends])
    both = summed.then(r"\Phi = -\frac{GM}{2Rr}\,(R + r - |R - r|)", "put these in", [poles])
    d.say(
        "Outside, this is the potential of a point at the centre. Inside it is a constant, so there is no"
        " force at all."
    )
    outside = both.then(
        r"r > R \implies \Phi = -\frac{GM}{r}", "in the first case, $|R - r|$ is $r - R$"
    ).named("outside")
    inside = both.then(r"r < R \implies \Phi = -\frac{GM}{R}", "in the other case it is $R - r$").named(
        "inside"
    )
    d.say("One formula holds both cases, since its denominator is twice the greater of $r$ and $R$.")
    d.layout(box=[outside, inside], fold=[ends], hide=[apart, *apart.uses])
    return both.then(r"\Phi = -\frac{2GM}{R + r + |R - r|}", "multiply above and below by $R + r + |R - r|$")


@shell_theorem.figure("One ring of the shell, and a point outside.", size=(4.8, 2.5), first=True)
def shell_ring(axes: Any) -> None:
    extended_drawings.shell_ring(axes)


shell_theorem.remark(
    """A star or a planet is a nest of such shells. However its density changes with depth, it therefore pulls
    on all that is outside it exactly as a point would, and every orbit in this book holds for spheres.
    """
)
shell_theorem.worked(
    "Every shell of the Earth lies below the International Space Station, which is 6790 km from the centre."
    " So the potential there is",
    Phi,
    {**EARTH, R: EARTH_RADIUS, r: 6790 * KM},
    "MJ/kg",
    digits=3,
    line="outside",
)


@derivation("The tidal acceleration")
def tidal_acceleration(d: Derivation) -> Step:
    r"""A planet falls freely towards a mass $M$, which is a distance $D$ away in the direction $\hat D$. A
    stone at $\vec\rho$ from the planet's centre falls a little differently. The difference is the tidal
    acceleration $\vec g$, and we find it to first order in $\epsilon$, the ratio of $\rho$ to $D$.
    """
    units = d.suppose(
        r"\hat D \cdot \hat D = 1, \quad \hat\rho \cdot \hat\rho = 1", "the two directions are unit vectors"
    ).named("units")
    offset = d.define(rho_vec, epsilon * D * rho_hat, "the place of the stone")
    d.say(r"The centre falls with the acceleration $\vec g_0$, and the stone with $\vec g_1$.")
    pulls = d.axiom(
        r"\vec g_0 = \frac{GM}{D^2} \hat D, \quad"
        r" \vec g_1 = GM \frac{D \hat D - \vec\rho}{|D \hat D - \vec\rho|^3}",
        "Newton's law of gravitation",
    )
    tide = d.define(g_vec, g_1 - g_0, "the tidal acceleration")
    square = d.show(
        r"|D \hat D - \vec\rho|^2 = D^2\,(1 - 2\epsilon\,\hat D \cdot \hat\rho + \epsilon^2)",
        "multiply out",
        using=[offset, units],
    )
    length = square.then(
        r"|D \hat D - \vec\rho| = D \sqrt{1 - 2\epsilon\,\hat D \cdot \hat\rho + \epsilon^2}", "take the root"
    )
    exact = tide.then(
        r"\vec g = \frac{GM}{D^2} \left(\frac{\hat D - \epsilon \hat\rho}"
        r"{(1 - 2\epsilon\,\hat D \cdot \hat\rho + \epsilon^2)^{3/2}} - \hat D\right)",
        "put in both pulls",
        using=[pulls, length, offset],
    )
    d.say(
        r"By the binomial series, dividing by that power multiplies by"
        r" $1 + 3\epsilon\,\hat D \cdot \hat\rho$."
    )
    linear = exact.to_order(
        1,
        epsilon,
        r"\frac{GM\epsilon}{D^2}\,(3\,(\hat D \cdot \hat\rho)\,\hat D - \hat\rho)",
        r"keep the first order in $\epsilon$",
    )
    d.say("The tide falls off as the cube of the distance, one power faster than the pull itself.")
    return linear.then(
        r"\vec g = \frac{GM}{D^3}\,(3\,(\hat D \cdot \vec\rho)\,\hat D - \vec\rho)",
        r"return to $\vec\rho$",
        using=[offset],
    )


@tidal_acceleration.figure(
    "The tidal acceleration round a planet. It stretches along the line to the mass, on the far side as much"
    " as on the near one, and squeezes across it.",
    size=(4.8, 2.4),
)
def tidal_field(axes: Any) -> None:
    extended_drawings.tidal_field(axes, tidal_acceleration.function("g_vec"))


@derivation("The tide under the Moon")
def tidal_stretch(d: Derivation) -> Step:
    """The stretch is greatest on the line to the mass."""
    d.within(tidal_acceleration)
    below = d.suppose(equal(rho_vec, rho * D_hat), "the stone is on that line")
    upward = d.define(g, r"\vec g \cdot \hat D", "the upward component")
    return upward.then(
        r"g = \frac{2GM\rho}{D^3}",
        "substitute for both vectors",
        using=[tidal_acceleration, below, tidal_acceleration.line("units")[0]],
    )


tidal_stretch.worked(
    "At the surface of the Earth, the Moon takes away a ten-millionth of a stone's weight:",
    g,
    {G: GRAVITATION, M: 7.346e22, rho: EARTH_RADIUS, D: 384400 * KM},
    "m/s^2",
    digits=3,
)


@derivation("Escape from a hollow planet", rank="exercise")
def escape_from_a_shell(d: Derivation) -> Step:
    """A stone is thrown from inside a uniform shell, and leaves by a small hole. Show that the speed that it
    needs to escape does not depend on where it starts.
    """
    d.within(shell_theorem)
    within = d.suppose(r < R, "it starts inside")
    marginal = d.suppose(r"\frac{v^2}{2} + \Phi = 0", "it has no energy to spare")
    level = d.show(equal(Phi, -G * M / R), "the potential inside", [shell_theorem.line("inside"), within])
    return marginal.then(equal(v, sqrt(2 * G * M / R)), "solve for $v$", using=[level])


@derivation("Low tide", rank="exercise")
def tidal_squeeze(d: Derivation) -> Step:
    """Find the tidal acceleration at a place where the Moon is on the horizon, and compare it with that under
    the Moon.
    """
    d.within(tidal_acceleration)
    across = d.suppose(r"\hat D \cdot \vec\rho = 0", "the Moon is on the horizon")
    d.say("The tide there points down, and is half as strong.")
    return d.show(
        r"\vec g = -\frac{GM}{D^3} \vec\rho", "the first term drops out", [tidal_acceleration, across]
    )
