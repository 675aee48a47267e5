"""Files are read as their own tools read them, and what is passed over gets a notice."""

import json

import pytest

from kepler_sym.documents.loading import load, loads, parse
from kepler_sym.documents.model import Hint, Math
from kepler_sym.documents.sources import gather


def formulas(document):
    return [
        " ".join(each.latex.split()) or each.problem for each in document.blocks if isinstance(each, Math)
    ]


def read(text, suffix):
    document = loads(text, "a." + suffix)
    return formulas(document), [notice.message for notice in document.notices]


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        ("md", "{% math %}\np = q\n{% endmath %}"),
        ("md", "so {% m %}p = q{% em %} holds"),
        ("md", "{% katex display %}$$p = q$${% endkatex %}"),
        ("md", "{{< katex >}}\n\n{% raw %}$p = q${% endraw %}"),
        ("md", '<script type="math/tex">p = q</script>'),
        ("md", '=== "First way"\n\n    $$p = q$$'),
        ("md", "> ```\n> code\n\n$p = q$"),
        ("md", "- a stray `\n- $p = q$ and `"),
        ("md", "## $$p = q$$"),
        ("md", "```{=latex}\n\\[p = q\\]\n```"),
        ("md", "\\begin {equation}p = q\\end {equation}"),
        ("md", '---\nheader-includes:\n- "\\\\def\\\\w{q}"\n---\n$p = \\w$'),
        ("rmd", "\\begin{equation}p = q (\\#eq:one)\\end{equation}"),
        ("rmd", "```{theorem, label='t'}\n$p = q$\n```"),
        ("ltx", r"\begin {equation}p = q\end {equation}"),
        ("tex", r"\begin{dmath}[style={\small}]p = q\end{dmath}"),
        ("tex", r"\begin{xxalignat}{2}p = q\end{xxalignat}"),
        ("tex", r"\begin{empheq}[box=\fbox]{equation}p = q\end{empheq}"),
        ("tex", r"\[p \pause = \uncover<2->{q}\]"),
        ("tex", r"\def\bs{\begin{equation}\begin{split}}\def\es{\end{split}\end{equation}}\bs p = q \es"),
        (
            "tex",
            r"\newenvironment{eq}[1]{\begin{equation}\label{#1}}{\end{equation}}\begin{eq}{a}p = q\end{eq}",
        ),
        ("tex", r"\newcommand{\off}{\iffalse} $p = q$ \off $a = b$ \fi"),
        ("tex", r"\iffalse \ifbool{b}{}{} \newif\ifmine \fi $p = q$"),
        ("tex", r"\mintinline[style=bw]{sh}{cd ${A}} $p = q$"),
        ("tex", "\\ifdefined\\x\\endinput\\fi\n$p = q$\n\\endinput\n$a = b$"),
        ("tex", r"\def\a{p}\edef\b{\a}\def\a{q}$\b = \a$"),
        ("tex", r"\def\a{p}\edef\a{\a\noexpand\b}\def\b{ = q}$\a$"),
        ("tex", r"\def\a{q}\begin{proof}\def\a{1}\end{proof} {Then \def\a{2}}$\def\a{3}$ $p = \a$"),
        ("tex", r"\def\a{1}\def\b{1}\begingroup\gdef\a{p}\endgroup\AtBeginDocument{\def\b{q}}$\a = \b$"),
        ("tex", r"\def\a{\ifmmode q\else$q$\fi}$p =\a$"),
        ("tex", r"\NewDocumentCommand\f{s o}{\IfBooleanTF{#1}{p}{\IfValueT{#2}{#2}}}$\f*\f = \f[q]$"),
    ],
)
def test_what_is_read(suffix, text):
    assert read(text, suffix) == (["p = q"], [])


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        ("md", "```{.latex}\n$p = q$\n```"),
        ("md", "```{.anything #id}\n$p = q$\n```"),
        ("md", "```{sourcecode} sh\n$p = q$\n```"),
        ("md", "```{gnuplot, echo=FALSE}\n$p = q$\n```"),
        ("md", "{% highlight sh %}\n$p = q$\n{% endhighlight %}"),
        ("qmd", "```{gnuplot}\n$p = q$\n```"),
        ("tex", r"\Verb[frame=single]+$p = q$+ \lstinline[language=C]!$p = q$! \lstinline[a=b]{$p = q$}"),
        ("tex", r"\begin{BVerbatim}$p = q$\end{BVerbatim}"),
        ("tex", r"\lstnewenvironment{shell}{}{}\begin{shell}$p = q$\end{shell}"),
        ("tex", r"\MakeShortVerb{\|} Type |$p = q$|."),
    ],
)
def test_code_is_not_read(suffix, text):
    assert read(text, suffix) == ([], [])


@pytest.mark.parametrize(
    ("suffix", "text", "reason"),
    [
        ("md", "```\ncode\n\n$$p = q$$", "never closed"),
        ("md", "- item\n\n      $$p = q$$", "indented"),
        ("md", "% $p = q$", "comment"),
        ("md", "# Why $p = q$ holds", "heading"),
        ("md", "So $p = q^2 holds.", "no partner"),
        ("md", "```{eval-rst}\n.. math:: p = q\n```", "eval-rst"),
        ("tex", "\\begin{verbatim}\n$p = q$", "never closed"),
        ("tex", r"\begin{tikzpicture}\node{$p = q$};\end{tikzpicture}", "picture"),
        ("tex", r"\begin{mine}p = \frac12\end{mine}", "outside"),
    ],
)
def test_what_is_passed_over_gets_a_notice(suffix, text, reason):
    found, (notice,) = read(text, suffix)
    assert not found
    assert reason in notice


