"""The search for a case of some premises: a point through which a solution of them passes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

from kepler_sym import kernel
from kepler_sym.kernel import Jet, add, mul
from kepler_sym.numeric import (
    Condition,
    Point,
    Sample,
    Solver,
    all_conditions,
    cores,
    delicate,
    entangled,
    generic,
    has_meaning,
    is_bound,
    is_law,
    overdetermined,
    prolongations,
    true_at,
    unknown_functions,
)
from kepler_sym.terms import (
    ONE,
    TWO,
    ZERO,
    Abs,
    Add,
    And,
    At,
    Call,
    Defined,
    Deriv,
    Div,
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
    Term,
    is_vector,
    remembered,
    subtrees,
    swap,
    symbols,
    variables,
)

MOST_BRANCHES = 32
MOST_RATES = 3
"""How often laws are differentiated beyond what is written: x = ut − gt²/2 and x = 0 clash in the second."""


class Case(NamedTuple):
    """`rates` is how many more derivatives of the laws it took to find a point that lasts."""

    point: Point
    is_firm: bool
    """If not, it may meet the premises by rounding alone, as x = 10¹⁴ meets x/(x + 1) = 1, or they tie
    instants together in ways that it cannot show."""
    rates: int
    is_initial: bool
    """The point is the state at the first instant that is named, so there x(t₀) is just x."""

    def is_zero(self, quantity: Term) -> bool:
        sample = Sample(dict(self.point), lambda unknown: generic(unknown, 0))
        return true_at(Rel("=", quantity, ZERO), sample) is True


@remembered(1 << 10)
def find_case(
    givens: tuple[Formula, ...],
    about: Formula,
    tries: int,
    pins: tuple[Rel, ...] = (),
    nonzero: tuple[Term, ...] = (),
) -> Case | None:
    """With as many derivatives as `about` calls for, and none of `nonzero` zero.

    An equation such as t = 2 names an instant, unless it is among the `pins`, which hold throughout.
    """
    search = _Search(givens, about, pins, nonzero)
    case = None
    for rates in range(MOST_RATES + 1):
        if (case := search.solve(rates, tries)) is None or search.lasts(case):
            return case
    return case and case._replace(is_firm=False)


class _Search:
    def __init__(
        self, givens: Sequence[Formula], about: Formula, pins: Sequence[Rel], nonzero: Sequence[Term]
    ) -> None:
        self.about, self.pins, self.nonzero = about, pins, nonzero
        stated = [each for each in givens if not isinstance(each, Defined)]
        self.moments = [each for each in givens if isinstance(each, During)]
        is_autonomous = not any(name.variable for each in stated if is_law(each) for name in _written(each))
        start = self.moments[0] if self.moments and is_autonomous else None
        self.relations = [each for each in stated if isinstance(each, Rel) and _at(start, each) == each]
        rest = [each for each in stated if each not in self.relations]
        self.state = And(tuple(_at(start, each) for each in rest))
        self.is_initial = self.state.parts != tuple(rest)
        self.is_one_instant = not has_instants([*self.relations, self.state])
        self.named = set() if is_autonomous else {jet for each in stated for jet in unknown_functions(each)}
        self.laws = entangled(self.relations)
        written = [core for each in givens if isinstance(each, Defined) for core in cores(each)]
        risks = (
            each for core in written for each in delicate(core) if not (is_bound(each) or _is_total(each))
        )
        self.defined = [Condition(add(ONE, mul(ZERO, each)), ">") for each in dict.fromkeys(risks)]

    def derived(self, rates: int) -> list[Formula]:
        found: list[Formula] = [result for *_, result in prolongations(self.about, self.laws, rates, False)]
        return [*found, *derivatives(self.pins, rates)]

    def frozen(self) -> Iterator[Formula]:
        """The laws that name their variable, and their derivatives, at the instants that are spoken of."""
        laws = [each for each in self.relations if is_law(each)] if self.named and self.moments else []
        derived = (
            [result for *_, result in prolongations(And(tuple(self.relations)), laws, 0, False)]
            if laws
            else []
        )
        for law, moment in product([*laws, *derived], self.moments):
            there = kernel.at(kernel.assume(law), kernel.assume(moment)).statement
            if there != law and has_meaning(there) and self.named.intersection(unknown_functions(there)):
                yield there

    def solve(self, rates: int, tries: int) -> Case | None:
        sizes = (Abs(each) if is_vector(each) else each for each in self.nonzero)
        inverses = [Rel("=", Mul((each, Sym(f"#inverse{n}"))), ONE) for n, each in enumerate(sizes)]
        derived = [*self.derived(rates), *self.frozen(), *inverses]
        for readable, branch in product((False, True), list(islice(_branches(self.state), MOST_BRANCHES))):
            bounds = [*self.relations, *branch]
            for hints in dict.fromkeys(
                map(tuple, (_with_slack(bounds), (), _midway(bounds), _tight(bounds)))
            ):
                solver = Solver([*all_conditions([*bounds, *derived, *hints]), *self.defined], 0, readable)
                for point in solver.points(tries):
                    if not inverses or self._stays_nonzero(point, [*bounds, *self.derived(rates)]):
                        return Case(
                            solver.snapped(point),
                            self.is_one_instant and solver.is_firm(point),
                            rates,
                            self.is_initial,
                        )
        return None

    def _stays_nonzero(self, point: Point, formulas: Sequence[Formula]) -> bool:
        case = Case(Solver(all_conditions(formulas)).snapped(point), True, 0, False)
        return not any(map(case.is_zero, self.nonzero))

    def lasts(self, case: Case) -> bool:
        """A point is one instant: ẋ = x and ẋ = 1 hold there, but not a moment later."""
        if not self.laws and not self.pins:
            return True
        now = Solver(all_conditions([*self.laws, *self.derived(case.rates)]))
        functions = {each for each in now.unknowns if isinstance(each, Jet) and each.args}
        if not self.pins and not overdetermined(self.laws) and now.is_regular(case.point, functions):
            return True
        # Where two curves touch, their first derivatives agree too.
        is_scalar = not any(each.vector for law in self.laws for each in symbols(law))
        later = Solver(
            all_conditions(self.derived(case.rates + 1 + (is_scalar and not now.is_firm(case.point))))
        )
        longer = {each: later.draw(each) for each in later.unknowns} | case.point
        return later.settle(longer, frozen=case.point) or later.meets(longer)


def derivatives(laws: Sequence[Rel], highest: int) -> Iterator[Formula]:
    for law, order in product(laws, range(1, highest + 1)):
        for variable in variables(law):
            rate = Rel("=", *(Deriv(side, variable, order) for side in (law.lhs, law.rhs)))
            yield from [rate] * has_meaning(rate)


def _written(tree: Node) -> Iterator[Sym]:
    """The symbols of a formula, but for those that it only differentiates by."""
    if isinstance(tree, Sym):
        yield tree
    for child in (tree.arg,) if isinstance(tree, Deriv) else tree.children:
        yield from _written(child)


def _is_total(core: Term) -> bool:
    return isinstance(core, Call) and core.name not in ("ln", "arcsin", "Gamma")


def _at(start: During | None, formula: Formula) -> Formula:
    if start is None:
        return formula
    place = (start.variable,), (start.instant,)
    there = [
        each for each in subtrees(formula) if isinstance(each, At) and (each.variables, each.values) == place
    ]
    return swap(formula, {each: each.arg for each in there}) if there else formula


def _branches(formula: Formula) -> Iterator[tuple[Formula, ...]]:
    """The ways in which `formula` can hold, each a list of relations: the search knows no connectives."""
    match formula:
        case And(()):
            yield ()
        case And((first, *rest)):
            yield from ((*head, *tail) for head in _branches(first) for tail in _branches(And(tuple(rest))))
        case Or(parts):
            yield from (case for part in parts for case in _branches(part))
        case Implies(condition, consequence):
            yield from _branches(Or((Not(condition), consequence)))
        case Iff(left, right):
            yield from _branches(Or((And((left, right)), And((Not(left), Not(right))))))
        case Not(Not(part)):
            yield from _branches(part)
        case Not(And(parts) | Or(parts) as inner):
            yield from _branches((Or if isinstance(inner, And) else And)(tuple(map(Not, parts))))
        case Not(Implies(condition, consequence)):
            yield from _branches(And((condition, Not(consequence))))
        case Not(Iff(left, right)):
            yield from _branches(Iff(left, Not(right)))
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


def _midway(formulas: Sequence[Formula]) -> Iterator[Formula]:
    """Luck seldom lands in a narrow range."""
    orders = [each for each in formulas if isinstance(each, Rel) and each.op in ("<", "<=", ">", ">=")]
    pairs = [(each.lhs, each.rhs) if "<" in each.op else (each.rhs, each.lhs) for each in orders]
    ends = {
        middle: (low, high)
        for low, middle in pairs
        for same, high in pairs
        if same == middle and symbols(middle)
    }
    return (Rel("=", middle, Div(Add(both), TWO)) for middle, both in ends.items() if both[1] not in ends)


def _tight(formulas: Sequence[Formula]) -> Iterator[Formula]:
    """Luck never lands on a boundary, which is all that a ≥ 0 and a ≤ 0 leave."""
    weak = (each for each in formulas if isinstance(each, Rel) and each.op in ("<=", ">="))
    return (Rel("=", each.lhs, each.rhs) for each in weak)


def has_instants(givens: Iterable[Formula]) -> bool:
    stated = (each for each in givens if not isinstance(each, Defined))
    return any(isinstance(each, At) for given in stated for each in subtrees(given))
