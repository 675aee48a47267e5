"""Solve a result for one symbol, and have the kernel check the solution."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from kepler_sym import symbolic
from kepler_sym.engine import Effort, vacuity
from kepler_sym.kernel import Theorem
from kepler_sym.notation import to_plain
from kepler_sym.programs.equation import Equation, Unsolvable, domain, follows
from kepler_sym.programs.roots import candidates
from kepler_sym.terms import (
    ZERO,
    Abs,
    Add,
    And,
    Defined,
    Deriv,
    Formula,
    Mul,
    Neg,
    Num,
    Rel,
    Sym,
    Term,
    swap,
    symbols,
)

RESIDUAL = Num(Fraction(1, 10**9))
"""How nearly an answer must meet an equation, relative to the sum of its terms' sizes."""
_UNDERFLOW = Num(Fraction(1, 10**300))


@dataclass(frozen=True)
class Search:
    """`gap` rises strictly with the unknown between `low` and `high`, at the rate `slope`."""

    gap: Term
    slope: Term
    low: Term | None
    high: Term | None


@dataclass(frozen=True)
class Check:
    """`test` is evaluated, and `shown` is what the user is told is needed.

    One that `is_proved` can fail only in floating point, as when the answer underflows to zero.
    """

    test: Formula
    shown: Formula
    is_proved: bool = False


@dataclass(frozen=True)
class Solution:
    """Check `before`, find the unknown by `method`, and check `after`.

    `theorem` shows that no other value is possible: it says that the unknown equals the closed form, or that
    the gap rises. That the value does meet the equation is proved too, or else is among the checks `after`.
    """

    equation: Equation
    unknown: Sym
    method: Term | Search
    theorem: Theorem
    before: tuple[Check, ...]
    after: tuple[Check, ...]

    @property
    def name(self) -> str:
        return self.equation.name_of(self.unknown)

    @property
    def identifier(self) -> str:
        """What the function is called in Python and in C."""
        return "_".join(
            re.findall("[A-Za-z0-9_]+", f"{self.equation.title} {self.name}".replace(".line", ""))
        )

    @property
    def inputs(self) -> dict[str, Sym]:
        return {name: each for name, each in self.equation.names.items() if each != self.unknown}

    @property
    def form(self) -> Rel:
        """The closed form, or the equation itself if there is none."""
        return (
            self.equation.relation if isinstance(self.method, Search) else Rel("=", self.unknown, self.method)
        )

    @property
    def needs(self) -> list[Formula]:
        return [each.shown for each in (*self.before, *self.after) if each.shown != self.form]

    def __str__(self) -> str:
        if isinstance(self.method, Search):
            return f"the one {to_plain(self.unknown)} with {to_plain(self.form)}"
        return to_plain(self.form)


def solve(equation: Equation, name: str) -> Solution:
    unknown, premises = equation.symbol(name), equation.premises
    if vacuity(premises):
        facts = ", ".join(map(to_plain, equation.facts))
        raise Unsolvable(f"no values were found that meet {to_plain(equation.relation)} with {facts}")
    positive = [each for each in equation.names.values() if Rel(">", each, ZERO) in equation.facts]
    roots = candidates(equation.relation, unknown, positive)
    allowed = [root for root in roots if not vacuity([*premises, Rel("=", unknown, root)])]
    for root in allowed:
        if theorem := follows(Rel("=", unknown, root), [*premises, *domain(root)]):
            return _closed(equation, unknown, root, theorem)
    if solution := _monotone(equation, unknown):
        return solution
    raise Unsolvable(_obstacle(equation, unknown, allowed))


def _on_inputs(equation: Equation, unknown: Sym) -> list[Formula]:
    return [each for each in equation.facts if unknown not in symbols(each)]


def _closed(equation: Equation, unknown: Sym, root: Term, theorem: Theorem) -> Solution:
    known = _on_inputs(equation, unknown)
    known += _unimplied(domain(root), known)
    before = tuple(Check(each, each) for each in known)
    known.append(Rel("=", unknown, root))
    bounds = [each for each in equation.facts if unknown in symbols(each)]
    after = [Check(each, each, follows(each, known, Effort.SIGNS) is not None) for each in bounds]
    if not follows(equation.relation, [*known, *bounds]):
        after.append(_residual(equation.relation))
    return Solution(equation, unknown, root, theorem, before, tuple(after))


def _unimplied(needs: Sequence[Formula], known: Sequence[Formula]) -> list[Formula]:
    kept: list[Formula] = []
    for need in needs:
        if not follows(need, [*known, *kept], Effort.SIGNS):
            kept.append(need)
    return kept


def _monotone(equation: Equation, unknown: Sym) -> Solution | None:
    lhs, rhs = equation.relation.lhs, equation.relation.rhs
    bounds = [each for each in equation.facts if unknown in symbols(each)]
    ends = {side: end for fact in bounds for side, end in _end(fact, unknown)}
    low, high = ends.get("low"), ends.get("high")
    interval = [
        Rel("<", small, large) for small, large in ((low, unknown), (unknown, high)) if small and large
    ]
    known = _on_inputs(equation, unknown)
    known += _unimplied([each for each in domain(Add((lhs, rhs))) if unknown not in symbols(each)], known)
    moving = replace(unknown, variable=True)
    givens = [swap(each, {unknown: moving}) for each in (*known, *interval)]
    for gap in (Add((rhs, Neg(lhs))), Add((lhs, Neg(rhs)))):
        curve = swap(gap, {unknown: moving})
        slope = symbolic.differentiate(curve, moving)
        rises = And((Defined(curve), Rel("=", Deriv(curve, moving), slope), Rel(">", slope, ZERO)))
        if theorem := follows(rises, givens):
            search = Search(gap, swap(slope, {moving: unknown}), low, high)
            after = (_residual(equation.relation), *(Check(each, each) for each in bounds))
            return Solution(equation, unknown, search, theorem, tuple(Check(x, x) for x in known), after)
    return None


def _end(fact: Formula, unknown: Sym) -> list[tuple[str, Term]]:
    """The end of an interval that `fact` gives the unknown, if it gives one."""
    if isinstance(fact, Rel) and fact.op in ("<", "<=", ">", ">="):
        small, large = (fact.lhs, fact.rhs) if "<" in fact.op else (fact.rhs, fact.lhs)
        if large == unknown and unknown not in symbols(small):
            return [("low", small)]
        if small == unknown and unknown not in symbols(large):
            return [("high", large)]
    return []


def _residual(relation: Rel) -> Check:
    terms = [each for side in (relation.lhs, relation.rhs) for each in getattr(side, "terms", (side,))]
    size = Add(tuple(Abs(each.arg if isinstance(each, Neg) else each) for each in terms))
    allowance = Add((Mul((RESIDUAL, size)), _UNDERFLOW))
    return Check(Rel("<=", Abs(Add((relation.lhs, Neg(relation.rhs)))), allowance), relation)


def _obstacle(equation: Equation, unknown: Sym, allowed: Sequence[Term]) -> str:
    shown, name = to_plain(unknown), equation.name_of(unknown)
    advice = f"Assuming a sign or a range for {unknown.name}, in LaTeX, may settle it"
    values = " or ".join(map(to_plain, allowed))
    if len(allowed) > 1:
        return f"{equation.title} allows several values of {name}: {shown} = {values}. {advice}"
    if allowed:
        return f"{equation.title} allows {shown} = {values}, but perhaps not only that. {advice}"
    return (
        f"{equation.title} cannot be solved for {name}: no closed form was found that meets its assumptions, "
        f"and {to_plain(equation.relation)} was not shown to be monotone in {shown}. {advice}"
    )
