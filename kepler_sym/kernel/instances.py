"""The rule of instantiation, and which symbols it must leave alone."""

from __future__ import annotations

from collections.abc import Mapping

from kepler_sym.kernel.errors import require
from kepler_sym.kernel.expansion import expand, is_narrow
from kepler_sym.kernel.theorem import Basis, Theorem, _basis, _seal, mentioned
from kepler_sym.terms import (
    Add,
    And,
    At,
    Cross,
    Defined,
    Deriv,
    Differential,
    Dot,
    Integral,
    Limit,
    Mul,
    Neg,
    Node,
    Opaque,
    Sum,
    Sym,
    Term,
    swap,
    symbols,
    variables,
    walk,
)


def instantiate(theorem: Theorem, values: Mapping[Sym, Term]) -> Theorem:
    """A constant for a constant and a function for a function, in the assumptions too.

    That the new constants are defined joins the assumptions.
    """
    basis = _basis(theorem)
    nodes = list(walk(And((theorem.statement, *basis.assumptions, *dict(basis.definitions).values()))))
    fixed = basis.names.union(*map(_fixed, nodes))
    bound = {symbol for each in nodes for symbol in _bound(each) if not symbol.variable}
    constants: list[Term] = []
    for symbol, value in values.items():
        name = symbol.name
        require(not (symbol in fixed or symbol.variable or symbol.integer), f"{name} is not free")
        require(len(expand(symbol)) == len(expand(value)), f"{name} would change its type")
        require(set(variables(value)) <= set(symbol.of), f"{name} would vary with something new")
        require(all(each.variable for each in symbol.of), f"{name} is a function of a function")
        require(not mentioned(value) & basis.names, f"{name} would depend on an obtained name")
        require(not mentioned(value) & bound, f"{name} would depend on a bound symbol")
        constants += _constants(value)
    needs = tuple(dict.fromkeys(Defined(each) for each in constants if not isinstance(each, Sym)))
    changed = Basis(
        tuple(swap(each, values) for each in basis.assumptions),
        tuple((name, swap(known, values)) for name, known in basis.definitions),
        (basis.free - values.keys()).union(*map(mentioned, values.values())),
        frozenset(swap(each, values) for each in basis.pinned),
        basis.trusts_z3,
    )
    statement = swap(theorem.statement, values)
    defined = Basis(needs, pinned=frozenset(needs))
    return _seal("instantiate", [theorem], statement, changed, defined, values=tuple(values.items()))


def _fixed(tree: Node) -> frozenset[Sym]:
    """The symbols that `tree` needs as symbols: with a term in their place it would mean something else."""
    match tree:
        case Sym(of=arguments) | At(_, arguments) | Opaque(_, arguments):
            return frozenset().union(*map(mentioned, arguments))
        case Deriv(arg, var) | Integral(arg, var) if not var.variable:
            return frozenset([var, *filter(variables, symbols(arg))])
        case Differential() | Sum() | Limit():
            return frozenset(symbols(tree))
        case Defined(term) if is_narrow(term):
            # It names the domain of a formula, and that of xᵃ is not that of x².
            return frozenset(symbols(term))
    return frozenset()


def _bound(tree: Node) -> tuple[Sym, ...]:
    return (
        tree.variables
        if isinstance(tree, At)
        else (tree.var,)
        if isinstance(tree, Integral | Sum | Limit)
        else ()
    )


def _constants(value: Term) -> list[Term]:
    """The constant parts of a replacement. The rest must be smooth everywhere, as a symbol is."""
    if not variables(value):
        return [value]
    require(isinstance(value, Sym | Add | Neg | Mul | Dot | Cross), "a function may only become a polynomial")
    return [each for child in value.children if isinstance(child, Term) for each in _constants(child)]
