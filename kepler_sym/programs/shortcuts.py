"""The plain way to an answer, which is quick and serves nearly every input.

It allows nothing for rounding and has no safeguard. Each element at which a check fails, or digits may have
been lost, is left in doubt for the full program.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Protocol

import numpy as np

from kepler_sym.programs import rounding
from kepler_sym.programs.evaluation import BATCH, Tape, Values, part_of
from kepler_sym.programs.floating import Choice, Finite, in_numbers, minus, slots
from kepler_sym.programs.program import first_guess
from kepler_sym.programs.solving import Search, Solution
from kepler_sym.terms import ZERO, Abs, Add, And, Div, Formula, Num, Rel, Root, Sym, Term, number, swap, walk

CANCELLATION = 256
"""A sum that is this many times smaller than its terms still has 13 digits."""
_SETTLED = number(1, 2**42)
_MOST_STEPS, _STRAGGLERS = 10, 1 / 32
"""Plain Newton's method is given up after so many steps, or when only this share still moves."""


class Shortcut(Protocol):
    def doubtful(self, values: Mapping[Sym, Values], answer: Values) -> Iterator[Values]:
        """Fill in `answer`, and give the indices at which it cannot be trusted, in order."""


def shortcut(solution: Solution) -> Shortcut | None:
    method = solution.method
    if isinstance(method, Search):
        return None if method.low or method.high else _Newton(solution, method)
    return _Formula(solution, method) if isinstance(method, Term) and not solution.unknown.vector else None


class _Formula:
    def __init__(self, solution: Solution, formula: Term) -> None:
        unknown, value = solution.unknown, in_numbers(formula)
        checks = [*solution.before, *(each.formula for each in solution.after)]
        every = [slot for each in solution.equation.names.values() for slot in slots(each)]
        self._limits = {each: _limits(each, checks) for each in every}
        self._finite = self._limits[unknown]
        self._unproved = _limits(unknown, [x.formula for x in solution.after if not x.is_proved], math.inf)
        tests = [rounding.tested(each, None) for each in checks if not _is_limit(each)]
        # A negative radicand needs no test of its own: the answer is NaN.
        if isinstance(value, Root) and value.degree == 2:
            tests = [each for each in tests if each != Rel(">=", value.arg, ZERO)]
        for fragile in (each.usual for each in walk(rounding.stable(value)) if isinstance(each, Choice)):
            assert isinstance(fragile, Add)
            tests.append(Rel(">", Abs(Div(fragile, fragile.terms[0])), number(1, CANCELLATION)))
        self._tape = Tape([value, *(swap(each, {unknown: value}) for each in tests)])

    def doubtful(self, values: Mapping[Sym, Values], answer: Values) -> Iterator[Values]:
        if not all(_is_within(each, *self._limits[name]) for name, each in values.items() if not each.ndim):
            yield np.arange(len(answer))
            return
        watched = [(each, *self._limits[name]) for name, each in values.items() if each.ndim]
        # Finite inputs give a finite answer unless the processor flags a fault, and the flags cost nothing.
        faults: list[str] = []
        with np.errstate(all="call", call=lambda fault, _: faults.append(fault)):
            for block, tests in self._tape.sweep(values, answer):
                limits = self._finite if faults else self._unproved
                if not all(_is_within(x[block], low, high) for x, low, high in (*watched, (answer, *limits))):
                    tests = [np.False_]
                if failed := [each for each in tests if not each.all()]:
                    yield block.start + _failing(failed, len(answer[block]))


class _Newton:
    def __init__(self, solution: Solution, search: Search) -> None:
        self._x, gap, slope = solution.unknown, in_numbers(search.gap), in_numbers(search.slope)
        self._guesses = [Tape([each.value]) for each in first_guess(gap, self._x)]
        step, terms = Div(gap, slope), [each.term for each in rounding.terms_of(gap, self._x)]
        self._step = Tape([minus(self._x, step), Rel("<=", Abs(Div(step, self._x)), _SETTLED), slope, *terms])
        facts = [*solution.before, *(x.formula for x in solution.after if x.formula != solution.form)]
        finite = (Finite(slot) for each in solution.equation.names.values() for slot in slots(each))
        self._checks = Tape([And((*finite, *(rounding.tested(each, None) for each in facts)))])

    def doubtful(self, values: Mapping[Sym, Values], answer: Values) -> Iterator[Values]:
        for start in range(0, len(answer), BATCH):
            here, target = part_of(values, batch := slice(start, start + BATCH)), answer[batch]
            for guess in self._guesses:
                (here[self._x],) = guess(here)
            for _ in range(_MOST_STEPS):
                here[self._x], is_settled, slope, *terms = self._step(here)
                if np.count_nonzero(is_settled) >= (1 - _STRAGGLERS) * is_settled.size:
                    break
            target[:] = here[self._x]
            is_sharp = sum(map(abs, terms)) < CANCELLATION * abs(slope * target)
            yield start + _failing([is_settled, is_sharp, *self._checks(here)], len(target))


def _failing(tests: Sequence[Values], count: int) -> Values:
    passed = np.ones(count, bool)
    for each in tests:
        passed &= each
    return np.flatnonzero(~passed)


def _is_limit(check: Formula) -> bool:
    match check:
        case Rel("<" | "<=" | ">" | ">=", Sym(), Num()):
            return True
    return False


def _limits(symbol: Sym, checks: Sequence[Formula], most: float = sys.float_info.max) -> tuple[float, float]:
    """The least and the greatest float allowed. Two passes over an array test these, and rule out NaN too."""
    low, high = -most, most
    for check in checks:
        match check:
            case Rel(">" | ">=" as op, name, Num(bound)) if name == symbol:
                low = max(low, math.nextafter(bound, math.inf) if op == ">" else float(bound))
            case Rel("<" | "<=" as op, name, Num(bound)) if name == symbol:
                high = min(high, math.nextafter(bound, -math.inf) if op == "<" else float(bound))
    return low, high


def _is_within(values: Values, low: float, high: float) -> bool:
    is_above = low == -math.inf or low <= np.minimum.reduce(values, None)
    return bool(is_above and (high == math.inf or np.maximum.reduce(values, None) <= high))
