"""The rules of logic and calculus: each accepts its use, and refuses each misuse."""

import pytest

from kepler_sym import kernel
from kepler_sym.kernel.errors import Rejected, TooLarge
from kepler_sym.prover import evidently, find_proof
from kepler_sym.prover.proofs import contradictory
from kepler_sym.terms import ONE, Add, Defined, Deriv, Opaque, Rel


def test_contradictory_premises_stay_in_the_theorem_and_can_be_found_out(f, prove):
    premises = f("x > 0"), f("x < 0")
    assert prove("1 == 0", *premises).assumptions == premises
    assert contradictory(premises)
    assert not contradictory(premises[:1])


@pytest.mark.parametrize(
    "text", ["pi > 3.14", "exp(1) < 2.72", "sin(1) != 0", "root(-27, 3) < -2", "1/2 == 0.5"]
)
def test_evaluate(f, text):
    assert kernel.evaluate(f(text)).statement == f(text)


@pytest.mark.parametrize(
    "text",
    [
        *("pi < 3.14", "sin(pi) != 0", "sin(pi) > 0", "sin(pi) <= 0", "1 + 10**-400 == 1", "x > 0"),
        *("0*ln(-1) == 0", "(1/0)**0 == 1", "arctan(1/0) > 0", "sin(1/0) < 2", "abs(sqrt(-1)) >= 0"),
        *("root(-16, 4) < 0", "arcsin(2) > 0", "tan(pi/2) != 0", "at(1, 1/0) == 1", "vec(0, 1, 0) == 0"),
    ],
)
def test_evaluate_refuses_the_false_the_undefined_and_the_unsure(f, text):
    with pytest.raises(Rejected):
        kernel.evaluate(f(text))


def test_evaluate_takes_values_from_bare_equations_only(f, given):
    assert kernel.evaluate(f("y > 1"), [given("y == exp(x)"), given("x == 1")]).assumptions
    for premises in (["y == 2 or y == 0"], ["implies(x > 0, y == 2)"], ["y == x", "x == y"]):
        with pytest.raises(Rejected):
            kernel.evaluate(f("y > 1"), [*map(given, premises)])
    with pytest.raises(TooLarge):
        kernel.evaluate(f("2**(1/10**30) > 1"))


def test_conjoin_and_split(f, given):
    both = kernel.conjoin(given("x > 0"), given("y > 0 or z > 0"))
    parts = kernel.split(both)
    assert [each.statement for each in parts] == [f("x > 0"), f("y > 0 or z > 0")]
    assert all(each.assumptions == both.assumptions for each in parts)


def test_apply(f, given):
    rule = given("implies(x > 0, y > 0)")
    theorem = kernel.apply(rule, given("x > 0"))
    assert (theorem.statement, theorem.assumptions) == (f("y > 0"), (rule.statement, f("x > 0")))
    for first, second in ((rule, given("y > 0")), (rule, given("x >= 0")), (given("x > 0"), given("x > 0"))):
        with pytest.raises(Rejected):
            kernel.apply(first, second)


def test_cases(f, given):
    holding = given("implies(1/x > 0, y > 0)")
    assert kernel.cases(holding, given("implies(not 1/x > 0, y > 0)")).statement == f("y > 0")
    for failing in ("implies(1/x <= 0, y > 0)", "implies(not 1/x > 0, y < 0)", "y > 0"):
        with pytest.raises(Rejected):
            kernel.cases(holding, given(failing))


def test_discharge(f, prove):
    theorem = kernel.discharge(prove("x*y > 0", "x > 0", "y > 0"), f("x > 0"))
    assert (theorem.statement, theorem.assumptions) == (f("implies(x > 0, x*y > 0)"), (f("y > 0"),))


@pytest.mark.parametrize("text", ["p == 0", "u == 0", "at(h, 0) == 0", "integral(1, t, 0, t) == p"])
def test_what_varies_cannot_be_discharged(f, given, text):
    with pytest.raises(Rejected, match="varies"):
        kernel.discharge(kernel.differentiate(given(text), f("t")), f(text))


def test_cut(f, prove):
    theorem = prove("x != 0", "x > 0")
    assert kernel.cut(theorem, prove("x > 0", "x > 1")).assumptions == (f("x > 1"),)
    assert f("x > 0") in kernel.cut(theorem, prove("x >= 0", "x > 1")).assumptions


