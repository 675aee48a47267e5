"""The one search for repairs: small edits that samples suggest, and that the kernel confirms."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from kepler_sym.engine.deciding import decide
from kepler_sym.engine.edits import Edit, Edits, same_meaning
from kepler_sym.engine.posing import Posed
from kepler_sym.engine.questions import Effort, Proved, Question
from kepler_sym.numeric import Situation
from kepler_sym.terms import ZERO, And, Rel, symbols

MOST_TRIED = 4
DEPTH_COST = 0.1
"""Of two like edits, the outer one is the likelier: −sin x, not sin(−x)."""


class Repair(NamedTuple):
    edit: Edit
    proof: Proved


def _outermost(edits: list[Edit]) -> list[Edit]:
    """To make a factor zero mends anything, and is never what was meant."""
    meant = [each for each in edits if each.new != ZERO or len(each.path) == 1]
    return sorted(meant, key=lambda each: each.size + DEPTH_COST * len(each.path))


def repairs(
    question: Question, edits: Edits | None = None, choose: Callable[[list[Edit]], list[Edit]] = _outermost
) -> Iterator[Repair]:
    """Edits after which the question is proved, one for each meaning.

    They come from `edits`, or else from every small change of the goal. Of those that hold at the samples,
    `choose` picks the ones worth a proof, the likeliest first. Of `TACTICS`, only the first gets more
    than `SIGNS`.
    """
    if question.witness and question.witness.sample and edits:
        samples = [question.witness.sample]
    else:
        posed = Posed(question)
        samples = Situation(posed.givens, posed.goal).samples()
        assert isinstance(question.goal, Rel)
        edits = Edits(
            question.goal, symbols(And(tuple(posed.stated))), meaning=lambda each: posed.claimed(each)[0]
        )
    found: list[Rel] = []
    for edit in choose(edits.mending(samples))[:MOST_TRIED] if samples else ():
        if not any(same_meaning(edit.relation, each) for each in found):
            goal = edits.meaning(edit.relation) if question.witness else edit.relation
            if isinstance(answer := decide(replace(question, goal=goal)), Proved):
                found.append(edit.relation)
                yield Repair(edit, answer)
        if question.effort == Effort.TACTICS:
            question = replace(question, effort=Effort.SIGNS)
