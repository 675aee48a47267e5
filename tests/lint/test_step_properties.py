"""Generated steps. The generator's own floating-point values, not the prover, say which are false."""

import math
from dataclasses import dataclass
from random import Random

import pytest
import sympy

from kepler_sym import prove
from kepler_sym.meaning.step import read_formula
from kepler_sym.symbolic.into_sympy import to_sympy

SEEDS = range(60)
LETTERS = "abc"

# Each law has two sides over A, B and C, in LaTeX and in Python, and a slip to make in the right one.
LAWS = [
    ("(A+B)^2", "A^2+2AB+B^2", "(A+B)**2", "A^2+AB+B^2", "A**2+A*B+B**2"),
    ("(A-B)(A+B)", "A^2-B^2", "(A-B)*(A+B)", "A^2+B^2", "A**2+B**2"),
    ("A(B-C)", "AB-AC", "A*(B-C)", "AB-C", "A*B-C"),
    (r"\frac{A}{B}+C", r"\frac{A+BC}{B}", "A/B+C", r"\frac{A+C}{B}", "(A+C)/B"),
    (r"\sin(A+B)", r"\sin A\cos B+\cos A\sin B", "sin(A+B)", r"\sin A\cos B-\cos A\sin B", "sin(A-B)"),
    (r"\cos(2A)", r"1-2\sin^2 A", "cos(2*A)", r"1-\sin^2 A", "1-sin(A)**2"),
    (r"\exp(A-B)", r"\frac{\exp A}{\exp B}", "exp(A-B)", r"\exp A\exp B", "exp(A+B)"),
    (r"\cosh^2 A", r"1+\sinh^2 A", "cosh(A)**2", r"1-\sinh^2 A", "1-sinh(A)**2"),
    (r"\sqrt{A^2}", r"\left|A\right|", "abs(A)", "A", "A"),
    (r"\left|AB\right|", r"\left|A\right|\left|B\right|", "abs(A*B)", r"A\left|B\right|", "A*abs(B)"),
    (r"\ln(A^2)", r"2\ln\left|A\right|", "log(A**2)", r"\ln\left|A\right|", "log(abs(A))"),
]
SHAPES = [
    ("A+B", "A+B"),
    ("A-B", "A-B"),
    ("AB", "A*B"),
    ("2A", "2*A"),
    ("A^2+1", "A**2+1"),
    (r"\sin A", "sin(A)"),
    (r"\frac{A}{B^2+2}", "A/(B**2+2)"),
    (r"\sqrt{A^2+3}", "sqrt(A**2+3)"),
]


@dataclass(frozen=True)
class Pair:
    """One expression, in LaTeX and in Python."""

    latex: str
    python: str

    def at(self, point):
        return eval(self.python, vars(math).copy(), dict(point))


def filled(latex, python, parts):
    def fill(text, wrap):
        return "".join(wrap(parts["ABC".index(each)]) if each in "ABC" else each for each in text)

    return Pair(
        fill(latex, lambda p: rf"{{\left({p.latex}\right)}}"), fill(python, lambda p: f"({p.python})")
    )


def expression(random, depth):
    if not depth:
        return Pair(*[random.choice(LETTERS)] * 2)
    return filled(*random.choice(SHAPES), [expression(random, random.randrange(depth)) for _ in "AB"])


def generated(seed):
    """The left side, the right side, and the right side with a slip."""
    random = Random(seed)
    left, right, value, slip, slipped = LAWS[seed % len(LAWS)]
    parts = [expression(random, random.choice((0, 1, 2))) for _ in "ABC"]
    return filled(left, value, parts), filled(right, value, parts), filled(slip, slipped, parts)


def failures(left, right):
    random = Random(0)
    for _ in range(40):
        point = {name: random.uniform(-2, 2) for name in LETTERS}
        try:
            if not math.isclose(left.at(point), right.at(point), rel_tol=1e-6, abs_tol=1e-6):
                yield point
        except (ArithmeticError, ValueError):
            continue


def test_true_identities_are_never_wrong_and_nearly_all_proved():
    verdicts = [prove(f"{left.latex} = {right.latex}").verdict for left, right, _ in map(generated, SEEDS)]
    assert "wrong" not in verdicts
    assert verdicts.count("proved") >= 0.9 * len(SEEDS)


def test_a_slip_is_never_proved_and_a_condition_excludes_its_counterexamples():
    verdicts = []
    for left, _, slip in map(generated, SEEDS):
        if points := list(failures(left, slip)):
            outcome = prove(f"{left.latex} = {slip.latex}")
            verdicts.append(outcome.verdict)
            conditions = [to_sympy(read_formula(each), plain=True) for each in outcome.conditions]
            for point in points if conditions else ():
                values = {sympy.Symbol(name): value for name, value in point.items()}
                assert not all(each.subs(values).doit() for each in conditions), (outcome, point)
    assert "proved" not in verdicts
    assert verdicts.count("wrong") >= len(SEEDS) // 2
    assert "conditional" in verdicts


STEPS = [
    ("proved", "A = 2", ["A + B = 5", "A - B = -1", "C = AB"]),
    ("proved", r"A = \frac{\ln 3}{C}", [r"B = \exp(CA)", "B = 3"]),
    ("proved", r"\ddot A = -C^2 A", [r"\dot A = CB", r"\dot B = -CA"]),
    ("proved", r"A = \cos t", [r"\dot A = -B", r"\dot B = A", "A(0) = 1", "B(0) = 0"]),
    ("proved", r"\sqrt{A} < \sqrt{C}", ["0 < A", "A < B", "B < C"]),
    ("conditional", "A = B", ["CA = CB", "A + B = 4"]),
    ("conditional", r"C = \sqrt{A^2 + B^2}", [r"A = C\cos 1", r"B = C\sin 1"]),
    ("conditional", "CA < CB", ["A < B", "B < 7"]),
    ("wrong", "C = 7", ["A + B = 5", "A - B = -1", "C = AB"]),
    ("wrong", r"\ddot A = C^2 A + 1", [r"\dot A = CB", r"\dot B = -CA"]),
    ("wrong", "C > 5", ["A^2 + B^2 = 4", "C = AB"]),
    ("undecided", "C = 1", ["A < B", "B < C", "C < A"]),
]


@pytest.mark.parametrize(("verdict", "claim", "givens"), STEPS)
def test_names_and_order_change_no_verdict(verdict, claim, givens):
    random = Random(claim)
    for _ in range(4):
        names = random.sample(["p", "q", "w", "z", r"\alpha ", r"\xi ", "k_{2}", "M"], 3)
        table = str.maketrans(dict(zip("ABC", names, strict=True)))
        shuffled = [each.translate(table) for each in random.sample(givens, len(givens))]
        declare = [f"function {names[0]}(t), {names[1]}(t)"] * any("dot" in each for each in givens)
        assert prove(claim.translate(table), shuffled, declare).verdict == verdict, shuffled
