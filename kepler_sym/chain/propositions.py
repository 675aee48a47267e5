"""What a result shares with each of its lines: a derivation may cite it, and a program may call it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from kepler_sym import symbolic
from kepler_sym.chain.errors import DerivationError
from kepler_sym.chain.step import Step
from kepler_sym.kernel import Theorem, conjuncts
from kepler_sym.meaning import Dimensions, Written
from kepler_sym.notation import to_plain
from kepler_sym.terms import During, Formula, Rel, Sym, Term, swap, symbols

if TYPE_CHECKING:
    from kepler_sym.programs import Agreement, Dimension, Function


class Citable(ABC):
    """A result, as far as the derivations that make it and use it are concerned."""

    name: str
    title: str

    @property
    @abstractmethod
    def is_derived(self) -> bool: ...

    @abstractmethod
    def derive(self) -> Step: ...

    @abstractmethod
    def verify(self) -> Citable: ...


class Proposition(ABC):
    """`relation` and `assumptions` are in sympy; `theorem`, `statement` and `facts` are the kernel's own."""

    name: str
    title: str

    @property
    @abstractmethod
    def conclusion(self) -> Step:
        """The line, verified."""

    def named_lines(self) -> dict[str, Citation]:
        """Those of a result's derivation. A line has none."""
        if not isinstance(self, Citable):
            return {}
        return {name: Citation(self, name) for name in self.conclusion.derivation.names}

    @property
    def theorem(self) -> Theorem:
        return self.conclusion.derivation.context.settle(self.conclusion.theorem)

    @property
    def statement(self) -> Formula:
        return self.conclusion.formula

    @property
    def facts(self) -> tuple[Theorem, ...]:
        """The signs and bounds of the statement's symbols, such as a > 0 and e < 1.

        Each is proved from this result's own assumptions and the signs that its symbols were declared with.
        """
        context = self.conclusion.derivation.context
        allowed = {*self.theorem.assumptions, *self.grounds, *context.declared.values()}
        found = {each.statement: each for each in context.about([self.statement])}
        return tuple(
            theorem
            for fact, theorem in found.items()
            if not isinstance(fact, During) and allowed.issuperset(theorem.assumptions)
        )

    @property
    def relation(self) -> Any:
        """The statement, in plain sympy symbols."""
        return symbolic.to_sympy(self.statement, plain=True)

    @property
    def assumptions(self) -> tuple[Any, ...]:
        """All that the result rests on, in plain sympy symbols."""
        return self._beside(self.grounds)

    @property
    def grounds(self) -> tuple[Formula, ...]:
        """The theorem's assumptions in the order stated, and after them the signs that symbols came with."""
        context = self.conclusion.derivation.context
        order = [
            *(context.written.get(each) or each for each in context.supposed),
            *sorted(context.declared.values(), key=lambda sign: to_plain(sign).lower()),
        ]
        grounds = replace(self.conclusion, theorem=self.theorem).grounds
        return tuple(dict.fromkeys([*(each for each in order if each in grounds), *grounds]))

    @property
    def definitions(self) -> tuple[Any, ...]:
        """What each defined symbol of the statement and the assumptions means, in plain sympy symbols."""
        lines = self.defining_lines([self.statement, *self.theorem.assumptions])
        return self._beside([line.formula for line in lines])

    def defining_lines(self, formulas: Iterable[Formula]) -> list[Step]:
        meanings = self.conclusion.derivation.context.meanings
        names = dict.fromkeys(name for formula in formulas for name in symbols(formula) if name in meanings)
        return [step for name in names if (step := meanings[name].step)]

    def _beside(self, formulas: Sequence[Formula]) -> tuple[Any, ...]:
        return tuple(symbolic.to_sympy(each, plain=True) for each in self.told_apart(formulas))

    def told_apart(self, formulas: Sequence[Formula]) -> list[Formula]:
        """A plain name means what it does in `relation`: beside the anomaly M, the mass is M_other."""
        taken = {symbolic.plain_name(each.name): each for each in symbols(self.statement)}
        renamed: dict[Sym, Sym] = {
            each: replace(each, name=each.name + r"_{\text{other}}")
            for formula in formulas
            for each in symbols(formula)
            if taken.get(symbolic.plain_name(each.name), each).name != each.name
        }
        return [swap(each, renamed) for each in formulas]

    def defined_values(self) -> dict[Sym, Term]:
        """What each defined symbol equals, where that rests on no more than this line does."""
        context = self.conclusion.derivation.context
        allowed = {*self.theorem.assumptions, *self.grounds, *context.declared.values()}
        return {
            name: line.formula.rhs
            for name, meaning in context.meanings.items()
            if (line := meaning.step) and isinstance(line.formula, Rel) and line.formula.lhs == name
            if allowed.issuperset(context.settle(line.theorem).assumptions)
        }

    def dimensions(self) -> dict[Sym, Dimension]:
        """Of the symbols that were declared with one."""
        from kepler_sym.programs import Dimension, radians_in

        pages = [self.conclusion.derivation]
        for page in pages:
            pages += [each for each in page.used if each not in pages]
        offered = (page.context.dimensions.offered for page in reversed(pages))
        sources = {
            symbol: each[symbol] for each in offered for symbol in symbols(self.statement) if symbol in each
        }
        words = dict(pair for source in sources.values() for pair in symbolic.dimensions_of(source))
        declared = Dimensions(pages[0].context.dimensions.in_force())
        return {
            symbol: Dimension(powers, radians_in(words.get(symbol, "")))
            for symbol in symbols(self.statement)
            if (powers := declared.of(symbol)) is not None
        }

    def function(self, unknown: str, assuming: Written = ()) -> Function:
        """`unknown` as a function of the other symbols, given by name as numbers, arrays or quantities.

        Where several roots are allowed, `assuming` chooses: "y > 0", a sympy relation, or a list of them.
        """
        from kepler_sym.programs import function

        return function(self, unknown, assuming)

    def check(
        self,
        code: Callable[..., Any],
        unknown: str | None = None,
        *,
        names: Mapping[str, Written] | None = None,
        assuming: Written = (),
    ) -> Agreement:
        """Decide whether a plain Python function computes `unknown`. The answer is true only if proved.

        A function that is not one formula is run at sample values, which can only show it to be wrong.
        `names` says what the function's own names stand for: {"axis": "a", "mu": "G M"}.
        """
        from kepler_sym.programs import check

        return check(self, code, unknown, names or {}, assuming)

    def _repr_latex_(self) -> str:
        return f"$${self.conclusion.latex}$$"


