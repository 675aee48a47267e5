"""Whether a relation can be homogeneous, once some of its symbols have been given dimensions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeAlias

from kepler_sym.terms import ONE, Rel, Sum, Sym, Term, Vec, operations, subtrees, symbols
from kepler_sym.theories.dimensions import NABLAS, Dimension, Meeting, Scalings, demands, meetings
from kepler_sym.theories.worked_numbers import Loosened, is_traceless, values_given

Declared: TypeAlias = Callable[[Sym], Sequence[int] | None]
"""The powers of the base units in a symbol's dimension, or None if it may have any."""

NATURAL_UNITS = frozenset(("c", "G", "\\hbar", "k_{B}"))
"""The constants that are set to 1 for good, and then left out."""
_LENGTH: Dimension = {0: Fraction(1)}


@dataclass(frozen=True)
class Mismatch:
    """Two terms that must have one dimension. If there is no `right`, `left` must be a pure number.

    Where undeclared symbols leave the two dimensions open, there is only their `ratio`.
    """

    left: Term
    right: Term | None
    dimensions: tuple[Dimension, Dimension] | None
    ratio: Dimension


def mismatch(relation: Rel, declared: Declared, around: Sequence[Rel] = ()) -> Mismatch | None:
    """A clash that no numbers put in for quantities explain. The lines `around` may give such numbers."""
    values = values_given(around)
    valued = [term for term, _ in values]
    if all(isinstance(each, Sym) and each in valued for each in (relation.lhs, relation.rhs)):
        return None
    present = {each.name for each in symbols(relation)}
    vanished = [
        term
        for term, value in values
        if is_traceless(value) and not present.issuperset(each.name for each in symbols(term))
    ]
    found = (_mismatch(each, declared, vanished, around) for each in _componentwise(relation))
    return next(filter(None, found), None)


def is_in_numbers(relation: Rel, declared: Declared) -> bool:
    """Whether it is homogeneous only because its numbers stand for quantities, as v = 3t is."""
    strict = _first_clash(meetings(relation), _scalings(relation, declared))
    return strict is not None and mismatch(relation, declared) is None


def _componentwise(relation: Rel) -> Iterator[Rel]:
    left, right = relation.lhs, relation.rhs
    if isinstance(left, Vec) and isinstance(right, Vec):
        pairs = zip(left.components, right.components, strict=False)
        yield from (replace(relation, lhs=a, rhs=b) for a, b in pairs)
    elif relation.op != "!=":
        yield relation


def _mismatch(
    relation: Rel, declared: Declared, vanished: Sequence[Term], around: Sequence[Rel]
) -> Mismatch | None:
    known = {each for each in symbols(relation) if declared(each) is not None}
    unknown = {each.name for term in vanished for each in symbols(term) if declared(each) is None}
    loose = Loosened(relation, known, in_numbers=bool(unknown))
    wanted = meetings(loose.relation)
    exact = _scalings(loose.relation, declared)
    for two in loose.twos:
        exact.impose({two: Fraction(1)})
    found = _first_clash(wanted, exact)
    if found is None or unknown & NATURAL_UNITS:
        return None
    allowed = _scalings(loose.relation, declared)
    for term in vanished:
        own = _scalings(term, declared)
        for demand in map(own.reduced, demands(Rel("=", term, ONE))[-1:]):
            allowed.impose(demand if _is_settled(demand) else {})
    absent = [each for other in around for each in symbols(other) if each not in symbols(relation)]
    likely = [_as_dimension(powers) for each in absent if (powers := declared(each))]
    if not _first_clash(wanted, allowed) and all(_is_likely(each, allowed, likely) for each in loose.twos):
        return None
    return replace(
        found, left=loose.as_written(found.left), right=found.right and loose.as_written(found.right)
    )


def _is_likely(number: Sym, scalings: Scalings, quantities: Sequence[Dimension]) -> bool:
    """Whether it stands for nothing, for a mass, a length or the like, or for one of `quantities`."""
    needed = scalings.reduced({number: Fraction(1)})
    is_basic = list(needed.values()) in ([], [1])
    return is_basic or not _is_settled(needed) or needed in map(scalings.reduced, quantities)


def _scalings(tree: Rel | Term, declared: Declared) -> Scalings:
    """What is declared. The index of a sum is a number, and ∇ differentiates by a length."""
    scalings = Scalings()
    given = {each: _as_dimension(powers) for each in symbols(tree) if (powers := declared(each)) is not None}
    for nabla in operations(tree, *NABLAS):
        given.setdefault(symbols(nabla.args[1])[0], _LENGTH)
    given |= {each.var: {} for each in subtrees(tree) if isinstance(each, Sum)}
    for symbol, dimension in given.items():
        scalings.impose({symbol: Fraction(1)} | {key: -power for key, power in dimension.items()})
    return scalings


def _first_clash(wanted: Sequence[Meeting], scalings: Scalings) -> Mismatch | None:
    for each in wanted:
        if (ratio := scalings.reduced(each.demand)) and _is_settled(ratio):
            left, right = map(scalings.reduced, each.dimensions)
            return Mismatch(each.left, each.right, (left, right) if _is_settled(left) else None, ratio)
        scalings.impose(ratio)
    return None


def _as_dimension(powers: Sequence[int]) -> Dimension:
    return {position: Fraction(power) for position, power in enumerate(powers) if power}


def _is_settled(dimension: Dimension) -> bool:
    return all(isinstance(key, int) for key in dimension)
