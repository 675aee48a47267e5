"""`prove`, kind by kind. Each row is the claim, then givens and declarations, split by semicolons."""

import pytest
import sympy

from kepler_sym import prove
from kepler_sym.kernel.theorem import Theorem
from kepler_sym.notation.read.errors import BadDeclaration

SPRING = r"\ddot q = -w^2 q; q(0) = b; \dot q(0) = 0"


def decide(claim, given="", declare=""):
    return prove(claim, *([each for each in text.split(";") if each] for text in (given, declare)))


@pytest.mark.parametrize(
    "step",
    [
        (r"h = H\ln\frac{P_0}{P}", "P = P_0 e^{-h/H}"),
        ("w = 4", "3^w = 81"),
        (r"\cosh|u| = \cosh u",),
        (r"w^2 = (p + q)^2 - 4pq\cos^2\frac{u}{2}", r"w^2 = p^2 + q^2 - 2pq\cos u"),
        ("z = 4", r"\ln z + \ln(z - 3) = \ln 4"),
        (r"\exp(u) \ge 1 + u",),
        (r"u - \frac{u^3}{3} < \arctan u", "", "positive u"),
        (r"\cos u \le 1 - \frac{u^2}{2} + \frac{u^4}{24}",),
        (r"\sin u > u - \frac{u^3}{6}", "", "positive u"),
        (r"2\arctan\frac13 + \arctan\frac17 = \frac{\pi}{4}",),
        (r"\phi = \arccos c", r"\cos\phi = c; 0 \le \phi \le \pi"),
        (r"\phi = \frac{\pi}{3}", r"\cos\phi = \frac12; 0 < \phi < \pi"),
        (r"\sin 700u = \sin 699u\cos u + \cos 699u\sin u",),
        ("j + 1 \\le k", "j < k", "integer j, k"),
        (r"(\cos u + i\sin u)^k = e^{iku}", "", "integer k"),
        (r"q = b\cos wt", SPRING, "function q(t)"),
        (r"\dot q^2 = w^2(b^2 - q^2)", SPRING, "function q(t)"),
        (r"q = \frac{1}{1 + t}", r"\dot q = -q^2; q(0) = 1", "function q(t)"),
        (r"q = 3(1 - e^{-t/m})", r"m\dot q = 3 - q; q(0) = 0", "function q(t); positive m"),
        (r"\int_0^T q\,dt = T^3", "q = 3t^2", "function q(t)"),
        (r"\int_0^{2\pi}\sin ku\,du = 0", "", "integer k"),
        (r"\int 2u\,du = u^2 + 5",),
        (r"|\vec p - \vec q| \le |\vec p - \vec s| + |\vec s - \vec q|",),
        (r"(\vec p\cdot\vec q)^2 \le |\vec p|^2|\vec q|^2",),
        (r"\vec p\cdot\ddot{\vec p} = -|\dot{\vec p}|^2", r"|\vec p| = k", r"function \vec p(t)"),
        (r"E \approx 2.2360", r"E - 0.3\sin E = 2"),
        (r"c \approx -0.617", r"E - 0.3\sin E = 2; c = \cos E"),
        (r"u \approx 2.821", "u = 3(1 - e^{-u}); u > 0"),
        (r"\left(1 + 10^{-8}\right)^{10^8} \approx 2.7183",),
        (r"\dot q = 0", "q^2 = 0", "function q(t)"),
        ("q^{k+1} = q\\,q^k",),
    ],
)
def test_proved(step):
    outcome = decide(*step)
    assert outcome.verdict == "proved", outcome
    assert [type(each) for each in outcome.theorems] == [Theorem]


