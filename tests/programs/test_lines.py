"""A named line, or one relation of several, serves a program as a result does."""

import pytest
import sympy

from kepler_sym import DerivationError, constants, derivation, equal

w, h = constants("w h", positive=True)
A, P = constants("A P")


@derivation("A rectangle")
def rectangle(d):
    area, around = d.define(A, w * h), d.define(P, 2 * (w + h))
    d.show(r"A = w h, \quad P = 2w + 2h", using=[area, around]).named("both measures")
    width = d.show(equal(A / h, w), using=[area])
    wide = d.suppose(w > h)
    d.show(r"\sqrt{P^2 - 16 A} = 2 (w - h)", using=[area, around, wide]).named("excess")
    return width


def test_a_line_has_its_own_relation_and_assumptions():
    excess, (width, height) = rectangle.line("excess"), sympy.symbols("w h")
    assert excess.relation.rhs == 2 * width - 2 * height
    assert (width > height) in excess.assumptions
    assert (width > height) not in rectangle.assumptions
    with pytest.raises(ValueError, match=r"rectangle.line\('excess'\) needs w > h"):
        excess.function("A")(P=6, w=1, h=2)


def test_each_relation_of_a_line_gives_its_own_symbols():
    both = rectangle.line("both measures")
    assert both.function("A")(w=2, h=3) == 6
    assert both.function("P")(w=2, h=3) == 10
    assert both[1].function("w")(P=10, h=3) == 2
    assert "def rectangle_both_measures_P(" in both.function("P").source()


def test_code_is_checked_against_a_line():
    def right(w, h):
        return 2 * (h + w)

    def halved(w, h):
        return w + h

    assert rectangle.line("both measures").check(right, "P")
    assert rectangle.line("both measures").check(halved, "P").verdict == "wrong"


def test_an_approximate_result_is_a_function_and_says_its_order():
    @derivation("Growth")
    def growth(d):
        return d.suppose(equal(A, sympy.exp(P))).to_order(1, P)

    assert growth.relation == sympy.Eq(sympy.Symbol("A"), 1 + sympy.Symbol("P"))
    assert growth.function("A")(P=0.25) == 1.25
    assert "growth holds to order 1 in P" in str(growth.check(lambda P: 1 + P))


def test_naming_a_line_derives_nothing_yet():
    fresh = derivation("The same")(rectangle.argument)
    fresh.line("excess")
    assert not fresh.is_derived
    with pytest.raises(DerivationError, match="no line named 'exces'"):
        fresh.line("exces")


def test_an_unknown_line_is_refused_at_once_with_those_that_exist():
    with pytest.raises(
        DerivationError, match="no line named 'x': its named lines are 'both measures', 'excess'"
    ):
        rectangle.line("x")
    with pytest.raises(DerivationError, match="numbered 0 to 1"):
        rectangle.line("both measures")[2].function("A")
