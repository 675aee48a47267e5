"""What a relation speaks of, by which premises are indexed and chosen."""

from __future__ import annotations

from contextlib import suppress
from itertools import islice
from operator import le

from kepler_sym.kernel import Jet, Rejected, leaf, leaves, size
from kepler_sym.numeric import (
    Solver,
    conditions,
    cores,
    derivative_of,
    is_explicit,
    is_law,
    subterms,
    surface,
    unknowns,
)
from kepler_sym.terms import (
    ZERO,
    At,
    Differential,
    Formula,
    Integral,
    Opaque,
    Rel,
    Sym,
    Term,
    remembered,
    variables,
    walk,
)

Quantity = Sym | Opaque


@remembered(1 << 14)
def quantities(formula: Formula) -> frozenset[Quantity]:
    """The quantities in a formula that an equation could determine: all but the variables."""
    heads = (jet.head for core in cores(formula) for jet in leaves(core))
    return frozenset(
        each
        for each in heads
        if isinstance(each, Opaque) or (isinstance(each, Sym) and not each.variable and each.name[0] != "#")
    )


LARGEST_LAW, LARGEST_ROW = 400, 700
"""Nodes in a premise that is to be differentiated, and in its derivative."""


@remembered(1 << 14)
def as_whole(unknown: Term) -> Term:
    """The three components of a vector count as one unknown."""
    return Jet((unknown.head, 0), unknown.orders, unknown.args) if isinstance(unknown, Jet) else unknown


@remembered(1 << 13)
def essential(relation: Rel) -> tuple[Term, ...]:
    """The unknowns on which the truth of an equation depends: not m, in m a = m b."""
    solver = Solver(conditions(relation))
    found = list(solver.unknowns)
    is_solved_form = isinstance(relation.lhs, Sym) and len(found) < 3
    point = None if is_solved_form else next(solver.points(2), None)
    if point is not None and all(abs(value) > 1e-6 for value in point.values()):
        runs = [(each.unknowns, *each.run(point)[1:]) for each in solver.equations]
        found = [
            u
            for us, slopes, scale in runs
            for u, s in zip(us, slopes, strict=True)
            if abs(s * point[u]) > 1e-8 * scale
        ]
    found += [each for u in found if _is_computable(u) for each in leaves(u) if not _is_bound(each)]
    free = [each for each in found if not _is_computable(each) and not _is_clock(each)]
    return tuple(dict.fromkeys(map(as_whole, free)))


def _is_bound(jet: Jet) -> bool:
    return isinstance(jet.head, Sym) and jet.head.name.startswith("#")


def _is_clock(unknown: Term) -> bool:
    head = unknown.head if isinstance(unknown, Jet) else None
    return isinstance(head, Differential) or (isinstance(head, Sym) and head.variable)


@remembered(1 << 12)
def _rate(law: Rel, variable: Sym) -> Rel | None:
    with suppress(Rejected):
        if is_law(law) and sum(map(size, cores(law))) < LARGEST_LAW:
            rate = derivative_of(law, variable)
            return rate if len(list(islice(subterms(cores(rate)), LARGEST_ROW))) < LARGEST_ROW else None
    return None


@remembered(1 << 13)
def written_unknowns(relation: Rel) -> tuple[Term, ...]:
    found = (each for core in cores(relation) for u in unknowns(core) for each in (u, *leaves(u)))
    return tuple(dict.fromkeys(map(as_whole, found)))


def is_given(unknown: Term) -> bool:
    """Whether no equation is needed to fix it: it is a variable, or can be computed."""
    return _is_computable(unknown) or _is_clock(unknown) or (isinstance(unknown, Jet) and _is_bound(unknown))


def unknowns_of(side: Term) -> set[Term]:
    """The unknowns of one side that are not given."""
    return {each for each in written_unknowns(Rel("=", side, ZERO)) if not is_given(each)}


@remembered(1 << 14)
def forms_with(relation: Rel, unknown: Term, depth: int = 3) -> tuple[tuple[Rel, int], ...]:
    """The forms of a relation that speak of `unknown`, with the number of operations that each takes."""
    if unknown in written_unknowns(relation) and unknown in essential(relation):
        return ((relation, 0),)
    if not isinstance(unknown, Jet) or not isinstance(head := unknown.head, Sym) or not head.of:
        return ()
    usual = Jet(unknown.source, unknown.orders, leaf(head).args)
    if unknown != usual:
        with suppress(Rejected):
            values = tuple(map(surface, unknown.args))
            moved = [
                (Rel("=", At(form.lhs, head.of, values), At(form.rhs, head.of, values)), steps + 1)
                for form, steps in forms_with(relation, usual)
                if not any(isinstance(each, At) for each in walk(form))
            ]
            return tuple(pair for pair in moved if unknown in essential(pair[0]))
        return ()
    lower = [
        each for each in written_unknowns(relation) if isinstance(each, Jet) and each.source == unknown.source
    ]
    below = [
        each for each in lower if each.args == unknown.args and all(map(le, each.orders, unknown.orders))
    ]
    if below and unknown not in lower:
        # Mixed derivatives are the same in any order, so the first argument that falls short will do.
        nearest = max(below, key=lambda each: sum(each.orders))
        lacking = next(
            arg
            for arg, m, n in zip(head.of, nearest.orders, unknown.orders, strict=False)
            if m < n or arg.vector
        )
        if sum(unknown.orders) - sum(nearest.orders) <= depth and (
            rate := _rate(relation, variables(lacking)[0])
        ):
            return tuple((form, steps + 1) for form, steps in forms_with(rate, unknown, depth - 1))
    return ()


def _is_computable(unknown: Term) -> bool:
    return isinstance(unknown, Integral) and is_explicit(unknown)
