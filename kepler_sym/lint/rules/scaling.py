"""`scaling`"""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction

from kepler_sym.documents import Cue
from kepler_sym.engine import rational_value
from kepler_sym.lint.rulings import Rule, Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line, constant_of_nature
from kepler_sym.notation import to_latex
from kepler_sym.terms import Div, Mul, Neg, Pow, Root, Term, is_name, symbols, units_in

RULE = Rule(
    "scaling",
    "A formula and its numerical form have different powers of one quantity.",
    "Both sides are products of powers, and one has a number and a unit in place of the constants of nature. "
    "So each other quantity must have one power on both sides. A name such as T₆ is taken as T in some unit.",
    r"$$r = \frac{2 G M}{c^2} = 1.5\,\mathrm{km} \cdot M_{30}^2$$",
)
_SCALE = re.compile(r"_\{-?\d+\}$")
_SOLAR = "\\odot"


def check(line: Line) -> Ruling | None:
    relation = line.relation
    if not (relation and relation.op in "=~" and line.link) or line.unsure or line.cues & Cue.QUESTION:
        return None
    if not units_in(relation.rhs) or units_in(relation.lhs):
        return None
    sides = [_powers(each) for each in (relation.lhs, relation.rhs)]
    if sides[0] is None or sides[1] is None:
        return None
    left = sides[0]
    right = {name if name in left else _SCALE.sub("", name): power for name, power in sides[1].items()}
    if len(right) < len(sides[1]):
        return None
    if not all(_SOLAR in name or constant_of_nature(name) for name in left.keys() ^ right.keys()):
        return None
    for name in (each for each in left if each in right and left[each] != right[each]):
        message = f"`{name}` has the power {left[name]} on the left, and {right[name]} on the right."
        return Ruling(Verdict.WRONG, message, rule=RULE)
    return None


def _powers(side: Term) -> dict[str, Fraction] | None:
    """The power of each name, if the side is a product of such."""
    found: dict[str, Fraction] = {}
    for factor, power in _factors(side, Fraction(1)):
        if is_name(factor):
            found[to_latex(factor)] = found.get(to_latex(factor), 0) + power
        elif symbols(factor):
            return None
    return found


def _factors(term: Term, power: Fraction) -> Iterator[tuple[Term, Fraction]]:
    match term:
        case Mul(parts):
            for each in parts:
                yield from _factors(each, power)
        case Neg(arg):
            yield from _factors(arg, power)
        case Div(top, bottom):
            yield from (*_factors(top, power), *_factors(bottom, -power))
        case Root(arg, degree):
            yield from _factors(arg, power / degree)
        case Pow(base, exponent) if (value := rational_value(exponent)) is not None:
            yield from _factors(base, power * value)
        case _:
            yield term, power
