"""What a run of the checker returns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from kepler_sym.documents import Document, Notice, Source, parse
from kepler_sym.lint import Claim, Severity, Verdict


class CheckError(Exception):
    """The check cannot run at all: bad settings, a bad baseline, no documents or no cluster."""


@dataclass(frozen=True)
class CheckedFile:
    path: str
    claims: tuple[Claim, ...] = ()
    notices: tuple[Notice, ...] = ()
    silenced: Mapping[int, str] = field(default_factory=dict)
    """The errors and warnings that do not count, by their index in `claims`: `ignored` or `baseline`."""
    source: Source | None = field(default=None, repr=False)
    """What the claims' positions refer to. None if the file could not be read."""
    fixed: int = 0
    """How many slips were mended. The claims are then those of the mended text."""
    original: bytes | None = field(default=None, repr=False)
    """The file as it was before those fixes."""
    strict: bool = False
    """Its warnings fail the check."""
    unfixed: CheckedFile | None = field(default=None, repr=False)
    """The results as they were before the fixes."""

    def __post_init__(self) -> None:
        # A judge of one's own need not know of severities.
        claims = (
            replace(each, severity=Severity.ERROR) if each.verdict == Verdict.WRONG else each
            for each in self.claims
        )
        object.__setattr__(self, "claims", tuple(claims))

    @property
    def reported(self) -> tuple[Claim, ...]:
        """The errors and warnings that count."""
        return tuple(
            claim for index, claim in enumerate(self.claims) if claim.severity and index not in self.silenced
        )

    @property
    def findings(self) -> tuple[Claim, ...]:
        """The errors that count: wrong claims, and those that must follow and were not shown to."""
        return tuple(claim for claim in self.reported if claim.severity == Severity.ERROR)

    @property
    def warnings(self) -> tuple[Claim, ...]:
        """The probable slips that count."""
        return tuple(claim for claim in self.reported if claim.severity == Severity.WARNING)

    @property
    def complete(self) -> bool:
        return not any(notice.error for notice in self.notices)

    @cached_property
    def document(self) -> Document:
        """Read again on demand, since most files of a library are never shown."""
        return parse(self.source) if self.source else Document(self.path, "", (), ())


@dataclass(frozen=True)
class Findings:
    files: tuple[CheckedFile, ...]

    @property
    def counts(self) -> Mapping[Verdict, int]:
        counted = Counter(claim.verdict for file in self.files for claim in file.claims)
        return {verdict: counted[verdict] for verdict in Verdict}

    @property
    def unfixed(self) -> Findings:
        """The results before any fix: after a preview, those of the files on disk."""
        return Findings(tuple(file.unfixed or file for file in self.files))

    @property
    def exit_status(self) -> int:
        """2 if something went unchecked, or else 1 for an error or a strict file's warning, or else 0."""
        if not all(file.complete for file in self.files):
            return 2
        return int(any(file.findings or (file.strict and file.warnings) for file in self.files))
