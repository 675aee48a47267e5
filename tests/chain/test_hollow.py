"""Derivations with a false or hollow result are refused with their cause, and each true twin builds."""

import pytest

from kepler_sym import DerivationError, constants, derivation, during, t, variable, varying

a, b, c, j, n, s, t_1 = constants("a b c j n s t_1")
z = variable("z")
q, K = varying("q K")
h, f, g = varying("h f g", z)
U, W = varying("U W", z, t)


def argued(*lines):
    """All but the last are supposed."""

    def argument(d):
        given = [d.suppose(each) for each in lines[:-1]]
        return d.show(lines[-1], using=given)

    return derivation("An argument")(argument)


def wave(first, second, factor):
    return (
        rf"\frac{{\partial {first}}}{{\partial z}} = \frac{{\partial {second}}}{{\partial t}}",
        rf"\frac{{\partial {second}}}{{\partial z}} = c \frac{{\partial {first}}}{{\partial t}}",
        rf"\frac{{\partial^2 {first}}}{{\partial z^2}} = {factor}\frac{{\partial^2 {first}}}{{\partial t^2}}",
    )


TWINS = {
    "contradict each other": (
        ("h = z^2", "h = 4z - 4", "a = 5"),
        ("h = z^3", "f = 3z - 2", "h - f = z^3 - 3z + 2"),
    ),
    "not shown to be defined": (
        (r"\sum_{j=1}^\infty j^2 = \sum_{j=1}^\infty j^2",),
        (r"\sum_{j=1}^\infty 2^{-j} = 1",),
    ),
    "nor the value of anything that looks like it": (
        (r"a = \pm 3", r"b = \pm 3", "a = b"),
        ("a^2 = 9", "b^2 = 9", "|a| = |b|"),
    ),
    "has no corner": (
        (r"\frac{d}{dt}(c|q|)^2 = 2c^2 q\dot q", r"q \neq 0"),
        (r"q \neq 0", r"\frac{d}{dt}(c|q|)^2 = 2c^2 q\dot q"),
    ),
    "known only where its base is positive": (("a = s^n", "s > 0"), ("a = s^n", "s > 0", "a > 0")),
    "holds q fixed": (
        (r"K = \dot q^2", r"\frac{\partial K}{\partial t} = 2\dot q\ddot q"),
        (r"K = \dot q^2", r"\frac{dK}{dt} = 2\dot q\ddot q"),
    ),
    "making a and b zero": (
        ("q = a t - b t^2", r"\dot q = 0", "q = 3ab"),
        (during(t, t_1), "q = a t - b t^2", r"\dot q(t_1) = 0", "4 b q(t_1) = a^2"),
    ),
    "does not vary with t": (wave("f", "g", "3c"), wave("U", "W", "c")),
}


@pytest.mark.parametrize("cause", TWINS)
def test_a_hollow_result_is_refused_and_its_twin_builds(cause):
    hollow, true = TWINS[cause]
    with pytest.raises(DerivationError, match=cause):
        argued(*hollow).verify()
    assert argued(*true).verify().theorem


def test_a_zero_that_was_shown_does_not_make_a_hollow_result_sound():
    def argument(d):
        given = [d.suppose("q = a t - b t^2"), d.suppose(r"\dot q = 0")]
        zeros = [d.show(each, using=given) for each in ("b = 0", "a = 0")]
        return d.show("q = 3ab", using=[*given, *zeros])

    with pytest.raises(DerivationError, match="zero"):
        derivation("An argument")(argument).verify()


def test_a_condition_may_not_force_a_zero_either():
    with pytest.raises(DerivationError, match="zero"):
        argued(r"a + b = 0, a - 2b = 0 \implies a = 5b").verify()
