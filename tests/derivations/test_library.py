"""What the library's results say, and what they rest on."""

import ast
import json
import math
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import sympy
from click.testing import CliRunner
from playwright.sync_api import sync_playwright

import kepler_sym
from kepler_sym import DerivationError, Result, derivation, render, results
from kepler_sym.chain import results_of
from kepler_sym.cli import main
from kepler_sym.derivations import binet
from kepler_sym.derivations.book import BOOK
from kepler_sym.derivations.central import central_force, no_torque, second_law
from kepler_sym.derivations.symbols import G, M, f, m, r
from kepler_sym.notation.write.plain import to_plain
from kepler_sym.proofs import rests_on_z3
from kepler_sym.replay import checker
from kepler_sym.symbolic.into_sympy import to_sympy
from kepler_sym.symbolic.objects import during, norm

NEWTON = {"mr⃗̈ = F⃗", "m > 0", "|r⃗| > 0", "L ≠ 0"}
GRAVITY = {"F⃗ = −(GMm/r²)r̂", "G > 0", "M > 0"}
FOR_EVER = {"t + τ is in the range of t"}


def grounds(result):
    return set(map(to_plain, result.theorem.assumptions))


def test_the_three_laws_rest_on_newtons_and_on_nothing_else():
    assert grounds(results.second_law) == NEWTON | {"F⃗ = fr̂"}
    assert grounds(results.orbit_equation) == NEWTON | GRAVITY
    assert grounds(results.orbit_from_lrl) == NEWTON | GRAVITY
    assert grounds(results.third_law) == NEWTON | GRAVITY | FOR_EVER | {"E < 0"}


@pytest.mark.parametrize("name", ["second_law", "orbit_equation", "orbit_from_lrl", "third_law"])
def test_the_three_laws_take_nothing_on_the_word_of_z3(name):
    assert not rests_on_z3(BOOK.results[name].theorem)


def test_two_bodies_rest_on_their_own_laws_and_not_on_those_of_one():
    laws = {"m₁r⃗̈₁ = F⃗₁", "m₂r⃗̈₂ = F⃗₂", "F⃗₁ = −F⃗₂", "F⃗₂ = −(Gm₁m₂/r²)r̂"}
    signs = {"G > 0", "m₁ > 0", "m₂ > 0", "|r⃗| > 0", "L ≠ 0", "E < 0"}
    assert grounds(results.third_law_two_body) == laws | signs | FOR_EVER


def test_the_second_route_does_not_lean_on_the_first():
    assert results.binet_equation.conclusion.derivation not in _pages(
        results.orbit_from_lrl.conclusion.derivation
    )


def _pages(page):
    return {page}.union(*map(_pages, page.used))


@pytest.mark.parametrize("name", ["second_law", "orbit_equation", "third_law"])
def test_a_real_orbit_meets_the_assumptions(name):
    """An ellipse with e = 0.6 in a tilted plane, by its eccentric anomaly s."""
    s = sympy.Symbol("s")
    mass, pull = 2, 3
    place = sympy.Matrix([sympy.cos(s) - 0.6, 0.48 * sympy.sin(s), 0.64 * sympy.sin(s)])

    def rate(vector):
        return vector.diff(s) * math.sqrt(pull) / (1 - 0.6 * sympy.cos(s))

    for anomaly in (0.3, 2.0, 4.5):
        position, velocity, acceleration = (
            each.subs(s, anomaly) for each in (place, rate(place), rate(rate(place)))
        )
        distance = position.norm()
        for axis in range(3):
            values = {
                "G": 0.5, "M": 2 * pull, "m": mass, "r": distance, "f": -pull * mass / distance**2,
                "L": mass * position.cross(velocity).norm(),
                "E": mass * velocity.norm() ** 2 / 2 - pull * mass / distance,
                "r_hat": position[axis] / distance, "F_vec": mass * acceleration[axis],
            }  # fmt: skip
            t = sympy.Symbol("t")
            functions = {
                sympy.Function("r_vec")(t).diff(t, 2): acceleration[axis],
                sympy.Function("F_vec")(t): -pull * mass * position[axis] / distance**3,
                norm(sympy.Symbol("r_vec")): distance,
            }
            for assumption in getattr(results, name).assumptions:
                if not isinstance(assumption, during):
                    gap = float((assumption.lhs - assumption.rhs).xreplace(functions).subs(values))
                    assert assumption.func(round(gap, 9) or 0, 0), assumption


