"""What is evident of some polynomials, and how each thing came to be known."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from kepler_sym.kernel import (
    ANY,
    DEFINITE,
    NEGATIVE,
    NONZERO,
    NULL,
    POSITIVE,
    ByPoly,
    Choice,
    Constraint,
    Decision,
    Every,
    Fact,
    Identity,
    Poly,
    Problem,
    Rejected,
    Some,
    Step,
    monic,
    negate,
    raised,
    sign_by_terms,
    sign_of,
    sign_power,
    sign_product,
    times,
)
from kepler_sym.prover.factoring import factors


@dataclass(frozen=True)
class Combination:
    """`multiplier · poly^power = rest + Σ q·h`, where `cofactors` pairs each q with a known equation h.

    The multiplier must be evidently non-zero. `poly` then has the sign that `rest` evidently has;
    most often `rest` is 0.
    """

    poly: Poly
    multiplier: Poly
    cofactors: tuple[tuple[Poly, Poly], ...]
    power: int = 1


@dataclass(frozen=True, eq=False)
class Inference:
    """A step for the kernel, and the facts that it needs. Each was evident at that `time`."""

    step: Step
    needs: tuple[Fact, ...]
    time: int


class Narrowing(NamedTuple):
    """The `signs` that a polynomial has from a `time` on. A fact of the problem has no `cause`."""

    signs: int
    time: int
    cause: Inference | None
    earlier: Narrowing | None


def factoring(poly: Poly, fact: Constraint) -> Identity:
    """The step from the signs of a monic polynomial and its factors to that of one of them."""
    return Identity(fact, (((-(poly**0), 1), (poly, 1)), factors(poly)))


def sign_of_factor(factor: Poly, recorded: Callable[[Poly], int]) -> int:
    """What was recorded of a monic polynomial, narrowed if all its terms lean one way."""
    known = recorded(factor)
    return known if len(factor) == 1 or known in DEFINITE else known & sign_by_terms(factor, recorded)


def sign_by_factors(poly: Poly, recorded: Callable[[Poly], int]) -> int:
    signs = POSITIVE
    for factor, power in factors(poly):
        signs = sign_product(signs, sign_power(sign_of_factor(factor, recorded), power))
    return signs


class Facts:
    """The facts of a problem. Something is *evident* if signs of factors and of terms show it."""

    def __init__(self, problem: Problem) -> None:
        self.constraints: list[Constraint] = []
        self.equations: list[Poly] = []
        self.choices: list[Some] = []
        """Those that are still open."""
        self.time = 0
        """It goes up with each narrowing, and each new choice."""
        self.narrowings = ByPoly[Narrowing]()
        self.offered: list[tuple[Some, int, Inference | None]] = []
        """Every choice, with its time and cause."""
        self._pending: list[Constraint] = []
        self._evident = ByPoly[int]()
        """The answers of `sign` since the last fact was added."""
        self._record(Every((*problem.relations, *problem.premises)), None)

    def infer(self, step: Step, *needs: Fact) -> None:
        self._record(step.fact, Inference(step, needs, self.time))

    def apply(self, step: Combination | Decision) -> None:
        """A decision is believed here. The kernel asks z3 itself."""
        if isinstance(step, Decision):
            if not all(map(self.holds, step.using)):
                raise Rejected("a step uses a fact that is not known")
            return self.infer(step, *step.using)
        rest = times(step.multiplier, raised(step.poly, step.power))
        rest = reduce(lambda total, pair: total - times(*pair), step.cofactors, rest)
        multiplier, remainder = (Constraint(each, self.sign(each)) for each in (step.multiplier, rest))
        signs = sign_product(multiplier.signs, remainder.signs)
        allowed = sum(each for each in DEFINITE if sign_power(each, step.power) & signs)
        equations = [Constraint(h, NULL) for _, h in step.cofactors]
        if multiplier.signs & NULL or allowed == ANY or any(h not in self.equations for h, _ in equations):
            raise Rejected("a step shows no sign")
        products = ((step.multiplier, 1), (step.poly, step.power)), ((-rest, 1),)
        identity = Identity(
            Constraint(step.poly, allowed), (*products, *(((-h, 1), (q, 1)) for q, h in step.cofactors))
        )
        return self.infer(identity, multiplier, remainder, *equations)

    def holds(self, fact: Fact) -> bool:
        match fact:
            case Every(parts):
                return all(map(self.holds, parts))
            case Some(parts):
                return fact in self.choices or any(map(self.holds, parts))
        return fact in self.constraints or not self.sign(fact.poly) & ~fact.signs

    def sign(self, poly: Poly) -> int:
        """The signs that `poly` may have, as far as is evident."""
        if poly.is_constant():
            return sign_of(poly.leading_coefficient()) if len(poly) else NULL
        if (known := self._evident.get(poly)) is not None:
            return known
        return self._evident.put(poly, NULL if poly in self.equations else self._sign(poly))

    def _recorded(self, poly: Poly) -> int:
        return ANY if (known := self.narrowings.get(poly)) is None else known.signs

    def _sign(self, poly: Poly) -> int:
        signs, lead = sign_by_factors(poly, self._recorded), poly.leading_coefficient()
        if signs != POSITIVE and len(poly) > 1:
            signs &= sign_of_factor(poly / lead, self._recorded)
        return sign_product(sign_of(lead), signs)

    def _record(self, fact: Fact, cause: Inference | None) -> None:
        """Add a fact, then whatever it makes evident about single factors and about choices."""
        self._add(fact, cause)
        before = None
        while before != (now := (len(self.constraints), len(self.choices), self.time)):
            before = now
            self._pending = [each for each in self._pending if not self._isolate(each)]
            for choice in list(self.choices):
                left = [part for part in choice.parts if not self.holds(negate(part))]
                if len(left) == 1:
                    self.choices.remove(choice)
                    others = (negate(part) for part in choice.parts if part is not left[0])
                    self._add(left[0], Inference(Choice(left[0], choice), (choice, *others), self.time))

    def _add(self, fact: Fact, cause: Inference | None) -> None:
        if isinstance(fact, Every):
            for part in fact.parts:
                self._add(part, cause)
        elif isinstance(fact, Some):
            self.choices.append(fact)
            self.time += 1
            self.offered.append((fact, self.time, cause))
        elif fact not in self.constraints:
            self.constraints.append(fact)
            if fact.signs == NULL:
                self.equations.append(fact.poly)
                self._evident = ByPoly()
            poly, side = monic(fact.poly)
            known = Constraint(poly, sign_product(side, fact.signs))
            if self._recorded(poly) & ~known.signs:
                self._narrow(known, cause)
            self._pending += [known] if fact.signs != NULL and not poly.is_constant() else []

    def _narrow(self, fact: Constraint, cause: Inference | None) -> None:
        self.time += 1
        signs, earlier = self._recorded(fact.poly) & fact.signs, self.narrowings.get(fact.poly)
        self.narrowings.put(fact.poly, Narrowing(signs, self.time, cause, earlier))
        self._evident = ByPoly()

    def _isolate(self, known: Constraint) -> bool:
        """Pass the sign of a product on to its factors. True when there is no more to learn."""

        def learn(fact: Constraint, *others: Constraint) -> None:
            if self._recorded(fact.poly) & ~fact.signs:
                self._narrow(fact, Inference(factoring(known.poly, fact), (known, *others), self.time))

        parts = factors(known.poly)
        if not known.signs & NULL:
            for factor, _ in parts:
                learn(Constraint(factor, NONZERO))
        shown = [Constraint(factor, sign_of_factor(factor, self._recorded)) for factor, _ in parts]
        signs = [sign_power(each.signs, power) for each, (_, power) in zip(shown, parts, strict=True)]
        unsure = [index for index, each in enumerate(signs) if each not in (NEGATIVE, POSITIVE)]
        if len(unsure) == 1 and parts[unsure[0]][1] % 2:
            del signs[unsure[0]]
            factor = shown.pop(unsure[0]).poly
            learn(Constraint(factor, reduce(sign_product, signs, known.signs)), *shown)
        return len(unsure) <= 1
