"""What the kernel is asked about a relation as written, and what it may take for granted."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TypeVar, cast

from kepler_sym.kernel import HIGHEST_ORDER, Rejected, TooLarge, rational, scalar
from kepler_sym.numeric import ENDLESS, cores, has_meaning
from kepler_sym.terms import (
    EULER,
    ZERO,
    At,
    Defined,
    Deriv,
    Differential,
    During,
    Formula,
    Integral,
    Node,
    Num,
    Opaque,
    Pow,
    Rel,
    Sym,
    Term,
    is_name,
    is_vector,
    rebuild,
    rounded,
    subtrees,
    swap,
    symbols,
    variables,
)
from kepler_sym.theories.complex_numbers import real_relations
from kepler_sym.theories.rounding import in_si, within

_N = TypeVar("_N", bound=Node)


def lowered(relation: Rel, unreal: Collection[Sym] = (), rounding: bool = False) -> list[Rel]:
    """Relations between reals or vectors that together say what `relation` says.

    Units become SI values, a complex equation its two parts, and an equation between
    antiderivatives its derivative. With `rounding`, a decimal on the right becomes two bounds.
    Raises `Rejected` for what the kernel has no meaning for.
    """
    if (
        max((_order(each) for each in subtrees(relation) if isinstance(each, Deriv)), default=0)
        > HIGHEST_ORDER
    ):
        raise TooLarge(f"a derivative is of an order above {HIGHEST_ORDER}")
    figure = rounded(relation) if rounding else None
    parts = within(relation.lhs, figure) if figure else [relation]
    parts = [real for part in parts for real in real_relations(in_si(part), unreal)]
    parts = [each for part in parts for each in _up_to_a_constant(part)]
    for part in parts:
        cores(part)
    return parts


def _order(tree: Node) -> int:
    """The highest order of a derivative, counting those of nested ones together."""
    return (tree.order if isinstance(tree, Deriv) else 0) + max(map(_order, tree.children), default=0)


def _antiderivatives(tree: Node) -> list[Integral]:
    """The indefinite integrals that no derivative undoes."""
    if isinstance(tree, Integral) and tree.limits is None:
        return [tree]
    return (
        [] if isinstance(tree, Deriv) else [each for part in tree.children for each in _antiderivatives(part)]
    )


def _up_to_a_constant(relation: Rel) -> list[Rel]:
    integrals = (
        _antiderivatives(relation) if any(isinstance(each, Integral) for each in subtrees(relation)) else []
    )
    if not integrals:
        return [relation]
    clocks = list(dict.fromkeys(each for integral in integrals for each in variables(integral.var)))
    if relation.op != "=" or not clocks:
        raise Rejected("an indefinite integral is known only up to a constant")
    return [Rel("=", Deriv(relation.lhs, each), Deriv(relation.rhs, each)) for each in clocks]


def explicit_partials(tree: _N, givens: Sequence[Rel]) -> _N:
    """In ∂L/∂x, where x itself varies, L stands for its formula. So it does in ∂L/∂t, which holds x fixed."""
    if not any(isinstance(each, Deriv) and each.partial for each in subtrees(tree)):
        return tree
    tree = rebuild(tree, lambda child: explicit_partials(child, givens))
    if not (isinstance(tree, Deriv) and tree.partial and (tree.var.of or tree.held)):
        return tree
    formulas = {each.lhs: each.rhs for each in reversed(givens) if _names_something(each)}
    formulas.pop(tree.var, None)
    arg = tree.arg
    while name := next((each for each in symbols(arg) if each in formulas), None):
        if any(isinstance(each, Opaque) and name in each.mentions for each in subtrees(arg)):
            raise Rejected("it is not clear what this partial derivative holds fixed")
        arg = swap(arg, {name: formulas.pop(name)})
    return cast(_N, _holding(replace(tree, arg=arg)) if tree.held else replace(tree, arg=arg))


def _holding(derivative: Deriv) -> Term:
    """Each held function, and each rate of one, is a constant while the derivative is taken."""
    found = (each for each in subtrees(derivative.arg) if isinstance(each, Term) and is_name(each))
    held = dict.fromkeys(
        each for each in found if symbols(each)[:1] and symbols(each)[0].name in derivative.held
    )
    constants = {each: Sym(f"#held{n}") for n, each in enumerate(held)}
    frozen = swap(derivative.arg, constants)
    if any(map(is_vector, held)) or any(each.of for each in symbols(frozen)):
        return derivative
    return At(replace(derivative, arg=frozen, held=()), tuple(constants.values()), tuple(constants))


def definedness(
    goal: Formula, givens: Sequence[Formula] = (), implicit: Sequence[Formula] = ()
) -> list[Formula]:
    """That whatever is written is defined, and that each instant it names is one of the interval's."""
    names = {each.lhs: each.rhs for each in implicit if isinstance(each, Rel) and _names_something(each)}
    sides = [side for each in subtrees(goal) if isinstance(each, Rel) for side in (each.lhs, each.rhs)]
    found: list[Formula] = [Defined(side) for side in sides if not isinstance(side, Sym | Num)]
    for formula in (goal, *givens):
        for each in subtrees(formula):
            if isinstance(each, Deriv) and names and (spelt := swap(each.arg, names)) != each.arg:
                found += filter(has_meaning, [Defined(Deriv(spelt, each.var, each.order, each.partial))])
            if isinstance(each, Pow) and is_open(each) and not _is_under_binder(each, formula):
                found.append(Defined(each))
            if isinstance(each, Differential):
                found += [Rel("!=", Differential(variable), ZERO) for variable in variables(each)]
            if isinstance(each, At):
                pairs = zip(each.variables, each.values, strict=True)
                found += [During(name, value) for name, value in pairs if name.variable and name != value]
            if isinstance(each, Integral) and each.limits and _of_unknown_function(each):
                found += [
                    During(each.var, end) for end in each.limits if end not in ENDLESS and end != each.var
                ]
    return list(dict.fromkeys(found))


def _of_unknown_function(integral: Integral) -> bool:
    return integral.var.variable and any(
        each.of and integral.var in variables(each) for each in symbols(integral.body)
    )


def _names_something(relation: Rel) -> bool:
    return relation.op == "=" and isinstance(relation.lhs, Sym)


def is_open(power: Pow) -> bool:
    """Whether the kernel knows it only for some of the bases for which it may have a value."""
    is_free = power.base != EULER and bool(symbols(power.base)) and not is_vector(power.base)
    return is_free and rational(scalar(power.exponent)) is None


def _is_under_binder(term: Term, formula: Formula) -> bool:
    """Whether it stands where a variable is bound, or has a value put in."""
    binders = (
        each
        for each in subtrees(formula)
        if isinstance(each, At) or (isinstance(each, Integral) and each.limits)
    )
    return any(term in subtrees(each) for each in binders)