@pytest.mark.parametrize(("semi_major_axis", "days"), [(1.495978707e11, 365.256), (2.279392e11, 686.98)])
def test_the_third_law_gives_the_years_of_earth_and_mars(semi_major_axis, days):
    period = results.third_law.function("T")(G=6.6743e-11, M=1.98841e30, a=semi_major_axis)
    assert period / 86400 == pytest.approx(days, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "lhs", "rhs"),
    [
        ("second_law", "Derivative(A(t), t)", "L/(2*m)"),
        ("binet_equation", "Derivative(u(theta), theta, 2) + u(theta)", "G*M*m**2/L**2"),
        ("lrl_conserved", "Derivative(A_vec(t), t)", "0"),
        ("orbit_equation", "r", "p/(1 + e*cos(theta))"),
        ("third_law", "T**2", "4*pi**2*a**3/(G*M)"),
        ("vis_viva", "v**2", "G*M*(2/r - 1/a)"),
        ("third_law_two_body", "T**2", "4*pi**2*a**3/(G*(m_1 + m_2))"),
        ("keplers_equation", "M", "E - e*sin(E)"),
    ],
)
def test_the_promised_relations_are_in_plain_symbols(name, lhs, rhs):
    sides = (sympy.parse_expr(side, {"E": sympy.Symbol("E")}) for side in (lhs, rhs))
    assert getattr(results, name).relation.args == tuple(sides)


@pytest.mark.parametrize("e", [0.0, 0.6, 1.5, 4.0])
def test_vis_viva_holds_on_ellipses_and_hyperbolas(e):
    """At periapsis, with G, M and p all 1, the distance is 1/(1 + e) and the speed 1 + e."""
    state = {"G": 1, "M": 1, "r": 1 / (1 + e)}
    assert results.vis_viva.function("v")(**state, a=1 / (1 - e**2)) == pytest.approx(1 + e)
    assert results.vis_viva.function("a")(**state, v=1 + e) == pytest.approx(1 / (1 - e**2))


def test_the_anomaly_is_not_taken_for_the_mass():
    assert not any(
        each.has(sympy.Symbol("M"), sympy.Symbol("E")) for each in results.keplers_equation.assumptions
    )


def test_the_signs_of_a_results_symbols_are_proved_from_its_own_assumptions():
    facts = results.vis_viva.facts
    assert {"v > 0", "r > 0", "a ≠ 0"} <= {to_plain(each.statement) for each in facts}
    assert all(set(each.assumptions) <= set(results.vis_viva.theorem.assumptions) for each in facts)


def test_an_inverse_cube_keeps_the_second_law_and_loses_the_first(monkeypatch):
    @derivation("An inverse cube is central")
    def cube(d):
        d.within(no_torque)
        law = d.axiom(r"\vec F = -\frac{GMm}{r^3}\,\hat r")
        return d.establish(central_force, using=[law, d.define(f, -G * M * m / r**3)])

    areas = derivation("Areas")(lambda d: d.within(cube) or d.recall(second_law))
    assert areas.statement == second_law.statement
    assert grounds(areas) == NEWTON | {"F⃗ = −(GMm/r³)r̂", "G > 0", "M > 0"}

    monkeypatch.setattr(binet, "gravity_is_central", cube)
    for name in ("binet_equation", "binet_solution", "choice_of_axis", "orbit_equation"):
        monkeypatch.setattr(binet, name, Result(name, getattr(binet, name).argument))
    assert to_sympy(binet.binet_equation.statement.rhs, plain=True).has(sympy.Symbol("u"))
    with pytest.raises(DerivationError, match="in binet_solution: this line does not follow"):
        binet.orbit_equation.verify()


def test_importing_a_result_verifies_only_what_it_needs():
    script = (
        "import sys, kepler_sym; assert 'sympy' not in sys.modules\n"
        "from kepler_sym.results import second_law\n"
        "from kepler_sym.derivations.book import BOOK\n"
        "print(*(name for name, result in BOOK.results.items() if result.is_derived))"
    )
    derived = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert {"second_law", "polar_frame"} <= set(derived.split())
    assert not {"binet_equation", "third_law"} & set(derived.split())


def test_editors_are_told_every_name():
    stub = ast.parse(Path(results.__file__).with_suffix(".pyi").read_text("utf-8"))
    assert [each.target.id for each in stub.body if isinstance(each, ast.AnnAssign)] == list(BOOK.results)
    assert dir(results) == sorted(BOOK.results)
    with pytest.raises(AttributeError):
        _ = results.fourth_law


