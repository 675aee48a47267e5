"""Random derivations by the kernel's rules for real algebra and calculus.

Each theorem must hold in each model of its assumptions.
"""

from collections import Counter
from itertools import count, islice
from random import Random

from kepler_sym import kernel
from kepler_sym import terms as T
from kepler_sym.notation import to_plain
from kepler_sym.prover import Budget, Methods, find_proof

from .oracle import INSTANTS, Model

t = T.TIME
a, b, c = map(T.Sym, "abc")
n = T.Sym("n", T.Sort.INTEGER)
p, q = (T.Sym(each, of=(t,)) for each in "pq")
STEP, POINT = T.Opaque("step", (t,)), T.Sym("s")
ZERO, ONE, TWO, THREE, MINUS_ONE = map(T.number, (0, 1, 2, 3, -1))
CURVES = (ZERO, ONE, MINUS_ONE, t, t, T.Add((t, MINUS_ONE)), T.Pow(t, TWO), T.Mul((TWO, t)), T.Call("exp", t))
LEMMAS = {"arctan": 1, "arcsin": 1, "sin vanishes": 1, "cos is 1": 1, "cos is positive": 1}
LEMMAS |= {"cos is not negative": 1, "angles add": 2, "exp is above its tangents": 2}
LEMMAS |= {f"{each} increases": 2 for each in ("exp", "sin", "arctan", "arcsin")}
LEMMAS |= {"sin is less steep than 1": 2}
MODELS, MOVES, LARGEST, MOST_ASSUMPTIONS = 5, 80, 60, 5


class Unproved(Exception):
    pass


