import pytest

from kepler_sym.documents.loading import loads
from kepler_sym.documents.model import Boundary, DocumentError, Heading, Hint, Math, Prose


def blocks(text, kind):
    return [block for block in loads(text).blocks if isinstance(block, kind)]


def formulas(text):
    return [" ".join(math.latex.split()) or math.problem for math in blocks(text, Math)]


@pytest.mark.parametrize(
    ("text", "display"),
    [
        ("so $a = b$.", False),
        ("so $ a = b $ here", False),
        (r"so \(a = b\).", False),
        (r"so \\(a = b\\).", False),
        ("so $`a = b`$.", False),
        ("so {math}`a = b`.", False),
        ("so $$a = b$$ here", False),
        ("$$a = b$$", True),
        ("$$\n\na = b\n\n$$", True),
        ("\\[\na = b\n\\]", True),
        ("\\begin{equation*}\na = b\n\\end{equation*}", True),
        ("$$\\begin{equation}\\begin{split}a = b\\end{split}\\end{equation}$$", True),
        ("```math\na = b\n```", True),
        ("```{math}\n:nowrap:\n\na = b\n```", True),
        (":::{math}\n:label:\na = b\n:::", True),
        ("````{note}\n```{math}\na = b\n```\n````", True),
        ("> $$\n> a =\n> b\n> $$", True),
        ("> > ```math\n> > a = b\n> > ```", True),
        ("1. First\n\n    $$\n    a = b\n    $$", True),
        ("- ```math\n  a = b\n  ```", True),
        ("!!! note\n\n    $$a = b$$", True),
        ("$$\r\na = b\r\n$$\r\n", True),
        ("```math\ra = b\r```\r", True),
    ],
)
def test_every_delimiter_gives_the_same_formula(text, display):
    assert formulas(text) == ["a = b"]
    (math,) = blocks(text, Math)
    assert math.display == display
    assert text[slice(*math.source(0, 3))] == "a ="


@pytest.mark.parametrize(
    "text",
    [
        "`$a = b$`",
        "``a ` $a = b$``",
        "```python\n$a = b$\n```",
        "```{code-cell} ipython3\n$a = b$\n```",
        "~~~\n$$a = b$$\n~~~",
        "Run:\n\n    $a = b$\n    $c = d$",
        "<!-- $a = b$\n\n$$c = d$$ -->",
        "<pre>$a = b$</pre>",
        "---\ntitle: $a = b$\n---\n",
        "It costs $5, or $6 with tax.",
        "Between $5-$10.",
        "Either 5$ or 10$.",
        r"A \$ and another \$.",
        "Set $HOME and $PATH.",
        "One $ here.\n\nAnother $ there.",
        "- ",
    ],
)
def test_what_is_not_maths(text):
    assert formulas(text) == []


def test_a_price_does_not_swallow_the_formula_after_it():
    assert formulas(r"At $5 each, $c = 5n$, and for $20, $\alpha = 2$.") == ["c = 5n", r"\alpha = 2"]


def test_lines_of_a_display_are_not_markdown():
    assert formulas("$$\na\n- b\n> c\n$$") == ["a - b > c"]


def test_dollars_inside_text():
    assert formulas(r"$a \text{ if $b$} = c$") == [r"a \text{ if $b$} = c"]


def test_an_unclosed_display_costs_only_itself():
    assert formulas("$$a = b\n\nAnd then we have\n\n$$c = d$$") == [
        "the formula opened by $$ is never closed",
        "c = d",
    ]


@pytest.mark.parametrize("opener", ["\\[ a = b\n", "$$ a = b\n\n", "\\begin{align} a = b\n"])
def test_a_flood_of_unclosed_formulas_is_refused(opener):
    with pytest.raises(DocumentError, match="never closed"):
        loads(opener * 5000)


@pytest.mark.parametrize(
    "text",
    ["$$a = b$$ (one)", "$$a = b$$ {#one}", "```{math}\n:label: one\na = b\n```", r"$$a = b \label{one}$$"],
)
def test_labels(text):
    assert [label.name for label in blocks(text, Math)[0].labels] == ["one"]


def test_prose_loses_markup_and_keeps_references_and_paragraphs():
    (prose,) = blocks("By **the** [law](x.md), {eq}`a`\nand \\eqref{b}.\n\nSee [(1)](#c).", Prose)
    assert prose.text == "By the law, \\eqref{a} and \\eqref{b}.\n\nSee \\eqref{c}."
    assert prose.cites == ("a", "b", "c")


def test_structure():
    text = (
        "Top\n===\n\n## Part\n\n**Example 2.** One\n\n- item\n\n:::{prf:theorem}\nx\n:::\n\n| a |\n\n"
        "<!-- kepler-sym: positive a -->"
    )
    assert [(h.text, h.level) for h in blocks(text, Heading)] == [("Top", 1), ("Part", 2)]
    assert [(b.kind, b.closing) for b in blocks(text, Boundary)] == [
        ("example", False),
        ("item", False),
        ("theorem", False),
        ("theorem", True),
        ("cell", False),
        ("cell", False),
    ]
    assert [hint.text for hint in blocks(text, Hint)] == ["positive a"]


def test_macros_of_a_formula_and_of_the_front_matter():
    text = "---\nmath:\n  '\\half': '\\frac{#1}{2}'\n---\n$$\\newcommand{\\w}{\\omega}$$\n\n$\\half{\\w}$"
    assert formulas(text) == [r"\frac{\omega}{2}"]
