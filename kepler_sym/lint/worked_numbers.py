"""Worked numbers in a document, allowing for the rounding of the figures that went in."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from flint import arb, ctx

from kepler_sym.documents import Cue
from kepler_sym.kernel import Ball, Rejected, ball, scalar, surely
from kepler_sym.lint import rules
from kepler_sym.lint.context import Context, Premise, names
from kepler_sym.lint.forms import has_figures, is_closed
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line
from kepler_sym.numeric import OPPOSITE, Sample, cores, tape
from kepler_sym.prover import Effort
from kepler_sym.terms import (
    ONE,
    PI,
    Add,
    And,
    At,
    Call,
    Const,
    Deriv,
    Div,
    Integral,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Rel,
    Sym,
    Term,
    Unit,
    is_vector,
    number,
    rebuild,
    swap,
    symbols,
    walk,
)
from kepler_sym.theories import (
    follows,
    in_si,
    last_place,
    restated,
    rounded,
    show_sides,
    units_clash,
    units_in,
)

CLOSE = 0.01
"""Past this share of the answer, rounded inputs may excuse a figure but do not prove it."""

_UNSAID_FACTORS = (
    *(1000.0**n for n in (-3, -2, -1, 1, 2, 3)),
    100,
    0.01,
    60,
    1 / 60,
    3600,
    1 / 3600,
    3.6,
    1 / 3.6,
)


def _last_place(figure: Num, is_answer: bool) -> Fraction | None:
    """What a figure may be off by. One that went in with a single digit, such as 0.2, is exact."""
    if figure.span is None:
        return None
    place = last_place(figure, loose=is_answer)
    return place if is_answer or (place and figure.value >= 10 * place) else None


def _gap_and_slack(relation: Rel, sample: Sample, answer: Num | None = None) -> list[tuple[float, float]]:
    """For each component, lhs − rhs, and how far it moves if each figure is off by its last place."""
    spread: dict[Term, tuple[float, float]] = {}

    def loosened(tree: Node) -> Node:
        if isinstance(tree, Num) and (place := _last_place(tree, tree is answer)):
            hole = Sym(f"?{len(spread)}")
            spread[scalar(hole)] = float(tree.value), float(place)
            return hole
        if isinstance(tree, Pow) and isinstance(base := loosened(tree.base), Term):
            return replace(tree, base=base)
        return rebuild(tree, loosened)

    found = []
    for core in cores(loosened(relation)):
        run = tape(core)
        point = {u: spread[u][0] if u in spread else sample.measure(u)[0] for u in run.unknowns}
        value, slopes, scale = run.run(point)
        slack = sum(abs(s) * spread[u][1] for u, s in zip(run.unknowns, slopes, strict=False) if u in spread)
        found.append((value, slack + 1e-12 * scale))
    return found


def within_rounding(relation: Rel, sample: Sample) -> bool:
    """Whether the figures could have been rounded, or cut short, from ones that make it true."""
    figures = [each for each in walk(relation) if isinstance(each, Num) and last_place(each)]
    tries = (_gap_and_slack(relation, sample, each) for each in figures[:8])
    return any(not any(abs(gap) > slack for gap, slack in parts) for parts in tries)


def worked_number(line: Line, relation: Rel, context: Context) -> Ruling | None:
    """A ruling on a line that is arithmetic, on its own or with values given nearby; otherwise None."""
    if is_vector(relation.lhs) or any(isinstance(each, Deriv | Integral | At) for each in walk(relation)):
        return None
    if is_closed(relation):
        return _arithmetic(line, relation, (), blame=True)
    if not (has_figures(relation) or units_in(relation)):
        return None
    used: list[Premise] = []
    filled = _filled(
        relation, [each for each in context.premises if each.line and each.line.section == line.section], used
    )
    ruling = _arithmetic(line, filled, tuple(used), blame=False) if is_closed(filled) else None
    return ruling if ruling and ruling.verdict == Verdict.PROVED else None


def _filled(relation: Rel, premises: Sequence[Premise], used: list[Premise]) -> Rel:
    """Put in, for each symbol, the latest line that has it alone on the left."""
    for _ in range(4):
        values: dict[Node, Node] = {}
        for symbol in symbols(relation):
            for each in reversed(premises):
                written = each.line.relation if each.line else None
                if written and written.op in "=~" and written.lhs == symbol and each not in used:
                    values[symbol] = written.rhs
                    used.append(each)
                    break
        relation = swap(relation, values)
    return relation


def _readings(relation: Rel) -> Iterator[Rel]:
    """The line with its units converted, with them ignored, in degrees, and in other bases."""
    bare = swap(relation, dict.fromkeys(units_in(relation), ONE))
    known = all(each.powers is not None for each in units_in(relation))
    both = [in_si(relation), bare] if known else [bare]
    yield from reversed(both) if known and units_clash([relation]) else both
    for each in both:
        yield _changed(each, "degrees")
        yield from (_changed(each, base) for base in (10, 2))


def _changed(tree: Rel, how: str | int) -> Rel:
    def change(part: Node) -> Node:
        part = rebuild(part, change)
        if isinstance(part, Call) and how == "degrees" and part.name in ("sin", "cos", "tan"):
            return replace(part, arg=Div(Mul((part.arg, PI)), number(180)))
        if isinstance(part, Call) and how == "degrees" and part.name.startswith("arc"):
            return Div(Mul((part, number(180))), PI)
        is_bare = isinstance(part, Call) and part.name == "log" and part.base is None
        return replace(part, base=number(how)) if is_bare and isinstance(how, int) else part  # type: ignore[call-arg]

    return rebuild(tree, change)


def _arithmetic(line: Line, relation: Rel, used: tuple[Premise, ...], blame: bool) -> Ruling | None:
    figure = rounded(replace(relation, op="~")) if relation.op in "=~" else None
    answer, sample = figure.node if figure else None, Sample({}, lambda _: math.nan)
    try:
        readings = list(dict.fromkeys(_readings(relation)))
        if any(len(cores(each)) > 1 or names(each) for each in readings):
            return None
        first = readings[0]
        ((gap, slack),) = _gap_and_slack(replace(first, op="="), sample, answer)
    except (Rejected, OverflowError):
        return None
    exact = replace(first, op="=") if first.op == "~" else first
    if follows(exact, (), Effort.SIGNS):
        return Ruling(Verdict.PROVED, "The numbers agree.", used, follows=True)
    if figure and rounded(relation) and figure.value:
        scale = abs(sample.measure(scalar(first.rhs))[0] / float(figure.value))
        own = float(figure.radius) * scale
        inherited = min(slack / 2, own + CLOSE * scale * abs(float(figure.value)))
        for radius, how in ((own, "the precision written"), (inherited, "the rounding of what went in")):
            if abs(gap) <= radius * 1.001 and _is_within(first, radius * 1.002):
                return Ruling(Verdict.PROVED, f"The numbers agree, to {how}.", used, follows=True)
    if not blame or not _is_miscalculated(line, relation, readings, sample, answer):
        return Ruling(Verdict.UNDECIDED, "The numbers are not equal, but may be meant loosely.", used)
    with ctx.workprec(256):
        left, right = (ball(scalar(side), {}) for side in (first.lhs, first.rhs))
        if not surely(left - right, OPPOSITE[exact.op]):
            return Ruling(Verdict.UNDECIDED, "The numbers could not be compared.")
        return _miscalculation(relation, left, right)


def _is_within(relation: Rel, radius: float) -> bool:
    gap, bound = Add((relation.lhs, Neg(relation.rhs))), Num(Fraction(radius))
    return follows(And((Rel("<=", gap, bound), Rel(">=", gap, Neg(bound)))), (), Effort.SIGNS) is not None


def _is_miscalculated(
    line: Line, relation: Rel, readings: Sequence[Rel], sample: Sample, answer: Num | None
) -> bool:
    """Two plain numbers set equal are a contradiction reached on purpose, or a change of units."""
    if line.unsure or line.cues & Cue.QUESTION or not any(map(_is_calculation, (relation.lhs, relation.rhs))):
        return False
    if relation.op not in "=~":
        return not line.cues & (Cue.ARROW | Cue.CONSEQUENCE | Cue.SPECIAL_CASE) and line.link > 0
    if relation.op == "~" and not rounded(relation):
        return False
    units, is_rough = units_in(relation), relation.op == "~" or line.cues & Cue.APPROXIMATE
    for reading in readings:
        left, right = (sample.measure(scalar(side))[0] for side in (reading.lhs, reading.rhs))
        if not has_figures(relation) and left == round(left, 0) and not (units or is_rough):
            # A whole number that was worked out exactly is not then rounded.
            ((gap, slack),) = _gap_and_slack(replace(reading, op="="), sample)
            if _may_be_another_arithmetic(reading, gap):
                return False
        else:
            ((gap, slack),) = _gap_and_slack(replace(reading, op="="), sample, answer)
            slack = slack if has_figures(relation) else min(slack, 0.05 * abs(left))
        if not abs(gap) > max(0.999 * slack, 0.05 * abs(left) if is_rough else 0):
            return False
        is_unsaid = reading is readings[0] and (not units or units_clash([relation]) or len(readings) == 1)
        if is_unsaid and any(math.isclose(left * each, right, rel_tol=0.03) for each in _UNSAID_FACTORS):
            return False
    return all(each.powers is not None for each in units) or not units_in(relation.lhs)


def _may_be_another_arithmetic(relation: Rel, gap: float) -> bool:
    """Binary or Boolean, or modulo something larger than any number written."""
    numbers = [each.value for each in walk(relation) if isinstance(each, Num)]
    is_modular = isinstance(relation.rhs, Num) and abs(gap) > max(numbers, default=0)
    return is_modular or all(set(str(each)) <= {"0", "1"} for each in numbers)


def _is_calculation(term: Term) -> bool:
    while isinstance(term, Neg):
        term = term.arg
    if isinstance(term, Mul):
        return sum(not isinstance(each, Unit) for each in term.factors) > 1
    return not isinstance(term, Num | Const)


def _miscalculation(relation: Rel, left: Ball, right: Ball) -> Ruling:
    sides = show_sides((left,), (right,))
    if has_figures(relation):
        sides = f"{float(left):.6g}", f"{float(right):.6g}"
    ruling = Ruling(
        Verdict.WRONG,
        f"The left side is {sides[0]}, and the right side is {sides[1]}.",
        rule=rules.ARITHMETIC,
        sides=sides,
    )
    figure = rounded(replace(relation, op="~")) if relation.op in "=~" else None
    if figure and figure.node.span and figure.value and left * right > 0:
        value = float(left / right * arb(float(abs(figure.value))))
        if rounded(relation) or abs(value - round(value)) < 1e-9:
            return replace(
                ruling, spellings=((figure.node.span, restated(figure, value)),), fault=figure.node.span
            )
    return ruling
