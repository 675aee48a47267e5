"""The signs that a power, or Γ, hands out unasked."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice, product

from kepler_sym import kernel
from kepler_sym.engine.posing import Posed
from kepler_sym.engine.questions import Effort
from kepler_sym.kernel import Rejected
from kepler_sym.numeric import Samples, refute
from kepler_sym.prover import Methods, find_proof
from kepler_sym.terms import (
    ZERO,
    Abs,
    And,
    Call,
    Comparison,
    Formula,
    Limit,
    Neg,
    Node,
    Num,
    Opaque,
    Pow,
    Rel,
    Root,
    Sum,
    Sym,
    Term,
    subtrees,
    swap,
    symbols,
    variables,
    walk,
)
from kepler_sym.theories import is_open

_EXPONENTS = (Fraction(2), Fraction(1), Fraction(1, 2), Fraction(3), Fraction(-1))


MOST_EXPONENTS = 12
_OUTSIDE: tuple[Comparison, ...] = ("<", "=")


def hidden_signs(posed: Posed, conditions: Sequence[Rel]) -> list[Rel]:
    """What a proof supposed of the bases of its powers, unless the claim is seen to hold without.

    The kernel knows xʸ for x > 0, and xⁿ for x ≠ 0. A reader also gives it a value at 0 and below for
    some exponents, and the claim may fail there.
    """
    stated = [*posed.stated, *posed.spare, *conditions]
    found = (each for formula in (*posed.parts, *stated) for each in subtrees(formula))
    inside = {
        each
        for binder in subtrees(And((*posed.parts, *stated)))
        if isinstance(binder, Sum | Limit)
        for each in subtrees(binder)
    }
    powers = [each for each in found if isinstance(each, Pow) and each not in inside and is_open(each)]
    needed = dict.fromkeys(
        Rel(
            "!=" if all(name.integer for name in symbols(each.exponent)) and symbols(each.exponent) else ">",
            each.base,
            ZERO,
        )
        for each in powers
        if each.base not in powers and Rel(">", each.base, ZERO) not in stated
    )
    needed = {} if needed and _holds_outside(posed, stated, powers, needed) else needed
    if not (needed := needed | dict.fromkeys(_gamma_signs(posed, stated, inside))):
        return []
    signs = [*map(kernel.assume, _signs(stated))]
    return [each for each in needed if not find_proof(each, signs, Methods.SIGNS)]


def _gamma_signs(posed: Posed, stated: Sequence[Formula], bound: Collection[Node]) -> Iterator[Rel]:
    """Γ has values below 0, and a binomial coefficient beyond its range. Only an identity goes on to them."""
    written = [each for each in subtrees(And((*posed.parts, *stated))) if each not in bound]
    if all(each.op == "=" for each in posed.parts) and not any(
        isinstance(each, Abs | Root) and symbols(each) for each in written
    ):
        return
    for call in (each for each in written if isinstance(each, Call) and symbols(each)):
        if call.name == "Gamma":
            yield Rel(">", call.arg, ZERO)
        elif call.name == "factorial" and any(isinstance(each, Neg) and symbols(each) for each in walk(call)):
            yield Rel(">=", call.arg, ZERO)


def _holds_outside(
    posed: Posed, stated: Sequence[Formula], powers: Sequence[Pow], needed: Iterable[Rel]
) -> bool:
    """Whether the premises allow some plain exponents, and with none of them the claim is refuted."""
    names = [
        *dict.fromkeys(name for each in powers for name in symbols(each.exponent) if not variables(name))
    ]
    if not names:
        # Such a power has no value below 0, and an equation about it holds at 0 by continuity.
        return all(each.op == "=" and not set(powers).isdisjoint(subtrees(each)) for each in posed.parts)
    choices = [[each for each in _EXPONENTS if each.denominator == 1 or not name.integer] for name in names]
    most = MOST_EXPONENTS if posed.question.effort == Effort.FULL else len(_EXPONENTS)
    found = (each for formula in (*posed.parts, *stated) for each in subtrees(formula))
    unknown: dict[Term, Term] = {
        each: Sym(each.text, each.sort) for each in found if isinstance(each, Opaque)
    }
    is_tested = False
    for values in islice(product(*choices), most):
        fixed: dict[Term, Term] = {
            **unknown,
            **{name: Num(value) for name, value in zip(names, values, strict=True)},
        }
        givens = [swap(each, fixed) for each in stated]
        with suppress(Rejected):
            for condition, op in product(needed, _OUTSIDE):
                outside = Rel(op, swap(condition.lhs, fixed), ZERO)
                if any(refute(swap(part, fixed), givens, [outside], tries=3) for part in posed.parts):
                    return False
            is_tested = is_tested or bool(Samples(givens).points)
    return is_tested


def _signs(stated: Sequence[Formula]) -> list[Formula]:
    return [
        each
        for each in stated
        if not any(
            (isinstance(part, Pow) and is_open(part)) or getattr(part, "name", "") in ("Gamma", "factorial")
            for part in walk(each)
        )
    ]
