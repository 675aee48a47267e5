"""The chapters, in teaching order."""

from kepler_sym import Book

from . import (
    binet,
    central,
    conics,
    energy,
    extended,
    flight,
    nearly_circular,
    periods,
    polar,
    relativity,
    runge_lenz,
    scattering,
    series,
    space,
    timing,
    transfers,
    two_bodies,
    variations,
    vectors,
)
from .symbols import MEANINGS

BOOK = Book(
    "The Kepler problem",
    [
        vectors,
        polar,
        central,
        binet,
        runge_lenz,
        conics,
        energy,
        periods,
        two_bodies,
        timing,
        series,
        space,
        transfers,
        flight,
        scattering,
        extended,
        variations,
        nearly_circular,
        relativity,
    ],
    introduction="""
    Kepler found three laws in Tycho Brahe's observations of the planets. Each planet moves on an ellipse with
    the Sun at one focus; the line from the Sun to it sweeps equal areas in equal times; and the square of its
    period is proportional to the cube of the ellipse's major axis.

    This book derives all three from Newton's second law and his law of gravitation. It goes on to find a
    planet at a given time, to steer a spacecraft, and at last to the slow turning of Mercury's orbit, which
    Newton's laws could not explain. It asks for a first year of calculus and vectors, and for a pencil.

    - **Chapters 1 to 9 derive the three laws.** The first two need no force at all, and the third holds for
      every central force. Gravity enters in the fourth, and the fifth reaches the same orbit by another road.
      Then come the shape of the orbit, its energy and its period, and a Sun that is free to move.
    - **Chapters 10 to 14 put them to work.** They find where a body is at a given time, lay its orbit in
      space, and plan transfers and fly-bys.
    - **Chapters 15 to 19 change the premises.** The force repels, or the bodies have a size, or the law is
      not quite the inverse square. Here an answer is often approximate, and then says to what order it holds.

    Every numbered line is a law of nature, a hypothesis or a definition, or has been checked by machine to
    follow from the lines that it cites. So if you cannot get from one line to the next, look again: there is
    a way. On a first reading you can skim the lemmas, and leave out chapter 5. Each chapter ends with
    exercises; try them before you read their solutions.
    """,
    symbols=MEANINGS,
    dimensions="error",
    prose="error",
)
