"""The book's figures. Each is handed the verified relations that it draws, as numeric functions."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from kepler_sym import Curve

from .sketch import FAINT, TURN, Function, arc, arrow, conic, label, plane, spots, sun, trace


def _any_path(angles: Any) -> Any:
    """A curve that is no conic, for the figures that hold under any force."""
    return (3 - 0.75 * angles + 0.12 * np.sin(3 * angles)) * np.exp(1j * angles)


def polar_frame(axes: Any, angle: float = 0.6) -> None:
    body, outward = _any_path(angle), np.exp(1j * angle)
    trace(axes, _any_path(np.linspace(0.1, 1.75)), color=FAINT)
    trace(axes, [0, body], color="black", linewidth=0.8)
    trace(axes, [0, body.real, body], ":", color=FAINT, linewidth=0.8)
    for start, direction, name, colour in (
        (0, 1, r"$\hat x$", "C0"),
        (0, 1j, r"$\hat y$", "C0"),
        (body, outward, r"$\hat r$", "C1"),
        (body, 1j * outward, r"$\hat\theta$", "C1"),
    ):
        arrow(axes, start, start + direction, colour)
        label(axes, start + direction * (1.12 - 0.14j), name, colour)
    label(axes, 0.55 * body + 0.16j * outward, "$r$")
    arc(axes, 0, 0.45, 0, angle, r"$\theta$")
    spots(axes, 0, body)
    plane(axes)


def swept_area(axes: Any, start: float = 0.1, now: float = 0.85, step: float = 0.3) -> None:
    body, ahead = _any_path(np.array([now, now + step]))
    for corners, shade in ((_any_path(np.linspace(start, now)), 0.15), ([body, ahead], 0.5)):
        outline = np.append(corners, 0)
        axes.fill(outline.real, outline.imag, color="C0", alpha=shade, linewidth=0)
    trace(axes, _any_path(np.linspace(0, 1.6)), color=FAINT)
    trace(axes, [0, ahead - body, ahead], ":", color="black", linewidth=0.8)
    arrow(axes, 0, body, "black")
    arrow(axes, body, ahead, "C1")
    label(axes, 0.6 * body * np.exp(-0.12j), r"$\vec r$")
    label(axes, (body + ahead) / 2 + 0.15 + 0.22j, r"$\vec v\,\Delta t$", "C1")
    label(axes, 0.68 * _any_path((start + now) / 2 - 0.05), "$A$", "C0")
    label(axes, _any_path(start) + 0.2, "$t_0$")
    spots(axes, _any_path(start), body)
    sun(axes)
    plane(axes)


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


def directrix(axes: Any, distance: Function, e: float = 0.6, angle: float = 2.2) -> None:
    planet, far = conic(distance, 1, e, np.array(angle)), 1 / e
    trace(axes, conic(distance, 1, e))
    trace(axes, [far - 1.3j, far + 1.3j], "--", color="black", linewidth=0.8)
    label(axes, far + 0.45 - 0.9j, "directrix")
    arrow(axes, 0, far, FAINT, "<|-|>")
    label(axes, 0.7 * far - 0.17j, "$p/e$")
    for start, end, name, offset in (
        (0, planet, "$r$", -0.1 - 0.08j),
        (planet, far + 1j * planet.imag, "$r/e$", 0.3 + 0.16j),
        (0, -1j, "$p$", -0.12),
    ):
        trace(axes, [start, end], color="C1", linewidth=1.1)
        label(axes, (start + end) / 2 + offset, name)
    arc(axes, 0, 0.24, 0, angle, r"$\theta$")
    spots(axes, planet)
    sun(axes)
    plane(axes)


def varied_conic(distance: Function, e: float, farthest: float = 8) -> list[Curve]:
    """The part of an orbit with p = 1 that is no farther from the Sun than `farthest`."""
    lowest = 1 / farthest - 1
    reach = np.pi if -e >= lowest else np.arccos(lowest / e)
    # The far ends move fastest with the angle, so the points crowd there.
    orbit = conic(distance, 1, e, reach * np.sin(np.linspace(-np.pi / 2, np.pi / 2, 161)))
    return [Curve(orbit.real, orbit.imag), Curve([0], [0], "Sun")]


def auxiliary_circle(axes: Any, distance: Function, e: float = 0.7, angle: float = 1.85) -> None:
    orbit, planet = conic(distance, 1, e), conic(distance, 1, e, np.array(angle))
    near, far = orbit.real.max(), orbit.real.min()
    centre, a = (near + far) / 2, (near - far) / 2
    stretched = planet.real + 1j * planet.imag * a / orbit.imag.max()
    upper = np.pi >= TURN
    trace(axes, centre + a * np.exp(1j * TURN[upper]), color=FAINT)
    trace(axes, orbit[upper])
    trace(axes, [far, near], color=FAINT, linewidth=0.6)
    trace(axes, [planet.real, stretched], ":", color="black", linewidth=0.8)
    for start, end, name in ((centre, stretched, "$a$"), (0, planet, "$r$")):
        trace(axes, [start, end], color="C1", linewidth=1.1)
        label(axes, (start + end) / 2 + 0.1 * (-1 + 1j if start else 1 + 0.5j), name)
    trace(axes, [centre, centre + 1j * orbit.imag.max()], color=FAINT, linewidth=0.6)
    label(axes, centre - 0.1 + 0.5j * orbit.imag.max(), "$b$")
    label(axes, centre / 2 - 0.13j, "$ae$")
    arc(axes, centre, 0.3, 0, np.angle(stretched - centre), r"$\mathcal{E}$")
    arc(axes, 0, 0.2, 0, angle, r"$\theta$")
    spots(axes, centre, planet, stretched)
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
    arc(axes, 0, 0.24, 0, 2.2, r"$\theta$")
    label(axes, centre / 2 - 0.13j, "$ae$")
    spots(axes, centre, planet)
    trace(axes, [2 * centre], "o", color=FAINT, markerfacecolor="white", markersize=5)
    sun(axes)
    plane(axes)


def potential_well(axes: Any, potential: Function, energy: Function) -> None:
    """`potential` takes r, L and k."""
    r = np.linspace(0.38, 6, 600)
    well = potential(r, 1, 1)
    axes.axhline(0, color=FAINT, linewidth=0.6)
    axes.plot(r, well, color="black")
    for part, name, place in (
        (potential(r, 1, 0), "$L^2/2mr^2$", 1.25 + 0.37j),
        (potential(r, 0, 1), "$-k/r$", 2.3 - 0.5j),
    ):
        axes.plot(r, part, "--", color=FAINT, linewidth=0.9)
        axes.text(place.real, place.imag, name, color=FAINT)
    for e, kind, place in ((1.2, "hyperbola", 3), (1, "parabola", 1.2), (0.7, "ellipse", 1.5)):
        level = energy(e)
        allowed = r[well <= level]
        (line,) = axes.plot(allowed[[0, -1]], [level, level])
        axes.text(place, level + 0.02, kind, color=line.get_color(), ha="center")
    axes.plot(r[np.argmin(well)], energy(0), "o", color="C3")
    axes.text(1, energy(0) - 0.09, "circle", color="C3", ha="center")
    axes.set(xlim=(0, 6), ylim=(-0.65, 0.45), xlabel="$r/p$", ylabel="energy, in units of $k/p$")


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
