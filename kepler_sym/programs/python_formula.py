"""A plain Python function as a formula, by way of latexify-py and our reader of LaTeX.

latexify-py prints for the eye. It takes any function called `sin` for the sine, and prints `1e-11 * M` as
what reads as 1e − 11M. So it gets only arithmetic, fully bracketed, in which each name has been looked up and
names and numbers are blanks. The formula that comes back is then compared with the running function.
"""

from __future__ import annotations

import ast
import inspect
import math
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from random import Random
from types import FunctionType
from typing import Any

import numpy as np

from kepler_sym.meaning import read_term
from kepler_sym.notation import Unreadable
from kepler_sym.programs.evaluation import Tape
from kepler_sym.programs.python_source import Inexpressible, definition, referent
from kepler_sym.terms import (
    EULER,
    ONE,
    PI,
    TWO,
    Abs,
    Add,
    And,
    Call,
    Comparison,
    Div,
    Formula,
    Mul,
    Neg,
    Num,
    Or,
    Pow,
    Rel,
    Root,
    Sym,
    Term,
    number,
    swap,
    walk,
)

MOST_NODES = 1000
SAMPLES = 48

_NAMED = ("sqrt", "exp", "log", "fabs", "sin", "cos", "tan", "sinh", "cosh", "tanh")
_SPELLINGS: list[tuple[object, str]] = [
    *((getattr(module, name), name) for module in (math, np) for name in _NAMED),
    *((getattr(math, f"a{name}"), f"a{name}") for name in _NAMED[4:]),
    *((getattr(np, f"arc{name}"), f"a{name}") for name in _NAMED[4:]),
    (abs, "abs"),
    (np.abs, "abs"),
]
"""The functions that latexify-py knows, with the name that it knows them by."""

_DEGREE = Div(PI, number(180))
_MEANINGS: list[tuple[tuple[object, ...], int, Callable[..., Term]]] = [
    ((pow, math.pow, np.power, np.float_power), 2, Pow),
    ((math.cbrt, np.cbrt), 1, lambda x: Root(x, 3)),
    ((np.square,), 1, lambda x: Pow(x, TWO)),
    ((math.hypot, np.hypot), 2, lambda x, y: Root(Add((Pow(x, TWO), Pow(y, TWO))))),
    ((math.log10, np.log10), 1, lambda x: Call("log", x, number(10))),
    ((math.radians, np.radians, np.deg2rad), 1, lambda x: Mul((x, _DEGREE))),
    ((math.degrees, np.degrees, np.rad2deg), 1, lambda x: Div(x, _DEGREE)),
    ((max, np.maximum), 2, lambda x, y: Div(Add((x, y, Abs(Add((x, Neg(y)))))), TWO)),
    ((min, np.minimum), 2, lambda x, y: Div(Add((x, y, Neg(Abs(Add((x, Neg(y))))))), TWO)),
    ((float, np.float64, np.asarray), 1, lambda x: x),
]
"""Functions that it would print as mere words, with how many arguments they take and what they mean."""

_COMPARISONS: dict[type[ast.cmpop], Comparison] = {
    ast.Eq: "=",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
}
_OPPOSITES: dict[Comparison, Comparison] = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


@dataclass(frozen=True)
class Constant:
    """A float in the code, or any number that has a `name` there."""

    value: float
    name: str | None = None


@dataclass
class Code:
    """`value` is what is returned, in the symbols of `arguments` and `constants`.

    Every term in `computed` has to be defined, and every formula in `guards` true, or the function raises.
    """

    name: str
    value: Term = PI
    arguments: dict[str, Sym] = field(default_factory=dict)
    defaults: dict[str, float] = field(default_factory=dict)
    constants: dict[Sym, Constant] = field(default_factory=dict)
    computed: list[Term] = field(default_factory=list)
    guards: list[Formula] = field(default_factory=list)


