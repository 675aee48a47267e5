"""A line in wider mathematics: no sample point can speak for it, so it is put to the engine as written."""

from __future__ import annotations

from kepler_sym.documents import Cue
from kepler_sym.engine import (
    REMAINDERS,
    Aspect,
    Effort,
    Granted,
    Proved,
    Question,
    Refuted,
    binders,
    decide,
    is_wide,
)
from kepler_sym.lint.consequence import RUN, proved
from kepler_sym.lint.context import Premise
from kepler_sym.lint.forms import is_offered
from kepler_sym.lint.inquiry import Inquiry, Justification
from kepler_sym.lint.rules import broken_step
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.terms import (
    At,
    Node,
    Opaque,
    Rel,
    Sort,
    Sym,
    free_symbols,
    is_element,
    operations,
    subtrees,
    symbols,
    variables,
)

MOST_PREMISES = 6


def needs_theories(inquiry: Inquiry) -> bool:
    """Whether the line, or a line that it may use, has parts that its samples take as unknowns."""
    if is_wide(inquiry.relation):
        return True
    hidden = (each for each in _near(inquiry) if each.wide and _has_unknowns(each.relation))
    return is_offered(inquiry.line) and any(hidden) and not inquiry.is_definition()


def _has_unknowns(relation: Rel) -> bool:
    return any(isinstance(each, Opaque) for each in subtrees(relation))


def _names(relation: Node) -> set[object]:
    sequences = (each.arg for each in subtrees(relation) if is_element(each))
    return {
        *(each for each in free_symbols(relation) if not each.variable),
        *sequences,
        *operations(relation, "ket"),
    }


def _near(inquiry: Inquiry) -> list[Premise]:
    """The latest equations that are linked to the line by their letters, and the matrices that it names."""
    line, present = inquiry.line, _names(inquiry.relation)
    found: list[Premise] = []
    for each in (*inquiry.extra, *reversed(inquiry.context.premises)):
        written = each.wide or each.relation
        if (
            each.line
            and each.is_equation
            and each.line.section == line.section
            and len(found) < MOST_PREMISES
        ):
            is_named = written.lhs in present and not any(
                (other.wide or other.relation).lhs == written.lhs for other in found
            )
            is_recent = (
                line.formula - each.line.formula <= RUN and each.line.problem_number == line.problem_number
            )
            if (is_named and not each.special) or (is_recent and present & _names(written)):
                found.append(each)
                present |= _names(written)
    return found[::-1]


def _question(inquiry: Inquiry, premises: list[Premise], effort: Effort) -> Question:
    written = [each.wide or each.statement for each in premises]
    present = {name for each in (inquiry.relation, *written) for name in symbols(each)}
    notation = (each.relation for each in inquiry.notation if present.issuperset(symbols(each.relation)[:1]))
    signs = (each.relation for each in inquiry.signs if each.line and not is_wide(each.wide or each.relation))
    return Question(
        inquiry.relation, tuple(written), Granted.CONDITIONS, effort, tuple(notation), tuple(signs)
    )


def as_written(inquiry: Inquiry) -> Ruling | None:
    """A proof of the line alone, or else from as few of the lines near it as will do."""
    near = _near(inquiry)
    definitions = [each for each in near if isinstance((each.wide or each.relation).lhs, Sym | At)]
    tries = [list[Premise]()] * is_wide(inquiry.relation) + [
        each for each in (near[-1:], definitions, near) if each
    ]
    for premises in (each for n, each in enumerate(tries) if each not in tries[:n]):
        answer = decide(_question(inquiry, premises, Effort.TACTICS))
        if isinstance(answer, Proved):
            signs = (each for each in inquiry.signs if each.line and each.relation in answer.used)
            if inquiry.line.readings:
                return Ruling(
                    Verdict.UNDECIDED,
                    f"It holds as it was read, but perhaps not {inquiry.line.readings[0].when}.",
                )
            return proved(Justification((*premises, *signs), answer.conditions))
    return None


def worked_wrongly(inquiry: Inquiry) -> Ruling | None:
    """A sum, a limit or the like is worked out, with nothing unknown in it, and the answer is false."""
    line, relation = inquiry.line, inquiry.relation
    left, right = _names(relation.lhs), _names(relation.rhs)
    is_expansion = bool(operations(relation, *REMAINDERS))
    is_explicit = not any(each.of or each.sort is Sort.OPERATOR for each in symbols(relation))
    is_explicit &= not operations(relation, "ket", "mean", "variance", "covariance")
    if not is_wide(relation) or not is_explicit or left != right or (relation.op != "=" and not is_expansion):
        return None
    is_doubtful = (
        line.unsure
        or line.cues & (Cue.SPECIAL_CASE | Cue.QUESTION)
        or (line.cues & Cue.APPROXIMATE and not is_expansion)
    )
    is_equation = (
        (left or variables(relation.lhs))
        and not is_expansion
        and not (line.link and variables(relation.lhs) == variables(relation.rhs))
        and not binders(relation.lhs)
    )
    if is_doubtful or is_equation or (binders(relation.lhs) and binders(relation.rhs)) or _near(inquiry):
        return None
    answer = decide(_question(inquiry, [], Effort.FULL))
    if not isinstance(answer, Refuted) or not answer.counterexample:
        return None
    if answer.aspect == Aspect.COEFFICIENT:
        return Ruling(
            Verdict.WRONG,
            "The series of the two sides differ in a term that is written.",
            rule=broken_step.RULE,
        )
    message = "The two sides differ, though nothing in this step is unknown."
    return Ruling(Verdict.WRONG, message, rule=broken_step.RULE, counterexample=answer.counterexample)
