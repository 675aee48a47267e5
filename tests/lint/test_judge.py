"""The judge on small documents: what it proves, what it blames, and what it leaves alone."""

import re

import pytest

from kepler_sym.documents.loading import loads
from kepler_sym.lint.judge import judge
from kepler_sym.lint.rules import RULES


def claims(text):
    return list(judge(loads(text, "notes.md")))


def paragraphs(*parts):
    """Each part is a display, unless it starts with a capital word or a heading."""
    return (
        "\n\n".join(each if re.match(r"[A-Z][a-z]+\b|#|<", each) else f"$${each}$$" for each in parts) + "\n"
    )


def wrong(text):
    return [each for each in claims(text) if each.verdict == "wrong"]


def mended(text):
    for claim in reversed(wrong(text)):
        repair = claim.repairs[0]
        text = text[: repair.start] + repair.replacement + text[repair.end :]
    return text


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_each_rule_has_an_example_that_breaks_it(rule):
    assert rule.code in [each.code for each in claims(rule.example) if each.severity]


SPRING = paragraphs(
    "# A spring",
    "The displacement $x(t)$ obeys",
    r"m \ddot x = -k x",
    "Define the energy",
    r"E = \frac{1}{2} m \dot x^2 + \frac{1}{2} k x^2",
    "Differentiating,",
    r"\dot E = m \dot x \ddot x + k x \dot x = \dot x (m \ddot x + k x) = 0",
    "Solving for the speed,",
    r"\dot x^2 = \frac{2E - k x^2}{m}",
)


def test_a_sound_derivation_is_proved_from_the_lines_that_it_uses():
    found = claims(SPRING)
    assert [each.verdict for each in found] == ["assumed", "assumed", "proved", "proved", "proved", "proved"]
    assert [each.uses for each in found[2:]] == [(9,), (), (5,), (9,)]


SLIPS = {
    "sign": (r"\frac{2E - k x^2}{m}", r"\frac{2E + k x^2}{m}"),
    "factor": (r"\frac{2E - k x^2}{m}", r"\frac{E - k x^2}{m}"),
    "exponent": (r"\frac{2E - k x^2}{m}", r"\frac{2E - k x^3}{m}"),
    "lost symbol": (r"m \dot x \ddot x + k", r"\dot x \ddot x + k"),
    "derivative": (r"+ k x \dot x =", r"+ k x \ddot x ="),
}


@pytest.mark.parametrize(("right", "slip"), SLIPS.values(), ids=SLIPS)
def test_one_slip_is_blamed_once_and_mended(right, slip):
    text = SPRING.replace(right, slip)
    (claim,) = wrong(text)
    assert slip.rstrip(" =") in claim.text
    assert claim.counterexample and claim.sides[0] != claim.sides[1]
    assert [each.verdict for each in claims(mended(text))] == [each.verdict for each in claims(SPRING)]


@pytest.mark.parametrize("slip", SLIPS)
def test_other_letters_and_other_lines_give_the_same_findings(slip):
    text = SPRING.replace(*SLIPS[slip])
    letters = {"x": "q", "m": "L", "k": "c", "E": "W"}
    renamed = "\n\n\n" + re.sub(r"(?<![A-Za-z\\])[xmkE](?![a-z])", lambda m: letters[m[0]], text)
    before, after = ([(each.verdict, each.first_line) for each in claims(t)] for t in (text, renamed))
    assert after == [(verdict, line + 3) for verdict, line in before]


ERRORS = {
    "an expanded bracket": [r"(u + 2w)^2 - u^2 = 4uw + 2w^2"],
    "an antiderivative": [r"\int x \cos x \, dx = x \sin x - \cos x + C"],
    "a definite integral": [r"W = \int_0^h k z^2 \, dz", "Thus", r"W = \frac{k h^3}{2}"],
    "the chain rule": [r"\frac{d}{dy} \sqrt{y^2 + 4} = \frac{1}{2 \sqrt{y^2 + 4}}"],
    "a triple product": [
        r"\vec a \times (\vec a \times \vec b) = (\vec a \cdot \vec b) \vec a + |\vec a|^2 \vec b"
    ],
    "a complex exponential": [r"z = B e^{-i \omega t} = B \cos \omega t + i B \sin \omega t"],
    "a power of ten": [r"d = \frac{4.80 \times 10^5}{2.00} = 2.40 \times 10^4 \text{ km}"],
    "a lost backslash": [r"c^2 = \frac{F}{\mu}", "Therefore", r"F t^2 = mu c^2 t^2"],
    "a where clause": [r"y = \frac{a}{b + b q z}", "Thus", r"y = \frac{s}{1 - q z}", "Here $s = a/b$."],
    "a sum of decimals": [r"0.2 + 0.5 = 0.8"],
    "a product of whole numbers": [r"17 \times 6 = 112"],
    "a root of an equation": [r"3y - 2 = 10", "Thus", r"y = 5"],
    "a value of a function": ["Let", r"f(x) = x^2 + 3x", "Then", r"f(x + h) - f(x) = 2xh + h^2 + 2h"],
}


@pytest.mark.parametrize("parts", ERRORS.values(), ids=ERRORS)
def test_errors_of_each_kind_are_found(parts):
    text = paragraphs(*parts).replace("Here", "where")
    assert len(wrong(text)) == 1
    assert not wrong(mended(text))


