"""A document as the judge sees it: one `Line` for each link of each chain, in reading order."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from kepler_sym.documents import Cue, Math
from kepler_sym.meaning.readings import OF_SHAPE, Reading, as_applications
from kepler_sym.meaning.sequences import SequenceTerm
from kepler_sym.meaning.spelling import Spelling, spellings
from kepler_sym.notation import Clash
from kepler_sym.terms import Formula, Rel, Span, Sym, Term


@dataclass(frozen=True)
class Line:
    """One relation. The spans in its nodes are offsets in `source`, the LaTeX of its formula.

    A chain that runs across formulas takes its left side from another source; `own_left` is then
    false. `relation` is None for a line that could not be read or is ill-typed, and `problem` or
    `clash` says why. For `x = constant`, it is the vanishing of the derivative.
    """

    relation: Rel | None
    source: str
    span: Span
    formula: int
    """Which of the document's formulas it stands in, counted from 0."""
    chain: int
    """Links of one chain share this number."""
    link: int
    """Its place in the chain, from 0."""
    section: int
    """How many headings stand before it."""
    problem_number: int
    """Goes up at each heading, example, exercise, theorem or list item: where letters may be reused."""
    is_main_text: bool = True
    """It stands before any example or list of its section."""
    display: bool = False
    own_left: bool = True
    cues: Cue = Cue.NONE
    labels: tuple[str, ...] = ()
    """The tags and labels by which other lines cite it."""
    cites: tuple[str, ...] = ()
    """The tags and labels that its sentence or its margin cites."""
    implicit: tuple[Formula, ...] = ()
    """What its notation, the prose and the hints say of its symbols: r = |r⃗|, a frame, m > 0."""
    problem: str = ""
    clash: Clash | None = None
    hint: str = ""
    """`assume`, `follows` or `reset`, if the author wrote one before it."""
    reread: Callable[[Span, str], Rel | None] | None = None
    """Reads this link again, with a span of `source` replaced by other LaTeX."""
    math: Math | None = None
    """Its formula, whose `source` method maps a span to the file."""
    doubt: str = ""
    """Another fair reading that cannot be put as a term, so that a refutation of this one shows nothing."""
    bracketed: tuple[tuple[Term, Term], ...] = ()
    """Each name with the bracket after it, where that was read as a factor."""
    variations: tuple[Reading, ...] = ()
    """The readings in which a letter under an integral or a derivative varies, though that was not said."""
    rivals: tuple[Reading, ...] = ()
    """The readings that every proof of it, or from it, must also survive."""
    sequence_terms: tuple[SequenceTerm, ...] = ()
    """The symbols of its statement that are terms of a sequence with a formula."""
    fault: Span | None = None
    """The part of `source` that the `problem` or the `clash` is about."""

    @property
    def readings(self) -> list[Reading]:
        lone = [pair for pair in self.bracketed if isinstance(pair[1], Sym)]
        return [*([as_applications(lone)] if lone else []), *self.variations]

    @property
    def unsure(self) -> bool:
        return bool(self.doubt or self.readings)

    @property
    def unsure_of_more_than_shape(self) -> bool:
        return bool(self.readings or (self.doubt and not self.doubt.startswith(OF_SHAPE)))

    @property
    def has_primes(self) -> bool:
        return "'" in self.source

    def respelt(self, spelling: Spelling) -> str:
        """Its own LaTeX, with an edit made."""
        (start, end), text = spelling
        return (
            self.source[min(self.span[0], start) : start] + text + self.source[end : max(self.span[1], end)]
        )

    def spellings(self, path: Sequence[tuple[Term, Term]]) -> Iterator[tuple[Spelling, Rel]]:
        return spellings(path, self.source, self.reread or (lambda *_: None))
