"""A relation of a document as the kernel takes it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from kepler_sym.kernel import Rejected, expand
from kepler_sym.lint.context import Context, Premise
from kepler_sym.notation import to_latex
from kepler_sym.terms import (
    ZERO,
    At,
    Integral,
    Opaque,
    Rel,
    Sort,
    Sym,
    Term,
    Vec,
    is_vector,
    swap,
    symbols,
    variables,
    walk,
)
from kepler_sym.theories import meanings


def as_one(relation: Rel, unreal: Sequence[Sym] = ()) -> Rel:
    """One relation, with its parts (real and imaginary, say) as components."""
    exact = replace(relation, op="=") if relation.op == "~" else relation
    try:
        parts = meanings(exact, unreal)
    except Rejected:
        if not (named := {each: _name(each) for each in _beyond_the_kernel(relation)}):
            raise
        parts = meanings(swap(exact, named), unreal)
    if len(parts) == 1:
        return relation if parts[0] == relation else parts[0]
    first, second, third = [*parts, Rel("=", ZERO, ZERO)][:3]
    return Rel("=", Vec((first.lhs, second.lhs, third.lhs)), Vec((first.rhs, second.rhs, third.rhs)))


def _beyond_the_kernel(relation: Rel) -> list[At | Integral]:
    """Values at, and integrals over, a quantity that varies: r(θ = 0) where r and θ are functions of time."""
    found = (each for each in walk(relation) if isinstance(each, At | Integral))
    return [each for each in found if not _has_meaning(each)]


def _has_meaning(term: Term) -> bool:
    try:
        expand(term)
    except Rejected:
        return False
    return True


def _name(term: At | Integral) -> Opaque:
    ends = term.values if isinstance(term, At) else term.limits or (term,)
    return Opaque(
        to_latex(term),
        tuple(each for end in ends for each in symbols(end) if variables(each)),
        Sort.VECTOR if is_vector(term) else Sort.REAL,
    )


def values_of(relation: Rel, context: Context) -> list[Premise]:
    """What r(θ = 0) is, by the latest line that gives r in terms of θ alone."""
    found = []
    for place in _beyond_the_kernel(relation):
        for premise in reversed(context.premises):
            if isinstance(place, At) and premise.is_equation and premise.relation.lhs == place.arg:
                value = replace(place, arg=premise.relation.rhs)
                if _has_meaning(value) and set(place.variables) <= set(symbols(value.arg)):
                    found.append(Premise(Rel("=", _name(place), value), premise.line))
                    break
    return found