class Walk:
    """Each method named for a rule applies it to theorems made so far."""

    def __init__(self, seed):
        self.chance = chance = Random(seed)
        self.pick = chance.choice
        self.models = [
            Model(
                {each: self.pick(INSTANTS) for each in (a, b, c)}
                | {each: self.pick(CURVES) for each in (p, q)}
                | {n: chance.randint(-1, 3)}
            )
            for _ in range(MODELS)
        ]
        self.names = count()
        self.theorems = [kernel.assume(T.During(t, each)) for each in (ZERO, ONE, a)]
        self.moments = self.theorems[:]

    def term(self, depth=2, leaves=(a, b, c, p, p, q, t, ZERO, ONE, TWO)):
        def part():
            return self.term(depth - 1, leaves)

        if not depth or self.chance.random() < 0.25:
            return STEP if p in leaves and self.chance.random() < 0.02 else self.pick(leaves)
        return self.pick(
            [
                lambda: T.Add((part(), part())),
                lambda: T.Add((part(), T.Neg(part()))),
                lambda: T.Mul((part(), part())),
                lambda: T.Div(part(), part()),
                lambda: T.Pow(part(), self.pick((TWO, TWO, THREE, b, n))),
                lambda: T.Pow(T.Abs(part()), self.pick((TWO, THREE, b))),
                lambda: T.Abs(part()),
                lambda: T.Root(part()),
                lambda: T.Call(self.pick(("exp", "ln", "sin", "cos", "arctan")), part()),
                lambda: T.Deriv(self.term(2, leaves), t) if p in leaves and depth > 1 else part(),
            ]
        )()

    def steady(self, depth=1):
        return self.term(depth, (a, b, c, ZERO, ONE, TWO))

    def relation(self, term):
        return T.Rel(self.pick(("=", "=", "!=", "<", ">", ">=", "<=")), term(), self.pick((ZERO, term())))

    def theorem(self, kind=object):
        return self.pick(
            [each for each in self.theorems if isinstance(each.statement, kind)] or self.theorems
        )

    def proof(self, goal, *premises):
        methods = Methods.SIGNS if self.chance.random() < 0.1 else Methods.ALGEBRA
        if found := find_proof(goal, premises, methods, Budget(3000, 2, is_small=True)):
            return found
        raise Unproved

    def evidence(self, demand):
        """A proof if there is an easy one. Otherwise the models must bear it out."""
        try:
            return self.proof(demand)
        except Unproved:
            return kernel.assume(demand)

    def name(self, *of):
        return T.Sym(f"w_{next(self.names)}", of=of)

    def delicate(self):
        """A term that has a value where the obvious formula for it has none."""
        base = self.pick((p, q, t, self.term(1)))
        curve = self.pick(
            (T.Pow(T.Abs(base), THREE), T.Mul((base, T.Abs(base))), T.Pow(T.Mul((c, T.Abs(base))), TWO))
        )
        return self.pick((T.Deriv(curve, t), T.Deriv(curve, t), T.Pow(base, b), T.Pow(base, n)))

    def assume(self):
        if self.chance.random() < 0.15:
            return kernel.assume(T.Rel("=", term := self.delicate(), T.Add((term, ZERO))))
        for _ in range(6):
            formula = self.relation(self.pick((self.term, self.term, self.steady)))
            if self.pick(self.models).throughout(formula):
                break
        return kernel.assume(self.pick((formula,) * 6 + (T.Not(formula), T.Defined(formula.lhs))))

    def algebra(self):
        premises = [self.theorem(T.Rel), self.theorem()][: self.chance.randint(1, 2)]
        parts = [each for each in T.walk(premises[0].statement) if isinstance(each, T.Term)] or [a]
        parts += T.symbols(premises[0].statement) * 2
        if self.chance.random() < 0.5 or not isinstance(known := premises[0].statement, T.Rel):
            goal = self.pick(
                (T.Rel(self.pick(("!=", "!=", ">", ">=")), self.pick(parts), ZERO), T.Defined(parts[0]))
            )
        else:
            other, join = self.term(1), self.pick((T.Add, T.Mul))
            goal = T.Rel(known.op, join((known.lhs, other)), join((other, known.rhs)))
        if self.chance.random() < 0.3:
            return self.proof(T.Implies(premises[0].statement, goal), *premises[1:])
        return self.proof(goal, *premises)

    def evaluate(self):
        given = kernel.assume(T.Rel("=", a, self.pick((ZERO, ONE, TWO))))
        return kernel.evaluate(self.relation(lambda: self.term(2, (a, ONE, TWO, T.PI))), [given])

    def conjoin(self):
        return kernel.conjoin(self.theorem(), self.theorem())

    def split(self):
        return self.pick(kernel.split(self.theorem(T.And)))

    def apply(self):
        implication = self.theorem(T.Implies)
        return kernel.apply(
            implication, self.evidence(getattr(implication.statement, "condition", T.And(())))
        )

    def cases(self):
        if not isinstance(known := (holding := self.theorem(T.Implies)).statement, T.Implies):
            raise Unproved
        return kernel.cases(holding, self.evidence(T.Implies(T.Not(known.condition), known.consequence)))

    def discharge(self):
        theorem = self.pick(self.theorems[-4:])
        return kernel.discharge(theorem, self.pick(theorem.assumptions or [self.relation(self.steady)]))

    def cut(self):
        theorem, other = self.theorem(), self.theorem()
        wanted = self.pick(theorem.assumptions or [other.statement])
        return kernel.cut(theorem, self.pick((lambda: other, lambda: self.proof(wanted, other)))())

    def instantiate(self):
        theorem = self.theorem()
        symbol = self.pick(T.symbols(theorem.statement) or (a,))
        return kernel.instantiate(theorem, {symbol: self.pick((ZERO, ONE, TWO, t, c, q, self.term(1)))})

    def differentiate(self):
        return kernel.differentiate(self.theorem(T.Rel), t)

    def at(self):
        return kernel.at(self.theorem(), self.pick(self.moments))

    def constant(self):
        return kernel.constant(
            kernel.assume(T.Rel("=", T.Deriv(self.term(1), t), ZERO)), self.pick(self.moments)
        )

    def integrate(self):
        curve = self.term(1)
        slope = self.evidence(T.Rel("=", T.Deriv(curve, t), self.pick((T.Deriv(curve, t), self.term(1)))))
        return kernel.integrate(slope, self.pick(self.moments), self.pick(self.moments))

    def congruence(self):
        name, curve = self.pick(("exp", "ln", "sin", "arcsin")), self.term(1)
        of = self.pick((lambda x: T.Call(name, x), lambda x: T.At(curve, (t,), (x,))))
        return kernel.congruence(of(self.steady()), of(self.steady()))

    def lemma(self):
        name = self.pick(list(LEMMAS))
        return kernel.lemma(name, *(self.term(1) for _ in range(LEMMAS[name])))

    def define(self):
        value = self.term()
        return kernel.define(self.name(t), value, self.evidence(kernel.smooth(value)))

    def instant(self):
        self.moments.append(kernel.instant(self.name(), t))
        return self.moments[-1]

    def antiderivative(self):
        rate, start = self.term(1), self.steady()
        evidence = self.evidence(T.And((kernel.smooth(rate), T.Defined(start))))
        return kernel.antiderivative(self.name(t), rate, start, evidence, self.pick(self.moments))

    def angle(self):
        x, y, radius = (T.Pow(self.steady(depth), TWO) for depth in (0, 0, 1))
        return kernel.angle(self.name(), kernel.assume(T.Rel("=", T.Add((x, y)), radius)))

    def crossing(self):
        gap, ends = T.Add((self.term(1), t)), [self.pick(self.moments) for _ in range(2)]
        evidence = self.evidence(kernel.straddles(gap, *(each.statement for each in ends)))
        return kernel.crossing(self.name(), gap, evidence, *ends)

    def definite(self):
        curve = self.term(1, (kernel.X, kernel.X, a, ONE))
        body = T.swap(T.Deriv(curve, kernel.X), {kernel.X: t})
        integral = T.Integral(body, t, (self.steady(0), self.steady(0)))
        evaluation = kernel.Evaluation(integral, curve, POINT, 0)
        return kernel.definite(evaluation, self.proof(T.And(tuple(evaluation.terms()[0]))))

    def adjoin(self):
        body, ends = self.term(1), [self.steady(0) for _ in range(3)]
        areas = (T.Integral(body, t, pair) for pair in (tuple(ends[:2]), tuple(ends[1:])))
        return kernel.adjoin(*(kernel.assume(T.Rel("=", each, each)) for each in areas))

    def mean_value(self):
        curve = T.Add((kernel.X, self.term(1, (kernel.X, a, ONE))))
        claim = curve, POINT, self.steady(0), self.steady(0), self.pick((True, False))
        return kernel.mean_value(*claim, self.proof(T.And((kernel.rising(*claim)[0],))))

    def unique(self):
        gap, coefficients, moment = self.term(1), [self.term(1)], self.pick(self.moments)
        demands = kernel.at_rest(gap, coefficients, moment.statement)
        return kernel.unique(gap, coefficients, kernel.assume(T.And(tuple(demands))), moment)


