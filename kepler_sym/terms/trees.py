"""Walking, rebuilding and asking simple questions of any tree."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, TypeGuard, TypeVar, cast

from kepler_sym.terms.interning import Node, canonical, rebuild
from kepler_sym.terms.memory import remembered
from kepler_sym.terms.nodes import (
    IMAGINARY,
    INDICES,
    ZERO,
    Add,
    And,
    At,
    Cross,
    Deriv,
    Differential,
    Div,
    Formula,
    Integral,
    Limit,
    Matrix,
    Mul,
    Named,
    Neg,
    Opaque,
    Operation,
    Sort,
    Sum,
    Sym,
    Term,
    Vec,
)

_N = TypeVar("_N", bound=Node)


def walk(tree: Node) -> Iterator[Node]:
    """Every node, each before its children, in the order written."""
    stack = [tree]
    while stack:
        yield (top := stack.pop())
        stack += top.children[::-1]


def swap(tree: _N, replacements: Mapping[Any, Node]) -> _N:
    """Replace whole subtrees, all at once. This is syntax alone: it knows nothing of bound variables."""
    if tree in replacements:
        return cast(_N, replacements[tree])
    return rebuild(tree, lambda child: swap(child, replacements))


@remembered(1 << 15)
def symbols(tree: Node) -> tuple[Sym, ...]:
    """The symbols written in `tree`, in order, each once."""
    if isinstance(tree, Sym):
        return (canonical(tree),)
    return tuple(dict.fromkeys(chain.from_iterable(map(symbols, canonical(tree).children))))


@remembered(1 << 12)
def free_symbols(tree: Node) -> tuple[Sym, ...]:
    """Those that no sum, limit or integral binds, less the sequences and their slots."""
    match tree := canonical(tree):
        case Sym():
            return () if tree in INDICES or tree.of[:1] == INDICES[:1] else (tree,)
        case Sum(body, var) | Limit(body, var) | Integral(body, var, (_, _)):
            found = [
                *(each for each in free_symbols(body) if each != var),
                *chain(*map(free_symbols, tree.children[2:])),
            ]
        case _:
            found = [*chain(*map(free_symbols, tree.children))]
    return tuple(dict.fromkeys(found))


@remembered(1 << 15)
def variables(tree: Node) -> tuple[Sym, ...]:
    """The independent variables that `tree` varies with. A constant has none."""
    match tree := canonical(tree):
        case Sym(variable=True):
            return (tree,)
        case Sym(of=arguments):
            found = [v for argument in arguments for v in variables(argument)]
        case At(arg, replaced, values):
            found = [v for v in variables(arg) if v not in replaced]
            found += [v for value in values for v in variables(value)]
        case Integral(body, var, (lower, upper)):
            found = [*(v for v in variables(body) if v != var), *variables(lower), *variables(upper)]
        case Limit(body, var, place):
            found = [*(v for v in variables(body) if v != var), *variables(place)]
        case _:
            found = [v for child in tree.children for v in variables(child)]
    return tuple(dict.fromkeys(found))


def is_vector(term: Term) -> bool:
    match term:
        case Sym() | Opaque() | Operation():
            return term.vector
        case Sum(inner) | Limit(inner):
            return is_vector(inner)
        case Vec() | Cross():
            return True
        case Add(parts) | Mul(parts):
            return any(map(is_vector, parts))
        case Neg(inner) | Div(inner) | Deriv(inner) | Differential(inner) | At(inner) | Integral(inner):
            return is_vector(inner)
    return False


def sort_of(term: Term) -> Sort:
    """What `term` is known to be. A term that is built from whole numbers counts as real."""
    if is_vector(term):
        return Sort.VECTOR
    if is_operator(term):
        return Sort.OPERATOR
    found = {each.sort for each in walk(term) if isinstance(each, Named)}
    return Sort.COMPLEX if Sort.COMPLEX in found or IMAGINARY in walk(term) else Sort.REAL


@remembered(1 << 14)
def is_operator(term: Node) -> bool:
    """Whether `term` is made of matrices or operators, other than through a trace or a determinant."""
    if isinstance(term, Named):
        return term.sort is Sort.OPERATOR
    return isinstance(term, Matrix) or any(map(is_operator, term.children))


def operations(tree: Node, *names: str) -> list[Operation]:
    """The operations in `tree` that have one of these names."""
    return [each for each in subtrees(tree) if isinstance(each, Operation) and each.name in names]


def transformed(tree: _N, change: Callable[[Any], Node]) -> _N:
    """`tree` with `change` applied to each node, after its children."""
    return cast(_N, change(rebuild(tree, lambda child: transformed(child, change))))


def is_same_kind(ours: Node, theirs: Node) -> bool:
    """Whether two nodes are equal but for their children."""
    return rebuild(ours, lambda _: ZERO) == rebuild(theirs, lambda _: ZERO)


def rewriting(change: Callable[[Any], Node]) -> Callable[[_N], _N]:
    """`transformed`, for a pure `change`. It is remembered, so an edited tree costs only the edit's path."""

    def anew(tree: Node) -> Node:
        return change(rebuild(tree, rewritten))

    def rewritten(tree: _N) -> _N:
        # A tree that records how it was written is equal to others, and must keep its own record.
        return cast(_N, (recalled if canonical(tree) is tree else anew)(tree))

    recalled = remembered(1 << 14)(anew)
    return rewritten


def somewhere(test: Callable[[Node], bool]) -> Callable[[Node], bool]:
    """Whether any node of a tree passes a pure `test`. It is remembered for each subtree."""

    @remembered(1 << 15)
    def search(tree: Node) -> bool:
        return test(tree) or any(map(search, tree.children))

    return search


def stand_in(term: Term, sort: Sort = Sort.REAL) -> Sym:
    """A symbol for the value of `term`."""
    term = canonical(term)
    return Sym(repr(term), sort, variables(term), stands_for=term)


def element(name: str, indices: Sequence[Term], sort: Sort = Sort.REAL, of: Sequence[Sym] = ()) -> At:
    """A term of a sequence, which may also be a function `of` something."""
    slots = INDICES[: len(indices)]
    return At(Sym(name, sort, (*slots, *of)), slots, tuple(indices))


def is_element(tree: Node) -> TypeGuard[At]:
    return isinstance(tree, At) and tree.variables[:1] == INDICES[:1]


@remembered(1 << 12)
def subtrees(tree: Node) -> tuple[Node, ...]:
    """`walk`, remembered: a formula is searched for one kind of thing after another."""
    return tuple(walk(tree))


def conjunction(parts: Sequence[Formula]) -> Formula:
    return parts[0] if len(parts) == 1 else And(tuple(parts))


def is_name(term: Term) -> bool:
    """A symbol, or a derivative or a value of one."""
    return is_name(term.arg) if isinstance(term, Deriv | At) else isinstance(term, Sym | Opaque)
