"""The figures of the chapters on disturbed and approximate orbits."""

from typing import Any

import numpy as np

from .sketch import FAINT, TURN, Function, arc, arrow, label, plane, spots, sun, trace


def lead(axes: Any, eccentric: Function, true: Function, series: Function, e: float = 0.3) -> None:
    mean = np.degrees(TURN)
    axes.axhline(0, color=FAINT, linewidth=0.6)
    axes.plot(mean, np.degrees(true(E=eccentric(M=TURN, e=e), e=e)) - mean, color="black", label="exact")
    axes.plot(mean, np.degrees(series(M=TURN, e=e)) - mean, "--", color="C1", label="to second order")
    axes.set(xlim=(0, 360), xticks=range(0, 361, 90))
    axes.set(xlabel=r"$\mathcal{M}$, in degrees", ylabel=r"$\theta - \mathcal{M}$, in degrees")
    axes.legend()


def hill_point(axes: Any, planet: float = 5.0, stone: float = 3.9, centre: float = 0.5) -> None:
    trace(axes, [0, planet], ":", color=FAINT, linewidth=0.8)
    for start, height, name in ((0, -0.85j, "$a$"), (centre, -0.45j, "$D$"), (stone, 0.4j, "$r_H$")):
        arrow(axes, start + height, planet + height, FAINT, "<|-|>")
        label(axes, (start + planet) / 2 + height + 0.15j, name)
        for end in (start, planet):
            trace(axes, [end, end + height], ":", color=FAINT, linewidth=0.8)
    trace(axes, [planet], "o", color="C0", markersize=7)
    trace(axes, [centre], "+", color="black")
    label(axes, -0.3, "$M$")
    label(axes, planet + 0.28, "$m$")
    spots(axes, stone)
    sun(axes)
    plane(axes)


def advancing_perihelion(
    axes: Any, inverse_distance: Function, factor: Function, epsilon: float = 0.02, e: float = 0.55
) -> None:
    """`factor` is the slope of the phase against the angle. The angle is summed by the midpoint rule."""
    turns, steps = 3, len(TURN) - 1
    phase = np.linspace(0, 2 * np.pi * turns, turns * steps + 1)
    gains = np.diff(phase) / factor(epsilon=epsilon, e=e, psi=(phase[1:] + phase[:-1]) / 2)
    angle = np.concatenate([[0], np.cumsum(gains)])
    orbit = np.exp(1j * angle) / inverse_distance(p=1, e=e, psi=phase)
    for turn in range(turns):
        trace(axes, orbit[turn * steps : (turn + 1) * steps + 1], color=f"C{turn}", linewidth=1.1)
    for perihelion in orbit[::steps]:
        trace(axes, [0, 1.45 * perihelion / abs(perihelion)], ":", color=FAINT, linewidth=0.8)
        spots(axes, perihelion)
    arc(axes, 0, 1.0, 0, angle[steps] - 2 * np.pi, r"$\Delta\phi$")
    sun(axes)
    plane(axes)


def rosette(axes: Any, distance: Function) -> None:
    angles = np.linspace(0, 10 * np.pi / 0.93, 2000)
    trace(axes, distance(p_1=1, C=0.6, nu=0.93, delta=0, theta=angles) * np.exp(1j * angles), linewidth=1)
    sun(axes)
    plane(axes)


def triangle(axes: Any, masses: tuple[float, ...] = (6, 2.5, 1)) -> None:
    corners = np.array([0, 1, np.exp(1j * np.pi / 3)])
    corners -= np.average(corners, weights=masses)
    trace(axes, corners[[0, 1, 2, 0]], color="black", linewidth=0.8)
    label(axes, (corners[1] + corners[2]) / 2 - 0.06 - 0.04j, "$s$")
    for index, (corner, mass) in enumerate(zip(corners, masses, strict=True)):
        trace(axes, corner * np.exp(1j * TURN), color=FAINT, linewidth=0.6)
        trace(axes, [corner], "o", color=f"C{index}", markersize=6 * mass ** (1 / 3))
        label(axes, corner + 0.15 * corner / abs(corner), f"$m_{index + 1}$")
    trace(axes, [0], "+", color="black")
    plane(axes)
