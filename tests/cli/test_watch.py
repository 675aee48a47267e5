"""`kepler-sym check --watch`, in a process of its own."""

import signal
import subprocess
import sys
import threading
from itertools import takewhile

import pytest
from click.testing import CliRunner

from kepler_sym.cli import main


def test_each_change_gives_a_new_report(tmp_path):
    def save(name, text):
        (tmp_path / "draft").write_text(text)
        (tmp_path / "draft").replace(tmp_path / name)

    def report():
        return "".join(takewhile(lambda line: not line.startswith("Watching"), run.stdout))

    save("a.md", r"$6 \times 7 = 44$")
    program = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    program += "from kepler_sym.cli import main; main(['check', '--watch'])"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen([sys.executable, "-c", program], cwd=tmp_path, **streams) as run:
        watchdog = threading.Timer(90, run.kill)
        watchdog.start()
        try:
            assert "1 wrong" in report()
            save("kepler-sym.toml", "ignore = [")
            assert "Error: " in report()
            save("kepler-sym.toml", "")
            assert "1 wrong" in report()
            save("notes.log", "No document.")
            save("b.md", r"$6 \times 7 = 42$")
            assert "2 claims in 2 files" in report()
            run.send_signal(signal.SIGINT)
            assert (run.stdout.read().strip(), run.wait()) == ("Interrupted.", 130)
        finally:
            watchdog.cancel()
            run.kill()


@pytest.mark.parametrize("other", ["--fix", "--diff", "-"])
def test_it_changes_no_file_and_reads_no_stream(other):
    result = CliRunner().invoke(main, ["check", "--watch", other])
    assert (result.exit_code, "--watch only reads" in result.stderr) == (2, True)
