import json
import os
from dataclasses import replace
from pathlib import Path

import pytest

from kepler_sym.documents.model import Notice
from kepler_sym.documents.sources import Source
from kepler_sym.lint.verdicts import Claim, Repair, Severity, Verdict
from kepler_sym.report.diff import as_diff
from kepler_sym.report.github import as_github
from kepler_sym.report.listing import as_json
from kepler_sym.report.sarif import as_sarif
from kepler_sym.report.text import as_text
from kepler_sym.workspace.findings import CheckedFile, Findings

TEXT = "# Speed\n\nLet $s = 2t$.\n\nSo\t$t = 2s$ here.\n"
HOSTILE = "</template></script><img src=x onerror=document.title='owned'>\x1b[2J\u202e\n::error::%0A[a](b){0}"


def claim(text, written, verdict, message, **more):
    start = text.index(written)
    line, column = text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start)
    return Claim(
        line, line, column, (start, start + len(written)), written, written, verdict, message, **more
    )


def findings(text=TEXT, path="my notes.md", message="This does not follow.", notices=(), **changes):
    at = text.index("2s")
    wrong = claim(
        text,
        "t = 2s",
        Verdict.WRONG,
        message,
        code="slip",
        uses=(3,),
        counterexample={"t": "1", "s": "2"},
        sides=("1", "4"),
        fix="t = s/2",
        repairs=(Repair(at, at + 2, "2s", "s/2"),),
        fault=(at, at + 2),
    )
    claims = claim(text, "s = 2t", Verdict.ASSUMED, "A definition."), replace(wrong, **changes)
    return Findings((CheckedFile(path, claims, notices, source=Source(path, text.encode())),))


def hostile():
    text = TEXT.replace("here.", "here. $\\text{<b>}$ " + HOSTILE.replace("<", "&lt;"))
    return findings(text, HOSTILE, HOSTILE, (Notice(HOSTILE, 1),), fix=HOSTILE, read_as=HOSTILE)


@pytest.fixture(autouse=True)
def outside_any_repository(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_text():
    assert as_text(findings()) == (
        "my notes.md:5:5: wrong[slip]: This does not follow.\n"
        "  |\n"
        "5 | So $t = 2s$ here.\n"
        "  |         ^^\n"
        "  |\n"
        "  = from line 3: s = 2t\n"
        "  = counterexample: at t = 1, s = 2, the left side is 1 and the right side is 4\n"
        "  = fix: t = s/2\n"
        "\n"
        "2 claims in 1 file: 0 proved, 0 conditional, 1 assumed, 1 wrong, 0 undecided, 0 unread.\n"
        "Checked 1 of 2 claims (50%); --show assumed lists the rest.\n"
        "Found 1 error and 0 warnings.\n"
        "1 slip can be mended with --fix.\n"
    )


def test_text_can_show_every_claim():
    assert "3:6: assumed: s = 2t\n    read as: s = 2t\n" in as_text(findings(), every_claim=True)


def undecided(severity):
    return findings(verdict=Verdict.UNDECIDED, severity=severity)


def test_a_warning_looks_unlike_an_error_and_promises_no_fix():
    report = as_text(undecided(Severity.WARNING))
    assert report.startswith("my notes.md:5:5: warning[slip]: This does not follow.\n")
    assert "|         ~~\n" in report
    assert "= could be: t = s/2\n" in report
    assert report.endswith("Found 0 errors and 1 warning.\n")
    assert "\x1b[1;31m" not in as_text(undecided(Severity.WARNING), colour=True)


@pytest.mark.parametrize("severity", Severity)
def test_every_format_gives_the_severity(severity):
    found = undecided(severity)
    assert f": {severity}[slip]: " in as_text(found)
    assert as_github(found).startswith(f"::{severity} ")
    plain, marked = json.loads(as_json(found))["files"][0]["claims"]
    assert (plain["severity"], marked["severity"], marked["fix_safety"]) == (None, severity, "unsafe")
    (result,) = json.loads(as_sarif(found))["runs"][0]["results"]
    assert (result["level"], "fixes" in result) == (severity, False)


def test_a_silenced_warning_is_only_counted():
    found = Findings((replace(undecided(Severity.WARNING).files[0], silenced={1: "baseline"}),))
    assert as_text(found).startswith("2 claims")
    assert as_text(found).endswith("Not counted: 1 warning in the baseline.\n")
    assert "::" not in as_github(found)


def test_show_lists_only_those_verdicts():
    text, annotations = (write(findings(), show=[Verdict.ASSUMED]) for write in (as_text, as_github))
    assert text.startswith("my notes.md:3:6: assumed: s = 2t\n")
    assert annotations.startswith("::notice title=kepler-sym (assumed),")
    assert "does not follow" not in text + annotations
    assert "Found 1 error" in text


def test_a_long_line_is_cut_around_the_fault():
    source, carets = as_text(findings(TEXT.replace("So", "word " * 500).replace("here", "x" * 900))).split(
        "\n"
    )[2:4]
    assert len(source) < 125
    assert source[carets.index("^") :].startswith("2s$")


def test_repairs_that_differ_are_listed():
    at = TEXT.index("2s")
    report = as_text(findings(repairs=(Repair(at, at + 2, "2s", "s/2"), Repair(at - 4, at - 3, "t", "4t"))))
    assert "could be: t = s/2\n  = could be: 4t = 2s\n  = left by --fix: these repairs differ" in report
    assert "can be mended" not in report


def test_json():
    (file,) = json.loads(as_json(findings()))["files"]
    expected = {
        "first_line": 5,
        "column": 5,
        "verdict": "wrong",
        "severity": "error",
        "code": "slip",
        "uses": [3],
        "fix": "t = s/2",
    }
    assert file["claims"][1].items() >= expected.items()
    assert "cell" not in file["claims"][1]


def test_diff():
    file = CheckedFile("a.md", source=Source("a.md", b"a\r\nc"), original=b"a\r\nb", fixed=1)
    unended = "\n\\ No newline at end of file\n"
    assert as_diff(Findings((file,)), for_terminal=False).endswith(f"@@\n a\r\n-b{unended}+c{unended}")


def test_github():
    assert as_github(findings(path="a,b.md")).startswith(
        "::error title=kepler-sym (slip),file=a%2Cb.md,line=5,endLine=5,col=5,endColumn=11::"
        "a,b.md:5: This does not follow.%0AChecked against: line 3%0A"
    )


def test_sarif():
    (result,) = json.loads(as_sarif(findings()))["runs"][0]["results"]
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "my%20notes.md"},
        "region": {"startLine": 5, "startColumn": 5, "endLine": 5, "endColumn": 11},
    }
    assert result["fixes"][0]["artifactChanges"][0]["replacements"][0]["insertedContent"] == {"text": "s/2"}


