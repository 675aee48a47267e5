"""Induction, the rules that go term by term, and each entry of the tables against mpmath."""

from itertools import product

import pytest
from mpmath import mp

from kepler_sym import kernel
from kepler_sym import terms as T
from kepler_sym.kernel import Rejected, X, tables
from kepler_sym.prover import by_series, evidently

n, m = (T.Sym(each, T.Sort.INTEGER) for each in "nm")
a, b, c, z = map(T.Sym, "abcz")


def supposed(demands):
    """Evidence of the right shape, which rests on an assumption about the point."""
    return kernel.assume(T.And(tuple(demands)))


def test_induction_gives_the_claim_from_the_start_on(f, shown):
    claim = f("n**2 >= 3*n")
    theorem = kernel.induction(claim, n, f("3"), shown(kernel.inductive(claim, n, f("3"))))
    assert theorem.statement == f("implies(n >= 3, n**2 >= 3*n)")
    assert theorem.assumptions == ()


@pytest.mark.parametrize(("claim", "start"), [("n**2 >= 3*n", "2"), ("n**2 >= 3*n", "0"), ("n < 50", "0")])
def test_a_false_first_case_or_step_has_no_evidence(f, prove, claim, start):
    assert not prove(T.And(tuple(kernel.inductive(f(claim), n, f(start)))))


def test_induction_needs_both_its_demands_and_no_others(f, shown):
    first, step = kernel.inductive(f("n >= 3"), n, f("3"))
    for evidence, start in ((shown([first]), "3"), (shown([step]), "3"), (shown([first, step]), "0")):
        with pytest.raises(Rejected, match="not what the rule demands"):
            kernel.induction(f("n >= 3"), n, f(start), evidence)


def test_nothing_may_be_assumed_of_the_counter(f, shown):
    evidence = shown(kernel.inductive(f("n < 50"), n, T.ZERO), "n < 9")
    with pytest.raises(Rejected, match="not an arbitrary point"):
        kernel.induction(f("n < 50"), n, T.ZERO, evidence)


def test_nor_may_a_name_be_defined_by_it(f, shown):
    known = kernel.define(a, n, shown(kernel.smooth(n).parts))
    evidence = shown(kernel.inductive(f("n <= a + 1"), n, T.ZERO)[1:], known)
    with pytest.raises(Rejected, match="not an arbitrary point"):
        kernel.induction(f("n <= a + 1"), n, T.ZERO, evidence)


@pytest.mark.parametrize(
    ("claim", "counter", "start", "complaint"),
    [
        ("x >= 0", "x", "0", "whole numbers"),
        ("n >= 0", "n", "1/2", "whole numbers"),
        ("n >= 0", "n", "a", "whole numbers"),
        ("n >= 0", "n", "n - 1", "not an arbitrary point"),
        ("j >= 0", "j", "0", "must be a constant"),
        ("total(n, n, 0, n) == 0", "n", "0", "bound twice"),
        ("total(n, k, 0, 1) == 0", "n", "k", "bound twice"),
        ("limit(1/n, n, inf) == n", "n", "0", "bound twice"),
    ],
)
def test_a_malformed_induction_is_rejected(f, claim, counter, start, complaint):
    with pytest.raises(Rejected, match=complaint):
        kernel.inductive(f(claim), f(counter), f(start))


@pytest.mark.parametrize("hidden", [T.Opaque("a_n", (n,)), T.Sym("y", of=(n,))])
def test_the_counter_may_not_hide_in_a_name(hidden):
    with pytest.raises(Rejected, match="not known how"):
        kernel.inductive(T.Rel("=", hidden, T.ZERO), n, T.ZERO)


@pytest.mark.parametrize(
    "total",
    ["total(k**2 + a, k, m, n)", "product(k + a, k, m, n)", "total(n*k, k, m + 1, 2*n)", "total(k, k, m, k)"],
)
def test_a_recurrence_holds_for_full_empty_and_reversed_limits(f, value, total):
    statement = kernel.recurrence(f(total)).statement
    assert all(value(statement, m=i, n=j, k=j, a=0.3) for i, j in product(range(-2, 4), repeat=2))


def test_an_infinite_sum_gives_up_only_its_first_term(f, value):
    statement = kernel.recurrence(f("total(a**k, k, m, inf)")).statement
    assert len(statement.parts) == 1
    assert value(statement, m=2, a=0.3)


def test_a_recurrence_gives_a_divergent_sum_no_value(f, prove):
    assert not prove("total(2**k, k, 0, inf) == -1", kernel.recurrence(f("total(2**k, k, 0, inf)")))
    assert not prove("total(1, k, 0, inf) == total(1, k, 0, inf)")
    assert not prove("0*total(1, k, 0, inf) == 0")


