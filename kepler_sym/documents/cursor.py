"""Looking ahead in a text without ever reading the same stretch twice, which keeps scanning linear."""

from __future__ import annotations

import re
from array import array
from functools import cached_property

from kepler_sym.documents.model import Span

GAP = "\0"
"""Stands for a character that was removed, so that the offsets after it stay as they were."""

_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
_BLANKS = re.compile(r"[\s\0]{0,200}")
_OPTION = re.compile(r"\[((?:[^\[\]{}]|\{[^{}]{0,200}+\}){0,300}+)\]")


def gaps(match: re.Match[str]) -> str:
    return GAP * len(match[0])


class Cursor:
    def __init__(self, text: str, at: int = 0) -> None:
        self.text = text
        self.at = at
        self._searches: dict[re.Pattern[str], tuple[int, re.Match[str] | None]] = {}

    def search(self, pattern: re.Pattern[str], start: int) -> re.Match[str] | None:
        """The next match, remembered: many openers may wait for the same far closer, or for none."""
        since, found = self._searches.get(pattern, (start + 1, None))
        if since > start or (found and found.start() < start):
            found = pattern.search(self.text, start)
            self._searches[pattern] = start, found
        return found

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Step over blanks and a match of `pattern`, or stay."""
        match = pattern.match(self.text, self._after_blanks())
        if match:
            self.at = match.end()
        return match

    def option(self) -> str | None:
        """Step over `[an optional argument]`."""
        match = self.take(_OPTION)
        return match[1] if match else None

    def peek_group(self) -> Span | None:
        """The inside of the `{group}` that comes next."""
        start = self._after_blanks()
        if self.text.startswith("{", start) and (end := self._partners[start]):
            return start + 1, end
        return None

    def group(self) -> str | None:
        """Step over `{an argument}`."""
        inside = self.peek_group()
        if inside is None:
            return None
        self.at = inside[1] + 1
        return self.text[slice(*inside)].replace(GAP, "")

    def _after_blanks(self) -> int:
        blanks = _BLANKS.match(self.text, self.at)
        return blanks.end() if blanks else self.at

    @cached_property
    def _partners(self) -> array[int]:
        partners = array("i", [0]) * len(self.text)
        waiting = array("i")
        for match in _BRACE.finditer(self.text):
            if match[0] == "{":
                waiting.append(match.start())
            elif match[0] == "}" and waiting:
                partners[waiting.pop()] = match.start()
        return partners
