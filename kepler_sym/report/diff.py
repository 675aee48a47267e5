"""The fixes as a unified diff."""

from __future__ import annotations

import difflib
import io
import re

from kepler_sym.documents import decode
from kepler_sym.report.wording import printable
from kepler_sym.workspace import Findings


def as_diff(findings: Findings, *, for_terminal: bool) -> str:
    """For a pipe the lines are left as they are, so that `patch` can apply them."""
    lines = []
    for file in findings.files:
        if file.original is None or file.source is None:
            continue
        before, after = (
            io.StringIO(decode(data).text).readlines() for data in (file.original, file.source.data)
        )
        for line in difflib.unified_diff(before, after, printable(file.path), printable(file.path)):
            lines.append(printable(re.sub(r"\r?\n", "", line)) + "\n" if for_terminal else line)
            if not lines[-1].endswith("\n"):
                lines.append("\n\\ No newline at end of file\n")
    return "".join(lines)
