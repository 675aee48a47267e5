"""Terms to boxes: in the order written, with the brackets that a reader needs and no others."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from enum import IntEnum, auto

from kepler_sym import terms as t
from kepler_sym.notation.write.boxes import (
    Box,
    Column,
    Fenced,
    Glyph,
    Marked,
    Radical,
    Row,
    Scripted,
    Source,
    Space,
    Stack,
    Words,
    row,
)
from kepler_sym.notation.write.glyphs import GLYPHS, function
from kepler_sym.notation.write.typeset import typeset


class Binding(IntEnum):
    """How tightly a piece of notation holds together, loosest first."""

    ARROW = auto()
    OR = auto()
    AND = auto()
    RELATION = auto()
    SUM = auto()
    SIGNED = auto()
    INFIX = auto()  # a · b, a × b, a/b
    OPERATOR = auto()  # d/dt (…) and ∫, which seem to act on all that follows
    PRODUCT = auto()
    FACTOR = auto()  # may be multiplied as it stands, but not raised to a power
    ATOM = auto()


Laid = tuple[Box, Binding]

_COMPARISONS = {"=": "=", "!=": r"\neq", "<": "<", "<=": r"\leq", ">": ">", ">=": r"\geq", "~": r"\approx"}
_D = Marked(r"\mathrm", GLYPHS["d"])
_CONSTANTS: dict[str, Box] = {
    "pi": GLYPHS[r"\pi"],
    "inf": GLYPHS[r"\infty"],
    "e": Marked(r"\mathrm", GLYPHS["e"]),
    "i": Marked(r"\mathrm", GLYPHS["i"]),
}
_MINUS, _COMMA, _THIN = GLYPHS["-"], GLYPHS[","], Space()
_FENCES = {
    "mean": (r"\langle", r"\rangle"),
    "floor": (r"\lfloor", r"\rfloor"),
    "ceiling": (r"\lceil", r"\rceil"),
    "commutator": ("[", "]"),
    "anticommutator": (r"\{", r"\}"),
}
_SCRIPTS = {"conjugate": "*", "adjoint": r"\dagger", "transpose": r"\mathsf{T}"}
_NABLAS = {"grad": r"\nabla", "div": r"\nabla\cdot", "curl": r"\nabla\times", "laplacian": r"\nabla^2"}
_APPLIED = {
    "variance": r"\operatorname{Var}",
    "covariance": r"\operatorname{Cov}",
    "dirac": r"\delta",
    "O": "O",
    "o": "o",
}
_APPLIED |= {"det": r"\det", "arg": r"\arg"} | {
    each: rf"\operatorname{{{each}}}" for each in ("Re", "Im", "tr")
}
_PREFIXES = ("d", r"\Delta", r"\delta")
"""Letters that would fuse with the next symbol into a differential or a difference."""


def layout(tree: t.Node) -> Box:
    return (_formula(tree) if isinstance(tree, t.Formula) else _term(tree))[0]


def _within(tree: t.Node, least: Binding) -> Box:
    box, binding = _formula(tree) if isinstance(tree, t.Formula) else _term(tree)
    return box if binding >= least else Fenced(box)


def _joined(boxes: Iterable[Box], *between: Box) -> Row:
    return row(*[part for box in boxes for part in (*between, box)][len(between) :])


def _digits(value: int) -> Glyph:
    return Glyph(str(value), str(value))


def _formula(formula: t.Formula) -> Laid:
    match formula:
        case t.Rel(op, lhs, rhs):
            op = "=" if op == "~" and t.operations(formula, "O", "o", "dots") else op
            return row(layout(lhs), GLYPHS[_COMPARISONS[op]], layout(rhs)), Binding.RELATION
        case t.Defined(term):
            return row(layout(term), Words(" is defined")), Binding.RELATION
        case t.During(variable, instant):
            return row(layout(instant), Words(" is in the range of "), layout(variable)), Binding.RELATION
        case t.ToOrder(order, small):
            return row(Words(f"to order {order} in "), layout(small)), Binding.RELATION
        case t.And(()) | t.Or(()):
            return Words("true" if isinstance(formula, t.And) else "false"), Binding.ATOM
        case t.And((low, high)) if chain := _between(low, high):
            return chain, Binding.RELATION
        case t.And(parts) | t.Or(parts):
            word, binding = ("and", Binding.AND) if isinstance(formula, t.And) else ("or", Binding.OR)
            boxes: list[Box] = []
            pending = list(parts)
            while pending:
                chain = _between(*pending[:2]) if word == "and" and pending[1:] else None
                boxes.append(chain or _within(pending[0], Binding.RELATION))
                del pending[: 2 if chain else 1]
            return _joined(boxes, Space(wide=True), Words(word), Space(wide=True)), binding
        case t.Not(part):
            return row(Words("not "), Fenced(layout(part))), Binding.RELATION
        case t.Implies(left, right) | t.Iff(left, right):
            arrow = GLYPHS[r"\implies" if isinstance(formula, t.Implies) else r"\iff"]
            return row(_within(left, Binding.OR), arrow, _within(right, Binding.OR)), Binding.ARROW
    raise TypeError(f"{type(formula).__name__} has no notation")


def _between(low: t.Formula, high: t.Formula) -> Box | None:
    """a ≤ x and x < b, as a ≤ x < b."""
    match low, high:
        case t.Rel("<" | "<=", _, middle), t.Rel("<" | "<=" as op, same, top) if middle == same:
            return row(layout(low), GLYPHS[_COMPARISONS[op]], layout(top))
    return None


def _term(term: t.Node) -> Laid:
    match term:
        case t.Num():
            return _number(term)
        case t.Const(name):
            return _CONSTANTS[name], Binding.ATOM
        case t.Sym(stands_for=t.Term() as meaning):
            return _term(meaning)
        case t.Sym(name):
            return Source(name), Binding.ATOM if len(typeset(name).items) == 1 else Binding.FACTOR
        case t.Opaque(text):
            return Source(text), Binding.ATOM if len(typeset(text).items) == 1 else Binding.SIGNED
        case t.Unit(text):
            return Source("{}" + text if text.startswith("^") else text), Binding.FACTOR
        case t.Add(()) | t.Mul(()):
            return _digits(isinstance(term, t.Mul) * 1), Binding.ATOM
        case t.Add((only,)) | t.Mul((only,)):
            return _term(only)
        case t.Add((first, *rest)):
            return row(_within(first, Binding.SIGNED), *map(_summand, rest)), Binding.SUM
        case t.Neg(arg):
            return row(_MINUS, _within(arg, Binding.INFIX)), Binding.SIGNED
        case t.Mul((t.Num() as size, t.Unit(r"^{\circ}"))) if _number(size)[1] == Binding.ATOM:
            return Scripted(layout(size), above=GLYPHS[r"\circ"]), Binding.PRODUCT
        case t.Mul(factors):
            return _product(factors)
        case t.Div(top, bottom, slash=True):
            sides = _within(top, Binding.PRODUCT), _within(bottom, Binding.FACTOR)
            if not isinstance(top, t.Call) and not _is_fraction(bottom):
                return _joined(sides, GLYPHS["/"]), Binding.INFIX
            return Stack(layout(top), layout(bottom)), Binding.FACTOR
        case t.Div(top, bottom):
            return Stack(layout(top), layout(bottom)), Binding.FACTOR
        case t.Pow(base, exponent):
            return _power(base, exponent)
        case t.Root(arg, degree):
            return Radical(layout(arg), None if degree == 2 else _digits(degree)), Binding.FACTOR
        case t.Abs(arg):
            return Fenced(layout(arg), "|", "|"), Binding.ATOM
        case t.Call():
            return _call(term), Binding.FACTOR
        case t.Dot(left, right) | t.Cross(left, right):
            sign = GLYPHS[r"\cdot" if isinstance(term, t.Dot) else r"\times"]
            return row(_within(left, Binding.PRODUCT), sign, _within(right, Binding.PRODUCT)), Binding.INFIX
        case t.Vec(components):
            zero = Marked(r"\vec", _digits(0))
            return zero if term == t.ZERO_VECTOR else Column(tuple(map(layout, components))), Binding.ATOM
        case t.Deriv():
            return _derivative(term)
        case t.Differential(arg):
            return row(_D, layout(arg) if isinstance(arg, t.Sym) else Fenced(layout(arg))), Binding.FACTOR
        case t.At():
            return _value_at(term)
        case t.Integral(body, var, limits):
            lower, upper = map(layout, limits) if limits else (None, None)
            operator = Scripted(GLYPHS[r"\int"], lower, upper)
            return row(operator, _within(body, Binding.INFIX), _THIN, _D, layout(var)), Binding.OPERATOR
        case t.Sum(body, var, (lower, upper), is_product):
            operator = Scripted(
                GLYPHS[r"\prod" if is_product else r"\sum"], layout(t.Rel("=", var, lower)), layout(upper)
            )
            return row(operator, _within(body, Binding.OPERATOR)), Binding.OPERATOR
        case t.Limit(body, var, place, side):
            end = (
                Scripted(_within(place, Binding.SIGNED), above=GLYPHS["+" if side > 0 else "-"])
                if side
                else layout(place)
            )
            operator = Scripted(function("lim"), row(layout(var), GLYPHS[r"\to"], end))
            return row(operator, _within(body, Binding.OPERATOR)), Binding.OPERATOR
        case t.Matrix(entries, width):
            return Column(tuple(map(layout, entries)), width), Binding.ATOM
        case t.Operation():
            return _operation(term)
    raise TypeError(f"{type(term).__name__} has no notation")


def _number(number: t.Num) -> Laid:
    if number.text:
        if number.text.startswith("-"):
            return typeset(number.text), Binding.SIGNED
        is_bare = re.fullmatch(r"[\d.]+", number.text)
        return typeset(number.text), Binding.ATOM if is_bare else Binding.PRODUCT
    if number.value < 0:
        return _term(t.Neg(t.Num(-number.value)))
    if number.value.denominator == 1:
        return _digits(number.value.numerator), Binding.ATOM
    return Stack(_digits(number.value.numerator), _digits(number.value.denominator)), Binding.FACTOR


def _is_fraction(term: t.Term) -> bool:
    return isinstance(term, t.Div) or (
        isinstance(term, t.Num) and term.value.denominator > 1 and not term.text
    )


def _summand(term: t.Term) -> Box:
    box = _within(term, Binding.SIGNED)
    return box if row(box).items[:1] == (_MINUS,) else row(GLYPHS["+"], box)


def _product(factors: tuple[t.Term, ...]) -> Laid:
    boxes: list[Box] = []
    whole = Binding.PRODUCT
    for before, factor, after in zip((None, *factors), factors, (*factors[1:], None), strict=False):
        box, binding = _term(factor)
        leads = before is None and binding == Binding.SIGNED and _is_negated_factor(factor)
        # A scalar passes through a dot or a cross, so m r × v needs no brackets.
        trails = after is None and (
            binding == Binding.OPERATOR
            or (isinstance(factor, t.Dot | t.Cross) and not any(map(t.is_vector, factors[:-1])))
        )
        if leads or trails:
            whole = min(whole, binding)
        elif binding < Binding.PRODUCT or _is_measure(factor):
            box = Fenced(box)
        elif after is not None and not _is_call(after) and not isinstance(after, t.Unit):
            box = _closed(box, factor, after)
        if before is not None:
            boxes += _gap(before, factor, box)
        boxes.append(box)
        if _is_bra(before) and isinstance(factor, t.Operation) and factor.name == "ket":
            boxes[-1] = Row(row(box).items[1:])
    return row(*boxes), whole


def _is_measure(term: t.Term) -> bool:
    """A number with its unit. Among other factors, it would be unclear where the unit ends."""
    match term:
        case t.Mul((t.Num(), t.Unit())):
            return True
    return False


def _is_negated_factor(term: t.Term) -> bool:
    return isinstance(term, t.Num) or (isinstance(term, t.Neg) and _term(term.arg)[1] >= Binding.PRODUCT)


def _base(term: t.Term) -> t.Term:
    return term.base if isinstance(term, t.Pow) else term


def _is_call(term: t.Term) -> bool:
    return isinstance(_base(term), t.Call)


def _is_function(term: t.Term) -> bool:
    base = _base(term)
    return isinstance(base, t.Deriv) or (isinstance(base, t.Sym) and bool(base.of))


def _last_factor(term: t.Term) -> t.Term:
    if isinstance(term, t.Mul) and term.factors:
        return _last_factor(term.factors[-1])
    return _last_factor(term.arg) if isinstance(term, t.Neg) else term


def _closed(box: Box, factor: t.Term, after: t.Term) -> Box:
    """sin θ followed by r must not look like sin θr. A vector cannot be mistaken for part of an angle."""
    if not _is_call(_last_factor(factor)) or (isinstance(after, t.Sym) and after.vector):
        return box
    items = row(box).items
    names = [i for i, item in enumerate(items) if _is_function_name(item)]
    if not names or isinstance(items[names[-1] + 1], Fenced):
        return box
    return row(*items[: names[-1] + 1], Fenced(row(*items[names[-1] + 1 :])))


def _is_function_name(box: Box) -> bool:
    return (
        _is_function_name(box.base) if isinstance(box, Scripted) else getattr(box, "role", "") == "function"
    )


def _opens_with_digit(box: Box) -> bool:
    match box:
        case Row((first, *_)) | Scripted(first):
            return _opens_with_digit(first)
        case Glyph(latex):
            return latex[0] in "0123456789."
    return False


def _gap(before: t.Term, factor: t.Term, box: Box) -> list[Box]:
    """What stands between two factors."""
    before = _last_factor(before)
    first = row(box).items[0] if row(box).items else box
    if t.is_operator(before) and t.is_operator(factor) and not _opens_with_digit(box):
        return []
    if isinstance(factor, t.Unit):
        return [] if factor.text.lstrip("{}").startswith(("^", "°")) else [_THIN]
    is_mixed_number = isinstance(before, t.Num) and isinstance(first, Stack) and _opens_with_digit(first.top)
    fuses = isinstance(before, t.Sym) and before.name in _PREFIXES
    bars_meet = all(isinstance(each, t.Div) and not t.is_vector(each) for each in (before, factor))
    if _opens_with_digit(box) or is_mixed_number or bars_meet or fuses or isinstance(before, t.Unit):
        return [GLYPHS[r"\cdot"]]
    is_bracket = isinstance(first.base if isinstance(first, Scripted) else first, Fenced)
    # A space tells the product r (1 + e) from the value r(θ), but r (−a) needs more.
    could_apply = is_bracket and _is_function(before) and not isinstance(_base(factor), t.Abs)
    are_scalars = not t.is_vector(factor) and not t.is_vector(before)
    if could_apply and are_scalars and not isinstance(_base(factor), t.Add | t.Dot):
        return [GLYPHS[r"\cdot"]]
    if could_apply or isinstance(factor, t.Differential | t.Dot | t.Cross):
        return [_THIN]
    is_open = _is_call(before) or isinstance(before, t.Differential | t.Root | t.At)
    return [_THIN] if is_open and not _is_call(factor) else []


def _power(base: t.Term, exponent: t.Term) -> Laid:
    if isinstance(exponent, t.Num) and _is_fraction(exponent):
        top, bottom = exponent.value.as_integer_ratio()
        above: Box = row(layout(t.number(top)), GLYPHS["/"], _digits(bottom))
    else:
        above = layout(replace(exponent, slash=True) if isinstance(exponent, t.Div) else exponent)
    is_counting = isinstance(exponent, t.Num) and exponent.value.denominator == 1 and exponent.value > 0
    if isinstance(base, t.Call) and base.name not in ("factorial", "exp", "ln", "log") and is_counting:
        return _call(base, above), Binding.FACTOR
    if isinstance(base, t.Sym) and base.name == "e" and t.symbols(exponent):
        return Scripted(Fenced(layout(base)), above=above), Binding.FACTOR  # Bare, it would be Euler's.
    return Scripted(_within(base, Binding.ATOM), above=above), Binding.FACTOR


def _call(call: t.Call, power: Box | None = None) -> Box:
    if call.name == "factorial":
        return row(_within(call.arg, Binding.ATOM), GLYPHS["!"])
    if call.name == "Gamma":
        gamma = GLYPHS[r"\Gamma"]
        return row(gamma if power is None else Scripted(gamma, above=power), Fenced(layout(call.arg)))
    name: Box = function(call.name)
    if call.base is not None or power is not None:
        name = Scripted(name, None if call.base is None else layout(call.base), power)
    match call.arg:
        case (
            t.Sym()
            | t.Num()
            | t.Const()
            | t.Abs()
            | t.Mul((t.Num(), t.Sym() | t.Const()))
            | t.Div(slash=False)
        ):
            if call.name != "exp":
                return row(name, _within(call.arg, Binding.PRODUCT))
    return row(name, Fenced(layout(call.arg)))


def _short_derivative(derivative: t.Deriv) -> Box | None:
    """ṙ or u″, where that leaves no doubt what the variable is."""
    arg, var, order = derivative.arg, derivative.var, derivative.order
    if not isinstance(arg, t.Sym) or derivative.partial or not 1 <= order <= 3:
        return None
    if len(items := typeset(arg.name).items) != 1:
        return None
    name = items[0] if isinstance(items[0], Scripted) else Scripted(items[0])
    if derivative.style == "dot" and var.name == "t" and not isinstance(name.base, Words):
        return replace(name, base=Marked("\\" + "d" * order + "ot", name.base))
    if derivative.style == "prime" and arg.of == (var,) and not name.primes and name.above is None:
        return Scripted(Source(arg.name), primes=order)
    return None


def _derivative(derivative: t.Deriv) -> Laid:
    if short := _short_derivative(derivative):
        return short, Binding.ATOM
    d = GLYPHS[r"\partial"] if derivative.partial else _D
    top: Box = d
    by = layout(derivative.var)
    if derivative.order != 1:
        top, by = Scripted(d, above=_digits(derivative.order)), Scripted(by, above=_digits(derivative.order))
    arg = derivative.arg
    if isinstance(arg, t.Sym) or (isinstance(arg, t.Deriv) and _short_derivative(arg)):
        return Stack(row(top, layout(arg)), row(d, by)), Binding.FACTOR
    operand = layout(arg) if isinstance(arg, t.Abs | t.Integral) else Fenced(layout(arg))
    return row(Stack(top, row(d, by)), operand), Binding.OPERATOR


def _value_at(at: t.At) -> Laid:
    arg = at.arg
    if t.is_element(at) and isinstance(arg, t.Sym):
        return Scripted(Source(arg.name), _joined(map(layout, at.values), _COMMA)), Binding.ATOM
    named = arg.arg if isinstance(arg, t.Deriv) and _short_derivative(arg) else arg
    if isinstance(named, t.Sym) and named.of == at.variables:
        return row(layout(arg), Fenced(_joined(map(layout, at.values), _COMMA))), Binding.ATOM
    places = (layout(t.Rel("=", *pair)) for pair in zip(at.variables, at.values, strict=True))
    is_product = isinstance(arg, t.Mul | t.Call | t.Differential)
    body = Fenced(layout(arg)) if is_product else _within(arg, Binding.FACTOR)
    return Scripted(Fenced(body, ".", "|"), below=_joined(places, _COMMA)), Binding.FACTOR


def _is_bra(term: t.Term | None) -> bool:
    return (
        isinstance(term, t.Operation)
        and term.name == "adjoint"
        and t.operations(term, "ket")[:1] == [*term.args]
    )


def _operation(operation: t.Operation) -> Laid:
    name, args = operation.name, operation.args
    listed = _joined(
        map(layout, args[: 1 + (name in ("commutator", "anticommutator", "covariance"))]), _COMMA
    )
    indices = _joined(map(layout, args), *[_COMMA] * (not all(isinstance(each, t.Sym) for each in args)))
    match name:
        case "adjoint" if _is_bra(operation) and isinstance(ket := args[0], t.Operation):
            return row(GLYPHS[r"\langle"], typeset(ket.label), GLYPHS["|"]), Binding.ATOM
        case "ket":
            return row(GLYPHS["|"], typeset(operation.label), GLYPHS[r"\rangle"]), Binding.ATOM
        case _ if name in _FENCES:
            return Fenced(listed, *_FENCES[name]), Binding.ATOM
        case _ if name in _SCRIPTS:
            return Scripted(_within(args[0], Binding.ATOM), above=typeset(_SCRIPTS[name])), Binding.FACTOR
        case _ if name in _APPLIED:
            return row(
                typeset(_APPLIED[name]), listed if isinstance(args[0], t.Matrix) else Fenced(listed)
            ), Binding.FACTOR
        case _ if name in _NABLAS:
            return row(typeset(_NABLAS[name]), _within(args[0], Binding.ATOM)), Binding.OPERATOR
        case "along":
            along = Fenced(row(_within(args[-1], Binding.PRODUCT), typeset(r"\cdot\nabla")))
            return row(along, _within(args[0], Binding.ATOM)), Binding.OPERATOR
        case "partial":
            return row(
                Scripted(GLYPHS[r"\partial"], layout(args[-1])), _within(args[0], Binding.ATOM)
            ), Binding.OPERATOR
        case "component":
            return Scripted(_within(args[0], Binding.ATOM), layout(args[1])), Binding.ATOM
        case "kronecker" | "levi-civita":
            return Scripted(GLYPHS[r"\delta" if name == "kronecker" else r"\epsilon"], indices), Binding.ATOM
        case "held" if isinstance(by := args[1], t.Sym):
            slope = Fenced(layout(t.Deriv(args[0], by, partial=True)))
            return Scripted(slope, _joined(map(layout, args[2:]), _COMMA)), Binding.ATOM
        case "by rate":
            partial = GLYPHS[r"\partial"]
            return Stack(
                row(partial, _within(args[0], Binding.ATOM)), row(partial, layout(args[1]))
            ), Binding.FACTOR
        case "binomial":
            return Column(tuple(map(layout, args)), is_binomial=True), Binding.ATOM
        case "tensor":
            return _joined(
                (_within(each, Binding.PRODUCT) for each in args), GLYPHS[r"\otimes"]
            ), Binding.INFIX
        case "neglected":
            small = _joined((row(layout(each), GLYPHS[r"\ll"], _digits(1)) for each in args), _COMMA)
            return row(GLYPHS[r"\cdots"], Space(wide=True), Fenced(small)), Binding.ATOM
    return GLYPHS[r"\cdots"] if name == "dots" else Source(operation.label or "I"), Binding.ATOM
