"""Each theory's translation of its operations, for one relation taken alone."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace

from kepler_sym.kernel import Rejected, is_infinite, written_out
from kepler_sym.terms import (
    INFINITY,
    PI,
    At,
    Call,
    Deriv,
    Formula,
    Integral,
    Limit,
    Matrix,
    Mul,
    Neg,
    Node,
    Operation,
    Rel,
    Sort,
    Sum,
    Sym,
    is_operator,
    number,
    operations,
    remembered,
    rewriting,
    somewhere,
    symbols,
)
from kepler_sym.theories.complex_numbers import is_complex, phase_facts, real_relations
from kepler_sym.theories.dirac import sifted
from kepler_sym.theories.fields import NABLA, as_partials
from kepler_sym.theories.indices import SYMBOLS, componentwise
from kepler_sym.theories.matrices import determinant, entrywise
from kepler_sym.theories.means import MEANS, as_moments, moment_facts
from kepler_sym.theories.partials import held_derivative
from kepler_sym.theories.whole_numbers import binomial, floor, floor_facts


@somewhere
def is_wide(tree: Node) -> bool:
    """Whether it takes more than real algebra, calculus and the imaginary unit."""
    return isinstance(tree, Sum | Limit | Matrix | Operation) or (
        isinstance(tree, Sym) and tree.sort in (Sort.OPERATOR, Sort.COMPLEX)
    )


def as_real(relation: Rel, unreal: Collection[Sym]) -> list[Rel]:
    """Relations between real numbers and vectors, which may still hold sums and limits."""
    if not is_wide(relation):
        return real_relations(relation, unreal)
    parts = componentwise(spelt_out(relation))
    parts = [real for part in parts for entry in entrywise(part) for real in real_relations(entry, unreal)]
    parts = [_under_limits(each) for each in parts]
    if obstacle := next(filter(None, map(_obstacle, parts)), None):
        raise Rejected(obstacle)
    return parts


@remembered(1 << 14)
def _obstacle(tree: Node) -> str | None:
    """What the translations have left that the kernel cannot take."""
    if isinstance(tree, Operation):
        return f"{tree.name} is not understood here"
    bound = (tree.var,) if isinstance(tree, Sum | Limit) else tree.variables if isinstance(tree, At) else ()
    hidden = (name.stands_for for name in (symbols(tree) if bound else ()) if name.stands_for)
    if any(set(bound).intersection(symbols(term)) for term in hidden):
        return "a floor, a phase or a mean depends on a bound symbol"
    return next(filter(None, map(_obstacle, tree.children)), None)


@rewriting
def spelt_out(tree: Node) -> Node:
    """Without the operations that are one term each."""
    match tree:
        case Operation("alias", (value,)):
            return value
        case Operation(name) if name in NABLA:
            return as_partials(tree)
        case Operation(name) if name in MEANS:
            return as_moments(tree)
        case Operation("det", (Matrix(entries, width),)) if not any(map(is_operator, entries)):
            return determinant([list(entries[n : n + width]) for n in range(0, len(entries), width)])
        case Operation("held", args):
            return held_derivative(*args)
        case Operation("binomial", args):
            return binomial(*args)
        case Operation("floor", (arg,)):
            return floor(arg)
        case Operation("ceiling", (arg,)):
            return Neg(floor(Neg(arg)))
        case Integral():
            return sifted(tree)
        case Sum() if (is_wide(tree.body) or is_complex(tree, ())) and not operations(tree, *SYMBOLS):
            return written_out(tree) or tree
    return tree


@rewriting
def _under_limits(tree: Node) -> Node:
    """A finite sum is differentiated term by term, and f tends to ±∞ just if arctan f tends to ±π/2."""
    match tree:
        case Deriv(Sum(body, _, (_, upper), False) as total) if upper != INFINITY:
            return replace(total, body=replace(tree, arg=body))
        case Rel("=", Limit(body) as limit, end) | Rel("=", end, Limit(body) as limit) if is_infinite(end):
            angle = Mul((number(1 if end == INFINITY else -1, 2), PI))
            return Rel("=", replace(limit, body=Call("arctan", body)), angle)
    return tree


def facts_about(formulas: Iterable[Formula]) -> list[Rel]:
    """What defines the symbols that stand for floors, phases and moments."""
    waiting = list(dict.fromkeys(name for each in formulas for name in symbols(each) if name.stands_for))
    facts: list[Rel] = []
    moments = []
    for name in waiting:
        match name.stands_for:
            case Operation("floor" | "arg" as kind) as operation:
                facts += (floor_facts if kind == "floor" else phase_facts)(name, operation)
                waiting += [each for each in symbols(operation) if each.stands_for and each not in waiting]
            case Operation("mean") as operation:
                moments.append(operation)
    return [*facts, *moment_facts(moments)] if moments else facts
