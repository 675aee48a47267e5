"""Iterated integrals, and brackets and bars that take a term at a point."""

import pytest

from kepler_sym.documents.loading import loads
from kepler_sym.lint.judge import judge


def last(text):
    return list(judge(loads(text if "$" in text else f"Hence\n\n$${text}$$")))[-1]


SURFACE = r"On the cone, $x(u, v) = u \cos v$ and $y(u, v) = u \sin v$. Hence "


@pytest.mark.parametrize(
    ("text", "right", "wrong"),
    [
        (r"J = \int_0^{2\pi} \int_0^b \sigma r^3 \,dr\,d\phi = \frac{\pi \sigma b^4}{?}", "2", "4"),
        (r"V = \int_0^{2\pi} d\phi \int_0^\pi \sin u\,du \int_0^b r^2\,dr = \frac43 \pi b^?", "3", "2"),
        (r"K = \int_0^1 \int_0^{3y^2} e^{y^3}\,dx\,dy = \int_0^1 ?y^2 e^{y^3}\,dy", "3", "2"),
        (r"K = \int_0^\infty \int_0^\infty e^{-2x - y}\,dx\,dy = \frac1?", "2", "4"),
        (r"\int_0^1 \int_x^1 2xy\,dy\,dx = \int_0^1 [x y^2]_x^1 dx = \int_0^1 x (1 ? x^2)\,dx", "-", "+"),
        (SURFACE + r"$$K = \int_0^1 \int_0^2 (x + y)\,dy\,dx = \int_0^1 (2x ? 2)\,dx$$", "+", "-"),
        (r"G = \left. \frac{1}{p^2 + 3p} \right|_{p = i\omega} = \frac{1}{3i\omega ? \omega^2}", "-", "+"),
        (r"w = \mathrm{e}^t [2a + t] - a \mathrm{e}^t = \mathrm{e}^t (a ? t)", "+", "-"),
        (r"w = \mathrm{e}^2 (x) + \mathrm{i} (a + 1) = x \mathrm{e}^2 ? (a + 1) \mathrm{i}", "+", "-"),
        (r"\int_1^2 (2x + 1)\,dx = x^2 + x \Big|_1^2 = ?", "4", "2"),
        (r"$$\vec G = -y \hat x + x \hat y$$ Hence $$\nabla \times \vec G = ? \hat z$$", "2", "-2"),
    ],
)
def test_the_right_line_is_proved_and_its_twin_is_wrong(text, right, wrong):
    assert last(text.replace("?", right)).verdict == "proved"
    assert last(text.replace("?", wrong)).verdict == "wrong"


def test_a_radicand_may_vanish_at_a_limit():
    assert last(r"A = \left[ (6 - 2y^2)^{3/2} \right]_0^{\sqrt3} = -6 \sqrt6").verdict == "proved"


@pytest.mark.parametrize(
    "text",
    [
        r"G = \left. \frac{1}{p + 1} \right|_{p = 2a} = \frac{1}{p + 1}",
        r"Let $F = k s$. Then $$\left. F \right|_{s = 0} = k s$$",
        r"Let $F = k s$. Then $$\left. (F + s) \right|_{s = 0} = F$$",
        r"G = \left. q \right|_{p = 0} = q",
        r"K = \int_0^1 \int_0^1 \frac{1}{x}\,dx\,dy = 1",
        r"\int_0^1 \int_0^1 \frac{x-y}{(x+y)^3} dx\,dy = \int_0^1 \int_0^1 \frac{x-y}{(x+y)^3} dy\,dx",
    ],
)
def test_these_are_not_proved(text):
    assert last(text).verdict not in ("proved", "conditional")


def test_a_region_under_an_integral_sign_does_not_stop_the_reading():
    text = r"\iint_{x^2 + y^2 \le 4} dx\,dy = \int_0^{2\pi} \int_0^2 r\,dr\,d\phi = 4\pi"
    assert [each.verdict for each in judge(loads(f"$${text}$$"))] == ["assumed", "proved"]
