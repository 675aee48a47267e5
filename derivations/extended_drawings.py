"""The figures of the chapter on extended bodies."""

from typing import Any

import numpy as np

from .sketch import FAINT, TURN, Function, arc, arrow, label, plane, spots, trace


def shell_ring(axes: Any, angle: float = 0.95, width: float = 0.14, distance: float = 2.9) -> None:
    """The ring is seen almost edge on."""
    half = TURN[:361] - np.pi / 2

    def rim(polar: float, around: Any) -> Any:
        return np.cos(polar) + np.sin(polar) * (1j * np.sin(around) - 0.16 * np.cos(around))

    trace(axes, np.exp(1j * TURN), color="black", linewidth=1)
    for around, shade in ((half, 0.5), (half + np.pi, 0.15)):
        band = np.concatenate([rim(angle - width / 2, around), rim(angle + width / 2, around)[::-1]])
        axes.fill(band.real, band.imag, color="C0", alpha=shade, linewidth=0)
    top = np.exp(1j * angle)
    trace(axes, [0, top, distance, 0], color="C1", linewidth=1.1)
    label(axes, 0.55 * top + 0.16j * top, "$R$")
    label(axes, (top + distance) / 2 + 0.15j, "$s$")
    label(axes, 0.55 * distance - 0.14j, "$r$")
    label(axes, distance + 0.18, r"$\Phi$")
    label(axes, -0.9 + 0.82j, "$M$")
    arc(axes, 0, 0.19, 0, angle, r"$\alpha$")
    spots(axes, 0, distance)
    plane(axes)


def tidal_field(axes: Any, tide: Function, scale: float = 0.27) -> None:
    places = np.exp(1j * TURN[:-1:45])
    offsets = np.stack([places.real, places.imag, np.zeros(len(places))], axis=-1)
    pulls = tide(G=1, M=1, D=1, D_hat=[1, 0, 0], rho_vec=offsets)
    axes.fill(np.cos(TURN), np.sin(TURN), color=FAINT, alpha=0.25, linewidth=0)
    for place, (x, y, _) in zip(places, pulls, strict=True):
        arrow(axes, place, place + scale * complex(x, y), "C0")
    arrow(axes, 2.1, 3.1, "black")
    label(axes, 2.6 + 0.2j, "to $M$")
    plane(axes)
