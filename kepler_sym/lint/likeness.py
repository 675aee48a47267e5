"""How one formula resembles another, by its written form alone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from kepler_sym.engine import same_meaning
from kepler_sym.lint.forms import size
from kepler_sym.meaning import Line
from kepler_sym.terms import (
    Neg,
    Node,
    Num,
    Rel,
    Sym,
    Term,
    canonical,
    is_same_kind,
    rebuild,
    subtrees,
    symbols,
    walk,
)

ALIKE = 0.7
"""The share of their symbols and numbers that two terms which look alike have in common."""
SIZES_APART = 3
"""How many nodes larger than an earlier line one may be, and still run parallel to it."""


def _leaves(tree: Node) -> Counter[Node]:
    return Counter(each for each in walk(tree) if isinstance(each, Sym | Num))


def is_anagram(first: Node, second: Node) -> bool:
    """They have the same symbols and numbers, and differ in signs or in order at most."""
    kinds = [
        Counter(type(canonical(each)) for each in walk(tree) if not isinstance(each, Neg))
        for tree in (first, second)
    ]
    return _leaves(first) == _leaves(second) and kinds[0] == kinds[1]


def is_alike(first: Node, second: Node) -> bool:
    ours, theirs = _leaves(first), _leaves(second)
    return 2 * (ours & theirs).total() >= ALIKE * max(ours.total() + theirs.total(), 1)


def is_parallel(written: Rel, mended: Rel, earlier: Rel) -> bool:
    """The line has the shape of an earlier one, so the author may have changed it on purpose."""
    if set(symbols(mended)) != set(symbols(earlier)) or abs(size(mended) - size(earlier)) > SIZES_APART:
        return False
    return _skeleton(written) == _skeleton(earlier) or (
        mended.lhs == earlier.lhs and same_meaning(mended, earlier)
    )


def _skeleton(relation: Rel) -> list[object]:
    """Its shape and its symbols, without signs and numbers."""
    parts = (each for each in walk(relation) if not isinstance(each, Neg))
    return [each if isinstance(each, Sym) else type(canonical(each)) for each in parts]


def is_instance(special: Node, general: Node) -> bool:
    """`special` is `general` with other terms for some of its letters, and half of them kept."""
    values: dict[Node, Node] = {}

    def fits(ours: Node, theirs: Node) -> bool:
        if isinstance(theirs, Sym):
            return values.setdefault(theirs, ours) == ours
        if type(ours) is not type(theirs) or len(ours.children) != len(theirs.children):
            return False
        parts = iter(theirs.children)
        is_rebuilt = canonical(rebuild(ours, lambda _: next(parts))) == theirs
        return is_rebuilt and all(map(fits, ours.children, theirs.children))

    if not fits(canonical(special), canonical(general)):
        return False
    replaced = {letter for letter, value in values.items() if value != letter}
    return 0 < 2 * len(replaced) <= len(values) and replaced.isdisjoint(symbols(special))


def puts_in_values(general: Node, special: Node) -> bool:
    """They differ only where `special` has a number in place of an expression in letters."""

    def fits(ours: Node, theirs: Node) -> bool:
        if ours == theirs or (isinstance(theirs, Num) and symbols(ours) and not isinstance(ours, Sym)):
            return True
        return is_same_kind(ours, theirs) and all(map(fits, ours.children, theirs.children))

    return bool(symbols(special)) and general != special and fits(general, special)


def is_written_in(term: Term, lines: Iterable[Line]) -> bool:
    """The left side of a later link is not written again, so it does not count."""
    sides = (side for each in lines if each.relation for side in each.relation.children[bool(each.link) :])
    return any(canonical(term) in subtrees(canonical(side)) for side in sides)
