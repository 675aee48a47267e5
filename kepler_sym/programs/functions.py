"""A result as a numeric function."""

from __future__ import annotations

import inspect
import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np

from kepler_sym.meaning import Written
from kepler_sym.notation import to_plain
from kepler_sym.programs import codegen
from kepler_sym.programs.equation import Equation, Verified, equation_of, suggestion
from kepler_sym.programs.evaluation import BLOCK, Tape, Values, find_zero
from kepler_sym.programs.solving import Check, Search, Solution, solve
from kepler_sym.terms import ZERO, Abs, Formula, Num, Rel, Root, Sym, swap, symbols

_LARGEST = Num(Fraction(sys.float_info.max))
_MADE: dict[object, Function] = {}


def function(result: Verified, unknown: str, assuming: Written = ()) -> Function:
    return _made(equation_of(result, str(unknown), assuming), str(unknown))


def _made(equation: Equation, unknown: str) -> Function:
    if (key := (equation.title, equation.relation, equation.facts, unknown)) not in _MADE:
        _MADE[key] = Function(solve(equation, unknown))
    return _MADE[key]


class Function:
    """Call it with each input by name, as a number or an array. Arrays broadcast together.

    A missing or unknown name raises `TypeError`, and a value that the result does not allow `ValueError`.
    """

    def __init__(self, solution: Solution) -> None:
        self.solution, self.inputs = solution, solution.inputs
        self.__name__ = solution.identifier
        keyword = inspect.Parameter.KEYWORD_ONLY
        self.__signature__ = inspect.Signature([inspect.Parameter(name, keyword) for name in self.inputs])
        method, checks = solution.method, (*solution.before, *solution.after)
        self._limits = {each: _limits(each, checks) for each in solution.equation.names.values()}
        self._unproved = _limits(solution.unknown, [each for each in checks if not each.is_proved], math.inf)
        tests = [each.test for each in checks if not _is_limit(each)]
        if isinstance(method, Search):
            self._search = Tape([method.gap, method.slope])
            self._tape = Tape(tests)
        else:
            # A negative radicand needs no test of its own: the answer is NaN.
            if isinstance(method, Root) and method.degree == 2:
                tests = [each for each in tests if each != Rel(">=", method.arg, ZERO)]
            self._tape = Tape([method, *(swap(each, {solution.unknown: method}) for each in tests)])

    def __repr__(self) -> str:
        return f"<{self.solution.name}({', '.join(self.inputs)}): {self.solution}>"

    def __reduce__(self) -> tuple[object, ...]:
        """A theorem cannot be stored, so another process solves the equation again."""
        return _made, (self.solution.equation, self.solution.name)

    def source(self, language: str = "python") -> str:
        """The same function, checks included, for single numbers: in "python" or in "c"."""
        return codegen.source(self.solution, language)

    def __call__(self, *positional: Any, **given: Any) -> Any:
        self._require_names(positional, given)
        arrays = {name: self._floats(name, given[name]) for name in self.inputs}
        try:
            shape = np.broadcast_shapes(*(each.shape for each in arrays.values()))
        except ValueError:
            shapes = ", ".join(f"{name} is {each.shape}" for name, each in arrays.items() if each.ndim)
            raise ValueError(f"{self._title} got arrays whose shapes do not fit: {shapes}") from None
        flat = {
            self.inputs[name]: np.broadcast_to(each, shape).reshape(-1) if each.ndim else each[()]
            for name, each in arrays.items()
        }
        answer = np.empty(math.prod(shape))
        if (block := self._fill(answer, flat)) is not None:
            with np.errstate(all="ignore"):
                raise ValueError(self._complaint(flat, answer, block, shape))
        return answer.reshape(shape) if shape else float(answer[0])

    @property
    def _title(self) -> str:
        return self.solution.equation.title

    def _require_names(self, positional: Sequence[Any], given: Mapping[str, Any]) -> None:
        takes = f"{self._title} gives {self.solution.name} from {', '.join(self.inputs)}"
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
        if hasattr(value, "unit") or hasattr(value, "units") or np.ma.is_masked(value):
            raise TypeError(f"{self._title} needs {name} as plain numbers, with no unit and no mask")
        try:
            array = np.asarray(value)
            is_exact = array.dtype == object and all(isinstance(each, Real | Decimal) for each in array.flat)
            if array.dtype.kind in "iuf" or is_exact:
                return array.astype(float, copy=False)
        except (ValueError, OverflowError) as error:
            raise ValueError(f"{self._title} cannot take {name} as floats: {error}") from None
        kind = f"an array of {array.dtype}" if array.ndim else type(value).__name__
        raise TypeError(f"{self._title} needs {name} as a real number or an array of them, not {kind}")

    def _fill(self, answer: Values, values: Mapping[Sym, Values]) -> slice | None:
        """Compute `answer`. Returns the first block in which some check fails."""
        if not all(_is_within(each, *self._limits[name]) for name, each in values.items() if not each.ndim):
            return slice(0, 1)
        watched = [(each, *self._limits[name]) for name, each in values.items() if each.ndim]
        is_search = isinstance(self.solution.method, Search)
        blocks = self._searched(values, answer) if is_search else self._tape.sweep(values, answer)
        # Finite inputs give a finite answer unless the processor flags a fault, and the flags cost nothing.
        faults: list[str] = []
        with np.errstate(all="call", call=lambda fault, _: faults.append(fault)):
            for block, tests in blocks:
                limits = self._limits[self.solution.unknown] if faults or is_search else self._unproved
                within = (_is_within(x[block], low, high) for x, low, high in (*watched, (answer, *limits)))
                if not all(within) or not all(each.all() for each in tests):
                    return block
        return None

    def _searched(self, values: Mapping[Sym, Values], answer: Values) -> Iterator[tuple[slice, list[Values]]]:
        unknown, search = self.solution.unknown, self.solution.method
        assert isinstance(search, Search)
        # The iteration has many temporaries, and they too should fit in the cache.
        for start in range(0, len(answer), BLOCK // 4):
            here = _part(values, block := slice(start, start + BLOCK // 4))
            low = Tape([search.low])(here)[0] if search.low else -math.inf
            high = Tape([search.high])(here)[0] if search.high else math.inf
            answer[block] = find_zero(self._search, unknown, here, low, high)
            yield block, self._tape({**here, unknown: answer[block]})

    def _complaint(
        self, flat: Mapping[Sym, Values], answer: Values, block: slice, shape: tuple[int, ...]
    ) -> str:
        """Go through the checks one by one, those on the inputs first, to name the one that fails."""
        solution, values = self.solution, _part({**flat, self.solution.unknown: answer}, block)
        finite = {name: Rel("<=", Abs(name), _LARGEST) for name in values}
        tests: list[tuple[Formula, Formula | None]] = [
            *((finite[name], None) for name in flat),
            *((each.test, each.shown) for each in (*solution.before, *solution.after)),
            (finite[solution.unknown], None),
        ]
        outcomes = Tape([test for test, _ in tests])(values)
        passed, (test, shown) = next(each for each in zip(outcomes, tests, strict=True) if not each[0].all())
        offset, of_answer = int(np.argmin(passed)), solution.unknown in symbols(test)
        blamed = {name: values[x] for name, x in self.inputs.items() if of_answer or x in symbols(test)}
        given = ", ".join(f"{name} = {float(x[offset] if x.ndim else x)!r}" for name, x in blamed.items())
        if any(each.ndim for each in blamed.values()):
            given += f" at index {', '.join(map(str, np.unravel_index(block.start + offset, shape)))}"
        needs = to_plain(shown) if shown else "finite numbers"
        if not of_answer:
            return f"{self._title} needs {needs}, but got {given}"
        if shown == solution.equation.relation:
            return f"{self._title} allows no {solution.name} for {given}: none meets {needs}"
        value = float(values[solution.unknown][offset])
        return f"{self._title} needs {needs}, but {solution.name} would be {value!r} for {given}"


def _part(values: Mapping[Sym, Values], block: slice) -> dict[Sym, Values]:
    return {name: each[block] if each.ndim else each for name, each in values.items()}


def _is_limit(check: Check) -> bool:
    match check.test:
        case Rel("<" | "<=" | ">" | ">=", Sym(), Num()):
            return True
    return False


def _limits(symbol: Sym, checks: Sequence[Check], most: float = sys.float_info.max) -> tuple[float, float]:
    """The least and the greatest float allowed. Two passes over an array test these, and rule out NaN too."""
    low, high = -most, most
    for check in checks:
        match check.test:
            case Rel(">" | ">=" as op, name, Num(bound)) if name == symbol:
                low = max(low, math.nextafter(bound, math.inf) if op == ">" else float(bound))
            case Rel("<" | "<=" as op, name, Num(bound)) if name == symbol:
                high = min(high, math.nextafter(bound, -math.inf) if op == "<" else float(bound))
    return low, high


def _is_within(values: Values, low: float, high: float) -> bool:
    is_above = low == -math.inf or low <= np.minimum.reduce(values, None)
    return bool(is_above and (high == math.inf or np.maximum.reduce(values, None) <= high))