def instance(f, theorem, symbol, value):
    return kernel.instantiate(theorem, {f(symbol): f(value)})


def test_instantiate_reaches_the_assumptions(f, prove):
    theorem = instance(f, prove("x != 0", "x > 0"), "x", "1/a")
    assert (theorem.statement, theorem.assumptions) == (f("1/a != 0"), (f("1/a > 0"), f("defined(1/a)")))
    with pytest.raises(Rejected):
        kernel.discharge(theorem, f("defined(1/a)"))


@pytest.mark.parametrize(
    ("text", "symbol", "value", "result"),
    [
        ("D(p**2) == q", "p", "a*t + w", "D((a*t + w)**2) == q"),
        ("D(p**2) == q", "p", "0", "D(0**2) == q"),
        ("D(abs(R)) == q", "R", "R - V", "D(abs(R - V)) == q"),
        ("integral(a*p, t, 0, 1) == b", "a", "at(q, 0)", "integral(at(q, 0)*p, t, 0, 1) == b"),
        ("e**a > 0", "a", "2", "e**2 > 0"),
    ],
)
def test_instantiate(f, given, text, symbol, value, result):
    assert instance(f, given(text), symbol, value).statement == f(result)


@pytest.mark.parametrize(
    ("text", "symbol", "value", "why"),
    [
        ("D(t) == 1", "t", "0", "not free"),
        ("sin(n*pi) == 0", "n", "1/2", "not free"),
        ("D(u, theta) == 1", "theta", "0", "not free"),
        ("D(p, theta) == 1", "p", "q", "not free"),
        ("at(x, 0, x) == 0", "x", "1", "not free"),
        ("d(p) == 0", "p", "q", "not free"),
        ("implies(defined(x**a), x > 0)", "a", "2", "not free"),
        ("D(a) == 0", "a", "t", "vary with something new"),
        ("D(p, s) == 0", "p", "h", "vary with something new"),
        ("x >= 0", "x", "A", "change its type"),
        ("D(u) == 0", "u", "0", "function of a function"),
        ("defined(D(p))", "p", "abs(t)", "polynomial"),
        ("defined(p)", "p", "1/t", "polynomial"),
        ("integral(a, x, 0, 1) == a", "a", "x", "bound symbol"),
        ("at(a, 0, x) == a", "a", "x", "bound symbol"),
        ("implies(defined(D(abs(p))), p != 0)", "p", "0", "not free"),
        ("defined(D(abs(D(R))))", "R", "vec(0, 1, 0)*t", "not free"),
        ("implies(defined(D(abs(D(p) - 1))), D(p) != 1)", "p", "1*t", "not free"),
    ],
)
def test_instantiate_refuses(f, given, text, symbol, value, why):
    with pytest.raises(Rejected, match=why):
        instance(f, given(text), symbol, value)


def test_differentiate(f, given):
    theorem = kernel.differentiate(given("D(p) == 1/q"), f("t"))
    assert (theorem.statement, theorem.assumptions) == (f("D(p, t, 2) == D(1/q)"), (f("D(p) == 1/q"),))


@pytest.mark.parametrize("side", ["abs(q)", "root(q, 3)", "arccos(q)", "integral(q, t, 0, t)"])
def test_a_corner_makes_the_derivative_conditional(f, given, side):
    statement = kernel.differentiate(given(f"p == {side}"), f("t")).statement
    assert statement == f(f"implies(defined(D(p)) and defined(D({side})), D(p) == D({side}))")


def test_differentiating_a_zeroth_power_does_not_divide(f, prove):
    slope = kernel.differentiate(prove("p**0 == 1"), f("t"))
    assert prove("p != 0", slope) is None


@pytest.mark.parametrize(
    ("text", "by"),
    [
        ("implies(theta == 0, p == a)", "t"),
        ("p > 0", "t"),
        ("p == 0 or q == 0", "t"),
        ("a == 1", "a"),
        ("p == q", "q"),
    ],
)
def test_differentiate_refuses(f, given, text, by):
    with pytest.raises(Rejected):
        kernel.differentiate(given(text), f(by))


