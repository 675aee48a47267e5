"""A shorthand for formulas that owes nothing to the reader.

Constants: a b c x y z t0 t1, the integers n k m, the vectors A B C. Variables: t s, and the integer j.
Functions: p q w theta of t, u of theta, h of s and t, g of j, the vectors R V of t.
"""

import ast
from fractions import Fraction

from kepler_sym import terms as T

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
