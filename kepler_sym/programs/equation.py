"""The part of a result that a program can use: an equation between numbers or vectors, and their bounds."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from itertools import combinations, combinations_with_replacement
from typing import Protocol, TypeVar

from kepler_sym import symbolic
from kepler_sym.engine import Counterexample, Effort, Proved, Question, Refuted, decide
from kepler_sym.kernel import Theorem, assume, conjuncts
from kepler_sym.meaning import Written, read_formula, read_term
from kepler_sym.notation import Unreadable, to_plain
from kepler_sym.programs.roots import peeled
from kepler_sym.programs.units import Dimension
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
    Cross,
    Deriv,
    Div,
    Dot,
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
    Sort,
    Sym,
    Term,
    ToOrder,
    Vec,
    is_vector,
    rebuild,
    swap,
    symbols,
    transformed,
    walk,
)

_ARITHMETIC = (
    Num | Const | Add | Neg | Mul | Div | Pow | Root | Abs | Call | Dot | Cross | Vec | Rel | And | Or | Not
)
_Tree = TypeVar("_Tree", bound=Node)
MU = "mu"
"""The name that may stand for the product of G and M."""


class Verified(Protocol):
    """What a program needs of a result, or of one of its lines."""

    name: str

    @property
    def statement(self) -> Formula: ...

    @property
    def facts(self) -> tuple[Theorem, ...]: ...

    @property
    def grounds(self) -> tuple[Formula, ...]: ...

    def defined_values(self) -> Mapping[Sym, Term]: ...

    def dimensions(self) -> Mapping[Sym, Dimension]: ...


class Unsolvable(ValueError):
    """The result does not give that symbol as a function of the others."""


@dataclass(frozen=True)
class Quantity:
    """A constant of an equation, and its name in Python. Some have a `value` in terms of the others."""

    name: str
    symbol: Sym
    dimension: Dimension | None = None
    value: Term | None = None


@dataclass(frozen=True)
class Equation:
    """Every symbol is a constant here, a derivative such as ṙ included.

    There are two `relations` where one gives the sine of an angle and the other its cosine.
    `is_narrowed` says that a user added to the facts.
    """

    title: str
    relations: tuple[Rel, ...]
    facts: tuple[Formula, ...]
    quantities: tuple[Quantity, ...]
    is_narrowed: bool = False

    @cached_property
    def names(self) -> Mapping[str, Sym]:
        return {each.name: each.symbol for each in self.quantities}

    @cached_property
    def dimensions(self) -> Mapping[Sym, Dimension | None]:
        return {each.symbol: each.dimension for each in self.quantities}

    @property
    def relation(self) -> Rel:
        return self.relations[0]

    @property
    def premises(self) -> list[Formula]:
        return [*self.relations, *self.facts]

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

    def optional(self, unknown: str) -> list[str]:
        """The names that a caller may give and need not: what the vectors define, and μ."""
        has_mu = {"G", "M"} <= self.names.keys() - {unknown} and MU not in self.names
        return [*(each.name for each in self._defined(unknown)), *[MU] * has_mu]

    def taking(self, unknown: str, optional: Collection[str] = ()) -> Equation:
        """With these of the `optional` names. The definition of each is then a fact to be checked."""
        kept = (each for each in self._defined(unknown) if each.name in optional)
        facts = (*self.facts, *(Rel("=", each.symbol, each.value) for each in kept if each.value))
        equation = replace(self, facts=facts)._with(self.values(unknown, optional))
        return equation.by_mu() if MU in optional and MU not in self.names else equation

    def values(self, unknown: str, but: Collection[str] = ()) -> dict[Sym, Term]:
        """What the vectors define, in terms of the other inputs."""
        found = {
            each.symbol: each.value for each in self._defined(unknown) if each.value and each.name not in but
        }
        for _ in found:  # One definition may use another.
            found = {symbol: swap(value, found) for symbol, value in found.items()}
        return found

    def by_mu(self) -> Equation:
        """With μ for GM, once the kernel has shown that G and M matter in no other way."""
        gravity, mass, mu = self.names["G"], self.names["M"], Sym(symbolic.latex_name(MU))
        both = self.dimensions[gravity], self.dimensions[mass]
        product = Quantity(MU, mu, both[0] * both[1] if both[0] and both[1] else None)
        changed = replace(self, quantities=(product, *self.quantities))._with({gravity: ONE, mass: mu})
        givens = [*self.premises, Rel("=", mu, Mul((gravity, mass)))]
        if not all(each in givens or derived(each, givens) for each in changed.premises):
            raise Unsolvable(f"{self.title} depends on G and M apart, so {MU} cannot stand for them")
        return changed

    def _defined(self, unknown: str) -> list[Quantity]:
        """Those that have a value, which rests on the `unknown` neither directly nor through another."""
        sought, values = self.symbol(unknown), {each.symbol: each.value for each in self.quantities}

        def is_free(symbol: Sym) -> bool:
            return symbol != sought and (not (value := values[symbol]) or all(map(is_free, symbols(value))))

        return [each for each in self.quantities if each.value and is_free(each.symbol)]

    def _with(self, values: Mapping[Sym, Term]) -> Equation:
        def changed(formulas: Iterable[Formula]) -> tuple[Formula, ...]:
            new = (transformed(swap(each, values), _without_ones) for each in formulas)
            return tuple(dict.fromkeys(each for each in new if symbols(each)))

        return replace(
            self,
            relations=tuple(each for each in changed(self.relations) if isinstance(each, Rel)),
            facts=changed(self.facts),
            quantities=tuple(
                replace(each, value=None) for each in self.quantities if each.symbol not in values
            ),
        )


def equations_of(result: Verified, unknown: str | None = None, assuming: Written = ()) -> list[Equation]:
    """The equations of `result` that have `unknown` in them, the most direct first.

    `assuming` adds to the proved facts.
    """
    stated = list(_stated(result.statement))
    if not stated:
        raise Unsolvable(
            f"{result.name} is not an equation between numbers or vectors, so it is no function: "
            f"it says {to_plain(result.statement)}"
        )
    holding = [each for each in stated if unknown is None or each.has(unknown)]
    if unknown == MU and not holding and any(each.has("G") and each.has("M") for each in stated):
        return [each.by_mu() for each in equations_of(result, "M", assuming) if "G" in each.names]
    if not holding:
        raise Unsolvable(_no_such(result.name, str(unknown), solvable_names(result)))
    if unknown is not None:
        direct = [each for each in holding if each.gives(unknown)]
        pairs = [
            first.beside(second) for first, second in combinations(holding, 2) if first.pairs(second, unknown)
        ]
        holding = [*direct, *pairs, *(each for each in holding if each not in direct)]
    found, refusals = [], []
    for each in holding:
        try:
            found.append(_equation(result, each, assuming))
        except Unsolvable as refusal:
            refusals.append(refusal)
    if not found:
        raise refusals[0]
    return found


def equation_of(result: Verified, unknown: str | None = None, assuming: Written = ()) -> Equation:
    return equations_of(result, unknown, assuming)[0]


def solvable_names(result: Verified) -> list[str]:
    """The Python names of the numbers and vectors in the result's equations."""
    return list(dict.fromkeys(name for each in _stated(result.statement) for name in each.named))


