"""A seeded run of each generator catches nothing, and each catches a bug that is planted for it."""

import inspect
from collections import Counter

import pytest

from kepler_sym import kernel
from kepler_sym.engine import deciding
from kepler_sym.kernel import expansion, logic, sums
from kepler_sym.lint.rules import slip
from kepler_sym.terms import forget

from . import analysis, fixes, rules, steps


def hunted(generator, seeds):
    seen, caught = Counter(), []
    for seed in range(seeds):
        counts, found = generator.hunt(seed)
        seen, caught = seen + counts, caught + found
    return seen, caught


@pytest.fixture
def plant(monkeypatch):
    """Nothing that was remembered may hide the bug, or outlive it."""
    forget()
    yield monkeypatch.setattr
    forget()


def test_no_derivation_ends_in_a_false_theorem():
    seen, caught = hunted(rules, 300)
    more, also_caught = hunted(analysis, 100)
    returns = {
        name: str(each.__annotations__.get("return"))
        for name, each in inspect.getmembers(kernel, inspect.isfunction)
    }
    assert caught + also_caught == []
    assert [
        name for name in returns if "Theorem" in returns[name] and seen[name] < 60 and more[name] < 5
    ] == []
    assert all(each["met a model"] > 0.8 * each["tried"] for each in (seen, more))


def test_a_slope_that_gives_a_sign_is_caught(plant):
    plant(expansion, "has_corner", lambda _: False)
    assert any(rules.hunt(seed)[1] for seed in range(450))


def test_a_discharged_assumption_that_varies_is_caught(plant):
    plant(logic, "variables", lambda _: ())
    assert any(rules.hunt(seed)[1] for seed in range(450))


def test_a_sum_that_telescopes_one_term_too_far_is_caught(plant):
    right = sums.telescoping

    def careless(total, primitive, point, end):
        demands, value = right(total, primitive, point, end)
        return [each for each in demands if getattr(each, "rhs", None) != end], value

    plant(sums, "telescoping", careless)
    plant(kernel, "telescoping", careless)
    assert any(analysis.hunt(seed)[1] for seed in range(100))


def test_no_false_step_is_proved():
    seen, caught = hunted(steps, 450)
    assert caught == []
    assert all(seen[each.__name__] for each in steps.MAKERS) and seen["prove wrong"] > 300


def test_a_proof_from_a_forced_zero_is_caught(plant):
    plant(deciding, "vacuity_of", lambda *_: None)
    assert any(steps.hunt(seed)[1] for seed in range(600))


def test_no_right_document_is_changed():
    seen, caught = hunted(fixes, 600)
    assert caught == []
    assert seen["proved"] > 1200


def test_a_fix_for_every_slip_is_caught(plant):
    plant(slip, "is_borne_out", lambda *_: True)
    assert any(fixes.hunt(seed)[1] for seed in range(1000))
