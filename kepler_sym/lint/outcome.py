"""The answer for one step, and how it shows in a notebook."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from kepler_sym.kernel import Theorem
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.notation import escape_markdown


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

    def __bool__(self) -> bool:
        """True only if proved, so that `assert prove(...)` means what it says."""
        return self.verdict == Verdict.PROVED

    def __str__(self) -> str:
        return f"{self.verdict}: {self.message}"

    def as_json(self) -> dict[str, object]:
        return {
            "verdict": self.verdict.value,
            "message": self.message,
            "read_as": self.read_as,
            "conditions": list(self.conditions),
            "counterexample": dict(self.counterexample),
            "sides": self.sides and list(self.sides),
            "fix": self.fix,
        }

    def _repr_markdown_(self) -> str:
        """Jupyter typesets the maths. All of it is from our printer: a user's own text is escaped."""
        lines = [f"**{self.verdict}**. {escape_markdown(self.message)}"]
        lines += [f"$${self.read_as}$$"] if self.read_as else []
        lines += [f"Fix: {escape_markdown(self.fix)}"] if self.fix else []
        return "\n\n".join(lines)
