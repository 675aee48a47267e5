r"""Where the planet is, and when.

The orbit equation gives the distance at each angle, but says nothing of the time. For that the second law
has to be integrated, and the answer looks different for each kind of conic.

The road is the same for all three. The time gives an auxiliary quantity, and that gives the polar angle
$\theta$, which astronomers call the *true anomaly*.
"""

from typing import Any

from sympy import asinh, atan, cos, pi, sin, sqrt, tan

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

from . import orbit_drawings
from .binet import orbit_equation
from .central import polar_angular_momentum
from .conics import eccentric_anomaly, minor_axis, not_a_parabola, signed_major_axis
from .solar_system import SUN
from .symbols import G, M, a, anomaly, e, p, signed_a, t_0, t_1, theta, theta_0

mean_anomaly = varying(r"\mathcal{M}", dimension="angle")
H, delta = varying("H delta", dimension="angle")
D, w = varying("D w", dimension="number")
n = constants("n", positive=True, dimension="angular velocity")
t_p = constants("t_p", dimension="time")
beta = constants("beta", nonnegative=True, dimension="number")

SYMBOLS = {
    n: "the mean motion",
    t_p: "the instant of periapsis",
    H: "the hyperbolic anomaly",
}


@derivation("Kepler's equation", rank="law")
def keplers_equation(d: Derivation) -> Step:
    """The area swept since periapsis grows steadily, and the eccentric anomaly gives that area."""
    d.within(eccentric_anomaly)
    motion = d.define(n, sqrt(G * M / a**3), r"the mean motion, $2\pi$ over the period").named("mean motion")
    square = d.show("L^2 = G M m^2 b^2 / a", "equate the two forms of $p$", using=[p, minor_axis])
    areal = square.then("L = m n a b", "take the root", using=[motion])
    spelt = d.recall(eccentric_anomaly.line("swept")).then(
        r"(1 - e\cos\mathcal{E})\,\dot{\mathcal{E}} = n",
        "the left side is $L/m$; divide by $ab$",
        using=[polar_angular_momentum, areal],
    )
    phase = anomaly - e * sin(anomaly)
    steady = spelt.then(equal(derivative(phase), n), "the left side is a derivative")
    d.say("Integrate. The constant of integration is an instant: that of periapsis.")
    passage = d.define(t_p, t - phase / n, "the constant", using=[steady])
    d.show(r"\theta = 0 \implies t = t_p", r"there $\mathcal{E} = 0$", using=[passage, anomaly])
    d.show(
        r"\theta = \pi \implies t = t_p + \frac{\pi}{n}",
        r"at apoapsis $\mathcal{E} = \pi$",
        [passage, anomaly],
    ).named("apoapsis")
    mean = d.define(mean_anomaly, n * (t - t_p), "the mean anomaly").named("mean anomaly")
    d.say(
        "No elementary function inverts the result: to find the planet at a given time, solve it numerically."
    )
    return mean.then(r"\mathcal{M} = \mathcal{E} - e \sin\mathcal{E}", "substitute for $t_p$", [passage])


HALLEY: dict[str, Any] = {**SUN, "a": "17.83 au"}

keplers_equation.worked(
    "Halley's comet has $a = 17.83$ au and $e = 0.967$. Its mean motion is",
    n,
    HALLEY,
    "rad/yr",
    line="mean motion",
)
keplers_equation.worked(
    r"That is also its mean anomaly a year after perihelion, and so",
    anomaly,
    {"M": 0.08345, "e": 0.967},
    "rad",
)


