"""Run a function that cannot be read, at sample and edge values. That can refute it, and never prove it."""

from __future__ import annotations

import inspect
import math
import sys
import sysconfig
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from random import Random
from types import FrameType
from typing import Any

import numpy as np

from kepler_sym.programs import rounding
from kepler_sym.programs.agreement import Agreement, digits_apart
from kepler_sym.programs.code_reading import MOST_GUESSES, Reading
from kepler_sym.programs.equation import Equation, Unsolvable
from kepler_sym.programs.evaluation import Tape, Values
from kepler_sym.programs.floating import AXES, components, slots
from kepler_sym.programs.functions import Function, made
from kepler_sym.programs.python_formula import Code, is_number
from kepler_sym.programs.roots import ends
from kepler_sym.terms import Sym, symbols

TOLERANCE = 1e-5
"""A solver may stop early. It is wrong if both its answer and its residual are off by more than this."""
ORDINARY, AT_EDGES, TRIES_EACH = 60, 240, 10
MOST_LINES, MOST_RUNAWAYS = 20_000, 10
"""A call is stopped after so many lines of its own code, and the trial after so many such calls."""

_RANGES = ((0.05, 0.95), (0.5, 4), (-3, 3), (1, 10))
_EDGES = (0, 1e-6, -1e-6, 0.01, 0.1, 1, -1, math.pi / 2, math.pi, -math.pi, math.tau, 100)
_INSETS = (0, 1e-1, 1e-2, 1e-3, 1e-6)
_INSTALLED = tuple(sysconfig.get_path(each) for each in ("stdlib", "purelib", "platlib"))

Case = Mapping[Sym, Values]
"""A number or a vector for each symbol, at which the result holds."""


class _Runaway(BaseException):
    """Not an `Exception`, which the function might catch."""


def outline(function: Any, known: Callable[[str], object]) -> Code:
    """All that can be said of a function without reading it. An option such as `tol=None` is left alone."""
    code = Code(getattr(function, "__name__", type(function).__name__))
    for name, each in _parameters(function).items():
        if each.default is each.empty or is_number(each.default) or known(name):
            code.arguments[name] = Sym(f"argument {name}")
            code.defaults |= {name: each.default} if is_number(each.default) else {}
    code.computed += code.arguments.values()
    return code


def _parameters(function: Any) -> dict[str, inspect.Parameter]:
    try:
        every = inspect.signature(function).parameters
    except (TypeError, ValueError):
        return {}
    return {
        name: each for name, each in every.items() if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    }


