"""An expansion is refused when a symbol that it holds fixed must grow as the small quantity shrinks."""

import pytest

from kepler_sym import DerivationError, constants, derivation

k, y, z = constants("k y z")


def expansion(law):
    @derivation("A sag")
    def sag(d):
        d.suppose("k > 0")
        d.axiom(law, "the link")
        return d.axiom(r"y = z (1 - \cos k)", "the sag").to_order(1, k)

    return sag.statement


@pytest.mark.parametrize("law", ["z k^2 = k", "z k^3 = k + k^2"])
def test_a_symbol_that_must_grow_is_not_held_fixed(law):
    with pytest.raises(DerivationError, match="grows as k shrinks"):
        expansion(law)


def test_a_symbol_that_stays_bounded_is_held_fixed():
    assert expansion("z k = 3 k")
