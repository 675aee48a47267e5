"""`kepler-sym check` from end to end, with the real judge."""

import json
import os
import pty
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner

from kepler_sym.cli import main
from kepler_sym.lint.rules import RULES
from kepler_sym.workspace.files import check

NOTES = r"""# Café physics

Let

$$s = (\theta + 3)^2$$

Expanding,

$$s = \theta^2 + 6 \theta + 9$$

and so

$$s - 9 = \theta^2 - 6 \theta$$

Also

$$2 \times 3^2 = 18$$
"""
MENDED = NOTES.replace("- 6", "+ 6")
VERDICTS = ["assumed", "proved", "wrong", "proved"]


def delimited(before, after):
    return re.sub(r"\$\$(.*)\$\$", lambda match: before + match[1] + after, NOTES)


def notebook(text):
    cells = [{"cell_type": "markdown", "source": part.splitlines(True)} for part in text.split("\n\n")]
    return json.dumps({"cells": cells, "nbformat": 4}, indent=1)


def run(*arguments, **options):
    return CliRunner().invoke(main, arguments, catch_exceptions=False, **options)


@pytest.fixture(autouse=True)
def book(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def notes():
    path = Path("notes.md")
    path.write_text(NOTES, "utf-8")
    return path


def test_however_it_is_saved_the_verdicts_are_the_same():
    unicode = NOTES.replace(r"\theta", "θ").replace("-", "−").replace(r"\times", "×").replace("^2", "²")
    latex = delimited(r"\begin{equation}", r"\end{equation}").replace("# Café physics", r"\section{Café}")
    saved = {
        "plain.md": NOTES.encode(),
        "mark.md": NOTES.encode("utf-8-sig"),
        "crlf.md": NOTES.replace("\n", "\r\n").encode(),
        "wide.txt": NOTES.encode("utf-16"),
        "windows.md": NOTES.encode("cp1252"),
        "Leçon une.MD": NOTES.encode(),
        "unicode.md": unicode.replace(" = ", "\u00a0=\u00a0").encode(),
        "brackets.md": delimited("\\[\n", "\n\\]").encode(),
        "fences.md": delimited("```math\n", "\n```").encode(),
        "myst.md": delimited(":::{math}\n", "\n:::").encode(),
        "bare.md": delimited(r"\begin{align}", r"\end{align}").encode(),
        "quoted.md": re.sub("(?m)^", "> ", delimited("$$\n", "\n$$")).encode(),
        "listed.md": ("1. A list\n\n" + re.sub("(?m)^", "    ", NOTES)).encode(),
        "latex.TEX": latex.encode(),
        "cells.ipynb": notebook(NOTES).encode(),
    }
    for name, data in saved.items():
        Path(name).write_bytes(data)
    found = {file.path: [claim.verdict for claim in file.claims] for file in check(".").files}
    assert found == dict.fromkeys(saved, VERDICTS)


def test_the_report_and_the_exit_status(notes):
    result = run("check")
    assert result.exit_code == 1
    assert result.stdout.startswith("notes.md:13:3: wrong[")
    assert "\x1b" not in result.stdout
    notes.write_text(MENDED, "utf-8")
    assert run("check").exit_code == 0


def test_the_json_has_end_positions():
    Path("a.md").write_text("é $$6 \\times 7\n  = 44$$", "utf-8")
    (claim,) = json.loads(run("check", "--format", "json").stdout)["files"][0]["claims"]
    assert [claim[key] for key in ("first_line", "column", "end_line", "end_column")] == [1, 5, 2, 7]
    assert claim["fault"] == {"line": 2, "column": 5, "end_line": 2, "end_column": 7}


def test_show_changes_neither_the_exit_status_nor_the_json(notes):
    result = run("check", "--show", "assumed, unread")
    assert (result.exit_code, re.findall(r"(?m)^notes.md:[\d:]+ (\w+)", result.stdout)) == (1, ["assumed"])
    report = json.loads(run("check", "--show", "unread", "--format", "json").stdout)
    assert len(report["files"][0]["claims"]) == len(VERDICTS)


def test_fix_mends_each_format_and_then_rests():
    for name, save in {"a.md": str, "a.tex": str, "a.ipynb": notebook}.items():
        Path(name).write_bytes(save(NOTES).replace("\n", "\r\n").encode("utf-16"))
    assert run("check", "--fix", "--unsafe-fixes").exit_code == 0
    for name, save in {"a.md": str, "a.tex": str, "a.ipynb": notebook}.items():
        assert Path(name).read_bytes() == save(MENDED).replace("\n", "\r\n").encode("utf-16")
    assert "Fixed" not in run("check", "--fix", "--unsafe-fixes").stdout


def test_diff_changes_nothing(notes):
    assert not run("check", "--diff").stdout
    result = run("check", "--diff", "--unsafe-fixes")
    assert (result.exit_code, notes.read_text("utf-8")) == (1, NOTES)
    assert "\n+$$s - 9 = \\theta^2 + 6 \\theta$$\n" in result.stdout
    assert " 1 wrong, " in result.stderr
    assert result.stderr.endswith("--unsafe-fixes would mend 1 slip.\n")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("check >&-", "standard output is closed"),
        ("prove x=x >&-", "standard output is closed"),
        ("check - <&-", "standard input is closed"),
        ("check >/dev/full", "cannot write"),
        ("prove x=x >/dev/full", "cannot write"),
    ],
)
def test_a_stream_that_is_closed_or_full(line, cause):
    Path("a.md").write_text("Words.")
    command = ["sh", "-c", f'"$0" -m kepler_sym {line}', sys.executable]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, cause in done.stderr, len(done.stderr.splitlines())) == (2, True, 1)