def read_code(function: Any) -> Code:
    """Raises `Inexpressible`, with the line and the reason, and `ImportError` without latexify-py."""
    printer, decorated = _latexify()
    function = function._fn if isinstance(function, decorated) else function
    if not isinstance(function, FunctionType):
        kind = type(function).__name__
        raise Inexpressible(f"only a function written with def or lambda can be read, and this is a {kind}")
    code = Code(function.__name__)
    for name, parameter in inspect.signature(function, follow_wrapped=False).parameters.items():
        code.arguments[name] = Sym(f"argument {name}")
        if is_number(parameter.default):
            code.defaults[name] = parameter.default
    try:
        code.value = _Body(function, dict(code.arguments), code, printer, ()).run()
    except RecursionError:
        raise Inexpressible(f"{code.name} is nested too deeply") from None
    _compare(function, code)
    return code


def _latexify() -> tuple[Any, Any]:
    try:
        from latexify.codegen import ExpressionCodegen
        from latexify.ipython_wrappers import LatexifiedRepr
    except ImportError as error:
        reason = (
            "which installs only below Python 3.14" if sys.version_info >= (3, 14) else "which is missing"
        )
        raise ImportError(
            f"reading a Python function needs latexify-py, {reason}. "
            "Use Python 3.11 to 3.13 for this; the rest of kepler-sym does without it"
        ) from error
    return ExpressionCodegen(), LatexifiedRepr


def is_number(value: object) -> bool:
    return type(value) in (int, float, np.float64) and abs(value) <= sys.float_info.max  # type: ignore[arg-type]


def _is_among(value: object, functions: tuple[object, ...]) -> bool:
    return any(value is each for each in functions)


