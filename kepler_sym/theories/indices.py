"""Index notation: a repeated index is summed from 1 to 3, and a free one takes each of those values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import combinations, product
from math import prod

from kepler_sym.kernel import Rejected, TooLarge, add, written_out
from kepler_sym.numeric import AXES
from kepler_sym.prover import number_of
from kepler_sym.terms import (
    ONE,
    TWO,
    ZERO,
    ZERO_VECTOR,
    Add,
    At,
    Deriv,
    Dot,
    Mul,
    Node,
    Operation,
    Pow,
    Rel,
    Sum,
    Sym,
    Term,
    Vec,
    is_element,
    is_vector,
    number,
    operations,
    rebuild,
    remembered,
    subtrees,
    symbols,
    transformed,
)

SYMBOLS = ("kronecker", "levi-civita")
MOST_INDICES = 6


def componentwise(relation: Rel) -> list[Rel]:
    if not operations(relation, *SYMBOLS, "component", "partial") or is_about_numbers(relation):
        return [relation]
    ranges = {each.limits for each in subtrees(relation) if isinstance(each, Sum)}
    relation = transformed(relation, lambda each: (isinstance(each, Sum) and _unrolled(each)) or each)
    free = list(dict.fromkeys([*_free(relation.lhs), *_free(relation.rhs)]))
    if free and relation.op != "=":
        raise Rejected("an inequality has a free index")
    if free and ranges - {(ONE, number(3))}:
        raise Rejected("it is not said what values a free index takes")
    sides = [(_at(relation.lhs, values), _at(relation.rhs, values)) for values in _choices(free)]
    return [Rel(relation.op, *pair) for pair in dict.fromkeys(sides)]


def is_about_numbers(relation: Rel) -> bool:
    """Whether an index of δ is also used as a number, as in ∫ sin mx sin nx dx = π δₘₙ."""
    indices = {name for each in operations(relation, "kronecker") for name in symbols(each)}
    bound = {each.var for each in subtrees(relation) if isinstance(each, Sum)}

    def as_number(tree: Node) -> bool:
        return tree in indices - bound or (not _indices(tree) and any(map(as_number, tree.children)))

    return as_number(relation)


def _unrolled(total: Sum) -> Term:
    if spelt := written_out(total):
        return spelt
    raise Rejected("δ or ε stands in a sum whose limits are not numbers")


def _indices(tree: Node) -> Sequence[Term]:
    """Those that stand on this very node."""
    if isinstance(tree, Operation):
        return (
            tree.args
            if tree.name in SYMBOLS
            else tree.args[-1:]
            if tree.name in ("component", "partial")
            else ()
        )
    return tree.values if is_element(tree) else ()


def _counts(term: Node) -> Counter[Sym]:
    own = Counter(each for each in _indices(term) if isinstance(each, Sym))
    inner = [Counter(_free(each)) for each in term.children if each not in _indices(term)]
    if isinstance(term, Add):
        return Counter(dict.fromkeys((index for each in inner for index in each), 1))
    counts = sum(inner * (2 if isinstance(term, Pow) and term.exponent == TWO else 1), own)
    factors = term.factors if isinstance(term, Mul) else ()
    written = Counter(index for each in factors for index in _indices(each) if isinstance(index, Sym))
    if max((*counts.values(), *written.values()), default=0) > 2:
        raise Rejected("an index stands three times in one product")
    return counts


@remembered(1 << 12)
def _free(term: Node) -> tuple[Sym, ...]:
    return tuple(index for index, count in _counts(term).items() if count == 1)


def _choices(indices: Sequence[Sym]) -> list[dict[Term, int]]:
    if len(indices) > MOST_INDICES:
        raise TooLarge("there are too many indices")
    return [dict(zip(indices, each, strict=True)) for each in product((1, 2, 3), repeat=len(indices))]


def _at(term: Term, values: dict[Term, int]) -> Term:
    repeated = [index for index, count in _counts(term).items() if count == 2]
    total = add(*(_term(term, values | more) for more in _choices(repeated)))
    return ZERO_VECTOR if total == ZERO and is_vector(term) else total


def _term(term: Term, values: dict[Term, int]) -> Term:
    places = [values.get(each) or number_of(each) for each in _indices(term)]
    numbers = [int(each) for each in places if each is not None and each.denominator == 1]
    if len(numbers) < len(places) or (
        not is_element(term) and getattr(term, "name", "") != "kronecker" and not set(numbers) <= {1, 2, 3}
    ):
        raise Rejected("an index is not a letter or a whole number in its range")
    match term:
        case Operation("kronecker"):
            return ONE if numbers[0] == numbers[1] else ZERO
        case Operation("levi-civita"):
            return number(prod((b > a) - (b < a) for a, b in combinations(numbers, 2)))
        case Operation("component", (vector, _)):
            return Dot(_at(vector, values), AXES[numbers[0] - 1])
        case Operation("partial", (field, Vec(coordinates), _)) if isinstance(
            by := coordinates[numbers[0] - 1], Sym
        ):
            return Deriv(_at(field, values), by, partial=True)
        case At(arg, slots) if numbers:
            return At(arg, slots, tuple(map(number, numbers)))
    spelt = rebuild(term, lambda child: _at(child, values))
    return ZERO if isinstance(spelt, Mul) and ZERO in spelt.factors else spelt
