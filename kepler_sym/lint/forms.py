"""What the form of a relation, and the words around it, say of its purpose."""

from __future__ import annotations

from kepler_sym.documents import Cue
from kepler_sym.meaning import Line
from kepler_sym.terms import (
    Abs,
    Call,
    Const,
    Deriv,
    Integral,
    Matrix,
    Mul,
    Neg,
    Node,
    NonAlgebraic,
    Num,
    Operation,
    Pow,
    Rel,
    Root,
    Sort,
    Sym,
    Term,
    is_name,
    last_place,
    rounded,
    subtrees,
    symbols,
    variables,
    walk,
)

INDEPENDENT_SIGNS = "It would take a choice of signs, and those of different formulas are independent."


def has_both_signs(latex: str) -> bool:
    return any(each in latex for each in ("\\pm", "\\mp", "±", "∓"))


def size(tree: Node) -> int:
    return sum(1 for _ in walk(tree))


def is_closed(tree: Node) -> bool:
    return not any(isinstance(each, Sym | NonAlgebraic) for each in walk(tree))


def has_figures(relation: Rel) -> bool:
    return any(isinstance(each, Num) and last_place(each) for each in walk(relation)) or bool(
        rounded(relation)
    )


def has_antiderivative(tree: Node) -> bool:
    return any(isinstance(each, Integral) and not each.limits for each in walk(tree))


def has_loose_partial(tree: Node) -> bool:
    """∂L/∂x, where x itself varies: it holds the other letters fixed, which a sample point cannot do."""
    return any(isinstance(each, Deriv) and each.partial and each.var.of for each in walk(tree))


def is_worked_calculus(relation: Rel) -> bool:
    """The left side differentiates or integrates an expression, and the right side is no mere number."""
    operators = [each for each in walk(relation.lhs) if isinstance(each, Deriv | Integral)]
    spelt_out = any(isinstance(each, Integral) or not is_name(each.arg) for each in operators)
    definite = any(isinstance(each, Integral) and each.limits for each in operators)
    return spelt_out and (definite or bool(variables(relation.rhs)))


def is_offered(line: Line) -> bool:
    """The words or the layout make it a consequence."""
    return line.link > 0 or bool(line.cues & (Cue.ARROW | Cue.CONSEQUENCE) and not line.cues & Cue.WHERE)


def may_be_formal(line: Line, relation: Rel) -> bool:
    """It multiplies letters that were read as numbers, in a section where they may be something else."""
    if not line.cues & Cue.OTHER_ALGEBRA or has_figures(relation):
        return False
    parts = subtrees(relation)
    is_analytic = any(isinstance(each, Call | Root | Const | Abs | Matrix | Operation) for each in parts)
    is_typed = any(each.sort is not Sort.REAL for each in symbols(relation))
    multiplies = any(
        sum(not is_closed(factor) for factor in each.factors) > 1
        if isinstance(each, Mul)
        else isinstance(each, Pow) and not is_closed(each.base)
        for each in parts
    )
    return multiplies and not (is_analytic or is_typed)


def pins(relation: Rel) -> bool:
    """It gives a quantity a value, or freezes one that varies."""

    def pinned(side: Term, other: Term) -> bool:
        other = other.arg if isinstance(other, Neg) else other
        if isinstance(side, Deriv) and isinstance(side.arg, Sym):
            return is_closed(other) and not side.arg.vector
        is_frozen = isinstance(other, Sym) and bool(variables(side)) and not variables(other)
        return isinstance(side, Sym) and (
            is_closed(other) or is_frozen or (side.variable and side not in variables(other))
        )

    return relation.op == "=" and (pinned(relation.lhs, relation.rhs) or pinned(relation.rhs, relation.lhs))