@pytest.mark.parametrize(
    ("total", "complaint"),
    [
        ("total(x, x, 0, n)", "whole numbers"),
        ("total(k, k, 0, a)", "whole numbers"),
        ("total(k, k, 1/2, n)", "whole numbers"),
        ("product(A, k, 0, n)", "no product"),
        ("total(total(k*m, m, 0, 3), k, 0, m)", "bound twice"),
        ("total(total(k, k, 0, k), k, 0, n)", "bound twice"),
    ],
)
def test_a_malformed_sum_has_no_recurrence(f, total, complaint):
    with pytest.raises(Rejected, match=complaint):
        kernel.recurrence(f(total))


@pytest.mark.parametrize(
    ("goal", "holds"),
    [
        ("total(k**2, k, 1, 4) == 30", True),
        ("product(k, k, 1, 5) == 120", True),
        ("total(k, k, 3, 2) == 0", True),
        ("product(k, k, 3, 2) == 1", True),
        ("total(k, k, 3, 1) == 0", False),
        ("total(1/k, k, 0, 2) == total(1/k, k, 0, 2)", False),
    ],
)
def test_a_short_sum_is_written_out(f, goal, holds):
    if holds:
        assert evidently(f(goal), []).statement == f(goal)
    else:
        with pytest.raises(Rejected):
            evidently(f(goal), [])


@pytest.mark.parametrize(
    ("other", "is_same"),
    [
        ("total(a*m, m, 0, n)", True),
        ("total(a*k, k, 0, n + 0)", True),
        ("total(a*k, k, 1, n)", False),
        ("total(b*k, k, 0, n)", False),
        ("total(a*k, m, 0, n)", False),
        ("total(a*n, k, 0, n)", False),
        ("product(a*k, k, 0, n)", False),
        ("at(total(a*k, k, 0, n), 2, a)", False),
    ],
)
def test_algebra_tells_two_sums_apart(f, given, other, is_same):
    goal, premises = f(f"{other} == c"), [given("total(a*k, k, 0, n) == c")]
    if is_same:
        assert evidently(goal, premises).statement == goal
    else:
        with pytest.raises(Rejected):
            evidently(goal, premises)


def test_a_value_put_in_a_sum_is_not_captured(f, given):
    with pytest.raises(Rejected):
        kernel.instantiate(given("total(a, k, 1, n) == a*n"), {a: f("k")})


@pytest.mark.parametrize(
    ("whole", "parts", "point"),
    [
        ("total(a*k + 2, k, 0, n)", [("a", "total(k, k, 0, n)"), ("2", "total(1, k, 0, n)")], m),
        ("total(k + 2, k, 0, n)", [("1", "total(k, k, 2, n + 2)")], m),
        ("total(a/k**2, k, 1, inf)", [("a", "total(1/(k + 1)**2, k, 0, inf)")], m),
        ("integral(a*x + 1, x, 0, b)", [("a", "integral(y, y, 0, b)"), ("1", "integral(1, y, 0, b)")], z),
        ("integral(a*exp(-x), x, 0, inf)", [("a", "integral(exp(-y), y, 0, inf)")], z),
    ],
)
def test_a_sum_or_an_integral_is_linear(f, shown, value, whole, parts, point):
    parts = [(f(weight), f(part)) for weight, part in parts]
    exist = (T.Defined(part) for _, part in parts)
    evidence = shown(kernel.termwise(f(whole), parts, point), "n >= 0", *exist)
    theorem = kernel.linear(f(whole), parts, point, evidence)
    assert theorem.statement.lhs == f(whole)
    assert value(theorem.statement, a=1.5, b=-2, n=4)
    with pytest.raises(Rejected, match="not what the rule demands"):
        kernel.linear(f(whole), [(T.TWO, parts[0][1])], point, evidence)


@pytest.mark.parametrize(
    ("whole", "parts", "point"),
    [
        ("total(0, k, 0, inf)", [("1", "total(1, k, 0, inf)"), ("-1", "total(1, k, 0, inf)")], m),
        ("integral(0, x, 0, 1)", [("1", "integral(1/x, x, 0, 1)"), ("-1", "integral(1/x, x, 0, 1)")], z),
        ("total(1, k, 0, 3)", [("1", "total(1, k, 0, 4)")], m),
        ("total(k, k, 0, 3)", [("1", "total(k, k, 1, 4)")], m),
        ("total(k**2, k, 0, 3)", [("k", "total(k, k, 0, 3)")], m),
        ("total(k, k, 3, 0)", [], m),
        ("integral(x**2, x, 0, 1)", [("x", "integral(x, x, 0, 1)")], z),
        ("integral(x, x, 1, 0)", [], z),
    ],
)
def test_what_is_not_linear_has_no_evidence(f, prove, whole, parts, point):
    demands = kernel.termwise(f(whole), [(f(weight), f(part)) for weight, part in parts], point)
    assert not prove(T.And(tuple(demands)))


