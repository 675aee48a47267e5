"""The node types: quantities and statements, as immutable trees in the order written.

Nothing is simplified on construction.
"""

from __future__ import annotations

from dataclasses import field
from enum import StrEnum, auto
from fractions import Fraction
from typing import Literal

from kepler_sym.terms.interning import Node, form, node

Comparison = Literal["=", "!=", "<", "<=", ">", ">=", "~"]
"""`~` is "approximately": the kernel has no rule for it."""

FUNCTIONS = frozenset(
    {"exp", "ln", "log", "factorial", "Gamma", "erf"}
    | {
        inverse + name + hyperbolic
        for name in ("sin", "cos", "tan", "cot", "sec", "csc")
        for inverse in ("", "arc")
        for hyperbolic in ("", "h")
    }
)
"""The names that a `Call` may have."""


class Sort(StrEnum):
    """What kind of thing a term stands for."""

    REAL = auto()
    INTEGER = auto()
    COMPLEX = auto()
    VECTOR = auto()
    """Three real components."""
    OPERATOR = auto()
    """A matrix, an operator, a ket, or anything else whose products may not commute."""


class Term(Node):
    """A quantity, of some `Sort`."""


class Named(Term):
    """A quantity that carries its own sort."""

    sort: Sort

    @property
    def vector(self) -> bool:
        return self.sort is Sort.VECTOR

    @property
    def integer(self) -> bool:
        return self.sort is Sort.INTEGER


class NonAlgebraic(Term):
    """What real algebra cannot see into. A theory may."""


class Formula(Node):
    """A statement, true or false at each instant."""


@node
class Num(Term):
    """An exact rational. `text` keeps a decimal as written: `1.50`, `1.2\\times10^4`."""

    value: Fraction
    text: str = form("")


@node
class Const(Term):
    """`inf` stands only in a limit or an integral. `i` is split away before the kernel sees a claim."""

    name: Literal["pi", "e", "i", "inf"]


@node
class Sym(Named):
    """A named quantity. `name` is its LaTeX, marks and subscript included: `\\vec{r}_{1}`.

    It is a constant, unless it is an independent `variable` (t, or x and y) or a smooth function
    `of` other symbols, each a variable or itself a function: u of θ, θ of t. A sequence is a function
    of `INDICES`. A symbol that a theory makes is printed as the term that it `stands_for`.
    """

    name: str
    sort: Sort = Sort.REAL
    of: tuple[Sym, ...] = ()
    variable: bool = False
    stands_for: Term | None = field(default=None, repr=False)

    is_leaf = True


@node
class Opaque(Named, NonAlgebraic):
    """Something read but not understood (a set, a transform, a line integral), known by its LaTeX.

    If it has a value, that is an unknown function of the symbols that it `mentions`. Some may stand for
    something else each time, as ±1 does: `occurrence` tells them apart. A `limit` may well have no value.
    """

    text: str
    mentions: tuple[Sym, ...] = ()
    sort: Sort = Sort.REAL
    occurrence: str = ""
    limit: bool = False


@node
class Unit(Term):
    """A unit, as the last factor of a product: `factor` times the SI unit with these `powers`.

    The powers are of m, kg, s, A, K, mol and cd, and are None when the unit is not known.
    The degree is π/180 with every power zero.
    """

    text: str
    factor: Term
    powers: tuple[int, ...] | None

    is_leaf = True


@node
class Add(Term):
    """`a - b` is `Add((a, Neg(b)))`."""

    terms: tuple[Term, ...]


@node
class Neg(Term):
    arg: Term


@node
class Mul(Term):
    """A product of scalars and at most one vector; or, in the order written, of operators."""

    factors: tuple[Term, ...]


@node
class Div(Term):
    top: Term
    bottom: Term
    slash: bool = form(False)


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
    """A vector by its components in a fixed right-handed orthonormal frame.

    With more than three, it only lists scalars, so that one relation can say several.
    """

    components: tuple[Term, ...]


@node
class Deriv(Term):
    """The derivative by `var`, which is a variable or a function of one variable.

    By a function θ, it is the ordinary derivative if `arg` varies only through θ, and otherwise
    the quotient of the two rates. A `partial` derivative by θ holds all else fixed. One by a variable holds
    fixed the other variables, and the functions named in `held`.
    """

    arg: Term
    var: Sym
    order: int = 1
    partial: bool = False
    held: tuple[str, ...] = ()
    style: Literal["leibniz", "dot", "prime", "subscript"] = form("leibniz")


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
class Sum(NonAlgebraic):
    """The sum, or the product, of `body` over whole numbers. The upper limit may be infinite."""

    body: Term
    var: Sym
    limits: tuple[Term, Term]
    is_product: bool = False


@node
class Limit(NonAlgebraic):
    """As `var` tends to `place`: from above if `side` is 1, from below if it is −1, or else from both."""

    body: Term
    var: Sym
    place: Term
    side: int = 0


@node
class Matrix(NonAlgebraic):
    """A matrix that is written out, row after row."""

    entries: tuple[Term, ...]
    width: int


OperationName = Literal[
    "conjugate",
    "Re",
    "Im",
    "arg",
    "transpose",
    "adjoint",
    "det",
    "tr",
    "identity",
    "tensor",
    "commutator",
    "anticommutator",
    "ket",  # `label` is what is written in it, and `args` are the symbols of that
    "mean",  # the quantity, then the symbols that are random
    "variance",  # likewise
    "covariance",  # two quantities, then the symbols that are random
    "grad",  # the field, a `Vec` of the coordinates, then the gradient of each
    "div",
    "curl",
    "laplacian",
    "along",  # (a·∇)b: as for the gradient of b, and then a
    "alias",  # the value that the notation gives to the symbol `label`, such as r̂
    "component",  # a vector and an index
    "partial",  # ∂ᵢf: the field, the coordinates, then the index
    "kronecker",
    "levi-civita",
    "dirac",
    "held",  # (∂A/∂B) at constant C, D, …: A, B, C, D, …
    "by rate",  # ∂L/∂ẋ: the quantity and the rate
    "floor",
    "ceiling",
    "binomial",
    "O",
    "o",
    "dots",  # what follows the terms of a sum, which are its `args`
    "neglected",  # what ≈ leaves out, where the `args` are small
]


@node
class Operation(Named, NonAlgebraic):
    """What a theory gives a meaning to, by a translation into the terms above."""

    name: OperationName
    args: tuple[Term, ...] = ()
    sort: Sort = Sort.REAL
    label: str = ""


@node
class Rel(Formula):
    """True where both sides are defined and compare so. Vectors take only `=` and `!=`."""

    op: Comparison
    lhs: Term
    rhs: Term


@node
class Defined(Formula):
    """`term` surely has a value: no denominator is zero, and each function has its argument in its domain.

    For xʸ that is x > 0, and a derivative must be away from any corner.
    """

    term: Term


@node
class During(Formula):
    """`instant` lies in the interval that `variable` ranges over."""

    variable: Sym
    instant: Term


@node
class ToOrder(Formula):
    """Higher powers of `small` are left out. It is a remark to the reader, and no theorem holds it."""

    order: int
    small: Sym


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


INDICES = tuple(Sym(f"#slot{n}") for n in range(4))
"""What a sequence is a function of: aₖ is the value of `a` with k in the first."""
