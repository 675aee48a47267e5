"""The derivations on the page about wider mathematics build, and their false twins do not."""

import re
from contextlib import nullcontext
from pathlib import Path

import pytest
from click.testing import CliRunner

from kepler_sym import DerivationError, constants, derivation, during, t, varying, vector
from kepler_sym.cli import main

PAGE = (Path(__file__).parents[2] / "docs" / "wider.md").read_text("utf-8")
(SOURCE,) = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
x, y, t_1 = constants("x y t_1")
epsilon, k = constants("epsilon k", positive=True)
r = varying("r")
a, b = vector("a b")


def build(folder, source, formats):
    (folder / "wider.py").write_text(source, "utf-8")
    return CliRunner().invoke(main, ["build", str(folder / "wider.py"), "--out", folder, "--format", formats])


def test_they_build_and_say_what_they_rest_on(tmp_path):
    built = build(tmp_path, SOURCE, "md,html,pdf,tex")
    assert built.exit_code == 0, built.output
    page = (tmp_path / "wider.md").read_text("utf-8")
    assert r"\boxed{\theta \approx" in page
    assert "Holds to order 1 in " in page
    assert r"\nabla" in page
    assert r"\partial x" not in page


@pytest.mark.parametrize(
    ("right", "wrong", "name"),
    [
        (r"\sqrt{g/l}", r"\sqrt{l/g}", "pendulum"),
        ("to_order(1,", "to_order(3,", "pendulum"),
        (r"\frac{1}{2 \sinh", r"\frac{1}{2 \cosh", "mean_energy"),
        (r"\omega} - 1}", r"\omega} + 1}", "mean_energy"),
        (r"\beta > 0", r"\beta < 0", "mean_energy"),
        (r"\nabla^2\vec E = \frac", r"\nabla^2\vec E = -\frac", "waves"),
        ("[gauss, ampere]", "[ampere]", "waves"),
    ],
)
def test_a_false_twin_is_refused(tmp_path, right, wrong, name):
    assert right in SOURCE
    built = build(tmp_path, SOURCE.replace(right, wrong), "md")
    assert built.exit_code == 1
    assert f"in {name}:" in built.output


def verified(argument):
    return derivation("A result")(argument).verify()


def test_the_order_is_carried_through_later_lines():
    def squared(d):
        return d.suppose(r"x = e^\epsilon").to_order(1, epsilon).then(r"x^2 = (1 + \epsilon)^2")

    result = verified(squared)
    assert r"\approx" in result.conclusion.latex
    assert str(result.assumptions[-1]) == "O(epsilon**2)"


@pytest.mark.parametrize(
    ("definition", "conclusion"),
    [
        (r"\epsilon^2 y = 1 - x", "y = 0"),
        (r"y = \frac{1 - x}{\epsilon^2}", "y = 0"),
        (r"k y = 1 - x, k = \epsilon^2", "y = 0"),
        (r"k y = 1 - x, \epsilon = \sin k", "y = 0"),
        (r"\epsilon^2 y = 1 - x, \epsilon = 0.1", "y = 0"),
        (r"y^2 = 1 - x", "y = 0"),
        (r"k y^3 = 1 - x", "y = 0"),
        (r"y^2 + t_1^2 = 1 - x", "y = 0"),
        (r"(y - k)^2 (1 + y^2) = 1 - x", "2y = 2k"),
        (r"y t_1 = 1 - x, t_1 = y", "y = 0"),
        (r"y = \sqrt{1 - x}", "y = 0"),
    ],
)
def test_what_was_left_out_must_stay_small(definition, conclusion):
    def argument(d):
        flat = d.suppose(r"x = \cos\epsilon").to_order(1, epsilon)
        return flat.then(conclusion, using=[d.suppose(definition)])

    with pytest.raises(DerivationError):
        verified(argument)


def test_a_name_that_vanishes_with_the_small_quantity_is_not_divided_by():
    def argument(d):
        d.define(k, epsilon**2)
        flat = d.suppose(r"x = \cos\epsilon").to_order(1, epsilon)
        return flat.then("y = 0", using=[d.suppose("k y = 1 - x")])

    with pytest.raises(DerivationError, match=r"may not hold to order 1 in .: it needs k > 0"):
        verified(argument)


