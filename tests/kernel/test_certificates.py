"""The algebra rule checks a certificate, and believes none of it."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from flint import fmpq_mpoly_ctx

from kepler_sym import kernel
from kepler_sym.kernel import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    NULL,
    POSITIVE,
    Choice,
    Constraint,
    Decision,
    Every,
    Identity,
    Rejected,
    Some,
    leaf,
)
from kepler_sym.kernel.problem import pose
from kepler_sym.prover import evidently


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
            premises=problem.premises,
            check=lambda steps: kernel.algebra(f(goal), [*map(given, premises)], steps),
        )

    return make


@pytest.fixture
def cancelling(setting):
    """From z(x − y)² = 0 and z ≠ 0, x = y."""
    s = setting("x == y", "z*(x - y)**2 == 0", "z != 0")
    s.h = s.z * (s.x - s.y) ** 2
    s.products = ((s.z, 1), (s.x - s.y, 2)), ((-s.h, 1),)
    s.step = Identity(Constraint(s.x - s.y, NULL), s.products)
    return s


def test_an_identity_is_accepted(cancelling, f):
    theorem = cancelling.check([cancelling.step])
    assert theorem.statement == f("x == y")
    assert not theorem.basis.trusts_z3


TAMPERINGS = {
    "cofactor": lambda s: {"products": (s.products[0], ((-s.h, 1), (s.x, 1)))},
    "power": lambda s: {"products": (((s.z, 1), (s.x - s.y, 1)), s.products[1])},
    "no products": lambda s: {"products": ()},
    "factor that may vanish": lambda s: {"products": tuple((*each, (s.x, 1)) for each in s.products)},
    "factor that does vanish": lambda s: {"products": (((s.x - s.y, 1), (s.h - s.h, 1)),)},
    "power zero": lambda s: {"products": (((s.x - s.y, 0),), ((-s.one, 1), (s.h, 0)))},
    "negative power": lambda s: {"products": (((s.z, 1), (s.x - s.y, -2)), s.products[1])},
    "fractional power": lambda s: {"products": (((s.z, 1), (s.x - s.y, 2.0)), s.products[1])},
    "polynomial": lambda s: {"fact": Constraint(s.x + s.y, NULL)},
    "unknown equation": lambda s: {"products": (((s.x - s.y, 2),), ((-((s.x - s.y) ** 2), 1),))},
}


@pytest.mark.parametrize("name", TAMPERINGS)
def test_a_tampered_identity_is_refused(cancelling, name):
    with pytest.raises(Rejected):
        cancelling.check([replace(cancelling.step, **TAMPERINGS[name](cancelling))])


def test_no_certificate_proves_only_the_evident(cancelling, f):
    assert kernel.algebra(f("(x + y)**2 == x**2 + 2*x*y + y**2"), [])
    with pytest.raises(Rejected, match="does not reach"):
        cancelling.check([])


def test_a_choice_that_leaves_a_choice_is_followed_up(f, given):
    premises = given("x < 0 or (y < 0 or z > 0)"), given("x > 0"), given("y > 0")
    assert evidently(f("z > 0"), [kernel.conjoin(*premises[::-1])])
    with pytest.raises(Rejected):
        evidently(f("z > 0"), premises[:2])


def test_a_choice_is_made_only_if_it_is_known_and_its_other_parts_fail(setting):
    s = setting("y > 0", "x < 0 or y > 0", "x > 0")
    assert s.check([Choice(s.premises[0].parts[1], s.premises[0])])
    s = setting("y > 0", "x < 0 or y > 0", "z > 0")
    wanted = s.premises[0].parts[1]
    for choice in (s.premises[0], Some((wanted,)), Some(()), Every(())):
        with pytest.raises(Rejected):
            s.check([Choice(wanted, choice)])


def test_what_a_step_supposes_is_forgotten(setting):
    s = setting("x > 0")
    with pytest.raises(Rejected, match="does not reach"):
        s.check([Identity(Constraint(s.x, ANY), (((s.x, 1),), ((-s.x, 1),)))])


def test_an_even_power_gives_no_sign(setting):
    s = setting("x > 0", "x**2 == 1")
    products = ((s.x, 2),), ((-s.one, 1),), ((1 - s.x**2, 1),)
    with pytest.raises(Rejected, match="does not reach"):
        s.check([Identity(Constraint(s.x, NONZERO), products)])
    with pytest.raises(Rejected, match="signs do not show"):
        s.check([Identity(Constraint(s.x, POSITIVE), products)])


def test_a_negative_factor_turns_the_sign(setting):
    def submit(goal, signs):
        s = setting(goal, "x*y == 1", "y < 0")
        products = ((s.x, 1), (s.y, 1)), ((-s.one, 1),), ((1 - s.x * s.y, 1),)
        return s.check([Identity(Constraint(s.x, signs), products)])

    assert submit("x < 0", NEGATIVE)
    with pytest.raises(Rejected):
        submit("x > 0", POSITIVE)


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
        SimpleNamespace(fact=true, products=()),
        type("Mine", (Decision,), {})(true, ()),
        Decision(SimpleNamespace(parts=(true,), poly=s.x, signs=NULL), ()),
        Decision(Some(iter([true])), ()),
        Decision(Every((type("Mine", (Constraint,), {})(s.x**2, NONNEGATIVE),)), ()),
        Decision(Constraint(s.x, 8), ()),
        Decision(Constraint(s.x, -1), ()),
    ):
        with pytest.raises(Rejected, match="not one for this problem"):
            s.check([step])
