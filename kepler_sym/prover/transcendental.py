"""Which instances of the kernel's lemmas about exp and sin a problem may need."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations

from flint import arb, ctx

from kepler_sym import kernel
from kepler_sym.kernel import Jet, Rejected, Theorem, ball, leaves, pose
from kepler_sym.numeric import atom_term, cores, delicate, is_bound, is_component, quantity, surface
from kepler_sym.prover.explanation import evidently
from kepler_sym.prover.quotients import minus
from kepler_sym.terms import (
    HALF,
    PI,
    ZERO,
    Abs,
    Add,
    And,
    At,
    Call,
    Comparison,
    Defined,
    Formula,
    Implies,
    Mul,
    Neg,
    Num,
    Rel,
    Term,
    is_vector,
    swap,
    symbols,
    walk,
)

MOST_POINTS = 5
RIGHT_ANGLE = Mul((HALF, PI))
NAMES = ("exp", "ln", "sin", "cos", "arctan", "arcsin", "erf", "Gamma")


def calls(formulas: Sequence[Formula], *names: str) -> list[Call]:
    """The values of these functions, or of any, that the formulas come to."""
    everything = dict.fromkeys(
        each for formula in formulas for core in cores(formula) for each in delicate(core)
    )
    found = (surface(each) for each in everything if isinstance(each, Call) and each.name in (names or NAMES))
    return list(dict.fromkeys(each for each in found if isinstance(each, Call) and not is_bound(each)))


def inverses(formulas: Sequence[Formula]) -> list[Theorem]:
    """What defines each arctan and arcsin."""
    return [kernel.lemma(each.name, each.arg) for each in calls(formulas, "arctan", "arcsin")]


def angles(formulas: Sequence[Formula]) -> list[Term]:
    stated = [each for each in formulas if not isinstance(each, Defined)]
    return list(dict.fromkeys(each.arg for each in calls(stated, "sin", "cos")))[:MOST_POINTS]


def ranges(formulas: Sequence[Formula]) -> list[Theorem]:
    """The bounds and the sign of each arctan and arcsin, and their order. No sine of one is mentioned."""
    arcs = calls(formulas, "arctan", "arcsin")[:MOST_POINTS]
    found = [kernel.lemma(f"{each.name} increases", each.arg, ZERO) for each in arcs]
    found += [
        kernel.lemma(f"{a.name} increases", a.arg, b.arg)
        for a, b in combinations(arcs, 2)
        if a.name == b.name
    ]
    for arc in arcs:
        op: Comparison = "<" if arc.name == "arctan" else "<="
        bounds = And(tuple(Rel(op, side, RIGHT_ANGLE) for side in (arc, Neg(arc))))
        with suppress(Rejected):
            found.append(evidently(Implies(Defined(arc), bounds), [kernel.lemma(arc.name, arc.arg)]))
    return found


def congruences(formulas: Sequence[Formula]) -> list[Theorem]:
    """That two values of one function agree if their arguments do, as f(|x|) does with f(x) or f(−x)."""
    written = calls(formulas)
    jets = dict.fromkeys(jet for formula in formulas for core in cores(formula) for jet in leaves(core))
    values: list[Term] = [*written, *(_as_value(jet) for jet in jets if jet.args and not is_component(jet))]
    values = [each for each in values if not is_bound(each)]
    found = [
        kernel.congruence(call, swap(call, {size: signed}))
        for call in written[:MOST_POINTS]
        if not calls([Defined(call)], "ln")
        for size in [each for each in walk(call) if isinstance(each, Abs) and not is_vector(each.arg)][:1]
        for signed in (size.arg, Neg(size.arg))
    ]
    for left, right in combinations(values[:12], 2):
        try:
            found.append(kernel.congruence(left, right))
        except Rejected:
            continue
    return found


def _as_value(jet: Jet) -> Term:
    term, names = quantity(jet), getattr(jet.head, "of", ())
    inner = term.arg if isinstance(term, At) else term
    return At(inner, names, tuple(map(surface, jet.args))) if len(names) == len(jet.args) else term


def orderings(goal: Formula, statements: Sequence[Formula]) -> Iterator[list[Theorem]]:
    """Sets of lemmas to try, the cheaper first."""
    formulas = [goal, *statements]
    bounds = enclosures(goal, statements)
    if gaps := _whole_gaps(formulas):
        # A whole number is 0 or at least 1 in size, because sin πn = 0.
        yield bounds + [kernel.lemma("sin vanishes", Mul((PI, each))) for each in gaps]
    exponents = [each.arg if each.name == "exp" else each for each in calls(formulas, "exp", "ln")]
    if exponents:
        points = list(combinations([ZERO, *exponents[:MOST_POINTS]], 2))
        order = [kernel.lemma("exp increases", a, b) for a, b in points]
        yield bounds + order
        tangents = [
            kernel.lemma("exp is above its tangents", *pair) for a, b in points for pair in ((a, b), (b, a))
        ]
        yield bounds + tangents
    arcs: list[Term] = list(calls(formulas, "arctan", "arcsin"))
    turned = angles(formulas)
    if arcs:
        yield bounds + ranges(formulas)
    if turned:
        yield bounds + _quadrants(turned)
        # An angle is also compared with the fractions of π that bound it.
        sides = [side for each in formulas if isinstance(each, Rel) for side in (each.lhs, each.rhs)]
        marks = [side for side in sides if PI in walk(side) and not symbols(side)]
        pairs = list(combinations(dict.fromkeys([*turned, *arcs, *marks[:3]]), 2))
        pairs += [(ZERO, each) for each in turned] if len(pairs) < 2 else []
        yield bounds + [kernel.lemma("sin is less steep than 1", a, b) for a, b in pairs]
        shifted = [(minus(a, RIGHT_ANGLE), minus(b, RIGHT_ANGLE)) for a, b in pairs]
        yield bounds + [kernel.lemma("sin increases", a, b) for a, b in pairs + shifted]
        if len(turned) > 1:
            yield bounds + [kernel.lemma("sin is less steep than 1", a, b) for a, b in shifted]
    if bounds and not (exponents or turned or arcs):
        yield bounds


def _whole_gaps(formulas: Sequence[Formula]) -> list[Term]:
    relations = [each for each in formulas if isinstance(each, Rel) and symbols(each)]
    whole = [each for each in relations if all(name.integer for name in symbols(each)) and not calls([each])]
    return [minus(each.lhs, each.rhs) for each in whole[:MOST_POINTS]]


def _quadrants(turned: Sequence[Term]) -> list[Theorem]:
    """The signs of sine and cosine from −π to 2π."""
    centres = (ZERO, RIGHT_ANGLE, Neg(RIGHT_ANGLE), PI, Add((PI, RIGHT_ANGLE)))
    return [kernel.lemma("cos is positive", minus(angle, centre)) for angle in turned for centre in centres]


def enclosures(goal: Formula, statements: Sequence[Formula]) -> list[Theorem]:
    """Rational bounds on the atoms that are plain numbers, such as ln 2."""
    atoms = pose(goal, tuple(statements)).atoms
    found = []
    for atom in atoms:
        if atom.kind in NAMES:
            term = atom_term(atom, atoms)
            (core,) = cores(Rel("=", term, ZERO))
            if not leaves(core):
                with ctx.workprec(128):
                    scaled = (ball(core, {}) * arb(10) ** 14).mid().floor().unique_fmpz()
                if scaled is not None:
                    low, high = (Num(Fraction(int(scaled) + step, 10**14)) for step in (-1, 2))
                    found += [kernel.evaluate(Rel("<", low, term)), kernel.evaluate(Rel("<", term, high))]
    return found
