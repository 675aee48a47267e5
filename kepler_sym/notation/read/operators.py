"""Operators that are dressed as operands: in braces, in a colour or in bold."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from kepler_sym.notation.read import lexicon
from kepler_sym.notation.read.token import Token, partners

_SIGNS = ("sign", "times", "d", "\\partial")
_SCRIPTED = ("function", "integral", "big", "\\nabla")
_ARITIES = {"_": 1, "^": 1, "mark": 1, "\\sqrt": 1, "\\frac": 2, "\\binom": 2}
_OPERAND_ENDS = ("letter", "number", "close", "end", "ket", "word", "'", "!", "°", "\\dots", "\\infty")
_BOLD = ("\\mathbf", "\\boldsymbol")


def with_bare_operators(tokens: list[Token]) -> list[Token]:
    """`{-}`, `\\mathop{\\mathrm{sgn}}` and `\\boldsymbol{\\cdot}` are the operators that they show."""
    partner = partners(tokens)
    arguments = _arguments(tokens, partner)
    openings = {last: first for first, last in partner.items() if tokens[first].text == "{"}
    places: list[int] = []
    """How many tokens were kept before each."""
    kept: list[Token] = []
    for index, token in enumerate(tokens):
        places.append(len(kept))
        kept.append(token)
        if (first := openings.get(index)) is not None:
            place = places[first]
            if not _is_operator(kept, place + 1, len(kept) - 1):
                continue
            if first in arguments and not (place and _only_styles(kept[place - 1], kept[place + 1])):
                _name_lone_word(kept, place + 1)
                continue
            opening, operator, *scripts, _ = kept[place:]
            end = operator.end if scripts else token.end
            kept[place:] = [operator._replace(start=opening.start, end=end, gap=opening.gap), *scripts]
        else:
            place = places[index]
        if place and _only_styles(mark := kept[place - 1], kept[place]):
            bare = kept[place]._replace(start=mark.start, gap=mark.gap)
            kept[place - 1 : place + 1] = [bare]
    return kept


def with_open_terms(tokens: list[Token]) -> list[Token]:
    """Braces do not show, so `a {-b}` is a difference, and `{a +} b` a sum."""
    partner = partners(tokens)
    arguments = _arguments(tokens, partner)
    openings = {last: first for first, last in partner.items()}
    dropped: set[int] = set()
    for first, last in partner.items():
        if tokens[first].text != "{" or first in arguments:
            continue
        head = first + 1
        while tokens[head].text == "{" and head in partner:
            head += 1
        is_term = tokens[head].kind == "sign" and _ends_operand(tokens, first - 1, openings)
        is_open = tokens[head].kind == "times" or tokens[last - 1].kind in ("sign", "times")
        if is_term or (is_open and last - 1 not in arguments):
            dropped.update(each for index in range(first, head) for each in (index, partner[index]))
    return [token for index, token in enumerate(tokens) if index not in dropped]


def _ends_operand(tokens: Sequence[Token], at: int, openings: Mapping[int, int]) -> bool:
    while at > 0 and tokens[at].kind in ("&", "\\\\"):
        at -= 1
    while (start := openings.get(at, at)) > 1 and tokens[start - 1].kind in ("_", "^"):
        at = start - 2
    return at >= 0 and tokens[at].kind in _OPERAND_ENDS


def _arguments(tokens: Sequence[Token], partner: Mapping[int, int]) -> set[int]:
    """Where each argument of a command or a script starts."""
    found = set()
    for index, token in enumerate(tokens):
        at = index + 1
        if token.kind == "\\sqrt" and at in partner and tokens[at].text == "[":
            at = partner[at] + 1
        for _ in range(_ARITIES.get(token.kind, 0)):
            found.add(at)
            at = partner.get(at, at) + 1
    return found


def _is_operator(tokens: Sequence[Token], first: int, stop: int) -> bool:
    """Whether the range holds an operator, with its scripts but no operand."""
    if tokens[first].kind not in _SCRIPTED:
        return tokens[first].kind in _SIGNS and first + 1 == stop
    scripts = tokens[first + 1 : stop]
    partner, at = partners(scripts), 0
    while at + 1 < len(scripts) and scripts[at].kind in ("_", "^"):
        script = scripts[at + 1]
        if script.kind == "number" and len(script.text) > 1:
            # Only the first digit is the script.
            return False
        at = (partner.get(at + 1, at + 1) if script.text == "{" else at + 1) + 1
    return at == len(scripts)


def _only_styles(mark: Token, operator: Token) -> bool:
    if operator.kind == "\\nabla":
        return mark.text in lexicon.VECTOR_MARKS
    return mark.text in _BOLD and (operator.kind == "sign" or operator.text in ("\\cdot", "\\times"))


def _name_lone_word(tokens: list[Token], at: int) -> None:
    """A word such as adj or rank names a quantity where it is a whole argument."""
    word = tokens[at]
    if word.kind == "function" and word.text in lexicon.MATRIX_FUNCTIONS and tokens[at + 1].text == "}":
        tokens[at] = word._replace(kind="word")


def with_evaluation_bars(source: str, tokens: list[Token]) -> list[Token]:
    """A `\\rvert` that closes nothing and has limits is the bar of an evaluation."""
    found, opened = list(tokens), 0
    for index, token in enumerate(tokens[:-1]):
        opened += token.text in ("\\lvert", "\\left.")
        if token.text in ("\\rvert", "\\right.") and opened:
            opened -= 1
        elif token.text in ("\\rvert", "\\mid") and tokens[index + 1].kind in ("_", "^"):
            is_paired = source.startswith("\\right", token.start)
            found[index] = token if is_paired else token._replace(kind="bar", text="|")
    return found
