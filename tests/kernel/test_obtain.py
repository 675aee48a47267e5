"""A name is obtained once, for something that exists, and is never free again."""

import pytest

from kepler_sym import kernel
from kepler_sym.kernel.errors import Rejected
from kepler_sym.terms import And, Defined


@pytest.fixture
def define(f, given):
    """A definition whose evidence is assumed."""
    return lambda name, text: kernel.define(f(name), f(text), given(kernel.smooth(f(text))))


def test_define(f, prove):
    theorem = kernel.define(f("w"), f("1/p"), prove(kernel.smooth(f("1/p")), "p > 0"))
    assert (theorem.statement, theorem.assumptions) == (f("w == 1/p"), (f("p > 0"),))
    assert theorem.basis.names == {f("w")}


def test_a_denominator_must_be_proved_and_a_corner_ruled_out(f, prove):
    assert prove(kernel.smooth(f("1/p"))) is None
    assert prove(kernel.smooth(f("abs(p)"))) is None
    with pytest.raises(Rejected, match="not shown"):
        kernel.define(f("w"), f("abs(p)"), prove("defined(abs(p))"))


@pytest.mark.parametrize(
    ("name", "text", "why"),
    [
        ("x", "x + 1", "not fresh"),
        ("theta", "u", "not fresh"),
        ("x", "p", "does not vary"),
        ("w", "h", "does not vary"),
        ("x", "A", "wrong type"),
        ("n", "1/2", "cannot be obtained"),
        ("t", "0", "cannot be obtained"),
        ("u", "1", "function of variables"),
        ("w", "integral(abs(t), t, -1, t)", "may not be smooth"),
    ],
)
def test_define_refuses(define, name, text, why):
    with pytest.raises(Rejected, match=why):
        define(name, text)


def test_a_name_is_not_obtained_twice(define):
    assert kernel.conjoin(define("x", "1"), define("x", "1"))
    with pytest.raises(Rejected, match="twice"):
        kernel.conjoin(define("x", "1"), define("x", "2"))


def test_names_cannot_be_defined_in_a_circle(define):
    first, second = define("x", "y + 1"), define("y", "x + 1")
    for rule in (kernel.conjoin, kernel.cut):
        with pytest.raises(Rejected, match="both obtained and free"):
            rule(first, second)


def test_an_assumption_about_a_name_must_know_it_as_one(f, given, define):
    named = define("x", "1")
    assert kernel.conjoin(named, kernel.assume(f("x > 0"), named))
    with pytest.raises(Rejected, match="both obtained and free"):
        kernel.conjoin(named, given("x > 0"))


def test_a_name_is_not_instantiated(f, define):
    named = define("x", "y + 1")
    assert kernel.instantiate(named, {f("y"): f("z")}).basis.definitions == ((f("x"), f("x == z + 1")),)
    with pytest.raises(Rejected, match="not free"):
        kernel.instantiate(named, {f("x"): f("0")})
    with pytest.raises(Rejected, match="obtained name"):
        kernel.instantiate(named, {f("y"): f("x")})


def test_what_a_name_was_obtained_under_cannot_be_discharged(f, prove):
    named = kernel.define(f("x"), f("1/y"), prove(kernel.smooth(f("1/y")), "y != 0"))
    for theorem, assumption in (
        (named, "y != 0"),
        (kernel.cut(named, prove("y != 0", "y > 0")), "y > 0"),
        (kernel.instantiate(named, {f("y"): f("z")}), "z != 0"),
    ):
        assert theorem.assumptions == (f(assumption),)
        with pytest.raises(Rejected, match="obtained under"):
            kernel.discharge(theorem, f(assumption))


def test_instant(f):
    theorem = kernel.instant(f("t0"), f("t"))
    assert (theorem.statement, theorem.assumptions) == (f("during(t0)"), ())
    for name, variable in (("p", "t"), ("A", "t"), ("n", "t"), ("t", "t"), ("t0", "theta"), ("t0", "j")):
        with pytest.raises(Rejected):
            kernel.instant(f(name), f(variable))


def test_antiderivative(f, given):
    def obtain(name, rate, start, during="during(t0)"):
        evidence = given(And((kernel.smooth(f(rate)), Defined(f(start)))))
        return kernel.antiderivative(f(name), f(rate), f(start), evidence, given(during))

    assert obtain("w", "p", "a").statement == f("D(w) == p and at(w, t0) == a")
    for misuse in (
        *(("w", "w**2", "a"), ("w", "p", "at(w, 0) + 1"), ("w", "p", "q"), ("w", "h", "a"), ("x", "1", "a")),
        *(
            ("w", "R", "a"),
            ("R", "V", "a"),
            ("w", "p", "a", "during(t)"),
            ("w", "p", "a", "during(at(w, 0))"),
        ),
    ):
        with pytest.raises(Rejected):
            obtain(*misuse)
    with pytest.raises(Rejected, match="not shown"):
        kernel.antiderivative(f("w"), f("1/p"), f("a"), given("defined(a)"), given("during(t0)"))


def test_angle(f, given):
    unit, scaled = (kernel.angle(f("a"), given(f"x**2 + y**2 == {square}")) for square in ("1", "z**2"))
    assert unit.statement == f("cos(a) == x and sin(a) == y and -pi < a and a <= pi")
    assert scaled.statement == f("z*cos(a) == x and z*sin(a) == y and -pi < a and a <= pi")


@pytest.mark.parametrize(
    ("name", "pair"),
    [
        ("a", "x**2 + y**2 == 2"),
        ("a", "x**2 + y**4 == 1"),
        ("a", "x**2 + y**2 <= 1"),
        ("a", "p**2 + q**2 == 1"),
        ("w", "p**2 + q**2 == 1"),
        ("a", "A**2 + B**2 == 1"),
        ("a", "x**2 + y**2 == A**2"),
        ("x", "x**2 + y**2 == 1"),
    ],
)
def test_angle_refuses(f, given, name, pair):
    with pytest.raises(Rejected):
        kernel.angle(f(name), given(pair))


def test_crossing(f, given):
    def obtain(name, gap, last="during(t1)", shown=None):
        ends = f("during(t0)"), f(last)
        evidence = given(kernel.straddles(f(shown or gap), *ends))
        return kernel.crossing(f(name), f(gap), evidence, *map(given, ends))

    assert obtain("c", "p").statement == f("during(c) and at(p, c) == 0 and (c - t0)*(c - t1) <= 0")
    for misuse in (
        *(("c", "p - c"), ("t0", "p"), ("w", "p"), ("c", "h"), ("c", "R"), ("c", "p", "during(t)")),
        *(("c", "p", "during(t1, s)"), ("c", "1/p", "during(t1)", "p")),
    ):
        with pytest.raises(Rejected):
            obtain(*misuse)
