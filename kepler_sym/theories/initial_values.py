"""Solutions of initial-value problems.

The gap between the two sides of the claim is shown to obey a homogeneous linear equation and to start
from rest, so that it never moves. A conserved quantity is the case in which that equation is d′ = 0.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from kepler_sym import kernel
from kepler_sym.kernel import (
    Jet,
    Rejected,
    Theorem,
    X,
    at_rest,
    derive,
    leaf,
    leaves,
    quotient,
    scalar,
    substitute,
)
from kepler_sym.numeric import cores, highest_order, is_law, surface, unknown_functions
from kepler_sym.prover import Budget, Methods, Quotients, directly, minus, simplified, weights
from kepler_sym.terms import (
    ZERO,
    Add,
    At,
    Defined,
    Deriv,
    Div,
    During,
    Formula,
    Neg,
    Rel,
    Sym,
    Term,
    swap,
    variables,
)
from kepler_sym.theories.primitives import Branch, primitive

HIGHEST_ORDER = 4


def by_uniqueness(goal: Rel, premises: list[Theorem], budget: Budget) -> Theorem | None:
    laws = [each.statement for each in premises if is_law(each.statement)]
    if goal.op != "=" or not highest_order(laws):
        return None
    moments = [(each, each.statement) for each in premises if isinstance(each.statement, During)]
    moments = [(theorem, during) for theorem, during in moments if not variables(during.instant)]
    for theorem, during in moments[:2]:
        if during.variable in variables(goal):
            proof = _from_rest(goal, theorem, laws, premises, budget)
        else:
            proof = _between_instants(goal, theorem, laws, premises, budget)
            proof = proof or _by_quadrature(goal, theorem, laws, premises, budget)
        if proof:
            return proof
    return None


def _between_instants(
    goal: Rel, start: Theorem, laws: list[Formula], premises: list[Theorem], budget: Budget
) -> Theorem | None:
    """A claim about a later instant may be true of every instant."""
    during = start.statement
    assert isinstance(during, During)
    for later in (each.statement for each in premises):
        if isinstance(later, During) and later.variable == during.variable and later != during:
            general = swap(goal, {later.instant: during.variable})
            if isinstance(later.instant, Sym) and (
                proof := _from_rest(general, start, laws, premises, budget)
            ):
                return directly(goal, [proof, *premises], Methods.SIGNS, budget)
    return None


def _by_quadrature(
    goal: Rel, start: Theorem, laws: list[Formula], premises: list[Theorem], budget: Budget
) -> Theorem | None:
    """Solve each law that gives a derivative as a formula, by integrating it from the start."""
    during = start.statement
    assert isinstance(during, During)
    t, solutions = during.variable, list[Theorem]()
    for jet, value in _solved(laws).items():
        unknown, rate = surface(jet), surface(value)
        if not isinstance(unknown, Deriv) or unknown.var != t or unknown_functions(Defined(rate)):
            continue
        for order in reversed(range(min(unknown.order, HIGHEST_ORDER + 1))):
            integrand = surface(scalar(At(rate, (t,), (X,))))
            if (found := primitive(integrand, Branch(lambda term: 1.0), budget)) is None:
                break
            lower = Deriv(unknown.arg, t, order) if order else unknown.arg
            gain = minus(At(found, (X,), (t,)), At(found, (X,), (during.instant,)))
            rate = surface(scalar(Add((At(lower, (t,), (during.instant,)), gain))))
            known = [*solutions, *premises]
            if not (solution := _from_rest(Rel("=", lower, rate), start, laws, known, budget)):
                break
            solutions.append(solution)
    return directly(goal, [*solutions, *premises], Methods.SIGNS, budget) if solutions else None


def _from_rest(
    goal: Rel, start: Theorem, laws: list[Formula], premises: list[Theorem], budget: Budget
) -> Theorem | None:
    during = start.statement
    assert isinstance(during, During)
    gap = Neg(goal.rhs) if goal.lhs == ZERO else minus(goal.lhs, goal.rhs)
    for coefficients in _equations(cores(goal)[0], during.variable, laws, budget):
        proofs = []
        for demand in at_rest(gap, coefficients, during):
            if not (proof := directly(demand, premises, Methods.SIGNS, budget)):
                break
            proofs.append(proof)
        else:
            still = kernel.unique(gap, coefficients, kernel.conjoin(*proofs), start)
            return directly(goal, [still, *premises], Methods.SIGNS, budget)
    return None


def _equations(gap: Term, variable: Sym, laws: list[Formula], budget: Budget) -> Iterator[list[Term]]:
    """Coefficients a for which d⁽ⁿ⁾ = Σ aₖ d⁽ᵏ⁾ seems to follow from the laws."""
    rules = _solved(laws)

    def normal(core: Term) -> Term:
        for _ in rules:
            core = substitute(core, rules)
        return scalar(simplified(surface(core)))

    rates = [normal(gap)]
    yield [ZERO]
    for order in range(1, HIGHEST_ORDER + 1):
        rates.append(normal(derive(rates[-1], leaf(variable))))
        terms = [surface(each) for each in rates]
        functions = [
            surface(jet) for each in rates for jet in leaves(each) if variables(surface(jet)) and jet.args
        ]
        found = weights(terms[-1], terms[:-1], functions, budget, but_for_a_constant=True)
        if found is not None and found != [ZERO]:
            yield found
        elif order == 1:
            with suppress(Rejected):
                yield [_divided_difference(rates[1], rates[0])]


def _divided_difference(rate: Term, gap: Term) -> Term:
    """(g(y) − g(Y)) / (y − Y), for the gap y − Y and its rate g(y) − Y′."""
    settled = substitute(rate, _solved([Rel("=", surface(gap), ZERO)]))
    lowered = Quotients([Div(minus(surface(rate), surface(settled)), surface(gap))])
    return lowered.term(lowered.values[0])


def _solved(laws: list[Formula]) -> dict[Term, Term]:
    """Each law solved for a highest derivative that it is linear in."""
    rules: dict[Term, Term] = {}
    for core in (core for law in laws for core in cores(law)):
        lowered = Quotients([surface(substitute(core, rules))])
        top = lowered.values[0].top
        jets = {
            index: jet
            for index, atom in enumerate(lowered.atoms)
            if (jet := atom.term) in leaves(core)
            and isinstance(jet, Jet)
            and jet.args
            and top.degrees()[index] == 1
        }
        if jets:
            index = max(jets, key=lambda each: sum(jets[each].orders))
            rules[jets[index]] = scalar(lowered.term(quotient(-top.subs({index: 0}), top.derivative(index))))
    return rules
