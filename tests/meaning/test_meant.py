"""Notation reaches the checker as what its author meant."""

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
