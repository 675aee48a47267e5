"""The README shows only what the product does."""

import doctest
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
README = (ROOT / "README.md").read_text("utf-8")
NOTES = r"""Let $r = 1/u$. The angular momentum $L = m r^2 \dot\theta$ is constant, so

$$\dot r = -\frac{\dot u}{u^2} = \frac{L}{m} \frac{du}{d\theta}$$
"""


def test_the_diagnostic_is_real(tmp_path):
    (tmp_path / "notes.md").write_text(NOTES)
    command = [sys.executable, "-m", "kepler_sym", "check", "notes.md"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 1
    assert f"$ kepler-sym check notes.md\n{done.stdout}```" in README


def test_the_python_examples_run():
    results = doctest.testfile(str(ROOT / "README.md"), module_relative=False, encoding="utf-8")
    assert results.attempted and not results.failed


def test_ci_runs_the_test_command():
    (command,) = re.findall(r"^python3 .*pytest.*$", README, re.MULTILINE)
    assert command in (ROOT / ".ci" / "run").read_text("utf-8")


def test_every_page_is_listed_and_every_link_leads_somewhere():
    pages = sorted(ROOT.glob("docs/*.md"))
    assert all(f"(docs/{page.name})" in README for page in pages)
    for page in [ROOT / "README.md", *pages]:
        for target in re.findall(r"\]\(([\w/.-]+\.md)(?:#[\w-]+)?\)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
