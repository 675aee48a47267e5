"""`not-a-solution`"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from kepler_sym.documents import Cue
from kepler_sym.engine import (
    Granted,
    Question,
    Refuted,
    Witness,
    decide,
    highest_order,
    quantities,
    unknown_functions,
)
from kepler_sym.kernel import Rejected
from kepler_sym.lint.blame import Suspicion
from kepler_sym.lint.circumstances import Circumstances
from kepler_sym.lint.context import Premise
from kepler_sym.lint.evidence import Evidence
from kepler_sym.lint.forms import has_figures, is_closed, is_offered, pins
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.lint.rules import broken_step, slip
from kepler_sym.lint.rulings import Rule, Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line, as_waves
from kepler_sym.terms import (
    ZERO,
    Add,
    At,
    Deriv,
    Integral,
    Opaque,
    Rel,
    Sym,
    Term,
    is_name,
    swap,
    symbols,
    variables,
    walk,
)

RULE = Rule(
    "not-a-solution",
    "A solution does not solve its equation.",
    "The line is offered as the solution of the equation before it, and substituting it leaves a remainder.",
    "$$\\ddot x + \\omega^2 x = 0$$\n\nThe solution is\n\n$$x = A \\cos(\\omega^2 t)$$",
)


def inquiries(inquiry: Inquiry, first: Term) -> Iterator[Inquiry]:
    """Does the line solve the equation before it? `first` is the start of its chain."""
    line, relation, near = inquiry.line, inquiry.relation, inquiry.context.just_before(inquiry.line)
    with suppress(Rejected):
        is_general = not line.cues & (Cue.SPECIAL_CASE | Cue.APPROXIMATE | Cue.NEW_CASE)
        if (
            line.cues & Cue.SOLUTION
            and is_general
            and isinstance(first, Sym)
            and first not in symbols(relation.rhs)
        ):
            # An equation for it that is in doubt hides the earlier ones.
            latest = [each for each in near if is_equation_for(first, each)][:1]
            trials = {each for each in inquiry.context.premises if each.relation.lhs == first}
            # The derivative of a trial solution is not the equation.
            for equation in (each for each in latest if not (each.mended or each.sources & trials)):
                yield inquiry.asked(
                    "solves", partial(_put_in, equation.relation, first, _waves(inquiry)), equation
                )
        if is_offered(line) and not line.link and isinstance(first, Sym) and is_closed(relation.rhs):
            for equation in [each for each in near[:1] if _is_equation_in(first, each, line)]:
                yield inquiry.asked("solves", partial(_put_in, equation.relation, first, ()), equation)


def suspicions(setting: Circumstances) -> Iterator[Suspicion]:
    """`setting` asks one of `inquiries`."""
    fault = "does not solve {lines}"
    for each in (*slip.suspicions(setting, fault), *broken_step.suspicions(setting, fault)):
        yield each.amended(lambda ruling: replace(ruling, rule=RULE))


def _put_in(equation: Rel, unknown: Sym, waves: Collection[tuple[Term, Term]], solution: Rel) -> Rel:
    return swap(equation, {unknown: as_waves(waves).of(solution.rhs) if waves else solution.rhs})


def _waves(inquiry: Inquiry) -> list[tuple[Term, Term]]:
    """The new letters that stand before a bracket with two variables, and with nothing else that is new."""
    return [
        (name, bracket)
        for name, bracket in inquiry.line.bracketed
        if name in inquiry.strangers
        and variables(bracket)[1:]
        and inquiry.strangers.isdisjoint(symbols(bracket))
    ]


def is_equation_for(unknown: Sym, premise: Premise) -> bool:
    jets = unknown_functions(premise.relation)
    is_differential = any(jet.head == unknown and sum(jet.orders) for jet in jets)
    measures = (each.var for each in walk(premise.relation) if isinstance(each, Deriv | Integral))
    is_beyond_substitution = any(isinstance(each, At | Opaque) for each in walk(premise.relation))
    return is_differential and not (premise.special or is_beyond_substitution or unknown in measures)


def _is_equation_in(unknown: Sym, premise: Premise, line: Line) -> bool:
    """It stands just before the line, has no other symbol, and does not simply give a value."""
    is_adjacent = premise.line is not None and line.formula - premise.line.formula <= 1
    is_algebraic = (
        quantities(premise.relation) == {unknown}
        and symbols(premise.relation) == (unknown,)
        and not highest_order([premise.relation])
        and not pins(premise.relation)
    )
    is_algebraic &= not any(isinstance(each, Integral | At) for each in walk(premise.relation))
    return is_adjacent and is_algebraic and not (premise.special or line.cues & Cue.SPECIAL_CASE)


def at_the_start(setting: Circumstances) -> Iterator[Suspicion]:
    """A solution with no free constant must also meet the initial values that were given before it."""
    inquiry, unknown = setting.inquiry, setting.first
    for start in inquiry.context.just_before(inquiry.line) if isinstance(unknown, Sym) else ():
        value = start.relation
        if isinstance(value.lhs, At) and symbols(value.lhs.arg)[:1] == (unknown,) and is_closed(value.rhs):
            with suppress(Rejected):
                claim = swap(value, {unknown: inquiry.relation.rhs})
                if not quantities(claim) and Witness(claim).refutes(claim):
                    evidence = setting.against([start]) | {Evidence.SOLUTION, Evidence.CONTRADICTION}
                    message = "This solves the equation, but does not have the value of {lines}."
                    yield Suspicion(evidence, partial(_misses, claim, start, message))


def _misses(claim: Rel, start: Premise, message: str) -> Ruling | None:
    if not isinstance(answer := decide(Question(claim, (), Granted.CONVENTIONS)), Refuted):
        return None
    return Ruling(Verdict.WRONG, message, (start,), rule=RULE, counterexample=answer.counterexample)


def of_a_root(setting: Circumstances) -> Iterator[Suspicion]:
    """After "its roots are", λ₂ = 3 must be a root of the last polynomial in λ, and not the first again."""
    inquiry, line = setting.inquiry, setting.line
    name, value = inquiry.relation.lhs, inquiry.relation.rhs
    if not (line.cues & Cue.ROOTS and isinstance(name, Sym) and is_closed(value)) or has_figures(
        inquiry.relation
    ):
        return
    written = (
        each.relation.rhs if each.relation.rhs != ZERO else each.relation.lhs
        for each in inquiry.context.just_before(line)
    )
    stem = name.name.partition("_")[0]
    for premise, polynomial in zip(inquiry.context.just_before(line), written, strict=True):
        is_function = premise.relation.rhs == ZERO or is_name(premise.relation.lhs)
        if (
            is_function
            and [each.name for each in symbols(polynomial)] == [stem]
            and isinstance(polynomial, Add)
        ):
            (letter,) = symbols(polynomial)
            variable = Sym(stem, variable=True)
            others = (each.relation for each in setting.earlier[-1:] if each.cues & Cue.ROOTS)
            is_twice = any(each and each.rhs == value and each.lhs != name for each in others)
            zero = swap(polynomial, {letter: variable})
            claim = Rel("=", At(Deriv(zero, variable) if is_twice else zero, (variable,), (value,)), ZERO)
            fault = "is a root of {lines} only once" if is_twice else "is no root of {lines}"
            evidence = setting.of_line | {Evidence.SOLUTION, Evidence.CALLED_A_SOLUTION}
            yield Suspicion(evidence, partial(_misses, claim, premise, f"This {fault}."), False)
            return