COMMON = "assume algebra algebra instantiate instantiate differentiate apply at discharge cut split"
RARE = """evaluate conjoin cases constant integrate congruence lemma define instant antiderivative angle
    crossing definite adjoin mean_value unique"""
RULES = COMMON.split() * 4 + RARE.split()


def hunt(seed):
    """How many theorems each rule made, how many of them met a model, and those that failed in one."""
    walk, made, false = Walk(seed), Counter(), []
    for move in range(MOVES):
        rule = walk.pick(RULES) if move > 3 else "assume"
        try:
            theorem = getattr(walk, rule)()
        except (kernel.Rejected, Unproved):
            continue
        if theorem in walk.theorems:
            continue
        named = (each.with_names(theorem.basis.definitions) for each in walk.models)
        models = list(islice((each for each in named if all(map(each.throughout, theorem.assumptions))), 2))
        made.update(["tried", rule, *["met a model"] * bool(models)])
        if any(each.throughout(theorem.statement) is False for each in models):
            false.append(
                f"{rule}: {to_plain(theorem.statement)} from {[*map(to_plain, theorem.assumptions)]}"
            )
        elif (
            models
            and len(T.subtrees(theorem.statement)) < LARGEST
            and len(theorem.assumptions) < MOST_ASSUMPTIONS
        ):
            walk.theorems.append(theorem)
    return made, false
