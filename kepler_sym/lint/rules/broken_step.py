"""`broken-step`"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

from kepler_sym.engine import Counterexample, essential, quantities, unknowns_of
from kepler_sym.lint.blame import Suspicion
from kepler_sym.lint.circumstances import Circumstances
from kepler_sym.lint.context import Premise
from kepler_sym.lint.counterexamples import counterexample, may_hold
from kepler_sym.lint.inquiry import Inquiry, Justification, World
from kepler_sym.lint.likeness import is_alike
from kepler_sym.lint.rulings import Rule, Ruling
from kepler_sym.lint.selection import Row
from kepler_sym.lint.verdicts import Verdict

RULE = Rule(
    "broken-step",
    "A line is false, and no one edit mends it.",
    "The line rewrites an expression, works out a derivative, an integral, a sum, a limit or a series, or "
    "says again what the lines before it settle; and there is a counterexample.",
    r"$$\frac{d}{dx} \left( x^2 \sin x \right) = x \cos x + x^3$$",
)
MOST_WORLDS = 6


def suspicions(setting: Circumstances, fault: str = "") -> Iterator[Suspicion]:
    """The sets of premises that leave the line nothing new to say, and the line that it may restate."""
    inquiry = setting.inquiry
    goal = inquiry.goal
    one_sided = (unknowns_of(goal.lhs) ^ unknowns_of(goal.rhs)).intersection(essential(goal))
    seen: list[list[Premise]] = []
    for world in islice(inquiry.worlds(), MOST_WORLDS):
        if world.witness.refutes(goal) and not world.empties(goal):
            tied, tying = world.witness.ties()
            used = [each for each in world.premises if each.statement in tying]
            if (one_sided <= tied or inquiry.purpose == "solves") and used not in seen:
                seen.append(used)
                yield Suspicion(setting.against(used), partial(_confirmed, inquiry, world, used, fault))
    for each in inquiry.context.just_before(inquiry.line)[:2] if inquiry.purpose == "follows" else ():
        if [each] not in seen and quantities(goal) <= each.names and is_alike(goal, each.relation):
            world = inquiry.world([Row(each.relation, each)])
            if world.witness.refutes(goal):
                yield Suspicion(setting.against([each]), partial(_confirmed, inquiry, world, [each], fault))


def _confirmed(inquiry: Inquiry, world: World, used: Sequence[Premise], fault: str) -> Ruling | None:
    against = not may_hold(inquiry, world) and counterexample(
        inquiry.goal, Justification(tuple(world.premises))
    )
    return ruling(inquiry.resting_on(used), against, fault) if against else None


def ruling(used: Sequence[Premise], against: Counterexample | None, fault: str = "") -> Ruling:
    fault = fault or "does not follow from {lines}" * any(each.line for each in used)
    message = f"This {fault}." if fault else "The two sides differ, and no earlier line accounts for that."
    return Ruling(Verdict.WRONG, message, tuple(used), rule=RULE, counterexample=against)
