"""A book to blocks: the numbering, the cross-references and every word that the authors did not write."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from math import inf
from typing import Any

from kepler_sym.chain import (
    BookRecord,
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
from kepler_sym.notation import Box, Space, Words, layout, row, vetted, width
from kepler_sym.render import graph, slider
from kepler_sym.render.blocks import (
    Block,
    Contents,
    Display,
    Document,
    Equation,
    Grid,
    Heading,
    Link,
    Picture,
    Prose,
    RenderError,
    Text,
    inline,
    unformatted,
)
from kepler_sym.terms import TIME, During, Formula, Node, Rel

_HOW_TO_READ = (
    "Each numbered line is an axiom, a hypothesis or a definition, or has been checked by machine to follow "
    "from the lines that it cites, with the known signs of its symbols. A step marked reversible is an "
    "equivalence: given the other lines cited, it also leads back to the line that it came from. Any other "
    "step is an implication. Each result is boxed, with all that it rests on."
)
_GRAPH_CAPTION = (
    "Which result uses which. A line runs from each result to those that use it, and a dot marks each use: "
    "read along a row to see what that result draws on."
)
_SHORT = 5.5
"""A formula of no more ems than this is quicker to read than to look up."""


def outline(book: BookRecord) -> Document:
    return _Outliner(book).document()


def _maths(tree: Node) -> Box:
    if isinstance(tree, During) and tree.variable == TIME:
        return row(Words("the motion includes "), _maths(tree.instant))
    return vetted(layout(tree))


def _paragraphs(prose: str) -> list[Block]:
    return [Prose(text) for part in re.split(r"\n\s*\n", prose) if (text := inline(part))]


def _listed(items: Sequence[Text], last: str = " and ") -> Text:
    gaps = [", "] * (len(items) - 2) + [last, ""] if len(items) > 1 else [""]
    return tuple(part for item, gap in zip(items, gaps, strict=False) for part in (*item, gap) if part)


def _in_order(citations: Iterable[str | Box | Link]) -> list[Text]:
    """Each once, the numbered lines first and in the order of the book."""

    def place(citation: str | Box | Link) -> list[float]:
        return list(map(int, re.findall(r"\d+", citation.label))) if isinstance(citation, Link) else [inf]

    return [(citation,) for citation in sorted(dict.fromkeys(citations), key=place)]


def _is_equation(formula: Formula) -> bool:
    return isinstance(formula, Rel) and formula.op == "="


def _chain(links: Sequence[Formula]) -> Box:
    """a = b and b ≈ c, as a = b ≈ c."""
    first, *rest = links
    ends = (row(_maths(each)).items[len(row(_maths(each.children[0])).items) :] for each in rest)
    return row(_maths(first), *(item for end in ends for item in end))


class _Outliner:
    def __init__(self, book: BookRecord) -> None:
        self.book = book
        self.has_chapters = len(book.chapters) > 1
        self.pictures, self.tables = count(1), count(1)
        self.headings: dict[str, Heading] = {}
        self.lines: dict[Reference, Link] = {}
        self.stated: dict[Formula, dict[str, Link]] = {}
        self.assumed = list(dict.fromkeys(a for each in book.derivations() for a in each.result.assumptions))
        for position, chapter in enumerate(book.chapters, 1):
            prefix, numbers = f"{position}." if self.has_chapters else "", count(1)
            for place, derivation in enumerate(chapter.derivations, 1):
                self.number(derivation, f"{prefix}{place}", (f"{prefix}{n}" for n in numbers))

    def number(self, derivation: DerivationRecord, section: str, numbers: Iterator[str]) -> None:
        name = derivation.name
        if name in self.headings:
            raise RenderError(f"two derivations are named {name}")
        anchor = "section-" + section.replace(".", "-")
        self.headings[name] = Heading(1 + self.has_chapters, section, inline(derivation.title), anchor)
        for step, number in zip(derivation.steps, numbers, strict=False):
            link = self.lines[Reference(name, step.key)] = Link(
                f"({number})", "eq-" + number.replace(".", "-")
            )
            if step.kind in ("axiom", "hypothesis", "definition"):
                self.stated.setdefault(step.formula, {}).setdefault(name, link)
        if Reference(name, derivation.result.key) not in self.lines:
            raise RenderError(f"the result of {name} is not one of its steps")
        self.lines[Reference(name)] = self.lines[Reference(name, derivation.result.key)]

    def document(self) -> Document:
        body = [*self.symbols(), *self.chapters(), *self.summary()]
        headings = tuple(block for block in body if isinstance(block, Heading))
        contents = [Contents(headings)] if len(headings) > 1 else []
        opening = [*_paragraphs(self.book.introduction), Prose((_HOW_TO_READ,))]
        return Document(inline(self.book.title), (*opening, *contents, *body))

    def symbols(self) -> Iterator[Block]:
        if self.book.symbols:
            yield Heading(1, "", ("Symbols",), "symbols")
            rows = tuple(((_maths(each.symbol),), inline(each.prose)) for each in self.book.symbols)
            yield Grid((("Symbol",), ("Meaning",)), rows, (0.16, 0.84))

    def chapters(self) -> Iterator[Block]:
        for position, chapter in enumerate(self.book.chapters, 1):
            if self.has_chapters:
                yield Heading(1, str(position), inline(chapter.title), f"section-{position}")
            yield from _paragraphs(chapter.prose)
            for derivation in chapter.derivations:
                yield self.headings[derivation.name]
                yield from _paragraphs(derivation.prose)
                for item in derivation.body:
                    yield from (
                        self.step(item, derivation) if isinstance(item, StepRecord) else self.exhibit(item)
                    )

    def step(self, step: StepRecord, derivation: DerivationRecord) -> Iterator[Block]:
        yield from _paragraphs(step.prose)
        link = self.lines[Reference(derivation.name, step.key)]
        is_result = step.key == derivation.result.key
        yield Equation(
            _maths(step.formula),
            link.label.strip("()"),
            link.anchor,
            self.reason(step),
            routine=step.routine and not is_result and not step.prose,
            grounds=self.grounds(derivation) if is_result else None,
        )

    def reason(self, step: StepRecord) -> Text:
        sources = (
            self.lines.get(use) or f"the result {use.derivation.replace('_', ' ')}" for use in step.uses
        )
        cited = _listed(_in_order(sources))
        words = step.reason.strip().rstrip(".:")
        said = inline(words[:1].upper() + words[1:])
        if step.kind == "recalled" and cited:
            return ("Recall ", *cited, ":")
        if step.kind != "derived" and words.lower() in ("", step.kind):
            said = (step.kind.capitalize(),)
        elif step.kind != "derived" and step.kind not in words.lower():
            said = (*said, f" ({step.kind})")
        unaided = "An identity" if _is_equation(step.formula) else "It always holds that"
        lead = (*said, ", using " if said else "From ", *cited) if cited else said or (unaided,)
        return (*lead, " (reversible):" if step.equivalence and step.kind == "derived" else ":")

    def grounds(self, derivation: DerivationRecord, brief: bool = False) -> Text:
        result = derivation.result
        assumed = _listed(self.quoted(derivation, brief), ", " if brief else " and ")
        if brief:
            return (*(assumed or ("nothing",)), *(("; z3",) if result.trusts_z3 else ()))
        text: Text = ("Rests on ", *assumed, ".") if assumed else ("Rests on no assumption.",)
        if result.definitions:
            cited = _in_order(self.statement(each, derivation) or _maths(each) for each in result.definitions)
            text += (" Definitions: " if len(cited) > 1 else " Definition: ", *_listed(cited), ".")
        return text + ((" Signs were decided by z3.",) if result.trusts_z3 else ())

    def statement(self, formula: Formula, derivation: DerivationRecord) -> Link | None:
        """The line that brought `formula` in: the derivation's own, or else the first in the book."""
        links = self.stated.get(formula, {})
        return links.get(derivation.name) or next(iter(links.values()), None)

    def quoted(self, derivation: DerivationRecord, brief: bool) -> list[Text]:
        """The equations, then the side conditions; in the same order under every result."""
        quotes: list[Text] = []
        formulas = derivation.result.assumptions
        for formula in sorted(formulas, key=lambda each: (not _is_equation(each), self.assumed.index(each))):
            box, link = _maths(formula), self.statement(formula, derivation)
            if link is None or width(box) <= _SHORT:
                quotes.append((box,))
            else:
                quotes.append((link,) if brief else (box, " ", link))
        return quotes

    def exhibit(self, item: Exhibit) -> Iterator[Block]:
        match item:
            case Paragraph(prose):
                yield from _paragraphs(prose)
            case Figure(draw, caption, size):
                yield self.picture(caption, draw, size)
            case Slider():
                yield self.picture(item.caption, slider.still(item), slider.size(item), item)
            case Worked(prose, (Rel() as only,), unit):
                units = (Space(), Words(unformatted(inline(unit)))) if unit else ()
                yield Prose((*inline(prose), " ", row(_maths(only), *units), "."))
            case Worked(prose, links):
                yield from _paragraphs(prose)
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
        caption: str,
        draw: Callable[[Any], object],
        size: tuple[float, float],
        varied: Slider | None = None,
    ) -> Picture:
        number = next(self.pictures)
        return Picture(number, (f"Figure {number}. ", *inline(caption)), draw, size, varied)

    def summary(self) -> Iterator[Block]:
        if len(self.headings) < 2:
            return
        yield Heading(1, "", ("Summary of results",), "summary")
        if any(derivation.result.trusts_z3 for derivation in self.book.derivations()):
            yield Prose(("Where z3 is named, that solver was trusted to decide a sign.",))
        rows, nodes = [], []
        places = {name: place for place, name in enumerate(self.headings)}
        for derivation in self.book.derivations():
            heading = self.headings[derivation.name]
            name = (Link(heading.number, heading.anchor), " ", *heading.title)
            rows.append(
                (name, (_maths(derivation.conclusion.formula),), self.grounds(derivation, brief=True))
            )
            used = {use.derivation for step in derivation.steps for use in step.uses} - {derivation.name}
            uses = tuple(sorted(places[each] for each in used if each in places))
            nodes.append(graph.Node(heading.number, unformatted(heading.title), uses))
        yield Grid((("Result",), ("Statement",), ("Rests on",)), tuple(rows), (0.26, 0.39, 0.35))
        if any(node.uses for node in nodes):
            yield Heading(1, "", ("Which result uses which",), "graph")
            for page, (draw, size) in enumerate(graph.pages(nodes)):
                yield self.picture(
                    "Which result uses which, continued." if page else _GRAPH_CAPTION, draw, size
                )
