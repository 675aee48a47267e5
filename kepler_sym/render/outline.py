"""A book to blocks: their order, and the words that the authors did not write."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count, takewhile
from typing import Any

from kepler_sym.chain import (
    BookRecord,
    Chapter,
    DerivationRecord,
    Exhibit,
    Figure,
    Paragraph,
    Reference,
    Slider,
    StepRecord,
    Table,
    Worked,
)
from kepler_sym.notation import Box, Space, Words, row
from kepler_sym.render import images, slider
from kepler_sym.render.blocks import (
    MINOR,
    Audit,
    Block,
    Contents,
    Display,
    Document,
    Equation,
    Exercise,
    Exercises,
    Grid,
    Heading,
    Image,
    Link,
    Picture,
    Prose,
    RenderError,
    Styled,
    Text,
    listed,
    unformatted,
)
from kepler_sym.render.chart import Node, chart
from kepler_sym.render.grounds import HOW_TO_READ, Auditor, maths
from kepler_sym.render.numbering import Numbering
from kepler_sym.render.prose import blocks_of, inline
from kepler_sym.terms import Formula, Rel, conjunction

SYMBOLS = "symbols"


def outline(book: BookRecord) -> Document:
    return _Outliner(book).document()


def _chain(links: Sequence[Formula]) -> Box:
    """a = b and b ≈ c, as a = b ≈ c."""
    first, *rest = links
    ends = (row(maths(each)).items[len(row(maths(each.children[0])).items) :] for each in rest)
    return row(maths(first), *(item for end in ends for item in end))


class _Outliner:
    def __init__(self, book: BookRecord) -> None:
        self.book, self.source = book, book.source
        self.numbering = Numbering(book)
        self.auditor = Auditor(book, self.numbering)
        self.pictures, self.tables = count(1), count(1)

    def document(self) -> Document:
        book = self.book
        opening = self.prose(book.introduction)
        parts = (
            ("symbols", self.symbols),
            ("", self.chapters),
            ("summary", self.summary),
            ("audit", self.audit),
        )
        body = [block for name, part in parts if name not in book.omit for block in part()]
        headings = tuple(block for block in body if isinstance(block, Heading) and block.is_listed)
        is_wanted = "contents" not in book.omit and sum(bool(each.number) for each in headings) > 1
        blocks = (*opening, *([Contents(headings)] if is_wanted else []), *body)
        return Document(inline(book.title), blocks, inline(book.author), inline(book.date))

    def prose(self, prose: str) -> list[Block]:
        return blocks_of(prose, lambda name, caption: self.picture(caption, *images.load(name, self.source)))

    def symbols(self) -> Iterator[Block]:
        if self.book.symbols:
            yield Heading(1, "", ("Symbols",), SYMBOLS)
            rows = tuple(((maths(each.symbol),), inline(each.prose)) for each in self.book.symbols)
            yield Grid((("Symbol",), ("Meaning",)), rows, (0.16, 0.84))

    def chapters(self) -> Iterator[Block]:
        for position, chapter in enumerate(self.book.chapters, 1):
            self.source = chapter.source
            if self.numbering.has_chapters:
                yield self.heading(position, chapter)
            yield from self.prose(chapter.prose)
            for result in chapter.results:
                yield self.numbering.headings[result.name]
                yield from self.prose(result.prose)
                yield from self.body(result.body, result)
            if chapter.exercises:
                if chapter.results and (self.numbering.has_chapters or len(chapter.exercises) > 1):
                    yield Heading(self.numbering.level, "", ("Exercises",), f"exercises-{position}")
                yield Exercises(tuple(map(self.exercise, chapter.exercises)))

    def heading(self, position: int, chapter: Chapter) -> Heading:
        return Heading(1, str(position), inline(chapter.title, has_links=False), f"section-{position}")

    def exercise(self, exercise: DerivationRecord) -> Exercise:
        """The figures that come before the first line belong to the question."""
        heading, link = self.numbering.headings[exercise.name], self.numbering.sections[exercise.name]
        figures = list(takewhile(lambda item: not isinstance(item, StepRecord), exercise.body))
        question = (heading, *self.prose(exercise.prose), *self.body(figures, exercise))
        if "solutions" in self.book.omit:
            return Exercise(question, ())
        answer = Heading(MINOR, "", (f"Solution to {link.label}",), f"{link.anchor}-solution")
        return Exercise(question, (answer, *self.body(exercise.body[len(figures) :], exercise)))

    def body(self, items: Iterable[StepRecord | Exhibit], derivation: DerivationRecord) -> Iterator[Block]:
        for item in items:
            if isinstance(item, StepRecord):
                yield from self.prose(item.prose)
                yield self.equation(item, derivation)
            else:
                yield from self.exhibit(item)

    def equation(self, step: StepRecord, derivation: DerivationRecord) -> Equation:
        link, shown = self.numbering.lines[Reference(derivation.name, step.key)], derivation.shown
        is_boxed = step in shown and (derivation.rank != "lemma" or bool(derivation.result.boxed))
        is_audited = step == shown[-1] and "audit" not in self.book.omit
        return Equation(
            maths(step.formula),
            link.label.strip("()"),
            link.anchor,
            self.reason(step),
            routine=step.routine and step not in shown and not step.prose,
            boxed=is_boxed,
            law=inline(derivation.title) if is_boxed and derivation.rank == "law" else (),
            grounds=self.auditor.in_brief(derivation)
            if is_audited and derivation.rank in ("law", "result")
            else (),
            audit=self.auditor.in_full(derivation) if is_audited else (),
        )

    def reason(self, step: StepRecord) -> Text:
        cited = self.numbering.cited(step.uses)
        words = step.reason.strip().rstrip(".:")
        said = inline(words[:1].upper() + words[1:])
        if step.kind == "recalled" and cited:
            return ("Recall ", *cited, ":")
        kind = "" if step.kind == "derived" else step.kind
        if not said and cited and not kind:
            return ("From ", *cited, ":")
        is_equation = isinstance(step.formula, Rel) and step.formula.op == "="
        unaided = "An identity" if is_equation else "It always holds that"
        notes: list[Text] = [(kind,)] if said and kind not in words.lower() else []
        notes += [("from ", *cited)] if cited else []
        aside = (" [", *listed(notes, ", "), "]") if notes else ()
        return (*(said or (kind.capitalize() or unaided,)), *aside, ":")

    def exhibit(self, item: Exhibit) -> Iterator[Block]:
        match item:
            case Paragraph(prose):
                yield from self.prose(prose)
            case Figure(draw, caption, size):
                yield self.picture(inline(caption), draw, size)
            case Slider():
                yield self.picture(inline(item.caption), slider.still(item), slider.size(item), item)
            case Worked(prose, (Rel() as only,), unit):
                units = (Space(), Words(unformatted(inline(unit)))) if unit else ()
                yield Prose((*inline(prose), " ", row(maths(only), *units), "."))
            case Worked(prose, links):
                yield from self.prose(prose)
                yield Display(_chain(links))
            case Table(caption, header, rows):
                if not header or any(len(cells) != len(header) for cells in rows):
                    raise RenderError(f"each row of the table {caption!r} needs one cell for each heading")
                title = (f"Table {next(self.tables)}. ", *inline(caption))
                body = tuple(tuple(map(inline, cells)) for cells in rows)
                is_wide = sum(max(map(len, column)) + 3 for column in zip(header, *rows, strict=True)) > 80
                shares = (1 / len(header),) * len(header) if is_wide else ()
                yield Grid(tuple(map(inline, header)), body, shares, title)

    def picture(
        self,
        caption: Text,
        source: Callable[[Any], object] | Image,
        size: tuple[float, float],
        varied: Slider | None = None,
    ) -> Picture:
        number = next(self.pictures)
        return Picture(number, (f"Figure {number}. ", *caption), source, size, varied)

    def summary(self) -> Iterator[Block]:
        results = [each for each in self.book.derivations() if each.rank in ("law", "result")]
        if len(results) < 2:
            return
        yield Heading(1, "", ("Summary of results",), "summary")
        rows = []
        for result in results:
            link, title, _ = self.node(result)
            name = (link, " ", *((Styled("strong", title),) if result.rank == "law" else title))
            rows.append((name, (maths(conjunction([step.formula for step in result.shown])),)))
        yield Grid((("Result",), ("Statement",)), tuple(rows), (0.36, 0.64))
        yield from self.charts(results)

    def node(self, result: DerivationRecord) -> Node:
        return Node(
            self.numbering.sections[result.name], self.numbering.headings[result.name].title, [result.name]
        )

    def charts(self, results: Sequence[DerivationRecord]) -> Iterator[Block]:
        """Of a book, its chapters and its laws; of one chapter, its results."""
        subjects = {"The results": list(map(self.node, results))}
        if self.numbering.has_chapters:
            chapters = []
            for position, chapter in enumerate(self.book.chapters, 1):
                heading, names = self.heading(position, chapter), [each.name for each in chapter.results]
                chapters.append(Node(Link(heading.number, heading.anchor), heading.title, names))
            laws = [self.node(each) for each in results if each.rank == "law"]
            subjects = {"The chapters": chapters, "The laws": laws}
        uses = {each.name: each.uses for each in self.book.derivations()}
        charts = {title: drawn for title, nodes in subjects.items() if (drawn := chart(nodes, uses))}
        if charts:
            yield Heading(1, "", ("What builds on what",), "graph")
            yield Prose(("Each row needs those that it names, and all that they need in turn.",))
        for number, (title, drawn) in enumerate(charts.items(), 1):
            if len(charts) > 1:
                yield Heading(MINOR, "", (title,), f"graph-{number}")
            yield drawn

    def audit(self) -> Iterator[Block]:
        yield Heading(1, "", ("Audit",), "audit")
        yield Prose((HOW_TO_READ,))
        printed = (each for each in self.book.derivations() if Reference(each.name) in self.numbering.lines)
        yield Audit(tuple(map(self.auditor.note, printed)))
