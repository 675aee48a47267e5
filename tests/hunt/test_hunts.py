"""A seeded run of each generator catches nothing, and each catches a bug that is planted for it."""

import inspect
import sys
from collections import Counter

import pytest

from kepler_sym import kernel
from kepler_sym.engine import deciding
from kepler_sym.kernel import expansion, logic
from kepler_sym.terms import forget

from . import fixes, rules, steps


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
    seen, caught = hunted(rules, 450)
    returns = {
        name: str(each.__annotations__.get("return"))
        for name, each in inspect.getmembers(kernel, inspect.isfunction)
    }
    assert caught == []
    assert [name for name in returns if "Theorem" in returns[name] and seen[name] < 100] == []
    assert seen["met a model"] > 0.8 * seen["tried"]


def test_a_slope_that_gives_a_sign_is_caught(plant):
    plant(expansion, "has_corner", lambda _: False)
    assert any(rules.hunt(seed)[1] for seed in range(450))


def test_a_discharged_assumption_that_varies_is_caught(plant):
    plant(logic, "variables", lambda _: ())
    assert any(rules.hunt(seed)[1] for seed in range(450))


def test_no_false_step_is_proved():
    seen, caught = hunted(steps, 600)
    assert caught == []
    assert all(seen[each.__name__] for each in steps.MAKERS) and seen["prove wrong"] > 400


def test_a_proof_from_a_forced_zero_is_caught(plant):
    plant(deciding, "vacuity_of", lambda *_: None)
    assert any(steps.hunt(seed)[1] for seed in range(600))


def test_no_right_document_is_changed():
    seen, caught = hunted(fixes, 1000)
    assert caught == []
    assert seen["proved"] > 2000


def test_a_fix_for_every_slip_is_caught(plant):
    plant(sys.modules["kepler_sym.lint.judge"], "is_borne_out", lambda *_: True)
    assert any(fixes.hunt(seed)[1] for seed in range(1000))
