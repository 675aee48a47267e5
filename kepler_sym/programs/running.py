"""A solution's program, run on flat NumPy arrays."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from kepler_sym.programs.evaluation import BATCH, Tape, Values, find_zero, part_of
from kepler_sym.programs.floating import slots
from kepler_sym.programs.program import HIGH, LOW, FindZero, Instruction, Let, Require, program
from kepler_sym.programs.shortcuts import shortcut
from kepler_sym.programs.solving import Solution
from kepler_sym.terms import Formula, Sym, Term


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
        self._shortcut = shortcut(solution)

    def __call__(self, values: Mapping[Sym, Values], count: int) -> Values:
        answer = np.empty((count, len(self._answer)))
        with np.errstate(all="ignore"):
            left = self._shortcut.doubtful(values, answer[:, 0]) if self._shortcut else [np.arange(count)]
            places = np.concatenate([np.empty(0, int), *left])
            for start in range(0, len(places), BATCH):
                self._run(values, places[start : start + BATCH], answer)
        return answer

    def _run(self, inputs: Mapping[Sym, Values], batch: Values, answer: Values) -> None:
        values = part_of(inputs, batch)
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
                    raise Refused(shown, int(batch[at]), [x[at] if np.ndim(x) else x for x in found])
        for column, slot in enumerate(self._answer):
            answer[batch, column] = values[slot]


def _trees(step: Instruction) -> list[Term | Formula]:
    return (
        [step.gap, step.slope]
        if isinstance(step, FindZero)
        else [step.value if isinstance(step, Let) else step.test]
    )
