"""The rules of algebra and logic."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from flint import ctx

from kepler_sym.kernel.balls import PRECISIONS, Ball, ball, surely
from kepler_sym.kernel.certificates import Step, check
from kepler_sym.kernel.core import leaves
from kepler_sym.kernel.errors import Rejected, require
from kepler_sym.kernel.expansion import difference
from kepler_sym.kernel.problem import conjuncts, definitions, pose
from kepler_sym.kernel.theorem import Basis, Theorem, _basis, _seal, mentioned
from kepler_sym.terms import And, Formula, Implies, Not, Rel, Term, variables


def assume(statement: Formula, *context: Theorem) -> Theorem:
    """Take `statement` as an assumption. It may speak of the names that `context` has obtained."""
    basis = _basis(*context)
    return _seal(
        "assume", context, statement, basis, Basis((statement,), free=mentioned(statement) - basis.names)
    )


def algebra(goal: Formula, premises: Sequence[Theorem], certificate: Sequence[Step] = ()) -> Theorem:
    basis = _basis(*premises)
    problem = pose(goal, tuple(each.statement for each in premises))
    steps, trust = check(problem, certificate)
    return _seal("algebra", premises, goal, basis, trust, certificate=steps)


def evaluate(goal: Rel, premises: Sequence[Theorem] = ()) -> Theorem:
    """A relation between numbers, by ball arithmetic. Premises `symbol = term` give symbols values."""
    basis = _basis(*premises)
    values = definitions(conjuncts(each.statement for each in premises))

    def value(term: Term, known: dict[Term, Ball]) -> Ball:
        for leaf in leaves(term):
            if leaf in values and leaf not in known:
                known[leaf] = value(values[leaf], known)
        return ball(term, known)

    gaps = difference(goal.lhs, goal.rhs)
    for precision in PRECISIONS:
        with ctx.workprec(precision):
            if len(gaps) == 1 and surely(value(gaps[0], {}), goal.op):
                return _seal("evaluate", premises, goal, basis)
    raise Rejected("ball arithmetic does not confirm it")


def conjoin(*parts: Theorem) -> Theorem:
    return _seal("conjoin", parts, And(tuple(each.statement for each in parts)))


def split(theorem: Theorem) -> list[Theorem]:
    basis, parts = _basis(theorem), list(conjuncts([theorem.statement]))
    if parts == [theorem.statement]:
        return [theorem]
    return [_seal("split", [theorem], part, basis) for part in parts]


def apply(implication: Theorem, condition: Theorem) -> Theorem:
    """Modus ponens."""
    match implication.statement:
        case Implies(needed, consequence) if needed == condition.statement:
            return _seal("apply", [implication, condition], consequence)
    raise Rejected("this is not the condition of that implication")


def cases(holding: Theorem, failing: Theorem) -> Theorem:
    """From `A ⇒ B` and `not A ⇒ B`, B."""
    match holding.statement:
        case Implies(case, goal) if failing.statement == Implies(Not(case), goal):
            return _seal("cases", [holding, failing], goal)
    raise Rejected("the two cases do not match")


def discharge(theorem: Theorem, assumption: Formula) -> Theorem:
    """Turn an assumption into a condition. One that varies holds throughout, which no condition says."""
    basis = _basis(theorem)
    require(not variables(assumption), "an assumption that varies cannot be discharged")
    require(assumption not in basis.pinned, "a name was obtained under this assumption")
    rest = tuple(each for each in basis.assumptions if each != assumption)
    return _seal(
        "discharge", [theorem], Implies(assumption, theorem.statement), replace(basis, assumptions=rest)
    )


def cut(theorem: Theorem, proof: Theorem) -> Theorem:
    """Replace an assumption by its proof, which may give meanings to symbols that were free."""
    basis, support = _basis(theorem), _basis(proof)
    rest = tuple(each for each in basis.assumptions if each != proof.statement)
    pinned = basis.pinned | frozenset(support.assumptions if proof.statement in basis.pinned else ())
    kept = replace(basis, assumptions=rest, free=basis.free - support.names, pinned=pinned)
    return _seal("cut", [theorem, proof], theorem.statement, support, kept)
