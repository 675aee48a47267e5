"""How `kepler-sym check` scales, and how it meets hostile files. Needs a POSIX system.

python benchmarks/scale.py [length | cores | hostile | book PATH...]
"""

from __future__ import annotations

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

MEMORY_CAP = 2 * 2**30
SECONDS_CAP = 30

SECTION = r"""
## A spring, part NUMBER

The displacement $x(t)$ of a mass $m$ on a spring is

$$x = A \cos(NUMBER \omega t)$$

Differentiating,

$$\dot x = -NUMBER A \omega \sin(NUMBER \omega t)$$

The kinetic energy is

$$K = \frac{1}{2} m \dot x^2 = \frac{1}{2} m (NUMBER A \omega)^2 \sin^2(NUMBER \omega t)$$

Let $s = (a + NUMBER)^2$. Expanding,

$$s = a^2 + 2 \cdot NUMBER a + NUMBER^2$$

and so

$$s - NUMBER^2 = a^2 - 2 \cdot NUMBER a$$
"""

HOSTILE: dict[str, Callable[[], str]] = {
    "brackets.md": lambda: "$$x = " + "(" * 100_000 + "y" + ")" * 100_000 + "$$",
    "tower.md": lambda: "$$9^{9^{9^9}} = 1$$",
    "power.md": lambda: "$$(a + b + c + d + f + g + h)^{400} = a^{400}$$",
    "macro-loop.tex": lambda: r"\def\a{\a\a} $x = \a$",
    "input-loop.tex": lambda: r"\input{input-loop}",
    "unclosed.md": lambda: "$$ x = 1\n\n" * 200_000,
    "unclosed.tex": lambda: "\\[ x = 1\n" * 200_000,
    "huge.md": lambda: "word " * 40_000_000,
    "truncated.ipynb": lambda: '{"cells": [{"cell_type": "markdown", "source": ["$x',
}


@dataclass(frozen=True)
class Run:
    seconds: float
    processor_seconds: float
    megabytes: float
    """The peak of the largest process."""
    output: str

    @property
    def claims(self) -> int:
        return sum(json.loads(self.output)["counts"].values())


def run(*arguments: str | Path, capped: bool = False) -> Run:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))

    command = [
        sys.executable,
        "-m",
        "kepler_sym",
        "check",
        "--no-cache",
        "--format",
        "json",
        *map(str, arguments),
    ]
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=output, preexec_fn=cap if capped else None)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        seconds = time.perf_counter() - start
        output.seek(0)
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Run(seconds, usage.ru_utime + usage.ru_stime, megabytes, output.read())


def notes(path: Path, sections: int) -> Path:
    path.write_text("".join(SECTION.replace("NUMBER", str(n + 2)) for n in range(sections)), "utf-8")
    return path


def length(folder: Path) -> bool:
    short, long = (run(notes(folder / f"{sections}.md", sections)) for sections in (5, 50))
    for each in (short, long):
        print(f"{each.claims:6} claims  {each.seconds:6.1f} s  {each.megabytes:5.0f} MB")
    slower, larger = long.seconds / short.seconds, long.megabytes / short.megabytes
    print(f"ten times the length: {slower:.1f} times the time, {larger:.1f} times the memory (at most 12)")
    return max(slower, larger) <= 12


def cores(folder: Path) -> bool:
    for number in range(120):
        notes(folder / f"{number}.md", 3)
    one, two = run(folder, "--jobs", "1"), run(folder, "--jobs", "2")
    ratio, same = two.seconds / one.seconds, one.output == two.output
    print(
        f"120 files: {one.seconds:.1f} s on one core, {two.seconds:.1f} s on two: {ratio:.2f} (at most 0.6)"
    )
    print(
        f"processor time {one.processor_seconds:.1f} s and {two.processor_seconds:.1f} s; same output: {same}"
    )
    return ratio <= 0.6 and same


def hostile(folder: Path) -> bool:
    in_time = True
    for name, content in HOSTILE.items():
        (folder / name).write_text(content(), "utf-8")
        done = run(folder / name, capped=True)
        (file,) = json.loads(done.output)["files"]
        answers = [each["message"] for each in (*file["notices"], *file["claims"])]
        print(f"{name:16} {done.seconds:5.1f} s  {answers[0][:100] if answers else 'NO ANSWER'}")
        in_time &= done.seconds <= SECONDS_CAP and bool(answers)
    return in_time


def book(paths: list[str]) -> bool:
    done = run(*paths, "--jobs", "1")
    rate = done.claims / done.seconds
    print(f"{done.claims} claims in {done.seconds:.1f} s: {rate:.0f} a second, {done.megabytes:.0f} MB")
    return True


def main(arguments: list[str]) -> bool:
    if arguments[:1] == ["book"]:
        return book(arguments[1:])
    benchmarks = {each.__name__: each for each in (length, cores, hostile)}
    if not set(arguments) <= set(benchmarks):
        sys.exit(__doc__)
    met = True
    for name in arguments or benchmarks:
        with tempfile.TemporaryDirectory() as folder:
            met &= benchmarks[name](Path(folder))
    return met


if __name__ == "__main__":
    sys.exit(0 if main(sys.argv[1:]) else 1)
