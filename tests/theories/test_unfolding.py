"""Putting formulas in for names."""

from kepler_sym.terms import ONE, TWO, Add, Deriv, Mul, Pow, Rel, Sym
from kepler_sym.theories.unfolding import Definitions


def test_a_derivative_that_is_given_by_itself_does_not_lead_round_in_a_circle():
    x = Sym("x", variable=True)
    y = Sym("y", of=(x,))
    slope = Deriv(y, x)
    definitions = Definitions([Rel("=", y, Pow(x, TWO)), Rel("=", slope, Add((Mul((x, slope)), ONE)))])
    assert definitions.unfolded(slope, lambda *_: True) == Add((Mul((x, slope)), ONE))
