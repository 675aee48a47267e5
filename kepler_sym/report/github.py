"""Annotations for GitHub Actions, as workflow commands."""

from __future__ import annotations

from collections.abc import Collection

from kepler_sym.lint import Claim, Verdict
from kepler_sym.report.repository import in_repository
from kepler_sym.report.wording import coverage, explanation, printable, tally
from kepler_sym.workspace import CheckedFile, Findings

_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def as_github(findings: Findings, *, show: Collection[Verdict] = ()) -> str:
    """The errors and warnings, or else the claims with the verdicts in `show`."""
    lines = []
    for file in findings.files:
        path = in_repository(file.path).as_posix()
        for notice in file.notices:
            level = "error" if notice.error else "warning"
            place = {"file": path, "line": notice.line or 1}
            lines.append(_command(level, printable(notice.message), title="kepler-sym", **place))
        for index, claim in enumerate(file.claims):
            severity = None if index in file.silenced else claim.severity
            if claim.verdict in show if show else severity:
                lines.append(_annotation(severity or "notice", claim, file, path))
    return "\n".join([*lines, tally(findings), f"{coverage(findings.counts)}.", ""])


def _annotation(level: str, claim: Claim, file: CheckedFile, path: str) -> str:
    last_line, end_column = file.document.position(claim.span[1])
    place = {"file": path, "line": claim.first_line, "endLine": claim.last_line}
    # GitHub refuses columns on an annotation of several lines.
    if claim.first_line == claim.last_line == last_line:
        place |= {"col": claim.column, "endColumn": end_column}
    return _command(
        level, explanation(claim, file), title=f"kepler-sym ({claim.code or claim.verdict})", **place
    )


def _command(level: str, message: str, **properties: object) -> str:
    listed = ",".join(
        f"{key}={printable(str(value)).translate(_IN_PROPERTY)}" for key, value in properties.items()
    )
    # GitHub attaches only the first ten to their lines. The rest are seen in the log, as bare messages.
    placed = f"{printable(str(properties['file']))}:{properties['line']}: {message}"
    return f"::{level} {listed}::{placed.translate(_IN_MESSAGE)}"
