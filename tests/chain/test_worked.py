"""Worked numbers are computed from a verified line, and show their substitution."""

import pytest
from sympy import cos, pi, sin

from kepler_sym import DerivationError, check, constants, derivation, equal, render
from kepler_sym.chain.record import BookRecord, Chapter, DerivationRecord, ResultRecord, StepRecord
from kepler_sym.notation import to_latex

G = constants("G", positive=True, dimension="m^3 kg^-1 s^-2")
M, T = constants("M", positive=True, dimension="mass"), constants("T", positive=True, dimension="time")
a, p, r = constants("a p r", positive=True, dimension="length")
e = constants("e", nonnegative=True, dimension="number")
E, N, theta = constants("E N theta", dimension="angle")
g, h, v = constants("g h v", positive=True)

PERIOD = equal(T**2, 4 * pi**2 * a**3 / (G * M))
CONIC = equal(r, p / (1 + e * cos(theta)))
FALL = equal(v**2, 2 * g * h)
MARS = {G: 6.6743e-11, "M": 1.3271244e20 / 6.6743e-11, a: "1.524 au", "spare": 1}


def worked(law, *arguments, **options):
    result = derivation("A law")(lambda d: d.axiom(law))
    result.worked("It is", *arguments, **options)
    return result.exhibits[0]()


def test_the_numbers_are_put_in_with_their_units():
    formula, _, numbers = map(to_latex, worked(PERIOD, T, MARS, "days").links)
    assert formula == r"T = \sqrt{\frac{4\pi^{2}a^{3}}{GM}}"
    assert r"(1.524\,\mathrm{au})^{3}" in numbers
    assert r"\mathrm{m^{3}\,kg^{-1}\,s^{-2}}) \cdot (1.9884 \times 10^{30}\,\mathrm{kg})" in numbers
    assert numbers.endswith(r"\approx 687.2\,\mathrm{days}")


def test_an_input_keeps_the_digits_that_the_answer_needs():
    links = worked(CONIC, r, {p: 1, e: 0.999987654321, theta: "180 deg"}, digits=3).links
    assert r"1 + 0.99998765\cos(180^{\circ})} \approx 8.10 \times 10^{4}" in to_latex(links[-1])


def test_an_equation_with_no_closed_form_is_printed_with_its_root():
    [line] = worked(equal(N, E - e * sin(E)), E, {N: 1.2, e: 0.5}, assuming="e < 1").links
    assert to_latex(line) == r"1.2 = E - 0.5\sin E \implies E \approx 1.696"


def test_a_named_line_that_is_approximate_is_printed_so():
    @derivation("Nearly a circle")
    def nearly(d):
        d.suppose("e < 1")
        d.axiom(equal(r, p / (1 + e))).to_order(1, e).named("linear")
        return d.show("p > 0")

    nearly.worked("It is", r, {p: 2, e: 0.01}, line="linear")
    first, _, last = map(to_latex, nearly.exhibits[0]().links)
    assert first.startswith(r"r \approx") and last.endswith(r"\approx 1.980\,\mathrm{m}")


def test_what_is_printed_passes_the_checker(tmp_path):
    examples = (
        worked(PERIOD, T, MARS, "days"),
        worked(CONIC, r, {p: (3.36e7, "km"), e: 0.7, theta: -2}, "au"),
        worked(equal(theta, p / r), theta, {p: "1 au", r: "1.3 pc"}, "arcsec"),
    )
    page = DerivationRecord("law", "A law", (StepRecord(0, examples[0].links[0]), *examples), ResultRecord(0))
    [path] = render.write(BookRecord("Numbers", (Chapter("", (page,)),)), tmp_path, "numbers", ["md"])
    [file] = check(path).files
    assert [each.verdict for each in file.claims if r"\approx" in each.text] == ["proved"] * 3
    assert not any(each.severity for each in file.claims)


@pytest.mark.parametrize(
    ("law", "arguments", "message"),
    [
        (PERIOD, (T, {G: 1, M: 1}), "needs a value of a"),
        (PERIOD, (T, MARS | {a: "1 kg"}), "a is measured in m, not in kg"),
        (PERIOD, (T, MARS, "km"), "T is measured in s, not in km"),
        (PERIOD, (T, MARS | {a: "1 furlong"}), "'furlong', of a, is not known"),
        (PERIOD, (T, MARS | {a: float("nan")}), "a needs a finite number"),
        (PERIOD, (T, MARS | {a: -1}), "needs a > 0"),
        (PERIOD, (v, MARS), "no symbol 'v'"),
        (FALL, (v, {g: "9.81 m/s", h: "5 m"}, "m/s"), "units do not fit"),
        (FALL, (v, {g: 9.81, h: 5}, "km/h"), "units do not fit"),
    ],
)
def test_a_bad_value_is_named_with_its_place(law, arguments, message):
    with pytest.raises(DerivationError, match=rf"test_worked\.py:\d+: .*{message}"):
        worked(law, *arguments)


def test_an_angle_is_worked_from_its_sine_and_its_cosine():
    law = equal(h * cos(theta), g) & equal(h * sin(theta), -v)
    [line] = worked(law, theta, {h: 5, g: 3, v: 4}).links
    assert to_latex(line).startswith(r"5\cos\theta = 3") and r"5\sin\theta = -4" in to_latex(line)
