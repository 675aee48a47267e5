"""Steps with a second fair reading, or with givens that cannot hold, get no false verdict."""

import pytest
import sympy

from kepler_sym import prove


@pytest.mark.parametrize(
    ("claim", "given", "reason"),
    [
        ("|5 + 12j| = 13", [], "imaginary unit"),
        ("|w|^2 = w^2", ["w = p + iq"], "imaginary unit"),
        ("|w|^2 = w^2", ["w = p + jq"], "imaginary unit"),
        ("u = 2*pi", [r"u = 2\pi"], "no backslash"),
        ("72 km/h = 20 m/s", [], "may be a unit"),
        ("5 x 6 = 30", [], "times sign"),
        (r"\ddot q = -q", [r"W = \dot q^2 + q^2"], "may be meant as a constant"),
        ("[3.9] = 3", [], "integer part"),
        ("b_3 = 9", ["b_k = k^2"], "sequence"),
        ("b_2 = 9", ["b_{n+1} = 3b_n", "b_0 = 1"], "sequence"),
        (r"\int 2\sin u\cos u\,du = \sin^2 u + C = -\cos^2 u + C", [], "constant of integration"),
        (r"\sigma_1\sigma_2 = \sigma_2\sigma_1", [r"[\sigma_1, \sigma_2] = 2i\sigma_3"], "what shape"),
        ("u = 5", [r"\exp(u) < u"], "contradict"),
        ("k = 7", [r"\dot q = 1", "q(0) = 0", "q(1) = 5"], "contradict"),
        ("k = 7", [r"\int_0^1 u\,du = 3"], "contradict"),
        ("v = 0", ["q = t^2", r"v = \dot q", "q = 9"], "contradict"),
        (r"\dot A = 20", ["A = s^2", "s = 5", r"\dot s = 2"], "s = 5 was supposed at every instant"),
    ],
)
def test_it_is_undecided_and_says_why(claim, given, reason):
    outcome = prove(claim, given)
    assert outcome.verdict == "undecided"
    assert reason in outcome.message


@pytest.mark.parametrize(("slope", "verdict"), [("-2q", "proved"), (r"2\ddot q - 2q", "wrong")])
def test_a_partial_derivative_holds_the_rate_fixed(slope, verdict):
    assert prove(rf"\frac{{\partial L}}{{\partial q}} = {slope}", [r"L = \dot q^2 - q^2"]).verdict == verdict


@pytest.mark.parametrize(
    ("claim", "given", "verdict"),
    [
        ("P = Ei - i^2 R", ["V = E - iR", "P = Vi"], "proved"),
        ("(j + 1)^2 = j^2 + 2j + 1", [], "proved"),
        ("(j + 1)^2 = j^2 + 1", [], "wrong"),
        ("2 mg = 3 mg", [], "wrong"),
        ("r_p = r_a", ["r_a = a(1 + e)", "r_p = a(1 + e) + 1"], "wrong"),
        (r"\int 2u\,du = u^2 + C = u^3 + C", [], "wrong"),
        ("i^4 = 1", [], "proved"),
        (r"\frac1i = -i", [], "proved"),
        ("(p + iq)(p - iq) = p^2 + q^2", [], "proved"),
        ("|i + 2| = i + 2", ["i > 0"], "proved"),
        (r"\dot w = 3 q^2 k", ["w = q^3", "q = k t"], "proved"),
        (r"\int_0^c w\,dt = w c", ["w = k t^2"], "wrong"),
        (r"\frac{d}{dx} w^3 = 0", ["w = 2x"], "wrong"),
        ("g(3) = 10", ["g(x) = x^2"], "wrong"),
        ("sqrt(9) = 3", [], "proved"),
        (r"\binom{12}{4} = 495", [], "proved"),
        (r"\binom{12}{4} = 48", [], "wrong"),
        (r"\max(p, q) \ge p", [], "proved"),
        (r"\min(2, 3) = 3", [], "wrong"),
        ("q(3) = 28", [r"\dot q = 3t^2", "q(0) = 1"], "proved"),
    ],
)
def test_a_step_with_one_reading_is_decided(claim, given, verdict):
    assert prove(claim, given).verdict == verdict


def test_a_false_value_of_a_solution_is_not_proved():
    assert not prove("q(3) = 27", [r"\dot q = 3t^2", "q(0) = 1"])


def test_bare_degrees_are_wrong_with_a_hint():
    outcome = prove(r"\cos 60 = \frac12")
    assert outcome.verdict == "wrong"
    assert "holds in degrees" in outcome.message
    assert "degrees" not in prove(r"\cos 50 = \frac12").message


def test_what_sympy_takes_as_complex_is_not_taken_as_real():
    z = sympy.Symbol("z", complex=True)
    root = sympy.Pow(-27, sympy.Rational(1, 3), evaluate=False)
    for left, right in ((abs(z) ** 2, z**2), (root, -3)):
        assert prove(sympy.Eq(left, right, evaluate=False)).verdict == "unread"


def test_the_rounding_of_a_float_is_no_mistake():
    total = sympy.Float(0.1 + 0.2)
    assert prove(sympy.Eq(total, sympy.Rational(3, 10), evaluate=False)).verdict == "undecided"
    assert prove(sympy.Eq(total, sympy.Rational(4, 10), evaluate=False)).verdict == "wrong"
