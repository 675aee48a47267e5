"""Terms evaluated on NumPy arrays, and the search for the zero of a rising function."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from kepler_sym.programs.floating import Choice, Finite, Primitive
from kepler_sym.terms import (
    ONE,
    Abs,
    Add,
    And,
    Call,
    Const,
    Div,
    Mul,
    Neg,
    Node,
    Not,
    Num,
    Or,
    Pow,
    Rel,
    Root,
    Sym,
    Term,
    number,
    symbols,
)

Values = Any
"""A NumPy array or a single number."""

BLOCK = 1 << 15
"""Arrays are taken this many values at a time. A block stays in the cache, which pays for checking it."""
BATCH = BLOCK // 4
"""The same, for work with many temporaries."""
MOST_ITERATIONS = 2400
"""Enough to grow to the largest float and then bisect down to the smallest."""
TOLERANCE = 2.0**-47
"""A search ends with a step that is this small, relative to the answer."""

_COMPARISONS = {
    "=": np.equal,
    "!=": np.not_equal,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
}
_TESTS = {*_COMPARISONS.values(), np.logical_and, np.logical_or, np.logical_not, np.isfinite}
_PRIMITIVES: Mapping[str, Callable[..., Values]] = {
    "max": np.maximum,
    "min": np.minimum,
    "atan2": np.arctan2,
    "floor": np.floor,
}
_RECIPROCALS = {"cot": "tan", "sec": "cos", "csc": "sin", "coth": "tanh", "sech": "cosh", "csch": "sinh"}


def elementary(call: Call) -> Term:
    """`call` by the functions that NumPy, Python and C all have."""
    inverted = call.name.removeprefix("arc")
    if call.base is not None:
        return Div(Call("ln", call.arg), Call("ln", call.base))
    if call.name in _RECIPROCALS:
        return Div(ONE, Call(_RECIPROCALS[call.name], call.arg))
    if call.name == "arccot":
        return Add((Div(Const("pi"), number(2)), Neg(Call("arctan", call.arg))))
    if inverted in _RECIPROCALS:
        return Call(f"arc{_RECIPROCALS[inverted]}", Div(ONE, call.arg))
    return Call("ln", call.arg) if call.name == "log" else call


class Tape:
    """Some trees as one list of NumPy calls, in which whatever they share is computed once."""

    def __init__(self, trees: Sequence[Node]) -> None:
        self.slots: dict[object, int] = {}
        self.start: list[Values] = []
        self.calls: list[tuple[int, Callable[..., Values], tuple[int, ...]]] = []
        self.outputs = [self._slot(each) for each in trees]
        self.symbols = {each: slot for each, slot in self.slots.items() if isinstance(each, Sym)}

    def __call__(self, values: Mapping[Sym, Values]) -> list[Values]:
        cells = self.start.copy()
        for symbol, slot in self.symbols.items():
            cells[slot] = values[symbol]
        for slot, function, arguments in self.calls:
            cells[slot] = function(*[cells[each] for each in arguments])
        return [cells[each] for each in self.outputs]

    def sweep(self, values: Mapping[Sym, Values], answer: Values) -> Iterator[tuple[slice, list[Values]]]:
        """Evaluate flat arrays block by block, if the trees have no `Choice`, into `answer`.

        That takes the first output, and the others are yielded. What depends on single numbers alone is
        computed once, and a spent temporary is overwritten.
        """
        cells, arrays = self.start.copy(), {}
        for symbol, slot in self.symbols.items():
            cells[slot] = values[symbol]
            if cells[slot].ndim:
                arrays[slot] = cells[slot]
        last_use = {each: slot for slot, _, arguments in self.calls for each in arguments}
        varying, work, buffers = set(arrays), [], dict[int, Values]()
        for slot, function, arguments in self.calls:
            if varying.isdisjoint(arguments):
                cells[slot] = function(*[cells[each] for each in arguments])
                continue
            kind = bool if function in _TESTS else float
            spent = [
                buffers[each]
                for each in arguments
                if each in buffers
                and last_use[each] == slot
                and each not in self.outputs
                and buffers[each].dtype == kind
            ]
            buffers[slot] = spent[0] if spent else np.empty(min(BLOCK, len(answer)), kind)
            varying.add(slot)
            work.append((slot, function, arguments))
        for start in range(0, len(answer), BLOCK):
            block = slice(start, start + BLOCK)
            target = answer[block]
            for slot, array in arrays.items():
                cells[slot] = array[block]
            for slot, function, arguments in work:
                out = (
                    target if buffers[slot] is buffers.get(self.outputs[0]) else buffers[slot][: len(target)]
                )
                cells[slot] = function(*[cells[each] for each in arguments], out=out)
            if self.outputs[0] not in buffers:
                target[:] = cells[self.outputs[0]]
            yield block, [cells[each] for each in self.outputs[1:]]

    def _cell(self, key: object, value: Values = None) -> int:
        self.slots[key] = len(self.start)
        self.start.append(value)
        return self.slots[key]

    def _call(self, function: Callable[..., Values], *arguments: int) -> int:
        if (key := (function, arguments)) not in self.slots:
            self.calls.append((self._cell(key), function, arguments))
        return self.slots[key]

    def _slot(self, tree: Node) -> int:
        if tree in self.slots:
            return self.slots[tree]
        match tree:
            case Sym():
                return self._cell(tree)
            case Num(value):
                return self._cell(tree, np.float64(value))
            case Const("pi" | "e" | "inf" as name):
                return self._cell(tree, np.float64(getattr(math, name)))
            case Add((*rest, Neg(last))) if rest:
                return self._apply(np.subtract, Add(tuple(rest)), last)
            case Add((only,)) | Mul((only,)) | And((only,)) | Or((only,)):
                return self._slot(only)
            case Add((*rest, last)):
                return self._apply(np.add, Add(tuple(rest)), last)
            case Mul((*rest, last)):
                return self._apply(np.multiply, Mul(tuple(rest)), last)
            case And((*parts, final)):
                return self._apply(np.logical_and, And(tuple(parts)), final)
            case Or((*parts, final)):
                return self._apply(np.logical_or, Or(tuple(parts)), final)
            case Not(part):
                return self._apply(np.logical_not, part)
            case Finite(arg):
                return self._apply(np.isfinite, arg)
            case Primitive(name, args):
                return self._apply(_PRIMITIVES[name], *args)
            case Choice(condition, rare, usual):
                return self.slots.setdefault(
                    tree, self._apply(_patching(rare), condition, usual, *symbols(rare))
                )
            case Rel(op, lhs, rhs):
                return self._apply(_COMPARISONS[op], lhs, rhs)
            case Neg(arg):
                return self._apply(np.negative, arg)
            case Abs(arg):
                return self._apply(np.abs, arg)
            case Div(top, bottom):
                return self._apply(np.divide, top, bottom)
            case Pow(base, Num(value)) if value in (2, 3, 4):
                return self._slot(Mul((base,) * int(value)))
            case Pow(base, exponent):
                return self._apply(np.power, base, exponent)
            case Root(arg, 2 | 3 as degree):
                return self._apply(np.sqrt if degree == 2 else np.cbrt, arg)
            case Root(arg, degree):
                size = Pow(Abs(arg) if degree % 2 else arg, number(1, degree))
                return self._apply(np.copysign, size, arg)
            case Call(name, arg) if name != "factorial":
                if (plain := elementary(tree)) != tree:
                    return self._slot(plain)
                return self._apply(getattr(np, "log" if name == "ln" else name), arg)
        raise ValueError(f"a {getattr(tree, 'name', type(tree).__name__)} cannot be evaluated in floats")

    def _apply(self, function: Callable[..., Values], *arguments: Node) -> int:
        return self._call(function, *map(self._slot, arguments))


def part_of(values: Mapping[Sym, Values], places: Values) -> dict[Sym, Values]:
    return {name: each[places] if np.ndim(each) else each for name, each in values.items()}


def _patching(rare: Term) -> Callable[..., Values]:
    """A `Choice`, which works out its `rare` value only where that is wanted."""
    tape, names = Tape([rare]), symbols(rare)

    def patched(condition: Values, usual: Values, *inputs: Values) -> Values:
        values = dict(zip(names, inputs, strict=True))
        if not np.ndim(condition):
            return tape(values)[0] if condition else usual
        if not len(places := np.flatnonzero(condition)):
            return usual
        chosen = np.full(len(condition), usual)
        chosen[places] = tape(part_of(values, places))[0]
        return chosen

    return patched


def find_zero(
    tape: Tape, unknown: Sym, values: Mapping[Sym, Values], low: Values, high: Values, start: Values
) -> Values:
    """Where the first output of `tape` vanishes. It rises from `low` to `high`; the second is its slope.

    This is Newton's method, with no step longer than half the interval that is known to hold the zero. A
    step that overshoots has therefore halved that interval, so the iteration can neither cycle nor run away.
    """
    values = {name: values[name] for name in tape.symbols if name != unknown}
    size = max(map(np.size, (low, high, start, *values.values())))
    x, answer, places = np.broadcast_to(start, size), np.empty(size), np.arange(size)
    for _ in range(MOST_ITERATIONS):
        gap, slope = tape({**values, unknown: x})
        # x becomes the end on its own side of the zero. `np.where` would say so, at several times the cost.
        side = np.copysign(np.inf, -gap)
        low, high = np.maximum(low, np.minimum(x, side)), np.minimum(high, np.maximum(x, side))
        magnitude = abs(x)
        step = np.fmin(abs(gap / slope), np.minimum((high - low) / 2, 2 + 2 * magnitude))
        x = x - np.copysign(step, gap)
        is_moving = step > TOLERANCE * magnitude
        if np.count_nonzero(is_moving) <= len(x) // 2:
            answer[places] = x
            if not len(moving := np.flatnonzero(is_moving)):
                return answer
            x, low, high, places = (each[moving] for each in (x, low, high, places))
            values = part_of(values, moving)
    answer[places] = x
    return answer
