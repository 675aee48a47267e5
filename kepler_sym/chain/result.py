"""A result: a derivation that is verified on first use, and what a program may ask of it."""

from __future__ import annotations

import inspect
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar, get_args

from kepler_sym import symbolic
from kepler_sym.chain.consistency import require_witness
from kepler_sym.chain.dimensions import authors_place, clashes
from kepler_sym.chain.errors import DerivationError
from kepler_sym.chain.mending import advice
from kepler_sym.chain.page import Derivation
from kepler_sym.chain.partials import require_clear_partials
from kepler_sym.chain.propositions import Citable, Citation, Proposition
from kepler_sym.chain.reading import require_raw
from kepler_sym.chain.record import Exhibit, Figure, Paragraph, Rank, Slider, Table, Worked
from kepler_sym.chain.step import Step
from kepler_sym.chain.working import Value, answer, python_name, working
from kepler_sym.kernel import Rejected
from kepler_sym.meaning import Written
from kepler_sym.notation import Unreadable, to_plain
from kepler_sym.terms import Rel

Argument = Callable[[Derivation], Step]
_Function = TypeVar("_Function", bound=Callable[..., Any])
_DERIVING = threading.RLock()
"""One for all results: with one each, two threads could each wait for a result that the other holds."""


def derivation(title: str, *, rank: Rank = "result") -> Callable[[Argument], Result]:
    """Make a result of a function that writes on a `Derivation` and returns its conclusion.

    The function's name is the result's, and its docstring is printed under the title. On the page a
    "law" stands out and a "lemma" recedes. The docstring of an "exercise" is its question.
    """
    if not isinstance(title, str):
        raise TypeError('a derivation needs a title: write @derivation("The title")')
    if rank not in get_args(Rank):
        raise ValueError(f"rank must be one of {', '.join(get_args(Rank))}, not {rank!r}")
    return lambda argument: Result(title, argument, rank)


