"""Notation reaches the checker as what its author meant."""

import pytest

from kepler_sym import prove
from kepler_sym import terms as t
from kepler_sym.documents.loading import loads
from kepler_sym.meaning.document import read_lines
from kepler_sym.notation import to_latex


def read(text):
    return read_lines(loads(text))


def last(text):
    return to_latex(read(text)[-1].relation)


def test_a_sign_parts_outer_products():
    (line,) = read(r"$$K = 3|1\rangle\langle0| - 5|0\rangle\langle1|$$")
    assert isinstance(line.relation.rhs, t.Add)


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (r"2\,\mathrm{Myr} = 6.3\times10^{13}\,\mathrm{s}", "proved"),
        (r"2\,\mathrm{Myr} = 6.3\times10^{12}\,\mathrm{s}", "wrong"),
        (r"1\,\mathrm{yr} = 365\,\mathrm{d}", "undecided"),
        (r"1\,\mathrm{yr} = 365.2422\,\mathrm{d}", "undecided"),
        (r"1\,\mathrm{pc} = 3.26\,\mathrm{ly}", "proved"),
        (r"4\,\mathrm{M}\,\mathrm{eV} = 4000\,\mathrm{k}\mathrm{eV}", "proved"),
        (r"1\,{\mathrm{c}\mathrm{m}}^{2} = 100\,\mathrm{m}\mathrm{m}^2", "proved"),
        (r"3\,\mathrm{(km/s)^2} = 3000000\,\mathrm{J/kg}", "proved"),
        (r"3\,(\mathrm{km/s})^2 = 3\,\mathrm{J/kg}", "wrong"),
        (r"\operatorname{arccot}(-1) = -\pi/4", "undecided"),
        (r"\operatorname{arccot}(1) = \pi/3", "wrong"),
        (r"\int_1^2 dH = H_2 - H_1", "undecided"),
        (r"\int_p^q dH = \int_p^q dG", "undecided"),
        (r"\int_0^1 x\,dx = \int_0^1 y\,dy", "proved"),
        (r"(\sin^2 u)' = \sin 2u", "proved"),
        (r"\int_0^2 2y\,dy = y^2 \mid_0^2", "proved"),
        (r"3/2kT = \frac{3kT}{2}", "proved"),
        (r"1/2m = \frac{1}{2m}", "proved"),
        (r"g^{-\ominus-} + đw = \delta w + g^{-\ominus-}", "proved"),
        (r"\textcolor{red}{\sum_k a_k} = \textcolor{green}{\sum_k a_k}", "proved"),
    ],
)
def test_verdicts(claim, verdict):
    assert prove(claim).verdict == verdict


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        (r"$$y = 3\,\mathrm{fortnight} \frac{1}{b}$$", r"y = 3\,\mathrm{fortnight} \cdot \frac{1}{b}"),
        (r"$$y = (ab)^2_k$$", r"y = ((ab)_k)^{2}"),
        (r"$$y = (ab)^{(p)}_k$$", r"y = (ab)^{(p)}_k"),
        (r"$$y &= a \\ &\underbrace{-b + c}_0$$", "y = a - b + c"),
        (r"$$V(q) = q^2$$ $$dy = dV(q)$$", r"\mathrm{d}y = \mathrm{d}V"),
        (r"$$y = N^{\otimes 2} P^{tot}$$", r"y = N^{\otimes2}P^{tot}"),
    ],
)
def test_readings(text, reading):
    assert last(text) == reading


def test_words_that_are_subtracted_are_no_remark():
    (line,) = read(r"$$m = 2\,[\text{weight when full} - \text{weight when empty}]$$")
    assert line.relation.rhs != t.TWO


def test_a_prime_is_by_the_variable_of_its_section():
    line = read("$\\dot u = 1$\n\n# Powers\n\n$\\frac{dy}{du} = (u^3)'$")[-1]
    assert line.relation.rhs.var.name == "u"


def test_a_choice_of_units_is_in_doubt():
    assert read(r"Let $1 = 4\pi$.")[0].doubt


