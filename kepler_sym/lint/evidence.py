"""Whether a small edit that mends a line shows a slip, or is a coincidence.

Notes do not say which lines are premises, and a new fact is often one edit from an old one: the
other root, the next case, the same law for a second body. These are the grounds for telling them apart.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from kepler_sym.documents import Cue
from kepler_sym.engine import Edit, Kind, Quantity, Witness, quantities, same_meaning
from kepler_sym.lint.context import Premise, as_one
from kepler_sym.lint.forms import has_figures, is_closed, is_offered, is_worked_calculus, pins, size
from kepler_sym.lint.inquiry import Inquiry, World
from kepler_sym.meaning import Line
from kepler_sym.terms import (
    ZERO,
    And,
    At,
    Deriv,
    Integral,
    Mul,
    Neg,
    NonAlgebraic,
    Rel,
    Sym,
    Term,
    canonical,
    is_name,
    is_vector,
    symbols,
    variables,
    walk,
)

SOON, FAR = 6, 90
"""Distances, in formulas."""
_BROUGHT_IN = Cue.DEFINITION | Cue.WHERE | Cue.SPECIAL_CASE


def may_be_blamed(line: Line, relation: Rel) -> bool:
    if relation.op != "=" or line.unsure or line.cues & Cue.QUESTION:
        return False
    if any(isinstance(each, Deriv) and each.partial and each.var.of for each in walk(relation)):
        # What ∂L/∂x holds fixed, where x itself varies, is a matter of custom.
        return False
    operands = (each for part in walk(relation) if isinstance(part, Integral) for each in walk(part))
    if any(isinstance(each, NonAlgebraic) for each in operands):
        return False
    if line.link or is_worked_calculus(relation) or line.cues & Cue.SOLUTION:
        return True
    return bool(line.cues & (Cue.ARROW | Cue.CONSEQUENCE)) or not line.cues & _BROUGHT_IN


def strays(inquiry: Inquiry) -> frozenset[Quantity]:
    """New quantities that stand on one side only, so that no algebra could remove them."""
    left, right = (quantities(Rel("=", side, ZERO)) for side in (inquiry.goal.lhs, inquiry.goal.rhs))
    if is_worked_calculus(inquiry.relation) or inquiry.purpose == "solves":
        return frozenset()
    return inquiry.strangers & (right - left if inquiry.line.link else left ^ right)


def is_worth_trying(inquiry: Inquiry, kind: Kind, old: Term) -> bool:
    """A dropped term is how notes approximate, and one symbol for another is how they substitute."""
    if kind == "symbol" and isinstance(old, Sym):
        return inquiry.line.link > 0 or old.variable or is_worked_calculus(inquiry.relation)
    return kind != "term"


def is_small(inquiry: Inquiry, edit: Edit) -> bool:
    """Whether an edit leaves the line what it was: no side is renamed, emptied, or copied into the other."""
    relation, is_whole_side = inquiry.relation, len(edit.path) == 1
    other = relation.rhs if edit.on_left else relation.lhs
    if edit.new == ZERO and not (len(edit.path) > 1 and isinstance(edit.path[-2][0], Integral)):
        return False
    if edit.kind == "factor" and brought(edit):
        side, mended = edit.path[0]
        is_copied = is_name(other) and any(
            each in symbols(other) for each in brought(edit) if not each.variable
        )
        if is_name(mended) or is_closed(side) or is_copied:
            return False
    if edit.kind == "symbol" and any(isinstance(old, At) for old, _ in edit.path[:-1]):
        return False
    if is_whole_side and isinstance(edit.old, Sym) and edit.kind == "symbol":
        return False
    if is_whole_side and edit.kind == "derivative" and not is_name(edit.old):
        return isinstance(other, Deriv)
    if (new := strays(inquiry)) and (
        edit.kind != "symbol" or new & quantities(inquiry.meaning(edit.relation))
    ):
        return False
    generic = Witness(inquiry.goal)
    before, after = (generic.holds(as_one(Rel("=", each, ZERO), inquiry.unreal)) for each in edit.path[0])
    return inquiry.purpose == "solves" or before or not after


def brought(edit: Edit) -> set[Sym]:
    """The symbols that an edit puts into a term, or takes out of it."""
    new, old = (
        Counter(each for each in walk(term) if isinstance(each, Sym)) for term in (edit.new, edit.old)
    )
    return {each for each in new | old if new[each] != old[each]}


def is_emptied(goal: Rel, world: World) -> bool:
    """A special case makes a side vanish, and then almost anything on the other side would do."""
    if not any(each.special for each in world.premises):
        return False
    sides = [Rel("=", side, ZERO) for side in (goal.lhs, goal.rhs) if not is_closed(side)]
    return len(sides) == 2 and any(map(world.witness.holds, sides))


def is_convincing(inquiry: Inquiry, edit: Edit, premises: Sequence[Premise], is_corroborated: bool) -> bool:
    """An edit is corroborated if it mends the next link of the chain too."""
    line, relation = inquiry.line, inquiry.relation
    used = [each for each in premises if each.line]
    calculus = is_worked_calculus(relation)
    if line.cues & Cue.APPROXIMATE and edit.kind != "sign" and not calculus:
        return False
    if not all(_is_reliable(inquiry, each, used) for each in used):
        return False
    involved = symbols(And((edit.relation, *(each.relation for each in used))))
    if len({each.name for each in involved}) < len(involved):
        # One letter has been read in two ways, and the edit may only bridge the two.
        return False
    if used and all(each.line and each.line.chain == line.chain for each in used):
        # The edit only turns the link back into the one before it.
        return False
    if is_corroborated and not (edit.kind in ("symbol", "factor") and inquiry.strangers):
        return True
    if edit.relation.lhs == edit.relation.rhs:
        return False
    if inquiry.purpose == "solves":
        return (
            not edit.on_left
            and not brought(edit)
            and bool(variables(edit.relation.rhs)) == bool(variables(relation.rhs))
        )
    near = [_is_near(line, each) for each in used]
    if edit.kind == "symbol" and isinstance(edit.old, Deriv):
        return False
    if calculus:
        return all(near) and (bool(used) or inquiry.purpose == "follows")
    if edit.kind == "symbol" and isinstance(edit.old, Sym):
        is_explicit = edit.old.variable and any(isinstance(each, Deriv) for each in walk(relation.lhs))
        return any(near) and size(relation) >= 7 and (is_explicit or (edit.old.vector and line.link > 0))
    if edit.kind == "symbol" and not isinstance(edit.old, Mul):
        return False
    if edit.kind == "factor" and brought(edit):
        is_rate = isinstance(relation.lhs, Deriv) and all(near) and size(relation) >= 20
        is_lone = edit.size < 1.9 or is_rate
        is_derived = (
            is_offered(line) or is_rate or (line.cues & Cue.SOLUTION and isinstance(relation.lhs, Sym))
        )
        if not (is_lone and is_derived and size(relation) >= 8) or strays(inquiry):
            return False
        if line.cues & Cue.SPECIAL_CASE or (is_closed(relation.rhs) and is_name(relation.lhs)):
            return False
    return _is_meant_as_consequence(inquiry, edit, used) if used else _is_identity_in_form(inquiry, edit)


def _is_identity_in_form(inquiry: Inquiry, edit: Edit) -> bool:
    """One expression is rewritten as another: a bracket expanded, a product of unit vectors worked out."""
    line, relation = inquiry.line, inquiry.relation
    if inquiry.purpose != "follows" or is_closed(relation.rhs) or is_closed(relation.lhs):
        return False
    if is_vector(relation.lhs):
        return size(relation) >= 5 and not is_name(relation.lhs)
    if is_name(relation.lhs) or is_name(relation.rhs):
        return False
    alike = set(symbols(edit.relation.lhs)) == set(symbols(edit.relation.rhs))
    return size(relation) >= 7 if line.link else alike and size(relation) >= 12


def _is_meant_as_consequence(inquiry: Inquiry, edit: Edit, used: Sequence[Premise]) -> bool:
    line, relation = inquiry.line, inquiry.relation
    is_near = any(_is_near(line, each) for each in used)
    if not (is_near or (is_offered(line) and size(relation) >= 9 and not brought(edit))):
        return False
    if (is_closed(relation.lhs) and relation.lhs != ZERO) or (
        is_name(relation.lhs) and is_name(relation.rhs)
    ):
        return False
    if line.link:
        leans_on_chain = any(each.line and each.line.chain == line.chain for each in used)
        return size(relation) >= (10 if leans_on_chain else 7) and not is_closed(relation.rhs)
    gaps = [line.formula - each.line.formula for each in used if each.line]
    gap = min(gaps)
    if not (is_offered(line) or line.cites or line.cues & Cue.SOLUTION) and max(gaps) > 3 * SOON:
        return False
    if line.cues & Cue.SPECIAL_CASE and edit.kind in ("sign", "function") and gap > 1:
        return False
    if any(
        _is_variant(relation, edit.relation, each) for each in inquiry.context.written[-25:]
    ) and not has_figures(relation):
        # Two signs or two numbers are two cases. Two powers, in a long formula said to follow, are not.
        return is_offered(line) and edit.kind in ("exponent", "derivative") and size(relation) >= 12
    return size(relation) >= (6 if gap == 0 or (is_offered(line) and gap <= SOON) else 9)


def _is_reliable(inquiry: Inquiry, premise: Premise, used: Sequence[Premise]) -> bool:
    """It does not just pin a value or belong to another example, and its letter still means the same."""
    line, other = inquiry.line, premise.line
    assert other is not None
    later = inquiry.context.after(premise)
    if premise.guessed or (
        other.link and not premise.sources and other.chain in inquiry.context.broken_chains
    ):
        return False
    if premise.special and (len(later) > 8 or pins(premise.relation)):
        return False
    if pins(premise.relation) and line.formula - other.formula > SOON:
        return False
    if not _is_near(line, premise):
        is_main_text = inquiry.context.main_text.get(other.section) == other.problem_number
        if not is_main_text or line.formula - other.formula > 3 * FAR:
            return False
    chains = {each.line.chain for each in used if each.line} - {line.chain} | {other.chain}
    lhs, later = premise.relation.lhs, [each for each in later if each.line and each.line.chain not in chains]
    rivals = [each.line for each in later if is_name(lhs) and each.relation.lhs == lhs and not each.sources]
    return all(each and each.cues & Cue.SOLUTION for each in rivals)


def _is_near(line: Line, premise: Premise) -> bool:
    """It is cited, or under the same heading, or the chain that uses it comes soon after."""
    other = premise.line
    assert other is not None
    gap = line.formula - other.formula
    is_beside = other.problem_number == line.problem_number and gap <= FAR
    return is_beside or (line.link > 0 and gap <= SOON) or bool(set(other.labels) & set(line.cites))


def _is_variant(written: Rel, mended: Rel, earlier: Rel) -> bool:
    """The line runs parallel to an earlier one, so the author may have changed it on purpose."""
    if set(symbols(mended)) != set(symbols(earlier)) or abs(size(mended) - size(earlier)) > 3:
        return False
    return _skeleton(written) == _skeleton(earlier) or (
        mended.lhs == earlier.lhs and same_meaning(mended, earlier)
    )


def _skeleton(relation: Rel) -> list[object]:
    """Its shape and its symbols, without signs and numbers."""
    parts = (each for each in walk(relation) if not isinstance(each, Neg))
    return [each if isinstance(each, Sym) else type(canonical(each)) for each in parts]
