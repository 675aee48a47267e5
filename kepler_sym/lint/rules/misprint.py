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
    "general solution with one sine or cosine twice. Or a definition subtracts a quantity from "
    "itself, has two minus signs in a row, or spells a Greek letter without its backslash, or a bracket "
    "is a wave less itself; that is a warning.",
    r"$$s = \frac{a + b}{(a - b) + (b - a)}$$",
)
_SUMMED_TWICE = re.compile(r"\\(sum|prod)(?:\\limits)?_(\{(?:[^{}]|\{[^{}]*\})+\}|\w)\s*\\\1(?:\\limits)?_\2")
_TWO_MINUSES = re.compile(r"(?<=[A-Za-z0-9)}])\s*-\s*-\s*(?=[\w\\(])")
_DIFFERENTIALS = ("d", "\\partial")
_WAVES = frozenset({"sin", "cos"})
_OSCILLATING = _WAVES | {"e", "exp"}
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
                found += [*_broken_pattern(terms), *_one_wave(side, terms)]
        for message, part in found:
            return Ruling(Verdict.WRONG, message, rule=RULE, fault=side.span(part))
        for part in _cancelled(side) if line.display and not line.cues & Cue.QUESTION else ():
            return Ruling(
                Verdict.UNDECIDED, "A bracket subtracts a term from itself.", rule=RULE, fault=side.span(part)
            )
    return None


def _cancelled(side: Side) -> Iterator[Part]:
    """A bracket or a component that is a wave less itself. Plain letters cancel when a value is put in."""
    for start, end in side.phrases() if not _OSCILLATING.isdisjoint(side.words) else ():
        for item in side.parts(start, end, (",",)) if start else ():
            match side.parts(item.start, item.start + len(item.words), ("+", "-")):
                case [Part("", _, first), Part("-", _, second) as part] if first == second:
                    yield from [part] if _OSCILLATING.intersection(first) else []


def _two_orders(side: Side, phrases: Phrases) -> Iterator[tuple[str, Part]]:
    """d²y/dx. But d²σ/dΩ and ∂f/∂x² may be meant, if the document never has the higher derivative."""
    for top, bottom in side.fractions():
        above, variables = _order(top), _variables(side, bottom)
        below = sum(power for _, power in variables)
        if not (above and below) or above == below or (sign := top.words[0]) != bottom.words[0]:
            continue
        name, order = variables[0][0], max(above, below)
        if phrases.places((sign, *name, "^", "1")) or ("^", "1") in pairwise(bottom.words):
            # Its coordinates are numbered above.
            continue
        is_usual = name == ("t",) or any(
            _order(upper) == order and lower.start == at
            for other, at in phrases.places((sign, *name, "^", str(order)))
            for upper, lower in other.fractions()
        )
        if (sign == "\\partial" and (above > 1 or variables[1:])) or (is_usual and not variables[1:]):
            yield f"This derivative has order {above} above the line, and {below} below it.", bottom


def _order(top: Part) -> int:
    """That of the derivative which has this above its line; or 0."""
    words = top.words
    if not words or words[0] not in _DIFFERENTIALS or words.count(words[0]) > 1:
        return 0
    order = "".join(words[2:3]) if words[1:2] == ("^",) else "1"
    return int(order) if order.isdecimal() else 0


def _variables(side: Side, bottom: Part) -> list[tuple[Words, int]]:
    """Each letter below the line of a derivative, with its order. There are none if more stands there."""
    found = []
    for part in side.parts(bottom.start, bottom.start + len(bottom.words), _DIFFERENTIALS):
        name, power = (part.words[:-2], part.words[-1]) if "^" in part.words[-2:-1] else (part.words, "1")
        is_letter = side.tokens[part.start].kind == "letter" and (len(name) == 1 or name[1:-1] == ("_",))
        if not (is_letter and part.joint and power.isdecimal() and int(power)):
            return []
        found.append((name, int(power)))
    return found


def _broken_pattern(terms: Sequence[Part]) -> Iterator[tuple[str, Part]]:
    """Like terms on both sides of the dots have one sign, or else alternate up to an even or odd end."""

    def shape(term: Part) -> str:
        return _SCRIPT.sub("", "".join(term.words))

    for at, (dots, last) in enumerate(pairwise(terms)):
        if dots.words != ("\\dots",) or not {"_", "^"}.intersection(last.words):
            continue
        before = [[*run] for _, run in groupby([*terms[:at], last], shape)][-1][-3:-1]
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
