"""Expressions that the prose makes into equations."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Protocol

from kepler_sym.documents import Math
from kepler_sym.notation import COMPARISONS, Layout, Side, Statement, Token, names_in, tokenize

_MARK = re.compile(r"\x01([0-9]+)\x02")
_REWRITTEN = re.compile(
    r"(?:(?:and|or|now|then|so) )*(?:"
    r"(?:(?:which|this|that|it)(?: expression| result)? )?(?:\w+ )?"
    r"(?:(?:simplifies|reduces|expands|factors|factori[sz]es) (?:to|as|into)|becomes|equals|is equal to)|"
    r"(?:after |on |upon |by )?(?:expanding|simplifying|factoring|factori[sz]ing|multiplying out|collecting)"
    r"(?: (?:the|this|it|out|like|terms|squares?|products?|brackets?|parenthes[ie]s|expression|further))*"
    r" (?:(?:this |it )?(?:gives|yields|leaves|becomes)(?: us)?|we (?:get|obtain|find|have)))"
)
_PART = re.compile(r"numerator|denominator|integrand|sum|term\b|left|right|latter|former|integral|exponent")
_SIDE_NAMED = re.compile(
    r"\x01([0-9]+)\x02[^\x01]{0,12}?(?:[Cc]all|[Dd]enote) "
    r"(?:its|the) right(?:[- ]hand)? side(?: by)? \x01([0-9]+)\x02"
)
_EXPRESSED = re.compile(r"\b(?:[Ee]xpress|[Ww]rit)(?:e|ing)? \x01([0-9]+)\x02 as \x01([0-9]+)\x02")


class _Formula(Protocol):
    math: Math
    layout: Layout
    unit: int
    hint: str


def go_on_with_chains(entries: Sequence[_Formula], words: str) -> None:
    """A display with no sign, after "expanding gives", is equal to the end of the display before it."""
    marks = list(_MARK.finditer(words))
    for before, mark in pairwise(marks):
        earlier, entry = entries[int(before[1])], entries[int(mark[1])]
        if not (earlier.math.display and entry.math.display) or earlier.unit != entry.unit:
            continue
        lead = " ".join(re.findall(r"\w+", words[before.end() : mark.start()].lower()))
        own, others = entry.layout.statements, earlier.layout.statements
        if len(lead) > 100 or not _REWRITTEN.fullmatch(lead) or _PART.search(lead):
            continue
        if len(own) != 1 or len(others) != 1 or own[0].signs or own[0].before:
            continue
        new, old = own[0].sides[0].tree, others[0].sides[-1].tree
        is_exact = all(COMPARISONS.get(sign.text) == "=" for sign in others[0].signs[-1:])
        if new and old and is_exact and set(names_in(new)) <= set(names_in(old)) and old.kind != "number":
            _put_before(own[0], Side(entry.math.latex, []), "=")


def name_right_sides(entries: Sequence[_Formula], words: str) -> None:
    """After "call its right side h", h is defined by it. Of xₙ₊₁ = xₙ², it is the function x²."""
    for found in _SIDE_NAMED.finditer(words):
        entry, naming = entries[int(found[1])], entries[int(found[2])]
        statements, name = entry.layout.statements, naming.math.latex
        named = [tree for each in naming.layout.statements for tree in each.trees]
        if len(statements) != 1 or len(statements[0].trees) != 2 or [each.kind for each in named] != ["name"]:
            continue
        left, right = statements[0].trees
        tokens = statements[0].sides[1].tokens
        earlier = {each for each in names_in(right) if each.subscript and each.stem() == left.name.stem()}
        if left.name.subscript and len(earlier) == 1:
            letter = left.name.letter
            name, tokens = f"{name}({letter})", _without_subscripts(tokens, letter)
        definition = Statement([Side(entry.math.latex, tokens)], [], [])
        _put_before(definition, Side(name, tokenize(name)), ":=")
        for side in definition.sides:
            side.parse()
        statements.append(definition)


def express_names(entries: Sequence[_Formula], words: str) -> None:
    """After "we express g as S/h", that is an equation."""
    for found in _EXPRESSED.finditer(words):
        named, entry = entries[int(found[1])], entries[int(found[2])]
        both = [*named.layout.statements, *entry.layout.statements]
        trees = [tree for each in both for tree in each.trees]
        if len(both) == len(trees) == 2 and not any(each.signs for each in both):
            # Two names are two notations for one thing, and so are x and x(t).
            is_new = set(names_in(trees[0])).isdisjoint(names_in(trees[1]))
            if trees[0].kind == "name" and trees[1].kind in ("sum", "product", "fraction") and is_new:
                _put_before(both[1], both[0].sides[0], ":=")


def _put_before(statement: Statement, side: Side, sign: str) -> None:
    start = statement.sides[0].tokens[0].start
    statement.sides.insert(0, side)
    statement.signs, statement.rows = [Token("relation", sign, start, start)], [0]


def _without_subscripts(tokens: Sequence[Token], letter: str) -> list[Token]:
    kept: list[Token] = []
    depth, skipping = 0, False
    for token in tokens:
        if skipping:
            depth += (token.text == "{") - (token.text == "}")
            skipping = depth > 0
        elif token.kind == "_" and kept and kept[-1].text == letter:
            skipping = True
        else:
            kept.append(token)
    return kept
