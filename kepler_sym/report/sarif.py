"""The report as SARIF 2.1.0, for code scanning."""

from __future__ import annotations

import json
import os
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote

from kepler_sym.lint import RULES, Claim
from kepler_sym.report.wording import explanation, printable, safety
from kepler_sym.workspace import CheckedFile, Findings, Patch, patch_for

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

_Object = dict[str, object]


def as_sarif(findings: Findings) -> str:
    rules = [
        {
            "id": rule.code,
            "shortDescription": _message(rule.summary),
            "fullDescription": _message(rule.explanation),
        }
        for rule in RULES.values()
    ]
    notifications = [
        {
            "level": "error" if notice.error else "warning",
            "message": _message(printable(notice.message)),
            "locations": [_location(file, {"startLine": notice.line or 1})],
        }
        for file in findings.files
        for notice in file.notices
    ]
    run = {
        "tool": {"driver": {"name": "kepler-sym", "version": version("kepler-sym"), "rules": rules}},
        "invocations": [
            {"executionSuccessful": findings.exit_status != 2, "toolExecutionNotifications": notifications}
        ],
        "columnKind": "unicodeCodePoints",
        "results": [_result(claim, file) for file in findings.files for claim in file.reported],
        "properties": {"verdicts": findings.counts},
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=1) + "\n"


def _message(text: str) -> _Object:
    """In a SARIF message `{0}` is a placeholder and `[a](b)` a link; a formula must be neither."""
    return {"text": text.replace("{", "{{").replace("}", "}}").replace("](", "] (")}


def _artifact(file: CheckedFile) -> _Object:
    path = Path(file.path)
    return {"uri": path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))}


def _location(file: CheckedFile, region: _Object) -> _Object:
    return {"physicalLocation": {"artifactLocation": _artifact(file), "region": region}}


def _region(file: CheckedFile, start: int, end: int) -> _Object:
    position = (*file.document.position(start), *file.document.position(end))
    return dict(zip(("startLine", "startColumn", "endLine", "endColumn"), position, strict=True))


def _result(claim: Claim, file: CheckedFile) -> _Object:
    result: _Object = {
        "ruleId": claim.code,
        "level": claim.severity,
        "message": _message(explanation(claim, file)),
        "locations": [_location(file, _region(file, *claim.span))],
        "relatedLocations": [
            {"id": number, "message": _message("checked against"), **_location(file, {"startLine": line})}
            for number, line in enumerate(claim.uses, 1)
        ],
    }
    if isinstance(patch := patch_for(claim, file.document), Patch):
        replacement = {
            "deletedRegion": _region(file, patch.start, patch.end),
            "insertedContent": {"text": patch.text},
        }
        result["fixes"] = [
            {
                "description": _message(f"The {safety(claim)} fix: {printable(claim.fix or '')}"),
                "artifactChanges": [{"artifactLocation": _artifact(file), "replacements": [replacement]}],
                "properties": {"safety": safety(claim)},
            }
        ]
    return result
