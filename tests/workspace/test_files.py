"""Searching, settings, fixing, the baseline and the workers, around a judge that only adds."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest

from kepler_sym.documents import Source
from kepler_sym.workspace import files, judging, running
from kepler_sym.workspace.findings import CheckError
from kepler_sym.workspace.guard import Guard
from kepler_sym.workspace.jobs import Job

HERE = Path(__file__).parent
check = partial(files.check, judge="toy_judge:judge")


def write(texts):
    for name, text in texts.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")


def verdicts(findings):
    return {file.path: [claim.verdict for claim in file.claims] for file in findings.files}


def test_a_search_leaves_out_hidden_ignored_and_excluded_files():
    names = ["a.md", "B.TEX", "a.py", ".hidden/a.md", "out/a.md", "s/x.txt", "s/keep.txt", "old/a.md"]
    write(dict.fromkeys(names, ""))
    write(
        {".gitignore": "out/\n*.txt\n!", "s/.gitignore": "!keep.txt", "kepler-sym.toml": 'exclude = ["old"]'}
    )
    assert list(verdicts(check("."))) == ["B.TEX", "a.md", "s/keep.txt"]
    assert list(verdicts(check("s"))) == ["s/keep.txt"]
    assert list(verdicts(check(["old/a.md", "./old/a.md"]))) == ["old/a.md"]
    assert check("old/a.md", force_exclude=True).files == ()


@pytest.mark.parametrize(
    ("patterns", "found"),
    [
        ("*\n!*/\n!*.tex", ["a.tex", "s/t/c.tex"]),
        ("*\n!s\n!s/t\n!a.tex", ["a.tex"]),
        ("[z-a].md\n/s/t/", ["a.tex", "s/b.md"]),
    ],
)
def test_ignored_files_are_those_of_git(patterns, found):
    write({"a.tex": "", "s/b.md": "", "s/t/c.tex": "", ".gitignore": patterns})
    assert list(verdicts(check("."))) == found


def test_a_search_leaves_out_packages_and_tables_of_data():
    write({"a.md": "", "env/pyvenv.cfg": "", "env/b.md": "", "node_modules/p/c.md": ""})
    with open("table.txt", "wb") as file:
        file.truncate(21_000_000)
    findings = check(".")
    assert [(file.path, len(file.notices)) for file in findings.files] == [("a.md", 0), ("table.txt", 1)]
    assert findings.exit_status == 0


def test_a_folder_that_cannot_be_searched_does_not_stop_the_rest(monkeypatch):
    def entries(folder):
        if folder.name == "locked":
            raise PermissionError(13, "Permission denied")
        return listed(folder)

    write({"locked/a.md": "", "z.md": "$1+1=2$"})
    listed = Path.iterdir
    monkeypatch.setattr(Path, "iterdir", entries)
    findings = check(".")
    assert (verdicts(findings), findings.exit_status) == ({"z.md": ["proved"], "locked": []}, 2)


def test_a_chapter_is_reported_once_with_the_macros_of_its_book():
    write({"a.tex": r"$1+1=\two$", "main.tex": r"\def\two{2}\input{a}\input{a}"})
    assert list(verdicts(check(".")).items()) == [("a.tex", ["proved"]), ("main.tex", [])]
    assert list(verdicts(check("main.tex")).items()) == [("main.tex", []), ("a.tex", ["proved"])]


def test_a_bad_file_does_not_stop_the_others():
    write({"a.ipynb": "{", "b.md": "$1+1=3$"})
    findings = check(["a.ipynb", "gone.md", "b.md"])
    assert [file.complete for file in findings.files] == [False, False, True]
    assert (verdicts(findings)["b.md"], findings.exit_status) == (["wrong"], 2)


def test_the_nearest_settings_hold():
    write({"pyproject.toml": '[tool.kepler-sym]\nignore = ["arithmetic"]', "a.md": "$1+1=3$"})
    write({"s/kepler-sym.toml": 'macros = "m.sty"\ndeclare = ["positive a"]', "s/m.sty": r"\def\n{3}"})
    write({"s/t/pyproject.toml": "[project]", "s/t/b.md": r"$1+1=\n$ $a$"})
    outer, inner = check(".", declare=["integer n"]).files
    assert (outer.silenced, len(inner.findings)) == ({0: "ignored"}, 1)
    assert inner.claims[1].message == "positive a; integer n"
    assert check("s", select=["slip"]).exit_status == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("exlude = []", "unknown key 'exlude'; did you mean 'exclude'"),
        ('ignore = ["nothing"]', "unknown rule 'nothing'"),
        ('select = "slip"', "list of strings"),
        ('strict = "yes"', "true or false"),
        ('macros = "gone.sty"', "gone.sty"),
        ('declare = ["huge a"]', "huge a"),
        ("select = [\n=", "line 2"),
    ],
)
def test_bad_settings_are_named(text, cause):
    write({"kepler-sym.toml": text, "a.md": ""})
    with pytest.raises(CheckError, match=cause):
        check("a.md")


def test_the_table_may_be_spelt_with_an_underscore():
    write({"pyproject.toml": '[tool.kepler_sym]\nignore = ["arithmetic"]', "a.md": "$1+1=3$"})
    assert check(".").exit_status == 0
    write({"pyproject.toml": "[tool.kepler_sym]\n[tool.kepler-sym]"})
    with pytest.raises(CheckError, match="keep one"):
        check(".")


def test_a_bare_string_is_a_list_of_one_and_the_timeout_may_be_lifted():
    (file,) = check(text="$1+1=3$ $a$", ignore="arithmetic", declare="positive a", timeout=None).files
    assert (file.silenced, file.claims[1].message) == ({0: "ignored"}, "positive a")
    with pytest.raises(CheckError, match="positive number"):
        check(text="", timeout=0)


def test_a_baseline_excuses_old_errors_even_when_they_move():
    write({"a.md": "$1+1=3$", "b.md": "$2+2=5$"})
    assert check(".", baseline="known.json", update_baseline=True).exit_status == 0
    check("b.md", baseline="known.json", update_baseline=True)
    write({"a.md": "\n$1 + 1 = 3$\n\n$1+1=3$\n\n$1+2=4$"})
    a, b = check(".", baseline="known.json").files
    assert ([claim.first_line for claim in a.findings], b.findings) == ([4, 6], ())
    with pytest.raises(CheckError, match="not a baseline"):
        check(".", baseline="a.md", update_baseline=True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_fix_changes_no_other_byte(encoding):
    text = "Café \r\n$1+1=3$\n\t$5+5=11$ \r"
    path = Path("a.md")
    path.write_bytes(text.encode(encoding))
    path.chmod(0o640)
    Path("link.md").symlink_to(path)
    assert check("link.md", fix="preview").files[0].fixed == 2
    assert path.read_bytes() == text.encode(encoding)
    assert check("link.md", fix=True).exit_status == 0
    assert path.read_bytes() == text.replace("3", "2").replace("11", "10").encode(encoding)
    assert (path.stat().st_mode & 0o777, sorted(os.listdir())) == (0o640, [".git", "a.md", "link.md"])
    assert check("a.md", fix=True).files[0].fixed == 0


def test_a_fix_keeps_hard_links():
    write({"a.md": "$1+1=13$"})
    os.link("a.md", "b.md")
    assert check(".", fix=True).exit_status == 0
    assert (os.path.samefile("a.md", "b.md"), Path("b.md").read_text()) == (True, "$1+1=2$")


def test_a_fix_keeps_the_owner():
    write({"a.md": "$1+1=3$"})
    owner = (4321, 4321) if os.geteuid() == 0 else (os.geteuid(), max([os.getegid(), *os.getgroups()]))
    os.chown("a.md", *owner)
    assert check(".", fix=True).files[0].fixed == 1
    assert (os.stat("a.md").st_uid, os.stat("a.md").st_gid) == owner


def test_a_fix_keeps_a_notebooks_json_and_leaves_outputs():
    cells = [{"cell_type": "markdown", "source": ["é\n", "$4+4=9$"]}, {"outputs": [{"latex": "$1+1=3$"}]}]
    text = json.dumps({"cells": cells}, indent=3)
    write({"a.ipynb": text})
    check(".", fix=True)
    assert Path("a.ipynb").read_text() == text.replace("=9", "=8")


def test_a_fix_keeps_the_macros_of_a_later_input():
    write({"a.tex": r"$5+5=9$ \input{m.def} $1+1=\two$", "m.def": r"\def\two{2}"})
    assert verdicts(check("a.tex", fix=True)) == {"a.tex": ["proved", "proved"]}


@pytest.mark.parametrize(
    "data", [rb"\def\n{3} $1+1=\n$", b"$1+1=3?$", b"$1+1=3$ \xc3\xa9 \xe9", rb"$1+1=3\label{a}4$"]
)
def test_what_is_not_fixed(data):
    Path("a.tex").write_bytes(data)
    assert check(".", fix=True).exit_status == 1
    assert Path("a.tex").read_bytes() == data


def test_a_file_saved_during_the_check_is_not_overwritten():
    write({"a.md": "$1+1=3$"})
    findings = check(".", fix=True, progress=lambda done, total: write({"a.md": "newer"}))
    assert (Path("a.md").read_text(), findings.exit_status) == ("newer", 2)


def test_text_is_checked_in_place_of_a_file():
    write({"a.tex": "on disk"})
    (file,) = check(text="$1+1=3$ % $1=2$", name="a.tex", fix=True).files
    assert (file.source.data, Path("a.tex").read_text()) == (b"$1+1=2$ % $1=2$", "on disk")


def test_any_number_of_jobs_gives_the_same_results():
    write({f"{n}.md": f"$1+{n}=3$ " * (n + 1) for n in range(6)})
    assert check(".", jobs=1) == check(".", jobs=3)


@pytest.mark.parametrize(
    ("fate", "cause"),
    [("crash", "ZeroDivisionError"), ("die", "signal 9"), ("spin", "time limit"), ("hang", "time limit")],
)
def test_a_lost_worker_costs_one_claim_and_the_exit_status(fate, cause):
    write({"a.md": f"$1+1=2$\n${fate}$\n$1+1=3$"})
    findings = check(".", timeout=0.2)
    (file,) = findings.files
    assert [claim.verdict for claim in file.claims] == ["proved", "undecided", "wrong"]
    assert (cause in file.notices[0].message, file.notices[0].line, findings.exit_status) == (True, 2, 2)


def test_an_exception_costs_only_its_claim_however_many_there_are():
    findings = check(text="$crash$\n" * 12 + "$garbled$\n$1+1=3$")
    (file,) = findings.files
    assert [claim.verdict for claim in file.claims] == [*["undecided"] * 12, "unread", "wrong"]
    assert (sorted(notice.line for notice in file.notices), findings.exit_status) == ([*range(1, 14)], 2)


def test_a_file_of_too_many_formulas_is_refused(monkeypatch):
    monkeypatch.setattr(judging, "MOST_FORMULAS", 2)
    (notice,) = judging.answer(Job(Source("a.md", b"$a$ $b$ $c$")), lambda: None)
    assert notice.error and "limit of 2" in notice.message


def test_a_claim_gets_a_second_try():
    (file,) = check(text="$1+1=2$ $once$").files
    assert (Path("killed").exists(), file.claims[1].verdict, file.notices) == (True, "unread", ())


def test_a_live_job_that_is_not_wanted_ends_at_its_next_claim():
    with closing(Guard()) as guard:
        job = Job(Source("a.md", b"$nap$ $die$"), judge="toy_judge:judge", is_live=True)
        file = guard.examine(job, lambda claims: False)
        assert (len(file.claims), file.notices, len(guard._idle)) == (1, (), 1)


def test_waiting_is_not_counted_against_the_limit():
    assert check(text="$1+1=2$ $nap$", timeout=0.9).files[0].notices == ()


def test_a_judge_that_cannot_start_costs_one_file():
    write({"a.md": "unreadable, at some length", "b.md": "$1+1=2$"})
    a, b = check(".", jobs=1).files
    assert ("no reading" in a.notices[0].message, a.complete, len(b.claims)) == (True, False, 1)


def test_an_interrupt_leaves_no_process_and_no_change():
    write({"a.md": "$1+1=3$ $hang$"})
    program = "from kepler_sym import check; check('.', fix=True, judge='toy_judge:judge')"
    environment = {**os.environ, "PYTHONPATH": str(HERE)}
    program = f"import signal; signal.signal(signal.SIGINT, signal.default_int_handler); {program}"
    with subprocess.Popen([sys.executable, "-c", program], env=environment, stderr=subprocess.DEVNULL) as run:
        while run.poll() is None and not (Path("hanging").exists() and Path("hanging").read_text()):
            time.sleep(0.05)
        run.send_signal(signal.SIGINT)
    with pytest.raises(ProcessLookupError):
        os.kill(int(Path("hanging").read_text()), 0)
    assert Path("a.md").read_text() == "$1+1=3$ $hang$"


def test_a_cluster_needs_none_of_the_clients_files(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    write({"kepler-sym.toml": 'macros = "m.sty"', "m.sty": r"\def\a{1}", "b.md": "$die$ $1+1=3$"})
    write({"main.tex": r"\input{one} $\a+\a=\b$", "one.tex": r"\def\b{2} $\a+2=3$"})
    expected = check(".")
    book = Path.cwd()
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(processes=True, **options) as cluster:
        monkeypatch.chdir(book)

        def hide_the_book(done, total):
            if book.exists():
                book.rename(tmp_path / "hidden")

        found = check(".", scheduler=cluster.scheduler_address, progress=hide_the_book)
    assert found == expected
    assert verdicts(found) == {"b.md": ["undecided", "wrong"], "main.tex": ["proved"], "one.tex": ["proved"]}


def test_a_cluster_that_loses_its_last_worker_ends_the_check(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(running, "_CLUSTER_PATIENCE", 3)
    options = {"n_workers": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(processes=False, protocol="tcp", **options) as cluster,
        running.cluster(cluster.scheduler_address) as runner,
    ):
        cluster.sync(cluster.workers[0].close)
        (file,) = runner.run([Job(Source("a.md", b"$1+1=2$"))])
    assert ("no workers left" in file.notices[0].message, file.complete) == (True, False)
