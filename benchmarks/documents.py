"""`check` on a folder of documents, beside an earlier commit: cold, with one worker.

    python benchmarks/documents.py FOLDER [COMMIT]

The earlier commit, by default the first release, is unpacked from git and run by the same interpreter.
Time is the processor's, of the command and its worker. Memory is the peak of the larger of the two, as
Linux counts it. The exit status is 1 if a target is missed.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[1]
FIRST_RELEASE = "f809eb6"
SPEED_UP, MOST_MEGABYTES = 4, 600
DECIDED = ("proved", "conditional", "wrong")


class Run(NamedTuple):
    seconds: float
    megabytes: int
    claims: int
    decided: int


def measure(source: Path, folder: Path) -> Run:
    command = [sys.executable, "-P", "-m", "kepler_sym", "check", folder, "--jobs", "1", "--format", "json"]
    with tempfile.TemporaryFile() as report, tempfile.TemporaryDirectory() as empty_cache:
        environment = {**os.environ, "PYTHONPATH": str(source), "KEPLER_SYM_CACHE_DIR": empty_cache}
        process = subprocess.Popen(command, stdout=report, env=environment)
        _, _, usage = os.wait4(process.pid, 0)
        report.seek(0)
        verdicts = [claim["verdict"] for file in json.load(report)["files"] for claim in file["claims"]]
    decided = sum(each in DECIDED for each in verdicts)
    return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024, len(verdicts), decided)


def main(folder: str, commit: str = FIRST_RELEASE) -> int:
    with tempfile.TemporaryDirectory() as earlier:
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, stdout=subprocess.PIPE)
        subprocess.run(["tar", "-x", "-C", earlier], input=archive.stdout, check=True)
        old = measure(Path(earlier), Path(folder).resolve())
    new = measure(ROOT, Path(folder).resolve())
    print(f"{'':12}{'seconds':>9}{'MB':>7}{'claims':>8}{'decided':>9}")
    for name, run in ((commit, old), ("this tree", new)):
        print(f"{name:12}{run.seconds:9.1f}{run.megabytes:7}{run.claims:8}{run.decided:9}")
    print(f"{old.seconds / new.seconds:.1f} times as fast; the target is {SPEED_UP}")
    is_fast = old.seconds >= SPEED_UP * new.seconds
    return 0 if is_fast and new.decided >= old.decided and new.megabytes < MOST_MEGABYTES else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if 1 < len(sys.argv) < 4 else __doc__)
