"""Lines in wider mathematics. Each is printed as it was read, and its theorem is of its translation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from kepler_sym import kernel
from kepler_sym.chain import proving
from kepler_sym.chain.context import Context
from kepler_sym.chain.errors import DerivationError
from kepler_sym.engine import (
    REMAINDERS,
    Granted,
    Proved,
    Question,
    Refuted,
    complex_symbols,
    decide,
    facts_about,
    has_operators,
    restated,
)
from kepler_sym.kernel import Theorem, conjuncts
from kepler_sym.notation import to_latex, to_plain
from kepler_sym.terms import (
    ONE,
    ZERO,
    Add,
    Dot,
    Formula,
    Limit,
    Matrix,
    Opaque,
    Operation,
    Rel,
    Sort,
    Vec,
    conjunction,
    is_vector,
    operations,
    subtrees,
)


def needs_translation(formula: Formula) -> bool:
    """The kernel knows sums and limits as they stand, but not what the names under a limit stand for."""
    has_parts = any(isinstance(each, Operation | Matrix | Limit) for each in subtrees(formula))
    return has_parts or proving.is_unreal(formula)


def _relations(formula: Formula) -> list[Rel]:
    parts = list(conjuncts([formula]))
    if not all(isinstance(each, Rel) for each in parts):
        raise DerivationError(
            f"in wider mathematics, a line is a relation or a list of them, and {to_plain(formula)} is not"
        )
    return [each for each in parts if isinstance(each, Rel)]


def _claims(goal: Formula) -> Iterator[Rel]:
    """A vector is expanded one component at a time."""
    for claim in _relations(goal):
        match claim:
            case Rel("=", exact, Add((kept, Operation("o") as rest))) if is_vector(exact) and is_vector(kept):
                axes = (Vec(each) for each in ((ONE, ZERO, ZERO), (ZERO, ONE, ZERO), (ZERO, ZERO, ONE)))
                yield from (Rel("=", Dot(exact, axis), Add((Dot(kept, axis), rest))) for axis in axes)
            case _:
                yield claim


def as_assumed(formula: Formula) -> list[Formula]:
    """What the kernel assumes in place of a law. One about operators is only a name to it."""
    (relation,) = _relations(formula)
    if relation.op == "~":
        raise DerivationError("an approximation cannot be assumed: take an exact line `to_order` instead")
    if has_operators(relation):
        return [Rel("=", Opaque(to_latex(relation), occurrence="a line about operators"), ONE)]
    if real := [each for each in complex_symbols([relation]) if each.sort != Sort.COMPLEX]:
        name = to_plain(real[0])
        raise DerivationError(
            f"{name} was made real, and is set equal to something complex: "
            f'make it with d.declare("complex {name}") instead, and "function {name}(t)" if it varies'
        )
    return [*restated(relation, []).claims]


def attempt(
    goal: Formula, lines: Sequence[Formula], premises: Sequence[Theorem], context: Context[Any]
) -> Theorem | None:
    """`lines` are the cited ones as they are printed, and `premises` all the theorems that may be used."""
    has_limit = operations(goal, *REMAINDERS) or any(isinstance(each, Limit) for each in subtrees(goal))
    if has_limit and context.truncations_in(premises):
        raise DerivationError(
            "an expansion or a limit cannot use an approximate line, whose error it might magnify: "
            "substitute that line first, and then expand"
        )
    stated = list(conjuncts(each.statement for each in premises))
    givens = _givens(lines, stated)
    proofs = []
    for claim in _claims(goal):
        step = restated(claim, givens)
        implied = [
            each for each in (*step.givens, *facts_about([*step.claims, *step.givens])) if each not in stated
        ]
        context.written = dict.fromkeys(implied) | context.written
        if not (
            proof := proving.attempt(conjunction(step.claims), [*premises, *map(kernel.assume, implied)])
        ):
            return None
        proofs.append(proof)
    # A line about operators rests on the lines that rewrote it, though its own proof never saw them.
    return resting_on(proofs, premises)


def resting_on(proofs: Sequence[Theorem], premises: Sequence[Theorem]) -> Theorem:
    """What the proofs state, with all that the premises rest on too."""
    count = len(list(conjuncts(each.statement for each in proofs)))
    parts = kernel.split(kernel.conjoin(*proofs, *premises))[:count]
    return parts[0] if count == 1 else kernel.conjoin(*parts)


def _givens(lines: Sequence[Formula], stated: Sequence[Formula]) -> list[Rel]:
    signs = (each for each in stated if isinstance(each, Rel) and each.op != "=")
    return [each for each in (*conjuncts(lines), *signs) if isinstance(each, Rel)]


def refusal(goal: Formula, lines: Sequence[Formula], premises: Sequence[Theorem]) -> DerivationError:
    givens = _givens(lines, list(conjuncts(each.statement for each in premises)))
    heading = "no proof of this line was found: cite another line, or take a smaller step"
    for claim in _claims(goal):
        answer = decide(Question(claim, tuple(givens), Granted.CONDITIONS))
        if isinstance(answer, Refuted):
            heading = "this line does not follow from the lines that it uses"
        elif isinstance(answer, Proved):
            needs = " and ".join(map(to_plain, answer.conditions)) or "all that it writes is defined"
            heading = f"this line follows only if {needs}: show that first"
    rows = [proving.row("line", to_plain(goal)), *(proving.row("using", to_plain(each)) for each in givens)]
    return DerivationError("\n".join([heading, *rows]))
