"""Whether a small edit that mends a line shows a slip, or is a coincidence.

Notes do not say which lines are premises, and a new fact is often one edit from an old one: the
other root, the next case, the same law for a second body. These are the grounds for telling them apart.
"""

from __future__ import annotations

from kepler_sym.checker.context import Name, Premise, names
from kepler_sym.checker.inquiry import Inquiry, as_one
from kepler_sym.checker.justification import Justification
from kepler_sym.checker.lines import Cue, Line
from kepler_sym.checker.worked_numbers import has_figures, is_closed
from kepler_sym.checker.worlds import World
from kepler_sym.prover.edits import Edit, Kind
from kepler_sym.terms import (
    ZERO,
    At,
    Deriv,
    Integral,
    Node,
    Opaque,
    Rel,
    Sym,
    Term,
    is_vector,
    symbols,
    variables,
    walk,
)

_BROUGHT_IN = Cue.DEFINITION | Cue.WHERE
_DERIVED = Cue.ARROW | Cue.CONSEQUENCE


def size(tree: Node) -> int:
    return sum(1 for _ in walk(tree))


def is_worked_calculus(relation: Rel) -> bool:
    """The left side differentiates or integrates an expression, and the right side is no mere number."""
    operators = [each for each in walk(relation.lhs) if isinstance(each, Deriv | Integral)]
    spelt_out = any(isinstance(each, Integral) or not _is_name(each.arg) for each in operators)
    definite = any(isinstance(each, Integral) and each.limits for each in operators)
    return spelt_out and (definite or bool(variables(relation.rhs)))


def _is_name(term: Term) -> bool:
    return _is_name(term.arg) if isinstance(term, Deriv | At) else isinstance(term, Sym | Opaque)


def is_offered(line: Line) -> bool:
    """The words or the layout make it a consequence."""
    return line.link > 0 or bool(line.cues & _DERIVED and not line.cues & Cue.WHERE)


def may_be_blamed(line: Line, relation: Rel) -> bool:
    if relation.op != "=" or line.unsure or line.cues & Cue.QUESTION:
        return False
    if line.link or is_worked_calculus(relation) or line.cues & Cue.SOLUTION:
        return True
    return bool(line.cues & _DERIVED) or not line.cues & (_BROUGHT_IN | Cue.SPECIAL_CASE)


def strays(inquiry: Inquiry) -> frozenset[Name]:
    """New quantities that stand on one side only, so that no algebra could remove them."""
    left, right = (names(Rel("=", side, ZERO)) for side in (inquiry.goal.lhs, inquiry.goal.rhs))
    if is_worked_calculus(inquiry.relation) or inquiry.question == "solves":
        return frozenset()
    return inquiry.strangers & (right - left if inquiry.line.link else left ^ right)


def is_worth_trying(inquiry: Inquiry, kind: Kind, old: Term) -> bool:
    """A dropped term is how notes approximate, and one symbol for another is how they substitute."""
    if kind == "symbol" and isinstance(old, Sym):
        return inquiry.line.link > 0 or old.variable or is_worked_calculus(inquiry.relation)
    return kind != "term"


def is_small(inquiry: Inquiry, edit: Edit) -> bool:
    """Whether an edit leaves the line what it was: no side is renamed, or made to vanish."""
    relation, is_whole_side = inquiry.relation, len(edit.path) == 1
    if is_whole_side and isinstance(edit.old, Sym) and edit.kind == "symbol":
        return False
    if edit.kind == "symbol" and any(isinstance(old, At) for old, _ in edit.path[:-1]):
        return False
    if is_whole_side and edit.kind == "derivative" and not _is_name(edit.old):
        return isinstance(edit.relation.rhs if edit.on_left else edit.relation.lhs, Deriv)
    mended = inquiry.meaning(edit.relation)
    if (new := strays(inquiry)) and (edit.kind != "symbol" or new & names(mended)):
        return False
    generic = World(inquiry.goal, [])
    sides = (relation.rhs, edit.relation.rhs) if not edit.on_left else (relation.lhs, edit.relation.lhs)
    before, after = (generic.holds(as_one(Rel("=", each, ZERO), inquiry.unreal)) for each in sides)
    return inquiry.question == "solves" or before or not after


def is_vacuous(goal: Rel, world: World) -> bool:
    """A special case makes one side vanish, and then almost any edit of the other side would do."""
    sides = [Rel("=", side, ZERO) for side in (goal.lhs, goal.rhs) if not is_closed(side)]
    return len(sides) == 2 and any(each.special for each in world.premises) and any(map(world.holds, sides))


def is_convincing(inquiry: Inquiry, edit: Edit, found: Justification) -> bool:
    line, relation = inquiry.line, inquiry.relation
    used = [each for each in found.premises if each.line]
    calculus = is_worked_calculus(relation)
    if line.cues & Cue.APPROXIMATE and edit.kind != "sign" and not calculus:
        return False
    if inquiry.question == "solves":
        return edit.kind != "symbol" and bool(variables(edit.relation.rhs)) and not edit.on_left
    if any(each.special and each not in inquiry.context.premises[-5:] for each in used):
        return False
    near = [_is_near(line, each) for each in used]
    brought = set(symbols(edit.new)) ^ set(symbols(edit.old))
    if calculus:
        return any(near) or (not used and inquiry.question == "follows")
    if edit.kind == "symbol" and isinstance(edit.old, Sym):
        # Putting one symbol for another is most often a substitution that the prose allows.
        is_explicit = edit.old.variable and any(isinstance(each, Deriv) for each in walk(relation.lhs))
        return any(near) and size(relation) >= 7 and (is_explicit or (edit.old.vector and line.link > 0))
    if edit.kind == "factor" and edit.size > 1.9 and brought and not (all(near) and size(relation) >= 12):
        return False
    if is_closed(relation.rhs) and (line.link or not used):
        return False
    if not used:
        is_plain = _is_name(relation.lhs) or _is_name(relation.rhs)
        enough = 5 if is_vector(relation.lhs) else 12 if is_plain or not line.link else 5
        return inquiry.question == "follows" and size(relation) >= enough
    if not (any(near) or (is_offered(line) and size(relation) >= 9 and not brought)):
        return False
    if line.link:
        return size(relation) >= 5
    if len(used) == 1 and _is_variant(edit.relation, used[0].relation) and not has_figures(relation):
        return False
    in_one_display = any(each.line and each.line.formula == line.formula for each in used)
    return size(relation) >= (5 if is_offered(line) or in_one_display else 8)


def _is_near(line: Line, premise: Premise) -> bool:
    """It is cited, or under the same heading, or the chain that uses it comes soon after."""
    other = premise.line
    assert other is not None
    is_soon = line.link > 0 and line.formula - other.formula <= 6
    return other.problem_number == line.problem_number or is_soon or bool(set(other.labels) & set(line.cites))


def _is_variant(mended: Rel, earlier: Rel) -> bool:
    """The mended line only repeats an earlier one, so the author changed it on purpose."""
    return (
        mended.lhs == earlier.lhs
        and sorted(map(repr, symbols(mended))) == sorted(map(repr, symbols(earlier)))
        and size(mended) - size(earlier) in (-1, 0, 1)
    )
