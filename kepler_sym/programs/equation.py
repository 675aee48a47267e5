"""The part of a result that a program can use: one equation between numbers, and the bounds on them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Protocol

from kepler_sym import symbolic
from kepler_sym.engine import Counterexample, Effort, Proved, Question, Refuted, decide
from kepler_sym.kernel import Theorem, conjuncts
from kepler_sym.meaning import Written, read_formula, read_term
from kepler_sym.notation import Unreadable, to_plain
from kepler_sym.terms import (
    ONE,
    TIME,
    ZERO,
    Abs,
    Add,
    And,
    At,
    Call,
    Const,
    Deriv,
    Div,
    Formula,
    Implies,
    Mul,
    Neg,
    Node,
    Not,
    Num,
    Or,
    Pow,
    Rel,
    Root,
    Sym,
    Term,
    rebuild,
    symbols,
    walk,
)

_ARITHMETIC = Num | Const | Add | Neg | Mul | Div | Pow | Root | Abs | Call | Rel | And | Or | Not


class Verified(Protocol):
    """What a program needs of a result."""

    name: str

    @property
    def statement(self) -> Formula: ...

    @property
    def facts(self) -> tuple[Theorem, ...]: ...


class Unsolvable(ValueError):
    """The result does not give that symbol as a function of the others."""


@dataclass(frozen=True)
class Equation:
    """Every symbol is a plain number here, a derivative such as ṙ included. `names` are for Python."""

    title: str
    relation: Rel
    facts: tuple[Formula, ...]
    names: Mapping[str, Sym]

    @property
    def premises(self) -> list[Formula]:
        return [self.relation, *self.facts]

    def name_of(self, symbol: Sym) -> str:
        return next(name for name, each in self.names.items() if each == symbol)

    def symbol(self, name: str) -> Sym:
        if name not in self.names:
            raise Unsolvable(_no_such(self.title, name, self.names))
        return self.names[name]

    def term(self, written: Written) -> Term:
        """A symbol by its Python name, or an expression in LaTeX or sympy."""
        if isinstance(written, str) and written in self.names:
            return self.names[written]
        term = _read(written, self.title, self.names, formula=False)
        assert isinstance(term, Term)
        return term


def equation_of(result: Verified, unknown: str | None = None, assuming: Written = ()) -> Equation:
    """The equation of `result` that has `unknown` in it. `assuming` adds to the proved facts."""
    found = list(_equations(result))
    if not found:
        raise Unsolvable(
            f"{result.name} is not an equation between numbers, so it is no function: "
            f"it says {to_plain(result.statement)}"
        )
    holding = [each for each in found if unknown is None or unknown in each[2]]
    if not holding:
        raise Unsolvable(_no_such(result.name, str(unknown), [name for each in found for name in each[2]]))
    relation, conditions, names = holding[0]
    proved = [_numeric(each.statement, {}) for each in result.facts]
    facts = [each for each in (*conditions, *proved) if _is_about(each, names)]
    written = assuming if isinstance(assuming, list | tuple) else [assuming]
    added = [_read(each, result.name, names, formula=True) for each in written]
    facts += conjuncts(each for each in added if isinstance(each, Formula))
    return Equation(result.name, relation, _merged(facts), names)


def solvable_names(result: Verified) -> list[str]:
    """The Python names of the numbers in the result's equations."""
    return list(dict.fromkeys(name for _, _, names in _equations(result) for name in names))


def follows(goal: Formula, givens: Iterable[Formula], effort: Effort = Effort.FULL) -> Theorem | None:
    answer = decide(Question(goal, tuple(givens), effort=effort))
    return answer.theorem if isinstance(answer, Proved) else None


def counterexample(goal: Formula, givens: Iterable[Formula]) -> Counterexample | None:
    answer = decide(Question(goal, tuple(givens)))
    return answer.counterexample if isinstance(answer, Refuted) else None


def domain(term: Term) -> list[Formula]:
    """What floating point needs in order to give `term` a real value, innermost first."""
    found = [each for part in term.children if isinstance(part, Term) for each in domain(part)]
    match term:
        case Div(_, bottom):
            found.append(Rel("!=", bottom, ZERO))
        case Root(arg, degree) if degree % 2 == 0:
            found.append(Rel(">=", arg, ZERO))
        case Pow(base, Num(value)) if value >= 0:
            found += [] if value.denominator == 1 else [Rel(">=", base, ZERO)]
        case Pow(base, Num(value)) if value.denominator == 1:
            found.append(Rel("!=", base, ZERO))
        case Pow(arg) | Call("ln" | "log", arg):
            found.append(Rel(">", arg, ZERO))
        case Call("arcsin" | "arccos", arg):
            found.append(Rel("<=", Abs(arg), ONE))
        case Call("arctanh", arg):
            found.append(Rel("<", Abs(arg), ONE))
        case Call("arccosh", arg):
            found.append(Rel(">=", arg, ONE))
    return list(dict.fromkeys(found))


