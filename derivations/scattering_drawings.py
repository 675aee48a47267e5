"""The figure of the chapter on scattering."""

from typing import Any

import numpy as np

from .sketch import FAINT, Function, arc, arrow, label, plane, spots, trace


def impact_parameter(axes: Any, distance: Function, reach: float = 8.5, chosen: float = 1.7) -> None:
    """The beam comes from the left. In these units κ is 2E, so that p is s²."""
    for miss in (0.45, 1.0, chosen, 3.0):
        e = np.hypot(1, miss)
        asymptote, edge = np.arccos(1 / e), np.arccos((1 + miss**2 / reach) / e)
        angles = np.linspace(-edge, edge, 400)
        path = distance(p=miss**2, e=e, theta=angles) * np.exp(1j * (np.pi - asymptote - angles))
        path = path[path.imag < 0.68 * reach]
        trace(axes, path, **({"color": "C0"} if miss == chosen else {"color": FAINT, "linewidth": 0.6}))
        if miss == chosen:
            turn, corner = np.pi - 2 * asymptote, -1 + 1j * miss
            trace(axes, [-reach + 1j * miss, corner + 4.2], "--", color="C1", linewidth=0.8)
            trace(axes, [corner, corner + 4.6 * np.exp(1j * turn)], "--", color="C1", linewidth=0.8)
            arc(axes, corner, 1.1, 0, turn, r"$\chi$")
            arrow(axes, path[4], path[6], "C0")
    trace(axes, [-reach, 3.2], ":", color=FAINT, linewidth=0.8)
    arrow(axes, -reach, -reach + 1j * chosen, "black", "<|-|>")
    label(axes, -reach - 0.35 + 0.5j * chosen, "$s$")
    spots(axes, 0)
    label(axes, -0.45j, "nucleus")
    plane(axes)
