"""One step of LaTeX is read as it was meant, or not at all."""

import doctest
import re
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kepler_sym import terms as t
from kepler_sym.meaning.step import read_formula, read_step, read_term
from kepler_sym.notation.read.errors import BadDeclaration, Clash, Unreadable
from kepler_sym.notation.write.latex import to_latex

a, b, c = map(t.Sym, "abc")
x = t.Sym("x", variable=True)


def left(claim, *givens, declare=()):
    return read_step(claim, givens, declare).claims[0].lhs


def test_precedence_and_order_are_as_written():
    assert read_term("-a^2+b c/2") == t.Add((t.Neg(t.Pow(a, t.TWO)), t.Div(t.Mul((b, c)), t.TWO)))


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (r"\frac12 a", r"\frac{1}{2} a"),
        (r"{a \over b}", r"\frac{a}{b}"),
        (r"a^2/bc", r"\frac{a^2}{b c}"),
        (r"a/b/c", r"\frac{\frac{a}{b}}{c}"),
        (r"\sqrt2 a", r"\sqrt{2} a"),
        (r"a^3_1", r"{a_{1}}^{3}"),
        (r"v_{\rm top} + v_\text{top}", r"v_{\mathrm{top}} + v_{\mathrm{top}}"),
        (r"\vec{w_a}", r"\vec w_a"),
        (r"\sin^2 a \cos 2b", r"(\sin(a))^2 \cos(2b)"),
        (r"\cos^{-1} a", r"\arccos(a)"),
        (r"\sin a/\cos a", r"\frac{\sin(a)}{\cos(a)}"),
        (r"\cos a \vec b", r"\cos(a) \vec b"),
        (r"b sin(a)", r"b \sin(a)"),
        (r"\sin a e^b", r"\sin(a) e^b"),
        (r"\int a d \, dx", r"\int (a d) \, dx"),
        (r"\tan 45°", r"\tan(45^\circ)"),
        (r"\bigl| a \bigr| \left| b \right| \lvert c \rvert", "|a| |b| |c|"),
        (r"\underbrace{a b}_{\text{both}} + \boxed{c}", "a b + c"),
        (r"\vec a \cdot \vec b \times \vec c", r"\vec a \cdot (\vec b \times \vec c)"),
        (r"\vec a \cdot \vec b \vec c", r"(\vec a \cdot \vec b) \vec c"),
        (r"\vec a.\vec b", r"\vec a \cdot \vec b"),
        (r"dy/dx", r"\frac{\mathrm{d} y}{{\rm d} x}"),
        (r"\left(\frac{d}{dx}\right) x^2", r"\frac{d(x^2)}{dx}"),
        (r"\int_0^1 \frac{dx}{1+x}", r"\int_0^1 \frac{1}{1+x} \, dx"),
        (r"\int x + 1 \, dx", r"\int (x + 1) dx"),
        (r"\int_0^x x' \, dx'", r"\int_0^x x \, dx"),
        (r"\left[x^2\right]_a^b", r"x^2 \Big|_a^b"),
        (r"12{,}000 + 1,500,000", "12000 + 1500000"),
        (r"α − β²", r"\alpha - \beta^2"),
    ],
)
def test_spellings_of_one_thing(written, meant):
    assert read_term(written) == read_term(meant)


def test_spans_cover_what_was_written():
    source = r"a + \frac{b^2}{\left(c - 1\right)} = \sin a"
    relation = read_step(source).claims[0]
    written = [source[slice(*node.span)] for node in t.walk(relation)]
    assert {source, r"\left(c - 1\right)", "b^2", "- 1", r"\sin a"} <= set(written)


def test_a_power_of_ten_is_part_of_its_number():
    number = read_term(r"2.50 \times 10^{-3}")
    assert (number.value, number.text) == (Fraction(1, 400), r"2.50\times10^{-3}")


@pytest.mark.parametrize(
    ("unit", "factor", "powers"),
    [
        (r"\,\mathrm{km/h}", Fraction(5, 18), (1, 0, -1, 0, 0, 0, 0)),
        (r"\text{ g}/\text{cm}^3", 1000, (-3, 1, 0, 0, 0, 0, 0)),
        (r"~{\rm kN\,m}", 1000, (2, 1, -2, 0, 0, 0, 0)),
        (r"\,\text{cubits}", 1, None),
    ],
)
def test_units(unit, factor, powers):
    _, read = read_term(f"(3{unit})").factors
    assert (read.factor.value, read.powers) == (factor, powers)


def test_e_is_eulers_only_in_a_step_that_raises_it_to_a_symbol():
    assert left("e = 1 - e^2") == t.Sym("e")
    assert left("e = 1", "a = e^b") == t.EULER


