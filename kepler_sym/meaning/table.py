"""The table of symbols against which a syntax tree is resolved, and how one is built."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from kepler_sym.meaning.usage import argument_name
from kepler_sym.notation import Name, Unreadable, parse, tokenize
from kepler_sym.terms import Sort, Sym, Term, remembered

MAX_COMPOSITION = 12


class Paths(NamedTuple):
    """The names of the functions that a partial derivative holds fixed, and of all that are made of them."""

    held: tuple[str, ...] = ()
    composed: frozenset[str] = frozenset()
    inverse: frozenset[tuple[str, str]] = frozenset()
    """Each name and new coordinate whose partial derivative would need a change of coordinates undone."""


class Space(NamedTuple):
    """`duals` are the gradients of the `coordinates`, and `aliases` the values of names such as r̂."""

    coordinates: tuple[Sym, ...]
    duals: tuple[Term, ...]
    aliases: Mapping[Name, Term]


@dataclass
class Table:
    """What each name means. A name that is not here is a constant."""

    symbols: dict[Name, Sym] = field(default_factory=dict)
    matrices: Collection[Name] = ()
    """Matrices, operators and all else that is neither a number nor a 3-vector."""
    sure: Collection[Name] = ()
    """Those of the `matrices` that are known to be square, or operators."""
    complex: Collection[Name] = ()
    random: Sequence[Name] = ()
    sequences: Collection[Name] = ()
    """Stems whose subscripts are indices in every formula, and not only in one that sums over them."""
    identity: bool = False
    """Whether I is the identity."""
    qubits: bool = False
    """Whether |0⟩ and |1⟩ are the standard basis."""
    space: Space | None = None
    applied: Collection[Name] = ()
    """Functions that never stand without an argument, so that a bracket after one is no factor."""
    itself: Collection[tuple[Name, tuple[Name, ...]]] = ()
    """More arguments at which a function is just itself, as r(θ) is where r and θ vary with t."""
    instants: bool = False
    """Whether r(θ = 0) may pick an instant by θ, where r is not a function of θ but both vary."""
    partials: Collection[Name] = ()
    """Functions whose subscripts are partial derivatives."""
    holds_fixed: bool = False
    """Whether a subscript on a bracket names what is held fixed, as in thermodynamics."""
    primes: Mapping[Name, Name] = field(default_factory=dict)
    """What a prime on a name differentiates by, if not by the function's own variable."""
    free: Collection[Name] = ()
    """Names that this section differentiates by and never differentiates, whatever they are elsewhere."""
    angles: Collection[Name] = ()
    """Names that end the argument of a sine, as θ does in sin θ t³."""
    paths: Paths = field(default_factory=Paths)
    euler: bool = False
    imaginary: str = ""
    """The letter of the imaginary unit, if there is one."""
    is_one_sided: bool = False
    """Whether a Laplace transform starts at 0."""
    pairs: bool = False
    """Whether (a, b) is a vector in the plane."""
    shifted: Collection[Name] = ()
    """Functions that this link takes at several places, as in w(z + h) − w(z − h)."""
    operand: Name | None = None
    """What a derivative's sign is applied to, where nothing follows it."""

    def symbol(self, name: Name) -> Sym:
        return self.symbols.get(name) or Sym(name.latex, Sort.VECTOR if name.mark else Sort.REAL)


@remembered(4096)
def name_of(latex: str) -> Name | None:
    """The name that `latex` spells, if it is one symbol."""
    try:
        tree, _ = parse(latex, tokenize(latex))
    except Unreadable:
        return None
    return tree.name if tree.kind == "name" else argument_name(tree)


def kin(name: Name) -> tuple[Name, Name, Name]:
    """A vector's length, the vector, and its direction."""
    return name.marked(""), name.marked("vec"), name.marked("hat")


class Dependence:
    """Which names are functions of which. It never holds a cycle."""

    def __init__(self) -> None:
        self.arguments: dict[Name, tuple[Name, ...]] = {}
        self.variables: dict[Name, None] = {}
        """Names that vary: independent variables, unless they have arguments too."""

    def varies(self, name: Name) -> bool:
        return name in self.arguments or name in self.variables

    def ancestors(self, name: Name) -> list[Name]:
        """`name` and all that it depends on, the nearest first."""
        found = [name]
        for each in found:
            found += [other for other in self.arguments.get(each, ()) if other not in found]
        return found

    def roots(self, name: Name) -> list[Name]:
        """The independent variables that `name` varies with."""
        return [
            each for each in self.ancestors(name) if each in self.variables and each not in self.arguments
        ]

    def depend(self, name: Name, arguments: Iterable[Name]) -> bool:
        """Make `name` a function of `arguments`, if that makes neither a cycle nor a long chain."""
        arguments = tuple(dict.fromkeys(arguments))
        above = [self.ancestors(argument) for argument in arguments]
        if not arguments or any(name in each or len(each) > MAX_COMPOSITION for each in above):
            return False
        self.arguments[name] = arguments
        self.variables.update(dict.fromkeys(arguments))
        return True

    def symbols(
        self,
        names: Iterable[Name],
        vectors: Mapping[Name, bool],
        integers: Collection[Name] = (),
        known: Mapping[Name, Sym] | None = None,
    ) -> dict[Name, Sym]:
        """A symbol for each name. It is a vector if it is marked as one, unless `vectors` says otherwise."""
        built = dict(known or {})
        spelling = {name: name for name in names}

        def build(name: Name, depth: int) -> Sym:
            if name not in built:
                arguments = self.arguments.get(name, ()) if depth <= MAX_COMPOSITION else ()
                is_vector = vectors.get(name, bool(name.mark))
                built[name] = Sym(
                    spelling.get(name, name).latex,
                    Sort.VECTOR if is_vector else Sort.INTEGER if name in integers else Sort.REAL,
                    of=tuple(build(argument, depth + 1) for argument in arguments),
                    variable=name in self.variables and not arguments,
                )
            return built[name]

        for name in (*spelling, *self.arguments, *self.variables):
            build(name, 0)
        return built
