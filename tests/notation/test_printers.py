from fractions import Fraction

import pytest
import typst

from kepler_sym import terms as t
from kepler_sym.notation.write.latex import latex_lines, to_latex
from kepler_sym.notation.write.plain import to_plain
from kepler_sym.notation.write.typeset import typeset
from kepler_sym.notation.write.typst import to_typst, typst_lines

a, b, e, m, G, M, d = map(t.Sym, "abemGMd")
r, theta = t.Sym("r", of=(t.TIME,)), t.Sym(r"\theta", of=(t.TIME,))
u = t.Sym("u", of=(theta,))
R, V = (t.Sym(name, sort=t.Sort.VECTOR, of=(t.TIME,)) for name in (r"\vec{r}_{1}", r"\vec{v}"))
cos = t.Call("cos", theta)


def times(*factors):
    return t.Mul(factors)


def rate(x, order=1):
    return t.Deriv(x, t.TIME, order, style="dot")


CASES = [
    (t.Div(times(G, M, m), t.Pow(r, t.TWO)), r"\frac{GMm}{r^{2}}", "GMm/r²"),
    (t.Add((t.ONE, times(e, cos))), r"1 + e\cos\theta", "1 + e cos θ"),
    (t.Rel("!=", rate(r), t.ZERO), r"\dot{r} \neq 0", "ṙ ≠ 0"),
    (rate(R, 2), r"\ddot{\vec{r}}_{1}", "r⃗̈₁"),
    (t.Add((a, t.Neg(t.Add((b, m))))), "a - (b + m)", "a − (b + m)"),
    (t.Add((a, times(t.number(-2), b))), "a - 2b", "a − 2b"),
    (times(a, t.Neg(b)), "a(-b)", "a(−b)"),
    (t.Neg(t.Neg(a)), "-(-a)", "−(−a)"),
    (times(t.HALF, m, t.Pow(a, t.TWO)), r"\frac{1}{2}ma^{2}", "(1/2)ma²"),
    (times(t.TWO, t.HALF), r"2 \cdot \frac{1}{2}", "2 · 1/2"),
    (times(d, a), r"d \cdot a", "d · a"),
    (t.Div(a, times(b, m)), r"\frac{a}{bm}", "a/(bm)"),
    (t.Div(a, times(b, m), slash=True), "a/(bm)", "a/(bm)"),
    (times(cos, r), r"\cos(\theta)\,r", "cos(θ) r"),
    (t.Pow(cos, t.TWO), r"\cos^{2}\theta", "cos² θ"),
    (t.Pow(cos, t.number(-1)), r"(\cos\theta)^{-1}", "(cos θ)⁻¹"),
    (t.Pow(t.Pow(a, b), m), "(a^{b})^{m}", "(a^b)^m"),
    (t.Pow(t.number(-2), t.number(3, 2)), "(-2)^{3/2}", "(−2)^(3/2)"),
    (t.Pow(t.Sym("r'"), t.TWO), "{r'}^{2}", "r′²"),
    (t.Pow(t.Sym(r"\Delta v"), t.TWO), r"(\Delta v)^{2}", "(Δv)²"),
    (t.Cross(V, t.Cross(V, V)), r"\vec{v} \times (\vec{v} \times \vec{v})", "v⃗ × (v⃗ × v⃗)"),
    (times(t.Dot(V, V), V), r"(\vec{v} \cdot \vec{v})\vec{v}", "(v⃗ · v⃗)v⃗"),
    (t.Deriv(u, theta, 2, style="prime"), "u''", "u″"),
    (t.Deriv(u, t.TIME, style="prime"), r"\frac{\mathrm{d}u}{\mathrm{d}t}", "du/dt"),
    (rate(times(m, r)), r"\frac{\mathrm{d}}{\mathrm{d}t}(mr)", "d/dt (mr)"),
    (t.At(rate(r), (t.TIME,), (t.Sym("t_{0}"),)), r"\dot{r}(t_{0})", "ṙ(t₀)"),
    (t.Integral(r, t.TIME, (t.ZERO, a)), r"\int_{0}^{a} r\,\mathrm{d}t", "∫₀^a r dt"),
    (t.Mul((a, t.Root(b, 3))), r"a\sqrt[3]{b}", "a∛b"),
    (t.Mul((a, t.Root(b, 5))), r"a\sqrt[5]{b}", "a(⁵√b)"),
    (t.Root(t.Div(a, b)), r"\sqrt{\frac{a}{b}}", "√(a/b)"),
    (times(t.Sym(r"v_{\text{esc}}"), a), r"v_{\text{esc}}a", "v_esc a"),
    (t.Pow(t.Num(Fraction(1200), r"1.2\times10^3"), a), r"(1.2 \times 10^{3})^{a}", "(1.2 × 10³)^a"),
    (
        t.Implies(t.And((t.Rel(">", a, b), t.Defined(a))), t.Rel("<=", b, a)),
        r"a > b \quad \text{and} \quad a\text{ is defined} \implies b \leq a",
        "a > b and a is defined ⟹ b ≤ a",
    ),
]


@pytest.mark.parametrize(("tree", "latex", "plain"), CASES)
def test_prints_as_a_physicist_writes(tree, latex, plain):
    assert (to_latex(tree), to_plain(tree)) == (latex, plain)


def test_typst_compiles():
    page = "\n".join(f"$ {to_typst(tree, width)} $" for tree, *_ in CASES for width in (None, 4))
    assert typst.compile(page.encode()).startswith(b"%PDF")


def test_a_long_sum_breaks_at_its_signs():
    lines = to_latex(t.Rel("=", a, t.Add((times(G, M, m),) * 12)), width=20).splitlines()[1:-1]
    assert len(lines) == 3
    assert all(line.startswith(r"& \quad {} + GMm") for line in lines[1:])


@pytest.mark.parametrize(
    "text", [r"\input{notes}", '#panic("x")', "a^^b}", r"\frac{", "x_1_2'^3'", "{" * 500]
)
def test_unknown_or_broken_latex_becomes_text(text):
    assert r"\input" not in latex_lines(typeset(text))
    assert typst.compile(f"$ {typst_lines(typeset(text))} $".encode()).startswith(b"%PDF")
