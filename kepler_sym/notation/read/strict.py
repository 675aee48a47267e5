"""A formula that is put to us alone: nothing in it is passed over or guessed at."""

from __future__ import annotations

from kepler_sym.notation.read.chains import top_level
from kepler_sym.notation.read.errors import Unreadable
from kepler_sym.notation.read.lexicon import COMPARISONS
from kepler_sym.notation.read.statements import Side, Statement
from kepler_sym.notation.read.tokens import BLANK, WIDE, Token, tokenize


def _one_line(source: str) -> list[Token]:
    """The tokens of one formula, without its labels, alignment and final punctuation."""
    tokens = [token for token in tokenize(source) if token.kind != "label"]
    outer = {index for index, _ in top_level(tokens)}
    kept: list[Token] = []
    broken = False
    for index, token in enumerate(tokens):
        if index in outer and token.kind in ("&", "\\\\"):
            broken |= token.kind == "\\\\"
            continue
        if token.text == "{" and [each.text for each in tokens[index + 1 : index + 2]] == ["}"]:
            continue
        if token.text == "}" and index and tokens[index - 1].text == "{":
            continue
        if broken:
            carries_on = token.kind in ("sign", "times") or (kept and kept[-1].kind in ("sign", "times"))
            token, broken = token._replace(gap=BLANK if carries_on else WIDE), False
        kept.append(token)
    while kept and kept[-1].kind in (",", ".", ";"):
        kept.pop()
    return kept


def split_strictly(source: str) -> list[Statement]:
    """The chains of one formula, each with the comma or arrow before it. Raises `Unreadable`."""
    tokens = _one_line(source)
    chains: list[Statement] = []
    sides: list[Side] = []
    signs: list[Token] = []
    joint, first = "", 0
    last_relation = max((index for index, token in top_level(tokens) if token.kind == "relation"), default=0)
    stop = Token("stop", "", len(source), len(source))
    for index, token in (*top_level(tokens), (len(tokens), stop)):
        is_joint = token.kind in (",", ";", "arrow", "stop") or (token.kind, token.text) == ("word", "and")
        starts_anew = (
            token.gap == WIDE and signs and index > first and token.kind in ("letter", "mark", "\\frac")
        )
        starts_anew = starts_anew and index < last_relation
        if not (is_joint or token.kind == "relation" or (starts_anew and tokens[index - 1].kind != "sign")):
            continue
        if token.kind == "relation" and token.text not in COMPARISONS:
            raise _fail("this relation cannot be checked", token, source)
        if index > first:
            sides.append(side := Side(source, tokens[first:index], is_literal=True))
            side.parse()
            if side.error:
                raise side.error
        elif signs or not is_joint or not chains or token is stop:
            shown = tokens[-1] if token is stop and tokens else token
            raise _fail("a side is missing beside this" if tokens else "the formula is empty", shown, source)
        first = index + (is_joint or token.kind == "relation")
        if token.kind == "relation":
            signs.append(token)
            continue
        if sides:
            chains.append(Statement(sides, signs, [0] * len(signs), joint))
        joint, sides, signs = token.text if token.kind == "arrow" else ",", [], []
    return chains


def _fail(message: str, token: Token, source: str) -> Unreadable:
    return Unreadable(message, source[token.start : token.end], token.start, source)
