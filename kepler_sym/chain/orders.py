"""Carrying the order of an approximation through later lines.

An error of higher order in ε stays so as long as nothing divides by ε, differentiates by it, or takes a
root of what vanishes with it. So a later line must also be proved where ε is 0, and be smooth there.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from kepler_sym import kernel
from kepler_sym.chain import proving
from kepler_sym.chain.context import Reliance, Truncation
from kepler_sym.chain.errors import DerivationError
from kepler_sym.chain.ties import REST, is_setting, names_in, ties
from kepler_sym.engine import Effort, vacuity
from kepler_sym.kernel import Rejected, Theorem, conjuncts, rational, scalar
from kepler_sym.notation import to_plain
from kepler_sym.terms import (
    EULER,
    TWO,
    ZERO,
    Abs,
    And,
    Deriv,
    During,
    Formula,
    Implies,
    Pow,
    Rel,
    Root,
    Sym,
    Term,
    ToOrder,
    number,
    subtrees,
    variables,
)

_HUGE, _STEEPEST = 10**12, 6
"""A square is unbounded above `_HUGE`. The small quantity's is tried below that to the power −`_STEEPEST`."""


def at_any_size(
    premises: Sequence[Theorem],
    truncations: Sequence[Truncation[Any]],
    in_force: Sequence[Formula],
    goal: Formula,
) -> list[Theorem]:
    """The premises, less the bounds that keep a small quantity from being 0.

    If the prover cannot exclude that it is 0, it cannot divide by anything that vanishes with it.
    The cited lines are approximate and the laws `in_force` exact, so the two are asked apart.
    """
    parts = _parts(premises) if truncations else list(premises)
    for order in dict.fromkeys(each.to for each in truncations):
        cited = [each.statement for each in parts if not _is_bound(each.statement)]
        if _only_substitute(cited):
            cited = [each for each in cited if not is_setting(each)]
        written = names_in([goal, *(each.statement for each in parts)])
        if any(isinstance(each, Deriv) for each in subtrees(goal)):
            _require_slow(order, in_force)
        if order.small in written:
            parts = _less_bounds(parts, order, cited, "the lines that it uses")
        if tied := _ties_left(truncations, in_force, order.small, written):
            parts = _less_bounds(parts, order, tied, _listed(tied))
    return parts


def require_bounded(
    lines: Sequence[Formula], truncations: Sequence[Truncation[Any]], in_force: Sequence[Formula]
) -> None:
    """A law may be written after the approximate `lines`, or on another page than they were."""
    for order in {each.to.small: each.to for each in truncations}.values():
        written = names_in(lines).union(*(each.fixed for each in truncations if each.to.small == order.small))
        tied = _ties_left(truncations, in_force, order.small, written)
        if tied and not _is_possible(Rel("=", order.small, ZERO), tied):
            trouble = f"{_listed(tied)} cannot hold where {to_plain(order.small)} is 0"
        elif tied and _must_grow(order.small, tied, in_force):
            trouble = f"by {_listed(tied)}, a symbol grows as {to_plain(order.small)} shrinks"
        else:
            continue
        raise DerivationError(f"its approximate lines may not hold {to_plain(order)}: {trouble}")


def _require_slow(order: ToOrder, in_force: Sequence[Formula]) -> None:
    """The rate of what was dropped is small only if the rates of the small quantity are."""
    laws = (each for each in in_force if isinstance(each, Rel) and each.op == "=" and not is_setting(each))
    own = [each for each in laws if names_in([each]) == {order.small} and variables(each)]
    if order.small.of and own and vacuity([*own, Rel("=", order.small, ZERO)], effort=Effort.ALGEBRA):
        raise _refusal(order, f"by {_listed(own)}, the rates of {to_plain(order.small)} are not small")


