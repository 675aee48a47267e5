"""The figures on timing, the orbit in space, fly-bys and transfers, drawn from the verified relations."""

from typing import Any

import numpy as np

from .sketch import FAINT, SUNLIGHT, TURN, Function, arc, arrow, conic, label, plane, spots, sun, trace


def anomalies(
    axes: Any, eccentric_from_mean: Function, true_from_eccentric: Function, e: float = 0.7
) -> None:
    eccentric = eccentric_from_mean(M=TURN, e=e)
    axes.plot(TURN, true_from_eccentric(E=eccentric, e=e), label=r"true, $\theta$")
    axes.plot(TURN, eccentric, label=r"eccentric, $\mathcal{E}$")
    axes.plot(TURN, TURN, color=FAINT, label=r"mean, $\mathcal{M}$")
    marks = np.pi * np.arange(3)
    axes.set_xticks(marks, ["0", "$T/2$", "$T$"])
    axes.set_yticks(marks, ["0", r"$\pi$", r"$2\pi$"])
    axes.set(xlabel="time since periapsis", xlim=(0, marks[-1]), ylim=(0, marks[-1]))
    axes.legend(loc="upper left")


def _seen(points: Any, azimuth: float = 0.45, elevation: float = 0.45) -> Any:
    """Points of space as they look from far away, a little above the XY plane."""
    right = np.array([-np.sin(azimuth), np.cos(azimuth), 0])
    towards = np.array([np.cos(azimuth), np.sin(azimuth), np.tan(elevation)]) * np.cos(elevation)
    return np.asarray(points) @ (right + 1j * np.cross(towards, right))


def orbit_in_space(axes: Any, position: Function, e: float = 0.3, planet: float = 1.1) -> None:
    tilt, node, periapsis = 0.6, 0.95, 1.15

    def direction(past_node: Any, i: float = tilt, longitude: float = node) -> Any:
        return position(p=1, e=0, i=i, Omega=longitude, omega=0, theta=past_node)

    def orbit(past_node: Any) -> Any:
        return _seen(position(p=1.1, e=e, i=tilt, Omega=node, omega=periapsis, theta=past_node - periapsis))

    def mark(sweep: Any, radius: float, name: str, margin: float = 0.12) -> None:
        points = _seen(sweep)
        middle = points[len(points) // 2]
        trace(axes, radius * points, color="black", linewidth=0.7)
        label(axes, radius * middle + margin * middle / abs(middle), name)

    ground = _seen(1.75 * direction(TURN, 0))
    axes.fill(ground.real, ground.imag, color=FAINT, alpha=0.15, linewidth=0)
    for axis, name in zip(np.diag([2, 2, 1.3]), "XYZ", strict=True):
        arrow(axes, 0, _seen(axis), FAINT)
        label(axes, 1.08 * _seen(axis), f"${name}$")
    above, below = orbit(TURN[:361]), orbit(TURN[360:])
    axes.fill(above.real, above.imag, color="C0", alpha=0.12, linewidth=0)
    trace(axes, above, color="C0")
    trace(axes, below, "--", color="C0", linewidth=0.9)
    trace(axes, [above[-1], 0], color=FAINT, linewidth=0.7)
    arrow(axes, 0, 1.5 * _seen(direction(0)), "black")
    label(axes, 1.68 * _seen(direction(0)), r"$\hat N$")
    normal = np.cross(direction(0), direction(np.pi / 2))
    arrow(axes, 0, 1.25 * _seen(normal), "C1")
    label(axes, 1.38 * _seen(normal), r"$\vec h$", "C1")
    nearest, here = orbit(np.array([periapsis, periapsis + planet]))
    trace(axes, [nearest, 0, here], color="C0", linewidth=0.7)
    spots(axes, above[0], nearest, here)
    label(axes, nearest + 0.36 + 0.03j, "periapsis")
    label(axes, here + 0.15 + 0.13j, "planet")
    mark(direction(np.linspace(0, node), 0, 0), 0.6, r"$\Omega$")
    mark(direction(np.linspace(0, periapsis)), 0.4, r"$\omega$")
    mark(direction(np.linspace(periapsis, periapsis + planet)), 0.5, r"$\theta$")
    mark([np.cross(direction(0), direction(np.pi / 2, i)) for i in np.linspace(0, tilt)], 0.95, "$i$")
    sun(axes)
    plane(axes)


def fly_by(axes: Any, distance: Function, e: float = 1.8, reach: float = 4.6) -> None:
    """With p = e² − 1, the centre of the hyperbola is e from the Sun. The body comes in from the left."""
    p, limit = e**2 - 1, np.arccos(-1 / e)
    view = -np.exp(1j * limit)
    last = np.arccos((p / reach - 1) / e)
    # Mirrored, so that the body passes above the Sun.
    path = np.conj(view * conic(distance, p, e, np.linspace(-last, last, 300)))
    centre, leaving = np.conj(view * e), np.conj(view * np.exp(1j * limit))
    trace(axes, [path[0].real + 1j * centre.imag, centre + 2], "--", color=FAINT, linewidth=0.8)
    trace(axes, [centre, centre + abs(path[-1] - centre) * leaving], "--", color=FAINT, linewidth=0.8)
    trace(axes, [path[0].real, 0], ":", color=FAINT, linewidth=0.8)
    trace(axes, path, color="C0")
    for start, end, offset in ((0, 4, -0.3j), (-5, -1, -0.45)):
        arrow(axes, path[start], path[end], "C0")
        label(axes, path[end] + offset, r"$v_\infty$", "C0")
    arrow(axes, -2.8, -2.8 + 1j * centre.imag, "black", "<|-|>")
    label(axes, -2.6 + 0.4j * centre.imag, "$s$")
    arc(axes, centre, 0.7, np.angle(leaving), 0, r"$\chi$")
    sun(axes)
    plane(axes)


def hohmann(axes: Any, distance: Function, outer: float = 2.2) -> None:
    e = (outer - 1) / (outer + 1)
    for centre, first, second in ((0, 1, outer), (2 * outer + 2, outer, 1)):
        sense = np.sign(second - first)
        for radius, name, angle in ((first, "$R_1$", -1.0), (second, "$R_2$", -2.1)):
            trace(axes, centre + conic(distance, radius, 0), color=FAINT, linewidth=0.8)
            trace(axes, [centre, centre + radius * np.exp(1j * angle)], ":", color=FAINT)
            label(
                axes, centre + (radius - 0.4 + 0.3j * np.sign(angle + np.pi / 2)) * np.exp(1j * angle), name
            )
        path = centre + sense * conic(distance, 1 + e, e, TURN[:361] if sense > 0 else TURN[360:])
        trace(axes, path, color="C0")
        arrow(axes, path[178], path[182], "C0")
        for burn, side, name in ((path[0], 1, r"$\Delta v_1$"), (path[-1], -1, r"$\Delta v_2$")):
            push = 0.75j * side * sense
            arrow(axes, burn, burn + push, "C1")
            label(axes, burn + push / 2 + 0.45 * side, name, "C1")
        spots(axes, path[0], path[-1])
        trace(axes, [centre], "o", color=SUNLIGHT, markersize=9)
    plane(axes)
