"""Fresh names, for the closed list of things that are known to exist."""

from __future__ import annotations

from kepler_sym.kernel.calculus import _instant, frozen
from kepler_sym.kernel.core import has_corner, is_unknown_curve, varies
from kepler_sym.kernel.errors import Rejected, require
from kepler_sym.kernel.expansion import expand, scalar
from kepler_sym.kernel.theorem import Basis, Theorem, _basis, _seal, mentioned
from kepler_sym.terms import (
    ONE,
    PI,
    TWO,
    ZERO,
    Add,
    And,
    Call,
    Defined,
    Deriv,
    During,
    Formula,
    Integral,
    Mul,
    Neg,
    Pow,
    Rel,
    Sym,
    Term,
    variables,
    walk,
)


def smooth(term: Term) -> Formula:
    """What must be proved of a term before a name may stand for it."""
    return And((Defined(term), *(Defined(Deriv(term, each)) for each in variables(term))))


def _obtain(rule: str, name: Sym, known: Formula, *evidence: Theorem, **arguments: Term) -> Theorem:
    basis = _basis(*evidence)
    used = frozenset().union(*(mentioned(each.statement) for each in evidence), basis.names, basis.free)
    require(name not in used, f"{name.name} is not fresh")
    require(not name.variable and not name.integer, f"{name.name} cannot be obtained")
    require(all(each.variable for each in name.of), f"{name.name} must be a function of variables")
    free = mentioned(known) - basis.names - {name}
    named = Basis((), ((name, known),), free, frozenset(basis.assumptions))
    return _seal(rule, evidence, known, basis, named, name=name, **arguments)


def _fits(name: Sym, term: Term) -> None:
    require(len(expand(name)) == len(expand(term)), f"{name.name} has the wrong type")
    require(set(variables(term)) <= set(name.of), f"{name.name} does not vary as its value does")
    # Elsewhere one derivative shows that there are all. The integral of |x| has one, and no second.
    for each in walk(Add(expand(term))):
        has_kink = isinstance(each, Integral) and varies(each) and has_corner(each.body)
        require(not (has_kink or is_unknown_curve(each)), "it may not be smooth")


def define(name: Sym, term: Term, evidence: Theorem) -> Theorem:
    """`name = term`, given `smooth(term)`."""
    require(evidence.statement == smooth(term), "the term is not shown to be defined and smooth")
    _fits(name, term)
    return _obtain("define", name, Rel("=", name, term), evidence)


def instant(name: Sym, variable: Sym) -> Theorem:
    """Some instant: an interval is not empty."""
    require(variable.variable and not variable.integer, f"{variable.name} does not range over an interval")
    require(not name.of and not name.vector, "an instant is a constant scalar")
    return _obtain("instant", name, During(variable, name))


def antiderivative(name: Sym, rate: Term, start: Term, evidence: Theorem, during: Theorem) -> Theorem:
    """The function with this rate and this value at an instant, given `smooth(rate)` and `Defined(start)`."""
    variable, moment = _instant(during)
    require(evidence.statement == And((smooth(rate), Defined(start))), "the rate is not shown to be smooth")
    require(name.of == (variable,), f"{name.name} must be a function of {variable.name}")
    require(not variables(Add((start, moment))), "an antiderivative starts from a constant")
    _fits(name, rate)
    _fits(name, start)
    known = Rel("=", Deriv(name, variable), rate), Rel("=", frozen(name, variable, moment), start)
    return _obtain("antiderivative", name, And(known), evidence, during)


def angle(name: Sym, pair: Theorem) -> Theorem:
    """From x² + y² = ρ² (or 1) for constants, an angle in (−π, π] with ρ cos = x and ρ sin = y."""
    match pair.statement:
        case Rel("=", Add((Pow(x, first), Pow(y, second))), square) if first == second == TWO:
            radius = [square.base] if isinstance(square, Pow) and square.exponent == TWO else []
            require(radius or square == ONE, "the right side is not a square")
            require(not name.of and not name.vector, "the angle is a constant scalar")
            for each in (x, y, *radius):
                _fits(name, each)
            cos, sin = (Mul((*radius, Call(f, name))) if radius else Call(f, name) for f in ("cos", "sin"))
            known = Rel("=", cos, x), Rel("=", sin, y), Rel("<", Neg(PI), name), Rel("<=", name, PI)
            return _obtain("angle", name, And(known), pair)
    raise Rejected("that theorem does not read x² + y² = ρ²")


def straddles(gap: Term, start: During, end: During) -> Formula:
    """`gap` is defined, and so continuous, throughout, and its sign differs at two instants."""
    ends = tuple(frozen(gap, each.variable, each.instant) for each in (start, end))
    return And((smooth(gap), Rel("<=", Mul(ends), ZERO)))


def crossing(name: Sym, gap: Term, evidence: Theorem, start: Theorem, end: Theorem) -> Theorem:
    """An instant between two others at which `gap` vanishes, given `straddles`."""
    (variable, first), (other, last) = _instant(start), _instant(end)
    scalar(gap)
    require(variables(gap) == (variable,) == (other,), "one variable is needed")
    require(not name.of and not name.vector, "an instant is a constant scalar")
    ends = During(variable, first), During(variable, last)
    require(evidence.statement == straddles(gap, *ends), "no sign change")
    require(not variables(Add((first, last))), "the two instants must be constants")
    between = Rel("<=", Mul((Add((name, Neg(first))), Add((name, Neg(last))))), ZERO)
    known = And((During(variable, name), Rel("=", frozen(gap, variable, name), ZERO), between))
    return _obtain("crossing", name, known, evidence, start, end, gap=gap)
