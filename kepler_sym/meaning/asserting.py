"""Which formulas of an author's paragraph are said to hold, and which only name or belong to a case."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kepler_sym.documents import Cue, Text, mark

_RELATION = re.compile(r"[=<>≠≤≥]|\\(?:[lgn]eq?)(?![A-Za-z])")
_HEDGES = Cue.SPECIAL_CASE | Cue.NEW_CASE | Cue.APPROXIMATE | Cue.QUESTION
_SUPPOSING = re.compile(
    r"\b(?:if|unless|let|take|suppos\w+|assum\w+|consider|imagine|instead|were|would|not|never)\b|如果|若|当|设",
    re.IGNORECASE,
)
"""What follows such a word may be hypothetical, to the end of its paragraph."""
_CONCLUDING = re.compile(r"\b(?:so|hence|thus|therefore)(?: that)?\W*$", re.IGNORECASE)
_TO_BE_SHOWN = re.compile(r"\b(?:show|prove|verify) that\W*$", re.IGNORECASE)


class Assertion(NamedTuple):
    """One that `is_concluded` stands after a word such as "so"."""

    latex: str
    is_concluded: bool


def assertions(words: Sequence[str], formulas: Sequence[str]) -> Iterator[Assertion]:
    """A paragraph has `words` before, between and after its `formulas`."""
    paragraph = words[0] + "".join(mark(n) + after for n, after in enumerate(words[1:]))
    claims = [bool(_RELATION.search(latex)) for latex in formulas]
    text = Text(paragraph, claims, [False] * len(formulas))
    cues, is_in_a_case = Cue.NONE, False
    for number, latex in enumerate(formulas):
        if not claims[number]:
            continue
        cues = text.cues(number, cues)
        is_in_a_case |= bool(cues & _HEDGES or _SUPPOSING.search(paragraph, 0, text.places[number][0]))
        if _TO_BE_SHOWN.search(words[number]) and not cues & (Cue.SPECIAL_CASE | Cue.APPROXIMATE):
            yield Assertion(latex, True)
        elif not is_in_a_case:
            yield Assertion(latex, bool(_CONCLUDING.search(words[number])))
