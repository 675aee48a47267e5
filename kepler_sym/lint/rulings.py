"""What the judge decides about one line, before it is given positions in the file."""

from __future__ import annotations

from dataclasses import dataclass

from kepler_sym.lint.context import Premise
from kepler_sym.lint.justification import Justification
from kepler_sym.lint.rules import Rule
from kepler_sym.lint.spelling import Spelling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line
from kepler_sym.notation import to_plain
from kepler_sym.numeric import Counterexample
from kepler_sym.terms import Rel, Span


@dataclass(frozen=True)
class Ruling:
    """In `message`, `{lines}` stands for the lines of `uses`.

    `repaired` is what to go on with after a wrong line, and `spellings` are the edits of the source.
    """

    verdict: Verdict
    message: str
    uses: tuple[Premise, ...] = ()
    conditions: tuple[Rel, ...] = ()
    rule: Rule | None = None
    counterexample: Counterexample | None = None
    sides: tuple[str, str] | None = None
    repaired: Rel | None = None
    is_guess: bool = False
    """Other repairs, with other meanings, are as small."""
    spellings: tuple[Spelling, ...] = ()
    fault: Span | None = None
    follows: bool = False
    """It holds at every sample of `uses`, proved or not, so it tells later lines nothing new."""
    read_as: Rel | None = None
    origin: Line | None = None
    """The wrong line whose slip this one carries on."""


def upheld(found: Justification) -> Ruling:
    message = (
        "It follows from {lines}" if any(each.line for each in found.premises) else "It holds as it stands"
    )
    if found.conditions:
        message += ", if " + " and ".join(map(to_plain, found.conditions))
    verdict = Verdict.CONDITIONAL if found.conditions else Verdict.PROVED
    return Ruling(verdict, message + ".", found.premises, found.conditions, follows=True)
