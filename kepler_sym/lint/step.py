"""`prove`: a document whose premises are given, and whose last line is asserted."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations

from kepler_sym.engine import (
    Aspect,
    Counterexample,
    Effort,
    Granted,
    Proved,
    Question,
    Refuted,
    Vacuous,
    as_decimal,
    decide,
    is_trivial,
    is_wide,
    repairs,
)
from kepler_sym.lint.declared_dimensions import held_step
from kepler_sym.lint.forms import INDEPENDENT_SIGNS, has_both_signs
from kepler_sym.lint.inquiry import reread
from kepler_sym.lint.outcome import Outcome
from kepler_sym.lint.rulings import spelt
from kepler_sym.lint.step_messages import complaint, outcome_of
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import IN_DEGREES, Dimensions, Step, dimensions_in, listed, read
from kepler_sym.notation import BadDeclaration, Clash, Unreadable, to_latex
from kepler_sym.terms import (
    Abs,
    And,
    Formula,
    Integral,
    Mul,
    Node,
    Num,
    Rel,
    Sym,
    is_name,
    restated,
    rounded,
    subtrees,
    symbols,
    walk,
)

_WORST_FIRST = (Verdict.WRONG, Verdict.UNDECIDED, Verdict.CONDITIONAL, Verdict.PROVED)
FULL_TURN = 7
"""An angle in radians is seldom above this."""
DOUBLE_DIGITS = 15


def prove(claim: object, given: object = (), declare: str | Iterable[str] = ()) -> Outcome:
    """Decide whether `claim` follows from `given`. Each relation is a LaTeX string or a sympy relation.

    Raises `BadDeclaration`, a `ValueError`, if a declaration is malformed. Bad LaTeX is `unread`.

    >>> prove(r"x = 2", given=["x^2 = 4"]).conditions
    ('x > 0',)
    """
    givens = listed(given)
    declarations = [each for each in listed(declare) if isinstance(each, str)]
    if len(declarations) < len(listed(declare)):
        raise BadDeclaration('a declaration is a string, such as "positive a, b"')
    declared = Dimensions().adding(dimensions_in(declarations))
    try:
        outcome = _decide(read(claim, givens, declarations), declared)
    except Clash as clash:
        in_claim = isinstance(claim, str) and clash.source == claim
        return Outcome(Verdict.WRONG if in_claim else Verdict.UNREAD, complaint(clash, givens))
    except Unreadable as error:
        return Outcome(Verdict.UNREAD, complaint(error, givens))
    except RecursionError:
        return Outcome(Verdict.UNDECIDED, "It is too large to decide: it is nested too deeply.")
    if outcome.conditions and sum(isinstance(each, str) and has_both_signs(each) for each in givens) > 1:
        return Outcome(Verdict.UNDECIDED, INDEPENDENT_SIGNS, read_as=outcome.read_as)
    return outcome


def _decide(step: Step, declared: Dimensions) -> Outcome:
    outcomes = [held_step(step, n, _link(step, n), declared) for n in range(len(step.claims))]
    worst = min(outcomes, key=lambda each: _WORST_FIRST.index(each.verdict))
    message, conditions = worst.message, [each for outcome in outcomes for each in outcome.conditions]
    if len(outcomes) > 1 and worst.verdict != Verdict.PROVED:
        failing = [(n, each) for n, each in enumerate(outcomes, 1) if each.verdict == worst.verdict]
        message = " ".join(f"Link {n} of {len(outcomes)}: {each.message}" for n, each in failing[:3])
    return replace(
        worst,
        message=message,
        read_as=",\\quad ".join(map(to_latex, step.claims)),
        conditions=tuple(dict.fromkeys(conditions)) if worst.verdict == Verdict.CONDITIONAL else (),
        theorems=tuple(each for outcome in outcomes for each in outcome.theorems),
    )


def _link(step: Step, position: int) -> Outcome:
    """Proved in every rival reading, or refuted in every fair one; or else undecided."""
    claim = step.claims[position]
    question = Question(claim, (*step.givens, *step.declared), Granted.CONDITIONS, notation=step.implicit)
    doubts = step.doubts
    if (as_complex := step.complex_reading()) and is_trivial(question):
        question = reread(question, as_complex)
        if is_trivial(question):
            return Outcome(
                Verdict.UNDECIDED, "No numbers but zeros meet the givens: their letters may be operators."
            )
        if _turns_a_product((claim, *step.givens)):
            return Outcome(Verdict.UNDECIDED, "The letters may be operators, whose order matters.")
        if step.has_real_parts or claim.op != "=" or any(isinstance(each, Abs) for each in walk(claim)):
            doubts += ("it is not said which letters are complex",)
    answer = decide(question)
    outcome = outcome_of(answer, claim, step.givens)
    for reading in step.readings(position):
        if isinstance(answer, Refuted) and not isinstance(
            decide(reread(question, reading)), Refuted | Vacuous
        ):
            return Outcome(Verdict.UNDECIDED, f"It fails as it was read, but not {reading.when}.")
        if (
            isinstance(answer, Proved)
            and reading.is_rival
            and not isinstance(decide(reread(question, reading, *answer.conditions)), Proved | Vacuous)
        ):
            return Outcome(Verdict.UNDECIDED, f"It holds as it was read, but not {reading.when}.")
    if isinstance(answer, Refuted) and doubts:
        return Outcome(Verdict.UNDECIDED, f"It fails as it was read, but {doubts[0].rstrip('.')}.")
    if not isinstance(answer, Refuted) or not answer.counterexample:
        return outcome
    if step.source is None and _is_float_noise(And((claim, *step.givens)), answer.counterexample):
        return Outcome(Verdict.UNDECIDED, "The two sides differ only by the rounding of a float.")
    if answer.aspect in (Aspect.RADICAND, Aspect.CONSTANT) or is_wide(And((claim, *step.givens))):
        return outcome
    if _holds_in_degrees(question):
        hint = "It holds in degrees, but an angle with no ^\\circ is in radians."
        return replace(outcome, message=f"{outcome.message} {hint}")
    return replace(outcome, fix=_fix(step, position, question, answer))


def _turns_a_product(relations: Iterable[Rel]) -> bool:
    products = (each for relation in relations for each in subtrees(relation) if isinstance(each, Mul))
    pairs = {pair for each in products for pair in combinations(each.factors, 2) if all(map(is_name, pair))}
    return any(a != b and (b, a) in pairs for a, b in pairs)


def _holds_in_degrees(question: Question) -> bool:
    written = [each for each in (question.goal, *question.premises) if isinstance(each, Formula)]
    is_large = any(isinstance(each, Num) and each.value > FULL_TURN for each in walk(And(tuple(written))))
    other = reread(question, IN_DEGREES)
    plain = replace(other, granted=Granted.CONVENTIONS, effort=Effort.SIGNS)
    return is_large and other != question and isinstance(decide(plain), Proved)


def _fix(step: Step, position: int, question: Question, refuted: Refuted) -> str | None:
    claim = step.claims[position]
    if (figure := rounded(claim)) and not refuted.order and refuted.counterexample:
        value = as_decimal(refuted.counterexample.left[0])
        is_spelt = figure.node.span and (value > 0) == (figure.value > 0)
        return (
            step.respelt((figure.node.span, restated(figure, value)))
            if is_spelt and figure.node.span
            else None
        )
    has_integral = any(isinstance(each, Integral) and each.limits for each in walk(claim))
    effort = Effort.FULL if has_integral else Effort.SIGNS
    for edit, _ in repairs(replace(question, granted=Granted.CONVENTIONS, effort=effort)):
        if _is_emptied(claim, edit.relation):
            continue
        if step.source is None:
            return to_latex(edit.relation)
        if spelling := spelt(edit, step.spellings(position, edit.path)):
            return step.respelt(spelling)
    return None


def _is_emptied(claim: Rel, mended: Rel) -> bool:
    """Whether a claim of what a symbol equals has become one that says nothing of it."""
    names = isinstance(claim.lhs, Sym) and claim.lhs not in symbols(claim.rhs)
    return names and isinstance(decide(Question(mended, (), Granted.CONVENTIONS, Effort.ALGEBRA)), Proved)


def _is_float_noise(tree: Node, found: Counterexample) -> bool:
    """Whether the two sides differ only in the last digits of a double that is written out in full."""
    digits = (
        str(float(each.value)).strip("0.") for each in walk(tree) if isinstance(each, Num) and each.text
    )
    return any(len(each) >= DOUBLE_DIGITS for each in digits) and all(
        math.isclose(float(a), float(b), rel_tol=1e-13) for a, b in zip(found.left, found.right, strict=True)
    )
