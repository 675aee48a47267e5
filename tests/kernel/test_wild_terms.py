"""A rule does not take a term for better behaved than it is known to be."""

import pytest
from hunt.shorthand import read

from kepler_sym import kernel
from kepler_sym import terms as T
from kepler_sym.kernel import Rejected
from kepler_sym.prover import evidently

t = T.TIME
WILD = [read("limit(2*t/(t**2 + 1/n), n, inf)"), T.Opaque("step", (t,))]
"""The first is 2/t, but 0 at 0."""


def test_an_instant_does_not_hand_out_the_domain_of_its_formula():
    moment = kernel.assume(T.During(t, read("x**a")))
    assert kernel.at(kernel.assume(read("p > 0")), moment)
    with pytest.raises(Rejected, match="outside the domain"):
        kernel.at(evidently(T.Defined(t)), moment)


@pytest.mark.parametrize("coefficient", [*WILD, read("p**q")], ids=["limit", "opaque", "power"])
def test_a_solution_is_unique_only_if_the_coefficients_are_bounded(coefficient):
    """t² starts from rest, and its rate is 2/t times itself."""
    with pytest.raises(Rejected, match="may not be unique"):
        kernel.at_rest(read("t**2"), [coefficient], T.During(t, T.ZERO))


@pytest.mark.parametrize("term", WILD, ids=["limit", "opaque"])
def test_one_derivative_does_not_make_an_unknown_curve_smooth(term):
    with pytest.raises(Rejected, match="may not be smooth"):
        kernel.define(T.Sym("w", of=(t,)), term, kernel.assume(kernel.smooth(term)))


def test_a_sum_does_not_hide_the_variables_of_the_integrals_around_it():
    u, v, k = T.Sym("#1"), T.Sym("#2"), T.Sym("k", T.Sort.INTEGER)
    total = T.Sum(T.Mul((k, u, v, v)), k, (T.ONE, read("n")))
    areas = [
        T.Integral(T.Integral(total, a, (T.ZERO, T.TWO)), b, (T.ZERO, T.ONE)) for a, b in ((u, v), (v, u))
    ]
    with pytest.raises(Rejected, match="bound variable"):
        evidently(T.Rel("=", *areas), [kernel.assume(T.Defined(each)) for each in areas])
