"""Each way of writing a line gives the line that an author would expect."""

import pytest
from sympy import Symbol, cos, exp, pi, sin, sqrt

from kepler_sym import (
    Derivation,
    DerivationError,
    Result,
    constants,
    cross,
    derivation,
    derivative,
    during,
    equal,
    implies,
    rate,
    t,
    varying,
    vector,
)
from kepler_sym.notation.write.plain import to_plain

a, b, c, t_0, t_1, t_2 = constants("a b c t_0 t_1 t_2")
k, w = constants("k w", positive=True)
x, y = varying("x"), varying("y")
p, q, n = vector("p", t), vector("q", t), vector("n")


@pytest.fixture
def d():
    return Derivation(Result("Scratch", lambda d: None), globals())


@pytest.mark.parametrize(
    ("start", "move", "expected", "reversible"),
    [
        ("a + b = c", lambda s: s.solve_for(a), "a = c − b", True),
        ("k^2 = 4 w^2", lambda s: s.solve_for(k), "k = 2w", True),
        ("a = b", lambda s: s.multiply(c), "ac = bc", False),
        ("k a = k b + k", lambda s: s.divide(k), "a = 1 + b", True),
        ("a < b", lambda s: s.multiply(-k), "−ak > −bk", True),
        ("a = b", lambda s: s.subtract(b), "a − b = 0", True),
        ("a = b", lambda s: s.add(s), "2a = 2b", True),
        ("c = (a + b)^2", lambda s: s.expand(), "c = a² + 2ab + b²", True),
        ("c = a^2 - b^2", lambda s: s.factor(), "c = (a − b)(a + b)", True),
        ("c = (k^2 + k)/k", lambda s: s.simplify(), "c = 1 + k", True),
        ("y = a x + b x", lambda s: s.collect(x), "y = (a + b)x", True),
        ("y = x^2", lambda s: s.differentiate(), "ẏ = 2xẋ", False),
        (r"\dot x = a", lambda s: s.integrate(), "x − x(t₀) = a(t − t₀)", False),
        ("y = x^2", lambda s: s.at(t_0), "y(t₀) = x(t₀)²", False),
        (r"\vec p = k \vec q", lambda s: s.dot(n), "p⃗ · n⃗ = k q⃗ · n⃗", False),
        (r"\vec p = k \vec q", lambda s: s.cross(q), "q⃗ × p⃗ = 0⃗", False),
    ],
)
def test_sympy_computes_the_next_line(d, start, move, expected, reversible):
    first = d.suppose(start)
    step = move(first)
    assert to_plain(step.formula) == expected
    assert step.is_equivalence == reversible
    assert step.uses[0] is first
    assert step.reason


def test_a_substitution_cites_both_lines(d):
    square, value = d.suppose(equal(y, x**2)), d.suppose(equal(x, 2 * a))
    step = square.substitute(value)
    assert (to_plain(step.formula), step.uses) == ("y = 4a²", (square, value))


def test_a_line_is_printed_from_its_theorem(d):
    assert d.show(r"2\tfrac12 = 5/2").latex == r"2 + \frac{1}{2} = 5/2"


def test_a_declared_sign_reaches_the_theorem(d):
    assert [to_plain(each) for each in d.show(r"\sqrt{k^2} = k").theorem.assumptions] == ["k > 0"]


def test_a_constant_names_a_conserved_quantity(d):
    motion = d.axiom(equal(rate(x), -k * x))
    amplitude = d.define(c, x * exp(k * t), using=[motion])
    assert d.show(equal(x, c * exp(-k * t)), using=[c]).uses == (amplitude,)


def test_an_identity_is_applied_to_other_vectors(d):
    swapped = d.show(equal(cross(p, q), -cross(q, p)))
    assert to_plain(d.apply(swapped, {q: k * n}).formula) == "p⃗ × kn⃗ = −kn⃗ × p⃗"


def test_an_angle_exists_even_at_the_origin(d):
    size = d.define(c, sqrt(a**2 + b**2))
    phase = d.angle(Symbol("delta"), (a, b), c, using=[size])
    shifted = d.show(equal(a * cos(t) + b * sin(t), c * cos(t - Symbol("delta"))), using=[phase])
    assert not shifted.theorem.assumptions


def test_an_instant_and_an_integral(d):
    d.suppose(during(t, t_1))
    ends = d.suppose(r"x(t_0) = 0, x(t_1) = 4")
    middle = d.instant(t_2, equal(x, pi), (t_0, t_1), using=[ends])
    area = d.show(equal(derivative(x**2), 2 * x * rate(x))).integrate(t_0, t_2, evaluate=False)
    assert to_plain(area.substitute(middle, ends[0]).formula).endswith("dt = π²")


def test_a_hypothesis_becomes_a_condition():
    @derivation("Cases")
    def cases(d):
        negative = d.suppose(a < 0)
        below = d.show("|a| = -a").discharge(negative)
        positive = d.suppose(a >= 0)
        above = d.show("|a| = a").discharge(positive)
        return d.show("|a|^2 = a^2", using=[below, above])

    assert cases.assumptions == ()


def test_a_hypothesis_that_is_established_is_gone():
    @derivation("General")
    def general(d):
        return d.suppose(equal(y, 2 * x)).named("doubled").differentiate()

    @derivation("Particular")
    def particular(d):
        d.establish(general.line("doubled"), using=[d.define(y, x + x)])
        return d.recall(general)

    assert len(general.assumptions) == 1
    assert (particular.assumptions, particular.relation) == ((), general.relation)


def test_a_hidden_line_passes_on_its_sources_and_its_prose(d):
    first = d.suppose("a = b")
    d.say("Now double it.")
    last = first.add(c).hide().multiply(2)
    assert (last.sources, last.prose) == ([first], "Now double it.")
    with pytest.raises(DerivationError, match="must see each hypothesis"):
        first.hide()


def test_a_result_is_verified_once_and_only_when_used():
    runs = []

    @derivation("Lazy")
    def lazy(d):
        runs.append(1)
        return d.show(implies(a > 1, a**2 > 1))

    assert (runs, repr(lazy)) == ([], "<lazy: not yet verified>")
    assert lazy.relation.args[0] == (Symbol("a") > 1)
    assert lazy._repr_latex_().startswith("$$a > 1")
    assert runs == [1]
