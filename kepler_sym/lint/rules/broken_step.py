"""`broken-step`"""

from __future__ import annotations

from dataclasses import replace

from kepler_sym.documents import Cue
from kepler_sym.engine import quantities
from kepler_sym.lint.counterexamples import counterexample, may_hold
from kepler_sym.lint.forms import is_worked_calculus, size
from kepler_sym.lint.inquiry import Inquiry, Justification
from kepler_sym.lint.rulings import Rule, Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.terms import Deriv, Opaque, Term, symbols, variables

RULE = Rule(
    "broken-step",
    "A derivative, an integral, a sum, a limit or a series is worked out wrongly.",
    "The line works out one of these, with the same symbols on both sides and no unknown "
    "function among them, and there is a counterexample.",
    r"$$\frac{d}{dx} \left( x^2 \sin x \right) = x \cos x + x^3$$",
)


def check(inquiry: Inquiry, first: Term) -> Ruling | None:
    """A derivative or an integral is worked out, with nothing unknown in it, and the answer is false."""
    relation, goal = inquiry.relation, inquiry.goal
    is_calculus = is_worked_calculus(replace(relation, lhs=first)) or (
        inquiry.line.link and isinstance(first, Deriv)
    )
    left, right = (set(symbols(side)) for side in (relation.lhs, relation.rhs))
    is_explicit = not any(isinstance(each, Opaque) or each.of for each in quantities(goal))
    if not (is_calculus and is_explicit and right == left and variables(relation.rhs)):
        return None
    if min(map(size, (relation.lhs, relation.rhs))) < 2 or inquiry.line.cues & (
        Cue.APPROXIMATE | Cue.SPECIAL_CASE
    ):
        return None
    world = next(inquiry.worlds())
    if not world.witness.sample or world.witness.holds_within_rounding() or may_hold(world):
        return None
    against = counterexample(goal, Justification())
    message = "The two sides differ, though nothing in this step is unknown."
    return Ruling(Verdict.WRONG, message, rule=RULE, counterexample=against) if against else None
