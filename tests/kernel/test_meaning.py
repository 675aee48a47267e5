"""What terms mean to the algebra rule. Each true claim has a false neighbour."""

from itertools import pairwise

import pytest

from kepler_sym import kernel
from kepler_sym.kernel.errors import Rejected, TooLarge
from kepler_sym.prover import evidently
from kepler_sym.terms import (
    IMAGINARY,
    ONE,
    ZERO,
    Add,
    At,
    Call,
    Integral,
    Mul,
    Opaque,
    Rel,
    Root,
    Sym,
    Unit,
    Vec,
)

NEIGHBOURS = [
    # A relation is true only where it is defined. "Premises |- goal".
    ("x != 0 |- x/x == 1", "x/x == 1"),
    ("x != 0 |- 0*(1/x) == 0", "0*(1/x) == 0"),
    ("x**0 == 1", "(1/x)**0 == 1"),
    ("y == 1/x |- x != 0", "y == x**2 |- x != 0"),
    ("x != 0 |- 1/(1/x) == x", "1/(1/x) == x"),
    ("1/x > 0 or not 1/x > 0", "1/x > 0 or 1/x <= 0"),
    ("not 1/x > 0 |- x <= 0", "not 1/x > 0 |- x < 0"),
    ("not sqrt(x) >= 0 |- x < 0", "not sqrt(x) >= 0 |- 1 == 0"),
    ("implies(ln(x) == y, x > 0)", "implies(ln(x) == y, y > 0) |- x > 0"),
    ("iff(defined(arcsin(x)), x**2 <= 1)", "iff(defined(arcsin(x)), x**2 < 1)"),
    ("iff(defined(tan(x)), cos(x) != 0)", "defined(tan(x))"),
    ("x != 0 |- at(p, x/x) == at(p, 1)", "at(p, x/x) == at(p, 1)"),
    ("x != 0 |- at(a, 1/x) == a", "at(a, 1/x) == a"),
    ("p > 0 |- D(ln(p)) == D(p)/p", "p != 0 |- D(ln(p)) == D(p)/p"),
    # Definitions are unfolded, and may go round in a circle.
    ("x == y + 1; y == 2*x |- x == -1", "x == y + 1; y == 2*x |- x == 1"),
    ("x == at(p, x) |- at(p, x) == x", "x == at(p, x); y == at(p, y) |- x == y"),
    ("x == y |- at(p, x) == at(p, y)", "at(p, x) == at(p, y) |- x == y"),
    ("implies(t == 0, p == at(p, 0))", "implies(t == 0, D(p) == 0)"),
    ("implies(p == 0, p*q == 0)", "implies(p == 0, D(p) == 0)"),
    # Roots.
    ("sqrt(x**2) == abs(x)", "sqrt(x**2) == x"),
    ("x >= 0 |- sqrt(x)**2 == x", "sqrt(x)**2 == x"),
    ("x**2 == y**2; x > 0; y > 0 |- x == y", "x**2 == y**2 |- x == y"),
    ("x >= 0; y >= 0 |- sqrt(x*y) == sqrt(x)*sqrt(y)", "x*y >= 0 |- sqrt(x*y) == sqrt(x)*sqrt(y)"),
    ("root(-8, 3) == -2", "root(x, 3) >= 0"),
    ("root(x, 3)**3 == x", "root(x**2, 6) == root(x, 3)"),
    ("x <= 0 |- sqrt(-12*x) == 2*sqrt(3)*sqrt(-x)", "x <= 0 |- sqrt(-12*x) == 2*sqrt(-x)"),
    ("sqrt(3/8) == sqrt(6)/4", "sqrt(3/8) == sqrt(6)/8"),
    # Exponentials, logarithms and powers.
    ("x > 0; y > 0 |- ln(x*y) == ln(x) + ln(y)", "x*y > 0 |- ln(x*y) == ln(x) + ln(y)"),
    ("x != 0 |- ln(x**2) == 2*ln(abs(x))", "x != 0 |- ln(x**2) == 2*ln(x)"),
    ("x < 0 |- exp(ln(x**2)/2) == -x", "x < 0 |- exp(ln(x**2)/2) == x"),
    ("ln(exp(x)) == x", "exp(ln(x)) == x"),
    ("exp(x/2)*exp(x/3) == exp(5*x/6)", "exp(x/2)*exp(x/3) == exp(x/6)"),
    ("x > 0 |- x**a*x**b == x**(a + b)", "x != 0 |- x**a*x**b == x**(a + b)"),
    ("(-1)**(2*n) == 1", "(-1)**(2*a) == 1"),
    # Angles.
    ("sin(n*pi) == 0", "sin(a*pi) == 0"),
    ("sin(n*k*pi) == 0", "sin(n*pi**2) == 0"),
    ("cos(x + 2*n*pi) == cos(x)", "cos(x + n*pi) == cos(x)"),
    ("cos(n*(n + 1)*pi) == 1", "cos(n*k*pi) == cos(n*pi)*cos(k*pi)"),
    ("4*cos(pi/5) == 1 + sqrt(5)", "4*cos(pi/5) == 1 - sqrt(5)"),
    ("sin(-7*pi/6) == 1/2", "sin(7*pi/6) == 1/2"),
    ("sin(x)**2 == 1 - cos(x)**2", "sin(x) == sqrt(1 - cos(x)**2)"),
    ("x == y |- sin(x) == sin(y)", "sin(x) == sin(y); cos(x) == cos(y) |- x == y"),
    ("sin(x) == sin(y) |- cos(x)**2 == cos(y)**2", "sin(x)**2 == sin(y)**2 |- cos(x) == cos(y)"),
    ("tan(arctan(x)) == x", "cos(x) != 0 |- arctan(tan(x)) == x"),
    # Signs.
    ("x*y > 0; y < 0 |- x < 0", "x*y >= 0; y <= 0 |- x <= 0"),
    ("x*y**2 > 0 |- x > 0", "x*y**2 >= 0 |- x >= 0"),
    ("x**2 + y**2 + 1 > 0", "x**2 + y**2 > 0"),
    ("x*y == 0; y != 0 |- x == 0", "x*y == 0 |- x == 0"),
    ("n > 0 |- n >= 1", "a > 0 |- a >= 1"),
    # Vectors.
    ("cross(A, cross(B, C)) == B*dot(A, C) - C*dot(A, B)", "cross(A, B) == cross(B, A)"),
    ("A != 0 |- abs(A) > 0", "A != 0 |- dot(A, vec(1, 0, 0)) != 0"),
    ("A == B |- dot(A, C) == dot(B, C)", "dot(A, C) == dot(B, C); C != 0 |- A == B"),
    # Derivatives and integrals.
    ("D(u) == D(u, theta)*D(theta)", "D(u) == D(u, theta)"),
    ("D(theta) != 0 |- D(p, theta) == D(p)/D(theta)", "D(p, theta)*D(theta) == D(p)"),
    ("d(h) == partial(h, s)*d(s) + partial(h, t)*d(t)", "d(h) == partial(h, t)*d(t)"),
    ("D(at(p, 2*t)) == 2*at(D(p), 2*t)", "D(at(p, 2*t)) == at(D(p), 2*t)"),
    ("D(abs(R)**4) == 4*dot(R, R)*dot(R, D(R))", "D(abs(R)**2) == 0 |- R != 0"),
    ("p != 0 |- D(abs(p)) == p*D(p)/abs(p)", "defined(D(abs(p)))"),
    ("y == integral(p, t, 0, t) |- D(integral(p, t, 0, t)) == p", "defined(integral(1/t, t, -1, 1))"),
    ("y == integral(x, x, 0, 1) |- y == integral(z, z, 0, 1)", "y == integral(x, x, 0, 1); x == 0 |- y == 0"),
    ("during(t0) |- during(t0)", "during(t0) |- during(t1)"),
    ("g == j**2; during(2, j) |- at(g, 2, j) == 4", "g == j**2; during(2, j) |- at(g, 2, j) == 2"),
]


