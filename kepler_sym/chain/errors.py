"""How a derivation fails."""

from __future__ import annotations

from collections.abc import Sequence

from kepler_sym.kernel import Theorem
from kepler_sym.terms import Formula


class DerivationError(Exception):
    """A step was not verified. `place` is the author's file and line, once they are known."""

    def __init__(self, message: str, place: str = "") -> None:
        super().__init__(message, place)
        self.message, self.place = message, place

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class Unproved(DerivationError):
    """The prover did not get from the `premises` to the `goal`."""

    def __init__(self, message: str, goal: Formula, premises: Sequence[Theorem]) -> None:
        super().__init__(message)
        self.goal, self.premises = goal, premises
