"""A token, the space before it, and how brackets pair."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

TOUCHING, BLANK, THIN, WIDE = range(4)


class Token(NamedTuple):
    """`kind` is a word that the scanner gives, or else the text. `gap` is the space before."""

    kind: str
    text: str
    start: int
    end: int
    gap: int = TOUCHING


def partners(tokens: Sequence[Token]) -> dict[int, int]:
    """For each opening bracket or environment that is closed, the index of the token that closes it."""
    found: dict[int, int] = {}
    opened: list[int] = []
    for index, token in enumerate(tokens):
        if token.kind in ("open", "begin"):
            opened.append(index)
        elif token.kind in ("close", "end") and opened:
            if token.text == "}":
                # TeX's groups always match, whatever brackets are left open inside them.
                while len(opened) > 1 and tokens[opened[-1]].text != "{":
                    opened.pop()
            elif tokens[opened[-1]].text == "{":
                continue
            if token.text != "\\rangle" or tokens[opened[-1]].text in ("\\langle", "\\lvert"):
                found[opened.pop()] = index
    return found
