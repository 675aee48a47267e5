"""Finding the bras and kets among tokens."""

from __future__ import annotations

import re
from collections.abc import Sequence

from kepler_sym.notation.read.token import Token

_BARS = ("|", "\\lvert", "\\rvert", "\\mid")
_LONGEST_LABEL = 40


def with_kets(tokens: list[Token]) -> list[Token]:
    """Each bra and each ket as one token: their brackets do not nest, and |a⟩⟨b| has no pair at all."""
    if not any(token.text in ("\\langle", "\\rangle") for token in tokens):
        return tokens
    kept: list[Token] = []
    index = means = 0
    while index < len(tokens):
        token = tokens[index]
        last = _label_end(tokens, index) if token.text in (*_BARS, "\\langle") and not means else None
        is_bra = last and token.text == "\\langle" and tokens[last].text in _BARS
        if last and (is_bra or (token.text in _BARS and tokens[last].text == "\\rangle")):
            label = "".join(
                each.text + " " * each.text[1:].isalpha() for each in tokens[index + 1 : last]
            ).strip()
            label = re.sub(r"^\{([^{}]*)\}$", r"\1", label).strip()
            start = max(token.start, kept[-1].end) if kept else token.start
            kept.append(Token("bra" if is_bra else "ket", label, start, tokens[last].end, token.gap))
            after = _label_end(tokens, last) if is_bra else None
            index = last if after and tokens[after].text == "\\rangle" else last + 1
            continue
        means += (token.text == "\\langle") - (token.text == "\\rangle")
        if means < 0:
            return tokens
        kept.append(token)
        index += 1
    return kept


def _label_end(tokens: Sequence[Token], first: int) -> int | None:
    """The bar or angle bracket that ends a label, if what follows `first` can be one."""
    depth = 0
    for index, token in enumerate(tokens[first + 1 : first + _LONGEST_LABEL], first + 1):
        if not depth and token.text in (*_BARS, "\\langle", "\\rangle"):
            label = tokens[first + 1 : index]
            is_cut = (
                bool(label)
                and label[-1].kind in ("sign", "times", ",")
                and any(each.kind == "letter" for each in label)
            )
            return index if label and label[0].kind not in ("^", "_") and not is_cut else None
        if (depth := depth + (token.kind == "open") - (token.kind == "close")) < 0:
            break
    return None
