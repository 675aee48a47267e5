"""The tokens of a formula, each with the place that it came from."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from kepler_sym.documents.cursor import GAP
from kepler_sym.documents.unicode import MARKS, SUBSCRIPTS, SUPERSCRIPTS

_TOKEN = re.compile(
    rf"\\(?:begin|end) ?\{{[A-Za-z*]+\}}|\\[A-Za-z]+|\\.|#[1-9]|&(?:lt|gt|amp|nbsp);"
    rf"|[{SUPERSCRIPTS}]+|[{SUBSCRIPTS}]+|.[{MARKS}]{{0,4}}",
    re.DOTALL,
)
_CLOSERS = {"{": "}", "[": "]", "(": ")", "|": "|", "<": ">"}


class Token(NamedTuple):
    text: str
    start: int
    end: int
    depth: int = 0
    """How many macros deep it was written; 0 if the author wrote it here."""
    primitive: bool = False
    """The document's own macros do not apply to it."""


def tokenize(text: str, offset: int) -> list[Token]:
    return [
        Token(_tidy(match[0]), offset + match.start(), offset + match.end())
        for match in _TOKEN.finditer(text)
        if match[0][0] != GAP
    ]


@lru_cache(maxsize=1024)
def split(body: str) -> tuple[str, ...]:
    return tuple(token.text for token in tokenize(body, 0))


def _tidy(text: str) -> str:
    if text.isspace() or text == "&nbsp;":
        return " "
    if text[0] == "\\" and len(text) > 1:
        return "\\ " if text[1].isspace() or text[1] == GAP else text.replace(" ", "")
    return text


def spell(tokens: Iterable[Token]) -> str:
    return "".join(token.text for token in tokens).strip()


class Stream:
    """The tokens still to be read. `end` is how far into the source the last ones taken reach."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self._stack = list(reversed(tokens))
        self.end = 0
        self.steps = 0

    def __bool__(self) -> bool:
        return bool(self._stack)

    def push(self, tokens: Sequence[Token]) -> None:
        self._stack += reversed(tokens)

    def pop(self) -> Token:
        token = self._stack.pop()
        self.end = max(self.end, token.end)
        return token

    def peek(self) -> str:
        """The next token that is not a blank; empty at the end."""
        for token in reversed(self._stack):
            if token.text != " ":
                return token.text
            self.steps += 1
        return ""

    def take(self, text: str) -> bool:
        found = self.peek() == text
        while found and self.pop().text == " ":
            pass
        return found

    def enclosed(self, opener: str) -> list[Token] | None:
        """What stands between `opener` and its partner, if both come next."""
        return _inside(self.through_partner(opener)) if self.peek() == opener else None

    def argument(self) -> list[Token] | None:
        """A group without its braces, or a single token, as TeX reads an argument."""
        if self.peek() == "{":
            return self.enclosed("{")
        return self.written_argument()[-1:] or None

    def written_argument(self) -> list[Token]:
        """The next argument with its blanks and braces; empty if there is none."""
        following = self.peek()
        if following == "{":
            return self.through_partner("{")
        taken: list[Token] = []
        if following not in ("", "}", "&", "\\\\"):
            while not taken or taken[-1].text == " ":
                taken.append(self.pop())
        return taken

    def through_partner(self, opener: str) -> list[Token]:
        """All up to the partner of the next `opener`; empty if it has none."""
        closer = _CLOSERS[opener]
        depth = 0
        for count, token in enumerate(reversed(self._stack), 1):
            self.steps += 1
            if token.text == closer and depth == 1:
                return [self.pop() for _ in range(count)]
            if token.text == opener:
                depth += 1
            elif token.text == closer:
                depth -= 1
        return []


def _inside(group: list[Token]) -> list[Token] | None:
    return next((group[index + 1 : -1] for index, token in enumerate(group) if token.text != " "), None)