@pytest.mark.parametrize(
    ("claim", "given", "verdict"),
    [
        (r"\frac23 = 0.66\dots", [], "proved"),
        (r"-\frac17 = -0.1428\dots", [], "proved"),
        (r"\frac23 = 6.66\dots", [], "wrong"),
        (r"1 + 4 + \cdots + n^2 = \frac{n(n+1)(2n+1)}{6}", [], "proved"),
        (r"1 + 3 + \cdots + (2n - 1) = n^2 + 1", [], "wrong"),
        (r"2 + 4 + 6 + \cdots + 40 = 420", [], "proved"),
        (r"1 + 2 + \cdots + 64 = 127", [], "undecided"),
        (r"2(\cos u, \sin u) + (1, 0) = (2\cos u + 1, 2\sin u)", [], "proved"),
        (r"2(\cos u, \sin u) + (1, 0) = (2\cos u + 1, -2\sin u)", [], "wrong"),
        (r"a = b", [r"a = \pm 1", r"b = \pm 1"], "undecided"),
        (r"(u, v) = (v, u)", [], "undecided"),
        (r"y = \pm\sqrt{b}", ["y^2 = b"], "proved"),
        (r"y = \pm 1.73", ["y^2 = 3"], "proved"),
        (r"y = \pm b", ["y^2 = b"], "wrong"),
        (r"y = 1 \pm \sqrt{2}", ["y^2 - 2y = 1"], "proved"),
        (r"y = -1 \pm \sqrt{2}", ["y^2 - 2y = 1"], "wrong"),
        (r"y = 2", [r"y = \pm 2"], "conditional"),
        (r"\frac{D}{Dt}(ab^2) = b^2\frac{Da}{Dt} + 2ab\frac{Db}{Dt}", [], "proved"),
        (r"\frac{D(a/b)}{Dt} = \frac1b\frac{Da}{Dt} + \frac{a}{b^2}\frac{Db}{Dt}", [], "wrong"),
        (r"\frac{D(ka)}{Dt} = k\frac{Da}{Dt}", [], "undecided"),
        (r"\frac{Da}{Dt} = 0", ["a = 3"], "undecided"),
        (r"\left(\frac{dy}{dx}\right)_{x_1} = 2x_1", ["y = x^2"], "proved"),
    ],
)
def test_steps(claim, given, verdict):
    assert prove(claim, given=given).verdict == verdict


def test_an_expression_goes_on_with_the_display_before():
    first, second = read("$$y = (a + 2)^2$$\n\nwhich expands to\n\n$$a^2 + 4a + 4$$")
    assert (second.chain, second.relation.lhs) == (first.chain, first.relation.rhs)


@pytest.mark.parametrize("words", ["Differentiating gives", "The numerator becomes", "Expanding in a gives"])
def test_other_words_make_no_link(words):
    assert len(read(f"$$y = (a + 2)^2$$\n\n{words}\n\n$$4a + 4$$")) == 1


def test_a_named_right_side_is_a_function():
    line = read("Iterate $u_{n+1} = 3u_n^2$, and call the right-hand side $g$.")[-1]
    assert to_latex(line.relation) == "g = 3u^{2}"
    assert [each.name for each in line.relation.lhs.of] == ["u"]


def test_a_function_is_taken_at_shifted_places():
    line = read(r"$E = 2B$ $$B(z) = z^2$$ $$S = B(y + 1) + B(y - 1)$$")[-1]
    assert all(isinstance(each, t.At) for each in line.relation.rhs.terms)


@pytest.mark.parametrize(
    ("claim", "given", "verdict"),
    [
        (r"\mathcal{L}\{\sin 2t\} = \frac{2}{s^2 + 4}", [], "conditional"),
        (r"\mathcal{L}\{\sin 2t\} = \frac{s}{s^2 + 4}", [], "wrong"),
        (r"\mathcal{L}\{u(t - 1)\} = \frac{e^{-s}}{s}", [], "undecided"),
        (r"g^{(iv)}(0) = 24", ["g(x) = x^4"], "proved"),
        (r"g^{(4)}(0) = 12", ["g(x) = x^4"], "wrong"),
        (r"u_{\min} = u_{\max}", [r"u_\text{min} = 1", r"u_\text{max} = 2"], "wrong"),
    ],
)
def test_transforms_and_orders(claim, given, verdict):
    assert prove(claim, given=given).verdict == verdict


def test_a_stencil_claims_that_its_error_vanishes():
    (line,) = read(r"$$\frac{dp}{dx} \approx \frac{p(x + k) - p(x - k)}{2k}$$")
    assert t.operations(line.relation, "O")
    assert not line.doubt


def test_a_spectrum_is_no_product():
    (line,) = read(r"$$H(e^{j\omega}) = 1 + e^{-j\omega}$$")
    assert isinstance(line.relation.lhs, t.Opaque)
