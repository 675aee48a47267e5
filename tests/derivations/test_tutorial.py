"""The tutorial's files are run as a reader would run them."""

import re
import subprocess
import sys
from pathlib import Path

TUTORIAL = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text("utf-8")
PENDULUM, USE, HANDOUT, COMET = re.findall(r"```python\n(.*?)```", TUTORIAL, re.DOTALL)


def python(folder, *arguments):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, encoding="utf-8")


def test_the_pendulum_builds_and_can_be_imported(tmp_path):
    assert len(PENDULUM.splitlines()) <= 32
    (tmp_path / "pendulum.py").write_text(PENDULUM, "utf-8")
    built = python(tmp_path, "-m", "kepler_sym", "build", "pendulum.py")
    assert built.returncode == 0, built.stderr
    assert {each.suffix for each in (tmp_path / "build").glob("pendulum.*")} == {
        ".html",
        ".pdf",
        ".tex",
        ".md",
    }
    assert "Newton's second law" in (tmp_path / "build" / "pendulum.md").read_text("utf-8")
    assert "Eq(Derivative(phi(t), t)**2, 2*g*(" in python(tmp_path, "-c", USE).stdout


def test_the_slip_gives_the_message_shown(tmp_path):
    (tmp_path / "pendulum.py").write_text(PENDULUM.replace("{2g}", "{g}"), "utf-8")
    built = python(tmp_path, "-m", "kepler_sym", "build", "pendulum.py")
    assert built.returncode == 1
    assert built.stderr.splitlines()[0] in TUTORIAL.splitlines()
    assert "counterexample" in built.stderr
    assert not (tmp_path / "build").exists()


def test_the_handout_is_one_page(tmp_path):
    (tmp_path / "pendulum.py").write_text(PENDULUM + HANDOUT, "utf-8")
    built = python(
        tmp_path, "-m", "kepler_sym", "build", "pendulum.py", "--omit", "solutions", "--format", "md,pdf"
    )
    assert (built.returncode, built.stderr) == (0, "")
    page = (tmp_path / "build" / "pendulum.md").read_text("utf-8")
    assert r"\approx 4.43" in page and page.endswith("through the same height.\n")
    assert re.search(rb"/Count (\d+)", (tmp_path / "build" / "pendulum.pdf").read_bytes())[1] == b"1"


def test_a_file_of_ones_own_recalls_the_library(tmp_path):
    (tmp_path / "comet.py").write_text(COMET, "utf-8")
    built = python(tmp_path, "-m", "kepler_sym", "build", "comet.py", "--format", "md")
    assert built.returncode == 0, built.stderr
    page = (tmp_path / "build" / "comet.md").read_text("utf-8")
    assert "vis viva" in page
    assert "e < 1" in page
