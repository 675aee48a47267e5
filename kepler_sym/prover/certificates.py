"""The search for a certificate: algebra first, and z3 for what is left."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from enum import IntEnum
from functools import reduce

from kepler_sym.kernel import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    NULL,
    POSITIVE,
    Constraint,
    Decision,
    Every,
    Fact,
    Jet,
    Poly,
    Problem,
    Rejected,
    Some,
    entails,
    negate,
    raised,
    sign_product,
    times,
    unknowns,
)
from kepler_sym.numeric import is_component
from kepler_sym.prover.budget import Budget
from kepler_sym.prover.elimination import Elimination, pivot_on
from kepler_sym.prover.factoring import factors
from kepler_sym.prover.facts import Combination

SMALL = 14
MANY_COMPONENTS = 6
GIVING_UP = 90
"""A question that z3 gives up on costs as much as this many that it answers."""
MOST_FOR_Z3 = 600, 30, 26
"""Terms, degree and unknowns."""


class Methods(IntEnum):
    ALGEBRA = 0
    """Elimination alone."""
    SIGNS = 1
    """Also Gröbner bases, and z3 on small side conditions."""
    ALL = 2
    """Also z3 on the whole problem, lemmas and cases."""


def polys(fact: Fact) -> Iterator[Poly]:
    if isinstance(fact, Constraint):
        yield fact.poly
    else:
        for part in fact.parts:
            yield from polys(part)


def _is_quadrant(fact: Fact) -> bool:
    return isinstance(fact, Some) and any(
        poly.total_degree() == 1 and 0 in unknowns(poly) for poly in polys(fact)
    )


class Search(Elimination):
    def __init__(self, problem: Problem, budget: Budget, methods: Methods) -> None:
        super().__init__(problem, budget)
        self.methods = methods
        self._stated: list[Fact] = [*self.facts.constraints, *self.facts.choices]
        self._asked: list[Decision] = []
        self._prepared = False
        self._present: dict[int, tuple[Poly, frozenset[int]]] = {}
        """The unknowns of each polynomial, by its identity: it has no hash."""
        terms = (atom.term for atom in problem.atoms)
        self._components = {i for i, each in enumerate(terms) if isinstance(each, Jet) and is_component(each)}

    def establish(self, fact: Fact) -> bool:
        """Make `fact` evident, if a way can be found."""
        if self.facts.holds(fact):
            return True
        if isinstance(fact, Every):
            return all(map(self.establish, fact.parts))
        if isinstance(fact, Constraint) and fact.signs != NULL and self._from_signs(fact):
            return True
        if self._by_elimination(fact):
            return True
        if self.methods == Methods.ALGEBRA:
            return False
        if self._prepare() and self._by_elimination(fact):
            return True
        if self.methods == Methods.ALL and self._components and self._decide_by_lengths(fact):
            return True
        if isinstance(fact, Constraint):
            rest, trail = self.remainder(fact.poly)
            if fact.signs == NULL and self._vanishes(rest):
                self.carry_back(fact.poly, trail)
                return True
            for pivots in (self.pivots(), self.solved):
                rest, trail = self.remainder(fact.poly, pivots)
                multiplier = reduce(times, (each.multiplier for each in trail), self.one)
                signs = self._signs_after(multiplier, fact.signs)
                if signs and self._decide_reduced(Constraint(rest, signs)):
                    self.carry_back(fact.poly, trail)
                    return self.facts.holds(fact)
        return self.methods == Methods.ALL and self._decide_whole(fact)

    def refutes_premises(self) -> bool:
        # Once the facts clash, what was evident of a sign changes, and a step may no longer check.
        with suppress(Rejected):
            if self.contradictory or self.establish(Constraint(self.one, NULL)):
                return True
        return self.contradictory

    def _unknowns(self, fact: Fact) -> frozenset[int]:
        if not isinstance(fact, Constraint):
            return frozenset[int]().union(*map(self._unknowns, fact.parts))
        if id(fact.poly) not in self._present:
            self._present[id(fact.poly)] = fact.poly, frozenset(unknowns(fact.poly))
        return self._present[id(fact.poly)][1]

    def _signs_after(self, multiplier: Poly, signs: int) -> int:
        """The signs that `multiplier · p` must have for p to have `signs`; 0 if that is not known."""
        if signs in (NULL, NONZERO) or self.facts.sign(multiplier) == POSITIVE:
            return signs
        return sign_product(NEGATIVE, signs) if self.facts.sign(multiplier) == NEGATIVE else 0

    def _by_elimination(self, fact: Fact) -> bool:
        if isinstance(fact, Every):
            return all(map(self._by_elimination, fact.parts))
        if isinstance(fact, Some):
            return any(map(self._by_elimination, fact.parts))
        while not self.facts.holds(fact):
            self.triangulate()
            if self.one in self.facts.equations:
                self.apply(Combination(fact.poly, self.one, ((fact.poly, self.one),)))
                self.apply(Combination(fact.poly, self.one, ((fact.poly - 1, self.one),)))
                break
            rest, trail = self.remainder(fact.poly)
            if trail and (rest.is_zero() or fact.signs != NULL) and self.facts.sign(rest) != ANY:
                multiplier = reduce(times, (each.multiplier for each in trail))
                if self.facts.holds(Constraint(rest, self._signs_after(multiplier, fact.signs))):
                    self.carry_back(fact.poly, trail)
                    break
            if not self.carry_signs():
                break
            self.triangulate(again=True)
        return self.facts.holds(fact)

    def _prepare(self) -> bool:
        """Settle the side conditions that keep equations from being used. True if any was settled."""
        if self._prepared:
            return False
        self._prepared, before = True, len(self.steps)
        for _ in range(3):
            count = len(self.steps)
            for choice in list(self.facts.choices):
                # Whether an angle lies in a quadrant is seldom so, and is asked elsewhere.
                if (
                    len(choice.parts) == 2
                    and choice in self.facts.choices
                    and not _is_quadrant(choice.parts[0])
                ):
                    self._side_condition(negate(choice.parts[0]))
            self.triangulate(again=True)
            for equation in self.remaining:
                self._choose_factor(equation)
            for equation in self.loose:
                leads = [pivot_on(equation, index).lead for index in reversed(unknowns(equation))]
                leads = [each for each in leads if len(each) > 1 or self._has_equation(each)]
                any(self._side_condition(Constraint(lead, NONZERO)) for lead in leads[:3])
            self.triangulate(again=True)
            if not any(isinstance(step, Decision) for step in self.steps[count:]):
                break
        return len(self.steps) > before

    def _has_equation(self, poly: Poly) -> bool:
        """Whether a monomial might be shown non-zero: only if some other fact speaks of its unknowns."""
        bounded = {i for each in self.facts.constraints if each.signs != NULL for i in unknowns(each.poly)}
        return all(i in bounded or self.problem.atoms[i].kind != "whole" for i in unknowns(poly))

    def _choose_factor(self, equation: Poly) -> None:
        """Of a product that vanishes, find the factor that does: w² = x² and x ≥ 0 give w = x."""
        parts = [factor for factor, _ in factors(equation)]
        if len(parts) > 1 and len(equation) <= 4 * SMALL:
            known = Constraint(equation, NULL)
            for part in sorted(parts, key=len)[:4]:
                if self._ask(Constraint(part, NULL), [known, *self._near(known)]):
                    return

    def _side_condition(self, fact: Fact) -> bool:
        if self.facts.holds(fact):
            return True
        if isinstance(fact, Every):
            return all(map(self._side_condition, fact.parts))
        if isinstance(fact, Some) or fact.signs == NULL:
            return self._by_elimination(fact)
        return self._from_signs(fact) or self._by_elimination(fact) or self._decide_reduced(fact)

    def _from_signs(self, fact: Constraint) -> bool:
        """An inequality from the small facts alone, factor by factor where it is large."""
        if self.methods == Methods.ALGEBRA:
            return False
        if len(self._unknowns(fact) & self._components) >= MANY_COMPONENTS:
            return False
        if len(fact.poly) <= SMALL and self._ask(fact, self._near(fact)):
            return True
        parts = factors(fact.poly)
        for factor, power in parts if len(parts) > 1 else ():
            if len(factor) <= SMALL and self.facts.sign(factor) not in (NEGATIVE, POSITIVE):
                wanted = [POSITIVE, NEGATIVE] if power % 2 and fact.signs != NONZERO else [NONZERO]
                wanted += [NONNEGATIVE, NONPOSITIVE] if fact.signs & NULL and power % 2 else []
                any(self._ask(each := Constraint(factor, signs), self._near(each)) for signs in wanted)
        return self.facts.holds(fact)

    def _vanishes(self, rest: Poly) -> bool:
        """A remainder that the triangular set does not remove."""
        if not self.remaining or rest.is_constant():
            return False
        left, trail = self.divide(rest, self.remaining)
        if left.is_zero():
            self.carry_back(rest, trail)
            return True
        parts = [factor for factor, _ in factors(rest) if not self.nonzero(factor)]
        for part in parts:
            if self._by_powers(part):
                if not self.facts.holds(Constraint(rest, NULL)):
                    self.apply(Combination(rest, self.one, ((rest / part, part),)))
                return True
        if not self.loose:
            return False
        present = {index for each in self.remaining for index in unknowns(each)}
        known = [each.poly for each in self.facts.constraints if not each.signs & NULL]
        known = [each for each in known if len(each) <= SMALL and set(unknowns(each)) <= present]
        monomial = reduce(times, (x for i in present if self.nonzero(x := rest.context().gen(i))), self.one)
        multipliers = [monomial**2, *[each * monomial for each in known if len(each) > 1][:4]]
        return self.groebner(rest, multipliers)

    def _by_powers(self, poly: Poly) -> bool:
        """P = Q from Pⁿ = Qⁿ and their signs, which is how two ways to write a root are compared."""
        if len(poly) > 300:
            return False
        ring = poly.context()
        splits = [ring.from_dict({powers: c for powers, c in poly.terms() if c > 0})]
        splits += [poly - poly.subs({index: 0}) for index in unknowns(poly) if index in self.tower]
        degrees = {atom.degree for atom in self.problem.atoms} | {2}
        exponents = sorted({a * b for a in degrees | {1} for b in degrees | {1}} - {1})
        for left in splits[:5]:
            for exponent in exponents if len(poly) <= 3 else [2]:
                whole = raised(left, exponent) - raised(left - poly, exponent)
                rest, trail = self.remainder(whole)
                rest, more = self.divide(rest, self.loose)
                trail += more
                if rest.is_zero() and not whole.is_zero():
                    self.carry_back(whole, trail)
                    if self._side_condition(Constraint(other := whole / poly, NONZERO)):
                        self.apply(Combination(poly, other, ((self.one, whole),)))
                        return True
                    known = Constraint(whole, NULL)
                    return self._ask(Constraint(poly, NULL), [known, *self._near(known)])
        return False

    def _near(self, fact: Fact) -> list[Fact]:
        """The small facts that bear on `fact`, without those that elimination made on the way."""
        small = [
            each for each in self.facts.constraints if len(each.poly) <= (4 if each.signs == NULL else SMALL)
        ]
        small = [each for each in small if each.signs != NULL or each in self._stated]
        inequalities = self._connected(fact, [each for each in small if each.signs != NULL], rounds=2)
        reach = self._unknowns(Every((fact, *inequalities)))
        defining = [each for each in small if each.signs == NULL and len(self._unknowns(each) - reach) <= 1]
        return self._connected(fact, inequalities + defining, rounds=3) + [
            each for each in small if each.signs != NULL and len(each.poly) == 1 and each not in inequalities
        ]

    def _connected(self, fact: Fact, pool: Sequence[Fact], rounds: int = 20) -> list[Fact]:
        reach, sets = self._unknowns(fact), [self._unknowns(each) for each in pool]
        if not reach:
            return list(pool)
        for _ in range(rounds - 1):
            if reach == (reach := reach.union(*(each for each in sets if each & reach))):
                break
        return [each for each, its in zip(pool, sets, strict=True) if its & reach]

    def _decide_reduced(self, fact: Constraint) -> bool:
        gone = {each.index for each in self.solved}
        pool: list[Fact] = [Constraint(each, NULL) for each in self.remaining]
        pool += [
            each for each in self.facts.constraints if each.signs != NULL and not self._unknowns(each) & gone
        ]
        pool = self._connected(fact, pool)
        whole = Every((fact, *pool))
        small = (
            sum(map(len, polys(whole))) <= 4 * SMALL
            and len(self._unknowns(whole) & self._components) < MANY_COMPONENTS
        )
        return (small or self.methods == Methods.ALL) and self._ask(fact, pool)

    def _decide_whole(self, fact: Fact) -> bool:
        return self._ask(fact, self._everything())

    def _by_one_equation(self, fact: Constraint) -> bool:
        """An inequality that differs from an equation by evident terms, as Cauchy's does from Lagrange's."""
        for equation in self._stated:
            if isinstance(equation, Constraint) and equation.signs == NULL and not equation.poly.is_zero():
                cofactor, rest = divmod(fact.poly, equation.poly)
                if not cofactor.is_zero() and self.facts.holds(Constraint(rest, fact.signs)):
                    self.apply(Combination(fact.poly, self.one, ((cofactor, equation.poly),)))
                    return True
        return False

    def _decide_by_lengths(self, fact: Fact) -> bool:
        """What ties a length to its three components is seldom needed, and makes z3's work far harder."""
        if isinstance(fact, Constraint) and fact.signs != NULL and self._by_one_equation(fact):
            return True
        tied = [each for each in self._everything() if self._unknowns(each) & self._components]
        if self._unknowns(fact) & self._components:
            tied = [each for each in tied if isinstance(each, Constraint) and each.signs == NULL]
        return self._ask(fact, [each for each in self._everything() if each not in tied])

    def _everything(self) -> list[Fact]:
        """What was stated or has been decided, but not what elimination made of it."""
        pool: list[Fact] = [each for each in self._stated if isinstance(each, Constraint)]
        pool += self.facts.choices
        opened = [part for each in self._stated if isinstance(each, Some) for part in each.parts]
        opened += [step.fact for step in self.steps if isinstance(step, Decision)]
        return pool + [
            each for each in _leaves(opened) if each in self.facts.constraints and each not in pool
        ]

    def _ask(self, fact: Fact, using: Sequence[Fact]) -> bool:
        if self.facts.holds(fact):
            return True
        step = Decision(fact, tuple(self._connected(fact, using)))
        involved = list(polys(whole := Every((fact, *step.using))))
        size = (
            sum(map(len, involved)),
            max(each.total_degree() for each in involved),
            len(self._unknowns(whole)),
        )
        if any(each > most for each, most in zip(size, MOST_FOR_Z3, strict=True)) or step in self._asked:
            return False
        self._asked.append(step)
        if not self.budget.may_decide():
            return False
        if answer := entails(step.fact, step.using, briefly=self.budget.is_small):
            self.apply(step)
        elif answer is None:
            self.budget.decisions -= GIVING_UP
        return self.facts.holds(fact)


def _leaves(facts: Sequence[Fact]) -> Iterator[Fact]:
    for fact in facts:
        yield from _leaves(fact.parts) if isinstance(fact, Every) else [fact]
