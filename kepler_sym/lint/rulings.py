"""What the judge decides about one line, before it is given positions in the file."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from kepler_sym.engine import Counterexample, Edit
from kepler_sym.lint.context import Premise
from kepler_sym.lint.evidence import Found
from kepler_sym.lint.verdicts import Severity, Verdict
from kepler_sym.meaning import Line, Spelling
from kepler_sym.terms import Rel, Span

UNITS_AT_ODDS = "The units do not agree, or some are left out."


@dataclass(frozen=True)
class Rule:
    code: str
    summary: str
    explanation: str
    example: str
    """A Markdown document that breaks this rule."""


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
    is_certain: bool = False
    """The slip is in this line, and not in the choice of premises or in a change of case."""
    spellings: tuple[Spelling, ...] = ()
    fault: Span | None = None
    follows: bool = False
    """It holds at every sample of `uses`, proved or not, so it tells later lines nothing new."""
    read_as: Rel | None = None
    origin: Line | None = None
    """The wrong line whose slip this one carries on."""
    after: Line | None = None
    """The wrong line whose repair this one needs. In `message`, `{after}` stands for it."""
    evidence: Found = frozenset()
    is_required: bool = False
    """A hint says that the line must follow."""

    @property
    def severity(self) -> Severity | None:
        """An undecided line that breaks a rule is a warning."""
        if self.verdict == Verdict.WRONG or self.is_required:
            return Severity.ERROR
        return Severity.WARNING if self.rule and self.verdict == Verdict.UNDECIDED else None


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:].rstrip(".") + "."


def spelt(edit: Edit, ways: Iterable[tuple[Spelling, Rel]]) -> Spelling | None:
    """A spelling is offered only if it reads back as the edit."""
    return next((spelling for spelling, relation in ways if edit.gives(relation)), None)
