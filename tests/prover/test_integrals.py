"""Closed forms for definite integrals, held against SciPy's quadrature."""

import math

import pytest
import sympy
from scipy.integrate import quad

from kepler_sym import kernel
from kepler_sym.meaning.step import read_formula
from kepler_sym.numeric.counterexamples import refute
from kepler_sym.prover.budget import Budget
from kepler_sym.prover.certificates import Methods
from kepler_sym.prover.proofs import find_proof
from kepler_sym.symbolic.into_sympy import to_sympy
from kepler_sym.theories.integrals import evaluations
from kepler_sym.theories.tactics import TACTICS


def closed_form(latex):
    found = evaluations([read_formula(f"{latex} = 0")], (), Budget(tactics=TACTICS))
    assert all(each.assumptions == () for each in found)
    return found[0].statement.rhs if found else None


@pytest.mark.parametrize(
    ("latex", "function", "limits"),
    [
        (r"\int_1^3 x^2\sqrt{x}\,dx", lambda x: x**2.5, (1, 3)),
        (r"\int_2^0 x\cos 3x\,dx", lambda x: x * math.cos(3 * x), (2, 0)),
        (r"\int_0^\infty x\exp(-2x)\sin x\,dx", lambda x: x * math.exp(-2 * x) * math.sin(x), (0, math.inf)),
        (r"\int_0^1 x^2\ln^2 x\,dx", lambda x: (x * math.log(x)) ** 2, (0, 1)),
        (r"\int_{-\infty}^1 \frac{dx}{x^2+x+1}", lambda x: 1 / (x * x + x + 1), (-math.inf, 1)),
        (r"\int_2^\infty \frac{dx}{x^2-1}", lambda x: 1 / (x * x - 1), (2, math.inf)),
        (r"\int_0^{9} \frac{dx}{3+\cos x+\sin x}", lambda x: 1 / (3 + math.cos(x) + math.sin(x)), (0, 9)),
        (r"\int_0^{5} |\cos x|\,dx", lambda x: abs(math.cos(x)), (0, 5)),
        (r"\int_{-2}^3 |x^2-2|\,dx", lambda x: abs(x * x - 2), (-2, 3)),
        (r"\int_1^4 \frac{dx}{x\sqrt{(x-1)(4-x)}}", lambda x: 1 / x / math.sqrt((x - 1) * (4 - x)), (1, 4)),
        (r"\int_0^2 x\arctan x\,dx", lambda x: x * math.atan(x), (0, 2)),
        (r"\int_0^\infty \frac{dx}{(x^2+4)^{3/2}}", lambda x: (x * x + 4) ** -1.5, (0, math.inf)),
        (r"\int_0^2 \int_0^x (x+y)^2\,dy\,dx", lambda x: 7 * x**3 / 3, (0, 2)),
    ],
)
def test_the_closed_form_is_the_area(latex, function, limits):
    assert float(sympy.N(to_sympy(closed_form(latex)))) == pytest.approx(
        quad(function, *limits, limit=200)[0]
    )


@pytest.mark.parametrize(
    "latex",
    [
        r"\int_{-1}^2 \frac{dx}{x^2}",
        r"\int_{-1}^1 \frac{dx}{x}",
        r"\int_0^1 \frac{dx}{x}",
        r"\int_0^\pi \frac{dx}{\cos^2 x}",
        r"\int_1^\infty \frac{dx}{\sqrt x}",
        r"\int_0^\infty \sin x\,dx",
        r"\int_{-\infty}^\infty \frac{x\,dx}{1+x^2}",
        r"\int_0^2 \sqrt{1-x^2}\,dx",
        r"\int_0^\infty \exp(-kx)\,dx",
    ],
)
def test_an_integral_that_need_not_exist_has_no_value(latex):
    assert closed_form(latex) is None


def test_only_full_effort_integrates_and_it_uses_the_condition_of_the_goal():
    goal = read_formula(r"k > 0 \implies \int_0^\infty \exp(-kx)\,dx = \frac{1}{k}")
    assert find_proof(goal, methods=Methods.SIGNS) is None
    assert find_proof(goal, budget=Budget(tactics=TACTICS)).assumptions == ()
    assert find_proof(
        goal.consequence, [kernel.assume(goal.condition)], budget=Budget(tactics=TACTICS)
    ).assumptions == (goal.condition,)


def test_quadrature_refutes_where_there_is_no_closed_form():
    found = refute(read_formula(r"\int_0^1 \exp(x^2)\,dx = \frac32"), [])
    assert float(found.left[0]) == pytest.approx(quad(lambda x: math.exp(x * x), 0, 1)[0])
    assert refute(read_formula(r"\int_0^1 \exp(x^2)\,dx > 1"), []) is None
    assert refute(read_formula(r"\int_{-1}^1 \frac{dx}{x^2} = 1"), []) is None
