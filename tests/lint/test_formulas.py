"""What follows from a formula for a field, a wave function or a sequence."""

import pytest

from kepler_sym.documents.loading import loads
from kepler_sym.lint.judge import judge


def last(given, claim):
    return list(judge(loads(f"Let ${given}$. Then\n\n$${claim}$$")))[-1]


BOX = r"u(x) = \sin(\pi n x / b)"


@pytest.mark.parametrize(
    ("given", "claim", "right", "wrong"),
    [
        (r"\mathbf{w} = (0, c x, 0)", r"\nabla \times \mathbf{w} = (0, 0, ?c)", "", "-"),
        (r"\Phi = x z^3", r"\nabla \Phi = (z^3, 0, 3 x z^?)", "2", "3"),
        (r"\Phi = x^3 y", r"\nabla^2 \Phi = ?x y", "6", "3"),
        (BOX, r"K = \int_0^b u(x)^2\,dx = \frac{b}{?}", "2", "4"),
        ("g = 1", r"c = \int_0^\pi x \sin nx\,dx = \frac{\pi}{n} (-1)^{n?}", "+1", ""),
        (r"W_n = g (n^2 + 1)", r"W_{n+1} - W_n = g (2n ? 1)", "+", "-"),
        (r"c_k = \frac{y^k}{k!}", r"\frac{c_{k+1}}{c_k} = \frac{y}{k + ?}", "1", "2"),
        (r"M = \begin{pmatrix} 2 & 1 \\ 1 & 3 \end{pmatrix}", r"\det(M - s I) = s^2 ? 5s + 5", "-", "+"),
    ],
)
def test_the_right_line_is_proved_and_its_twin_is_wrong(given, claim, right, wrong):
    assert last(given, claim.replace("?", right)).verdict in ("proved", "conditional")
    assert last(given, claim.replace("?", wrong)).verdict == "wrong"


def test_a_line_that_holds_for_whole_numbers_is_not_blamed():
    assert not last(BOX.replace(" n ", " j "), r"K = \int_0^b u(x)^2\,dx = \frac{b}{2}").severity


@pytest.mark.parametrize(
    "given", [r"q = 2n$ and $W_n = q + n", r"W_n = q_n + n", r"W_n = n + \mathcal{F}\{n\}"]
)
def test_a_formula_that_hides_its_index_gives_no_other_term(given):
    assert last(given, "W_{n+1} - W_n = 1").verdict == "assumed"


def test_a_first_term_may_have_its_own_value():
    assert last(r"c_n = \frac{2}{1 + n^2}", "c_0 = 1").verdict == "assumed"


def verdicts(text):
    return [each.severity or each.verdict for each in judge(loads(text))]


def test_a_function_at_two_places_is_not_one_quantity():
    text = r"Let $\dot p = 1$, $\dot q = 2$ and $\dot w = w$. Then $$w(p) - w(q) = 0$$"
    assert verdicts(text)[-1] != "proved"


@pytest.mark.parametrize(("sign", "verdict"), [("-", "proved"), ("+", "error")])
def test_the_letter_in_an_exponent_is_the_imaginary_unit(sign, verdict):
    text = rf"A complex signal $u = R i$. Hence $$v = 2 e^{{j a}} - e^{{j a}} = \cos a {sign} j \sin(-a)$$"
    assert verdicts(text)[-1] == verdict


def test_a_line_that_holds_with_an_imaginary_j_is_not_blamed():
    text = r"Let $j = 2 m$. For a phasor, hence $$v = (a + j b)(a - j b) = a^2 + b^2$$"
    assert verdicts(text)[-1] not in ("error", "warning")


@pytest.mark.parametrize(
    ("given", "claim"),
    [
        (r"q/m = \dot y", r"\ddot y = 0"),
        (r"\frac{q^2}{2m} = \dot y^2", r"\dot y \ddot y = 0"),
        (r"|\vec w|^2 = \dot{\vec s} \cdot \dot{\vec s}", r"\dot{\vec s} \cdot \ddot{\vec s} = 0"),
        ("g = 1", r"(a + O(h^2)) - (b + O(h^2)) = a - b"),
    ],
)
def test_nothing_is_proved_by_a_constancy_or_a_sameness_that_nobody_meant(given, claim):
    assert last(given, claim).verdict not in ("proved", "conditional")


@pytest.mark.parametrize(
    "text",
    [
        r"$$s = g(p_1) + g(p_2) + \dots + g(p_{m-1}) + g(p_m) - g(p_a) - g(p_b) - \dots - g(p_z)$$",
        r"Then $$\frac{8 c}{3} (1 - 2^{-k/5})$$ We set this equal to the load: "
        r"$$\frac{8 c}{3} (1 - 2^{-k/5}) = \frac{4 c}{3}$$",
    ],
)
def test_no_alarm(text):
    assert not {"error", "warning"} & set(verdicts(text))
