"""What holds throughout, frozen at the instants that a goal speaks of."""

from __future__ import annotations

from collections.abc import Sequence

from kepler_sym import kernel
from kepler_sym.kernel import Jet, Theorem, leaf, scalar
from kepler_sym.numeric import MOST_DERIVATIVES, has_meaning, unknown_functions
from kepler_sym.terms import Defined, During, Formula, variables


def at_instants(goal: Formula, premises: Sequence[Theorem]) -> list[Theorem]:
    """The premises that hold throughout, at each instant that something is evaluated at."""
    moments = [each for each in premises if isinstance(each.statement, During)]
    if not moments:
        return []
    formulas = [goal, *(each.statement for each in premises)]
    named = {arg for formula in formulas for jet in unknown_functions(formula) for arg in jet.args}
    # "With each instant t the motion includes t + τ" also says something of each fixed instant.
    endless = [each for each in moments if _is_moving(each.statement)]
    frozen = [kernel.at(each, during) for each in endless for during in moments if during not in endless]
    for during in moments:
        assert isinstance(during.statement, During)
        variable = leaf(during.statement.variable)
        if scalar(during.statement.instant) in named:
            # A function of several variables is frozen in one after another.
            partly = [each for each in frozen if variables(each.statement)]
            for premise in [*premises, *partly][:MOST_DERIVATIVES]:
                varying = any(
                    variable in jet.args or _through(jet, variable)
                    for jet in unknown_functions(premise.statement)
                )
                if varying and not isinstance(premise.statement, Defined):
                    there = kernel.at(premise, during)
                    frozen += [there] * has_meaning(there.statement)
    return frozen


def _is_moving(moment: Formula) -> bool:
    return isinstance(moment, During) and bool(variables(moment.instant))


def _through(jet: Jet, variable: Jet) -> bool:
    return any(isinstance(arg, Jet) and (variable in arg.args or _through(arg, variable)) for arg in jet.args)
