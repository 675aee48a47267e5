"""What errors and warnings do to the exit status, the baseline and the fixes."""

import json
from functools import partial
from pathlib import Path

import pytest
from click.testing import CliRunner

import kepler_sym
from kepler_sym import workspace
from kepler_sym.cli import main

check = partial(kepler_sym.check, judge="toy_judge:judge")
NOTES = Path("a.md")


def test_a_wrong_claim_is_an_error_though_its_judge_does_not_say_so():
    (file,) = check(text="$1+1=3$ $1+1~3$ $1+1=2$").files
    assert [claim.severity for claim in file.claims] == [kepler_sym.Severity.ERROR, "warning", None]
    assert (file.findings, file.warnings) == (file.claims[:1], file.claims[1:2])


def test_a_line_that_had_to_follow_fails_the_check():
    assert check(text="$must$").exit_status == 1


def test_a_warning_fails_only_a_strict_check(monkeypatch):
    monkeypatch.setattr(workspace, "check", partial(workspace.check, judge="toy_judge:judge"))

    def status(*flags):
        return CliRunner().invoke(main, ["check", *flags]).exit_code

    NOTES.write_text("$1+1~3$")
    assert (status(), status("--strict")) == (0, 1)
    Path("kepler-sym.toml").write_text("strict = true")
    assert (status(), status("--no-strict")) == (1, 0)


@pytest.mark.parametrize("rules", [{"ignore": ["arithmetic", "slip"]}, {"select": ["dimensions"]}])
def test_a_rule_that_is_off_gives_no_warning_and_no_error(rules):
    found = check(text="$1+1~3$ $must$", strict=True, **rules)
    assert (found.files[0].silenced, found.exit_status) == ({0: "ignored", 1: "ignored"}, 0)


def test_a_baseline_excuses_old_warnings():
    NOTES.write_text("$1+1~3$ $must$")
    assert check(NOTES, baseline="known.json", update_baseline=True, strict=True).exit_status == 0
    NOTES.write_text("$2+2~5$ $must$ $1+1~3$")
    assert [claim.text for claim in check(NOTES, baseline="known.json").files[0].reported] == ["2+2~5"]


def test_a_known_error_may_become_a_warning_but_not_the_reverse():
    NOTES.write_text("$1+1~3$ $1+1=3$")
    known = Path("known.json")
    known.write_text(json.dumps({"version": 1, "known": {"a.md": ["1+1~3"]}}))
    assert check(NOTES, baseline=known).files[0].silenced == {0: "baseline"}
    known.write_text(json.dumps({"version": 1, "known": {}, "warnings": {"a.md": ["1+1=3"]}}))
    assert check(NOTES, baseline=known).files[0].silenced == {}


def test_no_fix_edits_a_warning():
    NOTES.write_text("$1+1~3$ $2+2=5$")
    check(NOTES, fix=True, unsafe_fixes=True, strict=True)
    assert NOTES.read_text() == "$1+1~3$ $2+2=4$"
