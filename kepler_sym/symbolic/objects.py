"""What the author of a derivation writes: sympy objects for quantities, vectors and statements.

To sympy a vector is one more commuting symbol, so it adds, scales, substitutes and solves as usual.
Only `dot`, `cross` and `norm` know better, and conversion to a term refuses a product of two vectors.
"""

from __future__ import annotations

import re
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import BooleanFunction
from sympy.printing.precedence import PRECEDENCE

from kepler_sym import terms
from kepler_sym.symbolic.names import latex_name, plain_name, with_arrow

Expr = Any
"""sympy ships no types."""

t = sympy.Symbol("t", real=True)

_DIMENSION = "dimension: "
"""sympy keeps a fact that it does not know. So a symbol with a dimension is still a plain `Symbol`."""


class SymbolicError(ValueError):
    """An expression that has no term, or an operation that has no answer."""


class Held(sympy.Symbol):  # type: ignore[misc]
    """A term that sympy sees as a single symbol."""

    __slots__ = ("term",)
    term: terms.Term

    def __new__(cls, term: terms.Term, **facts: bool) -> Held:
        name = plain_name(term.name) if isinstance(term, terms.Sym) else type(term).__name__
        made: Held = sympy.Symbol.__xnew__(
            cls, name, **({} if terms.is_vector(term) else {"real": True}) | facts
        )
        made.term = term
        return made

    def __getnewargs_ex__(self) -> tuple[tuple[terms.Term], dict[str, bool]]:
        return (self.term,), self._assumptions_orig

    def _hashable_content(self) -> tuple[object, ...]:
        return (*super()._hashable_content(), repr(self.term))


def applied(symbol: terms.Sym, *arguments: Expr, **facts: bool) -> Expr:
    """The sympy function that stands for `symbol`, at these arguments."""
    facts = facts if symbol.vector else {"real": True} | facts
    return sympy.Function(plain_name(symbol.name), symbol=symbol, **facts)(*arguments)


def own_term(expr: Expr) -> terms.Term | None:
    """The term that one of our symbols or functions carries."""
    if isinstance(expr, Held):
        return expr.term
    return getattr(expr, "symbol", None) if isinstance(expr, AppliedUndef) else None


def _as_fact(dimension: str | None) -> dict[str, bool]:
    if not isinstance(dimension, str | None):
        raise SymbolicError(f'a dimension is a string, such as "mass" or "m/s", and not {dimension!r}')
    return {} if dimension is None else {_DIMENSION + dimension: True}


def dimension_of(atom: Expr) -> str | None:
    """The dimension that a symbol or a function was made with, as it was written."""
    facts = atom.assumptions0 if atom.is_Symbol else vars(atom.func)
    return next((each.removeprefix(_DIMENSION) for each in facts if each.startswith(_DIMENSION)), None)


def without_dimension(symbol: Expr) -> Expr:
    if type(symbol) is not sympy.Symbol or dimension_of(symbol) is None:
        return symbol
    facts = {key: value for key, value in symbol.assumptions0.items() if not key.startswith(_DIMENSION)}
    return sympy.Symbol(symbol.name, **facts)


def constants(names: str, *, dimension: str | None = None, **facts: bool) -> Expr:
    """Real constants: `M, m = constants("M m", positive=True, dimension="mass")`.

    Plain sympy symbols serve as well.
    """
    return sympy.symbols(names, **{"real": True} | facts | _as_fact(dimension))


def variable(name: str, *, dimension: str | None = None) -> Expr:
    """An independent variable other than the time."""
    if names := _several(name):
        return tuple(variable(each, dimension=dimension) for each in names)
    return Held(terms.Sym(latex_name(name), variable=True), **_as_fact(dimension))


def varying(name: str, *of: Expr, dimension: str | None = None, **facts: bool) -> Expr:
    """A smooth function of the time, or `of` other quantities: `u = varying("u", theta)`."""
    if names := _several(name):
        return tuple(varying(each, *of, dimension=dimension, **facts) for each in names)
    of = of or (t,)
    return applied(
        terms.Sym(latex_name(name), of=tuple(map(_argument, of))), *of, **facts | _as_fact(dimension)
    )


def vector(name: str, *of: Expr, dimension: str | None = None) -> Expr:
    """A 3-vector, constant unless it is `of` something: `vector("r", t)`, `vector("theta_hat", t)`."""
    if names := _several(name):
        return tuple(vector(each, *of, dimension=dimension) for each in names)
    symbol = terms.Sym(with_arrow(latex_name(name)), terms.Sort.VECTOR, of=tuple(map(_argument, of)))
    facts = _as_fact(dimension)
    return applied(symbol, *of, **facts) if of else Held(symbol, **facts)


def _several(text: str) -> list[str]:
    r"""The names in "x y" or "x, y". LaTeX such as `\Delta v` is one name."""
    return re.findall(r"\w+", text) if re.fullmatch(r"\w+([\s,]+\w+)+", text) else []


