"""A document as a list of formulas, each with its place, its statements and the words around it."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import groupby

from kepler_sym.documents import (
    BREAK,
    Boundary,
    Cue,
    Document,
    Heading,
    Hint,
    Math,
    Notice,
    Prose,
    Text,
    christenings,
    mark,
)
from kepler_sym.meaning.declarations import KEYWORDS, Declaration, read_declaration
from kepler_sym.meaning.table import name_of
from kepler_sym.meaning.unsigned import express_names, go_on_with_chains, name_right_sides
from kepler_sym.meaning.usage import Usage, argument_name, is_argument_list, survey
from kepler_sym.notation import (
    BadDeclaration,
    Layout,
    Name,
    Side,
    Statement,
    Syntax,
    Token,
    Unreadable,
    factors,
    split,
    tokenize,
)

_REFERENCES = re.compile(r"\s*\([0-9]+(?:\.[0-9]+)*\)(?:\s*[=,+-]\s*\([0-9]+(?:\.[0-9]+){2,}\))*\s*")
_PROBLEMS = ("example", "exercise")
_SUBJECTS = (*_PROBLEMS, "theorem", "definition", "item")
_COMMANDS = ("assume", "follows", "ignore", "reset")
_CONTROL = re.compile("[\x01-\x03]")


@dataclass
class Entry:
    """One formula of a document."""

    number: int
    math: Math
    layout: Layout
    section: int
    problem_number: int
    unit: int
    """Goes up at each heading, and where an example or exercise starts or ends."""
    in_problem: bool
    is_main_text: bool = True
    hint: str = ""
    problem: str = ""
    cues: Cue = Cue.NONE
    cites: tuple[str, ...] = ()
    usage: Usage = field(default_factory=Usage)

    @property
    def statements(self) -> list[Statement]:
        return self.layout.statements

    @property
    def claims(self) -> bool:
        return any(statement.signs for statement in self.statements)

    @property
    def trees(self) -> list[Syntax]:
        return [tree for statement in self.statements for tree in statement.trees]

    def resurvey(self) -> None:
        self.usage = survey(self.trees)

    def subjects(self) -> list[Name]:
        """The names that words about this formula are about: a and b of `a, b`, and E of `E = K + U`."""
        found = []
        for statement in self.statements:
            if tree := statement.sides[0].tree:
                first, *rest = factors(tree)
                is_applied = len(rest) == 1 and rest[0].kind == "bracket" and is_argument_list(rest[0])
                if (name := argument_name(first)) and (not rest or is_applied):
                    found.append(name)
        return found


@dataclass
class Outline:
    entries: list[Entry]
    text: Text
    declared: list[tuple[int, Declaration]]
    """The declarations in hints, each with the number of the next formula."""


def hint_notices(document: Document) -> list[Notice]:
    """One notice for each hint that cannot be understood, and is therefore passed over."""
    notices = []
    for block in document.blocks:
        if isinstance(block, Hint) and block.text.strip() not in _COMMANDS:
            try:
                read_declaration(block.text)
            except BadDeclaration as error:
                message = str(error)
                if block.text.strip().partition(" ")[0] not in KEYWORDS:
                    message = (
                        f"the hint `{block.text}` must start with one of: {', '.join(KEYWORDS + _COMMANDS)}"
                    )
                notices.append(Notice(message, document.position(block.span[0])[0]))
    return notices


def outline(document: Document) -> Outline:
    entries: list[Entry] = []
    declared: list[tuple[int, Declaration]] = []
    text: list[str] = []
    hints: list[str] = []
    section = problem_number = opening = unit = 0
    in_problem = False
    for block in document.blocks:
        match block:
            case Prose():
                words = _CONTROL.sub(" ", block.text)
                if (
                    entries
                    and entries[-1].math.display
                    and text[-1].endswith("\x02 ")
                    and words.lstrip()[:1].isupper()
                ):
                    text.append(BREAK)
                # A paragraph that ends without a full stop often leads on to a display.
                text.append(re.sub(r"\n\n(?=[A-Z])", BREAK, words).replace("\n\n", " "))
            case Heading():
                section, problem_number, unit, in_problem = section + 1, problem_number + 1, unit + 1, False
                opening = problem_number
                text.append(BREAK + _CONTROL.sub(" ", block.text) + BREAK)
            case Boundary(kind):
                problem_number += kind in _SUBJECTS and not block.closing
                if kind in _PROBLEMS:
                    unit, in_problem = unit + 1, not block.closing
                elif kind == "solution" and not block.closing and entries and entries[-1].in_problem:
                    unit, in_problem = entries[-1].unit, True
                text.append(BREAK)
            case Hint() if block.text.strip() in _COMMANDS:
                hints.append(block.text.strip())
            case Hint():
                try:
                    declared += [(len(entries), each) for each in read_declaration(block.text)]
                except BadDeclaration:
                    continue
            case Math():
                entry = Entry(
                    len(entries),
                    block,
                    Layout(),
                    section,
                    problem_number,
                    unit,
                    in_problem,
                    problem_number == opening,
                )
                entries.append(entry)
                if not block.display and _REFERENCES.fullmatch(block.latex):
                    text.append(block.latex)
                else:
                    _lay_out(entry)
                text.append(f" {mark(entry.number)} " if block.display else mark(entry.number))
                if block.latex.rstrip().endswith(".") and not block.latex.rstrip().endswith("right."):
                    text.append(BREAK)
                if entry.claims or entry.problem or block.display:
                    if "ignore" in hints:
                        entry.layout, entry.problem, entry.hint = Layout(), "", "ignore"
                        hints = [hint for hint in hints if hint == "reset"]
                    elif entry.claims or entry.problem:
                        entry.hint, hints = " ".join(dict.fromkeys(hints)), []
    words = re.sub(r" {2,}", " ", "".join(text))
    for before, name in christenings(words):
        _christen(
            [entries[number] for number in before],
            name if isinstance(name, str) else entries[name].math.latex,
        )
    go_on_with_chains(entries, words)
    name_right_sides(entries, words)
    express_names(entries, words)
    prose = Text(words, [entry.claims for entry in entries], [entry.math.display for entry in entries])
    previous = Cue.NONE
    for entry in entries:
        entry.resurvey()
        if entry.claims:
            previous = entry.cues = prose.cues(entry.number, previous)
            entry.cites = tuple(prose.cites(entry.number))
    for _, section_entries in groupby(entries, lambda each: each.section):
        _cue_section(list(section_entries), prose)
    return Outline(entries, prose, declared)


def _cue_section(entries: list[Entry], prose: Text) -> None:
    shared = prose.cues_of_section(entries[0].number, entries[-1].number)
    example: int | None = None
    for entry in (each for each in entries if each.claims):
        entry.cues |= shared
        if entry.in_problem:
            entry.cues |= Cue.NONE if example in (None, entry.unit) else Cue.GENERAL
            example = entry.unit


def _lay_out(entry: Entry) -> None:
    entry.problem = entry.math.problem
    try:
        entry.layout = split(entry.math.latex)
    except Unreadable as error:
        entry.problem = str(error)


def _christen(before: list[Entry], name: str) -> None:
    """Make the last compound expression a definition of `name`, if no relation stands after it."""
    for entry in reversed(before):
        if entry.claims or len(entry.statements) != 1:
            return
        (statement,) = entry.statements
        if (
            any(tree.kind in ("sum", "product", "run", "fraction") for tree in statement.trees)
            and not entry.subjects()
        ):
            if name_of(name):
                start = statement.sides[0].tokens[0].start
                statement.sides.insert(0, Side(name, tokenize(name)))
                statement.sides[0].parse()
                statement.signs, statement.rows = [Token("relation", ":=", start, start)], [0]
            return
