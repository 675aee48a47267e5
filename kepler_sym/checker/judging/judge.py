"""Every claim of a document, judged in reading order against what is in force."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

from kepler_sym.checker import rules
from kepler_sym.checker.judging import scopes
from kepler_sym.checker.judging.claims import to_claim
from kepler_sym.checker.judging.context import Context, Premise, names
from kepler_sym.checker.judging.evidence import is_vacuous, may_be_blamed
from kepler_sym.checker.judging.forms import (
    bracketed_after_a_name,
    has_antiderivative,
    is_closed,
    is_offered,
    is_worked_calculus,
)
from kepler_sym.checker.judging.homogeneity import find_clash
from kepler_sym.checker.judging.inquiry import Inquiry
from kepler_sym.checker.judging.justification import justify
from kepler_sym.checker.judging.meaning import as_one, values_of
from kepler_sym.checker.judging.questions import other_questions
from kepler_sym.checker.judging.rulings import Ruling, upheld
from kepler_sym.checker.judging.slips import find_broken_step, find_slip
from kepler_sym.checker.judging.worked_numbers import worked_number
from kepler_sym.checker.reading.chains import read_lines
from kepler_sym.checker.reading.lines import Cue, Line
from kepler_sym.checker.verdicts import Claim, Verdict
from kepler_sym.documents.model import Document
from kepler_sym.kernel import Rejected
from kepler_sym.terms import Rel, Sym, Term, symbols

LOOKAHEAD = 8
_NEW_FACT = Ruling(Verdict.ASSUMED, "It is not checked, but taken as a definition or a new fact.")


def judge(document: Document, declarations: Sequence[str] = (), skip: Container[int] = ()) -> Iterator[Claim]:
    """The claims at the positions in `skip` are not tried."""
    lines = read_lines(document, declarations)
    court = _Judge(lines)
    for position, line in enumerate(lines):
        ruling = Ruling(Verdict.UNDECIDED, "It was not tried.") if position in skip else court.rule(position)
        yield to_claim(document, line, ruling)


class _Judge:
    def __init__(self, lines: Sequence[Line]) -> None:
        self.lines, self.context = lines, Context()
        self.used_ahead: list[Line] = []
        self.symbols = {each.name for line in lines if line.relation for each in symbols(line.relation)}
        self.blamed: set[int] = set()
        self.mended: dict[int, Rel] = {}
        """The repair of each wrong line, by position."""

    def rule(self, position: int) -> Ruling:
        line = self.lines[position]
        if "reset" in line.hint and (position == 0 or self.lines[position - 1].formula != line.formula):
            self.context.reset()
        self.context.expire(line)
        ruling = self._rule(position) if line.relation else _unreadable(line, self._around(position, 12))
        if ruling.verdict == Verdict.WRONG or ruling.origin:
            self.blamed.add(position)
            self.context.broken_chains.add(line.chain)
        return ruling

    def _around(self, position: int, reach: int) -> list[Line]:
        """The lines near one, but for those that were blamed."""
        near = range(max(position - reach, 0), min(position + reach, len(self.lines)))
        return [self.lines[each] for each in near if each not in self.blamed]

    def _rule(self, position: int) -> Ruling:
        line = self.lines[position]
        assert line.relation is not None
        is_granted = "assume" in line.hint or any(each is line for each in self.used_ahead)
        ruling = _NEW_FACT if is_granted else None
        try:
            ruling = ruling or worked_number(line, line.relation, self.context)
            extra = self._ahead(position) | dict.fromkeys(values_of(line.relation, self.context), 0.3)
            inquiry = Inquiry(line, line.relation, self.context, extra)
            ruling = ruling or _unless_misread(line, self._decide(position, inquiry))
            scopes.take_in(inquiry, ruling, self._first(position), self.symbols)
        except Rejected as error:
            return ruling or Ruling(Verdict.UNDECIDED, f"It cannot be decided: {error}.")
        if ruling.repaired:
            self.mended[position] = ruling.repaired
        if ruling.follows:
            self.used_ahead = [
                *self.used_ahead[-LOOKAHEAD:],
                *(p.line for p in ruling.uses if p in inquiry.extra and p.line),
            ]
        return ruling

    def _links_before(self, position: int) -> Iterator[int]:
        """The unbroken run of equations in the same chain, backwards."""
        line = self.lines[position]
        for earlier in range(position - 1, max(position - 40, -1), -1):
            other = self.lines[earlier]
            if other.chain == line.chain:
                if not other.relation or other.relation.op != "=" or not line.relation:
                    return
                if other.relation.rhs == line.relation.lhs:
                    yield earlier
                    line = other

    def _first(self, position: int) -> Term | None:
        line = self.lines[position]
        before = list(self._links_before(position)) if line.link else []
        relation = before and (self.mended.get(before[-1]) or self.lines[before[-1]].relation)
        return relation.lhs if relation and line.relation and line.relation.op in "=~" else None

    def _ahead(self, position: int) -> dict[Premise, float]:
        """The definitions just after a line that explain its symbols."""
        line, found = self.lines[position], {}
        for other in self.lines[position + 1 : position + LOOKAHEAD] if not line.cues & Cue.WHERE else ():
            if other.formula > line.formula + 4 or other.section != line.section:
                break
            if other.cues & Cue.WHERE and other.link == 0 and other.relation and line.relation:
                with suppress(Rejected):
                    meant = as_one(other.relation)
                    if meant.op == "=" and meant.lhs in names(as_one(line.relation)):
                        found[Premise(meant, other)] = 0.6
        return found

    def _decide(self, position: int, inquiry: Inquiry) -> Ruling:
        line = inquiry.line
        repeated = [
            each for each in self.context.premises if each.relation == inquiry.goal and not each.special
        ]
        if repeated and (found := justify(inquiry.goal, repeated[-1:], (), None)):
            return upheld(found)
        if inquiry.goal.op != "=":
            return _inequality(inquiry)
        if inquiry.is_definition():
            return _NEW_FACT
        likely = _follows(inquiry)
        if likely and likely.verdict != Verdict.UNDECIDED:
            # An old special case may make a botched identity true by accident.
            old = [each for each in likely.uses if each.line and each not in self.context.premises[-6:]]
            is_lucky = any(each.special or likely.conditions for each in old)
            is_suspect = (
                is_lucky and is_worked_calculus(inquiry.relation) and may_be_blamed(line, inquiry.relation)
            )
            return (is_suspect and find_slip(Inquiry(line, inquiry.relation, Context()))) or likely
        if before := self.mended.get(next(self._links_before(position), -1)):
            inquiry = Inquiry(line, replace(inquiry.relation, lhs=before.rhs), self.context, inquiry.extra)
            if ruling := _follows(inquiry):
                message = "With the link before it mended, i" + ruling.message[1:]
                return replace(ruling, read_as=inquiry.relation, message=message)
        ruling = self._accuse(position, inquiry)
        if likely and not (ruling and ruling.repaired):
            return likely
        if ruling:
            return ruling
        if inquiry.relation.op == "~":
            return Ruling(Verdict.UNDECIDED, "An approximation is not checked.")
        if is_offered(line) and not inquiry.strangers:
            return Ruling(Verdict.UNDECIDED, "It was not seen to follow, and may rest on something unsaid.")
        return _NEW_FACT

    def _accuse(self, position: int, inquiry: Inquiry) -> Ruling | None:
        """A ruling on a line that was not seen to follow, if there is more to say than that."""
        line, first = inquiry.line, self._first(position) or inquiry.relation.lhs
        others, blamable = list(other_questions(inquiry, first)), may_be_blamed(line, inquiry.relation)
        for other in others:
            if ruling := _follows(other, thorough=False):
                slip = blamable and not has_antiderivative(first) and find_slip(inquiry)
                return slip or _chosen(other, ruling)
        inherited = self._inherited(inquiry)
        if not blamable:
            return inherited
        if inherited:
            # The lines that it follows from, with the slip among them mended, are the place to look.
            lines = {id(each.line) for each in inherited.uses}
            likely = {each: 0.0 for each in self.context.premises if id(each.line) in lines}
            inquiry = Inquiry(line, inquiry.relation, self.context, inquiry.extra | likely)
        ruling = find_slip(inquiry, partial(self._mends_next, position))
        ruling = ruling or next(filter(None, map(find_slip, others)), None)
        if ruling and inherited:
            return replace(ruling, rule=rules.REPEATED_SLIP, origin=inherited.origin)
        ruling = ruling or find_broken_step(inquiry, first) or inherited
        return ruling or find_clash(inquiry, first, self._around(position, 40))

    def _mends_next(self, position: int, mended: Rel) -> bool:
        line, later = self.lines[position], self.lines[position + 1 : position + 2]
        if not (later and later[0].chain == line.chain and (link := later[0].relation) and link.op == "="):
            return False
        if is_closed(link.rhs):
            return False
        before, after = (
            Inquiry(later[0], replace(link, lhs=side), self.context) for side in (link.lhs, mended.rhs)
        )
        return any(each.holds() for each in after.worlds()) and not any(
            each.holds() for each in before.worlds()
        )

    def _inherited(self, inquiry: Inquiry) -> Ruling | None:
        """The line follows from a wrong one as it was written."""
        slips = [
            each for each in self.context.slips if each.line and inquiry.line.formula - each.line.formula <= 8
        ]
        slips = [each for each in slips if each.names & names(inquiry.goal)]
        if not slips:
            return None
        tainted = Inquiry(
            inquiry.line, inquiry.relation, self.context, inquiry.extra | dict.fromkeys(slips, 0.2)
        )
        ruling = _follows(tainted, thorough=False)
        origin = next((each.line for each in ruling.uses if each.slip), None) if ruling else None
        message = "It does not follow from the earlier lines once they are mended."
        return Ruling(Verdict.UNDECIDED, message, ruling.uses, origin=origin) if ruling and origin else None


def _follows(inquiry: Inquiry, thorough: bool = True) -> Ruling | None:
    likely = None
    for world in islice(
        (each for each in inquiry.worlds() if each.holds() and not is_vacuous(inquiry.goal, each)), 2
    ):
        if found := inquiry.justification(inquiry.goal, world, thorough and not likely):
            return upheld(found)
        likely = likely or world
    message = "It holds at sample values, but no proof was found."
    return Ruling(Verdict.UNDECIDED, message, tuple(likely.premises), follows=True) if likely else None


def _unless_misread(line: Line, ruling: Ruling) -> Ruling:
    """Nobody brackets a lone factor, so P(A) is no product, and what it gives as one shows nothing."""
    is_own = ruling.verdict == Verdict.WRONG or (
        ruling.follows and not any(each.line for each in ruling.uses)
    )
    if is_own and any(isinstance(each, Sym) for each in bracketed_after_a_name(line)):
        return Ruling(
            Verdict.UNDECIDED, "A letter before a bracket may be a function, and was read as a factor."
        )
    return ruling


def _chosen(inquiry: Inquiry, ruling: Ruling) -> Ruling:
    """The line is one of many that the line before allows."""
    if ruling.verdict == Verdict.UNDECIDED:
        return Ruling(Verdict.UNDECIDED, "It fits the line before at sample values, but no proof was found.")
    if inquiry.equation:
        return Ruling(
            Verdict.ASSUMED, "It solves {lines}, and is taken as the solution meant.", (inquiry.equation,)
        )
    return Ruling(Verdict.ASSUMED, "It holds up to a constant, which is taken as chosen.", ruling.uses)


def _inequality(inquiry: Inquiry) -> Ruling:
    if inquiry.goal.lhs not in inquiry.strangers or inquiry.signs:
        for world in islice(inquiry.worlds(), 3):
            if world.holds() and (found := justify(inquiry.goal, world.premises, inquiry.signs, None)):
                return upheld(found)
    return _NEW_FACT


def _unreadable(line: Line, around: Sequence[Line]) -> Ruling:
    is_habit = sum(bool(each.clash) for each in around) > 2
    if "added" in line.clash and is_offered(line) and not (line.unsure or is_habit):
        return Ruling(Verdict.WRONG, _sentence(line.clash), rule=rules.VECTOR_AND_SCALAR, fault=line.fault)
    verdict = Verdict.UNDECIDED if line.clash else Verdict.UNREAD
    return Ruling(verdict, _sentence(line.clash or line.problem), fault=line.fault)


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:].rstrip(".") + "."
