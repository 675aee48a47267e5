"""Polynomials in letters that do not commute, and the rewriting of them by known relations.

Whatever `Relations` holds is got from what it was told by multiplying on either side and subtracting.
It divides only by numbers, so it needs no condition.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple, TypeAlias

from kepler_sym.kernel import TooLarge, add, mul
from kepler_sym.terms import IMAGINARY, Num, Term, remembered

MOST_TERMS, MOST_REWRITES, MOST_RULES = 4000, 20_000, 60


class Letter(NamedTuple):
    """An adjoint is both transposed and conjugated."""

    term: Term
    transposed: bool = False
    conjugated: bool = False


Word: TypeAlias = tuple[Letter, ...]
Polynomial: TypeAlias = dict[tuple[Word, tuple[Term, ...]], Fraction]
"""The rational weight of each word with its sorted scalar factors, among which i stands once at most."""


def monomial(word: Word = (), *scalars: Term, weight: Fraction | int = 1) -> Polynomial:
    units = scalars.count(IMAGINARY)
    rest = [each for each in scalars if each != IMAGINARY] + [IMAGINARY] * (units % 2)
    return (
        {(word, tuple(sorted(rest, key=spelling))): Fraction(weight * (-1) ** (units // 2))} if weight else {}
    )


spelling = remembered(1 << 12)(repr)


def total(parts: Iterable[Polynomial]) -> Polynomial:
    found: Polynomial = {}
    for part in parts:
        for key, weight in part.items():
            found[key] = found.get(key, Fraction(0)) + weight
        if len(found) > MOST_TERMS:
            raise TooLarge("a product of operators has too many terms")
    return {key: weight for key, weight in found.items() if weight}


def product(a: Polynomial, b: Polynomial) -> Polynomial:
    return total(monomial(u + v, *s, *t, weight=x * y) for (u, s), x in a.items() for (v, t), y in b.items())


def difference(a: Polynomial, b: Polynomial) -> Polynomial:
    return total([a, product(monomial(weight=-1), b)])


def words_of(polynomial: Polynomial) -> list[Word]:
    return list(dict.fromkeys(word for word, _ in polynomial))


def coefficient(polynomial: Polynomial, word: Word) -> Term:
    return add(
        *(mul(Num(weight), *scalars) for (each, scalars), weight in polynomial.items() if each == word)
    )


def rank(word: Word) -> tuple[int, int, list[tuple[bool, bool, str]]]:
    """Rewriting lowers this: longer words go first, then those with more adjoints, and a a† before a† a."""
    return (
        len(word),
        sum(each.transposed for each in word),
        [(not a, b, spelling(term)) for term, a, b in word],
    )


class Relations:
    """Each rule replaces a word by lower ones. `rest` holds what is known to vanish, and gave no rule."""

    def __init__(self) -> None:
        self.rules: dict[Word, Polynomial] = {}
        self.rest: list[Polynomial] = []
        self._rewrites = 0

    def reduced(self, polynomial: Polynomial) -> Polynomial:
        done: list[Polynomial] = []
        while polynomial:
            word = max(words_of(polynomial), key=rank)
            factor: Polynomial = {
                ((), scalars): weight for (each, scalars), weight in polynomial.items() if each == word
            }
            polynomial = {key: weight for key, weight in polynomial.items() if key[0] != word}
            if (replacement := self._rewritten(word)) is None:
                done.append(product(factor, monomial(word)))
            else:
                polynomial = total([polynomial, product(factor, replacement)])
        return total(done)

    def _rewritten(self, word: Word) -> Polynomial | None:
        self._rewrites += 1
        if self._rewrites > MOST_REWRITES:
            raise TooLarge("the operators take too long to put in order")
        for start, stop in combinations(range(len(word) + 1), 2):
            if (replacement := self.rules.get(word[start:stop])) is not None:
                return product(product(monomial(word[:start]), replacement), monomial(word[stop:]))
        return None

    def learn(self, zeros: Iterable[Polynomial], longest: int) -> None:
        """Take in some relations, and what their overlaps of up to `longest` letters imply."""
        waiting = list(zeros)
        for zero in waiting:
            if not (zero := self.reduced(zero)):
                continue
            lead = max(words_of(zero), key=rank)
            (scalars, weight), *others = [(key[1], each) for key, each in zero.items() if key[0] == lead]
            if not lead or others or not set(scalars) <= {IMAGINARY} or len(self.rules) >= MOST_RULES:
                self.rest += [zero] * (zero not in self.rest)
                continue
            inverse = monomial((), *scalars * 3, weight=1 / weight)
            for old in [each for each in self.rules if _holds(each, lead)]:
                waiting.append(difference(monomial(old), self.rules.pop(old)))
            self.rules[lead] = difference(monomial(lead), product(inverse, zero))
            for other in self.rules:
                waiting += [*self._overlaps(lead, other, longest), *self._overlaps(other, lead, longest)]

    def _overlaps(self, first: Word, second: Word, longest: int) -> Iterator[Polynomial]:
        for shared in range(1, min(len(first), len(second))):
            if first[-shared:] == second[:shared] and len(first) + len(second) - shared <= longest:
                one = product(self.rules[first], monomial(second[shared:]))
                yield difference(one, product(monomial(first[:-shared]), self.rules[second]))


def _holds(word: Word, part: Word) -> bool:
    return any(word[start : start + len(part)] == part for start in range(len(word)))
