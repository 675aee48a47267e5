"""Resolving a document into `Line`s."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from kepler_sym.documents import Cue, Document, Said, Text, citations, cues_within
from kepler_sym.meaning.conventions import doubts_by_cues, sets_a_scale
from kepler_sym.meaning.declarations import read_declaration
from kepler_sym.meaning.glossary import Glossary
from kepler_sym.meaning.lines import Line
from kepler_sym.meaning.links import Link, Resolution
from kepler_sym.meaning.outline import Entry, outline
from kepler_sym.meaning.readings import (
    OF_SHAPE,
    bracketed_factors,
    keeps_dimensions,
    said_variation,
    tied_letters,
    unsaid_variation,
    wave_readings,
)
from kepler_sym.meaning.sequences import SequenceTerm, terms_in
from kepler_sym.meaning.stretches import Stretch, cut
from kepler_sym.meaning.usage import subject
from kepler_sym.notation import COMPARISONS, Name, Side, Statement
from kepler_sym.terms import Formula, symbols

_NEAR = 4
"""How many lines back an equation may stand that ties a letter to a variable."""
_DERIVING = ("\\Rightarrow", "\\Leftrightarrow", "\\therefore", "\\to")
_OF_THE_SENTENCE = Cue.SPECIAL_CASE | Cue.APPROXIMATE | Cue.QUESTION | Cue.TO_SOLVE | Cue.OTHER_ALGEBRA


def read_lines(document: Document, declarations: Sequence[str] = ()) -> list[Line]:
    """Every link of every chain, in reading order. A bad one of `declarations` raises `BadDeclaration`."""
    whole = outline(document)
    declared = [(0, each) for text in declarations for each in read_declaration(text)] + whole.declared
    said: defaultdict[int, list[tuple[Name, Said]]] = defaultdict(list)
    for each in whole.text.said():
        said[each.formula] += [(name, each) for name in whole.entries[each.formula].subjects()]
    knows_euler = any(entry.usage.euler for entry in whole.entries)
    glossaries: dict[int, Glossary] = {}
    for entries in cut(whole.entries):
        in_force = [each for each in declared if each[0] <= entries[-1].number]
        stretch = Stretch(entries, whole.text, [pair for e in entries for pair in said[e.number]], in_force)
        glossaries |= dict.fromkeys((e.number for e in entries), Glossary(stretch, knows_euler=knows_euler))
    chains = _Chains(whole.text)
    lines: list[Line] = []
    for entry in whole.entries:
        for line in chains.lines(entry, glossary := glossaries[entry.number]):
            lines.append(_with_variations(line, lines[-_NEAR:], glossary))
    return lines


def _with_variations(line: Line, before: Sequence[Line], glossary: Glossary) -> Line:
    if line.relation is None:
        return line
    near = [
        each.relation
        for each in before
        if each.relation and each.problem_number == line.problem_number and not each.link
    ]
    said = said_variation(line.relation, glossary.changing[line.section])
    rivals = (*said, *wave_readings(line.relation, line.bracketed, glossary.defined))
    found = (
        *said,
        *tied_letters(near, [line.relation], glossary.fixed),
        *unsaid_variation(line.relation, glossary.guessed),
    )
    return replace(line, variations=found, rivals=rivals) if found or rivals else line


@dataclass
class _End:
    """The last side of a chain, which a later formula may go on from."""

    side: Side
    entry: Entry
    chain: int
    links: int


class _Chains:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.count = 0
        self.ends: dict[bool, _End] = {}
        """The last chain in a display, and the last of any kind."""

    def lines(self, entry: Entry, glossary: Glossary) -> list[Line]:
        found = [line for each in entry.statements for line in self.statement(each, entry, glossary)]
        source = entry.math.latex
        is_skipped = entry.math.display and "=" in source and entry.hint != "ignore"
        if not found and (entry.problem or is_skipped):
            self.count += 1
            problem = entry.problem or "it holds no relation that could be checked"
            found.append(_line(entry, Resolution(problem=problem), (0, len(source)), self.count, 0))
        return sorted(found, key=lambda line: line.span[0])

    def is_near(self, earlier: Entry, entry: Entry) -> bool:
        """Words before inline mathematics that starts with a sign are its left side."""
        between = self.text.text[self.text.places[earlier.number][1] : self.text.places[entry.number][0]]
        return earlier.unit == entry.unit and (entry.math.display or not any(map(str.isalnum, between)))

    def statement(self, statement: Statement, entry: Entry, glossary: Glossary) -> Iterator[Line]:
        left, first_link = statement.sides[0], 0
        end = self.ends.get(entry.math.display)
        if statement.goes_on and end and self.is_near(end.entry, entry):
            left, chain, first_link = end.side, end.chain, end.links
        else:
            chain = self.count = self.count + 1
        cues, labels = _cues(statement, entry), _labels(statement, entry)
        link = first_link
        sound: Side | None = None
        """The side before an ill-typed link, which the next link may go on from."""
        for index, (sign, right) in enumerate(zip(statement.signs, statement.sides[1:], strict=True)):
            if sign.text not in COMPARISONS or not right.tokens or not (left.tokens or entry.math.display):
                left, link = right, 0
                chain = self.count = self.count + 1
                continue
            own_left = left.source is right.source and bool(left.tokens)
            row = statement.rows[index]
            same_row = own_left and bisect_right(entry.layout.row_ends, left.tokens[0].start) == row
            span = (
                left.tokens[0].start if same_row and left is statement.sides[index] else sign.start,
                right.tokens[-1].end,
            )
            is_alone = len(statement.signs) == 1 and own_left
            table = glossary.table_for(entry)
            resolved = Link(left, sign, right, table, glossary, span, entry.number, is_alone)
            lack = "the left side is in words" if statement.subject else "nothing stands before the sign"
            reading = resolved.read() if left.tokens else Resolution(problem=lack)
            if reading.clash and sound:
                bridge = replace(resolved, left=sound)
                if (bridged := bridge.read()).relation:
                    resolved, reading, left = bridge, bridged, sound
                else:
                    reading = replace(reading, doubts=("the side before it is ill-typed",))
            is_remark = not entry.math.display and len(statement.signs) == 1
            if is_remark and cues & Cue.DEFINITION and reading.relation and sets_a_scale(reading.relation):
                reading = replace(reading, doubts=("it may be a choice of units",))
            if reading.relation:
                doubts = doubts_by_cues(reading.relation, sign.text, entry.cues)
                reading = replace(reading, doubts=(*reading.doubts, *doubts))
            sound = left if reading.clash else None
            margin = statement.margin.get(row, "")
            own = cues | (cues_within(margin) & _OF_THE_SENTENCE)
            if sign.text in (":=", "\\equiv"):
                own |= Cue.DEFINITION
            if own & Cue.TO_SOLVE and not (link and reading.relation and symbols(reading.relation.rhs)):
                own |= Cue.QUESTION
            if "follows" in entry.hint:
                own = own & ~(Cue.DEFINITION | Cue.WHERE | Cue.QUESTION) | Cue.CONSEQUENCE
            if statement.is_list and right is statement.sides[-1]:
                own |= Cue.QUESTION
            yield _line(
                entry,
                reading,
                span,
                chain,
                link,
                own_left=own_left,
                cues=own,
                labels=labels,
                cites=tuple(dict.fromkeys((*entry.cites, *citations(f"{statement.before} {margin}")))),
                implicit=glossary.implicit(reading.relation, entry) if reading.relation else (),
                sequence_terms=tuple(terms_in(statement.trees, glossary.sequences_with_formulas, table)),
                doubt=statement.doubt,
                link_reader=resolved,
            )
            link += 1
            # In a = constant = b, it is a that equals b.
            left = left if right.is_constant else right
        if left.tokens and not statement.is_aside:
            self.ends[False] = _End(left, entry, chain, link)
            if entry.math.display:
                self.ends[True] = self.ends[False]


def _cues(statement: Statement, entry: Entry) -> Cue:
    cues = entry.cues
    is_named = bool(statement.trees) and subject(statement.trees[0]) is not None
    if statement is not entry.statements[0] and not is_named:
        # What the words bring in is the first row. The rest is worked out from it.
        cues &= ~Cue.DEFINITION
    if statement.before and (own := cues_within(statement.before.strip())):
        cues = own | (cues & _OF_THE_SENTENCE)
    if statement.arrow in _DERIVING:
        cues = Cue.ARROW | (cues & ~(Cue.DEFINITION | Cue.WHERE))
    return cues


def _labels(statement: Statement, entry: Entry) -> tuple[str, ...]:
    """Those on its own rows, or all of them if the formula is numbered as a whole."""
    placed = [*((label.at, label.name) for label in entry.math.labels), *entry.layout.tags]
    rows = [(bisect_right(entry.layout.row_ends, at), name) for at, name in placed]
    is_whole = len({row for row, _ in rows}) < 2
    return tuple(dict.fromkeys(name for row, name in rows if is_whole or row in statement.rows))


def _line(
    entry: Entry,
    reading: Resolution,
    span: tuple[int, int],
    chain: int,
    link: int,
    *,
    own_left: bool = True,
    cues: Cue = Cue.NONE,
    labels: tuple[str, ...] = (),
    cites: tuple[str, ...] = (),
    implicit: tuple[Formula, ...] = (),
    sequence_terms: tuple[SequenceTerm, ...] = (),
    doubt: str = "",
    link_reader: Link | None = None,
) -> Line:
    doubts = filter(None, (*reading.doubts, doubt))
    doubt = min(doubts, key=lambda each: (keeps_dimensions(each), each.startswith(OF_SHAPE)), default="")
    sides = (reading.relation.rhs, reading.relation.lhs)[: 1 + own_left] if reading.relation else ()
    return Line(
        reading.relation,
        entry.math.latex,
        span,
        entry.number,
        chain,
        link,
        entry.section,
        entry.problem_number,
        is_main_text=entry.is_main_text,
        display=entry.math.display,
        own_left=own_left,
        cues=cues,
        labels=labels,
        cites=cites,
        implicit=implicit,
        sequence_terms=sequence_terms,
        problem=reading.problem,
        clash=reading.clash,
        hint=entry.hint,
        reread=link_reader.reread if link_reader else None,
        math=entry.math,
        doubt=doubt,
        bracketed=tuple(bracketed_factors(sides, entry.math.latex)),
        fault=reading.fault,
    )
