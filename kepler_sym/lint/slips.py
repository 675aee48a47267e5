"""When a line that does not follow is an error, and not a new fact.

`wrong` needs a confirmed counterexample and a reason to think that the line was meant as a consequence.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from kepler_sym.documents import Cue
from kepler_sym.engine import Edit, Edits, same_meaning
from kepler_sym.kernel import Rejected
from kepler_sym.lint import evidence, rules
from kepler_sym.lint.context import Premise, names
from kepler_sym.lint.forms import is_worked_calculus, size
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.lint.justification import Justification
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.spelling import spell
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.lint.worked_numbers import within_rounding
from kepler_sym.lint.worlds import World
from kepler_sym.numeric import Counterexample, refute, true_at
from kepler_sym.terms import (
    At,
    Deriv,
    Formula,
    Integral,
    Mul,
    Node,
    Opaque,
    Rel,
    Sym,
    Term,
    rebuild,
    symbols,
    variables,
    walk,
)

MOST_CONFIRMED = 4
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


def find_slip(inquiry: Inquiry, mends_next: Callable[[Rel], bool] = lambda _: False) -> Ruling | None:
    """One small edit makes the line provable, and that is no coincidence.

    `mends_next` tells whether an edited line would mend the next link of the chain too.
    """
    strays = evidence.strays(inquiry)

    def where(path: Sequence[Term]) -> bool:
        if path[0] is inquiry.relation.lhs and inquiry.line.link and not isinstance(path[0], Integral):
            return False
        return not strays or (isinstance(path[-1], Mul | Integral) and strays <= set(symbols(path[-1])))

    worlds = inquiry.near_worlds()
    premises = [premise for world in worlds[:5] for premise in world.premises]
    premises += reversed(inquiry.context.premises[-30:] if strays else ())
    scope = list(dict.fromkeys(each for premise in premises for each in symbols(premise.relation)))
    wanted = partial(evidence.is_worth_trying, inquiry)
    most_factors = 2 if is_worked_calculus(inquiry.relation) else 1
    edits = Edits(
        inquiry.relation, scope[: 40 if strays else 10], where, inquiry.meaning, wanted, most_factors
    )

    def is_convincing(edit: Edit, premises: Sequence[Premise]) -> bool:
        return evidence.is_convincing(inquiry, edit, premises, not edit.on_left and mends_next(edit.relation))

    for world in worlds:
        assert world.sample is not None
        if within_rounding(inquiry.goal, world.sample):
            return None
        if world.holds() or evidence.is_vacuous(inquiry.goal, world):
            continue
        small = [each for each in edits.mending([world.sample]) if evidence.is_small(inquiry, each)]
        small = [each for each in small if each.size <= small[0].size + AS_SMALL]
        # A proof costs far more than this test, so it comes second, and the test again with what it used.
        likely = [
            each for each in small if is_convincing(each, world.support(inquiry.meaning(each.relation)))
        ]
        mends = [
            each
            for each in _confirmed(inquiry, world, likely)
            if is_convincing(each.edit, each.found.premises)
        ]
        if mends:
            return None if _holds_somewhere(inquiry, world) else _ruling(inquiry, mends)
    return None


def _holds_somewhere(inquiry: Inquiry, world: World) -> bool:
    """With other signs, or whole numbers, the line may be true, and then it lacks a condition and no more."""
    return world.holds_for_whole_numbers() or any(true_at(inquiry.goal, each) for each in world.others())


def _confirmed(inquiry: Inquiry, world: World, edits: Sequence[Edit]) -> list[Mend]:
    """The smallest edits that the kernel confirms, one for each meaning."""
    mends: list[Mend] = []
    for edit in edits[:MOST_CONFIRMED]:
        if not any(same_meaning(edit.relation, each.edit.relation) for each in mends):
            found = inquiry.justification(inquiry.meaning(edit.relation), world, thorough=edit is edits[0])
            mends += [Mend(edit, found)] if found else []
    return mends


def counterexample(goal: Rel, found: Justification, mended: Rel | None = None) -> Counterexample | None:
    """Confirmed values against `goal`, with what is opaque taken as a quantity of its own.

    An integral, or a value elsewhere, needs more than one point.
    But `mended` is proved, so its right side can stand in for its left.
    """

    def plain(tree: Node) -> Node:
        match tree:
            case Opaque(text, mentions, sort):
                return Sym(text, sort, tuple(filter(variables, mentions)))
            case Deriv(Integral(body, var, None), by, 1):
                return Mul((rebuild(body, plain), Deriv(var, by)))
        return rebuild(tree, plain)

    def spans_points(tree: Node) -> bool:
        return any(isinstance(each, Integral | At) for each in walk(tree))

    stated = [rebuild(each, plain) for each in (*(p.relation for p in found.premises), *found.conditions)]
    givens: list[Formula] = [each for each in stated if not spans_points(each)]
    claim = rebuild(goal, plain)
    if mended and mended.lhs == goal.lhs and (spans_points(claim) or len(givens) < len(stated)):
        claim = rebuild(replace(goal, lhs=mended.rhs), plain)
    try:
        return refute(claim, givens, tries=12)
    except Rejected:
        return None


def _ruling(inquiry: Inquiry, mends: Sequence[Mend]) -> Ruling | None:
    line, best = inquiry.line, mends[0]
    if (against := counterexample(inquiry.goal, best.found, inquiry.meaning(best.edit.relation))) is None:
        return None
    own = [each.edit for each in mends if line.own_left or not each.edit.on_left]
    as_written = inquiry.relation is line.relation
    spellings = [spell(each, line.source, line.reread) for each in own] if line.reread and as_written else []
    uses, rule = best.found.premises, rules.SLIP
    fault = "does not follow from {lines}" if any(each.line for each in uses) else "is false"
    if inquiry.equation:
        uses, rule, fault = (inquiry.equation, *uses), rules.NOT_A_SOLUTION, "does not solve {lines}"
    caution = ", unless the slip is in an earlier line that could not be checked" * any(
        each.unchecked for each in uses
    )
    return Ruling(
        Verdict.WRONG,
        f"This {fault}; it would hold with {_WORDS[best.edit.kind]}{caution}.",
        uses,
        rule=rule,
        counterexample=against,
        repaired=best.edit.relation,
        is_guess=sum(each.edit.size < best.edit.size + 0.005 for each in mends) > 1,
        spellings=tuple(each for each in spellings if each) if all(spellings) else (),
        fault=best.edit.old.span if best.edit in own else None,
    )


def find_broken_step(inquiry: Inquiry, first: Term) -> Ruling | None:
    """A derivative or an integral is worked out, with nothing unknown in it, and the answer is false."""
    relation, goal = inquiry.relation, inquiry.goal
    is_calculus = is_worked_calculus(replace(relation, lhs=first)) or (
        inquiry.line.link and isinstance(first, Deriv)
    )
    left, right = (set(symbols(side)) for side in (relation.lhs, relation.rhs))
    is_explicit = not any(isinstance(each, Opaque) or each.of for each in names(goal))
    if not (is_calculus and is_explicit and right == left and variables(relation.rhs)):
        return None
    if min(map(size, (relation.lhs, relation.rhs))) < 2 or inquiry.line.cues & (
        Cue.APPROXIMATE | Cue.SPECIAL_CASE
    ):
        return None
    world = next(inquiry.worlds())
    if not world.sample or within_rounding(goal, world.sample) or _holds_somewhere(inquiry, world):
        return None
    against = counterexample(goal, Justification())
    message = "The two sides differ, though nothing in this step is unknown."
    return Ruling(Verdict.WRONG, message, rule=rules.BROKEN_STEP, counterexample=against) if against else None
