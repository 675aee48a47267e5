import pytest

from kepler_sym.replay import checker


@pytest.fixture(autouse=True)
def fresh_budget():
    """Tests build terms with the checker's constructors, which pay as a file does."""
    checker.BUDGET.__dict__.update(vars(checker.Budget()), memories=checker.BUDGET.memories)
