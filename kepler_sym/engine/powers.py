"""The signs that a power hands out unasked."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice, product

from kepler_sym import kernel
from kepler_sym.engine.posing import Posed
from kepler_sym.engine.questions import Effort
from kepler_sym.kernel import Rejected, rational, scalar
from kepler_sym.numeric import refute
from kepler_sym.prover import Methods, find_proof
from kepler_sym.terms import (
    EULER,
    ZERO,
    Formula,
    Num,
    Pow,
    Rel,
    is_vector,
    subtrees,
    swap,
    symbols,
    variables,
    walk,
)

_EXPONENTS = (Fraction(2), Fraction(1), Fraction(1, 2), Fraction(3), Fraction(-1))


MOST_EXPONENTS = 12


def hidden_signs(posed: Posed, conditions: Sequence[Rel]) -> list[Rel]:
    """What the claim needs of the bases of its powers, beyond their being defined.

    To the kernel, xʸ is defined for x > 0, and xⁿ for x ≠ 0. A reader also gives it a value at 0 and
    below for some exponents, and the claim may fail there.
    """
    parts, stated = posed.parts, [*posed.stated, *posed.spare, *conditions]
    powers = [
        each for f in (*parts, *stated) for each in subtrees(f) if isinstance(each, Pow) and _is_open(each)
    ]
    names = list(
        dict.fromkeys(name for each in powers for name in symbols(each.exponent) if not variables(name))
    )
    needed = dict.fromkeys(
        Rel("!=" if all(name.integer for name in symbols(each.exponent)) else ">", each.base, ZERO)
        for each in powers
        if each.base not in powers and Rel(">", each.base, ZERO) not in stated
    )
    if not names or not needed:
        return []
    choices = [[each for each in _EXPONENTS if each.denominator == 1 or not name.integer] for name in names]
    most = MOST_EXPONENTS if posed.question.effort == Effort.FULL else len(_EXPONENTS)
    for values in islice(product(*choices), most):
        fixed = {name: Num(value) for name, value in zip(names, values, strict=True)}
        givens = [swap(each, fixed) for each in stated]
        for condition, op in product(needed, ("<", "=")):
            outside = Rel("<" if op == "<" else "=", swap(condition.lhs, fixed), ZERO)
            with suppress(Rejected):
                if any(refute(swap(part, fixed), givens, [outside], tries=3) for part in parts):
                    signs = [*map(kernel.assume, _signs(stated))]
                    return [each for each in needed if not find_proof(each, signs, Methods.SIGNS)]
    return []


def _signs(stated: Sequence[Formula]) -> list[Formula]:
    return [
        each for each in stated if not any(isinstance(part, Pow) and _is_open(part) for part in walk(each))
    ]


def _is_open(power: Pow) -> bool:
    is_free = power.base != EULER and bool(symbols(power.base)) and not is_vector(power.base)
    return is_free and rational(scalar(power.exponent)) is None
