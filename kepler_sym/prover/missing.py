"""The conditions that a step leaves unsaid: signs and non-zeros of simple expressions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, islice

from kepler_sym import kernel
from kepler_sym.kernel import Rejected, Theorem
from kepler_sym.kernel.core import Jet
from kepler_sym.kernel.polynomials import NEGATIVE, POSITIVE, Poly, content, factors, unknowns
from kepler_sym.kernel.problem import conjuncts, pose
from kepler_sym.prover import prolongation
from kepler_sym.prover.budget import Budget, Exhausted
from kepler_sym.prover.certificates import Effort, polys
from kepler_sym.prover.counterexamples import Situation, witness
from kepler_sym.prover.elimination import Elimination, pivot_on
from kepler_sym.prover.models import conditions
from kepler_sym.prover.numeric import Sample, compares
from kepler_sym.prover.proofs import certify, contradictory
from kepler_sym.prover.quadrature import Quadrature
from kepler_sym.prover.surface import cores, is_component, poly_term, quantity
from kepler_sym.terms import (
    ONE,
    ZERO,
    ZERO_VECTOR,
    And,
    Comparison,
    Defined,
    Formula,
    Rel,
    Term,
    is_vector,
    symbols,
    variables,
    walk,
)

MOST_PROOFS = 10
MOST_SAMPLINGS = 70
LARGEST_CONDITION = 24
"""Nodes."""
_OTHER_CASES: dict[str, tuple[Comparison, ...]] = {
    "!=": ("=",),
    ">": ("<", "="),
    "<": (">", "="),
    ">=": ("<",),
    "<=": (">",),
}


@dataclass(frozen=True)
class Conditional:
    conditions: tuple[Rel, ...]
    theorem: Theorem


def true_at(formula: Formula, sample: Sample) -> bool | None:
    """None where it is undefined."""
    wanted = [each for part in conjuncts([formula]) for each in conditions(part)]
    answers = [compares(*sample.measure(each.core), each.op) for each in wanted]
    return None if None in answers else all(answers)


def missing_conditions(
    goal: Formula, givens: Sequence[Formula], prove: Callable[[Sequence[Rel]], Theorem | None]
) -> Conditional | None:
    """Open conditions under which `prove` succeeds, and which some real case meets."""
    claims = [each for each in conjuncts([goal]) if isinstance(each, Rel)]
    situation = Situation(
        [*givens, *(Defined(side) for each in claims for side in (each.lhs, each.rhs))], goal
    )
    good: list[Sample] = []
    bad: list[Sample] = []

    def look(also: Sequence[Formula], tries: int, most: int) -> list[bool]:
        solver = situation.solver(also, seed=len(good) + len(bad))
        samples = [Quadrature(point, solver.draw) for point in islice(solver.points(tries), most)]
        answers = [bool(true_at(goal, sample)) for sample in samples]
        for sample, answer in zip(samples, answers, strict=True):
            (good if answer else bad).append(sample)
        return answers

    look([], 30, 20)
    if not good and not situation.is_concrete():
        return _blind(goal, givens, prove)
    if not good:
        look(claims, 10, 4)
    pairs = _comparisons(goal, givens)
    if not bad:
        for lhs, rhs in pairs[:16]:
            look([Rel("=", lhs, rhs)], 4, 2)
    literals = [
        Rel(op, *pair) for op in ("!=", ">", "<") for pair in pairs if op == "!=" or not is_vector(pair[0])
    ]
    literals = [each for each in literals if not any(_restates(each, claim) for claim in claims)]
    proofs = samplings = 0
    for chosen in _choices(literals, good, bad):
        if any(all(true_at(each, sample) is not False for each in chosen) for sample in bad):
            continue
        if (samplings := samplings + 1) > MOST_SAMPLINGS:
            break
        answers = look(chosen, 24, 8)
        if not answers or not all(answers):
            continue
        if theorem := prove(chosen):
            return _weakened(Conditional(chosen, theorem), prove)
        if (proofs := proofs + 1) >= MOST_PROOFS:
            break
    return None


def _blind(
    goal: Formula, givens: Sequence[Formula], prove: Callable[[Sequence[Rel]], Theorem | None]
) -> Conditional | None:
    """Where samples cannot tell what is true, try the usual condition: that a coefficient is not zero."""
    laws = [each for each in givens if prolongation.is_law(each)]
    names = [each for each in symbols(And(tuple(laws))) if not each.vector and not variables(each)]
    chosen = tuple(Rel("!=", each, ZERO) for each in names)
    if not chosen or not (theorem := prove(chosen)) or contradictory([*givens, *chosen]):
        return None
    return _weakened(Conditional(chosen, theorem), prove, fewest=1) if witness(givens, goal, chosen) else None


def without_conditions(
    found: Conditional, prove: Callable[[Sequence[Rel]], Theorem | None], budget: Budget
) -> Theorem | None:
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
    found: Conditional, prove: Callable[[Sequence[Rel]], Theorem | None], fewest: int = 2
) -> Conditional:
    """Drop each condition that is not needed, and let each sign include zero where it can."""
    looser: dict[str, Comparison] = {">": ">=", "<": "<="}
    for condition in found.conditions:
        rest = tuple(each for each in found.conditions if each != condition)
        options = [rest] if len(found.conditions) > fewest else []
        if condition.op in looser:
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
    jets = [quantity(jet) for jet in prolongation.functions(formulas)]
    quantities = list(dict.fromkeys([*names, *jets]))
    pairs: list[tuple[Term, Term]] = [(each, ZERO_VECTOR if is_vector(each) else ZERO) for each in quantities]
    with suppress(Rejected, Exhausted):
        pairs += _from_elimination(goal, givens, set(quantities))
    scalars = [each for each in names if not each.vector]
    pairs += list(combinations(scalars, 2)) if len(scalars) <= 5 else []
    pairs += [(each, ONE) for each in scalars if len(scalars) <= 3]
    unique = {frozenset(pair): pair for pair in reversed(pairs)}
    return [pair for pair in dict.fromkeys(pairs) if unique[frozenset(pair)] == pair and _is_meaningful(pair)]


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
    derived = [result for *_, result in prolongation.plan(goal, givens, 0, True)]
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
    simple: list[Poly] = []
    for poly in found:
        for factor, _ in factors(poly):
            jets = [problem.atoms[index].term for index in unknowns(factor)]
            own = all(
                not is_component(each) and quantity(each) in written for each in jets if isinstance(each, Jet)
            )
            if (
                len(factor) <= 3
                and own
                and factor not in simple
                and elimination.facts.sign(factor) not in (NEGATIVE, POSITIVE)
            ):
                simple.append(factor)
    pairs = []
    for factor in sorted(simple, key=lambda each: (len(each), each.total_degree())):
        whole = factor / content(factor)
        negative = whole.context().from_dict({powers: -c for powers, c in whole.terms() if c < 0})
        pair = poly_term(whole + negative, problem.atoms), poly_term(negative, problem.atoms)
        if sum(1 for side in pair for _ in walk(side)) <= LARGEST_CONDITION and symbols(Rel("=", *pair)):
            pairs.append(pair)
    return pairs
