"""A shorthand for formulas that owes nothing to the reader, and ways to put them to the kernel.

Constants: a b c x y z t0 t1, the integers n k m, the vectors A B C. Variables: t s, and the integer j.
Functions: p q w theta of t, u of theta, h of s and t, g of j, the vectors R V of t.
"""

import ast
import operator
from fractions import Fraction

import pytest
from mpmath import mp

from kepler_sym import kernel
from kepler_sym import terms as T
from kepler_sym.prover.budget import Budget
from kepler_sym.prover.certificates import Methods
from kepler_sym.prover.proofs import find_proof
from kepler_sym.theories.tactics import TACTICS

t, s, j = T.TIME, T.Sym("s", variable=True), T.Sym("j", variable=True, sort=T.Sort.INTEGER)
theta = T.Sym("theta", of=(t,))
NAMES = {
    **{name: T.Sym(name) for name in ("a", "b", "c", "x", "y", "z", "t0", "t1")},
    **{name: T.Sym(name, sort=T.Sort.INTEGER) for name in "nkm"},
    **{name: T.Sym(name, sort=T.Sort.VECTOR) for name in "ABC"},
    **{name: T.Sym(name, of=(t,)) for name in "pqw"},
    **{name: T.Sym(name, sort=T.Sort.VECTOR, of=(t,)) for name in "RV"},
    "u": T.Sym("u", of=(theta,)),
    "h": T.Sym("h", of=(s, t)),
    "g": T.Sym("g", of=(j,)),
    "t": t,
    "s": s,
    "j": j,
    "theta": theta,
    "pi": T.PI,
    "e": T.EULER,
    "inf": T.INFINITY,
}
CALLS = {
    "sqrt": T.Root,
    "root": lambda x, degree: T.Root(x, int(degree.value)),
    "abs": T.Abs,
    "dot": T.Dot,
    "cross": T.Cross,
    "vec": lambda *parts: T.Vec(parts),
    "D": lambda x, by=t, order=T.ONE: T.Deriv(x, by, int(order.value)),
    "partial": lambda x, by: T.Deriv(x, by, partial=True),
    "d": T.Differential,
    "at": lambda x, value, name=t: T.At(x, (name,), (value,)),
    "integral": lambda body, over, *limits: T.Integral(body, over, limits or None),
    "total": lambda body, over, *limits: T.Sum(body, over, limits),
    "product": lambda body, over, *limits: T.Sum(body, over, limits, True),
    "limit": T.Limit,
    "above": lambda *parts: T.Limit(*parts, 1),
    "below": lambda *parts: T.Limit(*parts, -1),
    "defined": T.Defined,
    "during": lambda instant, variable=t: T.During(variable, instant),
    "implies": T.Implies,
    "iff": T.Iff,
}
OPERATORS = {
    ast.Add: lambda a, b: T.Add((a, b)),
    ast.Sub: lambda a, b: T.Add((a, T.Neg(b))),
    ast.Mult: lambda a, b: T.Mul((a, b)),
    ast.Div: T.Div,
    ast.Pow: T.Pow,
    ast.USub: T.Neg,
    ast.Not: T.Not,
    ast.And: T.And,
    ast.Or: T.Or,
}
COMPARISONS = {ast.Eq: "=", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}


def build(tree):
    match tree:
        case ast.Constant(value):
            return T.Num(Fraction(str(value)))
        case ast.Name(name):
            return NAMES[name]
        case ast.BinOp(left, op, right):
            return OPERATORS[type(op)](build(left), build(right))
        case ast.UnaryOp(op, operand):
            return OPERATORS[type(op)](build(operand))
        case ast.BoolOp(op, parts):
            return OPERATORS[type(op)](tuple(map(build, parts)))
        case ast.Compare(left, [op], [right]):
            return T.Rel(COMPARISONS[type(op)], build(left), build(right))
        case ast.Call(ast.Name(name), args):
            return CALLS[name](*map(build, args)) if name in CALLS else T.Call(name, *map(build, args))
    raise SyntaxError(ast.dump(tree))


def read(text):
    return build(ast.parse(text, mode="eval").body) if isinstance(text, str) else text


def premise(given):
    return given if isinstance(given, kernel.Theorem) else kernel.assume(read(given))


ORDERS = {"=": lambda a, b: mp.almosteq(a, b, 1e-9, 1e-9), "!=": operator.ne, "<": operator.lt}
ORDERS |= {"<=": operator.le, ">": operator.gt, ">=": operator.ge}


def worked_out(tree, point):
    """The value of a term, or the truth of a formula, by mpmath. `point` gives each name a number."""

    def of(part):
        return worked_out(part, point)

    def function(body, var):
        return lambda x: worked_out(body, point | {var.name: x})

    match tree:
        case T.Num(number):
            return mp.mpf(number.numerator) / number.denominator
        case T.Const(name):
            return +getattr(mp, name)
        case T.Sym(name):
            return mp.mpf(point[name])
        case T.Add(parts) | T.Mul(parts):
            return (mp.fsum if isinstance(tree, T.Add) else mp.fprod)(map(of, parts))
        case T.Neg(a):
            return -of(a)
        case T.Div(a, b):
            return of(a) / of(b)
        case T.Pow(a, b):
            return of(a) ** of(b)
        case T.Root(a, degree):
            x = of(a)
            return -mp.root(-x, degree) if degree % 2 and x < 0 else mp.root(x, degree)
        case T.Abs(a):
            return abs(of(a))
        case T.Call(name, a):
            return getattr(mp, name.replace("arc", "a").lower())(of(a))
        case T.At(a, names, values):
            return worked_out(a, point | {x.name: of(y) for x, y in zip(names, values, strict=True)})
        case T.Deriv(a, by, order):
            return mp.diff(function(a, by), of(by), order)
        case T.Sum(body, var, (lower, T.INFINITY), False):
            return mp.nsum(function(body, var), [of(lower), mp.inf])
        case T.Sum(body, var, (lower, upper), is_product):
            terms = map(function(body, var), range(int(of(lower)), int(of(upper)) + 1))
            return (mp.fprod if is_product else mp.fsum)(terms)
        case T.Integral(body, var, limits):
            lower, upper = map(of, limits)
            return mp.quad(function(body, var), [lower, *[0] * (lower < 0 < upper), upper])
        case T.Rel(op, a, b):
            return ORDERS[op](of(a), of(b))
        case T.Defined(a):
            return mp.isfinite(of(a))
        case T.And(parts):
            return all(map(of, parts))
        case T.Implies(condition, consequence):
            return not of(condition) or of(consequence)
    raise AssertionError(tree)


@pytest.fixture(scope="session")
def value():
    """A term, a formula or its text, with a number for each name, to what mpmath makes of it."""
    return lambda tree, **point: worked_out(read(tree), point)


@pytest.fixture(scope="session")
def shown(prove):
    """The evidence for some demands. It must be found."""

    def evidence(demands, *givens):
        found = prove(T.And(tuple(demands)), *givens)
        assert found
        return found

    return evidence


@pytest.fixture(scope="session")
def f():
    """Text to a term or a formula."""
    return read


@pytest.fixture(scope="session")
def given():
    """Text to the theorem that assumes it."""
    return premise


@pytest.fixture(scope="session")
def prove():
    """A theorem or None, from a goal and premises that are each text or built already."""
    return lambda goal, *givens, methods=Methods.ALL: find_proof(
        read(goal), [*map(premise, givens)], methods, Budget(tactics=TACTICS)
    )
