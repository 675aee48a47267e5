"""What is known about some polynomials, and the two steps by which a certificate adds to it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from typing import TypeAlias

from flint import fmpq_mpoly

from kepler_sym.kernel.errors import require
from kepler_sym.kernel.polynomials import (
    ANY,
    DEFINITE,
    NEGATIVE,
    NONZERO,
    NULL,
    POSITIVE,
    ByPoly,
    Constraint,
    Every,
    Fact,
    Poly,
    Some,
    factors,
    negate,
    raised,
    sign_of,
    sign_power,
    sign_product,
    times,
    unknowns,
)
from kepler_sym.kernel.problem import Problem
from kepler_sym.kernel.signs import entails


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


@dataclass(frozen=True)
class Decision:
    """z3 finds that `fact` follows from `using`, each of which is known."""

    fact: Fact
    using: tuple[Fact, ...]


Step: TypeAlias = Combination | Decision


def well_formed(step: Step, ring: object) -> bool:
    """Whether a step is plain data in the problem's own ring: in another, an unknown means something else."""

    def is_poly(poly: Poly) -> bool:
        return type(poly) is fmpq_mpoly and poly.context() is ring

    def is_fact(fact: Fact) -> bool:
        if type(fact) is Constraint:
            return is_poly(fact.poly) and type(fact.signs) is int and 0 <= fact.signs <= ANY
        if type(fact) is Every or type(fact) is Some:
            return type(fact.parts) is tuple and all(map(is_fact, fact.parts))
        return False

    if type(step) is Combination:
        polys = [step.poly, step.multiplier, *(poly for pair in step.cofactors for poly in pair)]
        return type(step.power) is int and all(map(is_poly, polys))
    return type(step) is Decision and is_fact(step.fact) and is_fact(Every(step.using))


class Facts:
    """The facts of a problem. Something is *evident* if signs of factors and of terms show it."""

    def __init__(self, problem: Problem) -> None:
        self.constraints: list[Constraint] = []
        self.equations: list[Poly] = []
        self.choices: list[Some] = []
        self._signs, self._narrowings = ByPoly[int](), 0
        self._pending: list[Constraint] = []
        self._evident = ByPoly[int]()
        """The answers of `sign` since the last fact was added."""
        self.record(Every((*problem.relations, *problem.premises)))

    def apply(self, step: Step) -> None:
        if isinstance(step, Decision):
            require(all(map(self.holds, step.using)), "the certificate uses a fact that is not known")
            require(entails(step.fact, step.using), "z3 does not confirm a step of the certificate")
            self.record(step.fact)
            return
        require(
            all(h in self.equations for _, h in step.cofactors), "the certificate uses an unknown equation"
        )
        multiplier = self.sign(step.multiplier)
        require(not multiplier & NULL, "the multiplier may be zero")
        require(step.power > 0, "the power must be positive")
        rest = times(step.multiplier, raised(step.poly, step.power))
        rest = reduce(lambda total, pair: total - times(*pair), step.cofactors, rest)
        signs = sign_product(multiplier, self.sign(rest))
        allowed = sum(each for each in DEFINITE if sign_power(each, step.power) & signs)
        require(allowed != ANY, "the certificate does not multiply out")
        self.record(Constraint(step.poly, allowed))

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
        return self._evident.put(poly, NULL if poly in self.equations else self._sign_by_factors(poly))

    def _recorded(self, monic: Poly) -> int:
        return ANY if (known := self._signs.get(monic)) is None else known

    def _sign_by_factors(self, poly: Poly) -> int:
        signs, lead = POSITIVE, poly.leading_coefficient()
        for factor, power in factors(poly):
            signs = sign_product(signs, sign_power(self._factor_sign(factor), power))
        if signs != POSITIVE and len(poly) > 1:
            signs &= self._factor_sign(poly / lead)
        return sign_product(sign_of(lead), signs)

    def _factor_sign(self, monic: Poly) -> int:
        """What was recorded of `monic`, narrowed if all its terms lean one way."""
        known = self._recorded(monic)
        if len(monic) == 1 or known in DEFINITE:
            return known
        possible, surely_nonzero = 0, False
        present = [(index, self._recorded(monic.context().gen(index))) for index in unknowns(monic)]
        for position in range(len(monic)):
            term, powers = sign_of(monic.coefficient(position)), monic.monomial(position)
            for index, signs in present:
                if power := powers[index]:
                    term = sign_product(term, sign_power(signs, int(power)))
            possible, surely_nonzero = possible | term, surely_nonzero or not term & NULL
            if possible & NONZERO == NONZERO:
                return known
        return known & (possible & NONZERO if surely_nonzero else possible)

    def record(self, fact: Fact) -> None:
        """Add a fact, then whatever it makes evident about single factors and about choices."""
        self._add(fact)
        before = None
        while before != (now := (len(self.constraints), list(self.choices), self._narrowings)):
            before = now
            self._pending = [each for each in self._pending if not self._isolate(each)]
            for choice in list(self.choices):
                left = [part for part in choice.parts if not self.holds(negate(part))]
                if len(left) == 1:
                    self.choices.remove(choice)
                    self._add(left[0])

    def _add(self, fact: Fact) -> None:
        if isinstance(fact, Every):
            for part in fact.parts:
                self._add(part)
        elif isinstance(fact, Some):
            self.choices.append(fact)
        elif fact not in self.constraints:
            self.constraints.append(fact)
            if fact.signs == NULL:
                self.equations.append(fact.poly)
                self._evident = ByPoly()
            if fact.poly.is_constant():
                return
            lead = fact.poly.leading_coefficient()
            monic = Constraint(fact.poly / lead, sign_product(sign_of(lead), fact.signs))
            self._narrow(monic.poly, monic.signs)
            self._pending += [monic] if fact.signs != NULL else []

    def _narrow(self, monic: Poly, signs: int) -> None:
        if (known := self._recorded(monic)) & ~signs:
            self._signs.put(monic, known & signs)
            self._evident, self._narrowings = ByPoly(), self._narrowings + 1

    def _isolate(self, known: Constraint) -> bool:
        """Pass the sign of a product on to its factors. True when there is no more to learn."""
        parts = factors(known.poly)
        if not known.signs & NULL:
            for factor, _ in parts:
                self._narrow(factor, NONZERO)
        signs = [sign_power(self._factor_sign(factor), power) for factor, power in parts]
        unsure = [index for index, each in enumerate(signs) if each not in (NEGATIVE, POSITIVE)]
        if len(unsure) == 1 and parts[unsure[0]][1] % 2:
            others = signs[: unsure[0]] + signs[unsure[0] + 1 :]
            self._narrow(parts[unsure[0]][0], reduce(sign_product, others, known.signs))
        return len(unsure) <= 1
