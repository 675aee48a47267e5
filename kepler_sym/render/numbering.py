"""The number of each section, exercise and line, and the links to them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count

from kepler_sym.chain import BookRecord, DerivationRecord, Reference
from kepler_sym.render.blocks import MINOR, Heading, Link, RenderError, Text, listed
from kepler_sym.render.prose import inline


class Numbering:
    """A chapter's exercises come last, so leaving their solutions out changes no other number."""

    def __init__(self, book: BookRecord) -> None:
        self.has_chapters = len(book.chapters) > 1
        self.level = 1 + self.has_chapters
        self.headings: dict[str, Heading] = {}
        self.sections: dict[str, Link] = {}
        self.lines: dict[Reference, Link] = {}
        for position, chapter in enumerate(book.chapters, 1):
            prefix = f"{position}." if self.has_chapters else ""
            numbers = (f"{prefix}{n}" for n in count(1))
            for place, result in enumerate(chapter.results, 1):
                title, number = inline(result.title, has_links=False), f"{prefix}{place}"
                heading = Heading(self.level, number, title, _anchor("section", number), result.rank)
                self._enter(result, heading, number)
                self._number_lines(result, numbers)
            for place, exercise in enumerate(chapter.exercises, 1):
                title, number = inline(exercise.title, has_links=False), f"{prefix}{place}"
                heading = Heading(MINOR, "", (f"Exercise {number}. ", *title), _anchor("exercise", number))
                self._enter(exercise, heading, f"exercise {number}")
                if "solutions" not in book.omit:
                    self._number_lines(exercise, numbers)

    def _enter(self, derivation: DerivationRecord, heading: Heading, label: str) -> None:
        if derivation.name in self.headings:
            raise RenderError(f"two derivations are named {derivation.name}")
        self.headings[derivation.name] = heading
        self.sections[derivation.name] = Link(label, heading.anchor)

    def _number_lines(self, derivation: DerivationRecord, numbers: Iterator[str]) -> None:
        name = derivation.name
        for step, number in zip(derivation.steps, numbers, strict=False):
            self.lines[Reference(name, step.key)] = Link(f"({number})", _anchor("eq", number))
        if Reference(name, derivation.result.key) not in self.lines:
            raise RenderError(f"the result of {name} is not one of its steps")
        self.lines[Reference(name)] = self.lines[Reference(name, derivation.result.key)]

    def cited(self, uses: Iterable[Reference]) -> Text:
        """Each once: the numbered lines in the order of the book, and then what has no number here."""
        uses = list(uses)
        lines = {self.lines[use] for use in uses if use in self.lines}
        others = dict.fromkeys(use.derivation for use in uses if use not in self.lines)
        ordered = sorted(lines, key=lambda link: list(map(int, link.label.strip("()").split("."))))
        named = (self.sections.get(name) or f"the result {name.replace('_', ' ')}" for name in others)
        return listed([(each,) for each in (*ordered, *named)])


def _anchor(kind: str, number: str) -> str:
    return f"{kind}-{number.replace('.', '-')}"
