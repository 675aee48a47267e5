"""Fit the weights of `kepler_sym/lint/evidence.py` to labelled data, which is not part of the project.

    python benchmarks/blame.py gather DATA ROWS.jsonl    the suspicions against right lines, and against slips
    python benchmarks/blame.py fit ROWS.jsonl            the weights; and the scores with each book left out

The slips are the labelled errors, and those that the data's `score` plants at random. The model is logistic,
on the strongest suspicion against each line, and each weight is drawn towards its present value
and keeps its sign.
"""

import gc
import json
import re
import runpy
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from random import Random
from typing import Any

import numpy as np

from kepler_sym.documents import gather as gather_sources
from kepler_sym.documents import parse
from kepler_sym.lint import accusation, blame
from kepler_sym.lint.evidence import WARNING, WRONG, Evidence, weight_of
from kepler_sym.lint.judge import judge
from kepler_sym.terms import forget
from kepler_sym.workspace.settings import SettingsFinder

PLANTINGS, RUN_UP = 3, 12
"""How often each chapter is sown with slips, and how many claims before each are judged."""
LEEWAY = 4
"""Suspicions this far short of a warning are confirmed too, so that the fit can raise them."""
WORTH = {
    ("planted", True): (1, 1),
    ("labelled", True): (9, 7),
    ("labelled", False): (16, 4),
    ("held", True): (110, 10),
    ("held", False): (200, 6),
    ("case", True): (1, 24),
    ("case", False): (20, 24),
}
"""What it costs to be on the wrong side of each threshold, for each kind of row: a slip, or a right line."""
HELD = ("notes", "documents", "lectures")
"""The books whose scores have floors."""
UNIT, PULL = 0.6, 1.0
"""The log-odds of one unit of weight, and how strongly a weight is held to its present value."""
Row = dict[str, Any]
Job = tuple[str, str, str, list[Row], str, bool]
"""A book, a file's path, its text, the slips in it, their kind, and whether to judge all of it."""


def jobs(data: Path) -> Iterator[Job]:
    score = runpy.run_path(str(data / "score"))
    found = score["read_rows"](Path(__file__).with_name("errata_found.jsonl"))
    for folder in (data / each for each in ("errata", "documents", "lectures", "notes")):
        labels, chapters = score["read_rows"](folder / "labels.jsonl") + found, set()
        for path in sorted(folder.rglob("*")):
            if path.suffix in score["SUFFIXES"] and path.parent.name != "corrected":
                text, book = path.read_text(errors="replace"), path.parent.name
                own = [each for each in labels if each["file"] == path.name]
                chapter = re.sub(r"-[0-9a-f]{7}$", "", path.stem)
                yield book, str(path), text, own, "labelled", chapter not in chapters
                for seed in range(PLANTINGS if path.suffix != ".ipynb" and chapter not in chapters else 0):
                    planted, lines = score["mutate"](text, Random(f"fit {seed} {path.name}"))
                    sown = [{"first_line": n, "last_line": n} for n in lines]
                    yield book, str(path), planted, sown, "planted", False
                chapters.add(chapter)
    for case in score["read_rows"](data / "cases.jsonl"):
        name = case["id"] + case.get("suffix", ".md")
        slips = [{"first_line": n, "last_line": n} for n in case["wrong"]]
        yield "cases", name, case["text"], slips, "case", True
        yield "cases", name, case.get("corrected") or "", [], "case", True


def loaded(path: Path, text: str) -> Any:
    return parse(gather_sources(path, SettingsFinder().of(path).macros, text.encode())[0])


def gathered(job: Job) -> list[Row]:
    book, path, text, slips, kind, is_whole = job
    seen: list[list[str]] = []

    def recording(suspicions: Any) -> Any:
        ranked = sorted(suspicions, key=lambda each: each.strength, reverse=True)
        for each in ranked[: blame.MOST_CONFIRMED]:
            if weight_of(each.evidence) >= WARNING - LEEWAY:
                found = (ruling := each.confirm()) and (ruling.evidence or each.evidence)
            else:
                found = each.evidence if each.is_seen else None
            seen.extend([sorted(piece.name for piece in found)] if found else [])
        return blame.blame(ranked)

    accusation.blame = recording
    gc.set_threshold(100_000, 50, 100)
    document, rows = loaded(Path(path), text), []

    def slips_at(claim: Any) -> list[Row]:
        return [s for s in slips if claim.first_line <= s["last_line"] and s["first_line"] <= claim.last_line]

    skipped: set[int] = set()
    if not is_whole:
        untried = list(judge(document, skip=range(sys.maxsize)))
        sites = [n for n, claim in enumerate(untried) if slips_at(claim)]
        skipped = set(range(len(untried))).difference(*(range(n - RUN_UP, n + 2) for n in sites))
    for claim in judge(document, skip=skipped):
        own = slips_at(claim)
        if seen and (own or is_whole) and not any(each.get("severity") == "may" for each in own):
            place = {
                "book": book,
                "file": Path(path).name,
                "line": own[0]["first_line"] if own else claim.first_line,
            }
            about = {"kind": kind, "is_slip": bool(own), "text": claim.read_as, "suspicions": seen[:]}
            rows.append(place | about)
        seen.clear()
    forget()
    return rows


