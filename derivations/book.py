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
        flight,
        transfers,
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

    This book derives all three from Newton's second law and his law of gravitation, and goes on to the rest
    of a first course on orbits. It asks for calculus and vectors, and for nothing else.

    Each result is proved as generally as it holds. The first two chapters need no force at all, and the
    third holds for every central force. Gravity enters in the fourth, and the fifth reaches the same orbit
    by another road. A reader in a hurry can go from the fourth straight to the conics.
    """,
    symbols=MEANINGS,
    dimensions="error",
)
