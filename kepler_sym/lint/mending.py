"""Which edits of a line count as repairs of a slip."""

from __future__ import annotations

from collections import Counter

from kepler_sym.engine import Edit, Kind, Quantity, Witness, quantities
from kepler_sym.lint.context import as_one
from kepler_sym.lint.forms import is_closed, is_offered, is_worked_calculus
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.terms import (
    IMAGINARY,
    ZERO,
    At,
    Deriv,
    Integral,
    Matrix,
    Mul,
    Operation,
    Rel,
    Sym,
    Term,
    is_name,
    symbols,
    walk,
)


def strays(inquiry: Inquiry, mended: Rel | None = None) -> frozenset[Quantity]:
    """New quantities that stand on one side only, so that no algebra could remove them."""
    goal = inquiry.meaning(mended) if mended else inquiry.goal
    left, right = (quantities(Rel("=", side, ZERO)) for side in (goal.lhs, goal.rhs))
    if is_worked_calculus(inquiry.relation) or inquiry.purpose == "solves":
        return frozenset()
    return inquiry.strangers & (right - left if inquiry.line.link else left ^ right)


def is_worth_trying(inquiry: Inquiry, kind: Kind, old: Term) -> bool:
    """A dropped term is how notes approximate, and one symbol for another is how they substitute."""
    if kind == "symbol" and isinstance(old, Sym):
        return (
            is_offered(inquiry.line)
            or inquiry.line.display
            or old.variable
            or is_worked_calculus(inquiry.relation)
        )
    return kind != "term"


def is_small(inquiry: Inquiry, edit: Edit) -> bool:
    """Whether an edit leaves the line what it was: no side is renamed, emptied, or copied into the other."""
    relation, is_whole_side = inquiry.relation, len(edit.path) == 1
    other = relation.rhs if edit.on_left else relation.lhs
    if edit.new == ZERO and not (len(edit.path) > 1 and isinstance(edit.path[-2][0], Integral)):
        return False
    if edit.old == IMAGINARY and edit.kind == "exponent":
        return False
    if inquiry.purpose == "solves" and edit.kind == "symbol" and edit.old in inquiry.strangers:
        # A free constant may have any name.
        return False
    if not inquiry.line.link and _acts_on_unknowns(relation.lhs):
        # It may be the equation for an eigenvector.
        return False
    if edit.kind == "factor" and brought(edit):
        side, mended = edit.path[0]
        is_copied = is_name(other) and any(
            each in symbols(other) for each in brought(edit) if not each.variable
        )
        if is_name(mended) or is_closed(side) or is_copied:
            return False
    is_argument = any(isinstance(old, At) for old, _ in edit.path[:-1])
    if edit.kind == "symbol" and is_argument and edit.old not in strays(inquiry):
        return False
    if is_whole_side and isinstance(edit.old, Sym) and edit.kind == "symbol":
        return False
    if is_whole_side and edit.kind == "derivative" and not is_name(edit.old):
        return isinstance(other, Deriv)
    if is_whole_side and edit.kind == "derivative" and getattr(edit.old, "variable", False):
        return False
    if strays(inquiry) and (strays(inquiry, edit.relation) or (edit.kind == "factor" and is_whole_side)):
        return False
    generic = Witness(inquiry.goal)
    before, after = (generic.holds(as_one(Rel("=", each, ZERO), inquiry.unreal)) for each in edit.path[0])
    return inquiry.purpose == "solves" or before or not after


def _acts_on_unknowns(side: Term) -> bool:
    """A matrix that is written out stands in a product or a determinant with some letter."""
    return any(
        isinstance(part, Matrix) and part.width > 1
        for each in walk(side)
        if isinstance(each, Mul | Operation) and symbols(each)
        for part in walk(each)
    )


def brought(edit: Edit) -> set[Sym]:
    """The symbols that an edit puts into a term, or takes out of it."""
    new, old = (
        Counter(each for each in walk(term) if isinstance(each, Sym)) for term in (edit.new, edit.old)
    )
    return {each for each in new | old if new[each] != old[each]}
