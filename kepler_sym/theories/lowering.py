"""What the kernel is asked about a relation as written, and what it may take for granted."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import cast

from kepler_sym.kernel import HIGHEST_ORDER, Rejected, TooLarge, rational, scalar
from kepler_sym.numeric import ENDLESS, binders, cores, has_meaning
from kepler_sym.terms import (
    EULER,
    INFINITY,
    ZERO,
    At,
    Call,
    Defined,
    Deriv,
    Differential,
    During,
    Formula,
    Integral,
    Limit,
    Node,
    Num,
    Pow,
    Rel,
    Sum,
    Sym,
    Term,
    is_vector,
    remembered,
    rounded,
    subtrees,
    swap,
    symbols,
    variables,
)
from kepler_sym.theories.operations import as_real
from kepler_sym.theories.partials import names_something
from kepler_sym.theories.rounding import in_si, within


def lowered(relation: Rel, unreal: Collection[Sym] = (), rounding: bool = False) -> list[Rel]:
    """Relations between reals or vectors that together say what `relation` says.

    Units become SI values, and an equation between antiderivatives its derivative. With `rounding`, a decimal
    on the right becomes two bounds. Raises `Rejected` for what the kernel has no meaning for.
    """
    if _order(relation) > HIGHEST_ORDER:
        raise TooLarge(f"a derivative is of an order above {HIGHEST_ORDER}")
    figure = rounded(relation) if rounding else None
    parts = within(relation.lhs, figure) if figure else [relation]
    parts = [real for part in parts for real in as_real(in_si(part), unreal)]
    parts = [each for part in parts for each in _up_to_a_constant(part)]
    for part in parts:
        cores(part)
    return parts


@remembered(1 << 15)
def _order(tree: Node) -> int:
    """The highest order of a derivative, counting those of nested ones together."""
    return (tree.order if isinstance(tree, Deriv) else 0) + max(map(_order, tree.children), default=0)


@remembered(1 << 15)
def _antiderivatives(tree: Node) -> tuple[Integral, ...]:
    """The indefinite integrals that no derivative undoes."""
    if isinstance(tree, Integral) and tree.limits is None:
        return (tree,)
    return () if isinstance(tree, Deriv) else sum(map(_antiderivatives, tree.children), ())


def _up_to_a_constant(relation: Rel) -> list[Rel]:
    if not (integrals := _antiderivatives(relation)):
        return [relation]
    clocks = list(dict.fromkeys(each for integral in integrals for each in variables(integral.var)))
    if relation.op != "=" or not clocks:
        raise Rejected("an indefinite integral is known only up to a constant")
    return [Rel("=", Deriv(relation.lhs, each), Deriv(relation.rhs, each)) for each in clocks]


def definedness(
    goal: Formula, givens: Sequence[Formula] = (), implicit: Sequence[Formula] = ()
) -> list[Formula]:
    """That whatever is written is defined, and that each instant it names is one of the interval's."""
    names = {each.lhs: each.rhs for each in implicit if isinstance(each, Rel) and names_something(each)}
    sides = [side for each in subtrees(goal) if isinstance(each, Rel) for side in (each.lhs, each.rhs)]
    found: list[Formula] = [Defined(part) for side in sides for part in _with_values(side)]
    for formula in (goal, *givens):
        for each in subtrees(formula):
            if isinstance(each, Deriv) and names and (spelt := swap(each.arg, names)) != each.arg:
                found += filter(has_meaning, [Defined(Deriv(spelt, each.var, each.order, each.partial))])
            is_narrow = isinstance(each, Call) and each.name in ("factorial", "Gamma") and symbols(each)
            if (is_narrow or (isinstance(each, Pow) and is_open(each))) and not _is_under_binder(
                each, formula
            ):
                found.append(Defined(cast(Term, each)))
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


def _with_values(term: Term) -> list[Term]:
    """The parts of a side that are granted a value: all but limits and infinite sums."""
    if not any(isinstance(each, Limit) or each.limits[1] == INFINITY for each in binders(term)):
        return [] if isinstance(term, Sym | Num) else [term]
    inner = () if isinstance(term, Sum | Limit | At | Deriv) else term.children
    return [part for each in inner if isinstance(each, Term) for part in _with_values(each)]


def _of_unknown_function(integral: Integral) -> bool:
    return integral.var.variable and any(
        each.of and integral.var in variables(each) for each in symbols(integral.body)
    )


def is_open(power: Pow) -> bool:
    """Whether the kernel knows it only for some of the bases for which it may have a value."""
    is_free = power.base != EULER and bool(symbols(power.base)) and not is_vector(power.base)
    return is_free and rational(scalar(power.exponent)) is None


def _is_under_binder(term: Node, formula: Formula) -> bool:
    """Whether it stands where a variable is bound, or has a value put in."""
    binders = (
        each
        for each in subtrees(formula)
        if isinstance(each, At | Sum | Limit) or (isinstance(each, Integral) and each.limits)
    )
    return any(term in subtrees(each) for each in binders)
