"""A recalled ruling is the ruling that would be made afresh."""

import re
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

import pytest
from flint import arb

from kepler_sym.documents.loading import loads
from kepler_sym.lint import RULES, recall
from kepler_sym.lint import judge as judging
from kepler_sym.lint.context import Context
from kepler_sym.lint.judge import judge
from kepler_sym.lint.rulings import Ruling
from kepler_sym.terms import decoded, forget

NOTES = [
    "# Motion",
    r"$$E = \frac12 m v^2 \tag{1}$$",
    "$$p = m v$$",
    "Solving (1) for the speed,",
    r"$$v^2 = \frac{E}{2m}$$",
    "so",
    "$$m v^2 = 2E$$",
    "$$F = k s$$",
    "where $s = a + b$.",
    "Now suppose instead that $a = 0$. Then",
    "$$F = k b$$",
    "## Example",
    "$$(y + 2)(y - 5) = y^2 - 3y + 10 = y (y - 3) + 10$$",
    "$$w = c t^2$$",
    "Differentiating,",
    r"$$\dot w = 2 c t$$",
    "<!-- kepler-sym: positive c -->",
    r"$$\sqrt{c^2} = c$$",
]
STRANGERS = [
    "# Next",
    "$$q = 3 a$$",
    "<!-- kepler-sym: reset -->",
    r"$$\dot m = -k$$",
    r"$$x = \frac{$$",
    "Hence",
]


class Store(dict):
    put = dict.__setitem__


@pytest.fixture
def decided(monkeypatch):
    """The positions of the lines that are decided afresh."""

    def counted(self, position, inquiry):
        ruling = decide(self, position, inquiry)
        positions.append(position)
        return ruling

    positions, decide = [], judging._Judge._decide
    monkeypatch.setattr(judging._Judge, "_decide", counted)
    return positions


def claims(lines, store=None):
    return list(judge(loads("\n\n".join(lines)), store=store))


def edited(lines, random):
    lines, at = list(lines), random.randrange(len(lines))
    match random.randrange(6):
        case 0:
            del lines[at]
        case 1:
            lines.insert(at, random.choice(STRANGERS + NOTES))
        case 2:
            lines.insert(random.randrange(len(lines)), lines.pop(at))
        case _:
            swaps = [("+", "-"), ("2", "3"), ("= ", "= 2 "), (" = ", "="), (" a", " b"), ("^2", "")]
            at, swap = random.choice([(n, s) for n, line in enumerate(lines) for s in swaps if s[0] in line])
            lines[at] = lines[at].replace(*swap, 1)
    return lines


@pytest.mark.parametrize("seed", range(3))
def test_after_random_edits_the_cached_claims_are_the_cold_ones(seed):
    random, store, lines = Random(seed), Store(), NOTES
    for _ in range(10):
        cached = claims(lines, store)
        forget()
        assert cached == claims(lines), lines
        lines = edited(lines, random)


@pytest.mark.parametrize(
    "text", ["\n\n".join(NOTES), *(rule.example for rule in RULES.values())], ids=["notes", *RULES]
)
def test_every_ruling_is_recalled(text, decided, monkeypatch):
    """It fails when a line, premise, ruling, context or judge gains a field that has no code."""
    # So that the failure names the field.
    monkeypatch.setattr(recall, "suppress", lambda *_: nullcontext())
    store = Store()
    first = claims([text], store)
    decided.clear()
    assert (claims([text], store), decided) == (first, [])


def test_an_inserted_line_spoils_only_what_can_see_it(decided):
    rest = ["<!-- kepler-sym: reset -->", *(f"$$y_{{{n}}} = {n + 2} z$$" for n in range(90)), *NOTES]
    store = Store()
    claims(rest, store)
    decided.clear()
    moved = claims(["# Preface", "$$g = 2 h$$", *rest], store)
    assert 0 < max(decided) < 90 < len(moved)


def test_a_ruling_rests_on_the_later_lines_that_it_read():
    store, slip = Store(), ["$$K = 3 c w^2$$", "Solving for w,", r"$$w^2 = \frac{3K}{c}$$", "so"]
    for later in ([], ["$$3 c w^2 = K$$"], ["$$c w^2 = 3 K$$"], []):
        assert claims(slip + later, store) == claims(slip + later)


def test_a_ruling_rests_on_how_its_repairs_are_read(monkeypatch):
    store, lines = Store(), ["Expanding,", "$$z = (s + 2)(s - 5) = s^2 - 3s + 10 = s (s - 3) - 10$$"]
    assert any(each.repairs for each in claims(lines, store))
    read = judging.read_lines
    monkeypatch.setattr(
        judging, "read_lines", lambda *given: [replace(each, reread=lambda *_: None) for each in read(*given)]
    )
    assert not any(each.repairs for each in claims(lines, store))


@pytest.mark.parametrize("value", [3, object()])
def test_a_field_that_is_not_understood_is_a_miss(value, monkeypatch):
    class Wider(Context):
        def __init__(self):
            super().__init__()
            self.new = value

    @dataclass(frozen=True)
    class Longer(Ruling):
        new: object = value

    store = Store()
    with monkeypatch.context() as patch:
        patch.setattr(judging, "Context", Wider)
        claims(["$$a = b$$"], store)
    monkeypatch.setattr(judging, "Ruling", Longer)
    claims(["$$a = b$$"], store)
    assert not store


def test_no_decision_reads_what_the_key_leaves_out():
    readers = [
        path.name
        for path in Path(recall.__file__).parent.rglob("*.py")
        if re.search(r"\.math\b", path.read_text("utf-8"))
    ]
    assert readers == ["claims.py"]


@pytest.mark.parametrize(
    "junk", ["", "{", "3", "[[], [], [], []]", '[[1], [[9999, [0, 0], ""]], ["", ""], 0]']
)
def test_junk_in_the_store_is_passed_over(junk):
    store = Store()
    cold = claims(NOTES[:5], store)
    assert claims(NOTES[:5], Store.fromkeys(store, junk)) == cold


def test_a_ball_comes_back_exactly():
    for ball in (arb(2).sqrt().exp(), arb(1) / 3, arb(0), arb(-5), arb(1, (1, -70))):
        again = decoded(recall._without_positions(ball), {"ball": recall._ball})
        assert (again.mid().man_exp(), again.rad().man_exp()) == (ball.mid().man_exp(), ball.rad().man_exp())
