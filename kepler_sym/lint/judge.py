"""Every claim of a document, judged in reading order against what is in force."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence, Set
from contextlib import suppress
from dataclasses import replace

from kepler_sym.documents import Cue, Document, Math
from kepler_sym.engine import quantities
from kepler_sym.kernel import Rejected
from kepler_sym.lint import appearance, scopes
from kepler_sym.lint.accusation import accuse, accuse_definition, slip_despite
from kepler_sym.lint.circumstances import Circumstances
from kepler_sym.lint.claims import to_claim
from kepler_sym.lint.consequence import as_a_step, as_repeated, inequality, what_follows
from kepler_sym.lint.context import Context, Premise, as_one
from kepler_sym.lint.declared_dimensions import held_line
from kepler_sym.lint.forms import is_offered
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.lint.instances import instances
from kepler_sym.lint.phrases import Phrases
from kepler_sym.lint.recall import BEHIND, Deferred, Recall, Store
from kepler_sym.lint.rivals import unless_denied
from kepler_sym.lint.rules import (
    arithmetic,
    contradiction,
    misprint,
    stencil,
    stray_index,
    unproved,
    vector_and_scalar,
)
from kepler_sym.lint.rulings import Ruling, sentence
from kepler_sym.lint.verdicts import Claim, Verdict
from kepler_sym.lint.wider import as_written, needs_theories
from kepler_sym.meaning import Dimensions, Line, dimensions_by_formula, read_lines
from kepler_sym.notation import to_plain
from kepler_sym.terms import Opaque, Rel, Sym, Term, subtrees, symbols

LOOKAHEAD = 8
_RESTS_ON_A_WARNING = "It turns on line {after}, which has a warning."
_GRANTED = Ruling(Verdict.ASSUMED, "It is not checked: the hint `assume` stands before it.")
_EXPLAINS = Ruling(Verdict.ASSUMED, "It is not checked: it defines a symbol of the formula before it.")


def judge(
    document: Document,
    declarations: Sequence[str] = (),
    skip: Container[int] = (),
    store: Store | None = None,
) -> Iterator[Claim]:
    """The claims at the positions in `skip` are not tried. Rulings are kept in `store`, and recalled."""
    lines = read_lines(document, declarations)
    formulas = [each.latex for each in document.blocks if isinstance(each, Math)]
    judging = _Judge(Recall(lines, store), dimensions_by_formula(document, declarations), formulas)
    for position, line in enumerate(lines):
        ruling = (
            Ruling(Verdict.UNDECIDED, "It was not tried.") if position in skip else judging.rule(position)
        )
        yield to_claim(document, line, ruling)


class _Judge:
    def __init__(self, recall: Recall, dimensions: Sequence[Dimensions], formulas: Sequence[str]) -> None:
        self.recall, lines = recall, recall.lines
        self.lines, self.dimensions, self.context = lines, dimensions, Context()
        self.phrases = Phrases(lines, formulas)
        self.used_ahead: list[Line] = []
        self.symbols = {each.name for line in lines if line.relation for each in symbols(line.relation)}
        self.blamed: set[int] = set()
        self.doubted: set[int] = set()
        """The positions of the wrong lines, and of those with a warning."""
        self.upheld: set[int] = set()
        self.mended: dict[int, Rel] = {}
        """The repair of each wrong line, by position."""

    def rule(self, position: int) -> Ruling:
        line = self.lines[position]
        if "reset" in line.hint and (position == 0 or self.lines[position - 1].formula != line.formula):
            self.context.reset()
        self.context.expire(line)
        if line.relation:
            ruling = self._rule(position)
        else:
            ruling = self._by_appearance(position, _unreadable(line, self._around(position, 12)))
        if ruling.verdict == Verdict.WRONG or ruling.origin:
            self.blamed.add(position)
            self.context.broken_chains.setdefault(line.chain, ruling.origin or line)
        if ruling.rule:
            self.doubted.add(position)
        if ruling.follows:
            self.upheld.add(position)
        ruling = self._unless_doubted(ruling)
        return unproved.required(ruling) if "follows" in line.hint else ruling

    def _unless_doubted(self, ruling: Ruling) -> Ruling:
        """Nothing is proved from a line that is wrong as it stands, or has a warning."""
        source = ruling.after or next(filter(None, (each.mended for each in ruling.uses)), None)
        if source is None or ruling.verdict not in (Verdict.PROVED, Verdict.CONDITIONAL):
            return ruling
        is_wrong = self.context.broken_chains.get(source.chain) is not None
        message = "It follows once the slip of line {after} is mended." if is_wrong else _RESTS_ON_A_WARNING
        return replace(ruling, verdict=Verdict.UNDECIDED, message=message, conditions=(), after=source)

    def _around(self, position: int, reach: int) -> list[Line]:
        """The lines near one, but for those that were blamed."""
        start = max(position - reach, 0)
        near = enumerate(self.lines[start : position + reach], start)
        return [line for number, line in near if number not in self.blamed]

    def _rule(self, position: int) -> Ruling:
        line = self.lines[position]
        assert line.relation is not None
        ruling = _EXPLAINS if any(each is line for each in self.used_ahead) else None
        ruling = _GRANTED if "assume" in line.hint else ruling
        try:
            ruling = ruling or arithmetic.check(line, line.relation, self.context)
            extra = self._ahead(position) | dict.fromkeys(instances(line, line.relation, self.context), 0.3)
            inquiry = Inquiry(line, line.relation, self.context, extra)
            ruling = ruling or _by_its_form(
                inquiry, self.recall.ruling(_Judge._decide, self, position, inquiry), self.symbols
            )
            ruling = self._held(position, self._by_appearance(position, ruling))
            scopes.take_in(inquiry, ruling, self._first(position), self.symbols)
        except Rejected as error:
            return self._held(
                position, ruling or Ruling(Verdict.UNDECIDED, f"It cannot be decided: {error}.")
            )
        if ruling.repaired:
            self.mended[position] = ruling.repaired
        if ruling.follows:
            self.used_ahead = [
                *self.used_ahead[-LOOKAHEAD:],
                *(p.line for p in ruling.uses if p in inquiry.extra and p.line),
            ]
        return ruling

    def _by_appearance(self, position: int, ruling: Ruling) -> Ruling:
        return appearance.check(self.phrases, self.lines[position : position + 2], ruling)

    def _held(self, position: int, ruling: Ruling) -> Ruling:
        line = self.lines[position]
        first = self._first(position) if line.chain in self.context.broken_chains else None
        return held_line(self.lines, position, ruling, self.dimensions[line.formula], first)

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
                    if meant.op == "=" and meant.lhs in quantities(as_one(line.relation)):
                        found[Premise(meant, other)] = 0.6
        return found

    def _decide(self, position: int, inquiry: Inquiry) -> Ruling:
        if ruling := as_repeated(inquiry) or (as_written(inquiry) if needs_theories(inquiry) else None):
            return ruling
        if inquiry.goal.op != "=":
            ruling = inequality(inquiry) or as_a_step(inquiry) or self._accused(position, inquiry)
        elif inquiry.is_definition():
            ruling = accuse_definition(self._circumstances(position, inquiry))
        else:
            ruling = self._equation(position, inquiry)
        return ruling or _new_fact(inquiry)

    def _equation(self, position: int, inquiry: Inquiry) -> Ruling | None:
        """It follows; or it follows once the link before it is mended; or it may be accused."""
        line, likely = inquiry.line, what_follows(inquiry)
        if likely and likely.verdict != Verdict.UNDECIDED:
            return slip_despite(inquiry, likely) or likely
        if before := self._meant_before(position):
            meant = Inquiry(line, replace(inquiry.relation, lhs=before[0]), self.context, inquiry.extra)
            if ruling := what_follows(meant):
                return replace(ruling, read_as=meant.relation, after=before[1])
            inquiry = meant if line.chain in self.context.broken_chains or line.link > 1 else inquiry
        accused = self._accused(position, inquiry)
        if accused and _is_final(accused, holds_at_a_sample=bool(likely)):
            return accused
        return as_a_step(inquiry) or likely or _not_shown(inquiry, accused)

    def _meant_before(self, position: int) -> tuple[Term, Line] | None:
        """What stands in for the side before a link, if that side was blamed; and the line of the blame."""
        before = next(self._links_before(position), -1)
        if before in self.mended:
            return self.mended[before].rhs, self.context.broken_chains[self.lines[before].chain]
        relation = self.lines[before].relation if before in self.doubted else None
        return (relation.lhs, self.lines[before]) if relation else None

    def _accused(self, position: int, inquiry: Inquiry) -> Ruling | None:
        return accuse(self._circumstances(position, inquiry), Deferred(lambda: self._around(position, 40)))

    def _circumstances(self, position: int, inquiry: Inquiry) -> Circumstances:
        first = self._first(position) or inquiry.relation.lhs
        is_sound = next(self._links_before(position), -1) in self.upheld
        earlier = self.lines[max(position - BEHIND, 0) : position]
        later = self.lines[position + 1 : position + LOOKAHEAD]
        return Circumstances(inquiry, first, earlier, later, is_sound)


def _is_final(accused: Ruling, holds_at_a_sample: bool) -> bool:
    """Whether no proof at full effort is worth trying after it."""
    is_carried_on = bool(accused.origin) and not holds_at_a_sample
    return bool(accused.repaired) or accused.follows or accused.rule is contradiction.RULE or is_carried_on


def _not_shown(inquiry: Inquiry, accused: Ruling | None) -> Ruling | None:
    """An equation that was not proved is undecided if it was put forward as a consequence."""
    if accused and (accused.rule or accused.uses or accused.verdict == Verdict.ASSUMED):
        return accused
    if inquiry.relation.op == "~":
        return Ruling(Verdict.UNDECIDED, "An approximation is not checked.")
    if is_offered(inquiry.line) and not inquiry.strangers:
        return accused or Ruling(
            Verdict.UNDECIDED, "It was not seen to follow, and may rest on something unsaid."
        )
    return accused and replace(accused, verdict=Verdict.ASSUMED)


def _by_its_form(inquiry: Inquiry, ruling: Ruling, names: Set[str]) -> Ruling:
    """Some slips show in a line itself, even in a definition. `names` are those of the document's symbols."""
    if ruling.follows or ruling.verdict == Verdict.WRONG:
        return unless_denied(inquiry, ruling)
    line, relation = inquiry.line, inquiry.relation
    found = (each.check(line, relation) for each in (misprint, stencil, stray_index))
    return next(filter(None, found), None) or misprint.lost_backslash(inquiry, names) or ruling


def _new_fact(inquiry: Inquiry) -> Ruling:
    """A line that is taken as it stands, with the reason."""
    new = sorted(to_plain(each) for each in inquiry.strangers if isinstance(each, Sym))
    if inquiry.goal.op != "=":
        why = "it is taken as a condition, which no earlier line gives"
    elif any(isinstance(each, Opaque) for each in subtrees(inquiry.relation)):
        why = "a part of it is not understood, so it is taken as a new fact"
    elif new:
        why = f"no earlier equation has {', '.join(new[:3])}, so it is taken as a definition or a new fact"
    else:
        why = "the earlier lines do not settle it, so it is taken as a new fact"
    return Ruling(Verdict.ASSUMED, f"It is not checked: {why}.")


def _unreadable(line: Line, around: Sequence[Line]) -> Ruling:
    verdict = Verdict.UNDECIDED if line.clash else Verdict.UNREAD
    return vector_and_scalar.check(line, around) or Ruling(
        verdict, sentence(line.clash.message if line.clash else line.problem), fault=line.fault
    )
