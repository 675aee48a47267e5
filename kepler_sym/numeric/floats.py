"""Core terms in floating point: the fast filter. Nothing here is evidence until balls confirm it."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any, TypeAlias

from kepler_sym.kernel import Jet, Length, Needs, whole
from kepler_sym.terms import Add, Call, Const, Integral, Mul, Num, Pow, Root, Term, remembered

Point: TypeAlias = dict[Term, float]
"""Values for the unknowns: jets, and integrals taken whole."""

TOLERANCE = 1e-9
_SIGNS = {"=": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}

Operation: TypeAlias = tuple[
    Callable[[Sequence[float]], float], Callable[[Sequence[float], float], Sequence[float]]
]
"""The value from the arguments, and the slopes from the arguments and the value."""

_CALLS: dict[str, Operation] = {
    "exp": (lambda a: math.exp(a[0]), lambda _, y: [y]),
    "ln": (lambda a: math.log(a[0]), lambda a, _: [1 / a[0]]),
    "sin": (lambda a: math.sin(a[0]), lambda a, _: [math.cos(a[0])]),
    "cos": (lambda a: math.cos(a[0]), lambda a, _: [-math.sin(a[0])]),
    "arctan": (lambda a: math.atan(a[0]), lambda a, _: [1 / (1 + a[0] ** 2)]),
    "arcsin": (lambda a: math.asin(a[0]), lambda a, _: [1 / math.sqrt(max(1 - a[0] ** 2, 1e-300))]),
    "erf": (lambda a: math.erf(a[0]), lambda a, _: [2 * math.exp(-(a[0] ** 2)) / math.sqrt(math.pi)]),
    "Gamma": (
        lambda a: math.gamma(a[0]) if a[0] > 0 else math.nan,
        lambda a, y: [y * (math.lgamma(a[0] + 1e-6) - math.lgamma(a[0])) / 1e-6],
    ),
}
FAILURES = (ArithmeticError, ValueError)


@remembered(1 << 15)
def _operation(term: Term) -> Operation:
    """Of all but sums and products, which are done in line."""
    match term:
        case Num(value):
            return lambda _: float(value), lambda *_: ()
        case Const():
            return lambda _: math.pi, lambda *_: ()
        case Pow():
            n = whole(term)
            return lambda a: a[0] ** n, lambda a, _: [n * a[0] ** (n - 1) if n else 0.0]
        case Root(_, degree):
            return (
                lambda a: math.copysign(math.pow(abs(a[0]) if degree % 2 else a[0], 1 / degree), a[0]),
                lambda a, y: [y / degree / a[0] if y else 0.0],
            )
        case Length():
            return lambda a: math.hypot(*a), lambda a, y: [each / y if y else 0.0 for each in a]
        case Needs():
            return lambda a: a[0], lambda *_: (1.0, 0.0)
    assert isinstance(term, Call)
    return _CALLS[term.name]


def _operands(term: Term) -> list[Term]:
    return (
        [term.base] if isinstance(term, Pow) else [each for each in term.children if isinstance(each, Term)]
    )


def is_unknown(term: Term) -> bool:
    return isinstance(term, Jet | Integral)


@remembered(1 << 15)
def unknowns(term: Term) -> tuple[Term, ...]:
    if is_unknown(term):
        return (term,)
    return tuple(dict.fromkeys(each for operand in _operands(term) for each in unknowns(operand)))


_SUM, _PRODUCT, _OTHER = range(3)


class Tape:
    """One core term, ready to be evaluated many times. Sums and products are binary, and done in line."""

    def __init__(self, term: Term) -> None:
        self.term, self.unknowns = term, unknowns(term)
        self._program: list[tuple[int, int, Any, Any]] = []
        self._blank = [0.0] * len(self.unknowns)
        slots = {each: slot for slot, each in enumerate(self.unknowns)}

        def emit(kind: int, a: object, b: object) -> int:
            self._program.append((kind, len(self._blank), a, b))
            self._blank.append(0.0)
            return len(self._blank) - 1

        def place(part: Term) -> int:
            if (slot := slots.get(part)) is None:
                places = [place(each) for each in _operands(part)]
                if isinstance(part, Add | Mul):
                    kind = _SUM if isinstance(part, Add) else _PRODUCT
                    slot = reduce(lambda a, b: emit(kind, a, b), places)
                elif isinstance(part, Num) and abs(part.value) < 1e300:
                    slot = len(self._blank)
                    self._blank.append(float(part.value))
                else:
                    slot = emit(_OTHER, _operation(part), places)
                slots[part] = slot
            return slot

        self._result = place(term)
        self._last: tuple[list[float] | None, tuple[float, list[float], float]] = None, (0.0, [], 0.0)

    def run(self, point: Mapping[Term, float]) -> tuple[float, list[float], float]:
        """The value, its slope in each unknown, and the size that rounding errors are relative to."""
        inputs = [point[each] for each in self.unknowns]
        if inputs != self._last[0]:
            try:
                self._last = inputs, self._run(inputs + self._blank[len(inputs) :])
            except FAILURES:
                self._last = inputs, (math.nan, [], math.nan)
        return self._last[1]

    def _run(self, values: list[float]) -> tuple[float, list[float], float]:
        for kind, slot, a, b in self._program:
            if kind == _PRODUCT:
                values[slot] = values[a] * values[b]
            elif kind == _SUM:
                values[slot] = values[a] + values[b]
            else:
                values[slot] = a[0]([values[each] for each in b])
        slopes = [0.0] * len(values)
        slopes[self._result] = 1.0
        for kind, slot, a, b in reversed(self._program):
            if weight := slopes[slot]:
                if kind == _PRODUCT:
                    slopes[a] += weight * values[b]
                    slopes[b] += weight * values[a]
                elif kind == _SUM:
                    slopes[a] += weight
                    slopes[b] += weight
                else:
                    for each, slope in zip(b, a[1]([values[each] for each in b], values[slot]), strict=True):
                        slopes[each] += weight * slope
        scale = sum(map(abs, map(operator.mul, slopes, values)))
        return values[self._result] if math.isfinite(scale) else math.nan, slopes[: len(self.unknowns)], scale


tape = remembered(1 << 13)(Tape)


class Sample:
    """A point at which many terms are evaluated once each. `draw` gives a value to each new unknown."""

    def __init__(self, point: Point, draw: Callable[[Term], float]) -> None:
        self.point, self._draw = point, draw
        self._known: dict[Term, tuple[float, float]] = {}

    def measure(self, term: Term) -> tuple[float, float]:
        """The value, and the size that its rounding error is relative to. NaN where it is undefined."""
        if (known := self._known.get(term)) is None:
            known = self._known[term] = self._measure(term)
        return known

    def _measure(self, term: Term) -> tuple[float, float]:
        if isinstance(term, Add):
            value = size = 0.0
            for part, error in map(self.measure, term.terms):
                value, size = value + part, size + error
            return value, abs(value) + size
        if isinstance(term, Mul):
            value, size = 1.0, 0.0
            for part, error in map(self.measure, term.factors):
                value, size = value * part, size * abs(part) + error * abs(value)
            return value, abs(value) + size
        if is_unknown(term):
            if term not in self.point:
                self.point[term] = self._draw(term)
            return self.point[term], abs(self.point[term])
        compute, differentiate = _operation(term)
        measured = [self.measure(each) for each in _operands(term)]
        args = [value for value, _ in measured]
        if isinstance(term, Root) and compares(*measured[0], "="):
            # As in √(2 − y²) at y = √2, where rounding may leave the radicand just below 0.
            args = [0.0]
        try:
            value = compute(args) + 0 * sum(args)
            slopes = differentiate(args, value)
        except FAILURES:
            return math.nan, math.nan
        return value, abs(value) + sum(
            abs(slope) * size for slope, (_, size) in zip(slopes, measured, strict=True)
        )


def compares(value: float, scale: float, op: str) -> bool | None:
    """Whether `value op 0`, allowing for rounding; None if it is undefined."""
    if not math.isfinite(value + scale):
        return None
    return (0 if abs(value) <= TOLERANCE * scale else 1 if value > 0 else -1) in _SIGNS[op]
