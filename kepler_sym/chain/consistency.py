"""Which assumptions of a result must be able to hold together, and what to say if they cannot."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from kepler_sym.chain.context import START
from kepler_sym.chain.errors import DerivationError
from kepler_sym.engine import Effort, Emptiness, Vacuous, vacuity
from kepler_sym.kernel import Theorem, conjuncts
from kepler_sym.notation import to_plain
from kepler_sym.terms import (
    TIME,
    And,
    Deriv,
    During,
    Formula,
    Implies,
    Rel,
    Sym,
    remembered,
    symbols,
    variables,
    walk,
)

_CONTRADICTION = Vacuous(Emptiness.CONTRADICTION)
_EVERY_INSTANT = "\n  A line about what varies holds at every instant. For one instant, write x(t_1), not x."


def require_witness(result: Theorem, page: Theorem) -> None:
    """All that the `page` assumes can hold together, and beside it each condition of its `result`."""
    assumptions = tuple(conjuncts(page.assumptions))
    definitions = dict(page.basis.definitions)
    for condition in ((), *_conditions(result.statement)):
        givens = (*assumptions, *_definitions_behind([*assumptions, *condition], definitions))
        empty = _vacuity(frozenset(givens), condition, frozenset(assumptions))
        if empty == _CONTRADICTION and not condition:
            laws = [each for each in assumptions if isinstance(each, Rel) and variables(each)]
            raise DerivationError(_clash(assumptions) + _EVERY_INSTANT * bool(laws))
        if empty:
            subject = f"the condition {_listed(condition)} together with " if condition else ""
            raise DerivationError(
                f"no case was found that meets {subject}the assumptions: {_listed(assumptions)}"
            )
    # Assumptions about several instants can clash in ways that only the lines drawn from them show.
    if any(isinstance(each, During) for each in assumptions):
        drawn = dict.fromkeys(conjuncts([*assumptions, page.statement]))
        if vacuity([each for each in drawn if _is_fixed(each)]) == _CONTRADICTION:
            raise DerivationError(_clash(assumptions))
    if vacuity([result.statement], effort=Effort.ALGEBRA) == _CONTRADICTION:
        raise DerivationError(f"the result is absurd, so its assumptions clash: {_listed(assumptions)}")


@remembered(256)
def _vacuity(
    givens: frozenset[Formula], condition: tuple[Formula, ...], assumed: frozenset[Formula]
) -> Vacuous | None:
    """Most results share their assumptions, in one order or another, and so one test."""
    premises = [During(TIME, START), *sorted(givens, key=repr), *condition]
    return vacuity(premises, effort=Effort.ALGEBRA, throughout=condition or sorted(assumed, key=repr))


def _clash(assumptions: Sequence[Formula]) -> str:
    return f"the assumptions contradict each other: {_listed(assumptions)}"


def _is_fixed(formula: Formula) -> bool:
    """Whether this relates scalar constants and values at instants."""
    return isinstance(formula, Rel) and not variables(formula) and not any(s.vector for s in symbols(formula))


def _conditions(statement: Formula, before: tuple[Formula, ...] = ()) -> Iterator[tuple[Formula, ...]]:
    match statement:
        case And(parts):
            for part in parts:
                yield from _conditions(part, before)
        case Implies(condition, consequence):
            yield (both := (*before, *conjuncts([condition])))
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
