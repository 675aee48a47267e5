"""The ways in which reading can fail."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from kepler_sym.terms import Span


class Unreadable(ValueError):
    """LaTeX that was not understood. `token` stands at `offset` in `source`."""

    def __init__(self, message: str, token: str = "", offset: int = 0, source: str = "") -> None:
        super().__init__(message)
        self.message, self.token, self.offset, self.source = message, token, offset, source

    @property
    def span(self) -> Span:
        return self.offset, self.offset + len(self.token)

    def __str__(self) -> str:
        shown = self.token if len(self.token) <= 40 else self.token[:39] + "…"
        return f"{self.message}: `{shown}` at character {self.offset + 1}" if shown else self.message


class Clash(Unreadable):
    """Good LaTeX for something ill-typed, such as a vector for an exponent."""


class MixedSum(Clash):
    """A scalar is added to a vector."""


class LooseProduct(Clash):
    """Vectors are multiplied, divided or raised as numbers are, which is a habit of some authors."""


class BadDeclaration(ValueError):
    """A declaration that is malformed, or that contradicts another."""


@contextmanager
def bounded_depth() -> Iterator[None]:
    """Nesting is limited, but the caller may already have used much of Python's stack."""
    try:
        yield
    except RecursionError:
        raise Unreadable("the formula is nested too deeply") from None
