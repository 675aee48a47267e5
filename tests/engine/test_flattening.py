"""A relation that cannot be split into real parts still has one real form."""

from kepler_sym import terms as t
from kepler_sym.engine.flattening import flattened
from kepler_sym.notation import to_latex


def test_a_function_of_a_complex_number_is_an_unknown():
    relation = t.Rel("=", t.Sym("y"), t.Add((t.Call("erf", t.IMAGINARY), t.ONE)))
    unknown, one = flattened(relation, (), to_latex).rhs.terms
    assert isinstance(unknown, t.Opaque)
    assert one == t.ONE
