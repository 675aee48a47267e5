"""What notation says without words: lengths, directions and the usual frames."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from itertools import combinations
from typing import NamedTuple

from kepler_sym.meaning.table import kin
from kepler_sym.notation import Name
from kepler_sym.terms import ONE, ZERO, Abs, Call, Cross, Div, Dot, Neg, Rel, Sym, Term, Vec

_CARTESIAN = (("x", "y", "z"), ("i", "j", "k"), ("1", "2", "3"))
_RADII = ("r", "\\rho", "s", "R")
_ANGLES = ("\\theta", "\\phi", "\\varphi")


class Frame(NamedTuple):
    """Orthonormal and right-handed, with None for an axis that is not used. A polar frame has an `angle`."""

    axes: tuple[Name | None, Name | None, Name | None]
    angle: Name | None = None
    is_spherical: bool = False

    @property
    def members(self) -> list[Name]:
        return [axis for axis in self.axes if axis]


def find_frames(names: Collection[Name], *, axes_first: bool = False, in_space: bool = False) -> list[Frame]:
    """The frames that at least two of `names` belong to; or one, if it is x̂, ŷ or ẑ `in_space`.

    Beside x⃗, x̂ is its direction, unless `axes_first` and another axis has no such vector.
    """
    families: dict[tuple[str, str], dict[str, Name]] = {}
    for name in names:
        if not name.mark or name.primes or name.prefix or name.superscript or name.accent:
            continue
        if not name.subscript and (name.mark == "hat" or name.letter in _CARTESIAN[1]):
            families.setdefault(("", name.mark), {})[name.letter] = name
        elif (name.letter == "e" or (name.letter in ("u", "a") and not name.subscript.isdigit())) and (
            name.letter != "a" or name.mark == "hat"
        ):
            families.setdefault((name.letter, ""), {})[name.subscript] = name
    # Beside numbered axes, a lone x̂ is too little to show a second frame.
    in_space &= not any("1" in family for family in families.values())
    frames = []
    for (letter, _), family in families.items():
        for x, y, z in _CARTESIAN:
            frame = Frame((family.get(x), family.get(y), family.get(z)))
            has_own_vector = not letter and (all if axes_first else any)(
                each.mark == "hat" and each.marked("vec") in names and each.letter != "k"
                for each in frame.members
            )
            is_alias = x == "x" and bool(frame.members) and ({"1", "2"} <= set(family) or in_space)
            if (len(frame.members) > 1 or is_alias) and not has_own_vector:
                frames.append(frame)
        radial = next((family[each] for each in _RADII if each in family), None)
        angles = [each for each in _ANGLES if each in family]
        vertical = family.get("z") or family.get("k")
        if len(angles) > 1:
            frames.append(Frame((radial, family[angles[0]], family[angles[1]]), is_spherical=True))
        elif angles and radial:
            frames.append(Frame((radial, family[angles[0]], vertical), Name(angles[0])))
    return frames


def frame_facts(
    frames: Iterable[Frame], symbols: Mapping[Name, Sym], free: Collection[Name] = ()
) -> list[tuple[Name, Rel]]:
    """Each fact with the name that it is about. A frame with a member in `free` is not tied to components."""
    facts: list[tuple[Name, Rel]] = []
    frames = list(frames)
    lettered = any(not frame.angle and not frame.members[0].subscript for frame in frames)
    for frame in frames:
        components = _components(frame, symbols)
        # Numbered axes beside lettered ones are some other frame.
        is_second = lettered and frame.members[0].subscript.isdigit()
        if components and not is_second and not any(member in free for member in frame.members):
            facts += [
                (axis, Rel("=", symbols[axis], Vec(vector)))
                for axis, vector in zip(frame.axes, components, strict=True)
                if axis
            ]
            continue
        members = frame.members[:2] if _may_be_spherical(frame, symbols) else frame.members
        facts += [(axis, Rel("=", Abs(symbols[axis]), ONE)) for axis in members]
        for a, b in combinations(members, 2):
            facts += [(axis, Rel("=", Dot(symbols[a], symbols[b]), ZERO)) for axis in (a, b)]
        if len(members) == 3:
            first, second, third = (symbols[axis] for axis in members)
            facts += [(axis, Rel("=", third, Cross(first, second))) for axis in members]
    return list(dict.fromkeys(facts))


def _may_be_spherical(frame: Frame, symbols: Mapping[Name, Sym]) -> bool:
    """With a second angle about, r̂ and θ̂ need not lie in the plane."""
    others = [Name(angle) for angle in _ANGLES if Name(angle) != frame.angle]
    is_r = frame.axes[0] is not None and "r" in (frame.axes[0].letter, frame.axes[0].subscript)
    return frame.angle is not None and is_r and any(other in symbols for other in others)


def _components(frame: Frame, symbols: Mapping[Name, Sym]) -> list[tuple[Term, Term, Term]] | None:
    if frame.is_spherical or _may_be_spherical(frame, symbols):
        return None
    if frame.angle is None:
        if any(symbols[member].of for member in frame.members):
            return None
        return [(ONE, ZERO, ZERO), (ZERO, ONE, ZERO), (ZERO, ZERO, ONE)]
    angle = symbols.get(frame.angle)
    if angle is None or any(
        bool(symbols[axis].of) != bool(angle.of or angle.variable) for axis in frame.members[:2]
    ):
        return None
    cos, sin = Call("cos", angle), Call("sin", angle)
    return [(cos, sin, ZERO), (Neg(sin), cos, ZERO), (ZERO, ZERO, ONE)]


def length_facts(symbols: Mapping[Name, Sym], apart: Collection[Name] = ()) -> list[tuple[Name, Rel]]:
    """r = |r⃗| and r̂ = r⃗/|r⃗|, or |n̂| = 1, each with the name that it defines, unless that is `apart`."""
    facts = []
    for name, symbol in symbols.items():
        if name in apart or name.mark == "vec" or name.prefix:
            continue
        vector = symbols.get(kin(name)[1])
        if vector and not vector.vector:
            continue
        if name.mark == "hat" and symbol.vector:
            direction = Rel("=", symbol, Div(vector, Abs(vector))) if vector else Rel("=", Abs(symbol), ONE)
            facts.append((name, direction))
        elif vector and not name.mark and not symbol.vector and not symbol.variable:
            facts.append((name, Rel("=", symbol, Abs(vector))))
    return facts
