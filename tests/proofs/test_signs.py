"""What z3 decided gets a certificate, and keeps its mark if none is found."""

import pytest
from flint import fmpq_mpoly_ctx
from hunt.shorthand import read

from kepler_sym import kernel
from kepler_sym.kernel import ANY, NONNEGATIVE, NULL, POSITIVE
from kepler_sym.proofs import rests_on_z3, to_json
from kepler_sym.proofs.cones import vanishing_sum
from kepler_sym.prover import find_proof
from kepler_sym.replay.checker import replay

DECIDED = [
    ("x**2 > 1", "x > 1"),
    ("x**2 - 2*x*y + 3*y**2 >= 0",),
    ("(a*x - 1)**2 + (y/z)**2 >= 0", "z != 0"),
    ("x == y", "x**2 == y**2", "x >= 0", "y >= 0"),
    ("x*y == 0", "x**2 + z**2 == 0"),
    ("1 + a*cos(x) > 0", "a >= 0", "a < 1"),
    ("cos(x - y) <= 1",),
    ("y == 0", "a**2*(y**2 + 3*x**2 - x) + z**2 == 0", "12*z**2 == a**2", "z > 0"),
    ("x < -1 or x > 1", "x**2 > 1"),
    ("x**2 > 0", "x < -1 or x > y", "y > 2"),
    ("abs(x + y) <= abs(x) + abs(y)",),
]
MOTZKIN = "x**4*y**2 + x**2*y**4 - 3*x**2*y**2 + 1 >= 0"
"""True, and no sum of squares."""


def proved(goal, *givens):
    theorem = find_proof(read(goal), [kernel.assume(read(each)) for each in givens])
    assert theorem.basis.trusts_z3
    return theorem


@pytest.mark.parametrize("claim", DECIDED, ids=lambda claim: claim[0])
def test_a_decision_gets_a_certificate(claim):
    theorem = proved(*claim)
    assert not rests_on_z3(theorem)
    assert replay(to_json({"claim": theorem}).encode()).z3 == []


def test_a_decision_without_one_is_marked_and_so_is_what_rests_on_it():
    theorem = proved(MOTZKIN)
    assert rests_on_z3(kernel.conjoin(proved(*DECIDED[0]), theorem))
    assert replay(to_json({"claim": theorem}).encode()).z3 == [0]


@pytest.mark.parametrize(("bound", "is_refuted"), [(POSITIVE, True), (NONNEGATIVE, False)])
def test_only_signs_that_cannot_all_hold_have_a_vanishing_sum(bound, is_refuted):
    """On the unit circle x may be 1, but no more."""
    x, y = fmpq_mpoly_ctx.get(("x", 2), "degrevlex").gens()
    circle = x**2 + y**2 - 1

    def sign(poly):
        return NULL if poly == circle else bound if poly == x - 1 else ANY

    assert bool(vanishing_sum([circle, x - 1], sign, 3)) == is_refuted