NEW_FACTS = {
    "the other case": ["For a well,", r"y'' + k^2 y = 0", "Outside it,", r"y'' - k^2 y = 0"],
    "the other root": [r"s = -b + \sqrt{b^2 - c}", "Similarly", r"s = -b - \sqrt{b^2 - c}"],
    "an equation to solve": ["Setting the slope to zero,", r"\frac{d}{dx}(x^2 - 4x) = 0"],
    "boundary values": ["The ends are joined, so for $y(x)$", r"y(0) = y'(0) = 0"],
    "a whole number": [r"\int_0^{\pi} \sin^2(n x) \, dx = \frac{\pi}{2}"],
    "a constant absorbed": [r"\int \frac{dx}{x} = \ln|2x| + C = \ln|x| + C"],
    "a rounded figure": [r"\frac{x}{3} + \frac{x}{3} = 0.667 x"],
    "a rounded whole number": [r"\sqrt{3} \times 230 = 400"],
    "a unit in the prose": [r"\frac{3}{4} = 75", "Per cent, that is."],
    "modular arithmetic": ["Modulo five,", r"4 \times 4 = 1"],
    "binary": [r"11 + 1 = 100"],
    "a letter that is no constant": [r"\pi = 0.03"],
    "degrees": [r"2 \sin 30 = 1"],
    "a change of units": [r"3 \times 400 = 1.2 \text{ km}"],
    "a chain that is used later": [r"T = R T = -T"],
    "one letter worked out afresh": [
        r"J = \frac{1}{2} m a^2",
        "About a diameter,",
        r"J = \iint_D s^2 \, dm = \frac{m}{\pi a^2} \cdot \frac{\pi a^4}{4}",
    ],
    "a factor that is 1 in one case": [
        r"W = \gamma m c^2 + q",
        "If the body is at rest, we get",
        r"W = m c^2 + q",
    ],
    "an entry whose value goes unsaid": [r"P = Q", "Turning the axes,", r"P = a b Q = -Q"],
    "another law": ["# One spring", r"w^2 = \frac{k}{m}", "# Two masses", r"w^2 = \frac{2k}{m}"],
    "a sign left unsaid": [r"\sqrt{a^2 b^4} + a = -a b^2 + a"],
    "an approximation": ["For small angles,", r"m g \sin \theta \approx m g \theta"],
}


@pytest.mark.parametrize("parts", NEW_FACTS.values(), ids=NEW_FACTS)
def test_new_facts_are_not_blamed(parts):
    found = claims(paragraphs(*parts))
    assert found and "wrong" not in [each.verdict for each in found]


@pytest.mark.parametrize("line", [r"500 (1.04)^{20} = 1125.56", r"Q(a + b) = Q(a) + Q(b)"])
def test_what_is_merely_excusable_is_not_proved(line):
    assert claims(f"$${line}$$")[0].verdict in ("undecided", "assumed")


@pytest.mark.parametrize("words", ["Take an interest rate $i$.", "Here $i$ is the current in the coil."])
def test_an_i_that_the_prose_calls_a_quantity_is_not_imaginary(words):
    square = r"(2 + i)^2 = 3 + 4i"
    assert claims(paragraphs(square))[-1].verdict == "proved"
    assert claims(paragraphs(words, square))[-1].verdict != "proved"
    assert claims(paragraphs(words, r"(2 + i)^2 = 4 + 4i + i^2"))[-1].verdict == "proved"


def test_what_the_prose_calls_a_function_is_no_factor_though_it_stands_bare():
    lines = [r"w = B(y - c t)", "Choose", "B = g"]
    assert claims(paragraphs("Take a function $B$, with values $B(s)$.", *lines))[0].read_as == "w = B(y-ct)"
    assert claims(paragraphs("Take a number $B$.", *lines))[0].read_as == "w = B(y - ct)"


def test_a_missing_condition_is_named():
    last = claims(paragraphs(r"m a = m g - m k v", "Therefore", r"a = g - k v"))[-1]
    assert (last.verdict, last.conditions) == ("conditional", (r"m \neq 0",))


def test_a_special_case_does_not_prove_what_it_empties():
    text = paragraphs(
        "If $x(t)$ is at rest, then $\\dot x = 0$.", r"\frac{d}{dt}(x^3 + x) = 2 x^2 \dot x + \dot x"
    )
    assert claims(text)[-1].verdict == "wrong"


def test_a_special_case_ends_with_its_section():
    before = ["# Level ground", r"F = m g \cos \alpha", r"If $\alpha = 0$, then"]
    assert claims(paragraphs(*before, r"F = m g"))[-1].verdict == "proved"
    assert claims(paragraphs(*before, "# Slopes", r"F = m g"))[-1].verdict != "proved"


def test_hints_assume_and_reset():
    first, second = r"p = a b + c", r"p - c = 2 a b"
    assert wrong(paragraphs(first, "Therefore", second))
    assert not wrong(paragraphs(first, "Therefore", "<!-- kepler-sym: assume -->", second))
    assert not wrong(paragraphs(first, "<!-- kepler-sym: reset -->", "Therefore", second))


def test_an_unreadable_formula_costs_only_itself():
    verdicts = [each.verdict for each in claims(paragraphs(r"x = \frac{1}{", r"(a + 1)^2 = a^2 + 2a + 1"))]
    assert verdicts == ["unread", "proved"]


def test_a_skipped_claim_is_not_tried():
    (claim,) = judge(loads("$$2 + 2 = 5$$", "notes.md"), skip={0})
    assert claim.verdict == "undecided"
