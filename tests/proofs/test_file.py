"""`build --proofs` writes one file, the same on every run, or says why it cannot."""

import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner
from hunt.shorthand import read

from kepler_sym import kernel
from kepler_sym import terms as T
from kepler_sym.cli import main
from kepler_sym.proofs import to_json
from kepler_sym.prover import evidently, find_proof

SOURCE = r"""
from kepler_sym import constants, derivation

a, k, x = constants("a k x")

@derivation("A radius")
def radius(d):
    d.suppose(r"a > 0, \quad k \ge 0, \quad k < 1")
    d.show(r"(a + 1)^2 = a^2 + 2a + 1")
    return d.show(r"\frac{a}{1 + k \cos x} > 0")
"""


def build(folder, *arguments):
    for name in ("one", "two"):
        (folder / f"{name}.py").write_text(SOURCE, "utf-8")
    return CliRunner().invoke(main, ["build", "--format", "md", "--out", *map(str, (folder, *arguments))])


def test_it_holds_every_line_and_is_the_same_for_any_hash_seed(tmp_path):
    path = tmp_path / "new" / "proofs.json"
    assert build(tmp_path, tmp_path / "one.py", "--proofs", path).exit_code == 0
    written = path.read_bytes()
    file = json.loads(written)
    assert [each["name"] for each in file["results"]] == ["radius"]
    assert any(file["terms"][each["statement"]][::2] == ["rel", "="] for each in file["steps"])
    assert "z3" not in (tmp_path / "one.md").read_text("utf-8")
    command = [
        sys.executable,
        "-m",
        "kepler_sym",
        "build",
        "one.py",
        "--format",
        "md",
        "--proofs",
        "again.json",
    ]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONHASHSEED": "7"}, check=True)
    assert (tmp_path / "again.json").read_bytes() == written


def test_the_results_of_several_files_are_told_apart(tmp_path):
    build(tmp_path, tmp_path / "one.py", tmp_path / "two.py", "--proofs", path := tmp_path / "proofs.json")
    results = json.loads(path.read_bytes())["results"]
    assert [each["name"] for each in results] == ["one.radius", "two.radius"]
    assert results[0]["step"] == results[1]["step"]


@pytest.mark.parametrize(
    ("target", "complaint"), [("one.py", "not written over"), ("two.py/x", "cannot write")]
)
def test_a_bad_place_is_refused(tmp_path, target, complaint):
    built = build(tmp_path, tmp_path / "one.py", "--proofs", tmp_path / target)
    assert (built.exit_code, complaint in built.output) == (2, True)
    assert (tmp_path / "one.py").read_text("utf-8") == SOURCE


def test_a_chain_may_be_longer_than_a_recursion():
    theorem = hypothesis = kernel.assume(read("x > 0"))
    for _ in range(sys.getrecursionlimit()):
        theorem = kernel.cut(theorem, hypothesis)
    assert len(json.loads(to_json({"long": theorem}))["steps"]) == sys.getrecursionlimit() + 1


def test_an_identity_that_the_format_lacks_leaves_the_step_without_a_certificate():
    theorems = [
        find_proof(read(each)) for each in ("4*cos(pi/5)**2 == 2*cos(pi/5) + 1", "4*cos(pi/6)**2 == 3")
    ]
    steps = json.loads(to_json({}, theorems))["steps"]
    assert [each["certificate"] is None for each in steps] == [True, False]


def test_a_premise_that_is_not_used_is_not_lowered():
    theorem = evidently(
        read("x*y > 0"), [kernel.assume(read(each)) for each in ("x > 0", "exp(z) > 2", "y > 0")]
    )
    assert len(json.loads(to_json({}, [theorem]))["steps"][-1]["certificate"]["atoms"]) == 2


def test_a_term_without_a_meaning_is_refused():
    with pytest.raises(kernel.Rejected, match="no place for this Matrix"):
        to_json({"matrix": kernel.assume(T.Defined(T.Matrix((T.ONE,), 1)))})
