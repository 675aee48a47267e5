"""Random terms and claims, against mpmath applied to them as written."""

import math
import operator
import random
from collections import Counter
from itertools import product

import pytest
from mpmath import mp

from kepler_sym import terms as T
from kepler_sym.kernel.core import Jet, Length, Needs
from kepler_sym.kernel.errors import Rejected
from kepler_sym.kernel.polynomials import NEGATIVE, NULL, POSITIVE, Constraint, Every
from kepler_sym.kernel.problem import pose
from kepler_sym.prover.certificates import Methods

ORDERS = {"=": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt}
ORDERS[">="] = operator.ge
ANSWER = T.Sym("answer")


class Undefined(Exception):
    pass


@pytest.fixture(autouse=True)
def precision():
    with mp.workdps(70):
        yield


def snapped(x):
    """Rounding must not hide an exact zero, which is where definedness changes."""
    return mp.zero if abs(x) < mp.eps**0.7 else x


def real(function, *args):
    try:
        x = function(*args)
    except ZeroDivisionError:
        raise Undefined from None
    if isinstance(x, mp.mpc) or not mp.isfinite(x):
        raise Undefined
    if abs(x) > 1e8 or (0 < abs(x) < 1e-8 and function is mp.exp):
        raise OverflowError
    return snapped(x)


def root(x, degree):
    return -mp.root(-x, degree) if x < 0 and degree % 2 else real(mp.root, x, degree)


def call(name, x):
    if name in ("tan", "sec", "cot", "csc") and not snapped(
        mp.cos(x) if name in ("tan", "sec") else mp.sin(x)
    ):
        raise Undefined
    if name == "Gamma":
        # The kernel knows it only there, as it knows xʸ only for x > 0.
        if x <= 0:
            raise Undefined
        return real(mp.gamma, x)
    if name == "arccot":
        return mp.atan2(1, x)
    return real(getattr(mp, name.replace("arc", "a")), x if snapped(abs(x) - 1) else mp.sign(x))


def unknown_function(symbol, component):
    k = mp.mpf(ord(symbol.name[0]) % 7 + 2 + component) / 5
    return lambda x: k * mp.sin(k * x + 1) + x / (k + 1)


def components(term, point):
    return value(term, point) if T.is_vector(term) else [value(term, point)]


def value(term, point):
    """A number, or a column for a vector."""

    def of(part):
        return value(part, point)

    def each(rule):
        parts = [rule(i) for i in range(3 if T.is_vector(term) else 1)]
        return mp.matrix(parts) if len(parts) == 3 else parts[0]

    match term:
        case T.Num(number):
            return mp.mpf(number.numerator) / number.denominator
        case T.Const(name):
            return +getattr(mp, name)
        case T.Sym(of=(argument,)):
            return each(lambda i: unknown_function(term, i)(of(argument)))
        case T.Sym(name):
            return point[name]
        case T.Add((a, b)) if T.is_vector(term):
            return (of(a) + of(b)).apply(snapped)
        case T.Add(parts):
            return snapped(mp.fsum(map(of, parts)))
        case T.Mul(parts):
            return math.prod(map(of, parts))
        case T.Neg(a):
            return -of(a)
        case T.Div(a, b):
            return of(a) * real(operator.truediv, mp.one, of(b))
        case T.Pow(a, T.Num(n)):
            return real(operator.pow, mp.norm(of(a)) if T.is_vector(a) else of(a), int(n))
        case T.Pow(a, T.Div(T.Num(n), T.Num(degree))):
            return real(operator.pow, root(of(a), int(degree)), int(n))
        case T.Pow(a, T.Sym(integer=True) as n) if of(a):
            return real(operator.pow, of(a), int(of(n)))
        case T.Pow(a, b):
            return real(mp.exp, of(b) * call("ln", of(a)))
        case T.Root(a, degree):
            return root(of(a), degree)
        case T.Abs(a):
            return mp.norm(components(a, point))
        case T.Call(name, a):
            return call(name, of(a))
        case T.Dot(a, b):
            return snapped(mp.fdot(of(a), of(b)))
        case T.Cross(a, b):
            (ax, ay, az), (bx, by, bz) = of(a), of(b)
            return mp.matrix([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx]).apply(snapped)
        case T.Vec(parts):
            return mp.matrix([*map(of, parts)])
        case T.At(a, _, (instant,)):
            return value(a, point | {"t": of(instant)})
        case T.Deriv(a, T.TIME):
            of(a)
            return each(lambda i: snapped(mp.diff(lambda t: components(a, point | {"t": t})[i], point["t"])))
        case T.Deriv(a, by):
            return of(T.Div(T.Deriv(a, T.TIME), T.Deriv(by, T.TIME)))
        # The core's own nodes are met only in the arguments of an atom.
        case Jet((symbol, i), (order,), (argument,)):
            return mp.diff(unknown_function(symbol, i), of(argument), order)
        case Jet((symbol, i)):
            return components(symbol, point)[i]
        case Length(parts):
            return mp.norm([*map(of, parts)])
        case Needs(a):
            return of(a)
    raise AssertionError(term)


