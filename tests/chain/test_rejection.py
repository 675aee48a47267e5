"""The known ways to prove something false, each tried as an author could try it."""

import inspect

import pytest
from sympy import Abs, Symbol, cos, sin, sqrt

from kepler_sym import DerivationError, constants, derivation, during, equal, iff, implies, rate, t, varying

a, b, c, t_1 = constants("a b c t_1")
k, w = constants("k w", positive=True)
x, y = varying("x"), varying("y")


def refusal(argument):
    with pytest.raises(DerivationError) as caught:
        derivation("Attempt")(argument).verify()
    return str(caught.value)


def test_a_failed_step_names_its_place_its_sides_and_a_counterexample():
    def slip(d):
        start = d.suppose("a = b + 1")
        return start.then("a^2 = b^2 + 1")

    message = refusal(slip)
    assert message.startswith(
        f"{__file__}:{inspect.getsourcelines(slip)[1] + 2}: in slip: this line does not follow"
    )
    assert "left:   a²" in message
    assert "right:  b² + 1" in message
    assert "counterexample: at a = " in message


@pytest.mark.parametrize(
    "assumptions",
    [
        "a > 0, a < 0",
        "k = -w",
        "a^2 + b^2 = -1",
        r"x = a, \dot x = 1",
        r"\dot x = x, \dot x = 1",
        r"\sin a = 2",
    ],
)
def test_contradictory_assumptions_do_not_build(assumptions):
    def unrelated(d):
        d.suppose(assumptions)
        return d.show("c = c")

    assert "assumptions" in refusal(unrelated)


@pytest.mark.parametrize(
    "either", [implies(a > 0, a < 0), iff(a > 0, a < 0), (a < 0) | (a > 2), ~((a > 0) & (a < 2))], ids=str
)
def test_assumptions_that_clash_through_a_connective(either):
    assert "assumptions" in refusal(lambda d: d.suppose(either & equal(a, 1)))


@pytest.mark.parametrize(
    "assumptions",
    [r"k > 10^{30}, b = 10^{-11}", r"a \ge 0, a \le 0", (a**2 < a - 1) | (a > 5), r"\sin(ka) = 0, a > 0"],
)
def test_assumptions_that_few_cases_meet_do_build(assumptions):
    assert derivation("Narrow")(lambda d: d.suppose(assumptions)).assumptions


def test_assumptions_that_clash_through_a_definition():
    def attempt(d):
        square = d.define(b, a**2)
        return d.show("a = 7", using=[square, d.suppose("b = -1")])

    assert "assumptions" in refusal(attempt)


def test_assumptions_that_clash_between_two_instants():
    def attempt(d):
        d.suppose(during(t, t_1))
        return d.show("0 = 1", using=[d.suppose(r"\dot x = 0, x(t_0) = 0, x(t_1) = 1")])

    assert "assumptions" in refusal(attempt)


@pytest.mark.parametrize("event", ["x = 0", "t = w", "x = w t"])
def test_an_event_is_not_supposed_of_the_whole_motion(event):
    def attempt(d):
        d.suppose(event)
        return d.axiom("x = a t - k t^2")

    assert "did you mean at one" in refusal(attempt)


def test_a_line_that_clashes_with_the_order_of_two_instants():
    def fall(order):
        def attempt(d):
            d.suppose(during(t, t_1))
            d.suppose(order)
            drop = d.axiom(r"\dot x = -k").integrate(upper=t_1)
            return drop.then("t_1 = t_0 - w/k", using=[d.suppose("x(t_0) = 0, x(t_1) = w")])

        return attempt

    assert derivation("Earlier")(fall("t_1 < t_0")).verify()
    assert "contradict each other" in refusal(fall("t_1 > t_0"))


@pytest.mark.parametrize(
    ("attempt", "advice"),
    [
        (lambda d: d.suppose("x = a t").at(0), "not known to include the instant 0"),
        (lambda d: d.suppose(r"\dot x = a").integrate(upper=t_1), "not known to include the instant t₁"),
        (lambda d: d.suppose("a = b").substitute({b: 2}), "a line is needed here"),
        (lambda d: d.show(a == b), "write equal(a, b)"),
        (lambda d: d.show(equal(a, k ** (1 / 3))), "write Rational(1, 3)"),
    ],
)
def test_a_newcomers_slip_is_told_its_remedy(attempt, advice):
    assert advice in refusal(attempt)


def test_citing_an_inconsistent_result_does_not_launder_it():
    absurd = derivation("Absurd")(lambda d: d.suppose("a = 0, a = 1").then("b = 2"))
    assert "assumptions" in refusal(lambda d: d.show("2b = 4", using=[absurd]))


@pytest.mark.parametrize("line", [r"a^2 < 0 \implies a^2 < 1", r"a = b, a \ne b \implies 2a = 2b"])
def test_a_condition_that_nothing_meets_proves_nothing(line):
    assert "no case was found that meets the condition" in refusal(lambda d: d.show(line))


def test_a_factor_that_vanishes_is_not_divided_out():
    def attempt(d):
        same = d.suppose("a = b")
        return same.then("(a - b)(a + b) = (a - b) b").divide(a - b, using=[same])

    assert "a − b ≠ 0" in refusal(attempt)


