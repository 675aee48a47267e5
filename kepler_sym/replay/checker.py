"""A second checker for the proofs of kepler-sym: `python checker.py [--strict] FILE`.

It is written from docs/rules.md and docs/proofs.md, uses their words, and shares no code with the kernel.
It knows the rules and functions that the library needs, and refuses the others.
The file names all that had to be found, so this program only expands terms, multiplies and compares.

    1. Limits       2. Terms        3. Expansion    4. Polynomials    5. Certificates
    6. Series       7. Intervals    8. Rules        9. The file      10. The report
"""

from __future__ import annotations

import argparse
import decimal
import json
import math
import operator
import os
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cache, reduce
from itertools import count
from typing import Any, NamedTuple, TypeVar, cast
from weakref import WeakValueDictionary

T = TypeVar("T")
Function = TypeVar("Function", bound=Callable[..., Any])

# 1. Limits. They can refuse a sound proof, and never accept a wrong one.

MAX_BYTES = 20_000_000
MAX_DEPTH = 150
MAX_BITS = 14_000  # Python prints integers of up to 4,300 digits.
MAX_DEGREE = 10_000
MAX_TEXT = 10_000
WORK_PER_STEP = 10_000_000  # A unit of work is about one product of two monomials.
WORK_PER_BYTE = 100
WORK_PER_NODE = 20


class Refused(Exception):
    """The file does not prove what it says."""


def need(condition: object, otherwise: str) -> None:
    if not condition:
        raise Refused(otherwise)


class Budget:
    """Every loop whose length a file can choose pays here, so no file makes the checker hang."""

    def __init__(self) -> None:
        self.for_step = self.for_file = self.for_memory = math.inf
        self.memories: list[Any] = []

    def start_file(self, size: int) -> None:
        self.for_file, self.for_memory = WORK_PER_STEP + WORK_PER_BYTE * size, 0

    def start_step(self) -> None:
        self.for_step = WORK_PER_STEP
        if self.for_memory <= 0:
            self.for_memory = WORK_PER_STEP
            for each in self.memories:
                each.cache_clear()

    def spend(self, work: int) -> None:
        self.for_step -= work
        self.for_file -= work
        self.for_memory -= work
        if self.for_step < 0 or self.for_file < 0:
            raise Refused("it is too large to check")


BUDGET = Budget()
spend = BUDGET.spend


def remembered(function: Function) -> Function:
    """A shared term is worked on once. All is forgotten now and then, so that memory is bounded too."""
    BUDGET.memories.append(cache(function))
    return cast(Function, BUDGET.memories[-1])


def bounded(value: Fraction) -> Fraction:
    bits = max(value.numerator.bit_length(), value.denominator.bit_length())
    need(bits <= MAX_BITS, "a number is too large")
    spend(WORK_PER_NODE + bits)
    return value


def raised(base: T, exponent: int, one: T, multiply: Callable[[T, T], T] = operator.mul) -> T:
    need(0 <= exponent <= MAX_DEGREE, "an exponent is out of range")
    for bit in f"{exponent:b}":
        one = multiply(one, one)
        if bit == "1":
            one = multiply(one, base)
    return one


def union(groups: Iterable[Iterable[T]]) -> dict[T, None]:
    """A set that keeps the order of first appearance."""
    found: dict[T, None] = {}
    for group in groups:
        members = dict.fromkeys(group)
        spend(1 + len(members))
        found |= members
    return found


# 2. Terms


class Term:
    """A term, formula or core term. Equal trees are one object, so `is` compares them.

    No walk may enter the arguments of a symbol or the head of a jet, so those are kept among the attributes.
    The operators build just the node that they show: a - b is a + (-b), and nothing is simplified.
    """

    __match_args__ = ("kind", "parts", "attributes")

    def __init__(self, kind: str, parts: tuple[Term, ...], attributes: tuple[Any, ...]) -> None:
        self.kind, self.parts, self.attributes = kind, parts, attributes
        self.kinds: frozenset[str] = frozenset([kind]).union(*(each.kinds for each in parts))
        self.depth: int = 1 + max((each.depth for each in parts), default=0)
        need(self.depth <= MAX_DEPTH, "a term is nested too deeply")

    def __add__(self, other: Term) -> Term:
        return node("add", self, other)

    def __neg__(self) -> Term:
        return node("neg", self)

    def __sub__(self, other: Term) -> Term:
        return self + -other

    def __mul__(self, other: Term) -> Term:
        return node("mul", self, other)

    def __truediv__(self, other: Term) -> Term:
        return node("div", self, other)

    def __pow__(self, other: Term) -> Term:
        return node("pow", self, other)

    def with_parts(self, parts: Iterable[Term]) -> Term:
        return node(self.kind, *parts, attributes=self.attributes)


INTERNED: WeakValueDictionary[tuple[Any, ...], Term] = WeakValueDictionary()


def node(kind: str, *parts: Term, attributes: tuple[Any, ...] = ()) -> Term:
    spend(WORK_PER_NODE + len(parts))
    key = kind, parts, attributes
    return INTERNED.get(key) or INTERNED.setdefault(key, Term(*key))


def number(value: int | Fraction) -> Term:
    return node("number", attributes=(bounded(Fraction(value)),))


def symbol(name: str, sort: str = "real", is_variable: bool = False) -> Term:
    return node("symbol", attributes=(name, sort, is_variable, ()))


def call(name: str, a: Term) -> Term:
    return node("call", a, attributes=(name,))


def root(a: Term, degree: int = 2) -> Term:
    return node("root", a, attributes=(degree,))


def D(a: Term, x: Term, order: int = 1) -> Term:
    return node("deriv", a, x, attributes=(order, False))


def rel(a: Term, comparison: str, b: Term) -> Term:
    return node("rel", a, b, attributes=(comparison,))


def defined(a: Term) -> Term:
    return node("defined", a)


def all_of(*parts: Term) -> Term:
    return node("and", *parts)


def implies(condition: Term, consequence: Term) -> Term:
    return node("implies", condition, consequence)


ZERO, ONE, TWO, MINUS_ONE, HALF = (number(Fraction(each)) for each in ("0", "1", "2", "-1", "1/2"))
PI, E, INFINITY = (node("constant", attributes=(each,)) for each in ("pi", "e", "inf"))
INFINITE = (INFINITY, -INFINITY)
X = symbol("#x", is_variable=True)


def arguments(x: Term) -> tuple[Term, ...]:
    return x.attributes[-1] if x.kind in ("symbol", "opaque") else ()


def has_sort(x: Term, sort: str) -> bool:
    return x.kind == "symbol" and x.attributes[1] == sort


def is_variable(x: Term) -> bool:
    return x.kind == "symbol" and x.attributes[2]


def is_constant(x: Term, sort: str = "real") -> bool:
    return has_sort(x, sort) and not is_variable(x) and not arguments(x)