@dataclass
class Trial:
    """`unread` is the answer so far, which says why there is no formula."""

    function: Any
    equation: Equation
    unknown: Sym
    unread: Agreement

    def run(self, ways: Sequence[Reading]) -> Agreement:
        """Wrong only if it is wrong however its names are matched."""
        if len(ways) > MOST_GUESSES:
            return self.untested("too many of its names are not the result's. Match them with names=")
        taken = {symbol for term in ways[0].meanings.values() for symbol in symbols(term)}
        if missing := [name for name, x in self.equation.names.items() if x not in (*taken, self.unknown)]:
            return self.untested(f"it does not take {', '.join(missing)}")
        if not (cases := list(self._cases())):
            return self.untested(f"no values were found that meet {self.equation.title}")
        answers = []
        for reading in ways:
            guessed = (f"It is a guess that {' and '.join(reading.guesses)}.",) * bool(reading.guesses)
            notes = (*self.unread.notes, *reading.notes, *guessed)
            answer, agreed = self._tried(reading, cases)
            answers.append((replace(answer, notes=(*notes, *answer.notes)), agreed))
        return max(answers, key=lambda each: (each[0].verdict != "wrong", each[1]))[0]

    def untested(self, reason: str) -> Agreement:
        return replace(self.unread, notes=(*self.unread.notes, f"Nor was it run: {reason}."))

    def _cases(self) -> Iterator[Case]:
        if not (solver := self._solver()):
            return
        random, facts = Random(0), self.equation.facts
        edges = {each: [*_EDGES, *_near_ends(each, facts)] for each in solver.inputs.values()}

        def number(symbol: Sym, at_edge: bool) -> float:
            if at_edge and random.choice((True, True, False)):
                return float(random.choice(edges[symbol]))
            return float(f"{random.uniform(*random.choice(_RANGES)):.3g}")

        def draw(symbol: Sym, at_edge: bool) -> Values:
            if not symbol.vector:
                return number(symbol, at_edge)
            vector = np.array([random.choice((1, -1)) * number(symbol, at_edge) for _ in AXES])
            return vector / (np.linalg.norm(vector) or 1) if symbol.name.startswith(r"\hat") else vector

        def allowed(count: int, at_edge: bool) -> Iterator[Case]:
            for _ in range(count * TRIES_EACH):
                inputs = {name: draw(symbol, at_edge) for name, symbol in solver.inputs.items()}
                try:
                    answer = solver(**inputs)
                except ValueError:
                    continue
                yield {solver.inputs[name]: x for name, x in inputs.items()} | {
                    solver.solution.unknown: answer
                }

        yield from islice(allowed(ORDINARY, False), ORDINARY)
        yield from islice(allowed(AT_EDGES, True), AT_EDGES)

    def _solver(self) -> Function | None:
        """For the unknown if that is unique, and else for any symbol."""
        for name in (self.equation.name_of(self.unknown), *self.equation.names):
            try:
                return made(self.equation, name, frozenset(self.equation.names))
            except Unsolvable:
                continue
        return None

    def _tried(self, reading: Reading, cases: Sequence[Case]) -> tuple[Agreement, int]:
        """The answer for one way of matching the names, and in how many cases the function agreed."""
        code, name = reading.code, self.equation.name_of(self.unknown)
        meanings = {each: reading.meanings[blank] for each, blank in code.arguments.items()}
        tapes = {each: Tape(components(term)) for each, term in meanings.items() if symbols(term)}
        gaps, failures, runaways = list[float](), list[str](), 0
        with np.errstate(all="ignore"):
            for case in cases:
                numbers = _numbers(case)
                try:
                    given = self._called({each: _value(tape(numbers)) for each, tape in tapes.items()})
                except _Runaway:
                    failures.append(f"with {self._spelt(case)} it had not returned after {MOST_LINES} lines")
                    if (runaways := runaways + 1) == MOST_RUNAWAYS:
                        break
                    continue
                except Exception as error:  # noqa: BLE001 (a guard may raise anything)
                    failures.append(f"with {self._spelt(case)} it raised {error!r}")
                    continue
                due = case[self.unknown]
                gap = float(np.linalg.norm(given - due)) / max(1, float(np.linalg.norm(due)))
                if not gap <= TOLERANCE and not self._fits({**case, self.unknown: given}):
                    return self._wrong(code, case, given), len(gaps)
                gaps.append(gap)
        notes = []
        if gaps:
            notes.append(
                f"It was run, and gave {name} in {len(gaps)} sample and edge cases, "
                f"with a difference of at most {max(gaps):.0e}. That is no proof."
            )
        if failures:
            notes.append(f"It gave no answer in {len(failures)} of the cases: {failures[0]}.")
        return replace(self.unread, notes=tuple(notes)), len(gaps)

    def _called(self, arguments: Mapping[str, Values]) -> Values:
        """With single numbers or, if it is written for arrays alone, with arrays of one."""
        try:
            returned = self._call(arguments)
        except (TypeError, AttributeError, IndexError):
            returned = self._call({name: np.array([each]) for name, each in arguments.items()})
        array = np.asarray(returned)
        if array.dtype.kind not in "iuf" or array.size != len(slots(self.unknown)):
            raise TypeError(
                f"it returned a {type(returned).__name__}, which is no value of {self.unknown.name}"
            )
        return _value(list(array.astype(float).flat))

    def _call(self, arguments: Mapping[str, Values]) -> Any:
        def is_by_place(each: inspect.Parameter) -> bool:
            return each.kind == each.POSITIONAL_ONLY or (
                each.kind != each.KEYWORD_ONLY and each.name in arguments
            )

        parameters = _parameters(self.function)
        by_place = list(takewhile(lambda name: is_by_place(parameters[name]), parameters))
        by_name = {name: each for name, each in arguments.items() if name not in by_place}
        own_file = getattr(getattr(self.function, "__code__", None), "co_filename", "")
        with _line_limit(own_file):
            return self.function(*(arguments.get(x, parameters[x].default) for x in by_place), **by_name)

    def _fits(self, case: Case) -> bool:
        """Another root fits, and so does a poor answer where the equation hardly feels it."""
        numbers = _numbers(case)
        facts = [rounding.tested(each, {}) for each in self.equation.facts]
        residuals = (Tape(rounding.residual(each))(numbers) for each in self.equation.relations)
        is_near = all(gap <= TOLERANCE * max(1, size) < math.inf for gap, size in residuals)
        return is_near and all(Tape(facts)(numbers))

    def _wrong(self, code: Code, case: Case, given: Values) -> Agreement:
        name, due = self.equation.name_of(self.unknown), case[self.unknown]
        digits = max(
            digits_apart(a, b) for a, b in zip(np.ravel(due), np.ravel(given), strict=True) if a != b
        )
        message = (
            f"With {self._spelt(case)}, {code.name} gives {_shown(given, digits)}, "
            f"but {self.equation.title} has {name} = {_shown(due, digits)}."
        )
        if (
            not self.unknown.vector
            and math.isfinite(given)
            and abs(math.remainder(given - due, math.tau)) <= TOLERANCE
        ):
            message += " The two differ by whole turns: if that is meant, narrow the inputs with assuming=."
        values = {
            self.equation.name_of(symbol): each if not np.ndim(each) else tuple(map(float, each))
            for symbol, each in case.items()
        }
        return replace(self.unread, verdict="wrong", message=message, counterexample=values, notes=())

    def _spelt(self, case: Case) -> str:
        inputs = (each for each in case if each != self.unknown)
        return ", ".join(f"{self.equation.name_of(each)} = {_shown(case[each], 15)}" for each in inputs)


