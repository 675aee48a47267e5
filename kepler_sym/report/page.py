"""The report as one HTML page that needs no network: an overview, then each document."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from importlib.resources import files

from kepler_sym.assets import katex_head
from kepler_sym.lint import Severity, Verdict
from kepler_sym.report.article import Article
from kepler_sym.report.markup import MARKS, badge, escape, mark_of
from kepler_sym.report.wording import CHECKED, alarms, counted, coverage, tally
from kepler_sym.workspace import CheckedFile, Findings

_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; font-src data:"


def as_html(findings: Findings, *, show: Collection[Verdict] = ()) -> str:
    """With `show`, only the claims with those verdicts are marked."""
    assets = files(__package__) / "assets"
    show = show or tuple(Verdict)
    articles = (Article(file, number, show) for number, file in enumerate(findings.files))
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
<header tabindex="-1"><a href="#overview">Overview</a>
<ul aria-label="Go to the next formula with a verdict">{"".join(_buttons(findings, show))}</ul></header>
<main>
{_overview(findings)}
{"".join(part for article in articles for part in article.parts())}
</main>
<aside id="details" aria-label="The chosen formula" hidden>
<div id="claims" tabindex="-1"></div>
<div id="controls"><button id="previous">‹ Previous</button><button id="next">Next ›</button>
<button id="close" aria-keyshortcuts="Escape">Close</button></div>
</aside>
<script>{(assets / "report.js").read_text("utf-8")}</script>
</body>
</html>
"""


def _buttons(findings: Findings, show: Collection[Verdict]) -> Iterator[str]:
    """A warning counts as undecided too, as it does in the other reports."""
    counts = Counter(
        mark
        for file in findings.files
        for index, claim in enumerate(file.claims)
        if claim.verdict in show
        for mark in {mark_of(file, index), claim.verdict}
    )
    for mark, (_, name, _) in MARKS.items():
        count = counts[mark]
        if count or mark in show:
            words = counted(count, name) if mark == Severity.WARNING else f"{count:,} {name}"
            yield (
                f'<li><button class="{mark}" data-next="{mark}" data-name="{name}"'
                f"{' disabled' * (not count)}>{badge(mark)} {words}</button></li>"
            )


def _overview(findings: Findings) -> str:
    listed = "".join(_entry(file, number) for number, file in enumerate(findings.files))
    key = "".join(
        f'<dt class="{mark}">{badge(mark)} {name}</dt><dd>{meaning}</dd>'
        for mark, (_, name, meaning) in MARKS.items()
    )
    broken = sum(not file.complete for file in findings.files)
    return f"""<section id="overview" tabindex="-1">
<h1>{coverage(findings.counts)}</h1>
<p>kepler-sym found <b>{alarms(*findings.files)}</b>.
{f"<b>{counted(broken, 'file')} could not be checked in full.</b>" if broken else ""}
A claim counts as checked if it is proved, conditional or wrong; a slip in any other may go unseen.
Choose a marked formula, or a count above, to see how it was read and judged.</p>
<nav aria-label="Files"><ul>{listed}</ul></nav>
<details open><summary>Key to the verdicts</summary><dl id="key">{key}</dl></details>
</section>"""


def _entry(file: CheckedFile, number: int) -> str:
    counts = Findings((file,)).counts
    shares = "".join(
        f'<span class="{verdict}" style="flex: {counts[verdict]}"></span>'
        for verdict in sorted(Verdict, key=lambda each: each not in CHECKED)
        if counts[verdict]
    )
    return (
        f'<li><a href="#file-{number}">{escape(file.path)}</a>'
        f'<div class="bar" aria-hidden="true">{shares}</div>'
        f"{coverage(counts)}; {alarms(file)}.{' <b>Not checked in full.</b>' * (not file.complete)}</li>"
    )