def follows(
    goal: Formula, givens: Iterable[Formula | Theorem], effort: Effort = Effort.FULL
) -> Theorem | None:
    answer = decide(Question(goal, tuple(givens), effort=effort))
    return answer.theorem if isinstance(answer, Proved) else None


def derived(
    goal: Formula, givens: Iterable[Formula | Theorem], effort: Effort = Effort.FULL
) -> Theorem | None:
    """`follows`, for givens that are known to have a case in common."""
    return follows(goal, (each if isinstance(each, Theorem) else assume(each) for each in givens), effort)


def counterexample(goal: Formula, givens: Iterable[Formula]) -> Counterexample | None:
    answer = decide(Question(goal, tuple(givens)))
    return answer.counterexample if isinstance(answer, Refuted) else None


def is_equation(formula: Formula) -> bool:
    return isinstance(formula, Rel) and formula.op == "="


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
            found.append(Rel("!=", Abs(base) if is_vector(base) else base, ZERO))
        case Pow(arg) | Call("ln" | "log", arg):
            found.append(Rel(">", arg, ZERO))
        case Call("arcsin" | "arccos", arg):
            found.append(Rel("<=", Abs(arg), ONE))
        case Call("arctanh", arg):
            found.append(Rel("<", Abs(arg), ONE))
        case Call("arccosh", arg):
            found.append(Rel(">=", arg, ONE))
    return list(dict.fromkeys(found))


