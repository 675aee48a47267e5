"""Improper integrals that have no primitive: term by term, a combination of those that the kernel knows."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product

from kepler_sym import kernel
from kepler_sym.kernel import Theorem, X, add, factors, instance, mul, quotient, unknowns
from kepler_sym.prover import Methods, Quotients, depends, minus, number_of, simplified, square_root, weights
from kepler_sym.terms import (
    INFINITY,
    ONE,
    TWO,
    ZERO,
    Abs,
    Add,
    Call,
    Div,
    Implies,
    Integral,
    Mul,
    Neg,
    Pow,
    Rel,
    Root,
    Sym,
    Term,
    number,
    subtrees,
)
from kepler_sym.theories.evaluating import Evaluator, NotFound, right_side

HIGHEST_MOMENT, MOST_EXPONENTS = 8, 4
HALF_LINE, LINE = (ZERO, INFINITY), (Neg(INFINITY), INFINITY)


def by_table(integral: Integral, body: Term, point: Sym, evaluator: Evaluator) -> Theorem:
    """`body` is the integrand as a function of X."""
    if integral.limits not in (HALF_LINE, LINE):
        raise NotFound("the tables have other limits")
    for lemmas in _families(body, integral.limits == HALF_LINE):
        areas = [_area(each) for each in lemmas]
        if lemmas and (found := weights(body, [instance(each, X) for each in areas], [X], evaluator.budget)):
            chosen = [n for n, weight in enumerate(found) if weight != ZERO]
            known = [evaluator.use(lemmas[n]) for n in chosen]
            parts = [(found[n], areas[n]) for n in chosen]
            evidence = evaluator.evidence(kernel.termwise(integral, parts, point), known)
            value = add(*(mul(found[n], right_side(each)) for n, each in zip(chosen, known, strict=True)))
            return evaluator.prove(
                Rel("=", integral, value),
                [kernel.linear(integral, parts, point, evidence), *known],
                Methods.SIGNS,
            )
    raise NotFound("no known integral fits")


def _area(lemma: Theorem) -> Integral:
    known = lemma.statement.consequence if isinstance(lemma.statement, Implies) else None
    assert isinstance(known, Rel) and isinstance(known.lhs, Integral)
    return known.lhs


def _logarithms(term: Term) -> list[Term]:
    """The logarithm of the powers of X and exponentials in each summand."""
    match term:
        case Call("exp", exponent) if depends(exponent, X):
            return [exponent]
        case Add(parts):
            return list(dict.fromkeys(each for part in parts for each in _logarithms(part)))
        case Mul(parts):
            return [add(*each) for each in islice(product(*map(_logarithms, parts)), 4 * MOST_EXPONENTS)]
        case Pow(base, exponent):
            return [mul(exponent, each) for each in _logarithms(base)]
        case Root(arg, degree):
            return [Div(each, number(degree)) for each in _logarithms(arg)]
    return [Call("ln", X) if term == X else ZERO]


def _coefficients(exponent: Term) -> tuple[Term, dict[Term, Term]]:
    """What multiplies ln X, and what multiplies each other function of X."""
    lowered = Quotients([exponent])
    (value,), moving = lowered.values, lowered.moving(X)
    if set(unknowns(value.bottom)) & set(moving):
        raise NotFound("an exponent has a pole")
    parts = {
        mul(
            *(
                lowered.atom(i) if n == 1 else Pow(lowered.atom(i), number(n))
                for i, n in zip(moving, powers, strict=True)
                if n
            )
        ): lowered.term(quotient(each, value.bottom))
        for powers, each in lowered.collected(value.top, moving).items()
    }
    parts.pop(ONE, None)
    return parts.pop(Call("ln", Abs(X)), ZERO), parts


def _families(body: Term, is_half: bool) -> Iterator[list[Theorem]]:
    """Sets of lemmas whose integrands may add up to `body`."""
    angles = [
        each.arg
        for each in subtrees(body)
        if isinstance(each, Call) and each.name in ("sin", "cos") and depends(each, X)
    ]
    rates = list(dict.fromkeys(_coefficients(each)[1].get(X, ZERO) for each in angles))
    euler, gauss = [], []
    for power, parts in map(_coefficients, _logarithms(body)):
        square = Pow(X, TWO)
        if square in parts and parts.keys() <= {square, X} and (n := number_of(power)) is not None:
            gauss.append((int(n), simplified(Neg(parts[square])), parts.get(X, ZERO)))
        if len(parts) == 1 and is_half:
            ((function, rate),) = parts.items()
            degree, rest = _coefficients(Call("ln", function))
            euler += [] if rest else [(power, simplified(Neg(rate)), degree)]
    yield [kernel.euler_integral(*each) for each in dict.fromkeys(euler)]
    waves = [(name, rate) for rate in rates for name in ("cos", "sin")] or [("cos", ZERO)]
    yield [
        kernel.gauss_integral(n, a, b, name, rate, is_half)
        for (n, a, b), (name, rate) in product(dict.fromkeys(gauss), waves)
        if 0 <= n <= HIGHEST_MOMENT and (not is_half or (b == ZERO and n % 2 == (name == "sin")))
    ]
    for call in (
        each for each in subtrees(body) if is_half and isinstance(each, Call) and each.name == "exp"
    ):
        if slope := _coefficients(call.arg)[1].get(X):
            for signed in (slope, simplified(Neg(slope))):
                yield [
                    kernel.planck_integral(n, signed, each)
                    for n in range(1, HIGHEST_MOMENT, 2)
                    for each in (False, True)
                ]
    for rate in rates:
        yield [kernel.fourier_integral(name, rate, ONE, is_half) for name in ("sinc", "sinc squared")]
        lowered = Quotients([body])
        for factor, _ in factors(lowered.values[0].bottom):
            lead = _coefficients(lowered.term(factor))[1].get(Pow(X, TWO))
            if lead and not depends(
                width := simplified(minus(Div(lowered.term(factor), lead), Pow(X, TWO))), X
            ):
                yield [
                    kernel.fourier_integral("Lorentzian", rate, square_root(width) or Root(width), is_half)
                ]
