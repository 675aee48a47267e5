"""The rules that give a limit its value, and power series against mpmath."""

from collections import Counter
from random import Random

import pytest
from mpmath import mp

from kepler_sym import kernel
from kepler_sym import terms as T
from kepler_sym.kernel import Approach, Fading, Rejected
from kepler_sym.kernel.series import H
from kepler_sym.prover import by_series, evidently

m = T.Sym("m", T.Sort.INTEGER)
a, y, z = map(T.Sym, "ayz")
MINUS_ONE = T.number(-1)
DEPTH = 6


@pytest.mark.parametrize(
    ("limit", "answer", "conditions", "degree"),
    [
        ("above(sin(x)/x, x, 0)", "1", [], 1),
        ("below((1 - cos(a*x))/x**2, x, 0)", "a**2/2", [], 1),
        ("above(abs(x)/x, x, 0)", "1", [], 1),
        ("below(abs(x)/x, x, 0)", "-1", [], 1),
        ("below(arctan(1/x), x, 0)", "-pi/2", [], 1),
        ("above((x**3 - a**3)/(x - a), x, a)", "3*a**2", [], 1),
        ("above(sin(x)/(a*x), x, 0)", "1/a", ["a != 0"], 1),
        ("above((exp(x) - a)/x, x, 0)", "1", ["a == 1"], 1),
        ("above(sin(sqrt(x))/sqrt(x), x, 0)", "1", [], 2),
        ("above((at(p, a + x) - at(p, a))/x, x, 0)", "at(D(p), a)", [], 1),
        ("limit(sqrt(x**2 + x) - x, x, inf)", "1/2", [], 1),
        ("limit(x/sqrt(x**2 + 1), x, -inf)", "-1", [], 1),
        ("limit((1 + a/n)**2*n/(n + 1), n, inf)", "1", [], 1),
        ("limit((1 + 1/x)**x, x, inf)", "e", [], 1),
    ],
)
def test_a_limit_is_the_constant_term_and_nothing_else(f, limit, answer, conditions, degree):
    conditions = [*map(f, conditions)]
    theorem = by_series(f(limit), f(answer), conditions, DEPTH, degree)
    assert theorem.statement == T.Implies(T.And(tuple(conditions)), f(f"{limit} == {answer}"))
    with pytest.raises(Rejected, match="does not reach"):
        by_series(f(limit), f(f"{answer} + 1"), conditions, DEPTH, degree)
    if conditions:
        with pytest.raises(Rejected, match="does not reach"):
            by_series(f(limit), f(answer), [], DEPTH, degree)


@pytest.mark.parametrize(
    ("limit", "answer"),
    [
        ("limit(abs(x)/x, x, 0)", "1"),
        ("above(1/x, x, 0)", "0"),
        ("above(a/x + 1, x, 0)", "1"),
        ("above(sin(1/x), x, 0)", "0"),
        ("above(ln(x), x, 0)", "0"),
        ("above(exp(1/x), x, 0)", "1"),
        ("below(sqrt(x), x, 0)", "0"),
        ("above(sqrt(-x**2), x, 0)", "0"),
        ("above(0*ln(x - 1), x, 0)", "0"),
        ("above(arcsin(1 + x), x, 0)", "pi/2"),
        ("above(x/(x - x), x, 0)", "0"),
        ("above(x/(sin(x)**2 + cos(x)**2 - 1), x, 0)", "0"),
        ("above(x/(x + sin(a)**2 + cos(a)**2 - 1), x, 0)", "0"),
        ("above((a*x + x**2)/(a*x + 2*x**2), x, 0)", "1"),
        ("above(arctan(a/x), x, 0)", "pi/2"),
        ("above(abs(a + x), x, 0)", "a"),
        ("above(1, x, 1/a)", "1"),
        ("above(x, x, 0)", "0/a"),
        ("above(x, x, 0)", "x"),
        ("above(total(x*(1 - x)**k, k, 0, inf), x, 0)", "0"),
        ("above(integral(x*exp(-x*y), y, 0, inf), x, 0)", "0"),
        ("above(limit(exp(-x*y), y, inf), x, 0)", "1"),
        ("limit((-1)**n, n, inf)", "1"),
        ("limit(total(1/n, k, 1, n), n, inf)", "0"),
        ("above(n, n, 0)", "0"),
        ("above(p, p, 0)", "0"),
    ],
)
def test_a_false_limit_has_no_series(f, limit, answer):
    for degree in (1, 2):
        with pytest.raises(Rejected):
            by_series(f(limit), f(answer), [], DEPTH, degree)


