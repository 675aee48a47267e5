"""Equations between angles, from their sines: two angles that are close enough are equal if those are."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

from kepler_sym import kernel
from kepler_sym.kernel import Theorem
from kepler_sym.kernel.polynomials import content, unknowns
from kepler_sym.kernel.problem import pose
from kepler_sym.prover import transcendental
from kepler_sym.prover.budget import Budget
from kepler_sym.prover.certificates import Effort
from kepler_sym.prover.numeric import tape
from kepler_sym.prover.proofs import certify, directly
from kepler_sym.prover.quotients import Quotients, minus, product
from kepler_sym.prover.surface import atom_term, cores
from kepler_sym.terms import PI, ZERO, Call, Formula, Implies, Num, Rel, Term, is_vector, symbols

ARCS = ("arctan", "arcsin")


def by_angles(goal: Rel, premises: list[Theorem], budget: Budget) -> Theorem | None:
    statements = [each.statement for each in premises]
    if is_vector(goal.lhs) or not transcendental.calls([goal, *statements], *ARCS, "sin", "cos"):
        return None
    known = list(_special_values(goal, statements, budget))
    if known and (proof := directly(goal, [*known, *premises], Effort.SIGNS, budget)):
        return proof
    if goal.op == "=" and (gap := _gap(goal, statements)) and (zero := _vanishes(gap, premises, budget)):
        return directly(goal, [zero, *premises], Effort.SIGNS, budget)
    return None


def _special_values(goal: Formula, statements: list[Formula], budget: Budget) -> Iterator[Theorem]:
    """Such as arctan 1 = π/4."""
    atoms = pose(goal, tuple(statements)).atoms
    for arc in (atom_term(each, atoms) for each in atoms if each.kind in ARCS):
        if not symbols(arc) and math.isfinite(
            turn := tape(cores(Rel("=", arc, ZERO))[0]).run({})[0] / math.pi
        ):
            near = Fraction(turn).limit_denominator(24)
            if abs(near - turn) < 1e-12 and (
                proof := _vanishes(minus(arc, product(Num(near), PI)), [], budget)
            ):
                yield proof


def _gap(goal: Rel, statements: list[Formula]) -> Term | None:
    """The difference of the sides, if it is a sum of whole multiples of angles and a fraction of π."""
    inside = {s for call in transcendental.calls([goal, *statements], "sin", "cos") for s in symbols(call)}
    arcs = transcendental.calls([goal, *statements], *ARCS)
    lowered = Quotients([minus(goal.lhs, goal.rhs)])
    top = lowered.values[0].top
    if top.total_degree() != 1 or not top.subs(dict.fromkeys(unknowns(top), 0)).is_zero():
        return None
    parts = [lowered.atom(index) for index in unknowns(top) if index]
    if not parts or not (arcs or inside.issuperset(parts)):
        return None
    return lowered.term(top / content(top.subs({0: 0})))


def _vanishes(gap: Term, premises: list[Theorem], budget: Budget) -> Theorem | None:
    goal, sine = Rel("=", gap, ZERO), Rel("=", Call("sin", gap), ZERO)
    if not (level := directly(sine, premises, Effort.SIGNS, budget)):
        statements = [each.statement for each in premises]
        signs = transcendental.quadrants(transcendental.angles([goal, *statements]))
        inverses = transcendental.inverses([goal, *statements])
        if not (level := certify(sine, [*premises, *inverses, *signs], Effort.FULL, budget)):
            return None
    statements = [each.statement for each in premises]
    ranges = transcendental.ranges([goal, *statements]) + transcendental.enclosures(goal, statements)
    for name, condition in (("sin vanishes", sine), ("cos is 1", Rel(">", Call("cos", gap), ZERO))):
        if condition != sine:
            inverses = transcendental.inverses([goal, *statements])
            if not (upright := certify(condition, [*premises, *inverses, level], Effort.FULL, budget)):
                return None
            level = kernel.conjoin(level, upright)
        lemma = kernel.lemma(name, gap)
        assert isinstance(lemma.statement, Implies)
        defined = kernel.algebra(lemma.statement.condition, [level])
        choice = kernel.apply(kernel.apply(lemma, defined), level)
        if proof := certify(goal, [choice, *ranges, *premises], Effort.FULL, budget):
            return proof
    return None
