"""Declared dimensions in `prove` and in documents."""

import re

import pytest

from kepler_sym import check, prove
from kepler_sym.documents.loading import loads
from kepler_sym.lint.judge import judge
from kepler_sym.meaning import read_declaration
from kepler_sym.notation import BadDeclaration

MECHANICS = [
    "dimension m, M: mass",
    "dimension x, r, h, l: length",
    "dimension v, u, c: speed",
    "dimension a, g: acceleration",
    "dimension F: force",
    "dimension E, U: energy",
    "dimension T: time",
    "dimension G: m^3 kg^-1 s^-2",
]


def claims(*parts, declare=MECHANICS):
    text = "\n\n".join(each if re.match(r"[A-Z][a-z]{2,}\b|#|<", each) else f"$${each}$$" for each in parts)
    return list(judge(loads(text + "\n", "notes.md"), declare))


def blamed(*parts, declare=MECHANICS):
    return [each.text for each in claims(*parts, declare=declare) if each.code == "dimensions"]


def hint(text):
    return f"<!-- kepler-sym: {text} -->"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("F = m v", "F is a force, but .* is a momentum"),
        (r"E = \frac12 m v", "E is an energy, but .* is a momentum"),
        ("v = 2 g h", r"v is a speed, but .* is in m\^2 s\^-2"),
        (r"x = u t + \frac12 a t", "a length, but .* is a speed"),
        (r"T = 2\pi\sqrt{g/l}", "a time, but .* is a frequency"),
        (r"T^2 = \frac{4\pi^2 r^2}{GM}", r"in s\^2, but"),
        (r"v = \sqrt{\frac{2GM}{r^2}}", r"in m\^\(1/2\) s\^-1"),
        (r"v^2 = GM\left(\frac{2}{r} - \frac{1}{h^2}\right)", r"m\^-1, but .* m\^-2"),
        (r"E = \frac{m c^2}{\sqrt{1 - v^2/c}}", "E is an energy"),
        (r"x = h \sin(v t)", "must be a pure number, but is a length"),
        (r"x = h e^{-t/m}", "must be a pure number"),
        ("y = k x + k t", "the ratio of"),
        ("x = t", "t is a time"),
        (r"\dot x = a", "a speed, but a is an acceleration"),
        (r"\vec F = m \vec v", "a force"),
        (r"\vec F = m v \hat r", "a force"),
        (r"\vec a = -\nabla U", "an acceleration, but .* is a force"),
        (r"E = \sum_{k=1}^{n} k m v", "a momentum"),
        (r"a = \lim_{T \to 0} \frac{x}{T}", "a speed"),
        (r"A = \begin{pmatrix} x + v & 0 \\ 0 & m \end{pmatrix}", "a speed"),
        (r"E = \int F\,dt", "a momentum"),
        (r"m = 2\,\mathrm{s}", "a mass, but .* is a time"),
        ("F = m v + 3", "a momentum"),
        ("v < a", "a speed"),
    ],
)
def test_a_line_that_clashes_is_wrong_even_as_a_definition(line, cause):
    (claim,) = claims(line)
    assert (claim.verdict, claim.code) == ("wrong", "dimensions")
    assert re.search(cause, claim.message) and "#" not in claim.message
    assert not blamed(line, declare=[])


@pytest.mark.parametrize(
    "line",
    [
        r"E = \frac12 m v^2 + m g h",
        r"\vec F = -\frac{GMm}{r^2} \hat r",
        r"\vec F = -\nabla U",
        "F = -k x",
        r"x = h \cos(\omega t)",
        r"F \ne m v",
        r"(r, v) = (h, u)",
        r"A = \begin{pmatrix} x & v \\ m & 0 \end{pmatrix}",
        r"x = \sum_{m=1}^{n} m h",
        r"m = 2\,\mathrm{kg}",
        "m = 2",
        "E = 4.5",
        "v = 3t",
        "F = 9.8 m",
        "E = 2 g h",
        "E = 0.3 g h",
        "v = 2 m/s",
        "x = t^2",
        "x = t^2 + 3t",
        "v = u + 2t",
        r"v = 3t\,\mathrm{m/s}",
        r"x = 3 \sin t",
        r"x = h \sin(\pi t)",
        r"\ddot x + 3 \dot x + x = 0",
        r"T = 2\pi\sqrt{l/9.8}",
        r"E = \frac12 \cdot 2 \cdot v^2",
        r"F = m a = 2 \times 9.8 = 19.6\,\mathrm{N}",
        "G = c = 1",
    ],
)
def test_sound_lines_and_worked_examples_pass(line):
    assert all(each.verdict not in ("wrong", "unread") for each in claims(line))


