"""Means, variances and covariances. A mean is linear, so each is a sum of moments, which are symbols."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import reduce
from itertools import combinations

from kepler_sym.kernel import Rejected, add, factors, mul, quotient, times, unknowns
from kepler_sym.prover import Quotients, minus
from kepler_sym.terms import (
    ONE,
    TWO,
    ZERO,
    Integral,
    Mul,
    Node,
    NonAlgebraic,
    Operation,
    Pow,
    Rel,
    Sym,
    Term,
    is_element,
    number,
    operations,
    stand_in,
    subtrees,
    swap,
    symbols,
    transformed,
)

MEANS = ("mean", "variance", "covariance")
WEIGHTS = number(1, 2), number(1, 4), number(1, 4)
"""The chances of the outcomes of the model."""
MOST_MOMENTS = 6


def random_symbols(operation: Operation) -> tuple[Term, ...]:
    return operation.args[2 if operation.name == "covariance" else 1 :]


def in_means(operation: Operation, mean: Callable[[Term], Term]) -> Term:
    if operation.name == "mean":
        return mean(operation.args[0])
    a, b = operation.args[0], operation.args[operation.name == "covariance"]
    return minus(mean(Mul((a, b))), Mul((mean(a), mean(b))))


def as_moments(operation: Operation) -> Term:
    return in_means(operation, lambda term: _mean(term, random_symbols(operation)))


def _mean(term: Term, random: Collection[Term]) -> Term:
    if any(isinstance(each, NonAlgebraic | Integral) or is_element(each) for each in subtrees(term)):
        raise Rejected("it is not known what is random in a mean")
    stems = tuple(f"{each.name}_" for each in random if isinstance(each, Sym))
    if any(each.name.startswith(stems) and each not in random for each in symbols(term)):
        raise Rejected("it is not said whether a random letter is still random with a subscript")
    lowered = Quotients([term])
    (value,) = lowered.values
    moving = [
        n for n in range(len(lowered.atoms)) if any(each in random for each in symbols(lowered.atom(n)))
    ]
    below = [(each, n) for each, n in factors(value.bottom) if set(unknowns(each)) & set(moving)]
    divisor = reduce(times, (each**n for each, n in below), lowered.ring.constant(1))
    terms = []
    for powers, coefficient in lowered.collected(value.top, moving).items():
        parts = [(lowered.atom(index), n) for index, n in zip(moving, powers, strict=True) if n]
        parts += [(lowered.term(each), -n) for each, n in below]
        monomial = mul(*sorted((base if n == 1 else Pow(base, number(n)) for base, n in parts), key=repr))
        inside = [each for each in symbols(monomial) if each in random]
        moment = stand_in(Operation("mean", (monomial, *inside))) if parts else ONE
        terms.append(mul(lowered.term(quotient(coefficient, value.bottom / divisor)), moment))
    return add(*terms)


def moment_facts(moments: Sequence[Operation]) -> list[Rel]:
    """No variance is negative, and no correlation above 1, as far as the `moments` can say so."""
    random = list(dict.fromkeys(name for each in moments for name in random_symbols(each)))
    present = {stand_in(each) for each in moments}

    def covariance(a: Term, b: Term) -> Term:
        return as_moments(Operation("covariance", (a, b, *random)))

    def is_present(a: Term, b: Term) -> bool:
        return _mean(Mul((a, b)), random) in present

    candidates = dict.fromkeys([*random, *(each.args[0] for each in moments)])
    squared = [each for each in candidates if is_present(each, each)][:MOST_MOMENTS]
    facts = [Rel(">=", covariance(each, each), ZERO) for each in squared]
    for a, b in combinations(squared, 2):
        if is_present(a, b):
            facts.append(Rel("<=", Pow(covariance(a, b), TWO), Mul((covariance(a, a), covariance(b, b)))))
    return facts


def with_outcomes(relations: Sequence[Rel]) -> list[list[Rel]]:
    """The model: each random symbol takes one of three values. What is said outside a mean holds in each."""
    found = [each for relation in relations for each in operations(relation, *MEANS)]
    random = [name for each in found for name in random_symbols(each) if isinstance(name, Sym)]
    waves = (each for mean in found for each in subtrees(mean) if getattr(each, "name", "") in ("sin", "cos"))
    phases = {name for each in waves for name in symbols(each)}
    if any(each.variable or each in phases for each in random):
        raise Rejected("a mean over a variable, or over a period, has no finite model")
    outcomes = [
        {each: replace(each, name=f"{{{each.name}}}^{{({n + 1})}}") for each in random}
        for n in range(len(WEIGHTS))
    ]

    def mean(term: Term) -> Term:
        return add(*(mul(weight, swap(term, each)) for weight, each in zip(WEIGHTS, outcomes, strict=True)))

    def spelt(tree: Node) -> Node:
        return in_means(tree, mean) if isinstance(tree, Operation) and tree.name in MEANS else tree

    return [
        list(dict.fromkeys(swap(transformed(relation, spelt), each) for each in outcomes))
        for relation in relations
    ]
