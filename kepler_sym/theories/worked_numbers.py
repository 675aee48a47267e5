"""The numbers that a worked example puts in for quantities: the 3 of v = 3t is an acceleration."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import replace
from fractions import Fraction

from kepler_sym.terms import (
    ONE,
    PI,
    TWO,
    ZERO,
    Add,
    At,
    Call,
    Deriv,
    Div,
    Integral,
    Limit,
    Matrix,
    Mul,
    Node,
    NonAlgebraic,
    Num,
    Operation,
    Pow,
    Rel,
    Sum,
    Sym,
    Term,
    Unit,
    Vec,
    is_element,
    is_name,
    rebuild,
    swap,
    symbols,
    units_in,
    walk,
)

LARGEST_PURE = 8
"""The largest whole number that laws have in a fraction or beside π."""
TRACELESS = frozenset(map(Fraction, ("1/4", "1/2", "1", "2", "4")))
"""Values that the factors of a law may cancel, as m = 2 does in mv²/2."""
UNIT_LETTERS = frozenset("kgms")
"""In italics, 2 m/s and 2 kg are products of letters."""


def is_figure(term: Node) -> bool:
    """It is made of numbers and units alone."""
    return not any(isinstance(each, Sym | NonAlgebraic) for each in walk(term))


def values_given(relations: Sequence[Rel]) -> list[tuple[Term, Term]]:
    """Each term that is set to a number, with that number. G = c = 1 sets both letters."""
    found: list[tuple[Term, Term]] = []
    following: tuple[Term, Term] | None = None
    for each in reversed(relations):
        value = following[1] if following and following[0] == each.rhs else each.rhs
        is_set = each.op in ("=", "~") and is_figure(value) and not is_figure(each.lhs)
        following = (each.lhs, value) if is_set else None
        found += filter(None, [following])
    return found


def is_traceless(value: Term) -> bool:
    numbers = {abs(each.value) for each in walk(value) if isinstance(each, Num)}
    return bool(numbers) and numbers <= TRACELESS


class Loosened:
    """`relation`, with a new letter for each part that may have any dimension.

    `written` has what each letter replaced. The `twos` stand before two letters, where a law is as likely
    to have a 2 as an example is. A line `in_numbers` may have lost a coefficient of 1 from a lone letter.
    """

    def __init__(self, relation: Rel, declared: Container[Sym], in_numbers: bool = False) -> None:
        self.declared, self.in_numbers = declared, in_numbers
        self.written: dict[Sym, Term] = {}
        self.twos: list[Sym] = []
        self.has_figures = False
        self.relation = self._sides(relation, in_numbers)
        if self.has_figures and not in_numbers:
            self.in_numbers = True
            self.relation = self._sides(relation, False)

    def as_written(self, term: Term) -> Term:
        """The term of the line that a part of `relation` came from."""
        while (again := swap(term, self.written | self._bare(term))) != term:
            term = again
        return term

    def _bare(self, term: Term) -> dict[Term, Term]:
        products = (each for each in walk(term) if isinstance(each, Mul))
        return {each: each.factors[1] for each in products if self._is_unwritten(each.factors[0])}

    def _is_unwritten(self, factor: Term) -> bool:
        return isinstance(factor, Sym) and self.written.get(factor) == ONE and factor.name.startswith("#1")

    def _any(self, term: Term, kind: str = "any") -> Sym:
        letter = Sym(f"#{kind} {len(self.written)}")
        self.written[letter] = term
        return letter

    def _sides(self, relation: Rel, loosen_names: bool) -> Rel:
        def side(term: Term) -> Term:
            if is_name(term) and not loosen_names:
                return self._factor(term, frozenset(), frozenset())
            is_motion = [each.name for each in symbols(term)] == ["t"]
            return self._any(term) if is_motion else self._term(term, frozenset())

        return replace(relation, lhs=side(relation.lhs), rhs=side(relation.rhs))

    def _term(self, term: Term, outer: frozenset[Sym]) -> Term:
        """A side, a term of a sum or an argument. `outer` are the letters that it is multiplied by."""
        if is_figure(term) and not units_in(term):
            self.has_figures |= term not in (ZERO, ONE)
            return term if term == ZERO else self._any(term)
        letters = outer | _letters(term, within_sums=True)
        loose = self._factor(term, letters, outer | _letters(term, within_sums=False), PI in walk(term))
        is_lone = self.in_numbers and len(letters) == 1 and not isinstance(term, Add)
        return Mul((self._any(ONE, "1"), loose)) if is_lone else loose

    def _factor(
        self, term: Term, letters: frozenset[Sym], outer: frozenset[Sym], has_pi: bool = False
    ) -> Term:
        def inner(part: Node) -> Term:
            assert isinstance(part, Term)
            return self._factor(part, letters, outer, has_pi)

        if is_figure(term) and not units_in(term):
            return self._coefficient(term, letters, has_pi)
        match term:
            case Sym() | Unit():
                return term
            case Add(parts):
                return Add(tuple(self._term(each, outer) for each in parts))
            case Vec(parts) if not all(map(is_name, parts)):
                return Vec(tuple(self._term(each, outer) for each in parts))
            case Matrix(entries):
                return replace(term, entries=tuple(self._term(each, frozenset()) for each in entries))
            case Mul(parts):
                return Mul(tuple(self._beside_units(parts, n) or inner(each) for n, each in enumerate(parts)))
            case Pow(base, exponent) if is_figure(exponent):
                return Pow(inner(base), exponent)
            case Pow(base, exponent):
                return Pow(base if is_figure(base) else inner(base), self._argument(exponent))
            case Call(_, arg):
                return replace(term, arg=self._argument(arg))
            case Deriv(arg, style=style) if style != "prime":
                return replace(term, arg=inner(arg))
            case At(arg) if not is_element(term) or arg in self.declared:
                return replace(term, arg=inner(arg))
            case Sum(body, index):
                bound = self._any(index)
                return replace(term, body=inner(swap(body, {index: bound})), var=bound)
            case Integral(body) | Limit(body):
                return replace(term, body=inner(body))
            case Operation(args=(first, *rest)):
                return replace(term, args=(inner(first), *rest))
            case Vec() | Deriv() | At() | NonAlgebraic():
                # A list such as (r, θ), a prime whose variable is a guess, and the aₖ of a series.
                return self._any(term)
        return rebuild(term, inner)

    def _argument(self, term: Term) -> Term:
        is_phase = PI in walk(term) and len(symbols(term)) == 1
        return self._any(term) if is_phase else self._term(term, frozenset())

    def _beside_units(self, factors: Sequence[Term], position: int) -> Term | None:
        """A number with its unit is exact. A unit after letters, as in 3t m/s, labels the whole term."""
        factor = factors[position]
        if isinstance(factor, Unit):
            return factor if position and is_figure(factors[position - 1]) else self._any(factor)
        is_measure = any(isinstance(each, Unit) for each in factors[position + 1 : position + 2])
        return factor if is_measure and is_figure(factor) and not units_in(factor) else None

    def _coefficient(self, number: Term, letters: frozenset[Sym], has_pi: bool) -> Term:
        numerals = [each for each in walk(number) if isinstance(each, Num)]
        if number in (ZERO, ONE) or not numerals:
            return number
        is_plain = all(each.value.denominator == 1 and each.value <= LARGEST_PURE for each in numerals)
        if is_plain and len(letters) > 1:
            if has_pi or isinstance(number, Div) or (number == TWO and len(letters) > 2):
                return number
            if number == TWO and not UNIT_LETTERS.issuperset(each.name for each in letters):
                self.twos.append(self._any(number))
                return self.twos[-1]
        self.has_figures = True
        return self._any(number)


def _letters(term: Node, *, within_sums: bool) -> frozenset[Sym]:
    """The letters that are factors of `term`."""
    match term:
        case Sym():
            return frozenset(symbols(term))
        case Call():
            return frozenset()
        case Add() if not within_sums:
            return frozenset()
        case Pow(part) | Deriv(part) | At(part) | Integral(part) | Sum(part) | Limit(part):
            return _letters(part, within_sums=within_sums)
        case Operation(args=(part, *_)):
            return _letters(part, within_sums=within_sums)
    return frozenset().union(*(_letters(each, within_sums=within_sums) for each in term.children))
