"""One document as HTML, with its line numbers and a mark on each formula."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator

from kepler_sym.documents import Boundary, Heading, Math, Prose
from kepler_sym.lint import Verdict
from kepler_sym.report.markup import MARKS, badge, escape, in_rows, mark_of, typeset
from kepler_sym.report.panel import panel
from kepler_sym.workspace import CheckedFile


def _whole(math: Math) -> str:
    latex = math.latex
    for label in reversed(math.labels):
        if label.tag:
            latex = rf"{latex[: label.at]}\qquad\text{{({label.name})}}{latex[label.at :]}"
    return in_rows(latex) if math.display else latex


class Article:
    """Only the claims with the verdicts in `show` are marked."""

    def __init__(self, file: CheckedFile, number: int, show: Collection[Verdict]) -> None:
        self.file = file
        self.number = number
        formulas = [block.span[0] for block in file.document.blocks if isinstance(block, Math)]
        self._claims: dict[int, list[int]] = defaultdict(list)
        self._formula_on: dict[int, int] = {}
        self._numbered = 0
        for index, claim in enumerate(file.claims if formulas else ()):
            if claim.verdict not in show:
                continue
            # By its end, since a chain may take its left side from the formula before.
            start = formulas[max(bisect_right(formulas, claim.span[1] - 1) - 1, 0)]
            self._claims[start].append(index)
            for line in range(claim.first_line, claim.last_line + 1):
                self._formula_on.setdefault(line, start)

    def parts(self) -> Iterator[str]:
        yield f'<article id="file-{self.number}" tabindex="-1"><h1>{escape(self.file.path)}</h1>'
        for notice in self.file.notices:
            place = f", line {notice.line}" if notice.line else ""
            level = "error" if notice.error else "warning"
            yield f'<p class="notice {level}">{level.capitalize()}{place}: {escape(notice.message)}</p>'
        yield "<p>"
        for block in self.file.document.blocks:
            match block:
                case Heading(text, depth):
                    tag = f"h{min(depth + 1, 6)}"
                    yield f"</p><{tag}>{self._line_number(block.span[0])}{escape(text)}</{tag}><p>"
                case Prose(text):
                    for label in block.cites:
                        text = text.replace(rf"\eqref{{{label}}}", f"({label})")
                    yield "</p>\n<p>".join(map(escape, text.split("\n\n")))
                case Boundary(kind="cell"):
                    yield " · "
                case Boundary(kind, _, closing):
                    yield "</p><p>• " if kind == "item" and not closing else "</p><p>"
                case Math():
                    yield self._formula(block)
        yield "</p></article>\n"

    def _line_number(self, offset: int, display: bool = False) -> str:
        """It stands in the margin, once for each line of the source."""
        line = self.file.document.position(offset)[0]
        if line == self._numbered:
            return ""
        self._numbered = line
        return f'<span class="line{" display" * display}">{line}</span>'

    def _formula(self, math: Math) -> str:
        if math.problem:
            shown = f"<code>{escape(self.file.document.written(*math.span)[:200])}</code>"
        else:
            shown = typeset(_whole(math), math.display)
        indices = self._claims.get(math.span[0])
        if not indices:
            return self._line_number(math.span[0], display=True) + shown if math.display else shown
        claims = [self.file.claims[index] for index in indices]
        marks = {*(mark_of(self.file, index) for index in indices), *(claim.verdict for claim in claims)}
        worst, *others = (mark for mark in MARKS if mark in marks)
        details = panel(self.file, indices, self._link)
        return (
            f"{self._line_number(max(claims[0].span[0], math.span[0]), math.display)}"
            f'<span class="formula {worst}{" display" * math.display}" id="f{self.number}-{math.span[0]}" '
            f'role="button" tabindex="0" title="{MARKS[worst].name}" '
            f'data-verdicts="{" ".join([worst, *others])}">{shown}{badge(worst)}'
            f'<span class="spoken">{MARKS[worst].name}</span><template>{details}</template></span>'
        )

    def _link(self, line: int) -> str:
        start = self._formula_on.get(line)
        return f"line {line}" if start is None else f'<a href="#f{self.number}-{start}">line {line}</a>'