class _Body:
    """Runs the statements of one function on terms. `callers` are the functions that led to it."""

    def __init__(
        self,
        function: FunctionType,
        local: dict[str, Term],
        code: Code,
        printer: Any,
        callers: tuple[Any, ...],
    ) -> None:
        self.function, self.local, self.code, self.printer = function, local, code, printer
        self.callers = (*callers, function)

    def run(self) -> Term:
        node = definition(self.function)
        if node.args.vararg or node.args.kwarg:
            name = self.function.__code__.co_name
            raise Inexpressible(f"{name} takes *args or **kwargs; if it is a decorator's, pass what it wraps")
        body = node.body if isinstance(node.body, list) else [ast.copy_location(ast.Return(node.body), node)]
        for statement in body:
            try:
                if isinstance(statement, ast.Return) and statement.value:
                    return self.term(statement.value)
                self.perform(statement)
            except Inexpressible as error:
                raise Inexpressible(
                    f"in {self.function.__name__}, line {statement.lineno}: {error}"
                ) from None
        raise Inexpressible(f"{self.function.__name__} returns nothing")

    def perform(self, statement: ast.stmt) -> None:
        match statement:
            case ast.Expr(ast.Constant()) | ast.Pass():
                pass
            case ast.Assign(targets, value):
                self.local.update([pair for target in targets for pair in self.bindings(target, value)])
            case ast.AnnAssign(target, _, ast.expr() as value):
                self.local.update(self.bindings(target, value))
            case ast.AugAssign(ast.Name(name), op, value):
                self.update(name, self.term(ast.BinOp(ast.Name(name, ast.Load()), op, value)))
            case ast.Assert(test):
                self.code.guards.append(self.formula(test, True))
            case ast.If(test, [ast.Raise()], []):
                self.code.guards.append(self.formula(test, False))
            case ast.If() | ast.Match():
                raise Inexpressible("a branch is not one formula; check each case as a function of its own")
            case ast.For() | ast.While():
                raise Inexpressible("a loop is not a formula")
            case _:
                raise Inexpressible(f"`{ast.unparse(statement).splitlines()[0]}` is not part of a formula")

    def update(self, name: str, value: Term) -> None:
        old = self.local[name]
        others = [each for each, term in self.local.items() if term is old and each != name]
        if others or (len(self.callers) > 1 and name in inspect.signature(self.function).parameters):
            raise Inexpressible(f"on an array, changing `{name}` in place would change another variable too")
        self.local[name] = value

    def bindings(self, target: ast.expr, value: ast.expr) -> Iterator[tuple[str, Term]]:
        match target, value:
            case ast.Name(name), ast.Constant(literal) if is_number(literal):
                yield name, self.constant(Constant(literal, name))  # type: ignore[arg-type]
            case ast.Name(name), _:
                yield name, self.term(value)
            case ast.Tuple(targets), ast.Tuple(values) if len(targets) == len(values):
                for pair in zip(targets, values, strict=True):
                    yield from self.bindings(*pair)
            case _:
                raise Inexpressible(f"`{ast.unparse(target)}` is not a plain variable")

    def constant(self, constant: Constant) -> Term:
        known = {each: symbol for symbol, each in self.code.constants.items()}
        symbol = known.get(constant, Sym(f"constant {len(known)}"))
        self.code.constants[symbol] = constant
        return symbol

    def term(self, node: ast.expr) -> Term:
        blanks: list[Term] = []
        latex = self.printer.visit(self.arithmetic(node, blanks))
        latex = latex.replace(r"\mathopen{}", "").replace(r"\mathclose{}", "")
        filled = {Sym(f"x_{{{n}}}"): each for n, each in enumerate(blanks)}
        try:
            term = blanks[0] if latex == "x_{0}" else swap(read_term(latex, list(filled)), filled)
        except Unreadable as error:
            raise Inexpressible(
                f"what latexify-py made of `{ast.unparse(node)}` is unread: {error}"
            ) from None
        if next(islice(walk(term), MOST_NODES, None), None) or len(self.code.computed) > MOST_NODES:
            raise Inexpressible("the formula is too long")
        self.code.computed.append(term)
        return term

    def arithmetic(self, node: ast.expr, blanks: list[Term]) -> ast.expr:
        """What latexify-py is given. Whatever it need not see goes into `blanks`."""

        def bare(part: ast.expr) -> ast.expr:
            return self.arithmetic(part, blanks)

        def bracketed(part: ast.expr) -> ast.expr:
            # It prints a tuple of one as plain brackets.
            return ast.Tuple([bare(part)], ast.Load())

        match node:
            case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult() as op, right):
                return ast.BinOp(bracketed(left), op, bracketed(right))
            case ast.BinOp(left, ast.Div() as op, right):
                return ast.BinOp(bare(left), op, bare(right))
            case ast.BinOp(left, ast.Pow() as op, right):
                return ast.BinOp(bracketed(left), op, _blank(self.term(right), blanks))
            case ast.UnaryOp(ast.USub() as sign, operand):
                return ast.UnaryOp(sign, bracketed(operand))
            case ast.UnaryOp(ast.UAdd(), operand):
                return bare(operand)
            case ast.Call(callee, [argument], []):
                target = referent(self.function, callee)
                if name := next((name for each, name in _SPELLINGS if each is target), None):
                    return ast.Call(ast.Name(name, ast.Load()), [bracketed(argument)], [])
        return _blank(self.leaf(node), blanks)

    def leaf(self, node: ast.expr) -> Term:
        match node:
            case ast.Name(name) if name in self.local:
                return self.local[name]
            case ast.Constant(int() as value) if is_number(value):
                return Num(Fraction(value))
            case ast.Constant(float() as literal) if is_number(literal):
                return self.constant(Constant(literal))
            case ast.Name(name) | ast.Attribute(_, name):
                if not is_number(found := referent(self.function, node)):
                    raise Inexpressible(f"`{ast.unparse(node)}` is not a finite int or float")
                return EULER if found == math.e else self.constant(Constant(found, name))
            case ast.Call():
                return self.call(node)
            case ast.BinOp(_, ast.FloorDiv() | ast.Mod()):
                reason = "rounds down, which no formula here does"
            case ast.BinOp(_, ast.BitXor()):
                reason = "is an exclusive or; a power is written **"
            case ast.IfExp():
                reason = "is a branch; check each case as a function of its own"
            case _:
                reason = "is not arithmetic on real numbers"
        raise Inexpressible(f"`{ast.unparse(node)}` {reason}")

    def call(self, node: ast.Call) -> Term:
        target = referent(self.function, node.func)
        for functions, count, meaning in _MEANINGS:
            if _is_among(target, functions) and len(node.args) == count and not node.keywords:
                return meaning(*map(self.term, node.args))
        if not isinstance(target, FunctionType) or str(target.__module__).split(".")[0] in ("numpy", "scipy"):
            raise Inexpressible(f"`{ast.unparse(node)}` has no formula here")
        if target in self.callers:
            raise Inexpressible(f"{target.__name__} calls itself")
        signature = inspect.signature(target, follow_wrapped=False)
        try:
            named = {each.arg or "**": self.term(each.value) for each in node.keywords}
            local = dict(signature.bind(*map(self.term, node.args), **named).arguments)
        except TypeError as error:
            raise Inexpressible(f"`{ast.unparse(node)}` would fail: {error}") from None
        for name, parameter in signature.parameters.items():
            if name not in local and is_number(parameter.default):
                local[name] = self.constant(Constant(parameter.default, name))
        return _Body(target, local, self.code, self.printer, self.callers).run()

    def formula(self, node: ast.expr, holds: bool) -> Formula:
        """That a guard's test `holds`, or that it does not, for single finite numbers."""
        match node:
            case ast.UnaryOp(ast.Not(), operand):
                return self.formula(operand, not holds)
            case ast.BoolOp(op, values):
                parts = tuple(self.formula(each, holds) for each in values)
                return And(parts) if isinstance(op, ast.And) == holds else Or(parts)
            case ast.Compare(left, ops, rest) if all(type(op) in _COMPARISONS for op in ops):
                sides = [self.term(each) for each in (left, *rest)]
                signs = [_COMPARISONS[type(op)] for op in ops]
                parts = tuple(map(Rel, signs if holds else map(_OPPOSITES.get, signs), sides, sides[1:]))  # type: ignore[arg-type]
                return parts[0] if len(parts) == 1 else And(parts) if holds else Or(parts)
            case ast.Call(callee, [argument], []):
                target = referent(self.function, callee)
                if _is_among(target, (np.any, np.all)):
                    return self.formula(argument, holds)
                finite = _is_among(target, (math.isfinite, np.isfinite))
                if finite or _is_among(target, (math.isnan, np.isnan, math.isinf, np.isinf)):
                    self.term(argument)
                    return Rel("=" if finite == holds else "!=", ONE, ONE)
        raise Inexpressible(f"the test `{ast.unparse(node)}` is not a comparison of numbers")


