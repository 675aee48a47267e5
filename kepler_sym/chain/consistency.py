"""Contradictory assumptions prove anything, so those of each result need a case that meets them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from kepler_sym import prover
from kepler_sym.chain.context import START
from kepler_sym.chain.errors import DerivationError
from kepler_sym.kernel import Theorem, conjuncts
from kepler_sym.notation import to_plain
from kepler_sym.numeric import witness
from kepler_sym.prover import Effort
from kepler_sym.terms import (
    ONE,
    TIME,
    ZERO,
    Abs,
    Add,
    And,
    At,
    Deriv,
    During,
    Formula,
    Iff,
    Implies,
    Mul,
    Node,
    Not,
    Or,
    Rel,
    Sym,
    rebuild,
    remembered,
    symbols,
    variables,
    walk,
)

_ANYTHING = Rel("=", ZERO, ZERO)
_EVERY_INSTANT = "\n  A line about what varies holds at every instant. For one instant, write x(t_1), not x."
MOST_CASES = 32
MOST_RATES = 2


def require_witness(result: Theorem, page: Theorem) -> None:
    """All that the `page` assumes can hold together, and beside it each condition of its `result`."""
    assumptions = tuple(conjuncts(page.assumptions))
    definitions = dict(page.basis.definitions)
    for condition in ((), *_conditions(result.statement)):
        givens = (*assumptions, *_definitions_behind([*assumptions, *condition], definitions))
        if givens or condition:
            _require(frozenset(givens), condition, frozenset(assumptions))
    # Assumptions about several instants can clash in ways that only the conclusion shows.
    if prover.contradictory([result.statement], Effort.ALGEBRA):
        raise DerivationError(f"the result is absurd, so its assumptions clash: {_listed(assumptions)}")
    if any(isinstance(each, During) for each in assumptions):
        stated = dict.fromkeys(conjuncts([*assumptions, page.statement]))
        if prover.contradictory([each for each in stated if _is_fixed(each)]):
            raise DerivationError(_clash(assumptions))


@remembered(256)
def _require(known: frozenset[Formula], condition: tuple[Formula, ...], assumed: frozenset[Formula]) -> None:
    """Most results share their assumptions, in one order or another, and so one search."""
    givens, assumptions = sorted(known, key=repr), sorted(assumed, key=repr)
    laws = [each for each in givens if _at_start(each) == each and isinstance(each, Rel)]
    state = And(tuple(_at_start(each) for each in (*givens, *condition) if each not in laws))
    found = any(
        witness(laws, _ANYTHING, [*case, *hints]) is not None
        for case in islice(_cases(state), MOST_CASES)
        for hints in (list(_with_slack([*laws, *case])), [], list(_tight([*laws, *case])))
    )
    # A witness is one instant: ẋ = x and ẋ = 1 hold there, but not a moment later.
    rates = list(_rates(assumptions))
    if found and (condition or not prover.contradictory([*assumptions, *rates], Effort.ALGEBRA)):
        return
    if not condition and prover.contradictory([*givens, *rates]):
        raise DerivationError(_clash(assumptions) + (_EVERY_INSTANT if any(map(variables, laws)) else ""))
    subject = f"the condition {_listed(condition)} together with " if condition else ""
    raise DerivationError(f"no case was found that meets {subject}the assumptions: {_listed(assumptions)}")


def _clash(assumptions: Sequence[Formula]) -> str:
    return f"the assumptions contradict each other: {_listed(assumptions)}"


def _is_fixed(formula: Formula) -> bool:
    """Whether this relates scalar constants and values at instants."""
    return isinstance(formula, Rel) and not variables(formula) and not any(s.vector for s in symbols(formula))


def _rates(assumptions: Sequence[Formula]) -> Iterator[Formula]:
    """Further derivatives of the scalar laws: x = ut − gt²/2 and x = 0 clash only in the second."""
    for law in assumptions:
        if not isinstance(law, Rel) or law.op != "=" or TIME not in variables(law):
            continue
        if not any(each.vector for each in symbols(law)):
            for order in range(1, MOST_RATES + 1):
                yield Rel("=", Deriv(law.lhs, TIME, order), Deriv(law.rhs, TIME, order))


def _cases(formula: Formula) -> Iterator[tuple[Formula, ...]]:
    """The ways in which `formula` can hold, each a list of relations: the search knows no connectives."""
    match formula:
        case And(()):
            yield ()
        case And((first, *rest)):
            yield from ((*head, *tail) for head in _cases(first) for tail in _cases(And(tuple(rest))))
        case Or(parts):
            yield from (case for part in parts for case in _cases(part))
        case Implies(condition, consequence):
            yield from _cases(Or((Not(condition), consequence)))
        case Iff(left, right):
            yield from _cases(Or((And((left, right)), And((Not(left), Not(right))))))
        case Not(Not(part)):
            yield from _cases(part)
        case Not(And(parts) | Or(parts) as inner):
            yield from _cases((Or if isinstance(inner, And) else And)(tuple(map(Not, parts))))
        case Not(Implies(condition, consequence)):
            yield from _cases(And((condition, Not(consequence))))
        case Not(Iff(left, right)):
            yield from _cases(Iff(left, Not(right)))
        case _:
            yield (formula,)


def _with_slack(formulas: Sequence[Formula]) -> Iterator[Formula]:
    """Any inequality but a symbol's sign is met only by luck, so a > b becomes a = b + s with s > 0."""
    for index, formula in enumerate(formulas):
        if isinstance(formula, Rel) and formula.op in ("<", "<=", ">", ">="):
            if isinstance(formula.lhs, Sym) and formula.rhs == ZERO:
                continue
            slack, bound = Sym(f"#slack{index}"), formula.rhs
            scale = ONE if symbols(bound) or bound == ZERO else Abs(bound)
            yield Rel("=", formula.lhs, Add((bound, Mul((scale, slack)))))
            yield Rel(formula.op, slack, ZERO)


