"""The one question put to z3: does this fact about real numbers follow from those?"""

from __future__ import annotations

from typing import Any

import z3

from kepler_sym.kernel.polynomials import Constraint, Every, Fact, Poly, negate
from kepler_sym.terms import remembered

EFFORT = 400_000
"""z3's own count of work, so that the answer does not depend on the machine."""
BACKSTOP_MILLISECONDS = 800
"""For the few loops in which z3 does not count."""

_TESTS = (
    "false",
    "(< {} 0.0)",
    "(= {} 0.0)",
    "(<= {} 0.0)",
    "(> {} 0.0)",
    "(distinct {} 0.0)",
    "(>= {} 0.0)",
    "true",
)
"""Indexed by a set of signs."""


def entails(fact: Fact, using: tuple[Fact, ...]) -> bool | None:
    """None if z3 gives up."""
    return _impossible(denial(fact, using))


def denial(fact: Fact, using: tuple[Fact, ...]) -> str:
    """In SMT-LIB, that all of `using` holds and `fact` does not."""
    met: set[int] = set()
    body = _formula(Every((*using, negate(fact))), met)
    return "".join(f"(declare-const x{index} Real)" for index in sorted(met)) + f"(assert {body})"


def real_solver(effort: int) -> Any:
    solver = z3.Then("simplify", "propagate-values", "solve-eqs", "qfnra-nlsat", ctx=z3.Context()).solver()
    solver.set("rlimit", effort, "timeout", BACKSTOP_MILLISECONDS)
    return solver


def is_unsatisfiable(script: str, solver: Any) -> bool | None:
    solver.from_string(script)
    answer = solver.check()
    return None if answer == z3.unknown else bool(answer == z3.unsat)


@remembered(4096)
def _impossible(script: str) -> bool | None:
    # A solver of its own, or the answer would depend on the questions asked before.
    return is_unsatisfiable(script, real_solver(EFFORT))


def _formula(fact: Fact, met: set[int]) -> str:
    if isinstance(fact, Constraint):
        return _TESTS[fact.signs].format(_polynomial(fact.poly, met))
    parts = " ".join(_formula(part, met) for part in fact.parts)
    return f"(and true {parts})" if isinstance(fact, Every) else f"(or false {parts})"


def _polynomial(poly: Poly, met: set[int]) -> str:
    terms = []
    for powers, coefficient in poly.terms():
        met.update(index for index, power in enumerate(powers) if power)
        size = f"(/ {abs(coefficient.p)}.0 {coefficient.q}.0)"
        unknowns = "".join(f" x{index}" * int(power) for index, power in enumerate(powers) if power)
        terms.append(f"(* 1.0 {size if coefficient > 0 else f'(- {size})'}{unknowns})")
    return f"(+ 0.0 0.0 {' '.join(terms)})"