@pytest.mark.parametrize(
    ("whole", "weight", "part", "point", "complaint"),
    [
        ("integral(x, x, 0, 1)", "1", "integral(x, x, 0, 1)", m, "not of the sort"),
        ("total(k, k, 0, n)", "1", "total(k, k, 0, n)", z, "not of the sort"),
        ("total(k, k, 0, 1)", "1", "integral(x, x, 0, 1)", m, "combined with an integral"),
        ("total(k, k, 0, n)", "m", "total(1, k, 0, n)", m, "not an arbitrary point"),
        ("total(k, k, 0, n)", "1", "total(m, k, 0, n)", m, "not an arbitrary point"),
        ("total(k, k, 0, m)", "1", "total(k, k, 0, m)", m, "not an arbitrary point"),
        ("total(k, k, 0, n)", "1", "total(k, k, 0, inf)", m, "finite and the other is not"),
        ("product(2*k, k, 1, n)", "2", "product(k, k, 1, n)", m, "only a sum"),
        ("total(k, k, 1, n)", "1", "product(k, k, 1, n)", m, "only a sum"),
        ("integral(t, t)", "1", "integral(t, t)", z, "only a sum"),
        ("integral(x, x, 0, 1)", "1", "integral(x, x, 0, 2)", z, "limits differ"),
        ("integral(x, x, inf, 0)", "1", "integral(x, x, inf, 0)", z, "other way round"),
        ("integral(x, x, 0, 1)", "1", "integral(x, x, 0, 1)", T.TIME, "must be a constant"),
    ],
)
def test_a_malformed_use_of_linearity_is_rejected(f, whole, weight, part, point, complaint):
    with pytest.raises(Rejected, match=complaint):
        kernel.termwise(f(whole), [(f(weight), f(part))], point)


def test_terms_that_agree_at_one_point_do_not_make_equal_sums(f, shown):
    claim = f("total(k**2, k, 0, 3)"), [(T.ONE, f("total(k, k, 0, 3)"))], m
    with pytest.raises(Rejected, match="not an arbitrary point"):
        kernel.linear(*claim, shown(kernel.termwise(*claim), "m == 1"))


@pytest.mark.parametrize(
    ("total", "primitive", "end"),
    [
        ("total(2*k + 1, k, 0, n)", "m**2", "(n + 1)**2"),
        ("total(1/(k*(k + 1)), k, 1, n)", "-1/m", "-1/(n + 1)"),
        ("total(1/(k*(k + 1)), k, 2, inf)", "-1/m", "0"),
    ],
)
def test_a_sum_of_differences_telescopes(f, shown, value, total, primitive, end):
    claim = f(total), f(primitive), m, f(end)
    tail = kernel.apply(by_series(f("limit(-1/m, m, inf)"), T.ZERO, [], 3), kernel.conjoin())
    evidence = shown(kernel.telescoping(*claim)[0], "n >= 0", tail)
    assert all(value(kernel.telescope(*claim, evidence).statement, n=each) for each in (0, 1, 5))
    with pytest.raises(Rejected, match="not what the rule demands"):
        kernel.telescope(*claim[:3], T.TWO, evidence)
    with pytest.raises(Rejected, match="not an arbitrary point"):
        kernel.telescope(*claim, supposed(kernel.telescoping(*claim)[0]))


@pytest.mark.parametrize(
    ("total", "primitive", "end"),
    [
        ("total(2*k, k, 0, 4)", "m**2", "25"),
        ("total(2*k + 1, k, 0, 4)", "m**2", "16"),
        ("total(1, k, 0, n)", "m", "n + 1"),
        ("total(1/(k*(k + 1)), k, -3, 4)", "-1/m", "-1/5"),
        ("total(2**k, k, 0, inf)", "2**m", "0"),
        ("total(-2*(-1)**k, k, 0, inf)", "(-1)**m", "0"),
    ],
)
def test_what_does_not_telescope_has_no_evidence(f, prove, total, primitive, end):
    assert not prove(T.And(tuple(kernel.telescoping(f(total), f(primitive), m, f(end))[0])))


