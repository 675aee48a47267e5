"""What a document's lines are said to prove, and which of their fixes are made."""

import json

import pytest

from kepler_sym import check
from kepler_sym.documents.loading import loads
from kepler_sym.lint.judge import judge
from kepler_sym.report import as_json, as_sarif, as_text

SLIP = "$$K = \\frac13 c w^2$$\n\nSolving for the speed,\n\n$$w^2 = \\frac{K}{3c}$$\n\n"
BORNE_OUT = SLIP + "so\n\n$$c w^2 = 3K$$\n"


def verdicts(text, name="notes.md"):
    return [each.verdict for each in judge(loads(text, name))]


def fixed(text, **options):
    return check(text=text, fix=True, **options).files[0].source.data.decode()


def test_nothing_is_proved_from_a_wrong_line():
    text = "$$K = c w^2$$\n\nand\n\n$$c = 2 s^2 + s$$\n\nso\n\n$$K = 2 s^2 w^2 - s w^2 = s w^2 (2 s + 1)$$\n"
    *_, slip, after = judge(loads(text))
    assert (slip.verdict, after.verdict) == ("wrong", "undecided")
    assert after.message == "It follows once the slip of line 9 is mended."


@pytest.mark.parametrize(
    "text",
    [
        "$$20.0 \\times 3.0 = 60.4$$",
        "$$2\\,\\mathrm{kg} \\times 4\\,\\mathrm{m} = 8\\,\\mathrm{N}$$",
        "$$u^2 + s^2 = 4$$\n\nso\n\n$$\\int u\\,ds = us + C$$",
        "$$ab - ba = i\\hbar$$\n\nTherefore\n\n$$ab = ba - i\\hbar$$",
        "$$P = s^k$$\n\nTherefore\n\n$$s > 0$$",
        "$$c = \\pm 2$$\n\n$$k = \\pm 2$$\n\nso\n\n$$c = k$$",
        "We have $\\partial_t a^\\mu = 0$ and $\\partial_z a^\\mu = 0$.",
    ],
)
def test_a_hollow_line_is_not_proved(text):
    assert verdicts(text)[-1] not in ("proved", "conditional")


def test_a_result_of_one_problem_does_not_prove_that_of_the_next():
    problem = "**Problem {}.** Here $U = {}$, so\n$$\\frac{{\\partial U}}{{\\partial s}} = 0$$\n\n"
    assert verdicts(problem.format(1, "\\dot s^2") + problem.format(2, "s \\dot s^2"))[-1] != "proved"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.md", "$$\\arctan\\sqrt3 = \\frac\\pi3$$"),
        ("a.md", "$3 \\cdot 1,25 = 3,75$"),
        ("a.md", "$20 : 5 + 2 = 6$"),
        ("a.md", "$3\\\\,(1 + 4) = 15$"),
        ("a.md", "```{math}\n2 + 2 = 4\n\n-1 + 7 = 6\n```\n"),
        ("a.md", '```{sh}\necho "$2+2=5$"\n```\n\n$2 + 3 = 5$'),
        ("a.md", "$$\\begin{align}(s+1)^2 &= s^2 + 2s + 1 \\displaybreak[1]\\end{align}$$"),
        ("a.tex", "\\newcommand{\\k}{4} {\\renewcommand{\\k}{5} Five.} \\[ \\k + \\k = 8 \\]"),
    ],
)
def test_a_right_line_is_read_rightly(name, text):
    assert set(verdicts(text, name)) == {"proved"}


def test_a_line_that_holds_in_another_base_is_not_blamed():
    assert "wrong" not in verdicts("$$\\frac{d}{ds}\\log s = \\frac{1}{s\\ln 2}$$")


def test_clashing_units_are_wrong_only_if_none_is_left_out():
    assert verdicts("$$2\\,\\mathrm{kg} \\times 4\\,\\mathrm{m/s^2} = 8\\,\\mathrm{W}$$") == ["wrong"]
    assert verdicts("$$\\frac{1}{8}\\pi \\approx 0.39\\,\\mathrm{m}$$") == ["undecided"]
    assert verdicts("$$2\\,\\mathrm{kg} \\times 4 = 8\\,\\mathrm{N}$$") == ["undecided"]


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        ("$$6 \\times 7 = 44$$", "44", "42"),
        ("$$(s + 2)(s - 5) = s^2 - 3s + 10$$", "+ 10", "- 10"),
        (BORNE_OUT, "\\frac{K}{3c}", "\\frac{3K}{c}"),
    ],
)
def test_a_certain_slip_is_mended(text, old, new):
    assert fixed(text) == text.replace(old, new)


def test_any_other_slip_needs_unsafe_fixes():
    assert fixed(SLIP) == SLIP
    assert "\\frac{3K}{c}" in fixed(SLIP, unsafe_fixes=True)


@pytest.mark.parametrize(
    ("text", "safety", "flag"), [(SLIP, "unsafe", "--unsafe-fixes"), (BORNE_OUT, "safe", "--fix")]
)
def test_each_report_says_which_fixes_are_safe(text, safety, flag):
    findings = check(text=text)
    assert json.loads(as_json(findings))["files"][0]["claims"][1]["fix_safety"] == safety
    assert json.loads(as_sarif(findings))["runs"][0]["results"][0]["fixes"][0]["properties"] == {
        "safety": safety
    }
    assert f"1 slip can be mended with {flag}." in as_text(findings)


def test_a_slip_is_not_hidden_by_mending_only_its_first_line():
    text = "$$s_1 = w + 2$$\n\n" + "".join(f"So\n\n$${n}s_1 = {n}w - {2 * n}$$\n\n" for n in range(2, 9))
    assert [each.verdict for each in check(text=text).files[0].claims[1:]] == ["wrong"] * 7
    assert fixed(text, unsafe_fixes=True) == text.replace("w - ", "w + ")


def test_a_line_that_follows_from_a_whole_system_is_not_blamed():
    assert "wrong" not in verdicts("Let $p + q = 4$ and $p - q = 4$. Then $$3p + q = 12$$")
