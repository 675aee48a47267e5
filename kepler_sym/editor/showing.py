"""Verdicts as the protocol's diagnostics, hovers and quick fixes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from lsprotocol import types

from kepler_sym.editor.positions import Text
from kepler_sym.lint import Claim, Severity, Verdict
from kepler_sym.report import evidence, label, printable
from kepler_sym.workspace import CheckedFile, Patch, patch_for

SOURCE = "kepler-sym"
_MARKUP = re.compile(r"([\\`*_\[\]<>$&~|])")
_LONGEST_QUOTE = 200

Span = tuple[int, int]


class Mark(NamedTuple):
    """A diagnostic, placed by offsets so that it can move with the text."""

    span: Span
    message: str
    severity: types.DiagnosticSeverity
    code: str | None = None
    uses: tuple[Span, ...] = ()

    def moved(self, text: Text, earlier: Text) -> Mark | None:
        span, uses = text.moved(self.span, earlier), (text.moved(each, earlier) for each in self.uses)
        return self._replace(span=span, uses=tuple(filter(None, uses))) if span else None

    def diagnostic(self, uri: str, text: Text) -> types.Diagnostic:
        related = [
            types.DiagnosticRelatedInformation(types.Location(uri, text.range(each)), "checked against")
            for each in self.uses
        ]
        return types.Diagnostic(
            text.range(self.span),
            self.message,
            self.severity,
            self.code,
            source=SOURCE,
            related_information=related or None,
        )


def marks(file: CheckedFile, text: Text) -> list[Mark]:
    """A notice is a warning if something went unchecked."""
    levels = types.DiagnosticSeverity.Information, types.DiagnosticSeverity.Warning
    notices = [
        Mark(text.line((each.line or 1) - 1), printable(each.message), levels[each.error])
        for each in file.notices
    ]
    return [*notices, *(_mark(claim, text) for claim in file.reported)]


def _mark(claim: Claim, text: Text) -> Mark:
    is_error = claim.severity == Severity.ERROR
    return Mark(
        claim.fault if claim.fault and claim.fault[0] < claim.fault[1] else claim.span,
        printable(claim.message),
        types.DiagnosticSeverity.Error if is_error else types.DiagnosticSeverity.Warning,
        claim.code,
        tuple(text.line(number - 1) for number in claim.uses),
    )


def hover(file: CheckedFile, text: Text, position: types.Position) -> types.Hover | None:
    offset = text.offset(position)
    under = [each for each in file.claims if each.span[0] <= offset < each.span[1]]
    if not under:
        return None
    # Two links may share a side.
    claim = min(under, key=lambda each: not each.severity)
    rows = [("read as", _code(claim.read_as))] if claim.read_as else []
    for number in claim.uses:
        written = [each.text for each in file.claims if each.first_line == number and each is not claim]
        rows.append((f"uses line {number}", ", ".join(_code(each[:_LONGEST_QUOTE]) for each in written[:4])))
    for heading, words in evidence(claim, file):
        rows.append((heading, _plain(words) if heading == "left by --fix" else _code(words)))
    rule = f" ({claim.code})" if claim.code else ""
    lines = [f"**{label(claim)}**{rule}: {_plain(claim.message)}", "", *(f"- {a}: {b}" for a, b in rows)]
    return types.Hover(
        types.MarkupContent(types.MarkupKind.Markdown, "\n".join(lines)), text.range(claim.span)
    )


def quick_fixes(file: CheckedFile, uri: str, text: Text, asked: types.Range) -> Iterator[types.CodeAction]:
    """One for each repair: here the author is at hand to choose. Only a safe one is preferred."""
    start, end = text.offset(asked.start), text.offset(asked.end)
    for claim in file.reported:
        for repair in claim.repairs if claim.span[0] <= end and start <= claim.span[1] else ():
            patch = patch_for(replace(claim, verdict=Verdict.WRONG, repairs=(repair,)), file.document)
            if not isinstance(patch, Patch):
                continue
            is_safe = claim.verdict == Verdict.WRONG and claim.is_fix_safe and len(claim.repairs) == 1
            old, new = printable(repair.written), printable(repair.replacement)
            title = (
                f"Replace {old} with {new}" if old and new else f"Insert {new}" if new else f"Remove {old}"
            )
            yield types.CodeAction(
                title if is_safe else f"{title} (may be the wrong cure)",
                types.CodeActionKind.QuickFix,
                [_mark(claim, text).diagnostic(uri, text)],
                is_preferred=is_safe,
                edit=types.WorkspaceEdit(
                    {uri: [types.TextEdit(text.range((patch.start, patch.end)), patch.text)]}
                ),
            )


def _plain(words: str) -> str:
    return _MARKUP.sub(r"\\\1", printable(words))


def _code(latex: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", latex)), default=0))
    padding = " " * ("`" in latex)
    return f"{fence}{padding}{printable(latex)}{padding}{fence}"
