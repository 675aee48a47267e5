"""More premises from the given ones: their derivatives."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import product

from kepler_sym import kernel
from kepler_sym.kernel import Jet, Rejected, leaves
from kepler_sym.numeric.translation import cores
from kepler_sym.terms import Formula, Implies, Rel, Sym, remembered, symbols, variables

MOST_DERIVATIVES = 60


@remembered(1 << 14)
def unknown_functions(formula: Formula) -> tuple[Jet, ...]:
    """The unknown functions in a formula, and their derivatives."""
    return tuple(dict.fromkeys(jet for core in cores(formula) for jet in leaves(core) if jet.args))


def highest_order(formulas: Iterable[Formula]) -> int:
    return max((sum(jet.orders) for formula in formulas for jet in unknown_functions(formula)), default=0)


def bare(statement: Formula) -> Formula:
    """A derivative without the condition that its sides are smooth."""
    return statement.consequence if isinstance(statement, Implies) else statement


def is_law(statement: Formula) -> bool:
    """An equation about functions. One that only pins a variable (t = 2) names a point, and is not."""
    is_equation = isinstance(statement, Rel) and statement.op == "="
    return is_equation and bool(variables(statement)) and any(each.of for each in symbols(statement))


@remembered(1 << 12)
def derivative_of(statement: Rel, variable: Sym) -> Rel:
    """What `kernel.differentiate` would conclude."""
    result = bare(kernel.differentiate(kernel.assume(statement), variable).statement)
    assert isinstance(result, Rel)
    return result


def prolongations(
    goal: Formula, statements: Sequence[Formula], extra: int, needed_only: bool
) -> list[tuple[Rel, Sym, Rel]]:
    """Which equation to differentiate by what, and the result, up to `extra` orders past those written.

    A derivative is needed if it speaks of something that its equation does not, and the rest do.
    """
    highest = highest_order([goal, *statements]) + extra
    written = {_kind(jet) for formula in (goal, *statements) for jet in unknown_functions(formula)}
    # The way to a second derivative leads through the first.
    wanted = {(head, lower) for head, orders in written for lower in product(*(range(n + 1) for n in orders))}
    routes: dict[Rel, tuple[Rel, frozenset[tuple[Sym, int]]]] = {}
    waiting = [each for each in statements if isinstance(each, Rel) and is_law(each)]
    chosen: list[tuple[Rel, Sym, Rel]] = []
    known = set(statements)
    count = -1
    while count < (count := len(chosen)) < MOST_DERIVATIVES:
        for equation in list(waiting):
            if highest_order([equation]) >= highest or (needed_only and not _leads_to(equation, wanted)):
                continue
            for variable in variables(equation):
                try:
                    result = derivative_of(equation, variable)
                    new = {_kind(jet) for jet in unknown_functions(result)} - {
                        _kind(jet) for jet in unknown_functions(equation)
                    }
                except Rejected:
                    continue
                # Mixed derivatives are the same in any order.
                law, taken = routes.get(equation, (equation, frozenset()))
                route = law, taken | {(variable, sum(each == variable for each, _ in taken))}
                if result not in known and route not in routes.values() and (new & wanted or not needed_only):
                    routes[result] = route
                    chosen.append((equation, variable, result))
                    known.add(result)
                    waiting.append(result)
                    wanted |= new
    return chosen


def entangled(statements: Sequence[Formula]) -> list[Formula]:
    """The laws whose derivatives might disagree. One with a function to itself can follow the others."""
    laws = {each: {jet.head for jet in unknown_functions(each)} for each in statements if is_law(each)}
    while True:
        count = Counter(head for heads in laws.values() for head in heads)
        shared = {law: heads for law, heads in laws.items() if all(count[head] > 1 for head in heads)}
        if len(shared) == len(laws):
            return list(laws)
        laws = shared


def overdetermined(statements: Sequence[Formula]) -> list[Formula]:
    """The entangled laws, if they cannot each be given a function of their own to determine."""
    laws = entangled(statements)
    owners: dict[object, Formula] = {}

    def place(law: Formula, tried: set[object]) -> bool:
        for jet in unknown_functions(law):
            if jet.source not in tried:
                tried.add(jet.source)
                if jet.source not in owners or place(owners[jet.source], tried):
                    owners[jet.source] = law
                    return True
        return False

    sides = [each.lhs for each in laws if isinstance(each, Rel)]
    return [] if len(set(sides)) == len(sides) and all(place(each, set()) for each in laws) else laws


def _leads_to(equation: Rel, wanted: Collection[tuple[object, tuple[int, ...]]]) -> bool:
    """Whether a derivative might be needed. This is far cheaper than to work it out."""
    return any(
        (jet.head, (*jet.orders[:i], n + 1, *jet.orders[i + 1 :])) in wanted
        for jet in unknown_functions(equation)
        for i, n in enumerate(jet.orders)
    )


def _kind(jet: Jet) -> tuple[object, tuple[int, ...]]:
    return jet.head, jet.orders
