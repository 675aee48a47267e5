"""Other fair readings of a step. A step is not wrong, nor proved, on the strength of our choice of one."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice, product
from typing import TypeVar, cast

from kepler_sym.kernel import Rejected, rational, scalar
from kepler_sym.meaning import Step
from kepler_sym.numeric import Counterexample, can_hold, nodes, refute
from kepler_sym.prover import Effort
from kepler_sym.terms import (
    EULER,
    PI,
    ZERO,
    And,
    Call,
    Deriv,
    Div,
    Formula,
    Integral,
    Mul,
    Node,
    Num,
    Pow,
    Rel,
    is_vector,
    number,
    rebuild,
    swap,
    symbols,
    variables,
    walk,
)
from kepler_sym.theories import follows, granted, rounded

_N = TypeVar("_N", bound=Node)
_EXPONENTS = (Fraction(2), Fraction(1), Fraction(1, 2), Fraction(3), Fraction(-1))
MOST_EXPONENTS = 12
DOUBLE_DIGITS = 15
FULL_TURN = 7
"""An angle in radians is seldom above this."""
_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")


def excuse(step: Step, claim: Rel, parts: Sequence[Rel], givens: Sequence[Formula]) -> str:
    """Why a counterexample does not show the author wrong. `parts` are what `claim` was taken to mean."""
    if step.doubts:
        return f"It fails as it was read, but {step.doubts[0].rstrip('.')}."
    if _differ_by_a_constant(step, claim, givens):
        return "The two sides differ by a constant, which the constant of integration may take up."
    if any(each.op == "~" and not rounded(each) for each in step.givens):
        return "An approximation among the givens cannot be used."
    pinned = {symbol for each in step.givens if each.op in "=~" for symbol in symbols(each)}
    free = {each for each in symbols(claim) if not any(map(_binds(each), walk(claim)))}
    if claim.op == "~" and not (rounded(claim) and pinned >= free) and free:
        return "An approximation is not exact, and no error was stated to hold it to."
    if claim.op == "~" and not rounded(claim):
        return "The two sides are not equal, and no precision was written to hold them to."
    if any(map(_is_bare_log, walk(And((*parts, *givens))))):
        for base in (10, 2):
            if not any(refute(in_base(each, base), [in_base(g, base) for g in givens]) for each in parts):
                return f"It fails for the natural logarithm, but not in base {base}."
    return ""


def _differ_by_a_constant(step: Step, claim: Rel, givens: Sequence[Formula]) -> bool:
    """Whether `claim` is a later link of a chain of antiderivatives, and holds as they do."""
    clocks = [
        each.var
        for link in step.claims
        for each in nodes(link)
        if isinstance(each, Integral) and not each.limits
    ]
    if not clocks or claim.op != "=" or any(isinstance(each, Integral) for each in walk(claim)):
        return False
    slopes = Rel("=", Deriv(claim.lhs, clocks[0]), Deriv(claim.rhs, clocks[0]))
    return clocks[0] in variables(claim) and bool(follows(slopes, [*givens, *granted(slopes)], Effort.SIGNS))


def is_float_noise(tree: Node, found: Counterexample) -> bool:
    """Whether the two sides differ only in the last digits of a double that is written out in full."""
    digits = (
        str(float(each.value)).strip("0.") for each in walk(tree) if isinstance(each, Num) and each.text
    )
    return any(len(each) >= DOUBLE_DIGITS for each in digits) and all(
        math.isclose(float(a), float(b), rel_tol=1e-13) for a, b in zip(found.left, found.right, strict=True)
    )


def holds_in_degrees(parts: Sequence[Rel], givens: Sequence[Formula]) -> bool:
    """Whether a claim about bare angles is proved once they are taken as degrees."""
    goal, known = _in_degrees(And(tuple(parts))), [_in_degrees(each) for each in givens]
    if (goal.parts, known) == (tuple(parts), list(givens)) or not any(
        isinstance(each, Num) and each.value > FULL_TURN for each in walk(And((*parts, *givens)))
    ):
        return False
    with suppress(Rejected):
        return bool(follows(goal, known, Effort.SIGNS)) and can_hold(known, goal)
    return False


def _in_degrees(tree: _N) -> _N:
    tree = rebuild(tree, _in_degrees)
    degree = Div(PI, number(180))
    if isinstance(tree, Call) and tree.name in _CIRCULAR:
        return cast(_N, Call(tree.name, Mul((tree.arg, degree))))
    if isinstance(tree, Call) and tree.name.removeprefix("arc") in _CIRCULAR:
        return cast(_N, Div(tree, degree))
    return tree


def _binds(symbol: Node) -> Callable[[Node], bool]:
    return lambda tree: isinstance(tree, Integral) and bool(tree.limits) and tree.var == symbol


def _is_bare_log(tree: Node) -> bool:
    return isinstance(tree, Call) and tree.name == "log" and tree.base is None


def in_base(tree: _N, base: int) -> _N:
    if isinstance(tree, Call) and _is_bare_log(tree):
        return cast(_N, Call("log", in_base(tree.arg, base), number(base)))
    return rebuild(tree, lambda child: in_base(child, base))


def hidden_signs(parts: Sequence[Rel], stated: Sequence[Formula]) -> list[Rel]:
    """What the claim needs of the bases of its powers, beyond their being defined.

    To the kernel, xʸ is defined for x > 0, and xⁿ for x ≠ 0. A reader also gives it a value at 0 and
    below for some exponents, and the claim may fail there.
    """
    powers = [
        each for f in (*parts, *stated) for each in nodes(f) if isinstance(each, Pow) and _is_open(each)
    ]
    names = list(
        dict.fromkeys(name for each in powers for name in symbols(each.exponent) if not variables(name))
    )
    needed = dict.fromkeys(
        Rel("!=" if all(name.integer for name in symbols(each.exponent)) else ">", each.base, ZERO)
        for each in powers
        if each.base not in powers
    )
    if not names or not needed:
        return []
    choices = [[each for each in _EXPONENTS if each.denominator == 1 or not name.integer] for name in names]
    for values in islice(product(*choices), MOST_EXPONENTS):
        fixed = {name: Num(value) for name, value in zip(names, values, strict=True)}
        givens = [swap(each, fixed) for each in stated]
        for condition, op in product(needed, ("<", "=")):
            outside = Rel("<" if op == "<" else "=", swap(condition.lhs, fixed), ZERO)
            with suppress(Rejected):
                if any(refute(swap(part, fixed), givens, [outside], tries=3) for part in parts):
                    return [each for each in needed if not follows(each, _signs(stated), Effort.SIGNS)]
    return []


def _signs(stated: Sequence[Formula]) -> list[Formula]:
    return [
        each for each in stated if not any(isinstance(part, Pow) and _is_open(part) for part in walk(each))
    ]


def _is_open(power: Pow) -> bool:
    is_free = power.base != EULER and bool(symbols(power.base)) and not is_vector(power.base)
    return is_free and rational(scalar(power.exponent)) is None
