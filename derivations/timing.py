"""Where the planet is, and when.

The orbit equation gives the distance at each angle, but says nothing of the time. For that the second law
has to be integrated, and the answer looks different for each kind of conic.
"""

from sympy import sin, sqrt, tan

from kepler_sym import Derivation, Step, constants, derivation, derivative, equal, t, varying

from .binet import orbit_equation
from .central import polar_angular_momentum
from .conics import eccentric_anomaly, minor_axis
from .symbols import G, M, a, anomaly, e, p, theta

mean_anomaly, D = varying(r"\mathcal{M}", dimension="angle"), varying("D", dimension="number")
n = constants("n", positive=True, dimension="angular velocity")
t_p = constants("t_p", dimension="time")


@derivation("Kepler's equation")
def keplers_equation(d: Derivation) -> Step:
    """The area swept since periapsis grows steadily, and the eccentric anomaly gives that area."""
    d.within(eccentric_anomaly)
    motion = d.define(n, sqrt(G * M / a**3), "the mean motion")
    areal = d.show(r"L = m n a b", using=[motion, p, minor_axis])
    phase = anomaly - e * sin(anomaly)
    steady = d.show(
        equal(derivative(phase), n),
        using=[eccentric_anomaly, eccentric_anomaly.line("rate"), polar_angular_momentum, areal],
    )
    d.say("Integrate. The constant of integration is an instant: that of periapsis.")
    passage = d.define(t_p, t - phase / n, using=[steady])
    d.show(r"\theta = 0 \implies t = t_p", using=[passage, anomaly])
    d.show(r"\theta = \pi \implies t = t_p + \frac{\pi}{n}", using=[passage, anomaly]).named("apoapsis")
    mean = d.define(mean_anomaly, n * (t - t_p), "the mean anomaly")
    d.say(
        "No elementary function inverts the result: to find the planet at a given time, solve it numerically."
    )
    return d.show(r"\mathcal{M} = \mathcal{E} - e \sin\mathcal{E}", using=[mean, passage])


@derivation("Barker's equation")
def barkers_equation(d: Derivation) -> Step:
    """On a parabola, the tangent of the half angle does the work of the eccentric anomaly."""
    d.within(orbit_equation)
    parabola = d.suppose("e = 1", "the orbit is a parabola")
    finite = d.show(r"\cos\frac{\theta}{2} \ne 0", using=[orbit_equation, parabola]).hide()
    half = d.define(D, tan(theta / 2), using=[finite])
    distance = d.show(r"r = \frac{p}{2}\,(1 + D^2)", using=[orbit_equation, parabola, half])
    slope = half.then(r"\dot D = \frac{1 + D^2}{2}\,\dot\theta", "differentiate")
    areal = d.show(r"L = m \sqrt{GMp}", using=[p]).routine()
    steady = d.show(
        r"(1 + D^2)\,\dot D = 2 \sqrt{\frac{GM}{p^3}}",
        using=[slope, distance, polar_angular_momentum, areal],
    )
    d.say("Integrate. The constant is again the instant of periapsis, where $D = 0$.")
    passage = d.define(
        t_p, r"t - \frac{1}{2} \sqrt{\frac{p^3}{GM}} \left(D + \frac{D^3}{3}\right)", using=[steady]
    )
    return passage.then(r"t - t_p = \frac{1}{2} \sqrt{\frac{p^3}{GM}} \left(D + \frac{D^3}{3}\right)")
