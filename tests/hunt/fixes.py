"""Random documents in which every line is right. `--fix` must find nothing to change."""

import math
from collections import Counter
from random import Random

from kepler_sym.documents.loading import loads
from kepler_sym.lint.judge import judge

from .expressions import grow, latex, rewritten, slipped, slope, value

LINKS = ("Therefore", "so", "Hence", "which gives", "Expanding,", "Then", "We get", "")
CHANGES = (
    "With the other boundary we get",
    "If the surface is rough instead, we find",
    "Doubling the load, we obtain",
    "Averaging gives",
    "For the second body this becomes",
)


def rewriting(chance):
    tree = grow(chance, 2, "abc")
    yield "Let", f"y = {latex(tree)}"
    for _ in range(2):
        tree = rewritten(chance, tree)
        yield chance.choice(LINKS), f"y = {latex(tree)}"
    yield "Also", f"{latex(tree)} = {latex(rewritten(chance, tree))}"


def second_case(chance):
    """The second formula is one slip away from the first, and is about something else."""
    tree = grow(chance, 2, "mgh", "+ - * * / ^")
    yield "For the first body,", f"v^2 = {latex(tree)}"
    yield chance.choice(LINKS), f"2 v^2 = {latex(('*', 2, tree))}"
    yield chance.choice(CHANGES), f"v^2 = {latex(slipped(chance, tree))}"


def derivative(chance):
    tree = grow(chance, 2, "xxk", "+ - * * ^ sin exp")
    yield chance.choice(LINKS), f"\\frac{{d}}{{dx}}\\left({latex(tree)}\\right) = {latex(slope(tree, 'x'))}"


def worked_number(chance):
    """The figures that go in are rounded, and the answer is that of the exact ones."""
    exact = {each: chance.uniform(1, 30) for each in "PQ"}
    tree = (chance.choice("+*/"), "P", chance.choice(["Q", ("sqrt", "Q")]))
    text, places = latex(tree), chance.randint(1, 3)
    for letter, number in exact.items():
        text = text.replace(letter, f"{number:.{places}f}")
    if not math.isnan(answer := value(tree, exact)):
        sign = chance.choice(("=", "\\approx"))
        yield chance.choice(LINKS), f"{text} {sign} {answer:.{chance.randint(1, 3)}f}"


def written_number(chance):
    a, b, c = (chance.randint(1, 8) for _ in range(3))
    yield (
        chance.choice(LINKS),
        chance.choice(
            [
                f"{a}\\frac{{{b}}}{{{b + c}}} = \\frac{{{a * (b + c) + b}}}{{{b + c}}}",
                f"2 \\cdot {a},{b}5 = {2 * (a + b / 10 + 0.05):.1f}".replace(".", ","),
                f"{a}.{b}{c}1({a}) \\approx {a}.{b}{c}",
                f"\\frac{{{a}}}{{9}} = 0.({a})",
                f"\\log {10**a} = {a}",
                f"{a + 1}.{b}({c + 1}) = {(a + 1 + b / 10) * (c + 1):.1f}",
                f"{a * b}\\,\\mathrm{{m}}/{b}\\,\\mathrm{{s}} = {a}\\,\\mathrm{{ms^{{-1}}}}",
            ]
        ),
    )


MAKERS = (rewriting, second_case, derivative, worked_number, written_number)


def hunt(seed):
    chance = Random(seed)
    sections = (
        f"# Part {n}\n\n" + "".join(f"{words}\n\n$${line}$$\n\n" for words, line in maker(chance))
        for n, maker in enumerate(chance.sample(MAKERS, 3))
    )
    claims = list(judge(loads("".join(sections))))
    changed = [f"{each.text} becomes {each.fix}" for each in claims if each.repairs and each.is_fix_safe]
    return Counter(["tried", *(each.verdict.value for each in claims)]), changed
