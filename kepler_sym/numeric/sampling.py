"""A few points that meet some statements: a proof is tried only of what is true at them."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from itertools import islice

from flint import ctx

from kepler_sym.kernel import PRECISIONS, Rejected, ball, conjuncts, scalar, surely
from kepler_sym.numeric.floats import Sample, compares
from kepler_sym.numeric.solver import Solver, all_conditions, conditions
from kepler_sym.numeric.translation import has_meaning
from kepler_sym.terms import Defined, Formula, Term, symbols

TRIES, MOST_POINTS = 24, 10


def true_at(formula: Formula, sample: Sample) -> bool | None:
    """None where it is undefined."""
    wanted = [each for part in conjuncts([formula]) for each in conditions(part)]
    answers = [compares(*sample.measure(each.core), each.op) for each in wanted]
    return None if None in answers else all(answers)


def sign_of_number(term: Term) -> int | None:
    """The sign of a term with no unknown in it, if ball arithmetic leaves no doubt."""
    if symbols(term) or not has_meaning(Defined(term)):
        return None
    with suppress(Rejected), ctx.workprec(PRECISIONS[0]):
        value = ball(scalar(term), {})
        return next((sign for sign, op in ((1, ">"), (0, "="), (-1, "<")) if surely(value, op)), None)
    return None


class Samples:
    def __init__(self, statements: Iterable[Formula]) -> None:
        self._statements = list(statements)

    @cached_property
    def points(self) -> list[Sample]:
        solver = Solver(all_conditions(self._statements))
        return [Sample(point, solver.draw) for point in islice(solver.points(TRIES), MOST_POINTS)]

    def allow(self, formula: Formula) -> bool:
        return all(true_at(formula, each) is not False for each in self.points)

    def meet(self, formula: Formula) -> bool:
        return any(true_at(formula, each) for each in self.points)

    def value(self, term: Term) -> float:
        """At the first point. There must be one."""
        return self.points[0].measure(scalar(term))[0]
