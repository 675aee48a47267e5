"""A solution as steps on single floats. NumPy runs them, and the generated source spells them out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from kepler_sym.programs import rounding
from kepler_sym.programs.angles import Turn
from kepler_sym.programs.floating import (
    Choice,
    Finite,
    Primitive,
    components,
    in_numbers,
    minus,
    negated,
    slots,
    total,
)
from kepler_sym.programs.roots import ends, isolated
from kepler_sym.programs.solving import Search, Solution
from kepler_sym.terms import (
    INFINITY,
    ONE,
    TWO,
    ZERO,
    Abs,
    Add,
    And,
    Call,
    Div,
    Formula,
    Neg,
    Not,
    Rel,
    Sym,
    Term,
    symbols,
)

LOW, HIGH, OFFSET = LOCALS = Sym("#low"), Sym("#high"), Sym("#offset")


@dataclass(frozen=True)
class Let:
    name: Sym
    value: Term


@dataclass(frozen=True)
class Require:
    """`test` is evaluated, and `shown` is what the user is told is needed."""

    test: Formula
    shown: Formula


@dataclass(frozen=True)
class FindZero:
    """Move `name`, between `LOW` and `HIGH`, to where the rising `gap` vanishes."""

    name: Sym
    gap: Term
    slope: Term


Instruction = Let | Require | FindZero


def program(solution: Solution) -> list[Instruction]:
    """It starts with each input in its `slots`, and ends with the answer in its own."""
    unknown, method, inputs = solution.unknown, solution.method, solution.inputs.values()
    dimensions, after = solution.equation.dimensions, [each.formula for each in solution.after]
    # A pure number is compared with 1: e = 1 − r/a may come out as −10⁻¹⁶.
    pure = [each for each in inputs if (own := dimensions[each]) and own.is_pure and not each.vector]
    steps: list[Instruction] = [
        Require(Finite(slot), Finite(each)) for each in inputs for slot in slots(each)
    ]
    for fact in solution.before:
        steps.append(_require(fact, {each: Add((Abs(each), ONE)) for each in pure if each in fact.children}))
    for each in inputs:
        steps += _brought_within(each, (fact for fact in solution.before if symbols(fact) == (each,)))
    scales: rounding.Scales = {}
    if isinstance(method, Search):
        steps += _searching(unknown, method)
    elif isinstance(method, Turn):
        steps += _turning(unknown, method)
        scales = {unknown: Add((Abs(unknown), method.period))}
    else:
        values = dict(zip(slots(unknown), components(method), strict=True))
        steps += [Let(slot, _safe(value)) for slot, value in values.items()]
        scales = {slot: rounding.scale(value, {}) for slot, value in values.items()}
    # An equation is what the answer has to be held to, so the answer's own rounding is no excuse there.
    steps += [_require(fact, {} if fact in solution.equation.relations else scales) for fact in after]
    steps += [Require(Finite(slot), Finite(unknown)) for slot in slots(unknown)]
    return [*steps, *_brought_within(unknown, after)]


def _safe(term: Term) -> Term:
    return rounding.clamped(rounding.stable(term))


def _require(fact: Formula, scales: rounding.Scales) -> Require:
    return Require(rounding.clamped(rounding.tested(fact, scales)), fact)


def _brought_within(symbol: Sym, facts: Iterable[Formula]) -> Iterator[Let]:
    for side, end in ends(facts, symbol).items():
        if end.is_closed:
            yield Let(
                symbol, Primitive("max" if side == "low" else "min", (symbol, _safe(in_numbers(end.value))))
            )


def _turning(angle: Sym, turn: Turn) -> Iterator[Let]:
    """Of the values that fit, the one nearest to the middle of the range; from an open end, the other end."""
    low, high, period = map(in_numbers, (turn.low.value, turn.high.value, turn.period))
    (principal,) = isolated(
        in_numbers(turn.phase), Primitive("atan2", (in_numbers(turn.sine), in_numbers(turn.cosine))), angle
    )
    yield Let(angle, _safe(principal))
    yield Let(
        angle, Add((angle, rounding.nearest_multiple(minus(Div(total([low, high]), TWO), angle), period)))
    )
    if not turn.low.is_closed and turn.high.is_closed:
        yield Let(angle, Choice(Rel("<=", angle, low), Add((angle, period)), angle))
    if not turn.high.is_closed and turn.low.is_closed:
        yield Let(angle, Choice(Rel(">=", angle, high), minus(angle, period), angle))


def _searching(x: Sym, search: Search) -> Iterator[Instruction]:
    """If x is an offset plus something periodic, the offset's whole turns are set aside, and added last."""
    gap, slope = in_numbers(search.gap), in_numbers(search.slope)
    turns: Term = ZERO
    if (parts := rounding.summands(gap, x)) and _is_periodic(parts, x):
        offset = total(negated(each.term) for each in parts if each.core is None)
        yield Let(OFFSET, rounding.reduced(_safe(offset)))
        gap, turns = (
            total([*(each.term for each in parts if each.core), Neg(OFFSET)]),
            minus(_safe(offset), OFFSET),
        )
    yield Let(LOW, minus(_safe(in_numbers(search.low)), turns) if search.low else Neg(INFINITY))
    yield Let(HIGH, minus(_safe(in_numbers(search.high)), turns) if search.high else INFINITY)
    if search.low or search.high:
        nearer = Primitive("min", (Abs(LOW), Abs(HIGH)))
        inset = Primitive("min", (Add((ONE, nearer)), Div(minus(HIGH, LOW), TWO)))
        inside = Choice(Rel(">=", LOW, ZERO), Add((LOW, inset)), minus(HIGH, inset))
        yield Let(x, Choice(And((Rel("<", LOW, ZERO), Rel(">", HIGH, ZERO))), ZERO, inside))
    else:
        yield from first_guess(gap, x)
    yield FindZero(x, _safe(gap), _safe(slope))
    if turns != ZERO:
        yield Let(x, Add((x, turns)))


def _is_periodic(parts: list[rounding.Summand], x: Sym) -> bool:
    others = [each for each in parts if each.core not in (None, Call("sin", x), Call("cos", x))]
    return others == [rounding.Summand(1, ONE, x)]


def first_guess(gap: Term, x: Sym) -> Iterator[Let]:
    """Solve twice for the x in the term that grows fastest, with the last guess in the others."""
    yield Let(x, ZERO)
    parts = rounding.summands(gap, x) or []
    growing = [each for core in (Call("sinh", x), x) for each in parts if each.core == core and each.sign > 0]
    if growing and not any(each.core in (Call("exp", x), Call("cosh", x)) for each in parts):
        main = growing[0]
        others = total(negated(each.term) for each in parts if each is not main)
        guess = others if main.factor == ONE else Div(others, main.factor)
        guess = rounding.clamped(guess if main.core == x else Call("arcsinh", guess))
        guess = guess if main.factor == ONE else Choice(Rel("=", main.factor, ZERO), ZERO, guess)
        yield from (Let(x, guess), Let(x, guess), Let(x, Choice(Not(Finite(x)), ZERO, x)))