def test_a_value_may_vanish_from_the_lines_of_its_example():
    assert blamed("E = v^2") == ["E = v^2"]
    assert not blamed("m = 2", "E = v^2")
    assert blamed("m = 2", "E = m v") == ["E = m v"]
    assert blamed("m = 2", "# Another case", "E = v^2") == ["E = v^2"]


def test_natural_units_hold_until_a_reset():
    assert not blamed("c = 1", "# Rest energy", "E = m")
    assert blamed("c = 1", hint("reset"), "E = m") == ["E = m"]


def test_a_hint_holds_from_where_it_stands_until_it_is_replaced_or_reset():
    first, second = hint("dimension a, b: length"), hint("dimension b: time")
    assert blamed("a = b t", first, "a = b / t", declare=[]) == ["a = b / t"]
    assert blamed(first, "a = b", second, "b = a", declare=[]) == ["b = a"]
    assert not blamed(first, hint("reset"), "a = b t", declare=[])
    assert blamed(hint("reset"), "F = m v") == ["F = m v"]


def test_only_the_first_false_link_is_blamed():
    assert blamed("F = m v = m a") == ["F = m v"]


def test_a_slip_keeps_its_fix():
    *_, claim = claims(r"E = \frac12 m v^2", "Solving for the speed,", r"v^2 = \frac{2E^2}{m}")
    assert (claim.code, claim.fix) == ("dimensions", r"v^2 = \frac{2E}{m}")


def test_the_settings_declare_dimensions(tmp_path):
    (tmp_path / "kepler-sym.toml").write_text('declare = ["dimension x: length", "dimension v: m/s"]')
    (tmp_path / "notes.md").write_text("$$x = v t$$\n\n$$x = v / t$$\n")
    assert [each.verdict for each in check([tmp_path]).files[0].claims] == ["assumed", "wrong"]


def test_prove_blames_a_claim_and_doubts_a_given():
    assert prove("a = F/m", ["F = m a"], MECHANICS).verdict == "proved"
    claim = prove("v = F/m", ["F = m v"], MECHANICS)
    assert claim.verdict == "wrong" and "v is a speed" in claim.message and not claim.theorems
    given = prove("F^2 = F^2", ["F = m v"], MECHANICS)
    assert given.verdict == "undecided" and "in a given" in given.message


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        ("E = v^2", [r"E = \frac12 m v^2", "m = 2"]),
        (r"\dot x = x", ["x = e^t"]),
        ("v = 6", ["v = 3t", "t = 2"]),
    ],
)
def test_prove_follows_a_worked_example(claim, given):
    assert prove(claim, given, MECHANICS).verdict == prove(claim, given).verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "name"), [(r"e^{i\pi} = -1", "i"), (r"\frac{d}{dx} x^2 = 2x", "d"), (r"\ln e = 1", "e")]
)
def test_a_dimension_changes_no_reading(claim, name):
    assert prove(claim, declare=f"dimension {name}: number") == prove(claim)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("dimension m", "a colon"),
        ("dimension : mass", "needs symbols"),
        ("dimension m:", "a quantity"),
        ("dimension m: masss", "did you mean mass"),
        ("dimension m: furlong", "`furlong` is neither"),
        ("dimension m + 1: mass", "is not a symbol"),
        (r"dimension \frac: mass", "cannot be read"),
    ],
)
def test_a_bad_declaration_names_its_cause(text, cause):
    with pytest.raises(BadDeclaration, match=cause):
        read_declaration(text)


def test_a_step_takes_one_dimension_for_a_letter():
    with pytest.raises(BadDeclaration, match="as a mass and as a length"):
        prove("m = m", declare=["dimension m: mass", "dimension m: length"])
