"""How long the library takes to verify and to build: `python benchmarks/library.py`.

Each case runs in a fresh interpreter, so nothing is cached, and its time includes the imports.
"""

import os
import subprocess
import sys
import tempfile
import time

THREE_LAWS = (
    "vector_triple_product, scalar_triple_product, polar_acceleration, radial_motion, second_law, "
    "binet_solution_phase, orbit_equation, lrl_in_plane, routes_agree, focal_distances, apsides, "
    "ellipse_area, third_law"
)


def seconds(arguments: list[str]) -> tuple[float, float]:
    """The best of three runs: elapsed time, and processor time."""
    runs = []
    for _ in range(3):
        start, before = time.perf_counter(), os.times()
        subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
        used = sum(os.times()[2:4]) - sum(before[2:4])
        runs.append((time.perf_counter() - start, used))
    return min(runs)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        cases = [
            ("baseline: import sympy", ["-c", "import sympy"], None),
            ("kepler-sym --help", ["-m", "kepler_sym", "--help"], 0.3),
            ("import third_law", ["-c", "from kepler_sym.results import third_law"], 3),
            ("the path to the three laws", ["-c", f"from kepler_sym.results import {THREE_LAWS}"], 5),
            ("the whole library", ["-c", "from kepler_sym.results import *"], 15),
            ("the book, in four formats", ["-m", "kepler_sym", "build", "--out", folder], 40),
        ]
        print(f"{'case':<28}{'elapsed':>9}{'processor':>11}{'target':>8}")
        for name, arguments, target in cases:
            elapsed, used = seconds(arguments)
            print(
                f"{name:<28}{elapsed:>8.2f}s{used:>10.2f}s" + (f"{target:>7}s" if target else ""), flush=True
            )


if __name__ == "__main__":
    main()
