"""A term as a sum of multiples of some letters."""

from __future__ import annotations

from collections.abc import Callable, Collection

from kepler_sym.kernel import add
from kepler_sym.terms import ONE, Add, Div, Mul, Neg, Sym, Term, symbols

Parts = dict[Sym | None, Term]
"""The coefficient of each letter, and under None the rest."""


def linear_parts(term: Term, letters: Collection[Sym]) -> Parts | None:
    """None unless `term` is written as linear in the `letters`."""

    def is_free(part: Term) -> bool:
        return not any(each in letters for each in symbols(part))

    def through(inner: Term, wrap: Callable[[Term], Term]) -> Parts | None:
        parts = linear_parts(inner, letters)
        return parts and {letter: wrap(each) for letter, each in parts.items()}

    match term:
        case _ if is_free(term):
            return {None: term}
        case Sym():
            return {term: ONE}
        case Neg(arg):
            return through(arg, Neg)
        case Div(top, bottom) if is_free(bottom):
            return through(top, lambda each: Div(each, bottom))
        case Mul(parts) if len(holders := [each for each in parts if not is_free(each)]) == 1:
            return through(holders[0], lambda each: Mul((each, *filter(is_free, parts))))
        case Add(terms) if len(
            rows := [*filter(None, (linear_parts(each, letters) for each in terms))]
        ) == len(terms):
            present = dict.fromkeys(letter for row in rows for letter in row)
            return {letter: add(*(row[letter] for row in rows if letter in row)) for letter in present}
    return None
