"""What a condition may be about: pairs of simple terms whose order may matter."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, permutations

from kepler_sym.kernel import (
    NEGATIVE,
    POSITIVE,
    Atom,
    Jet,
    Poly,
    Rejected,
    conjuncts,
    content,
    factors,
    pose,
    unknowns,
)
from kepler_sym.numeric import (
    Sample,
    atom_term,
    definite_integrals,
    has_meaning,
    is_component,
    poly_term,
    prolongations,
    quantity,
    true_at,
    unknown_functions,
)
from kepler_sym.prover import RIGHT_ANGLE, Budget, Elimination, Exhausted, angles, calls, pivot_on, polys
from kepler_sym.terms import (
    ONE,
    PI,
    TIME,
    TWO,
    ZERO,
    ZERO_VECTOR,
    Abs,
    And,
    Cross,
    Deriv,
    Differential,
    Dot,
    Formula,
    Integral,
    Mul,
    Neg,
    Pow,
    Rel,
    Root,
    Sym,
    Term,
    is_vector,
    symbols,
    variables,
    walk,
)

LARGEST_COEFFICIENT = 200


LARGEST_CONDITION = 24
"""Nodes."""


def comparisons(goal: Formula, givens: Sequence[Formula]) -> list[tuple[Term, Term]]:
    """Pairs of simple terms whose order may matter, the simplest first."""
    formulas = And((goal, *givens))
    names = symbols(formulas)
    jets = [quantity(jet) for jet in unknown_functions(formulas)]
    quantities = list(dict.fromkeys([*names, *jets]))
    pairs: list[tuple[Term, Term]] = [(each, ZERO_VECTOR if is_vector(each) else ZERO) for each in quantities]
    with suppress(Rejected, Exhausted):
        pairs += _from_elimination(goal, givens, set(quantities))
    bound = {each.var for each in definite_integrals([formulas])}
    pairs = [pair for pair in pairs if pair[0] not in bound]
    scalars = [each for each in names if not each.vector and each not in bound]
    pairs += [(each, ZERO) for each in walk(goal) if isinstance(each, Dot) and each.left != each.right]
    pairs += [(Mul(both), ZERO) for both in combinations(scalars, 2)] if len(scalars) <= 3 else []
    pairs += [(each, ZERO) for each in _sides_of_roots(goal)]
    vectors = [each for each in names if each.vector]
    if len(vectors) <= 4:
        pairs += [(Cross(a, b), ZERO_VECTOR) for a, b in combinations(vectors, 2)]
        pairs += [(Dot(a, Cross(b, c)), ZERO) for a, b, c in combinations(vectors, 3)]
    if calls([goal], "arctan", "arcsin"):
        pairs += [(each, end) for each in angles([formulas]) for end in (RIGHT_ANGLE, Neg(RIGHT_ANGLE), PI)]
        pairs += [(Abs(each), RIGHT_ANGLE) for each in angles([formulas])]
        pairs += [(Pow(each, TWO), ONE) for each in scalars]
    pairs += [(a, Neg(b)) for a, b in combinations(scalars, 2) if a.integer and b.integer]
    pairs += list(combinations(scalars, 2)) if len(scalars) <= 5 else []
    pairs += [(each, ONE) for each in scalars if len(scalars) <= 3]
    unique = {frozenset(pair): pair for pair in reversed(pairs)}
    return [
        pair
        for pair in dict.fromkeys(pairs)
        if unique[frozenset(pair)] == pair and has_meaning(Rel("=", *pair))
    ]


def _sides_of_roots(goal: Formula) -> Iterator[Term]:
    """What is said to equal a root must not be negative."""
    for claim in conjuncts([goal]):
        for root, other in permutations((claim.lhs, claim.rhs)) if isinstance(claim, Rel) else ():
            is_short = len(list(walk(other))) <= LARGEST_CONDITION // 2
            if isinstance(root, Root | Abs) and is_short and symbols(other):
                yield other


def _from_elimination(
    goal: Formula, givens: Sequence[Formula], written: set[Term]
) -> list[tuple[Term, Term]]:
    """The factors that elimination could not divide by, and those under roots."""
    derived = [result for *_, result in prolongations(goal, givens, 0, True)]
    problem = pose(goal, (*givens, *derived))
    elimination = Elimination(problem, Budget(200_000))
    found: list[Poly] = [*polys(problem.goal)]
    found += [part for atom in problem.atoms if atom.arg for part in (atom.arg.top, atom.arg.bottom)]
    found += elimination.facts.equations
    elimination.triangulate()
    found += [elimination.remainder(each)[0] for each in found]
    found += [pivot_on(each, index).lead for each in elimination.remaining for index in unknowns(each)]
    found += elimination.remaining
    for first, second in list(combinations(elimination.remaining, 2))[:10]:
        shared = [
            index for index in unknowns(first) if second.degrees()[index] == 1 == first.degrees()[index]
        ]
        found += [first.resultant(second, index) for index in shared[:4] if len(first) * len(second) < 200]
    found += [elimination.one.context().gen(index) for index in range(len(problem.atoms))]
    own = [factor for poly in polys(problem.goal) for factor, _ in factors(poly)]
    is_order = any(isinstance(each, Rel) and each.op != "=" for each in conjuncts([goal]))
    plain = {index for index, atom in enumerate(problem.atoms) if atom.kind == "whole"}
    own = [each for each in own if len(each) > 2 or (len(each) == 2 and not plain.issuperset(unknowns(each)))]
    simple: list[Poly] = []
    for factor in (factor for poly in found for factor, _ in factors(poly)):
        if factor in simple or elimination.facts.sign(factor) in (NEGATIVE, POSITIVE):
            continue
        # An inequality holds if it holds: its own large factor is no condition.
        if _is_simple(factor, problem.atoms, written) and not (is_order and factor in own):
            simple.append(factor)
    pairs = []
    for factor in sorted(simple, key=lambda each: (len(each), each.total_degree())):
        whole = factor / content(factor)
        negative = whole.context().from_dict({powers: -c for powers, c in whole.terms() if c < 0})
        if negative.is_zero() and len(whole) == 2:
            negative = -whole.subs(dict.fromkeys(unknowns(whole), 0))
        pair = poly_term(whole + negative, problem.atoms), poly_term(negative, problem.atoms)
        if sum(1 for side in pair for _ in walk(side)) <= LARGEST_CONDITION and symbols(Rel("=", *pair)):
            pairs.append(pair)
    return pairs


def _is_simple(factor: Poly, atoms: Sequence[Atom], written: set[Term]) -> bool:
    """Short, in the author's own symbols, and with no symbol both in a root or function and outside it."""
    parts = [atoms[index] for index in unknowns(factor)]
    jets = [each.term for each in parts if isinstance(each.term, Jet)]
    inside = [atom_term(each, atoms) for each in parts if each.kind not in ("whole", "root")]
    return (
        len(factor) <= 3
        and (
            len(parts) == 1
            or all(each.kind != "root" or not symbols(atom_term(each, atoms)) for each in parts)
        )
        and max(abs(each) for each in (factor / content(factor)).coeffs()) <= LARGEST_COEFFICIENT
        and all(not is_component(jet) and quantity(jet) in written for jet in jets)
        and not any(each.kind in ("parity", "exists") or isinstance(each.term, Integral) for each in parts)
        and len(inside) <= 1
        and all(written.issuperset(symbols(atom_term(each, atoms))) for each in parts)
        and not any(quantity(jet) in symbols(each) for each in inside for jet in jets)
    )


