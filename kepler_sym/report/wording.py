"""What every report says in the same words."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping

from kepler_sym.lint import Claim, Verdict
from kepler_sym.workspace import CheckedFile, Findings, patch_for

_UNUSUAL = re.compile(r"[^ -~]")

CHECKED = Verdict.PROVED, Verdict.CONDITIONAL, Verdict.WRONG
"""The verdicts that say whether a claim holds."""


def printable(text: str) -> str:
    """One line that a terminal only shows: no escape sequence, and no change of writing direction."""

    def shown(match: re.Match[str]) -> str:
        if match[0] in "\t\r\n":
            return " "
        hidden = unicodedata.category(match[0]) in ("Cc", "Cf", "Cs", "Zl", "Zp")
        return match[0].encode("unicode_escape").decode() if hidden else match[0]

    return _UNUSUAL.sub(shown, text)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def safety(claim: Claim) -> str:
    return "safe" if claim.is_fix_safe and claim.verdict == Verdict.WRONG else "unsafe"


def tally(findings: Findings) -> str:
    counts = findings.counts
    verdicts = ", ".join(f"{number:,} {verdict}" for verdict, number in counts.items())
    return f"{counted(sum(counts.values()), 'claim')} in {counted(len(findings.files), 'file')}: {verdicts}."


def coverage(counts: Mapping[Verdict, int]) -> str:
    """How much was checked. The share is rounded down, so that 100% means all."""
    checked, total = sum(counts[verdict] for verdict in CHECKED), sum(counts.values())
    if not total:
        return "No claims were found"
    return f"Checked {checked:,} of {counted(total, 'claim')} ({100 * checked // total}%)"


def alarms(*files: CheckedFile) -> str:
    errors, warnings = sum(len(file.findings) for file in files), sum(len(file.warnings) for file in files)
    return f"{counted(errors, 'error')} and {counted(warnings, 'warning')}"


def label(claim: Claim) -> str:
    """The one word for a claim: its verdict, unless its severity says more."""
    return claim.severity if claim.severity and claim.verdict != Verdict.WRONG else claim.verdict


def evidence(claim: Claim, file: CheckedFile) -> list[tuple[str, str]]:
    """What stands behind a verdict, under short headings."""
    rows = []
    if claim.conditions:
        rows.append(("provided", ", ".join(claim.conditions)))
    values = ", ".join(f"{name} = {value}" for name, value in claim.counterexample.items())
    sides = f"the left side is {claim.sides[0]} and the right side is {claim.sides[1]}" if claim.sides else ""
    if values:
        rows.append(("counterexample", f"at {values}, {sides}" if sides else values))
    elif sides:
        rows.append(("values", sides))
    rows += remedies(claim, file)
    if reason := left_by_fix(claim, file):
        rows.append(("left by --fix", reason))
    return rows


def remedies(claim: Claim, file: CheckedFile) -> list[tuple[str, str]]:
    """Each way to mend a claim, as LaTeX under a heading."""
    if len(claim.repairs) > 1:
        return [("could be", _reworded(claim, number, file)) for number in range(len(claim.repairs))]
    return [("fix" if claim.verdict == Verdict.WRONG else "could be", claim.fix)] if claim.fix else []


def left_by_fix(claim: Claim, file: CheckedFile) -> str | None:
    """Why `--fix` does not mend a wrong claim that has a repair."""
    if not claim.repairs or claim.verdict != Verdict.WRONG:
        return None
    if isinstance(reason := patch_for(claim, file.document), str):
        return reason
    return None if claim.is_fix_safe else "it may be the wrong cure, so it needs --unsafe-fixes"


def _reworded(claim: Claim, number: int, file: CheckedFile) -> str:
    repair, (start, end) = claim.repairs[number], claim.span
    if repair.in_macro:
        return f"{repair.replacement} for a part of {repair.written}"
    written = file.document.written
    return written(min(start, repair.start), repair.start) + repair.replacement + written(repair.end, end)


def explanation(claim: Claim, file: CheckedFile) -> str:
    """The message with its evidence, for a reader who sees the source beside it."""
    rows = evidence(claim, file)
    if claim.uses:
        rows.insert(
            0, ("checked against", f"line{'s' * (len(claim.uses) > 1)} {', '.join(map(str, claim.uses))}")
        )
    lines = [claim.message, *(f"{heading.capitalize()}: {text}" for heading, text in rows)]
    return "\n".join(map(printable, lines))
