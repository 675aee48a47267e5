"""Random false steps, as LaTeX, put to `prove` and, as a document, to `check`.

A maker gives the givens, the claim, and whether the claim holds at each of some cases of the givens. A step
that fails in one case must not be proved. One that fails in all must not be conditional either.
"""

import math
from collections import Counter
from random import Random

from kepler_sym import prove
from kepler_sym.documents.loading import loads
from kepler_sym.lint.judge import judge

from .expressions import grow, latex, rewritten, slipped, slope, value

CASES = 40
SMOOTH = "+ - * * ^ sin exp"


def points(chance, letters="abx"):
    return [
        {each: chance.choice((-1, 1)) * 10 ** chance.uniform(-1.2, 1) for each in letters}
        for _ in range(CASES)
    ]


def agreement(pairs):
    """For each pair of numbers, whether they are equal. Those that are too near to tell count as equal."""
    return [math.isclose(a, b, rel_tol=1e-5, abs_tol=1e-7) for a, b in pairs if not math.isnan(a + b)]


def identity(chance):
    left = grow(chance, 2, "ab")
    right = slipped(chance, rewritten(chance, left))
    cases = agreement((value(left, each), value(right, each)) for each in points(chance))
    return [], f"{latex(left)} = {latex(right)}", cases


def substitution(chance):
    inner, outer = grow(chance, 1, "ab"), grow(chance, 2, "ay")

    def put(tree):
        return tuple(map(put, tree)) if isinstance(tree, tuple) else inner if tree == "y" else tree

    right = slipped(chance, put(outer))
    cases = agreement(
        (value(put(outer), at) + 0 * value(inner, at), value(right, at)) for at in points(chance)
    )
    return [f"y = {latex(inner)}", f"z = {latex(outer)}"], f"z = {latex(right)}", cases


def root(chance):
    """The sign under a root is wrong, so the claim has a value only where that is zero."""
    square = grow(chance, 1, "ab", "+ - * /")
    is_met = any(value(square, each) > 1e-6 for each in points(chance))
    return [f"y^2 = {latex(square)}"], f"y = {latex(('sqrt', ('neg', square)))}", [False] * CASES * is_met


def chain_rule(chance):
    outer, inner = grow(chance, 1, "u", SMOOTH), grow(chance, 1, "xxa", SMOOTH)
    true = "*", slope(outer, "u"), slope(inner, "x")
    right = chance.choice([0, slope(outer, "u"), slipped(chance, true)])
    cases = [each | {"u": value(inner, each)} for each in points(chance)]
    agreed = agreement((value(true, each), value(right, each)) for each in cases)
    return [f"y = {latex(outer)}", f"u = {latex(inner)}"], f"\\frac{{dy}}{{dx}} = {latex(right)}", agreed


def inequality(chance):
    image = grow(chance, 1, "uuuc", "+ - * / ^ abs neg")
    cases = [each for each in points(chance, "abc") if each["a"] < each["b"]]
    ends = [[value(image, each | {"u": each[end]}) for end in "ab"] for each in cases]
    low, high = (latex(image).replace("u", end) for end in "ab")
    # Some condition or other may give a bound, so only a plain proof is caught.
    return ["a < b"], f"{low} < {high}", [True, *(a < b + 1e-9 for a, b in ends if not math.isnan(a + b))]


def standstill(chance):
    """A rate is zero at one instant, and is written as if at all. What then follows is not meant."""
    motion = chance.choice(["a t - b t^2", "a \\sin(2t)", "a t^3 + b t", "a \\exp(t) + b t", "a t \\cos t"])
    return (
        [f"y = {motion}", "\\dot y = 0"],
        f"y = {chance.randint(2, 9)} a^{chance.randint(2, 3)}",
        [False] * CASES,
    )


def arithmetic(chance):
    """The last figure is off by two or more, or the unit is of another kind."""
    a, b = chance.randint(11, 99), chance.randint(11, 99)
    off, unit = chance.choice([(chance.choice((-3, -2, 2, 5)), "m"), (0, chance.choice(("s", "kg", "km")))])
    left = f"{a / 10}\\,\\mathrm{{m/s}} \\times {b / 10}\\,\\mathrm{{s}}"
    return [], f"{left} = {(a * b + off) / 100:.2f}\\,\\mathrm{{{unit}}}", [False] * CASES


def power(chance):
    """A power gives no sign to its base."""
    claim = chance.choice(["x > 0", "|x| = x", "\\sqrt{x^2} = x", "x + a^2 > 0", "x^3 \\ge 0"])
    bound = chance.choice([[], [f"n > {chance.randint(0, 9)}"], [f"n = {chance.randint(2, 9)}"]])
    return [f"y = {latex(('*', grow(chance, 0, 'a'), ('^', 'x', 'n')))}", *bound], claim, [True, False]


MAKERS = [identity] * 20 + [arithmetic] * 8 + [substitution] * 5 + [chain_rule] * 2
MAKERS += [root, inequality, standstill, power]


def false_step(chance):
    while True:
        maker = chance.choice(MAKERS)
        givens, claim, cases = maker(chance)
        if False in cases:
            return maker.__name__, givens, claim, len(cases) == CASES and True not in cases


def hunt(seed):
    kind, givens, claim, never_holds = false_step(Random(seed))
    before = "".join(f"$${each}$$\n\n" for each in givens) + "Therefore\n\n"
    last = list(judge(loads(f"{before}$${claim}$$\n")))[-1]
    answers = {"prove": prove(claim, givens), "check": last}
    counts = Counter(["tried", kind, *(f"{who} {each.verdict}" for who, each in answers.items())])
    forbidden = ("proved", "conditional") if never_holds else ("proved",)
    return counts, [
        f"{who}: {givens} ⊢ {claim}: {each.message}"
        for who, each in answers.items()
        if each.verdict in forbidden
    ]
