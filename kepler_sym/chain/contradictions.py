"""Formulas in the prose that the verified lines contradict."""

from __future__ import annotations

import linecache
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from kepler_sym.chain.errors import DerivationError
from kepler_sym.chain.markup import paragraphs
from kepler_sym.chain.step import Page
from kepler_sym.engine import Effort, Proved, Question, decide, refute, written_unknowns
from kepler_sym.kernel import Rejected, conjuncts
from kepler_sym.meaning import assertions
from kepler_sym.notation import Unreadable, to_plain
from kepler_sym.terms import (
    And,
    Comparison,
    Formula,
    Implies,
    Num,
    Rel,
    Unit,
    is_name,
    subtrees,
    symbols,
    variables,
)

_DENIALS: dict[Comparison, Comparison] = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}

_ALGEBRA = (
    r"(?:simplif|multipl|divid|expand|rearrang|factor|collect|gather|cancel|solv|combin|rewrit|substitut|"
    r"differentiat|integrat|squar|add|subtract|work|writ|tid)\w*"
    r"(?: (?:out|up|through|together|it|this|that|these|them|both sides|like terms|"
    r"the (?:terms|brackets?|equations?|fractions?|product|square|(?:left|right)(?: side)?)))*"
)
_NO_CASE = re.compile(
    r"\bfor (?:(?:this|that|these|those|the same) reasons?|simplicity|brevity|clarity|convenience|"
    r"completeness|reference|later use|short|the record)\b|"
    rf"\b(?:if|when) (?:(?:we|you|one)(?: now| then)? |(?:it|this|that) is )?{_ALGEBRA}"
    r"(?= ?(?:[,:]|$|(?:we|you|one|it|this)\b|(?:by|for) $))",
    re.IGNORECASE,
)
"""Words that open like a case, and only give a reason or name a step. "If we add a moon" is a case."""


def contradictions(prose: str, pages: Sequence[Page]) -> Iterator[tuple[str, str]]:
    """The LaTeX of each formula that a line contradicts and none bears out, and the complaint."""
    for words, formulas in paragraphs(prose) if "$" in prose else ():
        for latex, is_concluded in assertions([_NO_CASE.sub("then", each) for each in words], formulas):
            readings = [(claim, page) for page in pages for claim in _claims(latex, page)]
            cases = (claim for claim, page in readings if claim not in _lines(claim, page))
            if not is_concluded and any(map(_is_like_a_case, cases)):
                break
            for claim, page in readings:
                line = next((each for each in _lines(claim, page) if _clash(claim, each, page)), None)
                if line and not any(_is_borne_out(claim, other) for same, other in readings if same == claim):
                    yield latex, f"the prose says {to_plain(claim)}, but a verified line is {to_plain(line)}"
                    break


def place_of(latex: str, file: str, first_line: int = 1) -> str:
    """The first line of `file` from there on that holds the formula, however its backslashes are typed."""

    def squeezed(text: str) -> str:
        return "".join(text.replace("\\", "").split())

    lines = enumerate(linecache.getlines(file)[first_line - 1 :], first_line)
    found = (number for number, line in lines if f"${squeezed(latex)}$" in squeezed(line))
    return f"{file}:{next(found, first_line)}"


def _claims(latex: str, page: Page) -> list[Rel]:
    """Its exact relations between the page's symbols. A measured number belongs to an example."""
    try:
        formula = page.reader.glance(latex)
    except (Unreadable, Rejected, DerivationError):
        return []
    return [
        each
        for each in conjuncts([formula])
        if isinstance(each, Rel)
        and each.op != "~"
        and symbols(each)
        and all(name.name in page.context.symbols for name in symbols(each))
        and not any(
            isinstance(part, Unit) or (isinstance(part, Num) and part.text) for part in subtrees(each)
        )
    ]


def _is_like_a_case(claim: Rel) -> bool:
    """θ = 0, e < 1 and r = a name a case, even where no word says so. It lasts to the paragraph's end."""
    sides = (claim.lhs, claim.rhs)
    return not all(map(symbols, sides)) or all(map(is_name, sides))


def _lines(claim: Rel, page: Page, has_conditions: bool = False) -> list[Rel]:
    """The relations that speak of what `claim` does, among the page's lines and those that they cite."""
    own, found = set(symbols(claim)), list[Formula]()
    for step in (*page.steps, *(each for line in page.steps for each in line.uses)):
        formula = step.formula
        while has_conditions and isinstance(formula, Implies):
            formula = formula.consequence
        found += conjuncts([formula])
    return [
        each
        for each in dict.fromkeys(found)
        if isinstance(each, Rel) and (each.lhs == claim.lhs or set() < set(symbols(each)) <= own)
    ]


def _with_context(claim: Rel, line: Rel, page: Page) -> tuple[Formula, ...]:
    """The line, the signs of the symbols, and the definitions of constants that tie the two together."""
    present = set(symbols(And((claim, line))))
    meanings = (each.step for name, each in page.context.meanings.items() if name in present)
    definitions = (each.formula for each in meanings if each and not variables(each.formula))
    ties = (each for each in definitions if present.issuperset(symbols(each)))
    signs = (each.statement for each in page.context.about([claim, line]))
    return tuple(dict.fromkeys([line, *ties, *(each for each in signs if isinstance(each, Rel))]))


def _clash(claim: Rel, line: Rel, page: Page) -> bool:
    """They cannot both hold; or they are two different formulas for one thing, in the same unknowns."""
    if claim == line:
        return False
    premises = _with_context(claim, line, page)
    is_rival = (claim.op, claim.lhs) == ("=", line.lhs) and line.op == "="
    try:
        if is_rival and set(written_unknowns(claim)) == set(written_unknowns(line)):
            return refute(Question(claim, premises)) is not None
    except Rejected:
        return False
    denial = replace(claim, op=_DENIALS[claim.op])
    return isinstance(decide(Question(denial, premises, effort=Effort.TACTICS)), Proved)


def _is_borne_out(claim: Rel, page: Page) -> bool:
    """A page may treat several cases, or hold an exact line beside its approximation."""
    questions = (
        Question(claim, _with_context(claim, line, page), effort=Effort.SIGNS)
        for line in _lines(claim, page, has_conditions=True)
    )
    return any(isinstance(decide(each), Proved) for each in questions)