def attempt(prove, text):
    premises, _, goal = text.rpartition("|-")
    return prove(goal.strip(), *(each.strip() for each in premises.split(";") if each.strip()))


@pytest.mark.parametrize(("true", "false"), NEIGHBOURS)
def test_the_true_claim_is_proved_and_the_false_is_not(prove, true, false):
    assert attempt(prove, true)
    assert attempt(prove, false) is None


@pytest.mark.parametrize(
    "text",
    [
        *("A == x", "A + x == A + x", "A*B == B*A", "x/A == x/A", "A**3 == A**3", "sin(A) == sin(A)"),
        *("A > 0", "A <= A", "dot(x, y) == 0", "vec(A, 0, 0) == 0", "x/0 == x/0", "ln(0) == ln(0)"),
        *("inf == inf", "factorial(x) == factorial(x)", "D(p, a) == 0", "D(p, R) == 0", "d(a) == 0"),
        "partial(D(theta), theta) == 0",
        "at(p, 0, theta) == at(p, 0, theta)",
        "at(integral(p, t), 0) == at(integral(p, t), 0)",
        "D(integral(h, s, 0, 1)) == 0",
        # The inner integral is 1, except where x = 0.
        "D(integral(integral(x**2*exp(-x**2*y), y, 0, inf), x, 0, t)) == 1",
        "at((-1)**n, 1/2, n) == 0",
        "D(sin(pi*j), j) == 0",
        "mystery(-x) == -mystery(x)",
        "x*vec(1, 2) == x",
    ],
)
def test_a_formula_with_no_meaning_is_not_even_a_premise(f, given, text):
    with pytest.raises(Rejected):
        evidently(f(text), [given(text)])