def _must_grow(small: Sym, tied: Sequence[Formula], in_force: Sequence[Formula]) -> bool:
    """Whether the laws drive a constant beyond all bounds on the way to 0, as zk² = k does."""
    laws = [each for each in tied if isinstance(each, Rel) and not variables(each) and not is_setting(each)]
    if small.of or small.vector or all(isinstance(each.lhs, Sym) for each in laws):
        return False
    others = sorted((each for each in names_in(laws) - {small} if not each.vector), key=repr)
    bounds = [each for each in in_force if _is_bound(each) and names_in([each]) <= {*others}]
    near = Rel("<", Pow(small, TWO), number(1, _HUGE**_STEEPEST))
    bounded = [Rel("<", Pow(each, TWO), number(_HUGE)) for each in others]
    return _follows(Rel("=", small, ZERO), (*laws, *bounds, near, *bounded), Effort.TACTICS)


def require_still_proved(reliance: Reliance, in_force: Sequence[Formula]) -> None:
    kept = reliance.allow(in_force)
    if not _statements(kept) >= _statements(reliance.premises) and not reliance.attempt(kept):
        raise lost_bounds(reliance.premises, kept, reliance.truncations[-1].to)


def _ties_left(
    truncations: Sequence[Truncation[Any]], in_force: Sequence[Formula], small: Sym, written: Collection[Sym]
) -> list[Formula]:
    own = [each for each in truncations if each.to.small == small]
    laws = [law for law in in_force if not any(law in each.replaces for each in own)]
    return ties([*laws, *(law for each in own for law in each.leaves)], small, written)


def held_fixed(
    premises: Sequence[Theorem], truncation: Truncation[Any], in_force: Sequence[Formula]
) -> list[Theorem]:
    """The premises of an expansion, less the bounds on its fixed symbols that fail where it is taken."""
    order, laws = truncation.to, [law for law in in_force if law not in truncation.replaces]
    if not (tied := ties(laws, order.small, truncation.fixed)):
        return list(premises)
    parts = _parts(premises)
    others = [each for each in parts if names_in([each.statement]) - {order.small}]
    kept = _less_bounds(others, order, tied, _listed(tied))
    return (
        list(premises) if kept == others else [each for each in parts if each in kept or each not in others]
    )


def lost_bounds(premises: Sequence[Theorem], kept: Sequence[Theorem], order: ToOrder) -> DerivationError:
    """Why a line is refused that follows from all the `premises`."""
    known = _statements(kept)
    lost = dict.fromkeys(each.statement for each in _parts(premises) if each.statement not in known)
    needs = " or ".join(map(to_plain, lost))
    return _refusal(order, f"it needs {needs}, which fails where {to_plain(order.small)} is 0")


def _parts(premises: Sequence[Theorem]) -> list[Theorem]:
    return [part for each in premises for part in kernel.split(each)]


def _statements(premises: Sequence[Theorem]) -> set[Formula]:
    return set(conjuncts(each.statement for each in premises))


def _listed(laws: Sequence[Formula]) -> str:
    own = (law for law in laws if all(each.name != REST for each in names_in([law])))
    return " and ".join(to_plain(law) for law in own if isinstance(law, Rel))


def _less_bounds(
    parts: Sequence[Theorem], order: ToOrder, laws: Sequence[Formula], called: str
) -> list[Theorem]:
    vanishing = Rel("=", order.small, ZERO)
    bounds = [each.statement for each in parts if _is_bound(each.statement)]
    kept = [each for each in bounds if not _holds_at_edge(vanishing, each, laws)]
    if not _is_possible(vanishing, [*laws, *kept]):
        if not _is_possible(vanishing, laws):
            raise _refusal(order, f"{called} cannot hold where {to_plain(order.small)} is 0")
        offered, kept = kept, []
        for bound in offered:
            kept += [bound] if _is_possible(vanishing, [*laws, *kept, bound]) else []
    return [each for each in parts if each.statement in kept or each.statement not in bounds]


