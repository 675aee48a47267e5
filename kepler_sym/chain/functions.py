"""A result as a numeric function."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy

from kepler_sym import symbolic
from kepler_sym.terms import Rel, symbols

if TYPE_CHECKING:
    from kepler_sym.chain.result import Result


def function(result: Result, unknown: str) -> Callable[..., Any]:
    """`unknown` from the other symbols, by the first root that the known signs allow."""
    names = {symbolic.plain_name(each.name): each for each in symbols(result.statement)}
    if not isinstance(result.statement, Rel) or unknown not in names:
        raise ValueError(f"{result.name} is not an equation that can be solved for {unknown}")
    inputs = [name for name in names if name != unknown]
    roots = [
        sympy.lambdify(sympy.symbols(inputs), symbolic.to_sympy(root, plain=True), "numpy")
        for root in symbolic.solve_for(result.statement, names[unknown])
    ]
    facts = [symbolic.to_sympy(each.statement, plain=True) for each in result.facts]
    tests = [(fact, sympy.lambdify(sympy.symbols(list(names)), fact, "numpy")) for fact in facts]

    def evaluate(**values: Any) -> Any:
        broken = []
        for root in roots:
            answer = root(**values)
            if not (
                broken := [fact for fact, test in tests if not np.all(test(**values, **{unknown: answer}))]
            ):
                return answer
        raise ValueError(f"{result.name} needs {broken[0]}")

    return evaluate
