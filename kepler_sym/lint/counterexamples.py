"""Values that show a line false, beside the premises that it was meant to follow from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from kepler_sym.engine import Counterexample, Effort, Proved, Question, decide, refute
from kepler_sym.lint.consequence import RUN
from kepler_sym.lint.context import NEAR, Premise
from kepler_sym.lint.inquiry import Inquiry, Justification, World
from kepler_sym.lint.integration import with_integrands
from kepler_sym.meaning import WITH_EULER, WITH_IMAGINARY, log_readings, name_of, with_differentials_reversed
from kepler_sym.terms import (
    ONE,
    TIME,
    ZERO,
    Add,
    And,
    At,
    Deriv,
    Formula,
    Integral,
    Mul,
    Node,
    Opaque,
    Rel,
    Sort,
    Sum,
    Sym,
    Term,
    is_vector,
    rebuild,
    subtrees,
    symbols,
    unrounded,
    variables,
    walk,
)


def counterexample(goal: Rel, found: Justification, mended: Rel | None = None) -> Counterexample | None:
    """Confirmed values against `goal`, with what is opaque taken as a quantity of its own.

    An integral, or a value elsewhere, needs more than one point.
    But `mended` is proved, so its right side can stand in for its left.
    """

    def plain(tree: Node) -> Node:
        match tree:
            case Opaque(text, mentions, sort):
                return Sym(text, sort, tuple(filter(variables, mentions)))
            case Deriv(Integral(body, var, None), by, 1):
                return Mul((rebuild(body, plain), Deriv(var, by)))
        return rebuild(tree, plain)

    def spans_points(tree: Node) -> bool:
        return any(isinstance(each, Integral | At) for each in walk(tree))

    stated = [rebuild(each, plain) for each in (*(p.relation for p in found.premises), *found.conditions)]
    givens: list[Formula] = [each for each in stated if not spans_points(each)]
    claim = rebuild(goal, plain)
    if mended and mended.lhs == goal.lhs and (spans_points(claim) or len(givens) < len(stated)):
        claim = rebuild(replace(goal, lhs=mended.rhs), plain)
    answer = refute(Question(unrounded(claim), tuple(givens)))
    steady = [each for each in givens if each not in found.conditions or not variables(each)]
    if answer is None and steady != givens:
        # The sign that the repair supposed of a function would tie its values at all places together.
        answer = refute(Question(unrounded(claim), tuple(steady)))
    return answer.counterexample if answer else None


def may_hold(inquiry: Inquiry, world: World) -> bool:
    """With other signs, or whole numbers, the line may be true, and then it lacks a condition and no more."""
    return (
        any(each.witness.holds_within_rounding() for each in (world, *inquiry.near_worlds()))
        or _holds_for_whole_numbers(inquiry, world)
        or any(world.witness.elsewhere(signs=_late_terms(inquiry)))
        or _solves_a_system(inquiry)
        or _holds_otherwise(inquiry)
        or _holds_with_constants(inquiry, world)
        or _holds_by_custom(inquiry, world)
    )


def _holds_for_whole_numbers(inquiry: Inquiry, world: World) -> bool:
    """A sample takes an integral of a named function whole, so its formula is also tried in its place."""
    spelt_out = with_integrands(inquiry)
    worlds = (world, *([spelt_out.world([])] if spelt_out else []))
    return any(each.witness.holds_for_whole_numbers() for each in worlds)


def _late_terms(inquiry: Inquiry) -> list[Rel]:
    """The first terms of two sums often agree by chance, as when both vanish."""
    sums = (each for each in subtrees(inquiry.relation) if isinstance(each, Sum))
    return [Rel(">", each.var, ONE) for each in sums if inquiry.purpose == "terms"]


def _solves_a_system(inquiry: Inquiry) -> bool:
    """Equations that fix their unknowns are seldom meant together, and were not tried so. But they may be.

    Those about functions, or about a special case, are no system to be solved.
    """
    line, near = inquiry.line, inquiry.context.just_before(inquiry.line)
    system = [
        each for each in near if each.line and line.formula - each.line.formula <= RUN and not each.mended
    ]
    if not system[1:] or any(variables(each.relation) or each.special for each in system):
        return False
    return isinstance(decide(inquiry.question(system, Effort.ALGEBRA)), Proved)


def _holds_otherwise(inquiry: Inquiry) -> bool:
    """With another base of logarithms, Euler's e, an imaginary i or j, or differentials reversed."""
    relation = inquiry.relation
    read = [each.of(relation) for each in (*log_readings([relation]), WITH_EULER, WITH_IMAGINARY)]
    different = (each for each in (*read, with_differentials_reversed(relation)) if each != relation)
    others = (Inquiry(inquiry.line, each, inquiry.context, inquiry.extra) for each in different)
    return any(each.holds_at_a_sample() for each in others)


def _holds_by_custom(inquiry: Inquiry, world: World) -> bool:
    stated = And((inquiry.relation, *(each.relation for each in world.premises)))
    customs = [Premise(each, inquiry.line) for each in _customs(inquiry.relation, symbols(stated))]
    return bool(customs) and inquiry.favouring(dict.fromkeys(customs, 0.0)).holds_at_a_sample()


def _customs(relation: Rel, letters: Sequence[Sym]) -> Iterator[Rel]:
    """What often goes without saying: that the chances p and q add up to 1, and that v is a velocity."""
    chances = tuple(each for each in letters if each.name in ("p", "q") and each.sort is Sort.REAL)
    if len(chances) == 2 and not any(each.of for each in chances):
        yield Rel("=", Add(chances), ONE)
    for rate in subtrees(relation):
        if (
            isinstance(rate, Deriv)
            and rate.order == 1
            and rate.var == TIME
            and _letter(rate.arg) in ("r", "x")
        ):
            speeds = (each for each in symbols(relation) if _letter(each) == "v")
            yield from (Rel("=", each, rate) for each in speeds if each.vector == is_vector(rate))


def _letter(term: Term) -> str:
    name = name_of(term.name) if isinstance(term, Sym) else None
    return name.letter if name and not name.subscript else ""


def _holds_with_constants(inquiry: Inquiry, world: World) -> bool:
    """A letter may vary in another part of the text. Where nothing near differentiates it, it need not."""
    if not any(isinstance(each, Deriv) for each in subtrees(inquiry.goal)):
        return False
    stated = [each.relation for each in world.premises if each.line]
    near = subtrees(And((inquiry.relation, *stated, *inquiry.context.written[-NEAR:])))
    rated = {each.arg for each in near if isinstance(each, Deriv)}
    rated.update(
        name for each in subtrees(inquiry.relation) if isinstance(each, Deriv) for name in symbols(each)
    )
    rated.update(each.var for each in subtrees(inquiry.relation) if isinstance(each, Integral))
    named = {each.lhs for each in (inquiry.relation, *stated)}
    still = [
        Premise(Rel("=", Deriv(name, by), ZERO), inquiry.line, special=True)
        for name in symbols(And((inquiry.relation, *stated)))
        if name.of and not name.vector and name not in rated | named
        for by in variables(name)
    ]
    if not still:
        return False
    asked = inquiry.favouring(dict.fromkeys(still, 0.0))
    return asked.holds_at_a_sample()