@pytest.mark.parametrize(("depth", "degree"), [(1, 1), (2, 1), (3, 1), (DEPTH, 0), (DEPTH, -1)])
def test_terms_that_are_not_known_are_not_zero(f, depth, degree):
    with pytest.raises(Rejected):
        by_series(f("above((x - sin(x))/x**3, x, 0)"), T.ZERO, [], depth, degree)


@pytest.mark.parametrize("name", [H, T.Sym("#value0")])
def test_the_names_of_a_series_are_the_kernels_own(f, name):
    with pytest.raises(Rejected):
        by_series(T.Limit(T.Add((name, f("sin(x)"))), f("x"), T.ZERO, 1), T.ZERO, [], DEPTH)


def test_what_is_not_understood_may_jump():
    with pytest.raises(Rejected, match="not known what"):
        step = T.Opaque("step", (y,))
        by_series(T.Limit(step, y, T.ZERO, 1), T.At(step, (y,), (T.ZERO,)), [], DEPTH)


SHAPES = ["({} + {})", "({} - {})", "({} * {})", "({} / {})"] * 2 + ["({})**2", "({})**3", "(1/{})"]
SHAPES += [f"{each}({{}})" for each in ("sqrt", "abs", "exp", "ln", "sin", "cos", "tan", "arctan", "arcsin")]
SHAPES += ["root({}, 3)", "ln(1 + {})", "sqrt(1 + {})", "sinh({})", "erf({})", "(exp({}) - 1)"]


def grown(chance, depth):
    if not depth:
        return chance.choice(["x", "x", "x", "x**2", "(-x)", "(2*x)", "1", "2", "(1/2)"])
    return chance.choice(SHAPES).format(*(grown(chance, chance.randrange(depth)) for _ in range(2)))


def series_at_atoms(value, limit):
    """The series of the body: its exponents, and each coefficient as a number."""

    def problem(lowering):
        series = kernel.expanded(limit, expansion := kernel.Expansion(lowering, 5), 1)
        atoms = []

        def number(poly):
            return mp.fsum(
                mp.mpf(int(c.p)) / int(c.q) * mp.fprod(x ** int(n) for x, n in zip(atoms, ns, strict=False))
                for ns, c in poly.terms()
            )

        for atom in lowering.atoms:
            x = atom.arg and number(atom.arg.top) / number(atom.arg.bottom)
            term = T.Root(y, atom.degree) if atom.kind == "root" else T.Call(atom.kind, y)
            atoms.append(value(term, y=abs(x) if atom.kind == "ln" else x) if atom.arg else value(atom.term))
            if isinstance(atoms[-1], mp.mpc):
                raise Rejected("an atom has no value")
        for guard in (lowering.guards[each.number] for each in expansion.guards):
            x = mp.chop(number(guard.poly))
            if not guard.signs & (kernel.POSITIVE if x > 0 else kernel.NEGATIVE if x < 0 else kernel.NULL):
                raise Rejected("a guard fails")
        return series, [number(each.top) / number(each.bottom) for each in series.coefficients]

    multiples = {}
    while True:
        try:
            return problem(kernel.Lowering(40, {}, multiples))
        except kernel.Again:
            continue


