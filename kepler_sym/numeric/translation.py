"""Back from core terms and polynomials to terms that a reader would write."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from kepler_sym.kernel import (
    Atom,
    Jet,
    Length,
    Needs,
    Poly,
    Rejected,
    Value,
    difference,
    expand,
    free_leaves,
    leaf,
    whole,
    written_out,
)
from kepler_sym.terms import (
    ONE,
    PI,
    TWO,
    ZERO,
    Abs,
    Add,
    At,
    Call,
    Defined,
    Deriv,
    Div,
    Dot,
    Formula,
    Integral,
    Limit,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Rel,
    Root,
    Sum,
    Sym,
    Term,
    Vec,
    number,
    rebuild,
    remembered,
    swap,
    symbols,
)

AXES = Vec((ONE, ZERO, ZERO)), Vec((ZERO, ONE, ZERO)), Vec((ZERO, ZERO, ONE))


@remembered(1 << 14)
def cores(formula: Node) -> tuple[Term, ...]:
    """The core terms that a formula speaks of."""
    match formula:
        case Rel(_, lhs, rhs):
            return difference(lhs, rhs)
        case Defined(term):
            return expand(term)
    return tuple(core for part in formula.children if isinstance(part, Formula) for core in cores(part))


def subterms(terms: Sequence[Node]) -> Iterator[Node]:
    """Each distinct subterm once. Derivatives share so much that `walk` would take far longer."""
    seen, stack = set(), list(reversed(terms))
    while stack:
        if (top := stack.pop()) not in seen:
            seen.add(top)
            yield top
            stack += reversed(top.children)


@remembered(1 << 16)
def delicate(core: Term) -> tuple[Term, ...]:
    """The parts of a core term that are not polynomial: quotients, roots and calls, each once."""
    match core:
        case Num() | Sym():
            return ()
        case Add(parts) | Mul(parts):
            return tuple(dict.fromkeys(each for part in parts for each in delicate(part)))
    is_one = isinstance(core, Root | Call) or (isinstance(core, Pow) and whole(core) < 0)
    inner = (each for part in core.children if isinstance(part, Term) for each in delicate(part))
    return tuple(dict.fromkeys((core, *inner) if is_one else inner))


def definite_integrals(formulas: Sequence[Node]) -> list[Integral]:
    """The definite integrals written in `formulas`, but not those inside another."""
    return list(dict.fromkeys(each for formula in formulas for each in _definite_integrals(formula)))


@remembered(1 << 14)
def _definite_integrals(tree: Node) -> tuple[Integral, ...]:
    if isinstance(tree, Integral) and tree.limits:
        return (tree,)
    return tuple(each for part in tree.children for each in _definite_integrals(part))


@remembered(1 << 12)
def binders(tree: Node) -> tuple[Sum | Limit, ...]:
    """The limits, and the sums that are too long to write out; but none inside another or an integral."""
    if isinstance(tree, Sum) and (spelt := written_out(tree)):
        return binders(spelt)
    if isinstance(tree, Sum | Limit | Integral):
        return () if isinstance(tree, Integral) else (tree,)
    return tuple(dict.fromkeys(each for part in tree.children for each in binders(part)))


def quantity(jet: Jet) -> Term:
    """The symbol, derivative or value that `jet` is, or is a component of."""
    head = jet.head
    if not jet.args:
        return head
    names = _arguments(head)
    term: Term = head
    if len(names) == len(jet.args):
        for name, order in zip(names, jet.orders, strict=True):
            dotted = name.name == "t" and order <= 3
            if order:
                term = Deriv(term, name, order, len(names) > 1, style="dot" if dotted else "leibniz")
        moved = [(name, surface(arg)) for name, arg in zip(names, jet.args, strict=True) if arg != leaf(name)]
        if moved:
            term = At(term, tuple(name for name, _ in moved), tuple(value for _, value in moved))
    return term


def _arguments(head: Term) -> tuple[Sym, ...]:
    if isinstance(head, Sum | Limit):
        ends = head.limits if isinstance(head, Sum) else (head.place,)
        return tuple(
            each for each in (*ends, *(jet.head for jet in free_leaves(head))) if isinstance(each, Sym)
        )
    return head.of if isinstance(head, Sym) else getattr(head, "mentions", ())


def is_bound(term: Term) -> bool:
    """Whether `term` is from inside an integral, and means nothing outside it."""
    return any(re.fullmatch(r"#\d+", each.name) for each in symbols(term))


def is_component(jet: Jet) -> bool:
    return bool(getattr(jet.head, "vector", False))


def surface(core: Term) -> Term:
    match core:
        case Jet((_, component)):
            return Dot(quantity(core), AXES[component]) if is_component(core) else quantity(core)
        case Needs(value):
            return surface(value)
        case Length((part,)):
            return Abs(surface(part))
        case Length((Jet() as first, _, _)) if is_component(first) and expand(quantity(first)) == core.parts:
            return Abs(quantity(first))
        case Length(parts):
            return Root(Add(tuple(Pow(surface(part), TWO) for part in parts)))
        case Integral(body, var, (lower, upper)):
            # The kernel keeps its own names for bound variables to itself.
            name = Sym(f"{var.name}'")
            return Integral(swap(surface(body), {var: name}), name, (surface(lower), surface(upper)))
    return rebuild(core, surface)


def atom_term(atom: Atom, atoms: Sequence[Atom]) -> Term:
    if atom.arg is None:
        assert atom.term is not None
        return surface(atom.term)
    arg = value_term(atom.arg, atoms)
    match atom.kind:
        case "root":
            return (
                Abs(arg.base)
                if isinstance(arg, Pow) and arg.exponent == TWO == number(atom.degree)
                else Root(arg, atom.degree)
            )
        case "ln":
            return Call("ln", arg if isinstance(arg, Num) else Abs(arg))
        case "parity":
            return Call("cos", Mul((PI, arg)))
    return Call(atom.kind, arg)


def value_term(value: Value, atoms: Sequence[Atom]) -> Term:
    top = poly_term(value.top, atoms)
    return top if value.bottom.is_one() else Div(top, poly_term(value.bottom, atoms))


def poly_term(poly: Poly, atoms: Sequence[Atom]) -> Term:
    terms: list[Term] = []
    for powers, coefficient in sorted(poly.terms(), key=lambda pair: bool(pair[1] < 0)):
        size = abs(Fraction(int(coefficient.p), int(coefficient.q)))
        parts: list[Term] = [number(size.numerator)] if size.numerator != 1 else []
        for index, power in enumerate(powers):
            if power:
                base = atom_term(atoms[index], atoms)
                parts.append(base if power == 1 else Pow(base, number(int(power))))
        term = Mul(tuple(parts)) if len(parts) > 1 else parts[0] if parts else ONE
        term = term if size.denominator == 1 else Div(term, number(size.denominator))
        terms.append(term if coefficient > 0 else Neg(term))
    return Add(tuple(terms)) if len(terms) > 1 else terms[0] if terms else ZERO


def has_meaning(formula: Formula) -> bool:
    try:
        cores(formula)
    except Rejected:
        return False
    return True
