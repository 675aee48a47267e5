"""The algebra rule checks a certificate, and believes none of it."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from flint import fmpq_mpoly_ctx

from kepler_sym import kernel
from kepler_sym.kernel.core import leaf
from kepler_sym.kernel.errors import Rejected
from kepler_sym.kernel.facts import Combination, Decision
from kepler_sym.kernel.polynomials import NONNEGATIVE, NULL, POSITIVE, Constraint, Every, Some
from kepler_sym.kernel.problem import pose


@pytest.fixture
def setting(f, given):
    """The unknowns x, y and z of a problem, and a function that submits steps for it."""

    def make(goal, *premises):
        problem = pose(f(goal), tuple(map(f, premises)))
        index = {atom.term: i for i, atom in enumerate(problem.atoms)}
        ring = problem.ring
        unknowns = {name: ring.gen(index[leaf(f(name))]) for name in "xyz" if leaf(f(name)) in index}
        return SimpleNamespace(
            **unknowns,
            one=ring.constant(1),
            ring=ring,
            check=lambda steps: kernel.algebra(f(goal), [*map(given, premises)], steps),
        )

    return make


@pytest.fixture
def cancelling(setting):
    """From z(x − y)² = 0 and z ≠ 0, x = y."""
    s = setting("x == y", "z*(x - y)**2 == 0", "z != 0")
    s.h = s.z * (s.x - s.y) ** 2
    s.step = Combination(s.x - s.y, s.z, ((s.one, s.h),), 2)
    return s


def test_a_combination_is_accepted(cancelling, f):
    theorem = cancelling.check([cancelling.step])
    assert theorem.statement == f("x == y")
    assert not theorem.basis.trusts_z3


TAMPERINGS = {
    "cofactor": lambda s: {"cofactors": ((s.x, s.h),)},
    "multiplier": lambda s: {"multiplier": s.z**2},
    "zero multiplier": lambda s: {"multiplier": 0 * s.z, "cofactors": ()},
    "multiplier that may vanish": lambda s: {"multiplier": s.z * s.x, "cofactors": ((s.x, s.h),)},
    "multiplier that is a premise": lambda s: {"multiplier": s.h, "cofactors": (((s.x - s.y) ** 2, s.h),)},
    "power": lambda s: {"power": 1},
    "power zero": lambda s: {"power": 0},
    "negative power": lambda s: {"power": -2},
    "fractional power": lambda s: {"power": 2.0},
    "polynomial": lambda s: {"poly": s.x + s.y},
    "unknown equation": lambda s: {"cofactors": ((s.z, (s.x - s.y) ** 2),)},
    "inequation as an equation": lambda s: {"cofactors": (((s.x - s.y) ** 2, s.z),)},
    "number for a polynomial": lambda s: {"multiplier": 1},
}


@pytest.mark.parametrize("name", TAMPERINGS)
def test_a_tampered_combination_is_refused(cancelling, name):
    with pytest.raises(Rejected):
        cancelling.check([replace(cancelling.step, **TAMPERINGS[name](cancelling))])


def test_no_certificate_proves_only_the_evident(cancelling, f):
    assert kernel.algebra(f("(x + y)**2 == x**2 + 2*x*y + y**2"), [])
    with pytest.raises(Rejected, match="does not reach"):
        cancelling.check([])


def test_a_choice_that_leaves_a_choice_is_followed_up(f, given):
    premises = given("x < 0 or (y < 0 or z > 0)"), given("x > 0"), given("y > 0")
    assert kernel.algebra(f("z > 0"), [kernel.conjoin(*premises[::-1])])
    with pytest.raises(Rejected):
        kernel.algebra(f("z > 0"), premises[:2])


def test_an_even_power_gives_no_sign(setting):
    s = setting("x > 0", "x**2 == 1")
    with pytest.raises(Rejected, match="does not reach"):
        s.check([Combination(s.x, s.one, ((s.one, s.x**2 - 1),), 2)])


@pytest.mark.parametrize(("goal", "accepted"), [("x < 0", True), ("x > 0", False)])
def test_a_negative_multiplier_turns_the_sign(setting, goal, accepted):
    s = setting(goal, "x*y == 1", "y < 0")
    steps = [Combination(s.x, s.y, ((s.one, s.x * s.y - 1),))]
    if accepted:
        assert s.check(steps)
    else:
        with pytest.raises(Rejected):
            s.check(steps)


@pytest.fixture
def deciding(setting):
    """From x > 1, x² > 1."""
    s = setting("x**2 > 1", "x > 1", "y > 0")
    s.step = Decision(Constraint(s.x**2 - 1, POSITIVE), (Constraint(s.x - 1, POSITIVE),))
    return s


def test_z3_is_recorded_and_inherited(deciding, f):
    for steps in ([deciding.step], iter([deciding.step])):
        theorem = deciding.check(steps)
        assert theorem.basis.trusts_z3
    assert kernel.discharge(theorem, f("x > 1")).basis.trusts_z3
    assert kernel.instantiate(theorem, {f("x"): f("a")}).basis.trusts_z3
    assert kernel.cut(kernel.assume(theorem.statement), theorem).basis.trusts_z3


def test_z3_may_use_only_what_is_known(deciding):
    with pytest.raises(Rejected, match="not known"):
        deciding.check([replace(deciding.step, using=(Constraint(deciding.x - 2, POSITIVE),))])
    with pytest.raises(Rejected, match="not known"):
        deciding.check([replace(deciding.step, using=(Some(()),))])


def test_z3_must_agree(deciding):
    with pytest.raises(Rejected, match="does not confirm"):
        deciding.check([replace(deciding.step, using=(Constraint(deciding.y, POSITIVE),))])


def test_a_polynomial_from_another_ring_is_refused(setting):
    # With two names exchanged, what is known of y would pass for knowledge of x.
    s = setting("x > 0", "y > 0")
    names = list(s.ring.names())
    i, j = names.index(repr(s.x)), names.index(repr(s.y))
    names[i], names[j] = names[j], names[i]
    other = fmpq_mpoly_ctx.get(tuple(names), "degrevlex")
    with pytest.raises(Rejected):
        s.check([Decision(Constraint(other.gen(j), POSITIVE), (Constraint(s.y, POSITIVE),))])


def test_only_plain_data_is_a_step(setting):
    s = setting("x == 0")
    true = Constraint(s.x**2, NONNEGATIVE)
    for step in (
        SimpleNamespace(poly=s.x, multiplier=s.one, cofactors=(), power=1),
        type("Mine", (Decision,), {})(true, ()),
        Decision(SimpleNamespace(parts=(true,), poly=s.x, signs=NULL), ()),
        Decision(Some(iter([true])), ()),
        Decision(Every((type("Mine", (Constraint,), {})(s.x**2, NONNEGATIVE),)), ()),
        Decision(Constraint(s.x, 8), ()),
        Decision(Constraint(s.x, -1), ()),
    ):
        with pytest.raises(Rejected, match="not one for this problem"):
            s.check([step])
