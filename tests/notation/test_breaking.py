"""Where a formula that is too wide is broken."""

from kepler_sym.notation.write.breaking import break_lines
from kepler_sym.notation.write.latex import latex_lines
from kepler_sym.notation.write.typeset import typeset


def test_a_list_of_relations_breaks_between_them():
    lines = latex_lines(typeset(r"ab = 1, \quad cd = 2, \quad ef = 3"), 10).splitlines()[1:-1]
    assert lines == [r"& ab = 1, \\", r"& \quad {}cd = 2, \\", r"& \quad {}ef = 3"]


def test_a_connective_has_no_line_to_itself():
    assert len(break_lines(typeset(r"abcdefg = 1 \quad \text{and} \quad c = 2"), 10)) == 2
