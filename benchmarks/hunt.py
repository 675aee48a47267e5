"""A long hunt for a false verdict, with the generators of `tests/hunt`.

    python benchmarks/hunt.py rules 1000000     theorems, each the end of a random derivation
    python benchmarks/hunt.py analysis 20000    theorems about sums, limits and known integrals
    python benchmarks/hunt.py steps 100000      false steps, put to `prove` and to `check`
    python benchmarks/hunt.py fixes 2000        right documents, in which `--fix` must change nothing

A third argument is the first seed; the tests use those below 10,000. The exit status is 1 for any catch.
"""

import gc
import importlib
import itertools
import sys
import time
from collections import Counter
from pathlib import Path

from kepler_sym.terms import forget

SEEDS_BETWEEN_REPORTS = 500


def main(kind: str, wanted: str, first_seed: str = "10000") -> int:
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    hunt = importlib.import_module(f"hunt.{kind}").hunt
    gc.set_threshold(100_000, 50, 100)
    seen: Counter[str] = Counter()
    for seed in itertools.count(int(first_seed)):
        counts, caught = hunt(seed)
        seen.update(counts, caught=len(caught))
        for each in caught:
            print(f"seed {seed}: {each}", flush=True)
        if seen["tried"] >= int(wanted):
            break
        if seed % SEEDS_BETWEEN_REPORTS == 0:
            forget()
            print(f"{seen['tried']:,} tried", file=sys.stderr, flush=True)
    print(
        f"{time.process_time():.0f} s:", ", ".join(f"{name} {count:,}" for name, count in seen.most_common())
    )
    return int(seen["caught"] > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if 2 < len(sys.argv) < 5 else __doc__)
