"""Modules of derivations, gathered into the record that is rendered."""

from __future__ import annotations

import datetime
import inspect
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any, Literal, get_args

from kepler_sym import symbolic
from kepler_sym.chain.contradictions import contradictions, place_of
from kepler_sym.chain.dimensions import authors_place
from kepler_sym.chain.errors import DerivationError
from kepler_sym.chain.record import BookRecord, Chapter, MeaningRecord, Part
from kepler_sym.chain.recording import recorded
from kepler_sym.chain.result import Result
from kepler_sym.kernel import Theorem
from kepler_sym.meaning import Written
from kepler_sym.terms import Formula

Strictness = Literal["warning", "error"]


@dataclass(frozen=True)
class Book:
    """Each module is a chapter: the first line of its docstring is the title, and the rest opens it.

    `symbols` says what each symbol means, for the table at the front, and so does each chapter's `SYMBOLS`.
    `omit` lists the parts to leave out. `dimensions` says what a clash of dimensions is, and `prose` what a
    formula in the prose is that contradicts the lines.
    """

    title: str
    chapters: Sequence[ModuleType]
    introduction: str = ""
    symbols: Mapping[Written, str] = field(default_factory=dict)
    dimensions: Strictness = "warning"
    prose: Strictness = "warning"
    author: str = ""
    date: str | datetime.date = ""
    omit: Collection[str] = ()
    source: Path = field(default_factory=lambda: Path(authors_place().rpartition(":")[0]), repr=False)
    """The file that made it. The images of the introduction are beside that."""

    def __post_init__(self) -> None:
        for name in ("dimensions", "prose"):
            if getattr(self, name) not in get_args(Strictness):
                raise ValueError(f'{name} must be "warning" or "error", not {getattr(self, name)!r}')
        if not isinstance(self.author, str) or not isinstance(self.date, str | datetime.date):
            raise TypeError("the author must be text, and the date text or a datetime.date")
        if isinstance(self.omit, str) or not set(self.omit) <= set(get_args(Part)):
            raise ValueError(f"omit takes a list of some of {', '.join(get_args(Part))}, not {self.omit!r}")

    @classmethod
    def of(cls, module: ModuleType) -> Book:
        """The book that `module` holds, or else one with that single chapter and its settings."""
        books = [value for value in vars(module).values() if isinstance(value, Book)]
        # A book that is merely imported beside the module's own derivations is not the one meant.
        if books := [each for each in books if module in each.chapters or not results_of(module)]:
            return books[-1]
        # A file may have a use of its own for one of these names, as a number or a symbol.
        kinds: dict[str, Any] = {
            "author": str,
            "date": (str, datetime.date),
            "omit": (str, list, tuple, set, frozenset),
        }
        given: dict[str, Any] = {name: getattr(module, name.upper(), None) for name in kinds}
        settings = {name: value for name, value in given.items() if isinstance(value, kinds[name])}
        return cls(_heading(module)[0], [module], **settings)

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

    def prose_clashes(self, only: str | None = None) -> list[str]:
        """The formulas in the prose that contradict the lines: file, line and cause.

        A result's prose is held to its own lines, and the opening of a chapter to all of that chapter's.
        """
        wanted, found = self._wanted(only), []
        for module in self.chapters:
            results = [each for each in results_of(module) if each in wanted]
            pages = [each.derive().derivation for each in results]
            general = [page for page, each in zip(pages, results, strict=True) if each.rank != "exercise"]
            for latex, cause in contradictions("" if only else _heading(module)[1], general):
                found.append(f"{place_of(latex, str(_file_of(module)))}: {cause}")
            for result, page in zip(results, pages, strict=True):
                code = result.argument.__code__
                said = (result.prose, *(step.prose for step in page.steps), *page.pending, *result.remarks)
                for latex, cause in (each for prose in said for each in contradictions(prose, [page])):
                    place = place_of(latex, code.co_filename, code.co_firstlineno)
                    found.append(f"{place}: in {result.name}: {cause}")
        return found

    def clashes(self, strictness: Strictness, only: str | None = None) -> list[str]:
        """Those of dimensions and of the prose that count as warnings, or those that count as errors."""
        kinds = ((self.dimensions, self.dimension_clashes), (self.prose, self.prose_clashes))
        return [clash for setting, found in kinds if setting == strictness for clash in found(only)]

    def _wanted(self, only: str | None) -> list[Result]:
        own = self.derivations
        return _leading_to(own[only]) if only else list(own.values())

    def record(self, only: str | None = None) -> BookRecord:
        """Verify every result, or `only` one and those that it uses, and lay them out as plain data."""
        own, wanted = self.derivations, self._wanted(only)
        chapters = []
        for module in self.chapters:
            title, prose = _heading(module)
            if derivations := tuple(recorded(each, own) for each in results_of(module) if each in wanted):
                chapters.append(Chapter(title, derivations, prose, _file_of(module)))
        if clashes := self.clashes("error", only):
            raise DerivationError("\n".join(clashes))
        symbols = dict(self.symbols)
        for module in self.chapters:
            symbols |= getattr(module, "SYMBOLS", {})
        meanings = (MeaningRecord(symbolic.to_term(name), prose) for name, prose in symbols.items())
        return BookRecord(
            self.title,
            tuple(chapters),
            inspect.cleandoc(self.introduction),
            tuple(meanings),
            self.author,
            str(self.date),
            frozenset(self.omit),
            self.source,
        )

    def theorems(self, only: str | None = None) -> tuple[dict[str, Theorem], list[Theorem]]:
        """Those of the results, by name; and those of all their lines, and of what each truncation drops."""
        own, wanted = self.derivations, self._wanted(only)
        pages = [each.conclusion.derivation for each in wanted]
        lines = [step for page in pages for step in page.steps]
        lines += [each.exact for page in pages for each in page.context.truncations.values()]
        return {name: each.theorem for name, each in own.items() if each in wanted}, [
            s.theorem for s in lines
        ]

    def truncations(self, only: str | None = None) -> dict[str, list[Formula]]:
        """For each result, those of its theorem's assumptions that `to_order` made."""
        wanted = self._wanted(only)
        return {
            name: [
                each
                for each in result.theorem.assumptions
                if each in result.conclusion.derivation.context.truncations
            ]
            for name, result in self.derivations.items()
            if result in wanted
        }


def results_of(module: ModuleType) -> list[Result]:
    """Those that the module derives, not those that it imports."""
    found = dict.fromkeys(value for value in vars(module).values() if isinstance(value, Result))
    return [each for each in found if each.argument.__module__ == module.__name__]


def _leading_to(result: Result) -> list[Result]:
    found = [result]
    for each in found:
        found += [page.result for page in each.conclusion.derivation.used if page.result not in found]
    return found


def _file_of(module: ModuleType) -> Path | None:
    return Path(name) if (name := getattr(module, "__file__", None)) else None


def _heading(module: ModuleType) -> tuple[str, str]:
    title, _, prose = inspect.cleandoc(module.__doc__ or "").partition("\n")
    return title.rstrip(".") or module.__name__.rpartition(".")[2].replace(
        "_", " "
    ).capitalize(), prose.strip()
