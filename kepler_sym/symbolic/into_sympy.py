"""Terms and formulas to sympy."""

from __future__ import annotations

from collections.abc import Callable, Collection

import sympy

from kepler_sym import terms as t
from kepler_sym.symbolic import objects
from kepler_sym.symbolic.names import latex_name, plain_name
from kepler_sym.symbolic.objects import Expr, Held, SymbolicError

_CONSTANTS = {"pi": sympy.pi, "e": sympy.E, "i": sympy.I, "inf": sympy.oo}
_COMPARISONS = {"=": sympy.Eq, "!=": sympy.Ne, "<": sympy.Lt, "<=": sympy.Le, ">": sympy.Gt, ">=": sympy.Ge}
_CALCULUS = t.Deriv | t.Integral | t.At | t.Differential

Leaf = Callable[[t.Node], Expr | None]
"""The sympy object for a node that is not to be converted part by part."""


def to_sympy(tree: t.Node, plain: bool = False) -> Expr:
    """`tree` in the objects that an author writes, or with `plain` in bare sympy symbols such as `theta`.

    A plain quantity is a `Function` only if the tree has a derivative, an integral or a value at an instant.
    """
    return _convert(tree, _plain_leaf(tree) if plain else _own_leaf)


def to_algebra(tree: t.Node, positive: Collection[t.Term] = ()) -> Expr:
    """`tree` with each derivative, integral and value at an instant held as a symbol of its own."""

    def leaf(node: t.Node) -> Expr | None:
        if isinstance(node, t.Sym | t.NonAlgebraic | _CALCULUS):
            return Held(node, positive=True) if node in positive else Held(node)
        return None

    return _convert(tree, leaf)


def _own_leaf(node: t.Node) -> Expr | None:
    if not isinstance(node, t.Sym):
        return None
    if node == t.TIME:
        return objects.t
    if node.of:
        return objects.applied(node, *map(_own_leaf, node.of))
    name = plain_name(node.name)
    if node.vector or node.variable or latex_name(name) != node.name or name == "t":
        return Held(node)
    return sympy.Symbol(name, integer=True) if node.integer else sympy.Symbol(name, real=True)


def _plain_leaf(tree: t.Node) -> Leaf:
    names: dict[str, t.Sym] = {}
    for symbol in t.symbols(tree):
        if names.setdefault(name := plain_name(symbol.name), symbol) != symbol:
            raise SymbolicError(f"two different symbols would both be named {name}")
    clocks: set[t.Sym] = set()
    for node in t.walk(tree):
        match node:
            case t.Deriv(_, var) | t.Integral(_, var):
                clocks.add(var)
            case t.At(arg, variables, values):
                clocks.update(each for each in variables if each.variable or not isinstance(arg, t.Sym))
                clocks.update(clock for value in values for clock in t.variables(value))

    def leaf(node: t.Node) -> Expr | None:
        if isinstance(node, t.At) and isinstance(node.arg, t.Sym) and node.arg.of == node.variables:
            return sympy.Function(plain_name(node.arg.name))(*(_convert(each, leaf) for each in node.values))
        if not isinstance(node, t.Sym):
            return None
        name = plain_name(node.name)
        if not node.of or not clocks or clocks == {node}:
            return sympy.Symbol(name, commutative=False) if t.is_operator(node) else sympy.Symbol(name)
        # With one variable in play, everything that varies is a function of it: u(θ), not u(θ(t)).
        return sympy.Function(name)(*map(leaf, clocks if len(clocks) == len(node.of) == 1 else node.of))

    return leaf


