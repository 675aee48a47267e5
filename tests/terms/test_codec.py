import json
from fractions import Fraction

import pytest

from kepler_sym.terms import TIME, Deriv, Div, Num, Rel, Sort, Sym, Uncodable, decoded, encoded


def again(value):
    return decoded(json.loads(json.dumps(encoded(value))))


def test_a_term_comes_back_as_it_was_written():
    rate = Deriv(Sym("r", Sort.VECTOR, (TIME,)), TIME, style="dot", span=(0, 6))
    relation = again(Rel("=", rate, Div(Num(Fraction(3, 2), "1.50"), Num(Fraction(10**5000)), slash=True)))
    assert (relation.lhs, relation.lhs.span, relation.lhs.style) == (rate, (0, 6), "dot")
    assert (relation.rhs.top.text, relation.rhs.slash, relation.rhs.bottom.value) == ("1.50", True, 10**5000)
    assert again(TIME) is TIME


def test_containers_keep_their_kinds():
    value = {"a": (1, [2.5, None]), TIME: frozenset({True, "b"})}
    assert again(value) == value


def test_what_has_no_code():
    with pytest.raises(Uncodable):
        encoded([object()])


@pytest.mark.parametrize(
    "code",
    [
        [],
        ["nothing"],
        ["record", "terms.nodes:Fraction", 1],
        ["record", "terms.memory:forget"],
        ["term", 1, 2],
    ],
)
def test_a_code_makes_nothing_but_our_own_values(code):
    with pytest.raises(Uncodable):
        decoded(code)