def truth(formula, point):
    match formula:
        case T.Rel(op, lhs, rhs):
            try:
                return ORDERS[op](snapped(value(lhs, point) - value(rhs, point)), 0)
            except Undefined:
                return False
        case T.Not(part):
            return not truth(part, point)
        case T.Implies(condition, consequence):
            return not truth(condition, point) or truth(consequence, point)
    return (all if isinstance(formula, T.And) else any)(truth(part, point) for part in formula.parts)


def evaluated(poly, atoms):
    terms = [
        mp.mpf(int(c.p)) / int(c.q) * math.prod(x ** int(n) for x, n in zip(atoms, powers, strict=False) if n)
        for powers, c in poly.terms()
    ]
    total = mp.fsum(terms)
    return mp.zero if abs(total) <= mp.eps**0.6 * mp.fsum(terms, absolute=True) else total


def true_values(problem, point):
    """What each atom stands for. One that is undefined may be anything, and is given 1 or angle 0."""
    found = []
    for atom in problem.atoms:
        try:
            if atom.arg is None:
                found.append(value(atom.term, point))
                continue
            x = real(operator.truediv, evaluated(atom.arg.top, found), evaluated(atom.arg.bottom, found))
            match atom.kind:
                case "root":
                    found.append(root(x, atom.degree))
                case "parity":
                    found.append(mp.cospi(x))
                case kind:
                    found.append(call(kind, abs(x) if kind == "ln" else x))
        except Undefined:
            found.append(mp.zero if atom.kind == "sin" else mp.one)
    return found


def holds(fact, atoms):
    if isinstance(fact, Constraint):
        x = evaluated(fact.poly, atoms)
        return bool(fact.signs & (POSITIVE if x > 0 else NEGATIVE if x < 0 else NULL))
    return (all if isinstance(fact, Every) else any)(holds(part, atoms) for part in fact.parts)


GRAMMAR = {
    "S": [
        *(
            "(S + S)",
            "(S - S)",
            "(S*S)",
            "(S/S)",
            "(-S)",
            "(S)**2",
            "(S)**3",
            "(S)**0",
            "(S)**(2/3)",
            "(S)**(3/2)",
        ),
        *(
            "(S)**n",
            "(S)**a",
            "sqrt(S)",
            "root(S, 3)",
            "sqrt(12*S)",
            "abs(S)",
            "abs(W)",
            "(W)**2",
            "dot(W, W)",
        ),
        *("exp(S)", "ln(S)", "ln(S*S)", "exp(ln(S)/2)", "sin(S)", "cos(S)", "cos(S + pi/5)", "sin(n*pi + S)"),
        *("sin(3*x - x/2)", "cos(7*pi/12)", "F(S)", "F(S)", "D(S)", "D(S)", "D(S*p, theta)", "at(S, S)"),
    ],
    "W": ["(W + W)", "(S*W)", "(W/S)", "cross(W, W)", "vec(S, S, S)", "D(W)"],
}
LEAVES = {
    "S": ["x", "y", "x", "t", "p", "q", "u", "theta", "n", "2", "1", "(1/3)", "pi"],
    "W": ["A", "R", "V"],
}
FUNCTIONS = sorted(T.FUNCTIONS - {"factorial"})