def usual_conditions(formula: Formula, sample: Sample) -> tuple[list[Rel], list[Rel]]:
    """That each quantity is not zero, and that it has the sign that it has at the sample."""
    rates = [quantity(jet) for jet in unknown_functions(formula) if sum(jet.orders) == 1]
    rates += [rate for each in symbols(formula) if each.of for rate in _rates(each, formula)]
    steps = [
        Differential(v) for each in walk(formula) if isinstance(each, Differential) for v in variables(each)
    ]
    quantities: list[Term] = list(dict.fromkeys([*symbols(formula), *rates, *steps]))
    nonzero = [Rel("!=", each, ZERO_VECTOR if is_vector(each) else ZERO) for each in quantities]
    nonzero = [each for each in nonzero if true_at(each, sample)]
    signed = [
        each
        if is_vector(each.lhs)
        else Rel(">" if true_at(Rel(">", each.lhs, ZERO), sample) else "<", each.lhs, ZERO)
        for each in nonzero
    ]
    return nonzero, signed


def _rates(symbol: Sym, formula: Formula) -> list[Term]:
    """The rate of a function that something else is differentiated by."""
    is_measure = any(isinstance(each, Deriv) and each.var == symbol for each in walk(formula))
    return [
        Deriv(symbol, each, style="dot" if each == TIME else "leibniz") for each in symbol.of if is_measure
    ]