def test_sarif_has_what_code_scanning_asks_for():
    (here,), (moved,) = (json.loads(as_sarif(findings(text)))["runs"] for text in (TEXT, "\n" + TEXT))
    assert here["results"][0]["partialFingerprints"] == moved["results"][0]["partialFingerprints"]
    assert all(rule["help"]["text"] for rule in here["tool"]["driver"]["rules"])
    assert set(here["newlineSequences"]) == {"\r\n", "\n", "\r"}
    (file,) = findings().files
    (twice,) = json.loads(as_sarif(Findings((replace(file, claims=file.claims * 2),))))["runs"]
    assert twice["results"][0]["partialFingerprints"] != twice["results"][1]["partialFingerprints"]


def test_a_code_host_gets_paths_from_the_top_of_the_repository(tmp_path, monkeypatch):
    (tmp_path / ".git").mkdir()
    (tmp_path / "book/part/.git").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "book")
    for path in ("part/a.md", str(tmp_path / "book/part/a.md")):
        assert ",file=book/part/a.md," in as_github(findings(path=path))
        assert '"uri": "book/part/a.md"' in as_sarif(findings(path=path))


@pytest.mark.skipif("SARIF_SCHEMA" not in os.environ, reason="SARIF_SCHEMA names no copy of OASIS's schema")
def test_sarif_meets_its_schema():
    import jsonschema

    schema = json.loads(Path(os.environ["SARIF_SCHEMA"]).read_text("utf-8"))
    for each in (findings(), undecided(Severity.WARNING), hostile(), Findings(())):
        jsonschema.validate(json.loads(as_sarif(each)), schema, format_checker=jsonschema.FormatChecker())


def test_a_documents_text_stays_text():
    for report in (as_text(hostile(), every_claim=True), as_github(hostile())):
        assert not {"\x1b", "\u202e"} & set(report)
        assert "\n::error::" not in report
    assert "%250A" in as_github(hostile())
    message = json.loads(as_sarif(hostile()))["runs"][0]["results"][0]["message"]["text"]
    assert "[a] (b){{0}}" in message
