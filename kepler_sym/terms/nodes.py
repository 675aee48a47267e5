"""The node types: quantities and statements, as immutable trees in the order written.

Nothing is simplified on construction. A field made by `_form` records how or where a node was
written. It has no meaning, and two nodes that differ only there are equal.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, TypeVar, dataclass_transform

Span = tuple[int, int]
"""Start and end offsets in the text that a node was read from."""

Comparison = Literal["=", "!=", "<", "<=", ">", ">=", "~"]
"""`~` is "approximately": the kernel has no rule for it."""

FUNCTIONS = frozenset(
    {"exp", "ln", "log", "factorial"}
    | {
        inverse + name + hyperbolic
        for name in ("sin", "cos", "tan", "cot", "sec", "csc")
        for inverse in ("", "arc")
        for hyperbolic in ("", "h")
    }
)
"""The names that a `Call` may have."""

_N = TypeVar("_N", bound="Node")


def _form(default: Any) -> Any:
    return field(default=default, compare=False, repr=False)


@dataclass_transform(frozen_default=True)
def node(cls: type[_N]) -> type[_N]:
    """Make a frozen dataclass that remembers its hash: trees are looked up far more often than built."""
    made: Any = dataclass(frozen=True)(cls)
    structural = made.__hash__

    def remembered(self: Any) -> int:
        value: int | None = self._hash
        if value is None:
            value = self.__dict__["_hash"] = hash((cls.__name__, structural(self)))
        return value

    made.__hash__, made._hash = remembered, None
    return cls


@dataclass(frozen=True)
class Node:
    span: Span | None = field(default=None, compare=False, repr=False, kw_only=True)

    def __getstate__(self) -> dict[str, Any]:
        # The hash of a string differs between processes.
        return {key: value for key, value in self.__dict__.items() if key != "_hash"}


class Term(Node):
    """A real number or a 3-vector."""


class Formula(Node):
    """A statement, true or false at each instant."""


@node
class Num(Term):
    """An exact rational. `text` keeps a decimal as written: `1.50`, `1.2\\times10^4`."""

    value: Fraction
    text: str = _form("")


@node
class Const(Term):
    """`inf` stands only as a limit of integration. `i` is split away before the kernel sees a claim."""

    name: Literal["pi", "e", "i", "inf"]


@node
class Sym(Term):
    """A named quantity. `name` is its LaTeX, marks and subscript included: `\\vec{r}_{1}`.

    It is a constant, unless it is an independent `variable` (t, or x and y) or a smooth function
    `of` other symbols, each a variable or itself a function: u of θ, θ of t.
    """

    name: str
    vector: bool = False
    of: tuple[Sym, ...] = ()
    variable: bool = False
    integer: bool = False


@node
class Opaque(Term):
    """Something read but not understood (a sum, a limit, a matrix product), known by its LaTeX.

    Its value is an unknown function of the symbols that it `mentions`.
    """

    text: str
    mentions: tuple[Sym, ...] = ()
    vector: bool = False


@node
class Unit(Term):
    """A unit, as the last factor of a product: `factor` times the SI unit with these `powers`.

    The powers are of m, kg, s, A, K, mol and cd, and are None when the unit is not known.
    The degree is π/180 with every power zero.
    """

    text: str
    factor: Term
    powers: tuple[int, ...] | None


@node
class Add(Term):
    """`a - b` is `Add((a, Neg(b)))`."""

    terms: tuple[Term, ...]


@node
class Neg(Term):
    arg: Term


@node
class Mul(Term):
    """A product of scalars and at most one vector."""

    factors: tuple[Term, ...]


@node
class Div(Term):
    top: Term
    bottom: Term
    slash: bool = _form(False)


@node
class Pow(Term):
    """A vector to an even power is its length to that power."""

    base: Term
    exponent: Term


@node
class Root(Term):
    arg: Term
    degree: int = 2


@node
class Abs(Term):
    """An absolute value, or the length of a vector."""

    arg: Term


@node
class Call(Term):
    """One of `FUNCTIONS`. Only `log` has a `base`, and without one it is natural."""

    name: str
    arg: Term
    base: Term | None = None


@node
class Dot(Term):
    left: Term
    right: Term


@node
class Cross(Term):
    left: Term
    right: Term


@node
class Vec(Term):
    """A vector by its components in a fixed right-handed orthonormal frame."""

    components: tuple[Term, Term, Term]


@node
class Deriv(Term):
    """The derivative by `var`, which is a variable or a function of one variable.

    By a function θ, it is the ordinary derivative if `arg` varies only through θ, and otherwise
    the quotient of the two rates. A `partial` derivative by θ holds all else fixed.
    """

    arg: Term
    var: Sym
    order: int = 1
    partial: bool = False
    style: Literal["leibniz", "dot", "prime", "subscript"] = _form("leibniz")


@node
class Differential(Term):
    """`dA`: the sum, over each variable x, of ∂A/∂x times an arbitrary constant dx."""

    arg: Term


@node
class At(Term):
    """`arg` with `values` in place of `variables`: x(0), ẋ(t₀), f(x + h, y), F′(g(x))."""

    arg: Term
    variables: tuple[Sym, ...]
    values: tuple[Term, ...]


@node
class Integral(Term):
    """With `limits`, `var` is bound. Without them, this is some antiderivative."""

    body: Term
    var: Sym
    limits: tuple[Term, Term] | None = None


@node
class Rel(Formula):
    """True where both sides are defined and compare so. Vectors take only `=` and `!=`."""

    op: Comparison
    lhs: Term
    rhs: Term


@node
class Defined(Formula):
    """No denominator in `term` is zero, and each function has its argument in its domain."""

    term: Term


@node
class During(Formula):
    """`instant` lies in the interval that `variable` ranges over."""

    variable: Sym
    instant: Term


@node
class And(Formula):
    parts: tuple[Formula, ...]


@node
class Or(Formula):
    parts: tuple[Formula, ...]


@node
class Not(Formula):
    part: Formula


@node
class Implies(Formula):
    condition: Formula
    consequence: Formula


@node
class Iff(Formula):
    left: Formula
    right: Formula


def number(numerator: int | Fraction, denominator: int = 1) -> Num:
    return Num(Fraction(numerator, denominator))


ZERO, ONE, TWO, HALF = number(0), number(1), number(2), number(1, 2)
PI, EULER, IMAGINARY, INFINITY = Const("pi"), Const("e"), Const("i"), Const("inf")
ZERO_VECTOR = Vec((ZERO, ZERO, ZERO))
TIME = Sym("t", variable=True)
