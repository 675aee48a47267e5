"""A claim and its givens in wider mathematics, as claims about real numbers; and its models."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from kepler_sym.kernel import Rejected, expand, is_infinite, is_whole, scalar, written_out
from kepler_sym.numeric import binders, delicate, has_meaning
from kepler_sym.prover import minus, simplified
from kepler_sym.terms import (
    INFINITY,
    ONE,
    ZERO,
    Add,
    And,
    At,
    Defined,
    Deriv,
    Div,
    Formula,
    Integral,
    Limit,
    Mul,
    Neg,
    Node,
    Num,
    Operation,
    Pow,
    Rel,
    Sort,
    Sum,
    Sym,
    Term,
    canonical,
    free_symbols,
    is_element,
    is_operator,
    number,
    operations,
    subtrees,
    swap,
    symbols,
    transformed,
    variables,
)
from kepler_sym.theories.complex_numbers import complex_symbols
from kepler_sym.theories.matrices import has_matrix
from kepler_sym.theories.means import MEANS, with_outcomes
from kepler_sym.theories.operations import as_real, is_wide, spelt_out
from kepler_sym.theories.operators import Algebra, has_operators, matrix_models, with_named_operators
from kepler_sym.theories.partials import coefficients, explicit_partials, inexact_steps, of_the_whole_state
from kepler_sym.theories.remainders import REMAINDERS, as_limits, tending
from kepler_sym.theories.unfolding import Definitions

SMALL_VALUES = (2, 3, 1, 4)
FRACTIONS = Fraction(3, 4), Fraction(-5, 4), Fraction(1, 2), Fraction(1)
"""What a model puts for the limit of a sum, and for a letter under a floor."""


class Restated(NamedTuple):
    """The claim follows if all the `claims` follow from the `givens`; and only then, if it `is_exact`.

    `granted` is what goes without saying of the sums that are written.
    """

    claims: list[Rel]
    givens: list[Rel]
    granted: list[Formula]
    is_exact: bool = True
    is_complete: bool = True
    """No given had to be left out."""


def restated(claim: Rel, givens: Sequence[Rel]) -> Restated:
    claim, *givens = _prepared([claim, *givens])
    positive = [each.lhs for each in givens if each.op in (">", ">=") and each.rhs == ZERO]
    unreal = complex_symbols([each for each in givens if not is_operator(each)])
    usable = [each for each in givens if not operations(each, *REMAINDERS)]
    is_complete, is_exact = usable == givens, not any(operations(each, *MEANS) for each in (claim, *givens))
    claims = [claim]
    if operations(claim, "held") or any(operations(each, "held") for each in givens):
        claim, *usable = of_the_whole_state([claim, *usable])
        inexact = inexact_steps(usable, claim)
        claims = coefficients(claim)
        usable = [part for each in usable for part in coefficients(each, inexact)]
    if has_operators(And((claim, *usable))):
        algebra = Algebra([each for each in usable if has_operators(each) and each.op != "~"], claim, unreal)
        claims = algebra.claimed(claim)
        is_exact = (
            not operations(claim, "ket", "tr", "det") and algebra.is_canonical() and _is_polynomial(claim)
        )
        is_exact = (is_exact and bool(algebra.relations.rules)) or _is_plainly_false(claim, algebra)
        usable = [*(each for each in usable if not has_operators(each)), *dict.fromkeys(algebra.numbers)]
    claims = [part for each in claims for part in _real_claims(each, usable, unreal, positive)]
    claims = list(
        map(_as_a_zero, [each for each in claims if each.lhs != each.rhs or binders(each)] or claims[:1])
    )
    real: list[Rel] = []
    for given in usable:
        try:
            real += [given] if given.op == "~" and not is_wide(given) else as_real(given, unreal)
        except Rejected:
            is_complete = False
    real = [each for each in dict.fromkeys(real) if each.op != "=" or each.lhs != each.rhs or binders(each)]
    if any(
        _binds_in(claim, each)
        for each in givens
        if not isinstance(each.lhs, Sym) or not isinstance(each.rhs, Sym)
    ):
        raise Rejected("an inequality ties a bound letter to another, and does not say how that varies")
    is_complete &= not any(_binds_in(claim, each) for each in givens)
    return Restated(claims, real, _granted(claims, real), is_exact, is_complete)


def _binds_in(claim: Rel, given: Rel) -> bool:
    """Whether an inequality ties a letter under a limit to the bound one, as y ≤ x² does."""
    names = {each.name for each in symbols(given)} if given.op[0] in "<>" else set()
    alone = {each.name for each in (given.lhs, given.rhs) if isinstance(each, Sym)}
    return any(
        each.var.name in names and any(name.name in alone - {each.var.name} for name in symbols(each.body))
        for each in binders(claim)
        if isinstance(each, Limit)
    )


def _real_claims(
    claim: Rel, givens: Sequence[Rel], unreal: Sequence[Sym], positive: Sequence[Term]
) -> list[Rel]:
    if not operations(claim, *REMAINDERS):
        return as_real(claim, unreal)
    claim = Definitions(givens).in_terms_of(spelt_out(claim), [each.var for each in tending(claim)])
    return [part for each in as_limits(claim, positive) for part in as_real(each, unreal)]


def _as_a_zero(claim: Rel) -> Rel:
    """−Im z = Im z concludes a zero, and is not hollow for the givens' forcing it."""
    if claim.op == "=" and Neg(claim.rhs) == claim.lhs:
        return Rel("=", claim.rhs, ZERO)
    return Rel("=", claim.lhs, ZERO) if claim.op == "=" and Neg(claim.lhs) == claim.rhs else claim


