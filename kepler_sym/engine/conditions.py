"""The conditions that a step leaves unsaid: signs and non-zeros of simple expressions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, islice, permutations

from kepler_sym import kernel
from kepler_sym.kernel import (
    NEGATIVE,
    POSITIVE,
    Atom,
    Jet,
    Poly,
    Rejected,
    Theorem,
    conjuncts,
    content,
    factors,
    pose,
    unknowns,
)
from kepler_sym.numeric import (
    Point,
    Quadrature,
    Sample,
    Situation,
    Solver,
    atom_term,
    cores,
    definite_integrals,
    is_component,
    is_law,
    poly_term,
    prolongations,
    quantity,
    true_at,
    unknown_functions,
    witness,
)
from kepler_sym.prover import (
    RIGHT_ANGLE,
    Budget,
    Effort,
    Elimination,
    Exhausted,
    angles,
    calls,
    certify,
    contradictory,
    pivot_on,
    polys,
)
from kepler_sym.terms import (
    ONE,
    PI,
    TWO,
    ZERO,
    ZERO_VECTOR,
    Abs,
    Add,
    And,
    Call,
    Comparison,
    Cross,
    Defined,
    Deriv,
    Dot,
    During,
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
    number,
    symbols,
    variables,
    walk,
)

__all__ = ["Conditional", "missing_conditions", "true_at", "without_conditions"]

MOST_PROOFS = 8
MOST_SAMPLINGS = 70
LARGEST_COEFFICIENT = 200
LARGEST_CONDITION = 24
"""Nodes."""
_OTHER_CASES: dict[str, tuple[Comparison, ...]] = {
    "!=": ("=",),
    ">": ("<", "="),
    "<": (">", "="),
    ">=": ("<",),
    "<=": (">",),
}


Prover = Callable[[Sequence[Rel]], Theorem | None]


@dataclass(frozen=True)
class Conditional:
    conditions: tuple[Rel, ...]
    theorem: Theorem


class _Evidence:
    """Sample points of the givens, sorted by whether the goal holds there."""

    def __init__(self, goal: Formula, givens: Sequence[Formula]) -> None:
        self.goal = goal
        self.claims = [each for each in conjuncts([goal]) if isinstance(each, Rel)]
        sides = [Defined(side) for each in self.claims for side in (each.lhs, each.rhs)]
        self.situation = Situation([*givens, *sides], goal)
        self.bounds = [each for each in self.claims if each.op != "="]
        self.good: list[Sample] = []
        self.bad: list[Sample] = []

    def look(self, also: Sequence[Formula], tries: int, most: int, patient: bool = True) -> list[bool | None]:
        """None is for an integral that diverges, or that converges too slowly to be sampled."""
        solver = self.situation.solver(also, seed=len(self.good) + len(self.bad))
        answers = []
        for sample in (Quadrature(point, solver.draw) for point in islice(solver.points(tries), most)):
            answer = true_at(self.goal, sample)
            answers.append(answer if definite_integrals([self.goal]) else bool(answer))
            if answers[-1] is not None:
                (self.good if answer else self.bad).append(sample)
            if answers[-1] is False and not patient:
                break
        return answers

    def excludes_the_bad(self, conditions: Sequence[Rel]) -> bool:
        return all(any(true_at(each, sample) is False for each in conditions) for sample in self.bad)

    def suffices(self, conditions: Sequence[Rel]) -> bool:
        if self.bounds and not all(_is_usual(each) or self._is_sharp(each) for each in conditions):
            return False
        answers = self.look(conditions, 24, 8, patient=False)
        # The branch on which the goal holds may be one that the solver seldom finds unaided.
        answers = answers or self.look([*conditions, *self.claims], 4, 1)
        return bool(answers) and False not in answers and answers.count(None) <= len(answers) // 3

    def _is_sharp(self, condition: Rel) -> bool:
        """`needs`, after a search for a point where the claim just holds and the condition does not."""
        opposite, claim = replace(condition, op=_OTHER_CASES[condition.op][0]), self.bounds[0]
        margin = number(1 if claim.op in (">", ">=") else -1, 100)
        if not is_vector(claim.lhs):
            self.look([opposite, Rel("=", claim.lhs, Add((claim.rhs, margin)))], 8, 1)
        return self.needs(condition)

    def holds_on(self, edge: Rel) -> bool:
        """Whether the boundary of a condition is a real case, and a true one."""
        return True in self.look([edge], 6, 1) and not contradictory(
            [*self.situation.givens, edge], Effort.ALGEBRA
        )

    def needs(self, condition: Rel) -> bool:
        """Whether the goal was never seen to hold on the other side of the condition."""
        opposite = replace(condition, op=_OTHER_CASES[condition.op][0])
        return not any(true_at(opposite, each) for each in self.good)


def missing_conditions(
    goal: Formula, givens: Sequence[Formula], prove: Prover, failing: Point | None = None
) -> Conditional | None:
    """Open conditions under which `prove` succeeds, and which some real case meets.

    `failing` is a point that they must exclude, if one is known.
    """
    evidence = _Evidence(goal, givens)
    evidence.look([], 30, 20)
    if not evidence.good and not evidence.situation.is_concrete():
        return _blind(goal, givens, prove)
    if not evidence.good:
        evidence.look(evidence.claims, 10, 4)
    evidence.bad += [Quadrature(dict(failing), Solver([]).draw)] if failing else []
    pairs = _comparisons(goal, givens)
    for lhs, rhs in pairs[:16] if not evidence.bad else ():
        evidence.look([Rel("=", lhs, rhs)], 4, 2)
    # With no sign that the goal ever fails, a condition is only a case that may be easier.
    proofs = MOST_PROOFS if evidence.bad or definite_integrals([goal]) else 2
    choices = _choices(_literals(pairs, givens, evidence), evidence.good, evidence.bad)
    plausible = islice(filter(evidence.excludes_the_bad, choices), MOST_SAMPLINGS)
    for chosen in islice(filter(evidence.suffices, plausible), proofs):
        if theorem := prove(chosen):
            return _weakened(Conditional(chosen, theorem), prove, evidence.holds_on)
    return None


def _literals(pairs: list[tuple[Term, Term]], givens: Sequence[Formula], evidence: _Evidence) -> list[Rel]:
    """The conditions that may be offered: first those that seem needed, and of them the plainest."""
    ops: tuple[Comparison, ...] = ("!=", ">", "<")
    literals = [Rel(op, *pair) for op in ops for pair in pairs if op == "!=" or not is_vector(pair[0])]
    literals = [each for each in literals if not any(_restates(each, claim) for claim in evidence.claims)]
    if any(isinstance(each, During) for each in givens):
        # A point cannot tell whether a condition on a function agrees with its value at the instant.
        literals = [each for each in literals if not variables(each) and not unknown_functions(each)]
    if evidence.bounds:
        # A false bound must not pass on the strength of some corner where it happens to hold.
        literals = [each for each in literals if _is_usual(each) or evidence.needs(each)]
    return sorted(literals, key=lambda each: (not evidence.needs(each), _size(each)))


def _size(condition: Rel) -> int:
    weights = [3 if isinstance(each, Call | Root | Deriv) else 1 for each in walk(condition)]
    return sum(weights) + (condition.rhs not in (ZERO, ZERO_VECTOR))


def _is_usual(condition: Rel) -> bool:
    """What writers leave unsaid: that something is not zero, or that a quantity is positive."""
    is_positive = condition.op == ">" and condition.rhs in (ZERO, ONE)
    return condition.op == "!=" or (is_positive and isinstance(condition.lhs, Sym | Deriv))


def _blind(goal: Formula, givens: Sequence[Formula], prove: Prover) -> Conditional | None:
    """Where samples cannot tell what is true, try the usual condition: that a coefficient is not zero."""
    laws = [each for each in givens if is_law(each)]
    names = [each for each in symbols(And(tuple(laws))) if not each.vector and not variables(each)]
    chosen = tuple(Rel("!=", each, ZERO) for each in names)
    if not chosen or not (theorem := prove(chosen)) or contradictory([*givens, *chosen]):
        return None
    return (
        _weakened(Conditional(chosen, theorem), prove, lambda _: False, fewest=1)
        if witness(givens, goal, chosen)
        else None
    )


def without_conditions(found: Conditional, prove: Prover, budget: Budget) -> Theorem | None:
    """A condition may have been only the case that was easy: try the other cases too."""
    if len(found.conditions) != 1 or variables(condition := found.conditions[0]):
        return None
    cases = [kernel.discharge(found.theorem, condition)]
    for other in (replace(condition, op=op) for op in _OTHER_CASES[condition.op]):
        if not (theorem := prove([other])):
            return None
        cases.append(kernel.discharge(theorem, other))
    granted = [kernel.assume(each) for each in cases[0].assumptions if isinstance(each, Defined)]
    with suppress(Exhausted):
        return certify(found.theorem.statement, [*cases, *granted], Effort.FULL, budget)
    return None


def _choices(literals: list[Rel], good: list[Sample], bad: list[Sample]) -> Iterator[tuple[Rel, ...]]:
    yield from ((each,) for each in literals)
    useful = [each for each in literals if any(true_at(each, sample) is False for sample in bad)][:40]
    met = {each: {index for index, sample in enumerate(good) if true_at(each, sample)} for each in useful}
    yield from (pair for pair in combinations(useful, 2) if met[pair[0]] & met[pair[1]])
    for op in ("!=", ">"):
        yield tuple(each for each in literals if each.op == op and each.rhs in (ZERO, ZERO_VECTOR))[:8]


def _weakened(
    found: Conditional, prove: Prover, is_met: Callable[[Rel], bool], fewest: int = 2
) -> Conditional:
    """Drop each condition that is not needed, and let each sign include zero where that is a real case."""
    looser: dict[str, Comparison] = {">": ">=", "<": "<="}
    for condition in found.conditions:
        rest = tuple(each for each in found.conditions if each != condition)
        options = [rest] if len(found.conditions) > fewest else []
        if condition.op in looser and is_met(replace(condition, op="=")):
            loose = replace(condition, op=looser[condition.op])
            options.append(tuple(loose if each == condition else each for each in found.conditions))
        for option in options:
            if theorem := prove(option):
                found = Conditional(option, theorem)
                break
    return found


def _restates(condition: Rel, claim: Rel) -> bool:
    return claim.op != "=" and {condition.lhs, condition.rhs} == {claim.lhs, claim.rhs}


def _comparisons(goal: Formula, givens: Sequence[Formula]) -> list[tuple[Term, Term]]:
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
    return [pair for pair in dict.fromkeys(pairs) if unique[frozenset(pair)] == pair and _is_meaningful(pair)]


def _sides_of_roots(goal: Formula) -> Iterator[Term]:
    """What is said to equal a root must not be negative."""
    for claim in conjuncts([goal]):
        for root, other in permutations((claim.lhs, claim.rhs)) if isinstance(claim, Rel) else ():
            is_short = len(list(walk(other))) <= LARGEST_CONDITION // 2
            if isinstance(root, Root | Abs) and is_short and symbols(other):
                yield other


def _is_meaningful(pair: tuple[Term, Term]) -> bool:
    try:
        cores(Rel("=", *pair))
    except Rejected:
        return False
    return True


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
        and not any(each.kind in ("parity", "converges") or isinstance(each.term, Integral) for each in parts)
        and len(inside) <= 1
        and all(written.issuperset(symbols(atom_term(each, atoms))) for each in parts)
        and not any(quantity(jet) in symbols(each) for each in inside for jet in jets)
    )
