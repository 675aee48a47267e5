"""Steps that tempt a false verdict, each beside a neighbour that must still be decided."""

import pytest
import sympy

from kepler_sym import prove

HOLDS = ("proved", "conditional")


def steps(table):
    """Each row is `givens ⊢ claim`, then any declarations after `||`. Semicolons part the items."""
    found = []
    for row in table.strip().splitlines():
        step, _, declared = row.partition("||")
        givens, _, claim = step.rpartition("⊢")
        parts = ([each.strip() for each in text.split(";") if each.strip()] for text in (givens, declared))
        found.append(pytest.param((claim.strip(), *parts), id=row.strip()))
    return found


@pytest.mark.parametrize(
    "step",
    steps(r"""
    q = a t^2 + b t; \dot q = 0 ⊢ q = 4ab
    \vec s = \vec w t + \vec b t^2; \dot{\vec s} = \vec 0 ⊢ \vec s = 2\vec w
    p^2 + q^2 = 0 ⊢ p = 6q
    w = a\cos t; w(0) = 0 ⊢ w = 9a || function w(t)
    u + w = t; u + w = t^3 ⊢ t^3 = t || function u(t), w(t)
    P = c\,s^k ⊢ s > 0
    P = s^\pi ⊢ s > 0
    G = \frac{d}{dt}(w|w|) ⊢ w \neq 0
    ab - ba = i\hbar ⊢ \hbar = 0
    c = \pm 2; d = \pm 2 ⊢ c = d
    \sum_{k=1}^\infty k^2 - \sum_{k=1}^\infty k^2 = 0
    \int_2^\infty \frac{ds}{s} - \int_2^\infty \frac{ds}{s} = 0
    \frac{\partial K}{\partial t} = \frac{dK}{dt}
    u^2 + s^2 = 4 ⊢ \int u\,ds = us
    p = s\cos\phi; q = s\sin\phi ⊢ \frac{\partial s}{\partial q}\frac{\partial q}{\partial s} = 1
    K = \frac{\hat q^2}{2} ⊢ K = \frac12
    S = s^2; B = 3S; a s = t ⊢ \dot B = 0
    x = a w ⊢ \frac{d}{dx}(xw) = w
    p = u + w; q = u - w ⊢ \frac{\partial u}{\partial p} = 1
    PQ = iS ⊢ PQ = QP
    z = \cos(a^2); z > 1 ⊢ a = 3
    c = 3c ⊢ \sin c = 4c
    2\,\mathrm{Hz} = 19.1\,\mathrm{rpm}
    \sqrt3 + 1 = 1.7 + 1.04
    """),
)
def test_it_is_not_proved(step):
    assert prove(*step).verdict not in HOLDS


@pytest.mark.parametrize(
    "step",
    steps(r"""
    w^2 = 3ab ⊢ w = \sqrt{-3ab}
    \sqrt{p - q} = \sqrt{q - p}
    \infty - \infty = 1
    w^2 = 3ic ⊢ w = 0
    S = 4 s h; s = h ⊢ dS = 3s\,dh
    K = \dot q^2 + q^2 ⊢ \frac{\partial K}{\partial t} = 2q\dot q + 2\dot q\ddot q
    \dot w = 2t ⊢ w = t^3 + C
    \ddot q = -4q ⊢ q = A\cos t + B\sin t
    2p + 5 = 5 ⊢ p = 1
    0.59 = 0.27 + 0.31
    w = \frac{\sqrt2}{2}c ⊢ w = 0.709c
    2\frac{1}{2} = 1
    4\,\mathrm{ms^{-1}} = 4\,\mathrm{m}
    """),
)
def test_it_is_wrong(step):
    assert prove(*step).verdict == "wrong"


