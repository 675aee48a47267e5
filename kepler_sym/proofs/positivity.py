"""The search for a reason why some signs contradict each other. z3 only says which of them matter."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from kepler_sym.kernel import (
    ANY,
    DEFINITE,
    NONZERO,
    NULL,
    POSITIVE,
    Constraint,
    Fact,
    Poly,
    Some,
    entails,
    factors,
    monic,
    unknowns,
)
from kepler_sym.proofs.branches import Branch, End
from kepler_sym.proofs.cones import vanishing_sum

_T = TypeVar("_T")

MOST_BRANCHES = 200
"""For one decision of z3."""
FEW = 10
"""So many facts are dropped one by one, and more by halves."""
NEAR, FAR = (1,), (2, 3)
"""How many rounds of products to try before cases are taken of the factors, and after."""


def clashing(items: Sequence[_T], fact: Callable[[_T], Fact]) -> list[_T]:
    """Some of `items` that still contradict each other, if all do. The earlier ones are dropped first."""
    kept = list(range(len(items)))
    waiting = [kept]
    while waiting:
        some = waiting.pop()
        rest = [each for each in kept if each not in some]
        if rest and entails(Some(()), tuple(fact(items[each]) for each in rest), briefly=True):
            kept = rest
        elif len(some) > 1:
            size = 1 if len(some) <= FEW else -(-len(some) // 2)
            waiting += reversed([some[start : start + size] for start in range(0, len(some), size)])
    return [items[each] for each in kept]


class Positivity:
    """Once one branch is left to z3, so are the rest: the step is marked either way."""

    def __init__(self) -> None:
        self._branches = MOST_BRANCHES

    def may_go_on(self) -> bool:
        self._branches -= 1
        return self._branches >= 0

    def refute(self, polys: Sequence[Poly], branch: Branch) -> End:
        """The signs that `branch` gives to `polys` contradict each other."""
        polys = _distinct(polys)
        parts = _distinct([factor for poly in polys for factor, _ in factors(poly)])
        for poly in polys:
            negative = ((-(poly**0), 1), (poly, 1))
            if end := branch.clash([negative, factors(poly) if len(poly) else ((poly, 1),)]):
                return end
        end = self._search(polys, parts, branch) if self.may_go_on() else None
        if end is None:
            self._branches = 0
        return end or End(None, branch.support(polys))

    def _search(self, polys: list[Poly], parts: list[Poly], branch: Branch) -> End | None:
        known = [Constraint(each, branch.sign(each)) for each in _distinct([*polys, *parts])]
        known.sort(key=lambda each: (-each.poly.total_degree(), -len(each.poly)))
        core = clashing([each for each in known if each.signs != ANY], lambda each: each)
        polys = [each.poly for each in core]
        parts = _distinct([factor for poly in polys for factor, _ in factors(poly)])
        letters = _distinct([poly.context().gen(index) for poly in polys for index in unknowns(poly)])
        hidden = [each for each in parts if each not in polys or branch.sign(each) == NONZERO]
        for tries, cases in ((NEAR, hidden), (FAR, letters)):
            for rounds in tries:
                if products := vanishing_sum(_distinct([*polys, *parts, *letters]), branch.sign, rounds):
                    return branch.clash(products)
            for poly in cases:
                if (signs := branch.sign(poly)) not in DEFINITE:
                    case = Constraint(poly, NULL if signs & NULL else POSITIVE)
                    return branch.split(case, partial(self.refute, [*polys, poly]))
        return None


def _distinct(polys: Sequence[Poly]) -> list[Poly]:
    found: list[Poly] = []
    for poly, _ in map(monic, polys):
        found += [poly] * (poly not in found)
    return found
