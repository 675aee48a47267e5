"""What would mend a step that failed: lines to cite, a condition to show first, or a small edit.

Each is offered only if the kernel then proves the line.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, islice
from pathlib import Path

from kepler_sym import kernel
from kepler_sym.chain import proving
from kepler_sym.chain.errors import DerivationError, Unproved
from kepler_sym.chain.step import Page, Step
from kepler_sym.engine import Effort, Granted, Proved, Question, decide, repairs, vacuity
from kepler_sym.kernel import Rejected, Theorem, conjuncts
from kepler_sym.notation import to_plain
from kepler_sym.terms import ZERO, And, Formula, Rel, free_symbols, symbols

MOST_TRIED = 16
"""How many uncited lines, or signs, are tried. Each costs a search for a proof."""


@contextmanager
def advice(page: Page) -> Iterator[None]:
    """Add to the message of a step that fails on this page."""
    try:
        yield
    except Unproved as error:
        # What follows from an approximation may still lose its order.
        is_exact, mend = not page.context.truncations_in(error.premises), None
        for find in (_missing_lines, _missing_conditions, _small_edit) if is_exact else ():
            with suppress(Rejected, DerivationError):
                mend = mend or find(error.goal, error.premises, page)
        error.message += f"\n{proving.row('mend', mend)}" if mend else ""
        raise


def _missing_lines(goal: Formula, premises: Sequence[Theorem], page: Page) -> str | None:
    def suffice(lines: Sequence[Step]) -> bool:
        cited = [page.context.settle(each.theorem) for each in lines]
        signs = page.context.about([goal, *(each.statement for each in cited)])
        return proving.attempt(goal, [*premises, *cited, *signs], Effort.SIGNS) is not None

    labels = _uncited(goal, premises, page)
    needed = next(([each] for each in labels if suffice([each])), [])
    if not needed:
        if not labels or not suffice(needed := list(labels)):
            return None
        for line in reversed(labels):
            rest = [each for each in needed if each is not line]
            needed = rest if suffice(rest) else needed
    return "it follows if you also cite " + "; and ".join(
        f"{labels[each]}, {to_plain(each.formula)}" for each in needed
    )


def _uncited(goal: Formula, premises: Sequence[Theorem], page: Page) -> dict[Step, str]:
    """The exact lines at hand that share a symbol with the step, the nearest first, and how to cite each."""
    stated = set(conjuncts(each.statement for each in premises))
    written = symbols(And((goal, *(each.statement for each in premises))))
    at_hand = [(each, f"the line at {Path(each.place).name}") for each in reversed(page.steps)]
    for name in written:
        if (meaning := page.context.meanings.get(name)) and meaning.step:
            at_hand.append((meaning.step, f"the definition of {to_plain(name)}"))
    for other in page.used:
        at_hand.append((other.result.derive(), other.result.name))
        at_hand += [(each, f'{other.result.name}.line("{name}")') for name, each in other.names.items()]
    found: dict[Step, str] = {}
    for line, label in at_hand:
        is_exact = not line.written and not page.context.truncations_in([line.theorem])
        is_new = not stated.issuperset(conjuncts([line.formula]))
        is_in_force = set(line.theorem.assumptions).isdisjoint(page.discharged)
        if is_exact and is_new and is_in_force and set(written).intersection(symbols(line.formula)):
            found[line] = label
            stated.update(conjuncts([line.formula]))
    return dict(list(found.items())[:MOST_TRIED])


def _missing_conditions(goal: Formula, premises: Sequence[Theorem], page: Page) -> str | None:
    stated = tuple(each.statement for each in premises)
    answer = decide(Question(goal, stated, Granted.CONDITIONS))
    if not isinstance(answer, Proved):
        return None
    # That answer takes all that is written as defined, which a derivation has to show, often by a sign.
    signs = ([Rel(">", each, ZERO)] for each in free_symbols(goal) if not each.vector and not each.variable)
    for more in islice(chain([[]], signs), MOST_TRIED):
        conditions = [*answer.conditions, *more]
        if conditions and proving.attempt(goal, [*premises, *map(kernel.assume, conditions)]):
            if vacuity([*stated, *conditions]):
                continue
            return f"it follows if {' and '.join(map(to_plain, conditions))}: suppose or show that first"
    return None


def _small_edit(goal: Formula, premises: Sequence[Theorem], page: Page) -> str | None:
    if not isinstance(goal, Rel) or goal.op != "=":
        return None
    question = Question(goal, tuple(each.statement for each in premises), Granted.CONVENTIONS, Effort.TACTICS)
    edited = (each.edit.relation for each in repairs(question))
    line = next((each for each in edited if proving.attempt(each, premises)), None)
    return f"this follows instead: {to_plain(line)}" if line else None
