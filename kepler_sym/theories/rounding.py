"""Rounded numbers and units: their lowering to bounds on SI values, and the slack that rounding leaves."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import TypeVar

from kepler_sym.kernel import Rejected, scalar
from kepler_sym.numeric import Sample, cores, has_meaning, tape
from kepler_sym.terms import (
    ONE,
    ZERO,
    Add,
    Defined,
    Div,
    Figure,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Rel,
    Sym,
    Term,
    canonical,
    is_vector,
    last_place,
    rebuild,
    swap,
    symbols,
    units_in,
    walk,
)
from kepler_sym.theories.linear import linear_parts

_N = TypeVar("_N", bound=Node)


def within(term: Term, figure: Figure) -> list[Rel]:
    measured = term if figure.unit == ONE else Div(term, figure.unit)
    low, high = Num(figure.value - figure.radius), Num(figure.value + figure.radius)
    return [Rel(">=", measured, low), Rel("<=", measured, high)]


def in_si(tree: _N) -> _N:
    """Each unit replaced by its size in SI units."""
    units = units_in(tree)
    for unit in units:
        if unit.powers is None:
            raise Rejected(f"the unit {unit.text} is not known")
    return swap(tree, {unit: unit.factor for unit in units}) if units else tree


def _last_place(figure: Num, is_answer: bool) -> Fraction | None:
    """What a figure may be off by. One that went in with a single digit, such as 0.2, is exact."""
    if figure.span is None:
        return None
    place = last_place(figure, loose=is_answer)
    return place if is_answer or (place and figure.value >= 10 * place) else None


def gap_and_slack(relation: Rel, sample: Sample, answer: Num | None = None) -> list[tuple[float, float]]:
    """For each component, lhs − rhs, and how far it moves if each figure is off by its last place."""
    spread: dict[Term, tuple[float, float]] = {}

    def loosened(tree: Node) -> Node:
        if isinstance(tree, Num) and (place := _last_place(tree, tree is answer)):
            hole = Sym(f"?{len(spread)}")
            spread[scalar(hole)] = float(tree.value), float(place)
            return hole
        if isinstance(tree, Pow) and isinstance(base := loosened(tree.base), Term):
            return replace(tree, base=base)
        return rebuild(tree, loosened)

    found = []
    for core in cores(loosened(relation)):
        run = tape(core)
        point = {u: spread[u][0] if u in spread else sample.measure(u)[0] for u in run.unknowns}
        value, slopes, scale = run.run(point)
        slack = sum(abs(s) * spread[u][1] for u, s in zip(run.unknowns, slopes, strict=False) if u in spread)
        found.append((value, slack + 1e-12 * scale))
    return found


def within_rounding(relation: Rel, sample: Sample) -> bool:
    """Whether the figures could have been rounded, or cut short, from ones that make it true."""
    figures = [each for each in walk(relation) if isinstance(each, Num) and last_place(each)]
    tries = (gap_and_slack(relation, sample, each) for each in figures[:8])
    return any(not any(abs(gap) > slack for gap, slack in parts) for parts in tries)


def loose_decimals(claim: Rel, givens: Sequence[Rel]) -> list[Num]:
    """The decimals that a claim brings in among other terms, as in v = 0.866c. Inputs are exact."""
    for side, other in ((claim.rhs, claim.lhs), (claim.lhs, claim.rhs))[: 1 + bool(symbols(claim))]:
        exact = {each for tree in (other, *givens) for each in walk(tree)}
        exact.update(part for each in walk(side) if isinstance(each, Pow) for part in walk(each.exponent))
        decimals = (each for each in walk(side) if isinstance(each, Num) and _last_place(each, False))
        if found := list(dict.fromkeys(each for each in decimals if each not in exact)):
            return found
    return []


def standing_for(claim: Rel, givens: Sequence[Rel], decimals: Sequence[Num]) -> Rel | None:
    """A relation that holds only if the claim does, for some numbers that round to its loose `decimals`."""
    hole, gap = Sym("?"), Add((claim.lhs, Neg(claim.rhs)))
    if (
        len(decimals) == 1
        and symbols(claim)
        and not is_vector(gap)
        and linear_parts(swap(gap, {decimals[0]: hole}), [hole])
    ):
        ends = (Num(decimals[0].value + sign * _radius(decimals[0])) for sign in (-1, 1))
        return Rel("<=", Mul(tuple(swap(gap, {decimals[0]: each}) for each in ends)), ZERO)
    sample = Sample({}, lambda _: math.nan)
    written = (each for tree in (claim.lhs, *givens) for each in walk(tree) if isinstance(each, Term))
    numbers = [
        each for each in written if not symbols(each) and has_meaning(Defined(each)) and not is_vector(each)
    ]
    meant = {
        decimal: each
        for decimal, each in product(decimals, reversed(numbers))
        if abs(sample.measure(scalar(each))[0] - decimal.value) <= _radius(decimal)
    }
    return swap(claim, meant) if meant else None


def may_be_rounded(claim: Rel, decimals: Sequence[Num], sample: Sample) -> bool:
    """Whether the rounding of the `decimals` could account for the gap at a sample."""
    loose = swap(canonical(claim), {each: each for each in decimals})
    return all(abs(gap) <= slack / 2 for gap, slack in gap_and_slack(in_si(loose), sample))


def _radius(decimal: Num) -> Fraction:
    return (last_place(decimal) or Fraction(0)) / 2
