"""What the way that names are used shows about them: which are differentiated, applied or transposed."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple

from kepler_sym.notation import (
    Name,
    Syntax,
    Unreadable,
    core,
    descend,
    differentials,
    factors,
    names_in,
    parse,
    tokenize,
    unbracketed,
)
from kepler_sym.terms import OperationName, remembered

T, X, E, N, PI = Name("t"), Name("x"), Name("e"), Name("n"), Name("\\pi")

_NORM = re.compile(r"(?:\\left)?(?:\\\||\\l?Vert|\|\|)")
_MOMENTS: dict[str, OperationName] = {
    "E": "mean",
    "Var": "variance",
    "var": "variance",
    "Cov": "covariance",
    "cov": "covariance",
}


class Rate(NamedTuple):
    """A derivative of something made of `names`, which is one name if `alone`. A prime has no `by`."""

    names: tuple[Name, ...]
    alone: bool
    by: Name | None
    sign: Literal["dot", "prime", "d", "∂"]


class Application(NamedTuple):
    """f(x), f(0) or f(x, y + h). An argument that is not one name is None."""

    function: Name
    arguments: tuple[Name | None, ...]
    primed: bool


class Held(NamedTuple):
    """A partial derivative with a subscript that names what is held fixed."""

    derivative: Syntax
    by: tuple[Name, ...]
    fixed: tuple[Name, ...]


@dataclass
class Usage:
    names: dict[Name, None] = field(default_factory=dict)
    bare: set[Name] = field(default_factory=set)
    """Names that stand somewhere with no bracket after them and no derivative on them."""
    rates: list[Rate] = field(default_factory=list)
    applications: list[Application] = field(default_factory=list)
    integrated: list[Name] = field(default_factory=list)
    differentials: list[Name] = field(default_factory=list)
    """The names after a d that is in no derivative or integral."""
    matrices: list[Name] = field(default_factory=list)
    angles: set[Name] = field(default_factory=set)
    """Names that are the whole argument of a function such as sine."""
    exponents: set[Name] = field(default_factory=set)
    """Names in an exponent of e."""
    forms: list[Syntax] = field(default_factory=list)
    """The opaque pieces that are written in a way that the grammar knows."""
    held: list[Held] = field(default_factory=list)
    has_matrix: bool = False
    counts: bool = False
    """Whether n is used as only a whole number is: in the exponent of −1, or beside π in a sine or cosine."""
    euler: bool = False
    """Whether e is raised to a power that is not a number, or has its logarithm taken."""

    def absorb(self, other: Usage) -> None:
        self.names.update(other.names)
        self.bare |= other.bare
        self.rates += other.rates
        self.applications += other.applications
        self.integrated += other.integrated
        self.differentials += other.differentials
        self.matrices += other.matrices
        self.angles |= other.angles
        self.exponents |= other.exponents
        self.forms += other.forms
        self.held += other.held
        self.has_matrix |= other.has_matrix
        self.counts |= other.counts
        self.euler |= other.euler


def survey(trees: Iterable[Syntax]) -> Usage:
    usage = Usage()
    for tree in trees:
        _survey(tree, usage)
    if dummies := {name: name.primed(0) for name in usage.integrated if name.primes}:
        usage.applications = [
            each._replace(arguments=tuple(name and dummies.get(name, name) for name in each.arguments))
            for each in usage.applications
        ]
    return usage


def head(tree: Syntax) -> Syntax:
    """What would be applied to a bracket after `tree`: the v of v², ẋ or f′."""
    return core(tree.parts[0] if tree.kind == "power" else tree)


def argument_name(item: Syntax) -> Name | None:
    """The name of an argument that is one symbol, which may be a primed dummy."""
    if item.kind == "prime" and item.parts[0].kind == "name":
        return item.parts[0].name.primed(int(item.value))
    return item.name if item.kind == "name" and item.name != PI else None


def subject(tree: Syntax) -> Name | None:
    """The name that a side gives a value to: x of x, or of x(t)."""
    first, *rest = factors(unbracketed(tree))
    is_applied = len(rest) == 1 and rest[0].kind == "bracket" and is_argument_list(rest[0])
    return first.name if first.kind == "name" and first.name != PI and (not rest or is_applied) else None


def operands(tree: Syntax, through: Collection[str] = ()) -> Iterator[Syntax]:
    """The tree, and the terms and factors that it is made of: no exponent, denominator or argument.

    Of the opaque pieces, only those whose form is in `through` are opened.
    """
    yield tree
    parts = tree.parts
    if tree.kind in ("power", "fraction", "root", "leibniz", "integral"):
        parts = parts[:1]
    elif tree.kind == "run":
        parts = parts[:1] + tuple(b for a, b in pairwise(parts) if not _is_argument(a, b))
    elif tree.kind == "opaque":
        parts = parts if tree.form in through else ()
    elif tree.kind in ("call", "abs") or (tree.kind == "bracket" and parts[1:]):
        parts = ()
    for part in parts:
        yield from operands(part, through)


def _is_argument(left: Syntax, right: Syntax) -> bool:
    is_bracket = right.kind == "bracket" and head(left).kind == "name"
    return is_bracket and (is_argument_list(right) or (right.text == "[" and not left.name.letter.isupper()))


def held_names(tree: Syntax) -> Held | None:
    derivative = unbracketed(tree.parts[0])
    if derivative.kind != "leibniz" or derivative.text != "∂" or tree.parts[2:]:
        return None
    script = tree.parts[1] if tree.parts[1:] else script_of(tree.text)
    items = (
        [each for item in (script.parts if script.kind == "bracket" else (script,)) for each in factors(item)]
        if script
        else []
    )
    by, fixed = (
        [each.name for each in some if each.kind == "name"] for some in (derivative.parts[1:], items)
    )
    is_plain = 0 < len(fixed) == len(items) and len(by) == len(derivative.parts[1:]) and len(set(by)) == 1
    is_value = any(each.letter == by[0].letter or "0" in each.subscript for each in fixed for _ in by[:1])
    return Held(derivative, tuple(by), tuple(fixed)) if is_plain and not is_value else None


@remembered(1024)
def script_of(latex: str) -> Syntax | None:
    """A subscript as a bracket with one part for each item, if it can be read as mathematics."""
    listed = f"[{latex}]"
    try:
        tree, _ = parse(listed, tokenize(listed), ("d", "\\delta", "\\Delta"))
    except Unreadable:
        return None
    is_words = any(each.name.is_word or each.kind in ("opaque", "unit") for each in descend(tree))
    return tree if tree.kind == "bracket" and not is_words else None


def moment(left: Syntax, right: Syntax) -> tuple[OperationName, tuple[Syntax, ...]] | None:
    """E[X], Var(X) or Cov(X, Y), with its operands."""
    name = _MOMENTS.get(re.sub(r"\\[a-z]+\{(.*)\}", r"\1", left.name.letter)) if left.kind == "name" else None
    if name is None or right.kind != "bracket" or left.name.subscript or right.text not in ("(", "[", "\\{"):
        return None
    is_energy = left.name.letter in ("E", "\\mathcal{E}") and (
        right.text == "(" or not any(each.letter.isupper() for each in names_in(right))
    )
    return (name, right.parts) if len(right.parts) == 1 + (name == "covariance") and not is_energy else None


def is_argument_list(bracket: Syntax) -> bool:
    """Whether nobody would put these brackets round a factor."""
    items = bracket.parts
    if len(items) == 3:
        return all(core(item).kind == "name" for item in items)
    if len(items) == 1 and items[0].kind == "run" and len(items[0].parts) == 2:
        function, inner = items[0].parts
        return core(function).kind == "name" and inner.text == "(" and is_argument_list(inner)
    return len(items) > 1 or items[0].kind in ("number", "equals", "name") or bool(argument_name(items[0]))


def shifted_functions(trees: Iterable[Syntax]) -> set[Name]:
    """The names that end two terms with the same letter, shifted in two ways, in brackets."""
    shifts: defaultdict[tuple[Name, Name], set[tuple[object, ...]]] = defaultdict(set)
    for run in (node for tree in trees for node in descend(tree) if node.kind == "run"):
        function, bracket = run.parts[-2:]
        if bracket.text != "(" or len(bracket.parts) != 1 or core(function).kind != "name":
            continue
        (item,) = bracket.parts
        first = item.parts[0] if item.kind == "sum" else item
        if first.kind == "name" and not any(each.kind in ("power", "call") for each in descend(item)):
            shape = tuple((each.kind, each.name, each.value) for each in descend(item))
            shifts[core(function).name, first.name].add(shape)
    return {function for (function, _), shapes in shifts.items() if len(shapes) > 1}


def free_pairs(trees: Iterable[Syntax]) -> list[Syntax]:
    """The round brackets with two items that no name stands before, and the angle brackets with two."""
    nodes = [node for tree in trees for node in operands(tree)]
    runs = (node.parts for node in nodes if node.kind == "run")
    arguments = {id(b) for run in runs for a, b in pairwise(run) if head(a).kind in ("name", "opaque")}
    pairs = (node for node in nodes if node.kind == "bracket" and node.text == "(" and len(node.parts) == 2)
    return [
        *(node for node in pairs if id(node) not in arguments),
        *(node for node in nodes if node.form == "pair"),
    ]


def is_named_function(name: Name) -> bool:
    """Whether a bracket after this name is its argument, unless the name is known as a quantity."""
    return name.is_word or name.letter in ("O", "o", "\\mathcal{O}", "\\Gamma", "\\zeta")


def derivative_order(name: Name) -> int:
    """The order that f⁽⁴⁾ or f⁽ⁱᵛ⁾ would have as a derivative, or 0."""
    order = name.superscript[1:-1] if name.superscript.startswith("(") else ""
    return int(order) if order.isdigit() and len(order) < 3 else 4 * (order in ("iv", "\\mathrm{iv}"))


def is_norm(source: str, tree: Syntax) -> bool:
    return tree.kind == "abs" and bool(_NORM.match(source, tree.start))


def is_euler_power(tree: Syntax) -> bool:
    return tree.parts[0].kind == "name" and tree.parts[0].name == E and bool(names_in(tree.parts[1]))


def _survey(tree: Syntax, usage: Usage) -> None:
    covered: set[int] = set()
    bound: set[int] = set()
    for node in descend(tree):
        parts = node.parts
        match node.kind:
            case "name":
                usage.names.setdefault(node.name)
                usage.matrices += [node.name] * node.name.superscript.startswith("\\otimes")
                if id(node) not in covered:
                    usage.bare.add(node.name)
            case "run":
                _survey_run(node, usage, covered)
            case "dot" | "prime":
                covered.add(id(core(node)))
                if node.kind == "dot":
                    usage.rates.append(_rate(parts[0], T, "dot"))
                elif id(node) not in bound:
                    usage.rates.append(_rate(parts[0], None, "prime"))
            case "leibniz":
                covered.add(id(parts[0]))
                bound.update(map(id, parts[1:]))
                for variable in dict.fromkeys(map(argument_name, parts[1:])):
                    if variable:
                        usage.rates.append(_rate(parts[0], variable, "d" if node.text == "d" else "∂"))
            case "integral":
                differential = differentials(parts[0])[0]
                bound.update((id(differential), id(differential.parts[0])))
                if variable := argument_name(differential.parts[0]):
                    usage.integrated.append(variable)
                    if variable.primes:
                        bound.update(id(each) for each in descend(node) if argument_name(each) == variable)
            case "differential" if id(node) not in bound:
                usage.differentials += names_in(node)
            case "power" if is_euler_power(node):
                usage.euler = True
                covered.add(id(parts[0]))
                usage.exponents.update(names_in(parts[1]))
            case "power" if parts[0].name.font and parts[1].text == "-" and parts[0].name.letter.isupper():
                usage.matrices.append(parts[0].name)
            case "power" if _is_minus_one(unbracketed(parts[0])):
                usage.counts |= N in names_in(parts[1])
            case "call":
                argument = unbracketed(parts[0])
                usage.counts |= node.text in ("sin", "cos") and {N, PI} in map(
                    set, pairwise(names_in(argument))
                )
                if node.text == "exp":
                    usage.exponents.update(names_in(argument))
                elif argument.kind == "name" and node.text in ("ln", "log"):
                    usage.euler |= argument.name == E
                elif argument.kind == "name":
                    usage.angles.add(argument.name)
            case "opaque":
                bound.update(id(found) for part in parts for found in differentials(part))
                usage.has_matrix |= node.text == "matrix" and node.form != "partial"
                usage.forms += [node] * bool(node.form)
                is_literal = any(each.form in ("matrix", "ket", "bra") for each in descend(node))
                if node.text in ("matrix", "of matrix") and len(parts) == 1 and not is_literal:
                    inside = operands(parts[0], through=("transpose", "adjoint"))
                    usage.matrices += [each.name for each in inside if each.name.letter.isupper()]
            case "subscripted" | "evaluation" if held := held_names(node):
                usage.held.append(held)
            case "bracket" if node.text == "[" and len(parts) == 2:
                if all(_looks_like_operator(part.name) for part in parts):
                    usage.matrices += [part.name for part in parts]


def _is_minus_one(tree: Syntax) -> bool:
    return tree.kind == "signed" and tree.text == "-" and tree.parts[0].value == 1


def _looks_like_operator(name: Name) -> bool:
    is_spin = name.letter in ("\\sigma", "\\tau", "\\gamma") and bool(name.subscript)
    return name.letter.isupper() or name.mark == "hat" or is_spin


def _rate(operand: Syntax, by: Name | None, sign: Literal["dot", "prime", "d", "∂"]) -> Rate:
    parts = factors(unbracketed(operand))
    inner = core(parts[0])
    while inner.kind == "leibniz":
        inner = core(unbracketed(inner.parts[0]))
    is_applied = len(parts) == 2 and parts[1].kind == "bracket" and is_argument_list(parts[1])
    if inner.kind == "name" and (len(parts) == 1 or is_applied):
        return Rate((inner.name,), True, by, sign)
    indices = {name for node in descend(operand) if node.text == "aside" for name in names_in(node)}
    return Rate(tuple(name for name in names_in(operand) if name not in indices), False, by, sign)


def _survey_run(run: Syntax, usage: Usage, covered: set[int]) -> None:
    for left, right in zip(run.parts, run.parts[1:], strict=False):
        function = head(left)
        if function.kind != "name" or function.name.is_number:
            continue
        right = right.parts[0] if right.kind == "power" else right
        if right.kind == "bracket" and right.text in ("(", "{"):
            right = right.parts[0] if right.text == "{" else right
        if right.kind == "bracket" and right.text == "(":
            covered.add(id(function))
            if is_argument_list(right) and function.name != PI and not moment(left, right):
                arguments = tuple(map(argument_name, right.parts))
                usage.applications.append(Application(function.name, arguments, left.kind == "prime"))
        elif (
            function.name.font
            and function.name.mark == "vec"
            and function.name.letter.isupper()
            and left is function
            and core(right).name.mark == "vec"
            and not core(right).name.prefix
        ):
            usage.matrices.append(function.name)
