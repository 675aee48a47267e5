"""A verified document as plain data: what `chain` records and `render` writes.

Prose is Markdown, with maths between dollar signs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from kepler_sym.terms import Formula, Term

Kind = Literal["derived", "axiom", "hypothesis", "definition", "recalled"]
Rank = Literal["law", "result", "lemma", "exercise"]
"""How a derivation stands on the page. An exercise's prose is its question, and its lines the solution."""
Part = Literal["contents", "symbols", "summary", "audit", "solutions"]
"""What a document can be built without."""


class Reference(NamedTuple):
    """The step with this `key` in the derivation of this name, or with no key its result."""

    derivation: str
    key: int | None = None


@dataclass(frozen=True)
class StepRecord:
    """One line. `key` tells it from the other steps of its derivation.

    `reason` is short prose, such as "solve for $r$"; the lines in `uses` are cited after it. `prose` is the
    author's, and comes before the line. A recalled step uses the line that it repeats.
    """

    key: int
    formula: Formula
    reason: str = ""
    uses: tuple[Reference, ...] = ()
    kind: Kind = "derived"
    equivalence: bool = False
    prose: str = ""
    routine: bool = False


@dataclass(frozen=True)
class Paragraph:
    prose: str


@dataclass(frozen=True)
class Figure:
    """`draw` is given matplotlib axes. `size` is in inches."""

    draw: Callable[[Any], object]
    caption: str
    size: tuple[float, float] = (5.6, 3.6)


@dataclass(frozen=True)
class Curve:
    """A line through these points, broken at any that is not finite. A single point is drawn as a dot."""

    x: Sequence[float]
    y: Sequence[float]
    label: str = ""


@dataclass(frozen=True)
class Slider:
    """A figure that the reader varies; on paper, a few of its positions are drawn together.

    `parameter` is LaTeX, and `curves` gives what to draw at each of its `values`, beginning at the one
    nearest `start`. `window` is (left, right, bottom, top), and `axes` are the two labels, as prose.
    """

    parameter: str
    values: tuple[float, ...]
    curves: Callable[[float], Sequence[Curve]]
    window: tuple[float, float, float, float]
    caption: str
    start: float | None = None
    axes: tuple[str, str] = ("", "")
    equal_scales: bool = True


@dataclass(frozen=True)
class Worked:
    """A worked number: `prose`, then a chain whose `links` end in the value, then a `unit` as plain text."""

    prose: str
    links: tuple[Formula, ...]
    unit: str = ""


@dataclass(frozen=True)
class Table:
    """Every cell is prose."""

    caption: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


Exhibit = Paragraph | Figure | Slider | Worked | Table


@dataclass(frozen=True)
class Ground:
    """Something that a result rests on. The `line` that brought it in gave it a `name`, as its reason.

    A "sign" is one that a symbol was made with.
    """

    formula: Formula
    kind: Kind | Literal["sign"]
    name: str = ""
    line: Reference | None = None
    is_of_box: bool = True
    """False if only a conclusion that is not boxed rests on it."""


@dataclass(frozen=True)
class ResultRecord:
    """The step with this `key`, or else those that are `boxed`; and all that any of them rests on."""

    key: int
    assumptions: tuple[Ground, ...] = ()
    definitions: tuple[Ground, ...] = ()
    trusts_z3: bool = False
    boxed: tuple[int, ...] = ()


@dataclass(frozen=True)
class DerivationRecord:
    """`body` is in reading order. `name` is unique in the book."""

    name: str
    title: str
    body: tuple[StepRecord | Exhibit, ...]
    result: ResultRecord
    prose: str = ""
    rank: Rank = "result"

    @property
    def steps(self) -> tuple[StepRecord, ...]:
        return tuple(item for item in self.body if isinstance(item, StepRecord))

    @property
    def conclusion(self) -> StepRecord:
        return next(step for step in self.steps if step.key == self.result.key)

    @property
    def shown(self) -> list[StepRecord]:
        """The lines that a reader is to take away."""
        return [step for step in self.steps if step.key in self.result.boxed] or [self.conclusion]

    @property
    def uses(self) -> list[str]:
        """The names of the other derivations that its lines cite."""
        cited = dict.fromkeys(use.derivation for step in self.steps for use in step.uses)
        return [name for name in cited if name != self.name]


@dataclass(frozen=True)
class Chapter:
    """Its images are beside its `source` file."""

    title: str
    derivations: tuple[DerivationRecord, ...]
    prose: str = ""
    source: Path | None = None

    @property
    def results(self) -> list[DerivationRecord]:
        return [each for each in self.derivations if each.rank != "exercise"]

    @property
    def exercises(self) -> list[DerivationRecord]:
        return [each for each in self.derivations if each.rank == "exercise"]


@dataclass(frozen=True)
class MeaningRecord:
    """A row of the table of symbols."""

    symbol: Term
    prose: str


@dataclass(frozen=True)
class BookRecord:
    """A result that is used but not in the book is cited by its name."""

    title: str
    chapters: tuple[Chapter, ...]
    introduction: str = ""
    symbols: tuple[MeaningRecord, ...] = ()
    author: str = ""
    date: str = ""
    omit: frozenset[str] = frozenset()
    source: Path | None = None

    def derivations(self) -> Iterator[DerivationRecord]:
        for chapter in self.chapters:
            yield from chapter.derivations
