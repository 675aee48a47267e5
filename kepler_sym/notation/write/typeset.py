"""LaTeX text to boxes, for its looks alone: names, inline maths, lines that an author stated.

Only the commands in `glyphs` and the few structures here are known. Any other becomes visible text, so
what is written from these boxes can run no command, and always compiles.
"""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from kepler_sym.notation.write.boxes import (
    Box,
    Column,
    Fenced,
    Glyph,
    Marked,
    Radical,
    Row,
    Scripted,
    Source,
    Space,
    Stack,
    Words,
    row,
)
from kepler_sym.notation.write.glyphs import BY_UNICODE, DELIMITERS, GLYPHS, MARKS, function
from kepler_sym.terms import remembered

_ALIGNMENT = r"\\(?:begin|end)\{(?:aligned|align|gathered|gather|split|equation)\*?\}"
_TOKEN = re.compile(_ALIGNMENT + r"|\\(?:begin|end)\{pmatrix\}|\\[A-Za-z]+|\\?.", re.DOTALL)
_DEEPEST = 60
_SYNONYMS = {
    r"\bm": r"\boldsymbol",
    r"\mathscr": r"\mathcal",
    **dict.fromkeys((r"\dfrac", r"\tfrac"), r"\frac"),
    **dict.fromkeys((r"\lvert", r"\rvert", r"\vert"), "|"),
    **dict.fromkeys((r"\lVert", r"\rVert", r"\Vert"), r"\|"),
    **dict.fromkeys((r"\textrm", r"\textit", r"\textbf", r"\mbox"), r"\text"),
}
_SPACES = {
    r"\,": False,
    r"\:": False,
    r"\;": False,
    "\\ ": False,
    "~": False,
    r"\quad": True,
    r"\qquad": True,
}
_UNSEEN = re.compile(_ALIGNMENT + r"|\s|\\!|\\[bB]igg?[lr]?|\\(?:display|text)style|\\(?:no)?limits|\\boxed")


@remembered(4096)
def typeset(latex: str) -> Row:
    return _Scanner(latex).row_until()


def vetted(box: Box) -> Box:
    """`box` with each piece of raw LaTeX in it typeset."""
    if isinstance(box, Source):
        return typeset(box.latex)

    def part(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(vetted, value))
        return vetted(value) if isinstance(value, Box) else value

    made = type(box)(**{name: part(value) for name, value in vars(box).items()})
    return row(*made.items) if isinstance(made, Row) else made


class _Scanner:
    def __init__(self, latex: str) -> None:
        self.pending = [_SYNONYMS.get(token, token) for token in reversed(_TOKEN.findall(latex))]
        self.depth = 0

    def peek(self) -> str:
        while self.pending and _UNSEEN.fullmatch(self.pending[-1]):
            self.pending.pop()
        return self.pending[-1] if self.pending else ""

    def take(self) -> str:
        return self.pending.pop() if self.peek() else ""

    def row_until(self, *closers: str) -> Row:
        """The boxes up to one of `closers`, which is left to be taken, or up to the end."""
        items: list[Box] = []
        while (token := self.peek()) and token not in closers:
            if token in ("_", "^", "'"):
                items.append(self.scripted(items.pop() if items else Row(())))
                continue
            items.append(self.item())
            if len(items) > 1 and (digits := _joined_digits(*items[-2:])):
                items[-2:] = [digits]
        return row(*items)

    def closed_by(self, closer: str) -> Row:
        inside = self.row_until(closer)
        self.take()
        return inside

    def scripted(self, base: Box) -> Box:
        token = self.take()
        old = base if isinstance(base, Scripted) else Scripted(base)
        if token == "_":
            return replace(old if old.below is None else Scripted(old), below=self.item())
        free = old if old.above is None else Scripted(old)
        return replace(free, above=self.item()) if token == "^" else replace(free, primes=free.primes + 1)

    def item(self) -> Box:
        token = self.take()
        if self.depth > _DEEPEST:
            return Words(token)
        self.depth += 1
        box = self.starting_with(token)
        self.depth -= 1
        return box

    def starting_with(self, token: str) -> Box:
        match token:
            case "":
                return Row(())
            case "{":
                return self.closed_by("}")
            case r"\frac":
                return Stack(self.item(), self.item())
            case r"\sqrt":
                degree = self.closed_by("]") if self.peek() == "[" and self.take() else None
                return Radical(self.item(), degree)
            case r"\left":
                left, body = self.delimiter(), self.closed_by(r"\right")
                return Fenced(body, left, self.delimiter())
            case r"\text":
                return Words(self.words())
            case r"\operatorname":
                name = self.words()
                return function(name) if name.isascii() and name.isalpha() else Words(name)
            case r"\begin{pmatrix}":
                return self.matrix()
            case r"\\":
                return Space(wide=True, ends_line=True)
            case "&":
                return Row(())
            case "°":
                return Scripted(Row(()), above=GLYPHS[r"\circ"])
        if token in MARKS:
            return Marked(token, self.item())
        if token in _SPACES:
            return Space(_SPACES[token])
        if token.isascii() and token.isdigit():
            return Glyph(token, token)
        return GLYPHS.get(token) or (not token.isascii() and BY_UNICODE.get(token)) or Words(token)

    def matrix(self) -> Column:
        rows: list[list[Box]] = [[]]
        while True:
            rows[-1].append(self.row_until("&", r"\\", r"\end{pmatrix}"))
            if (mark := self.take()) == r"\\":
                rows.append([])
            elif mark != "&":
                break
        width = max(map(len, rows))
        return Column(
            tuple(each for cells in rows for each in cells + [Row(())] * (width - len(cells))), width
        )

    def delimiter(self) -> str:
        return self.take() if self.peek() in DELIMITERS else "."

    def words(self) -> str:
        if (first := self.take()) != "{":
            return first
        text, depth = "", 1
        while self.pending and depth:
            token = self.pending.pop()
            depth += (token == "{") - (token == "}")
            if token in _SPACES:
                text += " "
            elif token not in ("{", "}"):
                text += GLYPHS[token].unicode if token[0] == "\\" and token in GLYPHS else token
        return text


def _joined_digits(first: Box, second: Box) -> Glyph | None:
    if isinstance(first, Glyph) and isinstance(second, Glyph):
        both = first.latex + second.latex
        if re.fullmatch(r"\d+\.?\d*", both):
            return Glyph(both, both)
    return None