def _convert(tree: t.Node, leaf: Leaf) -> Expr:
    if (whole := leaf(tree)) is not None:
        return whole
    if isinstance(tree, t.Opaque) or (isinstance(tree, t.Operation) and tree.label):
        return Held(tree)
    parts = [_convert(child, leaf) for child in tree.children]
    match tree:
        case t.Num(value):
            return sympy.Rational(value.numerator, value.denominator)
        case t.Const(name):
            return _CONSTANTS[name]
        case t.Unit():
            return Held(tree)
        case t.Neg():
            return -parts[0]
        case t.Div():
            return parts[0] / parts[1]
        case t.Root(_, degree):
            return sympy.sqrt(parts[0]) if degree == 2 else sympy.real_root(parts[0], degree)
        case t.Abs(arg):
            return objects.norm(*parts) if t.is_vector(arg) else sympy.Abs(*parts)
        case t.Call(name):
            return _function(name, parts)
        case t.Vec():
            return sympy.S.Zero if tree == t.ZERO_VECTOR else objects.column(*parts)
        case t.Deriv(order=order):
            return sympy.Derivative(parts[0], (parts[1], order))
        case t.At(arg, variables):
            body, places, values = parts[0], parts[1 : len(variables) + 1], parts[len(variables) + 1 :]
            if isinstance(arg, t.Sym):
                return body.xreplace(dict(zip(places, values, strict=True)))
            return sympy.Subs(body, places, values)
        case t.Integral():
            return sympy.Integral(parts[0], tuple(parts[1:]))
        case t.Sum(is_product=is_product):
            return (sympy.Product if is_product else sympy.Sum)(parts[0], tuple(parts[1:]))
        case t.Limit(side=side):
            return sympy.Limit(*parts, dir={1: "+", -1: "-", 0: "+-"}[side])
        case t.Matrix(entries, width):
            return sympy.ImmutableMatrix(len(entries) // width, width, parts)
        case t.Operation():
            return _operation(tree, parts)
        case t.ToOrder(order):
            return sympy.Order(parts[0] ** (order + 1), parts[0])
        case t.Rel(op):
            if op not in _COMPARISONS:
                raise SymbolicError("sympy has no relation for an approximation")
            return _COMPARISONS[op](*parts, evaluate=False)
    return _CONSTRUCTORS[type(t.canonical(tree))](*parts)


def _function(name: str, arguments: list[Expr]) -> Expr:
    if name == "arccot":
        return sympy.pi / 2 - sympy.atan(*arguments)
    return getattr(sympy, "log" if name == "ln" else name.replace("arc", "a").lower())(*arguments)


def _operation(operation: t.Operation, args: list[Expr]) -> Expr:
    """What sympy has no name for is an undefined function of its operands."""
    if operation.name in _OPERATIONS:
        return _OPERATIONS[operation.name](*args)
    operands = args[: 1 + (operation.name == "covariance")] if operation.name in _WITH_CONTEXT else args
    return sympy.Function(operation.name.replace(" ", "_"), commutative=not t.is_operator(operation))(
        *operands
    )


_WITH_CONTEXT = ("grad", "div", "curl", "laplacian", "mean", "variance", "covariance")
_OPERATIONS: dict[str, Callable[..., Expr]] = {
    "conjugate": sympy.conjugate,
    "Re": sympy.re,
    "Im": sympy.im,
    "arg": sympy.arg,
    "adjoint": sympy.adjoint,
    "transpose": sympy.transpose,
    "floor": sympy.floor,
    "ceiling": sympy.ceiling,
    "binomial": sympy.binomial,
    "dirac": sympy.DiracDelta,
    "kronecker": sympy.KroneckerDelta,
    "commutator": lambda a, b: a * b - b * a,
    "anticommutator": lambda a, b: a * b + b * a,
}


_CONSTRUCTORS: dict[type[t.Node], Callable[..., Expr]] = {
    t.Add: sympy.Add,
    t.Mul: sympy.Mul,
    t.Pow: sympy.Pow,
    t.Dot: objects.dot,
    t.Cross: objects.cross,
    t.Differential: objects.differential,
    t.Defined: objects.defined,
    t.During: objects.during,
    t.And: sympy.And,
    t.Or: sympy.Or,
    t.Not: sympy.Not,
    t.Implies: objects.implies,
    t.Iff: objects.iff,
}
