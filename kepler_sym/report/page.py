"""The report as one HTML page that needs no network: the document, with each formula marked."""

from __future__ import annotations

import html
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from importlib.resources import files

from kepler_sym.assets import katex_head
from kepler_sym.documents import Boundary, Heading, Math, Prose
from kepler_sym.lint import Claim, Verdict
from kepler_sym.report.wording import evidence, printable, tally
from kepler_sym.workspace import CheckedFile, Findings

# Worst first: a formula takes the mark of its worst claim.
_MARKS = {
    Verdict.WRONG: "✗",
    Verdict.UNREAD: "…",
    Verdict.UNDECIDED: "?",
    Verdict.CONDITIONAL: "✓ if",
    Verdict.PROVED: "✓",
    Verdict.ASSUMED: "≔",
}
_LATEX_ROWS = ("provided", "fix", "could be")
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; font-src data:"


def as_html(findings: Findings) -> str:
    assets = files(__package__) / "assets"
    pages = [_Page(file, number) for number, file in enumerate(findings.files)]
    legend = "".join(
        f'<li><button class="{verdict}" data-next="{verdict}"{" disabled" * (not findings.counts[verdict])}>'
        f"{_badge(verdict)} {findings.counts[verdict]:,} {verdict}</button></li>"
        for verdict in _MARKS
    )
    contents = "".join(
        f'<li><a href="#file-{page.number}">{_escape(page.file.path)}</a> '
        f"({len(page.file.findings)} wrong)</li>"
        for page in pages
    )
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>kepler-sym: {tally(findings)}</title>
{katex_head()}
<style>{(assets / "report.css").read_text("utf-8")}</style>
</head>
<body>
<header><strong>kepler-sym</strong>
<ul aria-label="Go to the next formula with a verdict">{legend}</ul></header>
<main>
{f"<nav><ul>{contents}</ul></nav>" if len(pages) > 1 else ""}
{"".join(part for page in pages for part in page.parts())}
</main>
<aside id="details" aria-live="polite">
<p>Click a marked formula to see how it was read and judged.</p></aside>
<script>{(assets / "report.js").read_text("utf-8")}</script>
</body>
</html>
"""


def _escape(text: str) -> str:
    return html.escape(printable(text))


def _badge(verdict: Verdict) -> str:
    return f'<span class="badge" aria-hidden="true">{_MARKS[verdict]}</span>'


def _typeset(latex: str, display: bool = False) -> str:
    return f'<span class="tex{" display" * display}">{_escape(latex)}</span>'


def _whole(math: Math) -> str:
    latex = math.latex
    for label in reversed(math.labels):
        if label.tag:
            latex = rf"{latex[: label.at]}\qquad\text{{({label.name})}}{latex[label.at :]}"
    if math.display and ("&" in latex or "\\\\" in latex):
        rows = "aligned" if "&" in latex else "gathered"
        return rf"\begin{{{rows}}}{{}}{latex}\end{{{rows}}}"
    return latex


class _Page:
    def __init__(self, file: CheckedFile, number: int) -> None:
        self.file = file
        self.number = number
        formulas = [block.span[0] for block in file.document.blocks if isinstance(block, Math)]
        self._claims: dict[int, list[int]] = defaultdict(list)
        self._formula_on: dict[int, int] = {}
        for index, claim in enumerate(file.claims if formulas else ()):
            # By its end, since a chain may take its left side from the formula before.
            start = formulas[max(bisect_right(formulas, claim.span[1] - 1) - 1, 0)]
            self._claims[start].append(index)
            for line in range(claim.first_line, claim.last_line + 1):
                self._formula_on.setdefault(line, start)

    def parts(self) -> Iterator[str]:
        yield f'<article id="file-{self.number}"><h1>{_escape(self.file.path)}</h1>'
        for notice in self.file.notices:
            place = f", line {notice.line}" if notice.line else ""
            level = "Error" if notice.error else "Warning"
            yield f'<p class="notice">{level}{place}: {_escape(notice.message)}</p>'
        yield "<p>"
        for block in self.file.document.blocks:
            match block:
                case Heading(text, depth):
                    tag = f"h{min(depth + 1, 6)}"
                    yield f"</p><{tag}>{_escape(text)}</{tag}><p>"
                case Prose(text):
                    for label in block.cites:
                        text = text.replace(rf"\eqref{{{label}}}", f"({label})")
                    yield "</p>\n<p>".join(map(_escape, text.split("\n\n")))
                case Boundary(kind="cell"):
                    yield " · "
                case Boundary(kind, _, closing):
                    yield "</p><p>• " if kind == "item" and not closing else "</p><p>"
                case Math():
                    yield self._formula(block)
        yield "</p></article>\n"

    def _formula(self, math: Math) -> str:
        if math.problem:
            shown = f"<code>{_escape(self.file.document.written(*math.span)[:200])}</code>"
        else:
            shown = _typeset(_whole(math), math.display)
        indices = self._claims.get(math.span[0])
        if not indices:
            return shown
        verdicts = [self.file.claims[index].verdict for index in indices]
        worst = next(verdict for verdict in _MARKS if verdict in verdicts)
        details = "".join(self._claim(index) for index in indices)
        return (
            f'<span class="formula {worst}{" display" * math.display}" id="f{self.number}-{math.span[0]}" '
            f'role="button" tabindex="0" title="{worst}" data-verdicts="{" ".join(dict.fromkeys(verdicts))}">'
            f'{shown}{_badge(worst)}<span class="spoken">{worst}</span><template>{details}</template></span>'
        )

    def _claim(self, index: int) -> str:
        claim = self.file.claims[index]
        rows = [("written", f"<code>{_escape(claim.text)}</code>")]
        if claim.read_as:
            rows.append(("read as", _typeset(claim.read_as)))
        if claim.uses:
            rows.append(("uses", ", ".join(self._links(claim.uses))))
        for heading, text in evidence(claim, self.file):
            rows.append((heading, _typeset(text) if heading in _LATEX_ROWS else _escape(text)))
        listed = "".join(f"<dt>{heading}</dt><dd>{content}</dd>" for heading, content in rows)
        return (
            f'<section class="{claim.verdict}"><h2>{_badge(claim.verdict)} {claim.verdict} '
            f"<small>{_escape(_place(claim, self.file.silenced.get(index)))}</small></h2>"
            f"<p>{_escape(claim.message)}</p><dl>{listed}</dl></section>"
        )

    def _links(self, lines: Sequence[int]) -> Iterator[str]:
        for line in lines:
            start = self._formula_on.get(line)
            yield f"line {line}" if start is None else f'<a href="#f{self.number}-{start}">line {line}</a>'


def _place(claim: Claim, silenced: str | None) -> str:
    parts = (claim.code, silenced, claim.cell and f"cell {claim.cell}", f"line {claim.first_line}")
    return ", ".join(part for part in parts if part)
