"""Ways to put formulas, in the shorthand of `hunt.shorthand`, to the kernel."""

import pytest
from hunt.precise import worked_out
from hunt.shorthand import read

from kepler_sym import kernel
from kepler_sym import terms as T
from kepler_sym.prover.budget import Budget
from kepler_sym.prover.certificates import Methods
from kepler_sym.prover.proofs import find_proof
from kepler_sym.theories.tactics import TACTICS


def premise(given):
    return given if isinstance(given, kernel.Theorem) else kernel.assume(read(given))


@pytest.fixture(scope="session")
def value():
    """A term, a formula or its text, with a number for each name, to what mpmath makes of it."""
    return lambda tree, **point: worked_out(read(tree), point)


@pytest.fixture(scope="session")
def shown(prove):
    """The evidence for some demands. It must be found."""

    def evidence(demands, *givens):
        found = prove(T.And(tuple(demands)), *givens)
        assert found
        return found

    return evidence


@pytest.fixture(scope="session")
def f():
    """Text to a term or a formula."""
    return read


@pytest.fixture(scope="session")
def given():
    """Text to the theorem that assumes it."""
    return premise


@pytest.fixture(scope="session")
def prove():
    """A theorem or None, from a goal and premises that are each text or built already."""
    return lambda goal, *givens, methods=Methods.ALL: find_proof(
        read(goal), [*map(premise, givens)], methods, Budget(tactics=TACTICS)
    )
