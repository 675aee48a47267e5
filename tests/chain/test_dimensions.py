"""Dimensions in derivations: a warning, or an error for those who ask."""

import sys
from pathlib import Path

import pytest
import sympy
from click.testing import CliRunner

from kepler_sym import Book, DerivationError, constants, derivation, equal, t, variable, varying, vector
from kepler_sym.cli import main
from kepler_sym.derivations import symbols as library
from kepler_sym.derivations.book import BOOK
from kepler_sym.derivations.vectors import radial_velocity

PUSH = '''"""A push."""
from kepler_sym import constants, derivation, varying

m, F = constants("m", positive=True, dimension="mass"), constants("F", dimension="N")
v = varying("v", dimension="speed")


@derivation("The law")
def law(d):
    stated = d.axiom(r"F = m v")
    return stated.divide(m)
'''
OPT_IN = 'import sys, kepler_sym\nBOOK = kepler_sym.Book("A", [sys.modules[__name__]], dimensions="error")\n'


@pytest.fixture
def build(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())

    def run(source, *arguments):
        Path("push.py").write_text(source, "utf-8")
        return CliRunner().invoke(main, ["build", "push.py", "--format", "md", *arguments])

    return run


def clashes(argument):
    return derivation("A test")(argument).dimension_clashes()


def test_a_clash_is_one_warning_with_its_place_and_cause(build):
    run = build(PUSH)
    (warning,) = run.stderr.splitlines()
    assert run.exit_code == 0 and Path("build/push.md").exists()
    assert warning.startswith("Warning: push.py:10: in law:") and "F is a force" in warning


@pytest.mark.parametrize(("more", "flags"), [("", ["--strict-dimensions"]), (OPT_IN, [])])
def test_an_author_may_make_it_an_error(build, more, flags):
    run = build(PUSH + more, *flags)
    assert run.exit_code == 1 and "push.py:10" in run.stderr and not Path("build").exists()
    run = build(PUSH.replace("m v", r"m \dot v") + more, *flags)
    assert (run.exit_code, run.stderr) == (0, "")


def test_an_unknown_dimension_is_refused(build):
    run = build(PUSH.replace('"mass"', '"masss"'))
    assert run.exit_code == 1 and "did you mean mass" in run.stderr
    with pytest.raises(ValueError, match="a dimension is a string"):
        constants("m", dimension=3)
    with pytest.raises(ValueError, match='"warning" or "error"'):
        Book("A", [], dimensions="fatal")


def test_each_kind_of_symbol_carries_its_dimension():
    def argument(d):
        x, y = variable("x y", dimension="length")
        q, w = vector("q", dimension="length"), vector("w", t, dimension="speed")
        d.suppose(equal(q, w * t))
        d.suppose(equal(q, w))
        return d.suppose(equal(varying("f", x, dimension="force"), y))

    assert ["a speed" in each for each in clashes(argument)] == [True, False]


def test_a_derivation_declares_dimensions():
    p, q = constants("p q")

    def argument(d):
        d.declare("dimension p: mass", "dimension q: length")
        d.suppose("q = 3 t")
        return d.suppose(equal(p, q))

    def twice(d):
        d.declare("dimension p: mass")
        return d.suppose(constants("p", dimension="length") > 0)

    assert len(clashes(argument)) == 1
    with pytest.raises(DerivationError, match="declared twice"):
        clashes(twice)


def test_the_library_opts_in_and_hands_its_dimensions_on():
    def argument(d):
        d.within(radial_velocity)
        return d.suppose(r"\vec v = \vec r")

    (clash,) = clashes(argument)
    assert "is a speed" in clash and BOOK.dimensions == "error"


def test_a_symbol_stays_plain_and_meets_its_namesake():
    own = constants("m", positive=True)
    result = derivation("A test")(lambda d: d.show(equal(library.m + own, 2 * own)))
    assert type(library.m) is sympy.Symbol
    assert result.relation.free_symbols == {sympy.Symbol("m")}
