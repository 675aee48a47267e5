"""What the engine is asked, and what it answers."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum, IntEnum, auto
from typing import TypeAlias

from kepler_sym.engine.witnesses import Witness
from kepler_sym.kernel import Rejected, Theorem
from kepler_sym.numeric import Counterexample
from kepler_sym.terms import Figure, Formula, Rel, Term, rounded


class Granted(IntEnum):
    """What a proof may rest on beside the premises. Each includes those before it."""

    NOTHING = 0
    CONVENTIONS = 1
    """What is written is defined; units, rounded answers and antiderivatives are read as people mean them."""
    CONDITIONS = 2
    """Signs and non-zeros that nobody stated, which the answer then lists."""


class Effort(IntEnum):
    """How far up the ladder to go."""

    ALGEBRA = 0
    """Elimination alone."""
    SIGNS = 1
    """Also Gröbner bases, z3 on small side conditions, and the conditions that writers usually omit."""
    TACTICS = 2
    """Every method of proof, on a small budget."""
    FULL = 3
    """The whole budget, a search for a counterexample, and one for conditions of any form."""


@dataclass(frozen=True)
class Question:
    """Does `goal` follow from `premises`? A premise that is a theorem is taken with all that it rests on.

    `notation` holds the premises that the way of writing implies, such as r = |r⃗|. The `spare` ones are
    used only if they are needed. A `witness`, if the asker has one, saves the engine from finding its own.
    """

    goal: Formula
    premises: tuple[Formula | Theorem, ...] = ()
    granted: Granted = Granted.NOTHING
    effort: Effort = Effort.FULL
    notation: tuple[Formula, ...] = ()
    spare: tuple[Rel, ...] = ()
    witness: Witness | None = field(default=None, compare=False, repr=False)
    _precision: Figure | None = field(init=False, repr=False)
    """1.5 and 1.50 are one term, but to claim them is to ask two questions."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "_precision", rounded(self.goal) if isinstance(self.goal, Rel) else None)


@dataclass(frozen=True)
class Proved:
    """`used` holds the premises that the proof took, and `conditions` what it needed beside them."""

    theorem: Theorem
    used: tuple[Formula | Theorem, ...] = ()
    conditions: tuple[Rel, ...] = ()


class Aspect(Enum):
    """Which quantity the two values of a counterexample are of."""

    VALUE = auto()
    SI_VALUE = auto()
    REAL_PART = auto()
    IMAGINARY_PART = auto()
    DERIVATIVE = auto()
    CONSTANT = auto()
    """The rate at which a constant of integration would have to change."""
    RADICAND = auto()
    """The goal is defined only where this vanishes."""
    ENTRY = auto()
    """One of the relations between real numbers that the goal comes to."""
    COEFFICIENT = auto()
    """A coefficient of the power series of the gap between the two sides."""
    ORDERED = auto()
    """A coefficient of that gap, once the givens have put its operators in order."""
    MODEL = auto()
    """With small matrices for operators, three outcomes for what is random, or a few terms for a sum."""
    NO_VALUE = auto()
    """The subject diverges."""


@dataclass(frozen=True)
class Refuted:
    """It needs no counterexample if the two sides have different dimensions, or one has no value.

    Two sides that agree at the one instant that is given may part in their derivatives of some `order`.
    """

    counterexample: Counterexample | None
    aspect: Aspect = Aspect.VALUE
    order: int = 0
    subject: Term | None = None


class Emptiness(Enum):
    CONTRADICTION = auto()
    """The premises exclude each other."""
    UNDEFINED = auto()
    """They leave the goal without a value."""
    NO_CASE = auto()
    """Nothing was found that meets them."""
    ZERO = auto()
    """They force to zero something that the goal speaks of, and does not conclude to be zero."""
    STILLNESS = auto()
    """They hold at an instant, but for longer only if something is zero."""


@dataclass(frozen=True)
class Vacuous:
    """Anything would follow from these premises, so nothing is said to.

    `zeros` are the quantities that they force to zero, and `cause` the premise most likely to blame.
    """

    why: Emptiness
    zeros: tuple[Term, ...] = ()
    cause: Rel | None = None


class Obstacle(Enum):
    """What most likely kept a question from being decided."""

    BUDGET = auto()
    REJECTED = auto()
    """The kernel has no meaning for it, or it is too large."""
    UNITS = auto()
    OPAQUE = auto()
    DIVERGENCE = auto()
    NO_CLOSED_FORM = auto()
    INSTANTS = auto()
    APPROXIMATE_GOAL = auto()
    APPROXIMATE_PREMISE = auto()
    LIMIT = auto()
    ROUNDING = auto()
    CONSTANTS = auto()


@dataclass(frozen=True)
class Unknown:
    """`subject` is the term that the obstacle is about, and `error` is the kernel's."""

    why: Obstacle = Obstacle.BUDGET
    subject: Term | None = None
    error: Rejected | None = None


Answer: TypeAlias = Proved | Refuted | Vacuous | Unknown
