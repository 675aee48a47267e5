"""Each condition of a rule: a use that meets it replays, and its neighbour that does not is refused."""

from fractions import Fraction

import pytest
from mpmath import mp

from kepler_sym.replay.checker import (
    INFINITY,
    ONE,
    PI,
    TWO,
    ZERO,
    D,
    Refused,
    X,
    all_of,
    call,
    defined,
    frozen,
    implies,
    jet,
    node,
    number,
    rel,
    root,
    smooth,
    symbol,
)

from .writing import (
    a,
    algebra,
    assume,
    b,
    c,
    function,
    k,
    n,
    on_trust,
    p,
    q,
    replayed,
    s,
    step,
    t,
    w,
    written,
    x,
)

A, B = (["value", jet(each)] for each in (a, b))


def positive(term):
    return rel(term, ">", ZERO)


def zero(term):
    return rel(term, "=", ZERO)


def moment(instant):
    return assume(node("during", t, instant))


def define(name, value, *grounds):
    return step("define", rel(name, "=", value), on_trust(smooth(value), *grounds), name=name)


def discharge(condition, theorem):
    return step("discharge", implies(condition, theorem["statement"]), theorem)


def instantiate(shape, symbol, value):
    return step("instantiate", shape(value), assume(shape(symbol)), values=[[symbol, value]])


def both(*theorems):
    return step("conjoin", all_of(*(each["statement"] for each in theorems)), *theorems)


def freeze(instant):
    return step("at", defined(frozen(t, t, instant)), assume(defined(t)), moment(instant))


def unique(coefficient):
    evidence = all_of(zero(frozen(p, t, ZERO)), rel(D(p, t), "=", node("add", coefficient * p)))
    return step("unique", zero(p), assume(evidence), moment(ZERO), gap=p, coefficients=[coefficient])


def rising(curve, low, *grounds):
    u, v, slope = (node("at", f, X, at) for f, at in [(curve, low), (curve, b), (D(curve, X), s)])
    evidence = on_trust(all_of(implies(all_of(rel(low, "<", s), rel(s, "<", b)), positive(slope))), *grounds)
    conclusion = implies(all_of(rel(low, "<", b), defined(u), defined(v)), rel(v, ">", u))
    return step("mean_value", conclusion, evidence, point=s, function=curve, low=low, high=b, strictly=True)


def differentiate(term):
    return step("differentiate", zero(D(term, t)), assume(zero(term)), variable=t)


def evaluate(left, comparison, right):
    return step("evaluate", rel(left, comparison, right), unfoldings=[])


def nonzero_because(term, **tables):
    """a ≠ 0, because a term that divides by it is said to be positive. The tables name a as quotient 0."""
    claims = [["show", 0, "-+", [["given", 0]]], ["goal"]]
    return algebra(rel(a, "!=", ZERO), assume(positive(term)), refutation=claims, **tables)


def cancelled(*premises):
    """a/a = 1"""
    claims = [["show", 0, "-+", [["given", 0]]]] * len(premises)
    tables = {"atoms": [A], "polynomials": [[[1]]], "quotients": [["1", 0, 1], ["0", 1, 1]]}
    return algebra(rel(a / a, "=", ONE), *premises, refutation=[*claims, ["goal"]], **tables)


def named(bottom):
    """a − a = 0, with 0 written over this polynomial."""
    return algebra(rel(a, "=", a), atoms=[A, B], polynomials=[[[1]]], quotients=[["0", 2, bottom]])


def by_sum(comparison, coefficient):
    """The example of the page on proof files."""
    polynomials = [[[1]], [[1, 0, 1], [-1]], [[1, 0, 2], [-1]]]
    total = ["sum", [1, 3, 1], [-1, 2, 2], [coefficient, 2, 1]]
    claims = [
        ["show", 2, "+" if comparison == ">" else "0+", [["given", 0]]],
        ["show", 3, "+", [total]],
        ["goal"],
    ]
    tables = {"atoms": [A], "polynomials": polynomials, "quotients": [["1", 2, 1], ["1", 3, 1]]}
    return algebra(rel(a**TWO, ">", ONE), assume(rel(a, comparison, ONE)), refutation=claims, **tables)


