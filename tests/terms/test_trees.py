"""Terms are plain values, and the questions asked of them."""

import dataclasses
import pickle
import weakref
from fractions import Fraction

import pytest

from kepler_sym import terms as T
from kepler_sym.terms import ONE, TIME, ZERO

a, b, x = T.Sym("a"), T.Sym("b"), T.Sym("x", variable=True)
theta, r = T.Sym("theta", of=(TIME,)), T.Sym("r", sort=T.Sort.VECTOR, of=(TIME,))
u, field = T.Sym("u", of=(theta,)), T.Sym("f", of=(x, TIME))


def test_how_and_where_a_node_was_written_does_not_count():
    for one, other in (
        (T.Num(Fraction(3, 2), "1.50"), T.number(3, 2)),
        (T.Div(a, b, slash=True, span=(0, 3)), T.Div(a, b)),
        (T.Deriv(u, TIME, style="dot"), T.Deriv(u, TIME)),
    ):
        assert one == other and hash(one) == hash(other)


def test_all_else_counts():
    nodes = [T.Add((a, b)), T.Add((b, a)), T.Mul((a, b)), T.Add((a,)), a, T.Sym("a", sort=T.Sort.INTEGER)]
    nodes += [T.Deriv(u, theta), T.Deriv(u, theta, partial=True), T.Sym("a", of=(TIME,))]
    assert len(set(nodes)) == len(nodes)


def test_a_node_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        a.name = "b"


def test_equal_trees_are_one_object_however_they_are_made():
    term = T.Neg(T.Add((a, b)))
    assert term is T.Neg(arg=T.Add((T.Sym("a"), b)))
    assert term is pickle.loads(pickle.dumps(term))
    assert term is dataclasses.replace(T.Neg(a), arg=term.arg)


def test_a_tree_keeps_how_each_part_was_written():
    written = T.Neg(T.Add((T.Sym("a", span=(1, 2)), T.Num(Fraction(1), "1.0"))))
    for tree in (written, pickle.loads(pickle.dumps(written))):
        assert (tree.arg.terms[0].span, tree.arg.terms[1].text) == ((1, 2), "1.0")
        assert T.canonical(tree) is T.Neg(T.Add((a, ONE)))
    assert written != T.Neg(T.Add((T.Sym("b", span=(1, 2)), ONE)))
    assert T.Neg(T.Add((a, ONE))).arg.terms[0].span is None


def test_a_tree_that_nobody_holds_is_freed():
    tree = T.Neg(T.Sym("passing"))
    T.symbols(tree)
    watcher = weakref.ref(tree.arg)
    del tree
    T.forget()
    assert watcher() is None


@pytest.mark.parametrize("fields", [{}, {"top": a}, {"top": a, "bottom": b, "side": a}])
def test_a_node_needs_its_own_fields(fields):
    with pytest.raises(TypeError, match="top, bottom"):
        T.Div(**fields)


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
