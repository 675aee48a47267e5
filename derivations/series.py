r"""Series in the eccentricity.

Kepler's equation has no solution in elementary functions. But the planets' orbits are nearly circles, and a
few powers of $e$ place a planet well. Each result here holds to the order in $e$ that it
names, and at every time, since what is left out is periodic.
"""

from typing import Any

from kepler_sym import Derivation, Step, derivation

from . import perturbation_drawings
from .conics import eccentric_anomaly
from .symbols import anomaly, e, theta
from .timing import keplers_equation, mean_anomaly, true_anomaly

FIRST = r"\mathcal{M} + e \sin\mathcal{M}"
SECOND = rf"{FIRST} + \frac{{e^2}}{{2}} \sin 2\mathcal{{M}}"
THIRD = rf"{SECOND} + \frac{{e^3}}{{8}}\,(3 \sin 3\mathcal{{M}} - \sin\mathcal{{M}})"


@derivation("The eccentric anomaly in powers of the eccentricity")
def eccentric_anomaly_series(d: Derivation) -> Step:
    r"""Solve Kepler's equation for the $\mathcal{E}$ that stands alone. The other one is multiplied by $e$.
    So if we put a guess for it, the left side comes out better than the guess by one power of $e$.
    """
    kepler = [keplers_equation]
    exact = d.show(r"\mathcal{E} = \mathcal{M} + e \sin\mathcal{E}", "rearrange", using=kepler)
    exact.to_order(1, e, FIRST, r"guess $\mathcal{M}$; this holds to first order", kepler)
    better = exact.to_order(
        2, e, rf"\mathcal{{M}} + e \sin({FIRST})", "guess that instead; this holds to second order", kepler
    )
    better.to_order(2, e, SECOND, r"expand the sine about $\mathcal{M}$")
    best = exact.to_order(
        3, e, rf"\mathcal{{M}} + e \sin({SECOND})", "go round once more, for the third order", kepler
    )
    expanded = best.to_order(
        3,
        e,
        rf"{SECOND} + \frac{{e^3}}{{2}}\,(\sin 2\mathcal{{M}} \cos\mathcal{{M}} - \sin^3\mathcal{{M}})",
        r"expand the sine about $\mathcal{M}$, to its second derivative",
    )
    return expanded.then(rf"\mathcal{{E}} = {THIRD}", "turn the products of sines into sums")


eccentric_anomaly_series.worked(
    "For Mars, an eighth of its year after perihelion, this is within a thousandth of a degree of the root:",
    anomaly,
    {mean_anomaly: 0.7854, e: 0.0934},
    digits=5,
)


@derivation("The equation of the centre")
def equation_of_the_centre(d: Derivation) -> Step:
    r"""A planet that went round at a steady rate would be at the angle $\mathcal{M}$. Astronomers call the
    real planet's lead over it the equation of the centre. We find it to second order in $e$.
    """
    exact = d.recall(true_anomaly)
    by_eccentric = exact.to_order(
        2,
        e,
        r"\mathcal{E} + e \sin\mathcal{E} + \frac{e^2}{4} \sin 2\mathcal{E}",
        "to this order the arctangent is its argument; expand that",
    )
    d.say(r"In each term, $\mathcal{E}$ is needed only to the order that the factor before it leaves.")
    by_mean = by_eccentric.to_order(
        2,
        e,
        rf"{SECOND} + e \sin({FIRST}) + \frac{{e^2}}{{4}} \sin 2\mathcal{{M}}",
        r"put in the series for $\mathcal{E}$",
        using=[keplers_equation],
    )
    return by_mean.to_order(
        2,
        e,
        r"\mathcal{M} + 2e \sin\mathcal{M} + \frac{5}{4} e^2 \sin 2\mathcal{M}",
        "expand the sine, and collect the terms",
    )


@equation_of_the_centre.figure(
    "The planet's lead over steady motion in one turn, for an eccentricity of 0.3."
    " For the Earth the curves could not be told apart.",
    size=(5.0, 2.8),
)
def lead_of_the_planet(axes: Any) -> None:
    perturbation_drawings.lead(
        axes,
        keplers_equation.function("E"),
        true_anomaly.function("theta"),
        equation_of_the_centre.function("theta"),
    )


equation_of_the_centre.worked(
    "A quarter of a year after perihelion the Earth is nearly two degrees ahead, which is two days' travel:",
    theta,
    {mean_anomaly: 1.5708, e: 0.01671},
    "deg",
)


@derivation("The distance in powers of the eccentricity", rank="exercise")
def distance_series(d: Derivation) -> Step:
    """Find the distance from the Sun in terms of the mean anomaly, to second order in $e$."""
    d.within(keplers_equation)
    exact = d.show(r"\frac{r}{a} = 1 - e \cos\mathcal{E}", "divide by $a$", using=[eccentric_anomaly])
    guessed = exact.to_order(
        2, e, rf"1 - e \cos({FIRST})", r"the first order of $\mathcal{E}$ is enough", [keplers_equation]
    )
    return guessed.to_order(2, e, r"1 - e \cos\mathcal{M} + e^2 \sin^2\mathcal{M}", "expand the cosine")


@derivation("From the place to the time", rank="exercise")
def mean_from_true(d: Derivation) -> Step:
    r"""Go the other way: find the mean anomaly in terms of $\theta$, to first order in $e$. This is why the
    half of the year that is nearer the Sun is the shorter.
    """
    exact, lag = d.recall(keplers_equation), [eccentric_anomaly.line("lag")]
    each = exact.to_order(
        1, e, r"(\theta - e \sin\theta) - e \sin\theta", r"expand $\mathcal{E}$ to first order", using=lag
    )
    return each.then(r"\mathcal{M} = \theta - 2e \sin\theta", "collect the terms")