def _equations(result: Verified) -> Iterator[tuple[Rel, list[Formula], dict[str, Sym]]]:
    statement, conditions = result.statement, list[Formula]()
    while isinstance(statement, Implies):
        conditions += conjuncts([statement.condition])
        statement = statement.consequence
    for part in conjuncts([statement]):
        names: dict[str, Sym] = {}
        relation, *needs = (_numeric(each, names) for each in (part, *conditions))
        is_equation = isinstance(relation, Rel) and relation.op == "="
        if is_equation and names and all(_is_about(each, names) for each in (relation, *needs)):
            assert isinstance(relation, Rel)
            yield relation, needs, names


def _numeric(formula: Formula, names: dict[str, Sym]) -> Formula:
    """Each scalar quantity becomes a constant, and is entered in `names`."""

    def frozen(tree: Node) -> Node:
        if (named := _naming(tree)) is None:
            return rebuild(tree, frozen) if isinstance(tree, _ARITHMETIC) else tree
        name, symbol = named
        while names.setdefault(name, symbol) != symbol:
            name += "_other"
        return symbol

    return rebuild(formula, frozen)


def _naming(tree: Node) -> tuple[str, Sym] | None:
    plain = symbolic.plain_name
    match tree:
        case Sym(name, vector=False):
            return plain(name), Sym(name, tree.sort)
        case Deriv(Sym(name, vector=False), by, order) if by == TIME and order <= 2:
            dots = "d" * order + "ot"
            return f"{plain(name)}_{dots}", Sym(f"\\{dots}{{{name}}}")
        case Deriv(Sym(name, vector=False), by, order):
            n = order if order > 1 else ""
            return f"d{n}{plain(name)}_d{plain(by.name)}{n}", Sym(f"{name}_{{{' '.join([by.name] * order)}}}")
        case At(Sym(name, vector=False), _, (Sym(instant),)):
            return f"{plain(name)}_at_{plain(instant)}", Sym(f"{name}({instant})")
    return None


def _is_about(tree: Node, names: Mapping[str, Sym]) -> bool:
    return all(isinstance(each, _ARITHMETIC) or each in names.values() for each in walk(tree))


def _merged(facts: Sequence[Formula]) -> tuple[Formula, ...]:
    """L ≥ 0 and L ≠ 0 are one fact."""
    merged: list[Formula] = []
    for fact in facts:
        match fact:
            case Rel(">=" | "!=", lhs, rhs) if Rel(">=", lhs, rhs) in facts and Rel("!=", lhs, rhs) in facts:
                merged.append(Rel(">", lhs, rhs))
            case _:
                merged.append(fact)
    return tuple(dict.fromkeys(merged))


def _read(written: Written, title: str, names: Mapping[str, Sym], formula: bool) -> Node:
    by_latex = {symbolic.latex_name(name): symbol for name, symbol in names.items()}
    tree: Node
    try:
        if isinstance(written, str):
            tree = (read_formula if formula else read_term)(written, list(names.values()))
        else:
            tree = (symbolic.to_formula if formula else symbolic.to_term)(written, by_latex)
    except (Unreadable, symbolic.SymbolicError) as error:
        raise Unsolvable(f"cannot read {written!r}: {error}") from None

    def own(part: Node) -> Node:
        name = (_naming(part) or ("",))[0]
        return names[name] if name in names and part not in names.values() else rebuild(part, own)

    tree = own(tree)
    if not _is_about(tree, names) or any(isinstance(each, Rel) and each.op == "~" for each in walk(tree)):
        stray = [to_plain(each) for each in symbols(tree) if each not in names.values()]
        reason = f"{title} has no symbol {stray[0]}" if stray else "it is not plain arithmetic"
        raise Unsolvable(f"cannot use {written!r}: {reason}")
    return tree


def _no_such(title: str, name: str, names: Iterable[str]) -> str:
    return f"{title} has no symbol {name!r}{suggestion(name, names)}. Its symbols are {', '.join(names)}"


def suggestion(name: str, names: Iterable[str]) -> str:
    lowered = {each.lower(): each for each in names}
    return "".join(
        f" (did you mean {lowered[near]}?)" for near in get_close_matches(name.lower(), lowered, 1)
    )