class Result(Citable, Proposition):
    """`relation` and `assumptions` are in sympy; `theorem`, `statement` and `facts` are the kernel's own."""

    def __init__(self, title: str, argument: Argument, rank: Rank = "result") -> None:
        self.title, self.name, self.argument, self.rank = title, argument.__name__, argument, rank
        self.prose = inspect.cleandoc(argument.__doc__ or "")
        self.exhibits: list[Callable[[], Exhibit]] = []
        self.opening_figures: list[Figure] = []
        self.remarks: list[str] = []
        """The prose of its exhibits, which is held to its lines."""
        self._conclusion: Step | None = None
        self._under_way = self._witnessed = False

    @property
    def is_derived(self) -> bool:
        return self._conclusion is not None

    @property
    def conclusion(self) -> Step:
        return self.verify().derive()

    def verify(self) -> Result:
        """Check each step, here and in the results used, and find a case that meets the assumptions."""
        if not self._witnessed:
            conclusion = self.derive()
            with _DERIVING, self._located():
                for page in conclusion.derivation.everything():
                    require_clear_partials(page)
                    is_own = set(page.assumptions) >= set(conclusion.theorem.assumptions)
                    truncations = conclusion.derivation.context.truncations
                    require_witness(conclusion.theorem if is_own else page.premises[-1], page, truncations)
                conclusion.derivation.review()
            self._witnessed = True
        return self

    def derive(self) -> Step:
        """The steps alone. A result that cites this one takes over its assumptions, and one witness does."""
        with _DERIVING:
            if self._conclusion is None:
                if self._under_way:
                    raise DerivationError(f"{self.name} is used in its own derivation")
                self._under_way = True
                try:
                    with self._located():
                        self._conclusion = self._written()
                finally:
                    self._under_way = False
            return self._conclusion

    def _written(self) -> Step:
        page = Derivation(
            self, {**self.argument.__globals__, **inspect.getclosurevars(self.argument).nonlocals}
        )
        require_raw(self.argument.__doc__ or "")
        with advice(page):
            conclusion = self.argument(page)
        if conclusion not in page.steps or conclusion.is_hidden:
            raise DerivationError(
                "a derivation must return one of its own printed lines, which is its result"
            )
        conclusion.theorem = page.context.settle(conclusion.theorem)
        return conclusion

    @contextmanager
    def _located(self) -> Iterator[None]:
        try:
            yield
        except (DerivationError, Rejected, Unreadable, symbolic.SymbolicError) as error:
            if isinstance(error, DerivationError) and error.place:
                raise
            raise DerivationError(f"in {self.name}: {error}", self._place(error)) from None

    def _place(self, error: Exception) -> str:
        code = self.argument.__code__
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == code.co_filename]
        return f"{code.co_filename}:{lines[-1] if lines else code.co_firstlineno}"

    def dimension_clashes(self) -> list[str]:
        """The lines of its derivation that are at odds with the declared dimensions: file, line and cause."""
        page = self.derive().derivation
        with self._located():
            found = list(clashes(page.steps, page.context.dimensions))
        return [f"{place}: in {self.name}: {cause}" for place, cause in dict.fromkeys(found)]

    def line(self, name: str) -> Citation:
        """The line that the derivation `named` so, for another to cite or for a program to call."""
        line = Citation(self, name)
        # A name that the derivation's own code spells out can wait, so that a chapter imports without proofs.
        if self.is_derived or name not in self.argument.__code__.co_consts:
            line.step()
        return line

    def __getitem__(self, index: int) -> Citation:
        """One of the relations of a result that holds several, to cite or to call."""
        return Citation(self, part=index)

    __iter__ = None

    def __repr__(self) -> str:
        return f"<{self.name}: {to_plain(self.statement) if self._witnessed else 'not yet verified'}>"

    # Exhibits are printed after the result, in the order in which they are added.

    def remark(self, prose: str) -> None:
        self.remarks.append(prose)
        self.exhibits.append(lambda: Paragraph(inspect.cleandoc(prose)))

    def worked(
        self,
        prose: str,
        quantity: Written,
        value: Mapping[Any, Value] | Callable[[], float],
        unit: str = "",
        digits: int = 4,
        *,
        line: str | None = None,
        assuming: Written = (),
    ) -> None:
        """A sentence that ends in `quantity` = its formula = that with the numbers put in ≈ so many `unit`.

        `value` maps each other symbol of the result, or of its named `line`, to a number in SI units, to
        "1.52 au" or to (1.52, "au"). If it is a function, only the number that it returns is printed.
        """
        place = authors_place()
        if not isinstance(digits, int) or not (isinstance(value, Mapping) or callable(value)):
            raise TypeError("worked takes a dict of values or a function, and a whole number of digits")
        figures = max(digits, 1)

        def exhibit() -> Worked:
            from kepler_sym.programs import Unsolvable

            page = self.conclusion.derivation
            try:
                if not isinstance(value, Mapping):
                    link = Rel("~", page.reader.term(quantity), answer(float(value()), figures))
                    return Worked(prose, (link,), unit)
                source: Proposition = self if line is None else self.line(line)
                function = source.function(python_name(quantity), assuming)
                return Worked(prose, working(function, source.conclusion, value, unit, figures))
            except (DerivationError, Unsolvable, Unreadable, symbolic.SymbolicError) as error:
                raise DerivationError(f"in {self.name}: {error}", place) from None

        self.remarks.append(prose)
        self.exhibits.append(exhibit)

    def figure(
        self, caption: str, size: tuple[float, float] = (5.6, 3.6), *, first: bool = False
    ) -> Callable[[_Function], _Function]:
        """Decorates a function that draws on matplotlib axes. `size` is in inches; `first` puts it on top."""
        self.remarks.append(caption)

        def open_with(draw: _Function) -> _Function:
            self.opening_figures.append(Figure(draw, caption, size))
            return draw

        return open_with if first else self._decorator(lambda draw: Figure(draw, caption, size))

    def table(self, caption: str, header: Sequence[str]) -> Callable[[_Function], _Function]:
        """Decorates a function that yields the rows. Every cell is prose."""
        return self._decorator(lambda rows: Table(caption, tuple(header), tuple(map(tuple, rows()))))

    def slider(
        self,
        caption: str,
        parameter: str,
        values: Iterable[float],
        window: tuple[float, float, float, float],
        start: float | None = None,
        axes: tuple[str, str] = ("", ""),
    ) -> Callable[[_Function], _Function]:
        """Decorates a function from each of `values` to `Curve`s. `window` is (left, right, bottom, top)."""
        positions = tuple(map(float, values))
        return self._decorator(
            lambda curves: Slider(parameter, positions, curves, window, caption, start, axes)
        )

    def _decorator(self, exhibit: Callable[[Any], Exhibit]) -> Callable[[_Function], _Function]:
        def attach(function: _Function) -> _Function:
            self.exhibits.append(lambda: exhibit(function))
            return function

        return attach