def _blank(term: Term, blanks: list[Term]) -> ast.expr:
    blanks.append(term)
    return ast.Subscript(ast.Name("x", ast.Load()), ast.Constant(len(blanks) - 1), ast.Load())


def _compare(function: FunctionType, code: Code) -> None:
    """Run the function, whose source is by now known to be only arithmetic, beside its formula."""
    tape, random = Tape([code.value, *code.computed, *code.guards]), Random(0)
    constants = {symbol: np.float64(each.value) for symbol, each in code.constants.items()}
    pairs = []
    with np.errstate(all="ignore"):
        for sample in range(SAMPLES):
            low, high = ((0.1, 1), (0.1, 4), (-3, 3))[sample % 3]
            inputs = {name: random.uniform(low, high) for name in code.arguments}
            values = tape(constants | {code.arguments[name]: np.float64(x) for name, x in inputs.items()})
            if np.isfinite(values).all() and all(values[1 + len(code.computed) :]):
                pairs.append((_outcome(function, inputs), float(values[0])))
    for actual, expected in pairs:
        if not math.isclose(actual, expected, rel_tol=1e-7):
            raise Inexpressible(
                f"{code.name} gives {actual!r} where the formula read from its source gives {expected!r}; "
                "has its file changed since it was run?"
            )


def _outcome(function: FunctionType, inputs: Mapping[str, float]) -> float:
    count = function.__code__.co_argcount
    values = list(inputs.items())
    try:
        return float(function(*(value for _, value in values[:count]), **dict(values[count:])))
    except Exception:  # noqa: BLE001 (a guard may raise anything)
        return math.nan
