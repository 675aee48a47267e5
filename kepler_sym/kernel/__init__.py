"""Decides what is true: the only maker of a `Theorem`. `docs/rules.md` lists every rule."""

from kepler_sym.kernel.balls import METHODS, PRECISIONS, Ball, ball, surely
from kepler_sym.kernel.calculus import at, constant, differentiate, integrate, rate
from kepler_sym.kernel.certificates import Choice, Decision, Identity, Step
from kepler_sym.kernel.core import (
    Jet,
    Length,
    Needs,
    add,
    derive,
    is_integer,
    leaf,
    leaves,
    mul,
    size,
    substitute,
    whole,
)
from kepler_sym.kernel.errors import Rejected, TooLarge, TooShort
from kepler_sym.kernel.expansion import (
    HIGHEST_ORDER,
    difference,
    expand,
    free_leaves,
    instance,
    is_infinite,
    is_narrow,
    is_whole,
    rational,
    scalar,
    with_value,
    written_out,
)
from kepler_sym.kernel.instances import instantiate
from kepler_sym.kernel.integrals import (
    HEIGHTS,
    Approach,
    Evaluation,
    Fading,
    X,
    adjoin,
    at_rest,
    definite,
    mean_value,
    rising,
    unique,
)
from kepler_sym.kernel.lemmas import congruence, lemma
from kepler_sym.kernel.limits import approaching, both_sides, expanded, fading, side_of, taylor, vanishing
from kepler_sym.kernel.logic import algebra, apply, assume, cases, conjoin, cut, discharge, evaluate, split
from kepler_sym.kernel.lowering import (
    FINEST_FRACTION,
    LARGEST_MULTIPLE,
    Again,
    Atom,
    Lowering,
    Value,
    primes,
    quotient,
)
from kepler_sym.kernel.obtain import angle, antiderivative, crossing, define, instant, smooth, straddles
from kepler_sym.kernel.polynomials import (
    ANY,
    DEFINITE,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    NULL,
    POSITIVE,
    ByPoly,
    Constraint,
    Every,
    Fact,
    Poly,
    Product,
    Some,
    content,
    factors,
    is_factored,
    monic,
    negate,
    raised,
    sign_by_terms,
    sign_of,
    sign_of_sum,
    sign_power,
    sign_product,
    times,
    unknowns,
)
from kepler_sym.kernel.problem import (
    INSIDE,
    Problem,
    conjuncts,
    definitions,
    inside,
    lowered_by,
    pose,
    suppose,
)
from kepler_sym.kernel.series import Expansion, Series
from kepler_sym.kernel.signs import entails
from kepler_sym.kernel.sums import induction, inductive, linear, recurrence, telescope, telescoping, termwise
from kepler_sym.kernel.tables import (
    POWER_SERIES,
    binomial_series,
    euler_integral,
    fourier_integral,
    gauss_integral,
    planck_integral,
    power_series,
    reciprocal_powers,
    substitution,
)
from kepler_sym.kernel.theorem import Theorem
