"""True, false and conditional steps of each theory, from LaTeX to the verdict."""

import pytest

from kepler_sym import prove


def matrix(rows):
    return rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}".replace(";", r"\\")


def step(claim, *givens, declare=""):
    return pytest.param(claim, givens, declare.split("; ") if declare else [], id=claim)


TWINS = {
    "sums": [
        (r"\sum_{k=1}^n (4k - 1) = {}", "n(2n + 1)", "n(2n - 1)", [], ""),
        (r"\sum_{k=2}^\infty \frac{1}{k(k + 1)} = {}", r"\frac12", "1", [], ""),
        (r"\sum_{k=1}^\infty \frac{k}{5^k} = {}", r"\frac{5}{16}", r"\frac14", [], ""),
        (r"\sum_{k=0}^n \binom{n}{k} 4^k = {}", "5^n", "4^n", [], ""),
        (r"\sum_{k=2}^\infty \frac{3^k}{k!} = {}", r"\exp(3) - 4", r"\exp(3) - 1", [], ""),
        (r"\prod_{k=1}^n \frac{k + 2}{k + 1} = {}", r"\frac{n + 2}{2}", "n + 2", [], ""),
    ],
    "limits": [
        (r"\lim_{u \to 0} \frac{\tan 3u - 3u}{u^3} = {}", "9", "3", [], ""),
        (r"\lim_{u \to -\infty} \frac{\sqrt{9u^2 + 1}}{u} = {}", "-3", "3", [], ""),
        (r"\lim_{u \to 2^-} \frac{|u - 2|}{u - 2} = {}", "-1", "1", [], ""),
        (r"\lim_{u \to \infty} (5 + u^4 e^{-u}) = {}", "5", "6", [], ""),
    ],
    "remainders": [
        (r"\ln(1 + 3h) = 3h {} + O(h^3)", r"- \frac92 h^2", r"+ \frac92 h^2", [], ""),
        (r"\cos 2h = 1 - 2h^2 + O({})", "h^4", "h^5", [], ""),
    ],
    "known integrals": [
        (r"\int_0^\infty u^4 e^{-3u}\,du = {}", r"\frac{8}{81}", r"\frac{8}{27}", [], ""),
        (
            r"\int_{-\infty}^\infty u^2 e^{-4u^2}\,du = {}",
            r"\frac{\sqrt\pi}{16}",
            r"\frac{\sqrt\pi}{8}",
            [],
            "",
        ),
        (r"\Gamma(7/2) = {}", r"\frac{15}{8}\sqrt\pi", r"\frac{15}{4}\sqrt\pi", [], ""),
    ],
    "Dirac's delta": [
        (r"\int_{-\infty}^\infty u^2 \delta(3u - 6)\,du = {}", r"\frac43", "4", [], ""),
        (r"\int_0^1 u^2 \delta(u - 2)\,du = {}", "0", "4", [], ""),
    ],
    "complex numbers": [
        (r"\frac{7 + i}{1 - 2i} = {}", "1 + 3i", "1 - 3i", [], ""),
        (r"|z - w|^2 = |z|^2 + |w|^2 - 2\operatorname{Re}({})", r"z \bar w", "z w", [], "complex z, w"),
        (r"\ln(-2i) = \ln 2 {}", r"- \frac{i\pi}{2}", r"+ \frac{3i\pi}{2}", [], ""),
    ],
    "matrices": [
        (matrix("1 & a; 0 & 1") + "^3 = {}", matrix("1 & 3a; 0 & 1"), matrix("1 & a^3; 0 & 1"), [], ""),
        (r"\det" + matrix("a & 2 & 0; 1 & a & 2; 0 & 1 & a") + " = {}", "a^3 - 4a", "a^3 + 4a", [], ""),
        ("(A^T B)^T = {}", "B^T A", "A B^T", [], "matrix A, B"),
        (r"\operatorname{tr}(ABC) = \operatorname{tr}({})", "CAB", "CBA", [], "matrix A, B, C"),
    ],
    "operators": [
        ("[A, B^3] = {}", "3B^2", "3B", ["[A, B] = 1"], "operator A, B"),
        ("(A - B)(A + B) = A^2 - B^2 {}", "+ [A, B]", "- [A, B]", [], "operator A, B"),
        (r"(iA)^\dagger = {}", "-iA", "iA", [r"A^\dagger = A"], "operator A"),
    ],
    "means": [
        (r"\operatorname{Var}(5 - 3X) = {}\operatorname{Var}(X)", "9", "3", [], "random X"),
        ("E[(X + 1)(Y - 1)] = {} - E[X] + E[Y] - 1", "E[XY]", "E[X]E[Y]", [], "random X, Y"),
    ],
    "fields": [
        (r"\nabla\cdot(f\nabla g) = f\nabla^2 g {} \nabla f\cdot\nabla g", "+", "-", [], "field f, g"),
        (r"\nabla^2 r^3 = {}", "12r", "6r", [], "coordinates spherical"),
        (r"\nabla^2 \rho^3 = {}", r"9\rho", r"12\rho", [], "coordinates cylindrical"),
    ],
    "indices": [
        (r"\epsilon_{ijk}\epsilon_{jil} = {}\delta_{kl}", "-2", "2", [], ""),
        (r"\delta_{ij}\delta_{jk}\delta_{ki} = {}", "3", "27", [], ""),
    ],
    "partial derivatives": [
        (r"\frac{\partial L}{\partial \dot q} = {}", r"2q\dot q", r"\dot q^2", [r"L = q\dot q^2"], ""),
        (
            r"\left(\frac{\partial P}{\partial V}\right)_T = {}",
            "-2P/V",
            "-P/V",
            ["PV^2 = cT"],
            "state P, V, T",
        ),
    ],
    "whole numbers": [
        (r"\lfloor -7/2 \rfloor = {}", "-4", "-3", [], ""),
        (r"\binom{n + 1}{2} - \binom{n}{2} = {}", "n", "n + 1", [], ""),
    ],
}