def _is_polynomial(claim: Rel) -> bool:
    """Whether its operators are only added and multiplied."""
    inside = (each for each in subtrees(claim) if isinstance(each, Term) and has_operators(each))
    return claim.op == "=" and all(
        isinstance(each, Sym | Add | Neg | Mul | Div | Operation)
        or (isinstance(each, Pow) and isinstance(each.exponent, Num))
        for each in inside
    )


def _is_plainly_false(claim: Rel, algebra: Algebra) -> bool:
    """The claim has come to one about numbers alone, whose sides differ by a number."""
    with suppress(Rejected):
        gap = algebra.number(minus(claim.lhs, claim.rhs))
        return claim.op == "=" and not symbols(gap) and not algebra.relations.rest
    return False


def _prepared(relations: Sequence[Rel]) -> list[Rel]:
    """With definitions put in where they must be, and the letters in the limits of sums made whole."""
    relations = with_named_operators(relations)
    definitions = Definitions(relations[1:])
    unfolded = [
        definitions.unfolded(
            each, lambda name, value: is_operator(name) or (has_matrix(value) and is_operator(value))
        )
        for each in relations
    ]
    unfolded = [explicit_partials(definitions.under_binders(each), relations[1:]) for each in unfolded]
    inside = [each for relation in unfolded for each in subtrees(relation)]
    counts = [end for each in inside if isinstance(each, Sum) for end in each.limits]
    counts += [
        index
        for each in inside
        if isinstance(each, Operation) and each.name == "kronecker"
        for index in each.args
    ]
    whole = {
        each: replace(each, sort=Sort.INTEGER)
        for end in counts
        for each in symbols(end)
        if each == Sym(each.name)
    }
    return [
        canonical(swap(each, whole)) if whole or each != old else old
        for each, old in zip(unfolded, relations, strict=True)
    ]


def _granted(claims: Sequence[Rel], givens: Sequence[Rel]) -> list[Formula]:
    """A sum has terms, and the constants under a sum or a limit are defined.

    An equation between power series is asked away from 0, where it then holds by continuity.
    """
    found: list[Formula] = []
    bounded = {name for each in givens if each.op[0] in "<>" for name in symbols(each)}
    everything = And((*claims, *givens))
    all_binders = [each for each in subtrees(everything) if isinstance(each, Sum | Limit)]
    moving = {name for each in all_binders for name in (each.var, *symbols(Add(getattr(each, "limits", ()))))}

    def constants(tree: Node) -> Iterator[Term]:
        if isinstance(tree, Term) and not any(
            each in moving or moving.intersection(variables(each)) for each in symbols(tree)
        ):
            yield tree
        elif not isinstance(tree, At | Deriv | Integral):
            if isinstance(tree, Div) and list(constants(tree.bottom)) == [tree.bottom]:
                yield Div(ONE, tree.bottom)
            for child in tree.children:
                yield from constants(child)

    for total in binders(everything):
        if isinstance(total, Sum) and total.limits[1] != INFINITY:
            lower, upper = total.limits
            found.append(
                Rel(">=", Add((upper, ONE)) if bounded.intersection(symbols(upper)) else upper, lower)
            )
    for part in constants(everything) if all_binders else ():
        if (
            not is_infinite(part)
            and symbols(part)
            and has_meaning(Defined(part))
            and any(map(delicate, expand(part)))
        ):
            found.append(Defined(part))
    for power in (each for each in subtrees(everything) if isinstance(each, Pow)):
        is_open = (
            moving.intersection(symbols(power.exponent))
            and list(constants(power.base)) == [power.base]
            and symbols(power.base)
        )
        if is_open and all(each.op == "=" for each in claims):
            found.append(
                Defined(
                    Pow(
                        power.base,
                        Sym("#power", Sort.INTEGER if is_whole(scalar(power.exponent)) else Sort.REAL),
                    )
                )
            )
    return list(dict.fromkeys(found))


def models(claim: Rel, givens: Sequence[Rel]) -> Iterator[list[Rel]]:
    """Special cases of a step, the claim first, in which all can be computed."""
    relations = _prepared([claim, *givens])
    everything = And(tuple(relations))
    if has_operators(everything):
        yield from matrix_models(relations)
    elif operations(everything, *MEANS):
        claims, *rest = with_outcomes(relations)
        yield [claims[0], *(each for some in rest for each in some)]
    elif not operations(everything, "kronecker"):
        for values in _values(everything):
            special = [transformed(swap(each, values), _unrolled) for each in relations]
            yield [*special, *(Rel("=", *each) for each in values.items())]


def _values(everything: Formula) -> Iterator[dict[Sym, Term]]:
    """Small whole numbers for the limits of sums, and fractions for what is rounded."""
    free, inside = free_symbols(everything), subtrees(everything)
    bound = {each.var for each in inside if isinstance(each, Sum | Limit | Integral)}
    ends = tuple(end for each in inside if isinstance(each, Sum) for end in each.limits[::-1])
    counts = [each for each in symbols(Add(ends)) if each in free and each not in bound]
    rounded_off = symbols(Add(tuple(operations(everything, "floor", "ceiling"))))
    reals = [each for each in rounded_off if each not in (*bound, *counts) and not variables(each)]
    for count, fraction in zip(SMALL_VALUES, FRACTIONS, strict=True) if counts or reals else ():
        values: dict[Sym, Term] = {each: number(max(count - n, 1)) for n, each in enumerate(counts)}
        yield values | {
            each: number(count) if each.integer else Num(fraction + n) for n, each in enumerate(reals)
        }


def _unrolled(tree: Node) -> Node:
    if isinstance(tree, Sum) and not symbols(Add(tree.limits)) and (spelt := written_out(tree)):
        return transformed(spelt, _unrolled)
    return replace(tree, values=tuple(map(simplified, tree.values))) if is_element(tree) else tree