@derivation("The half-angle relation")
def half_angle_relation(d: Derivation) -> Step:
    r"""Kepler's equation gives $\mathcal{E}$, and we want $\theta$. A cosine would leave its sign in doubt,
    so we work with half the gap between the two.
    """
    d.within(eccentric_anomaly)
    ratio = d.define(beta, e / (1 + sqrt(1 - e**2)), "an abbreviation")
    ratio.then(r"\beta < 1", "the denominator is at least 1").keep()
    stretch = ratio.then(r"\frac{1 + \beta}{1 - \beta} = \sqrt{\frac{1 + e}{1 - e}}", "as squaring confirms")
    gap = d.define(delta, (theta - anomaly) / 2, "half the gap")
    d.show(1 + beta * cos(theta) > 0, r"since $\beta < 1$").keep().hide()
    lag = gap.then(
        r"\delta = \arctan\frac{\beta\sin\theta}{1 + \beta\cos\theta}",
        r"by the definition of $\mathcal{E}$",
        using=[anomaly, ratio],
    )
    lag.then(r"-\frac{\pi}{2} < \delta < \frac{\pi}{2}", "the range of an arctangent").named("range")
    cleared = lag.then(
        r"(1 + \beta\cos\theta) \sin\delta = \beta \sin\theta \cos\delta",
        "take the tangent, and clear fractions",
    )
    compact = cleared.then(r"\sin\delta = \beta \sin(\theta - \delta)", "the sine of a difference").named(
        "gap"
    )
    halves = compact.then(
        r"\sin\frac{\theta - \mathcal{E}}{2} = \beta \sin\frac{\theta + \mathcal{E}}{2}",
        r"substitute for $\delta$",
        using=[gap],
    )
    product = halves.then(
        r"(1 - \beta) \sin\frac{\theta}{2} \cos\frac{\mathcal{E}}{2}"
        r" = (1 + \beta) \cos\frac{\theta}{2} \sin\frac{\mathcal{E}}{2}",
        "expand both sines",
    )
    d.say("The two cosines vanish together, at apoapsis. Anywhere else we may divide by them.")
    both = product.then(r"\cos\frac{\theta}{2} \ne 0 \implies \cos\frac{\mathcal{E}}{2} \ne 0").hide()
    return product.then(
        r"\cos\frac{\theta}{2} \ne 0 \implies"
        r" \tan\frac{\theta}{2} = \sqrt{\frac{1 + e}{1 - e}} \tan\frac{\mathcal{E}}{2}",
        "divide",
        using=[both, stretch],
    )


@derivation("The true anomaly from the eccentric")
def true_anomaly(d: Derivation) -> Step:
    r"""The tangent of a half angle is infinite at apoapsis, and forgets how many turns have been made.
    Solving for $\delta$ instead gives a formula that holds everywhere, and keeps both angles in one turn.
    """
    d.within(half_angle_relation)
    other = d.recall(half_angle_relation.line("gap")).then(
        r"\sin\delta = \beta \sin(\mathcal{E} + \delta)", r"put $\theta = \mathcal{E} + 2\delta$", [delta]
    )
    cleared = other.then(
        r"(1 - \beta\cos\mathcal{E}) \sin\delta = \beta \sin\mathcal{E} \cos\delta",
        "expand the sine of the sum",
    )
    inside = half_angle_relation.line("range")
    d.show(1 - beta * cos(anomaly) > 0, r"since $\beta < 1$").keep().hide()
    d.show(cos(delta) > 0, using=[inside]).keep().hide()
    slope = r"\frac{\beta\sin\mathcal{E}}{1 - \beta\cos\mathcal{E}}"
    tangent = cleared.then(rf"\tan\delta = {slope}", "divide")
    principal = d.show(r"\delta = \arctan(\tan\delta)", using=[inside]).hide()
    lead = tangent.then(rf"\delta = \arctan{slope}", r"$\delta$ is in the arctangent's range", [principal])
    return lead.then(
        r"\theta = \mathcal{E} + 2\arctan\frac{e\sin\mathcal{E}}{1 + \sqrt{1 - e^2} - e\cos\mathcal{E}}",
        r"substitute for $\delta$ and $\beta$",
        using=[delta, beta],
    )


true_anomaly.worked(
    "In that one year, of the 75 that a turn takes, Halley's comet has swept through",
    theta,
    {"E": 0.7239, "e": 0.967},
    "deg",
)


