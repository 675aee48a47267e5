"""The core language, and its calculus.

A core term is a scalar made of numbers, π, sums, products, whole powers, roots, exp, ln, sin, cos,
arctan, arcsin, erf, Γ, integrals and the three nodes below. It has no vectors and no derivative signs.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from kepler_sym.kernel.errors import Rejected, require
from kepler_sym.terms import (
    ONE,
    PI,
    TWO,
    ZERO,
    Add,
    Call,
    Differential,
    Integral,
    Limit,
    Mul,
    Node,
    NonAlgebraic,
    Num,
    Opaque,
    Pow,
    Root,
    Sort,
    Sum,
    Sym,
    Term,
    canonical,
    node,
    number,
    rebuild,
    remembered,
    walk,
)

MINUS_ONE = number(-1)


@node
class Jet(Term):
    """One component of a symbol, differentiated `orders` times by its arguments, at `args`."""

    source: tuple[object, int]
    orders: tuple[int, ...] = ()
    args: tuple[Term, ...] = ()

    @property
    def head(self) -> Sym | Opaque | Differential | Sum | Limit:
        head = self.source[0]
        assert isinstance(head, Sym | Opaque | Differential | Sum | Limit)
        return head


@node
class Length(Term):
    """The root of the sum of the squares: unlike a `Root`, it is always defined."""

    parts: tuple[Term, ...]


@node
class Needs(Term):
    """`value`, but only where `also` is defined: the derivative of ln x is 1/x where x > 0.

    A `narrow` value may exist beyond its formula, as xʸ does for some x < 0. Nothing is known of it there.
    """

    value: Term
    also: Term
    narrow: bool = False


def add(*terms: Term) -> Term:
    kept = tuple(term for term in terms if term != ZERO)
    return Add(kept) if len(kept) > 1 else kept[0] if kept else ZERO


def mul(*factors: Term) -> Term:
    """A product that keeps its factors even beside a zero, because one may be undefined."""
    kept = tuple(factor for factor in factors if factor != ONE)
    return Mul(kept) if len(kept) > 1 else kept[0] if kept else ONE


def sub(left: Term, right: Term) -> Term:
    return add(left, mul(MINUS_ONE, right))


def power(base: Term, exponent: int) -> Term:
    if isinstance(base, Mul) and exponent < 0:
        return mul(*(power(factor, exponent) for factor in base.factors))
    if isinstance(base, Pow) and whole(base) > 0:
        return power(base.base, whole(base) * exponent)
    return base if exponent == 1 else Pow(base, number(exponent))


def whole(term: Pow) -> int:
    assert isinstance(term.exponent, Num)
    return term.exponent.value.numerator


def div(top: Term, bottom: Term) -> Term:
    return mul(top, power(bottom, -1))


@remembered(1 << 16)
def leaves(term: Term) -> tuple[Jet, ...]:
    """Every jet in `term`, arguments of jets included, each once."""
    found = [leaf for child in term.children if isinstance(child, Term) for leaf in leaves(child)]
    return tuple(dict.fromkeys([term, *found] if isinstance(term, Jet) else found))


@remembered(1 << 16)
def size(term: Node) -> int:
    """The number of nodes, were no subterm shared."""
    return 1 + sum(map(size, term.children))


@remembered(1 << 14)
def has_corner(term: Node) -> bool:
    """False only if `term` is smooth wherever it is defined."""
    match term:
        case Root() | Length() | Integral() | Call("arcsin") | Needs(narrow=True) | Jet((NonAlgebraic(), _)):
            return True
    return any(map(has_corner, term.children))


def substitute(term: Term, values: Mapping[Term, Term]) -> Term:
    if term in values:
        return values[term]
    if not any(leaf in values for leaf in leaves(term)):
        return term
    if isinstance(term, Integral):
        require(term.limits, "an indefinite integral has no value at a point")
        require(leaf(term.var) not in values, "two integrals share a variable")
    return rebuild(term, lambda child: substitute(child, values))


@remembered(1 << 16)
def derive(term: Term, by: Jet) -> Term:
    """The derivative of `term` by the leaf `by`. Where both are defined, it is the true derivative.

    Where it is defined depends on where `by` is written, never on a rate that happens to be zero.
    """

    def chain(inner: Term, *outer: Term) -> Term:
        return mul(*outer, derive(inner, by)) if by in leaves(inner) else ZERO

    require(not is_integer(by), "there is no derivative by a whole number")
    if term == by:
        return ONE
    if by not in leaves(term):
        return ZERO
    match term:
        case Jet(_, orders, args):
            raised = [(*orders[:i], orders[i] + 1, *orders[i + 1 :]) for i in range(len(args))]
            return add(*(chain(arg, replace(term, orders=up)) for arg, up in zip(args, raised, strict=True)))
        case Add(terms):
            return add(*(derive(each, by) for each in terms))
        case Mul(factors):
            return add(*(chain(each, *factors[:i], *factors[i + 1 :]) for i, each in enumerate(factors)))
        case Pow(base, exponent):
            return chain(base, exponent, power(base, whole(term) - 1)) if whole(term) else ZERO
        case Root(arg, degree):
            return chain(arg, number(1, degree), power(term, 1 - degree))
        case Length(parts):
            return add(*(chain(part, part, power(term, -1)) for part in parts))
        case Needs(value):
            return derive(value, by)
        case Call("exp", arg):
            return chain(arg, term)
        case Call("ln", arg):
            return chain(arg, power(arg, -1))
        case Call("sin", arg):
            return chain(arg, Call("cos", arg))
        case Call("cos", arg):
            return chain(arg, MINUS_ONE, Call("sin", arg))
        case Call("arctan", arg):
            return chain(arg, power(add(ONE, power(arg, 2)), -1))
        case Call("arcsin", arg):
            return chain(arg, power(Root(sub(ONE, power(arg, 2))), -1))
        case Call("erf", arg):
            return chain(arg, TWO, power(Root(PI), -1), Call("exp", mul(MINUS_ONE, power(arg, 2))))
        case Call():
            raise Rejected("the derivative of Γ is not known")
        case Integral(body, var, (lower, upper)) if by not in leaves(body) and not _may_jump(body, var):
            at_lower, at_upper = (substitute(body, {leaf(var): limit}) for limit in (lower, upper))
            return add(chain(upper, at_upper), chain(lower, MINUS_ONE, at_lower))
        case Integral(Needs(body, measure), _, None) if _clocks(measure) == [by]:
            return chain(measure, body)
    raise Rejected("an integral cannot be differentiated by a parameter")


def _may_jump(term: Term, var: Sym) -> bool:
    """An integral need not be continuous in a parameter. All else is, where it is defined."""
    return any(isinstance(each, Integral) and leaf(var) in leaves(each.body) for each in walk(term))


def _clocks(term: Term) -> list[Jet]:
    return [each for each in leaves(term) if isinstance(each.head, Sym) and each.head.variable]


def varies(term: Term) -> bool:
    return bool(_clocks(term))


def is_unknown_curve(term: Node) -> bool:
    """Whether it is a sum, a limit or an opaque term that varies. Unlike a symbol, it need not be smooth."""
    return isinstance(term, Jet) and isinstance(term.head, NonAlgebraic) and varies(term)


def is_integer(term: Term | None) -> bool:
    """Whether `term` is a symbol without arguments that is declared to be a whole number."""
    return isinstance(term, Jet) and isinstance(term.head, Sym) and term.head.integer and not term.args


@remembered(1 << 14)
def leaf(symbol: Sym | Opaque, component: int = 0) -> Jet:
    require(not (isinstance(symbol, Sym) and symbol.variable and symbol.of), "a variable is no function")
    is_real = isinstance(symbol, Opaque) or symbol.sort not in (Sort.COMPLEX, Sort.OPERATOR)
    require(is_real, "the kernel knows only real numbers")
    symbol = canonical(symbol)
    arguments = symbol.of if isinstance(symbol, Sym) else symbol.mentions
    args = tuple(leaf(each, i) for each in arguments for i in range(3 if each.vector else 1))
    return Jet((symbol, component), (0,) * len(args), args)
