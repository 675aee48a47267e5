"""The search for a counterexample."""

from __future__ import annotations

from collections.abc import Iterator

from kepler_sym import kernel
from kepler_sym.engine.emptiness import case_of
from kepler_sym.engine.posing import Posed, budget_for
from kepler_sym.engine.questions import Aspect, Effort, Refuted
from kepler_sym.kernel import conjuncts, rational, scalar, suppose
from kepler_sym.numeric import Situation, definite_integrals, departure, refute, true_at, unfolded
from kepler_sym.prover import Budget, Methods, find_proof
from kepler_sym.terms import (
    ZERO,
    Add,
    Defined,
    Formula,
    Integral,
    Pow,
    Rel,
    Root,
    Term,
    is_vector,
    rounded,
    subtrees,
    swap,
    symbols,
    units_in,
    walk,
)
from kepler_sym.theories import closed_forms, evaluations, is_divergent


def refutation(posed: Posed) -> Refuted | None:
    goal, conditions = suppose(posed.goal, ())
    for claim, givens in _special_cases(goal, posed.known, posed.budget):
        for part in conjuncts([claim]):
            if isinstance(part, Rel) and (found := refute(part, givens, conditions)):
                return Refuted(found, _aspect(posed, part))
    for part in posed.parts:
        if parting := departure(part, posed.known):
            return Refuted(parting.counterexample, _aspect(posed, parting.relation), parting.order)
    return None


def _special_cases(
    goal: Formula, givens: list[Formula], budget: Budget
) -> Iterator[tuple[Formula, list[Formula]]]:
    """The question itself, and then cases of it in which more can be computed."""
    yield goal, givens
    spelt_goal, spelt = unfolded(goal, givens)
    if spelt != givens and not Situation(givens, goal).is_concrete():
        yield spelt_goal, spelt
    if integrals := definite_integrals([spelt_goal, *spelt]):
        bound = {each.var for integral in integrals for each in walk(integral) if isinstance(each, Integral)}
        names = [each for each in symbols(Add(tuple(integrals))) if each not in bound]
        positive = [Rel(">", each, ZERO) for each in names if not each.vector and not each.of]
        for more in ([], positive) if positive else ([],):
            premises = [kernel.assume(each) for each in (*spelt, *more)]
            if closed := closed_forms(evaluations([spelt_goal, *spelt], premises, budget)):
                yield swap(spelt_goal, closed), [*(swap(each, closed) for each in spelt), *more]
                break


def _aspect(posed: Posed, part: Rel) -> Aspect:
    written = posed.question.goal
    if any(isinstance(each, Integral) and not each.limits for each in subtrees(written)):
        return Aspect.DERIVATIVE
    if isinstance(written, Rel) and not rounded(written) and len(posed.parts) == 2 and part in posed.parts:
        return (Aspect.REAL_PART, Aspect.IMAGINARY_PART)[posed.parts.index(part)]
    return Aspect.SI_VALUE if units_in(written) else Aspect.VALUE


def pinched(posed: Posed) -> Refuted | None:
    """A goal that is defined only where a radicand vanishes, though the premises let that be negative."""
    inside = {each for integral in definite_integrals([posed.goal]) for each in subtrees(integral)}
    roots = (each for each in subtrees(posed.goal) if isinstance(each, Root | Pow) and each not in inside)
    radicands = [each.children[0] for each in roots if _is_even_root(each)]
    case = case_of(posed) if radicands and posed.question.granted else None
    for radicand in dict.fromkeys(each for each in radicands if isinstance(each, Term) and symbols(each)):
        if posed.question.granted and (not case or case.is_zero(radicand)):
            found = refute(Rel(">=", radicand, ZERO), posed.stated)
            granted = [*map(kernel.assume, posed.givens)]
            if found and find_proof(
                Rel("=", radicand, ZERO), granted, Methods.ALL, budget_for(Effort.TACTICS)
            ):
                return Refuted(found, Aspect.RADICAND, subject=radicand)
    return None


def divergence(posed: Posed) -> Refuted | None:
    """An integral of the goal whose primitive has no limit, and on which quadrature never settles."""
    for integral in definite_integrals([posed.goal]):
        samples = [] if is_vector(integral) else Situation(posed.givens, posed.goal).samples()
        if samples and all(true_at(Defined(integral), each) is None for each in samples):
            known = [each for each in posed.premises if not definite_integrals([each.statement])]
            if is_divergent(integral, known, budget_for(Effort.FULL)):
                return Refuted(None, Aspect.NO_VALUE, subject=integral)
    return None


def _is_even_root(term: Root | Pow) -> bool:
    if isinstance(term, Root):
        return term.degree % 2 == 0
    return (exponent := rational(scalar(term.exponent))) is not None and exponent.denominator % 2 == 0
