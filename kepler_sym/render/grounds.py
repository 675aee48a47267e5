"""What a result rests on: in a line for the reader, and in full for the audit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import filterfalse

from kepler_sym.chain import BookRecord, DerivationRecord, Ground, Reference
from kepler_sym.notation import Box, Space, Words, layout, row, vetted, width
from kepler_sym.render.blocks import Link, Styled, Text, listed
from kepler_sym.render.numbering import Numbering
from kepler_sym.render.prose import inline
from kepler_sym.terms import TIME, And, At, Deriv, During, Node, Rel, ToOrder

HOW_TO_READ = (
    "Each numbered line is an axiom, a hypothesis or a definition, or has been checked by machine to follow "
    "from the lines that it cites, with the known signs of its symbols. The audit of a result lists all that "
    "it rests on. A step is reversible if, given the other lines cited, it also leads back to the line that "
    "it came from. Any other step is an implication."
)
_SHORT = 5.5
"""A formula of no more ems than this is quicker to read than to look up."""
_MOST_CASES = 5
"""More hypotheses than these go by their numbers under a result, except for a law of motion."""


def maths(tree: Node) -> Box:
    if isinstance(tree, During) and tree.variable == TIME:
        return row(Words("the motion includes "), maths(tree.instant))
    if isinstance(tree, And) and any(isinstance(each, During) for each in tree.parts):
        joint = row(Space(wide=True), Words("and"), Space(wide=True))
        return row(*[box for each in tree.parts for box in (joint, maths(each))][1:])
    return vetted(layout(tree))


class Auditor:
    def __init__(self, book: BookRecord, numbering: Numbering) -> None:
        self.numbering = numbering
        self.users: dict[str, list[str]] = {name: [] for name in numbering.sections}
        for derivation in book.derivations():
            for name in derivation.uses if derivation.rank != "exercise" else ():
                self.users.get(name, []).append(derivation.name)

    def in_brief(self, derivation: DerivationRecord) -> Text:
        """The laws by name, and the case at hand. The signs that symbols came with are left to the audit."""
        grounds = [each for each in derivation.result.assumptions if each.is_of_box]
        laws = self._quoted(each for each in grounds if each.kind == "axiom")
        supposed = [each for each in grounds if each.kind == "hypothesis" and not _is_order(each)]
        cases = listed(quoted := self._quoted(supposed))
        if len(quoted) > _MOST_CASES and all(map(self._line, supposed)):
            named = listed(self._quoted(filter(_is_law_of_motion, supposed)))
            rest = (each.line for each in filterfalse(_is_law_of_motion, supposed) if each.line)
            numbers = self.numbering.cited(rest)
            cases = (*named, ", and the conditions ", *numbers) if named and numbers else named or numbers
        return _sentences(("Rests on ", listed(laws)), ("Supposes ", cases), ("Holds ", _orders(grounds)))

    def in_full(self, derivation: DerivationRecord) -> Text:
        result, numbering = derivation.result, self.numbering
        printed = numbering.cited(each.line for each in result.definitions if each.line and self._line(each))
        elsewhere = [(maths(each.formula),) for each in result.definitions if not self._line(each)]
        reversible = (
            Reference(derivation.name, step.key)
            for step in derivation.steps
            if step.equivalence and step.kind == "derived"
        )
        return _sentences(
            (
                "Rests on ",
                listed(self._quoted(filterfalse(_is_order, result.assumptions))) or ("no assumption",),
            ),
            ("Holds ", _orders(result.assumptions)),
            ("Definitions: ", listed([*filter(None, [printed]), *elsewhere], ", ")),
            ("Reversible: ", numbering.cited(reversible)),
            ("Signs were decided by ", ("z3",) if result.trusts_z3 else ()),
            ("Uses ", self._sections(derivation.uses)),
            ("Used by ", self._sections(self.users[derivation.name])),
        )

    def note(self, derivation: DerivationRecord) -> Text:
        """The audit, where it stands apart from its result."""
        section = self.numbering.sections[derivation.name]
        name = (Link(section.label.capitalize(), section.anchor), " ", *inline(derivation.title, False))
        return (Styled("strong", (*name, ".")), " ", *self.in_full(derivation))

    def _sections(self, names: Sequence[str]) -> Text:
        return listed([(link,) for name, link in self.numbering.sections.items() if name in names])

    def _line(self, ground: Ground) -> Link | None:
        return self.numbering.lines.get(ground.line) if ground.line else None

    def _quoted(self, grounds: Iterable[Ground]) -> list[Text]:
        """A law goes by its name, and so does a hypothesis that is long, if its line is here to look up."""
        quotes: list[Text] = []
        for ground in grounds:
            box, link = maths(ground.formula), self._line(ground)
            name = inline(ground.name.strip().rstrip(".:"))
            if ground.kind != "axiom" and width(box) <= _SHORT:
                quotes.append((box,))
            elif name and link:
                quotes.append((*(name if ground.kind == "axiom" else ("“", *name, "”")), " ", link))
            elif name and ground.kind == "axiom":
                quotes.append((*name, " (", box, ")"))
            else:
                quotes.append((box, " ", link) if link else (box,))
        return list(dict.fromkeys(quotes))


def _is_order(ground: Ground) -> bool:
    return isinstance(ground.formula, ToOrder)


def _is_law_of_motion(ground: Ground) -> bool:
    """A differential equation, and not a condition at one instant."""

    def has_rate(tree: Node) -> bool:
        return isinstance(tree, Deriv) or (not isinstance(tree, At) and any(map(has_rate, tree.children)))

    return isinstance(ground.formula, Rel) and ground.formula.op == "=" and has_rate(ground.formula)


def _orders(grounds: Iterable[Ground]) -> Text:
    orders = (each.formula for each in grounds if isinstance(each.formula, ToOrder))
    return listed([(f"to order {each.order} in ", maths(each.small)) for each in orders])


def _sentences(*parts: tuple[str, Text]) -> Text:
    """Each opening with its ending, if it has one."""
    return tuple(piece for opening, ending in parts if ending for piece in (" ", opening, *ending, "."))[1:]
