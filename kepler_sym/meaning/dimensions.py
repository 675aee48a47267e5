"""The declaration `dimension m, M: mass`, and the words for a dimension.

It is kept apart from the other declarations, because it has no say in how a letter is read.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from fractions import Fraction
from typing import Protocol, TypeAlias

from kepler_sym.documents import Document, Hint, Math
from kepler_sym.meaning.table import name_of
from kepler_sym.meaning.usage import argument_name
from kepler_sym.notation import BadDeclaration, Name, Unreadable, parse, read_unit, to_plain, tokenize
from kepler_sym.terms import Sym, Term, remembered

Powers: TypeAlias = tuple[int, ...]
"""Of the `BASE_UNITS`."""

DIMENSION = "dimension"
BASE_UNITS = ("m", "kg", "s", "A", "K", "mol", "cd")
QUANTITIES = {
    "number": "rad",
    "angle": "rad",
    "mass": "kg",
    "length": "m",
    "distance": "m",
    "time": "s",
    "area": "m^2",
    "volume": "m^3",
    "density": "kg/m^3",
    "speed": "m/s",
    "velocity": "m/s",
    "acceleration": "m/s^2",
    "frequency": "Hz",
    "angular velocity": "rad/s",
    "force": "N",
    "energy": "J",
    "work": "J",
    "torque": "N m",
    "power": "W",
    "pressure": "Pa",
    "momentum": "kg m/s",
    "angular momentum": "J s",
    "action": "J s",
    "moment of inertia": "kg m^2",
    "charge": "C",
    "current": "A",
    "voltage": "V",
    "resistance": "ohm",
    "capacitance": "F",
    "inductance": "H",
    "electric field": "V/m",
    "magnetic field": "T",
    "temperature": "K",
    "entropy": "J/K",
    "amount": "mol",
}
"""A unit for each. A message calls a dimension by the first name that it has."""


def is_dimension(declaration: str) -> bool:
    return declaration.split()[:1] == [DIMENSION]


@remembered(256)
def read_quantity(text: str) -> Powers:
    """The dimension of a named quantity, or of a unit."""
    words = " ".join(text.split())
    if (powers := read_unit(QUANTITIES.get(words.lower(), words)).powers) is not None:
        return powers
    near = "".join(f"; did you mean {each}?" for each in get_close_matches(words.lower(), QUANTITIES, 1))
    raise BadDeclaration(
        f"`{words}` is neither a quantity, such as mass, nor a known unit, such as m s^-2{near}"
    )


@remembered(1024)
def read_dimension(text: str) -> tuple[tuple[Name, Powers], ...]:
    """Each symbol that the declaration lists, with its dimension."""
    names, _, quantity = text.strip().removeprefix(DIMENSION).rpartition(":")
    if not names.strip() or not quantity.strip():
        raise BadDeclaration(
            f"the declaration `{text}` needs symbols, a colon and a quantity, as in `dimension m, M: mass`"
        )
    listed = f"[{names}]"
    try:
        tree, _ = parse(listed, tokenize(listed))
        powers = read_quantity(quantity)
    except Unreadable as error:
        raise BadDeclaration(f"the declaration `{text}` cannot be read: {error.message}") from None
    except BadDeclaration as error:
        raise BadDeclaration(f"in the declaration `{text}`, {error}") from None
    found = []
    for item in tree.parts if tree.kind == "bracket" else (tree,):
        if (name := argument_name(item)) is None:
            written = listed[item.start : item.end]
            raise BadDeclaration(f"in the declaration `{text}`, `{written}` is not a symbol")
        found.append((name, powers))
    return tuple(found)


@dataclass(frozen=True)
class Dimensions:
    """What has been declared. It is false if nothing has, and then no line is held to anything."""

    powers: Mapping[Name, Powers] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.powers)

    def of(self, symbol: Sym) -> Powers | None:
        """A vector and its length share a dimension. Unless declared, r̂ is a number and t is a time."""
        if (name := name_of(symbol.name)) is None:
            return None
        if name in self.powers:
            return self.powers[name]
        if name.mark == "hat":
            return read_quantity("number") if symbol.vector else None
        usual = read_quantity("time") if name == Name("t") else None
        return self.powers.get(name.marked("" if name.mark else "vec"), usual)

    def adding(self, more: Iterable[tuple[Name, Powers]]) -> Dimensions:
        """Raises `BadDeclaration` if a symbol would have two dimensions."""
        powers = dict(self.powers)
        for name, own in more:
            if powers.setdefault(name, own) != own:
                both = " and as ".join(_described(dict(enumerate(each))) for each in (powers[name], own))
                raise BadDeclaration(f"{name.latex} is declared twice: as {both}")
        return Dimensions(powers)


def dimensions_in(declarations: Iterable[str]) -> list[tuple[Name, Powers]]:
    return [each for text in declarations if is_dimension(text) for each in read_dimension(text)]


def dimensions_by_formula(document: Document, declarations: Sequence[str]) -> list[Dimensions]:
    """A hint holds from where it stands, until another replaces it or `reset` goes back to the settings."""
    in_force = settings = Dimensions(dict(dimensions_in(declarations)))
    found = []
    for block in document.blocks:
        if isinstance(block, Math):
            found.append(in_force)
        elif isinstance(block, Hint) and block.text.strip() == "reset":
            in_force = settings
        elif isinstance(block, Hint) and is_dimension(block.text):
            try:
                in_force = Dimensions({**in_force.powers, **dict(read_dimension(block.text))})
            except BadDeclaration:
                continue
    return found


class Mismatched(Protocol):
    """What the engine finds where dimensions clash."""

    @property
    def left(self) -> Term: ...

    @property
    def right(self) -> Term | None: ...

    @property
    def dimensions(self) -> tuple[dict[object, Fraction], dict[object, Fraction]] | None: ...

    @property
    def ratio(self) -> dict[object, Fraction]: ...


def clash_in_words(found: Mismatched) -> str:
    """Which two dimensions meet, as a clause."""
    left = to_plain(found.left)
    if found.right is None:
        return f"{left} must be a pure number, but is {_described(found.ratio)}"
    right = to_plain(found.right)
    if found.dimensions is None:
        return f"the ratio of {left} to {right} must be a pure number, but is {_described(found.ratio)}"
    return f"{left} is {_described(found.dimensions[0])}, but {right} is {_described(found.dimensions[1])}"


def _described(dimension: Mapping[object, Fraction | int]) -> str:
    powers = tuple(dimension.get(position, 0) for position in range(len(BASE_UNITS)))
    if not any(powers):
        return "a pure number"
    if name := next((each for each in QUANTITIES if read_quantity(each) == powers), None):
        return f"{'an' if name[0] in 'aeiou' else 'a'} {name}"
    return f"in {si_unit(powers)}"


def si_unit(powers: Sequence[Fraction | int]) -> str:
    """In base units: `kg m^2 s^-1`. A pure number has none."""
    return " ".join(
        unit if power == 1 else f"{unit}^{power}" if power.denominator == 1 else f"{unit}^({power})"
        for unit, power in sorted(
            zip(BASE_UNITS, powers, strict=True), key=lambda pair: (pair[1] < 0, pair[0] != "kg")
        )
        if power
    )
