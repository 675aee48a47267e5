"""`misprint`"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence, Set
from contextlib import suppress
from itertools import groupby, pairwise

from kepler_sym.documents import Cue
from kepler_sym.engine import Witness, spelt_letters
from kepler_sym.kernel import Rejected
from kepler_sym.lint.context import as_one
from kepler_sym.lint.forms import is_closed
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.lint.phrases import Part, Phrases, Side, Words
from kepler_sym.lint.rulings import Rule, Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line
from kepler_sym.notation import to_plain
from kepler_sym.terms import ZERO, Add, Div, Neg, NonAlgebraic, Rel, Sym, Term, free_symbols, walk

RULE = Rule(
    "misprint",
    "A part of the line cannot be what was meant.",
    "It divides by a difference that is always zero, sums twice over one index, or has a derivative with two "
    "orders; then it has no value, and is wrong. So is a sum with dots whose signs keep no pattern, and a "
    "general solution or a point with one sine or cosine twice. Or a definition subtracts a quantity from "
    "itself, has two minus signs in a row, or spells a Greek letter without its backslash; that is a "
    "warning.",
    r"$$s = \frac{a + b}{(a - b) + (b - a)}$$",
)
_SUMMED_TWICE = re.compile(r"\\(sum|prod)(?:\\limits)?_(\{(?:[^{}]|\{[^{}]*\})+\}|\w)\s*\\\1(?:\\limits)?_\2")
_TWO_MINUSES = re.compile(r"(?<=[A-Za-z0-9)}])\s*-\s*-\s*(?=[\w\\(])")
_WAVES = frozenset({"sin", "cos"})
_FREE_CONSTANTS = re.compile(r"A B|C D|([ABCDc])_1 \1_2|[Aa](_\w) [Bb]\2")
"""The usual names for the two constants of a general solution."""
_SCRIPT = re.compile(r"[_^](?:\{[^{}]*\}|\\[a-zA-Z]+|.)")


def check(line: Line, relation: Rel) -> Ruling | None:
    """For a line that was not seen to follow."""
    if line.cues & Cue.QUESTION or "\\begin{tikz" in line.source:
        return None
    if found := _SUMMED_TWICE.search(line.source, *line.span):
        return Ruling(Verdict.WRONG, "Two nested sums have the same index.", rule=RULE, fault=found.span())
    fractions = [each for each in walk(relation) if isinstance(each, Div) and not line.unsure]
    for each in fractions:
        if _is_always_zero(each.bottom) and not _is_always_zero(each.top):
            fault = each.bottom.span if line.own_left else None
            return Ruling(Verdict.WRONG, "It divides by a term that is always zero.", rule=RULE, fault=fault)
    for each in fractions if not line.link else ():
        match each.top:
            case Add((first, Neg(second))) if first == second and free_symbols(first):
                return Ruling(Verdict.UNDECIDED, f"It subtracts {to_plain(first)} from itself.", rule=RULE)
    if not line.link and not is_closed(relation) and (found := _TWO_MINUSES.search(line.source, *line.span)):
        return Ruling(Verdict.UNDECIDED, "Two minus signs stand in a row.", rule=RULE, fault=found.span())
    return None


def in_phrases(phrases: Phrases, line: Line) -> Ruling | None:
    """What shows in its tokens, whether or not they are understood."""
    for side in phrases.sides(line):
        found = [*_two_orders(side, phrases)] if "\\frac" in side.words else []
        if not line.cues & Cue.QUESTION and not {"\\dots", *_WAVES}.isdisjoint(side.words):
            for start, end in side.phrases():
                terms = side.parts(start, end, ("+", "-"))
                found += [*_broken_pattern(terms), *_one_wave(side, terms), *_flat_point(side, start, end)]
        for message, part in found:
            fault = side.span(part.start, part.start + len(part.words))
            return Ruling(Verdict.WRONG, message, rule=RULE, fault=fault)
    return None


def _two_orders(side: Side, phrases: Phrases) -> Iterator[tuple[str, Part]]:
    """d²y/dx. But d²σ/dΩ and ∂f/∂x² may be meant, if the document never has the higher derivative."""
    for at, end in side.partners.items():
        if not (found := _derivative(side, at, end)):
            continue
        above, variables, bottom = found
        if above == (below := sum(power for _, power in variables)):
            continue
        sign, name = bottom.words[0], variables[0][0]
        if phrases.places((sign, *name, "^", "1")) or ("^", "1") in pairwise(bottom.words):
            # Its coordinates are numbered above.
            continue
        is_plain = sign == "\\partial" and (above > 1 or len(variables) > 1)
        higher = phrases.places((sign, *name, "^", str(order := max(above, below))))
        is_usual = name == ("t",) or any(_derivative_over(*each) == order for each in higher)
        if is_plain or (is_usual and len(variables) == 1):
            yield f"This derivative has order {above} above the line, and {below} below it.", bottom


def _derivative_over(side: Side, bottom: int) -> int | None:
    """The order at the top of the derivative whose lower half starts there."""
    found = (_derivative(side, at, end) for at, end in side.partners.items() if end == bottom - 2)
    return next((each[0] for each in found if each), None)


def _derivative(side: Side, at: int, end: int) -> tuple[int, list[tuple[Words, int]], Part] | None:
    """If these braces hold the top of a derivative: its order, its variables with theirs, and its bottom."""
    words = side.words
    if words[at - 1 : at] != ("\\frac",) or words[at + 1] not in ("d", "\\partial"):
        return None
    if end + 1 not in side.partners or words[end + 2] != (sign := words[at + 1]):
        return None
    above = words[at + 3] if words[at + 2] == "^" else "1"
    variables = []
    for part in side.parts(end + 2, last := side.partners[end + 1], (sign,)):
        name, power = (part.words[:-2], part.words[-1]) if "^" in part.words[-2:-1] else (part.words, "1")
        is_letter = side.tokens[part.start].kind == "letter" and name[1:2] in ((), ("_",)) and len(name) <= 3
        if not (is_letter and power.isdigit() and int(power)):
            return None
        variables.append((name, int(power)))
    is_single = sum(each.words.count(sign) for each in side.parts(at + 1, end, ())) == 1
    is_whole = above.isdigit() and variables and is_single
    return (int(above), variables, Part("", end + 2, words[end + 2 : last])) if is_whole else None


def _broken_pattern(terms: Sequence[Part]) -> Iterator[tuple[str, Part]]:
    """Like terms on both sides of the dots have one sign, or else alternate up to an even or odd end."""

    def shape(term: Part) -> str:
        return _SCRIPT.sub("", "".join(term.words))

    for at, (dots, last) in enumerate(pairwise(terms)):
        if dots.words != ("\\dots",) or not {"_", "^"}.intersection(last.words):
            continue
        before = [[*run] for _, run in groupby([*terms[:at], last], shape)][-1][:-1]
        signs = [each.joint or "+" for each in (*before, dots)]
        is_steady = len({*signs[1:], last.joint}) == 1
        alternates = all(a != b for a, b in pairwise(signs))
        if before and not (is_steady or (alternates and (last.joint == "-" or "2" in last.words))):
            yield "The signs of this sum keep no pattern across its dots.", last


def _one_wave(side: Side, terms: Sequence[Part]) -> Iterator[tuple[str, Part]]:
    """A sin x + B sin x, as the formula for something."""
    for pair in pairwise(terms) if side.head and not side.line.link else ():
        cuts = [3 if each.words[1:2] == ("_",) else 1 for each in pair]
        names = " ".join("".join(each.words[:cut]) for each, cut in zip(pair, cuts, strict=True))
        first, second = (each.words[cut:] for each, cut in zip(pair, cuts, strict=True))
        if first == second and _WAVES.intersection(first) and _FREE_CONSTANTS.fullmatch(names):
            yield "Two constants multiply the same sine or cosine, where one of each is due.", pair[1]


def _flat_point(side: Side, start: int, end: int) -> Iterator[tuple[str, Part]]:
    """(r sin θ, r sin θ, z). A pair with no radius may be an inner product."""
    items = side.parts(start, end, (",",)) if side.words[start - 1 : start] == ("(",) else []
    if len(items) > 1 and items[0].words == items[1].words:
        is_point = len(items) > 2 or items[0].words[0] not in _WAVES
        waves = _WAVES.intersection(side.words[start:end])
        if is_point and len(waves) == 1 and waves.issubset(items[0].words):
            yield "Two coordinates have the same sine or cosine, where one of each is due.", items[1]


def lost_backslash(inquiry: Inquiry, names: Set[str]) -> Ruling | None:
    """Letters that spell one of the document's symbols, and of which no equation in force speaks."""
    for word in sorted(spelt_letters(inquiry.relation) & names):
        if {each.name for each in inquiry.strangers if isinstance(each, Sym)} >= set(word[1:]):
            return Ruling(Verdict.UNDECIDED, f"The letters {word[1:]} may have lost a backslash.", rule=RULE)
    return None


def _is_always_zero(term: Term) -> bool:
    """A plain 0 is written on purpose, to show that a quotient has no value."""
    if not isinstance(term, Add) or any(isinstance(each, NonAlgebraic) for each in walk(term)):
        return False
    with suppress(Rejected):
        return Witness(as_one(Rel("=", term, ZERO))).holds()
    return False