@pytest.mark.parametrize(
    "twin", [pytest.param(each, id=f"{name} {n}") for name in TWINS for n, each in enumerate(TWINS[name])]
)
def test_a_true_step_is_proved_and_its_slip_is_wrong(twin):
    claim, true, false, givens, declared = twin
    outcomes = [
        prove(claim.replace("{}", each), givens, [declared] if declared else []) for each in (true, false)
    ]
    assert [each.verdict for each in outcomes] == ["proved", "wrong"], outcomes


@pytest.mark.parametrize(
    ("claim", "condition"),
    [
        (r"\sum_{k=1}^\infty q^k = \frac{q}{1 - q}", "|q| < 1"),
        (r"\lim_{u \to \infty} u e^{-cu} = 0", "c > 0"),
        (r"\int_0^\infty u e^{-cu}\,du = \frac{1}{c^2}", "c > 0"),
        (r"\lim_{u \to 0} \frac{cu + u^2}{cu + 3u^2} = 1", r"c \neq 0"),
        (r"\sum_{k=0}^n (-1)^k \binom{n}{k} = 0", "n > 0"),
    ],
)
def test_a_step_that_holds_on_a_range_names_it(claim, condition):
    outcome = prove(claim)
    assert (outcome.verdict, outcome.conditions) == ("conditional", (condition,))


@pytest.mark.parametrize(
    ("claim", "givens", "declared"),
    [
        step("2^n = 1", r"n \ge 0", declare="integer n"),
        step("n^2 = n", r"n \ge 0", declare="integer n"),
        step("m^3 = n^3", r"m \ge n", declare="integer m, n"),
        step(r"\sum_{k=m}^n k = m"),
        step(r"\sum_{k=1}^n k^2 = n"),
    ],
)
def test_a_bound_that_pins_a_whole_number_is_no_condition(claim, givens, declared):
    assert prove(claim, givens, declared).verdict in ("wrong", "undecided")


def test_a_decimal_that_is_far_out_is_wrong_in_a_series():
    assert prove(r"\sin u \approx u - 0.187u^3", declare=["small u"]).verdict == "wrong"


def test_a_counterexample_names_the_values_of_its_model():
    assert prove(r"\lfloor 2u \rfloor = 2\lfloor u \rfloor").counterexample == {"u": "3/4"}
    assert set(prove(r"\sum_{k=0}^n u^k = \frac{1 - u^n}{1 - u}").counterexample) == {"u", "n"}


def test_a_free_e_may_be_eulers_number():
    claim = r"\sum_{k=2}^\infty \frac{3^k}{k!} = e^3 - 4"
    assert prove(claim).verdict == "undecided" and "Euler's number" in prove(claim).message
    assert prove(claim.replace("4", "1")).verdict == "wrong"
    assert prove(claim, declare=["positive e"]).verdict == prove(claim, ["e < 1"]).verdict == "wrong"


@pytest.mark.parametrize(
    "claim",
    [
        r"\sum_{k=0}^\infty 3^k = -\frac12",
        r"\sum_{k=0}^\infty (-1)^k = \frac12",
        r"\lim_{u \to \infty} \sin(\pi u) = 0",
        r"\int_{-\infty}^\infty u\,du = 0",
    ],
)
def test_what_has_no_value_is_wrong(claim):
    outcome = prove(claim)
    assert outcome.verdict == "wrong"
    assert "has no value" in outcome.message


