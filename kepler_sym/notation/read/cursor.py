"""A place in a list of tokens, with the look-ahead that the grammar needs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from kepler_sym.notation.read.errors import Unreadable
from kepler_sym.notation.read.tokens import TOUCHING, Token, partners

MAX_NESTING = 100
_LOOK_AHEAD = 8


class Cursor:
    def __init__(self, source: str, tokens: Sequence[Token]) -> None:
        end = tokens[-1].end if tokens else 0
        self.source = source
        self.tokens = [*tokens, *[Token("stop", "", end, end)] * _LOOK_AHEAD]
        self.partner = partners(self.tokens)
        self.at = 0
        self.end = 0
        """Where the last token taken ends."""
        self.depth, self.nesting = 0, MAX_NESTING
        self.doubts: list[str] = []
        """Where the notation has a second fair reading."""

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def peek(self, ahead: int = 1) -> Token:
        return self.tokens[self.at + ahead]

    def take(self) -> Token:
        token = self.tokens[self.at]
        if token.kind == "stop":
            raise self.fail("the formula ends too soon")
        self.at += 1
        self.end = token.end
        return token

    def accept(self, text: str) -> bool:
        found = self.next.text == text and self.next.kind != "word"
        if found:
            self.take()
        return found

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected()

    def take_character(self) -> Token:
        """One token, or one digit of a number, as TeX takes for an argument without braces."""
        token = self.next
        if token.kind != "number" or len(token.text) == 1:
            return self.take()
        self.end = token.start + 1
        self.tokens[self.at] = Token("number", token.text[1:], self.end, token.end, TOUCHING)
        return Token("number", token.text[0], token.start, self.end)

    def jump(self, last: int) -> None:
        """Go on after the token with this index."""
        self.at, self.end = last + 1, self.tokens[last].end

    def closing(self, index: int) -> int:
        if index not in self.partner:
            raise self.fail("this bracket is never closed", self.tokens[index])
        return self.partner[index]

    def level(self, first: int, stop: int) -> Iterator[int]:
        """The indices in this range that are inside no bracket of it."""
        while first < stop:
            yield first
            first = self.partner.get(first, first) + 1

    def deeper(self, levels: int = 1) -> None:
        self.depth += levels
        if self.depth > self.nesting + 1:
            raise self.fail(f"the formula is nested more than {self.nesting} deep")

    def fail(self, message: str, token: Token | None = None) -> Unreadable:
        token = token or self.next
        return Unreadable(message, self.source[token.start : token.end], token.start, self.source)

    def unexpected(self) -> Unreadable:
        token = self.next
        if token.kind == "stop":
            last = self.tokens[max(self.at - 1, 0)]
            return self.fail("something is missing after this" if last.text else "the formula is empty", last)
        if token.kind == "word":
            return self.fail("words stand where a quantity should")
        if token.kind == token.text and token.text[1:].isalpha():
            return self.fail("this command is not known")
        return self.fail("this was not expected here")
