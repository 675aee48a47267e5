"""Which instances of the kernel's lemmas about exp and sin a problem may need."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations

from flint import arb, ctx

from kepler_sym import kernel
from kepler_sym.kernel import Rejected, Theorem
from kepler_sym.kernel.balls import ball
from kepler_sym.kernel.core import Jet, leaves
from kepler_sym.kernel.problem import pose
from kepler_sym.prover.surface import atom_term, cores, is_component, quantity, subterms, surface
from kepler_sym.terms import HALF, PI, ZERO, Add, At, Call, Formula, Mul, Neg, Num, Rel, Term, is_vector

MOST_POINTS = 5
RIGHT_ANGLE = Mul((HALF, PI))


def _calls(formulas: Sequence[Formula], *names: str) -> list[Call]:
    everything = subterms([core for formula in formulas for core in cores(formula)])
    found = (surface(each) for each in everything if isinstance(each, Call) and each.name in names)
    return list(dict.fromkeys(each for each in found if isinstance(each, Call)))


def _minus(a: Term, b: Term) -> Term:
    return Add((a, Neg(b)))


def inverses(formulas: Sequence[Formula]) -> list[Theorem]:
    """What defines each arctan and arcsin."""
    return [kernel.lemma(each.name, each.arg) for each in _calls(formulas, "arctan", "arcsin")]


def congruences(formulas: Sequence[Formula]) -> list[Theorem]:
    """That two values of one function agree if their arguments do."""
    calls = _calls(formulas, "exp", "ln", "sin", "cos", "arctan", "arcsin")
    jets = dict.fromkeys(jet for formula in formulas for core in cores(formula) for jet in leaves(core))
    values: list[Term] = [*calls, *(_as_value(jet) for jet in jets if jet.args and not is_component(jet))]
    found = []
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
    exponents = [each.arg if each.name == "exp" else each for each in _calls(formulas, "exp", "ln")]
    if exponents:
        points = list(combinations([ZERO, *exponents[:MOST_POINTS]], 2))
        order = [kernel.lemma("exp increases", a, b) for a, b in points]
        yield bounds + order
        tangents = [
            kernel.lemma("exp is above its tangents", *pair) for a, b in points for pair in ((a, b), (b, a))
        ]
        yield bounds + tangents
    arcs: list[Term] = list(_calls(formulas, "arctan", "arcsin"))
    angles = list(dict.fromkeys(each.arg for each in _calls(formulas, "sin", "cos")))[:MOST_POINTS]
    gap = [_minus(goal.lhs, goal.rhs)] if isinstance(goal, Rel) and not is_vector(goal.lhs) else []
    if arcs:
        signs = [kernel.lemma("sin increases", ZERO, each) for each in arcs]
        yield bounds + signs + [each for angle in gap for each in _quadrants(angle)]
    if angles:
        yield bounds + [each for angle in angles for each in _quadrants(angle)]
        pairs = list(combinations([*angles, *arcs], 2)) or [(ZERO, angles[0])]
        yield bounds + [kernel.lemma("sin is less steep than 1", a, b) for a, b in pairs]
        shifted = [(_minus(a, RIGHT_ANGLE), _minus(b, RIGHT_ANGLE)) for a, b in pairs]
        yield bounds + [kernel.lemma("sin increases", a, b) for a, b in pairs + shifted]
    if bounds and not (exponents or angles or arcs):
        yield bounds


def _quadrants(angle: Term) -> list[Theorem]:
    """The signs of sine and cosine from −π to 2π."""
    centres = (ZERO, RIGHT_ANGLE, Neg(RIGHT_ANGLE), PI, Add((PI, RIGHT_ANGLE)))
    return [kernel.lemma("cos is positive", _minus(angle, centre)) for centre in centres]


def enclosures(goal: Formula, statements: Sequence[Formula]) -> list[Theorem]:
    """Rational bounds on the atoms that are plain numbers, such as ln 2."""
    atoms = pose(goal, tuple(statements)).atoms
    found = []
    for atom in atoms:
        if atom.kind in ("exp", "ln", "sin", "cos", "arctan", "arcsin"):
            term = atom_term(atom, atoms)
            (core,) = cores(Rel("=", term, ZERO))
            if not leaves(core):
                with ctx.workprec(128):
                    scaled = (ball(core, {}) * arb(10) ** 14).mid().floor().unique_fmpz()
                if scaled is not None:
                    low, high = (Num(Fraction(int(scaled) + step, 10**14)) for step in (-1, 2))
                    found += [kernel.evaluate(Rel("<", low, term)), kernel.evaluate(Rel("<", term, high))]
    return found
