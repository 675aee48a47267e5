"""The graph of which result uses which: a row for each result, and a lane down the side for each one used.

Unlike a tangle of arrows, this stays legible however many results there are.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import ceil
from textwrap import shorten
from typing import Any, NamedTuple

from kepler_sym.render.figures import COLOURS

_ROWS_TO_A_PAGE = 84
_ROW, _LANE, _LABELS, _WIDEST, _TALLEST = 0.165, 0.11, 3.3, 6.2, 8.5  # inches


class Node(NamedTuple):
    number: str
    title: str
    uses: tuple[int, ...]


class Lane(NamedTuple):
    source: int
    users: list[int]
    column: int


def lanes(nodes: Sequence[Node]) -> list[Lane]:
    """Short lanes take the columns nearest the labels, and no two in a column overlap."""
    users = {
        source: [i for i, node in enumerate(nodes) if source in node.uses] for source in range(len(nodes))
    }
    spans = {
        source: range(min(source, *rows), max(source, *rows) + 1) for source, rows in users.items() if rows
    }
    taken: set[tuple[int, int]] = set()
    found = []
    for source in sorted(spans, key=lambda source: len(spans[source])):
        column = next(
            c for c in range(1, len(nodes) + 1) if all((c, row) not in taken for row in spans[source])
        )
        taken.update((column, row) for row in spans[source])
        found.append(Lane(source, users[source], column))
    return sorted(found)


def pages(nodes: Sequence[Node]) -> Iterator[tuple[Callable[[Any], None], tuple[float, float]]]:
    """How to draw each page, and its size."""
    laid = lanes(nodes)
    side = min((max(lane.column for lane in laid) + 1) * _LANE, _WIDEST - _LABELS)
    height = ceil(len(nodes) / ceil(len(nodes) / _ROWS_TO_A_PAGE))
    for first in range(0, len(nodes), height):
        rows = range(first, min(first + height, len(nodes)))
        yield partial(_draw, nodes, laid, rows, side), (side + _LABELS, min(len(rows) * _ROW, _TALLEST) + 0.1)


def _draw(nodes: Sequence[Node], laid: Sequence[Lane], rows: range, side: float, axes: Any) -> None:
    spacing = side / (max(lane.column for lane in laid) + 1)
    points = min(8.5, 66 * _TALLEST / len(rows))
    axes.set(xlim=(-side, _LABELS), ylim=(rows.stop - 0.5, rows.start - 0.5))
    axes.set_axis_off()
    for row in rows:
        if row % 2:
            axes.axhspan(row - 0.5, row + 0.5, color="#f3f4f6", linewidth=0, zorder=0)
        style = {"va": "center", "fontsize": points, "parse_math": False, "in_layout": False}
        axes.text(0.09, row, nodes[row].number, color="#5b6470", **style)
        axes.text(0.42, row, shorten(nodes[row].title, 58, placeholder="…"), **style)
    for i, (source, users, column) in enumerate(laid):
        x, colour = -column * spacing, COLOURS[i % len(COLOURS)]
        axes.plot(
            [0, x], [source, source], color=colour, linewidth=0.9, marker=">", markevery=[0], markersize=3
        )
        axes.plot([x, x], [min(source, *users), max(source, *users)], color=colour, linewidth=0.9)
        axes.plot([x] * len(users), users, "o", color=colour, markersize=3.6, zorder=3)
