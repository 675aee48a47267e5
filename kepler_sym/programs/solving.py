"""Solve a result for one symbol, and have the kernel check the solution."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from kepler_sym import symbolic
from kepler_sym.engine import Effort, vacuity
from kepler_sym.kernel import Rejected, Theorem
from kepler_sym.notation import to_plain
from kepler_sym.programs.angles import Turn, on_half_turn, on_turn
from kepler_sym.programs.equation import Equation, Unsolvable, derived, domain, follows
from kepler_sym.programs.roots import candidates, ends
from kepler_sym.terms import (
    ZERO,
    Add,
    And,
    Defined,
    Deriv,
    Formula,
    Neg,
    Rel,
    Sym,
    Term,
    conjunction,
    is_vector,
    swap,
    symbols,
)


@dataclass(frozen=True)
class Search:
    """`gap` rises strictly with the unknown between `low` and `high`, at the rate `slope`."""

    gap: Term
    slope: Term
    low: Term | None
    high: Term | None


@dataclass(frozen=True)
class Check:
    """One that `is_proved` can fail only in floating point, as when the answer underflows to zero."""

    formula: Formula
    is_proved: bool = False


@dataclass(frozen=True)
class Solution:
    """Check `before`, find the unknown by `method`, and check `after`.

    `theorem` shows that no other value is possible: it says that the unknown equals the closed form, that
    the gap rises, or that two angles which fit are the same. That the value does meet the equation is proved
    too, or else is among the checks.
    """

    equation: Equation
    unknown: Sym
    method: Term | Search | Turn
    theorem: Theorem
    before: tuple[Formula, ...]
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
            Rel("=", self.unknown, self.method) if isinstance(self.method, Term) else self.equation.relation
        )

    @property
    def needs(self) -> list[Formula]:
        every = (*self.equation.relations[1:], *self.before, *(each.formula for each in self.after))
        return [each for each in every if each != self.form]

    def __str__(self) -> str:
        if isinstance(self.method, Term):
            return to_plain(self.form)
        within = (self.method.low.fact, self.method.high.fact) if isinstance(self.method, Turn) else ()
        wanted = conjunction([*self.equation.relations, *within])
        return f"the one {to_plain(self.unknown)} with {to_plain(wanted)}"


def solve(equation: Equation, name: str) -> Solution:
    unknown, premises, relation = equation.symbol(name), equation.premises, equation.relation
    if equation.is_narrowed and not _has_case(premises):
        facts = ", ".join(map(to_plain, equation.facts))
        raise Unsolvable(f"no values were found that meet {to_plain(relation)} with {facts}")
    if found := on_half_turn(equation, unknown):
        return _closed(equation, unknown, *found)
    if equation.relations[1:]:
        if solution := _turning(equation, unknown):
            return solution
        raise Unsolvable(f"{equation.title} gives {name} only within one turn. {_advice(unknown)}")
    positive = [each for each in equation.names.values() if Rel(">", each, ZERO) in equation.facts]
    allowed = candidates(relation, unknown, positive)
    is_given = len(allowed) == 1 and {unknown, *allowed} == {relation.lhs, relation.rhs}
    if not is_given:
        allowed = [root for root in allowed if _has_case([*premises, Rel("=", unknown, root)])]
    for root in allowed:
        if theorem := (derived if is_given else follows)(Rel("=", unknown, root), [*premises, *domain(root)]):
            return _closed(equation, unknown, root, theorem)
    if solution := _turning(equation, unknown) or _monotone(equation, unknown):
        return solution
    raise Unsolvable(_obstacle(equation, unknown, allowed))


def _has_case(premises: Sequence[Formula]) -> bool:
    try:
        return not vacuity(premises)
    except Rejected:  # Such as a root that makes a denominator vanish.
        return False


def _on_inputs(equation: Equation, unknown: Sym) -> list[Formula]:
    return [each for each in equation.facts if unknown not in symbols(each)]


def _on_answer(equation: Equation, unknown: Sym) -> list[Formula]:
    return [each for each in equation.facts if unknown in symbols(each)]


def _closed(equation: Equation, unknown: Sym, root: Term, theorem: Theorem) -> Solution:
    before, bounds = _on_inputs(equation, unknown), _on_answer(equation, unknown)
    before += _unimplied(domain(root), before)
    known = [*before, Rel("=", unknown, root)]
    after = [Check(each, derived(each, known, Effort.SIGNS) is not None) for each in bounds]
    if not derived(equation.relation, [*known, *bounds], Effort.SIGNS):
        after.append(Check(equation.relation))
    return Solution(equation, unknown, root, theorem, tuple(before), tuple(after))


def _turning(equation: Equation, unknown: Sym) -> Solution | None:
    if not (found := on_turn(equation, unknown)):
        return None
    equation, turn, needs, theorem = found
    before = dict.fromkeys([*_on_inputs(equation, unknown), *needs])
    return Solution(
        equation, unknown, turn, theorem, (*before,), (*map(Check, _on_answer(equation, unknown)),)
    )


def _unimplied(needs: Sequence[Formula], known: Sequence[Formula]) -> list[Formula]:
    kept: list[Formula] = []
    for need in needs:
        if not derived(need, [*known, *kept], Effort.SIGNS):
            kept.append(need)
    return kept


def _monotone(equation: Equation, unknown: Sym) -> Solution | None:
    lhs, rhs = equation.relation.lhs, equation.relation.rhs
    if unknown.vector or is_vector(lhs):
        return None
    found = ends(equation.facts, unknown)
    low, high = (found[side].value if side in found else None for side in ("low", "high"))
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
            after = tuple(map(Check, (equation.relation, *_on_answer(equation, unknown))))
            return Solution(equation, unknown, search, theorem, tuple(known), after)
    return None


def _advice(unknown: Sym) -> str:
    return f"Assuming a sign or a range for {unknown.name}, in LaTeX, may settle it"


def _obstacle(equation: Equation, unknown: Sym, allowed: Sequence[Term]) -> str:
    shown, name = to_plain(unknown), equation.name_of(unknown)
    advice, values = _advice(unknown), " or ".join(map(to_plain, allowed))
    if unknown.vector or is_vector(equation.relation.lhs):
        return f"{equation.title} was not shown to fix {name}: it says {to_plain(equation.relation)}"
    if len(allowed) > 1:
        return f"{equation.title} allows several values of {name}: {shown} = {values}. {advice}"
    if allowed:
        return f"{equation.title} allows {shown} = {values}, but perhaps not only that. {advice}"
    return (
        f"{equation.title} cannot be solved for {name}: no closed form was found that meets its assumptions, "
        f"and {to_plain(equation.relation)} was not shown to be monotone in {shown}. {advice}"
    )
