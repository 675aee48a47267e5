"""A quick word from z3 on whether a fact follows, before the kernel is asked. Most do not."""

from __future__ import annotations

from threading import get_ident
from typing import Any

from kepler_sym.kernel import Fact, denial, is_unsatisfiable, real_solver
from kepler_sym.terms import remembered

BRIEF_EFFORT = 30_000
"""z3's own count of work for one question."""


@remembered(4)
def _solver(thread: int) -> Any:
    """To make a solver takes longer than most questions do. It is forgotten after each document."""
    return real_solver(BRIEF_EFFORT)


@remembered(4096)
def _screened(script: str) -> bool | None:
    solver = _solver(get_ident())
    solver.reset()
    return is_unsatisfiable(script, solver)


def seems_entailed(fact: Fact, using: tuple[Fact, ...]) -> bool | None:
    return _screened(denial(fact, using))
