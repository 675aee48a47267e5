"""When a line that does not follow is an error, and not a new fact.

`wrong` needs a confirmed counterexample and a reason to think that the line was meant as a
consequence. This module weighs the reasons.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from kepler_sym.checker import rules
from kepler_sym.checker.context import Name, names
from kepler_sym.checker.inquiry import Inquiry
from kepler_sym.checker.justification import Justification
from kepler_sym.checker.lines import Cue, Line
from kepler_sym.checker.rulings import Ruling
from kepler_sym.checker.spelling import spell
from kepler_sym.checker.verdicts import Verdict
from kepler_sym.checker.worked_numbers import is_closed, within_rounding
from kepler_sym.checker.worlds import World
from kepler_sym.kernel import Rejected
from kepler_sym.prover import Counterexample, refute
from kepler_sym.prover.edits import Edit, mending_edits, same_meaning
from kepler_sym.prover.missing import true_at
from kepler_sym.terms import (
    ZERO,
    ZERO_VECTOR,
    At,
    Deriv,
    Formula,
    Integral,
    Mul,
    Node,
    Opaque,
    Rel,
    Sym,
    Term,
    is_vector,
    rebuild,
    symbols,
    variables,
    walk,
)

_WORDS = {
    "sign": "a sign",
    "exponent": "an exponent",
    "derivative": "a derivative",
    "function": "a function",
    "inversion": "a fraction turned over",
    "number": "a number",
    "factor": "a factor",
    "symbol": "a symbol",
}
MOST_CONFIRMED = 5


@dataclass(frozen=True)
class Repair:
    edit: Edit
    found: Justification


def size(tree: Node) -> int:
    return sum(1 for _ in walk(tree))


def is_worked_calculus(relation: Rel) -> bool:
    """The left side differentiates or integrates an expression, and the right side is no mere number."""
    operators = [each for each in walk(relation.lhs) if isinstance(each, Deriv | Integral)]
    spelt_out = any(
        isinstance(each, Integral) or not isinstance(each.arg, Sym | At | Opaque) for each in operators
    )
    definite = any(isinstance(each, Integral) and each.limits for each in operators)
    return spelt_out and (definite or bool(variables(relation.rhs)))


def is_offered(line: Line) -> bool:
    """The words or the layout make it a consequence."""
    return line.link > 0 or bool(line.cues & (Cue.ARROW | Cue.CONSEQUENCE) and not line.cues & Cue.WHERE)


def may_be_blamed(inquiry: Inquiry) -> bool:
    line, relation = inquiry.line, inquiry.relation
    if relation.op != "=" or line.unsure or line.cues & Cue.QUESTION:
        return False
    if line.link == 0 and not is_worked_calculus(relation):
        brought_in = line.cues & (Cue.DEFINITION | Cue.WHERE) and not line.cues & (
            Cue.ARROW | Cue.CONSEQUENCE
        )
        return not brought_in and not (line.cues & Cue.SPECIAL_CASE and not is_offered(line))
    return True


def find_slip(inquiry: Inquiry, left_is_settled: bool) -> Ruling | None:
    """A `wrong` ruling if one small edit makes the line provable, and that is no coincidence."""
    strays = _strays(inquiry)
    scope = _scope(inquiry)
    for world in inquiry.worlds():
        if not world.is_real or within_rounding(inquiry.goal, world.sample):
            return None
        known = frozenset().union(names(inquiry.goal), *(each.names for each in world.premises))
        usable = [each for each in scope if each in known or each.variable or strays]

        def where(path: Sequence[Term]) -> bool:
            if path[0] is inquiry.relation.lhs and left_is_settled:
                return False
            return not strays or (isinstance(path[-1], Mul | Integral) and strays <= set(symbols(path[-1])))

        edits = mending_edits(inquiry.relation, [world.sample], usable, where, inquiry.meaning)
        repairs = _confirmed(inquiry, world, [each for each in edits if _is_small(inquiry, each, strays)])
        if (
            repairs
            and _is_convincing(inquiry, repairs[0])
            and not _holds_for_other_signs(inquiry, repairs[0])
        ):
            return _ruling(inquiry, repairs, inquiry.goal)
    return None


def _strays(inquiry: Inquiry) -> frozenset[Name]:
    """New quantities that stand on one side only, so that no algebra could remove them."""
    left, right = (names(Rel("=", side, ZERO)) for side in (inquiry.goal.lhs, inquiry.goal.rhs))
    if is_worked_calculus(inquiry.relation):
        return frozenset()
    return inquiry.strangers & (right - left if inquiry.line.link else left ^ right)


def _scope(inquiry: Inquiry) -> list[Sym]:
    """The symbols of the latest lines, any of which the author may have meant."""
    latest = [*inquiry.context.cited(inquiry.line), *reversed(inquiry.context.premises[-14:])]
    return list(dict.fromkeys(each for premise in latest for each in symbols(premise.relation)))[:14]


def _is_small(inquiry: Inquiry, edit: Edit, strays: frozenset[Name]) -> bool:
    """A dropped term is how notes approximate, and a changed lone symbol is how they define."""
    if edit.kind == "term" or (edit.kind == "symbol" and len(edit.path) == 1 and isinstance(edit.old, Sym)):
        return False
    whole_side = edit.kind == "derivative" and len(edit.path) == 1 and not isinstance(edit.old, Sym | Deriv)
    if whole_side and not isinstance(edit.relation.rhs if edit.on_left else edit.relation.lhs, Deriv):
        return False
    if strays and (edit.kind != "symbol" or strays & names(inquiry.meaning(edit.relation))):
        return False
    sides = [inquiry.relation.lhs, inquiry.relation.rhs, edit.relation.lhs, edit.relation.rhs]
    generic = World(inquiry.goal, [])
    vanishes = [generic.holds(inquiry.meaning(Rel("=", each, ZERO))) for each in sides]
    return vanishes[:2] == vanishes[2:] or sides[1] in (ZERO, ZERO_VECTOR)


def _confirmed(inquiry: Inquiry, world: World, edits: Sequence[Edit]) -> list[Repair]:
    """The smallest edits that the kernel confirms, one for each meaning."""
    repairs: list[Repair] = []
    for edit in edits[:MOST_CONFIRMED]:
        if repairs and edit.size > repairs[0].edit.size + 0.25:
            break
        if not any(same_meaning(edit.relation, each.edit.relation) for each in repairs):
            goal = inquiry.meaning(edit.relation)
            if found := inquiry.justification(goal, world, thorough=not repairs and edit is edits[0]):
                repairs.append(Repair(edit, found))
    return repairs


def _is_convincing(inquiry: Inquiry, repair: Repair) -> bool:
    line, relation, edit = inquiry.line, inquiry.relation, repair.edit
    used = [each for each in repair.found.premises if each.line]
    lines = [each.line for each in used if each.line]
    calculus = is_worked_calculus(relation)
    if line.cues & Cue.APPROXIMATE and edit.kind != "sign" and not calculus:
        return False
    if edit.kind == "symbol" and isinstance(edit.old, Sym) and not calculus:
        # Putting one symbol for another is most often a substitution that the prose allows.
        return bool(edit.old.vector and used and line.link and size(relation) >= 7)
    if not used:
        if line.link or calculus:
            return not is_closed(relation.rhs) or calculus
        return size(relation) >= (5 if is_vector(relation.lhs) else 12) and not is_closed(relation.rhs)
    is_cited = any(set(each.labels) & set(line.cites) for each in lines)
    is_near = any(each.problem_number == line.problem_number for each in lines)
    if not (is_near or is_cited or (is_offered(line) and size(relation) >= 9)):
        return False
    if line.link or calculus:
        return not is_closed(relation.rhs) or calculus
    if any(_is_variant(edit.relation, each.relation) for each in used) and len(used) == 1:
        return False
    in_one_display = any(each.formula == line.formula for each in lines)
    return size(relation) >= (5 if is_offered(line) or in_one_display else 8)


def _is_variant(mended: Rel, earlier: Rel) -> bool:
    """The mended line only repeats an earlier one, so the author changed it on purpose."""
    return same_meaning(Rel("=", mended.lhs, mended.lhs), Rel("=", earlier.lhs, earlier.lhs)) and (
        sorted(map(repr, walk(mended.rhs))) == sorted(map(repr, walk(earlier.rhs)))
    )


def _holds_for_other_signs(inquiry: Inquiry, repair: Repair) -> bool:
    premises = [each for each in repair.found.premises if each.is_equation]
    samples = inquiry.world(premises, until_it_holds=False).samples(mixed=True)
    return any(true_at(inquiry.goal, each) for each in samples)


def counterexample(goal: Rel, found: Justification) -> Counterexample | None:
    """Confirmed values against `goal`, with what is opaque taken as a quantity of its own."""

    def plain(tree: Node) -> Node:
        if isinstance(tree, Opaque):
            return Sym(tree.text, tree.vector, tuple(each for each in tree.mentions if variables(each)))
        return rebuild(tree, plain)

    givens: list[Formula] = [
        rebuild(each, plain) for each in (*(p.relation for p in found.premises), *found.conditions)
    ]
    try:
        return refute(rebuild(goal, plain), givens, tries=12)
    except Rejected:
        return None


def _ruling(
    inquiry: Inquiry, repairs: Sequence[Repair], refuted: Rel, rule: rules.Rule = rules.SLIP
) -> Ruling | None:
    line, best = inquiry.line, repairs[0]
    evidence = counterexample(refuted, best.found)
    if evidence is None:
        return None
    reread: Callable[..., Rel | None] = line.reread or (lambda *_: None)
    own = [each.edit for each in repairs if line.own_left or not each.edit.on_left]
    spellings = (
        [spell(each, line.source, reread) for each in own] if inquiry.relation is line.relation else []
    )
    source = "does not follow from {lines}" if any(each.line for each in best.found.premises) else "is false"
    return Ruling(
        Verdict.WRONG,
        f"This {source}, but would hold with {_WORDS[best.edit.kind]}{'' if best.edit.kind == 'inversion' else ' changed'}.",
        best.found.premises,
        rule=rule,
        counterexample=evidence,
        repaired=best.edit.relation,
        spellings=tuple(each for each in spellings if each) if all(spellings) else (),
        fault=best.edit.old.span if best.edit in own else None,
    )
