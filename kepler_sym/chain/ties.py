"""The definitions and hypotheses that make other symbols move as a small quantity shrinks."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from kepler_sym.chain.context import START
from kepler_sym.kernel import Theorem, conjuncts
from kepler_sym.terms import (
    TIME,
    Add,
    Comparison,
    Div,
    During,
    Formula,
    Mul,
    Node,
    Rel,
    Sort,
    Sym,
    Term,
    ToOrder,
    is_vector,
    subtrees,
    symbols,
)

REST = "#rest"
"""The name of a symbol that, times the small quantity, stands for what a truncation drops."""
_IN_THE_LIMIT: dict[Comparison, Comparison] = {"=": "=", "<": "<=", "<=": "<=", ">": ">=", ">=": ">="}


def names_in(trees: Iterable[Node]) -> set[Sym]:
    """But for the time, which nearly all lines share."""
    return {name for each in trees for name in symbols(each)} - {TIME, START}


def is_setting(statement: Formula) -> bool:
    return isinstance(statement, Rel) and isinstance(statement.lhs, Sym) and not symbols(statement.rhs)


def ties(laws: Sequence[Formula], small: Sym, written: Collection[Sym]) -> list[Formula]:
    """The `laws` that link the `written` symbols to `small`, each as it must hold in the limit.

    A number for `small`, or for what it is made of, is an example and no law.
    """
    relations = [
        replace(each, op=_IN_THE_LIMIT[each.op])
        for each in dict.fromkeys(laws)
        if isinstance(each, Rel) and each.op in _IN_THE_LIMIT
        if each.op == "=" or len(names_in([each])) > 1
    ]
    parts = [small]
    for name in parts:
        parts += names_in(each.rhs for each in relations if each.lhs == name).difference(parts)
    names = {each: names_in([each]) for each in relations if not (is_setting(each) and each.lhs in parts)}

    def is_loose_end(law: Rel) -> bool:
        is_used = any(law.lhs in its for other, its in names.items() if other != law)
        return isinstance(law.lhs, Sym) and law.lhs not in (small, *written) and not is_used

    while loose := next(filter(is_loose_end, names), None):
        del names[loose]
    reached = {small}
    while more := names_in(each for each in names if names[each] & reached) - reached:
        reached |= more
    if (reached - {small}).isdisjoint(written):
        return []
    # With these, a law also speaks of the instants that the others name.
    moments = (each for each in dict.fromkeys(laws) if isinstance(each, During))
    return [*(each for each in names if names[each] & reached), *moments]


class Expansion(NamedTuple):
    """The symbols that it holds `fixed`, the laws that it `replaces`, and what it `leaves` in their place."""

    fixed: set[Sym]
    replaces: tuple[Formula, ...]
    leaves: tuple[Formula, ...]


def expansion(
    to: ToOrder, truncated: Rel, whole: Term, exact: Theorem, cited: Sequence[Theorem]
) -> Expansion:
    """It finds how its left side moves, if that is one symbol's, and is told how others do by `cited`."""
    given = _solved_for(list(conjuncts(each.statement for each in cited)), to.small)
    fixed = names_in([whole, truncated.rhs, *given.values()]) - {to.small, *given}
    replaces, leaves = _spent_on(given, cited), [*given.values()]
    if len(sought := names_in([truncated.lhs])) == 1 and sought.isdisjoint({to.small, *fixed}):
        rest = Sym(REST, Sort.VECTOR if is_vector(truncated.lhs) else Sort.REAL)
        replaces += _spent_on(sought, [exact])
        leaves.append(replace(truncated, rhs=Add((truncated.rhs, Mul((to.small, rest))))))
    return Expansion(fixed, tuple(replaces), tuple(leaves))


def _solved_for(lines: Sequence[Formula], small: Sym) -> dict[Sym, Formula]:
    """The symbols that these lines give in terms of `small`, each with its line."""
    found: dict[Sym, Formula] = {}
    for _ in lines:
        for line in lines:
            match line:
                case Rel("=", Sym() as name, value) if name != small and names_in([value]) & {small, *found}:
                    found.setdefault(name, line)
    return found


def _spent_on(moving: Collection[Sym], proofs: Iterable[Theorem]) -> list[Formula]:
    """What these proofs used to find the `moving` symbols, if it may have no value in the limit."""

    def is_spent(law: Formula) -> bool:
        divisors = (names_in([each.bottom]) for each in subtrees(law) if isinstance(each, Div))
        divides = any(each and each.isdisjoint(moving) for each in divisors)
        return (isinstance(law, Rel) and law.lhs in moving) or (
            divides and not names_in([law]).isdisjoint(moving)
        )

    return [
        law
        for proof in proofs
        for law in (
            *filter(is_spent, proof.assumptions),
            *(known for name, known in proof.basis.definitions if name in moving),
        )
    ]
