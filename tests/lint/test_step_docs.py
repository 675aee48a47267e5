"""The examples on the pages about verdicts."""

import doctest
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from kepler_sym import prove
from kepler_sym.cli import main

PAGE = Path(__file__).parents[2] / "docs" / "verdicts.md"
TEXT = PAGE.read_text(encoding="utf-8")
ROWS = [
    [cell.strip(" `") for cell in line.split("|")[1:-1]]
    for line in (TEXT + PAGE.with_name("wider.md").read_text(encoding="utf-8")).splitlines()
    if line.startswith("| `")
]
STEPS = [row for row in ROWS if len(row) == 5]


def test_the_python_sessions():
    result = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed


def test_the_terminal_session():
    command, output = re.search(r"```console\n\$ kepler-sym (.*?)\n(.*?)```", TEXT, re.DOTALL).groups()
    assert CliRunner().invoke(main, shlex.split(command)).output == output


@pytest.mark.parametrize(("claim", "given", "declare", "verdict", "note"), STEPS)
def test_a_row(claim, given, declare, verdict, note):
    outcome = prove(claim, *([each for each in text.split(";") if each] for text in (given, declare)))
    assert outcome.verdict == verdict
    assert outcome.conditions == ((note,) if verdict == "conditional" else ())
