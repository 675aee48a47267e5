"""`kepler-sym list` and `show`, the code that they write, and the table in the docs."""

import doctest
import json
import math
from pathlib import Path
from random import Random

import pytest
from callers import BUILDERS
from click.testing import CliRunner

from kepler_sym.cli import main
from kepler_sym.derivations.book import BOOK

SOLVED = [
    ("vis_viva", "v", ()),
    ("third_law", "a", ()),
    ("orbit_equation", "r", ()),
    ("orbit_equation", "theta", (r"0 < \theta < \pi",)),
    ("keplers_equation", "E", ()),
    ("keplers_equation", "E", ("0 < E < 1",)),
    ("barkers_equation", "D", ()),
    ("barkers_equation", "p", ()),
    ("hohmann_transfer", "Delta_v", ()),
    ("binet_for_distance", "f", ()),
    ("cartesian_orbit", "y", ("y < 0",)),
]


def run(*arguments, status=0):
    outcome = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert outcome.exit_code == status, outcome.output
    return outcome.output


def test_the_table_in_the_docs_is_current():
    page = Path(__file__).parents[2] / "docs" / "library.md"
    is_current = page.read_text(encoding="utf-8") == run("list", "--format", "markdown")
    assert is_current, "docs/library.md is stale; run: kepler-sym list --format markdown > docs/library.md"


def test_list_has_every_result_in_every_format():
    text, latex = run("list"), run("list", "--format", "latex")
    assert all(f"  {name} " in text and f"% {name}: " in latex for name in BOOK.results)
    listed = json.loads(run("list", "--format", "json"))["results"]
    assert [each["name"] for each in listed] == list(BOOK.results)


def test_show_gives_the_assumptions_in_every_format():
    text = run("show", "third_law")
    assert "T² = 4π²a³/(GM)" in text
    assert "E < 0" in text.partition("Assuming")[2].partition("Where")[0]
    assert "$E < 0$" in run("show", "third_law", "--format", "latex")
    shown = json.loads(run("show", "vis_viva", "--solve", "v", "--format", "json"))
    assert {"text": "e ≠ 1", "latex": r"e \neq 1"} in shown["assumptions"]
    assert shown["solution"][0]["text"] == "v = √(GM(2/r − 1/a))"


def test_python_names_and_named_lines_are_shown():
    assert "[r_dot r_vec v_vec r]" in run("list")
    assert "'by the axis': r_p = a(1 − e)" in run("show", "apsides")
    assert "def apsides_by_the_axis_r_a(" in run(
        "show", "apsides", "--line=by the axis", "--solve=r_a", "--format=python"
    )


def test_two_symbols_with_one_letter_are_told_apart():
    assert "M_other > 0" in run("show", "keplers_equation")


@pytest.mark.parametrize("name", BOOK.results)
def test_every_result_can_be_shown(name):
    assert run("show", name).startswith(f"{name}: ")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("third_lw", "did you mean third_law?"),
        ("apsides --line x", "'by the axis'"),
        ("third_law --solve t", "did you mean T?"),
        ("third_law --format c", "--solve: one of T, a, G, M"),
        ("bound_iff_ellipse --format python", "not an equation between numbers"),
        ("cartesian_orbit --solve y", "several values of y"),
        ("third_law --solve T --assuming a>", "cannot read"),
    ],
)
def test_bad_requests_exit_with_2(arguments, message):
    assert message in run("show", *arguments.split(), status=2)


def written(name, unknown, assuming, language):
    return run("show", name, "--solve", unknown, "--format", language, *(f"--assuming={x}" for x in assuming))


REFUSED = math.inf


def outcome(function, inputs):
    try:
        return function(**inputs)
    except ValueError:
        return REFUSED


@pytest.mark.parametrize("language", BUILDERS)
@pytest.mark.parametrize(("name", "unknown", "assuming"), SOLVED)
def test_the_code_gives_and_refuses_what_the_function_does(name, unknown, assuming, language, tmp_path):
    function, random = BOOK.results[name].function(unknown, assuming), Random(0)
    code = BUILDERS[language](written(name, unknown, assuming, language), f"{name}_{unknown}", tmp_path)
    cases = [{each: random.uniform(-0.2, 1.5) for each in function.inputs} for _ in range(30)]
    expected = [outcome(function, each) for each in cases]
    assert [outcome(code, each) for each in cases] == pytest.approx(expected, rel=1e-11)
    assert 0 < expected.count(REFUSED) < len(cases)


@pytest.mark.parametrize("language", BUILDERS)
def test_the_code_solves_keplers_equation_and_refuses_by_name(language, tmp_path):
    solve = BUILDERS[language](written("keplers_equation", "E", (), language), "keplers_equation_E", tmp_path)
    for e in (0, 0.5, 0.999, 1 - 1e-9, math.nextafter(1, 0)):
        for mean in (0, 1e-300, 1e-12, 0.1, -3, math.pi, 6.28, -math.tau):
            anomaly = solve(M=mean, e=e)
            assert abs(anomaly - e * math.sin(anomaly) - mean) <= 1e-14
    with pytest.raises(ValueError, match="needs e < 1"):
        solve(M=1, e=1)
    with pytest.raises(ValueError, match="needs a finite M"):
        solve(M=math.nan, e=0.5)


def test_the_examples_in_the_docs_run():
    page = Path(__file__).parents[2] / "docs" / "results.md"
    failed, tried = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert tried and not failed