@pytest.mark.parametrize("seed", range(3))
def test_a_random_term_differs_from_its_series_by_the_remainder(f, value, seed):
    """At h = 10⁻²⁰, an error in the last coefficient is 10²⁰ times the remainder."""
    chance, seen = Random(seed), Counter()
    with mp.workdps(500):
        h = mp.mpf(10) ** -20
        for _ in range(150):
            body, side = grown(chance, 3), chance.choice((-1, 1))
            place = chance.choice(["0", "0", "0", "1", "1/2", "inf" if side < 0 else "-inf"])
            try:
                series, numbers = series_at_atoms(value, T.Limit(f(body), f("x"), f(place), side))
            except (Rejected, ZeroDivisionError):
                continue
            exact = value(body, x=-side / h if "inf" in place else value(place) + side * h)
            known = mp.fsum(each * h**n for n, each in enumerate(numbers, series.valuation))
            assert isinstance(exact, mp.mpf), (body, place, side)
            assert abs(exact - known) < 1e9 * max([1, *map(abs, numbers)]) * h**series.order, (body, place)
            seen.update(["tried", series.valuation])
    assert seen["tried"] > 80 and seen[-1] and seen[1] and seen[2]


def approach(f, outer, **part):
    return Approach(f(outer), ((y, Fading(**part)),))


@pytest.mark.parametrize(
    ("limit", "outer", "part", "answer"),
    [
        ("limit(x**2*exp(-x), x, inf)", "y", {"power": T.TWO, "rate": T.ONE}, 0),
        ("limit(1/(2 + exp(x)), x, -inf)", "1/(2 + y)", {"rate": T.ONE}, 0.5),
        ("limit(3 + sin(x)/x, x, inf)", "3 + y", {"power": MINUS_ONE, "waves": (T.Call("sin", z),)}, 3),
        ("above(x*ln(x), x, 0)", "-y", {"power": MINUS_ONE, "logs": 1}, 0),
        ("below(exp(1/x), x, 0)", "y", {"rate": T.ONE}, 0),
        ("limit(1/ln(x), x, inf)", "y", {"logs": -1}, 0),
        ("limit(erf(x), x, inf)", "1 + y", {"power": MINUS_ONE, "angle": (T.ONE, T.ZERO), "curve": "erf"}, 1),
    ],
)
def test_a_function_of_parts_that_fade(f, shown, value, limit, outer, part, answer):
    claim = f(limit), approach(f, outer, **part), z
    evidence = shown(kernel.approaching(*claim)[0])
    theorem = kernel.fading(*claim, evidence)
    assert (theorem.statement.lhs, value(theorem.statement.rhs)) == (f(limit), answer)
    with pytest.raises(Rejected, match="not what the rule demands"):
        kernel.fading(f(limit), approach(f, f"{outer} + 1", **part), z, evidence)


@pytest.mark.parametrize(
    ("limit", "outer", "part"),
    [
        ("limit(x, x, inf)", "y", {"power": T.ONE}),
        ("limit(1, x, inf)", "y", {}),
        ("limit(ln(x), x, inf)", "y", {"logs": 1}),
        ("limit(x/ln(x), x, inf)", "y", {"logs": -1, "power": T.ONE}),
        ("limit(exp(-a*x), x, inf)", "y", {"rate": a}),
        ("limit(exp(-x), x, -inf)", "y", {"rate": T.ONE}),
        ("above(exp(1/x), x, 0)", "y", {"rate": T.ONE}),
        ("limit(sqrt(-1/x), x, inf)", "sqrt(-y)", {"power": MINUS_ONE}),
        ("limit(arctan(-x), x, inf)", "pi/2 + y", {"power": MINUS_ONE, "angle": (MINUS_ONE, T.ZERO)}),
        ("limit(1, x, inf)", "y", {"power": MINUS_ONE, "waves": (T.Call("sin", T.Root(T.Neg(z))),)}),
    ],
)
def test_what_does_not_fade_has_no_evidence(f, prove, limit, outer, part):
    assert not prove(T.And(tuple(kernel.approaching(f(limit), approach(f, outer, **part), z)[0])))


