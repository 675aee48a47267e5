"""Each step of a labelled file, put to `prove` and, written as a document, to `check`.

    python benchmarks/parity.py STEPS.jsonl

The exit status is 1 if `check` upholds under 95% of what `prove` does, or if they contradict each other.
"""

import json
import sys
from pathlib import Path

from kepler_sym import prove
from kepler_sym.documents.loading import loads
from kepler_sym.lint.judge import judge

HOLDS, TARGET = {"proved", "conditional"}, 0.95


def checked(step: dict) -> set[str]:
    """The verdicts on the links of the claim."""
    hints = "".join(f"<!-- kepler-sym: {each} -->\n" for each in step["declare"])
    before = hints + "\n" + "".join(f"$${each}$$\n\n" for each in step["given"]) + "Therefore\n\n"
    claims = judge(loads(f"{before}$${step['claim']}$$\n"))
    return {each.verdict.value for each in claims if each.first_line > before.count("\n")}


def main(path: str) -> int:
    upheld = agreed = contradicted = 0
    for step in map(json.loads, Path(path).read_text("utf-8").splitlines()):
        verdict, verdicts = prove(step["claim"], step["given"], step["declare"]).verdict.value, checked(step)
        holds = bool(verdicts) and verdicts <= HOLDS
        upheld += verdict in HOLDS
        agreed += verdict in HOLDS and holds
        contradicted += (verdict in HOLDS and "wrong" in verdicts) or (verdict == "wrong" and holds)
        if (verdict in HOLDS) != holds:
            print(f"{step['id']}: prove says {verdict}, check {', '.join(sorted(verdicts))}")
    print(f"check upholds {agreed} of {upheld}; the two contradict each other on {contradicted}")
    return 0 if agreed >= TARGET * upheld and not contradicted else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
