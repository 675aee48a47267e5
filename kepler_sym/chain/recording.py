"""A verified derivation, as the plain data that is rendered."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from kepler_sym.chain.record import (
    DerivationRecord,
    Exhibit,
    Ground,
    Paragraph,
    Reference,
    ResultRecord,
    StepRecord,
)
from kepler_sym.chain.result import Result
from kepler_sym.chain.step import Page, Step
from kepler_sym.kernel import conjuncts
from kepler_sym.proofs import rests_on_z3
from kepler_sym.terms import Formula


def recorded(result: Result, own: Mapping[str, Result]) -> DerivationRecord:
    """`own` holds the derivations of its book, by name."""
    page = result.conclusion.derivation

    def body() -> Iterator[StepRecord | Exhibit]:
        yield from result.opening_figures
        for step in (each for each in page.steps if not each.is_hidden):
            yield StepRecord(
                step.key,
                step.printed,
                step.reason,
                tuple(dict.fromkeys(_reference(each, own) for each in step.sources)),
                step.kind,
                step.is_equivalence,
                step.prose,
                step.is_routine,
            )
        yield from map(Paragraph, page.pending)
        yield from (exhibit() for exhibit in result.exhibits)

    return DerivationRecord(
        result.name, result.title, tuple(body()), _grounds(result, own), result.prose, result.rank
    )


def _reference(line: Step, own: Mapping[str, Result]) -> Reference:
    source: Result = line.derivation.result
    is_shadowed = own.get(source.name, source) is not source
    return Reference(f"imported {source.name}" if is_shadowed else source.name, line.key)


def _grounds(result: Result, own: Mapping[str, Result]) -> ResultRecord:
    conclusion = result.conclusion
    page = conclusion.derivation
    boxed = [replace(each, theorem=page.context.settle(each.theorem)) for each in page.boxed]
    stated = _stated(page)

    of_box = [each for line in boxed for each in line.grounds]

    def ground(formula: Formula, line: Step | None) -> Ground:
        is_of_box = not boxed or formula in of_box
        if line is None:
            is_sign = formula in page.context.declared.values()
            return Ground(formula, "sign" if is_sign else "hypothesis", is_of_box=is_of_box)
        return Ground(formula, line.kind, line.reason, _reference(line, own), is_of_box)

    assumed = dict.fromkeys([*result.grounds, *of_box])
    defining = result.defining_lines(line.formula for line in (conclusion, *boxed))
    return ResultRecord(
        conclusion.key,
        tuple(ground(each, stated.get(each)) for each in assumed),
        tuple(ground(line.formula, line) for line in defining if line is not conclusion),
        any(rests_on_z3(line.theorem) for line in (conclusion, *boxed)),
        tuple(line.key for line in boxed),
    )


def _stated(page: Page) -> dict[Formula, Step]:
    """The line that assumed each formula: on this page, or else on the nearest that it draws on."""
    pages, found = [page], dict[Formula, Step]()
    for each in pages:
        pages += [used for used in each.used if used not in pages]
        for line in (step for step in each.steps if step.kind in ("axiom", "hypothesis")):
            for part in conjuncts([line.formula]):
                found.setdefault(part, line)
    return found
