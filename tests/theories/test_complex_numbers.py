"""Random complex expressions, split into real and imaginary parts, against cmath's principal branches."""

import cmath
import operator
from collections import Counter
from functools import partial
from random import Random

import pytest

from kepler_sym import terms as T
from kepler_sym.kernel import Rejected
from kepler_sym.theories.complex_numbers import real_relations
from kepler_sym.theories.operations import facts_about

from .model import is_close, parts_of, value

z, w, answer = (T.Sym(each, T.Sort.COMPLEX) for each in ("z", "w", "answer"))
a, n = T.Sym("a"), T.Sym("n", T.Sort.INTEGER)
NUMBERS = {T.IMAGINARY: 1j, T.TWO: 2, T.number(-3): -3, T.Neg(T.IMAGINARY): -1j}


class OnTheCut(ArithmeticError):
    pass


def principal(function, x, *rest):
    """A real number has its own sign of zero. One that is merely near the cut may round to either side."""
    if abs(x) < 1e-6 or (x.real < 0 and 0 < abs(x.imag) < 1e-9):
        raise OnTheCut
    return function(complex(x.real, x.imag + 0.0), *rest)


def operation(name):
    return lambda x: T.Operation(name, (x,))


UNARY = [
    (T.Neg, operator.neg),
    (T.Abs, abs),
    (T.Root, partial(principal, cmath.sqrt)),
    (partial(T.Call, "ln"), partial(principal, cmath.log)),
    (partial(T.Pow, T.EULER), cmath.exp),
    (operation("conjugate"), lambda x: x.conjugate()),
    (operation("Re"), lambda x: x.real),
    (operation("Im"), lambda x: x.imag),
    (operation("arg"), partial(principal, cmath.phase)),
    *((partial(T.Call, f), getattr(cmath, f)) for f in ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh")),
    *((partial(T.Pow, exponent=T.number(k)), partial(pow, exp=k)) for k in (-2, 3, 5)),
    (partial(T.Pow, exponent=n), lambda x: x**-3),
    (partial(T.Pow, exponent=T.number(3, 2)), lambda x: principal(pow, x, 1.5)),
]
BINARY = [
    (lambda *both: T.Add(both), operator.add),
    (lambda *both: T.Mul(both), operator.mul),
    (T.Div, operator.truediv),
    (T.Pow, partial(principal, pow)),
]


def grown(chance, depth, leaves):
    """A term and its value."""
    if not depth:
        return chance.choice(leaves)
    count = chance.choice((1, 2))
    build, compute = chance.choice(UNARY if count == 1 else BINARY)
    terms, values = zip(*(grown(chance, chance.randrange(depth), leaves) for _ in range(count)), strict=True)
    if not 1e-4 < abs(found := compute(*values)) < 1e4:
        raise OverflowError
    return build(*terms), found


def phase(point):
    def of(operation):
        real, (_, imaginary) = operation.args[0].terms[0], operation.args[0].terms[1].factors
        return principal(cmath.phase, complex(value(real, point, of), value(imaginary, point, of)))

    return of


@pytest.mark.parametrize("seed", range(3))
def test_the_parts_are_those_of_the_principal_value(seed):
    chance, seen = Random(seed), Counter()
    for _ in range(200):
        numbers = {each: complex(chance.uniform(-2, 2), chance.uniform(-2, 2)) for each in (z, w)}
        point = parts_of({each.name: x for each, x in numbers.items()}) | {
            "a": chance.uniform(-2, 2),
            "n": -3,
        }
        try:
            term, expected = grown(chance, 3, [*numbers.items()] * 3 + [*NUMBERS.items(), (a, point["a"])])
            parts = real_relations(T.Rel("=", term, answer), ())
            found = complex(*(value(each.lhs, point, phase(point)) for each in parts))
        except (Rejected, ArithmeticError, ValueError):
            # A real function outside its domain is undefined, which claims nothing.
            continue
        assert is_close(found, expected), term
        for fact in facts_about(parts):
            gap = value(fact.lhs, point, phase(point)) - value(fact.rhs, point, phase(point))
            assert {"=": abs(gap) < 1e-7, "<": gap < 0, "<=": gap <= 0, ">": gap > 0, ">=": gap >= 0}[fact.op]
            seen["facts"] += 1
        seen["values"] += 1
    assert seen["values"] > 150 and seen["facts"] > 50


def test_two_numbers_differ_if_either_part_does():
    (apart,) = real_relations(T.Rel("!=", z, w), ())
    gaps = [value(apart.lhs, parts_of({"z": 1 + 2j, "w": each})) for each in (1 + 2j, 1 - 2j, 2j, 2 + 1j)]
    assert (apart.op, apart.rhs, [*map(bool, gaps)]) == ("!=", T.ZERO, [False, True, True, True])


@pytest.mark.parametrize(
    "relation",
    [
        T.Rel("<", z, w),
        T.Rel(">=", T.Pow(z, T.TWO), T.ZERO),
        T.Rel("=", T.Call("arcsin", z), w),
        T.Rel("=", T.Integral(T.IMAGINARY, a, (T.ZERO, z)), w),
        T.Rel("=", T.Limit(T.Div(T.Operation("conjugate", (z,)), z), z, T.ZERO), T.ONE),
    ],
)
def test_what_has_no_real_form_is_refused(relation):
    with pytest.raises(Rejected):
        real_relations(relation, ())
