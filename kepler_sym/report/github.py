"""Annotations for GitHub Actions, as workflow commands."""

from __future__ import annotations

from kepler_sym.report.wording import explanation, printable, tally
from kepler_sym.workspace import Findings

_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def as_github(findings: Findings) -> str:
    lines = []
    for file in findings.files:
        for notice in file.notices:
            level = "error" if notice.error else "warning"
            place = {"file": file.path, "line": notice.line or 1}
            lines.append(_command(level, printable(notice.message), title="kepler-sym", **place))
        for claim in file.findings:
            last_line, end_column = file.document.position(claim.span[1])
            place = {"file": file.path, "line": claim.first_line, "endLine": claim.last_line}
            # GitHub refuses columns on an annotation of several lines.
            if claim.first_line == claim.last_line == last_line:
                place |= {"col": claim.column, "endColumn": end_column}
            lines.append(
                _command("error", explanation(claim, file), title=f"kepler-sym ({claim.code})", **place)
            )
    return "\n".join([*lines, tally(findings), ""])


def _command(level: str, message: str, **properties: object) -> str:
    listed = ",".join(
        f"{key}={printable(str(value)).translate(_IN_PROPERTY)}" for key, value in properties.items()
    )
    return f"::{level} {listed}::{message.translate(_IN_MESSAGE)}"
