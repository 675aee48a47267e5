"""What the formulas in force say of the particular values and terms that a line speaks of."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from kepler_sym.documents import Cue
from kepler_sym.engine import values_of
from kepler_sym.lint.context import Context, Premise
from kepler_sym.lint.forms import is_offered
from kepler_sym.meaning import Line, SequenceTerm
from kepler_sym.notation import to_latex
from kepler_sym.terms import ZERO, At, Deriv, NonAlgebraic, Rel, Sym, subtrees, swap, symbols, variables


def instances(line: Line, relation: Rel, context: Context) -> list[Premise]:
    return [*_values(relation, context), *_terms(line, relation, context)]


def _values(relation: Rel, context: Context) -> Iterator[Premise]:
    """The values, such as r(θ = 0), that a relation speaks of, by the latest lines that give them."""
    if any(isinstance(each, At) for each in subtrees(relation)):
        latest = [each for each in reversed(context.premises) if each.is_equation]
        for value, n in values_of(relation, [each.relation for each in latest], to_latex):
            yield Premise(value, latest[n].line, mended=latest[n].mended)


def _terms(line: Line, relation: Rel, context: Context) -> Iterator[Premise]:
    """Eₙ₊₁ or E₂, by the latest formula for Eₙ. One often leaves out the first term, or every other."""
    for term in (each for each in line.sequence_terms if each.symbol in symbols(relation)):
        is_given_here = relation.lhs == term.symbol and not (line.link or is_offered(line))
        if term.position == ZERO or is_given_here or not (found := _formula(term, line, context)):
            continue
        formula, index = found
        # After Eₙ, the k of Eₖ is more likely "kinetic".
        is_an_index = all(each == index or each.name in ("m", "n") for each in symbols(term.position))
        if is_an_index and term.symbol not in symbols(formula.relation):
            value = swap(formula.relation.rhs, {index: term.position})
            is_special = formula.special or not symbols(term.position)
            yield replace(formula, relation=Rel("=", term.symbol, value), special=is_special, wide=None)


def _formula(term: SequenceTerm, line: Line, context: Context) -> tuple[Premise, Sym] | None:
    """The latest equation for the general term, and its index, if that index enters only as it is written."""
    for premise in reversed(context.premises):
        source = premise.line
        if not source or source.section != line.section or source.cues & Cue.SPECIAL_CASE:
            continue
        for symbol, sequence, index in source.sequence_terms if premise.is_equation else ():
            is_its_formula = sequence == term.sequence and symbol == premise.relation.lhs
            if is_its_formula and isinstance(index, Sym) and _shows(index, premise, context):
                return premise, index
    return None


def _shows(index: Sym, formula: Premise, context: Context) -> bool:
    value = formula.relation.rhs
    tied = {each.relation.lhs for each in context.premises if index in symbols(each.relation)}

    def hides_it(letter: Sym) -> bool:
        return letter in tied or index in variables(letter) or index.name in letter.name.partition("_")[2]

    return (
        index in symbols(value)
        and not any(isinstance(each, NonAlgebraic | At | Deriv) for each in subtrees(value))
        and not any(hides_it(each) for each in symbols(value) if each != index)
    )
