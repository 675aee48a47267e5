"""Ask the engine for one step, and explain a refusal."""

from __future__ import annotations

from collections.abc import Sequence

from kepler_sym import kernel
from kepler_sym.chain.errors import DerivationError, Unproved
from kepler_sym.engine import (
    Answer,
    Counterexample,
    Effort,
    Granted,
    Proved,
    Question,
    Refuted,
    Unknown,
    decide,
    has_meaning,
    show_value,
)
from kepler_sym.kernel import Theorem, conjuncts, is_narrow, suppose
from kepler_sym.notation import to_plain
from kepler_sym.terms import (
    EULER,
    IMAGINARY,
    ONE,
    TIME,
    ZERO,
    ZERO_VECTOR,
    Abs,
    And,
    At,
    Call,
    Defined,
    Deriv,
    Div,
    During,
    Formula,
    Iff,
    Implies,
    Integral,
    Limit,
    Node,
    Opaque,
    Pow,
    Rel,
    Root,
    Sort,
    Sum,
    Term,
    is_vector,
    subtrees,
    symbols,
    variables,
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
    if is_unreal(goal):
        raise DerivationError(
            "only what is real can be defined or integrated. Make a complex function with "
            'd.declare("complex z", "function z(t)"), and `suppose` its formula'
        )
    if proof := attempt(goal, premises):
        return proof
    # An integral is shown to exist by finding its value.
    integrals = (each for each in subtrees(goal) if isinstance(each, Integral) and each.limits)
    values = [value for each in integrals if (value := attempt(Rel("=", each, each), premises))]
    if values and (proof := attempt(goal, [*values, *premises])):
        return proof
    raise refusal(goal, premises)


def is_unreal(formula: Formula) -> bool:
    return IMAGINARY in subtrees(formula) or any(
        each.sort in (Sort.COMPLEX, Sort.OPERATOR) for each in symbols(formula)
    )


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
        instant = to_plain(missing[0])
        heading = (
            f"the motion is not known to include the instant {instant}: "
            f"first write d.suppose(during(t, {instant}))"
        )
    elif opaque := next((each for each in everything if isinstance(each, Opaque)), None):
        heading = (
            f"{to_plain(opaque)} is not understood, so it is not taken to have a value, "
            "nor the value of anything that looks like it"
        )
    elif endless := [each for each in subtrees(claim) if _is_endless(each)]:
        heading = (
            f"{to_plain(endless[0])} is not shown to be defined, or no closed form was found for it: "
            "suppose or show first what makes it converge"
        )
    elif narrow := _unusable([*conditions, *givens], premises):
        heading = (
            f"{to_plain(narrow)} is known only where its base is positive and it has no corner. "
            "A line that holds it does not give that, and says nothing until that is shown"
        )
    elif need := _unmet_need(claim, conditions, premises):
        heading = f"this line is not shown to be defined: suppose or show first that {to_plain(need)}"
    elif isinstance(claim, Defined):
        heading = "this line is not shown to be defined"
    else:
        heading = "no proof of this line was found: cite another line, or take a smaller step"
    rows = [("if", to_plain(each)) for each in conditions]
    if isinstance(claim, Rel):
        rows += [("line", to_plain(claim)), ("left", to_plain(claim.lhs)), ("right", to_plain(claim.rhs))]
    else:
        rows.append(("line", to_plain(claim)))
    rows += [("using", to_plain(each)) for each in givens]
    rows += [("counterexample", _values(found))] if found else []
    return Unproved("\n".join([heading, *(row(*each) for each in rows)]), part, premises)


def row(label: str, text: str) -> str:
    return f"  {label + ':':<7} {text}"


def _is_endless(tree: Node) -> bool:
    limits = tree.limits or () if isinstance(tree, Sum | Integral) else ()
    return isinstance(tree, Limit) or any(map(kernel.is_infinite, limits))


def _unknown_instants(claim: Formula, givens: Sequence[Formula]) -> list[Term]:
    instants = [claim.instant] if isinstance(claim, During) and claim.variable == TIME else []
    values = (each for each in walk(And((claim, *givens))) if isinstance(each, At))
    instants += [each.values[0] for each in values if each.variables == (TIME,)]
    return [each for each in instants if During(TIME, each) not in givens and not variables(each)]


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


def _unmet_need(claim: Formula, conditions: Sequence[Formula], premises: Sequence[Theorem]) -> Formula | None:
    """What the innermost part of the claim that may have no value needs, to have one."""
    for part in sorted(subtrees(claim), key=lambda each: len(subtrees(each))):
        if (need := _need(part)) and has_meaning(need):
            either = Implies(And(tuple(conditions)), Defined(part) if isinstance(part, Pow) else need)
            if not attempt(either, premises, Effort.SIGNS):
                return need
    return None


def _need(part: Node) -> Formula | None:
    match part:
        case Div(_, bottom):
            return Rel("!=", bottom, ZERO)
        case Root(radicand, degree) if degree % 2 == 0:
            return Rel(">=", radicand, ZERO)
        case Call("ln" | "log", arg):
            return Rel(">", arg, ZERO)
        case Call("tan" | "sec" | "cot" | "csc" as name, arg):
            return Rel("!=", Call("cos" if name in ("tan", "sec") else "sin", arg), ZERO)
        case Call("arcsin" | "arccos", arg):
            return Rel("<=", Abs(arg), ONE)
        case Pow(base, exponent) if not is_vector(base) and base != EULER:
            power = kernel.rational(kernel.scalar(exponent))
            is_whole = power is not None and power.denominator == 1
            return None if is_whole and power and power > 0 else Rel("!=" if is_whole else ">", base, ZERO)
        case Sum(limits=(first, last)):
            return Rel(">=", last, first)
    return None


def _values(found: Counterexample) -> str:
    values = ", ".join(f"{to_plain(name)} = {show_value(value)}" for name, value in found.values)
    sides = f"the left side is {show_value(found.left)} and the right side {show_value(found.right)}"
    return f"at {values}, {sides}" if values else sides
