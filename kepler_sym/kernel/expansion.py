"""What each term means: its translation into one core term, or three for a vector."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import factorial, prod
from typing import Any, TypeVar

from kepler_sym.kernel.core import (
    MINUS_ONE,
    Jet,
    Length,
    Needs,
    add,
    derive,
    div,
    has_corner,
    is_integer,
    leaf,
    leaves,
    mul,
    power,
    size,
    sub,
    substitute,
    varies,
    whole,
)
from kepler_sym.kernel.errors import Rejected, TooLarge, require
from kepler_sym.kernel.lowering import LARGEST_FACTORIAL
from kepler_sym.kernel.polynomials import MOST_BITS
from kepler_sym.kernel.theorem import mentioned
from kepler_sym.terms import (
    EULER,
    FUNCTIONS,
    HALF,
    INFINITY,
    ONE,
    PI,
    ZERO,
    ZERO_VECTOR,
    Abs,
    Add,
    At,
    Call,
    Const,
    Cross,
    Deriv,
    Differential,
    Div,
    Dot,
    Integral,
    Limit,
    Mul,
    Neg,
    Node,
    Num,
    Opaque,
    Pow,
    Root,
    Sum,
    Sym,
    Term,
    Vec,
    canonical,
    is_vector,
    number,
    remembered,
    swap,
    variables,
    walk,
)

_N = TypeVar("_N", bound=Node)

MOST_NODES = 500_000
HIGHEST_ORDER = 8
LONGEST_SUM = 200
"""A sum of so many terms is written out."""

_HALF_PI = mul(HALF, PI)
_MEANING: dict[str, Callable[[Term], Term]] = {
    "log": lambda x: Call("ln", x),
    "tan": lambda x: div(Call("sin", x), Call("cos", x)),
    "cot": lambda x: div(Call("cos", x), Call("sin", x)),
    "sec": lambda x: power(Call("cos", x), -1),
    "csc": lambda x: power(Call("sin", x), -1),
    "arccos": lambda x: sub(_HALF_PI, Call("arcsin", x)),
    "arccot": lambda x: sub(_HALF_PI, Call("arctan", x)),
    "arcsec": lambda x: _call("arccos", power(x, -1)),
    "arccsc": lambda x: Call("arcsin", power(x, -1)),
    "sinh": lambda x: mul(HALF, sub(Call("exp", x), power(Call("exp", x), -1))),
    "cosh": lambda x: mul(HALF, add(Call("exp", x), power(Call("exp", x), -1))),
    "tanh": lambda x: div(_call("sinh", x), _call("cosh", x)),
    "coth": lambda x: div(_call("cosh", x), _call("sinh", x)),
    "sech": lambda x: power(_call("cosh", x), -1),
    "csch": lambda x: power(_call("sinh", x), -1),
    "arcsinh": lambda x: Call("ln", add(x, Length((x, ONE)))),
    "arccosh": lambda x: Call("ln", add(x, Root(sub(power(x, 2), ONE)))),
    "arctanh": lambda x: mul(HALF, Call("ln", div(add(ONE, x), sub(ONE, x)))),
    "arccoth": lambda x: _call("arctanh", power(x, -1)),
    "arcsech": lambda x: _call("arccosh", power(x, -1)),
    "arccsch": lambda x: _call("arcsinh", power(x, -1)),
}


def _call(name: str, arg: Term) -> Term:
    if name == "factorial":
        count = rational(arg)
        if count is None or count.denominator != 1 or not 0 <= count <= LARGEST_FACTORIAL:
            return _call("Gamma", add(arg, ONE))
        return number(factorial(count.numerator))
    if name == "Gamma":
        return Needs(Call(name, arg), arg, True)
    return _MEANING[name](arg) if name in _MEANING else Call(name, arg)


def scalar(term: Term) -> Term:
    parts = expand(term)
    require(len(parts) == 1, "a vector stands where a scalar must")
    return parts[0]


def _vector(term: Term) -> tuple[Term, ...]:
    parts = expand(term)
    require(len(parts) == 3, "a scalar stands where a vector must")
    return parts


@remembered(1 << 16)
def expand(term: Term) -> tuple[Term, ...]:
    parts = _expand(canonical(term))
    if max(map(size, parts)) > MOST_NODES:
        raise TooLarge("a term is too long when it is written out")
    return parts


def _expand(term: Term) -> tuple[Term, ...]:
    letters = (
        [term.var] if isinstance(term, Deriv | Integral | Sum | Limit) else getattr(term, "mentions", ())
    )
    require(all(isinstance(each, Sym) for each in letters), "a term stands where a symbol must")
    match term:
        case Num() | Const("pi"):
            return (term,)
        case Const("e"):
            return (Call("exp", ONE),)
        case Sym() | Opaque():
            return tuple(leaf(term, i) for i in range(3 if term.vector else 1))
        case Vec((_, _, _, *_) as components):
            return tuple(map(scalar, components))
        case Neg(arg):
            return tuple(mul(MINUS_ONE, part) for part in expand(arg))
        case Add(terms):
            rows = [expand(each) for each in terms]
            require(len(set(map(len, rows))) == 1, "a scalar is added to a vector")
            return tuple(add(*column) for column in zip(*rows, strict=True))
        case Mul(factors):
            rows = [expand(each) for each in factors]
            vectors: list[tuple[Term, ...]] = [row for row in rows if len(row) > 1] or [(ONE,)]
            require(len(vectors) == 1, "two vectors are multiplied without a dot or a cross")
            return tuple(mul(*(row[0] for row in rows if len(row) == 1), part) for part in vectors[0])
        case Div(top, bottom):
            return tuple(div(part, scalar(bottom)) for part in expand(top))
        case Pow(base, exponent):
            return (_raise(base, scalar(exponent)),)
        case Root(arg, degree) if degree > 1:
            return (Root(scalar(arg), degree),)
        case Abs(arg):
            return (Length(expand(arg)),)
        case Call(name, arg, None) if name in FUNCTIONS:
            return (_call(name, scalar(arg)),)
        case Call("log", arg, Term() as base):
            return (div(Call("ln", scalar(arg)), Call("ln", scalar(base))),)
        case Dot(left, right):
            return (add(*map(mul, _vector(left), _vector(right))),)
        case Cross(left, right):
            a, b = _vector(left), _vector(right)
            return tuple(sub(mul(a[i], b[j]), mul(a[j], b[i])) for i, j in ((1, 2), (2, 0), (0, 1)))
        case Deriv(arg, var, order, partial, ()) if 1 <= order <= HIGHEST_ORDER:
            inner = arg if order == 1 else Deriv(arg, var, order - 1, partial)
            return tuple(_slope(_derivative(part, var, partial), part) for part in expand(inner))
        case Deriv(held=(_, *_)):
            raise Rejected("it is not clear what this partial derivative holds fixed")
        case Differential(arg) if variables(arg):
            require(not any(each.vector for each in variables(arg)), "a vector has no one differential")
            steps = [(leaf(each), Jet((Differential(each), 0))) for each in variables(arg)]
            return tuple(_slope(add(*(mul(derive(p, x), dx) for x, dx in steps)), p) for p in expand(arg))
        case At(arg, names, values) if len(names) == len(values):
            points = {scalar(name): scalar(value) for name, value in zip(names, values, strict=True)}
            return tuple(_needing(_at(part, points), add(*points.values())) for part in expand(arg))
        case Integral(body, var, None):
            return tuple(Integral(Needs(part, scalar(var)), var) for part in expand(body))
        case Integral(body, var, (lower, upper)):
            bound, limits = Sym(f"#{_depth(body)}"), (_limit(lower), _limit(upper))
            return tuple(Integral(_at(p, {scalar(var): leaf(bound)}), bound, limits) for p in expand(body))
        case Sum(_, var, limits):
            require(var.integer and is_whole(scalar(limits[0])), "a sum runs over whole numbers")
            require(limits[1] == INFINITY or is_whole(scalar(limits[1])), "a sum runs over whole numbers")
            require(not (term.is_product and is_vector(term)), "vectors have no product")
            return expand(spelt) if (spelt := written_out(term)) else _as_function(term, limits)
        case Limit(_, var, place):
            require(not var.of and not var.vector, "only a number can tend to a limit")
            require(not var.integer or place == INFINITY, "a whole number can only tend to infinity")
            return _as_function(term, (place,))
    raise Rejected(f"the kernel has no meaning for this {type(term).__name__}")


def written_out(total: Sum) -> Term | None:
    """Term by term, if the limits are numbers that are not far apart."""
    first, last = (None if is_infinite(each) else rational(scalar(each)) for each in total.limits)
    if first is None or last is None or not -1 <= last - first < LONGEST_SUM:
        return None
    terms = tuple(instance(total, number(n)) for n in range(int(first), int(last) + 1))
    if total.is_product:
        return Mul(terms or (ONE,))
    return Add(terms or (ZERO_VECTOR if is_vector(total) else ZERO,))


def instance(binder: Integral | Sum | Limit, value: Term) -> Term:
    """The body, with `value` in place of the bound symbol."""
    if value == binder.var:
        return binder.body
    if binder.var.integer:
        return with_value(binder.body, binder.var, value)
    return At(binder.body, (binder.var,), (value,))


def with_value(tree: _N, whole_number: Sym, value: Term) -> _N:
    """Put a value in for a whole number, where nothing needs that as a symbol and nothing is captured."""
    for each in walk(tree):
        bound = {each.var} if isinstance(each, Integral | Sum | Limit | Deriv) else set()
        bound |= set(each.variables) if isinstance(each, At) else set()
        require(bound.isdisjoint({whole_number, *mentioned(value)}), f"{whole_number.name} is bound twice")
        is_hidden = (
            isinstance(each, Sym | Opaque) and each != whole_number and whole_number in mentioned(each)
        )
        require(not is_hidden, f"it is not known how {whole_number.name} enters")
    return swap(tree, {whole_number: value})


def _as_function(binder: Sum | Limit, ends: tuple[Term, ...]) -> tuple[Term, ...]:
    """To algebra, a sum or a limit is an unknown function of its ends, and of its constants and variables."""
    require(not any(isinstance(each, Opaque) for each in walk(binder)), "it is not known what is summed")
    check_bound(binder.body)
    depth = sum(isinstance(each, Sum | Limit) for each in walk(binder.body))
    names = [Sym(f"#{role}{depth}", binder.var.sort) for role in ("bound", "from", "to")]
    require(mentioned(binder.body).intersection(names) <= {binder.var}, "a name is the kernel's own")
    require(binder.var not in names[1:], "a name is the kernel's own")
    body = instance(binder, names[0])
    slots = [end if is_infinite(end) else name for end, name in zip(ends, names[1:], strict=False)]
    shape: dict[str, Any] = {"limits": tuple(slots)} if isinstance(binder, Sum) else {"place": slots[0]}
    head = replace(binder, body=body, var=names[0], **shape)
    args = (*(scalar(end) for end in ends if not is_infinite(end)), *free_leaves(head))
    return tuple(Jet((head, n), (0,) * len(args), args) for n in range(len(expand(body))))


def free_leaves(binder: Sum | Limit) -> list[Jet]:
    found = (each for each in leaves(Add(expand(binder.body))) if not each.args and each.head != binder.var)
    return [each for each in found if not re.fullmatch("#[0-9]+", getattr(each.head, "name", ""))]


def is_infinite(end: Term) -> bool:
    return end in (INFINITY, Neg(INFINITY))


def _depth(body: Term) -> int:
    """A bound variable is named by this number, so that no integral inside can capture it."""
    return sum(isinstance(each, Integral) for each in walk(body))


def check_bound(tree: Node, scope: frozenset[Sym] = frozenset()) -> None:
    """The names #0, #1, … are the kernel's: they may be written only where it might have put them."""
    loose = [each for each in mentioned(tree) - scope if re.fullmatch("#[0-9]+", each.name)]
    match tree:
        case Integral(body, var, (lower, upper)) if var in loose and int(var.name[1:]) >= _depth(body):
            check_bound(body, scope | {var})
            check_bound(Add((lower, upper)), scope)
        case _ if loose:
            require(not isinstance(tree, Sym), "a bound variable stands outside its integral")
            for child in tree.children:
                check_bound(child, scope)


