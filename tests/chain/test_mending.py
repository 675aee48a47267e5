"""A step that fails says what would mend it, and the newcomer's first tries point the right way."""

import pytest
from sympy import I, exp, oo, pi, sqrt

from kepler_sym import DerivationError, constants, derivation, during, equal, integral, t, variable, varying

a, b, c, q = constants("a b c q")
k, omega = constants("k omega", positive=True)
N = constants("N", integer=True)
x, s = varying("x"), variable("s")


def verified(argument):
    return derivation("Attempt")(argument).verify()


def refusal(argument):
    with pytest.raises(DerivationError) as caught:
        verified(argument)
    return str(caught.value)


def mend(argument):
    return refusal(argument).partition("mend:")[2].strip()


def test_a_forgotten_line_is_named_by_its_place():
    def attempt(d):
        d.suppose("q = k + 1")
        d.suppose("b = 2c")
        return d.suppose("a = b + c").then("a = 3c")

    line = attempt.__code__.co_firstlineno + 2
    assert mend(attempt) == f"it follows if you also cite the line at test_mending.py:{line}, b = 2c"


def test_a_forgotten_definition_and_a_named_line_are_both_offered():
    @derivation("Earlier")
    def earlier(d):
        d.suppose("c = 2q").named("double")
        d.define(b, c + 1)
        return d.suppose("a = b")

    advice = mend(lambda d: d.show("a = 2q + 1", using=[earlier]))
    assert "the definition of b, b = " in advice
    assert 'earlier.line("double"), c = 2q' in advice


@pytest.mark.parametrize(
    ("given", "line", "advice"),
    [
        ("a b = a c", "b = c", "it follows if a ≠ 0"),
        ("a^2 = k^2", "a = k", "it follows if a > 0"),
        ("a = b + c", "b = a + c", "this follows instead: b = a − c"),
        (r"x = a \sin\omega t", r"\dot x = a \cos\omega t", "this follows instead: ẋ = ωa cos(ωt)"),
    ],
)
def test_a_missing_condition_or_a_small_edit(given, line, advice):
    assert advice in mend(lambda d: d.suppose(given).then(line))


def test_nothing_is_offered_where_nothing_small_helps():
    assert not mend(lambda d: d.suppose("a = b + 1").then(r"c^3 + \sin c = q^5 - e^q"))


def test_a_hypothesis_that_was_discharged_is_not_offered():
    def attempt(d):
        case = d.suppose("a = k")
        case.then("2a = 2k").discharge(case)
        return d.show("3a = 3k")

    assert "cite" not in mend(attempt)


@pytest.mark.parametrize(
    ("line", "need"),
    [
        (r"\frac{a - b}{a - b} = 1", "a − b ≠ 0"),
        (r"\sqrt{a}^2 = a", "a ≥ 0"),
        (r"\ln(a k) = \ln a + \ln k", "a > 0"),
        (r"\sum_{j=1}^N j = \frac{N (N + 1)}{2}", "N ≥ 1"),
    ],
)
def test_what_a_line_needs_to_have_a_value_is_named(line, need):
    assert f"first that {need}" in refusal(lambda d: d.show(line))
    assert verified(
        lambda d: d.suppose(need.replace("−", "-").replace("≠", r"\ne").replace("≥", r"\ge")) and d.show(line)
    )


def test_initial_conditions_need_their_instant():
    def solve(d):
        start = d.suppose(r"x(0) = a, \dot x(0) = 0")
        return d.axiom(r"\ddot x = -\omega^2 x").then(r"x = a \cos\omega t", using=[start])

    assert "d.suppose(during(t, 0))" in refusal(solve)
    assert verified(lambda d: d.suppose(during(t, 0)) and solve(d))


@pytest.mark.parametrize(
    ("attempt", "advice"),
    [
        (lambda d: d.show(r"\sum_{j=1}^k 1 = k"), 'constants("k", integer=True)'),
        (lambda d: d.show(r"\sum_{n=0}^\infty q^n = \frac{1}{1 - q}"), "it follows if |q| < 1"),
        (lambda d: d.define(x, exp(I * omega * t)), 'd.declare("complex z"'),
        (lambda d: d.suppose(equal(x, a * exp(I * omega * t))), 'd.declare("complex x")'),
        (lambda d: d.show(equal(integral(exp(-a * s**2), s, -oo, oo), sqrt(pi / a))), "it follows if a > 0"),
        (lambda d: d.show(r"\int_0^1 u \, du = u"), "u is not a known symbol"),
    ],
)
def test_wider_mathematics_is_told_its_remedy(attempt, advice):
    assert advice in refusal(attempt)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda d: d.show(r"\sum_{n=0}^\infty \frac{1}{n!} = e"),
        lambda d: d.show(r"\int_{-\infty}^\infty e^{-u^2} du = \sqrt\pi"),
        lambda d: d.define(a, integral(exp(-(s**2)), s, -oo, oo)).then(r"a^2 = \pi"),
        lambda d: d.declare("complex z", "function z(t)") or d.suppose(r"z = e^{i\omega t}").differentiate(),
    ],
)
def test_wider_mathematics_builds(attempt):
    assert verified(attempt)


def test_an_integral_that_diverges_cannot_be_named():
    assert "converge" in refusal(lambda d: d.define(a, integral(exp(s**2), s, 0, oo)))
