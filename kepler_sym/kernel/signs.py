"""The one question put to z3: does this fact about real numbers follow from those?"""

from __future__ import annotations

from threading import get_ident
from time import monotonic, thread_time
from typing import Any

import z3

from kepler_sym.kernel.polynomials import Constraint, Every, Fact, Poly, negate, unknowns
from kepler_sym.terms import remembered

BRIEF_EFFORT, EFFORT = 30_000, 400_000
"""z3's own count of work, so that the answer does not depend on the machine."""
BACKSTOP_MILLISECONDS = 800
"""Of processor time, for the few loops in which z3 does not count."""
_STRETCHES = (1, 4, 16, 64)
"""z3's own limit goes by the clock, so on a busy machine it is asked again with more."""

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


def entails(fact: Fact, using: tuple[Fact, ...], *, briefly: bool = False) -> bool | None:
    """None if z3 gives up."""
    met: set[int] = set()
    denial = _formula(Every((*using, negate(fact))), met)
    script = "".join(f"(declare-const x{index} Real)" for index in sorted(met)) + f"(assert {denial})"
    answer = _is_unsatisfiable(script, BRIEF_EFFORT)
    return _is_unsatisfiable(script, EFFORT) if answer is None and not briefly else answer


@remembered(4096)
def _is_unsatisfiable(script: str, effort: int) -> bool | None:
    """A hard question gets a solver of its own, so that its answer does not depend on those before it."""
    solver = _shared_solver(get_ident()) if effort == BRIEF_EFFORT else _solver(effort)
    backstop = BACKSTOP_MILLISECONDS / 1000
    for stretch in _STRETCHES:
        solver.reset()
        solver.from_string(script)
        started, spent = monotonic(), thread_time()
        answer = solver.check()
        waited, spent = monotonic() - started, thread_time() - spent
        if answer != z3.unknown:
            return bool(answer == z3.unsat) if spent <= backstop else None
        if waited < 0.9 * stretch * backstop or spent > 0.9 * backstop:
            break
        solver = _solver(effort, 4 * stretch)
    return None


def _solver(effort: int, stretch: int = 1) -> Any:
    solver = z3.Then("simplify", "propagate-values", "solve-eqs", "qfnra-nlsat", ctx=z3.Context()).solver()
    solver.set("rlimit", effort, "timeout", stretch * BACKSTOP_MILLISECONDS, "ctrl_c", False)
    return solver


@remembered(4)
def _shared_solver(thread: int) -> Any:
    """To make a solver takes longer than most questions do."""
    return _solver(BRIEF_EFFORT)


def _formula(fact: Fact, met: set[int]) -> str:
    if isinstance(fact, Constraint):
        return _TESTS[fact.signs].format(_polynomial(fact.poly, met))
    parts = " ".join(_formula(part, met) for part in fact.parts)
    return f"(and true {parts})" if isinstance(fact, Every) else f"(or false {parts})"


def _polynomial(poly: Poly, met: set[int]) -> str:
    terms, present = [], unknowns(poly)
    met.update(present)
    for powers, coefficient in poly.terms():
        size = f"(/ {abs(coefficient.p)}.0 {coefficient.q}.0)"
        monomial = "".join([f" x{index}" * int(powers[index]) for index in present])
        terms.append(f"(* 1.0 {size if coefficient > 0 else f'(- {size})'}{monomial})")
    return f"(+ 0.0 0.0 {' '.join(terms)})"
