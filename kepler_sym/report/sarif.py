"""The report as SARIF 2.1.0, for code scanning."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Iterator
from hashlib import sha256
from importlib.metadata import version
from urllib.parse import quote

from kepler_sym.lint import Claim
from kepler_sym.report.repository import in_repository
from kepler_sym.report.wording import explanation, printable, safety
from kepler_sym.workspace import CheckedFile, Findings, Patch, fingerprint, patch_for

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

_Object = dict[str, object]


def as_sarif(findings: Findings) -> str:
    # Not at the top: the rules bring the engine with them, and the other reports need neither.
    from kepler_sym.lint import RULES

    rules = [
        {
            "id": rule.code,
            "shortDescription": _message(rule.summary),
            "fullDescription": _message(rule.explanation),
            "help": _message(f"{rule.explanation}\n\nA document that breaks it:\n\n{rule.example}"),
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
        "newlineSequences": ["\r\n", "\n", "\r"],
        "results": [result for file in findings.files for result in _results(file)],
        "properties": {"verdicts": findings.counts},
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=1) + "\n"


def _message(text: str) -> _Object:
    """In a SARIF message `{0}` is a placeholder and `[a](b)` a link; a formula must be neither."""
    return {"text": text.replace("{", "{{").replace("}", "}}").replace("](", "] (")}


def _artifact(file: CheckedFile) -> _Object:
    path = in_repository(file.path)
    return {"uri": path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))}


def _location(file: CheckedFile, region: _Object) -> _Object:
    return {"physicalLocation": {"artifactLocation": _artifact(file), "region": region}}


def _region(file: CheckedFile, start: int, end: int) -> _Object:
    position = (*file.document.position(start), *file.document.position(end))
    return dict(zip(("startLine", "startColumn", "endLine", "endColumn"), position, strict=True))


def _results(file: CheckedFile) -> Iterator[_Object]:
    """A result is known by its text, and by which copy it is, so its alert survives when lines move."""
    copies: Counter[str] = Counter()
    for claim in file.reported:
        digest = sha256(fingerprint(claim).encode("utf-8", "backslashreplace")).hexdigest()[:16]
        copies[digest] += 1
        known_as = {"primaryLocationLineHash": f"{digest}:{copies[digest]}"}
        yield _result(claim, file) | {"partialFingerprints": known_as}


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
