"""Units and words that were typed as if they were products of letters."""

from __future__ import annotations

import re

from kepler_sym.notation.read.tokens import BLANK, THIN, Token
from kepler_sym.notation.read.units import read_unit

_ITALIC_WORD = re.compile(r"(?=(?:[^aeiou]*[aeiouAEIOU]){2})[A-Za-z][a-z]{3,}|[Mm]ass|[Ww]ork")
_SURE_UNIT = re.compile(r"/s|^(?:rad|mol|sec)|eV|Hz")


def is_spelt_unit(text: str) -> bool:
    """It has a whole word that no product of symbols is likely to spell."""
    return bool(re.search(r"rad|mol|sec|Hz", text))


def with_italic_unit(source: str, tokens: list[Token]) -> list[Token]:
    """`9.8 m/s^2`, typed without `\\text`."""
    last = max(
        (index for index, token in enumerate(tokens[:8]) if token.kind == "number" and token.text != "2"),
        default=0,
    )
    first = next((index for index, token in enumerate(tokens[:9]) if token.kind == "letter"), 0)
    if (
        not first
        or tokens[first].gap < BLANK
        or len(tokens) > first + 10
        or tokens[first - 1].kind in ("sign", "times")
    ):
        return tokens
    numbers = [token.text for token in tokens[: min(first, last + 1)] if token.kind == "number"]
    text = source[tokens[first].start : tokens[-1].end]
    is_measured = any(len(number) > 1 for number in numbers[:1]) and (
        tokens[first].gap >= THIN or len(text) > 1
    )
    if (
        tokens[0].kind not in ("number", "sign")
        or not numbers
        or not (is_measured or _SURE_UNIT.search(text))
    ):
        return tokens
    if read_unit(text).powers is None:
        return tokens
    return [*tokens[:first], Token("word", text, tokens[first].start, tokens[-1].end, THIN)]


def with_italic_words(tokens: list[Token]) -> list[Token]:
    """`speed`, typed without `\\text`, is one name and not a product of five."""
    found: list[Token] = []
    letters: list[Token] = []
    for token in (*tokens, Token("stop", "", 0, 0)):
        is_letter = token.kind == "letter" and len(token.text) == 1
        if letters and not (is_letter and token.start == letters[-1].end):
            text = "".join(letter.text for letter in letters)
            is_word = _ITALIC_WORD.fullmatch(text) and list(text) != sorted(text)
            found += (
                [letters[0]._replace(kind="word", text=text, end=letters[-1].end)] if is_word else letters
            )
            letters = []
        (letters if is_letter else found).append(token)
    return found[:-1]
