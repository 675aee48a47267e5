"""The other fair readings of what was written, each as a change to the terms of the first.

A line is `wrong` only if it is refuted in all of them. Those that are `rival` must be proved too.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Container, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, TypeVar, cast

from kepler_sym.notation import read_unit, to_latex, to_plain
from kepler_sym.terms import (
    EULER,
    IMAGINARY,
    ONE,
    PI,
    TIME,
    TWO,
    ZERO,
    Add,
    At,
    Call,
    Deriv,
    Div,
    Formula,
    Integral,
    Mul,
    Node,
    NonAlgebraic,
    Opaque,
    Operation,
    Pow,
    Rel,
    Sort,
    Sym,
    Term,
    Unit,
    canonical,
    is_name,
    number,
    rebuild,
    sort_of,
    subtrees,
    symbols,
    units_in,
    variables,
    walk,
)

_N = TypeVar("_N", bound=Node)
_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_DEGREE = Div(PI, number(180))
_PROFILE = re.compile(r"[A-Zfgh]|\\(?:[Pp]si|[Pp]hi|varphi|eta)")
"""The letters that authors give to an arbitrary function."""
_BRACKET = re.compile(r"\s*(\\left)?\(")


class Reading(NamedTuple):
    """`when` ends the sentence "It is read so …". `change` is applied to every node, the leaves first."""

    when: str
    change: Callable[[Node], Node]
    is_rival: bool = False

    def of(self, tree: _N) -> _N:
        return cast(_N, self.change(rebuild(tree, self.of)))


def _in_degrees(tree: Node) -> Node:
    if isinstance(tree, Call) and tree.name in _CIRCULAR:
        return replace(tree, arg=Mul((tree.arg, _DEGREE)))
    return (
        Div(tree, _DEGREE) if isinstance(tree, Call) and tree.name.removeprefix("arc") in _CIRCULAR else tree
    )


def _in_base(base: int) -> Reading:
    def change(tree: Node) -> Node:
        return (
            Call("log", tree.arg, number(base))
            if isinstance(tree, Call) and tree == Call("log", tree.arg)
            else tree
        )

    return Reading(f"in base {base}", change)


IN_DEGREES = Reading("in degrees", _in_degrees)
WITH_REAL_I = Reading(
    "if i is real, and not the imaginary unit", lambda tree: Sym("i") if tree == IMAGINARY else tree
)
WITH_IMAGINARY = Reading(
    "if i or j is the imaginary unit", lambda tree: IMAGINARY if tree in (Sym("i"), Sym("j")) else tree
)
WITH_EULER = Reading(
    "if e is Euler's number, as \\mathrm{e} is", lambda tree: EULER if tree == Sym("e") else tree
)


def with_differentials_reversed(tree: _N) -> _N:
    """As if the first integral sign of several went with the first differential, as some write it."""
    nest: list[Integral] = []
    inner: Node = tree
    while isinstance(inner, Integral) and inner.limits:
        nest.append(inner)
        inner = inner.body
    if not nest[1:]:
        rebuilt: _N = rebuild(tree, with_differentials_reversed)
        return rebuilt
    for own, other in zip(reversed(nest), nest, strict=True):
        inner = replace(own, body=cast(Term, inner), var=other.var)
    return cast(_N, inner)


def _as_number(tree: Node) -> Node:
    match tree:
        case Sym(sort=Sort.OPERATOR) | Opaque(sort=Sort.OPERATOR):
            return replace(tree, sort=Sort.REAL)
        case Operation("transpose" | "adjoint" | "det" | "tr", (operand,)):
            return operand
        case Operation("identity"):
            return ONE
        case Operation("ket", label=label):
            return Sym(f"|{label}")
        case Operation("commutator"):
            return ZERO
    return tree


AS_NUMBERS = Reading("if its matrices are plain numbers", _as_number)
_IN_OTHER_BASES = _in_base(10), _in_base(2)
_WITH_OTHER_UNITS = Reading(
    "in another sense of its units",
    lambda tree: read_unit(tree.text, otherwise=True) if isinstance(tree, Unit) else tree,
)
_IN_TURNS = Reading(
    "with the hertz as a turn each second",
    lambda tree: (
        replace(tree, factor=Mul((TWO, PI, tree.factor)))
        if isinstance(tree, Unit) and "Hz" in tree.text
        else tree
    ),
)
_WITHOUT_UNITS = Reading("without its units", lambda tree: ONE if isinstance(tree, Unit) else tree)


OF_SHAPE = "it is not said what shape "
"""How the doubt begins whether a letter is a number or a matrix."""
OF_VARIATION = "it is not said how "
"""How the doubt begins whether a letter varies."""


def keeps_dimensions(doubt: str) -> bool:
    """Whether a doubt is only of how a letter varies, or of its shape."""
    return doubt.startswith((OF_VARIATION, OF_SHAPE))


def _changing(readings: Iterable[Reading], relations: Sequence[Formula]) -> list[Reading]:
    return [reading for reading in readings if any(reading.of(each) != each for each in relations)]


def log_readings(relations: Sequence[Formula]) -> list[Reading]:
    """A bare log is natural, or else common or binary."""
    has_calls = any(
        isinstance(each, Call) and each.name == "log" for tree in relations for each in subtrees(tree)
    )
    return _changing(_IN_OTHER_BASES, relations) if has_calls else []


def loose_readings(relation: Rel) -> list[Rel]:
    """What a worked number may be meant as: first without its units; in degrees; in another base."""
    bare = [each.of(relation) for each in _changing([_WITHOUT_UNITS], [relation])]
    others = [*_changing([IN_DEGREES, *_IN_OTHER_BASES], [relation]), *unit_readings([relation])]
    return [*bare, *(reading.of(each) for each in (relation, *bare) for reading in others)]


def as_imaginary(letter: str, is_rival: bool) -> Reading:
    unit = Sym(letter)
    return Reading(
        f"if {letter} is the imaginary unit", lambda tree: IMAGINARY if tree == unit else tree, is_rival
    )


def bracketed_factors(sides: Iterable[Term], source: str) -> list[tuple[Term, Term]]:
    """Each name and the bracket after it that was read as a factor, and may be an argument: A(x − ct)."""
    products = (each for side in sides for each in walk(side) if isinstance(each, Mul))
    return [
        (a, b)
        for product in products
        for a, b in pairwise(product.factors)
        if a.span and is_name(a.base if isinstance(a, Pow) else a) and _BRACKET.match(source, a.span[1])
    ]


def _as_applied(pairs: Collection[tuple[Term, Term]], apply: Callable[[Term, Term], Term]) -> Reading:
    def change(tree: Node) -> Node:
        if not isinstance(tree, Mul):
            return tree
        kept: list[Term] = []
        for factor in tree.factors:
            if kept and (kept[-1], factor) in pairs:
                kept[-1] = apply(kept[-1], factor)
            else:
                kept.append(factor)
        return Mul(tuple(kept)) if kept[1:] else kept[0]

    return Reading("if a letter before a bracket is a function", change, is_rival=True)


def _unknown_value(function: Term, argument: Term) -> Term:
    both = Mul((function, argument))
    text = f"{to_latex(function)}({to_latex(argument)})"
    return Opaque(text, tuple(filter(variables, symbols(both))), sort_of(both))


def as_applications(pairs: Collection[tuple[Term, Term]]) -> Reading:
    """Nobody brackets a lone factor, so P(A) may well be no product."""
    return _as_applied(pairs, _unknown_value)


def as_waves(pairs: Collection[tuple[Term, Term]]) -> Reading:
    """What holds of any function f(x − ct) must hold of the sine."""
    return _as_applied(pairs, lambda _, phase: Call("sin", phase))


def wave_readings(
    relation: Rel, bracketed: Iterable[tuple[Term, Term]], known: Container[Sym]
) -> list[Reading]:
    """A(x − ct) is as likely a profile as a product, unless A is `known` or stands in a phase."""
    phases = (
        each.arg if isinstance(each, Call) else each.exponent
        for each in subtrees(relation)
        if isinstance(each, Call | Pow)
    )
    inside = {name for each in phases for name in symbols(each)}
    pairs = [
        (name, bracket)
        for name, bracket in bracketed
        if isinstance(name, Sym) and _PROFILE.match(name.name) and name not in known and name not in inside
        if isinstance(bracket, Add) and _is_a_phase(bracket)
    ]
    return [as_waves(pairs)] if pairs else []


def _is_a_phase(term: Term) -> bool:
    letters = {each.name for each in symbols(term)}
    return len(variables(term)) > 1 or (TIME.name in letters and not letters.isdisjoint("xyzr"))


def as_complex(letters: Collection[Sym]) -> Reading:
    def change(tree: Node) -> Node:
        return replace(tree, sort=Sort.COMPLEX) if isinstance(tree, Sym) and tree in letters else tree

    return Reading("if its letters are complex", change)


def tied_letters(relations: Sequence[Rel], claims: Sequence[Rel], fixed: Container[str]) -> list[Reading]:
    """In PV = nRT, any letter that is not `fixed` may vary with the variable V. So may y, in x = 2y.

    That matters for those that reach an integral or a derivative by V, in one of the `claims`.
    """
    operators = [each for claim in claims for each in subtrees(claim) if isinstance(each, Integral | Deriv)]
    equations = [each for each in relations if each.op == "="] if operators else []
    found: dict[Sym, Reading] = {}
    for constraint in filter(_ties_a_variable, equations):
        for letter in symbols(constraint):
            if letter.variable or letter.integer or letter.name in fixed:
                continue
            made = _made_of(letter, equations, variables(constraint))
            for each in operators:
                if each.var in variables(constraint) and made.intersection(symbols(each.children[0])):
                    found[letter] = _as_varying(letter, each.var, made)
    return list(found.values())


def _ties_a_variable(equation: Rel) -> bool:
    """It has no function in it to make up for the variable, and does not name a time."""
    is_plain = not any(isinstance(each, Integral | Deriv | At | NonAlgebraic) for each in subtrees(equation))
    is_solved = any(
        isinstance(side, Sym) and (side == TIME or not side.variable) for side in equation.children[:1]
    )
    return is_plain and not is_solved and not any(each.of for each in symbols(equation))


def _made_of(letter: Sym, equations: Sequence[Rel], clocks: Collection[Sym]) -> set[Sym]:
    """A letter, and those defined from it. Beside the variable itself, as in x = ut, it is a parameter."""
    made = {letter}
    for each in [*equations, *equations]:
        inside = set(symbols(each.rhs))
        if (
            isinstance(each.lhs, Sym)
            and not each.lhs.variable
            and inside & made
            and inside.isdisjoint(clocks)
        ):
            made.add(each.lhs)
    return made


def _as_varying(letter: Sym, variable: Sym, made: Collection[Sym] = ()) -> Reading:
    changed = {each for each in (letter, *made) if variable not in variables(each)}

    def change(tree: Node) -> Node:
        if isinstance(tree, Sym) and tree in changed:
            return replace(tree, of=(*tree.of, canonical(variable)))
        return tree

    return Reading(f"if {to_plain(letter)} varies with {to_plain(variable)}", change, is_rival=True)


def said_variation(relation: Rel, changing: Container[Sym]) -> list[Reading]:
    """A letter that the prose says is `changing` does not pass through a derivative or an integral."""
    pairs = {
        letter: each.var
        for each in subtrees(relation)
        if isinstance(each, Deriv | Integral) and each.var.variable
        for letter in symbols(each.children[0])
        if letter in changing and not variables(letter)
    }
    return [_as_varying(letter, variable) for letter, variable in pairs.items()]


def unsaid_variation(relation: Rel, guessed: Container[Sym]) -> list[Reading]:
    """A derivative is not 0 just because it is a guess what its operand varies with."""
    pairs = {
        letter: each.var
        for each in subtrees(relation)
        if isinstance(each, Deriv) and each.var.variable and each.var not in variables(each.arg)
        for letter in symbols(each.arg)
        if letter in guessed
    }
    return [_as_varying(letter, variable) for letter, variable in pairs.items()]


def unit_readings(relations: Sequence[Formula]) -> list[Reading]:
    """Beside the hertz, rpm is as likely to be a frequency as an angular velocity. Beside rad it is not."""
    texts = " ".join(each.text for relation in relations for each in units_in(relation))
    if "rpm" in texts and "rad" in texts and "Hz" not in texts:
        return []
    rarer = _WITH_OTHER_UNITS._replace(is_rival="rpm" in texts and "Hz" in texts)
    return _changing([rarer, _IN_TURNS] if "rad" in texts else [rarer], relations) if texts else []
