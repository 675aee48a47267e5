"""Which question to put to the engine about each line, and whom to blame.

What needs the engine is imported when it is first used, since a check that is wholly cached does without.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from kepler_sym.lint.verdicts import Claim, Severity, Verdict

if TYPE_CHECKING:
    from kepler_sym.lint.outcome import Outcome
    from kepler_sym.lint.rules import RULES
    from kepler_sym.lint.step import prove
else:
    _HOMES = {"Outcome": "outcome", "RULES": "rules", "prove": "step"}

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
