"""The small parts of the HTML page. A document's text gets into it only through `escape`."""

from __future__ import annotations

import html
from typing import NamedTuple

from kepler_sym.lint import Severity, Verdict
from kepler_sym.report.wording import label, printable
from kepler_sym.workspace import CheckedFile


class Mark(NamedTuple):
    sign: str
    name: str
    meaning: str


# Worst first: a formula takes the mark of its worst claim.
MARKS: dict[str, Mark] = {
    Verdict.WRONG: Mark("✗", "wrong", "Shown not to hold. An error."),
    Severity.ERROR: Mark("✗?", "must follow", "Undecided, though a hint says that it must follow. An error."),
    Severity.WARNING: Mark("!", "warning", "Undecided, but probably a slip."),
    Verdict.UNREAD: Mark("…", "unread", "Not checked: its notation was not understood."),
    Verdict.UNDECIDED: Mark("?", "undecided", "Read, but neither proved nor refuted."),
    Verdict.CONDITIONAL: Mark("✓ if", "conditional", "Proved, given something that the text does not say."),
    Verdict.PROVED: Mark("✓", "proved", "Follows from the lines that it uses, as they were read."),
    Verdict.ASSUMED: Mark("≔", "assumed", "Not checked: taken as a definition, a law or a special case."),
}


def mark_of(file: CheckedFile, index: int) -> str:
    claim = file.claims[index]
    return claim.verdict if index in file.silenced else label(claim)


def escape(text: str) -> str:
    return html.escape(printable(text))


def badge(mark: str) -> str:
    return f'<span class="badge" aria-hidden="true">{MARKS[mark].sign}</span>'


def typeset(latex: str, display: bool = False) -> str:
    return f'<span class="tex{" display" * display}">{escape(latex)}</span>'


def in_rows(latex: str) -> str:
    """The rows of a display need an environment around them."""
    if "&" not in latex and "\\\\" not in latex:
        return latex
    rows = "aligned" if "&" in latex else "gathered"
    return rf"\begin{{{rows}}}{{}}{latex}\end{{{rows}}}"
