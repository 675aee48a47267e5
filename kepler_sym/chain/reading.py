"""What an author writes, in sympy or in LaTeX, to terms."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from kepler_sym import symbolic
from kepler_sym.chain.context import Context
from kepler_sym.chain.errors import DerivationError
from kepler_sym.meaning import Written, read_formula, read_term
from kepler_sym.notation import to_plain
from kepler_sym.terms import Formula, Node, Rel, Sym, Term, symbols


def require_raw(text: str, is_latex: bool = False) -> str:
    r"""Python reads the `\t` of "\theta" as a tab, and the page would silently show "heta"."""
    for maths in [text] if is_latex else re.findall(r"\$[^$]*\$", text):
        if re.search(r"[\a\b\f\r\t\v][a-z]", maths):
            raise DerivationError(f'a backslash was lost in {maths!r}; write LaTeX in a raw string, r"…"')
    return text


class Reader:
    """LaTeX may use the symbols of the lines in force, and those that the author's `namespace` holds."""

    def __init__(self, context: Context[Any], namespace: Mapping[str, object]) -> None:
        self.context = context
        self.offered: dict[str, tuple[Sym, Written]] = {}
        for value in namespace.values():
            if isinstance(value, sympy.Symbol | AppliedUndef) and isinstance(
                symbol := symbolic.to_term(value), Sym
            ):
                self.offered.setdefault(symbol.name, (symbol, value))

    def formula(self, written: Written) -> Formula:
        if isinstance(written, str):
            formula = read_formula(require_raw(written, is_latex=True), self._known())
        else:
            formula = symbolic.to_formula(written, self.context.symbols)
        self._admit(formula, written)
        return formula

    def term(self, written: Written) -> Term:
        if isinstance(written, str):
            term = read_term(require_raw(written, is_latex=True), self._known())
        else:
            term = symbolic.to_term(written, self.context.symbols)
        self._admit(term, written)
        return term

    def symbol(self, written: Written) -> Sym:
        if not isinstance(term := self.term(written), Sym):
            raise DerivationError(f"a symbol is needed here, and {to_plain(term)} is not one")
        return term

    def _known(self) -> list[Sym]:
        return list(
            ({name: symbol for name, (symbol, _) in self.offered.items()} | self.context.symbols).values()
        )

    def _admit(self, tree: Node, written: Written) -> None:
        sources = [written]
        if isinstance(written, str):
            new = [each for each in symbols(tree) if each.name not in self.context.symbols]
            # Or a slip of the pen would silently become a new constant.
            if unknown := [each for each in new if each.name not in self.offered]:
                raise DerivationError(
                    f"{to_plain(unknown[0])} is not a known symbol: make it with constants, varying or vector"
                )
            sources = [self.offered[each.name][1] for each in new]
        self.context.admit(symbols(tree))
        for sign in symbolic.assumptions_of(*sources, known=self.context.symbols):
            assert isinstance(sign, Rel) and isinstance(sign.lhs, Sym)
            if self.context.declared.setdefault(sign.lhs, sign) != sign:
                raise DerivationError(f"{to_plain(sign.lhs)} is declared twice, with different signs")
