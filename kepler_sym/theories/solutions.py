"""General solutions. After a differential equation, the new letters of a claim are constants, chosen to fit.

The claim is solved for them, and what they come to must not change.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from kepler_sym.numeric import has_meaning, highest_order, unknown_functions
from kepler_sym.terms import (
    ZERO,
    Add,
    And,
    Deriv,
    Div,
    Mul,
    Neg,
    Rel,
    Sym,
    Term,
    is_vector,
    symbols,
    variables,
)
from kepler_sym.theories.linear import linear_parts


class Solution(NamedTuple):
    """`orders` is how many constants the general solution has."""

    constants: tuple[Sym, ...]
    orders: int


def as_solution(claim: Rel, givens: Sequence[Rel]) -> Solution | None:
    equations = [each for each in givens if each.op == "="]
    if claim.op != "=" or not all(map(has_meaning, [claim, *equations])) or not unknown_functions(claim):
        return None
    old = symbols(And(tuple(equations)))
    constants = tuple(each for each in symbols(claim) if each not in old and not variables(each))
    orders = highest_order(equations) - highest_order([claim])
    is_known = all(each in old for each in symbols(claim) if each.of)
    return Solution(constants, orders) if constants and orders > 0 and is_known else None


def fitted(claim: Rel, solution: Solution) -> tuple[list[Rel], Term] | None:
    """That each constant is steady, and the determinant that must not vanish. For one or two, in a sum."""
    parts = linear_parts(Add((claim.lhs, Neg(claim.rhs))), solution.constants)
    if not parts or is_vector(claim.lhs) or len(variables(claim)) != 1 or len(solution.constants) > 2:
        return None
    rest, columns = parts.get(None, ZERO), [parts[each] for each in solution.constants]

    def rate(term: Term) -> Term:
        return Deriv(term, variables(claim)[0])

    def wronskian(a: Term, b: Term) -> Term:
        return Add((Mul((a, rate(b))), Neg(Mul((rate(a), b)))))

    determinant = wronskian(*columns) if columns[1:] else columns[0]
    tops = [wronskian(rest, each) for each in columns] if columns[1:] else [rest]
    return [Rel("=", rate(Div(each, determinant)), ZERO) for each in tops], determinant
