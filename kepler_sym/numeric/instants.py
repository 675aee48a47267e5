"""Counterexamples to claims whose givens name an instant, which one sample point cannot speak for."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from kepler_sym import kernel
from kepler_sym.kernel import Rejected
from kepler_sym.numeric.counterexamples import Counterexample, refute
from kepler_sym.numeric.prolongation import unknown_functions
from kepler_sym.numeric.translation import cores
from kepler_sym.terms import (
    And,
    At,
    Defined,
    During,
    Formula,
    Rel,
    Sym,
    Term,
    is_vector,
    sort_of,
    swap,
    variables,
    walk,
)

HIGHEST_ORDER = 5
TRIES = 6


@dataclass(frozen=True)
class Departure:
    """`relation` is the claim, or a derivative of it that would hold if the claim did; and it fails."""

    relation: Rel
    order: int
    counterexample: Counterexample


def unfolded(claim: Formula, givens: Sequence[Formula]) -> tuple[Formula, list[Formula]]:
    """Each function that a given writes out, replaced by its formula everywhere."""
    rest = list(givens)
    while law := next((each for each in rest if _writes_out(each, [claim, *rest])), None):
        assert isinstance(law, Rel)
        rest = [swap(each, {law.lhs: law.rhs}) if each != law else Defined(law.rhs) for each in rest]
        claim = swap(claim, {law.lhs: law.rhs})
    return claim, rest


def _writes_out(given: Formula, formulas: Sequence[Formula]) -> bool:
    if not (isinstance(given, Rel) and given.op == "=" and isinstance(name := given.lhs, Sym) and name.of):
        return False
    if unknown_functions(Defined(given.rhs)) or not set(variables(given.rhs)) <= set(name.of):
        return False
    # A function that others are functions of, or are differentiated by, is more than its value.
    return is_vector(given.rhs) == name.vector and not any(
        name
        in (
            *getattr(each, "of", ()),
            getattr(each, "var", None),
            *getattr(each, "variables", ()),
            *getattr(each, "mentions", ()),
        )
        for formula in formulas
        for each in walk(formula)
    )


def departure(claim: Rel, givens: Sequence[Formula]) -> Departure | None:
    """Where all the values are given at one instant, look there: the laws have a solution through it."""
    moments = [each for each in givens if isinstance(each, During)]
    if len(moments) != 1 or variables((moment := moments[0]).instant):
        return None
    t = moment.variable
    values = dict.fromkeys(each for each in walk(And((claim, *givens))) if isinstance(each, At))
    if any((each.variables, each.values) != ((t,), (moment.instant,)) for each in values):
        return None
    names: dict[Term, Term] = {each: Sym(f"#value{n}", sort_of(each)) for n, each in enumerate(values)}
    start = [Rel("=", t, moment.instant), *(Rel("=", each.arg, names[each]) for each in values)]
    laws = [swap(each, names) for each in givens if each != moment]
    relation = claim
    with suppress(Rejected):
        for order in range(HIGHEST_ORDER + 1 if claim.op == "=" and t in variables(claim) else 1):
            cores(relation)
            # The laws must be followed as far as the derivatives that the start speaks of.
            if found := refute(
                swap(relation, names),
                [*laws, Defined(t), *(Defined(each.arg) for each in values)],
                start,
                TRIES,
            ):
                shown = tuple(pair for pair in found.values if pair[0] not in names.values())
                return Departure(relation, order, replace(found, values=shown))
            relation = Rel("=", kernel.rate(relation.lhs, t), kernel.rate(relation.rhs, t))
    return None
