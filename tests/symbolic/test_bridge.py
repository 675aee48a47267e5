import pickle
import re

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Eq, Function, Matrix, Symbol, cos, pi, sin, sqrt

from kepler_sym import symbolic as s
from kepler_sym import terms
from kepler_sym.notation.write.plain import to_plain
from kepler_sym.symbolic import cross, dot, equal, rate, t, to_formula
from kepler_sym.symbolic.from_sympy import to_term
from kepler_sym.symbolic.into_sympy import to_sympy

G, M, m, a, p, L, m1, m2 = s.constants("G M m a p L m_1 m_2", positive=True)
e, t0 = s.constants("e t_0")
r, v, theta = s.varying("r", positive=True), s.varying("v"), s.varying("theta")
u = s.varying("u", theta)
R, V, radial, across = (s.vector(name, t) for name in ("r", "v", "r_hat", "theta_hat"))
x, f = Symbol("x"), Function("f")


@pytest.mark.parametrize(
    ("expr", "shown"),
    [
        (m * M * G / r**2, "GMm/r²"),
        (p / (cos(theta) * e + 1), "p/(1 + e cos θ)"),
        (-r * rate(theta) ** 2 + rate(r, 2), "r̈ − rθ̇²"),
        (-G * M * m / r + m * v**2 / 2, "(1/2)mv² − GMm/r"),
        (-radial * G * M / r**2, "−(GM/r²)r̂"),
        (4 * pi**2 * a**3 / (G * (m2 + m1)), "4π²a³/(G(m₁ + m₂))"),
        (sqrt(2 * G * M / r), "√(2GM/r)"),
        (2 * pi * sqrt(a**3 / (G * M)), "2π√(a³/(GM))"),
        (-a * (e**2 - 1), "a(1 − e²)"),
        (u + u.diff(theta, 2), "d²u/dθ² + u"),
        (r * rate(theta) * across + rate(r) * radial, "ṙr̂ + rθ̇θ̂"),
        (s.derivative(cross(R, V)), "d/dt (r⃗ × v⃗)"),
        (cos(theta - t0) + sin(theta - t0), "cos(θ − t₀) + sin(θ − t₀)"),
        ((m1 + m2) / 2, "(m₁ + m₂)/2"),
        (2 * a * r + r**2 * (1 - e**2), "(1 − e²)r² + 2ar"),
        (rate(r).subs(t, t0), "ṙ(t₀)"),
        (s.at(rate(r), 0), "ṙ(0)"),
        (u.subs(t, t0), "u|_(t = t₀)"),
        (s.integral(r**2, t, 0, a), "∫₀^a r² dt"),
        (-6.674e-11 * x, "−6.674 × 10⁻¹¹x"),
        (Matrix([x, 0, 1]), "(x, 0, 1)"),
        (f(x).diff(x) + f(0), "df/dx + f(0)"),
        (f(2 * x).diff(x), "2df/dξ₁|_(ξ₁ = 2x)"),
    ],
)
def test_is_arranged_as_a_physicist_writes(expr, shown):
    assert to_plain(to_term(expr)) == shown


def test_declared_signs_come_out_as_formulas():
    found = s.assumptions_of(G * r * e * Symbol("h", nonzero=True))
    assert list(map(to_plain, found)) == ["G > 0", "h ≠ 0", "r > 0"]


def test_an_argument_is_not_a_variable_unless_something_varies_with_it():
    assert terms.variables(to_formula(Eq(f(x), f(a)))) == ()


def test_zero_beside_a_vector_is_the_zero_vector():
    assert to_formula(equal(cross(R, R), 0)).rhs == terms.ZERO_VECTOR


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        (equal(R * V, 1), "only by dot or cross"),
        (equal(R + 1, V), "a scalar is added to a vector"),
        (equal(R, r), "a scalar where a vector is needed"),
        (equal(sin(R), 1), "a vector where a scalar is needed"),
        (equal(sympy.zeta(x), 1), "zeta is not understood"),
        (equal(Symbol("z", imaginary=True), 1), "not a real number"),
        (equal(Symbol("n", even=True), 1), "declared even"),
        (equal(Symbol("m1"), m1), "two different symbols"),
        (equal(Matrix([1, 2]), Matrix([x, x])), "only 3-vectors"),
        (G > 0, "already evaluated"),
        ("x = 1", "expected a sympy expression"),
        (x + 1, "not a relation"),
    ],
)
def test_what_has_no_term_is_refused(statement, cause):
    with pytest.raises(s.SymbolicError, match=re.escape(cause)):
        to_formula(statement)


@pytest.mark.parametrize("text", ["0.125", "0.333", "123456789012345", "3.141592653589793", "1e-30"])
def test_a_float_that_rounds_no_fraction_is_its_decimal(text):
    assert to_term(float(text)).value == sympy.Rational(text)


def test_several_names_make_several_symbols():
    assert s.varying("v theta") == (v, theta)
    assert s.vector("r, v", t) == (R, V)
    assert to_plain(to_term(s.varying(r"\Delta v"))) == "Δv"


def test_plain_symbols_have_python_names():
    orbit = to_sympy(to_formula(equal(r, m1 / (1 + e * cos(theta)))), plain=True)
    assert orbit.free_symbols == set(sympy.symbols("r m_1 e theta"))
    angle = Symbol("theta")
    assert to_sympy(to_term(u.diff(theta)), plain=True) == Function("u")(angle).diff(angle)


@pytest.mark.parametrize(
    "statement",
    [
        equal(rate(u), s.at(rate(r), t0) + r.subs(t, 0)),
        s.iff(e < 1, s.implies(equal(theta, 0), dot(R, s.vector("k")) > s.norm(V))),
        s.during(t, t0) & s.defined(1 / e),
    ],
)
def test_formulas_survive_the_round_trip(statement):
    formula = to_formula(statement)
    assert to_formula(to_sympy(formula)) == formula


def test_a_constant_vector_can_be_pickled():
    assert pickle.loads(pickle.dumps(s.vector("k"))) == s.vector("k")


LEAVES = st.sampled_from([G, M, a, e, x, t, pi, sympy.Integer(2), sympy.Rational(-3, 2)])
EXPRESSIONS = st.recursive(
    LEAVES,
    lambda inner: st.one_of(
        st.builds(lambda i, j: i - j, inner, inner),
        st.builds(lambda i, j: i * j, inner, inner),
        st.builds(lambda i, j: i / (j**2 + 1), inner, inner),
        st.builds(lambda i, j: i * sqrt(j**2 * a) / sqrt(M), inner, inner),
        st.builds(cos, inner),
        st.builds(sin, inner),
    ),
    max_leaves=8,
)


@settings(derandomize=True, max_examples=80, deadline=None)
@given(EXPRESSIONS)
def test_arranging_keeps_the_value(expr):
    def value(of):
        point = {"G": 1.3, "M": 0.7, "a": 2.1, "e": -0.4, "x": 0.9, "t": 0.2}
        return float(of.xreplace({symbol: point[symbol.name] for symbol in of.free_symbols}))

    assert value(to_sympy(to_term(expr), plain=True)) == pytest.approx(value(expr), abs=1e-9)
