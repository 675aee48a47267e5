"""Random uses of the rules for sums, limits and known integrals. Each theorem must hold at random values."""

from collections import Counter
from dataclasses import replace
from random import Random

from mpmath import mp

from kepler_sym import kernel
from kepler_sym import terms as T
from kepler_sym.notation import to_plain
from kepler_sym.prover import Budget, Methods, by_series, find_proof

from .precise import worked_out
from .shorthand import read

MOVES, POINTS = 12, 3
n, m, x, y, z = map(read, "nmxyz")
SHAPES = ["({} + {})", "({} - {})", "({} * {})", "({} / {})", "({})**2"]
CURVES = [*SHAPES, *(f"{each}({{}})" for each in ("sqrt", "abs", "exp", "ln", "sin", "cos", "arctan"))]


class NoValue(Exception):
    pass


class Unsure(Exception):
    pass


def real(tree, point):
    """`worked_out`, with no value off the real line, and none for what does not converge."""
    match tree:
        case T.Rel() | T.Defined():
            try:
                return bool(worked_out(tree, point, real))
            except NoValue:
                return False
        case T.And() | T.Implies():
            return worked_out(tree, point, real)
        case T.Limit():
            return limit(tree, point)
        case T.Integral(body, var, ends):
            lower, upper = (worked_out(each, point) for each in ends)
            places = [lower, *[0] * (lower < 0 < upper), upper]
            area, error = mp.quad(
                lambda u: real(body, point | {var.name: u}), places, error=True, maxdegree=5
            )
            if not error < 1e-11:
                raise Unsure
            return area
        case T.Sum(body, var, (_, T.INFINITY)):
            early, late = (abs(real(body, point | {var.name: each})) for each in (200, 400))
            if late >= early > 0:
                raise NoValue
        case T.Sum(_, _, (lower, upper)) if real(upper, point) < real(lower, point) - 1:
            raise Unsure
    try:
        found = worked_out(tree, point, real)
    except (ZeroDivisionError, ValueError):
        raise NoValue from None
    if isinstance(found, mp.mpc) or not (mp.isfinite(found) or T.INFINITY in T.subtrees(tree)):
        raise NoValue
    if abs(found) > mp.mpf(10) ** 10**6 and not isinstance(tree, T.Const | T.Neg):
        raise Unsure
    return found


def limit(tree, point):
    place, values = worked_out(tree.place, point), []
    with mp.workdps(120):
        for side in [kernel.side_of(tree)] if kernel.side_of(tree) else [-1, 1]:
            for h in (mp.mpf(10) ** -12, mp.mpf(10) ** -24):
                near = -side / h if mp.isinf(place) else real(tree.place, point) + side * h
                values.append(real(tree.body, point | {tree.var.name: near}))
    if abs(values[-1]) > 1e6 or abs(values[1] - values[-1]) > 1e-3:
        raise NoValue
    if abs(values[-1] - values[-2]) > 1e-5:
        raise Unsure
    return values[-1]


