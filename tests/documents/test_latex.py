import pytest

from kepler_sym.documents.loading import loads
from kepler_sym.documents.model import Boundary, Heading, Hint, Math, Prose


def blocks(text, kind):
    return [block for block in loads(text, "a.tex").blocks if isinstance(block, kind)]


def formulas(text):
    return [" ".join(math.latex.split()) or math.problem for math in blocks(text, Math)]


def test_rows_are_kept_and_labels_are_placed():
    text = "\\begin{alignat*}{2}a &= b \\label{one} % $x$\n\\\\[2pt] &= c \\tag{7}\\nonumber\\end{alignat*}"
    (math,) = blocks(text, Math)
    assert formulas(text) == [r"a &= b \\[2pt] &= c"]
    assert math.environment == "alignat"
    assert [(label.name, label.tag, math.latex[: label.at].split()[-1]) for label in math.labels] == [
        ("one", False, "b"),
        ("7", True, "c"),
    ]


def test_inner_environments_stay():
    inner = r"\begin{aligned}a\end{aligned} = \begin{aligned}b\end{aligned}"
    assert formulas(rf"\[{inner}\]") == [inner]


@pytest.mark.parametrize(
    "text",
    [
        "% $a = b$",
        r"\verb|$a = b$|",
        "\\begin{verbatim}\n$a = b$\n\\end{verbatim}",
        r"\iffalse \ifx ab \fi $a = b$ \fi",
        r"\begin{tikzpicture}\node {$a = b$};\end{tikzpicture}",
        r"\title{$a = b$}\begin{document}\end{document} $c = d$",
        r"\newcommand{\unused}{$a = b$}",
        r"\newcommand{\hide}[1]{} \hide{$a = b$}",
        r"\$1 and \$2, then a row\\[2pt]",
    ],
)
def test_what_is_not_maths(text):
    assert formulas(text) == []


@pytest.mark.parametrize(
    "text",
    [
        r"5\% of $a = b$",
        r"\url{x.org/a%20b} $a = b$",
        "\\[a\n% a remark\n= b\\]",
        r"\def\be{\begin{equation}}\def\ee{\end{equation}} \be a = b \ee",
        r"\newenvironment{eq}{\[}{\]} \begin{eq}a = b\end{eq}",
        r"\newcommand{\eq}[1]{\begin{align}#1\end{align}} \eq{a = b}",
        r"\ensuremath{a = b}",
        r"\iffalse $c$ \else $a = b$ \fi",
    ],
)
def test_what_is_maths(text):
    assert formulas(text) == ["a = b"]


def test_adjacent_inline_formulas():
    assert formulas("$a$$b$") == ["a", "b"]


def test_an_unclosed_formula_costs_only_itself():
    assert formulas("$a = b\n\n$c = d$") == ["the formula opened by $ is never closed", "c = d"]


def test_structure_and_prose():
    text = (
        "\\section*{The \\emph{top}}\\label{s}\nBy~\\cref{a,b}, \\emph{this}\\footnote{not that} holds.\n"
        "% kepler-sym: reset\n\\begin{eg}\\begin{itemize}\\item x\\end{itemize}\\end{eg}"
    )
    assert [(h.text, h.level) for h in blocks(text, Heading)] == [("The top", 2)]
    assert blocks(text, Prose)[0].text == r" By \eqref{a} \eqref{b}, this"
    assert [hint.text for hint in blocks(text, Hint)] == ["reset"]
    assert [(b.kind, b.closing) for b in blocks(text, Boundary)] == [
        ("footnote", False),
        ("footnote", True),
        ("example", False),
        ("item", False),
        ("item", True),
        ("example", True),
    ]