@dataclass(frozen=True)
class _Stated:
    """Equations of a statement and their conditions, as the derivation has them."""

    relations: tuple[Rel, ...]
    case: tuple[Formula, ...]

    @cached_property
    def named(self) -> dict[str, Term]:
        """Each quantity by its Python name."""
        found: dict[str, Term] = {}
        for quantity in _quantities(And((*self.relations, *self.case))):
            name = _python_name(quantity)
            while found.setdefault(name, quantity) != quantity:
                name += "_other"
        return found

    def has(self, name: str) -> bool:
        return self.named.get(name) in _quantities(And(self.relations))

    def gives(self, name: str) -> bool:
        (relation,), sought = self.relations, self.named[name]
        return sought in relation.children and list(_quantities(relation)).count(sought) == 1

    def pairs(self, other: _Stated, name: str) -> bool:
        def around(stated: _Stated) -> list[str]:
            calls = (each for each in walk(stated.relations[0]) if isinstance(each, Call))
            return [each.name for each in calls if stated.named[name] in _quantities(each)]

        return self.case == other.case and sorted([around(self), around(other)]) == [["cos"], ["sin"]]

    def beside(self, other: _Stated) -> _Stated:
        return _Stated((*self.relations, *other.relations), self.case)


def _stated(statement: Formula, case: tuple[Formula, ...] = ()) -> Iterator[_Stated]:
    match statement:
        case And(parts):
            for part in parts:
                yield from _stated(part, case)
        case Implies(condition, consequence):
            yield from _stated(consequence, (*case, *conjuncts([condition])))
        case Rel("=") if own := set(_quantities(statement)):
            # "θ = π ⟹ …" says of which instant the relation speaks, and asks nothing of its quantities.
            kept = tuple(each for each in case if not _fixes_another(each, own))
            if _is_arithmetic(And((statement, *kept))):
                yield _Stated((statement,), kept)


def _fixes_another(condition: Formula, own: Collection[Term]) -> bool:
    return is_equation(condition) and any(_naming(side) and side not in own for side in condition.children)


def _equation(result: Verified, stated: _Stated, assuming: Written) -> Equation:
    named, dimensions, definitions = stated.named, result.dimensions(), result.defined_values()
    known = set(named.values())

    def value(quantity: Term) -> Term | None:
        """Only vectors stand in for a quantity, as r⃗ does for r. Numbers alone are all given."""
        if not isinstance(quantity, Sym) or quantity not in definitions:
            return None
        term = _expanded(definitions[quantity], definitions, known)
        has_vector = any(isinstance(each, Term) and is_vector(each) for each in walk(term))
        return _frozen(term) if has_vector and isinstance(term, Term) and _is_about(term, known) else None

    names = {name: _constant(each) for name, each in named.items()}
    own = list(conjuncts([result.statement]))
    supposed = [each for each in conjuncts(result.grounds) if each not in own and _quantities(each)]
    if any(isinstance(each, ToOrder) for each in result.grounds):
        # An approximation does not meet the exact equations that tie its quantities together.
        supposed = [each for each in supposed if not is_equation(each) or len(set(_quantities(each))) == 1]
    proved = (*stated.case, *(each.statement for each in result.facts), *supposed)
    written = assuming if isinstance(assuming, list | tuple) else [assuming]
    added = [_read(each, result.name, names, formula=True) for each in written]
    facts = [_frozen(each) for each in proved if _is_about(each, known) and each not in stated.relations]
    bounds = [each for each in supposed if not _is_about(each, known) and not is_equation(each)]
    facts += _restated(bounds, facts, definitions, known)
    facts += _unit_directions(list(named.values()), facts, supposed, definitions)
    facts += conjuncts(each for each in added if isinstance(each, Formula))
    return Equation(
        result.name,
        tuple(map(_frozen, stated.relations)),
        _merged(facts),
        tuple(Quantity(name, names[name], _dimension(x, dimensions), value(x)) for name, x in named.items()),
        bool(added),
    )