def _limit(term: Term) -> Term:
    return term if is_infinite(term) else scalar(term)


def _needing(value: Term, also: Term) -> Term:
    return value if _plain(also) else Needs(value, also)


def _slope(formula: Term, curve: Term) -> Term:
    """At a corner the chain rule gives no formula, yet there may be a slope: |x|³ has one at 0."""
    return formula if _plain(curve) else Needs(formula, curve, has_corner(curve))


def is_narrow(term: Term) -> bool:
    """Whether `term` may have a value where its formula has none."""
    return any(isinstance(each, Needs) and each.narrow for each in walk(Add(expand(term))))


def _plain(term: Term) -> bool:
    return isinstance(term, Num) or (isinstance(term, Jet) and all(map(_plain, term.args)))


def _only_through(term: Term, arguments: list[Term]) -> bool:
    """Whether `term` meets whatever the `arguments` vary with only inside them."""
    hidden = substitute(term, dict.fromkeys(arguments, ONE))
    return not any(
        each in leaves(hidden) for argument in arguments for each in leaves(argument) if varies(each)
    )


def _at(term: Term, points: dict[Term, Term]) -> Term:
    require(_only_through(term, list(points)), "a quantity is evaluated at something it is no function of")
    require(all(is_whole(points[each]) for each in points if is_integer(each)), "an integer must stay whole")
    return substitute(term, points)


