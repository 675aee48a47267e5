"""Relations whose truth turns on a convention that the text may not share."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from kepler_sym.documents import Cue
from kepler_sym.meaning.usage import argument_name
from kepler_sym.notation import Name, Syntax, descend, differentials, factors, unbracketed
from kepler_sym.terms import (
    EULER,
    PI,
    Call,
    Const,
    Deriv,
    Differential,
    Div,
    Integral,
    Mul,
    Neg,
    Node,
    Num,
    Operation,
    Rel,
    Sym,
    is_operator,
    symbols,
    units_in,
    variables,
    walk,
)

_YEAR = re.compile(r"yr|year|ly")
_MOST_DIGITS_OF_A_YEAR = 4
_ANGLES = ("\\theta", "\\phi", "\\varphi", "x", "t")
_CHANGES = ("\\delta", "\\Delta")
_PHRASE = re.compile(r" (?:of|in|at|on|to|from|for|with) ?\}$")


def conventional_doubts(relation: Rel) -> Iterator[str]:
    nodes = list(walk(relation))
    if not any(isinstance(node, Deriv | Integral) for node in nodes):
        for node in nodes:
            is_ambiguous = isinstance(node, Call) and node.name in ("arccot", "arcsec", "arccsc")
            if is_ambiguous and (symbols(node) or any(isinstance(each, Neg) for each in walk(node))):
                yield "authors differ on the range of this inverse function at negative numbers"
    for first, second in (pair for node in nodes if isinstance(node, Mul) for pair in pairwise(node.factors)):
        if isinstance(first, Sym) and _PHRASE.search(first.name):
            yield "the words and the letter after them may be one name"
        if isinstance(first, Sym) and first.name in _CHANGES and isinstance(second, Sym):
            yield f"{first.name} may mark a change in the letter after it"
        if is_operator(first) and isinstance(second, Operation) and second.name == "binomial":
            yield "the binomial coefficient may be a column"
        is_wave = isinstance(first, Call) and first.name in ("sin", "cos") and not variables(first)
        if is_wave and _is_an_angle(second) and not any(map(_is_an_angle, walk(first))):
            yield "it is not clear where the function's argument ends"
    if EULER in nodes and any(each.name == "e" for each in symbols(relation)):
        yield "e may be Euler's number throughout"
    if any(
        isinstance(inner, Differential) for node in nodes if isinstance(node, Deriv) for inner in walk(node)
    ):
        yield "d may be a function"
    if any(_YEAR.search(unit.text) for unit in units_in(relation)):
        written = (node.text or str(node.value) for node in nodes if isinstance(node, Num))
        digits = (re.sub(r"\D", "", each.partition("\\")[0]).strip("0") for each in written)
        if any(len(each) > _MOST_DIGITS_OF_A_YEAR for each in digits):
            yield "there are years of several lengths"


def doubts_by_cues(relation: Rel, sign: str, cues: Cue) -> Iterator[str]:
    if (
        sign == "\\equiv"
        and cues & Cue.OTHER_ARITHMETIC
        and not any(isinstance(each, Call | Div) for each in walk(relation))
    ):
        yield "it may be a congruence"
    if cues & Cue.OTHER_ALGEBRA and EULER in walk(relation) and not symbols(relation):
        yield "e may be the identity of a group"


def _is_an_angle(term: Node) -> bool:
    return term == PI or (isinstance(term, Sym) and term.name in _ANGLES)


def sets_a_scale(relation: Rel) -> bool:
    """A whole number is equated with a constant, and nothing is worked out: 1 = 2π."""
    right = relation.rhs.factors if isinstance(relation.rhs, Mul) else (relation.rhs,)
    is_whole = all(
        isinstance(each, Const) or (isinstance(each, Num) and not each.text)
        for each in (relation.lhs, *right)
    )
    is_lone = sum(isinstance(each, Num) for each in right) < 2
    return relation.op == "=" and isinstance(relation.lhs, Num) and is_whole and is_lone


def between_states(trees: Sequence[Syntax], sources: Sequence[str]) -> set[Syntax]:
    """The integrals whose limits name two states, and are no values of the variable.

    So it is if dU and dS have the same limits, or if a limit is also the subscript or the argument of U.
    """
    nodes = [(node, source) for tree, source in zip(trees, sources, strict=True) for node in descend(tree)]
    groups: defaultdict[tuple[str, ...], dict[Syntax, Name]] = defaultdict(dict)
    for node, source in nodes:
        is_plain = node.kind == "integral" and all(each.kind in ("name", "number") for each in node.parts[1:])
        if is_plain and node.parts[1:] and (name := argument_name(differentials(node.parts[0])[0].parts[0])):
            groups[tuple(source[each.start : each.end] for each in node.parts[1:])][node] = name
    found: set[Syntax] = set()
    for limits, group in groups.items():
        outermost = {
            node: name
            for node, name in group.items()
            if not any(other is not node and node in descend(other) for other in group)
        }
        names = set(outermost.values())
        is_bare = any(node.parts[0].kind == "differential" for node in outermost)
        is_mixed = len(names) > 1 and (is_bare or all(name.letter.isupper() for name in names))
        if is_mixed or all(any(_is_at(node, names, each) for node, _ in nodes) for each in limits):
            found.update(group)
    return found


def _is_at(node: Syntax, names: set[Name], state: str) -> bool:
    first, *rest = factors(node)
    if rest and first.name in names and rest[0].kind == "bracket":
        inner = unbracketed(rest[0])
        return state == (inner.name.latex if inner.kind == "name" else str(inner.value))
    return node.name.subscript == state and node.name.stem() in names
