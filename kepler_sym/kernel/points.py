"""What holds at each point of a range is proved at one `point`: a constant of which nothing is assumed."""

from __future__ import annotations

from kepler_sym.kernel.errors import require
from kepler_sym.kernel.expansion import is_infinite
from kepler_sym.kernel.theorem import Theorem, _basis, _seal, mentioned
from kepler_sym.terms import INFINITY, ZERO, Add, And, Formula, Mul, Neg, Node, Rel, Sort, Sym, Term


def between(point: Sym, lower: Term, upper: Term, sense: int) -> tuple[Formula, list[Formula]]:
    """That `point` is strictly between the ends, and what must be proved of their order."""
    if not sense:
        return Rel("<", Mul((Add((point, Neg(lower))), Add((point, Neg(upper))))), ZERO), []
    low, high = (lower, upper) if sense > 0 else (upper, lower)
    require(low != INFINITY and high != Neg(INFINITY), "the ends are the other way round")
    pairs = [(low, point), (point, high), (low, high)]
    bounds = [[] if is_infinite(a) or is_infinite(b) else [Rel("<", a, b)] for a, b in pairs]
    return And((*bounds[0], *bounds[1])), [*bounds[2]]


def independent(point: Sym, *trees: Node) -> None:
    require(point in (Sym(point.name), Sym(point.name, Sort.INTEGER)), "the point must be a constant")
    require(not any(point in mentioned(each) for each in trees), f"{point.name} is not an arbitrary point")


def conclude(
    rule: str, statement: Formula, point: Sym, demands: list[Formula], evidence: Theorem, **arguments: object
) -> Theorem:
    basis = _basis(evidence)
    independent(point, *basis.assumptions, *(known for _, known in basis.definitions))
    require(evidence.statement == And(tuple(demands)), "the evidence is not what the rule demands")
    return _seal(rule, [evidence], statement, point=point, **arguments)
