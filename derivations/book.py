"""The chapters, in teaching order."""

from kepler_sym import Book

from . import (
    binet,
    central,
    conics,
    energy,
    flight,
    periods,
    polar,
    runge_lenz,
    timing,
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
        flight,
        variations,
    ],
    introduction="""
    Kepler found three laws in Tycho Brahe's observations of the planets. Each planet moves on an ellipse with
    the Sun at one focus; the line from the Sun to it sweeps equal areas in equal times; and the square of its
    period is proportional to the cube of the ellipse's major axis.

    This book derives all three from Newton's second law and his law of gravitation, and goes on to the rest
    of a first course on orbits. It asks for calculus and vectors, and for nothing else.
    """,
    symbols=MEANINGS,
)
