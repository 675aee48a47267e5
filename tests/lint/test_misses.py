"""Each slip is flagged, and its right twin is left alone. A `¶` is a paragraph break, and `@` the place."""

import pytest

from kepler_sym.documents.loading import loads
from kepler_sym.lint.judge import judge


def alarms(text):
    return [each for each in judge(loads(text.replace("¶", "\n\n"), "notes.md")) if each.severity]


TERM = r"\frac{k (a^2 + 2 a b)}{m c}"
COPIES = rf"$$P = {TERM}$$¶$$Q = q + {TERM}$$¶"
UPPER = r"$$U = \begin{pmatrix} 1 & p & q \\ 0 & 1 & r \\ 0 & 0 & 1 \end{pmatrix}$$¶"

WRONG = {
    "a sign in a copy": (COPIES + r"$$R = r - \frac{k (a^2 @ 2 a b)}{m c}$$", "-", "+", "miscopy"),
    "a square lost in a copy": (COPIES + r"$$R = r - \frac{k (a@ + 2 a b)}{m c}$$", "", "^2", "miscopy"),
    "a copy that is not read": (
        COPIES + r"$$\odd{R} = r - \frac{k (a^2 @ 2 a b)}{m c}$$",
        "-",
        "+",
        "miscopy",
    ),
    "two orders": (r"$$K = \frac{\partial@ w}{\partial p \, \partial q}$$", "", "^2", "misprint"),
    "two orders in time": (r"$$N = M \frac{d^2 s}{dt@}$$", "", "^2", "misprint"),
    "two orders, where the higher is usual": (
        r"$$A = \frac{d^2 w}{dz^2}$$¶$$B = \frac{d@ v}{dz^2}$$",
        "",
        "^2",
        "misprint",
    ),
    "signs across dots": (r"$$s = w_1 g_1 + w_2 g_2 + \cdots @ w_m g_m$$", "-", "+", "misprint"),
    "one wave for two": (r"$$q = C_1 \cos(\nu s) + C_2 @(\nu s)$$", r"\cos", r"\sin", "misprint"),
    "a flat point": (r"$$P = (b \sin \psi, b @ \psi, h)$$", r"\sin", r"\cos", "misprint"),
    "one value twice": (r"$$g_k = s + \frac{w_{k+1} - w_{k@1}}{2 \Delta z}$$", "+", "-", "stencil"),
    "weights in a longer line": (
        r"$$r_k = s_k + D \frac{w_{k+1} - @ w_k + w_{k-1}}{\Delta z^2}$$",
        "4",
        "2",
        "stencil",
    ),
    "a scaling": (
        r"$$v = \sqrt{\frac{3 k T}{m_p}} = 160\,\mathrm{km/s} \cdot T_6^{@}$$",
        "3/2",
        "1/2",
        "scaling",
    ),
    "an entry of a product": (
        r"$$3 \begin{pmatrix} 1 & 2 \\ 4 & 5 \end{pmatrix} = \begin{pmatrix} 3 & 6 \\ @ & 15 \end{pmatrix}$$",
        "24",
        "12",
        "slip",
    ),
    "an entry of an inverse": (
        UPPER + r"$$U^{-1} = \begin{pmatrix} 1 & -p & -q @ p r \\ 0 & 1 & -r \\ 0 & 0 & 1 \end{pmatrix}$$",
        "-",
        "+",
        "slip",
    ),
    "values put in for the wrong vector": (
        r"If $\mathbf{f} = (4, 1, 2)$ and $\mathbf{g} = (1, 0, 5)$, then¶"
        r"$$w = \mathbf{f} \cdot (@) = (4, 1, 2) \cdot ((1, 0, 5) + 7 (4, 1, 2))$$",
        r"3 \mathbf{f} - 11 \mathbf{g}",
        r"\mathbf{g} + 7 \mathbf{f}",
        "arithmetic",
    ),
    "a series in a function": (
        r"Let $w(t) = 3t$.¶"
        r"$$S = \sum_{n=0}^\infty \frac{w^n}{n!} = 1 + w @ \frac{w^2}{2} + \frac{w^3}{6} + \cdots$$",
        "-",
        "+",
        "termwise",
    ),
    "dots after a remainder": (
        r"$$G = p (q + r) + \frac{s}{2} (p - r) + O(s^2) = "
        r"p q + p r + \frac{s p}{2} @ \frac{s r}{2} + \cdots$$",
        "+",
        "-",
        "termwise",
    ),
    "a doubt that the chain dispels": (
        r"$$L = p (q + 2.5(16)) - 90 r = p q + 2.5(16) p @ 90 r = p q + 40 p - 90 r$$",
        "+",
        "-",
        "slip",
    ),
}
WARNED = {
    "a wave less itself": (r"$$P = b (\cos \psi + 1, 2 \sin \psi - @)$$", r"2 \sin \psi", r"\sin 2 \psi"),
    "a difference over two cells": (r"$$r_k = s_k + c_k \frac{w_{k+1} - w_{k-1}}{@ \Delta z}$$", "", "2"),
    "an integral that cannot be enclosed": (
        r"For all $y$,¶$$\arctan y = \int_0^y \frac{1}{1 + u^@} du$$",
        "p",
        "2",
    ),
}
MEANT = {
    "a series from several values": r"We have $g(0) = 1$, $g'(0) = 0$ and $g''(0) = -4$. So¶"
    r"$$g(s) = 1 - 2 s^2 + o(s^2)$$",
    "a property of a matrix": r"Let $G$ be a matrix. ¶$$G S G^T = G S G^{-1}$$",
    "a substitution that is half made": r"Set $w = y + 5$. Then $dw = dy$, and we have:¶"
    r"$$\int y \sqrt{y + 5} \, dy = \int y \sqrt{w} \, dw$$",
    "both signs in one side": COPIES + rf"$$R = {TERM} - \frac{{k (a^2 - 2 a b)}}{{m c}}$$",
    "the formula for another quantity": COPIES + r"$$R = \frac{k (a^2 - 2 a b)}{m c}$$",
    "a variant that is written twice": COPIES
    + r"$$R = r + \frac{k (a^2 - 2 a b)}{m c}$$¶$$S = s + \frac{k (a^2 - 2 a b)}{m c}$$",
    "coordinates that are numbered above": r"$$A = \frac{\partial^2 w}{\partial x^2}$$¶"
    r"$$B = \frac{\partial v}{\partial x^1} + \frac{\partial v}{\partial x^2}$$",
    "a derivative by a square": r"$$B = \frac{d v}{d q^2}$$",
    "an alternating sum": r"$$s = w_1 - w_2 + \cdots + w_{2m+1}$$",
    "an inner product": r"$$N = (\sin k x, \sin k x)$$",
    "two forces along one line": r"$$F = F_1 \cos \psi + F_2 \cos \psi$$",
    "a half that stands in front": r"$$r_k = s_k + \frac{c}{2} \frac{w_{k+1} - w_{k-1}}{\Delta z}$$",
    "a scaling that hides another law": r"$$\tau = \frac{M c^2}{L} = 10^{10}\,\mathrm{yr} \cdot M_1^{-5/2}$$",
}


@pytest.mark.parametrize(("text", "slip", "right", "code"), WRONG.values(), ids=WRONG)
def test_a_slip_is_wrong(text, slip, right, code):
    assert [(each.verdict, each.code) for each in alarms(text.replace("@", slip))] == [("wrong", code)]
    assert not alarms(text.replace("@", right))


@pytest.mark.parametrize(("text", "slip", "right"), WARNED.values(), ids=WARNED)
def test_a_likely_slip_gets_a_warning(text, slip, right):
    assert [each.severity for each in alarms(text.replace("@", slip))] == ["warning"]
    assert not alarms(text.replace("@", right))


@pytest.mark.parametrize("text", MEANT.values(), ids=MEANT)
def test_what_may_be_meant_is_left_alone(text):
    assert not alarms(text)


def test_a_miscopy_has_an_unsafe_fix():
    (claim,) = alarms(COPIES + r"$$R = r - \frac{k (a^2 - 2 a b)}{m c}$$")
    assert (claim.fix, claim.uses, claim.is_fix_safe) == (rf"R = r - {TERM}", (1, 3), False)
