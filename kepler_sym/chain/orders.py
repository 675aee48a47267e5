"""Carrying the order of an approximation through later lines.

An error of higher order in ε stays so as long as nothing divides by ε, differentiates by it, or takes a
root of what vanishes with it. So a later line must also be proved where ε is 0, and be smooth there.
"""

from __future__ import annotations

from collections.abc import Sequence

from kepler_sym import kernel
from kepler_sym.chain import proving
from kepler_sym.chain.errors import DerivationError
from kepler_sym.engine import Effort
from kepler_sym.kernel import Theorem, conjuncts, rational, scalar
from kepler_sym.notation import to_plain
from kepler_sym.terms import (
    EULER,
    ZERO,
    Abs,
    And,
    Deriv,
    During,
    Formula,
    Pow,
    Rel,
    Root,
    Term,
    ToOrder,
    subtrees,
    symbols,
)


def at_any_size(premises: Sequence[Theorem], orders: Sequence[ToOrder]) -> list[Theorem]:
    """The premises, less the bounds that may keep a small quantity from being 0."""
    small = {each.small for each in orders}
    parts = [part for each in premises for part in kernel.split(each)] if small else list(premises)
    return [
        each
        for each in parts
        if not (_is_bound(each.statement) and small.intersection(symbols(each.statement)))
    ]


def _is_bound(statement: Formula) -> bool:
    return not isinstance(statement, During) and not (isinstance(statement, Rel) and statement.op == "=")


def require_order_kept(proof: Theorem, premises: Sequence[Theorem], orders: Sequence[ToOrder]) -> None:
    written = subtrees(And((proof.statement, *(each.statement for each in premises))))
    for order in orders:
        trouble = ""
        if any(isinstance(each, Deriv) and each.var == order.small for each in subtrees(proof.statement)):
            trouble = f"it differentiates by {to_plain(order.small)}"
        elif not all(isinstance(each, Rel) and each.op == "=" for each in conjuncts([proof.statement])):
            trouble = "it is not an equation, and what was left out may tip it"
        elif proof.basis.trusts_z3 > any(each.basis.trusts_z3 for each in premises) or any(
            getattr(each, "power", 1) > 1 for each in proof.certificate
        ):
            trouble = "it takes a root of an equation"
        for inner in (
            each.children[0] for each in written if isinstance(each, Root | Abs | Pow) and _is_root(each)
        ):
            if isinstance(inner, Term) and not proving.attempt(
                Rel("!=", inner, ZERO), premises, Effort.SIGNS
            ):
                trouble = f"it takes a root of {to_plain(inner)}, which may vanish"
        if trouble:
            raise DerivationError(f"this line may not hold {to_plain(order)}: {trouble}")


def _is_root(term: Root | Abs | Pow) -> bool:
    if not isinstance(term, Pow):
        return True
    exponent = rational(scalar(term.exponent))
    return term.base != EULER and (exponent is None or exponent.denominator > 1)
