"""A relation as one relation between reals or vectors, which is how a premise is sampled and indexed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from kepler_sym.kernel import Rejected
from kepler_sym.numeric import has_meaning
from kepler_sym.terms import (
    ZERO,
    At,
    Defined,
    Deriv,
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
from kepler_sym.theories import lowered

Spell = Callable[[Term], str]


def flattened(relation: Rel, unreal: Sequence[Sym], spell: Spell) -> Rel:
    """One relation, with its parts (real and imaginary, say) as components.

    What the kernel has no meaning for becomes an unknown, named as `spell` writes it.
    """
    exact = replace(relation, op="=") if relation.op == "~" else relation
    try:
        parts = lowered(exact, unreal)
    except Rejected:
        if not (named := {each: _name(each, spell) for each in _beyond_the_kernel(relation)}):
            raise
        parts = lowered(swap(exact, named), unreal)
    if len(parts) == 1:
        return relation if parts[0] == relation else parts[0]
    first, second, third = [*parts, Rel("=", ZERO, ZERO)][:3]
    return Rel("=", Vec((first.lhs, second.lhs, third.lhs)), Vec((first.rhs, second.rhs, third.rhs)))


def _beyond_the_kernel(relation: Rel) -> list[At | Integral | Deriv]:
    """Values at, and integrals over, a quantity that varies: r(θ = 0) where r and θ are functions of time.

    And partial derivatives that hold such a quantity fixed.
    """
    found = (
        each
        for each in walk(relation)
        if isinstance(each, At | Integral) or (isinstance(each, Deriv) and each.held)
    )
    return [each for each in found if not has_meaning(Defined(each))]


def _name(term: At | Integral | Deriv, spell: Spell) -> Opaque:
    ends = term.values if isinstance(term, At) else getattr(term, "limits", None) or (term,)
    return Opaque(
        spell(term),
        tuple(each for end in ends for each in symbols(end) if variables(each)),
        Sort.VECTOR if is_vector(term) else Sort.REAL,
    )


def values_of(relation: Rel, equations: Sequence[Rel], spell: Spell) -> Iterator[tuple[Rel, int]]:
    """What r(θ = 0) is, by the first of `equations` that gives r in terms of θ alone; and which that is."""
    for place in _beyond_the_kernel(relation):
        for position, equation in enumerate(equations):
            if isinstance(place, At) and equation.lhs == place.arg:
                value = replace(place, arg=equation.rhs)
                if has_meaning(Defined(value)) and set(place.variables) <= set(symbols(value.arg)):
                    yield Rel("=", _name(place, spell), value), position
                    break
