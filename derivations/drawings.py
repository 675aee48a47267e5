"""The book's figures. Each is handed the verified relations that it draws, as numeric functions."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from kepler_sym import Curve

from .sketch import FAINT, TURN, Function, arrow, conic, label, plane, sun, trace


def equal_areas(axes: Any, distance: Function, sectors: int = 12) -> None:
    orbit = conic(distance, 1, 0.6)
    squares = abs(orbit) ** 2
    swept = np.concatenate([[0], np.cumsum(squares[1:] + squares[:-1])])
    edges = np.interp(np.linspace(0, swept[-1], sectors + 1), swept, TURN)
    for start, end in zip(edges[::2], edges[1::2], strict=False):
        sector = np.append(conic(distance, 1, 0.6, np.linspace(start, end, 80)), 0)
        axes.fill(sector.real, sector.imag, color="C0", alpha=0.25, linewidth=0)
    trace(axes, orbit)
    trace(axes, conic(distance, 1, 0.6, edges), "o", color="C0", markersize=4)
    sun(axes)
    plane(axes)


def runge_lenz(axes: Any, distance: Function, e: float = 0.6, scale: float = 0.55) -> None:
    trace(axes, conic(distance, 1, e), color=FAINT)
    for angle in np.array([1.2, 2.55, 3.55, 4.4]):
        planet, inward = conic(distance, 1, e, angle), -scale * np.exp(1j * angle)
        tip = planet + scale * e
        trace(axes, [0, planet], ":", color=FAINT, linewidth=0.8)
        arrow(axes, planet, tip - inward, "C0")
        arrow(axes, tip - inward, tip, "C2")
        arrow(axes, planet, tip, "C1")
        trace(axes, [planet], "o", color="black", markersize=3.5)
    for colour, name in (("C0", r"$m\,\vec v\times\vec L$"), ("C2", r"$-mk\,\hat r$"), ("C1", r"$\vec A$")):
        axes.plot([], [], color=colour, label=name)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    sun(axes)
    plane(axes)


def conics(axes: Any, distance: Function) -> None:
    for e, kind in ((0, "circle"), (0.7, "ellipse"), (1, "parabola"), (1.6, "hyperbola")):
        reach = np.pi if e < 1 else np.arccos(-0.85 / e)
        trace(axes, conic(distance, 1, e, np.linspace(-reach, reach, 400)), label=f"$e = {e}$, {kind}")
    axes.set(xlim=(-3.6, 1.2), ylim=(-2.6, 2.6))
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    sun(axes)
    plane(axes)


def ellipse(axes: Any, distance: Function, e: float = 0.7) -> None:
    orbit = conic(distance, 1, e)
    near, far, height = orbit.real.max(), orbit.real.min(), orbit.imag.max()
    centre, planet = (near + far) / 2, conic(distance, 1, e, np.array(2.2))
    trace(axes, orbit)
    trace(axes, [far, near], color=FAINT, linewidth=0.6)
    for start, end, name, offset in (
        (centre, far, "$a$", 0.13j - 0.2),
        (centre, centre + 1j * height, "$b$", -0.12),
        (0, -1j, "$p$", -0.12),
        (0, planet, "$r$", -0.1 - 0.08j),
    ):
        trace(axes, [start, end], color="C1", linewidth=1.1)
        label(axes, (start + end) / 2 + offset, name)
    below = -1j * (height + 0.18)
    for end, name in ((near, "$r_p$"), (far, "$r_a$")):
        arrow(axes, below, below + end, FAINT, "<|-|>")
        trace(axes, [end, end + below], ":", color=FAINT, linewidth=0.8)
        label(axes, below + end / 2 - 0.16j, name)
    trace(axes, [-1j, below], ":", color=FAINT, linewidth=0.8)
    trace(axes, 0.22 * np.exp(1j * np.linspace(0, 2.2)), color="black", linewidth=0.7)
    label(axes, 0.36 * np.exp(0.9j), r"$\theta$")
    label(axes, centre / 2 - 0.13j, "$ae$")
    trace(axes, [centre, planet], "o", color="black", markersize=3.5)
    trace(axes, [2 * centre], "o", color=FAINT, markerfacecolor="white", markersize=5)
    sun(axes)
    plane(axes)


def varied_ellipse(distance: Function, width: Function, e: float) -> list[Curve]:
    orbit = conic(distance, width(a=1, e=e), e, TURN[::3])
    return [Curve(orbit.real, orbit.imag), Curve([0], [0], "Sun")]


def potential_well(axes: Any, potential: Function, energy: Function) -> None:
    r = np.linspace(0.38, 6, 600)
    axes.axhline(0, color=FAINT, linewidth=0.6)
    axes.plot(r, potential(r), color="black")
    for e, kind in ((1.2, "hyperbola"), (1, "parabola"), (0.7, "ellipse")):
        level = energy(e)
        allowed = r[potential(r) <= level]
        (line,) = axes.plot(allowed[[0, -1]], [level, level])
        axes.text(2, level + 0.02, kind, color=line.get_color(), ha="center")
    axes.plot(r[np.argmin(potential(r))], energy(0), "o", color="C3")
    axes.text(1.3, energy(0) - 0.03, "circle", color="C3")
    axes.set(xlim=(0, 6), ylim=(-0.6, 0.45), xlabel="$r/p$", ylabel="energy, in units of $k/p$")


def third_law(axes: Any, years: Callable[[Any], Any], planets: Mapping[str, tuple[float, float]]) -> None:
    sizes = np.geomspace(0.25, 45)
    axes.loglog(sizes**3, years(sizes) ** 2, color=FAINT, linewidth=1)
    for name, (size, days) in planets.items():
        point = size**3, (days / 365.25) ** 2
        axes.plot(*point, "o", color="C0", markersize=5)
        axes.annotate(name, point, (7, -7), textcoords="offset points")
    axes.set(xlabel="$a^3$, with $a$ in astronomical units", ylabel="$T^2$, with $T$ in years")


def hodograph(axes: Any, distance: Function, radius: float, e: float = 0.6) -> None:
    """In units in which k, L and m are 1. The velocities come from the orbit, and the circle
    from the result.
    """
    origin, step = 2.3 - 0.6j, 1e-6
    trace(axes, conic(distance, 1, e), color=FAINT)
    trace(axes, origin + radius * (1j * e + np.exp(1j * TURN)), color=FAINT)
    for index, angle in enumerate(np.array([0, 1.5, 2.5, np.pi, 3.8, 4.8])):
        planet, ahead = conic(distance, 1, e, np.array([angle, angle + step]))
        velocity = (ahead - planet) / step / abs(planet) ** 2
        trace(axes, [planet], "o", color=f"C{index}", markersize=3.5)
        arrow(axes, planet, planet + 0.6 * velocity, f"C{index}")
        arrow(axes, origin, origin + velocity, f"C{index}")
    trace(axes, [origin + 1j * e * radius], "+", color="black")
    sun(axes)
    plane(axes)


def hohmann(axes: Any, distance: Function, outer: float = 2.2) -> None:
    e = (outer - 1) / (outer + 1)
    for radius, name, angle in ((1, "$R_1$", -0.9), (outer, "$R_2$", -2.2)):
        trace(axes, conic(distance, radius, 0), color=FAINT)
        trace(axes, [0, radius * np.exp(1j * angle)], ":", color=FAINT)
        label(axes, (radius - 0.45) * np.exp(1j * angle) + 0.22 * np.exp(1j * (angle + np.pi / 2)), name)
    trace(axes, conic(distance, 1 + e, e, TURN[:361]), color="C0")
    for burn, push, name in ((1, 0.7j, r"$\Delta v_1$"), (-outer, -0.6j, r"$\Delta v_2$")):
        arrow(axes, burn, burn + push, "C1")
        trace(axes, [burn], "o", color="black", markersize=3.5)
        label(axes, burn + push / 2 + 0.35 * np.sign(burn), name, "C1")
    sun(axes)
    plane(axes)


def rosette(axes: Any, distance: Function) -> None:
    angles = np.linspace(0, 10 * np.pi / 0.93, 2000)
    trace(axes, distance(p_1=1, C=0.6, nu=0.93, delta=0, theta=angles) * np.exp(1j * angles), linewidth=1)
    sun(axes)
    plane(axes)
