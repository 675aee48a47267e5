"""Each slip is flagged, and its right twin is left alone. A `¶` is a paragraph break, and `@` the place."""

import pytest

from kepler_sym.documents.loading import loads
from kepler_sym.lint.counterexamples import counterexample
from kepler_sym.lint.judge import judge
from kepler_sym.lint.rules import broken_step, slip


def alarms(text):
    return [each for each in judge(loads(text.replace("¶", "\n\n"), "notes.md")) if each.severity]


TERM = r"\frac{k (a^2 + 2 a b)}{m c}"
COPIES = rf"$$P = {TERM}$$¶$$Q = q + {TERM}$$¶"
UPPER = r"$$U = \begin{pmatrix} 1 & p & q \\ 0 & 1 & r \\ 0 & 0 & 1 \end{pmatrix}$$¶"

SQUARES = r"\sum_{i=1}^M (w_i - c u_i)^2"

WRONG = {
    "a unit in italics": (r"$$W = 2.5 \times 4.4 = @ J$$", "12.5", "11.0", "arithmetic"),
    "a root with either sign": (r"$$w = \frac{6 \pm \sqrt{20}}{2} = 3 \pm \sqrt{@}$$", "10", "5", "slip"),
    "a recurring decimal": (r"$$\frac{5}{12} = 0.41\overline{@}$$", "3", "6", "arithmetic"),
    "pairs in angle brackets": (
        r"$$\left< 2, 5 \right> - \left< 1, 1 \right> = \left< 1, @ \right>$$",
        "3",
        "4",
        "slip",
    ),
    "pairs that are dotted": (r"$$(2, 5) \cdot (3, -1) = @$$", "11", "1", "arithmetic"),
    "squares with dots": (r"$$1^2 + 2^2 + \cdots + 20^2 = @$$", "2871", "2870", "slip"),
    "a series of a known function": (r"$$e^w = \sum_{j=@}^\infty \frac{w^j}{j!}$$", "1", "0", "broken-step"),
    "a known function spelt out": (r"We have $\sinh w = \frac{e^w - e^{-w}}{@}$.", "4", "2", "slip"),
    "the differential of a formula": (
        r"If $w = \tan y$, then $dw = @ \, dy$.",
        r"\sec y",
        r"\sec^2 y",
        "slip",
    ),
    "a value of a derivative": (r"Let $g(y) = y^4$. Then $g'(2) = @$.", "16", "32", "slip"),
    "a determinant written out": (
        r"$$\det \begin{pmatrix} p & r \\ r & p \end{pmatrix} = (p - r)(p @ r)$$",
        "-",
        "+",
        "broken-step",
    ),
    "a derivative by a rate": (
        r"$$K = \frac{1}{2} J \dot w^2 - U(w)$$¶so¶$$\frac{\partial K}{\partial \dot w} = @ J \dot w$$",
        "2",
        "",
        "broken-step",
    ),
    "an impulse that sifts": (r"$$\int_{-\infty}^\infty \delta(y - c) y^3 dy = c^@$$", "2", "3", "slip"),
    "a limit that is rewritten": (
        r"$$\lim_{n\to\infty} \frac{3 n}{n + 4} = \lim_{n\to\infty} \frac{@}{1 + 4/n}$$",
        "6",
        "3",
        "termwise",
    ),
    "an index that is shifted": (
        r"$$R = \sum_{j=0}^{M-1} w^{j} = \sum_{j=1}^M w^{j @ 1}$$",
        "+",
        "-",
        "termwise",
    ),
    "the derivative of a sum": (
        rf"$$\frac{{\partial}}{{\partial c}} {SQUARES} = @ 2 \sum_{{i=1}}^M u_i (w_i - c u_i)$$",
        "",
        "-",
        "termwise",
    ),
    "the derivative of a sum with a name": (
        rf"$$Q = {SQUARES}$$¶Then¶"
        rf"$$\frac{{\partial Q}}{{\partial c}} = @ \sum_{{i=1}}^M 2 u_i (w_i - c u_i)$$",
        "",
        "-",
        "termwise",
    ),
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
    "an initial value that is put in": (
        r"$$w(t) = P e^{3 t} + Q e^{-t}$$¶If $w(0) = 2$ and $w'(0) = 5$, then $P + Q = @$.",
        "1",
        "2",
    ),
    "a coordinate with a new value": (
        r"Take $g(z) = z^3$, so $g' = 3 z^2$. It must obey¶$$4 = z$$¶So $z = @$.",
        "0",
        "4",
    ),
    "a power series that is differentiated": (
        r"The function $w(x)$ is¶$$w = \sum_{j=0}^\infty c_j x^j$$¶Then¶"
        r"$$w'' = \sum_{j=2}^\infty j (j @ 1) c_j x^{j-2}$$",
        "+",
        "-",
    ),
    "a wave less itself": (r"$$P = b (\cos \psi + 1, 2 \sin \psi - @)$$", r"2 \sin \psi", r"\sin 2 \psi"),
    "a difference over two cells": (r"$$r_k = s_k + c_k \frac{w_{k+1} - w_{k-1}}{@ \Delta z}$$", "", "2"),
    "an integral that cannot be enclosed": (
        r"For all $y$,¶$$\arctan y = \int_0^y \frac{1}{1 + u^@} du$$",
        "p",
        "2",
    ),
}
MEANT = {
    "error bars that add in squares": r"$$K = (10 \pm 3) + (20 \pm 4) = 30 \pm 5$$",
    "an inner product of sums": r"$$\langle u+w, u+w \rangle = "
    r"\langle u+w, u-w \rangle + \langle u+w, 2w \rangle$$",
    "further roots with either sign": r"So $w = 0$; or $w = \pm \frac{1}{\sqrt{3}}$.",
    "new parts within one display": r"$$v = -\cos y \\ u = 3 y \\ dv = \cos y \, dy$$",
    "binomials that are set as columns": r"$$T = \sum_{j=0}^{n} \begin{pmatrix} n \\ j \end{pmatrix}"
    r"= \sum_{j=0}^{n} \begin{pmatrix} n \\ n - j \end{pmatrix} = 2^n$$",
    "a letter that is no unit": r"$$N = m g$$¶$$F = 2.5 \times 4.4 = 0.5 N$$",
    "a series that is cut shorter": r"$$G = 1 + 3 u + 6 u^2 + \dots \approx 1 + 3 u$$",
    "an estimate with a hat": r"Let $\vec W$ be the data. So¶$$\hat W = \hat c + 3 s$$",
    "pairs that are multiplied": r"$$(0, 2) \times (0, 1) = (-2, 0)$$",
    "a condition after the line": r"Then¶$$K = G^j G^k = -G^k G^j \quad\text{for}\quad j \neq k$$",
    "modes that count from one": r"$$\int_0^b \sin(k \pi y/b) \sin(n \pi y/b) dy = \delta_{kn} b/2$$",
    "a value put in for a part": r"$$R = \frac{3 + 2 w - e^{2 w}}{3 - w} = \frac{3 + 2 w - 1}{3 - w}$$",
    "new partial fractions": r"$$C = 1$$¶$$D = 1$$¶"
    r"$$R = \frac{1}{(y - 1)(y - 2)} = \frac{C}{y - 1} + \frac{D}{y - 2}$$",
    "a step that uses the next": r"$$T = c (c + w) + w (c + w) = c + w = 1$$",
    "two roots in the other order": r"$$w = \frac{6 \pm \sqrt{20}}{-2} = -3 \pm \sqrt{5}$$",
    "an inner product in angle brackets": r"$$\langle f, 2 g \rangle = \langle 2 g, f \rangle$$",
    "a new part to integrate by": r"Take $v = -\cos y$. Again, with $u = 3 y$, $dv = \cos y \, dy$.",
    "limits with no value": r"$$K = \lim_{y \to 0} y \frac{2 + y}{y^2} = \lim_{y \to 0} \frac{2 + y}{y}$$",
    "dots that may double": r"$$1 + 2 + \cdots + 64 = 127$$",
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


def test_a_line_is_proved_only_with_both_of_its_signs():
    def verdict(right):
        (claim,) = judge(loads(rf"$$(p \pm r)^2 = p^2 \pm {right}$$", "notes.md"))
        return claim.verdict

    assert verdict("2 p r + r^2") == "proved"
    assert verdict("(2 p r + r^2)") != "proved"


def test_only_a_sound_chain_blames_a_line_without_a_counterexample(monkeypatch):
    def only_on_its_own(goal, found, *rest):
        return None if found.premises else counterexample(goal, found, *rest)

    for rule in (slip, broken_step):
        monkeypatch.setattr(rule, "counterexample", only_on_its_own)
    text = r"$$F = (p + r)^2 = p^2 @ 2 p r + r^2 = u + 3 w$$¶Hence¶$$F - u = -3 w$$"
    assert [each.first_line for each in alarms(text.replace("@", "+"))] == [5]
    assert [each.first_line for each in alarms(text.replace("@", "-"))] == [1]


def test_a_miscopy_has_an_unsafe_fix():
    (claim,) = alarms(COPIES + r"$$R = r - \frac{k (a^2 - 2 a b)}{m c}$$")
    assert (claim.fix, claim.uses, claim.is_fix_safe) == (rf"R = r - {TERM}", (1, 3), False)
