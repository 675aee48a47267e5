"""Derivations: chains of checked steps, and the results that they end in."""

from kepler_sym.chain.book import Book, results_of
from kepler_sym.chain.errors import DerivationError
from kepler_sym.chain.markup import parse_prose
from kepler_sym.chain.page import Derivation
from kepler_sym.chain.propositions import Proposition
from kepler_sym.chain.record import (
    BookRecord,
    Chapter,
    Curve,
    DerivationRecord,
    Exhibit,
    Figure,
    Ground,
    Paragraph,
    Part,
    Rank,
    Reference,
    Slider,
    StepRecord,
    Table,
    Worked,
)
from kepler_sym.chain.result import Result, derivation
from kepler_sym.chain.step import Step