TIES = {
    "a definition": lambda d: d.define(x, 1 / epsilon**2),
    "two definitions": lambda d: (d.define(k, epsilon**2), d.define(x, 1 / k)),
    "the definition of what is small": lambda d: (d.suppose(x > 0), d.define(epsilon, 1 / x)),
    "a hypothesis": lambda d: d.suppose(r"x \epsilon^2 = 1"),
    "two hypotheses": lambda d: d.suppose(r"x k = 1, k = \epsilon^2"),
    "a bound": lambda d: d.suppose(r"x \epsilon^2 > 1"),
    "an antiderivative": lambda d: (d.antiderivative(r, 1 / epsilon**2), d.suppose(r"x = \dot r")),
}


@pytest.mark.parametrize("tie", TIES)
@pytest.mark.parametrize(
    "steps",
    [
        lambda d: d.axiom(r"y = 1 - \cos\epsilon").to_order(1, epsilon).multiply(x),
        lambda d: d.axiom(r"y = x (1 - \cos\epsilon)").to_order(1, epsilon),
    ],
    ids=["afterwards", "in the expansion"],
)
def test_a_symbol_that_grows_as_the_small_quantity_shrinks_counts_uncited(tie, steps):
    with pytest.raises(DerivationError, match="may not hold to order 1"):
        verified(lambda d: TIES[tie](d) and steps(d))


@pytest.mark.parametrize("is_cited", [False, True])
def test_so_does_one_that_is_tied_to_it_later(is_cited):
    def flat(d):
        return d.axiom(r"y = x (1 - \cos\epsilon)").to_order(1, epsilon)

    def argument(d):
        line = d.recall(derivation("Flat")(flat)) if is_cited else flat(d)
        d.suppose(r"x \epsilon^2 = 1")
        return line

    with pytest.raises(DerivationError, match=r"may not hold to order 1 in .: x.² = 1 cannot hold"):
        verified(argument)


@pytest.mark.parametrize("is_cited", [False, True])
@pytest.mark.parametrize(
    "steps",
    [
        lambda d: d.axiom(r"y = (1 - \cos\epsilon)/k").to_order(1, epsilon, "0"),
        lambda d: d.axiom(r"y = 1 - \cos\epsilon").to_order(1, epsilon).divide(k),
    ],
    ids=["in the expansion", "afterwards"],
)
@pytest.mark.parametrize(("tie", "builds"), [(r"k = \epsilon^2", False), (r"k = 1 + \epsilon^2", True)])
def test_a_later_law_may_break_a_bound_that_was_used(is_cited, steps, tie, builds):
    def argument(d):
        line = d.recall(derivation("Flat")(steps)) if is_cited else steps(d)
        d.suppose(tie)
        return line

    with nullcontext() if builds else pytest.raises(DerivationError, match="it needs k > 0"):
        verified(argument)


def test_an_angle_is_tied_to_the_point_that_named_it():
    def argument(d):
        d.suppose(epsilon < 1)
        d.angle(x, (epsilon, r"\sqrt{1 - \epsilon^2}"), 1)
        d.suppose(r"\cos x > 0")
        return d.axiom(r"y = \epsilon^2 / \cos x").to_order(1, epsilon, "0")

    with pytest.raises(DerivationError, match="it needs cos x > 0"):
        verified(argument)


def test_a_hypothesis_that_the_exact_line_used_still_counts():
    def argument(d):
        exact = d.axiom(r"y = 1 - \cos\epsilon, x y = 1").then(r"y = 1 - \cos\epsilon")
        return exact.to_order(1, epsilon).multiply(x)

    with pytest.raises(DerivationError, match="may not hold to order 1"):
        verified(argument)


@pytest.mark.parametrize(
    "argument",
    [
        lambda d: d.define(k, epsilon**2) and d.axiom(r"y = (1 - \cos\epsilon)/k").to_order(1, epsilon, "0"),
        lambda d: d.suppose("x y = 1") and d.axiom(r"y = 1 - \cos\epsilon").to_order(1, epsilon).multiply(x),
        lambda d: d.suppose(r"x \ne 0") and d.axiom(r"y = \sin x").to_order(1, x).divide(x),
        lambda d: d.suppose(r"x \ne 0") and d.axiom(r"y = \sin x").to_order(1, x).then("y/x = 1"),
    ],
)
def test_a_bound_that_fails_in_the_limit_is_named_as_the_cause(argument):
    with pytest.raises(DerivationError, match="may not hold to order 1"):
        verified(argument)


