"""Score the checker on a folder of labelled data, and fail if a figure falls below what it has reached."""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

NONE = (0, 0)
# Real errors in the chapters that their authors have not fixed.
UNLABELLED = {"errata": [Path(__file__).parent.parent / "benchmarks" / "errata_found.jsonl"]}


def at_least(floor):
    return floor, math.inf


def at_most(ceiling):
    return 0, ceiling


FLOORS = {
    ("steps", "steps/steps.jsonl"): {"unsound": NONE, "right_percent": at_least(99)},
    ("steps", "steps/traps.jsonl"): {"unsound": NONE, "right_percent": at_least(84)},
    ("steps", "steps/wider.jsonl"): {"unsound": NONE, "right_percent": at_least(98)},
    ("cases", "cases.jsonl"): {"right": at_least(142)},
    ("documents", "notes"): {
        "found": at_least(9),
        "false_alarms": NONE,
        "proved": at_least(198),
        "unread_percent": NONE,
        "skipped_displays": NONE,
    },
    ("documents", "notes/corrected"): {"false_alarms": NONE, "proved": at_least(223)},
    ("documents", "documents"): {
        "found": at_least(19),
        "found_or_warned": at_least(22),
        "false_alarms": NONE,
        "unread_percent": at_most(1),
    },
    ("documents", "lectures"): {"found": at_least(16), "found_or_warned": at_least(18), "false_alarms": NONE},
    ("documents", "aside"): {
        "found": at_least(9),
        "found_or_warned": at_least(12),
        "false_alarms": at_most(2),
    },
    ("documents", "errata"): {
        "found": at_least(37),
        "found_or_warned": at_least(46),
        "false_alarms": at_most(5),
        "idle_warnings": at_most(55),
    },
    ("planted", "notes/planted.jsonl"): {"found_percent": at_least(90), "right_lines_blamed": at_most(4)},
}


def main(data):
    failures = []
    for (kind, path), bounds in FLOORS.items():
        command = [sys.executable, data / "score", kind, data / path, *UNLABELLED.get(path, [])]
        output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        print(f"{path}\n{output}", flush=True)
        figures = json.loads(output.splitlines()[-1])
        for name, (low, high) in bounds.items():
            if not low <= figures[name] <= high:
                failures.append(f"{path}: {name} is {figures[name]}, outside {low} to {high}")
    for path in sorted(data.glob("must-not-build/*.py")):
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "kepler_sym", "build", path, "--out", folder, "--format", "md"]
            if (status := subprocess.run(command, check=False).returncode) != 1:
                failures.append(f"{path.name}: the exit status of build is {status}, and not 1")
    sys.exit("\n".join(failures) or None)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
