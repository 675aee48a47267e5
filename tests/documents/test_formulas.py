import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kepler_sym.documents.loading import loads
from kepler_sym.documents.model import Math


def read(latex, preamble=""):
    document = loads(f"{preamble}\n\\[{latex}\\]", "a.tex")
    return document, [block for block in document.blocks if isinstance(block, Math)][-1]


@pytest.mark.parametrize(
    ("preamble", "latex", "expanded"),
    [
        (r"\newcommand\w{\omega}", r"\w t", r"\omega t"),
        (r"\newcommand{\p}[1]{\pi#1}", r"\p r", r"\pi r"),
        (r"\newcommand{\f}[2][n]{#2^{#1}}", r"\f{x}+\f[3]y", "x^{n}+y^{3}"),
        (r"\def\f#1#2{#2-#1}", r"\f ab", "b-a"),
        (r"\DeclareMathOperator*{\tr}{tr}", r"\tr A", r"\operatorname{tr} A"),
        (r"\DeclarePairedDelimiter\size{|}{|}", r"\size*{x}", r"\left| x\right|"),
        (r"\NewDocumentCommand{\f}{O{2}m}{#2^#1}", r"\f{x}", "x^2"),
        (r"\let\old\vec \renewcommand{\vec}[1]{\old{\bm#1}}", r"\vec r", r"\vec{\boldsymbol{r}}"),
        (r"\def\a{x}\providecommand{\a}{y}", r"\a", "x"),
        (r"\def\ab{a+b}", r"\frac\ab c+\frac{c}\ab", r"\frac{a+b} c+\frac{c}{a+b}"),
        (r"\newcommand{\abs}{A}", r"\abs", "A"),
        ("", r"\dv{x}{t}", r"\frac{\mathrm{d} x}{\mathrm{d} t}"),
        ("", r"\dv[2]{t} x", r"\frac{\mathrm{d}^{2}}{\mathrm{d} t^{2}} x"),
        ("", r"\dv{x+y}{t}", r"\frac{\mathrm{d} \left(x+y\right)}{\mathrm{d} t}"),
        ("", r"\pdv{f}{x}{y}", r"\frac{\partial^{2} f}{\partial x \partial y}"),
        ("", r"\vb{a}\cross\vu{n}", r"\mathbf{a}\times\hat{\mathbf{n}}"),
        ("", r"\qty(a)\qty[b]\qty{c}\dd{x}", r"(a)\left[b\right]\left\{c\right\}\mathrm{d}x"),
        ("", r"a\div b", r"a\div b"),
        ("", r"\unit[3]{km}+\unit{4}{km}", r"3\,\mathrm{km}+4\,\mathrm{km}"),
        ("", r"\SI{3}{\kilo\metre\per\second}", r"3\,\mathrm{km}\,\mathrm{s}^{-1}"),
        ("", r"\qty{1.5e-3}{m/s^2}", r"1.5\times10^{-3}\,\mathrm{m}\,\mathrm{s}^{-2}"),
        ("", r"\si{\per\square\metre\kg}", r"\,\mathrm{m}^{-2}\,\mathrm{kg}"),
        ("", r"\si{J/(kg.K)}", r"\,\mathrm{J/(kg.K)}"),
        ("", "θx\u00a0−\u200b2×r⁻¹²", r"\theta x -2\times r^{-12}"),
        (
            "",
            "ṙ₁ + r⃗ + 𝐯 + 𝑥 + ½ + 30°",
            r"\dot{r}_{1} + \vec{r} + \boldsymbol{v} + x + \frac{1}{2} + 30^{\circ}",
        ),
        ("", "√(a+b) + √12", r"\sqrt{a+b} + \sqrt{12}"),
        ("", r"\text{für θ} θ", r"\text{für θ} \theta"),
    ],
)
def test_expansion(preamble, latex, expanded):
    assert read(latex, preamble)[1].latex == expanded


@pytest.mark.parametrize(
    ("preamble", "latex", "problem"),
    [
        (r"\def\a{\a}", r"\a", "without end"),
        (r"\def\a{\b x}\def\b{\a}", r"\a", "without end"),
        (r"\def\a#1{\a{#1#1}}", r"\a x", "without end"),
        (r"\def\a#1{#1#1}", r"\a", "lacks an argument"),
        (r"\def\a#1{#1{#1}}", r"\a\a", "without end"),
        (r"\def\a#1{#1#1#1#1}", r"\a{" * 30 + "x" + "}" * 30, "without end"),
        ("", "(" * 101 + ")" * 101, "limit of 100"),
        ("", "x+" * 10_001, "limit of 20,000"),
    ],
    ids=range(8),
)
def test_limits(preamble, latex, problem):
    assert problem in read(latex, preamble)[1].problem


def test_an_edit_knows_a_macros_body_from_its_argument():
    document, math = read(r"\half{x}+\twice{y}", r"\def\half#1{#1/2}\def\twice#1{#1#1}")
    assert math.latex == "x/2+yy"
    assert document.edit(math, 0, 1, "z")[2:] == ("x", "z", False)
    assert document.edit(math, 2, 3, "3")[2:] == (r"\half{x}", "3", True)
    assert document.edit(math, 4, 5, "z").in_macro


def test_an_edit_takes_the_whole_of_a_unicode_character():
    document, math = read("x²")
    assert document.edit(math, 3, 4, "3")[2:] == ("²", "^{3}", False)


PIECES = r"$ $$ \[ \] { } \def\a \a #1 \label \dv \SI % ``` > - θ ² x = \begin{align} \end{align}"


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from([*PIECES.split(), " ", "\n", "\r\n"])), st.sampled_from(["a.md", "a.tex"]))
def test_a_letter_that_the_author_wrote_maps_to_itself(pieces, name):
    text = "".join(pieces)
    for math in loads(text, name).blocks:
        for at, letter in enumerate(math.latex if isinstance(math, Math) else ""):
            start, end = math.source(at, at + 1)
            assert math.span[0] <= start < end <= math.span[1]
            assert math.in_macro(at, at + 1) or letter != "x" or "x" in text[start:end]
