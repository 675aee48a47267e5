"""Taking the exponential or the logarithm of both sides, of the goal and of the premises."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from kepler_sym import kernel
from kepler_sym.kernel import Rejected, Theorem, content, factors, quotient, unknowns
from kepler_sym.prover import Budget, Methods, Quotients, calls, certify, directly, enclosures, minus
from kepler_sym.terms import ONE, ZERO, Abs, Call, Comparison, Div, Rel, Term, is_vector, symbols

MOST_PREMISES = 6
_MIRRORED: dict[Comparison, Comparison] = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}


@dataclass(frozen=True)
class _Form:
    """A relation that is like `exponent op 0`. `restated` is that, or exp(exponent) op 1."""

    exponent: Term
    restated: Rel

    @property
    def lemma(self) -> Theorem:
        return kernel.lemma("exp increases", self.exponent, ZERO)


def by_logarithms(goal: Rel, premises: list[Theorem], budget: Budget) -> Theorem | None:
    if not calls([goal, *(each.statement for each in premises)], "exp", "ln"):
        return None
    premises = premises + enclosures(goal, [each.statement for each in premises])
    more: list[Theorem] = []
    for premise in premises:
        if isinstance(premise.statement, Rel) and symbols(premise.statement) and len(more) < MOST_PREMISES:
            for form in _forms(premise.statement):
                if proof := certify(form.restated, [*premises, form.lemma], Methods.SIGNS, budget):
                    more.append(proof)
                    break
    premises += enclosures(goal, [each.statement for each in more])
    if more and (proof := directly(goal, premises + more, Methods.SIGNS, budget)):
        return proof
    for form in _forms(goal, even_if_algebraic=bool(more)):
        if (other := directly(form.restated, premises + more, Methods.SIGNS, budget)) and (
            proof := certify(goal, [other, form.lemma, *premises], Methods.ALL, budget)
        ):
            return proof
    return None


def _forms(relation: Rel, even_if_algebraic: bool = False) -> list[_Form]:
    with suppress(Rejected):
        if not is_vector(relation.lhs) and not is_vector(relation.rhs):
            lowered = Quotients([minus(relation.lhs, relation.rhs)])
            return [*_exponentials(relation, lowered), *_logarithms(relation, lowered, even_if_algebraic)][:4]
    return []


def _exponentials(relation: Rel, lowered: Quotients) -> Iterator[_Form]:
    """Divide by what multiplies a logarithm, and the exponential then undoes it."""
    top = lowered.values[0].top
    logs = [i for i in unknowns(top) if lowered.atoms[i].kind == "ln" and top.degrees()[i] == 1]
    divisors = []
    for lead in sorted((top.derivative(index) for index in logs), key=lambda each: each.total_degree()):
        if (monic := lead / lead.leading_coefficient()) not in divisors:
            divisors.append(monic)
            scale = content(sum(top.derivative(i) * top.context().gen(i) for i in logs))
            exponent = lowered.term(quotient(top, monic * scale))
            for op in dict.fromkeys((relation.op, _MIRRORED[relation.op])):
                yield _Form(exponent, Rel(op, Call("exp", exponent), ONE))


def _logarithms(relation: Rel, lowered: Quotients, even_if_algebraic: bool) -> Iterator[_Form]:
    """With an exponential alone on one side, the logarithm undoes it."""
    top = lowered.values[0].top
    rest = [factor for factor, _ in factors(top) if len(factor) > 1]
    powers = [index for index in unknowns(top) if lowered.atoms[index].kind == "exp"]
    if len(rest) != 1 or not (powers or (even_if_algebraic and len(rest[0]) == 2)):
        return
    parts = lowered.collected(rest[0], powers or range(len(lowered.atoms)))
    if len(parts) == 2:
        first = next(iter(parts))
        left = parts[first]
        for index, power in zip(powers or range(len(lowered.atoms)), first, strict=True):
            left *= lowered.ring.gen(index) ** power
        exponent = Call("ln", Abs(Div(lowered.term(left), lowered.term(left - rest[0]))))
        for op in dict.fromkeys((relation.op, _MIRRORED[relation.op])):
            yield _Form(exponent, Rel(op, exponent, ZERO))