def _derivative(term: Term, var: Sym, partial: bool) -> Term:
    """By a function θ that is not all that `term` varies through, it is the quotient of two rates."""
    by, clocks = leaf(var), variables(var)
    require(clocks and not var.vector, "a derivative is taken by a constant or a vector")
    takers = [each for each in leaves(term) if by in each.args]
    if var.variable:
        twice = any(arg != by and by in leaves(arg) for each in takers for arg in each.args)
        require(not (partial and twice), "it is not clear what this partial derivative holds fixed")
        return derive(term, by)
    if _only_through(term, [by, *(arg for each in takers for arg in each.args if partial)]):
        return derive(term, by)
    one_clock = len(clocks) == 1 and not clocks[0].vector
    require(one_clock and not partial, "it is not clear what this derivative holds fixed")
    return div(derive(term, leaf(clocks[0])), derive(by, leaf(clocks[0])))


def _raise(base: Term, exponent: Term) -> Term:
    ratio, parts = rational(exponent), expand(base)
    if (len(parts) == 3 or isinstance(base, Abs)) and ratio is not None and ratio % 2 == 0:
        # |x|² has no corner.
        parts = expand(base.arg) if isinstance(base, Abs) else parts
        return power(add(*(power(part, 2) for part in parts)), int(ratio) // 2)
    if base == EULER:
        return Call("exp", exponent)
    x = scalar(base)
    if ratio is not None:
        return power(x if ratio.denominator == 1 else Root(x, ratio.denominator), ratio.numerator)
    if not is_whole(exponent):
        return Needs(Call("exp", mul(exponent, Call("ln", x))), add(x, exponent), True)
    return Needs(_whole_power(x, exponent), add(x, exponent), True)


def _whole_power(x: Term, n: Term) -> Term:
    """For x ≠ 0, xⁿ is |x|ⁿ times the sign of x if n is odd, that is, if cos πn = −1."""
    match x:
        case Mul(parts):
            return mul(*(_whole_power(each, n) for each in parts))
        case Pow(base, exponent) if whole(x):
            return _whole_power(base, mul(exponent, n))
        case Call("exp", arg):
            return Call("exp", mul(n, arg))
        case Needs(value, also, narrow):
            return Needs(_whole_power(value, n), also, narrow)
    length, parity = Length((x,)), Call("cos", mul(PI, n))
    sign = mul(HALF, add(ONE, parity, mul(sub(ONE, parity), div(x, length))))
    return mul(sign, Call("exp", mul(n, Call("ln", length))))


def is_whole(term: Term) -> bool:
    match term:
        case Add(parts) | Mul(parts):
            return all(map(is_whole, parts))
        case Pow(base):
            return whole(term) >= 0 and is_whole(base)
    return is_integer(term) or (isinstance(term, Num) and term.value.denominator == 1)


def rational(term: Term) -> Fraction | None:
    """The value of a core term that is plain arithmetic."""
    match term:
        case Num():
            return term.value
        case Add(parts) | Mul(parts):
            values = [value for part in parts if (value := rational(part)) is not None]
            if len(values) == len(parts):
                return Fraction(sum(values) if isinstance(term, Add) else prod(values))
        case Pow(base) if (value := rational(base)) is not None and (value or whole(term) > 0):
            if (abs(value.numerator) * value.denominator).bit_length() * abs(whole(term)) > MOST_BITS:
                raise TooLarge("a power has too many digits")
            return value ** whole(term)
    return None


def difference(lhs: Term, rhs: Term) -> tuple[Term, ...]:
    """The components of `lhs - rhs`. A bare 0 may stand for the zero vector."""
    if rhs == ZERO:
        return expand(lhs)
    return expand(Neg(rhs) if lhs == ZERO else Add((lhs, Neg(rhs))))
