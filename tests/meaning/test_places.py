"""A letter is a matrix only where the text gives reason to think so."""

import pytest

from kepler_sym import terms as t
from kepler_sym.documents.loading import loads
from kepler_sym.meaning.document import read_lines

COLUMN = r"$$u = \begin{pmatrix} 1 \\ 4 \end{pmatrix}$$"


def matrices(text, index):
    relation = read_lines(loads(text))[index].relation
    assert not any(isinstance(each, t.Opaque) for each in t.walk(relation))
    return {each.name for each in t.symbols(relation) if each.sort is t.Sort.OPERATOR}


@pytest.mark.parametrize(
    ("text", "index", "expected"),
    [
        (f"$$y = u^3$$\n\n# Columns\n\n{COLUMN}", 0, set()),
        (f"{COLUMN}\n\n# Next\n\n$$y = 2u$$", 1, {"u", "y"}),
        (f"{COLUMN}\n\n# Next\n\n$$y = \\frac{{3}}{{u}}$$", 1, set()),
        (r"A matrix comes later. $$PV = \frac{k}{V}$$", 0, set()),
        (r"For any matrix, $$AB = BA$$", 0, {"A", "B"}),
        (r"For a matrix, $$\det(AB) = 1$$", 0, {"A", "B"}),
        (r"$$c = 2N$$ $$\mathbf{x} = [x[1], x[N]]^T$$", 0, set()),
        (r"$$f = \begin{cases} 1 & x > 0 \\ 0 & x < 0 \end{cases}$$ $$g = 2f$$", 1, set()),
        ("Let $H$ be an operator.\n\n# More operators\n\n$$y = 2H$$ $$G = \\frac{1}{z - H}$$", 0, {"y", "H"}),
    ],
)
def test_matrices(text, index, expected):
    assert matrices(text, index) == expected