def _argument(expr: Expr) -> terms.Sym:
    term = own_term(expr)
    if term is None and isinstance(expr, sympy.Symbol) and expr.name == "t":
        return terms.TIME
    if isinstance(term, terms.Sym) and not term.vector and (term.variable or term.of):
        return term
    raise SymbolicError(f"nothing can be a function of {expr}: use t, a `variable` or a `varying` scalar")


def is_vector(expr: Expr) -> bool:
    if (term := own_term(expr)) is not None:
        return terms.is_vector(term)
    if isinstance(expr, sympy.Add | sympy.Mul):
        return any(map(is_vector, expr.args))
    if isinstance(expr, sympy.Derivative | sympy.Integral | sympy.Subs | differential):
        return is_vector(expr.args[0])
    return isinstance(expr, cross | column)


def _linear_parts(expr: Expr) -> list[tuple[Expr, Expr]]:
    """A vector as a sum of (scalar, vector) pairs."""
    if isinstance(expr, sympy.Add):
        return [part for term in expr.args for part in _linear_parts(term)]
    if isinstance(expr, sympy.Mul) and len(vectors := list(filter(is_vector, expr.args))) == 1:
        scale = sympy.Mul(*(each for each in expr.args if each is not vectors[0]))
        return [(scale * scalar, direction) for scalar, direction in _linear_parts(vectors[0])]
    return [(sympy.S.One, expr)]


class _Bilinear(sympy.Function):  # type: ignore[misc]
    """Nothing is reordered on construction: r × v stays as it was written."""

    nargs = 2
    sign: str

    @classmethod
    def eval(cls, left: Expr, right: Expr) -> Expr:
        return sympy.S.Zero if left == 0 or right == 0 else None

    def _eval_derivative(self, by: Expr) -> Expr:
        left, right = self.args
        return self.func(left.diff(by), right) + self.func(left, right.diff(by))

    def _eval_expand_mul(self, **_: object) -> Expr:
        lefts, rights = map(_linear_parts, self.args)
        return sympy.Add(*(p * q * self._of_parts(a, b) for p, a in lefts for q, b in rights))

    def _of_parts(self, left: Expr, right: Expr) -> Expr:
        return self.func(left, right)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        left, right = (printer.parenthesize(side, PRECEDENCE["Mul"]) for side in self.args)
        return rf"\left({left} {self.sign} {right}\right)" + (f"^{{{exp}}}" if exp else "")


class dot(_Bilinear):
    """The scalar product."""

    sign = r"\cdot"
    is_real = True


class cross(_Bilinear):
    """The vector product."""

    sign = r"\times"

    def _of_parts(self, left: Expr, right: Expr) -> Expr:
        return sympy.S.Zero if left == right else cross(left, right)


class norm(sympy.Function):  # type: ignore[misc]
    """The length of a vector."""

    nargs = 1
    is_real = True

    def _eval_derivative(self, by: Expr) -> Expr:
        return dot(self.args[0], self.args[0].diff(by)) / self


class column(sympy.Function):  # type: ignore[misc]
    """A vector by its three components in a fixed right-handed frame."""

    nargs = 3

    def _eval_derivative(self, by: Expr) -> Expr:
        return column(*(component.diff(by) for component in self.args))


class differential(sympy.Function):  # type: ignore[misc]
    """dA."""

    nargs = 1


class iff(BooleanFunction):  # type: ignore[misc]
    """An equivalence that, unlike sympy's, keeps its sides in order."""

    nargs = 2


class defined(BooleanFunction):  # type: ignore[misc]
    """The statement that an expression has a value."""

    nargs = 1


class during(BooleanFunction):  # type: ignore[misc]
    """`during(t, t_1)`: the instant t₁ lies in the interval that t ranges over."""

    nargs = 2


def rate(expr: Expr, order: int = 1) -> Expr:
    """The time derivative, worked out: `rate(r)` is ṙ, and `rate(r**2)` is 2rṙ."""
    return sympy.diff(expr, t, order)


def derivative(expr: Expr, by: Expr = t, order: int = 1) -> Expr:
    """The derivative, left as it stands: d/dt (r × v), or dr/dθ where both are functions of time."""
    return sympy.Derivative(expr, (by, order))


def at(expr: Expr, instant: Expr, of: Expr = t) -> Expr:
    """The value of `expr` when the variable `of` is `instant`."""
    return sympy.Subs(expr, of, instant)


def integral(body: Expr, over: Expr, *limits: Expr) -> Expr:
    """An integral left as it stands; with no limits, some antiderivative."""
    if len(limits) not in (0, 2):
        raise SymbolicError("an integral takes two limits, or none")
    return sympy.Integral(body, (over, *limits))


def equal(lhs: Expr, rhs: Expr) -> Expr:
    """An equation that sympy will not turn into True or False."""
    return sympy.Eq(lhs, rhs, evaluate=False)


def implies(condition: Expr, consequence: Expr) -> Expr:
    return sympy.Implies(condition, consequence, evaluate=False)
