"""The rule of instantiation, and which symbols it must leave alone."""

from __future__ import annotations

from collections.abc import Mapping

from kepler_sym.kernel.core import has_corner, leaf
from kepler_sym.kernel.errors import require
from kepler_sym.kernel.expansion import expand
from kepler_sym.kernel.theorem import Basis, Theorem, _basis, _seal, mentioned
from kepler_sym.terms import (
    EULER,
    Add,
    And,
    At,
    Cross,
    Defined,
    Deriv,
    Differential,
    Dot,
    Integral,
    Mul,
    Neg,
    Node,
    Opaque,
    Pow,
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
        # The derivative of |f| is defined only where f ≠ 0, but that of |0| is defined.
        # A bare variable is as bad as a constant, since its rate is one.
        if set(variables(value)) != set(symbol.of) or set(expand(value)) & set(map(leaf, symbol.of)):
            require(not any(_at_corner(symbol, each) for each in nodes), f"{name} must go on varying")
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
    return _seal("instantiate", [theorem], statement, changed, Basis(needs, pinned=frozenset(needs)))


def _fixed(tree: Node) -> frozenset[Sym]:
    """The symbols that `tree` needs as symbols: with a term in their place it would mean something else."""
    match tree:
        case Sym(of=arguments) | At(_, arguments) | Opaque(_, arguments):
            return frozenset().union(*map(mentioned, arguments))
        case Deriv(arg, var) | Integral(arg, var) if not var.variable:
            return frozenset([var, *filter(variables, symbols(arg))])
        case Differential():
            return frozenset(symbols(tree))
        case Pow(base, exponent) if base != EULER:
            # xᵃ is defined only where x > 0, but x² is defined everywhere.
            return frozenset(symbols(exponent))
    return frozenset()


def _bound(tree: Node) -> tuple[Sym, ...]:
    return tree.variables if isinstance(tree, At) else (tree.var,) if isinstance(tree, Integral) else ()


def _at_corner(symbol: Sym, tree: Node) -> bool:
    return isinstance(tree, Deriv) and symbol in symbols(tree.arg) and any(map(has_corner, expand(tree.arg)))


def _constants(value: Term) -> list[Term]:
    """The constant parts of a replacement. The rest must be smooth everywhere, as a symbol is."""
    if not variables(value):
        return [value]
    require(isinstance(value, Sym | Add | Neg | Mul | Dot | Cross), "a function may only become a polynomial")
    return [each for child in value.children if isinstance(child, Term) for each in _constants(child)]