def _near_ends(symbol: Sym, facts: Sequence[Any]) -> Iterator[float]:
    for side, end in ends(facts, symbol).items():
        if not symbols(end.value):
            (value,) = Tape([end.value])({})
            yield from (value + (inset if side == "low" else -inset) for inset in _INSETS)


def _numbers(case: Case) -> dict[Sym, Values]:
    return {
        slot: x
        for symbol, value in case.items()
        for slot, x in zip(slots(symbol), np.ravel(value), strict=True)
    }


def _value(parts: Sequence[Values]) -> Values:
    return np.array(parts) if parts[1:] else float(parts[0])


def _shown(value: Values, digits: int) -> str:
    text = ", ".join(f"{each:.{digits}g}" for each in np.ravel(value))
    return f"({text})" if np.ndim(value) else text


@contextmanager
def _line_limit(own_file: str) -> Iterator[None]:
    """Stop a loop that does not end. Libraries are not counted, so that no import is cut short."""
    left = MOST_LINES

    def count(frame: FrameType, event: str, argument: object) -> Any:
        nonlocal left
        if (left := left - 1) < 0:
            raise _Runaway
        return count

    def enter(frame: FrameType, event: str, argument: object) -> Any:
        file = frame.f_code.co_filename
        return count if file == own_file or not file.startswith((*_INSTALLED, "<frozen")) else None

    previous = sys.gettrace()
    sys.settrace(enter)
    try:
        yield
    finally:
        sys.settrace(previous)
