"""A relation as one relation between reals or vectors, which is how a premise is sampled and indexed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count

from kepler_sym.kernel import Rejected, mul
from kepler_sym.numeric import AXES, binders, has_meaning
from kepler_sym.terms import (
    IMAGINARY,
    INDICES,
    INFINITY,
    ZERO,
    Add,
    At,
    Const,
    Defined,
    Deriv,
    Div,
    Dot,
    Integral,
    Limit,
    Mul,
    Neg,
    Node,
    NonAlgebraic,
    Opaque,
    Rel,
    Sort,
    Sum,
    Sym,
    Term,
    Vec,
    is_operator,
    is_vector,
    operations,
    rebuild,
    somewhere,
    subtrees,
    swap,
    symbols,
    variables,
    walk,
)
from kepler_sym.theories import REMAINDERS, is_wide, lowered

Spell = Callable[[Term], str]


def flattened(relation: Rel, unreal: Sequence[Sym], spell: Spell) -> Rel:
    """One relation, with its parts (real and imaginary, say) as components.

    What the kernel has no meaning for, or cannot compute, becomes an unknown, named as `spell` writes it.
    """
    exact = replace(relation, op="=") if relation.op == "~" else relation
    parts = _computable(exact, unreal)
    if parts is None:
        plain = _with_unknowns(exact, spell) if is_wide(exact) else exact
        parts = _computable(plain, unreal) if plain != exact else None
        parts = parts or _in_reals(plain, unreal, spell)
    if len(parts) == 1:
        return relation if parts[0] == relation else parts[0]
    sides = [(each.lhs, each.rhs) for each in parts if not is_vector(each.lhs)]
    sides += [
        (Dot(each.lhs, axis), Dot(each.rhs, axis)) for each in parts if is_vector(each.lhs) for axis in AXES
    ]
    left, right = zip(*sides, *[(ZERO, ZERO)] * (3 - len(sides)), strict=True)
    return Rel("=", Vec(left), Vec(right))


def _in_reals(relation: Rel, unreal: Sequence[Sym], spell: Spell) -> list[Rel]:
    """If its complex terms cannot be split into parts, each is an unknown."""
    relation = swap(relation, {each: _name(each, spell) for each in _beyond_the_kernel(relation)})

    def is_unreal(term: Term) -> bool:
        return any(each == IMAGINARY or each in unreal for each in subtrees(term))

    def named(term: Term) -> Term:
        if not is_unreal(term):
            return term
        if isinstance(term, Add | Neg) and relation.op in ("=", "~"):
            return rebuild(term, named)
        mentions = tuple(each for each in symbols(term) if each not in unreal)
        parts = [each for each in subtrees(term) if isinstance(each, Opaque)]
        occurrence = repr(relation) if any(each.occurrence for each in parts) else ""
        sort = Sort.VECTOR if is_vector(term) else Sort.OPERATOR
        return Opaque(spell(term), mentions, sort, occurrence, any(each.limit for each in parts))

    try:
        return lowered(relation, unreal)
    except Rejected:
        if (plain := rebuild(relation, named)) == relation:
            raise
        return lowered(plain, unreal)


def _computable(relation: Rel, unreal: Sequence[Sym]) -> list[Rel] | None:
    with suppress(Rejected):
        parts = lowered(relation, unreal)
        if not any(map(_has_binder, parts)):
            return parts
    return None


@somewhere
def _has_binder(tree: Node) -> bool:
    return isinstance(tree, Limit) or (isinstance(tree, Sum) and bool(binders(tree)))


def _with_unknowns(relation: Rel, spell: Spell) -> Rel:
    """Each largest part that is beyond real algebra is one unknown. A product of operators is one part."""
    summands = (
        part
        for side in (relation.lhs, relation.rhs)
        for part in (side.terms if isinstance(side, Add) else (side,))
    )
    is_beside_vector = any(is_vector(each) and not is_operator(each) for each in summands)

    met = count()

    def unknown(term: Term) -> Opaque:
        """A remainder is another unknown each time that it is written."""
        bound = {each.var for each in subtrees(term) if isinstance(each, Sum | Limit)}
        free = (each for each in symbols(term) if each not in bound and INDICES[0] not in (each, *each.of))
        mentions = tuple(each for each in free if each.sort not in (Sort.OPERATOR, Sort.COMPLEX))
        is_tall = is_beside_vector if is_operator(term) else is_vector(term)
        sort = Sort.VECTOR if is_tall else Sort.OPERATOR if is_operator(term) else Sort.REAL
        occurrence = (
            f"{next(met)} {relation!r}"
            if operations(term, *REMAINDERS)
            or any(isinstance(each, Opaque) and each.occurrence for each in subtrees(term))
            else ""
        )
        is_endless = any(
            isinstance(each, Limit) or each == INFINITY or getattr(each, "limit", False)
            for each in subtrees(term)
        )
        return Opaque(spell(term), mentions, sort, occurrence, is_endless)

    def named(term: Term) -> Term:
        match term:
            case _ if not is_wide(term) and term != INFINITY:
                return term
            case Mul(factors) if is_operator(term):
                is_acting = [is_operator(each) or is_vector(each) for each in factors]
                rest = [each for each, acts in zip(factors, is_acting, strict=True) if acts]
                numbers = [each for each, acts in zip(factors, is_acting, strict=True) if not acts]
                return mul(
                    *map(named, numbers), named(rest[0]) if len(rest) == 1 else unknown(Mul(tuple(rest)))
                )
            case Add() | Neg():
                return rebuild(term, named)
            case Div(top, bottom) if not is_operator(bottom):
                return Div(named(top), named(bottom))
            case NonAlgebraic() | Integral() | Const() | Sym():
                return unknown(term)
        return unknown(term) if is_operator(term) else rebuild(term, named)

    return rebuild(relation, named)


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
    for place in () if is_wide(relation) else _beyond_the_kernel(relation):
        for position, equation in enumerate(equations):
            if isinstance(place, At) and equation.lhs == place.arg:
                value = replace(place, arg=equation.rhs)
                if has_meaning(Defined(value)) and set(place.variables) <= set(symbols(value.arg)):
                    yield Rel("=", _name(place, spell), value), position
                    break
