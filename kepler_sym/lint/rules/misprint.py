"""`misprint`"""

from __future__ import annotations

import re
from collections.abc import Set
from contextlib import suppress

from kepler_sym.documents import Cue
from kepler_sym.engine import Witness, spelt_letters
from kepler_sym.kernel import Rejected
from kepler_sym.lint.context import as_one
from kepler_sym.lint.forms import is_closed
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.lint.rulings import Rule, Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line
from kepler_sym.notation import to_plain
from kepler_sym.terms import ZERO, Add, Div, Neg, NonAlgebraic, Rel, Sym, Term, free_symbols, walk

RULE = Rule(
    "misprint",
    "A part of the line cannot be what was meant.",
    "It divides by a difference that is always zero, or sums twice over one index; then it has no value, and "
    "is wrong. Or a definition subtracts a quantity from itself, has two minus signs in a row, or spells a "
    "Greek letter without its backslash; that is a warning.",
    r"$$s = \frac{a + b}{(a - b) + (b - a)}$$",
)
_SUMMED_TWICE = re.compile(r"\\(sum|prod)(?:\\limits)?_(\{(?:[^{}]|\{[^{}]*\})+\}|\w)\s*\\\1(?:\\limits)?_\2")
_TWO_MINUSES = re.compile(r"(?<=[A-Za-z0-9)}])\s*-\s*-\s*(?=[\w\\(])")


def check(line: Line, relation: Rel) -> Ruling | None:
    """For a line that was not seen to follow."""
    if line.cues & Cue.QUESTION:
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
