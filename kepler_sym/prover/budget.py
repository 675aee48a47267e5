"""A count of work. It is the same on every machine, so a verdict is too."""

from __future__ import annotations

from dataclasses import dataclass


class Exhausted(Exception):
    """The budget is spent."""


@dataclass
class Budget:
    """`operations` counts terms of polynomials handled, and `decisions` the questions put to z3."""

    operations: int = 3_000_000
    decisions: int = 240

    def spend(self, operations: int) -> None:
        self.operations -= operations
        if self.operations < 0:
            raise Exhausted

    def may_decide(self) -> bool:
        self.decisions -= 1
        return self.decisions >= 0
