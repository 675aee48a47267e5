"""What O(·), trailing dots and ≈ with something small claim, as limits."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from kepler_sym.kernel import Rejected, add, mul
from kepler_sym.numeric import Sample, generic, true_at
from kepler_sym.prover import Quotients, minus, number_of
from kepler_sym.terms import (
    IMAGINARY,
    INFINITY,
    ONE,
    ZERO,
    Abs,
    Add,
    At,
    Call,
    Defined,
    Deriv,
    Div,
    Limit,
    Mul,
    Neg,
    Num,
    Operation,
    Pow,
    Rel,
    Root,
    Sym,
    Term,
    canonical,
    number,
    operations,
    subtrees,
    swap,
    symbols,
)
from kepler_sym.theories.complex_numbers import is_complex, real_and_imaginary
from kepler_sym.theories.limits import valuation
from kepler_sym.theories.linear import linear_parts

REMAINDERS = ("O", "o", "dots", "neglected")
NEAR = number(1, 1000), number(1, 4)
"""How far below its place a gap is tried. At the first, a value may be too large for a float."""
COUNTS = ("n", "N")


class Tending(NamedTuple):
    var: Sym
    place: Term


def tending(relation: Rel) -> list[Tending]:
    """What gets small in a claim with a remainder."""
    found = list(dict.fromkeys(each for rest in operations(relation, *REMAINDERS) for each in _tending(rest)))
    if len(found) > 1 and not operations(relation, "neglected"):
        raise Rejected("the remainders are in different quantities")
    return found


def _tending(remainder: Operation) -> list[Tending]:
    if remainder.name == "neglected":
        return [_steepest([each]) for each in remainder.args]
    return [_steepest(remainder.args)]


def _powers(term: Term) -> dict[Term, Fraction]:
    """The exponent of each factor."""

    def scaled(part: Term, by: Fraction | int) -> dict[Term, Fraction]:
        return {base: n * by for base, n in _powers(part).items()}

    match term:
        case Neg(arg) | Abs(arg):
            return _powers(arg)
        case Root(arg, degree):
            return scaled(arg, Fraction(1, degree))
        case Pow(base, exponent) if not symbols(exponent) and (n := number_of(exponent)) is not None:
            return scaled(base, n)
        case Mul() | Div():
            parts = (
                [*map(_powers, term.factors)]
                if isinstance(term, Mul)
                else [_powers(term.top), scaled(term.bottom, -1)]
            )
            return {
                base: sum((each.get(base, Fraction(0)) for each in parts), Fraction(0))
                for part in parts
                for base in part
            }
    return {canonical(term): Fraction(1)} if symbols(term) else {}


def _as_tending(base: Term) -> Tending | None:
    match base:
        case Sym():
            return Tending(base, ZERO)
        case Add((Sym() as var, shift)) if var not in symbols(shift):
            return Tending(var, shift.arg if isinstance(shift, Neg) else Neg(shift))
    return None


def _steepest(terms: Sequence[Term]) -> Tending:
    """The factor whose power rises most along the terms; or, failing that, one whose power falls."""
    rows = [_powers(each) for each in terms]
    rows = rows if rows[1:] else [{}, *rows]
    for sign in (1, -1):
        found = []
        for base in dict.fromkeys(base for row in rows for base in row):
            powers = [sign * row.get(base, Fraction(0)) for row in rows]
            if (point := _as_tending(base)) and powers == sorted(powers) and powers[0] < powers[-1]:
                others = (other for row in rows for other in row if other != base)
                if not any(point.var in symbols(other) for other in others) and (
                    sign > 0 or base == point.var
                ):
                    found.append((powers[-1] - powers[0], point.var.variable, point))
        if found:
            point = max(found, key=lambda each: each[:2])[2]
            return point if sign > 0 else Tending(point.var, INFINITY)
    raise Rejected("it is not clear what is small")


def as_limits(relation: Rel, positive: Collection[Term]) -> list[Rel]:
    """On each side, the gap over the bound tends to 0; or, for O, has a limit."""
    remainders = list(dict.fromkeys(operations(relation, *REMAINDERS)))
    letters = {each: Sym(f"#rest{n}") for n, each in enumerate(remainders)}
    parts = linear_parts(swap(minus(relation.lhs, relation.rhs), letters), letters.values())
    if parts is None or relation.op not in ("=", "~"):
        raise Rejected("a remainder stands inside a function, or in an inequality")
    points, gap = tending(relation), parts.get(None, ZERO)
    (var, place), scaled = _one_scale(points, relation)
    gap, bounds = swap(gap, scaled), []
    for remainder, letter in letters.items():
        if remainder.name == "neglected":
            order = _last_power(swap(swap(relation.rhs, {remainder: ZERO}), scaled), var, place)
        else:
            order = valuation(
                Limit(swap(_size(mul(parts[letter], remainder.args[-1])), scaled), var, place, 1)
            )
        bounds.append((order, remainder.name != "O"))
    on_the_right = operations(relation.rhs, *REMAINDERS)
    order, is_strict = min(bounds)
    claimed = [bound for bound, each in zip(bounds, letters, strict=True) if each in on_the_right]
    if claimed and min(claimed) > (order, is_strict):
        raise Rejected("the remainder on the left may be larger than the one on the right")
    is_open = any(_is_defined(At(gap, (var,), (minus(place, each),))) for each in NEAR if place != INFINITY)
    is_one_sided = place == INFINITY or (place == ZERO and points[0].var in positive) or len(points) > 1
    claims = []
    for side in (1,) if is_one_sided or not is_open else (1, -1):
        distance = Div(ONE, var) if place == INFINITY else mul(number(side), minus(var, place))
        limit = Limit(Div(gap, Pow(distance, Num(order))), var, place, 0 if place == INFINITY else side)
        claims.append(Rel("=", limit, ZERO if is_strict else limit))
    return claims


def may_be_bounded(relation: Rel, by_a_coefficient: bool) -> bool:
    """Whether a remainder may be right though its limits fail: a wave is bounded, and n may be large."""
    bounds = operations(relation, "O", "o")
    if any(each.integer or each.name in COUNTS for each in symbols(Add(tuple(bounds)))):
        return True
    has_wave = any(
        each.name in ("sin", "cos", "floor", "ceiling")
        if isinstance(each, Call | Operation)
        else isinstance(each, Pow) and isinstance(each.base, Neg)
        for each in subtrees(relation)
    )
    return bool(bounds) and has_wave and not by_a_coefficient


def _one_scale(points: Sequence[Tending], relation: Rel) -> tuple[Tending, dict[Term, Term]]:
    """Several small quantities shrink together. A small function is a variable while it is expanded in."""
    names = {each.var for each in points}
    inside = (each.arg for each in subtrees(relation) if isinstance(each, Deriv))
    is_entangled = any(names.intersection(each.of) for each in symbols(relation))
    is_entangled |= any(names.intersection(symbols(each)) for each in inside)
    if len(points) == 1 and not points[0].var.of:
        return points[0], {}
    if is_entangled or any(each.vector for each in names):
        raise Rejected("it is not said whether the rate of a small quantity is small")
    if len(points) == 1:
        var, place = points[0]
        return Tending(plain := Sym(var.name), place), {var: plain}
    scale = Sym("\\lambda_{\\mathrm{small}}")
    return Tending(scale, ZERO), {
        var: Div(var, scale) if place == INFINITY else Mul((scale, var)) for var, place in points
    }


def _last_power(term: Term, var: Sym, place: Term) -> Fraction:
    """The highest power that is written. To write anything but powers is to claim no expansion."""
    term = swap(term, {IMAGINARY: Sym("#i")})
    shifted = Div(ONE, var) if place == INFINITY else add(var, place)
    lowered = Quotients([At(term, (var,), (shifted,))])
    moving, (value,) = lowered.moving(var), lowered.values
    top, bottom = lowered.collected(value.top, moving), lowered.collected(value.bottom, moving)
    moving_atoms = [lowered.atom(each) for each in moving]
    used = {atom for powers in (*top, *bottom) for atom, n in zip(moving_atoms, powers, strict=True) if n}
    if not used <= {var} or len(bottom) > 1:
        raise Rejected("the approximation is not a sum of powers of what is small")
    if not top:
        raise Rejected("an approximation by 0 has no order")
    return Fraction(max(map(sum, top)) - sum(next(iter(bottom))))


def _is_defined(term: Term) -> bool:
    samples = (Sample({}, partial(generic, number=n)) for n in range(4))
    return any(true_at(Defined(Add(real_and_imaginary(term))), each) for each in samples)


def _size(term: Term) -> Term:
    """Something real of the same order."""
    return real_and_imaginary(Abs(term))[0] if is_complex(term, ()) else term
