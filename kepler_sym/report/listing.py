"""The JSON report, which lists every claim."""

from __future__ import annotations

import json

from kepler_sym.documents import Document, decode
from kepler_sym.lint import Claim
from kepler_sym.report.wording import safety
from kepler_sym.workspace import CheckedFile, Findings


def as_json(findings: Findings) -> str:
    report = {"version": 1, "files": [_file(file) for file in findings.files], "counts": findings.counts}
    return json.dumps(report, indent=1) + "\n"


def _file(file: CheckedFile) -> dict[str, object]:
    # Positions need only the text.
    text = Document(file.path, decode(file.source.data).text if file.source else "", (), ())
    return {
        "path": file.path,
        "claims": [_claim(claim, text, file.silenced.get(index)) for index, claim in enumerate(file.claims)],
        "notices": [
            {"level": "error" if notice.error else "warning", "line": notice.line, "message": notice.message}
            for notice in file.notices
        ],
        "fixed": file.fixed,
    }


def _range(text: Document, start: int, end: int) -> dict[str, int]:
    """The end is just past the last character."""
    place = (*text.position(start), *text.position(end))
    return dict(zip(("line", "column", "end_line", "end_column"), place, strict=True))


def _claim(claim: Claim, text: Document, silenced: str | None) -> dict[str, object]:
    end_line, end_column = text.position(claim.span[1])
    return {
        "first_line": claim.first_line,
        "last_line": claim.last_line,
        "column": claim.column,
        "end_line": end_line,
        "end_column": end_column,
        "fault": _range(text, *claim.fault) if claim.fault else None,
        **({} if claim.cell is None else {"cell": claim.cell}),
        "text": claim.text,
        "read_as": claim.read_as,
        "verdict": claim.verdict,
        "severity": claim.severity,
        "code": claim.code,
        "message": claim.message,
        "uses": claim.uses,
        "conditions": claim.conditions,
        "counterexample": dict(claim.counterexample),
        "fix": claim.fix,
        "fix_safety": safety(claim) if claim.fix else None,
        "repairs": [{"written": each.written, "replacement": each.replacement} for each in claim.repairs],
        "silenced": silenced,
    }
