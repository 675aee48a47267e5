"""The cache's file, and what a check takes from it."""

import os
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from random import Random

import pytest
from click.testing import CliRunner

from kepler_sym.cli import main
from kepler_sym.documents import Source
from kepler_sym.lint import judge
from kepler_sym.workspace import cache, guard
from kepler_sym.workspace.cache import Cache
from kepler_sym.workspace.jobs import Job, recalled
from kepler_sym.workspace.judging import answer


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("KEPLER_SYM_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def run(*arguments):
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    return result.exit_code, result.stdout_bytes


def fill(folder, entries, **options):
    with Cache(folder, **options) as kept:
        for key, value in entries.items():
            kept.put(key, value)


def read(folder, keys):
    with Cache(folder) as kept:
        return {key: value for key in keys if (value := kept.get(key)) is not None}


def noise(count, seed=0):
    random = Random(seed)
    return {f"{seed} {number}": random.randbytes(500).hex() for number in range(count)}


def test_a_second_run_needs_no_worker_and_gives_the_same_bytes(monkeypatch):
    Path("a.md").write_text("$$E = m v^2$$\n\nSo\n\n$$v^2 = \\frac{2E}{m}$$ $6 \\times 7 = 44$ $a = \\frac{$")
    cold = run("check", "--format", "json", "--no-cache")
    assert not cache.cache_folder().exists()
    assert run("check", "--format", "json") == cold
    monkeypatch.delattr(guard, "_Child")
    assert run("check", "--format", "json") == cold
    assert run("check", "--ignore", "arithmetic,slip")[0] == 0
    assert run("check", "--no-cache")[0] == run("check", "--declare", "positive m")[0] == 2


def test_a_cached_run_does_not_import_the_engine():
    Path("a.md").write_text("$6 \\times 7 = 44$")
    run("check")
    command = [sys.executable, "-X", "importtime", "-m", "kepler_sym", "check"]
    imports = subprocess.run(command, capture_output=True, text=True).stderr
    assert "kepler_sym.report" in imports
    assert "kepler_sym.engine" not in imports and "kepler_sym.kernel" not in imports


def test_macros_from_other_files_are_in_the_key():
    Path("kepler-sym.toml").write_text('macros = "m.sty"')
    Path("a.tex").write_text(r"\input{n.def} $\a \times \b = 6$")
    for a, b, status in [(2, 3, 0), (2, 4, 1), (1, 3, 1)]:
        Path("m.sty").write_text(rf"\def\a{{{a}}}")
        Path("n.def").write_text(rf"\def\b{{{b}}}")
        assert run("check")[0] == status


def test_a_check_that_was_not_finished_is_not_kept(monkeypatch):
    def is_kept(**options):
        job = Job(Source("a.md", b"$a = b$"), cache=cache.cache_folder(), **options)
        list(answer(job, lambda: None))
        with Cache(job.cache) as kept:
            return recalled(job, kept) is not None

    assert not is_kept(skip=frozenset({0}))
    with monkeypatch.context() as patch:
        patch.delattr(judge._Judge, "_decide")
        assert not is_kept()
    assert is_kept()


def test_a_live_job_is_hasty_and_then_exact(folder):
    def passes(later, **options):
        text = f"$$K = 3 c w^2$$ Solving for w, $$w^2 = \\frac{{3K}}{{c}}$$ so {later}"
        found = []
        for message in answer(Job(Source("a.md", text.encode()), **options), lambda: None):
            if isinstance(message, tuple):
                found.append([])
            else:
                found[-1].append(message)
        return found

    (before,) = passes("", cache=folder, is_live=True)
    hasty, exact = passes("$$3 c w^2 = K$$", cache=folder, is_live=True)
    assert (hasty[:2], [exact]) == (before, passes("$$3 c w^2 = K$$"))
    assert exact[:2] != before


def test_a_user_with_no_home_has_no_cache(monkeypatch):
    def no_home(*_, **__):
        raise RuntimeError("could not determine the home directory")

    monkeypatch.delenv("KEPLER_SYM_CACHE_DIR")
    monkeypatch.setattr("platformdirs.user_cache_path", no_home)
    Path("a.md").touch()
    assert (run("check")[0], run("cache", "dir")[0]) == (0, 2)


def test_another_program_sees_nothing(folder, monkeypatch):
    Path("source").mkdir()
    hashes = set()
    for text in ("x = 1", "x = 2"):
        Path("source/a.py").write_text(text)
        hashes.add(cache.source_hash(Path("source")))
    fill(folder, {"a": "b"})
    assert (len(hashes), read(folder, "a")) == (2, {"a": "b"})
    monkeypatch.setattr(cache, "program", lambda: max(hashes))
    assert read(folder, "a") == {}


def test_the_oldest_entries_make_room(folder):
    for seed in range(20):
        fill(folder, noise(50, seed), most_bytes=200_000)
    assert sum(each.stat().st_size for each in folder.iterdir()) < 250_000
    assert (len(read(folder, noise(50, 0))), len(read(folder, noise(50, 19)))) == (0, 50)


@pytest.mark.parametrize("seed", range(12))
def test_damage_loses_entries_and_changes_none(folder, seed):
    entries, random = noise(40), Random(seed)
    fill(folder, entries)
    (path,) = folder.iterdir()
    data = bytearray(path.read_bytes())
    for _ in range(4**seed % 500):
        data[random.randrange(len(data))] = random.randrange(256)
    path.write_bytes([data, data[: len(data) // 2], b"junk" + data][seed % 3])
    assert read(folder, entries).items() <= entries.items()
    for _ in range(2):
        fill(folder, entries)
    assert read(folder, entries) == entries


def test_a_cache_that_cannot_be_written_is_still_read(folder, monkeypatch):
    fill(folder, {"a": "1"})
    connect = sqlite3.connect
    # Modes would not stop root.
    monkeypatch.setattr(sqlite3, "connect", lambda path, **_: connect(f"{path.as_uri()}?mode=ro", uri=True))
    fill(folder, {"b": "2"})
    assert read(folder, "ab") == {"a": "1"}


def test_a_folder_that_cannot_be_made_or_a_locked_file_is_done_without(folder, monkeypatch):
    Path("file").touch()
    fill(Path("file/cache"), {"a": "1"})
    fill(folder, {"a": "1"})
    monkeypatch.setattr(cache, "_PATIENCE", 0.01)
    with closing(sqlite3.connect(next(folder.iterdir()))) as other:
        other.execute("BEGIN EXCLUSIVE")
        fill(folder, {"b": "2"})
    assert read(folder, "ab") == {"a": "1"}


def test_runs_at_once_keep_each_others_entries(folder, monkeypatch):
    monkeypatch.setattr(cache, "_PATIENCE", 60)
    monkeypatch.setattr(cache, "_WRITE_EVERY", 0)
    batches = [noise(30, seed) for seed in range(4)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(fill, [folder] * 4, batches))
    assert [read(folder, each) for each in batches] == batches


def test_clearing_removes_only_the_cache(folder):
    fill(folder, {"a": "1"})
    (folder / "mine.txt").touch()
    assert run("cache", "dir") == (0, f"{folder}\n".encode())
    assert (run("cache", "clear")[0], os.listdir(folder)) == (0, ["mine.txt"])