@pytest.mark.parametrize(
    ("total", "primitive", "point", "end"),
    [
        ("total(1, k, 0, n)", "m", m, "m"),
        ("total(m, k, 0, n)", "m", m, "0"),
        ("total(1, k, 0, n)", "z", z, "n + 1"),
        ("product(1, k, 0, n)", "m", m, "n + 1"),
        ("total(1, k, 0, n)", "total(m, n, 0, 0)", m, "n + 1"),
        ("integral(1, x, 0, 1)", "z", z, "2"),
    ],
)
def test_a_malformed_telescope_is_rejected(f, total, primitive, point, end):
    with pytest.raises(Rejected):
        kernel.telescoping(f(total), f(primitive), point, f(end))


@pytest.fixture
def is_right(value):
    """That the conditions of an entry are met at the point, and its equation too."""
    return lambda entry, **point: (
        value(entry.statement.condition, **point) and value(entry.statement.consequence, **point)
    )


@pytest.mark.parametrize("name", kernel.POWER_SERIES)
def test_a_power_series_has_its_sum(is_right, value, name):
    for order, start, y in [(0, 0, 0.3), (0, 2, -0.4), (1, 0, -0.2), (1, 1, 0.3), (2, 3, 0.4), (3, 0, -0.3)]:
        assert is_right(kernel.power_series(name, a, order, start), a=y), (order, start)
    entry = kernel.power_series(name, a, 1, 0)
    if name in ("geometric", "ln", "arctan", "arctanh"):
        assert not any(value(entry.statement.condition, a=each) for each in (-2, -1, 1, 2))
    else:
        assert is_right(entry, a=-3)


def test_only_two_series_are_summed_at_the_edge(is_right, value):
    met = [
        (name, y, order)
        for name, y, order in product(("geometric", "ln", "arctan", "arctanh"), (-1, 1), (0, 1))
        if value(kernel.power_series(name, T.number(y), order, 0).statement.condition)
    ]
    assert met == [("ln", -1, 0), ("arctan", 1, 0)]
    assert all(is_right(kernel.power_series(name, T.number(y), 0, 1)) for name, y, _ in met)


@pytest.mark.parametrize(("y", "at"), [(a, 0.7), (a, -2.5), (a, -1), (T.number(-1), -1)])
def test_the_binomial_theorem(value, y, at):
    met = 0
    for order, start, size in product(range(3), range(4), range(-1, 5)):
        statement = kernel.binomial_series(y, n, order, start).statement
        assert value(statement, a=at, n=size), (order, start, size)
        met += value(statement.condition, a=at, n=size)
    assert met == 0 if (y, at) == (a, -1) else met > 25


@pytest.mark.parametrize("kind", ["all", "odd", "alternating"])
def test_sums_of_reciprocal_powers(is_right, kind):
    assert all(is_right(kernel.reciprocal_powers(kind, *each)) for each in [(2, 0), (2, 3), (4, 1), (12, 0)])


@pytest.mark.parametrize("point", [(0, 1, 1), (3, 2, 1), (2, 0.5, 2), (-0.25, 1.5, 3), (1.5, 2, 0.75)])
def test_eulers_integral(is_right, point):
    assert is_right(kernel.euler_integral(a, b, c), **dict(zip("abc", point, strict=True)))


@pytest.mark.parametrize(("order", "wave"), list(product(range(4), ("sin", "cos"))))
def test_gaussian_integrals(is_right, order, wave):
    assert is_right(kernel.gauss_integral(order, a, b, wave, c), a=1.3, b=-0.7, c=0.9)
    if order % 2 == (wave == "sin"):
        assert is_right(kernel.gauss_integral(order, a, T.ZERO, wave, c, True), a=0.8, c=-1.1)


@pytest.mark.parametrize(("power", "is_fermi"), list(product((1, 3, 5), (False, True))))
def test_plancks_integrals(value, power, is_fermi):
    equation = kernel.planck_integral(power, a, is_fermi).statement.consequence
    # Nearer to 0 than this, exp(au) − 1 is lost in rounding.
    area = T.Integral(equation.lhs.body, equation.lhs.var, (T.number(1, 10**12), T.INFINITY))
    assert equation.lhs.limits == (T.ZERO, T.INFINITY)
    assert value(T.Rel("=", area, equation.rhs), a=1.7)


