"""From "it holds at the samples" to a kernel theorem, with the lines and the conditions that it needs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from kepler_sym.kernel import Rejected
from kepler_sym.lint.context import Premise
from kepler_sym.numeric import Sample, quantity, true_at, unknown_functions
from kepler_sym.prover import Budget, Effort
from kepler_sym.terms import (
    TIME,
    ZERO,
    ZERO_VECTOR,
    And,
    Deriv,
    Differential,
    Formula,
    Rel,
    Sym,
    Term,
    is_vector,
    symbols,
    variables,
    walk,
)
from kepler_sym.theories import follows, granted

OPERATIONS, DECISIONS = 60_000, 12


@dataclass(frozen=True)
class Justification:
    """The kernel has proved a goal from these premises, under these conditions."""

    premises: tuple[Premise, ...] = ()
    conditions: tuple[Rel, ...] = ()


def justify(
    goal: Rel,
    premises: Sequence[Premise],
    signs: Sequence[Premise],
    sample: Sample | None,
    thorough: bool = False,
) -> Justification | None:
    """`signs` are inequalities in force. Signs that were never stated are taken from `sample`."""
    stated = [each.relation for each in sorted(premises, key=lambda each: each.line is not None)]
    present = set(symbols(And((goal, *stated))))
    signs = [each for each in signs if set(symbols(each.relation)) <= present]
    notation = [each.relation for each in premises if each.line is None]
    givens: list[Formula] = [*stated, *granted(goal, stated, notation)]
    steps = (each for each in walk(And((goal, *stated))) if isinstance(each, Differential))
    givens += [Rel("!=", Differential(each), ZERO) for step in steps for each in variables(step)]

    def proves(more: Sequence[Rel], effort: Effort, share: int = 1) -> bool:
        try:
            return follows(goal, [*givens, *more], effort, Budget(OPERATIONS, DECISIONS // share)) is not None
        except Rejected:
            return False

    if proves((), Effort.ALGEBRA):
        return Justification(tuple(premises))
    known = {each.relation: each for each in signs if sample is None or true_at(each.relation, sample)}
    nonzero, signed = _plausible(And((goal, *stated)), sample) if sample else ([], [])
    ladder = [(nonzero, Effort.ALGEBRA), (signed, Effort.ALGEBRA), (signed, Effort.SIGNS)]
    ladder = ladder if sample else ladder[1:]
    for guesses, effort in [(signed, Effort.FULL)] if thorough else ladder:
        if proves(offered := [*guesses, *known], effort):
            needed = _fewest(offered, partial(proves, effort=effort, share=3))
            used = (*premises, *(known[each] for each in needed if each in known))
            return Justification(used, tuple(each for each in needed if each not in known))
    return None


def _plausible(formula: Formula, sample: Sample) -> tuple[list[Rel], list[Rel]]:
    """That each quantity is not zero, and that it has the sign that it has at the sample."""
    rates = [quantity(jet) for jet in unknown_functions(formula) if sum(jet.orders) == 1]
    rates += [rate for each in symbols(formula) if each.of for rate in _rates(each, formula)]
    steps = [
        Differential(v) for each in walk(formula) if isinstance(each, Differential) for v in variables(each)
    ]
    quantities: list[Term] = list(dict.fromkeys([*symbols(formula), *rates, *steps]))
    nonzero = [Rel("!=", each, ZERO_VECTOR if is_vector(each) else ZERO) for each in quantities]
    nonzero = [each for each in nonzero if true_at(each, sample)]
    signed = [
        each
        if is_vector(each.lhs)
        else Rel(">" if true_at(Rel(">", each.lhs, ZERO), sample) else "<", each.lhs, ZERO)
        for each in nonzero
    ]
    return nonzero, signed


def _rates(symbol: Sym, formula: Formula) -> list[Term]:
    """The rate of a function that something else is differentiated by."""
    is_measure = any(isinstance(each, Deriv) and each.var == symbol for each in walk(formula))
    return [
        Deriv(symbol, each, style="dot" if each == TIME else "leibniz") for each in symbol.of if is_measure
    ]


def _fewest(
    offered: list[Rel], suffices: Callable[[Sequence[Rel]], bool], kept: Sequence[Rel] = ()
) -> list[Rel]:
    """A part of `offered` that suffices beside `kept`, and from which nothing can be left out."""
    if not offered or suffices(kept):
        return []
    if len(offered) == 1:
        return offered
    early, late = offered[: len(offered) // 2], offered[len(offered) // 2 :]
    early = _fewest(early, suffices, [*kept, *late])
    return early + _fewest(late, suffices, [*kept, *early])
