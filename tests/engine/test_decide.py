"""The one engine: what it grants, what it refuses, and that its answers carry their evidence."""

from dataclasses import replace

import pytest

from kepler_sym import kernel
from kepler_sym.engine import (
    Effort,
    Emptiness,
    Granted,
    Proved,
    Question,
    Refuted,
    Unknown,
    Vacuous,
    Witness,
    decide,
    repairs,
)
from kepler_sym.meaning import read_step
from kepler_sym.notation import to_plain


def question(claim, *given, granted=Granted.CONDITIONS, effort=Effort.FULL, declare=()):
    step = read_step(claim, given, declare)
    return Question(step.claims[0], (*step.givens, *step.declared), granted, effort, step.implicit)


def test_each_grant_proves_more_than_the_one_before():
    assert not isinstance(decide(question("p/p = 1", granted=Granted.NOTHING)), Proved)
    assert isinstance(decide(question("p/p = 1", granted=Granted.CONVENTIONS)), Proved)
    assert isinstance(decide(question("p = 3", "p^2 = 9", granted=Granted.CONVENTIONS)), Refuted)
    answer = decide(question("p = 3", "p^2 = 9"))
    assert [to_plain(each) for each in answer.conditions] == ["p > 0"]
    assert answer.conditions[0] in answer.theorem.assumptions


def test_only_full_effort_refutes():
    assert isinstance(decide(question("p = 4", "2p = 6", effort=Effort.TACTICS)), Unknown)
    assert float(decide(question("p = 4", "2p = 6")).counterexample.left[0]) == 3


def test_a_proof_from_theorems_rests_on_what_they_rest_on():
    asked = question("p = 3", "2p = 6", granted=Granted.NOTHING)
    answer = decide(replace(asked, premises=(kernel.assume(asked.premises[0]),)))
    assert answer.theorem.assumptions == asked.premises


@pytest.mark.parametrize("effort", Effort)
@pytest.mark.parametrize("given", [("p = 1", "p = 2"), ("p^2 + 1 = 0",), (r"\dot q = q", r"\dot q = 1")])
def test_nothing_is_proved_from_premises_that_no_case_meets(given, effort):
    assert not isinstance(decide(question("w = 7", *given, effort=effort)), Proved)


def test_a_goal_with_no_value_is_told_from_a_contradiction():
    assert decide(question("w = 7", "p = 1", "p = 2")) == Vacuous(Emptiness.CONTRADICTION)
    assert decide(question(r"\ln p = 7", "p < 0")) == Vacuous(Emptiness.UNDEFINED)


@pytest.mark.parametrize("effort", Effort)
def test_units_are_never_dropped(effort):
    assert decide(question(r"3\,\mathrm{kg} = 3\,\mathrm{s}", effort=effort)) == Refuted(None)


def test_a_figure_is_part_of_the_question():
    coarse, fine = question("2/3 = 0.7"), question("2/3 = 0.70")
    assert len({coarse, fine, question("2/3 = 0.7")}) == 2
    assert isinstance(decide(coarse), Proved)
    assert isinstance(decide(fine), Refuted)


def witnessed(asked):
    return replace(asked, witness=Witness(asked.goal, {each: [each] for each in asked.premises}))


def test_a_witness_narrows_the_premises_and_the_certificate_the_conditions():
    answer = decide(witnessed(question("b = c/a", "w = 2u", "k a b = k c", effort=Effort.SIGNS)))
    assert [to_plain(each) for each in answer.used] == ["kab = kc"]
    assert [to_plain(each) for each in answer.conditions] == ["k ≠ 0"]


def test_premises_that_meet_only_at_a_double_root_of_zero_have_no_generic_witness():
    asked = question("p q = p^2 (1 - w^2)", "q^2 = p^2 (1 - w^2)", "p = q")
    assert Witness(asked.goal, {each: [each] for each in asked.premises}, special=True).sample is None


def test_spare_premises_that_contradict_each_other_prove_nothing():
    bounds = question("w > 7 + p", "p > 2", "2p < 1")
    asked = replace(bounds, premises=(), spare=bounds.premises, effort=Effort.SIGNS)
    assert not isinstance(decide(replace(asked, witness=Witness(asked.goal))), Proved)


@pytest.mark.parametrize(
    ("claim", "given", "mended"),
    [
        ("w = a - b/c", "w c = a c + b", "w = a + b/c"),
        (r"w = \frac{a}{b + c}", "w (b - c) = a", "w = a/(b − c)"),
        (r"w = \sqrt{a^2 + b}", r"w = \sqrt{b^2 + a^2}", "w = √(a² + b²)"),
    ],
)
def test_a_repair_comes_with_its_proof(claim, given, mended):
    edit, proof = next(repairs(question(claim, given, granted=Granted.CONVENTIONS, effort=Effort.SIGNS)))
    assert to_plain(edit.relation) == mended
    assert proof.theorem.statement == edit.relation


def test_a_line_that_no_small_edit_mends_has_no_repair():
    assert list(repairs(question(r"w = \sin a + b^3", "w = a b c", effort=Effort.SIGNS))) == []


@pytest.mark.parametrize(
    "given",
    [
        (r"\sqrt{p^2 + 4} \le p",),
        (r"\frac{p}{p + 2} \ge 1", "p > 0"),
        (r"\frac{p}{p + 2} = 1",),
        ("p = 2/3", "p = 0.6666666666666666"),
        (r"p \ge 10^{18} + 1", r"p \le 10^{18}"),
        (r"\tanh p = 1",),
    ],
)
def test_a_point_that_meets_the_premises_by_rounding_alone_is_no_case(given):
    assert isinstance(decide(question("w = 7", *given)), Vacuous)


@pytest.mark.parametrize(
    "bounds", ["6.62 < p < 6.63", "10^{-35} < p < 10^{-34}", "q < p < 1.001 q", r"0.998 q < p \le 0.999 q"]
)
def test_a_narrow_range_is_a_case(bounds):
    assert isinstance(decide(question("p > 0", bounds, "q > 0", granted=Granted.CONVENTIONS)), Proved)
