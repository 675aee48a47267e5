"""A proof checker for the algebra of physics.

`prove` decides one step and `check` a document. The other names are for writing derivations, and the
library's own results are in `kepler_sym.results`. Each name is imported when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kepler_sym.chain.book import Book
    from kepler_sym.chain.derivation import Derivation
    from kepler_sym.chain.errors import DerivationError
    from kepler_sym.chain.record import Curve
    from kepler_sym.chain.result import Result, derivation
    from kepler_sym.chain.step import Step
    from kepler_sym.checker.outcome import Outcome
    from kepler_sym.checker.runs.files import check
    from kepler_sym.checker.runs.findings import CheckError
    from kepler_sym.checker.step import prove
    from kepler_sym.checker.verdicts import Verdict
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

_HOMES = {
    "chain.book": "Book",
    "chain.derivation": "Derivation",
    "chain.errors": "DerivationError",
    "chain.record": "Curve",
    "chain.result": "Result derivation",
    "chain.step": "Step",
    "checker.runs.files": "check",
    "checker.runs.findings": "CheckError",
    "checker.outcome": "Outcome",
    "checker.step": "prove",
    "checker.verdicts": "Verdict",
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