@true_anomaly.figure(
    "The three anomalies through one period, for $e = 0.7$. They agree at periapsis and at apoapsis.",
    size=(4.6, 3.0),
)
def three_anomalies(axes: Any) -> None:
    orbit_drawings.anomalies(axes, keplers_equation.function("E"), true_anomaly.function("theta"))


@derivation("The eccentric anomaly from the true")
def eccentric_from_true_anomaly(d: Derivation) -> Step:
    r"""To find when the planet is at a given angle, go the other way. The half-angle relation is unchanged if
    we swap the two anomalies and reverse the sign of $e$, and so is its solution.
    """
    d.within(eccentric_anomaly)
    return d.show(
        r"\mathcal{E} = \theta - 2\arctan\frac{e\sin\theta}{1 + \sqrt{1 - e^2} + e\cos\theta}",
        "the formula that we began with",
        using=[anomaly],
    )


@derivation("The hyperbolic anomaly")
def hyperbolic_anomaly(d: Derivation) -> Step:
    r"""On a hyperbola, $\cosh H$ and $\sinh H$ do what $\cos\mathcal{E}$ and $\sin\mathcal{E}$ do on an
    ellipse. Remember that $a$ is now negative.
    """
    d.within(signed_major_axis)
    unbound = d.suppose(e > 1, "the orbit is a hyperbola")
    d.establish(not_a_parabola, using=[unbound]).hide()
    d.show(signed_a < 0, using=[signed_major_axis.line("negative")]).keep().hide()
    height = d.define(w, sqrt(e**2 - 1) * sin(theta) / (1 + e * cos(theta)), "an abbreviation")
    angle = d.define(H, asinh(w), "the hyperbolic anomaly")
    exponential = d.show(w + sqrt(w**2 + 1) > 0).hide()
    angle.substitute(height, using=[exponential]).named("from the angle")
    plain = angle.then(r"\sinh H = w", "take the sinh").hide()
    sine = plain.substitute(height, reason="take the sinh").named("sinh")
    square = sine.then(
        r"\cosh^2 H = \left(\frac{e + \cos\theta}{1 + e\cos\theta}\right)^2", "square, and add 1"
    )
    positive = d.show(e + cos(theta) > 0).hide()
    ratio = d.show(r"\cosh H > 0, \quad \frac{e + \cos\theta}{1 + e\cos\theta} > 0", using=[positive]).hide()
    total = ratio.then(r"\cosh H + \frac{e + \cos\theta}{1 + e\cos\theta} > 0").hide()
    cosine = square.then(
        r"\cosh H = \frac{e + \cos\theta}{1 + e\cos\theta}", "both roots are positive", using=[total]
    ).named("cosh")
    rates = sine.then(
        r"\dot H \cosh H = \frac{\sqrt{e^2 - 1}\,(e + \cos\theta)}{(1 + e\cos\theta)^2}\,\dot\theta",
        "differentiate",
    )
    rates.then(
        r"\dot H = \frac{\sqrt{e^2 - 1}}{1 + e\cos\theta}\,\dot\theta",
        r"divide by $\cosh H$",
        [cosine, positive],
    ).named("rate")
    bracket = cosine.then(
        r"1 - e\cosh H = \frac{1 - e^2}{1 + e\cos\theta}", "multiply by $e$, and take from 1"
    )
    return bracket.then(
        r"r = a\,(1 - e\cosh H)", "compare with the orbit equation", using=[orbit_equation, signed_major_axis]
    )