def with_atoms(*atoms, splits=()):
    """A trivial goal, beside tables in which the quotients are the first atom, the second, and 4."""
    quotients = [["1", 0, 2], ["1", 1, 2], ["4", 2, 2]]
    return algebra(all_of(), atoms=atoms, polynomials=[[[1]]], quotients=quotients, splits=splits)


def unfolding(*equations):
    """a = a, with each equation unfolded from left to right."""
    unfoldings = [[i, 0, 0] for i in range(len(equations))]
    tables = {"atoms": [A, B], "polynomials": [[[1]]], "quotients": [["0", 2, 2], ["1", 1, 2]]}
    return algebra(rel(a, "=", a), *map(assume, equations), unfoldings=unfoldings, **tables)


def limit(body, place=ZERO):
    return node("limit", body, x, place, attributes=(1,))


def tends(body, value, *conditions):
    tables = {"polynomials": [[[1]]], "quotients": [["0", 0, 0], ["1", 0, 0]], "splits": [["angle", 0, []]]}
    statement = implies(all_of(*conditions), rel(limit(body), "=", value))
    return algebra(statement, **tables) | {"rule": "taylor", "depth": 3, "degree": 1}


def total_under_an_integral(y):
    return on_trust(
        defined(node("integral", node("sum", k * y, k, ONE, n, attributes=(False,)), y, ZERO, ONE))
    )


def decimal(text):
    return number(Fraction(text))