def test_a_denominator_must_be_proved_not_to_vanish():
    assert "not shown to be defined" in refusal(lambda d: d.show(r"\frac{a}{a} = 1"))
    assert "not shown to be defined" in refusal(lambda d: d.define(b, 1 / a))


@pytest.mark.parametrize("fact", ["x(t_0) = a", r"y = 0 \implies x = a"])
def test_a_fact_about_one_instant_is_not_differentiated(fact):
    assert refusal(lambda d: d.suppose(fact).then(r"\dot x = 0"))
    assert refusal(lambda d: d.suppose(fact).then(r"y = 0 \implies \dot x(t_0) = 0"))


def test_a_conditional_line_is_not_differentiated():
    assert "ẋ = 0" in refusal(lambda d: d.suppose(r"y = 0 \implies x = a").differentiate())


def test_two_instants_are_not_mixed():
    def attempt(d):
        d.suppose(during(t, t_1))
        return d.suppose("x(t_0) = a, y(t_1) = a").then("x = y")

    assert "x = y" in refusal(attempt)


def test_an_instant_must_belong_to_the_motion():
    assert "x(t₁) = a" in refusal(lambda d: d.suppose("x = a").at(t_1))


def test_a_constant_cannot_name_what_varies():
    assert "= 0" in refusal(lambda d: d.define(c, x))


def test_a_hypothesis_that_varies_is_not_discharged():
    def attempt(d):
        still = d.suppose("x = 0")
        return still.differentiate().discharge(still)

    assert "cannot be discharged" in refusal(attempt)


def test_an_obtained_name_is_not_free():
    assert "not free" in refusal(lambda d: d.apply(d.define(a, 1), {a: 2}))


def test_a_name_is_not_obtained_twice():
    one, two = (derivation("Named")(lambda d, n=n: d.define(a, n)) for n in (1, 2))
    assert "already defined" in refusal(lambda d: d.define(a, 1) and d.define(a, 2))
    assert "two different ways" in refusal(lambda d: d.show("1 = 2", using=[one, two]))


def test_definitions_do_not_go_in_a_circle():
    assert refusal(lambda d: d.show("0 = 1", using=[d.define(a, b + 1), d.define(b, a + 1)]))
    assert "a is defined by itself" in refusal(lambda d: d.define(a, a + 1))


def test_a_hypothesis_does_not_establish_itself():
    general = derivation("General")(lambda d: d.suppose("a = 1").named("one").multiply(2))
    assert "that very hypothesis" in refusal(lambda d: d.establish(general.line("one"), using=[general]))


@pytest.mark.parametrize(
    ("given", "claim"),
    [
        (equal(a**2, b**2), equal(a, b)),
        (equal(b, sqrt(a**2)), equal(b, a)),
        (equal(Abs(x), 1), equal(x, 1)),
        (equal(sin(a) ** 2, sin(b) ** 2) & equal(cos(a) ** 2, cos(b) ** 2), equal(sin(a), sin(b))),
        (equal(sin(a), sin(b)) & equal(cos(a), cos(b)), equal(a, b)),
        (equal(rate(x, 2), -x), equal(x, cos(t))),
    ],
)
def test_no_sign_quadrant_or_solution_is_lost(given, claim):
    assert "line:" in refusal(lambda d: d.suppose(given).then(claim))


def test_solving_does_not_pick_a_root_that_is_not_forced():
    assert "does not follow" in refusal(lambda d: d.suppose("a^2 = k^2").solve_for(a))


def test_the_sign_that_a_name_was_declared_with_is_proved():
    assert "k > 0" in refusal(lambda d: d.define(k, a**2))


def test_a_printed_name_has_one_meaning():
    assert "both written x" in refusal(
        lambda d: d.suppose(equal(x, 1)) and d.suppose(equal(constants("x") * y, varying("x", y)))
    )


def test_one_name_has_one_declared_sign():
    assert "different signs" in refusal(
        lambda d: d.show("k > 0") and d.show(equal(Symbol("k", negative=True), a))
    )


@pytest.mark.parametrize(
    ("argument", "complaint"),
    [
        (lambda d: d.show("z = z"), "z is not a known symbol"),
        (lambda d: d.show(r"a = \frac{"), "in <lambda>"),
        (lambda d: d.show("a = a", using=[b]), "b has no definition"),
        (lambda d: d.show("a = a", using=d.show("b = b")), "takes a list"),
        (lambda d: d.suppose("a = 1").substitute(d.suppose("b = 2")), "nothing to substitute"),
        (lambda d: d.say("The angle $\theta$."), "a backslash was lost"),
        (lambda d: d.show("a = \frac{a}{1}"), "a backslash was lost"),
        (lambda d: None, "must return one of its own"),
    ],
)
def test_a_mistake_is_explained(argument, complaint):
    assert complaint in refusal(argument)


def test_a_result_does_not_use_itself():
    @derivation("Circle")
    def circle(d):
        return d.show("a = 1", using=[circle])

    with pytest.raises(DerivationError, match="its own derivation"):
        circle.verify()


@pytest.mark.parametrize(
    "supposed", [r"\sqrt{a^2 + 1} = a", r"\cosh a = \sinh a", "a = 1/3, a = 0.3333333333333333"]
)
def test_assumptions_that_hold_by_rounding_alone_are_refused(supposed):
    assert "contradict each other" in refusal(lambda d: d.show("a = 7", using=[d.suppose(supposed)]))
