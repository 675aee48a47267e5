"""What the sizes of angles say of their sines, and their sines of the angles."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations_with_replacement

from kepler_sym import kernel
from kepler_sym.kernel import Theorem, content, leaves, mul, pose, scalar, unknowns
from kepler_sym.numeric import Samples, atom_term, cores, is_bound, tape
from kepler_sym.prover import (
    MOST_POINTS,
    Budget,
    Methods,
    Quotients,
    angles,
    calls,
    certify,
    directly,
    enclosures,
    evidently,
    inverses,
    minus,
    ranges,
)
from kepler_sym.terms import (
    ONE,
    PI,
    ZERO,
    Add,
    And,
    Call,
    Formula,
    Implies,
    Neg,
    Num,
    Rel,
    Term,
    is_vector,
    number,
    symbols,
)

ARCS = ("arctan", "arcsin")
FAR = number(100)


def by_angles(goal: Rel, premises: list[Theorem], budget: Budget) -> Theorem | None:
    statements = [each.statement for each in premises]
    if is_vector(goal.lhs) or not calls([goal, *statements], *ARCS, "sin", "cos"):
        return None
    known = [*_special_values(goal, statements, budget), *_sums(goal, statements)]
    known += quadrant_signs(goal, premises, budget)
    if known and (proof := directly(goal, [*known, *premises], Methods.SIGNS, budget)):
        return proof
    if (
        goal.op == "="
        and (gap := _gap(goal, statements))
        and (zero := _vanishes(gap, known + premises, budget))
    ):
        return directly(goal, [zero, *premises], Methods.SIGNS, budget)
    return None


def quadrant_signs(goal: Formula, premises: list[Theorem], budget: Budget) -> list[Theorem]:
    """The signs of sine and cosine for each angle that the premises confine to half a turn."""
    statements = [each.statement for each in premises]
    bounds = [each for each in premises if isinstance(each.statement, Rel) and each.statement.op != "="]
    bounded = {name for each in bounds for name in symbols(each.statement)}
    written = [each for each in angles([goal, *statements]) if bounded & set(symbols(each))]
    confined = (And((Rel("<", each, FAR), Rel("<", Neg(each), FAR))) for each in written)
    written = [
        a for a, each in zip(written, confined, strict=True) if certify(each, bounds, Methods.ALL, budget)
    ]
    samples, found = Samples(each.statement for each in bounds), []
    for angle in written if samples.points else ():
        quarters = 2 * samples.value(angle) / math.pi
        for centre in (math.floor(quarters), math.floor(quarters) + 1) if math.isfinite(quarters) else ():
            for name in ("cos is positive", "cos is not negative"):
                lemma = kernel.lemma(name, minus(angle, mul(number(centre, 2), PI)))
                assert isinstance(lemma.statement, Implies)
                wanted = lemma.statement.condition
                if samples.allow(wanted) and (within := certify(wanted, bounds, Methods.ALL, budget)):
                    found.append(kernel.apply(lemma, within))
                    break
    return found


def _sums(goal: Formula, statements: list[Formula]) -> Iterator[Theorem]:
    """The addition formulas, where the kernel has not applied them: to huge multiples, and to nπ/2."""
    written = angles([goal, *statements])
    atoms = pose(goal, tuple(statements)).atoms
    own = [
        each.arg
        for each in (atom_term(atom, atoms) for atom in atoms if atom.kind == "sin")
        if isinstance(each, Call) and not is_bound(each)
    ]
    for a, b in combinations_with_replacement(own[:MOST_POINTS], 2):
        whole = a == b and all(name.integer for name in symbols(a)) and symbols(a)
        if whole or any(
            Quotients([minus(Add((a, b)), c)]).values[0].top.is_zero() for c in written if c in own or a != b
        ):
            yield kernel.lemma("angles add", a, b)


def _special_values(goal: Formula, statements: list[Formula], budget: Budget) -> Iterator[Theorem]:
    """Such as arctan 1 = π/4."""
    atoms = pose(goal, tuple(statements)).atoms
    for arc in (atom_term(each, atoms) for each in atoms if each.kind in ARCS):
        if not leaves(scalar(arc)) and math.isfinite(
            turn := tape(cores(Rel("=", arc, ZERO))[0]).run({})[0] / math.pi
        ):
            near = Fraction(turn).limit_denominator(24)
            if abs(near - turn) < 1e-12 and (proof := _vanishes(minus(arc, mul(Num(near), PI)), [], budget)):
                yield proof


def _gap(goal: Rel, statements: list[Formula]) -> Term | None:
    """The difference of the sides, if it is a sum of whole multiples of angles and a fraction of π."""
    inside = {s for call in calls([goal, *statements], "sin", "cos") for s in symbols(call)}
    arcs = calls([goal, *statements], *ARCS)
    lowered = Quotients([minus(goal.lhs, goal.rhs)])
    top = lowered.values[0].top
    if top.total_degree() != 1 or not top.subs(dict.fromkeys(unknowns(top), 0)).is_zero():
        return None
    without_pi = top.subs({0: 0})
    parts = [lowered.atom(index) for index in unknowns(without_pi)]
    if not parts or not (arcs or inside.issuperset(parts)):
        return None
    return lowered.term(top / content(without_pi))


def _vanishes(gap: Term, premises: list[Theorem], budget: Budget) -> Theorem | None:
    """An angle whose sine is 0 is 0 if it is under half a turn; or under a whole one, if its cosine is 1."""
    goal, statements = Rel("=", gap, ZERO), [each.statement for each in premises]
    lemmas = inverses([goal, *statements])

    def prove(wanted: Rel, *known: Theorem) -> Theorem | None:
        more = [*known, *premises]
        return directly(wanted, more, Methods.SIGNS, budget) or certify(
            wanted, more + lemmas, Methods.ALL, budget
        )

    def conclude(name: str, evidence: Theorem) -> Theorem | None:
        lemma = kernel.lemma(name, gap)
        assert isinstance(lemma.statement, Implies)
        choice = kernel.apply(lemma, evidently(lemma.statement.condition, [evidence]))
        limits = ranges([goal, *statements]) + enclosures(goal, statements)
        return certify(goal, [choice, *limits, *premises], Methods.ALL, budget)

    if not (level := prove(Rel("=", Call("sin", gap), ZERO))):
        return None
    if proof := conclude("sin vanishes", level):
        return proof
    forward = prove(Rel("=", Call("cos", gap), ONE), level)
    return forward and conclude("cos is 1", forward)
