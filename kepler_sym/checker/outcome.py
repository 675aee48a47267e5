"""The answer for one step."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from kepler_sym.checker.verdicts import Verdict
from kepler_sym.kernel import Theorem


@dataclass(frozen=True)
class Outcome:
    """`read_as`, `conditions`, `fix` and the keys of `counterexample` are LaTeX; `message` is plain text.

    `sides` holds the value of each side at the counterexample. `theorems` has one for each link proved.
    """

    verdict: Verdict
    message: str
    read_as: str = ""
    conditions: tuple[str, ...] = ()
    counterexample: Mapping[str, str] = field(default_factory=dict)
    sides: tuple[str, str] | None = None
    fix: str | None = None
    theorems: tuple[Theorem, ...] = field(default=(), repr=False, compare=False)
