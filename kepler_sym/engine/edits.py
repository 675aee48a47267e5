"""Small edits that would make a false relation true at some sample points. The kernel confirms them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, islice, pairwise
from typing import Literal

from kepler_sym.kernel import Rejected, rational, scalar
from kepler_sym.numeric import Sample, Solver, cores, tape, true_at
from kepler_sym.terms import (
    ONE,
    PI,
    TWO,
    ZERO,
    Abs,
    Add,
    At,
    Call,
    Const,
    Cross,
    Deriv,
    Differential,
    Div,
    Integral,
    Limit,
    Matrix,
    Mul,
    Neg,
    Node,
    NonAlgebraic,
    Num,
    Operation,
    Pow,
    Rel,
    Root,
    Sum,
    Sym,
    Term,
    Vec,
    canonical,
    is_vector,
    number,
    rebuild,
    rounded,
    symbols,
    variables,
    walk,
)

Kind = Literal[
    "sign", "exponent", "derivative", "function", "inversion", "number", "factor", "symbol", "term"
]
MOST_SITES = 90
_ROUGHLY = 1e-5
"""How near a change must come to the value needed, to be tested in full."""
_HOLE = Sym("?")
_PARTNERS = {"sin": "cos", "cos": "sin", "sinh": "cosh", "cosh": "sinh", "tan": "cot", "cot": "tan"}
_PARTNERS |= {"sec": "csc", "csc": "sec", "arcsin": "arccos", "arccos": "arcsin"}


@dataclass(frozen=True)
class Edit:
    """`path` leads from a side down to the changed node; each pair is a node as it was and as it becomes."""

    kind: Kind
    size: float
    relation: Rel
    path: tuple[tuple[Term, Term], ...]
    on_left: bool

    @property
    def old(self) -> Term:
        return self.path[-1][0]

    @property
    def new(self) -> Term:
        return self.path[-1][1]

    def gives(self, relation: Rel) -> bool:
        """Whether `relation` is the edited one, side by side, however it is bracketed."""
        sides = (relation.lhs, self.relation.lhs), (relation.rhs, self.relation.rhs)
        return relation == self.relation or (
            all(same_meaning(Rel("=", x, x), Rel("=", y, y)) for x, y in sides)
            and same_meaning(relation, self.relation)
        )


Change = tuple[Kind, float, Term]


class Edits:
    """The small edits of one claim, to be tried at one sample after another.

    `scope` holds the symbols that may be brought in, `where` picks the places by their paths, and
    `wanted` the kinds of edit of each node. `meaning` turns an edited relation into what is to be tested.
    """

    def __init__(
        self,
        claim: Rel,
        scope: Sequence[Sym],
        where: Callable[[Sequence[Term]], bool] = lambda _: True,
        meaning: Callable[[Rel], Rel] = lambda relation: relation,
        wanted: Callable[[Kind, Term], bool] = lambda *_: True,
        most_factors: int = 2,
    ) -> None:
        self.claim, self.meaning, self.most_factors = claim, meaning, most_factors
        self.scope = list(dict.fromkeys([*symbols(claim), *scope]))
        measures = dict.fromkeys(each.var for each in walk(claim) if isinstance(each, Deriv))
        self._rates = [Deriv(each, by, style=_style(by)) for each in measures for by in each.of]
        """What the chain rule brings, and is forgotten."""
        sides = ((False, claim.rhs), (True, claim.lhs))
        self._sites = [
            (path, left)
            for left, side in sides
            for path in islice(_paths((side,)), MOST_SITES)
            if where(path)
        ]
        self._changes = [
            [change for change in _changes(path, self.scope) if wanted(change[0], path[-1])]
            for path, _ in self._sites
        ]
        self._is_literal = self._meant(claim) == claim and claim.op == "=" and not is_vector(claim.lhs)
        self._built: dict[tuple[int, Change], tuple[Edit, Rel | None]] = {}

    def _meant(self, relation: Rel) -> Rel | None:
        try:
            meant = self.meaning(canonical(relation) if not rounded(relation) else relation)
            return meant if cores(meant) else None
        except Rejected:
            return None

    def _made(self, site: int, change: Change) -> tuple[Edit, Rel | None]:
        if (site, change) not in self._built:
            edit = _edited(self.claim, *self._sites[site], change)
            self._built[site, change] = edit, self._meant(edit.relation)
        return self._built[site, change]

    def mending(self, samples: Sequence[Sample]) -> list[Edit]:
        """Those that hold at every sample, smallest first. A change is first tested by its value."""
        sample, tried = samples[0], []
        multipliers = _Multipliers([*self.scope, *self._rates], sample, self.most_factors)
        for site, (path, on_left) in enumerate(self._sites):
            term, changes = path[-1], self._changes[site]
            other = self.claim.rhs if on_left else self.claim.lhs
            needed = _needed(path, _value(other, sample), sample) if self._is_literal else None
            if needed is not None:
                changes = [
                    each
                    for each in changes
                    if _is_near(_value(each[2], sample), needed, _value(term, sample))
                ]
            if (_is_summand(path) or _is_decimal(term)) and term != ZERO:
                if needed is None:
                    holed = self._made(site, ("factor", 0, Mul((_HOLE, term))))[1]
                    factor = multipliers.solve(holed) if holed else None
                else:
                    factor = _value(term, sample) and needed / _value(term, sample)
                changes = [*changes, *multipliers.changes(term, factor)]
            tried += [self._made(site, change) for change in changes]
        found = [edit for edit, meant in tried if meant and all(true_at(meant, each) for each in samples)]
        return sorted(found, key=lambda each: each.size)


def _value(term: Term, sample: Sample) -> float:
    try:
        return sample.measure(scalar(term))[0]
    except Rejected:
        return math.nan


def _is_near(value: float, needed: float, old: float) -> bool:
    return abs(value - needed) <= _ROUGHLY * (abs(needed) + abs(old))


def _needed(path: Sequence[Term], target: float, sample: Sample) -> float | None:
    """The value that the last node of `path` must have for the first to have `target`, if it is one value."""
    for parent, child in pairwise(path):
        whole, part = _value(parent, sample), _value(child, sample)
        if isinstance(parent, Add | Neg):
            target = target - whole + part if isinstance(parent, Add) else -target
        elif not (isinstance(parent, Mul | Div) and whole and target):
            return None
        elif isinstance(parent, Div) and child is parent.bottom:
            target = part * whole / target
        else:
            target *= part / whole
    return target if math.isfinite(target + _value(path[-1], sample)) else None


def _is_decimal(term: Term) -> bool:
    return isinstance(term, Num) and "." in term.text


def _in_powers_of_ten(digits: str) -> str:
    mantissa, _, exponent = digits.partition("e")
    return f"{mantissa} \\times 10^{{{int(exponent)}}}" if exponent else digits


def _paths(path: tuple[Term, ...]) -> Iterator[tuple[Term, ...]]:
    yield path
    match path[-1]:
        case Deriv(arg) | Differential(arg):
            inner = [arg]
        case At(arg, _, values):
            inner = [arg, *values]
        case Integral(body, _, limits):
            inner = [body, *(limits or ())]
        case Sum(body) | Limit(body):
            inner = [body]
        case Matrix(entries):
            inner = [*entries]
        case Operation("conjugate" | "Re" | "Im" | "mean" | "transpose" | "adjoint" | "det", args):
            inner = [args[0]]
        case NonAlgebraic():
            inner = []
        case term:
            inner = [each for each in term.children if isinstance(each, Term)]
    for child in inner:
        yield from _paths((*path, child))


def _edited(claim: Rel, path: Sequence[Term], on_left: bool, change: Change) -> Edit:
    kind, size, new = change
    pairs = [(path[-1], new)]
    for parent in reversed(path[:-1]):
        pairs.append((parent, _with_child(parent, *pairs[-1])))
    side = pairs[-1][1]
    relation = replace(claim, lhs=side) if on_left else replace(claim, rhs=side)
    return Edit(kind, size + 0.01 * on_left - 0.001 * len(path), relation, tuple(reversed(pairs)), on_left)


def _with_child(parent: Term, old: Term, new: Term) -> Term:
    waiting = [old]

    def once(child: Node) -> Node:
        return new if waiting and child is old and waiting.pop() is old else child

    return rebuild(parent, once)


def _is_summand(path: Sequence[Term]) -> bool:
    """A side, a term of a sum, or an argument: what a sign or a factor can be put in front of."""
    parent = path[-2] if len(path) > 1 else None
    return (
        parent is None
        or isinstance(parent, Add | Call | Root | Matrix | Vec)
        or (isinstance(parent, Pow) and parent.base == Const("e"))
        or (isinstance(parent, Pow) and parent.base is path[-1] and isinstance(parent.base, Mul | Div))
    )


def _changes(path: Sequence[Term], scope: Sequence[Sym]) -> Iterator[Change]:
    term, parent = path[-1], path[-2] if len(path) > 1 else None
    if isinstance(term, Neg):
        yield "sign", 1, term.arg
    elif _is_summand(path) and term != ZERO:
        yield "sign", 1.1 if isinstance(parent, Call) else 1, Neg(term)
    is_base = isinstance(parent, Pow) and parent.base is term
    takes_power = isinstance(term, Sym | Const | Abs | Deriv | Add | Call | Div)
    if (takes_power or (isinstance(term, Num) and term.value > 1)) and not is_vector(term) and not is_base:
        yield from (("exponent", size, Pow(term, number(n))) for size, n in ((1, 2), (1.2, 3)))
    if parent is None and not is_vector(term):
        yield "exponent", 1.5, Root(term)
    if parent is None:
        yield from (("derivative", 1.5, Deriv(term, each)) for each in variables(term))
    if isinstance(term, Mul) and isinstance(parent, Add) and not is_vector(term):
        yield "exponent", 1.3, Pow(term, TWO)
    if term == PI or (isinstance(term, Num) and isinstance(parent, Add)):
        yield from (("symbol", 1.6, each) for each in scope if not each.vector)
    for change in _own_changes(term):
        # A factor or an exponent of 1 is dropped, not written.
        if change[2] != ONE or not (isinstance(term, Num) and isinstance(parent, Mul | Pow)):
            yield change
    if isinstance(term, Sym):
        yield from (("symbol", 1.5, each) for each in scope if each != term and each.vector == term.vector)
        if not isinstance(parent, Deriv):
            yield from (("derivative", 1.2, Deriv(term, each, style=_style(each))) for each in term.of)
        if term.vector:
            yield "symbol", 1.6, Abs(term)
        if isinstance(parent, Pow) and not is_base:
            yield from (("number", 1.6, number(each)) for each in (2, 3))
    if isinstance(term, Mul):
        for start, end, word in _words(term):
            for meant in (each for each in scope if each.name == word):
                yield "symbol", 1, _product([*term.factors[:start], meant, *term.factors[end:]])


def _words(product: Mul) -> Iterator[tuple[int, int, str]]:
    """Each run of letters written with no gap, as the command that it would be after a backslash."""
    for start in range(len(product.factors)):
        word, end = "\\", None
        for position, each in enumerate(product.factors[start : start + 7], start):
            if not (
                isinstance(each, Sym) and len(each.name) == 1 and each.span and end in (None, each.span[0])
            ):
                break
            word, end = word + each.name, each.span[1]
            yield start, position + 1, word


def spelt_letters(tree: Node) -> set[str]:
    return {word for each in walk(tree) if isinstance(each, Mul) for *_, word in _words(each)}


def _style(variable: Sym) -> Literal["dot", "prime"]:
    return "dot" if variable.name == "t" else "prime"


def _product(parts: Sequence[Term]) -> Term:
    return Mul(tuple(parts)) if len(parts) > 1 else parts[0] if parts else ONE


def _own_changes(term: Term) -> Iterator[Change]:
    match term:
        case Num() if (value := rational_value(term)) is not None and value.denominator == 1:
            others = dict.fromkeys([value + 1, value - 1, value * 2, value / 2, value * value])
            yield from (("number", 1.1, Num(each)) for each in others if each.denominator == 1 and each >= 0)
        case Pow(base, exponent):
            yield "exponent", 1, base
            yield "exponent", 1, Pow(base, exponent.arg if isinstance(exponent, Neg) else Neg(exponent))
            if (value := rational_value(exponent)) is not None:
                others = dict.fromkeys([value + 1, value - 1, value * 2, value / 2, value + 2])
                yield from (
                    ("exponent", 1.05, Pow(base, _written(each))) for each in others if each not in (0, 1)
                )
        case Root(arg):
            yield "exponent", 1.2, arg
        case Div(top, bottom):
            yield "factor", 1.3, top
            if not is_vector(top):
                yield "inversion", 1.2, bottom if top == ONE else Div(bottom, top, term.slash)
        case Mul(parts):
            if not is_vector(term):
                yield "inversion", 1.4, Div(ONE, term)
            for position, part in enumerate(parts):
                yield "factor", 1.2, _product([*parts[:position], *parts[position + 1 :]])
                if isinstance(part, Add):
                    yield "exponent", 1.3, Mul((*parts[:position], Root(part), *parts[position + 1 :]))
        case Add((first, Neg(second))):
            if isinstance(first, Div) and isinstance(second, Div):
                yield (
                    "number",
                    1.5,
                    Add((replace(first, top=second.top), Neg(replace(second, top=first.top)))),
                )
            yield "sign", 1.1, Add((second, Neg(first)))
        case Cross(left, right):
            yield "sign", 1.1, Cross(right, left)
        case Call(name) if name in _PARTNERS:
            yield "function", 1.2, replace(term, name=_PARTNERS[name])
        case Deriv(arg, var, order):
            yield from (("symbol", 1.3, replace(term, var=each)) for each in variables(arg) if each != var)
            yield "derivative", 1, replace(term, order=order + 1)
            yield "derivative", 1, replace(term, order=order - 1) if order > 1 else arg
        case Integral(body, var):
            others_ = [each for each in symbols(body) if each != var and variables(each)]
            yield from (("symbol", 1.2, replace(term, var=each)) for each in others_)
    if isinstance(term, Add):
        for position in range(len(term.terms)):
            rest = (*term.terms[:position], *term.terms[position + 1 :])
            yield "term", 2.5, Add(rest) if len(rest) > 1 else rest[0]


def rational_value(term: Term) -> Fraction | None:
    """The rational number that `term` is written as, if it is one."""
    try:
        return rational(scalar(term))
    except Rejected:
        return None


def _written(value: Fraction) -> Term:
    size: Term = number(abs(value.numerator))
    size = size if value.denominator == 1 else Div(size, number(value.denominator), slash=True)
    return size if value > 0 else Neg(size)


class _Multipliers:
    """Solves for the factor that a term lacks at one sample, and finds simple products of that value."""

    def __init__(self, scope: Sequence[Term], sample: Sample, most_factors: int) -> None:
        self.sample = sample
        bases: list[Term] = [PI, *(Abs(each) if is_vector(each) else each for each in scope)]
        singles = [
            ((base, n), abs(value) ** n)
            for base in bases
            if 1e-30 < abs(value := _value(base, sample)) < 1e30
            for n in (1, -1, 2, -2)
        ]
        self.products: list[tuple[tuple[tuple[Term, int], ...], float]] = [((), 1.0)]
        self.products += [((power,), value) for power, value in singles]
        self.products += [
            ((a, b), x * y)
            for (a, x), (b, y) in combinations(singles if most_factors > 1 else (), 2)
            if a[0] != b[0] and abs(a[1]) == 1 == abs(b[1])
        ]

    def changes(self, term: Term, needed: float | None) -> Iterator[Change]:
        if needed is None or not 1e-12 < needed < 1e12:
            return
        if isinstance(term, Num) and _is_decimal(term):
            digits = f"{needed * float(term.value):.6g}"
            yield "number", 1, Num(Fraction(digits), _in_powers_of_ten(digits))
        # Dividing by a factor of its own is the same as dropping it, which is another edit.
        own = term.factors if isinstance(term, Mul) else (term,)
        for powers, value in self.products:
            ratio = needed / value
            if powers and abs(4 * ratio - round(4 * ratio)) > 1e-6:
                continue
            if any(n < 0 and base in own for base, n in powers):
                continue
            for small in (1, 2, 3, 4, 6, 8, 5, 9, 12, 16) if not powers else (1, 2, 4):
                if abs(ratio * small - round(ratio * small)) < 1e-7 * ratio and 0 < round(ratio * small) <= (
                    4 if powers else 16
                ):
                    fraction = Fraction(round(ratio * small), small)
                    count = len(powers) + (fraction != 1)
                    if 0 < count <= 2:
                        yield "factor", 0.8 + 0.6 * count, _scaled(term, fraction, powers)
                    break

    def solve(self, holed: Rel) -> float | None:
        gaps = [tape(each) for each in cores(holed)]
        hole = scalar(_HOLE)
        for gap in gaps:
            point = {each: self.sample.measure(each)[0] for each in gap.unknowns if each != hole} | {
                hole: 1.0
            }
            for attempt in range(20 if hole in gap.unknowns else 0):
                value, slopes, scale = gap.run(point)
                if abs(value) <= 1e-12 * scale and attempt:
                    return point[hole]
                if math.isnan(value) or abs(value) <= 1e-12 * scale or not slopes[gap.unknowns.index(hole)]:
                    break
                point[hole] -= value / slopes[gap.unknowns.index(hole)]
        return None


def _scaled(term: Term, fraction: Fraction, powers: Sequence[tuple[Term, int]]) -> Term:
    """As a person would write it: 4 times E/2m is 2E/m."""
    if isinstance(term, Neg):
        return Neg(_scaled(term.arg, fraction, powers))
    sides = (term.top, term.bottom) if isinstance(term, Div) else (term, ONE)
    above, below = ([*each.factors] if isinstance(each, Mul) else [each] for each in sides)
    if isinstance(above[0], Div) and sides[1] == ONE and not symbols(above[0]):
        # A coefficient that stands in front stays there.
        front = _scaled(above[0], fraction, powers)
        return _product([each for each in (front, *above[1:]) if each != ONE])
    for parts, sign in ((above, 1), (below, -1)):
        if isinstance(first := parts[0], Num) and not first.text and first.value:
            fraction *= first.value**sign
            del parts[0]
        whole = [base if abs(n) == 1 else Pow(base, TWO) for base, n in powers if n * sign > 0]
        parts[:0] = whole
    above[:0] = [number(fraction.numerator)] * (fraction.numerator != 1)
    below[:0] = [number(fraction.denominator)] * (fraction.denominator != 1)
    return Div(_product(above), _product(below)) if below else _product(above)


def same_meaning(a: Rel, b: Rel) -> bool:
    """Whether two relations say the same: their sides agree, or differ by one common factor or term."""
    solver = Solver([], seed=3)
    solver.negative_share = 0
    rows = []
    for _ in range(12):
        sample = Sample({}, solver.draw)
        try:
            row = [
                sample.measure(cores(Rel("=", side, ZERO))[0])[0]
                for each in (a, b)
                for side in (each.lhs, each.rhs)
            ]
        except Rejected:
            return False
        rows += [row] if math.isfinite(sum(row)) else []

    def always(test: Callable[..., tuple[float, float]]) -> bool:
        return bool(rows) and all(math.isclose(*test(*row), rel_tol=1e-9, abs_tol=1e-12) for row in rows)

    if always(lambda p, q, r, s: (p, q)):
        return always(lambda p, q, r, s: (p, r)) and always(lambda p, q, r, s: (q, s))
    ratios = always(lambda p, q, r, s: (p * s, q * r)) and any(p and q for p, q, _, _ in rows)
    return ratios or always(lambda p, q, r, s: (abs(p - q), abs(r - s)))
