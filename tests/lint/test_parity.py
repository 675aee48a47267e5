"""A step written as a document gets from `check` the verdict that it gets from `prove`."""

import pytest

from kepler_sym import prove
from kepler_sym.documents.loading import loads
from kepler_sym.lint.judge import judge

HOLDS = ("proved", "conditional")
MOVING = ["function q(t)", "positive m, k"]


def last_claims(declare, given, claim):
    hints = "".join(f"<!-- kepler-sym: {each} -->\n" for each in declare)
    before = hints + "\n" + "".join(f"$${each}$$\n\n" for each in given) + "Therefore\n\n"
    return [each for each in judge(loads(f"{before}$${claim}$$\n")) if each.first_line > before.count("\n")]


@pytest.mark.parametrize(
    ("declare", "given", "claim"),
    [
        ([], ["3p + 2q = 7", "p - q = 4"], "p = 3"),
        ([], ["p q = p w"], "q = w"),
        ([], [], r"\sqrt{4 - 4w + w^2} = 2 - w"),
        ([], [], r"\cosh^2 w - \sinh^2 w = 1"),
        ([], [], r"e^{2w} \ge 1 + 2w"),
        ([], ["p > q"], "w p > w q"),
        (["positive p, q"], ["p < q"], r"\frac{q}{p + q} > \frac12"),
        ([], ["w^2 = 7"], r"w \approx 2.646"),
        ([], [], r"\sqrt{10^{14} + 2} - 10^7 \approx 1.0 \times 10^{-7}"),
        ([], [], r"90\,\mathrm{km/h} = 25\,\mathrm{m/s}"),
        (MOVING, [r"m \dot q^2 + k q^2 = W"], r"m \ddot q = -k q"),
        (MOVING, [r"\dot q = k q", "q(0) = m"], "q = m e^{k t}"),
        (["positive c"], [], r"\int_0^c \frac{dw}{\sqrt{c^2 - w^2}} = \frac{\pi}{2}"),
        ([], [], r"|\vec p - \vec q| \le |\vec p| + |\vec q|"),
        ([], [r"\vec w = \vec p \times \vec q"], r"\vec w \cdot \vec p = 0"),
    ],
)
def test_what_prove_upholds_check_upholds(declare, given, claim):
    outcome = prove(claim, given, declare)
    assert outcome.verdict in HOLDS
    assert [each.verdict for each in last_claims(declare, given, claim)] == [outcome.verdict]


@pytest.mark.parametrize(
    ("declare", "given", "claim"),
    [
        ([], [], r"2\,\mathrm{kg} = 2\,\mathrm{m}"),
        ([], [], r"2 \times 3\,\mathrm{m} = 6\,\mathrm{s}"),
        ([], [r"w = 2\,\mathrm{m}"], r"2 w = 4\,\mathrm{s}"),
        ([], ["3p + 2q = 7", "p - q = 4"], "p = 4"),
        ([], ["p > 2", "p < 1"], "p > 50"),
        ([], [], r"e^{2w} \le 2w"),
        (MOVING, [r"\dot q = k q", "q(0) = m"], "q = m e^{2 k t}"),
    ],
)
def test_what_prove_does_not_uphold_check_does_not(declare, given, claim):
    assert prove(claim, given, declare).verdict not in HOLDS
    (last,) = last_claims(declare, given, claim)
    assert last.verdict not in HOLDS


def test_a_condition_does_not_just_restate_an_inequality():
    (last,) = last_claims([], [], r"\frac{p}{4} \le \frac{q}{w}")
    assert last.verdict not in HOLDS


def test_limits_that_may_be_of_either_variable_are_not_blamed():
    line = r"\int_0^1 \left[\int_0^3 2 x y\,dx\right] dy = \int_0^1 \left[x^2 y\right]_0^3 dy"
    assert [each.verdict == "wrong" for each in last_claims([], [], line)] == [False]


def test_no_condition_is_offered_that_the_text_rules_out():
    text = "Let $k > 0$. We have\n\n$$k p < w$$\n\nTherefore\n\n$$p > w/k$$\n"
    assert list(judge(loads(text)))[-1].verdict not in HOLDS
