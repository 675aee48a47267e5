"""A count of work. It is the same on every machine, so a verdict is too."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from kepler_sym.kernel import Theorem
from kepler_sym.terms import Rel


class Exhausted(Exception):
    """The budget is spent."""


@dataclass
class Budget:
    """`operations` counts terms of polynomials handled, and `decisions` the questions put to z3."""

    operations: int = 3_000_000
    decisions: int = 240
    tactics: Sequence[Tactic] = ()
    """The methods beyond algebra that a full search may spend it on."""
    is_small: bool = False
    """Whether z3 is to give up early."""

    def spend(self, operations: int) -> None:
        self.operations -= operations
        if self.operations < 0:
            raise Exhausted

    def may_decide(self) -> bool:
        self.decisions -= 1
        return self.decisions >= 0


Tactic = Callable[[Rel, list[Theorem], Budget], Theorem | None]
"""Knows at a glance whether a goal is of its kind, and if so tries to prove it."""
