"""What is in force at a point of a derivation: its symbols, their meanings and their signs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from kepler_sym import kernel
from kepler_sym.chain.dimensions import Ledger
from kepler_sym.chain.errors import DerivationError
from kepler_sym.kernel import Theorem
from kepler_sym.notation import to_plain
from kepler_sym.terms import (
    TIME,
    ZERO,
    Abs,
    At,
    Deriv,
    During,
    Formula,
    Integral,
    Node,
    Rel,
    Sym,
    Term,
    ToOrder,
    canonical,
    symbols,
    walk,
)

_Line = TypeVar("_Line")

START = Sym("t_{0}")
"""Any one instant. Every derivation has it, and conserved quantities take their value there."""
STARTED = kernel.instant(START, TIME)


@dataclass(frozen=True)
class Meaning(Generic[_Line]):
    """The theorem that obtained a name, and the line that tells the reader of it."""

    theorem: Theorem
    step: _Line | None


@dataclass(frozen=True)
class Truncation(Generic[_Line]):
    """An equation that is taken in place of the `exact` one, which it agrees with `to` some order."""

    to: ToOrder
    exact: _Line
    fixed: frozenset[Sym]
    """The symbols that the expansion held fixed."""
    replaces: tuple[Formula, ...]
    """The laws that it was found from. They may divide by the small quantity, as y = (sin ε)/ε does."""
    leaves: tuple[Formula, ...]
    """What is known in their place."""


@dataclass(frozen=True, eq=False)
class Reliance:
    """The proof of an approximate line, which was given only those premises that the laws in force `allow`.

    A later law may take one of them away, and then it must still hold without.
    """

    truncations: tuple[Truncation[Any], ...]
    premises: Sequence[Theorem]
    allow: Callable[[Sequence[Formula]], Sequence[Theorem]]
    attempt: Callable[[Sequence[Theorem]], Theorem | None]


class Context(Generic[_Line]):
    """A result hands its context on to each derivation that uses it.

    `declared` holds the sign that each symbol was created with, `facts` the proved inequalities that steps
    use without citing them, and `met` the hypotheses that have since been proved.
    """

    def __init__(self) -> None:
        self.symbols: dict[str, Sym] = {TIME.name: TIME, START.name: START}
        self.declared: dict[Sym, Formula] = {}
        self.dimensions = Ledger(self.symbols)
        self.meanings: dict[Sym, Meaning[_Line]] = {START: Meaning(STARTED, None)}
        self.facts: dict[Formula, Theorem] = {STARTED.statement: STARTED}
        self.supposed: list[Formula] = []
        self.met: dict[Formula, Theorem] = {}
        self.declarations_made: list[str] = []
        self.written: dict[Formula, Formula | None] = {}
        """The line that each assumption is a translation of. One that only follows from lines has none."""
        self.truncations: dict[Formula, Truncation[_Line]] = {}
        self.reliances: list[Reliance] = []
        self._settled: dict[Theorem, Theorem] = {}

    def absorb(self, other: Context[_Line]) -> None:
        self.admit(other.symbols.values())
        for name, meaning in other.meanings.items():
            if self.meanings.setdefault(name, meaning).theorem.statement != meaning.theorem.statement:
                raise DerivationError(f"{to_plain(name)} is defined in two different ways; rename one")
        self.declared = other.declared | self.declared
        self.dimensions.absorb(other.dimensions)
        self.facts = other.facts | self.facts
        self.met = other.met | self.met
        self.written = other.written | self.written
        self.truncations = other.truncations | self.truncations
        self.reliances = list(dict.fromkeys([*other.reliances, *self.reliances]))
        self.declarations_made += [
            each for each in other.declarations_made if each not in self.declarations_made
        ]
        self.supposed += [each for each in other.supposed if each not in self.supposed]
        self._settled.clear()

    def admit(self, new: Iterable[Sym]) -> None:
        for symbol in new:
            if self.symbols.setdefault(symbol.name, symbol) != symbol:
                raise DerivationError(
                    f"two different symbols are both written {to_plain(symbol)}; rename one"
                )

    def define(self, name: Sym, meaning: Meaning[_Line]) -> None:
        if name in self.meanings:
            raise DerivationError(f"{to_plain(name)} is already defined")
        self.meanings[name] = meaning
        self._settled.clear()

    def meet(self, proof: Theorem) -> None:
        if proof.statement in proof.assumptions:
            raise DerivationError(f"the proof of {to_plain(proof.statement)} rests on that very hypothesis")
        self.met[proof.statement] = proof
        self._settled.clear()

    def settle(self, theorem: Theorem, within: tuple[Theorem, ...] = ()) -> Theorem:
        """`theorem` here: its free symbols have their meanings, and its hypotheses that are met are gone."""
        if theorem not in self._settled:
            result = theorem
            while support := self._support(result):
                if support in within:
                    raise DerivationError(f"the argument for {to_plain(support.statement)} is circular")
                result = kernel.cut(result, self.settle(support, (*within, support)))
            self._settled[theorem] = result
        return self._settled[theorem]

    def _support(self, theorem: Theorem) -> Theorem | None:
        proofs = [self.met[each] for each in theorem.assumptions if each in self.met]
        proofs += [meaning.theorem for name, meaning in self.meanings.items() if name in theorem.basis.free]
        return proofs[0] if proofs else None

    def about(self, formulas: Sequence[Node]) -> list[Theorem]:
        """The signs and instants that bear on these formulas. A proof rests on all that it is given."""
        present = set[object]([TIME]).union(*map(symbols, formulas), *map(_constructs, formulas))
        found = [
            theorem
            for fact, theorem in self.facts.items()
            if present.issuperset(symbols(fact)) and present >= _constructs(fact)
        ]
        return [self.settle(each) for each in (*found, *self.declarations(formulas))]

    def declarations(self, formulas: Sequence[Node]) -> list[Theorem]:
        """The declared signs of the free symbols in these formulas, as assumptions."""
        written = dict.fromkeys(symbol for formula in formulas for symbol in symbols(formula))
        free = (each for each in written if each in self.declared and each not in self.meanings)
        return [kernel.assume(self.declared[each]) for each in free]

    def positive(self) -> list[Term]:
        known = (*self.facts, *self.declared.values())
        return [each.lhs for each in known if isinstance(each, Rel) and (each.op, each.rhs) == (">", ZERO)]

    def truncations_in(self, theorems: Iterable[Theorem]) -> list[Truncation[_Line]]:
        assumed = dict.fromkeys(each for theorem in theorems for each in theorem.assumptions)
        return [self.truncations[each] for each in assumed if each in self.truncations]


def _constructs(tree: Node) -> set[object]:
    """A fact about a length, a derivative or an instant is of no use to a step that has none."""
    kinds = {At if isinstance(each, During | Integral) else type(each) for each in walk(canonical(tree))}
    return {each for each in (Abs, Deriv, At) if each in kinds}
