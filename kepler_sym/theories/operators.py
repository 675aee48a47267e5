"""Operators, abstract matrices and bra-kets.

A claim holds if, once the givens have rewritten it, the coefficient of every word vanishes. That is a claim
about numbers, among which each bracket, trace and determinant is a symbol. The converse may fail, so a
counterexample comes from a model instead.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import pairwise

from kepler_sym.kernel import Rejected, add, mul
from kepler_sym.prover import number_of
from kepler_sym.terms import (
    IMAGINARY,
    ONE,
    ZERO,
    Abs,
    Add,
    And,
    At,
    Call,
    Deriv,
    Div,
    Matrix,
    Mul,
    Neg,
    Node,
    Num,
    Opaque,
    Operation,
    OperationName,
    Pow,
    Rel,
    Root,
    Sort,
    Sym,
    Term,
    canonical,
    is_operator,
    is_vector,
    number,
    operations,
    rebuild,
    stand_in,
    subtrees,
    swap,
    symbols,
    variables,
)
from kepler_sym.theories.complex_numbers import is_complex
from kepler_sym.theories.words import (
    Letter,
    Polynomial,
    Relations,
    Word,
    coefficient,
    difference,
    monomial,
    product,
    rank,
    total,
    words_of,
)

HIGHEST_POWER = 16
POSITIONS = ("x", "y", "z", "r", "q")
_UNIT = monomial()


def has_operators(tree: Node) -> bool:
    """Whether it speaks of an operator or a matrix whose entries are not written out."""
    return any(_is_letter(each) for each in subtrees(tree))


def with_named_operators(relations: Sequence[Rel]) -> Sequence[Rel]:
    """The claim and the givens. A letter that a given sets to an operator is one: V, in V = kx²."""
    for given in relations[1:]:
        letters = [] if has_operators(given.lhs) or given.op != "=" else symbols(given.lhs)
        is_solved = len(letters) == 1 and not letters[0].vector and not letters[0].variable
        brackets = operations(given.rhs, "tr", "det", "commutator", "anticommutator")
        is_named = has_operators(swap(given.rhs, dict.fromkeys(brackets, ONE)))
        if is_solved and is_named and not operations(given.rhs, "ket"):
            named = {letters[0]: replace(letters[0], sort=Sort.OPERATOR)}
            return with_named_operators([swap(each, named) for each in relations])
    return relations


def _may_not_commute(everything: Node) -> bool:
    """Whether a position stands as a plain number, though it is in a commutator or d/dx acts on it."""
    inside = subtrees(everything)
    numbers = [
        name
        for bracket in operations(everything, "commutator")
        for each in bracket.args
        if not has_operators(each)
        for name in symbols(each)
    ]
    acted_on = {
        name for each in inside if isinstance(each, Opaque) and is_operator(each) for name in each.mentions
    }
    factors = (part for each in inside if isinstance(each, Mul) for part in each.factors)
    return any(each.name in POSITIONS or variables(each) for each in numbers) or any(
        acted_on.intersection(variables(each)) for each in factors if not has_operators(each)
    )


def _is_letter(tree: Node) -> bool:
    return _is_ket(tree) or (isinstance(tree, Sym | Opaque) and tree.sort is Sort.OPERATOR)


def _is_ket(tree: Node) -> bool:
    return isinstance(tree, Operation) and tree.name == "ket"


def _flipped(word: Word, conjugated: bool) -> Word:
    return tuple(Letter(term, not a, b != conjugated) for term, a, b in reversed(word))


def _spelt(word: Word) -> Term:
    names: dict[tuple[bool, bool], OperationName] = {
        (True, True): "adjoint",
        (True, False): "transpose",
        (False, True): "conjugate",
    }
    factors = (Operation(names[a, b], (term,), Sort.OPERATOR) if a or b else term for term, a, b in word)
    return mul(*factors) if word else Operation("identity", sort=Sort.OPERATOR)


class _NotANumber(Rejected):
    pass


class Algebra:
    """The `givens` must all hold operators. `numbers` gathers what they imply about numbers."""

    def __init__(self, givens: Sequence[Rel], claim: Rel, unreal: Collection[Sym]) -> None:
        everything = And((claim, *givens))
        if _may_not_commute(everything):
            raise Rejected("a quantity that may not commute is not declared an operator")
        self.unreal, self.relations = unreal, Relations()
        self.is_complex = bool(operations(everything, "adjoint", "ket")) or is_complex(everything, unreal)
        self.numbers: list[Rel] = []
        self._inverses: list[Polynomial] = []
        equations = [each for each in givens if each.op == "="]
        self.stated = [self._gap(each) for each in equations]
        longest = max(map(len, words_of(total([self._gap(claim), *self.stated]))), default=0) + 2
        determinants = [
            each for each in equations if operations(everything, "det") and not operations(each, "ket")
        ]
        self.numbers += [
            Rel("=", *(self._determinant(self.polynomial(side)) for side in (each.lhs, each.rhs)))
            for each in determinants
            if is_operator(each)
        ]
        zeros = [*self.stated, *self._inverses]
        zeros += [
            self._flip(each, False)
            for each in zeros
            if operations(everything, "transpose") and not operations(everything, "ket")
        ]
        zeros += [self._flip(each, True) for each in zeros if operations(everything, "adjoint")]
        self.relations.learn(zeros, longest)
        for zero in [*self.relations.rest, *(self._gap(each) for each in equations)]:
            if words_of(zero := self._normal(zero)) == [()]:
                self.numbers.append(Rel("=", coefficient(zero, ()), ZERO))
        for given in givens:
            with suppress(_NotANumber):
                self.numbers += self.claimed(given) if given.op != "=" else []

    def claimed(self, claim: Rel) -> list[Rel]:
        if claim.op == "=" and words_of(gap := self._normal(self._gap(claim))) not in ([], [()]):
            return [Rel("=", coefficient(gap, word), ZERO) for word in words_of(gap)]
        try:
            return [Rel(claim.op, self.number(claim.lhs), self.number(claim.rhs))]
        except _NotANumber:
            if claim.op != "=":
                raise
            return [Rel("=", coefficient(gap, ()), ZERO)]

    def is_canonical(self) -> bool:
        """Whether the givens only make letters Hermitian and commutators numbers.

        Then x and d/dx, acting on polynomials, are a model in which the words that are left are independent.
        """

        def is_plain(lead: Word, replacement: Polynomial) -> bool:
            if not all(isinstance(each.term, Sym) for each in lead):
                return False
            swapped = _flipped(lead, True) if len(lead) == 1 else lead[::-1]
            rest = difference(replacement, monomial(swapped))
            return not rest or (len(lead) == 2 and words_of(rest) == [()])

        return not self.relations.rest and all(is_plain(*rule) for rule in self.relations.rules.items())

    def _gap(self, relation: Rel) -> Polynomial:
        return difference(self.polynomial(relation.lhs), self.polynomial(relation.rhs))

    def number(self, term: Term) -> Term:
        if not has_operators(term):
            return term
        if words_of(value := self._normal(self.polynomial(term))) not in ([], [()]):
            raise _NotANumber("an operator stands where a number must")
        return coefficient(value, ())

    def polynomial(self, term: Term) -> Polynomial:
        match term := canonical(term):
            case Num(value):
                return monomial(weight=value)
            case Neg(arg):
                return difference({}, self.polynomial(arg))
            case Add(terms):
                return total(map(self.polynomial, terms))
            case Mul(factors):
                return reduce(self._times, map(self.polynomial, factors))
            case Div(top, Num(value)) if value:
                return product(self.polynomial(top), monomial(weight=1 / value))
            case Div(top, bottom):
                return product(self.polynomial(top), monomial((), Div(ONE, self.number(bottom))))
            case Operation("identity"):
                return _UNIT
            case Operation("adjoint" | "transpose" as name, (arg,)):
                return self._flip(self.polynomial(arg), name == "adjoint")
            case Operation("commutator" | "anticommutator" as name, args):
                a, b = map(self.polynomial, args)
                return (
                    difference(product(a, b), product(b, a))
                    if name == "commutator"
                    else total([product(a, b), product(b, a)])
                )
            case Operation("tr" | "det" as name, (arg,)):
                inner = self.polynomial(arg)
                return monomial((), self._trace(inner) if name == "tr" else self._determinant(inner))
            case _ if _is_letter(term) or isinstance(term, Matrix):
                return monomial((Letter(term),))
            case _ if not has_operators(term) and not is_operator(term):
                if is_vector(term):
                    raise Rejected("a vector stands among operators")
                return monomial((), term)
        return self._function(term)

    def _times(self, a: Polynomial, b: Polynomial) -> Polynomial:
        return self.relations.reduced(product(a, b))

    def _function(self, term: Term) -> Polynomial:
        if isinstance(term, Abs | Call | Root | Pow) or operations(term, "conjugate", "Re", "Im", "arg")[
            :1
        ] == [term]:
            with suppress(_NotANumber):
                return monomial((), rebuild(term, self.number))
        if isinstance(term, Abs) and operations(term, "ket"):
            square = Mul((Operation("adjoint", (term.arg,), Sort.OPERATOR), term.arg))
            return monomial((), Root(self.number(square)))
        n = number_of(term.exponent) if isinstance(term, Pow) and not has_operators(term.exponent) else None
        if isinstance(term, Pow) and n is not None and n.denominator == 1 and abs(n) <= HIGHEST_POWER:
            base = self.polynomial(term.base)
            if n < 0:
                inverse = monomial((Letter(Pow(term.base, number(-1))),))
                self._inverses += [
                    difference(product(*pair), _UNIT) for pair in ((base, inverse), (inverse, base))
                ]
                base = inverse
            return reduce(self._times, [base] * abs(int(n)), _UNIT)
        if operations(term, "ket") or not isinstance(term, Call | Root | Pow | Deriv | At):
            raise Rejected("this function of an operator is not understood")
        return monomial((Letter(term),))

    def _flip(self, polynomial: Polynomial, conjugated: bool) -> Polynomial:
        def part(word: Word, scalars: Sequence[Term], weight: Fraction) -> Polynomial:
            if not conjugated and any(_is_ket(each.term) for each in word):
                raise Rejected("a ket has no transpose")
            sign = -1 if conjugated and IMAGINARY in scalars else 1
            factors = (
                self._conjugate(each) if conjugated and each != IMAGINARY else each for each in scalars
            )
            return monomial(_flipped(word, conjugated), *factors, weight=sign * weight)

        return total(part(*key, weight) for key, weight in polynomial.items())

    def _conjugate(self, term: Term) -> Term:
        if isinstance(term, Operation) and term.name == "conjugate":
            return term.args[0]
        return Operation("conjugate", (term,)) if is_complex(term, self.unreal) else term

    def _normal(self, polynomial: Polynomial) -> Polynomial:
        """Rewritten, and with each bracket taken out as a number."""
        parts = []
        for (word, scalars), weight in self.relations.reduced(polynomial).items():
            ends = [n for n, each in enumerate(word) if _is_ket(each.term)]
            pairs = [(a, b + 1) for a, b in pairwise(ends) if word[a].transposed and not word[b].transposed]
            if any(word[a].transposed == word[b].transposed for a, b in pairwise(ends)) and not pairs:
                raise Rejected("two kets, or two bras, stand side by side")
            if not pairs:
                parts.append(monomial(word, *scalars, weight=weight))
                continue
            start, stop = pairs[0]
            bracket = self._bracket(word[start:stop])
            parts.append(self._normal(monomial(word[:start] + word[stop:], bracket, *scalars, weight=weight)))
        return total(parts)

    def _bracket(self, word: Word) -> Term:
        mirror = self.relations.reduced(monomial(_flipped(word, True)))
        if mirror == monomial(word):
            value, half = stand_in(_spelt(word)), word[len(word) // 2 :]
            if self.relations.reduced(monomial(_flipped(half, True) + half)) == mirror:
                self.numbers.append(Rel(">=", value, ZERO))
            return value
        other = next(iter(words_of(mirror)), word)
        if mirror == monomial(other) and rank(other) < rank(word):
            return Operation("conjugate", (stand_in(_spelt(other), Sort.COMPLEX),))
        return stand_in(_spelt(word), Sort.COMPLEX)

    def _symbol(self, name: OperationName, word: Word) -> Term:
        return stand_in(
            Operation(name, (_spelt(word),)), Sort.COMPLEX if self.is_complex and word else Sort.REAL
        )

    def _trace(self, polynomial: Polynomial) -> Term:
        value = self._normal(polynomial)
        return add(*(mul(coefficient(value, word), self._trace_of(word)) for word in words_of(value)))

    def _trace_of(self, word: Word) -> Term:
        turns = [word[n:] + word[:n] for n in range(len(word))] or [word]
        if closed := [each for each in turns if each and _is_ket(each[0].term) and each[0].transposed]:
            return self.number(_spelt(closed[0]))
        lowest = min([*turns, *(_flipped(each, False) for each in turns)], key=rank)
        for turn in turns:
            value = self.relations.reduced(monomial(turn))
            if all(len(each) < len(word) for each in words_of(value)):
                return self._trace(value)
        if lowest and all(each.conjugated for each in lowest):
            return self._conjugate(self._trace_of(_flipped(lowest, True)))
        return self._symbol("tr", lowest)

    def _determinant(self, polynomial: Polynomial) -> Term:
        value = self.relations.reduced(polynomial)
        words = words_of(value)
        if len(words) != 1 or value != monomial(words[0]) or any(_is_ket(each.term) for each in words[0]):
            spelt = add(*(mul(coefficient(value, each), _spelt(each)) for each in sorted(words, key=rank)))
            return self._symbol("det", (Letter(spelt),)) if value else ZERO
        factors = []
        for term, _, conjugated in words[0]:
            is_inverse = isinstance(term, Pow) and term.exponent == number(-1)
            size = (
                Div(ONE, self._determinant(self.polynomial(term.base)))
                if is_inverse and isinstance(term, Pow)
                else self._symbol("det", (Letter(term),))
            )
            factors.append(self._conjugate(size) if conjugated else size)
        return mul(*factors)


def matrix_models(relations: Sequence[Rel]) -> Iterator[list[Rel]]:
    """The relations with a 2 × 2 matrix for each operator: real, symmetric, and then complex."""
    everything = And(tuple(relations))
    letters = list(dict.fromkeys(each for each in subtrees(everything) if _is_letter(each)))
    if any(isinstance(each, Opaque | Matrix) for each in subtrees(everything)):
        return

    def model(letter: Node, sort: Sort, places: Sequence[str]) -> Matrix:
        name = f"|{letter.label}\\rangle" if isinstance(letter, Operation) else getattr(letter, "name", "")
        places = ("1", "2") if _is_ket(letter) else places
        return Matrix(
            tuple(Sym(f"{{{name}}}_{{{each}}}", sort, variables(letter)) for each in places), len(places) // 2
        )

    general, symmetric = ("11", "12", "21", "22"), ("11", "12", "12", "22")
    is_unreal = any(IMAGINARY in subtrees(each) and has_operators(each) for each in relations[1:])
    kinds = [] if is_unreal else [(Sort.REAL, general), (Sort.REAL, symmetric)]
    kinds += [(Sort.COMPLEX, general)] * bool(operations(everything, "adjoint") or is_complex(everything, ()))
    for sort, places in kinds:
        yield [swap(each, {letter: model(letter, sort, places) for letter in letters}) for each in relations]
