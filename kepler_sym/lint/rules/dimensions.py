"""`dimensions`: a line whose terms cannot have one dimension, judged by the lines around it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from kepler_sym.documents import Cue
from kepler_sym.engine import Scalings, demands
from kepler_sym.lint.forms import has_figures, is_offered, size
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.lint.rulings import Rule, Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line, keeps_dimensions
from kepler_sym.notation import to_plain
from kepler_sym.terms import (
    ZERO,
    Add,
    At,
    Call,
    Integral,
    NonAlgebraic,
    Opaque,
    Pow,
    Rel,
    Sym,
    Term,
    is_vector,
    operations,
    symbols,
    variables,
    walk,
)

RULE = Rule(
    "dimensions",
    "The terms of a line cannot have the same dimension.",
    "It is at odds with the dimensions that were declared, as by the hint `dimension m, M: mass`. Or, with "
    "none declared, no choice of units that fits the earlier lines fits this one, and it is offered as their "
    "consequence.",
    "$$p = m v$$\n\n$$K = \\frac{1}{2} m v^2$$\n\n$$U = m g h$$\n\n$$E = K + U$$\n\n$$F = m g$$\n\n"
    "$$W = F s$$\n\nTherefore\n\n$$\\frac{p^2}{m} + m g h = K + m^2 v^2 - U$$",
)
FEWEST_SYMBOLS = 4
FEWEST_WITNESSES = 4
"""How many other lines must give a symbol a dimension before one line is blamed for denying it."""


def check(inquiry: Inquiry, first: Term, around: Sequence[Line]) -> Ruling | None:
    """The line alone would make a pure number of a quantity that all the others let scale.

    A line that merely relates the dimensions of several quantities is a new law, and passes.
    """
    line, relation = inquiry.line, replace(inquiry.relation, lhs=first)
    if not is_offered(line) or not line.display or line.cues & (Cue.APPROXIMATE | Cue.SPECIAL_CASE):
        return None
    if len(symbols(relation)) < FEWEST_SYMBOLS or any(
        isinstance(each, Opaque) or (isinstance(each, NonAlgebraic) and side is relation.rhs)
        for side in relation.children
        for each in walk(side)
    ):
        return None
    if operations(first, "mean", "variance", "covariance") or (
        line.doubt and not keeps_dimensions(line.doubt)
    ):
        return None
    if isinstance(relation.rhs, Sym) and relation.rhs.of:
        # An arbitrary function, which has whatever dimension is needed.
        return None
    if any(mark in each.name for each in symbols(relation) for mark in "+-"):
        # The terms of a sequence are different symbols with one dimension.
        return None
    if any(variables(each) and not is_vector(each) for _, each in line.bracketed) or line.has_primes:
        return None
    has_values = line.bracketed or any(isinstance(each, At) for each in walk(relation))
    if has_values and any(isinstance(each, Integral) for each in walk(relation)):
        # The variable of the integral stands for something else in the lines around it.
        return None
    others = [each.relation for each in around if each.relation and each.display and each.chain != line.chain]
    others = [each for each in others if not has_figures(each)]
    scalings = Scalings()
    for demand in (demand for each in others for demand in demands(each)):
        scalings.impose(demand)
    scaled = [each for each in symbols(relation) if scalings.reduced({each: Fraction(1)})]
    if len({frozenset(scalings.reduced({each: Fraction(1)})) for each in scaled}) < 3:
        return None
    for demand in demands(relation):
        rest = scalings.reduced(demand)
        for symbol in scaled if rest else ():
            is_denied = _is_multiple(rest, scalings.reduced({symbol: Fraction(1)}))
            if is_denied and not _is_plainly_a_number(symbol, relation) and _is_attested(symbol, others):
                message = (
                    f"Its terms cannot have one dimension: they differ by a power of {to_plain(symbol)}."
                )
                return Ruling(Verdict.WRONG, message, rule=RULE)
    return None


def _is_plainly_a_number(symbol: Sym, relation: Rel) -> bool:
    """It has a hat, or stands in a function or beside a number (1 − e²), or the line is too short to tell."""
    if symbol.name.startswith("\\hat"):
        return True
    for each in walk(relation):
        parts = each.terms if isinstance(each, Add) else (each.lhs, each.rhs) if isinstance(each, Rel) else ()
        if any(not symbols(part) and part != ZERO for part in parts) and symbol in symbols(each):
            return True
        inner = each.arg if isinstance(each, Call) else each.exponent if isinstance(each, Pow) else ZERO
        if symbol in symbols(inner):
            return True
    return size(relation) < 12


def _is_multiple(a: dict[object, Fraction], b: dict[object, Fraction]) -> bool:
    return a.keys() == b.keys() and len({a[key] / b[key] for key in a}) == 1


def _is_attested(symbol: Sym, others: Sequence[Rel]) -> bool:
    return sum(symbol in symbols(each) and bool(demands(each)) for each in others) >= FEWEST_WITNESSES
