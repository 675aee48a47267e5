"""An angle from its sine, its cosine or its tangent, on the part of the turn that the facts allow."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

from kepler_sym import kernel, symbolic
from kepler_sym.kernel import Theorem
from kepler_sym.programs.equation import Equation, derived, domain, is_equation
from kepler_sym.programs.roots import End, candidates, ends, isolated, peeled
from kepler_sym.terms import (
    ONE,
    PI,
    TWO,
    Abs,
    Add,
    Call,
    Div,
    Formula,
    Mul,
    Neg,
    Num,
    Pow,
    Rel,
    Sym,
    Term,
    swap,
    symbols,
    walk,
)

_X, _Y, _WAVE = Sym("x"), Sym("y"), Sym("w^{*}")


@dataclass(frozen=True)
class Turn:
    """`phase` points along (`cosine`, `sine`). Of its solutions, a `period` apart, one is in range."""

    phase: Term
    cosine: Term
    sine: Term
    period: Term
    low: End
    high: End


def on_half_turn(equation: Equation, unknown: Sym) -> tuple[Term, Theorem] | None:
    """The inverse sine or cosine on the half turn where the facts put the angle, and the proof of it."""
    match _waves(equation, unknown):
        case [(Call("sin" | "cos" as name, phase), value)]:
            givens = [*equation.premises, *domain(value)]
            for count in _half_turns(name, phase, unknown, equation.facts):
                branch, lemma = _branch(name, count)
                if lemma and (angle := _applied(lemma, {_X: phase, _Y: value}, givens)):
                    (root,) = isolated(phase, swap(branch, {_Y: symbolic.tidy(value)}), unknown)
                    theorem = derived(Rel("=", unknown, root), [angle, *equation.facts, *domain(root)])
                    return theorem and (root, theorem)
    return None


def on_turn(equation: Equation, unknown: Sym) -> tuple[Equation, Turn, list[Formula], Theorem] | None:
    """An angle by its sine and cosine, or by its tangent; what that needs; and a proof that it is unique.

    With no range it is taken in (−π, π]. A range that holds one direction at both ends loses one end.
    """
    period: Term
    match sorted(_waves(equation, unknown), key=lambda wave: wave[0].name):
        case [(Call("cos", phase), cosine), (Call("sin", same), sine)] if phase == same:
            names, period = ["cos", "sin"], Mul((TWO, PI))
            needs = [*domain(cosine), *domain(sine), Rel("=", Add((Pow(cosine, TWO), Pow(sine, TWO))), ONE)]
            if phase == unknown and not ends(equation.facts, unknown):
                principal = Rel("<", Neg(PI), unknown), Rel("<=", unknown, PI)
                equation = replace(equation, facts=(*equation.facts, *principal))
        case [(Call("tan", phase), sine)]:
            names, period, cosine, needs = ["tan"], PI, ONE, domain(sine)
        case _:
            return None
    if len(found := ends(equation.facts, unknown)) < 2 or not (lemma := _uniqueness(tuple(names), period)):
        return None
    moving, twin = replace(unknown, variable=True), Sym(f"{unknown.name}^{{*}}")
    rate = symbolic.differentiate(swap(phase, {unknown: moving}), moving)
    for narrowed in _one_end_open(equation, found["low"], found["high"]):
        givens = [*narrowed.premises, *(each for each in needs if not is_equation(each))]
        givens += [swap(each, {unknown: twin}) for each in givens if unknown in symbols(each)]
        same_phase = _applied(lemma, {_X: phase, _Y: swap(phase, {unknown: twin})}, givens)
        if theorem := same_phase and derived(Rel("=", unknown, twin), [same_phase, *narrowed.facts]):
            step, found = period if rate == ONE else Div(period, Abs(rate)), ends(narrowed.facts, unknown)
            return narrowed, Turn(phase, cosine, sine, step, found["low"], found["high"]), needs, theorem
    return None


def _waves(equation: Equation, unknown: Sym) -> list[tuple[Call, Term]]:
    """Each relation as f(phase) = value, where the phase gives the unknown in just one way."""
    found = []
    for relation in equation.relations:
        calls = list({each for each in walk(relation) if isinstance(each, Call) and unknown in symbols(each)})
        if len(calls) != 1 or list(walk(calls[0])).count(unknown) != 1:
            return []
        plain = swap(relation, {calls[0]: _WAVE})
        values = [] if unknown in symbols(plain) else peeled(plain, _WAVE) or candidates(plain, _WAVE, ())
        if len(values) != 1 or len(isolated(calls[0].arg, _Y, unknown)) != 1:
            return []
        found.append((calls[0], values[0]))
    return found


def _half_turns(name: str, phase: Term, unknown: Sym, facts: Sequence[Formula]) -> list[int]:
    """Which half turn to try: the one that holds the middle of the range, or else the principal one."""
    corners = [symbolic.tidy(swap(phase, {unknown: end.value})) for end in ends(facts, unknown).values()]
    if len(corners) < 2 or any(map(symbols, corners)):
        corners = [end.value for end in ends(facts, phase).values()]
    if len(corners) < 2 or any(map(symbols, corners)):
        return [0] if corners or ends(facts, unknown) else []
    middle = sum(float(symbolic.to_sympy(each)) for each in corners) / 2 / math.pi
    return [math.floor(middle) if name == "cos" else round(middle)]


@cache
def _branch(name: str, count: int) -> tuple[Term, Theorem | None]:
    """x in terms of y = f(x), on the half turn that is `count` on from the principal one."""

    def times_pi(factor: Fraction | int) -> Term:
        return symbolic.tidy(Mul((Num(Fraction(factor)), PI)))

    start = count - Fraction(name == "sin", 2)
    centre, arc = count + (name == "cos" and count % 2), Call(f"arc{name}", _Y)
    signed = Neg(arc) if count % 2 else arc
    branch = Add((times_pi(centre), signed)) if centre else signed
    within = [Rel("<=", times_pi(start), _X), Rel("<=", _X, times_pi(start + 1))]
    return branch, derived(Rel("=", _X, branch), [*within, Rel("=", Call(name, _X), _Y)])


@cache
def _uniqueness(names: tuple[str, ...], period: Term) -> Theorem | None:
    near = [Rel("<", Add((a, Neg(b))), period) for a, b in ((_X, _Y), (_Y, _X))]
    return derived(Rel("=", _X, _Y), [*near, *(Rel("=", Call(name, _X), Call(name, _Y)) for name in names)])


def _applied(lemma: Theorem, values: Mapping[Sym, Term], givens: Sequence[Formula]) -> Theorem | None:
    """The lemma for these values, with each of its assumptions proved from the givens."""
    theorem = kernel.instantiate(lemma, values)
    bounds = [each for each in givens if not is_equation(each)]
    for assumption in sorted((each for each in theorem.assumptions if each not in givens), key=is_equation):
        if not (proof := derived(assumption, givens if is_equation(assumption) else bounds)):
            return None
        theorem = kernel.cut(theorem, proof)
    return theorem


def _one_end_open(equation: Equation, low: End, high: End) -> Iterator[Equation]:
    """The equation, and then the same without the end that is further from zero: [0, 2π) and (−π, π]."""
    yield equation
    if low.is_closed and high.is_closed:
        sizes = [abs(float(symbolic.to_sympy(end.value))) for end in (low, high) if not symbols(end.value)]
        fact = low.fact if len(sizes) == 2 and sizes[0] >= sizes[1] else high.fact
        strict = replace(fact, op="<" if "<" in fact.op else ">")
        yield replace(equation, facts=tuple(strict if each == fact else each for each in equation.facts))
