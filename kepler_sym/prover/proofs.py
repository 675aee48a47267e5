"""The search for a proof: which premises to add, and how hard to try. The kernel checks what it finds."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count

from kepler_sym import kernel
from kepler_sym.kernel import (
    Constraint,
    Every,
    Jet,
    Length,
    Rejected,
    Theorem,
    TooLarge,
    conjuncts,
    definitions,
    leaves,
    pose,
    quotient,
    suppose,
    unknowns,
)
from kepler_sym.numeric import (
    cores,
    definite_integrals,
    highest_order,
    is_component,
    is_law,
    prolongations,
    subterms,
    surface,
    value_term,
)
from kepler_sym.prover import transcendental
from kepler_sym.prover.budget import Budget, Exhausted
from kepler_sym.prover.certificates import Methods, Search
from kepler_sym.prover.explanation import certificate
from kepler_sym.prover.instants import at_instants
from kepler_sym.terms import (
    ONE,
    ZERO,
    And,
    Call,
    Formula,
    Iff,
    Implies,
    Not,
    Rel,
    Sym,
    Term,
    symbols,
    variables,
)

FALSE = Rel("=", ONE, ZERO)
OVERHEAD = 1500
"""Operations for each premise of a search by all methods, so that many small ones also come to an end."""


def find_proof(
    goal: Formula,
    premises: Sequence[Theorem] = (),
    methods: Methods = Methods.ALL,
    budget: Budget | None = None,
    first: Methods = Methods.ALGEBRA,
) -> Theorem | None:
    """A theorem whose statement is `goal`, resting on `premises`, or None. Methods below `first` are skipped.

    Equations among the premises are differentiated, and frozen at the instants that `During`
    premises name, as the goal needs. Raises `Rejected` if the goal or a premise has no meaning, and
    `TooLarge` if it cannot be lowered within the kernel's bounds.
    """
    budget = budget or Budget()
    premises = [part for each in premises for part in kernel.split(each)]
    for formula in (goal, *(each.statement for each in premises)):
        cores(formula)
    try:
        return _find(goal, premises, methods, budget, first)
    except Exhausted:
        return None


def certify(goal: Formula, premises: Sequence[Theorem], methods: Methods, budget: Budget) -> Theorem | None:
    """One use of the algebra rule, with exactly these premises."""
    problem = pose(goal, tuple(each.statement for each in premises))
    budget.operations -= (OVERHEAD if methods == Methods.ALL else OVERHEAD // 10) * len(premises)
    share = replace(budget, operations=min(budget.operations, Budget.operations // 4))
    allowed = share.operations
    try:
        search = Search(problem, share, methods)
        if not search.establish(problem.goal):
            return None
        return kernel.algebra(goal, premises, certificate(search.facts, problem.goal))
    except (Exhausted, Rejected):
        # Too large; or the facts contradict each other, and what was evident of a sign has changed.
        return None
    finally:
        budget.decisions = share.decisions
        budget.operations -= allowed - share.operations


def fresh_point(formulas: Sequence[Formula]) -> Sym:
    """A constant that none of the formulas speaks of."""
    taken = {each.name for formula in formulas for each in symbols(formula)}
    return next(Sym(name) for n in count() if (name := f"#point{n}") not in taken)


def _find(
    goal: Formula, premises: list[Theorem], methods: Methods, budget: Budget, first: Methods = Methods.ALGEBRA
) -> Theorem | None:
    if known := next((each for each in premises if each.statement == goal), None):
        return known
    parts = _parts(goal)
    if len(parts) > 1:
        proofs = []
        for part in parts:
            if not (proof := _find(part, premises, methods, budget)):
                return None
            proofs.append(proof)
        return kernel.conjoin(*proofs) if isinstance(goal, And) else certify(goal, proofs, methods, budget)
    if methods < Methods.ALL or budget.decisions <= 0:
        return directly(goal, premises, min(methods, Methods.SIGNS), budget, first=first)
    return directly(
        goal, premises, methods, budget, lambda: _by_tactics(goal, premises, budget), first
    ) or _by_cases(goal, premises, budget)


def directly(
    goal: Formula,
    premises: list[Theorem],
    methods: Methods,
    budget: Budget,
    before_z3: Callable[[], Theorem | None] | None = None,
    first: Methods = Methods.ALGEBRA,
) -> Theorem | None:
    """One use of the algebra rule, with derivatives of the premises and lemmas added."""
    if not symbols(goal) and (proof := _by_evaluation(goal, [])):
        return proof
    for level, more in _attempts(goal, premises, methods, budget):
        budget.spend(0)
        if level < first:
            continue
        if level == Methods.ALL and budget.decisions <= 0:
            break
        if level == Methods.ALL and before_z3:
            if proof := before_z3():
                return proof
            before_z3 = None
        if proof := certify(goal, more, level, budget):
            return proof
        if level == Methods.ALGEBRA and (proof := _by_evaluation(goal, premises)):
            return proof
    return None


def supposing(
    goal: Implies, premises: list[Theorem], method: Callable[[Formula, list[Theorem]], Theorem | None]
) -> Theorem | None:
    """Prove an implication by assuming its condition, which the kernel allows only of constants."""
    if variables(goal.condition):
        return None
    proof = method(goal.consequence, [*kernel.split(kernel.assume(goal.condition, *premises)), *premises])
    return proof and kernel.discharge(proof, goal.condition)


def _parts(goal: Formula) -> list[Formula]:
    match goal:
        case And(parts):
            return list(parts)
        case Iff(left, right):
            return [Implies(left, right), Implies(right, left)]
    return [goal]


def _attempts(
    goal: Formula, premises: list[Theorem], methods: Methods, budget: Budget
) -> Iterator[tuple[Methods, list[Theorem]]]:
    statements = [each.statement for each in premises]
    lemmas = transcendental.inverses([goal, *statements])

    def completed(some: list[Theorem]) -> list[Theorem]:
        return [*some, *at_instants(goal, some), *lemmas]

    plain = completed(premises)
    usual = completed(differentiated(goal, premises, 0, True, min(methods, Methods.SIGNS), budget))
    choices = [usual] if len(usual) == len(plain) else [plain, usual]
    if highest_order([goal]):
        choices.reverse()
    for level in (Methods.ALGEBRA, Methods.SIGNS)[: methods + 1]:
        yield from ((level, each) for each in choices)
    if methods == Methods.ALGEBRA:
        return
    solved = _solved_arguments(goal, usual, budget)
    if solved:
        usual = solved + usual
        choices.insert(0, usual)
        yield Methods.SIGNS, usual
    if equal := transcendental.congruences([goal, *(each.statement for each in usual)]):
        yield Methods.SIGNS, usual + equal
    if highest_order([goal, *statements]):
        further = completed(differentiated(goal, premises, 1, False, Methods.SIGNS, budget))
        if len(further) > len(usual):
            yield Methods.SIGNS, further
    if methods == Methods.ALL and not variables(goal) and sum(map(is_law, statements)) > 1:
        # Two laws for one function tie their constants together.
        yield Methods.SIGNS, completed(differentiated(goal, premises, 2, False, Methods.SIGNS, budget))
    if methods == Methods.ALL:
        yield from ((methods, each) for each in choices)
        for ordering in transcendental.orderings(goal, [each.statement for each in choices[0]]):
            yield methods, choices[0] + ordering


def differentiated(
    goal: Formula, premises: list[Theorem], extra: int, needed_only: bool, methods: Methods, budget: Budget
) -> list[Theorem]:
    """The premises, and the derivatives of them that `prolongations` picks."""
    known = {each.statement: each for each in premises}
    guarded = []
    side = [each for each in premises if not is_law(each.statement)]
    for equation, variable, result in prolongations(goal, list(known), extra, needed_only):
        if equation in known:
            theorem = kernel.differentiate(known[equation], variable)
            if isinstance(theorem.statement, Implies):
                smooth = theorem.statement.condition
                proof = certify(smooth, [known[equation], *side], Methods.ALGEBRA, budget)
                if not (proof := proof or certify(smooth, premises, methods, budget)):
                    guarded.append(theorem)
                    continue
                theorem = kernel.apply(theorem, proof)
            known[result] = theorem
    return [*known.values(), *guarded]


def _solved_arguments(goal: Formula, premises: list[Theorem], budget: Budget) -> list[Theorem]:
    """Premises solved for a symbol inside a function, so that the kernel unfolds it there."""
    _, statements = suppose(goal, [each.statement for each in premises])
    calls = subterms([core for formula in (goal, *statements) for core in cores(formula)])
    inside = dict.fromkeys(jet for each in calls if isinstance(each, Call) for jet in leaves(each.arg))
    solved: list[Theorem] = []
    for premise in premises if inside else ():
        equation = premise.statement
        if not isinstance(equation, Rel) or equation.op != "=" or len(cores(equation)) > 1:
            continue
        own = subterms(cores(equation))
        wrapped = {jet for each in own if isinstance(each, Call) for jet in leaves(each.arg)}
        taken = definitions(each.statement for each in solved)
        free = [jet for jet in inside if jet not in wrapped and jet not in taken]
        if set(free) & set(definitions([equation])):
            continue
        for claim in _solutions(equation, free):
            # The solution may divide by what another premise makes zero.
            with suppress(Rejected):
                if proof := certify(claim, premises, Methods.SIGNS, budget):
                    solved.append(proof)
                    break
    return solved


def _solutions(equation: Rel, wanted: Sequence[Term]) -> Iterator[Rel]:
    problem = pose(equation, ())
    assert isinstance(problem.goal, Every)
    last = problem.goal.parts[-1]
    assert isinstance(last, Constraint)
    linear = [index for index in unknowns(last.poly) if last.poly.degrees()[index] == 1]
    for index in sorted(linear, key=lambda each: last.poly.derivative(each).total_degree())[:4]:
        jet = problem.atoms[index].term
        if isinstance(jet, Jet) and jet in wanted and not is_component(jet):
            value = quotient(-last.poly.subs({index: 0}), last.poly.derivative(index))
            yield Rel("=", surface(jet), value_term(value, problem.atoms))


def _by_evaluation(goal: Formula, premises: list[Theorem]) -> Theorem | None:
    if not isinstance(goal, Rel):
        return None
    try:
        return kernel.evaluate(goal, premises)
    except Rejected:
        return None


def _by_cases(goal: Formula, premises: list[Theorem], budget: Budget, depth: int = 2) -> Theorem | None:
    """Split on the sign of what stands under an absolute value."""
    _, known = suppose(goal, ())
    sizes = [each for each in subterms(cores(goal)) if isinstance(each, Length) and len(each.parts) == 1]
    cases = [Rel(">=", surface(each.parts[0]), ZERO) for each in sizes if leaves(each)]
    case = next((each for each in cases if each not in known and Not(each) not in known), None)
    if case is None or not depth or definite_integrals([goal]):
        return None
    proofs = []
    for branch in (Implies(case, goal), Implies(Not(case), goal)):
        proof = _find(branch, premises, Methods.SIGNS, budget) or _by_cases(
            branch, premises, budget, depth - 1
        )
        if not proof:
            return None
        proofs.append(proof)
    return kernel.cases(*proofs)


def contradictory(
    statements: Sequence[Formula], methods: Methods = Methods.ALL, budget: Budget | None = None
) -> bool:
    """Whether the statements are shown to exclude each other. False means only that they were not."""
    premises = [kernel.assume(each) for each in conjuncts(statements)]
    budget = budget or Budget(Budget.operations // 3, 12)
    try:
        for more in (premises, differentiated(FALSE, premises, 1, False, Methods.ALGEBRA, budget)):
            more = [*more, *at_instants(FALSE, more)]
            if Search(
                pose(FALSE, tuple(each.statement for each in more)), budget, methods
            ).refutes_premises():
                return True
    except (Exhausted, TooLarge):
        pass
    return False


def _by_tactics(goal: Formula, premises: list[Theorem], budget: Budget) -> Theorem | None:
    if isinstance(goal, Implies):
        return supposing(goal, premises, lambda wanted, known: _by_tactics(wanted, known, budget))
    for tactic in budget.tactics if isinstance(goal, Rel) else ():
        assert isinstance(goal, Rel)
        try:
            if proof := tactic(goal, premises, budget):
                return proof
        except Rejected:
            # A proposal had no meaning, or was too large. The goal itself may still be within reach.
            continue
    return None
