"""The strokes that the book's figures are made of. A point of the plane is a complex number."""

from collections.abc import Callable
from typing import Any

import numpy as np

Function = Callable[..., Any]

TURN = np.linspace(0, 2 * np.pi, 721)
SUNLIGHT, FAINT = "#e0a020", "#8a929c"


def conic(distance: Function, p: float, e: float, angles: Any = TURN) -> Any:
    """Points of an orbit, as complex numbers x + iy."""
    return distance(p=p, e=e, theta=angles) * np.exp(1j * angles)


def plane(axes: Any) -> None:
    axes.set_aspect("equal")
    axes.set_axis_off()


def trace(axes: Any, points: Any, style: str = "-", **options: Any) -> None:
    axes.plot(np.real(points), np.imag(points), style, **options)


def sun(axes: Any) -> None:
    trace(axes, [0], "o", color=SUNLIGHT, markersize=9, zorder=5)


def label(axes: Any, place: complex, text: str, colour: str = "black") -> None:
    axes.text(place.real, place.imag, text, color=colour, ha="center", va="center")
    axes.update_datalim([(place.real, place.imag)])


def arrow(axes: Any, start: complex, end: complex, colour: str, heads: str = "-|>") -> None:
    style = {"arrowstyle": heads, "color": colour, "shrinkA": 0, "shrinkB": 0, "linewidth": 1.1}
    axes.annotate("", (end.real, end.imag), (start.real, start.imag), arrowprops=style)
    axes.update_datalim([(start.real, start.imag), (end.real, end.imag)])


def spots(axes: Any, *places: Any) -> None:
    trace(axes, places, "o", color="black", markersize=3.5, zorder=6)


def arc(axes: Any, centre: complex, radius: float, start: float, end: float, name: str) -> None:
    """Mark the angle between two directions."""
    trace(axes, centre + radius * np.exp(1j * np.linspace(start, end)), color="black", linewidth=0.7)
    label(axes, centre + 1.5 * radius * np.exp(0.5j * (start + end)), name)
