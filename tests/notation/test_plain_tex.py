import pytest

from kepler_sym.notation import split, tokenize


def shape(tree):
    if tree.kind == "bracket" and tree.text == "{":
        return shape(tree.parts[0])
    return tree.kind, tree.text, tree.name, tree.value, tree.form, [shape(part) for part in tree.parts]


def read(latex):
    statements = split(latex).statements
    assert not [side.error for each in statements for side in each.sides if side.error]
    return [([sign.text for sign in each.signs], [shape(tree) for tree in each.trees]) for each in statements]


@pytest.mark.parametrize(
    ("written", "usual"),
    [
        (r"\frac{d\hfil q\hfil}{dt} = w", r"\frac{dq}{dt} = w"),
        (r"a = b \hfil c = k", r"a = b \quad c = k"),
        (r"\boxed{a = b \hfil c = k}", r"a = b \quad c = k"),
        (r"a = b \hidewidth \enskip .", "a = b"),
        (r"a = b \postdisplaypenalty=500", "a = b"),
        (r"\arraycolsep=1.5pt a = b\mskip 3mu plus 1mu c", "a = b c"),
        (r"a = b \eqno(4)", "a = b"),
        (r"a = 5\ldotp", "a = 5"),
        (r"\root n+1 \of {a b} = \root 5\of c", r"\sqrt[n+1]{a b} = \sqrt[5]{c}"),
        (r"a \buildrel \rm def \over = b", "a = b"),
        (r"a {\buildrel ? \over \le} b", r"a \le b"),
        (r"\mathchoice{a}{b}{c}{k} + 1 = q", "a + 1 = q"),
        (r"{\mathchoice{\pmb\nabla}{a}{b}{c}} \times F = G", r"\nabla \times F = G"),
        (r"\genfrac{}{}{1pt}{0}{a}{b} = \genfrac(){0pt}{}{n}{k}", r"\frac{a}{b} = \binom{n}{k}"),
        (r"\widebar{w} = 2\lparen a + b\rparen", r"\bar{w} = 2(a + b)"),
        (r"\frac{\mathrm{d^3}q}{\mathrm{d}t^3} = 0", r"\frac{\mathrm{d}^3q}{\mathrm{d}t^3} = 0"),
        (r"a \textcolor{green}{-} b {+} c = {-}7", "a - b + c = -7"),
        (r"a e^{k} \textcolor{red}{-4}q^2 = b {\color{red}{+c}}", "a e^{k} - 4q^2 = b + c"),
        (r"a \; \overbrace{-bq}^{=0} - c = {k +} w {\cdot 2}", r"a - bq - c = k + w \cdot 2"),
        (r"\sqrt[3]{-8} \cos^2{-q} = \frac{a}{-b} {p^*}", r"\sqrt[3]{{-8}} \cos^2{-q} = \frac{a}{-b} p^*"),
        (r"a \boldsymbol{\cdot} b = a \bm\times b", r"a \cdot b = a \times b"),
        (r"\mathop{\mathrm{arccot}} q = {\sin^2} q", r"\operatorname{arccot} q = \sin^2 q"),
        (r"{\textstyle\int_1^3} q\,dq = 4", r"\int_1^3 q\,dq = 4"),
        (r"\vec{\nabla} f = g", r"\nabla f = g"),
        (r"\left<a,b,c\right>=v", r"\langle a,b,c\rangle = v"),
        (r"q^2 \Big\rvert_{q=3} = \lvert a\rvert^2", r"q^2 \Big|_{q=3} = |a|^2"),
        (r"a = 1 \xrightarrow[n]{f} b = 2", r"a = 1 \mapsto b = 2"),
    ],
)
def test_reads_as_the_usual_spelling(written, usual):
    assert read(written) == read(usual)


@pytest.mark.parametrize(
    "latex", [r"\int_{\genfrac{}{}{0pt}{}{u=1}{\rm lid}} f\,dA = 1", r"\frac{\text{adj}}{\text{hyp}} = c"]
)
def test_is_read(latex):
    assert len(read(latex)) == 1


@pytest.mark.parametrize(
    "latex", [r"\genfrac(){}{}{a}{p}", r"\genfrac[]{0pt}{}{n}{k}", r"\root 3 x", r"\frac{\sin}{\cos} x"]
)
def test_what_has_another_meaning_is_refused(latex):
    assert split(latex).statements[0].sides[0].error


def test_a_sign_that_is_a_script_keeps_its_braces():
    assert [token.text for token in tokenize("a^{-}b")] == ["a", "^", "{", "-", "}", "b"]


def test_a_dressed_operator_spans_all_of_its_dress():
    source = r"a\textcolor{red}{-}b"
    sign = tokenize(source)[1]
    assert source[sign.start : sign.end] == r"\textcolor{red}{-}"


def test_square_days_stay_a_unit():
    assert tokenize(r"4\,\mathrm{d^2}")[1].kind == "word"


@pytest.mark.parametrize(
    ("latex", "expected"),
    [(r"\sum_{m=2}^9 m", False), (r"\sum_{m=2}^9 m =", True), ("P(a = b)", True), (r"\text{a = b}", True)],
)
def test_an_equals_sign_in_a_script_makes_no_equation(latex, expected):
    assert split(latex).has_equals is expected
