"""A worked number: a verified formula, the same with numbers put in, and its value."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import TYPE_CHECKING

from kepler_sym import symbolic
from kepler_sym.chain.errors import DerivationError
from kepler_sym.chain.step import Step
from kepler_sym.engine import units_clash
from kepler_sym.meaning import Dimensions, Powers, Written, si_unit
from kepler_sym.notation import read_unit, to_plain
from kepler_sym.terms import ONE, And, Formula, Implies, Mul, Neg, Num, Rel, Sym, Term, Unit, swap, symbols

if TYPE_CHECKING:
    from kepler_sym.programs import Function

Value = float | str | tuple[float, str]
"""A number in SI units, "1.52 au", or (1.52, "au")."""

_NUMBER_AND_UNIT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*(.*)", re.DOTALL)
_NAMED_UNITS = ("N", "J", "W", "Pa", "C", "V")
_FLOAT_DIGITS = 17
_PLAIN_POWERS = range(-3, 6)
"""A number of one of these orders of magnitude is written without a power of ten."""


@dataclass(frozen=True)
class Measure:
    """One that was typed as text `is_as_typed`, and keeps every digit."""

    number: Decimal
    unit: Unit | None = None
    is_as_typed: bool = False

    @property
    def in_si(self) -> float:
        return float(self.number) * _size(self.unit)

    def shortened(self, digits: int) -> Measure:
        short = Decimal(f"{self.number:.{digits - 1}e}").normalize()
        return self if self.is_as_typed else replace(self, number=short)

    @property
    def term(self) -> Term:
        size = abs(self.number)
        is_plain = not size or size.adjusted() in _PLAIN_POWERS
        term = _with_unit(size, f"{size:f}" if is_plain else _scientific(size), self.unit)
        return Neg(term) if self.number < 0 else term


def answer(value: float, digits: int, unit: Unit | None = None) -> Term:
    """`value` to so many significant figures, each of which shows."""
    if not math.isfinite(value):
        raise DerivationError(f"a worked number came out as {value}")
    size = Decimal(f"{abs(value):.{digits - 1}e}")
    is_plain = not size or _PLAIN_POWERS.start <= size.adjusted() < digits
    term = _with_unit(size, f"{size:f}" if is_plain else _scientific(size), unit)
    return Neg(term) if value < 0 else term


def working(
    function: Function, line: Step, values: Mapping[Written, Value], unit: str, digits: int
) -> tuple[Formula, ...]:
    """The links of `symbol = formula = that in numbers ≈ value`, or an equation in numbers and its root."""
    solution, page = function.solution, line.derivation
    unknown, relation = solution.unknown, solution.equation.relation
    declared = Dimensions(page.context.dimensions.in_force())

    def dimension(symbol: Sym) -> Powers | None:
        return declared.of(symbol) if symbol.name in page.context.symbols else None

    named = {python_name(key): value for key, value in values.items()}
    if missing := [name for name in solution.inputs if name not in named]:
        raise DerivationError(f"a worked number for {solution.name} needs a value of {', '.join(missing)}")
    given = {name: _measure(name, named[name], dimension(each)) for name, each in solution.inputs.items()}
    wanted = _unit(solution.name, unit, dimension(unknown))

    def computed(inputs: Mapping[str, Measure]) -> Term:
        try:
            value = function(**{name: each.in_si for name, each in inputs.items()})
        except ValueError as error:
            raise DerivationError(str(error)) from None
        return answer(value / _size(wanted), digits, wanted)

    # The reader's calculator must give the answer too, so the inputs keep as many digits as that takes.
    value = computed(given)
    for kept in range(digits + 1, _FLOAT_DIGITS):
        shorter = {name: each.shortened(kept) for name, each in given.items()}
        try:
            if computed(shorter) == value:
                given = shorter
                break
        except DerivationError:  # Rounding has put an input on a bound.
            continue

    is_solved = relation.lhs == unknown and unknown not in symbols(relation.rhs)
    form = relation if is_solved else solution.form
    terms = {solution.inputs[name]: each.term for name, each in given.items()}
    numbers = swap(form, terms)
    _require_units_fit(swap(numbers, {unknown: value}), given, wanted)
    if form.lhs != unknown or unknown in symbols(form.rhs):
        # An angle may take both its sine and its cosine.
        both = [swap(each, terms) for each in solution.equation.relations]
        return (Implies(And(tuple(both)) if both[1:] else numbers, Rel("~", unknown, value)),)
    shown = form if line.printed == line.formula else replace(form, op="~")
    return shown, Rel("=", form.rhs, numbers.rhs), Rel("~", numbers.rhs, value)


def python_name(symbol: Written) -> str:
    """What `result.function` calls it."""
    if isinstance(symbol, str):
        return symbol if symbol.isidentifier() else symbolic.plain_name(symbol)
    if not isinstance(term := symbolic.to_term(symbol), Sym):
        raise DerivationError(f"{to_plain(term)} is not a symbol: give its Python name, such as 'r_dot'")
    return symbolic.plain_name(term.name)


def _measure(name: str, value: object, dimension: Powers | None) -> Measure:
    match value:
        case str() if found := _NUMBER_AND_UNIT.fullmatch(value):
            return Measure(Decimal(found[1]), _unit(name, found[2], dimension), is_as_typed=True)
        case (Real() as number, str() as unit) if math.isfinite(number):
            return Measure(Decimal(repr(float(number))), _unit(name, unit, dimension))
        case Real():
            return _measure(name, (value, ""), dimension)
    raise DerivationError(f'{name} needs a finite number, "1.5 km" or (1.5, "km"), not {value!r}')


def _unit(name: str, text: str, dimension: Powers | None) -> Unit | None:
    """With no `text`, the SI unit of the declared dimension."""
    named = (each for each in _NAMED_UNITS if read_unit(each).powers == dimension)
    if not (text := text.strip() or next(named, si_unit(dimension) if dimension else "")):
        return None
    unit = read_unit("°" if text in ("deg", "degree", "degrees") else text)
    if unit.powers is None:
        raise DerivationError(f"the unit {text!r}, of {name}, is not known")
    if dimension is not None and unit.powers != dimension:
        raise DerivationError(f"{name} is measured in {si_unit(dimension) or 'pure numbers'}, not in {text}")
    return unit


def _require_units_fit(line: Rel, given: Mapping[str, Measure], wanted: Unit | None) -> None:
    """Bare numbers are in SI units, and then only an SI unit can follow them."""
    has_units = any(each.unit and any(each.unit.powers or ()) for each in given.values())
    is_converted = wanted is not None and any(wanted.powers or ()) and wanted.factor != ONE
    if units_clash([line]) if has_units else is_converted:
        raise DerivationError(f"the units do not fit in {to_plain(line)}: give each value its unit")


def _size(unit: Unit | None) -> float:
    return float(symbolic.to_sympy(unit.factor)) if unit else 1.0


def _scientific(size: Decimal) -> str:
    mantissa, _, exponent = f"{size:e}".partition("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}"


def _with_unit(size: Decimal, text: str, unit: Unit | None) -> Term:
    number = Num(Fraction(size), text)
    return Mul((number, unit)) if unit else number
