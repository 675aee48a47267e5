"""A proof checker for the algebra of physics.

`prove` decides one step and `check` a document. The other names are for writing derivations, and the
library's own results are in `kepler_sym.results`. Each name is imported when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kepler_sym.chain import Book, Curve, Derivation, DerivationError, Result, Step, derivation
    from kepler_sym.lint import Outcome, Severity, Verdict, prove
    from kepler_sym.symbolic import (
        at,
        column,
        constants,
        cross,
        derivative,
        dot,
        during,
        equal,
        iff,
        implies,
        integral,
        norm,
        rate,
        t,
        variable,
        varying,
        vector,
    )
    from kepler_sym.workspace import CheckError, check

_HOMES = {
    "chain": "Book Curve Derivation DerivationError Result Step derivation",
    "workspace": "check CheckError",
    "lint": "Outcome prove Severity Verdict",
    "symbolic": "at column constants cross derivative dot during equal iff implies integral norm rate t "
    "variable varying vector",
}

__all__ = [
    "Book",
    "CheckError",
    "Curve",
    "Derivation",
    "DerivationError",
    "Outcome",
    "Result",
    "Severity",
    "Step",
    "Verdict",
    "at",
    "check",
    "column",
    "constants",
    "cross",
    "derivation",
    "derivative",
    "dot",
    "during",
    "equal",
    "iff",
    "implies",
    "integral",
    "norm",
    "prove",
    "rate",
    "t",
    "variable",
    "varying",
    "vector",
]


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                globals()[name] = value = getattr(import_module(f"{__name__}.{home}"), name)
                return value
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
