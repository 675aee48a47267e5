"""A claim about finite sums or products, by induction on a letter in their limits."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

from kepler_sym import kernel
from kepler_sym.kernel import Theorem, instance, with_value
from kepler_sym.numeric import binders
from kepler_sym.prover import Budget, Methods, find_proof, minus, number_of
from kepler_sym.terms import (
    INFINITY,
    ONE,
    Add,
    Implies,
    Mul,
    Node,
    Rel,
    Sum,
    Sym,
    Term,
    number,
    swap,
    symbols,
    variables,
)
from kepler_sym.theories.evaluating import Evaluator, NotFound, closed_forms, right_side
from kepler_sym.theories.sums import sum_value

STARTS = (3, 2, 1, 0, -1)
MOST_NEW_TERMS = 4


def finite_sums(tree: Node) -> list[Sum]:
    """Those that are too long to write out, and stand inside no other."""
    return [each for each in binders(tree) if isinstance(each, Sum) and each.limits[1] != INFINITY]


def by_induction(goal: Rel, premises: list[Theorem], budget: Budget) -> Theorem | None:
    laws = [
        each
        for each in premises
        if isinstance(s := each.statement, Rel)
        and s.op == "="
        and isinstance(s.lhs, Sym)
        and finite_sums(s.rhs)
    ]
    claim = swap(goal, {s.lhs: s.rhs for each in laws if isinstance(s := each.statement, Rel)})
    sums = finite_sums(claim)
    letters = [name for each in sums for name in symbols(Add(each.limits[::-1]))]
    for n in dict.fromkeys(letters):
        if variables(claim) or any(n in symbols(each.body) for each in sums):
            continue
        bounds = (
            find_proof(Rel(">=", n, number(each)), premises, Methods.ALL, replace(budget, tactics=()))
            for each in STARTS
        )
        if not (bound := next(filter(None, bounds), None)):
            continue
        others = [
            each
            for each in premises
            if not any(n in symbols(fact) for fact in (each.statement, *each.assumptions))
        ]
        base, step = kernel.inductive(claim, n, start := right_side(bound))
        assert isinstance(step, Implies)
        known = [*kernel.split(kernel.assume(step.condition, *others)), *others]
        evaluator = Evaluator(
            known, replace(budget, tactics=[each for each in budget.tactics if each is not by_induction])
        )
        longer = [_one_step_on(each, n, evaluator) for each in sums if n in symbols(each)]
        if (first := find_proof(base, others, Methods.ALL, budget)) and (
            then := evaluator.attempt(step.consequence, longer)
        ):
            evidence = kernel.conjoin(first, kernel.discharge(then, step.condition))
            proof = kernel.apply(kernel.induction(claim, n, start, evidence), bound)
            return proof if claim == goal else find_proof(goal, [proof, *laws], Methods.SIGNS, budget)
    return None


def _one_step_on(total: Sum, n: Sym, evaluator: Evaluator) -> Theorem:
    """The sum for n + 1, as the sum for n and some more terms."""
    target = with_value(total, n, Add((n, ONE)))
    lower, upper = (number_of(minus(new, old)) for new, old in zip(target.limits, total.limits, strict=True))
    if lower is None or upper is None or min(-lower, upper) < 0 or upper - lower > MOST_NEW_TERMS:
        raise NotFound("the sum does not grow by a few terms")
    known: list[Theorem] = []
    current, value = total, cast(Term, total)
    for is_upper in [True] * int(upper) + [False] * int(-lower):
        start, end = current.limits
        current = replace(current, limits=(start, Add((end, ONE))) if is_upper else (minus(start, ONE), end))
        new = instance(current, current.limits[is_upper])
        inner = [sum_value(each, evaluator) for each in finite_sums(new)]
        known += [
            *inner,
            evaluator.use(kernel.split(kernel.recurrence(current))[1 + is_upper], [*known, *inner]),
        ]
        value = (Mul if total.is_product else Add)((value, swap(new, closed_forms(inner))))
    return evaluator.prove(Rel("=", target, value), known)
