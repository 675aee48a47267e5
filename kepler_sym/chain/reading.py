"""What an author writes, in sympy or in LaTeX, to terms."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import sympy
from sympy.core.function import AppliedUndef

from kepler_sym import symbolic
from kepler_sym.chain.context import Context
from kepler_sym.chain.errors import DerivationError
from kepler_sym.meaning import Written, declared_symbols, read_formula, read_term
from kepler_sym.notation import BadDeclaration, to_latex, to_plain
from kepler_sym.terms import (
    EULER,
    INDICES,
    Formula,
    Limit,
    Node,
    Rel,
    Sum,
    Sym,
    Term,
    free_symbols,
    subtrees,
    swap,
    symbols,
)

_Tree = TypeVar("_Tree", bound=Node)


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
        context.dimensions.offered = dict(self.offered.values())

    def formula(self, written: Written) -> Formula:
        if isinstance(written, str):
            formula = self.glance(require_raw(written, is_latex=True))
        else:
            formula = symbolic.to_formula(written, self.context.symbols)
        self._admit(formula, written)
        return formula

    def glance(self, latex: str) -> Formula:
        """Read a formula, and bring none of its symbols into force."""
        return self._with_euler(read_formula(latex, self._known(), self.context.declarations_made))

    def term(self, written: Written) -> Term:
        if isinstance(written, str):
            term = read_term(
                require_raw(written, is_latex=True), self._known(), self.context.declarations_made
            )
            term = self._with_euler(term)
        else:
            term = symbolic.to_term(written, self.context.symbols)
        self._admit(term, written)
        return term

    def symbol(self, written: Written) -> Sym:
        if not isinstance(term := self.term(written), Sym):
            raise DerivationError(f"a symbol is needed here, and {to_plain(term)} is not one")
        return term

    def declare(self, declarations: Sequence[str]) -> None:
        self.context.declarations_made += map(require_raw, declarations)
        self.context.dimensions.declare(declarations)
        try:
            named, signs = declared_symbols(self.context.declarations_made, self._known())
        except BadDeclaration as error:
            raise DerivationError(str(error)) from None
        self.context.admit(each for each in named if self.offered.get(each.name, (None,))[0] != each)
        for sign in signs:
            self._admit(sign, to_latex(sign.lhs))
            self._note(sign)

    def _note(self, sign: Formula) -> None:
        assert isinstance(sign, Rel) and isinstance(sign.lhs, Sym)
        if self.context.declared.setdefault(sign.lhs, sign) != sign:
            raise DerivationError(f"{to_plain(sign.lhs)} is declared twice, with different signs")

    def _known(self) -> list[Sym]:
        return list(
            ({name: symbol for name, (symbol, _) in self.offered.items()} | self.context.symbols).values()
        )

    def _with_euler(self, tree: _Tree) -> _Tree:
        """Unless the author has made a symbol of it, e is Euler's number."""
        return tree if any(each.name == "e" for each in self._known()) else swap(tree, {Sym("e"): EULER})

    def _admit(self, tree: Node, written: Written) -> None:
        sources = [written]
        bound = {
            each.var for each in subtrees(tree) if isinstance(each, Sum | Limit) and not each.var.variable
        }
        free = [each for each in symbols(tree) if each not in bound and INDICES[0] not in (each, *each.of)]
        if isinstance(written, str):
            # The variable of a definite integral need not have been made.
            dummies = {each for each in free if each.name not in self.offered} - set(free_symbols(tree))
            free = [each for each in free if each not in dummies]
            new = [each for each in free if each.name not in self.context.symbols]
            # Or a slip of the pen would silently become a new constant.
            if unknown := [each for each in new if each.name not in self.offered]:
                raise DerivationError(
                    f"{to_plain(unknown[0])} is not a known symbol: make it with constants, varying or vector"
                )
            sources = [self.offered[each.name][1] for each in new]
        ends = (end for each in subtrees(tree) if isinstance(each, Sum) for end in each.limits)
        if real := [each for end in ends for each in symbols(end) if not each.integer]:
            name = to_plain(real[0])
            raise DerivationError(
                f'{name} is a limit of a sum: make it with constants("{name}", integer=True)'
            )
        self.context.admit(free)
        self.context.dimensions.note(sources)
        for sign in symbolic.assumptions_of(*sources, known=self.context.symbols):
            self._note(sign)
