"""Every claim of a document, judged in reading order against what is in force."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from kepler_sym.checker import rules, scopes, slips
from kepler_sym.checker.claims import to_claim
from kepler_sym.checker.context import Context, Premise, names, relevant
from kepler_sym.checker.inquiry import Inquiry, as_one
from kepler_sym.checker.justification import justify
from kepler_sym.checker.lines import Cue, Line
from kepler_sym.checker.reading import read_lines
from kepler_sym.checker.rulings import Ruling, upheld
from kepler_sym.checker.verdicts import Claim, Verdict
from kepler_sym.checker.worked_numbers import worked_number
from kepler_sym.documents.model import Document
from kepler_sym.kernel import Rejected
from kepler_sym.terms import Rel, Sym

_NEW_FACT = Ruling(Verdict.ASSUMED, "It is taken as a definition or a new fact.")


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
        self.used_ahead: set[int] = set()
        self.mended: dict[int, Rel] = {}
        """The repair of each wrong line, by position."""

    def rule(self, position: int) -> Ruling:
        line = self.lines[position]
        if "reset" in line.hint and (position == 0 or self.lines[position - 1].formula != line.formula):
            self.context.reset()
        self.context.expire(line)
        if line.relation is None:
            return _unreadable(line)
        try:
            ruling = worked_number(line, line.relation, self.context)
            inquiry = Inquiry(line, line.relation, self.context, self._ahead(position))
        except Rejected as error:
            return (
                ruling
                if "ruling" in locals() and ruling
                else Ruling(Verdict.UNDECIDED, f"It cannot be decided: {error}.")
            )
        if "assume" in line.hint or position in self.used_ahead:
            ruling = _NEW_FACT
        ruling = ruling or self._decide(position, inquiry)
        if ruling.repaired:
            self.mended[position] = ruling.repaired
        scopes.take_in(inquiry, ruling)
        return ruling

    def _ahead(self, position: int) -> list[Premise]:
        """The definitions just after a line that explain its symbols."""
        line, found = self.lines[position], []
        for later in range(position + 1, min(position + 8, len(self.lines))):
            other = self.lines[later]
            if other.formula > line.formula + 4 or other.section != line.section or line.cues & Cue.WHERE:
                break
            if (
                other.cues & Cue.WHERE
                and other.link == 0
                and other.chain != line.chain
                and other.relation
                and line.relation
            ):
                try:
                    meant = as_one(other.relation)
                except Rejected:
                    continue
                if meant.op == "=" and meant.lhs in names(as_one(line.relation)):
                    found.append(Premise(meant, other))
        return found

    def _decide(self, position: int, inquiry: Inquiry) -> Ruling:
        line = inquiry.line
        if inquiry.goal.op != "=":
            return self._inequality(inquiry)
        if inquiry.is_definition():
            return _NEW_FACT
        if ruling := self._follows(inquiry):
            self.used_ahead |= {
                p
                for p in range(position + 1, min(position + 8, len(self.lines)))
                if any(each.line is self.lines[p] for each in ruling.uses)
            }
            return ruling
        if (
            (before := self.mended.get(position - 1))
            and line.link
            and self.lines[position - 1].chain == line.chain
        ):
            inquiry = Inquiry(line, replace(inquiry.relation, lhs=before.rhs), self.context, inquiry.ahead)
            if ruling := self._follows(inquiry):
                return replace(
                    ruling,
                    read_as=inquiry.relation,
                    message="With the link before it mended: " + ruling.message,
                )
        if slips.may_be_blamed(inquiry) and (
            ruling := slips.find_slip(inquiry, left_is_settled=line.link > 0)
        ):
            return ruling
        if inquiry.relation.op == "~":
            return Ruling(Verdict.UNDECIDED, "An approximation is not checked.")
        if slips.is_offered(line) and not inquiry.strangers:
            return Ruling(Verdict.UNDECIDED, "It was not seen to follow, and may rest on something unsaid.")
        return _NEW_FACT

    def _follows(self, inquiry: Inquiry) -> Ruling | None:
        for world in inquiry.worlds():
            if world.holds():
                if found := inquiry.justification(inquiry.goal, world, thorough=True):
                    return upheld(found)
                message = "It holds at sample values, but no proof was found."
                return Ruling(Verdict.UNDECIDED, message, tuple(world.premises), follows=True)
        return None

    def _inequality(self, inquiry: Inquiry) -> Ruling:
        near = relevant(names(inquiry.goal), [*inquiry.notation, *self.context.recent(inquiry.line, 2)])
        world = inquiry.world([each for each in near if not each.special], until_it_holds=False)
        if not isinstance(inquiry.goal.lhs, Sym) or inquiry.goal.lhs not in inquiry.strangers:
            signs = [each for each in inquiry.signs if not each.special]
            if world.holds() and (found := justify(inquiry.goal, world.premises, signs, None)):
                return upheld(found)
        return _NEW_FACT


def _unreadable(line: Line) -> Ruling:
    if line.clash and "added" in line.clash and not line.unsure:
        return Ruling(Verdict.WRONG, _sentence(line.clash), rule=rules.VECTOR_AND_SCALAR, fault=line.fault)
    if line.clash:
        return Ruling(Verdict.UNDECIDED, _sentence(line.clash), fault=line.fault)
    return Ruling(Verdict.UNREAD, _sentence(line.problem), fault=line.fault)


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:].rstrip(".") + "."
