"""Every lemma that the kernel takes on trust is true at many points, by an evaluator of this test's own."""

import inspect
import operator
from fractions import Fraction
from itertools import product
from random import Random

import mpmath
import pytest

from kepler_sym import kernel
from kepler_sym.kernel.errors import Rejected
from kepler_sym.kernel.lemmas import LEMMAS
from kepler_sym.terms import (
    PI,
    Add,
    And,
    Call,
    Const,
    Defined,
    Implies,
    Mul,
    Neg,
    Num,
    Or,
    Pow,
    Rel,
    Sort,
    Sym,
    rebuild,
)

FUNCTIONS = {
    "exp": mpmath.exp,
    "sin": mpmath.sin,
    "cos": mpmath.cos,
    "arctan": mpmath.atan,
    "arcsin": mpmath.asin,
}
TESTS = {"=": operator.eq, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}

_random = Random(7)
PLACES = [Num(Fraction(n)) for n in (-2, -1, 0, 1, 2)]
PLACES += [Mul((Num(Fraction(n, 2)), PI)) for n in (-4, -2, -1, 1, 2, 3, 4)]
PLACES += [Num(Fraction(_random.randint(-size, size), 100)) for size in (99, 160, 700) for _ in range(5)]


def value(term):
    match term:
        case Num(number):
            return mpmath.mpf(number.numerator) / number.denominator
        case Const():
            return +mpmath.pi
        case Add(parts):
            return mpmath.fsum(map(value, parts))
        case Mul(parts):
            return mpmath.fprod(map(value, parts))
        case Neg(arg):
            return -value(arg)
        case Pow(base, exponent):
            return value(base) ** value(exponent)
    return FUNCTIONS[term.name](value(term.arg))


def true(formula):
    match formula:
        case Rel(op, lhs, rhs):
            gap = value(lhs) - value(rhs)
            return isinstance(gap, mpmath.mpf) and TESTS[op](0 if abs(gap) < 1e-40 else gap, 0)
        case Defined(term):
            return isinstance(value(term), mpmath.mpf)
        case And(parts):
            return all(map(true, parts))
        case Or(parts):
            return any(map(true, parts))
    assert isinstance(formula, Implies)
    return not true(formula.condition) or true(formula.consequence)


def instances(name):
    count = len(inspect.signature(LEMMAS[name]).parameters)
    return [kernel.lemma(name, *terms).statement for terms in product(PLACES, repeat=count)]


def mirrored(tree):
    if isinstance(tree, Rel):
        return Rel({"=": "<", "<": ">", "<=": ">", ">": "<", ">=": "="}[tree.op], tree.lhs, tree.rhs)
    return rebuild(tree, mirrored)


@pytest.mark.parametrize("name", LEMMAS)
def test_a_lemma_is_true_and_not_vacuous(name):
    with mpmath.workdps(60):
        statements = instances(name)
        assert all(map(true, statements))
        assert not all(true(Implies(each.condition, mirrored(each.consequence))) for each in statements)


def test_a_lemma_is_about_scalars():
    with pytest.raises(Rejected):
        kernel.lemma("arctan", Sym("v", sort=Sort.VECTOR))


def test_congruence_is_between_values_of_one_function():
    a, b = Sym("a"), Sym("b")
    assert kernel.congruence(Call("sin", a), Call("sin", b)).statement.condition.parts[-1] == Rel("=", a, b)
    with pytest.raises(Rejected):
        kernel.congruence(Call("sin", a), Call("cos", b))
