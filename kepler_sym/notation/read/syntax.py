"""The syntax tree: what was written and where, before anything is known about the symbols."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal, NamedTuple


@dataclass(frozen=True)
class Name:
    """A symbol's spelling. Names are equal if they differ only in `font` or in how the subscript is set."""

    letter: str
    mark: Literal["", "vec", "hat"] = ""
    subscript: str = ""
    superscript: str = ""
    primes: int = 0
    accent: str = ""
    prefix: str = ""
    """The Δ of Δx."""
    font: str = field(default="", compare=False)
    shown_subscript: str = field(default="", compare=False)

    @property
    def latex(self) -> str:
        text = self.letter
        if self.font:
            text = f"{self.font}{{{text}}}"
        elif self.mark == "vec":
            text = f"\\vec{{{text}}}"
        if self.mark == "hat":
            text = f"\\hat{{{text}}}"
        if self.accent:
            text = f"{self.accent}{{{text}}}"
        if self.subscript:
            text += f"_{{{self.shown_subscript or self.subscript}}}"
        if self.superscript:
            text += f"^{{{self.superscript}}}"
        return f"{self.prefix} {text}".lstrip() + "'" * self.primes

    @property
    def is_word(self) -> bool:
        return self.letter.startswith(("\\mathrm", "\\text", "\\mathbb")) and not self.is_number

    @property
    def is_number(self) -> bool:
        """The upright e or i."""
        return self in (Name("\\mathrm{e}"), Name("\\mathrm{i}"))

    def marked(self, mark: Literal["", "vec", "hat"]) -> Name:
        return replace(self, mark=mark, font=self.font if mark else "")

    def primed(self, primes: int) -> Name:
        return replace(self, primes=primes)

    def stem(self) -> Name:
        """The name without its subscript."""
        return replace(self, subscript="", shown_subscript="")


Kind = Literal[
    "number",  # `value`, and `text` as written
    "name",
    "zero",  # the zero vector
    "unit",  # `text`
    "sum",
    "signed",  # `text` is - or ±
    "product",  # runs, with an operator between each two
    "operator",  # `text`
    "run",  # factors side by side
    "quantity",  # a number and its unit
    "fraction",
    "root",  # the radicand, then any degree
    "power",
    "call",  # of `text`: the argument, then any base
    "bracket",  # `text` opens it; one part for each item between commas
    "equals",  # an item such as θ = 0
    "abs",
    "dot",  # `value` dots
    "prime",  # `value` primes
    "subscripted",  # a bracket with the subscript `text`
    "leibniz",  # `text` is d or ∂: the operand, then a variable for each order, innermost first
    "missing",  # the operand of a bare operator
    "differential",
    "integral",  # the body with its differential, then any limits
    "evaluation",  # the body, then one or two limits
    "opaque",  # `text` is its `OpaqueKind`; the parts are what it mentions
]

OpaqueKind = Literal[
    "scalar", "vector", "like", "gradient", "matrix", "of matrix", "operator", "aside", "rest"
]
"""What an opaque piece stands for.

`like` has the type of its last part. `matrix` is anything but a number or a 3-vector, and `of matrix` a
number made from one. An `aside` is a bracket that only a function can take: (A | B). `rest` is "…".
"""


class Syntax(NamedTuple):
    kind: Kind
    start: int
    end: int
    parts: tuple[Syntax, ...] = ()
    text: str = ""
    name: Name = Name("")
    value: Fraction = Fraction(0)
    form: str = ""
    """What an opaque piece is written as, if the grammar knows. Its parts are its operands, but:

    A `sum`, a `product` or a `limit` has an aside of its letter and its ends, and then its body. The side
    of a limit is its `value`. A `matrix` or a `determinant` has rows as long as `value`.
    """
    label: str = ""
    """What stands in a bra or a ket."""


def descend(tree: Syntax) -> Iterator[Syntax]:
    """Every node, each before its parts, in the order written."""
    stack = [tree]
    while stack:
        yield (top := stack.pop())
        stack += reversed(top.parts)


def names_in(tree: Syntax) -> list[Name]:
    return [each.name for each in descend(tree) if each.kind == "name"]


def core(tree: Syntax) -> Syntax:
    """What stands under any dots and primes."""
    while tree.kind in ("dot", "prime"):
        tree = tree.parts[0]
    return tree


def unbracketed(tree: Syntax) -> Syntax:
    while tree.kind == "bracket" and len(tree.parts) == 1:
        tree = tree.parts[0]
    return tree


def factors(tree: Syntax) -> tuple[Syntax, ...]:
    return tree.parts if tree.kind == "run" else (tree,)


def joined(kind: Kind, parts: list[Syntax] | tuple[Syntax, ...]) -> Syntax:
    return parts[0] if len(parts) == 1 else Syntax(kind, parts[0].start, parts[-1].end, tuple(parts))
