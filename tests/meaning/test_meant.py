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
