"""Refutations as a proof file has them: claims about signs, each under the suppositions of its branch."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from kepler_sym.kernel import (
    ANY,
    NULL,
    ByPoly,
    Constraint,
    Every,
    Fact,
    Poly,
    Product,
    monic,
    negate,
    sign_by_terms,
    sign_of_sum,
    sign_product,
    unknowns,
)


class Citation(NamedTuple):
    """A premise or a relation of the problem, by its place; or its goal."""

    kind: Literal["premise", "relation", "goal"]
    place: int = 0


@dataclass(frozen=True, eq=False)
class Claim:
    """The polynomial is monic. A supposition has no `proof`."""

    fact: Constraint
    proof: Refutation | None = None


@dataclass(frozen=True)
class End:
    """A contradiction: a formula that cannot hold, products that cannot add up to 0, or else z3's word."""

    reason: Citation | list[Product] | None
    uses: frozenset[Claim]


@dataclass(frozen=True)
class Refutation:
    """It `uses` claims of the branches around it."""

    claims: tuple[Claim, ...]
    end: End
    uses: frozenset[Claim]

    @property
    def trusts_z3(self) -> bool:
        return self.end.reason is None or any(each.proof and each.proof.trusts_z3 for each in self.claims)


Closer = Callable[["Branch"], End]


class Branch:
    """All that is known at one place of a refutation."""

    def __init__(self, outer: Branch | None = None) -> None:
        self._outer = outer
        self._claims: list[Claim] = []
        self._about = ByPoly[list[Claim]]()

    def sign(self, poly: Poly) -> int:
        return self._evidence(poly)[0]

    def support(self, polys: Iterable[Poly]) -> frozenset[Claim]:
        """The claims that give these their signs."""
        return frozenset(claim for poly in polys for claim in self._evidence(poly)[1])

    def refutes(self, fact: Fact) -> frozenset[Claim] | None:
        """The claims by which `fact` cannot hold, if it cannot."""
        if isinstance(fact, Constraint):
            signs, claims = self._evidence(fact.poly)
            return None if signs & fact.signs else frozenset(claims)
        found = map(self.refutes, fact.parts)
        if isinstance(fact, Every):
            return next((each for each in found if each is not None), None)
        uses: frozenset[Claim] = frozenset()
        for each in found:
            if each is None:
                return None
            uses |= each
        return uses

    def shows(self, fact: Fact) -> bool:
        return self.refutes(negate(fact)) is not None

    def clash(self, products: Sequence[Product]) -> End | None:
        """The end, if the signs keep these products, which add up to 0, from doing so."""
        products = [each for each in products if not any(poly.is_zero() for poly, _ in each)]
        if sign_of_sum(products, self.sign) & NULL:
            return None
        polys: list[Poly] = []
        for product in products:
            zeros = [poly for poly, _ in product if self.sign(poly) == NULL]
            polys += zeros[:1] if sign_of_sum([product], self.sign) == NULL else (poly for poly, _ in product)
        return End(products, self.support(polys))

    def show(self, fact: Constraint, close: Closer) -> None:
        """Claim `fact`. `close` finds the contradiction where it fails."""
        inner, supposition = self._supposing(negate(fact))
        self._claim(supposition, inner.closed(close(inner)))

    def split(self, case: Constraint, close: Closer) -> End:
        """Close where `case` holds, and then where it fails, unless the first made no use of it."""
        inner, supposition = self._supposing(case)
        proof = inner.closed(close(inner))
        if supposition in proof.uses:
            self._claim(supposition, proof)
            return close(self)
        for each in proof.claims:
            self._add(each)
        return proof.end

    def closed(self, end: End) -> Refutation:
        """With just the claims that `end` needs."""
        uses, kept = set(end.uses), []
        for claim in reversed(self._claims):
            if claim in uses and claim.proof:
                kept.append(claim)
                uses = (uses - {claim}) | claim.proof.uses
        return Refutation(tuple(reversed(kept)), end, frozenset(uses))

    def _supposing(self, fact: Fact) -> tuple[Branch, Claim]:
        assert isinstance(fact, Constraint)
        (poly, side), inner = monic(fact.poly), Branch(self)
        inner._add(supposition := Claim(Constraint(poly, sign_product(side, fact.signs))))
        return inner, supposition

    def _claim(self, refuted: Claim, proof: Refutation) -> None:
        poly, signs = refuted.fact
        discharged = Refutation(proof.claims, proof.end, proof.uses - {refuted})
        self._add(Claim(Constraint(poly, ANY ^ signs), discharged))

    def _add(self, claim: Claim) -> None:
        self._claims.append(claim)
        (self._about.get(claim.fact.poly) or self._about.put(claim.fact.poly, [])).append(claim)

    def _claimed(self, poly: Poly) -> tuple[int, list[Claim]]:
        """What is claimed of a monic polynomial, without the claims that add nothing."""
        signs, claims = self._outer._claimed(poly) if self._outer else (ANY, [])
        for claim in self._about.get(poly) or ():
            if signs & ~claim.fact.signs:
                claims = [*claims, claim] if claim.fact.signs & ~signs else [claim]
                signs &= claim.fact.signs
        return signs, claims

    def _evidence(self, poly: Poly) -> tuple[int, list[Claim]]:
        poly, side = monic(poly)
        signs, claims = self._claimed(poly)
        leaning = sign_by_terms(poly, lambda unknown: self._claimed(unknown)[0])
        if signs & ~leaning:
            ring = poly.context()
            claims = claims + [each for index in unknowns(poly) for each in self._claimed(ring.gen(index))[1]]
        return sign_product(side, signs & leaning), claims