@derivation("Kepler's equation for a hyperbola")
def hyperbolic_keplers_equation(d: Derivation) -> Step:
    """The argument is that for the ellipse, step by step."""
    d.within(hyperbolic_anomaly)
    motion = d.define(n, sqrt(-G * M / signed_a**3), "the mean motion").named("mean motion")
    areal = d.show(
        r"r^2 \dot\theta = \sqrt{GMp}", "the second law, in terms of $p$", using=[polar_angular_momentum, p]
    )
    turning = d.recall(hyperbolic_anomaly.line("rate")).then(
        r"r \dot H = \sqrt{\frac{GM\,(e^2 - 1)}{p}}",
        "the denominator is $p/r$; multiply by $r$",
        using=[orbit_equation, areal],
    )
    short = turning.then(
        r"r \dot H = -n a", "substitute for $p$, and mind the sign of $a$", using=[motion, signed_major_axis]
    )
    spelt = short.then(r"(e\cosh H - 1)\,\dot H = n", "substitute for $r$", using=[hyperbolic_anomaly])
    steady = spelt.then(r"\frac{d}{dt}(e\sinh H - H) = n", "the left side is a derivative")
    passage = d.define(t_p, r"t - \frac{e\sinh H - H}{n}", "the constant of integration", using=[steady])
    d.show(r"\theta = 0 \implies t = t_p", "there $H = 0$", using=[passage, H, w])
    mean = d.define(mean_anomaly, n * (t - t_p), "the mean anomaly").named("mean anomaly")
    return mean.then(r"\mathcal{M} = e \sinh H - H", "substitute for $t_p$", using=[passage])


hyperbolic_keplers_equation.worked(
    "The interstellar object 'Oumuamua has $a = -1.272$ au and $e = 1.201$. Its mean motion is",
    n,
    {**SUN, "a": "-1.272 au"},
    "rad/yr",
    line="mean motion",
)
hyperbolic_keplers_equation.worked("A year after perihelion, then,", H, {"M": 4.380, "e": 1.201})


@derivation("The true anomaly on a hyperbola")
def hyperbolic_true_anomaly(d: Derivation) -> Step:
    r"""There is a half-angle relation again. It is easier to solve, since the body never reaches
    $\theta = \pm\pi$.
    """
    d.within(hyperbolic_anomaly)
    scaled = d.show(e * (1 + cos(theta)) > 0).hide()
    clear = scaled.then(1 + cos(theta) > 0, r"since $1 + e\cos\theta > 0$ and $e > 1$").keep()
    clear.then(r"\cos\frac{\theta}{2} \ne 0").keep().hide()
    half = d.show(r"\tanh\frac{H}{2} = \frac{\sinh H}{1 + \cosh H}", "an identity")
    quotient = half.then(
        r"\tanh\frac{H}{2} = \frac{\sqrt{e^2 - 1}}{e + 1}\,\frac{\sin\theta}{1 + \cos\theta}",
        r"substitute for $\sinh H$ and $\cosh H$",
        using=[hyperbolic_anomaly.line("sinh"), hyperbolic_anomaly.line("cosh")],
    )
    root = d.show(r"\frac{e + 1}{\sqrt{e^2 - 1}} = \sqrt{\frac{e + 1}{e - 1}}").hide()
    angles = quotient.then(
        r"\tan\frac{\theta}{2} = \frac{e + 1}{\sqrt{e^2 - 1}} \tanh\frac{H}{2}",
        r"the last fraction is $\tan(\theta/2)$",
    )
    relation = angles.then(
        r"\tan\frac{\theta}{2} = \sqrt{\frac{e + 1}{e - 1}} \tanh\frac{H}{2}",
        r"cancel $\sqrt{e + 1}$",
        using=[root],
    ).named("half angle")
    d.say(
        r"The angle starts between $-\pi$ and $\pi$, and cannot jump, so the arctangent is the right branch."
    )
    principal = 2 * atan(tan(theta / 2))
    start = d.range_of(theta_0, "the starting angle was chosen so")
    initial = d.recall(theta).hide()[1]
    finite = d.show(r"\cos\frac{\theta_0}{2} \ne 0", using=[clear.at(t_0).hide(), initial]).hide()
    short = d.show(r"\theta_0 = \pi \implies \cos\frac{\theta_0}{2} = 0").hide()
    inside = d.show(r"-\pi < \theta_0 < \pi", using=[start, finite, short]).hide()
    agree = d.show(r"\theta_0 = 2\arctan\tan\frac{\theta_0}{2}", "so this holds at $t_0$", [inside, finite])
    same = d.show(equal(derivative(principal), rate(theta)), "and the two sides change alike")
    branch = d.show(equal(theta, principal), "so it holds always", [same.integrate().hide(), agree, initial])
    return branch.then(
        r"\theta = 2\arctan\left(\sqrt{\frac{e + 1}{e - 1}} \tanh\frac{H}{2}\right)",
        "substitute for the tangent",
        using=[relation],
    )