class Citation(Proposition):
    """A result's conclusion or one of its named lines, or one relation of either."""

    def __init__(self, result: Citable, line: str | None = None, part: int | None = None) -> None:
        self.result, self._line, self._part = result, line, part
        self.title, self.name = result.title, result.name + ("" if line is None else f".line({line!r})")
        self.name += "" if part is None else f"[{part}]"

    def __getitem__(self, index: int) -> Citation:
        return Citation(self.result, self._line, index)

    __iter__ = None

    def __repr__(self) -> str:
        shown = to_plain(self.step().printed) if self.result.is_derived else "not yet verified"
        return f"<{self.name}: {shown}>"

    @property
    def conclusion(self) -> Step:
        self.result.verify()
        return self.step()

    def step(self) -> Step:
        line = self.result.derive()
        if self._line is not None:
            if self._line not in (names := line.derivation.names):
                known = f"its named lines are {', '.join(map(repr, names))}" if names else "it names none"
                raise DerivationError(f"{self.result.name} has no line named {self._line!r}: {known}")
            line = names[self._line]
        if self._part is None:
            return line
        if not -(count := len(list(conjuncts([line.formula])))) <= self._part < count:
            raise DerivationError(f"there is no {self.name}: the relations are numbered 0 to {count - 1}")
        return line[self._part]
