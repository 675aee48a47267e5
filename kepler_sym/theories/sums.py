"""Sums in closed form: term by term, a combination of known series and of one that telescopes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

from kepler_sym import kernel
from kepler_sym.kernel import Theorem, add, factors, instance, mul, with_value
from kepler_sym.numeric import VANISHING
from kepler_sym.prover import Quotients, fresh_point, minus, number_of, simplified, square_root, weights
from kepler_sym.terms import (
    EULER,
    INFINITY,
    ONE,
    PI,
    TWO,
    ZERO,
    Abs,
    Add,
    And,
    At,
    Call,
    Defined,
    Div,
    Implies,
    Limit,
    Mul,
    Neg,
    NonAlgebraic,
    Num,
    Pow,
    Rel,
    Root,
    Sort,
    Sum,
    Sym,
    Term,
    is_vector,
    number,
    subtrees,
    swap,
    symbols,
)
from kepler_sym.theories.evaluating import Evaluator, NotFound, right_side
from kepler_sym.theories.limits import limit_value

MOST_SUMMANDS, HIGHEST_ORDER, WIDEST_SHIFT = 8, 6, 6
MINUS_ONE = number(-1)


@dataclass(frozen=True)
class _Summand:
    """`rational · ratioᵏ` over the factorials of `below`, each of which is a·k + b."""

    rational: Term = ONE
    ratio: Term = ONE
    below: tuple[tuple[Term, Term], ...] = ()

    def times(self, other: _Summand) -> _Summand:
        return _Summand(
            mul(self.rational, other.rational), mul(self.ratio, other.ratio), self.below + other.below
        )


def _linear(term: Term, k: Sym) -> tuple[Term, Term]:
    slope = simplified(minus(swap(term, {k: Add((k, ONE))}), term))
    if k in symbols(slope):
        raise NotFound("an exponent is not linear in the index")
    return slope, simplified(swap(term, {k: ZERO}))


def _is_rational(term: Term, k: Sym) -> bool:
    inside = (
        each.exponent if isinstance(each, Pow) else each
        for each in subtrees(term)
        if isinstance(each, Pow | Call | Root | Abs | At | NonAlgebraic)
    )
    return not any(k in symbols(each) for each in inside)


def _summands(term: Term, k: Sym, power: int = 1) -> list[_Summand]:
    """`term` to a whole `power`, multiplied out."""
    if _is_rational(term, k):
        return [_Summand(term if power == 1 else Pow(term, number(power)))]
    match term:
        case Add(terms) if power == 1:
            return [each for part in terms for each in _summands(part, k)]
        case Neg() | Mul() | Div():
            parts = (
                [(MINUS_ONE, 1), (term.arg, 1)]
                if isinstance(term, Neg)
                else [(term.top, 1), (term.bottom, -1)]
                if isinstance(term, Div)
                else [(each, 1) for each in term.factors]
            )
            found = [_Summand()]
            for part, sign in parts:
                found = [a.times(b) for a, b in product(found, _summands(part, k, sign * power))]
                if len(found) > MOST_SUMMANDS:
                    raise NotFound("there are too many summands")
            return found
        case Call("exp", exponent):
            return _summands(Pow(EULER, exponent), k, power)
        case Call("cos", angle) if simplified(minus(angle, Mul((PI, k)))) == ZERO:
            return [_Summand(ratio=MINUS_ONE)]
        case Pow(base, exponent) if k not in symbols(base):
            slope, start = _linear(mul(number(power), exponent), k)
            return [_Summand(Pow(base, start), base if slope == ONE else Pow(base, slope))]
        case Pow(base, exponent) if (n := number_of(exponent)) is not None and n.denominator == 1:
            return _summands(base, k, power * int(n))
        case Call("factorial", arg) if power == -1:
            return [_Summand(below=(_linear(arg, k),))]
    raise NotFound("the summand is of no known kind")


def sum_value(total: Sum, evaluator: Evaluator) -> Theorem:
    if total.is_product or is_vector(total):
        raise NotFound("only sums of numbers have closed forms")
    k = replace(
        fresh_point([Defined(total), *(each.statement for each in evaluator.premises)]), sort=Sort.INTEGER
    )
    groups: dict[object, _Summand] = {}
    for each in _summands(instance(total, k), k):
        other = groups.get(key := (simplified(each.ratio), each.below))
        groups[key] = replace(other, rational=Add((other.rational, each.rational))) if other else each
    parts = [part for each in groups.values() for part in _parts(total, each, k, evaluator)]
    known = [theorem for _, theorem in parts]
    pairs = [(weight, _left(theorem)) for weight, theorem in parts]
    theorem = kernel.linear(
        total,
        pairs,
        k,
        evaluator.prove(And(tuple(kernel.termwise(total, pairs, k))), [*known, *_assumed(known)]),
    )
    value = add(*(mul(weight, right_side(each)) for weight, each in parts))
    return evaluator.prove(Rel("=", total, value), [theorem, *known])


def _assumed(theorems: Sequence[Theorem]) -> list[Theorem]:
    return [
        kernel.assume(each)
        for theorem in theorems
        for each in theorem.assumptions
        if isinstance(each, Rel) and each.op == "!="
    ]


def _left(theorem: Theorem) -> Sum:
    statement = theorem.statement.consequence if isinstance(theorem.statement, Implies) else theorem.statement
    assert isinstance(statement, Rel) and isinstance(statement.lhs, Sum)
    return statement.lhs


def _parts(total: Sum, summand: _Summand, k: Sym, evaluator: Evaluator) -> list[tuple[Term, Theorem]]:
    lowered = Quotients([summand.rational, k])
    value, moving = lowered.values[0], lowered.moving(k)
    if value.top.is_zero():
        return []
    degree = max(map(sum, lowered.collected(value.top, moving)))
    poles = [(lowered.term(each), n) for each, n in factors(value.bottom) if k in symbols(lowered.term(each))]
    if degree > HIGHEST_ORDER:
        raise NotFound("the summand has too high a degree")
    lemmas = list(_known_series(total, summand, degree, poles, k))
    heights = []
    for series in map(_left, lemmas):
        (aligned,) = _summands(instance(series, add(minus(k, total.limits[0]), series.limits[0])), k)
        heights.append(aligned.rational)
    primitives = list(_primitives(total, summand, degree, poles, k))
    heights += [minus(mul(summand.ratio, swap(each, {k: Add((k, ONE))})), each) for each in primitives]
    if (found := weights(summand.rational, heights, [k], evaluator.budget)) is None:
        raise NotFound("no known series fits")
    parts = [
        (weight, evaluator.use(lemma)) for weight, lemma in zip(found, lemmas, strict=False) if weight != ZERO
    ]
    primitive = add(
        *(
            mul(weight, each)
            for weight, each in zip(found[len(lemmas) :], primitives, strict=True)
            if weight != ZERO
        )
    )
    if primitive != ZERO:
        parts.append((ONE, _telescoped(total, primitive, summand.ratio, k, evaluator)))
    return parts


def _known_series(
    total: Sum, summand: _Summand, degree: int, poles: list[tuple[Term, int]], k: Sym
) -> Iterator[Theorem]:
    (lower, upper), orders = total.limits, range(degree + 1)
    ratio, size = summand.ratio, number_of(summand.ratio)
    ratio = ratio if size is None else Num(size)

    def start(slope: int, shift: Term, first: int) -> int | None:
        """The index at which a series whose terms go by slope·j + first has the first term of the sum."""
        j = number_of(Div(add(mul(number(slope), lower), shift, number(-first)), number(slope)))
        return int(j) if j is not None and j.denominator == 1 and j >= 0 else None

    def roots(even: str, alternating: str) -> Iterator[tuple[str, Term]]:
        return (
            (name, simplified(y))
            for name, square in ((even, ratio), (alternating, Neg(ratio)))
            if (y := square_root(square))
        )

    below = sorted(((number_of(a), b) for a, b in summand.below), key=lambda each: each[0] or 0)
    match below:
        case [(-1, n), (1, shift)] if (j := start(1, shift, 0)) is not None and upper != INFINITY:
            yield from (kernel.binomial_series(ratio, simplified(add(n, shift)), each, j) for each in orders)
        case _ if upper != INFINITY:
            return
        case [(1, shift)] if (j := start(1, shift, 0)) is not None:
            yield from (kernel.power_series("exp", ratio, each, j) for each in orders)
        case [(2, shift)]:
            for first, stem in enumerate(("cos", "sin")):
                if (j := start(2, shift, first)) is not None:
                    yield from (
                        kernel.power_series(name, y, each, j)
                        for name, y in roots(stem + "h", stem)
                        for each in orders
                    )
        case []:
            yield from (kernel.power_series("geometric", ratio, each, 0) for each in orders if size != 1)
            for pole, power in poles:
                shift = _linear(pole, k)[1]
                whole, odd = start(1, shift, 1), start(2, mul(TWO, shift), 1)
                if whole is not None and size != 1:
                    yield kernel.power_series("ln", ratio, 0, whole)
                if odd is not None and size != 1:
                    yield from (
                        kernel.power_series(name, y, 0, odd) for name, y in roots("arctanh", "arctan")
                    )
                for kind, j, sign in (("all", whole, 1), ("alternating", whole, -1), ("odd", odd, 1)):
                    if j is not None and size == sign:
                        yield from (kernel.reciprocal_powers(kind, n, j) for n in range(2, power + 1, 2))


def _primitives(
    total: Sum, summand: _Summand, degree: int, poles: list[tuple[Term, int]], k: Sym
) -> Iterator[Term]:
    """Each, times ratioᵏ, has differences that may make up the summand."""
    is_plain = number_of(summand.ratio) == 1
    if summand.below:
        return
    if total.limits[1] != INFINITY:
        yield from (Pow(k, number(n + is_plain)) for n in range(degree + 1))
    for (pole, power), (other, _) in product(poles, poles) if is_plain or total.limits[1] != INFINITY else ():
        for width in range(1, WIDEST_SHIFT + 1):
            if simplified(minus(swap(pole, {k: Add((k, number(width)))}), other)) == ZERO:
                shifted = [swap(pole, {k: add(k, number(n))}) for n in range(width)]
                yield from (Pow(each, number(-n - 1)) for each in shifted for n in range(power))


def _telescoped(total: Sum, rational: Term, ratio: Term, k: Sym, evaluator: Evaluator) -> Theorem:
    signs = []
    primitive = rational
    if number_of(ratio) != 1:
        signs = [evaluator.need(Rel("!=", ratio, each)) for each in (ZERO, ONE)]
        primitive = mul(rational, Pow(ratio, k))
    index = Sym("#index", Sort.INTEGER)
    step = minus(with_value(primitive, k, Add((index, ONE))), with_value(primitive, k, index))
    differences = Sum(step, index, total.limits)
    if total.limits[1] == INFINITY:
        signs.append(limit_value(Limit(primitive, k, INFINITY), evaluator))
    end = (
        right_side(signs[-1])
        if total.limits[1] == INFINITY
        else with_value(primitive, k, Add((total.limits[1], ONE)))
    )
    demands, _ = kernel.telescoping(differences, primitive, k, end)
    return kernel.telescope(differences, primitive, k, end, evaluator.prove(And(tuple(demands)), signs))


def diverges(total: Sum, evaluator: Evaluator) -> bool:
    """By the ratio test, or by comparison with the harmonic series."""
    summands = _summands(total.body, total.var)
    if total.is_product or total.limits[1] != INFINITY or len(summands) > 1 or summands[0].below:
        return False
    lowered = Quotients([summands[0].rational, total.var])
    top, bottom = (
        lowered.collected(each, lowered.moving(total.var))
        for each in (lowered.values[0].top, lowered.values[0].bottom)
    )
    if not top or not abs(evaluator.value(lowered.term(top[max(top)]))) > VANISHING:
        return False
    growth, ratio = sum(max(top)) - sum(max(bottom)), number_of(summands[0].ratio)
    if ratio in (1, -1):
        return growth >= (-1 if ratio == 1 else 0)
    return abs(evaluator.value(summands[0].ratio)) > 1 + VANISHING
