r"""Transfers.

To go from one circular orbit to another in the same plane, Hohmann proposed the half ellipse that touches
both. One short burn leaves the first circle, and a second joins the other. In between the craft falls freely,
and all that we know of orbits applies.

Nothing here says which circle is the larger. A burn counts as positive if it speeds the craft up.
"""

from typing import Any

from sympy import Abs, pi, sqrt

from kepler_sym import Derivation, Step, at, constants, derivation, during, t

from . import orbit_drawings
from .binet import orbit_equation, orbit_radial_velocity
from .conics import is_ellipse, major_axis, not_a_parabola
from .energy import vis_viva
from .solar_system import PLANETS, SUN
from .symbols import G, M, anomaly, t_1, t_2, v
from .timing import keplers_equation, n

R_1, R_2 = constants("R_1 R_2", positive=True, dimension="length")
Delta_v, Delta_v_1, Delta_v_2 = constants("Delta_v Delta_v_1 Delta_v_2", dimension="speed")
Delta_v_total = constants("Delta_v_total", nonnegative=True, dimension="speed")
T_H = constants("T_H", dimension="time")
phi = constants("phi", dimension="angle")

SYMBOLS = {
    R_1: "the radius of the circle that a transfer leaves; it arrives at $R_2$",
    Delta_v: "a change of speed",
    T_H: "the time that a Hohmann transfer takes",
}

TO_MARS: dict[str, Any] = {**SUN, "R_1": "1 au", "R_2": (PLANETS["Mars"][0], "au")}
TO_VENUS = TO_MARS | {"R_2": (PLANETS["Venus"][0], "au")}


@derivation("The transfer orbit")
def transfer_orbit(d: Derivation) -> Step:
    """The craft leaves the first circle along its tangent at $t_1$, and reaches the second at $t_2$, on the
    far side of the Sun. That fixes the orbit.
    """
    d.within(orbit_equation)
    d.suppose(during(t, t_1), "the instant of the first burn")
    d.suppose(during(t, t_2), "the instant of the second")
    leaves = d.suppose(r"r(t_1) = R_1, \quad \dot r(t_1) = 0", "the craft leaves along the tangent").named(
        "leaves"
    )
    arrives = d.suppose(
        r"r(t_2) = R_2, \quad \theta(t_2) = \theta(t_1) + \pi", "the craft arrives half a turn later"
    ).named("arrives")
    sines = d.show(
        r"e\sin\theta(t_1) = 0, \quad e\sin\theta(t_2) = 0",
        "by the radial velocity; half a turn only changes the sign",
        using=[orbit_radial_velocity, leaves[1], arrives[1]],
    ).named("apsides")
    d.say("So both ends are apsides, and the craft arrives along the tangent too.")
    ends = d.show(
        r"\frac{p}{R_1} = 1 + e\cos\theta(t_1), \quad \frac{p}{R_2} = 1 - e\cos\theta(t_1)",
        "the orbit equation at both ends",
        using=[orbit_equation, leaves[0], arrives],
    )
    width = ends.then(r"p = \frac{2 R_1 R_2}{R_1 + R_2}", "add them")
    cosine = ends.then(r"e\cos\theta(t_1) = \frac{R_2 - R_1}{R_1 + R_2}", "subtract them", using=[width])
    square = cosine.then(
        r"1 - e^2 = \frac{4 R_1 R_2}{(R_1 + R_2)^2}", "add the squares of the cosine and the sine", [sines[0]]
    )
    square.then(r"e = \frac{|R_2 - R_1|}{R_1 + R_2}", "solve for $e$").named("eccentricity")
    d.establish(is_ellipse, "so the orbit is an ellipse", using=[square])
    return d.show(r"a = \frac{R_1 + R_2}{2}", "divide $p$ by $1 - e^2$", using=[major_axis, width, square])


@transfer_orbit.figure(
    "Outwards, both burns push along the direction of motion. Inwards, both push against it.",
    size=(5.8, 2.9),
    first=True,
)
def there_and_back(axes: Any) -> None:
    orbit_drawings.hohmann(axes, orbit_equation.function("r"))


@derivation("The first burn")
def hohmann_first_burn(d: Derivation) -> Step:
    """The velocities before and after it are parallel, so the burn is the difference of two speeds."""
    d.within(transfer_orbit)
    d.establish(not_a_parabola).hide()
    square = d.show(
        r"v(t_1)^2 = GM \left(\frac{2}{R_1} - \frac{2}{R_1 + R_2}\right)",
        "the vis-viva equation at $t_1$",
        using=[vis_viva, transfer_orbit, transfer_orbit.line("leaves")[0]],
    )
    speed = square.then(r"v(t_1) = \sqrt{\frac{GM}{R_1}} \sqrt{\frac{2 R_2}{R_1 + R_2}}", "take the root")
    burn = d.define(Delta_v_1, at(v, t_1) - sqrt(G * M / R_1), "less the speed on the first circle")
    return burn.then(
        r"\Delta v_1 = \sqrt{\frac{GM}{R_1}} \left(\sqrt{\frac{2 R_2}{R_1 + R_2}} - 1\right)",
        "substitute for the speed",
        using=[speed],
    )


hohmann_first_burn.worked("To set out from the Earth's orbit for Mars takes", Delta_v_1, TO_MARS, "km/s", 3)
hohmann_first_burn.worked("For Venus the craft must brake:", Delta_v_1, TO_VENUS, "km/s", 3)


