"""The command, what it prints, and what it says of a file that is damaged or made to do harm."""

import ast
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest
from click.testing import CliRunner

from kepler_sym.cli import main
from kepler_sym.replay import checker
from kepler_sym.replay.checker import (
    ONE,
    PI,
    TWO,
    ZERO,
    D,
    E,
    Refused,
    all_of,
    call,
    jet,
    node,
    number,
    rel,
    symbol,
)

from .records import derived, proof_file
from .writing import a, algebra, assume, b, function, n, on_trust, p, replayed, step, t, written

POSITIVE = rel(a, ">", ZERO)
SOUND = written(step("conjoin", all_of(POSITIVE), assume(POSITIVE)), [("sound", [POSITIVE])])


def command(folder, file, *options):
    (folder / "proofs.json").write_text(json.dumps(file))
    return CliRunner().invoke(main, ["replay", *options, str(folder / "proofs.json")])


def printed(statement, name="result"):
    return replayed(written(assume(statement), [(name, [statement])])).report


def test_a_result_is_printed_with_all_that_it_rests_on(tmp_path):
    w, law = function("w", t), rel(D(p, t, 2), "=", -(n * p) / (a + b))
    evidence = on_trust(checker.smooth(p), assume(law))
    done = command(tmp_path, written(step("define", rel(w, "=", p), evidence, name=w), [("named", [law])]))
    assert done.exit_code == 0
    assert done.output.splitlines() == [
        "result named: w⟨t⟩ = p⟨t⟩",
        "  assuming  D(p⟨t⟩, t, 2) = (−n·p⟨t⟩)/(a + b)",
        "  obtaining w⟨t⟩ with w⟨t⟩ = p⟨t⟩",
        "  variables t",
        "  integers  n",
        "",
        "Steps taken on z3's word: 1",
        "Results that rest on them: named",
        "Replayed steps: 3. Results: 1. On z3's word: 1 and 1.",
    ]


def test_a_statement_that_is_merely_assumed_is_marked():
    assert "  warning:  the statement is one of its own assumptions" in printed(POSITIVE)


def test_a_truncation_adds_a_warning_and_excuses_nothing():
    (result,) = SOUND["results"]
    hinted = result | {"truncations": result["assumptions"]}
    plain, warned = replayed(SOUND).report, replayed(SOUND | {"results": [hinted]}).report
    assert [each for each in warned if each not in plain] == [
        "  truncated a > 0",
        "Results that rest on an approximation, whose order is not checked: sound",
    ]
    assert set(plain) < set(warned)
    for change in ({"assumptions": []}, {"truncations": [result["statement"]]}):
        with pytest.raises(Refused, match="assumptions"):
            replayed(SOUND | {"results": [hinted | change]})


def test_a_name_keeps_its_backslashes():
    assert printed(rel(symbol(r"\Delta \phi"), ">", ZERO))[0] == r'result result: "\Delta \phi" > 0'


def test_strict_refuses_only_what_needs_z3(tmp_path):
    assert command(tmp_path, SOUND, "--strict").exit_code == 0
    done = command(tmp_path, written(on_trust(POSITIVE), [("bold", [])]), "--strict")
    assert (done.exit_code, "Results that rest on them: bold" in done.output) == (1, True)


def test_a_failing_step_is_named_and_no_result_is_printed(tmp_path):
    done = command(
        tmp_path, written(step("split", rel(ONE, "=", ZERO), assume(POSITIVE)), [("no", [POSITIVE])])
    )
    assert done.exit_code == 1
    assert done.output == "Refused: step 1 (split): its statement is no conjunct of its premise\n"


def test_a_missing_file_is_no_failed_proof(tmp_path):
    done = CliRunner().invoke(main, ["replay", str(tmp_path / "none.json")])
    assert (done.exit_code, "cannot read" in done.output) == (2, True)


@pytest.mark.parametrize(("field", "value"), [("assumptions", []), ("statement", 2), ("step", 0)])
def test_a_result_cannot_claim_more_than_its_step(field, value):
    with pytest.raises(Refused, match=r"result sound, of step \d: its"):
        replayed(SOUND | {"results": [SOUND["results"][0] | {field: value}]})


def test_it_runs_alone_on_the_standard_library(tmp_path):
    source = ast.parse(Path(checker.__file__).read_text("utf-8"))
    imports = [each for each in ast.walk(source) if isinstance(each, ast.Import | ast.ImportFrom)]
    modules = {getattr(each, "module", each.names[0].name).partition(".")[0] for each in imports}
    assert modules <= sys.stdlib_module_names
    shutil.copy(checker.__file__, tmp_path)
    (tmp_path / "proofs.json").write_text(json.dumps(SOUND))
    alone = [sys.executable, "-I", "-S", "checker.py", "--strict", "proofs.json"]
    done = subprocess.run(alone, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True)
    assert done.stdout.startswith("result sound: and(a > 0)\n  assuming  a > 0\n")


def test_the_command_loads_nothing_heavy():
    code = "import sys, kepler_sym.cli.replay; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"sympy", "flint", "z3", "numpy", "kepler_sym.terms"} & set(loaded.split())


@pytest.mark.parametrize(
    "text", ["a\nresult b: 1 = 0", "\x1b[2J", "\r\x7f\x9b", "\u202e\u2028", "\ud800", " " * 99]
)
def test_no_text_forges_a_line_or_an_escape(text):
    report = printed(rel(symbol(text), "=", function(text, kind="opaque")), name=text)
    assert len(report) == 5
    assert all(line.isprintable() and "   " not in line for line in report)
    with pytest.raises(Refused) as refusal:
        replayed(written(step(text, POSITIVE)))
    assert str(refusal.value).isprintable()


