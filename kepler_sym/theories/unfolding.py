"""Where a name stands for its formula: under a binder or a mean, and wherever it names a matrix."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import TypeVar, cast

from kepler_sym.kernel import Rejected
from kepler_sym.terms import (
    ZERO,
    And,
    At,
    Integral,
    Limit,
    Node,
    Opaque,
    Operation,
    Rel,
    Sum,
    Sym,
    Term,
    free_symbols,
    is_element,
    is_name,
    is_operator,
    operations,
    rebuild,
    subtrees,
    swap,
    symbols,
    variables,
)
from kepler_sym.theories.means import MEANS, random_symbols

_N = TypeVar("_N", bound=Node)


class Definitions:
    """The givens that have a name alone on one side: the first for each name, and none in a circle."""

    def __init__(self, givens: Sequence[Rel]) -> None:
        self.equations = [each for each in givens if each.op == "="]
        self.formulas: dict[Term, Term] = {}
        self.sources: set[Rel] = set()
        for given in self.equations:
            for name, value in ((given.lhs, given.rhs), (given.rhs, given.lhs))[: 1 + is_operator(given)]:
                is_named = is_name(name) or operations(name, "ket")[:1] == [name]
                is_free = (
                    name not in self.formulas
                    and not isinstance(name, Opaque)
                    and not getattr(name, "variable", False)
                )
                if is_named and is_free and name not in subtrees(self.unfolded(value, lambda *_: True)):
                    self.formulas[name] = value
                    self.sources.add(given)
                    break

    def unfolded(
        self, tree: _N, is_wanted: Callable[[Term, Term], bool], within: tuple[Term, ...] = ()
    ) -> _N:
        """`tree` with each name replaced whose formula, itself unfolded, is wanted.

        One name may hold another, as G′ holds G, and so lead back to a name that this is `within`.
        """
        if isinstance(tree, Term) and tree in self.formulas:
            if tree in within:
                return tree
            value = self.unfolded(self.formulas[tree], is_wanted, (*within, tree))
            return cast(_N, value) if is_wanted(tree, value) else tree
        if isinstance(tree, At) and not self.formulas.keys().isdisjoint(tree.variables):
            # The letter is bound here, and is not the one that has the formula.
            return tree
        return rebuild(tree, lambda child: self.unfolded(child, is_wanted, within))

    def in_terms_of(self, tree: _N, names: Collection[Sym]) -> _N:
        """`tree` with all that depends on `names` spelt out. A letter means the bound symbol of its name."""
        spelling = {each.name: each for each in names}
        letters = {
            each: spelling[each.name]
            for each in free_symbols(And(tuple(self.equations)))
            if each.name in spelling
        }
        tree = self.unfolded(
            tree,
            lambda name, value: name not in letters and not letters.keys().isdisjoint(free_symbols(value)),
        )
        tree = swap(tree, {old: new for old, new in letters.items() if not old.variable})
        for given in self.equations:
            tied = [
                each
                for each in free_symbols(given)
                if each not in letters and not any(v in names for v in variables(each))
            ]
            is_open = given not in self.sources or given.lhs in letters
            if (
                is_open
                and not letters.keys().isdisjoint(free_symbols(given))
                and set(tied) & set(free_symbols(tree))
            ):
                raise Rejected("a given ties a bound letter to another, and does not say how that varies")
        return tree

    def under_binders(self, tree: _N) -> _N:
        match tree:
            case Sum(body, var) | Limit(body, var):
                tree = cast(_N, replace(tree, body=self.in_terms_of(self._general_terms(body, var), [var])))
            case Integral(body, var, (_, _)):
                bound = {each.var for each in subtrees(tree) if isinstance(each, Integral)}
                body = self.unfolded(
                    body,
                    lambda name, value: (
                        name not in bound and var in variables(name) and var in symbols(value)
                    ),
                )
                tree = cast(_N, replace(tree, body=body))
            case Operation(name, args) if name in MEANS:
                random = random_symbols(tree)
                inside = (
                    self.unfolded(each, lambda _, value: not set(random).isdisjoint(free_symbols(value)))
                    for each in args[: len(args) - len(random)]
                )
                tree = cast(_N, replace(tree, args=(*inside, *random)))
                if not self._tied_to(random).isdisjoint(symbols(tree)):
                    raise Rejected("a given ties a letter to a random one, and it is not declared random")
        return rebuild(tree, self.under_binders)

    def _tied_to(self, random: Collection[Term]) -> set[Sym]:
        """The letters that are random too, unless the givens make a constant of what is declared so."""
        found: set[Sym] = set()
        for given in self.equations:
            letters = set(symbols(swap(given, dict.fromkeys(operations(given, *MEANS), ZERO))))
            count = len(letters.intersection(random))
            if count and (given not in self.sources or given.lhs in random):
                found |= {each for each in letters if count == 1 or each in (given.lhs, given.rhs)}
        return found.difference(random)

    def _general_terms(self, body: Term, index: Sym) -> Term:
        """aₙ = 1/n² gives every term of a sum over n."""
        for name, value in self.formulas.items():
            if (
                is_element(name)
                and len(name.values) == 1
                and getattr(letter := name.values[0], "name", "") == index.name
            ):
                terms = (each for each in subtrees(body) if is_element(each) and each.arg == name.arg)
                if name.arg not in symbols(value):
                    body = swap(body, {each: swap(value, {letter: each.values[0]}) for each in terms})
        return body
