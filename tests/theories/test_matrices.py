"""Matrices that are written out, and words in operators, against NumPy."""

import operator
from collections import Counter
from functools import reduce
from random import Random

import numpy as np
import pytest
from scipy.linalg import expm

from kepler_sym import terms as T
from kepler_sym.kernel import Rejected
from kepler_sym.theories.operations import as_real
from kepler_sym.theories.operators import Algebra
from kepler_sym.theories.words import coefficient, words_of

from .model import is_close, parts_of, value

OPERATOR = T.Sort.OPERATOR
A, B = (T.Sym(each, OPERATOR) for each in "AB")
KETS = [T.Operation("ket", (), OPERATOR, each) for each in "uv"]
z = T.Sym("z", T.Sort.COMPLEX)
Z = 0.5 - 1.5j


def operation(name, *args):
    return T.Operation(name, args, T.Sort.COMPLEX if name in ("tr", "det") else OPERATOR)


def product(*factors):
    return T.Mul(factors)


def times(a, b):
    found = a @ b if np.ndim(a) and np.ndim(b) else a * b
    return found.item() if np.shape(found) == (1, 1) else found


def multiplied(factors):
    """A row opens a bracket, which is a number once a column has closed it."""
    opened = [1]
    for x in factors:
        opened.append(x if np.shape(x)[:1] == (1,) else times(opened.pop(), x))
        if opened[1:] and not np.ndim(opened[-1]):
            opened.append(opened.pop() * opened.pop())
    return reduce(times, opened)


def plus(a, b):
    return sum(each if np.ndim(each) else each * np.eye(len(a if np.ndim(a) else b)) for each in (a, b))


MEANINGS = {
    "transpose": np.transpose,
    "conjugate": np.conj,
    "adjoint": lambda x: np.conj(x).T,
    "Re": np.real,
    "Im": np.imag,
    "tr": np.trace,
    "det": np.linalg.det,
    "tensor": np.kron,
    "commutator": lambda a, b: a @ b - b @ a,
    "anticommutator": lambda a, b: a @ b + b @ a,
}


def meant(term, model):
    """A number or an array. `model` holds the arrays of the letters and the kets."""

    def of(part):
        return meant(part, model)

    match term:
        case _ if term in model:
            return model[term]
        case T.Sym(stands_for=meaning) if meaning:
            return of(meaning)
        case T.Num(number):
            return float(number)
        case T.Const("i"):
            return 1j
        case T.Matrix(entries, width):
            return np.array([*map(of, entries)]).reshape(-1, width)
        case T.Add(parts):
            return reduce(lambda a, b: plus(a, b) if np.ndim(a) + np.ndim(b) else a + b, map(of, parts))
        case T.Mul(parts):
            return multiplied(map(of, parts))
        case T.Neg(a):
            return -of(a)
        case T.Div(a, b):
            return of(a) / of(b)
        case T.Pow(a, T.Num(n)):
            base = of(a)
            if n < 0 and np.ndim(base) and np.linalg.cond(base) > 1e3:
                raise ZeroDivisionError
            return (np.linalg.matrix_power if np.ndim(base) else operator.pow)(base, int(n))
        case T.Call("exp", a):
            return expm(of(a))
        case T.Operation("identity"):
            return np.eye(len(model[A]))
        case T.Operation(name, args):
            return MEANINGS[name](*map(of, args))
    raise AssertionError(term)


def grown(chance, depth, leaves, kets=()):
    """A square matrix, of the size of the leaves."""

    def part():
        return grown(chance, chance.randrange(depth), leaves, kets)

    def bra():
        return operation("adjoint", chance.choice(kets))

    if not depth:
        return chance.choice(leaves)
    shapes = [
        lambda: T.Add((part(), T.Neg(part()))),
        lambda: T.Add((part(), T.TWO)),
        lambda: product(part(), part()),
        lambda: product(part(), chance.choice((z, T.IMAGINARY)), part()),
        lambda: T.Div(part(), z),
        lambda: T.Pow(part(), T.number(chance.choice((2, 2, -1)))),
        lambda: operation(chance.choice(("transpose", "adjoint")), part()),
        lambda: operation(chance.choice(("commutator", "anticommutator")), part(), part()),
        lambda: product(operation(chance.choice(("tr", "det")), part()), part()),
    ]
    with_kets = [
        lambda: product(bra(), part(), chance.choice(kets), part()),
        lambda: product(part(), chance.choice(kets), bra()),
    ]
    return chance.choice(shapes + with_kets * bool(kets))()


def entries(term, shape):
    """The matrix as the real relations have it. Each entry is compared with a complex one."""
    other = T.Matrix((z,) * (shape[0] * shape[1]), shape[1])
    numbers = [
        value(each.lhs, parts_of({"z": Z}) | {"a": 0.7}) for each in as_real(T.Rel("=", term, other), ())
    ]
    return np.array(numbers, float).view(complex).reshape(shape)


def written(chance, height, width):
    pool = [*map(T.number, (0, 1, -1, 2, 3)), z, T.IMAGINARY]
    return T.Matrix(tuple(chance.choice(pool) for _ in range(height * width)), width)


