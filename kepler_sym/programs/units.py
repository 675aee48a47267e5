"""Quantities of astropy and of pint, to and from SI. Neither is imported: whoever has a quantity did that."""

from __future__ import annotations

import math
import re
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from kepler_sym.meaning import BASE_UNITS, Powers, si_unit


class DimensionError(TypeError, ValueError):
    """A quantity has not the dimension of its symbol. It is caught as the errors of both libraries are."""


@dataclass(frozen=True)
class Dimension:
    """SI has no dimension for an angle, but astropy has, so the power of the radian is kept too."""

    powers: Powers
    radians: int = 0

    def __mul__(self, other: Dimension) -> Dimension:
        powers = tuple(a + b for a, b in zip(self.powers, other.powers, strict=True))
        return Dimension(powers, self.radians + other.radians)

    def __pow__(self, exponent: int) -> Dimension:
        return Dimension(tuple(each * exponent for each in self.powers), self.radians * exponent)

    @property
    def is_pure(self) -> bool:
        """A number or an angle."""
        return not any(self.powers)

    @property
    def factors(self) -> dict[str, int]:
        every = zip(("rad", *BASE_UNITS), (self.radians, *self.powers), strict=True)
        return {unit: power for unit, power in every if power}

    def __str__(self) -> str:
        return (
            f"in {si_unit(self.powers)} or the like"
            if any(self.powers)
            else "as an angle"
            if self.radians
            else "as a pure number"
        )


def radians_in(quantity: str) -> int:
    """The power of the radian in a declared dimension, such as "angular velocity" or "rad/s^2"."""
    return int(bool(re.match(r"\s*(angle|angular\s+velocity|rad|deg)\b", quantity.lower())))


class _Library(ABC):
    """What `example`, a quantity, came from."""

    def __init__(self, example: Any) -> None:
        self.example = example

    @abstractmethod
    def magnitude(self, dimension: Dimension) -> Any:
        """Of the example, in SI. Raises `TypeError` or `ValueError` if its dimension is another."""

    @abstractmethod
    def quantity(self, magnitude: Any, dimension: Dimension) -> Any: ...

    @abstractmethod
    def unit(self) -> str: ...

    @abstractmethod
    def is_in_degrees(self) -> bool:
        """Or in any other unit of angle but the radian."""


class _Astropy(_Library):
    @property
    def _units(self) -> Any:
        return sys.modules["astropy.units"]

    def _si(self, dimension: Dimension) -> Any:
        factors = (self._units.Unit(unit) ** power for unit, power in dimension.factors.items())
        return math.prod(factors, start=self._units.dimensionless_unscaled)

    def magnitude(self, dimension: Dimension) -> Any:
        return self.example.to_value(self._si(dimension), self._units.dimensionless_angles())

    def quantity(self, magnitude: Any, dimension: Dimension) -> Any:
        return magnitude << self._si(dimension)

    def unit(self) -> str:
        return str(self.example.unit)

    def is_in_degrees(self) -> bool:
        return bool(self.example.unit.is_equivalent("rad") and self.example.unit != "rad")


class _Pint(_Library):
    def _si(self, dimension: Dimension) -> str:
        return " * ".join(f"{unit}**{power}" for unit, power in dimension.factors.items())

    def magnitude(self, dimension: Dimension) -> Any:
        return self.example.m_as(self._si(dimension))

    def quantity(self, magnitude: Any, dimension: Dimension) -> Any:
        """The class of a quantity knows its registry."""
        return type(self.example)(magnitude, self._si(dimension))

    def unit(self) -> str:
        return str(self.example.units)

    def is_in_degrees(self) -> bool:
        one = type(self.example)(1, self.example.units).to_root_units()
        return bool(dict(one.unit_items()) == {"radian": 1} and one.magnitude != 1)


_LIBRARIES: Mapping[str, type[_Astropy | _Pint]] = {"astropy.units": _Astropy, "pint": _Pint}


def _libraries(value: Any) -> Iterator[_Library]:
    """One for each quantity in `value`."""
    if isinstance(value, list | tuple):
        if not set(map(type, value)) <= {float, int}:
            yield from (library for each in value for library in _libraries(each))
        return
    for name, library in _LIBRARIES.items():
        if isinstance(value, getattr(sys.modules.get(name), "Quantity", ())):
            yield library(value)


class Conversion:
    """The inputs of one call in SI, and the way back for its answer.

    Once an input with a dimension has a unit, all must. If only angles have one, the others are in any
    consistent units, and so is an answer that has a dimension.
    """

    def __init__(
        self, title: str, given: Mapping[str, Any], dimensions: Mapping[str, Dimension | None]
    ) -> None:
        self._title, self._dimensions = title, dimensions
        self._found = {
            name: library for name, each in given.items() if (library := next(_libraries(each), None))
        }
        self._in_si = [name for name in self._found if not self._declared(name).is_pure]
        self.inputs = (
            {name: self._magnitude(name, each) for name, each in given.items()} if self._found else given
        )

    def answer(self, name: str, magnitude: Any) -> Any:
        if not self._found:
            return magnitude
        dimension = self._declared(name) if self._in_si else self._dimensions[name]
        if dimension is None or not (self._in_si or dimension.is_pure):
            return magnitude
        return next(iter(self._found.values())).quantity(magnitude, dimension)

    def _declared(self, name: str) -> Dimension:
        if (dimension := self._dimensions[name]) is None:
            raise DimensionError(f"{self._title} declares no dimension for {name}, so it needs plain numbers")
        return dimension

    def _magnitude(self, name: str, value: Any) -> Any:
        if not (library := next(_libraries(value), None)):
            if self._in_si and not (dimension := self._declared(name)).is_pure:
                raise DimensionError(
                    f"{self._title} needs {name} {dimension}: it has no unit, and {self._in_si[0]} has"
                )
            return value
        if isinstance(value, list | tuple):
            return [self._magnitude(name, each) for each in value]
        dimension = self._declared(name)
        got = f"one in {library.unit()}" if library.unit() else "a pure number"
        refusal = DimensionError(f"{self._title} needs {name} {dimension}, but got {got}")
        if not dimension.factors and library.is_in_degrees():
            raise refusal
        try:
            return library.magnitude(dimension)
        except (TypeError, ValueError):
            raise refusal from None