def test_nor_is_a_node_that_the_kernel_does_not_know(f):
    x, t = f("x"), f("t")
    for term in (
        *(IMAGINARY, Unit("m", ONE, None), Add(()), Root(x, 0), At(x, (t,), ()), Vec((x,))),
        *(Call("sin", x, x), Sym("v", of=(t,), variable=True)),
    ):
        with pytest.raises(Rejected):
            evidently(Rel("=", term, term), [])
    with pytest.raises(Rejected):
        evidently(Rel("~", x, x), [])


def test_a_bound_variable_cannot_be_named_from_outside(f):
    bound, x, limits = Sym("#0"), f("x"), (ZERO, ONE)
    area = Integral(x, x, limits)

    def same(left, right, *more):
        premises = [kernel.assume(each) for each in (Rel("=", left, f("a")), Rel("=", right, f("b")), *more)]
        return evidently(Rel("=", left, right), premises)

    assert same(area, Integral(bound, bound, limits))
    for captured in (
        lambda: same(area, Integral(bound, x, limits)),
        lambda: same(area, Integral(f("5"), x, limits), Rel("=", bound, f("5"))),
        lambda: same(
            f("integral(integral(x*x, x, 0, 1), y, 0, 1)"),
            Integral(Integral(Mul((bound, x)), x, limits), bound, limits),
        ),
    ):
        with pytest.raises(Rejected, match="bound variable"):
            captured()


def test_no_term_can_pass_for_an_instant(f):
    during = f("during(t0)")
    with pytest.raises(Rejected):
        evidently(during, [kernel.assume(Rel("!=", Opaque(repr(during)), ZERO))])


def test_equal_terms_have_one_meaning_whichever_zero_they_hold(f):
    for name, zero in (("v1", ZERO), ("v2", f("0"))):
        root = Root(Mul((zero, Sym(name, of=(f("t"),)))))
        with pytest.raises(Rejected):
            evidently(Rel("=", kernel.rate(root, f("t")), ZERO), [])


@pytest.mark.parametrize(
    "text",
    [
        "x**1000000",
        "2**2**2**2**2**2",
        "(a + b + c + x + y + z)**60",
        "sqrt(3**5000)",
        "root(x, 10000000)",
        "tanh(" * 14 + "x" + ")" * 14,
        "D(D(D(exp(sin(p))*ln(q), t, 8), t, 8), t, 8)",
        " + ".join(f"(at(p, {i}) + at(q, {i}) + at(w, {i}))" for i in range(90)),
    ],
    ids=lambda text: text[:20],
)
def test_work_is_bounded(f, text):
    with pytest.raises(TooLarge):
        evidently(f(f"{text} == 0"), [])


def test_repeated_squaring_is_bounded(f):
    names = [Sym(f"x{i}") for i in range(24)]
    squares = [kernel.assume(Rel("=", b, Mul((a, a)))) for a, b in pairwise(names)]
    for start in ([], [kernel.assume(Rel("=", names[0], f("3")))]):
        with pytest.raises(TooLarge):
            evidently(Rel(">=", names[-1], ZERO), start + squares)


def test_integrals_of_powers_are_not_merged_where_the_bases_may_be_negative(f):
    """At x = 2 and a = 1, one is 2 and the other −2."""
    areas = [Integral(f(body), f("t"), (ZERO, ONE)) for body in ("x**a", "(-x)**a")]
    with pytest.raises(Rejected):
        evidently(Rel("=", *areas), [kernel.assume(Rel("=", each, each)) for each in areas])


@pytest.mark.parametrize(
    ("goal", "givens"),
    [
        ("a > 0", ["limit(x, x, a**b) == 4"]),
        ("defined(limit(x, x, a**b))", ["limit(x, x, a**b) == 4"]),
        ("a > 0", ["limit(y*x, x, 1) == 4", "y == a**b"]),
    ],
)
def test_the_value_of_a_limit_gives_no_narrow_domain(f, given, goal, givens):
    """The givens hold at a = −2 and b = 2."""
    with pytest.raises(Rejected, match="does not reach"):
        evidently(f(goal), [*map(given, givens)])
