"""Draw pictures with matplotlib, in the book's style and the same on every run."""

from __future__ import annotations

import traceback
from collections.abc import Collection
from io import BytesIO
from typing import Any

from kepler_sym.render.blocks import Image, Picture, RenderError
from kepler_sym.render.images import converted

COLOURS = ("#1f5c99", "#c4552d", "#2e8b6a", "#8a5aa8", "#b08a1e", "#5b6470")

_STYLE: dict[str, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 10.5,
    "mathtext.fontset": "cm",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
    "lines.linewidth": 1.4,
    "legend.frameon": False,
    "svg.hashsalt": "kepler-sym",
}
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def drawn(picture: Picture, kinds: Collection[str]) -> dict[str, bytes]:
    """The picture as files, by name, for formats that take drawings of these kinds: `svg` or `pdf`."""
    if isinstance(source := picture.source, Image):
        names = {picture.file(kind) for kind in kinds}
        return {name: converted(source, "pdf") if name.endswith("pdf") else source.content for name in names}

    from matplotlib import style
    from matplotlib.figure import Figure

    files = {}
    with style.context(["default", _STYLE]):
        try:
            figure = Figure(figsize=picture.size, layout="constrained")
            source(figure.add_subplot())
            for kind in kinds:
                figure.savefig(buffer := BytesIO(), format=kind, metadata=_UNDATED[kind])
                files[picture.file(kind)] = buffer.getvalue()
                figure.set_layout_engine("none")
        except Exception as error:  # An author's code may raise anything.
            raise failure(picture, error) from error
    return files


def failure(picture: Picture, error: Exception) -> RenderError:
    frames = traceback.extract_tb(error.__traceback__)
    own = [f for f in frames if not f.filename.startswith(__file__.removesuffix("figures.py"))]
    place = f" at {own[0].filename}:{own[0].lineno}" if own else ""
    return RenderError(f"figure {picture.number} could not be drawn{place}: {type(error).__name__}: {error}")
