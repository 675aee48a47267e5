"""A figure with a slider: as SVG frames that a page can switch between, and as a still for paper."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import isfinite
from typing import Any

from kepler_sym.chain import Curve, Slider
from kepler_sym.notation import plain_text, typeset
from kepler_sym.render.blocks import unformatted
from kepler_sym.render.figures import COLOURS
from kepler_sym.render.prose import inline

_WIDTH, _TALLEST = 520, 400
_MARGIN = 34
_FAR = 100_000
_STILLS = 5


def _plot_size(slider: Slider) -> tuple[float, float]:
    left, right, bottom, top = slider.window
    shape = abs((top - bottom) / (right - left)) if slider.equal_scales and left != right else 0.6
    return min(_WIDTH, _TALLEST / (shape or 1)), min(_WIDTH * shape, _TALLEST)


def size(slider: Slider) -> tuple[float, float]:
    return 5.6, _plot_size(slider)[1] / 120 + 0.5


def start(slider: Slider) -> int:
    wanted = slider.values[0] if slider.start is None else slider.start
    return min(range(len(slider.values)), key=lambda i: abs(slider.values[i] - wanted))


def still(slider: Slider) -> Callable[[Any], None]:
    def draw(axes: Any) -> None:
        left, right, bottom, top = slider.window
        if not (slider.values and left < right and bottom < top):
            raise ValueError("a slider needs values, and a window with left < right and bottom < top")
        last = len(slider.values) - 1
        places = sorted({round(i * last / (_STILLS - 1)) for i in range(_STILLS)})
        drawn = [slider.curves(slider.values[place]) for place in places]
        fixed = [each for each in drawn[0] if drawn[1:] and all(_is_among(each, other) for other in drawn)]
        for place, curves, colour in zip(places, drawn, COLOURS, strict=False):
            label = f"{plain_text(typeset(slider.parameter))} = {slider.values[place]:.3g}"
            for i, curve in enumerate(each for each in curves if not _is_among(each, fixed)):
                _plot(axes, curve, colour, None if i else label)
        for curve in fixed:
            _plot(axes, curve, "black", None)
        across, up = (unformatted(inline(label)) for label in slider.axes)
        axes.set(xlim=(left, right), ylim=(bottom, top), xlabel=across, ylabel=up)
        axes.set_aspect("equal" if slider.equal_scales else "auto")
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))

    return draw


def _is_among(curve: Curve, others: Sequence[Curve]) -> bool:
    return any([*curve.x, *curve.y] == [*other.x, *other.y] for other in others)


def _plot(axes: Any, curve: Curve, colour: str, label: str | None) -> None:
    axes.plot(curve.x, curve.y, color=colour, marker="o" * (len(curve.x) == 1), markersize=4, label=label)


def _placed(slider: Slider, x: float, y: float) -> tuple[float, float]:
    left, right, bottom, top = slider.window
    width, height = _plot_size(slider)
    return (x - left) / (right - left) * width, (top - y) / (top - bottom) * height


def _path(slider: Slider, curve: Curve) -> str:
    commands, pen = [], "M"
    for x, y in (_placed(slider, *point) for point in zip(curve.x, curve.y, strict=True)):
        if isfinite(x) and isfinite(y) and max(abs(x), abs(y)) < _FAR:
            commands.append(f"{pen}{x:.1f} {y:.1f}")
            pen = "L"
        else:
            pen = "M"
    return "".join(commands) + ("h0" if len(curve.x) == 1 and commands else "")


def frames(slider: Slider) -> list[dict[str, Any]]:
    """For each position: the value as shown, and the path, colour and thickness of each curve."""
    return [
        {
            "value": f"{value:.4g}".replace("-", "−"),
            "curves": [
                {
                    "d": _path(slider, curve),
                    "stroke": COLOURS[i % len(COLOURS)],
                    "stroke-width": 9 if len(curve.x) == 1 else 2,
                }
                for i, curve in enumerate(slider.curves(value))
            ],
        }
        for value in slider.values
    ]


def backdrop(slider: Slider) -> str:
    """An SVG of the grid and its numbers, around an empty inner `<svg>` that clips the curves."""
    width, height = _plot_size(slider)
    view = f"{-_MARGIN} -8 {width + _MARGIN + 14:.0f} {height + _MARGIN:.0f}"
    inner = f'<svg class="curves" width="{width:.0f}" height="{height:.0f}"></svg>'
    return f'<svg viewBox="{view}" role="img">{"".join(_grid(slider))}{inner}</svg>'


def _grid(slider: Slider) -> Iterator[str]:
    from matplotlib.ticker import MaxNLocator

    def ticks(low: float, high: float) -> Iterator[tuple[float, str]]:
        for tick in MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(low, high):
            if low <= tick <= high:
                yield tick, f"{tick + 0:.4g}".replace("-", "−")

    left, right, bottom, top = slider.window
    width, height = _plot_size(slider)
    for tick, label in ticks(left, right):
        x = _placed(slider, tick, 0)[0]
        yield f'<path class="rule" d="M{x:.1f} 0V{height:.1f}"/>'
        yield f'<text x="{x:.1f}" y="{height + 18:.1f}" text-anchor="middle">{label}</text>'
    for tick, label in ticks(bottom, top):
        y = _placed(slider, 0, tick)[1]
        yield f'<path class="rule" d="M0 {y:.1f}H{width:.1f}"/>'
        yield f'<text x="-6" y="{y + 4:.1f}" text-anchor="end">{label}</text>'
