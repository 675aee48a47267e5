import re
import shutil
import subprocess
from dataclasses import replace

import pytest

from kepler_sym import render
from kepler_sym.chain.record import Chapter, Figure
from kepler_sym.notation.write.glyphs import DELIMITERS, GLYPHS, MARKS
from kepler_sym.render.graph import Node, lanes

AWKWARD = (
    r'[1] 50% of <b>a_b</b> & *c* #panic("no") \input{none} ~ ^ { @x // Schrödinger’s θ² ≈ 漢 '
    r'costs \$5 or $6, $\input{none} \def\a{\a}\a #panic("no") \text{%}$ $x_1_2^^$ $\left( \frac{$'
)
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
    assert "Divide by $m$, using [(1.1)](#eq-1-1) and [(1.3)](#eq-1-3) (reversible):" in text
    assert "$$\n\\boxed{\\ddot{x} = -\\omega^{2}x} \\tag{1.4}\n$$" in text
    assert "$m > 0$. Definition: [(1.3)](#eq-1-3). Signs were decided by z3." in text
    assert r"\omega \approx 3.16 \times 10^{4}\,\text{rad/s}" in text
    assert set(re.findall(r"\]\(#([\w-]+)\)", text)) <= set(re.findall(r'id="([\w-]+)"', text))
    assert [(written / image).exists() for image in re.findall(r"!\[.*?\]\((.*?)\)", text)] == [True] * 3


def test_output_is_the_same_on_every_run(written, make_book, tmp_path):
    render.write(make_book(), tmp_path, "spring")
    assert contents(tmp_path) == contents(written)


def test_prose_stays_text(make_book, tmp_path):
    render.write(make_book(AWKWARD), tmp_path, "book")
    assert "<b>a_b" not in (tmp_path / "book.html").read_text("utf-8")
    assert r"\<b\>a\_b\</b\> \& \*c\*" in (tmp_path / "book.md").read_text("utf-8")
    assert r"\input" not in (tmp_path / "book.tex").read_text("ascii")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_within_the_margins(make_book, tmp_path):
    render.write(replace(make_book(AWKWARD), introduction=EVERY_SIGN), tmp_path, "my book", ["tex", "pdf"])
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


def test_lanes_of_the_graph_never_overlap():
    nodes = [Node(str(i), "", tuple({i // 2, max(i - 3, 0)} - {i})) for i in range(70)]
    cells = [(lane.column, row) for lane in lanes(nodes) for row in range(lane.source, max(lane.users) + 1)]
    assert len(cells) == len(set(cells)) > 70
