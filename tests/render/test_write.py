import re
import shutil
import subprocess
from dataclasses import replace

import pytest

from kepler_sym import render
from kepler_sym import terms as t
from kepler_sym.chain.record import Chapter, Figure
from kepler_sym.notation import plain_text
from kepler_sym.notation.write.glyphs import DELIMITERS, GLYPHS, MARKS
from kepler_sym.render.blocks import Link
from kepler_sym.render.chart import Node, chart
from kepler_sym.render.grounds import maths

AWKWARD = (
    r'[1] 50% of <b>a_b</b> & *c* #panic("no") \input{none} ~ ^ { @x // Schrödinger’s θ² ≈ 漢 '
    r'costs \$5 or $6, $\input{none} \def\a{\a}\a #panic("no") \text{%}$ $x_1_2^^$ $\left( \frac{$'
)
MARKUP = r"""

1. *a [link](https://example.org/~a_b?c=%20&d=}"\input#e)* and `"#\def}` **b**
   - [c] $$\begin{aligned} a &= b \\ &= \begin{pmatrix} 1 & 2 \\ 3 \end{pmatrix} \end{aligned}$$
     - d
       - e
         - f

```
[1] \end{flushleft} "); #panic()

* x
```
"""
EVERY_SIGN = " ".join(
    [f"$a {sign} b$" for sign in GLYPHS]
    + [f"${mark}{{A}}$" for mark in MARKS]
    + [rf"$\left{side} \frac12 \right{side}$" for side in DELIMITERS]
)


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def written(make_book, tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    render.write(make_book(), folder, "spring")
    return folder


def test_markdown_numbers_cites_and_boxes(written):
    text = (written / "spring.md").read_text("utf-8")
    assert r"Divide by $m$ [from [(1.1)](#eq-1-1) and [(1.3)](#eq-1-3)]:" in text
    assert "$$\n\\boxed{\\ddot{x} = -\\omega^{2}x} \\tag{1.4}\n$$" in text
    assert r"\omega \approx 3.16 \times 10^{4}\thinspace \text{rad/s}" in text
    assert set(re.findall(r"\]\(#([\w-]+)\)", text)) <= set(re.findall(r'id="([\w-]+)"', text))
    assert [(written / image).exists() for image in re.findall(r"!\[.*?\]\((.*?)\)", text)] == [True] * 2


def test_the_audit_trail_is_in_the_appendix_alone(written):
    body, _, audit = (written / "spring.md").read_text("utf-8").partition("## Audit")
    assert "> Rests on Newton's second law [(1.1)](#eq-1-1).\n" in body
    assert not re.search("z3|[Rr]eversible|Rests on.*m > 0", body)
    assert (
        "and $m > 0$. Definitions: [(1.3)](#eq-1-3). Reversible: [(1.4)](#eq-1-4). "
        "Signs were decided by z3. Used by [2.1](#section-2-1)."
    ) in audit


def test_a_law_stands_out_and_a_lemma_recedes(written):
    text, latex = ((written / f"spring.{kind}").read_text("utf-8") for kind in ("md", "tex"))
    assert "**★ Hooke's law**\n\n$$\n\\boxed" in text
    assert "#### 2.2 Lemma: " in text and "$$\nm > 0 \\tag" in text
    assert "(#section-2-2)" not in text.partition("## Audit")[0]
    assert latex.count(r"\fboxrule") == latex.count("Lemma: ") == 1


def test_an_instant_is_said_in_words_also_beside_a_relation():
    instant = t.Sym("t_{1}")
    line = maths(t.And((t.Rel(">", instant, t.ZERO), t.During(t.TIME, instant))))
    assert plain_text(line) == "t₁ > 0 and the motion includes t₁"


def test_output_is_the_same_on_every_run(written, make_book, tmp_path):
    render.write(make_book(), tmp_path, "spring")
    assert contents(tmp_path) == contents(written)


def test_prose_stays_text(make_book, tmp_path):
    render.write(make_book(AWKWARD), tmp_path, "book", warn=[].append)
    assert "<b>a_b" not in (tmp_path / "book.html").read_text("utf-8")
    assert r"\<b\>a\_b\</b\> \& *c*" in (tmp_path / "book.md").read_text("utf-8")
    assert r"\input" not in (tmp_path / "book.tex").read_text("utf-8")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_within_the_margins(make_book, tmp_path):
    book = replace(make_book(AWKWARD + MARKUP), introduction=EVERY_SIGN, author=AWKWARD, date=MARKUP)
    render.write(book, tmp_path, "my book", ["tex", "pdf"], [].append)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "my book.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", timeout=120)
    assert run.returncode == 0, run.stdout[-1500:]
    assert not re.search(r"Overfull \\hbox .* detected", run.stdout)


def with_figure(book, draw):
    first = book.chapters[0].derivations[0]
    changed = replace(first, body=(*first.body, Figure(draw, "Extra")))
    return replace(book, chapters=(Chapter("Only", (changed,)),))


def test_a_failing_figure_is_placed_and_changes_nothing(make_book, tmp_path):
    (tmp_path / "spring.md").write_text("earlier")
    before = contents(tmp_path)
    with pytest.raises(render.RenderError, match=r"figure 3 .*test_write\.py:\d+: ZeroDivisionError"):
        render.write(with_figure(make_book(), lambda axes: 1 / 0), tmp_path, "spring")
    assert contents(tmp_path) == before


def test_a_failure_part_way_restores_earlier_files(make_book, tmp_path):
    (tmp_path / "spring.html").write_text("earlier")
    (tmp_path / "spring.md").mkdir()
    with pytest.raises(render.RenderError, match=r"spring\.md is a folder"):
        render.write(make_book(), tmp_path, "spring", ["html", "md"])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["spring.html", "spring.md"]
    assert (tmp_path / "spring.html").read_text() == "earlier"


def test_a_file_cannot_be_the_folder(make_book, tmp_path):
    (tmp_path / "out").write_text("")
    with pytest.raises(render.RenderError, match=r"cannot write to .*out: it is not a folder"):
        render.write(make_book(), tmp_path / "out", "spring", ["md"])


def test_an_unknown_format_is_named(make_book, tmp_path):
    with pytest.raises(render.RenderError, match="unknown format 'docx'"):
        render.write(make_book(), tmp_path, "spring", ["docx"])


def test_an_excerpt_keeps_only_what_leads_to_the_result(make_book):
    cut = render.excerpt(make_book(), "energy")
    kept = {each.name: [step.key for step in each.steps] for each in cut.derivations()}
    assert kept == {"law": [0, 2, 3], "energy": [0, 2, 3]}
    assert [meaning.symbol.name for meaning in cut.symbols] == ["k"]
    with pytest.raises(render.RenderError, match="did you mean energy"):
        render.excerpt(make_book(), "enrgy")


def charted(names, uses):
    drawn = chart([Node(Link(name, name), (), name) for name in names], uses)
    return drawn and [names[start] + names[end] for start, end in drawn.arcs]


def test_the_chart_shows_only_direct_needs_and_sees_through_what_has_no_row():
    assert charted("abcd", {"b": "a", "c": "abx", "d": "ay", "y": "x", "x": "b"}) == ["ab", "bc", "bd"]
    assert charted("ab", {"a": "x", "b": "x"}) is None


def test_rows_that_need_each_other_keep_their_common_need():
    assert charted("abc", {"b": "ac", "c": "ab"}) == ["cb", "ac", "bc"]
