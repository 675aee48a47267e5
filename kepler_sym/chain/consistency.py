"""Which assumptions of a result must be able to hold together, and what to say if they cannot."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import TypeGuard

from kepler_sym.chain.context import START
from kepler_sym.chain.errors import DerivationError
from kepler_sym.engine import Effort, Emptiness, Vacuous, explained, vacuity
from kepler_sym.kernel import Theorem, conjuncts
from kepler_sym.notation import to_plain
from kepler_sym.terms import (
    TIME,
    ZERO,
    ZERO_VECTOR,
    And,
    Deriv,
    During,
    Formula,
    Implies,
    Rel,
    Sym,
    is_name,
    symbols,
    variables,
    walk,
)


def require_witness(result: Theorem, page: Theorem, truncated: Collection[Formula] = ()) -> None:
    """All that the `page` assumes has a generic case, and can hold beside each condition of its `result`.

    A `truncated` equation is not meant to hold beside the exact ones that it was drawn from.
    """
    exact = [each for each in page.assumptions if each not in truncated]
    assumptions = tuple(conjuncts(exact))
    definitions = dict(page.basis.definitions)
    # Most results share their assumptions, in one order or another, and so one search.
    throughout = sorted(assumptions, key=repr)
    zeros = [
        each
        for each in conjuncts([page.statement])
        if isinstance(each, Rel) and each.rhs in (ZERO, ZERO_VECTOR)
    ]
    for condition, conclusion in (((), result.statement), *_conditions(result.statement)):
        givens = {*assumptions, *_definitions_behind([*assumptions, *condition], definitions)}
        premises = [During(TIME, START), *sorted(givens, key=repr), *condition]
        unused = (
            each for each in zeros if is_name(each.lhs) and not set(symbols(each)) & set(symbols(conclusion))
        )
        claim = And((conclusion, *unused))
        if empty := vacuity(premises, effort=Effort.ALGEBRA, throughout=condition or throughout, claim=claim):
            raise _refusal(empty, assumptions, condition)
    # Assumptions about several instants can clash in ways that only the lines drawn from them show.
    if len(exact) == len(page.assumptions) and any(isinstance(each, During) for each in assumptions):
        drawn = dict.fromkeys(conjuncts([*assumptions, page.statement]))
        if _is_clash(empty := vacuity([each for each in drawn if _is_fixed(each)])):
            raise _refusal(empty, assumptions)
    if _is_clash(vacuity([result.statement], effort=Effort.ALGEBRA)):
        raise DerivationError(f"the result is absurd, so its assumptions clash: {_listed(assumptions)}")


def _is_clash(empty: Vacuous | None) -> TypeGuard[Vacuous]:
    return empty is not None and empty.why == Emptiness.CONTRADICTION


def _refusal(
    empty: Vacuous, assumptions: Sequence[Formula], condition: Sequence[Formula] = ()
) -> DerivationError:
    if condition and not empty.zeros:
        return DerivationError(
            f"no case was found that meets the condition {_listed(condition)} "
            f"together with the assumptions: {_listed(assumptions)}"
        )
    return DerivationError(
        f"{explained(empty, 'assumptions', to_plain)}\n  assumed: {_listed([*assumptions, *condition])}"
    )


def _is_fixed(formula: Formula) -> bool:
    """Whether this relates scalar constants and values at instants."""
    return isinstance(formula, Rel) and not variables(formula) and not any(s.vector for s in symbols(formula))


def _conditions(
    statement: Formula, before: tuple[Formula, ...] = ()
) -> Iterator[tuple[tuple[Formula, ...], Formula]]:
    match statement:
        case And(parts):
            for part in parts:
                yield from _conditions(part, before)
        case Implies(condition, consequence):
            yield (both := (*before, *conjuncts([condition]))), consequence
            yield from _conditions(consequence, both)


def _definitions_behind(formulas: Sequence[Formula], definitions: dict[Sym, Formula]) -> list[Formula]:
    """The definitions that bind these formulas at one instant. A rate does only if it is mentioned."""
    behind = list(formulas)
    for formula in behind:
        for name in filter(definitions.__contains__, symbols(formula)):
            for part in conjuncts([definitions[name]]):
                is_rate = isinstance(part, Rel) and isinstance(part.lhs, Deriv)
                if part in behind or isinstance(part, During):
                    continue
                if not is_rate or any(
                    isinstance(each, Deriv) and name in symbols(each) for each in walk(formula)
                ):
                    behind.append(part)
    return behind[len(formulas) :]


def _listed(formulas: Sequence[Formula]) -> str:
    return "; ".join(map(to_plain, formulas)) or "none"
