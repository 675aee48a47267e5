"""What a formula means at a point, worked out in floats with no help from the kernel.

A term is a power series on one side of the point, so a slope exists just where the two sides agree. A power
has its school value at 0 and below. Truth has three values: None is for what floats cannot tell.
"""

import math
import operator
from dataclasses import dataclass, field
from functools import partial, reduce

from numpy.polynomial.legendre import leggauss

from kepler_sym import terms as T

INSTANTS = (0.37, 0.0, 1.0, -1.0, 2.0, 0.5)
START, END = -1.5, 2.5
ZERO_BELOW, CLEAR_ABOVE, LARGEST = 1e-11, 1e-6, 1e5
RULES = [[*zip(*(each.tolist() for each in leggauss(n)), strict=True)] for n in (7, 10)]
SIGNS = {"=": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


class Undefined(Exception):
    pass


class Unsure(Exception):
    pass


def sign(x):
    if ZERO_BELOW < abs(x) < CLEAR_ABOVE or not abs(x) < LARGEST:
        raise Unsure
    return 0 if abs(x) <= ZERO_BELOW else 1 if x > 0 else -1


def times(a, b):
    if len(a) == 1:
        return [a[0] * b[0]]
    return [sum(a[i] * b[k - i] for i in range(k + 1)) for k in range(len(a))]


def composed(rates, inner):
    """f(inner), from the value and the derivatives of f at its start."""
    if len(inner) == 1:
        return [rates(0)]
    step, total, power = [0.0, *inner[1:]], [0.0] * len(inner), [1.0] + [0.0] * (len(inner) - 1)
    for k in range(len(inner)):
        weight = rates(k) / math.factorial(k)
        total, power = [x + weight * y for x, y in zip(total, power, strict=True)], times(power, step)
    return total


def raised(base, exponent):
    def rate(k):
        coefficient = math.prod(exponent - i for i in range(k))
        return coefficient and coefficient * base[0] ** (exponent - k)

    return composed(rate, base)


def integrated(start, slope, inner):
    """f(inner), from the value of f and the series of f′(inner)."""
    product = times(slope[:-1], [k * each for k, each in enumerate(inner)][1:])
    return [start, *(each / k for k, each in enumerate(product, 1))]


def call(name, x):
    square = times(x, x)
    match name:
        case "exp" if abs(x[0]) < 9:
            return composed(lambda _: math.exp(x[0]), x)
        case "sin" | "cos":
            return composed(lambda k: math.sin(x[0] + (k + (name == "cos")) * math.pi / 2), x)
        case "arctan":
            return integrated(math.atan(x[0]), raised([1 + square[0], *square[1:]], -1), x)
        case "ln" if sign(x[0]) > 0:
            return integrated(math.log(x[0]), raised(x, -1), x)
        case "arcsin" if sign(1 - square[0]) > 0:
            return integrated(math.asin(x[0]), raised([1 - square[0], *(-y for y in square[1:])], -0.5), x)
        case "arcsin" if sign(1 - square[0]) == 0 and len(x) == 1:
            return [math.copysign(math.pi / 2, x[0])]
        case "arcsin" | "ln" if sign(1 - square[0] if name == "arcsin" else 1):
            raise Undefined
    raise Unsure


@dataclass
class Model:
    """`values` gives each constant a number, and each function a term or a function of (t, order, side)."""

    values: dict
    known: dict = field(default_factory=dict)
    is_beyond: bool = False
    """Whether a value was taken where the kernel has no formula for it."""

    def series(self, term, t, order=0, side=1):
        """Constants are worked out once."""
        key = (term, t, order, side) if T.variables(term) else (term, order)
        if key not in self.known:
            before, self.is_beyond = self.is_beyond, False
            try:
                self.known[key] = self.worked_out(term, t, order, side), self.is_beyond
            except (Undefined, Unsure) as failure:
                self.known[key] = type(failure), False
            self.is_beyond = before
        found, is_beyond = self.known[key]
        self.is_beyond |= is_beyond
        if isinstance(found, type):
            raise found
        return found

    def worked_out(self, term, t, order, side):
        def of(part):
            return self.series(part, t, order, side)

        def steady(value):
            return [float(value)] + [0.0] * order

        match term:
            case T.Num(value):
                return steady(value)
            case T.Sym(variable=True):
                return [t, float(side), *[0.0] * order][: order + 1]
            case T.Sym():
                value = self.values.get(term, 1)
                if callable(value):
                    return value(t, order, side)
                return of(value) if isinstance(value, T.Term) else steady(value)
            case T.Const("pi"):
                return steady(math.pi)
            case T.Add(parts):
                return [math.fsum(column) for column in zip(*map(of, parts), strict=True)]
            case T.Mul(parts):
                return reduce(times, map(of, parts))
            case T.Neg(arg):
                return [-each for each in of(arg)]
            case T.Div(top, bottom):
                return times(of(top), self.power(of(bottom), steady(-1), True))
            case T.Pow(base, exponent):
                return self.power(of(base), of(exponent), isinstance(exponent, T.Num))
            case T.Root(arg):
                return self.power(of(arg), steady(0.5), True)
            case T.Abs(arg):
                inner = of(arg)
                self.is_beyond |= order > 0 and not sign(inner[0])
                leaning = next(filter(None, map(sign, inner)), 0)
                return [leaning * each for each in inner]
            case T.Call(name, arg):
                return call(name, of(arg))
            case T.Opaque():
                # A step, with no value at the step itself.
                if not (step := sign(t - 1)):
                    raise Undefined
                return steady(step)
            case T.Deriv(arg, var, count):
                inner = arg if count == 1 else T.Deriv(arg, var, count - 1)
                here, there = (self.series(inner, t, order + 1, each) for each in (side, -side))
                if sign(here[1] + there[1]):
                    raise Undefined
                return [side * k * each for k, each in enumerate(here)][1:]
            case T.At(arg, _, (value,)) if not order or not T.variables(term):
                return steady(self.value(arg, self.value(value, t)))
            case T.Integral(body, _, (lower, upper)) if not order or not T.variables(term):
                return steady(self.area(body, *(self.value(each, t) for each in (lower, upper))))
        raise Unsure

    def power(self, base, exponent, is_literal):
        is_whole = not any(exponent[1:]) and not sign(exponent[0] - round(exponent[0]))
        if abs(exponent[0]) > 8:
            raise Unsure
        if sign(base[0]) > 0:
            return raised(base, exponent[0]) if is_literal else call("exp", times(exponent, call("ln", base)))
        self.is_beyond |= not is_literal
        if is_whole and (sign(base[0]) or exponent[0] > -0.5):
            return raised(base if sign(base[0]) else [0.0, *base[1:]], round(exponent[0]))
        if not sign(base[0]) and exponent[0] > 0 and len(base) == 1:
            return [0.0]
        raise Undefined if is_literal and (sign(base[0]) or is_whole) else Unsure

    def value(self, term, t):
        return self.series(term, t)[0]

    def area(self, body, lower, upper):
        middle, half = (lower + upper) / 2, (upper - lower) / 2
        try:
            rough, fine = (
                half * sum(w * self.value(body, middle + half * x) for x, w in rule) for rule in RULES
            )
        except Undefined:
            raise Unsure from None
        if abs(rough - fine) > 1e-9:
            raise Unsure
        return fine

    def truth(self, formula, t):
        match formula:
            case T.Not(part):
                return None if (inner := self.truth(part, t)) is None else not inner
            case T.Implies(condition, consequence):
                return self.truth(T.Or((T.Not(condition), consequence)), t)
            case T.And(parts) | T.Or(parts):
                return decided((self.truth(each, t) for each in parts), isinstance(formula, T.Or))
        try:
            self.is_beyond = False
            match formula:
                case T.Rel(op, lhs, rhs):
                    return sign(operator.sub(*(self.value(each, t) for each in (lhs, rhs)))) in SIGNS[op]
                case T.During(_, instant):
                    return START <= self.value(instant, t) <= END
            self.value(formula.term, t)
            return None if self.is_beyond else True
        except Undefined:
            return False
        except (Unsure, OverflowError):
            return None

    def with_names(self, definitions):
        """This model, and for each obtained name a value of which its definition is true."""
        if definitions and definitions not in self.known:
            wider = self.known[definitions] = Model(dict(self.values))
            wider.values |= {name: partial(wider.obtained, name, known) for name, known in definitions}
        return self.known[definitions] if definitions else self

    def obtained(self, name, known, t, order, side):
        match known:
            case T.Rel(_, _, value):
                return self.series(value, t, order, side)
            case T.And((T.Rel(_, T.Deriv(), rate), T.Rel(_, T.At(_, _, (instant,)), start))):
                slope = self.series(rate, t, order - 1, side) if order else []
                value = self.value(start, t) + self.area(rate, self.value(instant, t), t)
                return [value, *(side * each / k for k, each in enumerate(slope, 1))]
            case T.And((T.Rel(_, T.Mul((radius, _)), x), T.Rel(_, _, y), _, _)):
                across, up, size = (self.value(each, t) for each in (x, y, radius))
                value = math.atan2(up * size + 0.0, across * size)
            case T.And((_, T.Rel(_, T.At(gap)), T.Rel(_, T.Mul(ends)))):
                value = self.root(gap, *(self.value(each.terms[1].arg, t) for each in ends))
            case _:
                value = INSTANTS[sum(map(ord, name.name)) % len(INSTANTS)]
        return [value] + [0.0] * order

    def root(self, gap, low, high):
        """Only one of the instants at which the assumptions were tested will do."""
        between = (t for t in INSTANTS if (t - low) * (t - high) <= 0)
        if (found := next((t for t in between if not sign(self.value(gap, t))), None)) is None:
            raise Unsure
        return found

    def throughout(self, formula):
        if formula not in self.known:
            instants = INSTANTS if T.variables(formula) else INSTANTS[:1]
            self.known[formula] = decided((self.truth(formula, t) for t in instants), False)
        return self.known[formula]


def decided(answers, deciding):
    """`deciding` if any answer is that; else None if any is None; else the opposite."""
    found = not deciding
    for answer in answers:
        if answer is deciding:
            return deciding
        found = None if answer is None else found
    return found