def gather(data: str, out: str) -> None:
    with ProcessPoolExecutor() as pool:
        largest_first = sorted(jobs(Path(data)), key=lambda each: -len(each[2]))
        rows = [row for each in pool.map(gathered, largest_first) for row in each]
    Path(out).write_text("".join(json.dumps(each) + "\n" for each in rows))


def merged(rows: list[Row]) -> list[Row]:
    """A slip is found if any claim on its line is blamed. A right line counts once, in all its editions."""
    lines: dict[tuple[object, ...], Row] = {}
    for row in rows:
        key = (row["file"], row["line"], row["kind"]) if row["is_slip"] else (row["book"], row["text"])
        lines.setdefault(key, row | {"suspicions": []})["suspicions"] += row["suspicions"]
    return list(lines.values())


class Table:
    def __init__(self, rows: list[Row]) -> None:
        self.features = np.array(
            [[piece.name in each for piece in Evidence] for row in rows for each in row["suspicions"]], float
        )
        self.owner = np.array([n for n, row in enumerate(rows) for _ in row["suspicions"]])
        self.is_slip = np.array([row["is_slip"] for row in rows])
        kinds = ("held" if row["kind"] == "labelled" and row["book"] in HELD else row["kind"] for row in rows)
        self.worth = np.array([WORTH[pair] for pair in zip(kinds, self.is_slip, strict=True)])

    def strongest(self, weights: Any) -> Any:
        order = np.lexsort((-self.features @ weights, self.owner))
        return self.features[order[np.unique(self.owner[order], return_index=True)[1]]]

    def fitted(self) -> Any:
        """Newton's method, with even odds at each threshold."""
        present = np.array([each.weight for each in Evidence], float)
        weights = present.copy()
        for _ in range(25):
            rows = self.strongest(weights)
            margins = (rows @ weights)[:, None] - np.array([WRONG, WARNING]) + 0.5
            chance = 1 / (1 + np.exp(-UNIT * margins))
            slope = UNIT * rows.T @ (self.worth * (chance - self.is_slip[:, None])).sum(axis=1)
            curve = UNIT**2 * (rows.T * (self.worth * chance * (1 - chance)).sum(axis=1)) @ rows
            step = np.linalg.solve(curve + PULL * np.eye(len(weights)), slope + PULL * (weights - present))
            weights -= 0.5 * step
            weights = np.sign(present) * np.maximum(np.sign(present) * weights, 1)
        return np.rint(weights)


def fit(path: str) -> None:
    rows = merged([json.loads(each) for each in Path(path).read_text().splitlines()])
    weights = Table(rows).fitted()
    print(json.dumps({each.name: int(weight) for each, weight in zip(Evidence, weights, strict=True)}))
    for row, weight in zip(rows, Table(rows).strongest(weights) @ weights, strict=True):
        row["fitted"] = weight
    for book in {each["book"] for each in rows}:
        own, others = ([each for each in rows if (each["book"] == book) is side] for side in (True, False))
        weights = Table(others).fitted()
        for row, weight in zip(own, Table(own).strongest(weights) @ weights, strict=True):
            row["left out"] = weight
    for kind, is_slip in sorted({(each["kind"], each["is_slip"]) for each in rows}):
        own = [each for each in rows if (each["kind"], each["is_slip"]) == (kind, is_slip)]
        for how in ("fitted", "left out"):
            wrong, warned = (sum(each[how] >= least for each in own) for least in (WRONG, WARNING))
            what = f"{len(own)} {kind} {'slips' if is_slip else 'right lines'}"
            print(f"{what}, {how}: {wrong} wrong, {warned - wrong} warnings")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["gather", data, out]:
            gather(data, out)
        case ["fit", rows]:
            fit(rows)
        case _:
            sys.exit(__doc__)