def test_a_fact_about_one_instant_says_nothing_of_another(prove):
    assert prove("implies(theta == 0, p*q == a*q)", "implies(theta == 0, p == a)")
    assert prove("implies(theta == 0, D(p) == 0)", "implies(theta == 0, p == a)") is None
    assert prove("a == b", "implies(theta == 0, p == a)", "implies(theta == 1, p == b)") is None
    assert prove("at(D(p), t0) == 0", "at(p, t0) == a", "during(t0)") is None


def test_at(f, given):
    theorem = kernel.at(given("implies(p > 0, D(q) == a)"), given("during(t0)"))
    assert theorem.statement == f("implies(at(p, t0) > 0, at(D(q), t0) == a)")
    assert f("during(t0)") in theorem.assumptions
    for during in ("t0 > 0", "during(0, theta)"):
        with pytest.raises(Rejected):
            kernel.at(given("p > 0"), given(during))


def test_at_freezes_an_instant_that_varies(f, given):
    theorem = kernel.at(given("implies(t < 1, during(2*t))"), given("during(0)"))
    assert theorem.statement == f("implies(at(t, 0) < 1, during(at(2*t, 0)))")


def test_a_law_holds_only_during_the_interval(prove):
    assert prove("at(p, 5) == 5", "p == t", "during(5)")
    assert prove("at(p, 5) == 5", "p == t") is None


def test_constant(f, given):
    now = given("during(t0)")
    assert kernel.constant(given("D(R) == 0"), now).statement == f("R == at(R, t0)")
    for still in ("D(p) == 1", "D(p, t, 2) == 0", "D(h, s) == 0", "D(u, theta) == 0", "at(D(p), t0) == 0"):
        with pytest.raises(Rejected):
            kernel.constant(given(still), now)


def test_integrate(f, given):
    start, end = given("during(t0)"), given("during(t1)")
    theorem = kernel.integrate(given("D(p) == q"), start, end)
    assert theorem.statement == f("integral(q, t, t0, t1) == at(p, t1) - at(p, t0)")
    for slope, last in (("D(p) > q", end), ("D(p, t, 2) == q", end), ("D(p) == q", given("during(t1, s)"))):
        with pytest.raises(Rejected):
            kernel.integrate(given(slope), start, last)


@pytest.mark.parametrize(("length", "value"), [("c + abs(p)", "0"), ("c * abs(p)", "1")])
def test_a_constant_that_drops_out_does_not_smooth_a_corner(f, prove, length, value):
    """This once led to p ≠ 0 for every function p, and from there to 1 = 0."""
    lemma = prove(f"implies(defined(D(({length})**2)), p != 0)")
    with pytest.raises(Rejected, match="not free"):
        kernel.instantiate(lemma, {f("c"): f(value)})
    assert evidently(f("defined(D(abs(p)**2))"), []).assumptions == ()


@pytest.mark.parametrize(
    ("premise", "goal"),
    [
        ("x**a == b", "x > 0"),
        ("b == x**a", "x > 0"),
        ("b == x**n", "x != 0"),
        ("1/(x**a - 1) == b", "x > 0"),
        ("D(abs(p)**3) == q", "p != 0"),
        ("D(p*abs(p)) == q", "p != 0"),
    ],
)
def test_a_premise_gives_no_sign_through_a_narrow_domain(f, premise, goal):
    premises = [kernel.assume(f(premise)), kernel.assume(f("defined(b + 1)"))]
    assert find_proof(f(goal), premises) is None


def test_a_narrow_premise_speaks_where_its_formula_holds(f):
    law = kernel.assume(f("2*x**a == b"))
    assert find_proof(f("b > 0"), [law]) is None
    assert find_proof(f("b > 0"), [law, kernel.assume(f("x > 0"))])


def test_an_exponent_may_be_instantiated(f):
    general = find_proof(f("x**a > 0"), [kernel.assume(f("x > 0"))])
    assert kernel.instantiate(general, {f("a"): f("2")}).assumptions[0] == f("x > 0")


def test_an_opaque_term_is_neither_defined_nor_smooth_unless_that_is_given(f):
    unknown = Opaque("?", (f("t"),))
    same = Rel("=", Add((unknown, ONE)), Add((ONE, unknown)))
    given = kernel.assume(Rel("=", Add((unknown, unknown)), f("p")))
    assert find_proof(same, []) is None
    assert find_proof(same, [given])
    assert find_proof(Defined(Deriv(unknown, f("t"))), [given]) is None