def test_a_report_for_a_program_leaves_the_cause_of_status_2_on_standard_error():
    result = run("check", "gone.md", "--format", "json")
    assert (result.exit_code, len(json.loads(result.stdout)["files"])) == (2, 1)
    assert result.stderr.startswith("gone.md: error: ")


def test_standard_input():
    report = json.loads(run("check", "-", "--format", "json", input=NOTES).stdout)
    assert [claim["verdict"] for claim in report["files"][0]["claims"]] == VERDICTS
    assert run("check", "-", "--unsafe-fixes", input=NOTES).stdout == MENDED


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["gone.md"], "no such file"),
        (["empty"], "no documents"),
        (["--select", "nothing"], "unknown rule 'nothing'"),
        (["--show", "unread,dubious"], "'dubious' is not one of 'proved'"),
        (["--show", ""], "is not one of"),
        (["--baseline", "gone.json"], "does not exist"),
        (["--output", "notes.md"], "one of the documents"),
        (["--output", "gone/report.html"], "cannot write"),
    ],
)
def test_what_cannot_run(notes, arguments, cause):
    Path("empty").mkdir()
    result = run("check", *arguments)
    assert (result.exit_code, cause in result.output, notes.read_text("utf-8")) == (2, True, NOTES)


@pytest.mark.parametrize("no_color", ["", "1"])
def test_a_terminal_gets_progress_and_colour_unless_it_declines(notes, no_color):
    ours, theirs = pty.openpty()
    environment = {**os.environ, "NO_COLOR": no_color, "TERM": "xterm"}
    command = [sys.executable, "-m", "kepler_sym", "check"]
    shown = b""
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=environment):
        while b"can be mended" not in shown:
            shown += os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b"Checking" in shown
    assert (b"\x1b[1;31m" in shown) == (not no_color)


def test_the_hooks_command_fails_on_a_slip(notes):
    (hook,) = yaml.safe_load((Path(__file__).parents[2] / ".pre-commit-hooks.yaml").read_text("utf-8"))
    assert re.search(hook["files"], notes.name)
    assert run(*hook["entry"].split()[1:], notes.name).exit_code == 1


def test_each_rule_is_explained():
    for code, rule in RULES.items():
        assert code in run("rule").stdout
        assert rule.summary in run("rule", code).stdout
    assert run("rule", "nothing").exit_code == 2
