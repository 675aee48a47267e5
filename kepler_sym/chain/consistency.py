"""Contradictory assumptions prove anything, so those of each result need a case that meets them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

from kepler_sym import prover
from kepler_sym.chain.context import START
from kepler_sym.chain.errors import DerivationError
from kepler_sym.kernel import Theorem
from kepler_sym.kernel.problem import conjuncts
from kepler_sym.notation.plain import to_plain
from kepler_sym.prover import Effort
from kepler_sym.terms import (
    TIME,
    ZERO,
    Add,
    And,
    At,
    Deriv,
    During,
    Formula,
    Implies,
    Neg,
    Node,
    Rel,
    Sym,
    rebuild,
    symbols,
    walk,
)

_ANYTHING = Rel("=", ZERO, ZERO)


def require_witness(result: Theorem, page: Theorem) -> None:
    """All that the `page` assumes can hold together, and beside it each condition of its `result`."""
    assumptions = tuple(conjuncts(page.assumptions))
    definitions = dict(page.basis.definitions)
    for condition in ((), *_conditions(result.statement)):
        givens = (*assumptions, *_definitions_behind([*assumptions, *condition], definitions))
        if givens or condition:
            _require(frozenset(givens), condition, frozenset(assumptions))
    # Assumptions about several instants can clash in ways that only the conclusion shows.
    if prover.contradictory([result.statement], Effort.ALGEBRA):
        raise DerivationError(f"the result is absurd, so its assumptions clash: {_listed(assumptions)}")


@lru_cache(maxsize=256)
def _require(known: frozenset[Formula], condition: tuple[Formula, ...], assumed: frozenset[Formula]) -> None:
    """Most results share their assumptions, in one order or another, and so one search."""
    givens, assumptions = sorted(known, key=repr), sorted(assumed, key=repr)
    laws = [each for each in givens if _at_start(each) == each]
    state = [_at_start(each) for each in (*givens, *condition) if each not in laws]
    searches = ([*state, *_with_slack([*laws, *state])], state)
    found = any(prover.witness(laws, _ANYTHING, also) is not None for also in searches)
    # A witness is one instant: ẋ = x and ẋ = 1 hold there, but not a moment later.
    if found and (condition or not prover.contradictory(assumptions, Effort.ALGEBRA)):
        return
    if not condition and prover.contradictory(givens):
        raise DerivationError(f"the assumptions contradict each other: {_listed(assumptions)}")
    subject = f"the condition {_listed(condition)} together with " if condition else ""
    raise DerivationError(f"no case was found that meets {subject}the assumptions: {_listed(assumptions)}")


def _with_slack(formulas: Sequence[Formula]) -> Iterator[Formula]:
    """The search solves equations, but meets inequalities only by luck: so write a > b as a − b = s > 0."""
    for index, formula in enumerate(formulas):
        if isinstance(formula, Rel) and formula.op in ("<", "<=", ">", ">="):
            slack = Sym(f"#slack{index}")
            yield Rel("=", slack, Add((formula.lhs, Neg(formula.rhs))))
            yield Rel(formula.op, slack, ZERO)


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


def _at_start(formula: Formula) -> Formula:
    """The witness is the state at t₀, so there x(t₀) is just x."""

    def now(tree: Node) -> Node:
        if isinstance(tree, At) and (tree.variables, tree.values) == ((TIME,), (START,)):
            return tree.arg
        return rebuild(tree, now)

    return rebuild(formula, now) if any(isinstance(each, At) for each in walk(formula)) else formula


def _listed(formulas: Sequence[Formula]) -> str:
    return "; ".join(map(to_plain, formulas)) or "none"
