"""A motion that goes on for ever includes t + τ with each t, and that gives no other instant away."""

import pytest

from kepler_sym import DerivationError, constants, derivation, during, t

t_0, t_1, free = constants("t_0 t_1 c")
tau = constants("tau", positive=True)


def reaching(instant):
    @derivation("One step on")
    def step(d):
        endless = d.suppose(during(t, t + tau))
        return d.show(during(t, t_1), using=[endless, d.define(t_1, instant)])

    return step


def test_it_includes_the_instant_one_step_on():
    assert [str(each) for each in reaching(t_0 + tau).assumptions] == ["during(t, t + tau)", "tau > 0"]


@pytest.mark.parametrize("instant", [t_0 - tau, tau, free + tau], ids=str)
def test_it_need_not_include_another(instant):
    with pytest.raises(DerivationError):
        reaching(instant).verify()
