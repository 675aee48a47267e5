"""The report for a terminal."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from kepler_sym.documents import Document, Notice
from kepler_sym.lint import Claim, Severity, Verdict
from kepler_sym.report.wording import CHECKED, alarms, counted, coverage, evidence, label, printable, tally
from kepler_sym.workspace import CheckedFile, Findings, Patch, patch_for

_WIDTH = 110
_MOST_LINES = 6
_LINE = re.compile(r"[^\r\n]+")
_BOLD, _RED, _GREEN, _YELLOW, _AMBER, _BLUE, _FAINT = "1", "1;31", "32", "33", "1;33", "1;34", "2"
_COLOURS: dict[str, str] = {
    Severity.ERROR: _RED,
    Severity.WARNING: _AMBER,
    Verdict.PROVED: _GREEN,
    Verdict.CONDITIONAL: _GREEN,
    Verdict.ASSUMED: _FAINT,
    Verdict.WRONG: _RED,
    Verdict.UNDECIDED: _YELLOW,
    Verdict.UNREAD: _YELLOW,
}


def as_text(
    findings: Findings,
    *,
    every_claim: bool = False,
    show: Collection[Verdict] = (),
    colour: bool = False,
    preview: str | None = None,
) -> str:
    """The errors and warnings, or else the claims with the verdicts in `show`.

    `preview` names the option whose fixes were made but not written. The files are then reported as they are.
    """
    writer = _Writer(colour)
    show = show or (tuple(Verdict) if every_claim else ())
    fixed = sum(file.fixed for file in findings.files)
    findings = findings.unfixed if preview else findings
    lines = [line for file in findings.files for line in writer.file(file, show)]
    if lines and lines[-1]:
        lines.append("")
    return "\n".join([*lines, *_summary(findings, show, fixed, preview), ""])


def unchecked(findings: Findings) -> str:
    """Why the check is not complete: a line for each cause."""
    writer = _Writer(colour=False)
    return "".join(
        writer.notice(notice, file) + "\n"
        for file in findings.files
        for notice in file.notices
        if notice.error
    )


def _summary(findings: Findings, show: Collection[Verdict], fixed: int, preview: str | None) -> Iterator[str]:
    files, counts = findings.files, findings.counts
    yield tally(findings)
    rest = [verdict for verdict in Verdict if counts[verdict] and verdict not in CHECKED]
    yield coverage(counts) + (f"; --show {','.join(rest)} lists the rest." if rest and not show else ".")
    if any(file.reported for file in files):
        strict = any(file.strict and file.warnings for file in files)
        yield f"Found {alarms(*files)}{'; the check is strict, so warnings fail it' * strict}."
    for reason, words in (("baseline", "in the baseline"), ("ignored", "under rules that are off")):
        kinds = Counter(
            "wrong claim" if file.claims[index].verdict == Verdict.WRONG else label(file.claims[index])
            for file in files
            for index in file.silenced
            if file.silenced[index] == reason
        )
        if listed := " and ".join(counted(kinds[kind], kind) for kind in sorted(kinds)):
            yield f"Not counted: {listed} {words}."
    if fixed:
        verb = f"{preview} would mend" if preview else "Fixed"
        yield f"{verb} {counted(fixed, 'slip')}."
    fixable = [
        claim
        for file in files
        for claim in file.findings
        if isinstance(patch_for(claim, file.document), Patch)
    ]
    for is_safe, flag in ((True, "--fix"), (False, "--unsafe-fixes")):
        is_previewed = preview in (flag, "--unsafe-fixes")
        if not is_previewed and (count := sum(each.is_fix_safe == is_safe for each in fixable)):
            yield f"{counted(count, 'slip')} can be mended with {flag}."
    if broken := sum(not file.complete for file in files):
        yield f"{counted(broken, 'file')} could not be checked in full."


def _columns(text: str) -> int:
    return sum(
        0 if unicodedata.combining(each) else 1 + (unicodedata.east_asian_width(each) in "WF")
        for each in text
    )


def _marked_lines(
    document: Document, span: tuple[int, int], mark: tuple[int, int]
) -> Iterator[tuple[int, str, str, str]]:
    """Each line of `span` as its number, and its text before, inside and after `mark`."""
    passage = document.passage(span[0])
    text = passage.text
    first, last = passage.local((min(span[0], mark[0]), max(span[1], mark[1])))
    begin, end = passage.local(mark)
    end = max(end, begin + 1)
    reach = max(first - 2 * _WIDTH, 0)
    start = max(text.rfind("\n", reach, first) + 1, text.rfind("\r", reach, first) + 1, reach)
    for line in _LINE.finditer(text, start, last + 2 * _WIDTH):
        if line.start() >= max(last, first + 1):
            break
        left, right = (min(max(at, line.start()), line.end()) for at in (begin, end))
        left = right - len(text[left:right].lstrip()) if text[left:right].strip() else left
        number = document.position(passage.starts[line.start()])[0]
        yield number, text[line.start() : left], text[left:right], text[right : line.end()]


def _clipped(before: str, inside: str, after: str) -> tuple[str, str, str]:
    if not inside:
        before, after = "", before + after
    if len(inside) > _WIDTH:
        inside, after = inside[:_WIDTH], "…"
    spare = max(_WIDTH - len(inside), 20)
    room = max(spare - len(after), spare * 2 // 3)
    if len(before) > room:
        before = "…" + before[-room:]
    room = max(spare - len(before), 10)
    return before, inside, after[:room] + "…" if len(after) > room else after


@dataclass(frozen=True)
class _Writer:
    colour: bool

    def paint(self, text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if self.colour and text else text

    def file(self, file: CheckedFile, show: Collection[Verdict]) -> Iterator[str]:
        yield from (self.notice(notice, file) for notice in file.notices)
        for index, claim in enumerate(file.claims):
            if show and claim.verdict not in show:
                continue
            if claim.severity and index not in file.silenced:
                yield from self._diagnostic(claim, file, with_reading=bool(show))
            elif show:
                yield from self._entry(claim, file, file.silenced.get(index))

    def notice(self, notice: Notice, file: CheckedFile) -> str:
        place = printable(file.path) + (f":{notice.line}" if notice.line else "")
        level = self.paint("error", _RED) if notice.error else self.paint("warning", _YELLOW)
        return f"{self.paint(place, _BOLD)}: {level}: {printable(notice.message)}"

    def _headline(self, claim: Claim, file: CheckedFile, kind: str, text: str) -> str:
        place = self.paint(f"{printable(file.path)}:{claim.first_line}:{claim.column}", _BOLD)
        cell = f" (cell {claim.cell})" if claim.cell is not None else ""
        return f"{place}:{cell} {self.paint(kind, _COLOURS[label(claim)])}: {printable(text)}"

    def _entry(self, claim: Claim, file: CheckedFile, silenced: str | None) -> Iterator[str]:
        kind = f"{label(claim)} ({silenced})" if silenced else claim.verdict
        yield self._headline(claim, file, kind, " ".join(claim.text.split()))
        rows = [
            ("read as", claim.read_as),
            ("why", claim.message),
            ("uses lines", ", ".join(map(str, claim.uses))),
        ]
        for heading, text in [*rows, *evidence(claim, file)]:
            if text:
                yield f"    {self.paint(heading + ':', _FAINT)} {printable(text)}"

    def _diagnostic(self, claim: Claim, file: CheckedFile, with_reading: bool) -> Iterator[str]:
        kind = label(claim) + (f"[{claim.code}]" if claim.code else "")
        ink, stroke = _COLOURS[label(claim)], "^" if claim.severity == Severity.ERROR else "~"
        yield self._headline(claim, file, kind, claim.message)
        lines = list(_marked_lines(file.document, claim.span, claim.fault or claim.span))
        marked = next((count for count, line in enumerate(lines) if line[2]), 0)
        lines = lines[max(marked - _MOST_LINES // 2, 0) :][:_MOST_LINES]
        width = len(str(max((line[0] for line in lines), default=0)))
        gutter = self.paint(" " * width + " |", _BLUE)
        yield gutter
        for number, *parts in lines:
            before, inside, after = map(printable, _clipped(*parts))
            margin = self.paint(f"{number:>{width}} |", _BLUE)
            yield f"{margin} {before}{self.paint(inside, ink)}{after}".rstrip()
            if inside:
                yield f"{gutter} {' ' * _columns(before)}{self.paint(stroke * max(_columns(inside), 1), ink)}"
        yield gutter
        rows = [("read as", claim.read_as)] if with_reading else []
        for line in claim.uses:
            used = (
                each
                for each in file.claims
                if each.first_line <= line <= each.last_line and each is not claim
            )
            text = "; ".join(" ".join(each.text.split()) for each in used)
            rows.append((f"from line {line}", "".join(_clipped("", text, ""))))
        for heading, text in [*rows, *evidence(claim, file)]:
            lead = self.paint(heading + ":" * bool(text), _BOLD)
            yield f"{' ' * width} {self.paint('=', _BLUE)} {lead} {printable(text)}".rstrip()
        yield ""
