"""`kepler-sym build`, on files of one's own."""

import re
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from kepler_sym.cli import main

FALL = '''"""Free fall."""
from kepler_sym import constants, derivation, varying

g, v = constants("g", positive=True), varying("v")
SYMBOLS = {g: "the pull of gravity"}


@derivation("The speed")
def speed(d):
    d.show("g > 0", "a detour")
    return d.axiom(r"\\dot v = g").integrate()


@derivation("Twice the speed")
def twice(d):
    return d.recall(speed).multiply(2)


@derivation("Something else")
def aside(d):
    return d.show("g + g = 2g")
'''


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())


def build(source, *arguments):
    Path("fall.py").write_text(source, "utf-8")
    return CliRunner().invoke(main, ["build", "fall.py", "--format", "md", *arguments])


def page(name="fall"):
    return Path("build", f"{name}.md").read_text("utf-8")


def test_a_file_becomes_a_document_with_its_exhibits():
    exhibits = """
speed.worked("After a second", v, lambda: 9.81, "m/s", digits=2)
speed.figure("A straight line.")(lambda axes: axes.plot([0, 1], [0, 9.81]))
speed.table("Some speeds.", ["time", "speed"])(lambda: [["one", "ten"]])
"""
    assert build(FALL + exhibits).exit_code == 0
    for expected in ("# Free fall", "the pull of gravity", "9.8", "A straight line.", "| one | ten |"):
        assert expected in page()
    assert list(Path("build").rglob("*.svg"))


def test_only_writes_one_result_with_the_steps_that_lead_to_it():
    assert build(FALL.replace("2g", "3g"), "--only", "twice").exit_code == 0
    assert "The speed" in page("twice")
    assert "detour" not in page("twice")
    assert "Something else" not in page("twice")


def test_a_book_gathers_the_files_beside_it():
    Path("falling_chapter.py").write_text(FALL, "utf-8")
    assert (
        build(
            "import falling_chapter\nfrom kepler_sym import Book\nb = Book('All', [falling_chapter])"
        ).exit_code
        == 0
    )
    assert page().startswith("# All")
    assert "Twice the speed" in page()


def test_a_failed_step_leaves_earlier_output_untouched():
    build(FALL)
    before = page()
    failed = build(FALL.replace("2g", "3g"))
    assert failed.exit_code == 1
    assert "fall.py:21: in aside" in failed.stderr
    assert page() == before


@pytest.mark.parametrize(
    ("source", "arguments", "message"),
    [
        (FALL, ["missing.py"], "cannot read missing.py"),
        (FALL, ["--format", "doc"], "unknown format 'doc'"),
        (FALL, ["--out", "fall.py"], "cannot write to fall.py"),
        (FALL, ["--omit", "index"], "unknown part 'index'"),
        (FALL + "OMIT = 'audit'", [], "omit takes a list"),
        (FALL, ["--only", "twise"], "did you mean twice?"),
        (FALL, ["other/fall.py"], "one name"),
        ("x = 1", [], "holds no derivation"),
        ("def f(:", [], "fall.py:1: SyntaxError"),
        ("\nimport no_such_module", [], "fall.py:2: ModuleNotFoundError"),
        ("raise SystemExit(0)", [], "fall.py:1: SystemExit"),
        (FALL.replace("multiply", "multiplie"), [], "fall.py:16: AttributeError"),
        (FALL.replace('@derivation("The speed")', "@derivation"), [], "needs a title"),
        (FALL + "speed.figure('Broken')(lambda axes: 1 / 0)", [], "could not be drawn"),
    ],
    ids=lambda value: "" if "\n" in str(value) else None,
)
def test_bad_input_gets_one_message_and_status_2(source, arguments, message):
    outcome = build(source, *arguments)
    assert outcome.exit_code == 2
    assert message in outcome.stderr
    assert len(outcome.stderr.splitlines()) == 1
    assert not Path("build").exists()


