"""`arithmetic`: worked numbers, allowing for the rounding of the figures that went in."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from kepler_sym.documents import Cue
from kepler_sym.engine import (
    Counterexample,
    Effort,
    Estimate,
    Granted,
    Proved,
    Question,
    Refuted,
    decide,
    estimate,
    in_si,
    show_sides,
    units_clash,
)
from kepler_sym.kernel import Rejected
from kepler_sym.lint.blame import Suspicion
from kepler_sym.lint.circumstances import Circumstances
from kepler_sym.lint.consequence import RUN
from kepler_sym.lint.context import Context, Premise
from kepler_sym.lint.evidence import Evidence
from kepler_sym.lint.forms import has_both_signs, has_figures, is_closed, size
from kepler_sym.lint.rules import approximation
from kepler_sym.lint.rulings import UNITS_AT_ODDS, Rule, Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line, constant_of_nature, loose_readings, unit_readings
from kepler_sym.notation import read_unit, to_plain
from kepler_sym.terms import (
    ZERO,
    Abs,
    At,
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
    Term,
    Unit,
    is_name,
    is_vector,
    restated,
    rounded,
    swap,
    symbols,
    units_in,
    unrounded,
    walk,
)

RULE = Rule(
    "arithmetic",
    "A worked number is wrong.",
    "Both sides are numbers, and they differ by more than the rounding of the figures written allows.",
    r"$$\frac{7.20}{1 + 0.50} \approx 4.08$$",
)
ROUGH = 0.05
"""How far off an answer may be that is called approximate, or that is a whole number."""
_UNSAID_FACTORS = (1e3, 1e6, 1e9, 100, 60, 3600, 3.6)
"""A change of units that a line may leave unsaid multiplies or divides by one of these."""


def check(line: Line, relation: Rel, context: Context) -> Ruling | None:
    """A ruling on a line that is arithmetic, on its own or with values given nearby; otherwise None."""
    if not _is_plain(relation):
        return None
    if is_closed(relation):
        return _arithmetic(line, relation, (), blame=True)
    if measured := _with_a_unit(line, relation, context):
        ruling = _arithmetic(line, measured, (), blame=True)
        return ruling and replace(ruling, read_as=measured)
    if not (has_figures(relation) or units_in(relation)):
        return None
    if not set(symbols(relation.lhs)).isdisjoint(symbols(relation.rhs)):
        # It is meant for all values of that letter.
        return None
    filled, used = _filled(line, relation, context)
    ruling = _arithmetic(line, filled, used, blame=False) if is_closed(filled) else None
    return ruling if ruling and ruling.verdict == Verdict.PROVED else None


def suspicions(setting: Circumstances) -> Iterator[Suspicion]:
    """The answer is not what the values given nearby come to."""
    line, relation = setting.line, setting.inquiry.relation
    is_answer = is_closed(relation.rhs) and relation.rhs != ZERO
    if relation.op in "=~" and _is_plain(relation) and is_answer and not is_closed(relation):
        filled, used = _filled(line, relation, setting.inquiry.context)
        supplied = "".join(f" and the usual {to_plain(each)}" for each in symbols(filled))
        if not is_closed(filled) and units_in(filled.lhs) and units_in(filled.rhs):
            usual = {each: value for each in symbols(filled) if (value := constant_of_nature(each.name))}
            filled = replace(swap(filled, usual), op="~")
        latest = max((each.line.formula for each in used if each.line), default=0)
        # x = ±2 is read as an equation for x².
        is_lone = is_name(relation.lhs) or has_both_signs(line.source[slice(*line.span)])
        is_new_value = (is_lone and len(used) < 2) or latest < setting.inquiry.context.case_began
        if (
            is_closed(filled)
            and not is_new_value
            and _is_calculation(filled.lhs)
            and not units_clash([filled])
        ):
            ruling = _arithmetic(line, filled, used, blame=True)
            size_alone = _arithmetic(line, replace(filled, lhs=Abs(filled.lhs)), used, blame=True)
            if ruling and size_alone and ruling.verdict == size_alone.verdict == Verdict.WRONG:
                message = (
                    f"With the values of {{lines}}{supplied}, {ruling.message[0].lower()}{ruling.message[1:]}"
                )
                found = replace(ruling, message=message, uses=used, is_certain=False)
                expected = {Evidence.NAMED, Evidence.SHORT}
                is_put_in = _is_calculation(relation.rhs) and size(relation.rhs) >= size(relation.lhs)
                if has_figures(filled) or units_in(filled) or is_name(setting.first) or is_put_in:
                    expected |= {Evidence.SET_TO_A_NUMBER, Evidence.SPECIAL_PREMISE}
                yield Suspicion(setting.against(used) - expected | {Evidence.WORKED_NUMBER}, lambda: found)


def _with_a_unit(line: Line, relation: Rel, context: Context) -> Rel | None:
    """In W = 3 × 4 = 12 J, a calculation cannot come to a letter that no equation has. So that is a unit."""
    answer = relation.rhs.arg if isinstance(relation.rhs, Neg) else relation.rhs
    if not (line.link and line.reread and is_closed(relation.lhs) and _is_calculation(relation.lhs)):
        return None
    if not (isinstance(answer, Mul) and isinstance(figure := answer.factors[0], Num) and figure.span):
        return None
    span = figure.span[1], line.span[1]
    unit = line.source[slice(*span)].strip()
    if context.knows().intersection(symbols(answer)) or not unit.isalpha() or read_unit(unit).powers is None:
        return None
    measured = line.reread(span, f"\\,\\mathrm{{{unit}}}")
    return measured if measured and is_closed(measured) and has_figures(measured) else None


def _is_plain(relation: Rel) -> bool:
    return not (
        is_vector(relation.lhs) or any(isinstance(each, Deriv | Integral | At) for each in walk(relation))
    )


def _filled(line: Line, relation: Rel, context: Context) -> tuple[Rel, tuple[Premise, ...]]:
    """Put in, for each symbol, the latest line of the section that has it alone on the left."""
    recent = (each for each in context.moments if each.line and line.formula - each.line.formula <= RUN)
    premises = [
        each for each in (*context.premises, *recent) if each.line and each.line.section == line.section
    ]
    used: list[Premise] = []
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
    return relation, tuple(used)


def _arithmetic(line: Line, relation: Rel, used: tuple[Premise, ...], blame: bool) -> Ruling | None:
    figure = rounded(replace(relation, op="~")) if relation.op in "=~" else None
    try:
        estimates = [estimate(each, figure.node if figure else None) for each in _readings(relation)]
    except (Rejected, OverflowError):
        return None
    # Exact values, such as that of arctan 1, may take a lemma.
    effort = Effort.SIGNS if has_figures(relation) or estimates[0].is_clearly_unequal else Effort.TACTICS
    if isinstance(decide(Question(relation, (), Granted.CONVENTIONS, effort)), Proved):
        how = ", to the precision written" * (estimates[0].is_clearly_unequal and relation.op in "=~")
        return Ruling(Verdict.PROVED, f"The numbers agree{how}.", used, follows=True)
    if blame and _is_of_two_dimensions(line, relation):
        return Ruling(Verdict.WRONG, "Its terms have different dimensions.", rule=RULE)
    if not blame or not _is_miscalculated(line, relation, estimates):
        ruling = _unblamed(relation, used, estimates[0])
        return approximation.of_numbers(line, relation, estimates, ruling) if blame else ruling
    answer = decide(Question(in_si(unrounded(_readings(relation)[0]))))
    if not isinstance(answer, Refuted) or not answer.counterexample:
        return Ruling(Verdict.UNDECIDED, "The numbers could not be compared.")
    ruling = _miscalculation(relation, answer.counterexample)
    return replace(ruling, is_certain=not units_clash([relation]))


def _readings(relation: Rel) -> list[Rel]:
    """The line as it stands, unless its units are unknown or at odds, and then its other fair readings."""
    others = loose_readings(relation)
    if any(each.powers is None for each in units_in(relation)):
        return [each for each in others if not units_in(each)]
    if _is_conversion(relation):
        return [relation, *filter(units_in, others)]
    return [others[0], relation, *others[1:]] if units_clash([relation]) else [relation, *others]


def _is_of_two_dimensions(line: Line, relation: Rel) -> bool:
    """The units clash, and not because some were left out."""

    def has_bare_number(term: Node) -> bool:
        match term:
            case Mul(parts):
                pairs = zip(parts, (*parts[1:], None), strict=True)
                return any(has_bare_number(each) for each, after in pairs if not isinstance(after, Unit))
            case Div(Num(_, ""), Num(_, "")):
                return False
            case Pow(base):
                return has_bare_number(base)
        return isinstance(term, Num) or any(map(has_bare_number, term.children))

    is_known = all(
        units_in(side) and all(each.powers for each in units_in(side)) for side in relation.children
    )
    is_meant = not (line.unsure or line.cues & Cue.QUESTION) and _is_calculation(relation.lhs)
    readings = [relation, *(each.of(relation) for each in unit_readings([relation]))]
    return (
        is_known
        and is_meant
        and all(units_clash([each]) for each in readings)
        and not has_bare_number(relation)
    )


def _unblamed(relation: Rel, used: tuple[Premise, ...], near: Estimate) -> Ruling:
    unknown = next((each for each in units_in(relation) if each.powers is None), None)
    if unknown or units_clash([relation]):
        why = f"The unit {to_plain(unknown)} is not known." if unknown else UNITS_AT_ODDS
        return Ruling(Verdict.UNDECIDED, why, used)
    if near.is_clearly_unequal and abs(near.gap) <= near.slack:
        return Ruling(Verdict.UNDECIDED, "The numbers agree only if those that went in were rounded.", used)
    return Ruling(Verdict.UNDECIDED, "The numbers were not shown to agree, and may be meant loosely.", used)


def _is_miscalculated(line: Line, relation: Rel, estimates: Sequence[Estimate]) -> bool:
    """Two plain numbers set equal are a contradiction reached on purpose, or an unsaid change of units."""
    is_conversion = _is_conversion(relation)
    is_worked = is_conversion or any(map(_is_calculation, (relation.lhs, relation.rhs)))
    if line.unsure or line.cues & Cue.QUESTION or not is_worked:
        return False
    if relation.op not in "=~":
        return not line.cues & (Cue.ARROW | Cue.CONSEQUENCE | Cue.SPECIAL_CASE) and line.link > 0
    if relation.op == "~" and not rounded(relation):
        return False
    units = units_in(relation)
    is_rough = relation.op == "~" or (line.cues & Cue.APPROXIMATE and rounded(replace(relation, op="~")))
    for left, _, gap, slack, _ in estimates:
        if not has_figures(relation) and left == round(left, 0) and not (units or is_rough):
            # A whole number that was worked out exactly is not then rounded.
            slack = abs(left) * 1e-12
            if _may_be_another_arithmetic(line, relation, gap):
                return False
        elif not has_figures(relation):
            slack = min(slack, ROUGH * abs(left))
        if not abs(gap) > max(0.999 * slack, ROUGH * abs(left) if is_rough else 0):
            return False
    left, right, *_ = estimates[0]
    factors = () if is_conversion else _UNSAID_FACTORS
    if any(math.isclose(left * each**n, right, rel_tol=0.03) for each in factors for n in (1, -1)):
        return False
    return all(each.powers is not None for each in units) or not units_in(relation.lhs)


def _is_conversion(relation: Rel) -> bool:
    """Each side has its own units, all known, and they measure the same thing."""
    left, right = (set(units_in(side)) for side in (relation.lhs, relation.rhs))
    is_known = bool(left and right) and all(each.powers is not None for each in left | right)
    return is_known and left != right and not units_clash([relation])


def _may_be_another_arithmetic(line: Line, relation: Rel, gap: float) -> bool:
    """Binary or Boolean, or modulo something larger than any number written."""
    numbers = [each.value for each in walk(relation) if isinstance(each, Num)]
    is_modular = isinstance(relation.rhs, Num) and abs(gap) > max(numbers, default=0)
    is_binary = all(set(str(each)) <= {"0", "1"} for each in numbers)
    is_binary &= not any(isinstance(each, Neg | Div) for each in walk(relation))
    return is_binary or (is_modular and bool(line.cues & Cue.OTHER_ARITHMETIC))


def _is_calculation(term: Term) -> bool:
    while isinstance(term, Neg):
        term = term.arg
    if isinstance(term, Mul):
        return sum(not isinstance(each, Unit) for each in term.factors) > 1
    return not isinstance(term, Num | Const)


def _miscalculation(relation: Rel, found: Counterexample) -> Ruling:
    sides, left, right = show_sides(found.left, found.right), float(found.left[0]), float(found.right[0])
    if has_figures(relation):
        sides = f"{left:.6g}", f"{right:.6g}"
    ruling = Ruling(
        Verdict.WRONG,
        f"The left side is {sides[0]}, and the right side is {sides[1]}.",
        rule=RULE,
        sides=sides,
    )
    figure = rounded(replace(relation, op="~")) if relation.op in "=~" else None
    if figure and figure.node.span and figure.value and left * right > 0:
        value = left / right * float(abs(figure.value))
        if rounded(relation) or abs(value - round(value)) < 1e-9:
            return replace(
                ruling, spellings=((figure.node.span, restated(figure, value)),), fault=figure.node.span
            )
    return ruling