def test_the_imaginary_unit():
    assert left("i = a", "a = e^{i b}") == t.IMAGINARY
    assert read_step("i^2 = -1").maybe_imaginary
    assert not read_step("i^2 = -1", declare=["integer i"]).maybe_imaginary
    assert read_step("i = 1", imaginary=True).claims[0].lhs == t.IMAGINARY


@pytest.mark.parametrize("claim", [r"\dot y = 1", "y' = 1", r"\frac{dy}{ds} = 1", r"y(0) = \dot y"])
def test_what_is_differentiated_or_applied_is_a_function(claim):
    assert next(each for each in t.symbols(left(claim)) if each.name == "y").of


def test_a_bracket_after_a_function():
    declare = ["function f(x), g(x)"]
    f, g = t.Sym("f", of=(x,)), t.Sym("g", of=(x,))
    assert left("f(x) = 0", declare=declare) == f
    assert left("f(0) = 0", declare=declare) == t.At(f, (x,), (t.ZERO,))
    assert left("f'(g(x)) = 0", declare=declare) == t.At(t.Deriv(f, x), (x,), (g,))
    assert left("f(1 + g) = 0", declare=declare) == t.Mul((f, t.Add((t.ONE, g))))
    assert isinstance(left("h(x - a) = 0", declare=["function h(s), f(x)"]), t.At)
    assert isinstance(left("f(x + 1) = f'", declare=declare), t.Mul)
    assert isinstance(left("f(a = 0) = 0", declare=declare), t.Opaque)


def test_d_is_a_differential_only_if_every_term_has_one():
    assert isinstance(left(r"du = 2x\,dx"), t.Differential)
    assert left("da + b = c") == t.Add((t.Mul((t.Sym("d"), a)), b))


def test_a_primed_time_makes_primes_labels():
    assert left("x' = x - v t", "t' = t") == t.Sym("x'")


def test_lengths_directions_and_frames():
    vector, unit = t.Sym(r"\vec{a}", sort=t.Sort.VECTOR), t.Sym(r"\hat{a}", sort=t.Sort.VECTOR)
    assert set(read_step(r"\vec a = a \hat a").implicit) == {
        t.Rel("=", a, t.Abs(vector)),
        t.Rel("=", unit, t.Div(vector, t.Abs(vector))),
    }
    assert read_step(r"\hat a = \vec b").implicit == (t.Rel("=", t.Abs(unit), t.ONE),)
    assert read_step(r"|\vec a| = a", declare=["positive a"]).implicit == ()
    assert read_step(r"\hat i \cdot \hat j = 0").implicit[1].rhs == t.Vec((t.ZERO, t.ONE, t.ZERO))
    assert read_step(r"\vec a = 0").claims[0].rhs == t.ZERO_VECTOR


@pytest.mark.parametrize(
    "latex",
    [
        r"\mathbb{E} X Y",
        r"E[X + Y]",
        r"\pm a",
        r"\{a, b\}",
        r"\oint_C p \, dq",
    ],
)
def test_what_is_not_a_number_is_one_opaque_term(latex):
    first, second = read_term("1 + " + latex).terms
    assert first == t.ONE
    assert isinstance(second, t.Opaque)


@pytest.mark.parametrize(
    ("latex", "kind"),
    [
        (r"\sum_{k=1}^n k^2", t.Sum),
        (r"\lim_{h \to 0} \frac{a}{h}", t.Limit),
        (r"\begin{pmatrix} a & b \\ c & 0 \end{pmatrix}", t.Matrix),
    ],
)
def test_a_sum_a_limit_and_a_matrix_are_each_one_term(latex, kind):
    first, second = read_term("1 + " + latex).terms
    assert first == t.ONE
    assert isinstance(second, kind)


@pytest.mark.parametrize(
    ("latex", "name"),
    [
        (r"A^T B", "transpose"),
        (r"\nabla \cdot \vec E", "div"),
        (r"\langle \phi | \psi \rangle", "ket"),
        (r"\epsilon_{ijk} a_j b_k", "levi-civita"),
    ],
)
def test_the_operation_of_a_theory_is_read_by_its_name(latex, name):
    assert t.operations(read_term(latex), name)


@pytest.mark.parametrize("latex", [r"A^T B", r"\mathbf{A} \mathbf{x}"])
def test_no_factor_of_a_product_of_matrices_is_a_number(latex):
    assert [each.sort for each in read_term(latex).factors] == [t.Sort.OPERATOR] * 2


@pytest.mark.parametrize("fact", [r"\det A = 1", r"A = \begin{pmatrix} 0 & 1 \\ 1 & 0 \end{pmatrix}"])
def test_matrices_do_not_commute(fact):
    relation = read_step("A B = B A", [fact]).claims[0]
    assert relation.lhs != relation.rhs
    assert [each.sort for each in relation.lhs.factors] == [t.Sort.OPERATOR] * 2


