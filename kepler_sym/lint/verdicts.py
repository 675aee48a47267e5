"""What the checker answers: a verdict for each claim, with its evidence."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum


class Verdict(StrEnum):
    PROVED = "proved"
    CONDITIONAL = "conditional"
    ASSUMED = "assumed"
    WRONG = "wrong"
    UNDECIDED = "undecided"
    UNREAD = "unread"


class Severity(StrEnum):
    """An error fails the check. A warning is a probable slip that could not be pinned down."""

    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True)
class Repair:
    """One smallest edit that makes a wrong claim provable.

    `start` and `end` are offsets in the file's decoded text, and `written` is what stands there.
    In a notebook both `written` and `replacement` are plain LaTeX, not yet escaped for JSON.
    """

    start: int
    end: int
    written: str
    replacement: str
    in_macro: bool = False


@dataclass(frozen=True)
class Claim:
    """One link of a chain in a document, judged.

    `span` is the claim and `fault` the part to underline, as offsets in the file's decoded text.
    `fix` is the whole claim, mended. `repairs` holds one edit for each distinct meaning.
    A fix is safe if it is the one smallest, and the slip is certain. `origin` is the first line of the
    wrong claim whose slip this one carries on. `severity` is an error for a wrong claim, and for an
    undecided one that a hint says must follow. A claim with a severity has a rule's `code`.
    """

    first_line: int
    last_line: int
    column: int
    span: tuple[int, int]
    text: str
    read_as: str
    verdict: Verdict
    message: str
    code: str | None = None
    uses: tuple[int, ...] = ()
    conditions: tuple[str, ...] = ()
    counterexample: Mapping[str, str] = field(default_factory=dict)
    sides: tuple[str, str] | None = None
    fix: str | None = None
    repairs: tuple[Repair, ...] = ()
    fault: tuple[int, int] | None = None
    cell: int | None = None
    is_fix_safe: bool = True
    origin: int | None = None
    severity: Severity | None = None