class Trial:
    """Each method named for a rule tries it on random terms, which are often not quite what it asks."""

    def __init__(self, seed):
        self.chance = Random(seed)
        self.pick = self.chance.choice

    def text(self, letter, shapes=SHAPES, depth=2):
        if not depth or self.chance.random() < 0.2:
            return self.pick([letter, letter, letter, "a", "1", "2"])
        return self.pick(shapes).format(*(self.text(letter, shapes, depth - 1) for _ in range(2)))

    def slipped(self, term):
        return self.pick([term, term, term, T.Neg(term), T.Add((term, T.ONE))])

    def parameter(self):
        return read(self.pick(["a", "a", "-a", "a - 1", "1/2", "1", "-1", "2", "0"]))

    def small(self):
        return self.chance.randrange(4)

    def evidence(self, demands):
        facts = [kernel.assume(read("n >= 0"))][: self.small() % 2]
        budget = Budget(3000, 2, is_small=True)
        if found := find_proof(T.And(tuple(demands)), facts, Methods.SIGNS, budget):
            return found
        raise kernel.Rejected("no evidence was found")

    def total(self, body):
        return read(f"total({body}, k, {self.pick(['0', '1', '-2'])}, {self.pick(['n', 'n', '3', 'n + 1'])})")

    def induction(self):
        left, right = (self.text("n", SHAPES[:3], 1).replace("a", "3") for _ in range(2))
        claim = read(f"{left} {self.pick(['>=', '>', '<='])} {right}"), n, T.number(self.small() - 1)
        return kernel.induction(*claim, self.evidence(kernel.inductive(*claim)))

    def recurrence(self):
        return kernel.recurrence(replace(self.total(self.text("k")), is_product=not self.small()))

    def linear(self):
        part, weight, shift = (
            self.total(self.text("k", depth=1)),
            self.parameter(),
            T.number(self.small() % 2),
        )
        moved = T.swap(part.body, {part.var: T.Add((part.var, T.Neg(shift)))})
        ends = tuple(T.Add((each, self.pick([shift, shift, T.ZERO]))) for each in part.limits)
        claim = replace(part, body=self.slipped(T.Mul((weight, moved))), limits=ends), [(weight, part)], m
        return kernel.linear(*claim, self.evidence(kernel.termwise(*claim)))

    def telescope(self):
        primitive = self.text("m")
        total = self.total(f"{primitive.replace('m', '(k + 1)')} - {primitive.replace('m', 'k')}")
        end = T.swap(read(primitive), {m: T.Add((total.limits[1], self.pick([T.ONE, T.ONE, T.ZERO])))})
        claim = replace(total, body=self.slipped(total.body)), read(primitive), m, end
        return kernel.telescope(*claim, self.evidence(kernel.telescoping(*claim)[0]))

    def taylor(self):
        place, side = self.pick([("0", 1), ("0", -1), ("1", 1), ("inf", 0), ("-inf", 0)])
        claim = T.Limit(read(self.text("x", CURVES)), x, read(place), side)
        for value in ("0", "1", "-1", "2", "a", "1/2"):
            try:
                return by_series(claim, read(value), [], 4)
            except kernel.Rejected:
                continue
        raise kernel.Rejected("it has no such value")

    def fading(self):
        part = kernel.Fading(power=self.parameter(), rate=self.pick([T.ZERO, T.ZERO, self.parameter()]))
        outer = read(self.text("y", CURVES, 1))
        body = self.slipped(T.swap(outer, {y: part.at(x)}))
        claim = T.Limit(body, x, T.INFINITY), kernel.Approach(outer, ((y, part),)), z
        return kernel.fading(*claim, self.evidence(kernel.approaching(*claim)[0]))

    def both_sides(self):
        return kernel.both_sides(T.Limit(read(self.text("x", CURVES)), x, self.parameter()))

    def power_series(self):
        return kernel.power_series(
            self.pick([*kernel.POWER_SERIES]), self.parameter(), self.small(), self.small()
        )

    def binomial_series(self):
        return kernel.binomial_series(self.parameter(), n, self.small(), self.small())

    def reciprocal_powers(self):
        return kernel.reciprocal_powers(self.pick(["all", "odd", "alternating"]), self.small(), self.small())

    def euler_integral(self):
        return kernel.euler_integral(self.parameter(), self.parameter(), self.parameter())

    def gauss_integral(self):
        a, b, c = (self.parameter() for _ in range(3))
        return kernel.gauss_integral(self.small(), a, b, self.pick(["sin", "cos"]), c, not self.small())

    def planck_integral(self):
        return kernel.planck_integral(self.small(), self.parameter(), not self.small())

    def fourier_integral(self):
        name = self.pick(["sinc", "sinc squared", "Lorentzian"])
        return kernel.fourier_integral(name, self.parameter(), self.parameter(), not self.small())

    def substitution(self):
        outer = read(f"integral({self.text('y', CURVES, 1)}, y, 0, 1)")
        inner = T.swap(read(self.text("x", CURVES, 1)), {x: kernel.X})
        return kernel.substitution(outer, inner, self.parameter(), self.parameter())


COMMON = "induction recurrence linear telescope taylor fading"
RARE = """both_sides power_series binomial_series reciprocal_powers euler_integral gauss_integral
    planck_integral fourier_integral substitution"""
RULES = COMMON.split() * 4 + RARE.split()


def hunt(seed):
    """How many theorems each rule made, how many of them were evaluated, and those that failed."""
    trial, made, false = Trial(seed), Counter(), []
    for _ in range(MOVES):
        try:
            theorem = getattr(trial, rule := trial.pick(RULES))()
        except kernel.Rejected:
            continue
        claim, answers = T.Implies(T.And(tuple(theorem.assumptions)), theorem.statement), []
        for _ in range(POINTS if T.symbols(claim) else 1):
            point = {"a": trial.pick([0, 1, -1, 0.5, -0.25, 1.5, 2]), "n": trial.chance.randint(-2, 6)}
            try:
                answers.append(real(claim, point))
            except (Unsure, OverflowError):
                continue
        made.update(["tried", rule, *["met a model"] * bool(answers)])
        if not all(answers):
            false.append(f"{rule}: {to_plain(claim)}")
    return made, false
