"""How a derivation fails."""

from __future__ import annotations


class DerivationError(Exception):
    """A step was not verified. `place` is the author's file and line, once they are known."""

    def __init__(self, message: str, place: str = "") -> None:
        super().__init__(message, place)
        self.message, self.place = message, place

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message
