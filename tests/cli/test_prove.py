import json

import pytest
from click.testing import CliRunner

from kepler_sym.cli import main


def run(*arguments):
    return CliRunner().invoke(main, ["prove", *arguments])


@pytest.mark.parametrize(
    ("arguments", "first_word", "status", "strict_status"),
    [
        (["-u = -2", "--given", "u^2 = 4", "--declare", "positive u"], "proved", 0, 0),
        (["u = 2", "--given", "u^2 = 4"], "conditional", 0, 1),
        (["1 + 1 = 3"], "wrong", 1, 1),
        (["u = 1", "--given", "u = 2", "--given", "u = 3"], "undecided", 0, 1),
        (["u = "], "unread", 0, 1),
    ],
)
def test_exit_status(arguments, first_word, status, strict_status):
    result = run(*arguments)
    assert (result.output.split(":")[0], result.exit_code) == (first_word, status)
    assert run(*arguments, "--strict").exit_code == strict_status


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["u = 1", "w = 1"],
        ["u = 1", "--giver"],
        ["u = 1", "--declare", "big u"],
        ["u = 1", "--format", "x"],
    ],
)
def test_bad_arguments(arguments):
    result = run(*arguments)
    assert result.exit_code == 2
    assert "Error" in result.output


def test_a_wrong_step_as_text_and_as_json():
    claim = "(u + 1)^2 = u^2 - 2u + 1"
    assert run(claim).output.splitlines()[1:] == [
        "  read as  (u + 1)² = u² − 2u + 1",
        "  fix      (u + 1)^2 = u^2 + 2u + 1",
    ]
    answer = json.loads(run(claim, "--format", "json").output)
    assert (answer["verdict"], list(answer["counterexample"]), answer["conditions"]) == ("wrong", ["u"], [])


def test_control_characters_do_not_reach_the_terminal():
    assert "\x1b" not in CliRunner().invoke(main, ["prove", "u = \x1b]0;title\x07"], color=False).output


def test_help():
    assert "--strict" in run("-h").output