@pytest.mark.parametrize(
    ("step", "conditions"),
    [
        (("u = 3", "u^2 = 9"), ["u > 0"]),
        ((r"\sqrt{4 - 4u + u^2} = 2 - u",), [r"u \leq 2"]),
        ((r"|u + w| = |u| + |w|",), [r"uw \geq 0"]),
        ((r"\sqrt{1 - \sin^2 u} = \cos u",), [r"\cos u \geq 0"]),
        ((r"\int_1^\infty u^{-s}\,du = \frac{1}{s - 1}",), ["s > 1"]),
        ((r"\int_0^\pi \cos^2 ku\,du = \frac{\pi}{2}", "", "integer k"), [r"k \neq 0"]),
        (("q = 1", r"m\dot q = 0; q(0) = 1", "function q(t)"), [r"m \neq 0"]),
        (("u = 0", r"u\vec p + w\vec q = \vec 0"), [r"\vec{p} \times \vec{q} \neq \vec{0}"]),
        # The kernel's powers have a positive base, which must not pass for a proof that the base is positive.
        (("(u^j)^k = u^{jk}",), ["u > 0"]),
        ((r"u^k \neq 0", "", "integer k"), [r"u \neq 0"]),
    ],
)
def test_conditional(step, conditions):
    outcome = decide(*step)
    assert (outcome.verdict, list(outcome.conditions)) == ("conditional", conditions)


@pytest.mark.parametrize(
    ("step", "words", "fix"),
    [
        (("(u - w)^2 = u^2 + 2uw + w^2",), "the left side is", "(u - w)^2 = u^2 - 2uw + w^2"),
        ((r"\sqrt7 \approx 2.645",), "2.64575", r"\sqrt7 \approx 2.646"),
        ((r"\int_0^\infty u\exp(-u)\,du = -1",), "is 1 and", r"\int_0^\infty u\exp(-u)\,du = 1"),
        ((r"\int u^2\,du = u^3 + C",), "the derivative", None),
        ((r"q = b\cos 2wt", SPRING, "function q(t)"), "the second derivative", None),
        (("b = 1", r"q = b\cos t; q(0) = 2", "function q(t)"), "b = 2", None),
        (("u = 0", r"\cos u = 1"), "the right side is 0", None),
        (("(2 + i)^2 = 3 + 5i + 0e^{i}",), "imaginary part", None),
        (("w = 2", r"u = 3\times10^{30}; w = u/7"), "e29", None),
        # Each of these holds on some region, but not for want of a condition.
        ((r"5\sin u + 12\cos u \le 12.9",), "12.9", None),
        ((r"u^2 + w^2 \ge 5uw",), "the left side is", None),
        (("(u - 500)^2 > 10^{-6}",), "u = ", None),
        ((r"\sin(u + k\pi) = \sin u", "", "integer k"), "k = ", None),
    ],
)
def test_wrong(step, words, fix):
    outcome = decide(*step)
    assert outcome.verdict == "wrong", outcome
    assert words in outcome.message
    assert fix in (None, outcome.fix)


def test_a_fix_is_never_the_empty_statement():
    assert prove("u = 1").fix is None


@pytest.mark.parametrize(
    "step",
    [
        # A sample point meets each of these, but no function passes through it.
        (r"\dot q = 0", r"q \ge 0; q \le 0", "function q(t)"),
        (r"\dot p\dot q = 0", "pq = 0", "function p(t), q(t)"),
        ("b = 0", r"q = b\cos t + c\sin t; q = 0", "function q(t)"),
        ("q(2) = q(0)", r"\dot q = 0", "function q(t)"),
        ("q > 0", r"\dot q = q; q(0) = 1", "function q(t)"),
        (r"\dot q(0)^2 \le 1", r"q^2 \le t^2; q(0) = 0", "function q(t)"),
        (r"\log 100 = 2",),
        (r"\log 8 = 3",),
        (r"\tan u \approx u",),
    ],
)
def test_what_may_be_true_is_not_wrong_nor_given_a_condition(step):
    assert decide(*step).verdict in ("proved", "undecided")


@pytest.mark.parametrize(
    "step",
    [
        ("q = 0", r"\dot q = \sqrt{q}; q(0) = 0", "function q(t)"),
        ("q = 0", r"t\dot q = 2q; q(0) = 0", "function q(t)"),
        (r"\int_{-1}^1 \frac{du}{u^2} = -2",),
        (r"\int_0^\infty \sin u\,du = 1",),
    ],
)
def test_what_is_false_is_not_proved(step):
    assert decide(*step).verdict in ("wrong", "undecided", "conditional")
    assert decide(*step).conditions in ((), ("t \\neq 0",))


