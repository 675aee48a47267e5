"""`approximation`"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from kepler_sym.documents import Cue
from kepler_sym.engine import (
    Estimate,
    Granted,
    Question,
    Refuted,
    Witness,
    decide,
    estimate,
    is_wide,
    units_clash,
)
from kepler_sym.kernel import Rejected
from kepler_sym.lint.blame import Suspicion
from kepler_sym.lint.circumstances import Circumstances
from kepler_sym.lint.evidence import Evidence
from kepler_sym.lint.forms import has_figures
from kepler_sym.lint.rulings import Rule, Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import WITH_EULER, Line
from kepler_sym.notation import to_plain
from kepler_sym.terms import (
    INFINITY,
    Add,
    Div,
    Integral,
    Mul,
    Neg,
    Num,
    Operation,
    Pow,
    Rel,
    Sym,
    Term,
    free_symbols,
    is_name,
    number,
    swap,
    symbols,
    units_in,
    walk,
)

RULE = Rule(
    "approximation",
    "An approximation is poor.",
    "A polynomial is not the start of the series of the function that it stands for, an integral with a "
    "closed form is given another, or two numbers are far apart. Nobody said how near they should be, so "
    "this is a warning.",
    r"$$\cos x \approx 1 - x^2$$",
)
NOTICEABLE, FAR_APART = 0.008, 0.4
"""Relative gaps: one that rounding alone should not be left to explain, and one that is no approximation."""
CENTRES = (1, -1, 2, 3, 4)
"""The places, other than 0, about which a polynomial in powers of x may have been meant."""


def suspicions(setting: Circumstances) -> Iterator[Suspicion]:
    relation = setting.inquiry.relation
    if relation.op == "~" and symbols(relation) == (Sym("e"),):
        with suppress(Rejected, OverflowError):
            numbers, unchecked = WITH_EULER.of(relation), Ruling(Verdict.UNDECIDED, "")
            if (ruling := of_numbers(setting.line, numbers, [estimate(numbers)], unchecked)).rule:
                yield Suspicion(frozenset({Evidence.NOTHING_UNKNOWN, Evidence.WORKED_NUMBER}), lambda: ruling)
    if relation.op != "~" or is_wide(relation) or has_figures(relation) or is_name(relation.lhs):
        return
    evidence = setting.against([]) - {Evidence.APPROXIMATE, Evidence.SPECIAL_CASE} | {Evidence.EXPANSION}
    letters = free_symbols(relation.lhs)
    if not letters or set(letters) != set(free_symbols(relation.rhs)) or any(each.of for each in letters):
        return
    if isinstance(relation.lhs, Integral) and INFINITY in walk(relation.lhs):
        exact = replace(relation, op="=")
        yield Suspicion(evidence, partial(_confirmed, exact, "The integral has another value."), False)
    elif len(letters) == 1 and _is_in_powers(relation.rhs) and not _touches_elsewhere(relation, letters[0]):
        series = replace(relation, rhs=Add((relation.rhs, Operation("neglected", letters))))
        message = f"For small {to_plain(letters[0])}, the two sides differ in a term that is written."
        yield Suspicion(evidence, partial(_confirmed, series, message), False)


def of_numbers(line: Line, relation: Rel, estimates: Sequence[Estimate], ruling: Ruling) -> Ruling:
    """A warning in place of the `ruling` on numbers that are neither right nor certainly wrong."""
    left, right, gap, slack, is_unequal = estimates[0]
    if line.unsure or line.cues & Cue.QUESTION or not is_unequal or units_clash([relation]):
        return ruling
    if relation.op == "=" and has_figures(relation) and NOTICEABLE * abs(left) < abs(gap) <= slack:
        return replace(ruling, message=f"The left side is {left:.6g}. {ruling.message}", rule=RULE)
    is_far = all(
        abs(each.gap) > max(each.slack, FAR_APART * max(abs(each.left), abs(each.right)))
        for each in estimates
    )
    is_rough = any(isinstance(each, Pow) and each.base == number(10) for each in walk(relation))
    if relation.op == "~" and is_far and left and right and not (is_rough or units_in(relation)):
        return replace(
            ruling, message=f"The left side is {left:.6g}, and the right side is {right:.6g}.", rule=RULE
        )
    return ruling


def _is_in_powers(term: Term) -> bool:
    """A polynomial that is multiplied out."""
    summands = term.terms if isinstance(term, Add) else (term,)
    return all(
        isinstance(each, Mul | Neg | Num | Sym)
        or (isinstance(each, Pow) and isinstance(each.exponent, Num))
        or (isinstance(each, Div) and not symbols(each.bottom))
        for summand in summands
        for each in walk(summand)
    )


def _touches_elsewhere(relation: Rel, letter: Sym) -> bool:
    values = (swap(replace(relation, op="="), {letter: number(each)}) for each in CENTRES)
    return any(Witness(each).holds() for each in values)


def _confirmed(claim: Rel, message: str) -> Ruling | None:
    is_refuted = isinstance(decide(Question(claim, (), Granted.CONDITIONS)), Refuted)
    return Ruling(Verdict.UNDECIDED, message, rule=RULE) if is_refuted else None
