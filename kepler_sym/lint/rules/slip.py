"""`slip`"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from kepler_sym.documents import Cue
from kepler_sym.engine import Edit, Edits, Effort, Proved, decide, repairs
from kepler_sym.lint.consequence import RUN
from kepler_sym.lint.context import Premise
from kepler_sym.lint.counterexamples import counterexample, may_hold
from kepler_sym.lint.evidence import brought, is_convincing, is_emptied, is_small, is_worth_trying, strays
from kepler_sym.lint.forms import is_worked_calculus
from kepler_sym.lint.inquiry import Inquiry, Justification, World, justification
from kepler_sym.lint.rulings import Rule, Ruling, spelt
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.terms import ZERO, Integral, Mul, NonAlgebraic, Rel, Term, symbols, variables, walk

RULE = Rule(
    "slip",
    "One small edit would make the line follow.",
    "The line is false at values that meet the lines before it, and changing one sign, factor, "
    "exponent, derivative or symbol makes it provable. That edit is the suggested fix.",
    "$$E = \\frac{1}{2} m v^2$$\n\nSolving for the speed,\n\n$$v^2 = \\frac{E}{2m}$$",
)
AS_SMALL = 0.25
_WORDS = {
    "sign": "a sign changed",
    "exponent": "an exponent changed",
    "derivative": "a derivative changed",
    "function": "a function changed",
    "inversion": "a fraction turned over",
    "number": "a number changed",
    "factor": "a factor changed",
    "symbol": "a symbol changed",
}


@dataclass(frozen=True)
class Mend:
    edit: Edit
    found: Justification


def check(
    inquiry: Inquiry, mends_next: Callable[[Rel], bool] = lambda _: False, fault: str = ""
) -> Ruling | None:
    """One small edit makes the line provable, and that is no coincidence.

    `mends_next` tells whether an edited line would mend the next link of the chain too. `fault` replaces
    the words for what is wrong.
    """
    new = strays(inquiry)

    def where(path: Sequence[Term]) -> bool:
        if path[0] is inquiry.relation.lhs and inquiry.line.link and not isinstance(path[0], Integral):
            return False
        return not new or (isinstance(path[-1], Mul | Integral) and new <= set(symbols(path[-1])))

    worlds = inquiry.near_worlds()
    premises = [premise for world in worlds[:5] for premise in world.premises]
    premises += reversed(inquiry.context.premises[-30:] if new else ())
    scope = list(dict.fromkeys(each for premise in premises for each in symbols(premise.relation)))
    wanted = partial(is_worth_trying, inquiry)
    most_factors = 2 if is_worked_calculus(inquiry.relation) else 1
    edits = Edits(inquiry.relation, scope[: 40 if new else 10], where, inquiry.meaning, wanted, most_factors)

    def convinces(edit: Edit, premises: Sequence[Premise]) -> bool:
        return is_convincing(inquiry, edit, premises, not edit.on_left and mends_next(edit.relation))

    def likely(world: World, mending: list[Edit]) -> list[Edit]:
        """A proof costs far more than this test, so it comes second, and the test again with what it used."""
        small = [each for each in mending if is_small(inquiry, each)]
        small = [each for each in small if each.size <= small[0].size + AS_SMALL]
        return [each for each in small if convinces(each, world.support(inquiry.meaning(each.relation)))]

    for world in worlds:
        if world.witness.holds_within_rounding():
            return None
        if world.witness.holds() or is_emptied(inquiry.goal, world):
            continue
        mends = [
            Mend(edit, found)
            for edit, proof in repairs(
                inquiry.question(world.premises, Effort.TACTICS, world.witness), edits, partial(likely, world)
            )
            if (found := justification(proof, [*inquiry.signs, *world.premises]))
            and convinces(edit, found.premises)
        ]
        if mends:
            return None if may_hold(world) or _solves_a_system(inquiry) else _ruling(inquiry, mends, fault)
    return None


def _ruling(inquiry: Inquiry, mends: Sequence[Mend], fault: str) -> Ruling | None:
    line, best = inquiry.line, mends[0]
    if (against := counterexample(inquiry.goal, best.found, inquiry.meaning(best.edit.relation))) is None:
        return None
    own = [each.edit for each in mends if line.own_left or not each.edit.on_left]
    as_written = inquiry.relation is line.relation
    spellings = [spelt(each, line.spellings(each.path)) for each in own if as_written]
    uses = best.found.premises
    fault = fault or ("does not follow from {lines}" if any(each.line for each in uses) else "is false")
    caution = ", unless the slip is in an earlier line that could not be checked" * any(
        each.unchecked for each in uses
    )
    return Ruling(
        Verdict.WRONG,
        f"This {fault}; it would hold with {_WORDS[best.edit.kind]}{caution}.",
        uses,
        rule=RULE,
        counterexample=against,
        repaired=best.edit.relation,
        is_guess=sum(each.edit.size < best.edit.size + 0.005 for each in mends) > 1,
        is_certain=not any(each.line for each in uses) and _is_of_an_identity(inquiry, best.edit),
        spellings=tuple(each for each in spellings if each) if all(spellings) else (),
        fault=best.edit.old.span if best.edit in own else None,
    )


def _is_of_an_identity(inquiry: Inquiry, edit: Edit) -> bool:
    """The line is meant for all values, and not as an equation for some of them.

    A repair that brings in a quantity or takes one out may only stand for a value that was given in words.
    """
    is_equation = inquiry.purpose != "follows" or inquiry.line.cues & (Cue.SPECIAL_CASE | Cue.APPROXIMATE)
    is_bare = edit.new == ZERO or any(isinstance(each, NonAlgebraic) for each in walk(edit.old))
    return not (is_equation or is_bare or brought(edit))


def _solves_a_system(inquiry: Inquiry) -> bool:
    """Equations that fix their unknowns are seldom meant together, and were not tried so. But they may be.

    Those about functions, or about a special case, are no system to be solved.
    """
    line, near = inquiry.line, inquiry.context.just_before(inquiry.line)
    system = [
        each for each in near if each.line and line.formula - each.line.formula <= RUN and not each.mended
    ]
    if not system[1:] or any(variables(each.relation) or each.special for each in system):
        return False
    return isinstance(decide(inquiry.question(system, Effort.ALGEBRA)), Proved)
