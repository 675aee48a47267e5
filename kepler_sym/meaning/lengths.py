"""Whether a plain letter is the length of its vector: r beside r⃗, but not an area A beside A⃗."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection

from kepler_sym.meaning.stretches import Stretch
from kepler_sym.notation import Name, Syntax, words

COMPONENTS = ("x", "y", "z", "r", "\\theta", "\\phi", "\\varphi", "\\rho", "\\perp", "\\parallel")
"""The subscripts that pick a component, which may be negative."""

_MAGNITUDES = words("magnitude magnitudes length norm modulus speed distance radius size")
_QUANTITIES = words(
    "area volume axis period mass amplitude pressure power energy charge density temperature coefficient "
    "parameter coordinate component probability time height width number frequency potential index"
)
_FILLERS = words("the a an of is and its to in by for be as called this that with vector")
_PARAMETERS = ("a", "b", "c")
"""In the components of another vector, these are constants of a curve."""
_NEAR = 5
"""How many formulas may stand between a letter and its vector, if nothing else ties them."""


def find_lengths(
    stretch: Stretch, is_vector: Callable[[Syntax], bool], axes: Collection[Name]
) -> dict[Name, set[int]]:
    """For each plain letter that is a length, the sections in which it is something else."""
    names = stretch.usage.names
    twins = {
        name: name.marked("vec")
        for name in names
        if not (name.mark or name.prefix or name.subscript in COMPONENTS or name.letter in ("x", "y", "z"))
        and name.marked("vec") in names
    }
    if stretch.is_complete:
        beside = (
            name for name in names if not name.mark and name.marked("vec") in {*names, *stretch.settled}
        )
        return {name: set() for name in beside if name not in stretch.settled}
    if not twins:
        return {}
    sections, near = _places(stretch)
    votes, explained = _descriptions(stretch, twins)
    for entry in stretch.entries:
        for statement in entry.statements:
            present = {node.name for node in statement.nodes}
            among_vectors = any(map(is_vector, statement.trees)) and not present.intersection(axes)
            for name in twins.keys() & present:
                is_beside = twins[name] in present or (name.marked("hat") in present.difference(axes))
                if is_beside or (among_vectors and entry.section in sections[twins[name]]):
                    votes[name][entry.section] = True
                elif present.intersection(axes) and name.letter in _PARAMETERS:
                    votes[name].setdefault(entry.section, False)
    lengths: dict[Name, set[int]] = {}
    for name in twins:
        own = votes[name]
        if any(own.values()):
            # A section that says nothing keeps the meaning of the one before.
            state = own[min(own)]
            lengths[name] = {at for at in sorted(sections[name]) if not (state := own.get(at, state))}
        elif not own and name in near and name not in explained:
            lengths[name] = set()
    return lengths


def _places(stretch: Stretch) -> tuple[defaultdict[Name, set[int]], set[Name]]:
    """The sections that each name is in, and the plain letters that come soon after their vectors."""
    sections: defaultdict[Name, set[int]] = defaultdict(set)
    seen: dict[Name, tuple[int, int]] = {}
    near: set[Name] = set()
    count = 0
    for entry in stretch.entries:
        count += entry.claims
        for name in entry.usage.names:
            sections[name].add(entry.section)
            seen[name] = entry.section, count
            section, last = seen.get(name.marked("vec"), (-1, 0))
            if not name.mark and section == entry.section and count - last <= _NEAR:
                near.add(name)
    return sections, near


def _descriptions(
    stretch: Stretch, twins: dict[Name, Name]
) -> tuple[defaultdict[Name, dict[int, bool]], set[Name]]:
    """Whether the prose of each section calls a letter a length, and which it explains as something else."""
    text = stretch.text
    called: defaultdict[Name, set[str]] = defaultdict(set)
    for entry in stretch.entries:
        for name in entry.subjects()[:1]:
            called[name].update(text.noun(entry.number) if name.mark else ())
    votes: defaultdict[Name, dict[int, bool]] = defaultdict(dict)
    explained: set[Name] = set()
    for entry in stretch.entries:
        for name in entry.subjects()[:1] or entry.usage.differentials[:1]:
            if name not in twins or entry.math.display:
                continue
            own = set(text.called(entry.number)) - _FILLERS
            is_shared = bool(set(text.noun(entry.number)) & called[twins[name]] - _FILLERS)
            if own & _QUANTITIES and not is_shared:
                votes[name].setdefault(entry.section, False)
            elif is_shared or own & _MAGNITUDES:
                votes[name].setdefault(entry.section, True)
            elif text.is_explained(entry.number):
                explained.add(name)
    return votes, explained
