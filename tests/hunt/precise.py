"""What a term comes to, by mpmath, with no help from the kernel."""

import operator

from mpmath import mp

from kepler_sym import terms as T

ORDERS = {"=": lambda a, b: mp.almosteq(a, b, 1e-9, 1e-9), "!=": operator.ne, "<": operator.lt}
ORDERS |= {"<=": operator.le, ">": operator.gt, ">=": operator.ge}


def worked_out(tree, point, recurse=None):
    """The value of a term, or the truth of a formula, by mpmath. `point` gives each name a number.

    `recurse` stands in for this function on the parts.
    """
    recurse = recurse or worked_out

    def of(part):
        return recurse(part, point)

    def function(body, var):
        return lambda x: recurse(body, point | {var.name: x})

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
            return recurse(a, point | {x.name: of(y) for x, y in zip(names, values, strict=True)})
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