@pytest.mark.parametrize(
    ("step", "words"),
    [
        (("u = 3", "u = 1; u = 2"), "contradict"),
        (("q = t", "q = t; q(0) = 1", "function q(t)"), "contradict"),
        ((r"\ln u = 1", "", "negative u"), "undefined"),
        ((r"\int_0^\infty \frac{\sin^2 u}{\exp(u^3)}\,du = 1",), "No closed form"),
        ((r"\sum_k a_k = 1",), "not understood"),
        ((r"2\,\mathrm{cubit} = 1\,\mathrm{m}",), "not known"),
        (("8^{8^{8^8}} = 1",), "too large"),
        (("(a+b+c+f+g+h+k)^{400} = 1",), "too large"),
        (("u^{10^{90}} = u",), "too large"),
        ((r"\frac{d^8}{du^8}" * 4 + r"\tan(\sin u^2) = 1",), "too large"),
    ],
)
def test_undecided_says_why(step, words):
    outcome = decide(*step)
    assert outcome.verdict == "undecided", outcome
    assert words in outcome.message


def test_an_integral_across_a_pole_has_no_value():
    outcome = prove(r"\int_{-1}^1 \frac{du}{u^2} = -2")
    assert outcome.verdict == "wrong"
    assert "does not converge" in outcome.message


def test_a_chain_names_the_link_that_fails():
    outcome = prove("2(u + 1) = 2u + 2 = 2u + 3")
    assert outcome.message.startswith("Link 2 of 2")
    assert len(outcome.theorems) == 1


def test_bad_input():
    assert (
        prove(r"\frac{u").verdict == prove(None).verdict == prove(sympy.Symbol("u") + 1).verdict == "unread"
    )
    assert prove("u = 1", ["u = 1", r"\wobble = 2"]).message.startswith("In given 2")
    assert prove("u = 1", r"\vec p = 1").verdict == "unread"
    for declare in ("postive u", [3]):
        with pytest.raises(BadDeclaration):
            prove("u = 1", declare=declare)


def test_sympy_input_alone_and_mixed_with_latex():
    u, speed, t = sympy.symbols("u v_p t")
    size, q = sympy.Symbol("a", positive=True), sympy.Function("q")
    assert prove(sympy.Eq(size, 3), [sympy.Eq(size**2, 9), size > 0])
    assert prove(sympy.Eq(u, 3), sympy.Eq(u**2, 9)).conditions == ("u > 0",)
    assert prove(sympy.Eq(speed, 3), "v_{p}^2 = 9", "positive v_p")
    assert prove(r"\dot q = 2t", sympy.Eq(q(t), t**2))
    assert prove(r"\dot u = 2t", sympy.Eq(u, t**2), "function u(t)")
    assert prove(u > 0, sympy.Eq(u, 1) | sympy.Eq(u, 2))
    assert prove(sympy.Eq((u + 1) ** 2, u**2 - 2 * u + 1)).fix == "(1 + u)^{2} = 1 + u^{2} + 2u"
    assert "evaluate=False" in prove(sympy.Eq(u, u)).message


def test_an_outcome_is_true_only_if_proved():
    assert [bool(prove("u = 2", each)) for each in ("2u = 4", "u^2 = 4", "u = 3")] == [True, False, False]


def test_a_notebook_shows_maths_and_no_markup_of_the_users():
    assert prove("(u + 1)^2 = u^2 + 2u + 1")._repr_markdown_().endswith("$$(u + 1)^{2} = u^{2} + 2u + 1$$")
    shown = prove(r"u = \wobble{<img src=x>}")._repr_markdown_() + prove("u <img> `")._repr_markdown_()
    assert "<img" not in shown
    assert "`" not in shown


def test_a_slip_inside_a_cosine_has_no_condition():
    assert prove(r"z = \cos(2a \cdot a)", [r"y = \sin b", r"z = \cos(a \cdot a)"]).verdict == "wrong"


def test_a_slope_at_one_place_says_nothing_of_the_others():
    assert prove("V'(r) = 0", ["V'(a) = 0"], ["function V(r)"]).verdict == "wrong"
