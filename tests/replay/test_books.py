"""What the kernel proves replays, and what a bug lets it prove does not."""

import json
import re
from collections import Counter
from contextlib import suppress
from pathlib import Path

import pytest
from click.testing import CliRunner
from hunt import analysis

from kepler_sym import kernel
from kepler_sym import terms as T
from kepler_sym.cli import main
from kepler_sym.kernel import expansion, logic
from kepler_sym.prover import Budget, Methods, find_proof
from kepler_sym.replay import checker

from .records import changes_to_a_random_derivation, derived, proof_file

t = T.TIME
p = T.Sym("planted", of=(t,))
BUDGET = Budget(3000, 2, is_small=True)
DOCS = Path(__file__).parents[2] / "docs"
# The example of a program as a step is only part of a file.
PREAMBLE = """from math import pi, sqrt
from kepler_sym import derivation
from kepler_sym.derivations.periods import third_law
from kepler_sym.derivations.symbols import T
def period(a, G, M):
    return 2 * pi * sqrt(a**3 / (G * M))
"""


def examples(page):
    """The derivation files of a page. A block that imports nothing goes on from the one before."""
    files = []
    for block in re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        if "@derivation" in block:
            files.append(block if "import" in block else (files.pop() if files else PREAMBLE) + block)
    return {f"{page.stem}_{index}": source for index, source in enumerate(files)}


EXAMPLES = {name: source for page in sorted(DOCS.glob("*.md")) for name, source in examples(page).items()}


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_of_the_docs_replays(name, tmp_path):
    source, proofs = tmp_path / f"{name}.py", str(tmp_path / "proofs.json")
    source.write_text(EXAMPLES[name], "utf-8")
    built = CliRunner().invoke(
        main, ["build", str(source), "--out", tmp_path, "--format=md", "--proofs", proofs]
    )
    assert built.exit_code == 0, built.output
    done = CliRunner().invoke(main, ["replay", "--strict", proofs])
    assert done.exit_code == 0, done.output
    assert len(re.findall("^result ", done.output, re.MULTILINE)) >= EXAMPLES[name].count("@derivation")
    assert ("rest on an approximation" in done.output) == ("to_order" in EXAMPLES[name])


def test_random_derivations_replay():
    theorems = [each for seed in range(12) for each in derived(seed)[1]]
    for trial in map(analysis.Trial, range(8)):
        with suppress(kernel.Rejected):
            theorems.append(trial.both_sides())
    data = proof_file(theorems)
    assert len(checker.replay(data).results) == len(theorems)
    unused = set(checker.RULES) - {each["rule"] for each in json.loads(data)["steps"]}
    assert unused == {"linear", "power_series", "taylor"}, "the examples of the docs use those"


def test_a_changed_record_is_refused_or_still_true():
    outcomes = sum((changes_to_a_random_derivation(seed, 250) for seed in range(4)), Counter())
    assert [each for each in outcomes if each.startswith("FALSE")] == []
    assert outcomes["refused"] > 800 and outcomes["true in a model"] > 20 > outcomes["met no model"]


def a_slope_gives_a_sign():
    """|p|³ has a slope where p is 0, too."""
    slope = T.Deriv(T.Pow(T.Abs(p), T.number(3)), t)
    premise = kernel.assume(T.Rel("=", slope, T.Add((slope, T.ZERO))))
    return find_proof(T.Rel("!=", T.Abs(p), T.ZERO), [premise], Methods.ALGEBRA, BUDGET)


def one_instant_speaks_for_another():
    """That p is positive now does not make it so at 0."""
    positive = T.Rel(">", p, T.ZERO)
    return kernel.discharge(kernel.at(kernel.assume(positive), kernel.assume(T.During(t, T.ZERO))), positive)


@pytest.mark.parametrize(
    ("false", "bug"),
    [
        (a_slope_gives_a_sign, (expansion, "has_corner", lambda _: False)),
        (one_instant_speaks_for_another, (logic, "variables", lambda _: ())),
    ],
)
def test_a_bug_that_is_planted_in_the_kernel_is_caught(false, bug, monkeypatch, request):
    T.forget()
    request.addfinalizer(T.forget)
    monkeypatch.setattr(*bug)
    data = proof_file([false()])
    with pytest.raises(checker.Refused, match=r"^step \d+ \((algebra|discharge)\)"):
        checker.replay(data)
    monkeypatch.undo()
    T.forget()
    with suppress(kernel.Rejected):
        assert false() is None