def test_a_truncated_series_is_approximate():
    assert read_step("e^x = 1 + x + O(x^2)").claims[0].op == "~"


@pytest.mark.parametrize("latex", [r"\sin x/2", "1/2a", r"\ln(1 + a)^2", r"2\frac32", r"\frac{d}{dt}(a b)"])
def test_a_second_fair_reading_is_reported(latex):
    assert read_step(latex + " = 1").doubts
    assert not read_step(r"\frac{\sin x}{2} + a/2b = 1").doubts


@pytest.mark.parametrize("claim", [r"\vec a + b = 0", r"\vec a \vec b = 0", r"\vec a = 1", r"1/\vec a = b"])
def test_ill_typed(claim):
    with pytest.raises(Clash):
        read_step(claim)


@pytest.mark.parametrize(
    ("claim", "token"),
    [
        (r"a = \wobble b", r"\wobble"),
        ("a = (b + c", "("),
        ("a = b^2^3", "^"),
        ("a = 2 3", "3"),
        (r"a = b \cdot + c", "+"),
        (r"a \propto b", r"\propto"),
        ("a + b", "a + b"),
        ("a =", "="),
        (r"a = 0.\dot{6}", r"\dot"),
        (r"\frac{d^2 y}{dx} = 0", "d"),
    ],
)
def test_unreadable_names_its_token(claim, token):
    with pytest.raises(Unreadable) as caught:
        read_step(claim)
    assert caught.value.token == token
    assert claim[caught.value.offset :].startswith(token)


def test_two_choices_of_sign_are_not_taken_for_one():
    first, second = read_step("a = b", [r"2a = \pm 1", r"2b = \pm 1"]).givens
    assert first.rhs != second.rhs


@pytest.mark.parametrize(
    "latex",
    [
        "a+" * 10_001 + "a",
        "(" * 101 + "a" + ")" * 101,
        r"\sqrt" * 2000 + " a",
        "-" * 5000 + "a",
        "a/" * 5000 + "a",
        "a" + "!" * 5000,
        r"\vec a \cdot \vec b " * 900,
        "9" * 5000,
    ],
    ids=lambda latex: latex[:8],
)
def test_limits(latex):
    with pytest.raises(Unreadable):
        read_term(latex)


def test_deep_nesting_within_the_limit():
    assert read_term("(" * 90 + "a" + ")" * 90) == a


@pytest.mark.parametrize(
    "declare",
    [
        ["large a"],
        ["positive"],
        ["positive a + b"],
        ["function f"],
        [r"positive \vec a"],
        ["function f(g), g(f)"],
        ["constant f", "function f(x)"],
    ],
)
def test_bad_declarations(declare):
    with pytest.raises(BadDeclaration):
        read_step("a = b", declare=declare)


def test_declarations():
    step = read_step("a = n", declare=["negative a", "integer n"])
    assert step.declared == (t.Rel("<", a, t.ZERO),)
    assert step.claims[0].rhs.integer


def test_rereading_keeps_the_meanings():
    step = read_step(r"\dot y = a + b")
    assert step.reread((9, 10), "y")[0].rhs.terms[0].of == (t.TIME,)
    assert step.reread((9, 10), "(") is None


def test_formulas_keep_known_symbols():
    known = t.Sym(r"\mathbf{w}", sort=t.Sort.VECTOR, of=(t.TIME,))
    formula = read_formula(r"a < b < c \Rightarrow \vec w = 0", [known])
    assert formula == t.Implies(t.And((t.Rel("<", a, b), t.Rel("<", b, c))), t.Rel("=", known, t.ZERO_VECTOR))


LATEX = r"a x \vec{v} \dot 2 + - / \cdot ( ) { } | ^ _ ' \frac \sin \int dx \sum \, \sqrt \mathrm{m}"


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from(LATEX.split()), min_size=1, max_size=6).map(" ".join))
def test_any_text_is_refused_or_prints_to_what_reads_back(latex):
    try:
        term = read_term(latex)
    except Unreadable:
        return
    printed = to_latex(term)
    assert to_latex(read_term(printed, t.symbols(term))) == printed


def test_the_page_on_notation_is_true():
    page = Path(__file__).parents[2] / "docs" / "notation.md"
    rows = re.findall(r"^\| `([^`]+)` \| `([^`]+)` \|$", page.read_text(encoding="utf-8"), re.MULTILINE)
    assert len(rows) > 10
    for written, meant in rows:
        assert read_term(written) == read_term(meant), written
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0