def grow(text, depth, choose, grammar=GRAMMAR, leaves=LEAVES):
    def grown(letter):
        if letter in grammar:
            rule = choose((grammar if depth and choose([True, True, True, False]) else leaves)[letter])
            return grow(rule, max(depth - 1, 0), choose, grammar, leaves)
        return choose(FUNCTIONS) if letter == "F" else letter

    return "".join(map(grown, text))


@pytest.mark.parametrize("seed", range(4))
def test_lowering_keeps_the_value_and_the_domain(f, seed):
    chance, seen = random.Random(seed), Counter()
    for _ in range(150):
        term = f(text := grow(chance.choice(GRAMMAR["S"]), 2, chance.choice))
        point = {name: mp.mpf(chance.randint(-9, 12)) / 4 for name in "xyat"}
        point |= {"n": mp.mpf(chance.randint(-2, 3)), "A": mp.matrix([1, -2, point["x"]])}
        try:
            try:
                answer = value(term, point)
            except Undefined:
                answer = None
            problem = pose(T.Rel("=", term, ANSWER), ())
            atoms, others = (true_values(problem, point | {"answer": (answer or 0) + off}) for off in (0, 1))
        except (Rejected, OverflowError):
            continue
        *guards, equation = problem.goal.parts
        defined = all(holds(each, atoms) for each in guards)
        assert all(holds(each, atoms) for each in problem.relations), text
        if defined:
            assert answer is not None and holds(equation, atoms) and not holds(equation, others), text
        else:
            # A derivative is undefined at a corner, where a difference quotient may still have a value.
            assert answer is None or "D(" in text, text
        seen[defined] += 1
    assert seen[True] > 70 and seen[False] > 10


CLAIMS = {
    "P": ["(P or P)", "(P and P)", "(not P)", "implies(P, P)", "(S O S)", "(S O 0)", "(S O 0)"],
    "S": [
        "(S + S)",
        "(S - S)",
        "(S*S)",
        "(S/S)",
        "(S)**2",
        "sqrt(S)",
        "root(S, 3)",
        "abs(S)",
        "exp(S)",
        "ln(S)",
    ],
    "O": ["==", "==", "!=", "<", "<=", ">", ">="],
}
CLAIM_LEAVES = {"P": ["(S O S)", "(S O 0)"], "S": ["x", "y", "x", "y", "1", "(-1)"], "O": CLAIMS["O"]}


@pytest.mark.parametrize("seed", range(4))
def test_what_algebra_proves_is_true_at_every_point_of_a_grid(f, prove, seed):
    chance, seen = random.Random(seed), Counter()
    grid = [{"x": mp.mpf(x), "y": mp.mpf(y)} for x, y in product((-2, -1, -0.5, 0, 0.5, 1, 2), repeat=2)]
    for _ in range(120):
        texts = [grow("P", depth, chance.choice, CLAIMS, CLAIM_LEAVES) for depth in (3, 2, 2)]
        goal, *premises = map(f, texts)
        try:
            proved = prove(goal, *premises, methods=Methods.SIGNS) is not None
            met = [point for point in grid if proved and all(truth(each, point) for each in premises)]
            assert all(truth(goal, point) for point in met), texts
        except (Rejected, OverflowError):
            continue
        seen[bool(met)] += 1
    assert seen[True] > 5 and seen[False] > 40
