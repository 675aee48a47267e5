"""What the page's panel says about a formula."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from kepler_sym.lint import Claim
from kepler_sym.report.markup import MARKS, badge, escape, in_rows, mark_of, typeset
from kepler_sym.report.wording import counted, left_by_fix, remedies
from kepler_sym.workspace import CheckedFile

_FEW_VALUES = 4
_SYMBOL = re.compile(r"(?:\\[A-Za-z]+|[A-Za-z])(?:_\{[^{}]*\})?")
_DECORATIONS = {"d", r"\dot", r"\ddot", r"\frac", r"\partial", r"\vec", r"\hat", r"\left", r"\right"}


def panel(file: CheckedFile, indices: Sequence[int], link: Callable[[int], str]) -> str:
    """The claims of one formula. `link` gives the markup for a line's number."""
    return "".join(
        _section(file, index, f", claim {count} of {len(indices)}" * (len(indices) > 1), link)
        for count, index in enumerate(indices, 1)
    )


def _section(file: CheckedFile, index: int, which: str, link: Callable[[int], str]) -> str:
    claim, mark = file.claims[index], mark_of(file, index)
    notes = ", ".join(filter(None, (claim.code, file.silenced.get(index))))
    cell = "" if claim.cell is None else f", cell {claim.cell}"
    rows = "".join(f"<dt>{heading}</dt><dd>{content}</dd>" for heading, content in _rows(claim, file, link))
    return (
        f'<section class="{mark}" data-verdicts="{mark} {claim.verdict}" tabindex="-1">'
        f"<h2>{badge(mark)} {MARKS[mark].name} <small>{escape(notes)}</small></h2>"
        f'<p class="place">{escape(file.path)}, line {claim.first_line}{cell}{which}</p>'
        f"<p>{escape(claim.message)}</p><dl>{rows}</dl></section>"
    )


def _rows(claim: Claim, file: CheckedFile, link: Callable[[int], str]) -> Iterator[tuple[str, str]]:
    before, fault, after = _around_fault(claim, file)
    marked = f"<mark>{escape(fault)}</mark>" if fault else ""
    yield "written", f"<code>{escape(before)}{marked}{escape(after)}</code>"
    if claim.read_as:
        yield "read as", typeset(claim.read_as)
    if fault and not claim.fix:
        yield "at fault", _if_typeset(fault) + f"<code>{escape(fault)}</code>"
    if claim.uses:
        yield "uses", ", ".join(map(link, claim.uses))
    if claim.conditions:
        yield "provided", typeset(r",\ ".join(claim.conditions))
    if claim.sides or claim.counterexample:
        yield "counterexample" if claim.counterexample else "values", _sides(claim) + _values(claim)
    for heading, latex in remedies(claim, file):
        # A comment in the LaTeX ends with its line, so the line breaks are kept.
        source = "\n".join(map(escape, latex.splitlines()))
        button = '<button class="copy">Copy LaTeX</button>'
        yield heading, f'{_if_typeset(latex)}<div class="source"><code>{source}</code>{button}</div>'
    if reason := left_by_fix(claim, file):
        yield "left by --fix", escape(reason)


def _around_fault(claim: Claim, file: CheckedFile) -> tuple[str, str, str]:
    start, end = claim.span
    first, last = (min(max(at, start), end) for at in claim.fault or claim.span)
    if first >= last or (first, last) == claim.span:
        return claim.text, "", ""
    written = file.document.written
    return written(start, first), written(first, last), written(last, end)


def _if_typeset(latex: str) -> str:
    """The author's own LaTeX may have macros that the page does not know. Then it is only shown as source."""
    return f'<div class="tex optional">{escape(in_rows(latex))}</div>'


def _sides(claim: Claim) -> str:
    if not claim.sides:
        return ""
    left, right = (f"<b>{escape(side)}</b>" for side in claim.sides)
    return f"<div>the left side is {left} and the right side is {right}</div>"


def _values(claim: Claim) -> str:
    """Those of the claim's own letters. The rest only meet the lines that it uses, and are folded away."""
    values = claim.counterexample

    def listed(names: Iterable[str]) -> str:
        return " ".join(
            f'<span class="value">{typeset(name)} = {escape(values[name])}</span>' for name in names
        )

    letters = {*_SYMBOL.findall(claim.read_as), *_DECORATIONS}
    own = [name for name in values if letters.issuperset(_SYMBOL.findall(name))]
    if not own or len(values) <= _FEW_VALUES:
        own = list(values)
    shown = f"<div>at {listed(own)}</div>" if own else ""
    if rest := [name for name in values if name not in own]:
        shown += f"<details><summary>{counted(len(rest), 'other value')}</summary>{listed(rest)}</details>"
    return shown