def test_one_notice_names_all_its_lines():
    (notice,) = loads("Words\n\n" + "# On $p = q$ again\n" * 8).notices
    assert notice.line == 3
    assert notice.message.endswith("(also on lines 4, 5, 6, 7, 8 and 2 more)")


@pytest.mark.parametrize("suffix", ["md", "tex"])
@pytest.mark.parametrize("ending", ["$", ""])
@pytest.mark.parametrize("gap", ["\n", "\n\n"])
@pytest.mark.parametrize("display", ["$$p = q$$", "$$\np = q\n$$"])
def test_a_display_that_is_short_of_dollars_costs_only_itself(suffix, ending, gap, display):
    found, notices = read(f"$$a = b^2{ending}" + f"{gap}and{gap}{display}" * 3, suffix)
    assert found == ["the formula opened by $$ is never closed", *["p = q"] * 3]
    assert len(notices) == 1


def test_a_bare_per_cent_sign_is_read_with_a_notice():
    found, (notice,) = read(r"$40 \cdot 5% = 2$ and $p = 2% in short$", "md")
    assert found == [r"40 \cdot 5\% = 2", "p = 2"]
    assert "%" in notice


def test_a_per_cent_sign_among_words_starts_no_comment():
    assert read(r"$p \text{ (in % of all)} = q$", "md") == ([r"p \text{ (in \% of all)} = q"], [])


def test_a_comment_of_myst_may_be_a_hint():
    assert [each.text for each in loads("% kepler-sym: reset").blocks if isinstance(each, Hint)] == ["reset"]


@pytest.mark.parametrize(
    ("suffix", "text", "problem"),
    [
        ("rmd", "$p = `r frame$p`$", "holds code"),
        ("qmd", "$$p = `{python} p`$$", "holds code"),
        ("tex", r"\[p = \only<1>{a}\only<2>{b}\]", "slide"),
        ("tex", r"\def\log(#1){#1}\[\log(2) = 2\]", "not understood"),
    ],
)
def test_what_is_declined(suffix, text, problem):
    (found,), _ = read(text, suffix)
    assert problem in found


@pytest.mark.parametrize(
    ("preamble", "written", "expanded"),
    [
        (r"\providecommand{\cos}{c}", r"\cos", r"\cos"),
        (r"\RenewDocumentCommand{\norm}{r()}{#1}", r"\norm{p}", r"\norm{p}"),
        ("", r"\begin{numcases}{p=}1\end{numcases}", r"p=\begin{cases}1\end{cases}"),
        ("", r"\ev{H}{n}", r"\langle n|H|n\rangle"),
        ("", r"\braket{m}{n}\braket{m|n}", r"\langle m|n\rangle\langle m|n\rangle"),
        ("", r"\norm\bigg{p}", r"\left\|p\right\|"),
        ("", r"\flatfrac{p}{2}q", r"\frac{p}{2}q"),
        ("", r"\cos[3](p) \cos[3p](q)", r"\cos^{3}(p) \cos[3p](q)"),
        ("", r"\si{W/m/K}", r"\,\mathrm{W}\,\mathrm{m}^{-1}\,\mathrm{K}^{-1}"),
        ("", r"\ang{2,5} \ang{-1;;30}", r"2.5^{\circ} -(1+\frac{0}{60}+\frac{30}{3600})^{\circ}"),
        ("", r"\num{4.e2} \num{4.5(2)e2} \num{4+-1}", r"4\times10^{2} 4.5\times10^{2} (4\pm1)"),
    ],
)
def test_packages(preamble, written, expanded):
    assert read(rf"{preamble}\[{written}\]", "tex")[0] == [expanded]


def test_the_cells_and_outputs_of_a_notebook():
    cells = [
        {"cell_type": "code", "source": ["%%latex\n", "$a$"], "outputs": [{"data": {"text/latex": "$a$"}}]},
        {"cell_type": "code", "source": "%%markdown\n$b$"},
        {"cell_type": "code", "source": "'$no$'", "outputs": [{"data": {"text/markdown": ["$c$"]}}]},
        {"cell_type": "raw", "source": "$d$", "metadata": {"raw_mimetype": "text/latex"}},
    ]
    assert read(json.dumps({"cells": cells}), "ipynb") == (list("abcd"), [])


def test_format_3_may_leave_out_the_ends_of_lines():
    cells = [{"cell_type": "markdown", "source": ["# Title", "$p = q$"]}]
    assert read(json.dumps({"worksheets": [{"cells": cells}]}), "ipynb") == (["p = q"], [])


def test_plots_do_not_count_towards_the_size_of_a_notebook(tmp_path):
    plot = {"cell_type": "code", "outputs": [{"data": {"image/png": "A" * 21_000_000}}]}
    (tmp_path / "a.ipynb").write_text(
        json.dumps({"cells": [plot, {"cell_type": "markdown", "source": "$p$"}]})
    )
    assert formulas(load(tmp_path / "a.ipynb")) == ["p"]


def test_an_imported_folder_is_searched_first(tmp_path):
    (tmp_path / "part/deep").mkdir(parents=True)
    files = {
        "main": r"\import{part/}{one}\input{same}",
        "same": "$a$",
        "part/one": r"\input{same}\subimport{deep/}{same}",
        "part/same": "$b$",
        "part/deep/same": "$c$",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.tex").write_text(text)
    assert [each for source in gather(tmp_path / "main.tex") for each in formulas(parse(source))] == list(
        "bca"
    )