@pytest.mark.parametrize(
    "argument",
    [
        lambda d: d.define(x, 1 + epsilon) and d.axiom(r"y = \cos\epsilon").to_order(1, epsilon).multiply(x),
        lambda d: d.define(x, 1 / epsilon) and d.axiom(r"y = \cos\epsilon").to_order(1, epsilon).multiply(k),
        lambda d: d.axiom(r"y = \frac{\sin\epsilon}{\epsilon}").to_order(1, epsilon, "1").divide(k),
        lambda d: d.axiom(r"y = x (1 - \cos\epsilon)").to_order(
            1, epsilon, "1/2", using=[d.define(x, epsilon**-2)]
        ),
    ],
)
def test_a_tie_that_magnifies_nothing_is_no_obstacle(argument):
    assert r"\approx" in derivation("Harmless")(argument).derive().latex


def test_an_expansion_does_not_use_an_approximate_line():
    def argument(d):
        flat = d.suppose(r"x = \cos\epsilon").to_order(1, epsilon)
        return d.suppose(r"y = \frac{1 - x}{\epsilon^2}").to_order(1, epsilon, "0", using=[flat])

    with pytest.raises(DerivationError, match="cannot use an approximate line"):
        verified(argument)


@pytest.mark.parametrize(("factor", "builds"), [("k", True), ("-k", False)])
def test_an_integrand_may_be_rewritten_as_a_derivative(factor, builds):
    def argument(d):
        d.suppose(during(t, t_1))
        law = d.suppose(r"\sin r = k \dot r")
        return law.then(rf"\int_{{t_0}}^{{t_1}} \sin r \, dt = {factor}\,(r(t_1) - r(t_0))")

    if builds:
        assert verified(argument)
    else:
        with pytest.raises(DerivationError):
            verified(argument)


def test_a_defined_quantity_is_expanded():
    result = verified(lambda d: d.define(x, 1 / (1 + epsilon)).to_order(1, epsilon))
    assert result.conclusion.latex == r"x \approx 1 - \epsilon"


def test_an_expansion_that_drops_nothing_stays_exact():
    result = verified(lambda d: d.suppose(r"x = 1 + \epsilon").to_order(1, epsilon, r"1 + \epsilon"))
    assert result.conclusion.latex == r"x = 1 + \epsilon"


def test_an_approximation_does_not_launder_assumptions_that_clash():
    def argument(d):
        return d.suppose(r"x = e^\epsilon, y^2 = -x").then(r"y^2 = -e^\epsilon").to_order(1, epsilon)

    cited = derivation("Absurd")(argument)
    with pytest.raises(DerivationError, match="assumptions"):
        verified(lambda d: d.recall(cited))


def test_numbers_may_be_put_into_an_approximation():
    def argument(d):
        linear = d.suppose(r"x = e^\epsilon").to_order(1, epsilon)
        return linear.then("x = 1.1", using=[d.suppose(r"\epsilon = 0.1")])

    assert r"\approx" in derivation("A number")(argument).derive().latex


@pytest.mark.parametrize(("kept", "builds"), [(r"(1 - \epsilon) \vec b", True), (r"\vec b", False)])
def test_a_vector_is_expanded(kept, builds):
    def argument(d):
        return d.suppose(r"\vec a = \frac{\vec b}{1 + \epsilon}").to_order(1, epsilon, kept)

    if builds:
        assert r"\approx" in verified(argument).conclusion.latex
    else:
        with pytest.raises(DerivationError, match="does not follow"):
            verified(argument)


def test_an_exact_line_and_its_truncation_are_not_used_together():
    def argument(d):
        exact = d.suppose(r"\ddot r = -\sin r")
        return exact.to_order(1, r).then(r"\sin r = r", using=[exact])

    with pytest.raises(DerivationError, match=r"zero|no values"):
        verified(argument)


@pytest.mark.parametrize(("sign", "builds"), [("-", True), ("", False)])
def test_a_line_about_operators_rests_on_its_commutator(sign, builds):
    def argument(d):
        d.declare("operator a, N")
        laws = [d.axiom(r"[a, a^\dagger] = 1"), d.suppose(r"N = a^\dagger a")]
        return d.show(f"[N, a] = {sign}a", using=laws)

    if builds:
        assert len(verified(argument).assumptions) == 2
    else:
        with pytest.raises(DerivationError, match="does not follow"):
            verified(argument)
