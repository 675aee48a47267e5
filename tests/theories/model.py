"""The value of a real term in floats. A translation must leave nothing that is not evaluated here."""

import math

import numpy as np

from kepler_sym import terms as T

STEP = 1e-3
SLOPE = {-2: 1 / 12, -1: -2 / 3, 1: 2 / 3, 2: -1 / 12}


def slope(function, x):
    return sum(weight * function(x + n * STEP) for n, weight in SLOPE.items()) / STEP


def value(term, point, standing_for=None):
    """`point` gives each name a number, or a sequence an array. `standing_for` values what a theory made."""

    def of(part):
        return value(part, point, standing_for)

    match term:
        case T.Num(number):
            return float(number)
        case T.Const("pi" | "e" as name):
            return getattr(math, name)
        case T.Sym(name) if name in point:
            return point[name]
        case T.Sym(stands_for=T.Term() as meaning):
            return standing_for(meaning)
        case T.Add(parts):
            return sum(map(of, parts))
        case T.Mul(parts):
            return math.prod(map(of, parts))
        case T.Neg(a):
            return -of(a)
        case T.Div(a, b):
            return of(a) / of(b)
        case T.Pow(a, b):
            return math.pow(of(a), of(b))
        case T.Root(a, degree):
            return math.pow(of(a), 1 / degree)
        case T.Abs(a):
            return float(np.linalg.norm(of(a)))
        case T.Call(name, a):
            return getattr(math, name.replace("arc", "a").replace("ln", "log"))(of(a))
        case T.Vec(parts):
            return np.array([*map(of, parts)])
        case T.Dot(a, b):
            return float(of(a) @ of(b))
        case T.Cross(a, b):
            return np.cross(of(a), of(b))
        case T.At(sequence, _, places) if T.is_element(term):
            return point[sequence.name][tuple(int(of(each)) - 1 for each in places)]
        case T.Deriv(a, by, order):
            inner = a if order == 1 else T.Deriv(a, by, order - 1)
            return slope(lambda x: value(inner, point | {by.name: x}, standing_for), of(by))
    raise AssertionError(f"not a real term: {term}")


def parts_of(numbers):
    """The point at which each complex name has its two real parts."""
    return {
        rf"\mathrm{{{part}}}\,{name}": each
        for name, z in numbers.items()
        for part, each in (("Re", z.real), ("Im", z.imag))
    }


def is_close(a, b, within=1e-7):
    return bool(np.allclose(a, b, rtol=within, atol=within))
