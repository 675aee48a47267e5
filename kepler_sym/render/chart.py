"""What builds on what. Only direct dependence is shown: none that a chain of others implies."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from kepler_sym.render.blocks import Chart, Link, Text, listed

_MOST_ROWS = 32
"""The arcs of a longer chart would not fit on a page. Its rows say the same in words."""
MARGIN = 5.0
"""The room for the arcs, in rows' heights."""


class Node(NamedTuple):
    """One row. It stands for the derivations with these `names`."""

    link: Link
    title: Text
    names: Collection[str]


def chart(nodes: Sequence[Node], uses: Mapping[str, Sequence[str]]) -> Chart | None:
    """A derivation that has no row hands on what it `uses`. None if no row builds on another."""
    row_of = {name: row for row, node in enumerate(nodes) for name in node.names}
    needs: list[set[int]] = []
    for row, node in enumerate(nodes):
        reached = list(node.names)
        for name in reached:
            if row_of.get(name, row) == row:
                reached += [each for each in uses.get(name, ()) if each not in reached]
        needs.append({row_of[name] for name in reached if name in row_of} - {row})
    _reduce(needs)
    if not any(needs):
        return None
    rows = []
    for node, needed in zip(nodes, needs, strict=True):
        sources = listed([(nodes[each].link,) for each in sorted(needed)], ", ")
        rows.append((node.link, " ", *node.title, *((" (needs ", *sources, ")") if needed else ())))
    arcs = tuple((source, row) for row, needed in enumerate(needs) for source in sorted(needed))
    return Chart(tuple(rows), arcs if len(rows) <= _MOST_ROWS else ())


def _reduce(needs: Sequence[set[int]]) -> None:
    for needed in needs:
        for source in sorted(needed):
            needed.remove(source)
            reached = list(needed)
            for each in reached:
                reached += needs[each].difference(reached)
            if source not in reached:
                needed.add(source)


class Arc(NamedTuple):
    """A parabola from (0, start) to (0, end), with its control point `reach` to the left of their middle.

    All are in rows' heights, and row n is at n + ½.
    """

    start: float
    end: float
    reach: float

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


def arcs_of(chart: Chart) -> Iterator[Arc]:
    """A longer arc swings wider, so that arcs nest."""
    longest = max((abs(end - start) for start, end in chart.arcs), default=1)
    for start, end in chart.arcs:
        yield Arc(start + 0.5, end + 0.5, min(abs(end - start), 1.9 * MARGIN * abs(end - start) / longest))
