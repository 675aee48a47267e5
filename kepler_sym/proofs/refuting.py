"""A certificate of the kernel, retold as a refutation. What z3 decided is proved instead, where it can be."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from kepler_sym import kernel
from kepler_sym.kernel import (
    Choice,
    Constraint,
    Decision,
    Every,
    Fact,
    Identity,
    Problem,
    Some,
    Theorem,
    negate,
)
from kepler_sym.proofs.branches import Branch, Citation, Closer, End, Refutation
from kepler_sym.proofs.positivity import Positivity, clashing
from kepler_sym.terms import And, Implies, Limit, Rel, remembered


def rests_on_z3(theorem: Theorem) -> bool:
    """Whether some step that leads to `theorem` has z3's word and no certificate."""
    waiting, seen = [theorem], {theorem}
    for each in waiting:
        steps = each.arguments.get("certificate", ())
        if any(isinstance(step, Decision) for step in steps) and refutation(each).trusts_z3:
            return True
        waiting += dict.fromkeys(each for each in each.premises if each.basis.trusts_z3 and each not in seen)
        seen.update(each.premises)
    return False


def problem_of(theorem: Theorem) -> Problem:
    """What the certificate of `algebra` or `taylor` is for."""
    match theorem.rule, theorem.statement:
        case "taylor", Implies(And(conditions), Rel(_, Limit() as limit, value)):
            return kernel.vanishing(
                limit, value, conditions, theorem.arguments["depth"], theorem.arguments["degree"]
            )
    return kernel.pose(theorem.statement, tuple(each.statement for each in theorem.premises))


@remembered(1 << 9)
def refutation(theorem: Theorem) -> Refutation:
    problem, retelling = problem_of(theorem), _Retelling()
    try:
        for place, fact in enumerate(problem.relations):
            retelling.open(fact, _cited(fact, Citation("relation", place)).close)
        for place, fact in enumerate(problem.premises):
            retelling.open(fact, _cited(fact, Citation("premise", place)).close)
        for step in theorem.arguments["certificate"]:
            retelling.open(step.fact, retelling.closer(step))
        end = _falsify(_cited(negate(problem.goal), Citation("goal")), retelling.choices, retelling.branch)
    except _Refuted as early:
        end = early.end
    return retelling.branch.closed(end)


@dataclass(frozen=True)
class _Source:
    """A fact that holds, and how to `close` a branch in which it cannot."""

    fact: Fact
    close: Closer


@dataclass
class _Refuted(Exception):
    end: End


def _cited(fact: Fact, citation: Citation) -> _Source:
    def close(branch: Branch) -> End:
        uses = branch.refutes(fact)
        assert uses is not None
        return End(citation, uses)

    return _Source(fact, close)


class _Retelling:
    """A proof file claims only signs. So choices are kept here, and taken by cases when they are used."""

    def __init__(self) -> None:
        self.branch = Branch()
        self.choices: tuple[_Source, ...] = ()

    def open(self, fact: Fact, close: Closer) -> None:
        if isinstance(fact, Every):
            for part in fact.parts:
                self.open(part, close)
        elif isinstance(fact, Some):
            self.choices += (_Source(fact, close),)
        elif not fact.poly.is_constant():
            self.branch.show(fact, close)
        elif not self.branch.shows(fact):
            raise _Refuted(close(self.branch))

    def closer(self, step: kernel.Step) -> Closer:
        choices = self.choices
        if isinstance(step, Identity):
            return partial(_by_identity, step)
        if isinstance(step, Choice):
            return partial(_falsify, next(each for each in choices if each.fact == step.choice), choices)
        using = _grounds(Every(step.using), choices, self.branch)
        assert using is not None
        return lambda branch: _decide(
            [*(_grounds(negate(step.fact), (), branch) or ()), *using], Positivity(), branch
        )


def _by_identity(step: Identity, branch: Branch) -> End:
    end = branch.clash(step.products)
    assert end
    return end


def _falsify(source: _Source, choices: Sequence[_Source], branch: Branch) -> End:
    """The fact of `source` fails, though perhaps only because a part of it denies a known choice."""
    if branch.refutes(source.fact) is not None:
        return source.close(branch)
    denied = next(_denied(source.fact, choices, branch))
    if branch.refutes(denied.fact) is not None:
        return denied.close(branch)
    return branch.split(_open_case(denied.fact, branch), partial(_falsify, source, choices))


def _denied(fact: Fact, choices: Sequence[_Source], branch: Branch) -> Iterator[_Source]:
    if not isinstance(fact, Constraint) and branch.refutes(fact) is None:
        yield from (each for each in choices if each.fact == negate(fact))
        for part in fact.parts:
            yield from _denied(part, choices, branch)


def _open_case(fact: Fact, branch: Branch) -> Constraint:
    """A part that helps to settle a fact which neither holds nor fails."""
    if isinstance(fact, Constraint):
        return fact
    return _open_case(
        next(p for p in fact.parts if branch.refutes(p) is None and not branch.shows(p)), branch
    )


def _grounds(fact: Fact, choices: Sequence[_Source], branch: Branch) -> list[Constraint | _Source] | None:
    """The signs and choices by which `fact` holds, if it does."""
    if isinstance(fact, Constraint):
        return [fact] if branch.shows(fact) else None
    if known := next((each for each in choices if each.fact == fact), None):
        return [known]
    found = [_grounds(part, choices, branch) for part in fact.parts]
    if isinstance(fact, Some):
        return next((each for each in found if each is not None), None)
    return None if None in found else [ground for each in found for ground in each or ()]


def _decide(grounds: list[Constraint | _Source], search: Positivity, branch: Branch) -> End:
    """Close a branch in which z3 finds a contradiction: by cases, until only signs are left."""
    grounds = clashing(grounds, lambda each: each.fact if isinstance(each, _Source) else each)
    signs = [each for each in grounds if isinstance(each, Constraint)]
    choice = next((each for each in grounds if isinstance(each, _Source)), None)
    if choice is None or not search.may_go_on():
        return search.refute([each.poly for each in signs], branch)
    if branch.refutes(choice.fact) is not None:
        return choice.close(branch)
    if (settled := _grounds(choice.fact, (), branch)) is not None:
        return _decide([*(each for each in grounds if each is not choice), *settled], search, branch)
    case = _open_case(choice.fact, branch)

    def close(inner: Branch) -> End:
        return _decide([*grounds, Constraint(case.poly, inner.sign(case.poly))], search, inner)

    return branch.split(case, close)