HANDOUT = (
    FALL
    + '''
AUTHOR, DATE = "The *physics* department", "Week 3"


@derivation("Double it", rank="exercise")
def question(d):
    """What is twice the pull?"""
    first, second = d.show("g + g = 2g, g > 0", "the secret"), d.show("2g > 0", "a hidden step")
    last = d.show("4g > 0", using=[second[0]])
    d.layout(box=[first], hide=[second])
    return last


question.figure("The set-up.", first=True)(lambda axes: None)
question.remark("A closing word.")
'''
)


def test_an_exercise_has_its_figure_and_question_before_its_boxed_solution():
    assert build(HANDOUT).exit_code == 0
    assert page().startswith("# Free fall\n\nThe *physics* department · Week 3\n")
    order = ["Exercise 1. Double it", "twice the pull?", "The set-up.", "Solution to exercise 1", "A closing"]
    assert sorted(order, key=page().index) == order
    assert r"\boxed{g + g = 2g" in page() and "$$\n4g > 0" in page()
    assert "hidden" not in page() and "the result question" not in page()


@pytest.mark.parametrize(
    ("settings", "arguments", "has_solutions"),
    [
        ("", ["--omit", "solutions"], False),
        ("OMIT = ['solutions']", [], False),
        ("OMIT = ['solutions']", ["--include", "solutions"], True),
    ],
)
def test_solutions_can_be_left_out(settings, arguments, has_solutions):
    assert build(HANDOUT + settings, *arguments).exit_code == 0
    assert "twice the pull?" in page() and "The set-up." in page()
    assert [each in page() for each in ("secret", "closing", "Solution")] == [has_solutions] * 3


def test_an_axiom_is_held_to_the_dimensions():
    law = """
@derivation("Energy")
def energy(d):
    d.declare("dimension E: energy", "dimension m: mass", "dimension h: length", "positive E, m, h")
    return d.axiom("E = m g h + m")
"""
    outcome = build(FALL.replace("positive=True", "positive=True, dimension='acceleration'") + law)
    assert outcome.exit_code == 0
    assert "Warning: fall.py:26: in energy: the dimensions clash" in outcome.stderr


def test_a_solution_that_is_left_out_is_still_verified():
    assert build(HANDOUT.replace("4g > 0", "4g < 0"), "--omit", "solutions").exit_code == 1


def test_a_handout_without_its_apparatus_is_one_page():
    assert build(FALL, "--format", "md,pdf", "--omit", "contents,symbols,summary,audit").exit_code == 0
    assert not re.search("Contents|Symbols|Summary|builds on|Audit|Rests on", page())
    assert re.search(rb"/Count (\d+)", Path("build/fall.pdf").read_bytes())[1] == b"1"


def test_many_hypotheses_go_by_their_numbers_and_bounds_make_a_chain():
    many = """
@derivation("Many")
def many(d):
    cases = [d.suppose(f"g > {n}") for n in range(1, 7)]
    return d.show("g + 1 > 7, 6 < g, g < 2g", using=cases)
"""
    assert build(FALL + many, "--only", "many").exit_code == 0
    assert re.search(r"> Supposes (\[\(\d\)\]\(#eq-\d\)(, | and |\.)){6}\n", page("many"))
    assert "6 < g < 2g}" in page("many")


def test_among_many_hypotheses_a_law_of_motion_keeps_its_name():
    many = r"""
@derivation("Many")
def many(d):
    law = d.suppose(r"\frac{d^2 q}{dt^2} + 3 \frac{dq}{dt} = g + 1", "the law of drag")
    cases = [d.suppose(f"g > {n}") for n in range(1, 7)]
    return d.show(r"\frac{d^2 q}{dt^2} + 3 \frac{dq}{dt} > 7", using=[law, *cases])
"""
    assert (
        build(FALL + "from kepler_sym import varying\nq = varying('q')\n" + many, "--only", "many").exit_code
        == 0
    )
    assert "> Supposes “the law of drag” [(1)](#eq-1), and the conditions [(2)]" in page("many")


def test_under_a_box_stands_what_the_boxed_line_rests_on():
    two = """
@derivation("Two")
def two(d):
    d.layout(box=[d.suppose("g > 7")])
    return d.suppose("v = 3")
"""
    assert build(FALL + two).exit_code == 0
    assert "> Supposes $g > 7$.\n" in page()
    assert "$v = 3$" in page().partition("## Audit")[2]
