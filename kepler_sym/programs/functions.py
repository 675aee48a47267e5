"""A result as a numeric function."""

from __future__ import annotations

import inspect
import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cache
from numbers import Real
from typing import Any

import numpy as np

from kepler_sym.meaning import Written
from kepler_sym.notation import to_plain
from kepler_sym.programs import codegen
from kepler_sym.programs.equation import MU, Equation, Unsolvable, Verified, equations_of, suggestion
from kepler_sym.programs.evaluation import Values
from kepler_sym.programs.floating import AXES, Finite, slots
from kepler_sym.programs.running import Refused, Runner
from kepler_sym.programs.solving import solve
from kepler_sym.programs.units import Conversion
from kepler_sym.terms import Sym, symbols


def function(result: Verified, unknown: str, assuming: Written = ()) -> Function:
    """From the first of the result's equations that fixes `unknown`."""
    refusals = []
    for equation in equations_of(result, str(unknown), assuming):
        try:
            return made(equation, str(unknown), frozenset())
        except Unsolvable as refusal:
            refusals.append(refusal)
    raise refusals[0]


@cache
def made(equation: Equation, unknown: str, optional: frozenset[str]) -> Function:
    return Function(equation, unknown, optional)


class Function:
    """Call it with each input by name, as a number, an array or a quantity. Arrays broadcast together.

    A vector has its three components on the last axis. A missing or unknown name raises `TypeError`, and a
    value that the result does not allow `ValueError`.
    """

    def __init__(self, equation: Equation, unknown: str, optional: frozenset[str]) -> None:
        self._recipe = equation, unknown, optional
        self.solution = solution = solve(equation.taking(unknown, optional), unknown)
        self.inputs, self.optional = solution.inputs, equation.optional(unknown)
        self.__name__ = solution.identifier
        keyword = inspect.Parameter.KEYWORD_ONLY
        self.__signature__ = inspect.Signature([inspect.Parameter(name, keyword) for name in self.inputs])
        self._dimensions = {each.name: each.dimension for each in solution.equation.quantities}
        self._runner = Runner(solution)

    def __repr__(self) -> str:
        return f"<{self.solution.name}({', '.join(self.inputs)}): {self.solution}>"

    def __reduce__(self) -> tuple[object, ...]:
        """A theorem cannot be stored, so another process solves the equation again."""
        return made, self._recipe

    def source(self, language: str = "python") -> str:
        """The same function, checks included, for single numbers and vectors: in "python" or in "c"."""
        return codegen.source(self.solution, language)

    def taking(self, names: Sequence[str]) -> Function:
        """The same function, for a caller who gives these names, of which some may be `optional`."""
        equation, unknown, own = self._recipe
        wanted = own.union(name for name in names if name in self.optional)
        if MU in wanted - own and (twice := [name for name in ("G", "M") if name in names]):
            raise TypeError(
                f"{MU} stands for the product of G and M, so {self._title} cannot take {twice[0]} too"
            )
        return self if wanted == own else made(equation, unknown, wanted)

    def __call__(self, *positional: Any, **given: Any) -> Any:
        if (other := self.taking(list(given))) is not self:
            return other(*positional, **given)
        self._require_names(positional, given)
        conversion = Conversion(self._title, given, self._dimensions)
        arrays = {name: self._floats(name, conversion.inputs[name]) for name in self.inputs}
        return conversion.answer(self.solution.name, self._computed(arrays))

    @property
    def _title(self) -> str:
        return self.solution.equation.title

    def _computed(self, arrays: Mapping[str, Values]) -> Values:
        parts = {
            slot: arrays[name][..., axis] if symbol.vector else arrays[name]
            for name, symbol in self.inputs.items()
            for axis, slot in enumerate(slots(symbol))
        }
        try:
            shape = np.broadcast_shapes(*(each.shape for each in parts.values()))
        except ValueError:
            shapes = ", ".join(f"{name} is {each.shape}" for name, each in arrays.items() if each.ndim)
            raise ValueError(f"{self._title} got arrays whose shapes do not fit: {shapes}") from None
        flat = {
            slot: np.broadcast_to(each, shape).reshape(-1) if each.ndim else each[()]
            for slot, each in parts.items()
        }
        try:
            answer = self._runner(flat, math.prod(shape))
        except Refused as refusal:
            raise ValueError(self._complaint(refusal, flat, shape)) from None
        if self.solution.unknown.vector:
            return answer.reshape(*shape, len(AXES))
        return answer.reshape(shape) if shape else float(answer[0, 0])

    def _require_names(self, positional: Sequence[Any], given: Mapping[str, Any]) -> None:
        takes = f"{self._title} gives {self.solution.name} from {', '.join(self.inputs) or 'no input'}"
        missing = [name for name in self.inputs if name not in given]
        if positional:
            raise TypeError(f"{takes}, each given by name")
        for name in given:
            if name not in self.inputs:
                raise TypeError(f"{name} is not an input{suggestion(name, missing)}: {takes}")
        if missing:
            raise TypeError(f"{', '.join(missing)} {'are' if missing[1:] else 'is'} missing: {takes}")

    def _floats(self, name: str, value: Any) -> Values:
        # NumPy would drop a unit or a mask without a word.
        if any(getattr(value, each, None) is not None for each in ("unit", "units")) or np.ma.is_masked(
            value
        ):
            raise TypeError(
                f"{self._title} needs {name} as plain numbers or a Quantity of astropy or pint, with no mask"
            )
        try:
            array = np.asarray(value)
            is_exact = array.dtype == object and all(isinstance(each, Real | Decimal) for each in array.flat)
            floats = array.astype(float, copy=False) if array.dtype.kind in "iuf" or is_exact else None
        except (ValueError, OverflowError) as error:
            raise ValueError(f"{self._title} cannot take {name} as floats: {error}") from None
        if floats is None:
            kind = f"an array of {array.dtype}" if array.ndim else type(value).__name__
            raise TypeError(f"{self._title} needs {name} as a real number or an array of them, not {kind}")
        if self.inputs[name].vector and floats.shape[-1:] != (len(AXES),):
            raise ValueError(f"{self._title} needs the vector {name} in the shape (…, 3), not {floats.shape}")
        return floats

    def _complaint(self, refusal: Refused, flat: Mapping[Sym, Values], shape: tuple[int, ...]) -> str:
        solution, shown = self.solution, refusal.shown

        def spelt(numbers: Sequence[Values]) -> str:
            floats = tuple(float(each[refusal.index] if np.ndim(each) else each) for each in numbers)
            return repr(floats if floats[1:] else floats[0])

        of_answer = solution.unknown in symbols(shown)
        blamed = {
            name: [flat[slot] for slot in slots(symbol)]
            for name, symbol in self.inputs.items()
            if of_answer or symbol in symbols(shown)
        }
        given = ", ".join(f"{name} = {spelt(each)}" for name, each in blamed.items())
        if any(each[0].ndim for each in blamed.values()):
            given += f" at index {', '.join(map(str, np.unravel_index(refusal.index, shape)))}"
        needs = "finite numbers" if isinstance(shown, Finite) else to_plain(shown)
        if not of_answer:
            return f"{self._title} needs {needs}, but got {given}"
        if shown == solution.equation.relation:
            return f"{self._title} allows no {solution.name} for {given}: none meets {needs}"
        return (
            f"{self._title} needs {needs}, but {solution.name} would be {spelt(refusal.answer)} for {given}"
        )