def _holds_at_edge(vanishing: Rel, bound: Formula, laws: Sequence[Formula]) -> bool:
    """As ε = 0 does at the edge of θ > 0, if ε = sin θ. That it holds elsewhere too is no help."""
    if not isinstance(bound, Rel) or bound.op not in ("<", ">", "!="):
        return False
    edge = replace(bound, op="=")
    return _follows(Implies(edge, vanishing), tuple(laws), Effort.ALGEBRA) and _is_possible(edge, laws)


def _is_possible(case: Rel, laws: Sequence[Formula]) -> bool:
    return not _follows(Implies(case, replace(case, op="!=")), tuple(laws), Effort.SIGNS)


@lru_cache(maxsize=1024)
def _follows(goal: Formula, laws: tuple[Formula, ...], effort: Effort) -> bool:
    """Anything follows where a condition makes a law divide by zero, which the kernel refuses to pose."""
    try:
        return proving.attempt(goal, [*map(kernel.assume, laws)], effort) is not None
    except Rejected:
        return True


def _only_substitute(laws: Sequence[Formula]) -> bool:
    """Whether each equation gives one name its value. Numbers may then be put in: nothing is solved for."""
    equations = [each for each in laws if isinstance(each, Rel)]
    return len(kernel.definitions(equations)) == sum(len(kernel.expand(each.lhs)) for each in equations)


def _is_bound(statement: Formula) -> bool:
    return not isinstance(statement, During) and not (isinstance(statement, Rel) and statement.op == "=")


def require_order_kept(proof: Theorem, premises: Sequence[Theorem], orders: Sequence[ToOrder]) -> None:
    stated = [each.statement for each in premises]
    written = subtrees(And((proof.statement, *stated)))
    for order in dict.fromkeys(orders):
        trouble = ""
        if any(isinstance(each, Deriv) and each.var == order.small for each in subtrees(proof.statement)):
            trouble = f"it differentiates by {to_plain(order.small)}"
        elif not all(isinstance(each, Rel) and each.op == "=" for each in conjuncts([proof.statement])):
            trouble = "it is not an equation, and what was left out may tip it"
        elif _takes_a_root(proof, premises):
            trouble = "it takes a root of an equation"
        elif vacuity([*stated, Rel("!=", order.small, ZERO)], effort=Effort.ALGEBRA):
            trouble = f"the lines that it uses hold together only if {to_plain(order.small)} is zero"
        for inner in (
            each.children[0] for each in written if isinstance(each, Root | Abs | Pow) and _is_root(each)
        ):
            if isinstance(inner, Term) and not proving.attempt(
                Rel("!=", inner, ZERO), premises, Effort.SIGNS
            ):
                trouble = f"it takes a root of {to_plain(inner)}, which may vanish"
        if trouble:
            raise _refusal(order, trouble)


def _takes_a_root(proof: Theorem, premises: Sequence[Theorem]) -> bool:
    """Whether the proof, from these premises on, goes from g² = 0 to g = 0. A decision of z3's might."""
    given = {each.statement for each in premises}
    own = [proof]
    for theorem in own:
        own += [each for each in theorem.premises if not given.issuperset(conjuncts([each.statement]))]
    return any(_may_take_a_root(step) for theorem in own for step in theorem.arguments.get("certificate", ()))


def _refusal(order: ToOrder, trouble: str) -> DerivationError:
    return DerivationError(f"this line may not hold {to_plain(order)}: {trouble}")


def _may_take_a_root(step: kernel.Step) -> bool:
    if not isinstance(step, kernel.Identity) or step.fact.signs != kernel.NULL:
        return isinstance(step, kernel.Decision)
    return any(poly == step.fact.poly and power > 1 for each in step.products for poly, power in each)


def _is_root(term: Root | Abs | Pow) -> bool:
    if not isinstance(term, Pow):
        return True
    exponent = rational(scalar(term.exponent))
    return term.base != EULER and (exponent is None or exponent.denominator > 1)
