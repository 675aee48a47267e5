"""The sealed type of theorems, and the bookkeeping that every rule shares."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, NoReturn, final

from kepler_sym.kernel.errors import require
from kepler_sym.terms import Formula, Node, Sym, remembered, symbols


@dataclass(frozen=True)
class Basis:
    """What a theorem rests on.

    `definitions` pairs each obtained name with all that is known of it. `free` holds the symbols
    that stand for anything at all, and `pinned` the assumptions without which some name has no value.
    """

    assumptions: tuple[Formula, ...] = ()
    definitions: tuple[tuple[Sym, Formula], ...] = ()
    free: frozenset[Sym] = frozenset()
    pinned: frozenset[Formula] = frozenset()
    trusts_z3: bool = False

    @property
    def names(self) -> frozenset[Sym]:
        return frozenset(name for name, _ in self.definitions)


@final
class Theorem:
    """For all real constants, and all smooth functions on an interval throughout which the
    assumptions hold, the obtained names have values, and with any such the statement holds throughout.

    The interval is closed, and more than a point. An assumption about a name narrows its values.
    `rule` made it from `premises`, and from those `arguments` that the statement does not show.
    """

    __slots__ = ("arguments", "basis", "premises", "rule", "statement")
    statement: Formula
    basis: Basis
    rule: str
    premises: tuple[Theorem, ...]
    arguments: Mapping[str, Any]

    def __new__(cls, *_: object, **__: object) -> Theorem:
        raise TypeError("only the kernel's rules make a Theorem")

    def __init_subclass__(cls) -> None:
        raise TypeError("Theorem cannot be subclassed")

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise TypeError("a Theorem cannot be changed")

    def __delattr__(self, name: str) -> NoReturn:
        raise TypeError("a Theorem cannot be changed")

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Theorem cannot be stored: prove it again")

    @property
    def assumptions(self) -> tuple[Formula, ...]:
        return self.basis.assumptions


def _seal(
    rule: str, premises: Sequence[Theorem], statement: Formula, *bases: Basis, **arguments: Any
) -> Theorem:
    """The conclusion rests on all that its premises do, unless the rule gives its `bases` itself."""
    theorem, basis = object.__new__(Theorem), _join(bases) if bases else _basis(*premises)
    parts = {"statement": statement, "basis": basis, "rule": rule, "premises": tuple(premises)}
    for name, value in {**parts, "arguments": MappingProxyType(arguments)}.items():
        object.__setattr__(theorem, name, value)
    return theorem


def _basis(*theorems: Theorem) -> Basis:
    require(all(type(each) is Theorem for each in theorems), "a premise is not a theorem")
    return _join([each.basis for each in theorems])


def _join(bases: Iterable[Basis]) -> Basis:
    bases = list(bases)
    if len(bases) == 1:
        return bases[0]
    joined = Basis(
        tuple(dict.fromkeys(each for basis in bases for each in basis.assumptions)),
        tuple(dict.fromkeys(each for basis in bases for each in basis.definitions)),
        frozenset().union(*(basis.free for basis in bases)),
        frozenset().union(*(basis.pinned for basis in bases)),
        any(basis.trusts_z3 for basis in bases),
    )
    names = [name for name, _ in joined.definitions]
    for name in names:
        require(names.count(name) == 1, f"{name.name} is obtained twice, with two meanings")
        require(name not in joined.free, f"{name.name} is both obtained and free")
    return joined


@remembered(1 << 14)
def mentioned(tree: Node) -> frozenset[Sym]:
    """The symbols in `tree`, and those that they are functions of."""
    return frozenset(symbols(tree)).union(*(mentioned(arg) for each in symbols(tree) for arg in each.of))