def _tight(formulas: Sequence[Formula]) -> Iterator[Formula]:
    """Luck never lands on a boundary, which is all that a ≥ 0 and a ≤ 0 leave."""
    weak = (each for each in formulas if isinstance(each, Rel) and each.op in ("<=", ">="))
    return (Rel("=", each.lhs, each.rhs) for each in weak)


def _conditions(statement: Formula, before: tuple[Formula, ...] = ()) -> Iterator[tuple[Formula, ...]]:
    match statement:
        case And(parts):
            for part in parts:
                yield from _conditions(part, before)
        case Implies(condition, consequence):
            yield (both := (*before, *conjuncts([condition])))
            yield from _conditions(consequence, both)


def _definitions_behind(formulas: Sequence[Formula], definitions: dict[Sym, Formula]) -> list[Formula]:
    """The definitions that bind these formulas at one instant. A rate does only if it is mentioned."""
    behind = list(formulas)
    for formula in behind:
        for name in filter(definitions.__contains__, symbols(formula)):
            for part in conjuncts([definitions[name]]):
                is_rate = isinstance(part, Rel) and isinstance(part.lhs, Deriv)
                if part in behind or isinstance(part, During):
                    continue
                if not is_rate or any(
                    isinstance(each, Deriv) and name in symbols(each) for each in walk(formula)
                ):
                    behind.append(part)
    return behind[len(formulas) :]


def _at_start(formula: Formula) -> Formula:
    """The witness is the state at t₀, so there x(t₀) is just x."""

    def now(tree: Node) -> Node:
        if isinstance(tree, At) and (tree.variables, tree.values) == ((TIME,), (START,)):
            return tree.arg
        return rebuild(tree, now)

    return rebuild(formula, now) if any(isinstance(each, At) for each in walk(formula)) else formula


def _listed(formulas: Sequence[Formula]) -> str:
    return "; ".join(map(to_plain, formulas)) or "none"
