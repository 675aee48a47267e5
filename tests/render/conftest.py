"""A small book about a spring, with one of everything that a book can hold."""

import math

import pytest
from browsers import browser  # noqa: F401

from kepler_sym import terms as t
from kepler_sym.chain import record as r
from kepler_sym.chain.working import answer

k, m, E, amplitude, omega = map(t.Sym, ("k", "m", "E", "A", r"\omega"))
x = t.Sym("x", of=(t.TIME,))
position = t.Sym(r"\vec{r}_{1}", sort=t.Sort.VECTOR, of=(t.TIME,))
speed, acceleration = (t.Deriv(x, t.TIME, order, style="dot") for order in (1, 2))
LAW = t.Rel("=", t.Mul((m, acceleration)), t.Neg(t.Mul((k, x))))
HOOKE = r.Ground(LAW, "axiom", "Newton's second law", r.Reference("law", 0))
MASSIVE = t.Rel(">", m, t.ZERO)
FREQUENCY = t.Rel("=", omega, t.Root(t.Div(k, m)))
ENERGY = t.Add((t.Mul((t.HALF, m, t.Pow(speed, t.TWO))), t.Mul((t.HALF, k, t.Pow(x, t.TWO)))))
LONG = t.Add(tuple(t.Div(t.Mul((k, t.Pow(x, t.number(n)))), t.Add((m, t.number(n)))) for n in range(2, 18)))


def waves(frequency):
    times = [i / 20 for i in range(121)]
    return [r.Curve(times, [math.cos(frequency * s) for s in times], "$x(t)$"), r.Curve([0], [1], "release")]


def spring_book(words="The spring pulls back, so $x$ oscillates."):
    law = r.DerivationRecord(
        "law",
        "Hooke's law",
        (
            r.StepRecord(0, LAW, kind="axiom", prose=words),
            r.StepRecord(
                1, t.Rel("=", t.Deriv(position, t.TIME, 2, style="dot"), t.ZERO_VECTOR), kind="hypothesis"
            ),
            r.StepRecord(2, FREQUENCY, kind="definition"),
            r.StepRecord(
                3,
                t.Rel("=", acceleration, t.Neg(t.Mul((t.Pow(omega, t.TWO), x)))),
                "divide by $m$",
                (r.Reference("law", 0), r.Reference("law", 2)),
                equivalence=True,
            ),
            r.Figure(lambda axes: axes.plot([0, 1], [0, -1]), words, (4, 2)),
            r.Slider(r"\omega", (1, 1.5, 2, 3), waves, (0, 6, -1.2, 1.2), words, 2, ("$t$", "$x$"), False),
        ),
        r.ResultRecord(
            3,
            (HOOKE, r.Ground(MASSIVE, "sign")),
            (r.Ground(FREQUENCY, "definition", line=r.Reference("law", 2)),),
            trusts_z3=True,
        ),
        rank="law",
    )
    energy = r.DerivationRecord(
        "energy",
        "The energy $E$ is conserved",
        (
            r.StepRecord(0, LAW, uses=(r.Reference("law"),), kind="recalled"),
            r.StepRecord(1, t.Rel("=", LONG, LONG), "expand", routine=True),
            r.StepRecord(2, t.Rel("=", E, t.Root(LONG)), words, (r.Reference("energy", 0),), routine=True),
            r.StepRecord(3, t.Rel("=", E, ENERGY), "integrate", (r.Reference("energy", 2),)),
            r.Worked("For a stiff spring,", (t.Rel("~", omega, answer(31622.8, 3)),), "rad/s"),
            r.Table(words, ("Spring", "$k$"), (("soft", "2"), (words, "$|k|$"))),
        ),
        r.ResultRecord(3, (HOOKE,)),
        words,
    )
    stated = r.StepRecord(0, MASSIVE)
    aside = r.DerivationRecord("aside", words, (stated,), r.ResultRecord(0), rank="lemma")
    solution = (r.StepRecord(0, FREQUENCY, "look it up", (r.Reference("law", 2),)),)
    exercise = r.DerivationRecord("pitch", "The pitch", solution, r.ResultRecord(0), words, "exercise")
    chapters = (r.Chapter("Motion", (law,), words), r.Chapter("Energy", (energy, exercise, aside)))
    return r.BookRecord(
        "A mass on a spring",
        chapters,
        words,
        (r.MeaningRecord(k, "stiffness"), r.MeaningRecord(amplitude, words)),
    )


@pytest.fixture(scope="session")
def make_book():
    return spring_book
