"""Modules of derivations, gathered into the record that is rendered."""

from __future__ import annotations

import inspect
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from types import ModuleType
from typing import Literal

from kepler_sym import symbolic
from kepler_sym.chain.errors import DerivationError
from kepler_sym.chain.record import (
    BookRecord,
    Chapter,
    DerivationRecord,
    Exhibit,
    MeaningRecord,
    Paragraph,
    Reference,
    ResultRecord,
    StepRecord,
)
from kepler_sym.chain.result import Result
from kepler_sym.chain.step import Step
from kepler_sym.kernel import Theorem
from kepler_sym.meaning import Written
from kepler_sym.proofs import rests_on_z3


@dataclass(frozen=True)
class Book:
    """Each module is a chapter: the first line of its docstring is the title, and the rest opens it.

    `symbols` says what each symbol means, for the table at the front, and so does each chapter's `SYMBOLS`.
    `dimensions` says what a clash of
    dimensions is.
    """

    title: str
    chapters: Sequence[ModuleType]
    introduction: str = ""
    symbols: Mapping[Written, str] = field(default_factory=dict)
    dimensions: Literal["warning", "error"] = "warning"

    def __post_init__(self) -> None:
        if self.dimensions not in ("warning", "error"):
            raise ValueError(f'dimensions must be "warning" or "error", not {self.dimensions!r}')

    @classmethod
    def of(cls, module: ModuleType) -> Book:
        """The book that `module` holds, or else one with that single chapter and its `SYMBOLS`."""
        books = [value for value in vars(module).values() if isinstance(value, Book)]
        # A book that is merely imported beside the module's own derivations is not the one meant.
        if books := [each for each in books if module in each.chapters or not results_of(module)]:
            return books[-1]
        return cls(_heading(module)[0], [module])

    @property
    def results(self) -> dict[str, Result]:
        """In the order of the book, without the exercises. None is verified until it is used."""
        return {name: result for name, result in self.derivations.items() if result.rank != "exercise"}

    @property
    def derivations(self) -> dict[str, Result]:
        """The results and the exercises."""
        found: dict[str, Result] = {}
        for result in (result for module in self.chapters for result in results_of(module)):
            if found.setdefault(result.name, result) is not result:
                raise DerivationError(f"two results are named {result.name}")
        return found

    def dimension_clashes(self, only: str | None = None) -> list[str]:
        """In every result, or in `only` one, and in those that they use."""
        own = self.derivations
        used = (
            each for result in ([own[only]] if only else own.values()) for each in _leading_to(result)[::-1]
        )
        return [clash for result in dict.fromkeys(used) for clash in result.dimension_clashes()]

    def record(self, only: str | None = None) -> BookRecord:
        """Verify every result, or `only` one and those that it uses, and lay them out as plain data."""
        own = self.derivations
        wanted = _leading_to(own[only]) if only else list(own.values())
        chapters = []
        for module in self.chapters:
            title, prose = _heading(module)
            if derivations := tuple(_recorded(each, own) for each in results_of(module) if each in wanted):
                chapters.append(Chapter(title, derivations, prose))
        if self.dimensions == "error" and (clashes := self.dimension_clashes(only)):
            raise DerivationError("\n".join(clashes))
        symbols = dict(self.symbols)
        for module in self.chapters:
            symbols |= getattr(module, "SYMBOLS", {})
        meanings = (MeaningRecord(symbolic.to_term(name), prose) for name, prose in symbols.items())
        return BookRecord(self.title, tuple(chapters), inspect.cleandoc(self.introduction), tuple(meanings))

    def theorems(self, only: str | None = None) -> tuple[dict[str, Theorem], list[Theorem]]:
        """Those of the results, by name; and those of all their lines, and of what each truncation drops."""
        own = self.derivations
        wanted = _leading_to(own[only]) if only else list(own.values())
        pages = [each.conclusion.derivation for each in wanted]
        lines = [step for page in pages for step in page.steps]
        lines += [each.exact for page in pages for each in page.context.truncations.values()]
        return {name: each.theorem for name, each in own.items() if each in wanted}, [
            s.theorem for s in lines
        ]


def results_of(module: ModuleType) -> list[Result]:
    """Those that the module derives, not those that it imports."""
    found = dict.fromkeys(value for value in vars(module).values() if isinstance(value, Result))
    return [each for each in found if each.argument.__module__ == module.__name__]


def _leading_to(result: Result) -> list[Result]:
    found = [result]
    for each in found:
        found += [page.result for page in each.conclusion.derivation.used if page.result not in found]
    return found


def _heading(module: ModuleType) -> tuple[str, str]:
    title, _, prose = inspect.cleandoc(module.__doc__ or "").partition("\n")
    return title.rstrip(".") or module.__name__.rpartition(".")[2].replace(
        "_", " "
    ).capitalize(), prose.strip()


def _recorded(result: Result, own: Mapping[str, Result]) -> DerivationRecord:
    conclusion = result.conclusion
    page = conclusion.derivation

    def reference(line: Step) -> Reference:
        source: Result = line.derivation.result
        is_shadowed = own.get(source.name, source) is not source
        return Reference(f"imported {source.name}" if is_shadowed else source.name, line.key)

    def body() -> Iterator[StepRecord | Exhibit]:
        yield from result.opening_figures
        for step in (each for each in page.steps if not each.is_hidden):
            yield StepRecord(
                step.key,
                step.printed,
                step.reason,
                tuple(dict.fromkeys(map(reference, step.sources))),
                step.kind,
                step.is_equivalence,
                step.prose,
                step.is_routine,
            )
        yield from map(Paragraph, page.pending)
        yield from (exhibit() for exhibit in result.exhibits)

    definitions = [
        line.formula for line in result.defining_lines([result.statement]) if line is not conclusion
    ]
    boxed = tuple(step.key for step in page.boxed)
    grounds = ResultRecord(
        conclusion.key, result.grounds, tuple(definitions), rests_on_z3(result.theorem), boxed
    )
    return DerivationRecord(result.name, result.title, tuple(body()), grounds, result.prose, result.rank)
