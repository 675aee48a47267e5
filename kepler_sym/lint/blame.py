"""Weighing the suspicions against a line: it is wrong, or gets a warning, or is let off."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from kepler_sym.lint.evidence import WARNING, WRONG, Evidence, Found, weight_of
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.verdicts import Verdict

MOST_CONFIRMED = 4


class Suspicion(NamedTuple):
    """Evidence is cheap. To `confirm` takes a proof or a counterexample, and gives the ruling, or None.

    That ruling is `wrong` unless its rule only warns, and it may bring other evidence.
    """

    evidence: Found
    confirm: Callable[[], Ruling | None]
    is_seen: bool = True
    """The line is already known to be false at a sample."""
    has_repair: bool = False

    @property
    def strength(self) -> tuple[bool, int]:
        """Of those that make a line wrong, one that also mends it comes first."""
        weight = weight_of(self.evidence)
        return self.has_repair and weight >= WRONG, weight

    def amended(self, change: Callable[[Ruling], Ruling]) -> Suspicion:
        return self._replace(confirm=lambda: (ruling := self.confirm()) and change(ruling))


def blame(suspicions: Iterable[Suspicion]) -> Ruling | None:
    """The ruling on the strongest suspicion. One with no rule says why the line is let off."""
    ranked = sorted(suspicions, key=lambda each: each.strength, reverse=True)
    # Repairs that all fail for one reason must not crowd out a suspicion that needs none.
    unmended = [each for each in ranked[MOST_CONFIRMED:] if not each.has_repair]
    for each in (*ranked[:MOST_CONFIRMED], *unmended[:1]):
        if weight_of(each.evidence) >= WARNING and (ruling := each.confirm()):
            found = ruling.evidence or each.evidence
            if weight_of(found) >= WARNING:
                return _graded(replace(ruling, evidence=found))
    weak = (each.evidence for each in ranked if each.is_seen and weight_of(each.evidence) < WARNING)
    return next(
        (Ruling(Verdict.UNDECIDED, f"It fails at sample values, but {excuse(each)}.") for each in weak), None
    )


def excuse(found: Found) -> str:
    against = sorted((each for each in found if each.weight < 0), key=lambda each: (each.weight, each.name))
    return against[0].words if against else "it may rest on something unsaid"


def _graded(ruling: Ruling) -> Ruling:
    """A line is wrong only if it is so in every fair reading."""
    if ruling.verdict != Verdict.WRONG:
        return ruling
    if Evidence.DOUBTFUL_READING in ruling.evidence:
        return as_warning(ruling, Evidence.DOUBTFUL_READING.words)
    return ruling if weight_of(ruling.evidence) >= WRONG else as_warning(ruling, excuse(ruling.evidence))


def as_warning(ruling: Ruling, doubt: str) -> Ruling:
    """Nothing is changed for a warning: not the file, and not what later lines go on from."""
    message = f"{ruling.message[:-1]}; but {doubt}."
    return replace(
        ruling, verdict=Verdict.UNDECIDED, message=message, repaired=None, spellings=(), origin=None
    )
