"""Whatever is printed as LaTeX reads back with the same value."""

import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from kepler_sym import terms as t
from kepler_sym.meaning.step import read_formula, read_term
from kepler_sym.notation.write.latex import to_latex

r, theta = t.Sym("r", of=(t.TIME,)), t.Sym(r"\theta", of=(t.TIME,))
u, t0 = t.Sym("u", of=(theta,)), t.Sym("t_{0}")
R, radial = (t.Sym(name, sort=t.Sort.VECTOR, of=(t.TIME,)) for name in (r"\vec{r}_{1}", r"\hat{\theta}"))
CONSTANTS = [*map(t.Sym, ("a", "d", "e", "m_{1}", r"v_{\text{esc}}", r"\Delta v")), t0]
KNOWN = [*CONSTANTS, r, theta, u, R, radial, t.TIME]
LEAVES = [
    *CONSTANTS,
    r,
    theta,
    u,
    t.Deriv(r, t.TIME, style="dot"),
    t.Deriv(u, theta, 2),
    t.Deriv(u, theta, style="prime"),
    t.At(r, (t.TIME,), (t0,)),
    t.At(t.Deriv(theta, t.TIME, style="dot"), (t.TIME,), (t0,)),
    t.Dot(R, radial),
    t.Abs(t.Cross(R, radial)),
    t.PI,
    t.TWO,
    t.HALF,
    t.number(-3),
]


def compound(inner):
    several = st.lists(inner, min_size=2, max_size=3).map(tuple)
    return st.one_of(
        several.map(t.Add),
        several.map(t.Mul),
        st.builds(t.Div, inner, inner, st.booleans()),
        st.builds(t.Pow, inner, st.sampled_from([t.TWO, t.number(-1), t.number(3, 2), CONSTANTS[0]])),
        st.builds(t.Call, st.sampled_from(["sin", "cos", "exp", "arctan"]), inner),
        *(inner.map(kind) for kind in (t.Neg, t.Root, t.Abs)),
    )


def value(term):
    match term:
        case t.Num(number):
            return float(number)
        case t.Add(parts):
            return sum(map(value, parts))
        case t.Mul(parts):
            return math.prod(map(value, parts))
        case t.Neg(arg):
            return -value(arg)
        case t.Div(top, bottom):
            return value(top) / value(bottom)
        case t.Pow(t.Const("e"), exponent):
            return math.exp(value(exponent))
        case t.Pow(base, exponent):
            return math.pow(value(base), value(exponent))
        case t.Root(arg):
            return math.sqrt(value(arg))
        case t.Abs(arg) if not t.is_vector(arg):
            return abs(value(arg))
        case t.Call(name, arg):
            return getattr(math, name.replace("arc", "a"))(value(arg))
        case t.Dot(t.Mul(factors), right):
            return value(t.Mul((*factors[:-1], t.Dot(factors[-1], right))))
    return 0.3 + 0.11 * LEAVES.index(term)


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.recursive(st.sampled_from(LEAVES), compound, max_leaves=7))
def test_scalars_keep_their_value(term):
    try:
        expected = value(term)
    except (ArithmeticError, ValueError):
        assume(False)
    assert value(read_term(to_latex(term), KNOWN)) == pytest.approx(expected), to_latex(term)


@pytest.mark.parametrize(
    "formula",
    [
        t.Rel("=", t.Deriv(t.Cross(R, t.Deriv(R, t.TIME, style="dot")), t.TIME), t.ZERO_VECTOR),
        t.Rel("=", t.Mul((t.Call("cos", theta), radial)), t.Vec((r, u, t.ZERO))),
        t.Rel("=", t.Integral(t.Pow(r, t.TWO), t.TIME, (t.ZERO, t0)), t.At(u, (t.TIME,), (t0,))),
        t.Rel("=", t.Differential(u), t.Mul((r, t.Differential(theta)))),
        t.Implies(t.And((t.Rel(">", r, u), t.Rel("!=", u, t.ONE))), t.Rel("<=", theta, t.PI)),
        t.Iff(t.Rel("<", u, t.ONE), t.Rel(">=", r, t.Pow(t.EULER, u))),
        t.Rel("=", r, t.Add((t.Mul((u, t.Pow(theta, t.TWO))),) * 9)),
    ],
    ids=to_latex,
)
@pytest.mark.parametrize("width", [None, 12])
def test_statements_read_back_as_they_were(formula, width):
    assert read_formula(to_latex(formula, width), KNOWN) == formula