hyperbolic_true_anomaly.worked("By then 'Oumuamua had turned through", theta, {"H": 2.437, "e": 1.201}, "deg")


@derivation("Barker's equation")
def barkers_equation(d: Derivation) -> Step:
    """On a parabola, the tangent of the half angle does the work of the eccentric anomaly."""
    d.within(orbit_equation)
    parabola = d.suppose("e = 1", "the orbit is a parabola")
    finite = d.show(r"\cos\frac{\theta}{2} \ne 0", using=[orbit_equation, parabola]).hide()
    half = d.define(D, tan(theta / 2), "the parabolic anomaly", using=[finite])
    distance = d.show(
        r"r = \frac{p}{2}\,(1 + D^2)",
        r"since $1 + \cos\theta = 2/(1 + D^2)$",
        [orbit_equation, parabola, half],
    )
    slope = half.then(r"\dot D = \frac{1 + D^2}{2}\,\dot\theta", "differentiate")
    areal = d.show(
        r"r^2 \dot\theta = \sqrt{GMp}", "the second law, in terms of $p$", using=[polar_angular_momentum, p]
    )
    steady = areal.then(
        r"(1 + D^2)\,\dot D = 2 \sqrt{\frac{GM}{p^3}}",
        r"substitute for $r$ and $\dot\theta$",
        [slope, distance],
    )
    total = steady.then(
        r"\frac{d}{dt}\left(D + \frac{D^3}{3}\right) = 2 \sqrt{\frac{GM}{p^3}}",
        "the left side is a derivative",
    )
    d.say("As before, the constant of integration is the instant of periapsis, at which $D$ vanishes.")
    passage = d.define(
        t_p,
        r"t - \frac{1}{2} \sqrt{\frac{p^3}{GM}} \left(D + \frac{D^3}{3}\right)",
        "define that instant for the parabola",
        [total],
    )
    return passage.then(
        r"t - t_p = \frac{1}{2} \sqrt{\frac{p^3}{GM}} \left(D + \frac{D^3}{3}\right)", "solve for $t - t_p$"
    )


@derivation("The near half of the ellipse", rank="exercise")
def time_to_minor_axis(d: Derivation) -> Step:
    r"""At the end of the minor axis, $\mathcal{E} = \pi/2$, a planet has covered a quarter of its path. How
    long has it taken since periapsis?
    """
    timed = d.recall(keplers_equation).substitute(keplers_equation.line("mean anomaly"))
    d.suppose(during(t, t_1), "the instant in question")
    there = d.suppose(equal(at(anomaly, t_1), pi / 2), "the planet is at the end of the minor axis")
    d.say(r"It is less than a quarter of the period, $\pi/(2n)$: the planet hurries through the near half.")
    return timed.then(r"t_1 - t_p = \frac{\pi/2 - e}{n}", "the sine is 1 there", using=[there])


@derivation("A comet's quarter turn", rank="exercise")
def parabolic_quarter_turn(d: Derivation) -> Step:
    """How long after periapsis has a comet on a parabola turned through a right angle?"""
    d.within(barkers_equation)
    d.suppose(during(t, t_1), "the instant in question")
    there = d.suppose(equal(at(theta, t_1), pi / 2), "the comet has turned through a right angle")
    unit = d.show("D(t_1) = 1", r"since $\tan(\pi/4) = 1$", using=[D, there])
    return d.show(
        r"t_1 - t_p = \frac{2}{3} \sqrt{\frac{p^3}{GM}}",
        "put that in Barker's equation",
        [barkers_equation, unit],
    )