@pytest.mark.parametrize(("size", "count"), [(2, 100), (3, 25)])
def test_each_entry_is_numpys(size, count):
    chance, seen = Random(size), 0
    for _ in range(count):
        term = grown(chance, 2, [written(chance, size, size) for _ in range(2)])
        try:
            expected = meant(term, {z: Z})
        except ZeroDivisionError:
            continue
        assert is_close(entries(term, expected.shape), expected), term
        seen += 1
    assert seen > 0.8 * count


@pytest.mark.parametrize(
    "shapes", [[(2, 3), (3, 1)], [(3, 1), (1, 2)], [(1, 2), (2, 2), (2, 1), (2, 3)], [(2, 1), (1, 3), (3, 2)]]
)
def test_products_of_matrices_that_are_not_square(shapes):
    chance = Random(0)
    factors = [written(chance, *each) for each in shapes]
    for term in (product(*factors), operation("tensor", *factors[:2]), operation("adjoint", factors[0])):
        expected = meant(term, {z: Z})
        assert is_close(entries(term, expected.shape), expected), term


@pytest.mark.parametrize(
    "rows", [(0, 1, -1, 0), (1, 2, 2, -1), (2, 1, 0, 2), (1, 0, 0, 3), (0, -4, 1, 0), (0, 1j, 1j, 0)]
)
def test_the_exponential_is_scipys(rows):
    a = T.Sym("a")
    cells = (product(a, T.IMAGINARY if each == 1j else T.number(each)) for each in rows)
    term = T.Call("exp", T.Matrix(tuple(cells), 2))
    assert is_close(entries(term, (2, 2)), expm(0.7 * np.reshape(rows, (2, 2))))


WIDE, SQUARE = T.Matrix((T.ONE,) * 6, 3), T.Matrix((T.ONE,) * 4, 2)


@pytest.mark.parametrize(
    "term",
    [
        product(WIDE, WIDE),
        T.Add((WIDE, SQUARE)),
        T.Add((WIDE, T.ONE)),
        T.Div(T.ONE, SQUARE),
        T.Pow(SQUARE, T.HALF),
        T.Call("sin", SQUARE),
        operation("det", WIDE),
        operation("tr", operation("identity")),
        product(A, SQUARE),
    ],
)
def test_what_has_no_entries_is_refused(term):
    with pytest.raises(Rejected):
        as_real(T.Rel("=", term, T.ZERO), ())


def adjoint(x):
    return x.conj().T


def of_words(polynomial, model):
    def letter(term, transposed, conjugated):
        x = meant(term, model)
        x = x.T if transposed else x
        return x.conj() if conjugated else x

    words = (
        times(meant(coefficient(polynomial, word), model), multiplied(letter(*each) for each in word))
        for word in words_of(polynomial)
    )
    return reduce(plus, words, np.zeros((3, 3)))


RELATED = {
    "free": ([], lambda a, b: (a, b)),
    "Hermitian": ([(operation("adjoint", A), A)], lambda a, b: (a + adjoint(a), b)),
    "unitary": ([(product(operation("adjoint", A), A), T.ONE)], lambda a, b: (np.linalg.qr(a)[0], b)),
    "commuting": ([(operation("commutator", A, B), T.ZERO)], lambda a, _: (a, a @ a + 2 * a)),
    "projecting": ([(T.Pow(A, T.TWO), A)], lambda a, b: (a @ np.diag([1, 1, 0]) @ np.linalg.inv(a), b)),
    "raising": (
        [(operation("commutator", A, B), B)],
        lambda _, b: (np.diag([1.0, 0, -1]), np.diag(np.diag(b, 1), 1)),
    ),
}


@pytest.mark.parametrize("kind", RELATED)
def test_rewriting_keeps_the_value_of_a_word_in_random_matrices(kind):
    equations, related = RELATED[kind]
    chance, numbers, seen = Random(kind), np.random.default_rng(1), Counter()
    for _ in range(60):
        a, b, c = numbers.normal(size=(3, 3, 3)) + 1j * numbers.normal(size=(3, 3, 3))
        model = dict(zip((A, B, *KETS, z), (*related(a, b), c[:, :1], c[:, 1:2], Z), strict=True))
        term = grown(chance, 3, [A, A, B], chance.choice(([], KETS)))
        trace = operation("tr", product(z, term))
        try:
            expected = meant(term, model)
            algebra = Algebra([T.Rel("=", *each) for each in equations], T.Rel("=", trace, term), ())
            words, number = algebra.relations.reduced(algebra.polynomial(term)), algebra.number(trace)
        except (Rejected, ZeroDivisionError):
            continue
        assert is_close(of_words(words, model), expected, 1e-6), term
        assert is_close(meant(number, model), Z * np.trace(expected), 1e-6), term
        for fact in algebra.numbers:
            gap = meant(fact.lhs, model) - meant(fact.rhs, model)
            assert is_close(gap, abs(gap) if fact.op == ">=" else 0, 1e-6), fact
        for name in T.symbols(number):
            if name.stands_for and name.sort is T.Sort.REAL:
                assert is_close(np.imag(meant(name, model)), 0), name
        seen["tried"] += 1
    assert seen["tried"] > 40
