"""A solution's program, run on flat NumPy arrays."""

from __future__ import annotations

import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from kepler_sym.programs import rounding
from kepler_sym.programs.evaluation import BLOCK, Tape, Values, find_zero
from kepler_sym.programs.floating import in_numbers, slots
from kepler_sym.programs.program import HIGH, LOW, FindZero, Instruction, Let, Require, program
from kepler_sym.programs.solving import Solution
from kepler_sym.terms import ZERO, Formula, Num, Rel, Root, Sym, Term, swap

_BATCH = BLOCK // 4
"""The program has many temporaries, and they too should fit in the cache."""


@dataclass
class Refused(Exception):
    """What was needed, at which element, and the answer there if it had been found."""

    shown: Formula
    index: int
    answer: Sequence[float]


class Runner:
    """Gives an array with a row for each element, and a column for each component of the answer."""

    def __init__(self, solution: Solution) -> None:
        self._answer = slots(solution.unknown)
        self._steps = [(each, Tape(_trees(each))) for each in program(solution)]
        is_formula = isinstance(solution.method, Term) and not solution.unknown.vector
        self._shortcut = _Shortcut(solution) if is_formula else None

    def __call__(self, values: Mapping[Sym, Values], count: int) -> Values:
        answer = np.empty((count, len(self._answer)))
        blocks = self._shortcut.doubtful(values, answer[:, 0]) if self._shortcut else [slice(0, count)]
        with np.errstate(all="ignore"):
            for block in blocks:
                for start in range(block.start, min(block.stop, count), _BATCH):
                    self._run(values, slice(start, start + _BATCH), answer)
        return answer

    def _run(self, inputs: Mapping[Sym, Values], batch: slice, answer: Values) -> None:
        values = {name: each[batch] if each.ndim else each for name, each in inputs.items()}
        for step, tape in self._steps:
            match step:
                case Let(name):
                    (values[name],) = tape(values)
                case FindZero(name):
                    values[name] = np.squeeze(
                        find_zero(tape, name, values, values[LOW], values[HIGH], values[name])
                    )[()]
                case Require(_, shown) if not (passed := tape(values)[0]).all():
                    at = int(np.argmin(passed))
                    found = (values[slot] for slot in self._answer if slot in values)
                    raise Refused(shown, batch.start + at, [x[at] if np.ndim(x) else x for x in found])
        for column, slot in enumerate(self._answer):
            answer[batch, column] = values[slot]


def _trees(step: Instruction) -> list[Term | Formula]:
    return (
        [step.gap, step.slope]
        if isinstance(step, FindZero)
        else [step.value if isinstance(step, Let) else step.test]
    )


class _Shortcut:
    """A closed form with no allowance for rounding, which is quick. Most inputs need none."""

    def __init__(self, solution: Solution) -> None:
        assert isinstance(solution.method, Term)
        unknown, value = solution.unknown, rounding.stable(in_numbers(solution.method))
        checks = [*solution.before, *(each.formula for each in solution.after)]
        every = [slot for each in solution.equation.names.values() for slot in slots(each)]
        self._limits = {each: _limits(each, checks) for each in every}
        self._finite = self._limits[unknown]
        self._unproved = _limits(
            unknown, [each.formula for each in solution.after if not each.is_proved], math.inf
        )
        tests = [rounding.tested(each, None) for each in checks if not _is_limit(each)]
        # A negative radicand needs no test of its own: the answer is NaN.
        if isinstance(value, Root) and value.degree == 2:
            tests = [each for each in tests if each != Rel(">=", value.arg, ZERO)]
        self._tape = Tape([value, *(swap(each, {unknown: value}) for each in tests)])

    def doubtful(self, values: Mapping[Sym, Values], answer: Values) -> list[slice]:
        """Fill in `answer`, and return the blocks in which some check fails."""
        if not all(_is_within(each, *self._limits[name]) for name, each in values.items() if not each.ndim):
            return [slice(0, len(answer))]
        watched = [(each, *self._limits[name]) for name, each in values.items() if each.ndim]
        # Finite inputs give a finite answer unless the processor flags a fault, and the flags cost nothing.
        faults: list[str] = []
        failed = []
        with np.errstate(all="call", call=lambda fault, _: faults.append(fault)):
            for block, tests in self._tape.sweep(values, answer):
                limits = self._finite if faults else self._unproved
                within = (_is_within(x[block], low, high) for x, low, high in (*watched, (answer, *limits)))
                if not all(within) or not all(each.all() for each in tests):
                    failed.append(block)
        return failed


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
