"""What a scanner passed over, or did not take as written, though it looks like mathematics."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from kepler_sym.documents.model import Notice

_CLAIM = re.compile(
    r"\$\$[^$=]{0,2000}+=|\$[^$=\n\"`]{1,200}+=[^$\n\"`]{1,200}+(?<![\s(])\$(?![\w({])"
    r"|\\[\[(][^\]=]{0,200}+=|\\begin ?\{(?:equation|align|gather|multline|eqnarray)|\.\. math::|:math:`"
)
_LINES_SHOWN = 5


class Omissions:
    """Gathers the places by their reason, so that a file gets one notice for each."""

    def __init__(self) -> None:
        self._places: dict[str, list[int]] = {}

    def add(self, reason: str, offset: int) -> None:
        self._places.setdefault(reason, []).append(offset)

    def notices(self, line_of: Callable[[int], int]) -> Iterator[Notice]:
        for reason, offsets in self._places.items():
            first, *others = sorted(set(map(line_of, offsets)))
            listed = ", ".join(map(str, others[:_LINES_SHOWN]))
            more = f" and {len(others) - _LINES_SHOWN:,} more" * (len(others) > _LINES_SHOWN)
            also = f" (also on line{'s' * (len(others) > 1)} {listed}{more})" if others else ""
            yield Notice(reason + also, first)


def has_claim(text: str, start: int, end: int) -> bool:
    """Whether the range seems to hold a formula with a relation."""
    return bool(_CLAIM.search(text, start, end))
