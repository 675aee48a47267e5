"""Partial derivatives that hold functions fixed, and exact differentials."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import TypeVar, cast

from kepler_sym.kernel import Rejected
from kepler_sym.prover import minus
from kepler_sym.terms import (
    ONE,
    TIME,
    ZERO,
    Add,
    At,
    Deriv,
    Differential,
    Div,
    Node,
    Opaque,
    Operation,
    Rel,
    Sym,
    Term,
    is_name,
    is_vector,
    rebuild,
    stand_in,
    subtrees,
    swap,
    symbols,
    variables,
)
from kepler_sym.theories.linear import linear_parts
from kepler_sym.theories.matrices import determinant

_N = TypeVar("_N", bound=Node)
AMOUNTS = ("Q", "W")


def names_something(relation: Rel) -> bool:
    return relation.op == "=" and isinstance(relation.lhs, Sym)


def explicit_partials(tree: _N, givens: Sequence[Rel]) -> _N:
    """In ∂L/∂x, where x itself varies, L stands for its formula. So it does in ∂L/∂t, which holds x fixed."""
    if not any(_is_partial(each) for each in subtrees(tree)):
        return tree
    tree = rebuild(tree, lambda child: explicit_partials(child, givens))
    match tree:
        case Deriv(arg, var, order, True, held) if var.of or held:
            arg = _spelt(arg, var, givens)
            if held:
                return cast(
                    _N, _holding(arg, var, order, lambda name: name.name in held) or replace(tree, arg=arg)
                )
            is_held = (
                _is_path(var)
                and not is_name(arg)
                and any(
                    is_name(each) and each != var and variables(each)
                    for each in subtrees(arg)
                    if isinstance(each, Sym | Deriv)
                )
            )
            return cast(_N, (is_held and _holding(arg, var, order, _is_path)) or replace(tree, arg=arg))
        case Operation("by rate", (arg, rate)):
            arg = _spelt(arg, rate, givens)
            if not is_name(arg) or isinstance(arg, Deriv):
                return cast(_N, _holding(arg, rate, 1, _is_path) or tree)
    return tree


def _is_partial(tree: Node) -> bool:
    return tree.partial if isinstance(tree, Deriv) else isinstance(tree, Operation) and tree.name == "by rate"


def _is_path(symbol: Sym) -> bool:
    return symbol.of == (TIME,)


def _spelt(term: Term, by: Term, givens: Sequence[Rel]) -> Term:
    """With formulas in place of names; but a coordinate is not what its own motion makes it."""
    formulas = {each.lhs: each.rhs for each in reversed(givens) if names_something(each)}
    for kept in (
        *symbols(by),
        *(each.arg for each in subtrees(term) if isinstance(each, Deriv) and not each.partial),
    ):
        formulas.pop(kept, None)
    while name := next((each for each in symbols(term) if each in formulas), None):
        if any(isinstance(each, Opaque) and name in each.mentions for each in subtrees(term)):
            raise Rejected("it is not clear what this partial derivative holds fixed")
        term = swap(term, {name: formulas.pop(name)})
    return term


def _holding(term: Term, by: Term, order: int, is_held: Callable[[Sym], bool]) -> Term | None:
    """Each held function, and each rate of one, is a variable of its own while the derivative is taken."""
    found = (each for each in (*subtrees(term), by) if isinstance(each, Sym | Deriv) and is_name(each))
    held = dict.fromkeys(each for each in found if is_held(symbols(each)[0]))
    letters: dict[Term, Sym] = {each: Sym(f"#held{n}", variable=each == by) for n, each in enumerate(held)}
    composed = {
        each: At(each, each.of, tuple(letters[x] for x in each.of))
        for each in symbols(term)
        if each.of and set(each.of) <= set(letters)
    }
    is_plain = not any(
        isinstance(each, At | Deriv) and composed.keys() & set(symbols(each)) for each in subtrees(term)
    )
    frozen, variable = swap(term, {**letters, **composed}), letters.get(by, by)
    rest = (each for each in symbols(swap(term, {**letters, **dict.fromkeys(composed, ONE)})) if each.of)
    if any(map(is_vector, held)) or any(rest) or not is_plain or not isinstance(variable, Sym):
        return None
    return At(Deriv(frozen, variable, order, partial=True), tuple(letters.values()), tuple(letters))


def held_derivative(quantity: Term, *coordinates: Term) -> Term:
    """By the first of `coordinates`, with the rest held: a quotient of Jacobians."""
    free = variables(Add((quantity, *coordinates)))
    if len(free) != len(coordinates):
        raise Rejected("what is held fixed does not settle how the rest varies")
    if set(free) == set(coordinates) and isinstance(by := coordinates[0], Sym):
        return Deriv(quantity, by, partial=True)

    def jacobian(rows: Sequence[Term]) -> Term:
        return determinant([[Deriv(row, each, partial=True) for each in free] for row in rows])

    return Div(jacobian([quantity, *coordinates[1:]]), jacobian(coordinates))


def of_the_whole_state(relations: Sequence[Rel]) -> list[Rel]:
    """What has its differential given varies with every variable that the differential is given in."""
    wider: dict[Term, Term] = {}
    for lhs, rhs in (each.children for each in relations):
        if isinstance(lhs, Differential) and isinstance(name := lhs.arg, Sym) and not name.variable:
            free = variables(Add(tuple(each for each in subtrees(rhs) if isinstance(each, Differential))))
            wider |= {name: replace(name, of=free)} if set(name.of) < set(free) else {}
    return [swap(each, wider) for each in relations]


def inexact_steps(givens: Sequence[Rel], claim: Rel) -> list[Term]:
    """dQ and dW are small amounts of heat and work, unless the claim too treats them as functions."""
    steps = (each for given in givens for each in subtrees(given) if isinstance(each, Differential))
    return [
        each for each in steps if getattr(each.arg, "name", "") in AMOUNTS and each.arg not in symbols(claim)
    ]


def coefficients(relation: Rel, inexact: Collection[Term] = ()) -> list[Rel]:
    """An equation that is linear in differentials holds for every change of state: one for each variable."""
    steps = dict.fromkeys(each for each in subtrees(relation) if isinstance(each, Differential))
    letters = {each: Sym(f"#step{n}") for n, each in enumerate(steps)}
    parts = linear_parts(swap(minus(relation.lhs, relation.rhs), letters), letters.values())
    if relation.op != "=" or len(steps) < 2 or parts is None or parts.get(None, ZERO) != ZERO:
        return [relation]

    def rate(step: Differential, by: Sym) -> Term:
        slope = Deriv(step.arg, by, partial=True)
        return stand_in(slope) if step in inexact else slope

    return [swap(relation, {each: rate(each, by) for each in steps}) for by in variables(Add(tuple(steps)))]