def test_each_derivation_uses_only_those_before_it():
    seen = set()
    for result in BOOK.derivations.values():
        assert {page.result.name for page in result.derive().derivation.used} <= seen, result.name
        seen.add(result.name)


@pytest.mark.parametrize("chapter", BOOK.chapters, ids=lambda each: each.__name__.rpartition(".")[2])
def test_every_printed_line_says_what_was_done(chapter):
    steps = (step for result in results_of(chapter) for step in result.derive().derivation.steps)
    derived = (step for step in steps if step.kind == "derived" and not step.is_hidden)
    assert [f"{step.place}: {to_plain(step.formula)}" for step in derived if not step.reason.strip()] == []


@pytest.mark.parametrize("chapter", BOOK.chapters, ids=lambda each: each.__name__.rpartition(".")[2])
def test_every_chapter_ends_with_exercises(chapter):
    is_exercise = [result.rank == "exercise" for result in results_of(chapter)]
    assert is_exercise == sorted(is_exercise)
    assert sum(is_exercise) >= 2


def test_the_chapters_use_only_the_public_names():
    for path in Path(binet.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("kepler_sym"):
                assert node.module == "kepler_sym", path
                assert {each.name for each in node.names} <= set(kepler_sym.__all__), path
    assert all(hasattr(kepler_sym, name) for name in kepler_sym.__all__)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    outcome = CliRunner().invoke(
        main, ["build", "--out", str(folder), "--proofs", str(folder / "proofs.json")]
    )
    assert outcome.exit_code == 0, outcome.output
    return folder


def test_the_book_is_written_in_four_formats(built):
    assert {each.suffix for each in built.glob("kepler.*")} == {".html", ".pdf", ".tex", ".md"}
    text = (built / "kepler.md").read_text("utf-8")
    assert text.count(r"\boxed") >= sum(each.rank != "lemma" for each in BOOK.results.values())
    assert r"\boxed{r_{p} = a(1 - e)}" in text
    for worked in ("30.29", "29.29", "6.387", "0.587"):
        assert worked in text


def test_the_book_replays_without_z3(built):
    replayed = checker.replay((built / "proofs.json").read_bytes())
    assert [*replayed.results] == [*BOOK.derivations]
    assert replayed.z3 == []
    assert {"hill_radius", "relativistic_precession"} <= set(replayed.approximate)
    assert "third_law" not in replayed.approximate


def assert_passes_the_checker(page, least):
    outcome = CliRunner().invoke(main, ["check", str(page), "--format", "json"])
    claims = json.loads(outcome.stdout)["files"][0]["claims"]
    assert len(claims) >= least
    assert [each["text"] for each in claims if each["verdict"] == "wrong"] == []
    assert sum(each["verdict"] == "unread" for each in claims) <= len(claims) / 100


def test_the_book_passes_the_checker_as_a_strangers_notes(built):
    assert_passes_the_checker(built / "kepler.md", 200)


def test_so_does_the_latex_of_its_opening(tmp_path):
    render.write(BOOK.record("second_law"), tmp_path, "opening", ["tex"])
    assert_passes_the_checker(tmp_path / "opening.tex", 15)


def test_the_docs_list_just_what_can_be_imported():
    page = (Path(__file__).parents[2] / "docs" / "library.md").read_text("utf-8")
    assert re.findall(r"^\| `(\w+)` ", page, re.MULTILINE) == list(BOOK.results)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles_with_nothing_off_the_page(built, tmp_path):
    command = ["pdflatex", "-interaction=nonstopmode", f"-output-directory={tmp_path}", "kepler.tex"]
    log = subprocess.run(command, cwd=built, capture_output=True, check=True).stdout
    assert b"Overfull" not in log


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
def test_on_a_phone_the_page_fits_and_the_slider_varies_the_orbit(built):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 375, "height": 800})
        page.goto((built / "kepler.html").as_uri())
        orbit = page.locator(".slider .curves path").first
        before = orbit.get_attribute("d")
        page.locator(".slider input").first.fill("40")
        assert page.locator(".slider output").first.inner_text() == "2"
        assert orbit.get_attribute("d") != before
        assert page.locator(".katex-error").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_the_deflection_is_one_angle():
    deflection = BOOK.results["deflection_angle"].function("chi")
    assert deflection(G=1, M=1, s=1, v_inf=1) == pytest.approx(1.5707963267949)


def test_the_book_says_in_words_that_an_instant_belongs_to_the_motion(tmp_path):
    (page,) = render.write(BOOK.record("swept_area"), tmp_path, "area", ["md"])
    assert r"\text{the motion includes }" in page.read_text(encoding="utf-8")