def test_different_terms_never_print_alike():
    names = ["a", "а", "a§2", "a + b", "1", "π", "pi", "e", "sin(a)", "p⟨t⟩", '"1"', ""]
    terms = [*map(symbol, names), symbol("a", "integer"), symbol("a", is_variable=True), function("a", b)]
    terms += [function("a", symbol("b", "vector")), function("a", kind="opaque"), function("sin", a)]
    terms += [a + b, ONE, PI, E, p, call("sin", a), a - (b - a), a - b - a, a / b * a, a / (b * a), -(a**TWO)]
    terms += [(-a) ** TWO, (a**b) ** a, a ** (b**a)]
    statement = printed(all_of(*(rel(each, "=", ZERO) for each in terms)))[0].partition(": ")[2]
    assert len(set(statement.split(" ∧ "))) == len(terms)


def doubled(term, join, times):
    for _ in range(times):
        term = join(term, term)
    return term


def zero(term):
    atoms = [["value", jet(each)] for each in (a, b)]
    return written(algebra(rel(term, "=", ZERO), atoms=atoms, polynomials=[[[1]]], quotients=[["0", 2, 2]]))


def with_terms(*terms):
    return SOUND | {"terms": [*SOUND["terms"], *terms]}


def with_step(**fields):
    return SOUND | {"steps": [SOUND["steps"][0], SOUND["steps"][1] | fields]}


HARMFUL = {
    r"step 1 \(conjoin\): it refers to a step that does not come before": lambda: with_step(premises=[1]),
    r"step 1 \(conjoin\): it refers to a term": lambda: with_step(statement=-1),
    r"step 1 \(conjoin\): an integer is missing": lambda: with_step(premises=[False]),
    r"step 1 \(lemma\): it is not in the format: it lacks terms": lambda: with_step(
        rule="lemma", premises=[]
    ),
    "term 4: it refers to a term that does not come before": lambda: with_terms(["neg", [4]]),
    "term 4: a rational is not in the format": lambda: with_terms(["number", [], "1e999999999"]),
    "term 4: a name or a number is too long": lambda: with_terms(["number", [], "9" * 10**6]),
    "term 4: this add has the wrong parts": lambda: with_terms(["add", [2]]),
    r"term \d+: a term is nested too deeply": lambda: with_terms(*(["not", [i]] for i in range(3, 9999))),
    "the file: this checker knows only version 1": lambda: SOUND | {"version": 2},
    "the file: it is not a proof file": list,
    r"step 0 \(assume\): a core term": lambda: written(assume(rel(jet(a), "=", ZERO))),
    r"step 0 \(algebra\): an exponent is out of range": lambda: zero(a ** number(10**100)),
    r"step 0 \(algebra\): a number is too large": lambda: zero(doubled(TWO, checker.Term.__mul__, 99)),
    r"step 0 \(algebra\): a degree is too high": lambda: zero(doubled(a, checker.Term.__mul__, 99)),
    r"step 0 \(algebra\): it is too large": lambda: zero((a + b + ONE) ** number(9000)),
    r"step 1 \(split\): it is too large": lambda: written(
        step("split", POSITIVE, assume(doubled(POSITIVE, all_of, 99)))
    ),
    r"0 \(algebra\): it is too large": lambda: written(
        algebra(doubled(all_of(), lambda *parts: node("iff", *parts), 40))
    ),
    r"step 0 \(evaluate\): a number is too large": lambda: written(
        step("evaluate", rel(E**E**E**E**E, ">", ZERO), unfoldings=[])
    ),
    "result huge, of step 0: it is too large": lambda: written(
        assume(huge := doubled(POSITIVE, all_of, 99)), [("huge", [huge])]
    ),
}


@pytest.mark.parametrize("message", HARMFUL)
def test_a_harmful_file_is_refused_by_place_and_cause(message, monkeypatch):
    file = HARMFUL[message]()
    monkeypatch.setattr(checker, "WORK_PER_STEP", checker.WORK_PER_STEP // 20)
    with pytest.raises(Refused, match=message):
        replayed(file)


@pytest.mark.parametrize(
    ("ending", "message"),
    [
        (b"[", "line 1, in or after step 1: the file is cut short"),
        (b"\xff", "in or after step 1: the file is not UTF-8"),
        (b"[" * 10**5, "in or after step 1: the file is nested too deeply"),
        (b"[" + b"9" * 10**5 + b']}], "results": []}', r"step 1 \(conjoin\): an integer is .* too long"),
        (b" " * checker.MAX_BYTES, "the file is larger than"),
    ],
    ids=["cut", "bytes", "nested", "long", "large"],
)
def test_a_file_that_is_no_json_is_refused_by_place_and_cause(ending, message):
    start = json.dumps(SOUND).partition('"premises": [0]')[0] + '"statement": 3, "premises": '
    with pytest.raises(Refused, match=message):
        checker.replay(start.encode() + ending)


def test_random_damage_is_never_a_traceback():
    chance, text = Random(0), proof_file(derived(3)[1]).decode()
    junk = ["null", "true", "-1", "0", "7", "1.5", "[]", "{}", '""', '"jet"', "[[0]]", "1" + "0" * 400]
    places, refused = [*re.finditer(r'"[^"]*"(?!:)|-?\d+|\[[\d,]*\]', text)], 0
    for place in chance.sample(places, 100):
        try:
            checker.replay((text[: place.start()] + chance.choice(junk) + text[place.end() :]).encode())
        except Refused as error:
            assert re.match(r"(step|term|result|line|the file)\b", str(error))
            refused += 1
    assert refused > 80
