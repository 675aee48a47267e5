"""The second checker, at length.

    python benchmarks/replay.py speed            replaying the library, beside building it
    python benchmarks/replay.py theorems 20000   theorems of random derivations, which must all replay
    python benchmarks/replay.py changes 1000     changes to random derivations, and to the library

The exit status is 1 if a target is missed, a theorem is refused, or a change proves what is false.
"""

import itertools
import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

TESTS = Path(__file__).parents[1] / "tests"
sys.path[:0] = map(str, [TESTS, TESTS / "derivations", TESTS / "programs"])
FIRST_SEED, CHANGES_PER_DERIVATION = 10_000, 40


def seconds(*arguments: str) -> float:
    """The processor time of a fresh interpreter, imports included."""
    before = os.times()
    subprocess.run([sys.executable, "-m", "kepler_sym", *arguments], check=True, stdout=subprocess.DEVNULL)
    return sum(os.times()[2:4]) - sum(before[2:4])


def speed() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        build, proofs = ("build", "--format", "md", "--out", folder), f"{folder}/proofs.json"
        writing, building = seconds(*build, "--proofs", proofs), seconds(*build)
        replaying = seconds("replay", "--strict", proofs)
        print(f"build --format md  {building:5.1f} s")
        print(f"with --proofs      {writing:5.1f} s, for {os.path.getsize(proofs):,} bytes")
        print(f"replay --strict    {replaying:5.1f} s, which is {replaying / building:.2f} of the build")
    return replaying <= building / 3


def theorems(wanted: int) -> bool:
    from replay.records import derived, proof_file

    from kepler_sym.replay import checker

    seen: Counter[str] = Counter()
    for seed in itertools.count(FIRST_SEED):
        made = derived(seed)[1]
        try:
            results = checker.replay(proof_file(made)).results.values()
            seen.update(replayed=len(results), on_z3=sum(bool(each.basis.z3) for each in results))
        except checker.Refused as error:
            seen.update(refused=1)
            print(f"seed {seed}: {error}", flush=True)
        if seen["replayed"] >= wanted:
            break
    print(dict(seen))
    return not seen["refused"]


def changes(wanted: int) -> bool:
    import test_orbits
    import test_other_hypotheses
    from replay.records import Record, changes_to_a_random_derivation, on_motions

    from kepler_sym.derivations.book import BOOK
    from kepler_sym.proofs import to_json

    seeds = range(FIRST_SEED, FIRST_SEED + wanted // CHANGES_PER_DERIVATION)
    random = sum((changes_to_a_random_derivation(seed, CHANGES_PER_DERIVATION) for seed in seeds), Counter())
    print("random derivations:", dict(random.most_common()), flush=True)
    motions = [*test_orbits.motions().values(), *test_other_hypotheses.motions().values()]
    record = Record(to_json(*BOOK.theorems()).encode())
    library = record.outcomes(FIRST_SEED, wanted, on_motions(motions))
    print("the library:", dict(library.most_common()))
    return not any(each.startswith("FALSE") for each in random + library)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["speed"]:
            sys.exit(not speed())
        case ["theorems" | "changes" as run, number]:
            sys.exit(not {"theorems": theorems, "changes": changes}[run](int(number)))
    sys.exit(__doc__)
