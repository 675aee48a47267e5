"""Other fair readings of a step. A step is not wrong, nor proved, on the strength of our choice of one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice, product
from typing import TypeVar, cast

from kepler_sym.checker.arithmetic import rounded
from kepler_sym.checker.goals import follows
from kepler_sym.kernel import Rejected
from kepler_sym.kernel.expansion import rational, scalar
from kepler_sym.notation import Step
from kepler_sym.prover import Effort, refute
from kepler_sym.prover.surface import nodes
from kepler_sym.terms import (
    EULER,
    ZERO,
    And,
    Call,
    Formula,
    Integral,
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

_N = TypeVar("_N", bound=Node)
_EXPONENTS = (Fraction(2), Fraction(1), Fraction(1, 2), Fraction(3), Fraction(-1))
MOST_EXPONENTS = 12


def excuse(step: Step, claim: Rel, parts: Sequence[Rel], givens: Sequence[Formula]) -> str:
    """Why a counterexample does not show the author wrong. `parts` are what `claim` was taken to mean."""
    if step.doubts:
        return f"It fails as it was read, but {step.doubts[0].rstrip('.')}."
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
