"""Ask the engine for one step, and explain a refusal."""

from __future__ import annotations

from collections.abc import Sequence

from kepler_sym import kernel
from kepler_sym.chain.errors import DerivationError
from kepler_sym.engine import (
    Answer,
    Counterexample,
    Effort,
    Granted,
    Proved,
    Question,
    Refuted,
    Unknown,
    binders,
    decide,
    has_meaning,
    show_value,
)
from kepler_sym.kernel import Theorem, conjuncts, is_narrow, suppose
from kepler_sym.notation import to_plain
from kepler_sym.terms import (
    INFINITY,
    TIME,
    ZERO,
    ZERO_VECTOR,
    And,
    At,
    Defined,
    Deriv,
    During,
    Formula,
    Iff,
    Implies,
    Limit,
    Opaque,
    Pow,
    Rel,
    Term,
    subtrees,
    walk,
)


def ask(goal: Formula, premises: Sequence[Theorem], effort: Effort = Effort.FULL) -> Answer:
    """Nothing is granted. What is conserved has its value at each instant that is known."""
    parts = [part for premise in premises for part in kernel.split(premise)]
    steady = [
        kernel.constant(still, moment)
        for moment in parts
        for still in parts
        if isinstance(moment.statement, During) and is_conserved(still.statement, moment.statement)
    ]
    answer = decide(Question(goal, (*steady, *parts), Granted.NOTHING, effort))
    if isinstance(answer, Unknown) and answer.error:
        raise answer.error
    return answer


def attempt(goal: Formula, premises: Sequence[Theorem], effort: Effort = Effort.FULL) -> Theorem | None:
    answer = ask(goal, premises, effort)
    return answer.theorem if isinstance(answer, Proved) else None


def is_conserved(statement: Formula, moment: During) -> bool:
    match statement:
        case Rel("=", Deriv(_, variable, 1, False), zero):
            return variable == moment.variable and zero in (ZERO, ZERO_VECTOR)
    return False


def prove(goal: Formula, premises: Sequence[Theorem]) -> Theorem:
    if proof := attempt(goal, premises):
        return proof
    raise refusal(goal, premises)


def refusal(goal: Formula, premises: Sequence[Theorem]) -> DerivationError:
    part = _unproved_part(goal, premises)
    claim, conditions = suppose(part, ())
    givens = list(conjuncts(each.statement for each in premises))
    answer = ask(part, premises)
    found = answer.counterexample if isinstance(answer, Refuted) and not answer.order else None
    everything = subtrees(And((claim, *conditions, *givens)))
    if found:
        heading = "this line does not follow from the lines that it uses"
    elif missing := _unknown_instants(claim, [*givens, *conditions]):
        heading = (
            f"the motion is not known to include the instant {to_plain(missing[0])}: "
            "first write d.suppose(during(t, …)) for it"
        )
    elif opaque := next((each for each in everything if isinstance(each, Opaque)), None):
        heading = (
            f"{to_plain(opaque)} is not understood, so it is not taken to have a value, "
            "nor the value of anything that looks like it"
        )
    elif endless := [each for each in binders(claim) if isinstance(each, Limit) or INFINITY in each.limits]:
        heading = (
            f"{to_plain(endless[0])} is not shown to be defined, or no closed form was found for it: "
            "suppose or show first what makes it converge"
        )
    elif narrow := _unusable([*conditions, *givens], premises):
        heading = (
            f"{to_plain(narrow)} is known only where its base is positive and it has no corner. "
            "A line that holds it does not give that, and says nothing until that is shown"
        )
    elif isinstance(claim, Defined) or not _is_defined(claim, conditions, premises):
        heading = (
            "this line is not shown to be defined: show first that no denominator is 0, no radicand negative"
        )
    else:
        heading = "no proof of this line was found: cite another line, or take a smaller step"
    rows = [("if", to_plain(each)) for each in conditions]
    if isinstance(claim, Rel):
        rows += [("line", to_plain(claim)), ("left", to_plain(claim.lhs)), ("right", to_plain(claim.rhs))]
    else:
        rows.append(("line", to_plain(claim)))
    rows += [("using", to_plain(each)) for each in givens]
    rows += [("counterexample", _values(found))] if found else []
    return DerivationError("\n".join([heading, *(f"  {label + ':':<7} {text}" for label, text in rows)]))


def _unknown_instants(claim: Formula, givens: Sequence[Formula]) -> list[Term]:
    instants = [claim.instant] if isinstance(claim, During) and claim.variable == TIME else []
    instants += [each.values[0] for each in walk(claim) if isinstance(each, At) and each.variables == (TIME,)]
    return [each for each in instants if During(TIME, each) not in givens]


def _unusable(givens: Sequence[Formula], premises: Sequence[Theorem]) -> Term | None:
    """A power or a derivative among the givens that is not shown to be within the domain of its formula."""
    terms = (each for given in givens for each in subtrees(given) if isinstance(each, Pow | Deriv))
    narrow = (each for each in terms if has_meaning(Defined(each)) and is_narrow(each))
    return next((each for each in narrow if not attempt(Defined(each), premises, Effort.SIGNS)), None)


def _unproved_part(goal: Formula, premises: Sequence[Theorem]) -> Formula:
    claim, conditions = suppose(goal, ())
    match claim:
        case And(parts):
            pieces = list(parts)
        case Iff(left, right):
            pieces = [Implies(left, right), Implies(right, left)]
        case _:
            return goal
    pieces = [Implies(And(tuple(conditions)), each) if conditions else each for each in pieces]
    return next((_unproved_part(each, premises) for each in pieces if not attempt(each, premises)), goal)


def _is_defined(claim: Formula, conditions: Sequence[Formula], premises: Sequence[Theorem]) -> bool:
    if not isinstance(claim, Rel):
        return True
    sides = And((Defined(claim.lhs), Defined(claim.rhs)))
    return attempt(Implies(And(tuple(conditions)), sides), premises, Effort.SIGNS) is not None


def _values(found: Counterexample) -> str:
    values = ", ".join(f"{to_plain(name)} = {show_value(value)}" for name, value in found.values)
    sides = f"the left side is {show_value(found.left)} and the right side {show_value(found.right)}"
    return f"at {values}, {sides}" if values else sides