@derivation("The second burn")
def hohmann_second_burn(d: Derivation) -> Step:
    """At the other end, the craft goes from the ellipse to the circle."""
    d.within(transfer_orbit)
    d.establish(not_a_parabola).hide()
    square = d.show(
        r"v(t_2)^2 = GM \left(\frac{2}{R_2} - \frac{2}{R_1 + R_2}\right)",
        "the vis-viva equation at $t_2$",
        using=[vis_viva, transfer_orbit, transfer_orbit.line("arrives")[0]],
    )
    speed = square.then(r"v(t_2) = \sqrt{\frac{GM}{R_2}} \sqrt{\frac{2 R_1}{R_1 + R_2}}", "take the root")
    burn = d.define(Delta_v_2, sqrt(G * M / R_2) - at(v, t_2), "what it lacks of the circular speed")
    return burn.then(
        r"\Delta v_2 = \sqrt{\frac{GM}{R_2}} \left(1 - \sqrt{\frac{2 R_1}{R_1 + R_2}}\right)",
        "substitute for the speed",
        using=[speed],
    )


@derivation("The Hohmann transfer")
def hohmann_transfer(d: Derivation) -> Step:
    """Add the two burns. The sum is negative for a transfer inwards."""
    d.within(hohmann_first_burn, hohmann_second_burn)
    total = d.define(Delta_v, Delta_v_1 + Delta_v_2, "both burns")
    return total.substitute(hohmann_first_burn, hohmann_second_burn)


hohmann_transfer.worked("From the Earth's orbit to that of Mars, they come to", Delta_v, TO_MARS, "km/s", 3)


@derivation("The cost in fuel")
def hohmann_cost(d: Derivation) -> Step:
    """Braking takes as much fuel as speeding up. But the two burns never work against each other."""
    d.within(hohmann_transfer)
    cost = d.define(Delta_v_total, Abs(Delta_v_1) + Abs(Delta_v_2), "what the engine must supply")
    signs = [
        d.show(
            rf"R_1 {order} R_2 \implies \Delta v_1 {sign} 0, \quad \Delta v_2 {sign} 0",
            reason,
            using=[hohmann_first_burn, hohmann_second_burn],
        )
        for order, sign, reason in (
            (r"\le", r"\ge", "outwards: compare each inner root with 1"),
            (">", "<", "inwards"),
        )
    ]
    return cost.then(r"\Delta v_{\text{total}} = |\Delta v|", "the signs agree", using=[*signs, Delta_v])


@derivation("The time of flight")
def hohmann_time(d: Derivation) -> Step:
    """Kepler's equation times the flight. From one apsis to the other it is half a period."""
    d.within(transfer_orbit, keplers_equation)
    sines, arrives = transfer_orbit.line("apsides"), transfer_orbit.line("arrives")
    flight = d.define(T_H, t_2 - t_1, "the time of flight")
    lags = d.show(
        r"e\sin\theta = 0 \implies \mathcal{E} = \theta", "the anomalies agree at an apsis", using=[anomaly]
    )
    same = d.show(
        r"\mathcal{E}(t_1) = \theta(t_1), \quad \mathcal{E}(t_2) = \theta(t_2)",
        "and so at both ends",
        using=[lags, sines],
    )
    timed = d.recall(keplers_equation).substitute(keplers_equation.line("mean anomaly"))
    half = timed.then(
        r"n T_H = \pi", "subtract its values at the two ends", using=[same, sines, arrives[1], flight]
    )
    size = half.then(r"T_H = \pi \sqrt{\frac{a^3}{GM}}", "substitute for $n$", using=[n])
    return size.then(r"T_H = \pi \sqrt{\frac{(R_1 + R_2)^3}{8GM}}", "substitute for $a$", [transfer_orbit])


hohmann_time.worked("The flight to Mars takes", T_H, TO_MARS, "days", 3)


@derivation("When to set out", rank="exercise")
def launch_angle(d: Derivation) -> Step:
    r"""The target moves on the second circle at the rate $\sqrt{GM/R_2^3}$. How far ahead of the craft must
    it be at the first burn, if the two are to meet?
    """
    d.within(hohmann_time)
    lead = d.define(
        phi, pi - sqrt(G * M / R_2**3) * T_H, "half a turn, less what the target covers meanwhile"
    )
    return lead.then(
        r"\phi = \pi \left(1 - \sqrt{\left(\frac{R_1 + R_2}{2 R_2}\right)^3}\right)",
        "substitute for $T_H$",
        using=[hohmann_time],
    )


launch_angle.worked("Mars must lead the Earth by", phi, TO_MARS, "deg", 3)


@derivation("However far", rank="exercise")
def first_burn_bound(d: Derivation) -> Step:
    """Show that the first burn is always less than the one that would escape altogether."""
    d.within(hohmann_first_burn)
    square = d.show(r"\frac{2 R_2}{R_1 + R_2} < 2", "since $R_1 > 0$")
    below = square.then(r"\sqrt{\frac{2 R_2}{R_1 + R_2}} < \sqrt{2}", "take roots")
    d.say("The right side is the escape speed less the circular speed.")
    return d.show(
        r"\Delta v_1 < \sqrt{\frac{GM}{R_1}}\,(\sqrt{2} - 1)",
        "put that in the burn",
        [hohmann_first_burn, below],
    )