def _is_about(tree: Node, known: Collection[Term]) -> bool:
    return _is_arithmetic(tree) and all(each in known for each in _quantities(tree))


def _expanded(tree: Node, definitions: Mapping[Sym, Term], known: Collection[Term] = ()) -> Node:
    """With each symbol that is not `known` replaced by its definition, as far as that goes."""
    if _naming(tree) is None:
        return rebuild(tree, lambda part: _expanded(part, definitions, known))
    is_defined = tree in definitions and tree not in known
    return _expanded(definitions[tree], definitions, known) if isinstance(tree, Sym) and is_defined else tree


def _restated(
    bounds: Iterable[Formula],
    facts: Sequence[Formula],
    definitions: Mapping[Sym, Term],
    known: Collection[Term],
) -> list[Formula]:
    """Those bounds on other symbols that the `known` ones decide: with r = az, z < 1 is r/a < 1."""
    meanings = [
        Rel("=", name, value)
        for name in definitions
        if name in known and isinstance(value := _expanded(definitions[name], definitions, known), Term)
    ]
    found: list[Formula] = []
    for bound in (_expanded(each, definitions, known) for each in bounds):
        if not isinstance(bound, Formula) or not _is_arithmetic(bound):
            continue
        for other in (each for each in _quantities(bound) if isinstance(each, Sym) and each not in known):
            for meaning in (each for each in meanings if _is_about(each, {*known, other})):
                if len(roots := peeled(meaning, other)) == 1 and derived(
                    _frozen(Rel("=", other, roots[0])), [_frozen(meaning), *facts], Effort.SIGNS
                ):
                    bound = swap(bound, {other: roots[0]})
        if _is_about(bound, known) and not derived(_frozen(bound), facts, Effort.SIGNS):
            found.append(_frozen(bound))
    return found


def _unit_directions(
    known: Sequence[Term],
    facts: Sequence[Formula],
    supposed: Sequence[Formula],
    definitions: Mapping[Sym, Term],
) -> list[Formula]:
    """That a hatted vector has the length 1, and that two are perpendicular, if definitions prove it."""
    hats = [each for each in known if is_vector(each) and _python_name(each).endswith("_hat")]
    givens = [_expanded(each, definitions) for each in supposed if hats and _is_geometric(each)]
    found: list[Formula] = []
    for first, second in combinations_with_replacement(hats, 2):
        claim = Rel("=", Dot(first, second), ONE if first == second else ZERO)
        goal = _expanded(claim, definitions)
        if _frozen(claim) not in facts and isinstance(goal, Rel) and _is_arithmetic(goal):
            # A definition was accepted only where it has a value.
            premises = (_frozen(x) for x in (*givens, *domain(goal.lhs)) if isinstance(x, Formula))
            if derived(_frozen(goal), premises, Effort.SIGNS):
                found.append(_frozen(claim))
    return found


def _is_geometric(formula: Formula) -> bool:
    return _is_arithmetic(formula) and (
        not is_equation(formula) or any(isinstance(each, Dot) for each in formula.children)
    )


