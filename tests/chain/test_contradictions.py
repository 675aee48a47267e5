"""A formula in the prose is held to the verified lines, unless it names a case."""

import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from kepler_sym import constants, derivation, varying
from kepler_sym.chain.contradictions import contradictions
from kepler_sym.cli import main

G, M, k, m, p, a, T = constants("G M k m p a T", positive=True)
E, e = constants("E e")
r, (Phi, theta) = varying("r", positive=True), varying("Phi theta")


@derivation("Some laws")
def laws(d):
    d.suppose("e > 0, e < 1")
    d.define(k, G * M * m)
    d.axiom(r"r = \frac{p}{1 + e\cos\theta}")
    d.axiom(r"E = -\frac{k}{2a}")
    d.axiom(r"T^2 = \frac{4\pi^2 a^3}{GM}")
    return d.axiom(r"\Phi = -\frac{GM}{r}")


def flagged(prose):
    return [latex for latex, _ in contradictions(prose, [laws.derive().derivation])]


@pytest.mark.parametrize(
    ("before", "formula"),
    [
        ("so", r"\Phi = -2GM/r"),
        ("The *potential* is", r"\Phi = GM/r"),
        ("Multiplying,", r"r \Phi = -2GM"),
        ("- The orbit is", r"r = p/(1 - e\cos\theta)"),
        ("The law reads", r"T^2 = 4\pi^2 a^2/(GM)"),
        ("Hence", r"E = -GMm/a"),
        ("Therefore", "E > 0"),
        ("For this reason", r"\Phi = GM/r"),
        ("For the record,", r"\Phi = GM/r"),
        ("When simplified,", r"\Phi = GM/r"),
        ("If we multiply out,", r"\Phi = GM/r"),
        ("When we divide both sides by $r$, we get", r"\Phi = GM/r"),
        ("Suppose that it is bound. Show that", r"E = -k/a"),
        ("Take $e = 0$.\n\nIn general", r"E = k/(2a)"),
    ],
)
def test_a_contradiction_is_found(before, formula):
    assert flagged(f"{before} ${formula}$.") == flagged(f"{before} $${formula}$$") == [formula]


@pytest.mark.parametrize(
    "prose",
    [
        r"so $\Phi = -GM/r$, or $r\Phi = -GM$, and $E = -GMm/(2a)$, so $E < 0$",
        r"at $\theta = 0$, and if $e = 1$",
        r"$e = 1$ gives a parabola, so $E = 0$, and $E > 0$ a hyperbola.",
        r"If $e = 1$ it escapes. Then $E = 0$.",
        r"The closest distance is $r = p/(1 + e)$.",
        r"For a repulsion, $\Phi = GM/r$.",
        r"Were it twice as heavy, we should have $\Phi = -2GM/r$.",
        r"If we multiply the mass by two, $\Phi = -2GM/r$.",
        r"For this repulsion, $\Phi = GM/r$.",
        r"It is tempting to write $E = -k/a$.",
        r"so $\Phi \approx -2GM/r$, so $T = 3.2$, so $E = -q/a$, so $E = \frac{$",
        r"`$\Phi = -2GM/r$`",
        r"如果力是排斥的，$\Phi = GM/r$。",
    ],
)
def test_a_case_or_a_true_formula_is_let_be(prose):
    assert flagged(prose) == []


SOURCE = r'''"""A well, with $\\Phi = GM/r$."""
from kepler_sym import constants, derivation

G, M, r = constants("G M r", positive=True)
Phi = constants("Phi")


@derivation("The potential")
def potential(d):
    d.say(r"so $\Phi = -2GM/r$")
    return d.axiom(r"\Phi = -GM/r")


potential.remark(r"Thus $\Phi = -3GM/r$.")
'''.replace("A well, with", "A well.\n\nIt has")


@pytest.mark.parametrize(("flags", "status", "label"), [([], 0, "Warning"), (["--strict-prose"], 1, "Error")])
def test_it_is_a_warning_unless_the_author_opts_in(tmp_path, monkeypatch, flags, status, label):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    Path("well.py").write_text(SOURCE, "utf-8")
    outcome = CliRunner().invoke(main, ["build", "well.py", "--format", "md", *flags])
    assert outcome.exit_code == status and Path("build").exists() != bool(status)
    assert outcome.stderr.startswith(f"{label}: well.py:3: the prose says")
    assert (
        "well.py:12: in potential: the prose says Φ = −2GM/r, but a verified line is Φ = −GM/r"
        in outcome.stderr
    )
    assert "well.py:16: in potential" in outcome.stderr
