"""The three steps of a certificate, and their check. It searches for nothing."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeAlias

from flint import fmpq_mpoly

from kepler_sym.kernel.errors import require
from kepler_sym.kernel.polynomials import (
    ANY,
    NULL,
    ByPoly,
    Constraint,
    Every,
    Fact,
    Poly,
    Product,
    Some,
    monic,
    negate,
    raised,
    sign_by_terms,
    sign_of_sum,
    sign_product,
    times,
)
from kepler_sym.kernel.problem import Problem
from kepler_sym.kernel.signs import entails
from kepler_sym.kernel.theorem import Basis


@dataclass(frozen=True)
class Identity:
    """The `products` add up to 0, which their signs would not allow if `fact` failed."""

    fact: Constraint
    products: tuple[Product, ...]


@dataclass(frozen=True)
class Choice:
    """`fact` is a part of the known `choice`, and the other parts fail."""

    fact: Fact
    choice: Some


@dataclass(frozen=True)
class Decision:
    """z3 finds that `fact` follows from `using`, each of which is known."""

    fact: Fact
    using: tuple[Fact, ...]


Step: TypeAlias = Identity | Choice | Decision


def check(problem: Problem, certificate: Iterable[Step]) -> tuple[tuple[Step, ...], Basis]:
    """Each step adds its fact to what is known, and the goal must then hold. The basis marks z3."""
    steps, known = tuple(certificate), _Known()
    known.add(Every((*problem.relations, *problem.premises)))
    for step in steps:
        require(_is_plain(step, problem.ring), "the certificate is not one for this problem")
        if isinstance(step, Identity):
            known.require_identity(step)
        elif isinstance(step, Choice):
            require(isinstance(step.choice, Some), "the certificate chooses from what is no choice")
            others = (negate(part) for part in step.choice.parts if part != step.fact)
            require(known.holds(Every((step.choice, *others))), "the certificate makes a choice too early")
        else:
            require(known.holds(Every(step.using)), "the certificate uses a fact that is not known")
            require(entails(step.fact, step.using), "z3 does not confirm a step of the certificate")
        known.add(step.fact)
    require(known.holds(problem.goal), "the certificate does not reach the goal")
    return steps, Basis(trusts_z3=any(isinstance(step, Decision) for step in steps))


def _is_plain(value: Any, ring: object) -> bool:
    """Whether it is plain data in the problem's own ring: in another, an unknown means something else."""
    if type(value) in (Identity, Choice, Decision, Every, Some):
        value = tuple(vars(value).values())
    if type(value) is Constraint:
        return _is_plain(tuple(value), ring) and 0 <= value.signs <= ANY
    if type(value) is tuple:
        return all(_is_plain(each, ring) for each in value)
    return type(value) is int or (type(value) is fmpq_mpoly and value.context() is ring)


class _Known:
    """The signs of monic polynomials, and the choices."""

    def __init__(self) -> None:
        self.signs = ByPoly[int]()
        self.choices: list[Some] = []

    def add(self, fact: Fact) -> None:
        if isinstance(fact, Every):
            for part in fact.parts:
                self.add(part)
        elif isinstance(fact, Some):
            self.choices.append(fact)
        else:
            poly, side = monic(fact.poly)
            self.signs.put(poly, self.recorded(poly) & sign_product(side, fact.signs))

    def holds(self, fact: Fact) -> bool:
        if isinstance(fact, Every):
            return all(map(self.holds, fact.parts))
        if isinstance(fact, Some):
            return fact in self.choices or any(map(self.holds, fact.parts))
        poly, side = monic(fact.poly)
        allowed = sign_product(side, fact.signs)
        return not self.recorded(poly) & ~allowed or not self.sign(poly) & ~allowed

    def recorded(self, poly: Poly) -> int:
        return ANY if (signs := self.signs.get(poly)) is None else signs

    def sign(self, poly: Poly) -> int:
        poly, side = monic(poly)
        return sign_product(side, self.recorded(poly) & sign_by_terms(poly, self.recorded))

    def require_identity(self, step: Identity) -> None:
        require(all(n > 0 for each in step.products for _, n in each), "a power must be positive")
        poly = monic(step.fact.poly)[0]
        total = sum(reduce(times, (raised(*pair) for pair in each), poly**0) for each in step.products)
        require(total == 0, "the certificate does not multiply out")
        before = self.recorded(poly)
        self.add(negate(step.fact))
        require(not sign_of_sum(step.products, self.sign) & NULL, "the signs do not show a step")
        self.signs.put(poly, before)
