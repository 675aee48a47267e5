"""A Theorem comes from a rule, and stays as it came."""

import copy
import dataclasses
import pickle
from types import SimpleNamespace

import pytest

from kepler_sym import kernel
from kepler_sym.kernel.errors import Rejected
from kepler_sym.kernel.theorem import Basis, Theorem


def test_it_cannot_be_constructed_or_subclassed(f):
    with pytest.raises(TypeError):
        Theorem(f("1 == 0"), Basis())
    with pytest.raises(TypeError):
        type("Forged", (Theorem,), {})


def test_it_cannot_be_changed(f, given):
    theorem = given("x > 0")
    for name in ("statement", "basis", "assumptions", "other"):
        with pytest.raises(TypeError):
            setattr(theorem, name, f("1 == 0"))
        with pytest.raises(TypeError):
            delattr(theorem, name)
    for part, name in ((theorem.basis, "assumptions"), (theorem.statement, "op")):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(part, name, ())


@pytest.mark.parametrize("store", [pickle.dumps, copy.copy, copy.deepcopy])
def test_it_cannot_be_stored(given, store):
    with pytest.raises(TypeError):
        store(given("x > 0"))


def test_no_rule_takes_a_lookalike(f, given):
    def fake(text):
        return SimpleNamespace(statement=f(text), basis=Basis(), assumptions=())

    now = given("during(t0)")
    for attempt in (
        lambda: kernel.assume(f("x > 0"), fake("1 == 0")),
        lambda: kernel.algebra(f("x > 0"), [fake("x > 0")]),
        lambda: kernel.evaluate(f("x > 0"), [fake("x == 1")]),
        lambda: kernel.conjoin(fake("1 == 0")),
        lambda: kernel.split(fake("1 == 0")),
        lambda: kernel.apply(given("implies(x > 0, y > 0)"), fake("x > 0")),
        lambda: kernel.cases(given("implies(x > 0, y > 0)"), fake("implies(not x > 0, y > 0)")),
        lambda: kernel.discharge(fake("1 == 0"), f("x > 0")),
        lambda: kernel.cut(given("1 == 0"), fake("1 == 0")),
        lambda: kernel.instantiate(fake("x == 0"), {}),
        lambda: kernel.differentiate(fake("p == 0"), f("t")),
        lambda: kernel.at(given("p == 0"), fake("during(t0)")),
        lambda: kernel.constant(fake("D(p) == 0"), now),
        lambda: kernel.integrate(fake("D(p) == 0"), now, now),
        lambda: kernel.angle(f("a"), fake("x**2 + y**2 == 1")),
    ):
        with pytest.raises(Rejected, match="not a theorem"):
            attempt()


def test_assumptions_are_gathered_in_order_each_once(f, prove):
    theorem = prove("x*y > 0", "y > 0", "x > 0", "y > 0")
    assert theorem.assumptions == (f("y > 0"), f("x > 0"))


def test_it_keeps_its_rule_and_its_premises(f, given, prove):
    law, now = given("p == 2*q"), given("during(t0)")
    slope = kernel.differentiate(law, f("t"))
    there = kernel.at(slope, now)
    assert (there.rule, there.premises) == ("at", (slope, now))
    assert (slope.rule, slope.premises, law.rule, law.premises) == ("differentiate", (law,), "assume", ())
    solved = prove("x == y", "x + y == 2*z", "2*x == 2*z")
    assert solved.rule == "algebra"
    assert kernel.algebra(solved.statement, solved.premises, solved.arguments["certificate"]).statement == f(
        "x == y"
    )
    with pytest.raises(Rejected):
        kernel.algebra(solved.statement, solved.premises)