def _naming(tree: Node) -> tuple[str, str] | None:
    """The names, in Python and in LaTeX, of a symbol, or of a derivative or a value of one."""
    plain = symbolic.plain_name
    match tree:
        case Sym(name, Sort.REAL | Sort.INTEGER | Sort.VECTOR):
            return plain(name), name
        case Deriv(Sym(name) as arg, by, order) if by == TIME and order <= 2 and _naming(arg):
            dots = "d" * order + "ot"
            return f"{plain(name)}_{dots}", f"\\{dots}{{{name}}}"
        case Deriv(Sym(name) as arg, by, order) if _naming(arg):
            n = order if order > 1 else ""
            return f"d{n}{plain(name)}_d{plain(by.name)}{n}", f"{name}_{{{' '.join([by.name] * order)}}}"
        case At(Sym() | Deriv() as arg, _, (place,)) if inner := _naming(arg):
            if isinstance(place, Sym) or (isinstance(place, Num) and str(place.value).isdigit()):
                instant = place.name if isinstance(place, Sym) else str(place.value)
                return f"{inner[0]}_at_{plain(instant)}", f"{inner[1]}({instant})"
    return None


def _python_name(tree: Node) -> str:
    return (_naming(tree) or ("",))[0]


def _constant(quantity: Term) -> Sym:
    naming = _naming(quantity)
    assert naming is not None
    if isinstance(quantity, Sym):
        return Sym(quantity.name, quantity.sort)
    return Sym(naming[1], Sort.VECTOR if is_vector(quantity) else Sort.REAL)


def _quantities(tree: Node) -> list[Term]:
    if isinstance(tree, Term) and _naming(tree):
        return [tree]
    return [each for child in tree.children for each in _quantities(child)]


def _frozen(tree: _Tree) -> _Tree:
    return swap(tree, {each: _constant(each) for each in _quantities(tree)})


def _is_arithmetic(tree: Node) -> bool:
    match tree:
        case Rel("~") | Const("i" | "inf") | Call("factorial" | "Gamma" | "erf"):
            return False
        case Vec(components) if len(components) != 3:
            return False
    return bool(_naming(tree)) or (isinstance(tree, _ARITHMETIC) and all(map(_is_arithmetic, tree.children)))


def _dimension(quantity: Term, declared: Mapping[Sym, Dimension]) -> Dimension | None:
    match quantity:
        case Sym():
            return declared.get(quantity)
        case Deriv(arg, by, order) if (top := _dimension(arg, declared)) and by in declared:
            return top * declared[by] ** -order
        case At(arg):
            return _dimension(arg, declared)
    return None


def _without_ones(tree: Node) -> Node:
    if not isinstance(tree, Mul):
        return tree
    first, *rest = [each for each in tree.factors if each != ONE] or [ONE]
    return Mul((first, *rest)) if rest else first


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
    foreign = (each for each in _quantities(tree) if each not in names.values())
    tree = swap(tree, {each: names.get(_python_name(each), each) for each in foreign})
    stray = [to_plain(each) for each in symbols(tree) if each not in names.values()]
    if stray or not _is_arithmetic(tree) or not set(_quantities(tree)) <= set(names.values()):
        reason = f"{title} has no symbol {stray[0]}" if stray else "it is not plain arithmetic"
        raise Unsolvable(f"cannot use {written!r}: {reason}")
    return tree


def _no_such(title: str, name: str, names: Iterable[str]) -> str:
    return f"{title} has no symbol {name!r}{suggestion(name, names)}. Its symbols are {', '.join(names)}"


def suggestion(name: str, names: Iterable[str]) -> str:
    lowered = {each.lower(): each for each in names}
    near = [each for each in (f"{name.lower()}_vec",) if each in lowered] or get_close_matches(
        name.lower(), lowered, 1
    )
    return "".join(f" (did you mean {lowered[each]}?)" for each in near)
