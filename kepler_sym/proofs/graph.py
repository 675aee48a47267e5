"""Theorems as one graph of rule applications, over one table of terms."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from dataclasses import is_dataclass
from typing import Any

from kepler_sym.kernel import Jet, Rejected, Theorem, conjuncts, definitions, difference, leaves
from kepler_sym.proofs.naming import certificate, unfolding
from kepler_sym.terms import Const, Deriv, Formula, Node, Num, Opaque, Rel, Sym, Term, canonical

VERSION = 1

_ATTRIBUTES = {
    "root": ("degree",),
    "call": ("name",),
    "deriv": ("order", "partial"),
    "sum": ("is_product",),
    "limit": ("side",),
    "rel": ("op",),
    "needs": ("narrow",),
}
"""Of the kinds that have any, but for those that `_entry` spells out."""
_OF_TERMS = "add mul neg abs differential div pow dot cross vec at integral length"
_OF_FORMULAS = "defined during and or not implies iff"
_KINDS = dict.fromkeys(f"{_OF_TERMS} {_OF_FORMULAS}".split(), ()) | _ATTRIBUTES


def to_json(
    results: Mapping[str, Theorem],
    lines: Iterable[Theorem] = (),
    truncations: Mapping[str, Iterable[Formula]] | None = None,
) -> str:
    """The proofs of `results`, and of other `lines` that have no name. Each entry takes one line of text.

    `truncations` has, for each result, those of its assumptions that hold only to some order.
    """
    graph = _Graph()
    named = [
        {
            "name": name,
            "step": graph.step(theorem),
            "statement": graph.term(theorem.statement),
            "assumptions": [*map(graph.term, theorem.assumptions)],
        }
        | ({"truncations": cut} if (cut := [*map(graph.term, (truncations or {}).get(name, ()))]) else {})
        for name, theorem in results.items()
    ]
    for each in lines:
        graph.step(each)
    lists = {"terms": [*graph.terms], "steps": [*graph.steps], "results": [*map(_text, named)]}
    body = (f'"{name}": [\n' + ",\n".join(entries) + "\n]" for name, entries in lists.items())
    return f'{{"format": "kepler-sym proofs", "version": {VERSION},\n' + ",\n".join(body) + "}\n"


def _text(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"))


class _Graph:
    """Entries are kept as text, so that those that are written alike are written once."""

    def __init__(self) -> None:
        self.terms: dict[str, int] = {}
        self.steps: dict[str, int] = {}
        self._terms: dict[Node, int] = {}
        self._steps: dict[Theorem, int] = {}

    def term(self, tree: Node) -> int:
        if (tree := canonical(tree)) not in self._terms:
            kind, children, *attributes = _entry(tree)
            text = _text([kind, [*map(self.term, children)], *attributes])
            self._terms[tree] = self.terms.setdefault(text, len(self.terms))
        return self._terms[tree]

    def step(self, theorem: Theorem) -> int:
        # A chain of theorems may be longer than Python lets a recursion be.
        waiting = [theorem]
        while waiting:
            if missing := [each for each in waiting[-1].premises if each not in self._steps]:
                waiting += reversed(missing)
            elif (top := waiting.pop()) not in self._steps:
                self._steps[top] = self.steps.setdefault(_text(self._application(top)), len(self.steps))
        return self._steps[theorem]

    def _application(self, theorem: Theorem) -> dict[str, Any]:
        premises = [self._steps[each] for each in theorem.premises]
        found = {"rule": theorem.rule, "premises": premises, "statement": self.term(theorem.statement)}
        for name, value in theorem.arguments.items():
            found[name] = certificate(theorem, self.term) if name == "certificate" else self._argument(value)
        return found | ({"unfoldings": _unfoldings(theorem)} if theorem.rule == "evaluate" else {})

    def _argument(self, value: Any) -> Any:
        if isinstance(value, Node):
            return self.term(value)
        if is_dataclass(value):
            return {name: self._argument(each) for name, each in vars(value).items()}
        return [*map(self._argument, value)] if isinstance(value, tuple | list) else value


def _entry(tree: Node) -> tuple[Any, ...]:
    match tree:
        case Num(value):
            return "number", (), str(value)
        case Const(name):
            return "constant", (), name
        case Sym(name, sort, arguments, is_variable):
            return "symbol", arguments, name, sort, is_variable
        case Opaque():
            return "opaque", tree.mentions, tree.text, tree.sort, tree.occurrence, tree.limit
        case Jet((_, component), orders, arguments):
            return "jet", (tree.head, *arguments), component, orders
    kind = type(tree).__name__.lower()
    if kind not in _KINDS or (isinstance(tree, Deriv) and tree.held):
        raise Rejected(f"a proof file has no place for this {type(tree).__name__}")
    return kind, tree.children, *(getattr(tree, each) for each in _KINDS[kind])


def _unfoldings(theorem: Theorem) -> list[list[int]]:
    """Of the leaves that `evaluate` gave values to."""
    assert isinstance(theorem.statement, Rel)
    givens = list(conjuncts(each.statement for each in theorem.premises))
    values = definitions(givens)
    names: list[Term] = [*leaves(*difference(theorem.statement.lhs, theorem.statement.rhs))]
    for name in names:
        names += [each for each in leaves(values.get(name, name)) if each not in names]
    return [unfolding(each, values, givens) for each in names if each in values]
