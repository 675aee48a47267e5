import pytest

from kepler_sym.documents.loading import loads
from kepler_sym.documents.model import Math


def read(*formulas, preamble=""):
    document = loads(preamble + " ".join(f"\\[{each}\\]" for each in formulas), "a.tex")
    return [block.latex for block in document.blocks if isinstance(block, Math)], document.notices


def test_use_shows_what_an_undefined_macro_is():
    formulas, notices = read(r"w = \e^{-\ii q}", r"c = 4\ii", r"\int w \dx")
    assert formulas == [r"w = \mathrm{e}^{-\mathrm{i} q}", r"c = 4\mathrm{i}", r"\int w \,\mathrm{d}x"]
    assert [notice.message.split()[0] for notice in notices] == [r"\e", r"\ii", r"\dx"]
    assert not any(notice.error for notice in notices)


@pytest.mark.parametrize(
    "formulas",
    [
        (r"\e^{-k}", r"\e > 0"),
        (r"\e^2 + \e^{-1}",),
        (r"\e^{-k} + \e_1",),
        (r"e^{-\im w}", r"\im w = 0", r"\im"),
        (r"e^{\ii w} + 2\ii", r"e^{\jj w} + 2\jj"),
        (r"\int w \dt", r"t + \dt"),
        (r"\ds \int w",),
    ],
)
def test_a_use_that_allows_another_meaning_leaves_it_unknown(formulas):
    assert read(*formulas) == (list(formulas), ())


def test_a_definition_comes_first():
    assert read(r"\e^{-k}", preamble=r"\providecommand{\e}{\epsilon}") == ([r"\epsilon^{-k}"], ())
