"""Matrices that are written out: a relation between them is one for each entry."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

from kepler_sym.kernel import Rejected, TooLarge, add, mul, rational, scalar
from kepler_sym.numeric import AXES
from kepler_sym.prover import minus, simplified, square_root
from kepler_sym.terms import (
    EULER,
    HALF,
    ONE,
    TWO,
    ZERO,
    Abs,
    Add,
    At,
    Call,
    Deriv,
    Div,
    Dot,
    Integral,
    Limit,
    Matrix,
    Mul,
    Neg,
    Node,
    Operation,
    Pow,
    Rel,
    Root,
    Sum,
    Term,
    Vec,
    is_operator,
    is_vector,
    operations,
    rebuild,
    subtrees,
)
from kepler_sym.theories.complex_numbers import is_complex, real_and_imaginary

Rows = list[list[Term]]
"""A number has one row of one entry, and beside a square matrix stands for its multiple of the identity."""

LARGEST_SIZE, HIGHEST_POWER = 8, 64
_WITH_MATRICES = ("transpose", "adjoint", "det", "tr", "identity", "commutator", "anticommutator")


def has_matrix(tree: Node) -> bool:
    return any(isinstance(each, Matrix) for each in subtrees(tree)) or bool(operations(tree, *_WITH_MATRICES))


def entrywise(relation: Rel) -> list[Rel]:
    if not has_matrix(relation):
        return [relation]
    exponents = (
        each.children[-1]
        for each in subtrees(relation)
        if isinstance(each, Pow) or getattr(each, "name", "") == "exp"
    )
    if relation.op != "=" and any(map(has_matrix, exponents)):
        # Its formula fails where two eigenvalues meet. Only an equation holds there by continuity.
        raise Rejected("the exponential of a matrix is understood only in an equation")
    left, right = _alike(_rows(relation.lhs), _rows(relation.rhs))
    pairs = [pair for rows in zip(left, right, strict=True) for pair in zip(*rows, strict=True)]
    if len(pairs) == 1 or relation.op in ("=", "~"):
        return [Rel(relation.op, *pair) for pair in pairs]
    if relation.op != "!=":
        raise Rejected("matrices have no order")
    return [Rel("!=", add(*(Pow(Abs(minus(*pair)), TWO) for pair in pairs)), ZERO)]


def determinant(rows: Rows) -> Term:
    if len(_square(rows)) > LARGEST_SIZE:
        raise TooLarge("a determinant has too many rows")
    if len(rows) == 1:
        return rows[0][0]
    return add(*(mul(entry, _cofactor(rows, 0, n)) for n, entry in enumerate(rows[0]) if entry != ZERO))


def _cofactor(rows: Rows, row: int, column: int) -> Term:
    minor = determinant([each[:column] + each[column + 1 :] for each in rows[:row] + rows[row + 1 :]])
    return Neg(minor) if (row + column) % 2 else minor


def _shape(rows: Rows) -> tuple[int, int]:
    return len(rows), len(rows[0])


def _square(rows: Rows) -> Rows:
    if len(rows) != len(rows[0]):
        raise Rejected("a matrix is not square")
    return rows


def _each(change: Callable[[Term], Term], rows: Rows) -> Rows:
    return [[change(entry) for entry in row] for row in rows]


def _transposed(rows: Rows) -> Rows:
    return [list(column) for column in zip(*rows, strict=True)]


def _spread(number: Term, height: int, width: int) -> Rows:
    if height != width and number != ZERO:
        raise Rejected("a number is compared with, or added to, a matrix that is not square")
    return [[number if i == j else ZERO for j in range(width)] for i in range(height)]


def _alike(a: Rows, b: Rows) -> tuple[Rows, Rows]:
    a = _spread(a[0][0], *_shape(b)) if _shape(a) == (1, 1) else a
    b = _spread(b[0][0], *_shape(a)) if _shape(b) == (1, 1) else b
    if _shape(a) != _shape(b):
        raise Rejected("two matrices have different shapes")
    return a, b


def _sum(a: Rows, b: Rows) -> Rows:
    return [list(map(add, *rows)) for rows in zip(*_alike(a, b), strict=True)]


def _times(a: Term, b: Term) -> Term:
    return ZERO if ZERO in (a, b) else mul(a, b)


def _product(a: Rows, b: Rows) -> Rows:
    if (1, 1) in (_shape(a), _shape(b)):
        return _tensor(a, b)
    if len(a[0]) != len(b):
        raise Rejected("the shapes of two matrices do not allow their product")
    return [[add(*map(_times, row, column)) for column in _transposed(b)] for row in a]


def _tensor(a: Rows, b: Rows) -> Rows:
    if len(a) * len(b) > LARGEST_SIZE**2:
        raise TooLarge("a tensor product has too many rows")
    return [[_times(x, y) for x in first for y in second] for first in a for second in b]


def _inverse(rows: Rows) -> Rows:
    size, indices = determinant(rows), range(len(rows))
    return [[Div(_cofactor(rows, j, i), size) for j in indices] for i in indices]


def _number(term: Term) -> Term:
    if _shape(rows := _rows(term)) != (1, 1):
        raise Rejected("this function of a matrix is not understood")
    return rows[0][0]


def _rows(term: Term) -> Rows:
    if not has_matrix(term):
        if is_operator(term):
            raise Rejected("the entries of a matrix are not known")
        if isinstance(term, Vec):
            return [[each] for each in term.components]
        return [[Dot(term, axis)] for axis in AXES] if is_vector(term) else [[term]]
    match term:
        case Matrix(entries, width):
            return [list(map(_number, entries[n : n + width])) for n in range(0, len(entries), width)]
        case Add(terms):
            return reduce(_sum, map(_rows, terms))
        case Mul(factors):
            # A row and then a column make a number, which may stand anywhere in the product.
            stack: list[Rows] = []
            for rows in map(_rows, factors):
                stack.append(rows)
                while stack[1:] and (len(stack[-2][0]) == len(stack[-1]) or _shape(stack[-1]) == (1, 1)):
                    stack[-2:] = [_product(*stack[-2:])]
            return reduce(_product, stack)
        case Neg(arg) | Div(arg) | Deriv(arg) | At(arg) | Integral(arg) | Sum(arg, _, _, False) | Limit(arg):
            return _each(lambda entry: _with_first(term, entry), _rows(arg))
        case Pow(base, exponent) if base != EULER and _shape(rows := _rows(base)) != (1, 1):
            return _power(rows, exponent)
        case Call("exp", arg) | Pow(_, arg) if _shape(rows := _rows(arg)) == (2, 2):
            if isinstance(term, Call) or term.base == EULER:
                return _exponential(rows)
        case Abs(arg) if _shape(rows := _rows(arg))[1] == 1 < len(rows):
            return [[Root(add(*(Pow(Abs(entry), TWO) for (entry,) in rows)))]]
        case Operation(name, args) if name in (*_WITH_MATRICES, "tensor", "conjugate"):
            return _operated(name, list(map(_rows, args)))
    return [[rebuild(term, _number)]]


def _with_first(term: Term, entry: Term) -> Term:
    """A linear operation, with `entry` as its operand."""
    replacements = iter([entry])
    return rebuild(term, lambda child: next(replacements, None) or _number(child))


def _operated(name: str, args: list[Rows]) -> Rows:
    if name == "identity":
        return [[ONE]]
    rows = args[0]
    if name in ("det", "tr") and _shape(rows) == (1, 1):
        raise Rejected("the size of a matrix is not known")
    match name:
        case "transpose":
            return _transposed(rows)
        case "conjugate" | "adjoint":
            rows = _each(lambda entry: Operation("conjugate", (entry,)), rows)
            return rows if name == "conjugate" else _transposed(rows)
        case "det":
            return [[determinant(rows)]]
        case "tr":
            return [[add(*(row[n] for n, row in enumerate(_square(rows))))]]
        case "tensor":
            if any(_shape(each) == (1, 1) for each in args):
                raise Rejected("the size of a matrix is not known")
            return _tensor(*args)
    reverse = _product(args[1], rows)
    return _sum(_product(*args), _each(Neg, reverse) if name == "commutator" else reverse)


def _power(rows: Rows, exponent: Term) -> Rows:
    n = rational(scalar(exponent))
    if n is None or n.denominator != 1 or abs(n) > HIGHEST_POWER:
        raise Rejected("only whole powers of a matrix are understood")
    base = _inverse(rows) if n < 0 else _square(rows)
    result = _spread(ONE, *_shape(rows))
    for bit in f"{abs(int(n)):b}":
        result = _product(result, result)
        result = _product(result, base) if bit == "1" else result
    return result


def _exponential(rows: Rows) -> Rows:
    """With M = s + N and N² = q², exp M = exp s · (cosh q + N sinh q / q)."""
    (a, b), (c, d) = rows
    mean, half = mul(HALF, add(a, d)), mul(HALF, minus(a, d))
    square, imaginary = (simplified(each) for each in real_and_imaginary(add(Pow(half, TWO), mul(b, c))))
    even: Term = ONE
    odd: Term = ONE
    if imaginary != ZERO:
        raise Rejected("the exponential of this matrix is not understood")
    if square != ZERO:
        is_symmetric = b == c and not is_complex(Add((half, b)), ())
        q, kind = square_root(square), "h"
        q, kind = (q, kind) if q else (square_root(Neg(square)), "")
        q, kind = (Root(square), "h") if not q and is_symmetric else (q, kind)
        if not q:
            raise Rejected("the exponential of this matrix is not understood")
        even, odd = Call("cos" + kind, q), Div(Call("sin" + kind, q), q)
    rest = _each(lambda entry: _times(odd, entry), [[half, b], [c, Neg(half)]])
    return _product([[Call("exp", mean)]], _sum([[even]], rest))