PAIRS = {
    "what is discharged varies": [discharge(each, assume(each)) for each in (positive(a), positive(p))],
    "a name was obtained under": [
        discharge(positive(each), define(w, root(a), assume(positive(a)))) for each in (b, a)
    ],
    "obtained with two meanings": [both(define(w, a), define(w, each)) for each in (a, b)],
    "also stands for anything": [both(define(w, a), assume(positive(each))) for each in (a, w)],
    "name is not fresh": [define(w, a), define(w, w + ONE)],
    "does not fit the name": [define(q, p), define(w, p)],
    "term may not be smooth": [define(q, node("integral", each, x, ZERO, t)) for each in (x, node("abs", x))],
    "a term may not be smooth": [define(q, function("o", *each, kind="opaque")) for each in ([], [t])],
    "a coefficient may not be": [unique(q**TWO), unique(q**b)],
    "that is not replaced": [instantiate(lambda y: zero(call("sin", PI * y)), each, c) for each in (a, n)],
    "not of the kind of its symbol": [instantiate(positive, each, t) for each in (p, a)],
    "value may not be smooth": [instantiate(positive, p, each) for each in (t * t, node("abs", t))],
    "change what a term means": [instantiate(lambda y, e=e: defined(y**e), a, c) for e in (TWO, b)],
    "or a bound symbol": [
        instantiate(lambda y: zero(node("integral", y, x, ZERO, ONE)), a, v) for v in (c, x)
    ],
    "not known to be surely defined": [freeze(a**TWO), freeze(a**b)],
    "may not be continuous": [unique(q), unique(limit(t / (t * t + x)))],
    "coefficient may not be": [unique(function("o", kind="opaque")), unique(function("o", t, kind="opaque"))],
    "point is not arbitrary": [rising(X, a, assume(positive(each))) for each in (a, s)],
    "is not arbitrary": [rising(X, a), rising(X, s)],
    "not written out": [rising(X + p, a), rising(frozen(p, t, X), a)],
    "not what the rule concludes": [differentiate(p), differentiate(root(p))],
    "not the condition of the first": [
        step("apply", zero(b), assume(implies(zero(a), zero(b))), assume(zero(each))) for each in (a, b)
    ],
    "no conjunct": [step("split", zero(a), assume(node(kind, zero(a), zero(b)))) for kind in ("and", "or")],
    "numbers do not compare so": [evaluate(PI, each, decimal("3.14159265358979323846")) for each in "><"],
    "do not compare so": [evaluate(root(each) ** TWO, "=", each) for each in (number(4), TWO)],
    "divisor may be 0": [evaluate(ZERO / each, "=", ZERO) for each in (PI, call("sin", PI))],
    "radicand may be negative": [evaluate(root(-ONE, degree), "<", ZERO) for degree in (3, 2)],
    "the goal that is cited gives no": [cancelled(assume(rel(a, "!=", ZERO))), cancelled()],
    "the given that is cited gives no": [
        nonzero_because(ONE / a, atoms=[A], polynomials=[[[1]]], quotients=[["1", 0, 1], ["1", 1, 0]]),
        # 0 to a positive power has a value, although the formula for a power has none there.
        nonzero_because(
            a**b,
            atoms=[A, B, ["ln", 0], ["exp", 1]],
            polynomials=[[[1]], [[1, 1, 1, 2, 1]]],
            quotients=[["1", 0, 4], ["1", 5, 4], ["1", 3, 4]],
            splits=[["ln", 0, [["1", 0]]], ["exp", 1, [["1", 1]]]],
        ),
    ],
    "bottom of a quotient may be 0": [named(bottom=2), named(bottom=1)],
    "sum in its certificate is not 0": [by_sum(">", -2), by_sum(">", -1)],
    "sum in its certificate gives no": [by_sum(">", -2), by_sum(">=", -2)],
    "made from itself": [with_atoms(A, ["exp", each]) for each in (0, 1)],
    "two atoms have one key": [with_atoms(A, B), with_atoms(A, A)],
    "not that sum of squares": [with_atoms(A, ["root", each, 2, ["4", [2]]]) for each in (2, 0)],
    "identity of a split": [with_atoms(A, B, splits=[["root", 2, [], 2, r]]) for r in ("2", "3")],
    "split with a wrong sign": [with_atoms(A, B, splits=[["root", 2, [], 2, r]]) for r in ("2", "-2")],
    "round in a circle": [unfolding(rel(a, "=", b)), unfolding(rel(a, "=", b), rel(b, "=", a))],
    "lose the narrow guards": [unfolding(rel(a, "=", b), zero(limit(x, a**each))) for each in (TWO, b)],
    "reserved symbol": [total_under_an_integral(each) for each in (x, symbol("#0"))],
    "a reserved symbol is used": [tends(x, ZERO, positive(each)) for each in (a, symbol("#h"))],
    "goal that is cited": [tends(call("sin", x) / x, each) for each in (ONE, ZERO)],
    "series is too short": [tends(x / x, ONE), tends((call("sin", x) - x) / x ** number(3), ZERO)],
    "not known to converge": [tends(x * call("sin", each), ZERO) for each in (x, ONE / x)],
    "has no meaning": [on_trust(zero(each)) for each in (PI, INFINITY)],
    "does not know the rule": [assume(zero(a)), step("induction", zero(a))],
    "has no certificate": [algebra(all_of()), step("algebra", all_of(), certificate=None)],
}


@pytest.mark.parametrize("reason", PAIRS)
def test_a_use_replays_and_its_neighbour_is_refused(reason):
    use, misuse = map(written, PAIRS[reason])
    assert len(replayed(use).theorems) == len(use["steps"])
    with pytest.raises(Refused, match=rf"^step {len(misuse['steps']) - 1} \(\w+\): .*{reason}"):
        replayed(misuse)


@pytest.mark.parametrize("name", ["exp", "ln", "sin", "cos", "arctan", "arcsin"])
@pytest.mark.parametrize("at", ["0.7", "1e-30", "1", "-0.99", "12.5"])
def test_intervals_agree_with_mpmath_to_a_hundred_digits(name, at):
    with mp.workdps(150):
        value, term = getattr(mp, name.replace("arc", "a"))(mp.mpf(at)), call(name, decimal(at))
        if isinstance(value, mp.mpc):
            with pytest.raises(Refused, match="may"):
                replayed(written(evaluate(term, "!=", ZERO)))
            return
        low, high = (decimal(str(value + each * mp.mpf(10) ** -100)) for each in (-1, 1))
    assert replayed(written(both(evaluate(term, ">", low), evaluate(term, "<", high)))).theorems
