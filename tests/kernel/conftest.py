"""A shorthand for formulas that owes nothing to the reader, and ways to put them to the kernel.

Constants: a b c x y z t0 t1, the integers n k, the vectors A B C. Variables: t s, and the integer j.
Functions: p q w theta of t, u of theta, h of s and t, g of j, the vectors R V of t.
"""

import ast
from fractions import Fraction

import pytest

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
    **{name: T.Sym(name, sort=T.Sort.INTEGER) for name in "nk"},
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
