"""Whether a function agrees with a result, and how that shows in a terminal and in a notebook."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from kepler_sym.kernel import Theorem
from kepler_sym.notation import escape_markdown, to_latex, to_plain
from kepler_sym.terms import Rel


def digits_apart(a: float, b: float) -> int:
    """How many digits it takes to show that two numbers differ."""
    return next((n for n in (6, 10, 14) if f"{a:.{n}g}" != f"{b:.{n}g}"), 17)


@dataclass(frozen=True, repr=False)
class Agreement:
    """`code` is the function as read, and `verified` the result, solved for the same symbol if it can be.

    `counterexample` holds a value for each symbol, by its Python name, at which the result holds and the
    function gives something else. `notes` says how names and numbers were understood.
    """

    verdict: Literal["proved", "conditional", "wrong", "undecided", "unread"]
    message: str
    verified: Rel | None = None
    code: Rel | None = None
    notes: tuple[str, ...] = ()
    counterexample: Mapping[str, float | tuple[float, ...]] = field(default_factory=dict)
    theorem: Theorem | None = None

    def __bool__(self) -> bool:
        """True only if proved, so that `assert result.check(...)` means what it says."""
        return self.verdict == "proved"

    def __repr__(self) -> str:
        rows = [(label, to_plain(formula)) for label, formula in self._formulas()]
        rows += [("note", each) for each in self.notes]
        return "\n".join([f"{self.verdict}: {self.message}", *(f"  {x + ':':<9} {text}" for x, text in rows)])

    def _repr_markdown_(self) -> str:
        lines = [f"**{self.verdict}**. {escape_markdown(self.message)}"]
        if formulas := self._formulas():
            rows = r" \\[1ex] ".join(rf"&\text{{{label}:}} && {to_latex(each)}" for label, each in formulas)
            lines.append(rf"$$\begin{{aligned}} {rows} \end{{aligned}}$$")
        return "\n\n".join([*lines, *map(escape_markdown, self.notes)])

    def _formulas(self) -> list[tuple[str, Rel]]:
        return [(label, each) for label, each in (("code", self.code), ("verified", self.verified)) if each]
