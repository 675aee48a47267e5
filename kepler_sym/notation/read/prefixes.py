"""Units that macros have set in pieces: a prefix apart from its unit, or a unit in braces."""

from __future__ import annotations

from kepler_sym.notation.read.token import THIN, WIDE, Token
from kepler_sym.notation.read.units import read_unit

_PREFIXES = frozenset("GMkcnpf")
"""None of them is a unit by itself."""
_AFTER_MILLI = ("m", "g", "L", "l", "eV", "V", "A", "W", "bar", "mol", "rad")
_TAKES_ARGUMENT = ("_", "^", "mark", "\\frac", "\\sqrt", "\\binom")


def with_whole_units(tokens: list[Token]) -> list[Token]:
    kept: list[Token] = []
    for token in tokens:
        kept.append(token)
        is_braced = token.text == "}" and len(kept) > 3 and kept[-3].text == "{" and _is_unit(kept[-2])
        if is_braced and kept[-4].kind not in _TAKES_ARGUMENT and kept[-4].text != "}":
            opening, unit, _ = kept[-3:]
            kept[-3:] = [unit._replace(start=opening.start, end=token.end, gap=max(opening.gap, unit.gap))]
        if len(kept) > 2 and kept[-3].kind not in ("_", "^") and _is_prefixed(*kept[-2:]):
            kept[-2:] = [kept[-2]._replace(text=kept[-2].text + kept[-1].text, end=token.end)]
    return kept


def _is_unit(token: Token) -> bool:
    return token.kind == "word" and read_unit(token.text).powers is not None


def _is_prefixed(prefix: Token, unit: Token) -> bool:
    if prefix.kind != "word" or unit.kind != "word" or unit.gap == WIDE:
        return False
    is_milli = prefix.text == "m" and unit.gap < THIN and unit.text in _AFTER_MILLI
    is_prefix = is_milli or prefix.text in _PREFIXES
    return is_prefix and _is_unit(unit) and read_unit(prefix.text + unit.text).powers is not None
