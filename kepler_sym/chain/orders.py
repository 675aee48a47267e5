"""Carrying the order of an approximation through later lines.

An error of higher order in ε stays so as long as nothing divides by ε, differentiates by it, or takes a
root of what vanishes with it. So a later line must also be proved where ε is 0, and be smooth there.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from kepler_sym import kernel
from kepler_sym.chain import proving
from kepler_sym.chain.errors import DerivationError
from kepler_sym.engine import Effort, vacuity
from kepler_sym.kernel import Rejected, Theorem, conjuncts, rational, scalar
from kepler_sym.notation import to_plain
from kepler_sym.terms import (
    EULER,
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
    subtrees,
    symbols,
)


def at_any_size(premises: Sequence[Theorem], orders: Sequence[ToOrder]) -> list[Theorem]:
    """The premises, less the bounds that keep a small quantity from being 0.

    If the prover cannot exclude that it is 0, it cannot divide by anything that vanishes with it.
    """
    parts = [part for each in premises for part in kernel.split(each)] if orders else list(premises)
    for order in dict.fromkeys(orders):
        vanishing = Rel("=", order.small, ZERO)
        laws = [each.statement for each in parts if not _is_bound(each.statement)]
        if _only_substitute(laws):
            laws = [each for each in laws if not _is_setting(each)]
        laws += _ties(parts, order.small)
        if order.small not in symbols(And((*laws, *(each.statement for each in parts)))):
            continue
        bounds = [each.statement for each in parts if _is_bound(each.statement)]
        kept = [each for each in bounds if not _holds_at_edge(vanishing, each, laws)]
        if not _is_possible(vanishing, [*laws, *kept]):
            if not _is_possible(vanishing, laws):
                name = to_plain(order.small)
                raise _refusal(order, f"the lines that it uses cannot hold where {name} is 0")
            offered, kept = kept, []
            for bound in offered:
                kept += [bound] if _is_possible(vanishing, [*laws, *kept, bound]) else []
        parts = [each for each in parts if each.statement in kept or each.statement not in bounds]
    return parts


def _holds_at_edge(vanishing: Rel, bound: Formula, laws: Sequence[Formula]) -> bool:
    """As ε = 0 does at the edge of θ > 0, if ε = sin θ. That it holds elsewhere too is no help."""
    if not isinstance(bound, Rel) or bound.op not in ("<", ">", "!="):
        return False
    edge = replace(bound, op="=")
    return _follows(Implies(edge, vanishing), laws, Effort.ALGEBRA) and _is_possible(edge, laws)


def _is_possible(case: Rel, laws: Sequence[Formula]) -> bool:
    return not _follows(Implies(case, replace(case, op="!=")), laws, Effort.SIGNS)


def _follows(goal: Formula, laws: Sequence[Formula], effort: Effort) -> bool:
    """Anything follows where a condition makes a law divide by zero, which the kernel refuses to pose."""
    try:
        return proving.attempt(goal, [*map(kernel.assume, laws)], effort) is not None
    except Rejected:
        return True


def _ties(premises: Sequence[Theorem], small: Sym) -> list[Formula]:
    """The definitions that tie the symbols of the premises to `small`, cited or not."""
    formulas = {
        name: known
        for each in premises
        for name, known in each.basis.definitions
        if isinstance(known, Rel) and known.lhs == name
    }

    def behind(name: Sym) -> set[Sym]:
        parts = symbols(formulas[name].rhs) if name in formulas else ()
        return {name}.union(*map(behind, parts))

    written = {name for each in premises for name in symbols(each.statement)}
    tied = {each for name in written for each in behind(name) if each != small and small in behind(each)}
    if written.intersection(behind(small) - {small}):
        tied |= behind(small)
    return [known for name, known in formulas.items() if name in tied]


def _is_setting(statement: Formula) -> bool:
    return isinstance(statement, Rel) and isinstance(statement.lhs, Sym) and not symbols(statement.rhs)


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