def own_symbols(a: Term) -> tuple[Term, ...]:
    """The symbols that this node binds, or differentiates by."""
    if a.kind == "at":
        return a.parts[1 : 1 + len(a.parts) // 2]
    return a.parts[1:2] if a.kind in ("deriv", "integral", "sum", "limit") else ()


@remembered
def subtrees(a: Term) -> dict[Term, None]:
    return union([[a], *map(subtrees, a.parts)])


@remembered
def mentioned(a: Term) -> frozenset[Term]:
    return frozenset(union([[a] if a.kind == "symbol" else [], *map(mentioned, a.parts + arguments(a))]))


@remembered
def variables(a: Term) -> dict[Term, None]:
    if is_variable(a):
        return {a: None}
    if a.kind in ("at", "limit") or (a.kind == "integral" and len(a.parts) == 4):
        bound = union([own_symbols(a)])
        free = [t for t in variables(a.parts[0]) if t not in bound]
        return union([free, *map(variables, a.parts[1 + len(own_symbols(a)) :])])
    return union(map(variables, a.parts + arguments(a)))


@remembered
def conjuncts(formula: Term) -> tuple[Term, ...]:
    if formula.kind != "and":
        return (formula,)
    spend(sum(len(conjuncts(part)) for part in formula.parts))
    return tuple(each for part in formula.parts for each in conjuncts(part))


@remembered
def occurrences(a: Term, *kinds: str) -> int:
    return (a.kind in kinds) + sum(occurrences(each, *kinds) for each in a.parts)


def swap(a: Term, values: Mapping[Term, Term]) -> Term:
    """a{x → v}, whether x is bound or not."""

    @cache
    def swapped(a: Term) -> Term:
        return values.get(a) or a.with_parts(map(swapped, a.parts))

    return swapped(a)


def frozen(a: Term, t: Term, instant: Term) -> Term:
    """a@v"""
    return node("at", a, t, instant) if t in variables(a) else a


def inst(binder: Term, v: Term) -> Term:
    """The body of an integral, sum or limit, at v."""
    body, x, *_ = binder.parts
    if v is x:
        return body
    if not has_sort(x, "integer"):
        return node("at", body, x, v)
    for each in subtrees(body):
        spend(1 + len(each.parts))
        need(not any(y is x or y in mentioned(v) for y in own_symbols(each)), "a symbol would be captured")
        need(not any(x in mentioned(y) for y in arguments(each)), "an index is an argument of a symbol")
    return swap(body, {x: v})


# 3. Expansion: the meaning of a term, as one core term for each component


def plus(*terms: Term) -> Term:
    spend(len(terms))
    kept = [each for each in terms if each is not ZERO] or [ZERO]
    return node("add", *kept) if kept[1:] else kept[0]


def times(*factors: Term) -> Term:
    spend(len(factors))
    kept = [each for each in factors if each is not ONE] or [ONE]
    return node("mul", *kept) if kept[1:] else kept[0]


def minus(a: Term, b: Term) -> Term:
    return plus(a, times(MINUS_ONE, b))


def over(a: Term, b: Term) -> Term:
    return times(a, power(b, -1))


def exponent_of(a: Term) -> int:
    match a.parts[1]:
        case Term("number", _, [n]) if n.denominator == 1:
            return int(n)
    raise Refused("the exponent of a core term is not a whole number")


def power(a: Term, n: int) -> Term:
    if a.kind == "mul" and n < 0:
        return times(*(power(each, n) for each in a.parts))
    if a.kind == "pow" and exponent_of(a) > 0:
        return power(a.parts[0], exponent_of(a) * n)
    return a if n == 1 else a ** number(n)


def needs(a: Term, b: Term, is_narrow: bool = False) -> Term:
    return node("needs", a, b, attributes=(is_narrow,))


def jet(head: Term, at: Sequence[Term] = (), component: int = 0) -> Term:
    return node("jet", *at, attributes=(head, component, (0,) * len(at)))


@remembered
def leaves(a: Term) -> dict[Term, None]:
    return union([[a] if a.kind == "jet" else [], *map(leaves, a.parts)])


def clocks(a: Term) -> list[Term]:
    spend(len(leaves(a)))
    return [each for each in leaves(a) if is_variable(each.attributes[0])]


def is_integer(a: Term) -> bool:
    return a.kind == "jet" and not a.parts and has_sort(a.attributes[0], "integer")


def is_unknown_curve(a: Term) -> bool:
    """Such a jet may lack a value, and need not be continuous."""
    return a.kind == "jet" and a.attributes[0].kind in ("opaque", "sum", "limit")


@remembered
def is_whole(a: Term) -> bool:
    if a.kind in ("add", "mul") or (a.kind == "pow" and exponent_of(a) >= 0):
        return all(map(is_whole, a.parts))
    return is_integer(a) or (a.kind == "number" and a.attributes[0].denominator == 1)


def is_plain(a: Term) -> bool:
    return a.kinds <= {"number", "jet"}


@remembered
def rational(a: Term) -> Fraction | None:
    if a.kind == "number":
        return cast(Fraction, a.attributes[0])
    values = [value for value in map(rational, a.parts) if value is not None]
    if a.kind not in ("add", "mul", "pow") or len(values) < len(a.parts):
        return None
    if a.kind != "pow":
        return reduce(lambda x, y: bounded(x + y if a.kind == "add" else x * y), values)
    base, n = values[0], exponent_of(a)
    if base == 0 and n <= 0:
        return None
    return raised(base if n >= 0 else 1 / base, abs(n), Fraction(1), lambda x, y: bounded(x * y))


@remembered
def is_narrow(a: Term) -> bool:
    return (a.kind == "needs" and a.attributes[0]) or any(map(is_narrow, a.parts))


@remembered
def has_corner(a: Term) -> bool:
    here = a.kind in ("root", "length", "integral") or (a.kind, a.attributes) == ("call", ("arcsin",))
    return here or is_unknown_curve(a) or is_narrow(a) or any(map(has_corner, a.parts))


def put(a: Term, values: Mapping[Term, Term]) -> Term:
    @cache
    def visit(a: Term) -> Term:
        spend(len(values))
        if a in values or not any(x in leaves(a) for x in values):
            return values.get(a, a)
        if a.kind == "integral":
            need(scalar(a.parts[1]) not in values, "the symbol of an integral would be replaced")
        return a.with_parts(map(visit, a.parts))

    return visit(a)


def meets_only_through(a: Term, through: Iterable[Term]) -> bool:
    ones = dict.fromkeys(through, ONE)
    rest = leaves(put(a, ones))
    return not any(each in rest for x in ones if clocks(x) for each in leaves(x))


def place(a: Term, values: Mapping[Term, Term]) -> Term:
    need(meets_only_through(a, values), "a term varies other than through the symbol that gets a value")
    need(all(is_whole(v) for x, v in values.items() if is_integer(x)), "an integer gets another value")
    return put(a, values)


def slope(formula: Term, a: Term) -> Term:
    return formula if is_plain(a) else needs(formula, a, has_corner(a))


def scalar(a: Term) -> Term:
    need(len(expand(a)) == 1, "a vector stands where a scalar must")
    return expand(a)[0]


def columns(*terms: Term) -> Iterator[tuple[Term, ...]]:
    need(len({len(expand(each)) for each in terms}) == 1, "terms with unlike components are combined")
    return zip(*map(expand, terms), strict=True)


@remembered
def expand(term: Term) -> list[Term]:
    match term:
        case Term("number") | Term("constant", _, ["pi"]):
            return [term]
        case Term("constant", _, ["e"]):
            return [call("exp", ONE)]
        case Term("symbol" | "opaque", _, [_, sort, *_]):
            at = [each for x in arguments(term) for each in expand(x)]
            return [jet(term, at, i) for i in range(3 if sort == "vector" else 1)]
        case Term("vec", parts):
            return [*map(scalar, parts)]
        case Term("neg", [a]):
            return [times(MINUS_ONE, each) for each in expand(a)]
        case Term("add", parts):
            return [plus(*column) for column in columns(*parts)]
        case Term("mul", parts):
            *scalars, last = sorted(parts, key=lambda each: len(expand(each)))
            return [times(*map(scalar, scalars), each) for each in expand(last)]
        case Term("div", [a, b]):
            return [over(each, scalar(b)) for each in expand(a)]
        case Term("root", [a], [degree]):
            return [root(scalar(a), degree)]
        case Term("abs", [a]):
            return [node("length", *expand(a))]
        case Term("dot", [a, b]) if len(expand(a)) > 1:
            return [plus(*(times(*pair) for pair in columns(a, b)))]
        case Term("cross", [a, b]) if len(u := expand(a)) == len(v := expand(b)) == 3:
            return [minus(times(u[i], v[j]), times(u[j], v[i])) for i, j in ((1, 2), (2, 0), (0, 1))]
        case Term("pow", [a, b]):
            return [expand_power(a, scalar(b))]
        case Term("call", [a, base], ["log"]):
            return [over(call("ln", scalar(a)), call("ln", scalar(base)))]
        case Term("call", [a], [name]):
            return [expand_call(name, scalar(a))]
        case Term("deriv", [a, x], [order, is_partial]):
            found = expand(a)
            for _ in range(order):
                found = [slope(derivative(each, x, is_partial), each) for each in found]
            return found
        case Term("differential", [a]) if variables(a):
            steps = [(scalar(x), jet(node("differential", x))) for x in variables(a)]
            return [slope(plus(*(times(partial(f, x), dx) for x, dx in steps)), f) for f in expand(a)]
        case Term("at", [a, *rest]):
            n = len(rest) // 2
            values = dict(zip(map(scalar, rest[:n]), map(scalar, rest[n:]), strict=True))
            need(len(values) == n, "a symbol gets two values")
            s = plus(*values.values())
            return [place(f, values) if is_plain(s) else needs(place(f, values), s) for f in expand(a)]
        case Term("integral", [body, x, *limits]) if limits:
            y = symbol(f"#{occurrences(body, 'integral')}")
            ends = [end if end in INFINITE else scalar(end) for end in limits]
            return [node("integral", place(f, {scalar(x): scalar(y)}), y, *ends) for f in expand(body)]
        case Term("sum", [_, k, a, b]) if is_integer(scalar(k)) and is_whole(scalar(a)):
            need(b is INFINITY or is_whole(scalar(b)), "a sum does not end at a whole number")
            return expand_sum(term)
        case Term("limit", [_, x, a]) if not scalar(x).parts and (a is INFINITY or has_sort(x, "real")):
            return unknown_function(term)
    raise Refused(f"this {term.kind} has no meaning that this checker knows")


def expand_power(a: Term, b: Term) -> Term:
    r = rational(b)
    if r is not None and r % 2 == 0 and (a.kind == "abs" or len(expand(a)) == 3):
        components = expand(a.parts[0] if a.kind == "abs" else a)
        return power(plus(*(power(each, 2) for each in components)), r // 2)
    if a is E:
        return call("exp", b)
    base = scalar(a)
    if r is not None:
        return power(base if r.denominator == 1 else root(base, r.denominator), r.numerator)
    formula = whole_power(base, b) if is_whole(b) else call("exp", times(b, call("ln", base)))
    return needs(formula, plus(base, b), is_narrow=True)


def whole_power(a: Term, n: Term) -> Term:
    """W(a, n), which is aⁿ where a is not 0."""
    match a:
        case Term("mul", factors):
            return times(*(whole_power(each, n) for each in factors))
        case Term("pow", [c, m]) if m is not ZERO:
            return whole_power(c, times(m, n))
        case Term("call", [c], ["exp"]):
            return call("exp", times(n, c))
        case Term("needs", [c, d]):
            return a.with_parts([whole_power(c, n), d])
    size, parity = node("length", a), call("cos", times(PI, n))
    sign = times(HALF, plus(ONE, parity, times(minus(ONE, parity), over(a, size))))
    return times(sign, call("exp", times(n, call("ln", size))))


QUOTIENTS = {"tan": ("sin", "cos"), "cot": ("cos", "sin"), "tanh": ("sinh", "cosh"), "coth": ("cosh", "sinh")}
RECIPROCALS = {"sec": "cos", "csc": "sin", "sech": "cosh", "csch": "sinh"}
OF_RECIPROCALS = {"arccoth": "arctanh"} | {f"arc{f}": f"arc{g}" for f, g in RECIPROCALS.items()}


def expand_call(name: str, a: Term) -> Term:
    match name:
        case "exp" | "ln" | "log" | "sin" | "cos" | "arctan" | "arcsin":
            return call("ln" if name == "log" else name, a)
        case _ if name in QUOTIENTS:
            return over(*(expand_call(each, a) for each in QUOTIENTS[name]))
        case _ if name in RECIPROCALS:
            return power(expand_call(RECIPROCALS[name], a), -1)
        case _ if name in OF_RECIPROCALS:
            return expand_call(OF_RECIPROCALS[name], power(a, -1))
        case "arccos" | "arccot":
            return minus(times(HALF, PI), call("arcsin" if name == "arccos" else "arctan", a))
        case "sinh":
            return times(HALF, minus(call("exp", a), power(call("exp", a), -1)))
        case "cosh":
            return times(HALF, plus(call("exp", a), power(call("exp", a), -1)))
        case "arcsinh":
            return call("ln", plus(a, node("length", a, ONE)))
        case "arccosh":
            return call("ln", plus(a, root(minus(power(a, 2), ONE))))
        case "arctanh":
            return times(HALF, call("ln", over(plus(ONE, a), minus(ONE, a))))
    raise Refused(f"this checker does not know the function {quoted(name)}")


def expand_sum(total: Term) -> list[Term]:
    (body, _, a, b), (is_product,) = total.parts, total.attributes
    width = len(expand(body))
    need(width == 1 or not is_product, "a product of vectors has no meaning")
    low, high = rational(scalar(a)), None if b is INFINITY else rational(scalar(b))
    if low is None or high is None or not -1 <= high - low < 200:
        return unknown_function(total)
    terms = [inst(total, number(k)) for k in range(int(low), int(high) + 1)]
    if not terms:
        return [ONE if is_product else ZERO] * width
    return expand(node("mul" if is_product else "add", *terms))


def unknown_function(binder: Term) -> list[Term]:
    """A sum or a limit, as a function of its ends and of the leaves in its body."""
    body, x, *ends = binder.parts
    n = occurrences(body, "sum", "limit")
    bound, *slots = (symbol(f"#{word}{n}", x.attributes[1]) for word in ("bound", "from", "to"))
    need("opaque" not in body.kinds, "a sum or a limit holds an opaque term")
    need(x not in slots and not (mentioned(body) - {x}) & {bound, *slots}, "a reserved symbol is used")
    check_placeholders(body, frozenset())
    body = inst(binder, bound)
    slots = [end if end in INFINITE else slot for end, slot in zip(ends, slots, strict=False)]
    at = [scalar(end) for end in ends if end not in INFINITE]
    for each in union(map(leaves, expand(body))):
        if not each.parts and each is not scalar(bound) and placeholder(each.attributes[0]) is None:
            at.append(each)
    return [jet(binder.with_parts([body, bound, *slots]), at, i) for i in range(len(expand(body)))]


def placeholder(x: Term) -> int | None:
    """The n of a symbol #n. Expansion gives these to definite integrals."""
    found = x.kind == "symbol" and re.fullmatch("#([0-9]+)", x.attributes[0])
    return int(found[1]) if found else None


@remembered
def check_placeholders(a: Term, bound: frozenset[Term]) -> None:
    """A file may write #n only where expansion cannot capture it."""
    spend(WORK_PER_NODE + len(a.parts) + len(bound))
    match a:
        case Term("integral", [body, x, low, high]) if (n := placeholder(x)) is not None:
            need(is_constant(x) and occurrences(body, "integral") <= n, "a reserved symbol is used")
            check_placeholders(body, bound | {x})
            inner: Iterable[Term] = (low, high)
        case _:
            need(placeholder(a) is None or a in bound, "a reserved symbol is used")
            for each in arguments(a) + own_symbols(a):
                check_placeholders(each, frozenset())
            inner = a.parts
    for each in inner:
        check_placeholders(each, bound)


@remembered
def partial(a: Term, x: Term) -> Term:
    """∂(a, x), where x is a jet and every other jet is held."""

    def chain(u: Term, *factors: Term) -> Term:
        return times(*factors, partial(u, x)) if x in leaves(u) else ZERO

    need(not is_integer(x), "a derivative by an integer has no meaning")
    if a is x or x not in leaves(a):
        return ONE if a is x else ZERO
    spend(len(a.parts) ** 2)
    match a:
        case Term("jet", at, [head, component, orders]):
            bumped = [(*orders[:i], orders[i] + 1, *orders[i + 1 :]) for i in range(len(at))]
            return plus(*map(chain, at, (node("jet", *at, attributes=(head, component, k)) for k in bumped)))
        case Term("add", terms):
            return plus(*(partial(each, x) for each in terms))
        case Term("mul", factors):
            return plus(*(chain(u, *factors[:i], *factors[i + 1 :]) for i, u in enumerate(factors)))
        case Term("pow", [u, n]):
            return ZERO if n is ZERO else chain(u, n, power(u, exponent_of(a) - 1))
        case Term("root", [u], [degree]):
            return chain(u, number(Fraction(1, degree)), power(a, 1 - degree))
        case Term("length", parts):
            return plus(*(chain(u, u, power(a, -1)) for u in parts))
        case Term("needs", [u, _]):
            return partial(u, x)
        case Term("call", [u], [name]) if name in RATES:
            return chain(u, *RATES[name](u))
        case Term("integral", [f, y, low, high]) if x not in leaves(f):
            inner = [each.parts[0] for each in subtrees(f) if each.kind == "integral"]
            if not any(scalar(y) in leaves(each) for each in inner):
                at_low, at_high = (put(f, {scalar(y): end}) for end in (low, high))
                return plus(chain(high, at_high), chain(low, MINUS_ONE, at_low))
    raise Refused(f"the derivative of this {a.kind} has no meaning")


RATES: dict[str, Callable[[Term], list[Term]]] = {
    "exp": lambda u: [call("exp", u)],
    "ln": lambda u: [power(u, -1)],
    "sin": lambda u: [call("cos", u)],
    "cos": lambda u: [MINUS_ONE, call("sin", u)],
    "arctan": lambda u: [power(plus(ONE, power(u, 2)), -1)],
    "arcsin": lambda u: [power(root(minus(ONE, power(u, 2))), -1)],
}


def derivative(a: Term, by: Term, is_partial: bool) -> Term:
    need(variables(by), "a derivative by a constant has no meaning")
    x = scalar(by)
    spend(len(leaves(a)))
    held = union(each.parts for each in leaves(a) if is_partial and x in each.parts)
    if is_variable(by):
        need(not any(x in leaves(each) for each in held if each is not x), "what is held would vary")
        return partial(a, x)
    if meets_only_through(a, [x, *held]):
        return partial(a, x)
    need(not is_partial and len(variables(by)) == 1, "this derivative by a function has no meaning")
    t = scalar(*variables(by))
    return over(partial(a, t), partial(x, t))


def gaps(relation: Term) -> list[Term]:
    a, b = relation.parts
    found = expand(a if b is ZERO else -b if a is ZERO else a - b)
    need(len(found) == 1 or relation.attributes[0] in ("=", "!="), "vectors are put in order")
    return found


@remembered
def check_meaning(formula: Term) -> None:
    if formula.kind == "rel":
        gaps(formula)
    elif formula.kind in ("defined", "during"):
        expand(formula.parts[-1])
    else:
        for each in formula.parts:
            check_meaning(each)


# 4. Polynomials, rational functions and signs

FIELD = 16
FIELD_MASK = (1 << FIELD) - 1


class Polynomial:
    """Integer coefficients by monomial.

    A monomial is one integer, cut into fields: its degree, and then the exponent of each atom. So monomials
    are multiplied by adding them, and no field overflows while the degree is at most MAX_DEGREE.
    """

    def __init__(self, terms: Mapping[int, int]) -> None:
        self.terms = {monomial: c for monomial, c in terms.items() if c}
        self.leading = max(self.terms, default=0)
        self.bits = max(map(int.bit_length, self.terms.values()), default=0)
        self.width = 1 + (self.leading.bit_length() + self.bits) // 512
        spend(WORK_PER_NODE + 4 * len(terms) * self.width)
        need(self.bits <= MAX_BITS, "a number is too large")
        need(all(each & FIELD_MASK <= MAX_DEGREE for each in self.terms), "a degree is too high")

    def __add__(self, other: Polynomial) -> Polynomial:
        terms = dict(self.terms)
        for monomial, c in other.terms.items():
            terms[monomial] = terms.get(monomial, 0) + c
        return Polynomial(terms)

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + other.scaled(-1)

    def __mul__(self, other: Polynomial) -> Polynomial:
        if self is UNIT or other is UNIT:
            return other if self is UNIT else self
        spend(len(self.terms) * len(other.terms) * self.width * other.width)
        terms: dict[int, int] = {}
        for left, a in self.terms.items():
            for right, b in other.terms.items():
                terms[left + right] = terms.get(left + right, 0) + a * b
        return Polynomial(terms)

    def __pow__(self, n: int) -> Polynomial:
        return self if n == 1 else raised(self, n, UNIT)

    def scaled(self, factor: int) -> Polynomial:
        return self if factor == 1 else Polynomial({each: factor * c for each, c in self.terms.items()})

    def primitive(self) -> tuple[frozenset[tuple[int, int]], int]:
        """What all its multiples have in common, and the sign of the factor that leads there."""
        spend(len(self.terms) * self.width**2)
        sign = -1 if self.terms.get(self.leading, 0) < 0 else 1
        content = sign * math.gcd(*self.terms.values())
        return frozenset((monomial, c // content) for monomial, c in self.terms.items()), sign


UNIT = Polynomial({0: 1})


def product(factors: Iterable[tuple[Polynomial, int]]) -> Polynomial:
    return reduce(operator.mul, (each**k for each, k in factors if k), UNIT)


@remembered
def exponents(monomial: int) -> list[tuple[int, int]]:
    """The index of each atom in a monomial, and its exponent."""
    found = []
    while monomial > FIELD_MASK:
        position = (monomial.bit_length() - 1) // FIELD
        exponent, monomial = divmod(monomial, 1 << FIELD * position)
        found.append((position - 1, exponent))
    return found


Signs = frozenset[int]
NEGATIVE, NOUGHT, POSITIVE = (frozenset([each]) for each in (-1, 0, 1))
ANY_SIGN = NEGATIVE | NOUGHT | POSITIVE
SIGNS = {"<": NEGATIVE, "=": NOUGHT, ">": POSITIVE}
SIGNS |= {">=": ANY_SIGN - NEGATIVE, "!=": ANY_SIGN - NOUGHT, "<=": ANY_SIGN - POSITIVE}


@cache
def signs_of_sum(a: Signs, b: Signs) -> Signs:
    return frozenset(sign for x in a for y in b for sign in (ANY_SIGN if x * y < 0 else [x or y]))


@cache
def signs_of_product(a: Signs, b: Signs, is_odd: int = True) -> Signs:
    """Of a·b, or of a·b²."""
    return frozenset(x * y if is_odd else x * y * y for x in a for y in b)


def signs_of(terms: Iterable[tuple[int, Iterable[tuple[Signs, int]]]]) -> Signs:
    """Of a sum of products, from each coefficient and the signs and exponent of each factor."""
    total = NOUGHT
    for c, factors in terms:
        signs = POSITIVE if c > 0 else NEGATIVE if c < 0 else NOUGHT
        for each, exponent in factors:
            spend(2)
            signs = signs_of_product(signs, each, exponent % 2)
        total = signs_of_sum(total, signs)
    return total


class Sign(NamedTuple):
    """The condition that a polynomial has one of these signs."""

    polynomial: Polynomial
    signs: Signs


class Junction(NamedTuple):
    is_and: bool
    parts: Sequence[Condition]


Condition = Sign | Junction


def both(*parts: Condition) -> Condition:
    return Junction(True, parts)


def either(*parts: Condition) -> Condition:
    return Junction(False, parts)


def negation(condition: Condition) -> Condition:
    spend(WORK_PER_NODE)
    if isinstance(condition, Sign):
        return Sign(condition.polynomial, ANY_SIGN - condition.signs)
    return Junction(not condition.is_and, [*map(negation, condition.parts)])


EXACT, NARROW, BORROWED = range(3)


@dataclass(slots=True)
class Value:
    """top / (divisor · the product of `bottom`). Nothing is cancelled.

    Where the guards hold, the term has this value, and no polynomial in `bottom` or in `safe` is 0.
    """

    top: Polynomial
    divisor: int = 1
    bottom: Mapping[Polynomial, int] = field(default_factory=dict)
    guards: frozenset[tuple[Sign, int]] = frozenset()
    safe: frozenset[Polynomial] = frozenset()

    def __add__(self, other: Value) -> Value:
        divisor = math.lcm(self.divisor, other.divisor)
        bottom = {**self.bottom, **{p: max(k, self.bottom.get(p, 0)) for p, k in other.bottom.items()}}
        left, right = (
            each.top.scaled(divisor // each.divisor)
            * product((p, k - each.bottom.get(p, 0)) for p, k in bottom.items())
            for each in (self, other)
        )
        return Value(left + right, divisor, bottom).under(self, other)

    def __sub__(self, other: Value) -> Value:
        return self + replace(other, divisor=-other.divisor)

    def __mul__(self, other: Value) -> Value:
        bottom = {**self.bottom, **{p: k + self.bottom.get(p, 0) for p, k in other.bottom.items()}}
        return Value(self.top * other.top, self.divisor * other.divisor, bottom).under(self, other)

    def __pow__(self, n: int) -> Value:
        return raised(self, n, Value(UNIT)).under(self)

    def under(self, *others: Value) -> Value:
        """The same rational function, with the guards of others too."""
        need(self.divisor.bit_length() <= MAX_BITS, "a number is too large")
        guards, safe = self.guards, self.safe
        for each in others:
            guards, safe = guards | each.guards, safe | each.safe
            spend(WORK_PER_NODE + len(guards) + len(safe) + len(self.bottom) + self.divisor.bit_length())
        return Value(self.top, self.divisor, self.bottom, guards, safe)

    def conditions(self, *levels: int) -> list[Sign]:
        spend(len(self.guards))
        return [sign for sign, level in self.guards if level in levels or not levels]


def constant(c: int | Fraction) -> Value:
    return Value(UNIT.scaled(c.numerator), c.denominator)


def total(values: Iterable[Value]) -> Value:
    return reduce(operator.add, values, constant(0))


def multiplied(values: Iterable[Value]) -> Value:
    return reduce(operator.mul, values, constant(1))


@dataclass(eq=False)
class Quotient:
    """c·top/bottom, for two listed polynomials. It stands for 0 where the bottom is 0."""

    c: Fraction
    top: Polynomial
    bottom: Polynomial

    def __post_init__(self) -> None:
        self.numerator = self.top.scaled(self.c.numerator)
        self.denominator = self.bottom.scaled(self.c.denominator)


def leading_ratio(top: Polynomial, bottom: Polynomial) -> object:
    """Equal rational functions agree in this. It is an index, and what it finds is still checked."""
    if not top.terms:
        return None
    spend(len(top.terms) + len(bottom.terms) + WORK_PER_NODE * top.width * bottom.width)
    ratio = Fraction(top.terms[top.leading], bottom.terms[bottom.leading])
    return ratio, top.leading - bottom.leading, min(top.terms) - min(bottom.terms)


# 5. Certificates

# For x = cos(π/n): its minimal polynomial, its first nine decimals, and cos(k·15°) as polynomials in x.
COSINES: dict[int, tuple[list[int], int, dict[int, list[int]]]] = {
    12: ([1, 0, -16, 0, 16], 965925826, {1: [0, 1], 2: [-1, 0, 2], 3: [0, -3, 0, 4], 5: [0, 4, 0, -4]}),
    6: ([-3, 0, 4], 866025403, {2: [0, 1]}),
    4: ([-1, 0, 2], 707106781, {3: [0, 1]}),
}
LANDMARKS = (PI, *INFINITE)  # The ends of an integral that are not lowered.
Parts = list[tuple[Fraction, Quotient]]


def horner(coefficients: Sequence[int], x: Polynomial) -> Polynomial:
    return reduce(lambda rest, c: rest * x + UNIT.scaled(c), reversed(coefficients), Polynomial({}))


def unfoldings_of(entries: Any, givens: Sequence[Term]) -> dict[Term, Term]:
    """Each jet that a given sets equal to a core term."""
    found: dict[Term, Term] = {}
    for given, side, component in rows(entries, 3):
        equation = item(givens, given, "given")
        check_placeholders(equation, frozenset())
        pair = item([*columns(*sides(equation, "="))], component, "component")
        leaf, other = item([pair, pair[::-1]], side, "side")
        need(leaf.kind == "jet" and leaf not in found, "what is unfolded is no jet, or is unfolded twice")
        need(not is_narrow(leaf), "unfolding this jet would lose the narrow guards of its arguments")
        found[leaf] = other
    return found


class Certificate:
    """Think of one instant at which the givens hold and the goal fails. Each atom is a real number there."""

    def __init__(self, record: Any, givens: Sequence[Term], terms: Sequence[Term]) -> None:
        need(record is not None, "it has no certificate")
        self.givens, self.refutation, self.trusts_z3 = givens, record["refutation"], False
        self.unfoldings = unfoldings_of(record["unfoldings"], givens)
        self.unfolding: set[Term] = set()
        self.values: dict[Term, Value] = {}
        self.conditions: dict[tuple[Term, bool], Condition] = {}
        self.read_polynomials(len(listed(record["atoms"])), record["polynomials"])
        self.read_quotients(record["quotients"])
        self.read_splits(record["splits"])
        self.read_atoms(record["atoms"], terms)

    # The tables

    def read_polynomials(self, atoms: int, entries: Any) -> None:
        self.polynomials = [Polynomial({1 << FIELD * (i + 1) | 1: 1}) for i in range(atoms)]
        self.factors: dict[Polynomial, tuple[int, list[tuple[Polynomial, int]]]] = {}
        for entry in listed(entries):
            products = [*map(self.product, listed(entry))]
            polynomial = UNIT if entry == [[1]] else self.multiplied_out(products)
            need(polynomial.terms, "a listed polynomial is 0")
            self.polynomials.append(polynomial)
            if len(products) == 1:
                self.factors[polynomial] = products[0]
        self.by_primitive: dict[object, tuple[Polynomial, int]] = {}
        for polynomial in self.polynomials:
            key, sign = polynomial.primitive()
            need(key not in self.by_primitive, "two listed polynomials are multiples of each other")
            self.by_primitive[key] = polynomial, sign

    def product(self, entry: Any) -> tuple[int, list[tuple[Polynomial, int]]]:
        need(len(listed(entry)) % 2, "a product is not a coefficient and pairs")
        pairs = zip(entry[1::2], entry[2::2], strict=True)
        return integer(entry[0]), [(item(self.polynomials, p, "polynomial"), integer(k, 1)) for p, k in pairs]

    def multiplied_out(self, products: Iterable[tuple[int, list[tuple[Polynomial, int]]]]) -> Polynomial:
        terms: Counter[int] = Counter()
        for c, factors in products:
            addend = product(factors).scaled(c)
            spend(len(addend.terms) * addend.width)
            terms.update(addend.terms)
        return Polynomial(terms)

    def read_quotients(self, entries: Any) -> None:
        self.quotients = [
            Quotient(fraction(c), *(item(self.polynomials, p, "polynomial") for p in pair))
            for c, *pair in rows(entries, 3)
        ]
        self.by_ratio: dict[object, list[Quotient]] = {}
        for q in self.quotients:
            self.by_ratio.setdefault(leading_ratio(q.numerator, q.denominator), []).append(q)

    def quotient(self, index: Any) -> Quotient:
        return item(self.quotients, index, "quotient")

    def read_splits(self, entries: Any) -> None:
        """Each identity is checked here. That its parts are defined is checked where it is used."""
        self.splits: dict[tuple[Any, ...], tuple[Fraction, Parts]] = {}
        for entry in listed(entries):
            function, index, pairs, *more = listed(entry)
            q, r = self.quotient(index), Fraction(1)
            key = function, q, *more[:1]
            parts = [(fraction(m), self.quotient(each)) for m, each in rows(pairs, 2)]
            whole = self.value_of(q)
            if function == "root":
                degree, r = integer(more[0], 2), fraction(more[1])
                need(r >= 0 and all(m >= 1 for m, _ in parts), "a root is split with a wrong sign")
                powers = (self.value_of(each) ** whole_number(m) for m, each in parts)
                rights = [constant(r) ** degree * multiplied(powers)]
            elif function == "ln":
                whole *= multiplied(self.value_of(each) ** whole_number(-m) for m, each in parts if m < 0)
                right = multiplied(self.value_of(each) ** whole_number(m) for m, each in parts if m > 0)
                rights = [right, constant(-1) * right]
            else:
                rights = [total(constant(m) * self.value_of(each) for m, each in parts)]
            need(any(not (whole - each).top.terms for each in rights), "the identity of a split is false")
            need(key not in self.splits, "a function of a quotient is split twice")
            self.splits[key] = r, parts

    def read_atoms(self, entries: Any, terms: Sequence[Term]) -> None:
        """An atom is a function of earlier ones, so all have values. Its key says which function."""
        self.atoms: dict[tuple[Any, ...], Polynomial] = {}
        self.keys: dict[Polynomial, tuple[Any, ...]] = {}
        self.squared: set[Polynomial] = set()
        for atom, entry in zip(self.polynomials, entries, strict=False):
            key: tuple[Any, ...]
            match entry:
                case ["value" | "exists" as kind, term]:
                    key = (kind, *self.key(kind, item(terms, term, "term")))
                case ["value" | "exists" as kind, term, at] if item(terms, term, "term").kind == "jet":
                    key = (kind, *terms[term].attributes, *map(self.quotient, listed(at)))
                    need(len(at) == len(terms[term].parts), "a jet has other arguments")
                case ["during", q, variable]:
                    key = ("during", self.quotient(q), item(terms, variable, "term"))
                case ["root", q, degree, squares]:
                    key = ("root", self.quotient(q), integer(degree, 2))
                    if squares is not None:
                        self.check_squares(key[1], *listed(squares))
                        self.squared.add(atom)
                case ["exp" | "ln" | "cos" | "sin" | "arctan" | "arcsin" as function, q]:
                    key = (function, self.quotient(q))
                case _:
                    raise Refused("an atom is of no known kind")
            held = [p.leading for q in key if isinstance(q, Quotient) for p in (q.top, q.bottom)]
            need(max(held, default=0) < atom.leading - 1, "an atom is made from itself or from a later one")
            need(key not in self.atoms, "two atoms have one key")
            self.atoms[key], self.keys[atom] = atom, key

    def check_squares(self, q: Quotient, r: Any, bases: Any) -> None:
        squares = total(self.value_of(self.quotient(each)) ** 2 for each in listed(bases))
        gap = constant(fraction(r)) * self.value_of(q) - squares
        need(fraction(r) > 0 and not gap.top.terms, "a radicand is not that sum of squares")

    def key(self, kind: str, term: Term) -> tuple[Any, ...]:
        match term:
            case Term("jet", at, attributes):
                return (*attributes, *(self.name(self.value(each)) for each in at))
            case Term("integral", [body, x, low, high]) if kind == "value":
                if not self.value(body).conditions(NARROW, BORROWED):
                    ends = (end if end in LANDMARKS else self.name(self.value(end)) for end in (low, high))
                    return (self.name(self.value(body)), x, *ends)
        need(term is PI or term.kind == "integral", "an atom is not π, a jet or an integral")
        return (term,)

    def atom(self, *key: Any) -> Polynomial:
        need(key in self.atoms, f"an atom of the kind {key[0]} is not listed")
        return self.atoms[key]

    def key_of(self, q: Quotient) -> tuple[Any, ...]:
        """The key of the atom that q just is, if there is one."""
        return self.keys.get(q.top, (None,)) if q.c == 1 and q.bottom is UNIT else (None,)

    # Naming, and what is surely not 0

    def value_of(self, q: Quotient) -> Value:
        return Value(q.numerator, q.c.denominator) * self.reciprocal(q.bottom)

    def reciprocal(self, p: Polynomial) -> Value:
        """Factors are kept apart, so that a sum of values finds its least common denominator."""
        if p not in self.factors:
            return Value(UNIT, 1, {p: 1})
        c, factors = self.factors[p]
        return multiplied([Value(UNIT, c), *(self.reciprocal(each) ** k for each, k in factors)])

    def name(self, value: Value) -> Quotient:
        bottom = product(value.bottom.items()).scaled(value.divisor)
        for q in self.by_ratio.get(leading_ratio(value.top, bottom), []):
            spend(WORK_PER_NODE + len(value.top.terms))
            if (value.top * q.denominator).terms == (q.numerator * bottom).terms:
                need(self.is_safe(q.bottom, value), "the bottom of a quotient may be 0")
                return q
        raise Refused("the value of a term is not among the quotients")

    def beneath(self, p: Polynomial) -> list[Polynomial] | None:
        """Polynomials of which one is 0 just if p is, if p is a product, a root or an exponential."""
        spend(WORK_PER_NODE)
        match self.keys.get(p):
            case ("root", q, _) if q.c:
                return [q.top, q.bottom]
            case ("exp", _):
                return []
        return [each for each, _ in self.factors[p][1]] if p in self.factors else None

    def under(self, p: Polynomial) -> frozenset[Polynomial]:
        return frozenset(union([[p], *map(self.under, self.beneath(p) or [])]))

    def is_safe(self, p: Polynomial, value: Value) -> bool:
        beneath = self.beneath(p)
        return p in value.safe or (beneath is not None and all(self.is_safe(each, value) for each in beneath))

    def is_not_zero(self, q: Quotient, value: Value) -> bool:
        return q.c != 0 and self.is_safe(q.top, value) and self.is_safe(q.bottom, value)

    def sign(self, polynomial: Polynomial, comparison: str) -> Sign:
        """The condition that this compares so with 0, put to the listed multiple if there is one."""
        key, sign = polynomial.primitive()
        found, its_sign = self.by_primitive.setdefault(key, (polynomial, sign))
        return Sign(found, frozenset(each * sign * its_sign for each in SIGNS[comparison]))

    def claim(self, q: Quotient, comparison: str) -> Sign:
        return self.sign(q.numerator if comparison in ("=", "!=") else q.numerator * q.bottom, comparison)

    def ask(self, value: Value, guard: Sign, q: Quotient | None = None) -> Value:
        """The value with one more guard. If that is about q and excludes 0, it makes q safe."""
        level = max((level for _, level in value.guards), default=EXACT)
        safe = self.under(q.top) | self.under(q.bottom) if q and 0 not in guard.signs else frozenset()
        return replace(value, guards=value.guards | {(guard, level)}, safe=value.safe | safe)

    # Values

    def value(self, term: Term) -> Value:
        if term not in self.values:
            self.values[term] = self.unfolded(term) if term in self.unfoldings else self.own_value(term)
        return self.values[term]

    def unfolded(self, leaf: Term) -> Value:
        need(leaf not in self.unfolding, "the unfoldings go round in a circle")
        self.unfolding.add(leaf)
        other = self.value(self.unfoldings[leaf])
        guards = frozenset((sign, EXACT if level == EXACT else BORROWED) for sign, level in other.guards)
        return replace(self.value_of(self.name(other)), guards=guards, safe=other.safe)

    def own_value(self, term: Term) -> Value:
        match term:
            case Term("number", _, [c]):
                return constant(c)
            case Term("add", parts):
                return reduce(operator.add, map(self.value, parts))
            case Term("mul", parts):
                return reduce(operator.mul, map(self.value, parts))
            case Term("pow", [base, _]):
                a, n = self.value(base), exponent_of(term)
                if n >= 0:
                    return a**n
                q = self.name(a)
                return (self.inverse(q) ** -n).under(self.ask(a, self.sign(q.top, "!="), q))
            case Term("constant" | "jet" | "integral", parts):
                inputs = parts if term.kind == "jet" else [end for end in parts[2:] if end not in LANDMARKS]
                found = Value(self.atom("value", *self.key("value", term))).under(*map(self.value, inputs))
                if term.kind == "integral" or (is_unknown_curve(term) and term.attributes[1] == 0):
                    return self.ask(found, self.sign(self.atom("exists", *self.key("exists", term)), "!="))
                return found
            case Term("needs", [first, second], [narrow]):
                a, b = self.value(first), self.value(second)
                own = frozenset((guard, max(level, NARROW)) for guard, level in a.guards - b.guards)
                return (replace(a, guards=own) if narrow else a).under(b)
            case Term("root", [radicand], [degree]):
                q = self.name(a := self.value(radicand))
                return self.root(q, degree, a if degree % 2 else self.ask(a, self.claim(q, ">=")))
            case Term("length", parts):
                a = total(self.value(each) ** 2 for each in parts)
                return self.root(self.name(a), 2, a)
            case Term("call", [argument], [function]):
                q = self.name(a := self.value(argument))
                if function == "ln":
                    a = self.ask(a, self.claim(q, ">"), q)
                elif function == "arcsin":
                    a = self.ask(a, self.sign(q.denominator**2 - q.numerator**2, ">="))
                return self.call(function, q, a).under(a)
        raise Refused(f"this {term.kind} is no core term")

    def inverse(self, q: Quotient) -> Value:
        need(q.c, "a term is divided by 0")
        return Value(q.denominator, q.c.numerator) * self.reciprocal(q.top)

    # Functions of a quotient q, by their splits. Each may rely on the guards of the value `a`.

    def split(self, a: Value, *key: Any) -> tuple[Fraction, Parts]:
        need(key in self.splits, f"a split of {key[0]} is not listed")
        r, parts = self.splits[key]
        need(all(self.is_safe(q.bottom, a) for _, q in parts), "a part of a split may be undefined")
        return r, parts

    def root(self, q: Quotient, degree: int, a: Value) -> Value:
        r, parts = self.split(a, "root", q, degree)
        roots = (Value(self.atom("root", each, degree)) ** int(m) for m, each in parts)
        return (constant(r) * multiplied(roots)).under(a)

    def call(self, function: str, q: Quotient, a: Value) -> Value:
        match function:
            case "exp":
                return multiplied(self.exponential(m, each, a) for m, each in self.split(a, "exp", q)[1])
            case "ln":
                return total(constant(m) * self.logarithm(each, a) for m, each in self.split(a, "ln", q)[1])
            case "cos" | "sin":
                cos, sin = constant(1), constant(0)
                for m, each in self.split(a, "angle", q)[1]:
                    c, s = self.turn(m, each)
                    cos, sin = cos * c - sin * s, sin * c + cos * s
                return cos if function == "cos" else sin
            case "arctan" | "arcsin":
                parts = self.split(a, function, q)[1]
                need([abs(m) for m, _ in parts] in ([], [1]), f"{function} is odd, but not linear")
                return total(constant(m) * Value(self.atom(function, each)) for m, each in parts)
        raise Refused("this call is no core term")

    def exponential(self, m: Fraction, q: Quotient, a: Value) -> Value:
        """exp(m·q), as a power of a monomial that is not 0."""
        match self.key_of(q):
            case ("ln", p) if ("exp", q) not in self.atoms:
                need(self.is_not_zero(p, a), "exp ln |p| is not |p| where p is 0")
                base = self.value_of(p).under(a)
                if p.c < 0 or p.top is not UNIT or p.bottom is not UNIT:
                    base = self.root(self.name(base**2), 2, a)
                if m.denominator > 1:
                    base = self.root(self.name(base), m.denominator, a)
                n = m.numerator
            case _:
                base, n = Value(self.atom("exp", q)), whole_number(m)
        if n >= 0:
            return base**n
        ((monomial, c),) = base.top.terms.items()
        atoms = {self.polynomials[i]: k for i, k in exponents(monomial)}
        return Value(product(base.bottom.items()).scaled(base.divisor), c, atoms) ** -n

    def logarithm(self, q: Quotient, a: Value) -> Value:
        """ln |q|"""
        need(self.is_not_zero(q, a), "a factor under a logarithm may be 0")
        match self.key_of(q):
            case ("exp", u):
                need(self.is_safe(u.bottom, a), "an exponent may be undefined")
                return self.value_of(u)
            case ("root", u, degree):
                return constant(Fraction(1, degree)) * self.call("ln", u, a)
        return Value(self.atom("ln", q))

    def times_pi(self, q: Quotient) -> tuple[Fraction, list[Polynomial]] | None:
        """c and the integers n₁, n₂, … if q is c·π times powers of those."""
        if q.bottom is not UNIT or len(q.top.terms) != 1:
            return None
        powers = {self.polynomials[i]: k for i, k in exponents(q.top.leading)}
        if powers.pop(self.atoms.get(("value", PI), UNIT), 0) != 1:
            return None
        keys = [self.keys.get(each, ()) for each in powers]
        if not all(len(key) == 4 and key[0] == "value" and has_sort(key[1], "integer") for key in keys):
            return None
        return q.c * q.top.terms[q.top.leading], [*powers]

    def cosine_atom(self, c: Fraction, *integers: Polynomial) -> Polynomial | None:
        spend(WORK_PER_NODE * len(self.atoms))
        cosines = (x for x, key in self.keys.items() if key[0] == "cos")
        return next((x for x in cosines if self.times_pi(self.keys[x][1]) == (c, [*integers])), None)

    def cosine(self, k: int) -> Value:
        """cos(k·15°)"""
        k = min(k % 24, -k % 24)
        if k > 6:
            return constant(-1) * self.cosine(12 - k)
        if k in (0, 4, 6):
            return constant({0: Fraction(1), 4: Fraction(1, 2), 6: Fraction(0)}[k])
        for n, (_, _, table) in COSINES.items():
            if (x := self.cosine_atom(Fraction(1, n))) and k in table:
                return Value(horner(table[k], x))
        raise Refused("the cosine of a fraction of π is not listed")

    def turn(self, m: Fraction, q: Quotient) -> tuple[Value, Value]:
        """The cosine and the sine of m·q."""
        match self.times_pi(q):
            case (1, []) if (12 * m).denominator == 1:
                return self.cosine(int(12 * m)), self.cosine(6 - int(12 * m))
            case (1, integers):
                odd = constant(whole_number(m) % 2)
                for each in integers:
                    x = self.cosine_atom(Fraction(1), each)
                    need(x, "the cosine of π times an integer is not listed")
                    odd *= Value(UNIT - cast(Polynomial, x), 2)
                return constant(1) - constant(2) * odd, constant(0)
        x, y = self.atom("cos", q), self.atom("sin", q)
        first, second = UNIT, Polynomial({})  # Chebyshev's T(k) and U(k − 1), from k = 0
        for _ in range(abs(whole_number(m))):
            first, second = x * first - (UNIT - x * x) * second, first + x * second
        return Value(first), Value(y * second, -1 if m < 0 else 1)

    # Conditions

    def fact(self, x: Polynomial) -> Condition:
        """What is true of an atom."""
        match self.keys[x]:
            case ("value", term) if term is PI:
                above, below = horner([-314159, 100000], x), horner([31416, -10000], x)
                return both(self.sign(x, ">"), self.sign(above, ">"), self.sign(below, ">"))
            case ("value", Term() as head, *_) if has_sort(head, "integer"):
                return either(self.sign(x, "="), self.sign(x * x - UNIT, ">="))
            case ("root", q, degree):
                cases = [self.sign(q.bottom, "="), self.sign(x**degree * q.denominator - q.numerator, "=")]
                if degree % 2:
                    return either(*cases)
                negative = [] if x in self.squared else [self.claim(q, "<")]
                return both(self.sign(x, ">="), either(*cases, *negative))
            case ("exp", _):
                return self.sign(x, ">")
            case ("sin", q):
                return self.sign(x * x + self.atom("cos", q) ** 2 - UNIT, "=")
            case ("cos", q) if multiple := self.times_pi(q):
                c, integers = multiple
                if c == 1:
                    return self.sign(x * x - UNIT, "=")
                if not integers and c.numerator == 1 and c.denominator in COSINES:
                    minimal, digits, _ = COSINES[c.denominator]
                    bounds = x, horner([-digits, 10**9], x), horner([digits + 1, -(10**9)], x)
                    positive = (self.sign(each, ">") for each in bounds)
                    return both(self.sign(horner(minimal, x), "="), *positive)
        return both()

    def guarded(self, value: Value, claims: Iterable[Condition], is_goal: bool) -> Condition:
        """As a premise, a claim about a term says nothing where a guard that is not exact fails."""
        if is_goal:
            return both(*value.conditions(), *claims)
        escapes = map(negation, value.conditions(NARROW, BORROWED))
        return both(*value.conditions(EXACT), either(both(*claims), *escapes))

    def condition(self, formula: Term, is_goal: bool) -> Condition:
        """One from which the formula follows, if it is a goal. Otherwise, one that follows from it."""
        if (formula, is_goal) not in self.conditions:
            check_placeholders(formula, frozenset())
            self.conditions[formula, is_goal] = self.lowered(formula, is_goal)
        return self.conditions[formula, is_goal]

    def lowered(self, formula: Term, is_goal: bool) -> Condition:
        match formula:
            case Term("rel", _, [comparison]):
                values = [*map(self.value, gaps(formula))]
                if comparison == "!=" and values[1:]:
                    values = [total(each**2 for each in values)]
                claims = [self.claim(self.name(each), comparison) for each in values]
                return self.guarded(constant(0).under(*values), claims, is_goal)
            case Term("defined", [a]):
                value = constant(0).under(*map(self.value, expand(a)))
                return both(*(value.conditions() if is_goal else value.conditions(EXACT, NARROW)))
            case Term("during", [t, a]):
                value = self.value(scalar(a))
                inside = self.atom("during", self.name(value), t)
                return self.guarded(value, [self.sign(inside, "!=")], is_goal)
            case Term("not", [a]):
                return negation(self.condition(a, not is_goal))
            case Term("implies", [a, b]):
                return self.condition(node("or", node("not", a), b), is_goal)
            case Term("iff", [a, b]):
                return self.condition(all_of(implies(a, b), implies(b, a)), is_goal)
        return Junction(formula.kind == "and", [self.condition(each, is_goal) for each in formula.parts])

    # Refutations

    def possible(self, p: Polynomial, known: Mapping[Polynomial, Signs]) -> Signs:
        by_terms = signs_of(
            (c, ((known.get(self.polynomials[i], ANY_SIGN), k) for i, k in exponents(monomial)))
            for monomial, c in p.terms.items()
        )
        return by_terms & known.get(p, ANY_SIGN)

    def cannot_hold(self, condition: Condition, known: Mapping[Polynomial, Signs]) -> bool:
        spend(WORK_PER_NODE)
        if isinstance(condition, Junction):
            parts = (self.cannot_hold(each, known) for each in condition.parts)
            return any(parts) if condition.is_and else all(parts)
        p, signs = condition
        return not signs & known.get(p, ANY_SIGN) or not signs & self.possible(p, known)

    def prove(self, goal: Callable[[], Condition]) -> None:
        """The goal is lowered only if the refutation cites it."""
        self.denial = cache(lambda: negation(goal()))
        self.refute(self.refutation, {})

    def refute(self, refutation: Any, known: dict[Polynomial, Signs]) -> None:
        """Nothing can have the signs that are known."""
        need(listed(refutation), "a refutation is empty")
        *claims, end = refutation
        for word, index, text, inner in rows(claims, 4):
            need(word == "show" and re.fullmatch("[-0+]{0,3}", text), "a claim is not in the format")
            p = item(self.polynomials, index, "polynomial")
            signs = frozenset("-0+".index(each) - 1 for each in text)
            before = known.get(p, ANY_SIGN)
            spend(len(known))
            self.refute(inner, known | {p: before - signs})
            known[p] = before & signs
        match end:
            case ["z3"]:
                self.trusts_z3 = True
            case ["sum", *entries]:
                products = [*map(self.product, entries)]
                need(not self.multiplied_out(products).terms, "a sum in its certificate is not 0")
                signs = signs_of((c, ((self.possible(p, known), k) for p, k in each)) for c, each in products)
                need(0 not in signs, "a sum in its certificate gives no contradiction")
            case _:
                cited = self.cited(end)
                need(self.cannot_hold(cited, known), f"the {end[0]} that is cited gives no contradiction")

    def cited(self, end: Any) -> Condition:
        spend(len(self.keys) + len(self.unfoldings))
        match end:
            case ["goal"]:
                return self.denial()
            case ["given", i]:
                return self.condition(item(self.givens, i, "given"), is_goal=False)
            case ["atom", i]:
                return self.fact(item([*self.keys], i, "atom"))
            case ["unfolding", i]:
                leaf = item([*self.unfoldings], i, "unfolding")
                itself, unfolded = self.own_value(leaf), self.value(leaf)
                equal = self.guarded(itself, [self.claim(self.name(itself - unfolded), "=")], is_goal=False)
                return either(equal, *map(negation, unfolded.conditions()))
        raise Refused("a refutation has no known end")


# 6. Series

H = symbol("#h")


class Series:
    """hᵐ·(c₀ + c₁h + …) + O(h^order) as h falls to 0, where c₀ is not the zero function."""

    def __init__(self, m: int, coefficients: Sequence[Value] = ()) -> None:
        zeros = next((i for i, c in enumerate(coefficients) if c.top.terms), len(coefficients))
        self.m, self.coefficients, self.order = m + zeros, coefficients[zeros:], m + len(coefficients)
        need(abs(self.m) <= MAX_DEGREE, "a degree is too high")

    def at(self, k: int) -> Value:
        return self.coefficients[k - self.m] if k >= self.m else constant(0)

    def __add__(self, other: Series) -> Series:
        m = min(self.m, other.m)
        return Series(m, [self.at(k) + other.at(k) for k in range(m, min(self.order, other.order))])

    def __mul__(self, other: Series) -> Series:
        a, b = self.coefficients, other.coefficients
        known = range(min(len(a), len(b)))
        return Series(self.m + other.m, [total(a[i] * b[k - i] for i in range(k + 1)) for k in known])


class Expander:
    """Each series holds where the guards that are gathered do."""

    def __init__(self, certificate: Certificate, depth: int) -> None:
        self.certificate, self.depth, self.gathered = certificate, depth, constant(0)
        self.series = cache(self.worked_out)
        # No file can write this head, so nothing is known or remembered of these leaves.
        self.fresh = (jet(node("coefficient", attributes=(i,))) for i in count())

    def worked_out(self, term: Term) -> Series:
        if scalar(H) not in leaves(term):
            spend(self.depth)
            value = self.certificate.value(term)
            self.gathered = self.gathered.under(value)
            return Series(0, [value, *[constant(0)] * (self.depth - 1)])
        match term:
            case Term("jet", []):
                return Series(1, self.series(ONE).coefficients)
            case Term("add" | "mul" as kind, parts):
                return reduce(operator.add if kind == "add" else operator.mul, map(self.series, parts))
            case Term("pow", [a, _]) if exponent_of(term) >= 0:
                return raised(self.series(a), exponent_of(term), self.series(ONE))
            case Term("needs", [a, b]):
                self.series(b)
                return self.series(a)
            case Term("length", parts):
                return self.series(root(plus(*(power(each, 2) for each in parts))))
            case Term("pow" | "root", [a, *_]):
                inner = self.series(a)
                r = Fraction(exponent_of(term)) if term.kind == "pow" else Fraction(1, term.attributes[0])
                need(inner.coefficients, "a series is too short for its reciprocal or root")
                unit = self.composed(term, 0, Series(0, inner.coefficients))
                return Series(unit.m + whole_number(inner.m * r), unit.coefficients)
            case Term("call", parts) | Term("jet", parts, [Term("symbol"), *_]):
                first = next(i for i, each in enumerate(parts) if scalar(H) in leaves(each))
                return self.composed(term, first, self.series(parts[first]))
        raise Refused(f"this {term.kind} has no series")

    def composed(self, term: Term, position: int, inner: Series) -> Series:
        """Taylor's formula for the term, as a function of its part at this position."""
        need(inner.order > 0 and inner.m >= 0, "the argument of a function is not known to converge")
        z = next(self.fresh)
        self.certificate.values[z] = inner.at(0).under(self.gathered)
        rest = Series(1, inner.coefficients[1:]) if inner.m == 0 else inner
        rate = term.with_parts([*term.parts[:position], z, *term.parts[position + 1 :]])
        found, rest_to_n = Series(self.depth), self.series(ONE)
        for n in range(max(2, -(-self.depth // rest.m))):
            found += self.series(times(number(Fraction(1, math.factorial(n))), rate)) * rest_to_n
            rate, rest_to_n = partial(rate, z), rest_to_n * rest
        return found

    def tends_to(self, body: Term, limit: Term) -> Condition:
        series, value = self.series(body), self.certificate.value(limit)
        need(series.order > 0, "the series is too short")
        guards = self.gathered.under(value)
        vanishing = [*(series.at(k) for k in range(series.m, 0)), series.at(0) - value]
        named = (self.certificate.name(each.under(guards)) for each in vanishing)
        return both(*guards.conditions(), *(self.certificate.claim(q, "=") for q in named))


# 7. Intervals

DIGITS = 330  # More than the 1,024 bits of the kernel's balls.
DOWN, UP = (decimal.Context(DIGITS, each, -(10**6), 10**6) for each in ("ROUND_FLOOR", "ROUND_CEILING"))
WORK_PER_INTERVAL = 100


@dataclass(frozen=True)
class Interval:
    """Every operation rounds outwards."""

    low: Decimal
    high: Decimal

    def __add__(self, other: Interval) -> Interval:
        spend(WORK_PER_INTERVAL)
        return Interval(DOWN.add(self.low, other.low), UP.add(self.high, other.high))

    def __neg__(self) -> Interval:
        return Interval(self.high.copy_negate(), self.low.copy_negate())

    def __mul__(self, other: Interval) -> Interval:
        spend(WORK_PER_INTERVAL)
        corners = [(a, b) for a in (self.low, self.high) for b in (other.low, other.high)]
        low = min(DOWN.multiply(a, b) for a, b in corners)
        return Interval(low, max(UP.multiply(a, b) for a, b in corners))

    def __truediv__(self, other: Interval) -> Interval:
        need(0 not in other.signs(), "a divisor may be 0")
        return self * Interval(DOWN.divide(1, other.high), UP.divide(1, other.low))

    def signs(self) -> Signs:
        return frozenset(range(int(self.low.compare(0)), int(self.high.compare(0)) + 1))

    def size(self) -> Decimal:
        return max(self.low.copy_abs(), self.high.copy_abs())

    def exp(self) -> Interval:
        return self.through(DOWN.exp, exact_at=0)

    def ln(self) -> Interval:
        need(self.low > 0, "the argument of a logarithm may not be positive")
        return self.through(DOWN.ln, exact_at=1)

    def through(self, increasing: Callable[[Decimal], Decimal], exact_at: int) -> Interval:
        """Python rounds exp and ln correctly, so the truth lies between the neighbours of what it gives."""
        spend(DIGITS * WORK_PER_INTERVAL)
        low, high = increasing(self.low), increasing(self.high)
        return Interval(
            low if self.low == exact_at else DOWN.next_minus(low),
            high if self.high == exact_at else UP.next_plus(high),
        )

    def root(self, degree: int) -> Interval:
        need(degree % 2 or self.low >= 0, "a radicand may be negative")

        def at(x: Decimal) -> Interval:
            if x <= 0:
                return -at(x.copy_negate()) if x else exactly(0)
            found = (exactly(x).ln() / exactly(degree)).exp()
            short = exactly(decimal.Context(DIGITS // 2).plus(found.low))
            return short if raised(short, degree, exactly(1)) == exactly(x) else found

        return Interval(at(self.low).low, at(self.high).high)

    def alternating(self, first: Interval, ratio: Callable[[int], tuple[int, int]]) -> Interval:
        """The series in which term k + 1 is term k times −x²·ratio(k).

        Once the terms fall they must keep falling to 0. Then the tail is smaller than its first term.
        """
        found, term, square, k = exactly(0), first, -(self * self), 0
        while term.size() > DOWN.scaleb(first.size(), -DIGITS):
            top, bottom = map(exactly, ratio(k))
            found, term, k = found + term, term * square * top / bottom, k + 1
        return found + Interval(term.size().copy_negate(), term.size())

    def arctan(self) -> Interval:
        x, one = self, exactly(1)
        for _ in range(3):
            x /= one + (one + x * x).root(2)  # This halves the angle.
        need(x.size() < 1, "an interval is too wide")
        return exactly(8) * x.alternating(x, lambda k: (2 * k + 1, 2 * k + 3))


def exactly(value: int | Decimal) -> Interval:
    return Interval(Decimal(value), Decimal(value))


@remembered
def interval_of_pi() -> Interval:
    return exactly(4) * exactly(1).arctan()


def interval_of_call(function: str, x: Interval) -> Interval:
    one, two = exactly(1), exactly(2)
    if function == "arcsin":
        return two * (x / (one + (one + -(x * x)).root(2))).arctan()
    if function in ("sin", "cos"):
        turn, odd = two * interval_of_pi(), function == "sin"
        x += -(turn * exactly((x / turn).low.to_integral_value(decimal.ROUND_HALF_EVEN)))
        return x.alternating(x if odd else one, lambda k: (1, (2 * k + 1 + odd) * (2 * k + 2 + odd)))
    return {"exp": x.exp, "ln": x.ln, "arctan": x.arctan}[function]()


def interval_of(gap: Term, unfoldings: dict[Term, Term]) -> Interval:
    @cache
    def of(term: Term) -> Interval:
        match term:
            case Term("number", _, [c]):
                return Interval(DOWN.divide(*c.as_integer_ratio()), UP.divide(*c.as_integer_ratio()))
            case Term("constant"):
                return interval_of_pi()
            case Term("jet") if term in unfoldings:
                return of(unfoldings.pop(term))  # So a circle ends at a jet without a value.
            case Term("add" | "mul" as kind, parts):
                return reduce(operator.add if kind == "add" else operator.mul, map(of, parts))
            case Term("pow", [a, _]):
                found = raised(of(a), abs(exponent_of(term)), exactly(1))
                return found if exponent_of(term) >= 0 else exactly(1) / found
            case Term("needs", [a, b]):
                of(b)
                return of(a)
            case Term("root", [a], [degree]):
                return of(a).root(degree)
            case Term("length", parts):
                squares = reduce(operator.add, (of(each) * of(each) for each in parts))
                return Interval(max(squares.low, Decimal(0)), squares.high).root(2)
            case Term("call", [a], [function]):
                return interval_of_call(function, of(a))
        raise Refused(f"this {term.kind} is not a number")

    return of(gap)


# 8. Rules


@dataclass(frozen=True)
class Basis:
    """What a theorem rests on. `z3` holds the steps that are taken on z3's word."""

    assumptions: frozenset[Term] = frozenset()
    definitions: Mapping[Term, Term] = field(default_factory=dict)
    free: frozenset[Term] = frozenset()
    pinned: frozenset[Term] = frozenset()
    z3: frozenset[int] = frozenset()

    def __or__(self, other: Basis) -> Basis:
        definitions, free = {**self.definitions, **other.definitions}, self.free | other.free
        need(self.definitions.items() <= definitions.items(), "a name is obtained with two meanings")
        need(free.isdisjoint(definitions), "an obtained name also stands for anything at all")
        assumptions, pinned = self.assumptions | other.assumptions, self.pinned | other.pinned
        z3 = self.z3 | other.z3
        spend(WORK_PER_NODE + sum(map(len, (assumptions, definitions, free, pinned, z3))))
        return Basis(assumptions, definitions, free, pinned, z3)

    def formulas(self) -> list[Term]:
        return [*self.assumptions, *self.definitions.values()]


class Theorem(NamedTuple):
    statement: Term
    basis: Basis


@dataclass
class Step:
    """A rule returns what it concludes, which must be the statement. It may add to the basis, or set it."""

    index: int
    record: Any
    terms: Sequence[Term]
    premises: Sequence[Theorem]
    basis: Basis = field(default_factory=Basis)

    @property
    def statement(self) -> Term:
        return self.term("statement")

    def term(self, key: str) -> Term:
        return self.lookup(self.record[key])

    def lookup(self, index: Any) -> Term:
        found = item(self.terms, index, "term")
        need(found.kinds.isdisjoint({"jet", "length", "needs"}), "a core term stands where a term must")
        return found

    def given(self, expected: int | None = None) -> list[Term]:
        need(expected in (None, len(self.premises)), f"the rule takes {expected} premises")
        return [each.statement for each in self.premises]

    def demand(self, *demands: Term) -> None:
        need(self.premises[0].statement is all_of(*demands), "its premise is not what the rule demands")

    def certificate(self, givens: Sequence[Term]) -> Certificate:
        return Certificate(self.record["certificate"], givens, self.terms)

    def prove(self, certificate: Certificate, goal: Callable[[], Condition]) -> Term:
        certificate.prove(goal)
        if certificate.trusts_z3:
            self.basis |= Basis(z3=frozenset([self.index]))
        return self.statement


RULES: dict[str, Callable[[Step], Term]] = {}


def rule(function: Callable[[Step], Term]) -> Callable[[Step], Term]:
    return RULES.setdefault(function.__name__.removeprefix("by_"), function)


def opened(a: Term, kind: str, size: int | None = None) -> tuple[Term, ...]:
    need(a.kind == kind and size in (None, len(a.parts)), f"the rule finds no {kind} where it needs one")
    return a.parts


def sides(a: Term, comparison: str) -> tuple[Term, ...]:
    need(a.kind == "rel" and a.attributes == (comparison,), f"the rule needs a relation with {comparison}")
    return a.parts


def moments(*formulas: Term) -> list[Term]:
    """The variable of these `during`s, and then their instants."""
    pairs = [opened(each, "during") for each in formulas]
    t = pairs[0][0]
    need(is_variable(t) and all(x is t for x, _ in pairs), "the instants are not of one variable")
    return [t, *(instant for _, instant in pairs)]


def antiderived(rate: Term, t: Term) -> Term:
    """The a of D(a, t)."""
    need(rate is D(opened(rate, "deriv")[0], t), "a side is not a first derivative by the variable")
    return rate.parts[0]


# Logic


@rule
def by_assume(step: Step) -> Term:
    formula = step.statement
    step.basis |= Basis(frozenset([formula]), free=mentioned(formula).difference(step.basis.definitions))
    return formula


@rule
def by_algebra(step: Step) -> Term:
    goal, conditions = step.statement, []
    while goal.kind == "implies":
        condition, goal = goal.parts
        conditions.append(condition)
    check_meaning(goal)
    certificate = step.certificate(conjuncts(all_of(*conditions, *step.given())))
    return step.prove(certificate, lambda: certificate.condition(goal, is_goal=True))


@rule
def by_evaluate(step: Step) -> Term:
    opened(step.statement, "rel")
    check_placeholders(step.statement, frozenset())
    need(len(gaps(step.statement)) == 1, "vectors are not evaluated")
    unfoldings = unfoldings_of(step.record["unfoldings"], conjuncts(all_of(*step.given())))
    signs = interval_of(gaps(step.statement)[0], unfoldings).signs()
    need(signs <= SIGNS[step.statement.attributes[0]], "the numbers do not compare so")
    return step.statement


@rule
def by_conjoin(step: Step) -> Term:
    return all_of(*step.given())


@rule
def by_split(step: Step) -> Term:
    parts = union([conjuncts(*step.given(1))])
    need(step.statement in parts, "its statement is no conjunct of its premise")
    return step.statement


@rule
def by_apply(step: Step) -> Term:
    implication, known = step.given(2)
    condition, consequence = opened(implication, "implies")
    need(known is condition, "its second premise is not the condition of the first")
    return consequence


@rule
def by_cases(step: Step) -> Term:
    holding, failing = step.given(2)
    case, consequence = opened(holding, "implies")
    need(failing is implies(node("not", case), consequence), "its premises are not the two cases")
    return consequence


@rule
def by_discharge(step: Step) -> Term:
    condition = opened(step.statement, "implies")[0]
    need(not variables(condition), "what is discharged varies")
    need(condition not in step.basis.pinned, "a name was obtained under what is discharged")
    step.basis = replace(step.basis, assumptions=step.basis.assumptions - {condition})
    return implies(condition, *step.given(1))


@rule
def by_cut(step: Step) -> Term:
    conclusion, proved = step.given(2)
    main, side = (each.basis for each in step.premises)
    step.basis = side | replace(
        main,
        assumptions=main.assumptions - {proved},
        free=main.free.difference(side.definitions),
        pinned=main.pinned | side.assumptions if proved in main.pinned else main.pinned,
    )
    return conclusion


@remembered
def constant_parts(value: Term) -> dict[Term, None]:
    if not variables(value):
        return {value: None}
    need(value.kind in ("symbol", "add", "neg", "mul", "dot", "cross"), "a value may not be smooth")
    return union(map(constant_parts, value.parts))


def fixed_in(a: Term) -> Iterable[Term]:
    """The symbols that cannot be replaced without changing what this node means."""
    yield from union(map(mentioned, own_symbols(a) if a.kind == "at" else arguments(a)))
    if a.kind in ("deriv", "integral") and not is_variable(a.parts[1]):
        yield a.parts[1]
        yield from filter(variables, union([subtrees(a.parts[0])]))
    if a.kind in ("differential", "sum", "limit"):
        yield from subtrees(a)


@rule
def by_instantiate(step: Step) -> Term:
    (statement,), basis = step.given(1), step.basis
    values = {step.lookup(x): step.lookup(v) for x, v in rows(step.record["values"], 2)}
    nodes = union(map(subtrees, [statement, *basis.formulas()]))
    fixed = union([basis.definitions, *map(fixed_in, nodes)])
    for each in nodes:
        if each.kind == "defined" and not mentioned(each).isdisjoint(values):
            fixed |= union([subtrees(each) if any(map(is_narrow, expand(each.parts[0]))) else []])
    bound = [x for each in nodes if each.kind != "deriv" for x in own_symbols(each) if not is_variable(x)]
    taken = union([bound, basis.definitions])
    for x, v in values.items():
        need(x.kind == "symbol" and not is_variable(x) and not has_sort(x, "integer"), "that is not replaced")
        need(x not in fixed, "replacing that symbol would change what a term means")
        need(all(map(is_variable, arguments(x))), "an argument of the symbol is no variable")
        need(is_like(v, x), "a value is not of the kind of its symbol")
        need(mentioned(v).isdisjoint(taken), "a value mentions an obtained name or a bound symbol")
    demands = {defined(c) for c in union(map(constant_parts, values.values())) if c.kind != "symbol"}
    step.basis = Basis() | replace(
        basis,
        assumptions=frozenset(swap(each, values) for each in basis.assumptions) | demands,
        definitions={name: swap(known, values) for name, known in basis.definitions.items()},
        free=basis.free.difference(values).union(*map(mentioned, values.values())),
        pinned=frozenset(swap(each, values) for each in basis.pinned) | demands,
    )
    return swap(statement, values)


def is_like(a: Term, x: Term) -> bool:
    """Whether a has as many components as the symbol x, and varies with nothing more."""
    return len(expand(a)) == len(expand(x)) and set(variables(a)) <= set(arguments(x))


# Calculus


@rule
def by_differentiate(step: Step) -> Term:
    def rate(c: Term) -> Term:
        if c.kind == "deriv" and c is D(c.parts[0], t, c.attributes[0]):
            return D(c.parts[0], t, c.attributes[0] + 1)
        return ZERO if c is ZERO else D(c, t)

    (equation,), t = step.given(1), step.term("variable")
    need(is_variable(t), "it differentiates by what is no variable")
    a, b = map(rate, sides(equation, "="))
    if any(map(has_corner, gaps(equation))):
        return implies(all_of(defined(a), defined(b)), rel(a, "=", b))
    return rel(a, "=", b)


@rule
def by_at(step: Step) -> Term:
    @cache
    def then(formula: Term) -> Term:
        if formula.kind == "during":
            return formula.with_parts([formula.parts[0], frozen(formula.parts[1], t, instant)])
        if formula.kind == "defined" and t in variables(formula):
            need(not is_narrow(scalar(instant)), "the instant is not known to be surely defined")
        if formula.kind in ("rel", "defined"):
            return formula.with_parts(frozen(each, t, instant) for each in formula.parts)
        return formula.with_parts(map(then, formula.parts))

    formula, moment = step.given(2)
    t, instant = moments(moment)
    return then(formula)


@rule
def by_constant(step: Step) -> Term:
    equation, moment = step.given(2)
    (t, instant), (rate, zero) = moments(moment), sides(equation, "=")
    need(zero in (ZERO, node("vec", ZERO, ZERO, ZERO)), "the rate is not 0")
    a = antiderived(rate, t)
    return rel(a, "=", frozen(a, t, instant))


@rule
def by_integrate(step: Step) -> Term:
    equation, *ends = step.given(3)
    (t, a, b), (rate, f) = moments(*ends), sides(equation, "=")
    primitive = antiderived(rate, t)
    return rel(node("integral", f, t, a, b), "=", frozen(primitive, t, b) - frozen(primitive, t, a))


@rule
def by_congruence(step: Step) -> Term:
    step.given(0)
    left, right = sides(opened(step.statement, "implies")[1], "=")
    need(left.kind in ("call", "at") and len(left.parts) == len(right.parts), "the sides are not alike")
    inputs = slice(1) if left.kind == "call" else slice(1 + len(own_symbols(left)), None)
    parts = [*left.parts]
    parts[inputs] = right.parts[inputs]
    equations = (rel(u, "=", v) for u, v in zip(left.parts[inputs], parts[inputs], strict=True))
    return implies(all_of(defined(left), *equations), rel(left, "=", left.with_parts(parts)))


@rule
def by_unique(step: Step) -> Term:
    (t, instant), gap = moments(step.given(2)[1]), step.term("gap")
    coefficients = [*map(step.lookup, listed(step.record["coefficients"]))]
    need(coefficients and not variables(instant), "there is no coefficient, or the instant varies")
    for a in map(scalar, coefficients):
        need("integral" not in a.kinds, "a coefficient holds an integral")
        for each in filter(clocks, subtrees(a)):
            may_jump = is_unknown_curve(each) or (each.kind, each.attributes) == ("needs", (True,))
            need(not may_jump, "a coefficient may not be continuous")
    *lower, highest = gap, *(D(gap, t, k + 1) for k in range(len(coefficients)))
    at_rest = (rel(frozen(each, t, instant), "=", ZERO) for each in lower)
    step.demand(*at_rest, rel(highest, "=", node("add", *map(operator.mul, coefficients, lower))))
    return rel(gap, "=", ZERO)


@rule
def by_adjoin(step: Step) -> Term:
    (first, u), (second, v) = (sides(each, "=") for each in step.given(2))
    (f, x, a, b), c = opened(first, "integral", 4), opened(second, "integral", 4)[3]
    need(second is node("integral", f, x, b, c), "the integrals do not adjoin")
    return rel(node("integral", f, x, a, c), "=", u + v)


# Obtained names


def smooth(a: Term) -> Term:
    return all_of(defined(a), *(defined(D(a, t)) for t in variables(a)))


def obtain(step: Step, known: Term, *fitting: Term) -> Term:
    """The step's name gets a value of which this is known."""
    w, basis = step.term("name"), step.basis
    need(w.kind == "symbol" and not is_variable(w) and not has_sort(w, "integer"), "that cannot be a name")
    need(all(map(is_variable, arguments(w))), "an argument of the name is no variable")
    taken = union([basis.definitions, basis.free, *map(mentioned, step.given())])
    need(w not in taken, "the name is not fresh")
    for a in fitting:
        need(is_like(a, w), "a term does not fit the name")
        for each in union(map(subtrees, expand(a))):
            is_rough = is_unknown_curve(each) or (each.kind == "integral" and has_corner(each.parts[0]))
            need(not (is_rough and clocks(each)), "a term may not be smooth")
    free = mentioned(known).difference([w], basis.definitions)
    step.basis |= Basis(definitions={w: known}, free=free, pinned=basis.assumptions)
    return known


def constant_name(step: Step) -> Term:
    need(is_constant(step.term("name")), "the name is not a real constant")
    return step.term("name")


@rule
def by_define(step: Step) -> Term:
    a = sides(step.statement, "=")[1]
    step.given(1)
    step.demand(*smooth(a).parts)
    return obtain(step, rel(step.term("name"), "=", a), a)


@rule
def by_instant(step: Step) -> Term:
    step.given(0)
    t, _ = moments(step.statement)
    need(has_sort(t, "real"), "the variable is not real")
    return obtain(step, node("during", t, constant_name(step)))


@rule
def by_antiderivative(step: Step) -> Term:
    (t, instant), w = moments(step.given(2)[1]), step.term("name")
    rate, start = (sides(each, "=")[1] for each in opened(step.statement, "and", 2))
    step.demand(smooth(rate), defined(start))
    need(arguments(w) == (t,), "the name is not a function of the variable alone")
    need(not variables(start) and not variables(instant), "the start varies")
    return obtain(step, all_of(rel(D(w, t), "=", rate), rel(frozen(w, t, instant), "=", start)), rate, start)


@rule
def by_angle(step: Step) -> Term:
    (circle,), w = step.given(1), constant_name(step)
    left, right = sides(circle, "=")
    x, y = (opened(each, "pow")[0] for each in opened(left, "add", 2))
    radius = [] if right is ONE else [opened(right, "pow")[0]]
    need(left is x**TWO + y**TWO and all(right is each**TWO for each in radius), "its premise is no circle")
    cos, sin = (reduce(operator.mul, [*radius, call(each, w)]) for each in ("cos", "sin"))
    known = all_of(rel(cos, "=", x), rel(sin, "=", y), rel(-PI, "<", w), rel(w, "<=", PI))
    return obtain(step, known, x, y, *radius)


@rule
def by_crossing(step: Step) -> Term:
    (t, a, b), gap, w = moments(*step.given(3)[1:]), step.term("gap"), constant_name(step)
    scalar(gap)
    need([*variables(gap)] == [t], "the gap is not a function of the variable alone")
    need(not variables(a) and not variables(b), "an end varies")
    step.demand(smooth(gap), rel(frozen(gap, t, a) * frozen(gap, t, b), "<=", ZERO))
    between = rel((w - a) * (w - b), "<=", ZERO)
    return obtain(step, all_of(node("during", t, w), rel(frozen(gap, t, w), "=", ZERO), between))


# Lemmas


def lemma(name: str, terms: Sequence[Term]) -> tuple[list[Term], Term]:
    """Its condition, if it has one, and its fact."""

    def within(a: Term, comparison: str) -> Term:
        return all_of(rel(a, comparison, HALF * PI), rel(-a, comparison, HALF * PI))

    def rises(f: str, a: Term, b: Term) -> Term:
        return node("or", *(all_of(rel(a, each, b), rel(call(f, a), each, call(f, b))) for each in "<=>"))

    def zero_or_beyond(a: Term, bound: Term) -> Term:
        return node("or", rel(a, "=", ZERO), rel(a, ">=", bound), rel(-a, ">=", bound))

    def sin(a: Term) -> Term:
        return call("sin", a)

    def cos(a: Term) -> Term:
        return call("cos", a)

    match name, terms:
        case "arctan", [a]:
            y = call("arctan", a)
            return [], all_of(rel(sin(y), "=", a * cos(y)), rel(cos(y), ">", ZERO), within(y, "<"))
        case "arcsin", [a]:
            y = call("arcsin", a)
            return [defined(y)], all_of(rel(sin(y), "=", a), rel(cos(y), ">=", ZERO), within(y, "<="))
        case "exp increases" | "arctan increases", [a, b]:
            return [], rises(name.split()[0], a, b)
        case "arcsin increases", [a, b]:
            return [all_of(defined(call("arcsin", a)), defined(call("arcsin", b)))], rises("arcsin", a, b)
        case "sin increases", [a, b]:
            return [all_of(within(a, "<="), within(b, "<="))], rises("sin", a, b)
        case "exp is above its tangents", [a, b]:
            curve, line = call("exp", b), call("exp", a) * (ONE + (b - a))
            return [], node("or", all_of(rel(a, "=", b), rel(curve, "=", line)), rel(curve, ">", line))
        case "sin is less steep than 1", [a, b]:
            rise = sin(a) - sin(b)
            level = all_of(rel(a, "=", b), rel(rise, "=", ZERO))
            return [], node("or", level, rel(rise**TWO, "<", (a - b) ** TWO))
        case "sin vanishes", [a]:
            return [rel(sin(a), "=", ZERO)], zero_or_beyond(a, PI)
        case "cos is 1", [a]:
            return [rel(cos(a), "=", ONE)], zero_or_beyond(a, TWO * PI)
        case "angles add", [a, b]:
            sine, cosine = sin(a) * cos(b) + cos(a) * sin(b), cos(a) * cos(b) - sin(a) * sin(b)
            return [], all_of(rel(sin(a + b), "=", sine), rel(cos(a + b), "=", cosine))
        case "cos is positive", [a]:
            return [within(a, "<")], rel(cos(a), ">", ZERO)
        case "cos is not negative", [a]:
            return [within(a, "<=")], rel(cos(a), ">=", ZERO)
    raise Refused(f"there is no lemma {quoted(name)} of {len(terms)} terms")


@rule
def by_lemma(step: Step) -> Term:
    step.given(0)
    terms = [*map(step.lookup, listed(step.record["terms"]))]
    for each in terms:
        scalar(each)
    conditions, fact = lemma(step.record["lemma"], terms)
    return implies(all_of(*map(defined, terms), *conditions), fact)


# At each point


def point(step: Step, *others: Term, sort: str = "real") -> Term:
    """A constant of which nothing is assumed, so that the premise holds with any number in its place."""
    step.given(1)
    p = step.term("point")
    need(is_constant(p, sort), f"the point is no {sort} constant")
    need(p not in union(map(mentioned, [*step.basis.formulas(), *others])), "the point is not arbitrary")
    return p


def written_out(function: Term, value: Term) -> Term:
    """F⟨X := value⟩. Such a function is continuous wherever it is defined."""
    for each in union([subtrees(scalar(function))]):
        is_unknown = each.kind == "integral" or (each.kind == "jet" and each.parts)
        need(not is_unknown or scalar(X) not in leaves(each), "the function is not written out")
    return node("at", function, X, value)


@rule
def by_mean_value(step: Step) -> Term:
    function, a, b = map(step.term, ("function", "low", "high"))
    p, above = point(step, function, a, b), ">" if step.record["strictly"] is True else ">="
    inside = all_of(rel(a, "<", p), rel(p, "<", b))
    step.demand(implies(inside, rel(written_out(D(function, X), p), above, ZERO)))
    u, v = written_out(function, a), written_out(function, b)
    return implies(all_of(rel(a, "<", b), defined(u), defined(v)), rel(v, above, u))


@rule
def by_definite(step: Step) -> Term:
    integral, primitive = step.term("integral"), step.term("primitive")
    (f, x, a, b), p = opened(integral, "integral", 4), point(step, integral, primitive)
    need(step.record["ends"] == [None, None], "this checker does not know improper integrals")
    need(a not in INFINITE and b not in INFINITE, "an infinite end has no approach")
    order, inside = [], rel((p - a) * (p - b), "<", ZERO)
    if sense := integer(step.record["sense"]):
        low, high = (a, b) if sense > 0 else (b, a)
        order, inside = [rel(low, "<", high)], all_of(rel(low, "<", p), rel(p, "<", high))
    rate = rel(written_out(D(primitive, X), p), "=", node("at", f, x, p))
    u, v = written_out(primitive, a), written_out(primitive, b)
    step.demand(*order, implies(inside, rate), *map(defined, (a, b, u, v)))
    return rel(integral, "=", v - u)


@rule
def by_linear(step: Step) -> Term:
    whole = step.term("whole")
    parts = [(step.lookup(c), step.lookup(each)) for c, each in rows(step.record["parts"], 2)]
    for each in [whole, *(each for _, each in parts)]:
        is_series = each.kind == "sum" and each.attributes == (False,) and each.parts[3] is INFINITY
        need(is_series, "this checker knows the rule only for infinite sums")
        expand(each)
    p, start = point(step, whole, *union(parts), sort="integer"), whole.parts[2]
    bodies = (
        times(c, inst(each, p if each.parts[2] is start else plus(minus(p, start), each.parts[2])))
        for c, each in parts
    )
    termwise = implies(rel(p, ">=", start), rel(inst(whole, p), "=", plus(*bodies)))
    step.demand(*(defined(each) for pair in parts for each in pair), termwise)
    return rel(whole, "=", plus(*(times(c, each) for c, each in parts)))


# Limits and series


@rule
def by_taylor(step: Step) -> Term:
    step.given(0)
    conditions, equation = opened(step.statement, "implies")
    limit, value = sides(equation, "=")
    a = opened(limit, "limit")[2]
    need(H not in mentioned(step.statement), "a reserved symbol is used")
    check_placeholders(equation, frozenset())
    scalar(limit)
    side = {INFINITY: -1, -INFINITY: 1}.get(a, limit.attributes[0])
    need(side, "the limit is from both sides")
    d = times(number(side), power(H, integer(step.record["degree"], 1)))
    body = scalar(inst(limit, -(ONE / d) if a in INFINITE else a + d))
    certificate = step.certificate(opened(conditions, "and"))
    expander = Expander(certificate, integer(step.record["depth"], 2))
    return step.prove(certificate, lambda: expander.tends_to(body, scalar(value)))


@rule
def by_both_sides(step: Step) -> Term:
    step.given(0)
    parts = opened(sides(opened(step.statement, "implies")[1], "=")[0], "limit")
    below, limit, above = (node("limit", *parts, attributes=(side,)) for side in (-1, 0, 1))
    return implies(rel(below, "=", above), rel(limit, "=", above))


@rule
def by_power_series(step: Step) -> Term:
    step.given(0)
    need(step.record["series"] == "geometric", "this checker knows only the geometric series")
    y, k, f = step.term("y"), symbol("#k", "integer"), ONE / minus(ONE, X)
    n, start = integer(step.record["order"], 0), integer(step.record["start"], 0)
    scalar(y)
    need(mentioned(y).isdisjoint([k, X]), "a reserved symbol is used")
    body = times(times(*(minus(k, number(i)) for i in range(n))), y**k)
    tail = node("sum", body, k, number(start), INFINITY, attributes=(False,))
    head = tail.with_parts([body, k, ZERO, number(start - 1)])
    closed = times(y ** number(n), node("at", D(f, X, n) if n else f, X, y))
    converges = all_of(defined(y), rel(y, "!=", ZERO), rel(node("abs", y), "<", ONE))
    return implies(converges, rel(tail, "=", minus(closed, head)))


# 9. The file


def listed(value: Any) -> list[Any]:
    need(type(value) is list, "a list is expected")
    spend(len(value))
    return cast(list[Any], value)


def rows(value: Any, width: int) -> list[list[Any]]:
    need(all(len(listed(each)) == width for each in listed(value)), f"lists of {width} are expected")
    return cast(list[list[Any]], value)


def integer(value: Any, least: float = -math.inf) -> int:
    need(type(value) is int and value >= least, "an integer is missing, out of range or too long")
    return cast(int, value)


def item(entries: Sequence[T], index: Any, noun: str) -> T:
    need(0 <= integer(index) < len(entries), f"it refers to a {noun} that does not come before it")
    return entries[cast(int, index)]


def fraction(text: Any) -> Fraction:
    is_rational = type(text) is str and re.fullmatch("-?[0-9]{1,4200}(/[1-9][0-9]{0,4200})?", text)
    need(is_rational, "a rational is not in the format, or is too long")
    return bounded(Fraction(text))


def whole_number(value: Fraction) -> int:
    need(value.denominator == 1, "a fraction stands where a whole number must")
    return value.numerator


FORMULAS = ("rel", "defined", "during", "and", "or", "not", "implies", "iff")
SORTS = ("real", "integer", "vector")
# For each kind, a pattern for its children (s a symbol, t another term, f a formula), and then for each
# attribute its type or its values.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "number": ("", str),
    "constant": ("", ("pi", "e", "inf")),
    "symbol": ("s*", str, SORTS, bool),
    "opaque": ("s*", str, SORTS, str, bool),
    **dict.fromkeys(("add", "mul", "length"), ("[st]+",)),
    **dict.fromkeys(("neg", "abs", "differential", "defined"), ("[st]",)),
    **dict.fromkeys(("div", "pow", "dot", "cross"), ("[st]{2}",)),
    "root": ("[st]", int),
    "call": ("[st]{1,2}", str),
    "vec": ("[st]{3,}",),
    "deriv": ("[st]s", int, bool),
    "at": ("[st]s[st]+",),
    "integral": ("[st]s([st]{2})?",),
    "sum": ("[st]s[st]{2}", bool),
    "limit": ("[st]s[st]", int),
    "jet": ("[st]+", int, list),
    "needs": ("[st]{2}", bool),
    "rel": ("[st]{2}", tuple(SIGNS)),
    "during": ("s[st]",),
    **dict.fromkeys(("and", "or"), ("f*",)),
    **dict.fromkeys(("implies", "iff"), ("ff",)),
    "not": ("f",),
}


def read_term(entry: Any, terms: Sequence[Term]) -> Term:
    kind, children, *attributes = listed(entry)
    need(kind in SIGNATURES, f"there is no kind of term {quoted(kind)}")
    pattern, *types = SIGNATURES[kind]
    parts = [item(terms, each, "term") for each in listed(children)]
    shape = "".join("s" if each.kind == "symbol" else "f" if each.kind in FORMULAS else "t" for each in parts)
    need(re.fullmatch(pattern, shape) and len(attributes) == len(types), f"this {kind} has the wrong parts")
    for value, wanted in zip(attributes, types, strict=True):
        need(value in wanted if isinstance(wanted, tuple) else type(value) is wanted, "an attribute is wrong")
        need(type(value) is not str or len(value) <= MAX_TEXT, "a name or a number is too long")
    match kind, attributes:
        case "number", [text]:
            return number(fraction(text))
        case "symbol" | "opaque", _:
            need(not (kind == "symbol" and attributes[2] and parts), "a variable has arguments")
            return node(kind, attributes=(*attributes, tuple(parts)))
        case "jet", [component, orders]:
            need(len(orders) == len(parts) - 1, "this jet has the wrong parts")
            return node(kind, *parts[1:], attributes=(parts[0], component, tuple(map(integer, orders))))
        case "at", _:
            symbols = shape[1 : 1 + len(parts) // 2]
            need(len(parts) % 2 and "t" not in symbols, "this at has the wrong parts")
        case ("root", [n]) | ("deriv", [n, _]) | ("limit", [n]):
            least, most = {"root": (2, MAX_DEGREE), "deriv": (1, 8), "limit": (-1, 1)}[kind]
            need(least <= n <= most, f"the attribute of this {kind} is out of range")
    return node(kind, *parts, attributes=tuple(attributes))


def check_step(index: int, record: Any, terms: Sequence[Term], theorems: Sequence[Theorem]) -> Theorem:
    need(record["rule"] in RULES, "this checker does not know the rule")
    step = Step(index, record, terms, [item(theorems, each, "step") for each in listed(record["premises"])])
    need(step.statement.kind in FORMULAS, "its statement is no formula")
    if record["rule"] != "cut":
        step.basis = reduce(operator.or_, (each.basis for each in step.premises), Basis())
    need(RULES[record["rule"]](step) is step.statement, "its statement is not what the rule concludes")
    return Theorem(step.statement, step.basis)


@contextmanager
def within(where: str) -> Iterator[None]:
    """Whatever goes wrong in here refuses the file, and says where."""
    BUDGET.start_step()
    try:
        yield
    except Refused as error:
        raise Refused(f"{where}: {error}") from None
    except RecursionError:
        raise Refused(f"{where}: it is circular, or nested too deeply") from None
    except (ArithmeticError, MemoryError):
        raise Refused(f"{where}: a number is too large") from None
    except (LookupError, TypeError, ValueError) as error:
        lacks = f": it lacks {quoted(str(error.args[0]))}" if isinstance(error, KeyError) else ""
        raise Refused(f"{where}: it is not in the format{lacks}") from None


def parse(data: bytes) -> Any:
    """An integer that is too long becomes a float, and is refused where it is used."""
    need(len(data) <= MAX_BYTES, f"the file is larger than {MAX_BYTES:,} bytes")
    try:
        return json.loads(data.decode(), parse_int=lambda s: int(s) if 3.4 * len(s) < MAX_BITS else math.inf)
    except UnicodeDecodeError as error:
        fault, before = "is not UTF-8", data[: error.start].decode()
    except json.JSONDecodeError as error:
        fault, before = "is cut short, or is not JSON", error.doc[: error.pos]
    except RecursionError:
        fault, before, depth = "is nested too deeply", data.decode(), 0
        for bracket in re.finditer(r"[][{}]", before):
            if (depth := depth + (1 if bracket[0] in "[{" else -1)) > MAX_DEPTH:
                before = before[: bracket.start()]
                break
    line, steps = before.count("\n") + 1, before.count('"rule"')
    step = f"in or after step {steps - 1}" if steps else "before step 0"
    raise Refused(f"line {line}, {step}: the file {fault}")


class Replayed(NamedTuple):
    theorems: list[Theorem]
    results: dict[str, Theorem]
    report: list[str]
    approximate: list[str]

    @property
    def z3(self) -> list[int]:
        return [index for index, each in enumerate(self.theorems) if index in each.basis.z3]


def replay(data: bytes) -> Replayed:
    """Check every step of a proof file, or raise `Refused`."""
    BUDGET.start_file(len(data))
    file, replayed, printer = parse(data), Replayed([], {}, [], []), Printer()
    with within("the file"):
        need(type(file) is dict and file.get("format") == "kepler-sym proofs", "it is not a proof file")
        need(integer(file["version"]) == 1, "this checker knows only version 1")
        entries, steps, results = (listed(file[each]) for each in ("terms", "steps", "results"))
    terms: list[Term] = []
    for index, entry in enumerate(entries):
        with within(f"term {index}"):
            terms.append(read_term(entry, terms))
    for index, record in enumerate(steps):
        name = record.get("rule") if type(record) is dict else None
        with within(f"step {index} ({quoted(name)})"):
            replayed.theorems.append(check_step(index, record, terms, replayed.theorems))
    for index, record in enumerate(results):
        with within(f"result {index}"):
            name, theorem = record["name"], item(replayed.theorems, record["step"], "step")
            assumptions = union([[item(terms, each, "term") for each in listed(record["assumptions"])]])
            need(quoted(name) != "?" and name not in replayed.results, "its name is wrong or taken")
        with within(f"result {quoted(name)}, of step {record['step']}"):
            statement = item(terms, record["statement"], "term")
            need(statement is theorem.statement, "its statement is not the step's")
            need(assumptions.keys() == theorem.basis.assumptions, "its assumptions are not the step's")
            truncations = union(
                [[item(terms, each, "term") for each in listed(record.get("truncations", []))]]
            )
            need(truncations.keys() <= assumptions.keys(), "its truncations are not among its assumptions")
            replayed.results[name] = theorem
            replayed.approximate.extend([name] if truncations else [])
            replayed.report.extend(printer.result(name, theorem, assumptions, truncations))
    replayed.report.extend(summary(replayed))
    return replayed


# 10. The report


def quoted(text: object) -> str:
    """Text from the file as printable ASCII, with no run of spaces. Different texts stay different."""
    if type(text) is not str or len(text) > MAX_TEXT:
        return "?"
    if re.fullmatch(r"[A-Za-z\\][\w\\{}.]*", text, re.ASCII):
        return text
    return '"' + re.sub(r'[^ -~]|["<]|(?<= ) ', lambda found: f"<U+{ord(found[0]):04X}>", text) + '"'


LOOSEST, SUM, PRODUCT, POWER, TIGHTEST = range(5)
INFIXES = {"implies": " ⇒ ", "iff": " ⇔ ", "and": " ∧ ", "or": " ∨ ", "dot": " • ", "cross": " × "}


class Printer:
    """A name is ASCII, so no name is taken for a sign or a bracket. Only a symbol has arguments in ⟨ ⟩."""

    def __init__(self) -> None:
        self.namesakes: Counter[str] = Counter()
        self.printed = cache(self.worked_out)

    def text(self, a: Term, binding: int = LOOSEST) -> str:
        text, its_binding = self.printed(a)
        spend(len(text))
        return text if its_binding >= binding else f"({text})"

    def list(self, parts: Iterable[Term]) -> str:
        return ", ".join(map(self.text, parts))

    def worked_out(self, term: Term) -> tuple[str, int]:
        text = self.text
        match term:
            case Term("number", _, [c]):
                return str(c), TIGHTEST if c >= 0 and c.denominator == 1 else SUM
            case Term("constant", _, [name]):
                return {"pi": "π", "e": "ℯ", "inf": "∞"}[name], TIGHTEST
            case Term("symbol" | "opaque" as kind, _, [name, *_, at]):
                label = f"«{quoted(name)}»" if kind == "opaque" else quoted(name)
                label += f"⟨{self.list(at)}⟩" if at else ""
                self.namesakes[label] += 1
                return label + (f"§{self.namesakes[label]}" if self.namesakes[label] > 1 else ""), TIGHTEST
            case Term("add", [first, *rest]):
                signed = ((" − ", a.parts[0]) if a.kind == "neg" else (" + ", a) for a in rest)
                return text(first, SUM) + "".join(sign + text(a, PRODUCT) for sign, a in signed), SUM
            case Term("neg", [a]):
                return f"−{text(a, PRODUCT)}", SUM
            case Term("mul", factors):
                return "·".join(text(each, POWER) for each in factors), PRODUCT
            case Term("div", [a, b]):
                return f"{text(a, PRODUCT)}/{text(b, POWER)}", PRODUCT
            case Term("pow", [a, b]):
                return f"{text(a, TIGHTEST)}^{text(b, TIGHTEST)}", POWER
            case Term("dot" | "cross" as kind, parts):
                return f"({INFIXES[kind].join(text(each, POWER) for each in parts)})", TIGHTEST
            case Term("rel", [a, b], [comparison]):
                return f"{text(a)} {comparison} {text(b)}", SUM
            case Term(kind, [_, _, *_] as parts) if kind in INFIXES:
                return INFIXES[kind].join(text(each, SUM) for each in parts), LOOSEST
            case Term("at", [a, *rest]):
                n = len(rest) // 2
                return f"{text(a, TIGHTEST)}[{self.list(rest[:n])} := {self.list(rest[n:])}]", TIGHTEST
            case Term("call", parts, [name]):
                expand_call(name, ONE)  # Only a known name is printed, so none passes for D or sum.
                return f"{name}({self.list(parts)})", TIGHTEST
            case Term("deriv", parts, [order, is_partial]):
                times = f", {order}" if order > 1 else ""
                return f"{'∂' if is_partial else 'D'}({self.list(parts)}{times})", TIGHTEST
            case Term("sum", parts, [is_product]):
                return f"{'product' if is_product else 'sum'}({self.list(parts)})", TIGHTEST
        return f"{term.kind}({', '.join([*map(text, term.parts), *map(str, term.attributes)])})", TIGHTEST

    def result(
        self, name: str, theorem: Theorem, assumptions: Iterable[Term], truncations: Iterable[Term]
    ) -> Iterator[str]:
        statement, basis = theorem
        yield f"result {quoted(name)}: {self.text(statement)}"
        yield from (f"  assuming  {self.text(each)}" for each in assumptions)
        yield from (f"  truncated {self.text(each)}" for each in truncations)
        if statement in basis.assumptions:
            yield "  warning:  the statement is one of its own assumptions"
        for w, known in basis.definitions.items():
            yield f"  obtaining {self.text(w)} with {self.text(known)}"
        symbols = sorted(union(map(mentioned, [statement, *basis.formulas()])), key=self.text)
        groups = {"variables": [*filter(is_variable, symbols)]}
        groups |= {f"{sort}s": [each for each in symbols if has_sort(each, sort)] for sort in SORTS[1:]}
        yield from (f"  {word:<9} {self.list(group)}" for word, group in groups.items() if group)
        yield ""


def summary(replayed: Replayed) -> Iterator[str]:
    resting = [quoted(name) for name, each in replayed.results.items() if each.basis.z3]
    if replayed.z3:
        yield f"Steps taken on z3's word: {', '.join(map(str, replayed.z3))}"
        yield f"Results that rest on them: {', '.join(resting) or 'none'}"
    if replayed.approximate:
        names = ", ".join(map(quoted, replayed.approximate))
        yield f"Results that rest on an approximation, whose order is not checked: {names}"
    steps, results = len(replayed.theorems), len(replayed.results)
    yield f"Replayed steps: {steps}. Results: {results}. On z3's word: {len(replayed.z3)} and {len(resting)}."


def run(path: str, is_strict: bool) -> int:
    """Print the report, and return the exit status."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        print(f"Error: cannot read {path}: {error.strerror}", file=sys.stderr)
        return 2
    try:
        replayed = replay(data)
        sys.stdout.buffer.write("".join(f"{line}\n" for line in replayed.report).encode())
        sys.stdout.flush()
        need(not (is_strict and replayed.z3), "--strict takes no step on z3's word")
    except Refused as error:
        print(f"Refused: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Check a file that `kepler-sym build --proofs` wrote.")
    parser.add_argument("file")
    parser.add_argument("--strict", action="store_true", help="refuse steps that are taken on z3's word")
    options = parser.parse_args()
    try:
        sys.exit(run(options.file, options.strict))
    except OSError as error:
        print(f"Error: cannot write the output: {error.strerror}", file=sys.stderr, flush=True)
        os._exit(2)  # An ordinary exit would try to write it again.