@pytest.mark.parametrize(
    ("claim", "givens", "declared"),
    [
        step(r"\Gamma(x) > 0"),
        step("x > 0", r"y = \Gamma(x)"),
        step(r"\binom{n}{k} > 0"),
        step(r"z \neq 0", r"w = \sqrt{z}", declare="complex z, w"),
        step(r"|\sqrt{z}| > 0", declare="complex z"),
        step("|z^n| > 0", declare="complex z; integer n"),
        step(r"|z|^2 \ge 5", r"w = \sqrt{z \bar z - 5}", declare="complex z, w"),
        step(r"a \ge 0", r"w = \sqrt{a}", declare="complex w"),
        step(r"a^2 \det\exp" + matrix("0 & a; -a & 0") + " > 0"),
        step(r"\sqrt{z^2} = z", declare="complex z"),
        step(r"\ln(zw) = \ln z + \ln w", declare="complex z, w"),
        step(r"\overline{\ln z} = \ln \bar z", declare="complex z"),
        step(r"\det(-A) = \det A", declare="matrix A"),
        step(r"A^2 - \operatorname{tr}(A) A + \det(A) I = 0", declare="matrix A"),
        step(r"\hat a^\dagger \hat a = 1", r"\hat a \hat a^\dagger = 1"),
        step("E[XY] = Y E[X]", "Y = 2X", declare="random X"),
        step(r"\lim_{u \to 0} \lfloor u \rfloor = 0"),
        step(r"\int_{-\infty}^\infty u \frac{d}{du}\delta(u)\,du = 0"),
        step(r"\int_0^\infty \frac{\sin cu}{u}\,du = \frac\pi2"),
        step("e^{-1/u} = O(u)"),
        step("h + O(h) = h + O(h^2)"),
        step(r"\lim_{u \to 0} y > 0", "y > u^2"),
        step(r"|e^{i\omega t}| = 1", r"\omega^2 + i\gamma\omega = 1"),
        step("[p, V] = 0", "[x, p] = i", "V = kx^2", declare="operator x, p"),
        step("[p, V(x)] = 0", declare="operator p; function V(x)"),
        step(r"\hat p x = x \hat p", r"\hat p = -i\frac{d}{dx}"),
        step("E[Y] = Y", "X + Y = 1", declare="random X"),
        step(r"\operatorname{Var}(Y) = 0", "X = Y^3", declare="random X"),
        step("E[X_1] = X_1", declare="random X"),
        step(
            r"\left(\frac{\partial P}{\partial T}\right)_V = 0",
            r"dQ = C\,dT + P\,dV",
            declare="state P, V, T",
        ),
    ],
)
def test_what_fails_in_some_case_is_not_proved(claim, givens, declared):
    assert prove(claim, givens, declared).verdict in ("wrong", "undecided", "conditional")


@pytest.mark.parametrize(
    ("claim", "givens", "declared"),
    [
        step(r"\delta_{mn} = \delta_{m1}\delta_{n1} + \delta_{m2}\delta_{n2} + \delta_{m3}\delta_{n3}"),
        step(r"\Gamma(-1/2) = -2\sqrt\pi"),
        step(r"\lim_{n \to \infty} \sin(\pi n) = 0", declare="integer n"),
        step("BA = I", "AB = I", declare="matrix A, B"),
        step("E[X^2] = 4", "X = 2", declare="random X"),
        step(r"u \sin\frac1u = O(u)"),
        step("n^2 + 3n = O(n^2)"),
        step(r"\sin u \approx u - 0.167u^3", declare="small u"),
        step(r"\lim_{u \to 0} y = 0", r"0 \le y", r"y \le u^2"),
        step(r"\sum_{k=1}^\infty \frac1k = \infty"),
        step(r"\sum_{j=1}^n a_j = n^2", "a_k = 2k - 1"),
        step(r"\epsilon_{ijk} S_{jk} = 0", "S_{ij} = S_{ji}"),
        step(r"\sum_{j=1}^n \delta_{ij} a_j = a_i"),
        step(r"\sum_{j=1}^2 \delta_{ij} a_j = a_i"),
        step(r"\delta(2u) = \frac12 \delta(u)"),
        step(r"(-8)^{1/3} = 1 + i\sqrt3"),
        step(r"\langle A\psi|\phi\rangle = \langle\psi|A^\dagger\phi\rangle", declare="operator A"),
        step("c = 0", "[A, B] = ic", r"\operatorname{tr}(A) = 1", declare="matrix A, B"),
        step(r"\langle \sin^2\omega t \rangle = \frac12"),
        step(
            r"\left(\frac{\partial F}{\partial T}\right)_V = -S",
            r"dF = -S\,dT - P\,dV",
            declare="state P, V, T, S",
        ),
    ],
)
def test_what_is_true_is_not_wrong(claim, givens, declared):
    assert prove(claim, givens, declared).verdict in ("proved", "undecided", "conditional")