@pytest.mark.parametrize("name", ["sinc", "sinc squared", "Lorentzian"])
@pytest.mark.parametrize(("rate", "width"), [(1.5, -0.8), (-2, 1.2)])
def test_fourier_integrals(value, name, rate, width):
    half, full = (kernel.fourier_integral(name, a, b, each).statement.consequence for each in (True, False))
    area = mp.quadosc(
        lambda u: value(half.lhs.body, a=rate, b=width, **{half.lhs.var.name: u}),
        [0, mp.inf],
        omega=abs(rate),
    )
    assert (half.lhs.limits, full.lhs.limits) == ((T.ZERO, T.INFINITY), (T.Neg(T.INFINITY), T.INFINITY))
    assert full.lhs.body == half.lhs.body
    assert [float(value(each.rhs, a=rate, b=width) / area) for each in (half, full)] == pytest.approx([1, 2])


@pytest.mark.parametrize(
    ("entry", "point"),
    [
        (lambda: kernel.euler_integral(a, b, c), (-1, 1, 1)),
        (lambda: kernel.euler_integral(a, b, c), (1, 0, 1)),
        (lambda: kernel.euler_integral(a, b, c), (1, 1, -1)),
        (lambda: kernel.gauss_integral(0, a, b, "cos", c), (0, 1, 1)),
        (lambda: kernel.planck_integral(3, a, False), (-1, 0, 0)),
        (lambda: kernel.fourier_integral("sinc", a, b, True), (0, 1, 0)),
        (lambda: kernel.fourier_integral("Lorentzian", a, b, True), (1, 0, 0)),
    ],
)
def test_an_entry_says_nothing_where_its_formula_fails(value, entry, point):
    assert not value(entry().statement.condition, **dict(zip("abc", point, strict=True)))


MISUSES = {
    "a negative order": lambda: kernel.power_series("exp", a, -1, 0),
    "a negative start": lambda: kernel.power_series("exp", a, 0, -1),
    "the index as a parameter": lambda: kernel.power_series("exp", tables.K, 0, 0),
    "the argument as a parameter": lambda: kernel.gauss_integral(1, X, b, "cos", c),
    "the variable as a parameter": lambda: kernel.euler_integral(tables.U, a, b),
    "a vector as a parameter": lambda: kernel.power_series("exp", T.Sym("A", T.Sort.VECTOR), 0, 0),
    "a binomial of a real power": lambda: kernel.binomial_series(a, b, 0, 0),
    "a binomial of a negative order": lambda: kernel.binomial_series(a, n, -1, 0),
    "the harmonic series": lambda: kernel.reciprocal_powers("all", 1, 0),
    "an odd zeta": lambda: kernel.reciprocal_powers("all", 3, 0),
    "a negative zeta": lambda: kernel.reciprocal_powers("all", -2, 0),
    "an odd zeta for Planck": lambda: kernel.planck_integral(2, a, False),
    "a negative moment": lambda: kernel.gauss_integral(-1, a, b, "cos", c),
    "another wave": lambda: kernel.gauss_integral(0, a, b, "exp", c),
    "half of an odd integrand": lambda: kernel.gauss_integral(1, a, T.ZERO, "cos", c, True),
    "half of a shifted bell": lambda: kernel.gauss_integral(0, a, b, "cos", c, True),
}


@pytest.mark.parametrize("misuse", MISUSES)
def test_a_table_refuses(misuse):
    with pytest.raises(Rejected):
        MISUSES[misuse]()


@pytest.mark.parametrize(
    ("outer", "inner"),
    [("exp(-y**2)", "a*x + 1"), ("y*sin(y)", "x**2"), ("arctan(y)/a", "cos(3*x)"), ("y**2", "y*x")],
)
def test_substitution_needs_no_monotony(f, is_right, outer, inner):
    entry = kernel.substitution(f(f"integral({outer}, y, 0, 1)"), T.swap(f(inner), {f("x"): X}), b, c)
    assert is_right(entry, a=-1.5, b=-1, c=1.5, y=0.4)


@pytest.mark.parametrize(
    ("outer", "inner"),
    [
        *((f"integral({each}, y, 0, 1)", "x") for each in ("1/y", "ln(y)", "sqrt(y)", "tan(y)", "Gamma(y)")),
        *(("integral(y, y, 0, 1)", each) for each in ("1/x", "tan(x)", "abs(x)", "x**a", "arcsin(x)")),
        ("integral(y, y, 0, 1)", "total(x**k, k, 0, inf)"),
        ("integral(x*y, y, 0, 1)", "x"),
        ("total(k, k, 0, 1)", "x"),
    ],
)
def test_substitution_refuses_what_may_jump_or_is_no_integral(f, outer, inner):
    with pytest.raises(Rejected):
        kernel.substitution(*(T.swap(f(each), {f("x"): X}) for each in (outer, inner)), T.ZERO, T.ONE)