@pytest.mark.parametrize(
    ("limit", "outer"), [("limit(x, x, inf)", "1/y"), ("limit(sin(x), x, inf)", "sin(1/y)")]
)
def test_a_function_of_fading_parts_must_have_a_value_at_zero(f, prove, limit, outer):
    with pytest.raises(Rejected, match="divides by zero"):
        prove(T.And(tuple(kernel.approaching(f(limit), approach(f, outer, power=MINUS_ONE), z)[0])))


@pytest.mark.parametrize(
    ("limit", "outer", "part", "point", "complaint"),
    [
        ("limit(sin(pi*x), x, inf)", "0", {"rate": T.ONE}, m, "must be a real number"),
        ("limit(x - z, x, inf)", "0", {"rate": T.ONE}, z, "not an arbitrary point"),
        ("limit(x, x, inf)", "z", {"rate": T.ONE}, z, "not an arbitrary point"),
        ("limit(exp(-1), x, inf)", "y", {"rate": T.Div(T.ONE, z)}, z, "not an arbitrary point"),
        ("limit(1/x, x, inf)", "y", {"power": MINUS_ONE}, T.TIME, "must be a constant"),
        ("limit(exp(-1/x), x, 0)", "y", {"rate": T.ONE}, z, "known side"),
        ("limit(exp(-1), x, inf)", "y", {"rate": T.ONE, "degree": 0}, z, "may grow"),
        ("limit(1, x, inf)", "y", {"rate": T.ONE, "waves": (T.Call("exp", z),)}, z, "may grow"),
        ("limit(1, x, inf)", "total(y*(1 - y)**k, k, 0, inf)", {"rate": T.ONE}, z, "may jump"),
        ("limit(1, x, inf)", "integral(y*exp(-y*c), c, 0, inf)", {"rate": T.ONE}, z, "may jump"),
    ],
)
def test_a_malformed_approach_is_rejected(f, limit, outer, part, point, complaint):
    with pytest.raises(Rejected, match=complaint):
        kernel.approaching(f(limit), approach(f, outer, **part), point)


def test_a_sequence_is_approached_through_whole_numbers(f, shown):
    claim = f("limit(sin(pi*n), n, inf)"), Approach(T.ZERO, ()), m
    assert kernel.fading(*claim, shown(kernel.approaching(*claim)[0])).statement == T.Rel(
        "=", claim[0], T.ZERO
    )


def test_nothing_may_be_assumed_of_the_point(f, shown):
    claim = f("limit(x, x, inf)"), Approach(T.TWO, ()), z
    with pytest.raises(Rejected, match="not an arbitrary point"):
        kernel.fading(*claim, shown(kernel.approaching(*claim)[0], "z == 2"))


def test_a_limit_from_both_sides_needs_both(f, given):
    def follows(*values):
        sides = [given(f"{side}(at(p, x), x, 0) == {each}") for side, each in values]
        both = kernel.both_sides(limit := f("limit(at(p, x), x, 0)"))
        agree = evidently(both.statement.condition, sides)
        return evidently(T.Rel("=", limit, T.ONE), [kernel.apply(both, agree), *sides])

    assert follows(("below", 1), ("above", 1))
    for values in ([("below", -1), ("above", 1)], [("above", 1)], [("below", 1)]):
        with pytest.raises(Rejected):
            follows(*values)


@pytest.mark.parametrize("limit", ["above(x, x, 0)", "below(x, x, 0)", "limit(1/x, x, inf)"])
def test_a_limit_from_one_side_has_no_other(f, limit):
    with pytest.raises(Rejected, match="from one side"):
        kernel.both_sides(f(limit))
