"""Prose is Markdown, and whatever else an author types stays text."""

import re
import shutil
import subprocess
from dataclasses import replace

import PIL.Image
import pytest
from markdown_it import MarkdownIt

from kepler_sym import render
from kepler_sym.chain.record import BookRecord
from kepler_sym.render import pdf
from kepler_sym.render.prose import inline


@pytest.fixture
def write(tmp_path):
    def written(prose, kind, warn=pytest.fail):
        book = BookRecord("Notes", (), prose, omit=frozenset(["audit"]), source=tmp_path / "notes.py")
        [path] = render.write(book, tmp_path / "out", "notes", [kind], warn)
        if kind == "pdf":
            if not shutil.which("pdftotext"):
                pytest.skip("pdftotext is not installed")
            return subprocess.run(["pdftotext", path, "-"], capture_output=True, check=True).stdout.decode()
        text = path.read_text("utf-8")
        return text.partition("</label>")[2].partition("</main>")[0].strip() if kind == "html" else text

    return written


MARKUP = r"""It is *not* **so**, says `f(a_b)` at [home](https://example.org/a_b#c). Then:
- one $x_1$
- two
  $$\begin{aligned} y &= 2 \\
  + z &= 3 \end{aligned}$$

3. three
"""


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("html", ["<em>not</em> <strong>so</strong>", "<code>f(a_b)</code>",
                  '<a href="https://example.org/a_b#c">', "<ul><li><p>one",
                  'y = 2</span></span><br>', '<ol start="3">']),
        ("tex", [r"\emph{not} \textbf{so}", r"\texttt{f(a\_b)}", r"\href{https://example.org/a_b\#c}{home}",
                 r"\item {}one $x_{1}$", "& y = 2 \\\\\n", r"\item[3.]"]),
        ("md", ["*not* **so**", "`f(a_b)`", "[home](https://example.org/a_b#c)", "- two\n\n  $$\n",
                "3. three"]),
        ("pdf", ["It is not so, says f(a_b) at home.", "• one", "3. three"]),
    ],
)  # fmt: skip
def test_markup_reaches_each_format(write, kind, expected):
    text = write(MARKUP, kind)
    assert [each for each in expected if each not in text] == []


@pytest.mark.parametrize(
    "prose",
    [
        "The work m*g*h, or x**2 + y**2, with r_p and r_a, costs $5 or $6.",
        "A line that wraps\n- just before a dash, or\n+ a plus, or\n> a sign, and\n===",
        "# of orbits &amp; <b>more</b>",
        "[1]: Principia",
        "The interval [0, 1](open)",
        "[click](javascript:alert(1)) <javascript:alert(1)> [b](DATA:text/html,x) [c](file:///etc)",
    ],
)
def test_what_only_looks_like_markup_stays_text(write, prose):
    words = " ".join(prose.split())
    assert inline(prose) == (words,)
    expected = f"<p>{words.replace('&', '&amp;').replace('<', '&lt;').replace('>', '&gt;')}</p>"
    assert write(prose, "html") == MarkdownIt().render(write(prose, "md")).split("\n")[1] == expected


def test_endless_emphasis_is_refused(write):
    with pytest.raises(render.RenderError, match="nested too deeply"):
        write("*" * 4000 + "a" + "*" * 4000, "md")


def test_indented_prose_is_not_code(write):
    assert write("\n    One.\n\n        Two.\n    ", "html") == "<p>One.</p>\n<p>Two.</p>"


def test_maths_survives_being_read_as_markdown_first_as_on_github(write):
    text = write(r"$a\,b \{c\} \|d\| \vec{r}_1 z^*$ and $x_2 z^*$, or $5\%$", "md")
    [paragraph] = MarkdownIt().parse(text)[4:5]
    words, code, _ = paragraph.children
    assert words.content == paragraph.content.partition("`")[0]
    assert r"a\thinspace b" in words.content
    assert (code.type, code.content) == ("code_inline", r"5\%")


def test_images_are_taken_from_beside_the_source(write, tmp_path):
    PIL.Image.new("RGB", (96, 48)).save(tmp_path / "my bob.png")
    svg = '<svg xmlns="http://www.w3.org/2000/svg" width="144pt" height="72pt"><circle r="9"/></svg>'
    (tmp_path / "rod.svg").write_text(svg)
    prose = "See ![A *bob*.](<my bob.png>) and\n\n- ![A rod.](rod.svg)"
    assert re.findall(r"data:(image/\w+)", write(prose, "html")) == ["image/png", "image/svg"]
    assert "Figure 2. A rod." in write(prose, "pdf")
    assert "[width=2.00in]{notes-figures/figure-2.pdf}" in write(prose, "tex")
    assert "(notes-figures/figure-1.png)\n\nFigure 1. A *bob*." in write(prose, "md")
    written = {each.name: each.read_bytes()[:4] for each in (tmp_path / "out" / "notes-figures").iterdir()}
    assert written == {"figure-1.png": b"\x89PNG", "figure-2.pdf": b"%PDF", "figure-2.svg": b"<svg"}


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("gone.png", "was not found in"),
        ("../up.png", "is outside the folder"),
        ("scheme:a.png", "is not fetched"),
        ("notes.py", "must be one of"),
        ("bad.png", "cannot be read: it is not a PNG"),
        ("bad.svg", "cannot be read"),
    ],
)
def test_an_image_that_cannot_be_used_is_named_with_its_source(write, tmp_path, name, message):
    for each in ("bad.png", "bad.svg"):
        (tmp_path / each).write_text("words")
    with pytest.raises(render.RenderError, match=rf"notes\.py: the image {re.escape(name)} {message}"):
        write(f"![]({name})", "md")


def test_chinese_is_kept_and_latex_warns(write):
    prose, warned = "行星的*轨道*是\n椭圆。", []
    assert write(prose, "html") == "<p>行星的<em>轨道</em>是椭圆。</p>"
    assert r"行星的\emph{轨道}是椭圆。" in write(prose, "tex", warned.append)
    assert [each[:48] for each in warned] == ["notes.tex: pdflatex has no letters for 行 星 的 轨 道"]


def test_the_pdf_warns_of_a_letter_that_no_font_has(tmp_path):
    warned = []
    render.write(
        replace(BookRecord("Notes", ()), introduction="\U00016b00"), tmp_path, "a", ["pdf"], warned.append
    )
    assert pdf._has_fonts_for("θ")
    assert len(warned) == 1 and "a.pdf: no installed font" in warned[0]
