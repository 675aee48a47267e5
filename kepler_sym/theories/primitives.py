"""Antiderivatives by undetermined coefficients (the method of Risch and Norman).

The primitive is sought as a polynomial in the integrand's own parts over a known denominator, plus
logarithms and inverse functions that the denominators call for. Signs are read off at one sample
point, so the answer is a proposal: the kernel differentiates it back.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from math import prod

from kepler_sym.kernel import Jet, Poly, X, add, factors, mul, raised, scalar, times, unknowns
from kepler_sym.numeric import surface
from kepler_sym.prover import Budget, Quotients, depends, minus, simplified, weights
from kepler_sym.terms import (
    HALF,
    ONE,
    PI,
    TWO,
    ZERO,
    Abs,
    Add,
    Call,
    Deriv,
    Div,
    Neg,
    Pow,
    Root,
    Sym,
    Term,
    number,
    rebuild,
    walk,
)

MOST_CANDIDATES = 240
LARGEST_INTEGRAND = 400
"""Terms, once it is multiplied out."""

Candidate = tuple[Term, Term]
"""A function and its derivative."""


class Branch:
    """Absolute values and roots of squares, resolved as they are at one point.

    `kinks` gathers the functions of X whose sign was relied on, or at whose zeros a root has no slope.
    """

    def __init__(self, value: Callable[[Term], float]) -> None:
        self.value = value
        self.kinks: list[Term] = []

    def size(self, term: Term) -> Term:
        if depends(term, X) and term not in self.kinks:
            self.kinks.append(term)
        return Neg(term) if self.value(term) < 0 else term

    def plain(self, term: Term) -> Term:
        if isinstance(term, Sym | Deriv) or not depends(term, X):
            return term
        match rebuild(term, self.plain):
            case Abs(arg):
                return self.size(arg)
            case Root(arg, degree):
                return self.root(arg, degree)
            case other:
                return other

    def root(self, arg: Term, degree: int = 2) -> Term:
        """A root with whole powers taken out of it, and a polynomial left under it."""
        lowered = Quotients([arg])
        options = [self._root(lowered, lowered.values[0].top, degree)]
        angles = [lowered.atom(i) for i in lowered.moving(X) if lowered.atoms[i].kind == "sin"]
        halves = [Call("sin", mul(HALF, each.arg)) for each in angles if isinstance(each, Call)]
        for finer in (lowered, Quotients([arg, *halves])) if angles else ():
            tops = (finer.reduced(finer.values[0].top, each) for each in ("sin", "cos"))
            options += [self._root(finer, top, degree) for top in tops]
        outside, inside = min(options, key=lambda each: sum(part == X for part in walk(each[1])))
        if degree % 2 and depends(inside, X):
            self.kinks.append(inside)
        sizes = [Pow(self.size(base) if degree % 2 == 0 else base, number(n)) for base, n in outside]
        return mul(*sizes, ONE if inside == ONE else Root(inside, degree))

    def _root(self, lowered: Quotients, top: Poly, degree: int) -> tuple[list[tuple[Term, int]], Term]:
        bottom = lowered.values[0].bottom
        inside = times(top, raised(bottom, degree - 1))
        outside = [(lowered.term(factor), -power) for factor, power in factors(bottom)]
        for factor, power in factors(inside):
            if count := power // degree:
                outside.append((lowered.term(factor), count))
                inside /= factor ** (count * degree)
        return outside, lowered.term(inside)


def primitive(integrand: Term, branch: Branch, budget: Budget) -> Term | None:
    """A function of X whose derivative seems to be `integrand`, on the branch."""
    lowered = Quotients([branch.plain(surface(scalar(integrand)))])
    if len(lowered.values[0].top) + len(lowered.values[0].bottom) > LARGEST_INTEGRAND:
        return None
    integrand = branch.plain(lowered.term(lowered.values[0]))
    lowered = Quotients([integrand])
    slopes = [branch.plain(_slope(branch.plain(lowered.atom(i)))) for i in lowered.moving(X)]
    ansatz = _Ansatz(Quotients([integrand, X, *slopes]), branch)
    rational = [(each, _slope(each)) for each in ansatz.rational()]
    special = list(dict.fromkeys(ansatz.special()))
    budget.spend(300 * len(rational))
    found = weights(integrand, [slope for _, slope in rational + special], [X], budget)
    if found is None:
        return None
    parts = [
        ZERO if weight == ZERO else mul(weight, function)
        for weight, (function, _) in zip(found, rational + special, strict=True)
    ]
    together = Quotients([add(*parts[: len(rational)])])
    return add(branch.plain(together.term(together.values[0])), *parts[len(rational) :])


def _slope(term: Term) -> Term:
    return surface(scalar(Deriv(term, X)))


class _Ansatz:
    """`lowered` holds the integrand, then X and the derivatives of the integrand's atoms."""

    def __init__(self, lowered: Quotients, branch: Branch) -> None:
        self.lowered, self.branch = lowered, branch
        self.moving = lowered.moving(X)
        self.atoms = {index: branch.plain(lowered.atom(index)) for index in self.moving}
        self.radicands = {
            index: atom.arg.top
            for index in self.moving
            if (atom := lowered.atoms[index]).kind == "root" and atom.arg
        }

    def _term(self, poly: Poly) -> Term:
        return self.branch.plain(self.lowered.term(poly))

    def _factors(self, poly: Poly) -> list[tuple[Poly, int]]:
        return [each for each in factors(poly) if set(unknowns(each[0])) & set(self.moving)]

    def _has_rate(self, function: Jet) -> bool:
        """Only then can the primitive hold a higher power of an unknown function than the integrand does."""
        written = (self.lowered.atoms[index].term for index in unknowns(self.lowered.values[0].top))
        return any(
            isinstance(each, Jet) and each.source == function.source and each.orders > function.orders
            for each in written
        )

    def _denominator(self) -> Poly:
        """Differentiation deepens a pole by one, unless the factor divides its own derivative."""
        found = self.lowered.ring.constant(1)
        for factor, power in self._factors(self.lowered.values[0].bottom):
            atom = self.lowered.atoms[unknowns(factor)[0]]
            if len(factor) == 1 and atom.kind == "root":
                power -= atom.degree
            elif not (len(factor) == 1 and atom.kind == "exp"):
                branches = any((each % factor).is_zero() for each in self.radicands.values())
                power -= not (branches or any(self.lowered.atoms[i].kind == "sin" for i in unknowns(factor)))
            found *= factor ** max(power, 0)
        return found

    def rational(self) -> list[Term]:
        lowered, bottom = self.lowered, self._denominator()
        top = lowered.reduced(lowered.values[0].top)
        ranges = []
        for index in self.moving:
            above, below = int(top.degrees()[index]), int(lowered.reduced(bottom).degrees()[index])
            atom = lowered.atoms[index]
            highest = {"root": atom.degree - 1, "sin": 1, "exp": max(above, below)}
            if isinstance(atom.term, Jet) and atom.term.args and not self._has_rate(atom.term):
                highest["whole"] = max(above, below)
            ranges.append(range(highest.get(atom.kind, max(above, below, 0) + 1) + 1))
        if prod(map(len, ranges)) > MOST_CANDIDATES:
            return []
        under = self._term(bottom)
        monomials = (
            mul(*(Pow(self.atoms[i], number(n)) for i, n in zip(self.moving, powers, strict=True) if n))
            for powers in sorted(itertools.product(*ranges), key=sum)
        )
        return [Div(each, under) for each in monomials]

    def special(self) -> Iterator[Candidate]:
        yield X, ONE
        below = [each for value in self.lowered.values for each, _ in self._factors(value.bottom)]
        for factor in below:
            if len(factor) == 1 and self.lowered.atoms[index := unknowns(factor)[0]].kind in ("sin", "cos"):
                other = self.atoms[index + (1 if self.lowered.atoms[index].kind == "cos" else -1)]
                yield from (self._logarithm(Add((ONE, each))) for each in (other, Neg(other)))
            elif len(factor) > 1:
                yield from self._over_quadratic(factor)
                yield from self._over_wave(factor)
            yield self._logarithm(self._term(factor))
        for index in self.moving:
            if (atom := self.lowered.atoms[index]).kind == "exp" and atom.arg:
                yield from self._bell(index)
        for index, radicand in self.radicands.items():
            if self.lowered.atoms[index].degree == 2:
                yield from self._over_root(radicand, self.atoms[index])

    def _logarithm(self, term: Term) -> Candidate:
        return Call("ln", self.branch.size(term)), Div(_slope(term), term)

    def _bell(self, index: int) -> Iterator[Candidate]:
        """The primitive of exp(−a X²), for each power of an exponential that the integrand holds."""
        value, atom = self.lowered.values[0], self.atoms[index]
        assert isinstance(atom, Call)
        below = min(powers[0] for powers in self.lowered.collected(value.bottom, [index]))
        for (above,) in self.lowered.collected(value.top, [index]):
            rate = simplified(Div(mul(number(below - above), atom.arg), Pow(X, TWO)))
            if not depends(rate, X) and self.branch.value(rate) > 0:
                function = Call("erf", mul(self.branch.root(rate), X))
                yield (
                    function,
                    mul(TWO, self.branch.root(rate), Div(Pow(atom, number(above - below)), Root(PI))),
                )

    def _quadratic(self, poly: Poly) -> tuple[Term, Poly, Poly, Poly] | None:
        """`poly` as a z² + b z + c, in one atom z."""
        own = [index for index in unknowns(poly) if index in self.moving]
        if len(own) != 1 or poly.degrees()[own[0]] > 2:
            return None
        by_power = self.lowered.collected(poly, own)
        a, b, c = (by_power.get((n,), poly * 0) for n in (2, 1, 0))
        return self.atoms[own[0]], a, b, c

    def _sign(self, poly: Poly) -> int:
        value = self.branch.value(self._term(poly))
        return (value > 0) - (value < 0)

    def _sqrt(self, poly: Poly) -> Term:
        return self.branch.root(self._term(poly))

    def _over_quadratic(self, poly: Poly) -> Iterator[Candidate]:
        if not (found := self._quadratic(poly)) or found[1].is_zero():
            return
        z, a, b, c = found
        line, gap = add(mul(self._term(2 * a), z), self._term(b)), 4 * a * c - b * b
        if self._sign(gap) > 0:
            function: Term = Div(mul(TWO, Call("arctan", Div(line, root := self._sqrt(gap)))), root)
        else:
            ratio = Div(minus(line, root := self._sqrt(-gap)), Add((line, root)))
            function = Div(Call("ln", self.branch.size(ratio)), root)
        yield function, Div(_slope(z), self._term(poly))

    def _over_wave(self, poly: Poly) -> Iterator[Candidate]:
        """Over a + b cos θ + c sin θ. The usual arctan(k tan θ/2) jumps, and this form of it does not."""
        sines = [index for index in self.moving if self.lowered.atoms[index].kind == "sin"]
        if len(sines) != 1 or any(i in self.moving and sines[0] - i not in (0, 1) for i in unknowns(poly)):
            return
        sine = self.atoms[sines[0]]
        assert isinstance(sine, Call)
        poly *= self._sign(poly)
        parts = self.lowered.collected(self.lowered.reduced(poly), [sines[0] - 1, sines[0]])
        a, b, c, bb, bc = (parts.pop(key, poly * 0) for key in ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1)))
        angle = sine.arg
        if b.is_zero() and c.is_zero():
            a, b, c, angle = a + bb / 2, bb / 2, bc / 2, mul(TWO, angle)
        elif not (bb.is_zero() and bc.is_zero()):
            return
        if not parts and self._sign(gap := a * a - b * b - c * c) > 0:
            cos, sin, root = Call("cos", angle), Call("sin", angle), self._sqrt(gap)
            rise = minus(mul(self._term(b), sin), mul(self._term(c), cos))
            lag = Call("arctan", Div(rise, Add((root, self._term(poly)))))
            yield Div(minus(angle, mul(TWO, lag)), root), Div(_slope(angle), self._term(poly))

    def _over_root(self, radicand: Poly, root: Term) -> Iterator[Candidate]:
        """The primitives of z′/w and of z′/(z w), for w = √(a z² + b z + c)."""
        if not (found := self._quadratic(radicand)):
            return
        z, a, b, c = found
        # The second is the first again, in 1/z.
        for lead, line, scale, slope in (
            (a, add(mul(self._term(2 * a), z), self._term(b)), ONE, _slope(z)),
            (c, add(mul(self._term(b), z), self._term(2 * c)), z, Neg(Div(_slope(z), z))),
        ):
            if self._sign(lead) > 0:
                inner = Div(Add((line, mul(TWO, k := self._sqrt(lead), root))), scale)
                yield (
                    Div(Call("ln", Neg(inner) if self.branch.value(inner) < 0 else inner), k),
                    Div(slope, root),
                )
            elif self._sign(lead) < 0:
                size = Neg(scale) if self.branch.value(scale) < 0 else scale
                sine = Div(Neg(line), mul(size, self._sqrt(b * b - 4 * a * c)))
                yield Div(Call("arcsin", sine), self._sqrt(-lead)), Div(slope, root)
