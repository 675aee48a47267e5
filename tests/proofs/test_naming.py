"""The writer names all that the kernel found for itself, so that the second checker can follow."""

import pytest
from hunt.shorthand import read

from kepler_sym import kernel
from kepler_sym.proofs import to_json
from kepler_sym.prover import find_proof
from kepler_sym.replay.checker import replay

CLAIMS = {
    "cancelling": ("(x**2 - y**2)/(x - y) == x + y", "x > y"),
    "roots": ("sqrt(8*x/y) == 2*sqrt(2)*sqrt(x/y)", "x > 0", "y > 0"),
    "a length": ("abs(2*x/y)**3 == 8*abs(x/y)*x**2/y**2", "y != 0"),
    "exponentials": ("exp(x + 1/y)*exp(-x/2) == exp(x/2)*exp(1/y)", "y > 0"),
    "logarithms": ("ln(6*sqrt(x)*exp(y)) == ln(2) + ln(3) + ln(x)/2 + y", "x > 0"),
    "one of the other": ("exp(-3*ln(x)/2)*sqrt(abs(x))**3 == 1", "x > 0"),
    "angles": ("sin(2*x - y + pi/2) == (2*cos(x)**2 - 1)*cos(y) + 2*sin(x)*cos(x)*sin(y)",),
    "fractions of pi": ("cos(pi/12) == cos(pi/3)*cos(pi/4) + sin(pi/3)*sin(pi/4)",),
    "a bound on one": ("cos(pi/4) > 7/10",),
    "parity": ("cos(pi*n)**2 == 1",),
    "odd functions": ("arctan(-x) + arctan(x) == 0",),
    "equal arguments": ("at(p, x + y) == at(p, 2*y)", "x == y"),
    "a narrow unfolding": ("y > 0", "y == x**a", "x > 0"),
    "a limit spelt twice": ("limit(x, x, a + b) == c", "limit(x, x, b + a) == c"),
    "a choice that is given": ("z > 0", "(x > 0 and y > 0) or z > 0", "not (x > 0 and y > 0)"),
    "a false premise": ("x > 0", "2 == 1"),
}


@pytest.mark.parametrize("name", CLAIMS)
def test_it_replays(name):
    goal, *givens = map(read, CLAIMS[name])
    theorem = find_proof(goal, [*map(kernel.assume, givens)])
    replayed = replay(to_json({"claim": theorem}).encode())
    assert (list(replayed.results), replayed.z3) == (["claim"], [])