@pytest.mark.parametrize(
    "step",
    steps(r"""
    G = cs; G = 0; c > 0 ⊢ s = 0
    p + q = 3; p - q = 3 ⊢ p = 3
    p + 3q = 2; p - q = 2 ⊢ p + q = 2
    S = s^2; 3s = t ⊢ \dot S = 2s/3
    y = ut - gt^2; w = \dot y; t = u/g ⊢ w = -u
    2\,\mathrm{h}\,15\,\mathrm{min} = 135\,\mathrm{min}
    \hat w\cdot\vec w = w || vector w
    P = s^k + \sum_j k_j k ⊢ P - s^k = \sum_j k_j k
    a = \int_0^b \sin(s^2)\,ds ⊢ 2a = 2\int_0^b \sin(s^2)\,ds
    q = at + b; \dot q = 0 ⊢ q = b
    b^2 = 4c ⊢ \sqrt{b^2 - 4c} + b = b
    \frac{d}{ds}s^k = k s^{k-1}
    \frac{d}{dt}(w|w|) = 2|w|\dot w
    S = \sum_{k=1}^\infty a_k ⊢ 2S = 2\sum_{k=1}^\infty a_k
    i\dot w = 2w ⊢ \ddot w = -4w
    \hat y = a + bs ⊢ \hat y - a = bs
    K = \dot q^2 + qt ⊢ \frac{\partial K}{\partial t} = q
    \frac{\partial}{\partial t}(uw) = u\frac{\partial w}{\partial t} + w\frac{\partial u}{\partial t}
    \dot w = 2t ⊢ w = t^2 + C
    \ddot q = -4q ⊢ q = A\cos 2t + B\sin 2t
    1.67 = \frac53
    \sqrt5 - \sqrt2 = 2.236 - 1.414
    w = \frac{\sqrt2\,c}{2} ⊢ w = 0.707c
    2\frac{1}{2} + 1\frac34 = 4.25
    6.674(15) \approx 6.67
    \frac79 = 0.(7)
    3^{-900} \approx 3.9 \times 10^{-430}
    12\,\mathrm{m}/3\,\mathrm{s} = 4\,\mathrm{ms^{-1}}
    2\,\mathrm{Nm^{-2}} = 2\,\mathrm{Pa}
    30\,\mathrm{rpm} = \pi\,\mathrm{rad/s}
    """),
)
def test_it_is_proved(step):
    assert prove(*step).verdict == "proved"


@pytest.mark.parametrize(
    "step",
    steps(r"""
    \ddot q = -4q ⊢ q = A\cos 2t
    \dot w = w ⊢ w = e^{t + C}
    60\,\mathrm{rpm} = 1\,\mathrm{Hz}
    2\,\mathrm{Hz} = 4\pi\,\mathrm{rad/s}
    p = u + w; q = u - w ⊢ \frac{\partial u}{\partial p} = \frac12
    6\frac13 c = 2c
    1.5(4) \approx 1.5
    \delta(s^3) = 3s^2\,\delta s
    w = \cos s ⊢ w^{(4)} = w
    """),
)
def test_it_is_not_wrong(step):
    assert prove(*step).verdict != "wrong"


def test_a_power_gives_no_sign_even_if_its_exponent_is_bounded():
    assert prove("|s| = s", ["P = s^k", "k > 7"]).conditions == ("s > 0",)


def test_a_forced_zero_is_named_with_its_likely_cause():
    message = prove("q = 4ab", ["q = a t^2 + b t", r"\dot q = 0"]).message
    assert "a and b zero" in message and "was supposed at every instant" in message


def test_a_fix_reads_as_a_person_would_write_it():
    assert prove(r"w^2 = \frac{K}{3c}", r"K = \frac13 c w^2").fix == r"w^2 = \frac{3K}{c}"
    assert prove(r"3^{-900} \approx 2.5 \times 10^{-430}").fix.endswith(r"3.9 \times 10^{-430}")


def test_what_sympy_means_otherwise_is_refused():
    class cos(sympy.Function):
        pass

    s, positive = sympy.Symbol("s"), sympy.Symbol("s", positive=True)
    assert prove(sympy.Eq(sympy.cbrt(s), -3), sympy.Eq(s, -27)).verdict == "unread"
    assert prove(sympy.Eq(sympy.cbrt(positive), 3), sympy.Eq(positive, 27)).verdict == "proved"
    assert prove(sympy.Eq(s, 2), sympy.Eq(positive, 2)).verdict == "unread"
    assert prove(sympy.Eq(cos(s) ** 2 + sympy.sin(s) ** 2, 1)).verdict == "unread"
