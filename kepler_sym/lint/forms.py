"""What the form of a relation, and the words around it, say of its purpose."""

from __future__ import annotations

import re
from itertools import pairwise

from kepler_sym.documents import Cue
from kepler_sym.meaning import Line
from kepler_sym.terms import (
    At,
    Deriv,
    Integral,
    Mul,
    Neg,
    Node,
    Num,
    Opaque,
    Pow,
    Rel,
    Sym,
    Term,
    variables,
    walk,
)
from kepler_sym.theories import last_place, rounded

_BRACKET = re.compile(r"\s*(\\left)?\(")


def size(tree: Node) -> int:
    return sum(1 for _ in walk(tree))


def is_closed(tree: Node) -> bool:
    return not any(isinstance(each, Sym | Opaque) for each in walk(tree))


def is_name(term: Term) -> bool:
    """A symbol, or a derivative or a value of one."""
    return is_name(term.arg) if isinstance(term, Deriv | At) else isinstance(term, Sym | Opaque)


def has_figures(relation: Rel) -> bool:
    return any(isinstance(each, Num) and last_place(each) for each in walk(relation)) or bool(
        rounded(relation)
    )


def has_antiderivative(tree: Node) -> bool:
    return any(isinstance(each, Integral) and not each.limits for each in walk(tree))


def is_worked_calculus(relation: Rel) -> bool:
    """The left side differentiates or integrates an expression, and the right side is no mere number."""
    operators = [each for each in walk(relation.lhs) if isinstance(each, Deriv | Integral)]
    spelt_out = any(isinstance(each, Integral) or not is_name(each.arg) for each in operators)
    definite = any(isinstance(each, Integral) and each.limits for each in operators)
    return spelt_out and (definite or bool(variables(relation.rhs)))


def bracketed_after_a_name(line: Line) -> list[Term]:
    """What was read as a factor, and may be an argument: the bracket of P(A), or of A(x − ct)."""
    sides = (line.relation.rhs, line.relation.lhs)[: 1 + line.own_left] if line.relation else ()
    products = (each for side in sides for each in walk(side) if isinstance(each, Mul))
    return [
        b
        for product in products
        for a, b in pairwise(product.factors)
        if a.span and is_name(a.base if isinstance(a, Pow) else a) and _BRACKET.match(line.source, a.span[1])
    ]


def is_offered(line: Line) -> bool:
    """The words or the layout make it a consequence."""
    return line.link > 0 or bool(line.cues & (Cue.ARROW | Cue.CONSEQUENCE) and not line.cues & Cue.WHERE)


def pins(relation: Rel) -> bool:
    """It gives a quantity a value, or freezes one that varies."""

    def pinned(side: Term, other: Term) -> bool:
        other = other.arg if isinstance(other, Neg) else other
        if isinstance(side, Deriv) and isinstance(side.arg, Sym):
            return is_closed(other) and not side.arg.vector
        is_frozen = isinstance(other, Sym) and bool(variables(side)) and not variables(other)
        return isinstance(side, Sym) and (is_closed(other) or is_frozen or side.variable)

    return relation.op == "=" and (pinned(relation.lhs, relation.rhs) or pinned(relation.rhs, relation.lhs))
