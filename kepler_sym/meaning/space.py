"""The coordinates that ∇ differentiates by, and the unit vectors that go with them."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from kepler_sym.meaning.stretches import Stretch
from kepler_sym.meaning.table import Space, kin
from kepler_sym.meaning.usage import subject
from kepler_sym.notation import Name, descend, names_in, unbracketed
from kepler_sym.terms import ONE, ZERO, Abs, Call, Div, Dot, Mul, Neg, Sym, Term, Vec

NABLAS = ("grad", "div", "curl", "laplacian")
CURVED = frozenset(map(Name, ("r", "\\theta", "\\phi", "\\varphi")))
_LETTERS = {
    "cartesian": (("x",), ("y",), ("z",)),
    "cylindrical": (("\\rho", "s", "r"), ("\\phi", "\\varphi", "\\theta"), ("z",)),
    "spherical": (("r",), ("\\theta",), ("\\phi", "\\varphi")),
}
"""The usual letter for each coordinate, and then others that may stand in for it."""
_AXES = Vec((ONE, ZERO, ZERO)), Vec((ZERO, ONE, ZERO)), Vec((ZERO, ZERO, ONE))


def system_of(stretch: Stretch) -> str:
    return ["cartesian", *(each.letter for each in stretch.declared_as("coordinates"))][-1]


def coordinates_of(stretch: Stretch) -> list[Name]:
    """None unless the stretch speaks of fields."""
    is_spatial = any(each.form in (*NABLAS, "nabla", "partial") for each in stretch.usage.forms)
    if not (is_spatial or stretch.declared_as("field") or stretch.declared_as("coordinates")):
        return []
    written = {name.letter for name in stretch.usage.names}
    return [
        Name(next((each for each in letters if each in written), letters[0]))
        for letters in _LETTERS[system_of(stretch)]
    ]


def fields_of(stretch: Stretch) -> list[Name]:
    """Those that are declared, and those that stand alone, as a vector or as a component, under ∇."""
    found = stretch.declared_as("field")
    for node in (each for each in stretch.usage.forms if each.form in NABLAS):
        operand = unbracketed(node.parts[0])
        vectors = [name for name in names_in(operand) if name.mark == "vec" and "0" not in name.subscript]
        runs = (each.parts for each in descend(operand) if each.kind == "run" and len(each.parts) == 2)
        components = [a.name for a, b in runs if b.name.mark == "hat" and a.name.subscript == b.name.letter]
        found += [operand.name] if operand.kind == "name" else [*vectors, *components]
    return [
        name
        for name in dict.fromkeys(found)
        if name in stretch.declared_as("field")
        or (
            name not in stretch.settled
            and name.mark != "hat"
            and name.letter != "r"
            and name not in CURVED - {Name("\\phi"), Name("\\varphi")}
        )
    ]


def curved_coordinates_of(stretch: Stretch) -> list[Name]:
    """The r of a field's formula, and the letters of a system that the words name. They are no constants."""
    fields = set(fields_of(stretch))
    formulas = (each.trees for each in stretch.equations if each.trees and subject(each.trees[0]) in fields)
    written = {name for trees in formulas for tree in trees[1:] for name in names_in(tree)}
    operands = {name for each in stretch.usage.forms if each.form in NABLAS for name in names_in(each)}
    systems = (each for each in ("cylindrical", "spherical") if each in stretch.words)
    named = {Name(letter) for each in systems for letters in _LETTERS[each] for letter in letters}
    found = (written & {Name("r")}) | (named & (written | operands))
    return sorted(found - fields, key=repr)


def space_of(stretch: Stretch, symbols: Mapping[Name, Sym], defined: Collection[Name | None]) -> Space | None:
    coordinates = tuple(symbols[name] for name in coordinates_of(stretch) if name in symbols)
    if len(coordinates) < 3 or not all(each.variable for each in coordinates):
        return None
    system, (a, b, c) = system_of(stretch), coordinates
    units: tuple[Term, ...] = _AXES
    scales: tuple[Term, ...] = (ONE, ONE, ONE)
    position: Term = Vec(coordinates)
    if system == "cylindrical":
        cos, sin = Call("cos", b), Call("sin", b)
        units, scales = (Vec((cos, sin, ZERO)), Vec((Neg(sin), cos, ZERO)), _AXES[2]), (ONE, a, ONE)
        position = Vec((Mul((a, cos)), Mul((a, sin)), c))
    elif system == "spherical":
        (cos, sin), (x, y) = ((Call("cos", each), Call("sin", each)) for each in (b, c))
        outward, southward = (Vec((Mul((p, x)), Mul((p, y)), q)) for p, q in ((sin, cos), (cos, Neg(sin))))
        units, scales = (outward, southward, Vec((Neg(y), x, ZERO))), (ONE, a, Mul((a, sin)))
        position = Mul((a, outward))
    values: dict[Name, Term] = {}
    if stretch.is_complete or stretch.declared_as("coordinates"):
        values = {
            Name("r", "vec"): position,
            Name("r"): Abs(position),
            Name("r", "hat"): Div(position, Abs(position)),
        }
        values |= {Name(letter): Dot(position, axis) for letter, axis in zip("xyz", _AXES, strict=True)}
        named = [
            *zip("xyz", _AXES, strict=True),
            *zip("ijk", _AXES, strict=True),
            *zip((each.name for each in coordinates), units, strict=True),
        ]
        for letter, unit in named:
            values |= dict.fromkeys(
                (Name(letter, "hat"), Name("e", "hat", letter), Name("e", "vec", letter)), unit
            )
    taken = {
        *defined,
        *coordinates_of(stretch),
        *stretch.known,
        *(each.name for _, each in stretch.declared if each.keyword != "positive"),
    }
    taken |= (
        set(kin(Name("r"))) - set(coordinates_of(stretch))
        if system != "spherical" and taken & set(kin(Name("r"))[:2])
        else set()
    )
    taken -= {Name(each.name, "hat") for each in coordinates} - set(defined)
    duals = tuple(
        unit if scale == ONE else Div(unit, scale) for unit, scale in zip(units, scales, strict=True)
    )
    return Space(coordinates, duals, {name: value for name, value in values.items() if name not in taken})
