"""`stray-index`"""

from __future__ import annotations

import re
from contextlib import suppress
from itertools import pairwise

from kepler_sym.documents import Cue
from kepler_sym.lint.rulings import Rule, Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line
from kepler_sym.notation import Token, Unreadable, to_plain, tokenize
from kepler_sym.terms import (
    At,
    Call,
    Integral,
    NonAlgebraic,
    Opaque,
    Rel,
    Sum,
    Term,
    free_symbols,
    subtrees,
    symbols,
    variables,
)

RULE = Rule(
    "stray-index",
    "A letter that a sum, an integral or a transform binds is in the wrong place.",
    "The result still has the letter that was summed or integrated over. Or what is summed lacks the index "
    "and has another that nothing binds; that is a warning.",
    r"$$S = \sum_{k=1}^{n} k = \frac{k (n + 1)}{2}$$",
)
_INDICES = frozenset("ijklmn")
_TRANSFORM = re.compile(r"\\math(?:cal|scr) ?\{?[LF]\}?\s*(?:\\left|\\[bB]igg?l?)?\\\{.*\\\}")


def check(line: Line, relation: Rel) -> Ruling | None:
    """For a line that was not seen to follow."""
    if line.cues & Cue.QUESTION:
        return None
    if relation.op == "=" and (letter := _leaked(relation.lhs, relation.rhs)):
        message = f"The left side does not depend on {letter}, and the right side does."
        return Ruling(Verdict.UNDECIDED if line.unsure else Verdict.WRONG, message, rule=RULE)
    match relation.lhs:
        case Integral(body, var, None) if var not in (*symbols(body), *symbols(relation.rhs)):
            angles = (name for each in subtrees(body) if isinstance(each, Call) for name in symbols(each))
            if meant := next(
                (each for each in angles if each in symbols(relation.rhs) and var not in variables(each)),
                None,
            ):
                message = f"It integrates over {to_plain(var)}, but both sides are in {to_plain(meant)}."
                return Ruling(Verdict.UNDECIDED, message, rule=RULE)
    with suppress(Unreadable):
        return _unused_index(line)
    return None


def _leaked(whole: Term, result: Term) -> str | None:
    if any(isinstance(each, NonAlgebraic | Integral | At) for each in subtrees(result)):
        return None
    match whole:
        case Sum(_, var) | Integral(_, var, (_, _)) if var.name not in _names(whole):
            letter = var.name
        case Opaque(text) if _TRANSFORM.fullmatch(text) and "t" in _names(whole):
            letter = "t"
        case _:
            return None
    return letter if letter in _names(result) else None


def _names(term: Term) -> set[str]:
    return {each.name for each in free_symbols(term)}


def _unused_index(line: Line) -> Ruling | None:
    """By the tokens, since a sum with a stray index is seldom understood."""
    tokens = tokenize(line.source) if "\\sum" in line.source else []
    for at, token in enumerate(tokens[:-5]):
        opening = [each.text for each in tokens[at : at + 5]]
        if (
            opening[:3] != ["\\sum", "_", "{"]
            or opening[4] != "="
            or not line.span[0] <= token.start < line.span[1]
        ):
            continue
        index, rest = opening[3], [each for each in tokens[at + 5 :] if each.end <= line.span[1]]
        free = _subscripts(rest) - {each.text for each in tokens[:at]} - _bound(rest)
        if index in _INDICES and all(each.text != index for each in rest) and len(free) == 1:
            message = f"The sum is over {index}, but its terms have the index {min(free)}."
            return Ruling(Verdict.UNDECIDED, message, rule=RULE, fault=(token.start, tokens[at + 3].end))
    return None


def _subscripts(tokens: list[Token]) -> set[str]:
    bare = [each.text for each in tokens if each.text != "{"]
    return {after for before, after in pairwise(bare) if before == "_"} & _INDICES


def _bound(tokens: list[Token]) -> set[str]:
    return {before.text for before, after in pairwise(tokens) if after.text in ("=", "\\in")}
