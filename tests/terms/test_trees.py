"""Terms are plain values, and the questions asked of them."""

import dataclasses
import pickle
from fractions import Fraction

import pytest

from kepler_sym import terms as T
from kepler_sym.terms import ONE, TIME, ZERO

a, b, x = T.Sym("a"), T.Sym("b"), T.Sym("x", variable=True)
theta, r = T.Sym("theta", of=(TIME,)), T.Sym("r", vector=True, of=(TIME,))
u, field = T.Sym("u", of=(theta,)), T.Sym("f", of=(x, TIME))


def test_how_and_where_a_node_was_written_does_not_count():
    for one, other in (
        (T.Num(Fraction(3, 2), "1.50"), T.number(3, 2)),
        (T.Div(a, b, slash=True, span=(0, 3)), T.Div(a, b)),
        (T.Deriv(u, TIME, style="dot"), T.Deriv(u, TIME)),
    ):
        assert one == other and hash(one) == hash(other)


def test_all_else_counts():
    nodes = [T.Add((a, b)), T.Add((b, a)), T.Mul((a, b)), T.Add((a,)), a, T.Sym("a", integer=True)]
    nodes += [T.Deriv(u, theta), T.Deriv(u, theta, partial=True), T.Sym("a", of=(TIME,))]
    assert len(set(nodes)) == len(nodes)


def test_a_node_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        a.name = "b"


def test_a_remembered_hash_is_neither_stored_nor_copied():
    term = T.Neg(a)
    hash(term)
    assert b"_hash" not in pickle.dumps(term)
    assert pickle.loads(pickle.dumps(term)) == term
    assert hash(dataclasses.replace(term, arg=b)) == hash(T.Neg(b))


def test_walk_goes_in_the_order_written_and_stops_at_symbols():
    area = T.Integral(u, theta, (ZERO, a))
    tree = T.Rel("=", area, T.Call("log", b, a))
    assert list(T.walk(tree)) == [tree, area, u, theta, ZERO, a, tree.rhs, b, a]
    assert T.symbols(tree) == (u, theta, a, b)


def test_swap_is_simultaneous_and_keeps_the_form():
    tree = T.Div(a, T.Neg(b), slash=True, span=(2, 6))
    swapped = T.swap(tree, {a: b, b: a})
    assert (swapped, swapped.slash, swapped.span) == (T.Div(b, T.Neg(a)), True, (2, 6))
    assert T.swap(tree, {u: a}) is tree


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (a, ()),
        (u, (TIME,)),
        (field, (x, TIME)),
        (T.At(field, (TIME,), (ZERO,)), (x,)),
        (T.At(u, (TIME,), (x,)), (x,)),
        (T.Integral(u, TIME, (ZERO, ONE)), ()),
        (T.Integral(field, x, (ZERO, x)), (TIME, x)),
        (T.Integral(a, x), (x,)),
        (T.Opaque("sum", (a, u)), (TIME,)),
    ],
)
def test_variables(tree, expected):
    assert T.variables(tree) == expected


def test_is_vector():
    vectors = T.Mul((a, r)), T.Div(r, a), T.Cross(r, r), T.At(T.Deriv(r, TIME), (TIME,), (a,)), T.ZERO_VECTOR
    assert all(map(T.is_vector, vectors))
    assert not any(map(T.is_vector, (a, T.Dot(r, r), T.Abs(r), T.Pow(r, T.TWO), ZERO)))
