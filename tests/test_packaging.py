"""The package, installed outside the checkout in each way that people install it."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LEFT_OUT = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist", "out")
DERIVATION = '''
from kepler_sym import derivation
from kepler_sym.derivations.periods import third_law

@derivation("The period again")
def again(d):
    """It is recalled from the library."""
    return d.recall(third_law).multiply(2)
'''


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def checkout(tmp_path):
    return shutil.copytree(ROOT, tmp_path / "checkout", symlinks=True, ignore=LEFT_OUT)


def wheel(checkout):
    """From a checkout with no symlinks, where git leaves a text file in place of each."""
    link = checkout / "kepler_sym" / "derivations"
    link.unlink()
    link.write_text("../derivations")
    run(sys.executable, "-m", "build", "--wheel", checkout)
    return next(checkout.glob("dist/*.whl"))


def sdist(checkout):
    run(sys.executable, "-m", "build", "--sdist", checkout)
    return next(checkout.glob("dist/*.tar.gz"))


def git_url(checkout):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for arguments in (["init", "-q"], ["add", "-A"], [*author, "commit", "-qm", "Snapshot"]):
        run("git", *arguments, cwd=checkout)
    return f"git+{checkout.as_uri()}"


@pytest.mark.parametrize("source", [wheel, sdist, git_url])
def test_an_installed_copy_builds_all_four_formats(source, checkout, tmp_path):
    site = tmp_path / "site"
    run(sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", site, source(checkout))
    shutil.rmtree(checkout)
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    where = run(sys.executable, "-c", "import kepler_sym.derivations as d; print(d.__file__)", **options)
    assert Path(where.strip()).is_relative_to(site)
    (tmp_path / "mine.py").write_text(DERIVATION)
    files, stem = (["--only", "second_law"], "second_law") if source is wheel else (["mine.py"], "mine")
    run(sys.executable, "-m", "kepler_sym", "build", *files, "--out", "book", **options)
    for suffix in ("html", "pdf", "tex", "md"):
        assert (tmp_path / "book" / f"{stem}.{suffix}").stat().st_size > 200


def test_every_package_is_listed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["packages"]
    found = {".".join(each.parent.relative_to(ROOT).parts) for each in ROOT.glob("kepler_sym/**/__init__.py")}
    assert set(listed) == found | {"kepler_sym.derivations"}
