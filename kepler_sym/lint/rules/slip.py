"""`slip`"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from kepler_sym.documents import Cue
from kepler_sym.engine import Counterexample, Edit, Edits, Effort, repairs
from kepler_sym.lint.blame import Suspicion, as_warning
from kepler_sym.lint.certainty import is_borne_out
from kepler_sym.lint.circumstances import Circumstances
from kepler_sym.lint.context import Premise
from kepler_sym.lint.counterexamples import counterexample, may_hold
from kepler_sym.lint.evidence import WRONG, Evidence, Found, weight_of
from kepler_sym.lint.forms import is_worked_calculus
from kepler_sym.lint.inquiry import Inquiry, Justification, World, justification
from kepler_sym.lint.mending import brought, is_small, is_worth_trying, strays
from kepler_sym.lint.rulings import Rule, Ruling, spelt
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.terms import (
    ZERO,
    At,
    Call,
    Integral,
    Mul,
    NonAlgebraic,
    Opaque,
    Pow,
    Rel,
    Sym,
    Term,
    subtrees,
    symbols,
    walk,
)

RULE = Rule(
    "slip",
    "One small edit would make the line follow.",
    "The line is false at values that meet the lines before it, and changing one sign, factor, "
    "exponent, derivative or symbol makes it provable. That edit is the suggested fix.",
    "$$E = \\frac{1}{2} m v^2$$\n\nSolving for the speed,\n\n$$v^2 = \\frac{E}{2m}$$",
)
AS_SMALL = 0.25
_UNSOUND = (Evidence.DISTANT, Evidence.OTHER_PROBLEM, Evidence.MENDED_PREMISE, Evidence.DOUBTFUL_PREMISE)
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


def suspicions(setting: Circumstances, fault: str = "") -> Iterator[Suspicion]:
    """Each smallest edit that mends the line at a sample. `fault` replaces the words for what is wrong."""
    inquiry = setting.inquiry
    new = strays(inquiry)
    is_hidden = inquiry.purpose != "terms" and any(
        isinstance(each, Opaque) for each in subtrees(inquiry.goal)
    )

    def where(path: Sequence[Term]) -> bool:
        if path[0] is inquiry.relation.lhs and setting.is_sound_so_far and not isinstance(path[0], Integral):
            return False
        if is_hidden and any(isinstance(each, NonAlgebraic) for each in path[:-1]):
            return False
        is_argument = len(path) > 1 and isinstance(path[-2], Pow | Call | At) and len(new) == 1
        return (
            not new
            or is_argument
            or (isinstance(path[-1], Mul | Integral | Sym) and new <= set(symbols(path[-1])))
        )

    worlds = inquiry.near_worlds()
    premises = [premise for world in worlds[:5] for premise in world.premises]
    premises += reversed(inquiry.context.premises[-30:] if new else ())
    scope = list(dict.fromkeys(each for premise in premises for each in symbols(premise.relation)))
    wanted = partial(is_worth_trying, inquiry)
    most_factors = 2 if is_worked_calculus(inquiry.relation) else 1
    edits = Edits(inquiry.relation, scope[: 40 if new else 10], where, inquiry.meaning, wanted, most_factors)
    for world in worlds:
        if not world.witness.sample or world.witness.holds() or world.empties(inquiry.goal):
            continue
        small = [each for each in edits.mending([world.witness.sample]) if is_small(inquiry, each)]
        small = [each for each in small if each.size <= small[0].size + AS_SMALL]
        found = {
            each: _evidence(setting, world.support(inquiry.meaning(each.relation)), each) for each in small
        }
        if small:
            likely = sorted(small, key=lambda each: -weight_of(found[each]))
            confirm = partial(_confirmed, setting, world, edits, likely, fault)
            yield Suspicion(found[likely[0]], confirm, has_repair=True)
            if not world.premises and weight_of(found[likely[0]]) >= WRONG:
                return


def _evidence(setting: Circumstances, premises: Sequence[Premise], edit: Edit) -> Found:
    """A reading is not in doubt if the chain is right in it, but for a change that no other would make."""
    found = setting.against(premises, edit)
    is_no_misreading = edit.kind in ("sign", "function") or Evidence.REPAIR_IS_WRITTEN in found
    is_settled = is_no_misreading and Evidence.NEXT_LINK_RECOVERS in found
    return found - {Evidence.DOUBTFUL_READING} if is_settled else found


def _confirmed(
    setting: Circumstances, world: World, edits: Edits, likely: list[Edit], fault: str
) -> Ruling | None:
    inquiry = setting.inquiry
    question = inquiry.question(world.premises, Effort.TACTICS, world.witness)
    mends = [
        Mend(edit, found)
        for edit, proof in repairs(question, edits, lambda _: likely)
        if (found := justification(proof, [*inquiry.signs, *world.premises]))
    ]
    if not mends or may_hold(inquiry, world):
        return None
    best = mends[0]
    evidence = _evidence(setting, best.found.premises, best.edit)
    against = counterexample(inquiry.goal, best.found, inquiry.meaning(best.edit.relation))
    if against is None and not _needs_no_counterexample(inquiry, best, evidence):
        return None
    ruling = _ruling(inquiry, mends, fault, against)
    if against is None and not _changes_a_value(inquiry, best.edit):
        return as_warning(replace(ruling, evidence=evidence), "no counterexample could be confirmed")
    if is_borne_out(inquiry, best.edit.relation, setting.first, setting.later):
        return replace(ruling, evidence=evidence | {Evidence.BORNE_OUT}, is_certain=True)
    return replace(ruling, evidence=evidence)


def _needs_no_counterexample(inquiry: Inquiry, mend: Mend, evidence: Found) -> bool:
    """Without one, nothing shows that the premises fit together, so they must be near and sound.

    And they may tie quantities in a way that a sample does not see, as u = x + 3 makes du the same as dx.
    """
    edit, chains = mend.edit, (each.line.chain for each in mend.found.premises if each.line)
    if edit.kind in ("symbol", "derivative") or (edit.kind == "factor" and brought(edit)):
        return False
    is_sound = evidence.isdisjoint(_UNSOUND) and inquiry.context.broken_chains.keys().isdisjoint(chains)
    return is_sound and weight_of(evidence) >= WRONG


def _changes_a_value(inquiry: Inquiry, edit: Edit) -> bool:
    """The premises fail the line at a sample, which cannot be confirmed. That its side is changed, can."""
    sides = Rel("=", *edit.path[0])
    return inquiry.purpose == "follows" and bool(counterexample(inquiry.meaning(sides), Justification()))


def _ruling(inquiry: Inquiry, mends: Sequence[Mend], fault: str, against: Counterexample | None) -> Ruling:
    line, best = inquiry.line, mends[0]
    own = [each.edit for each in mends if line.own_left or not each.edit.on_left]
    as_written = inquiry.relation is line.relation
    spellings = [spelt(each, line.spellings(each.path)) for each in own if as_written]
    uses = inquiry.resting_on(best.found.premises)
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
