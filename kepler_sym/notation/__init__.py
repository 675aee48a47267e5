"""LaTeX to syntax, and terms to print."""

from kepler_sym.notation.read.calculus import differentials
from kepler_sym.notation.read.chains import has_differentials_throughout, is_truncated, top_level
from kepler_sym.notation.read.errors import (
    BadDeclaration,
    Clash,
    LooseProduct,
    MixedSum,
    Unreadable,
    bounded_depth,
)
from kepler_sym.notation.read.lexicon import COMPARISONS, OTHER_PRODUCTS, words
from kepler_sym.notation.read.parser import parse
from kepler_sym.notation.read.statements import Layout, Side, Statement, split
from kepler_sym.notation.read.strict import split_strictly
from kepler_sym.notation.read.syntax import (
    Name,
    Syntax,
    core,
    descend,
    factors,
    joined,
    names_in,
    unbracketed,
)
from kepler_sym.notation.read.tokens import Token, partners, tokenize
from kepler_sym.notation.read.units import read_unit
from kepler_sym.notation.write.boxes import Box, Row, Space, Words, row
from kepler_sym.notation.write.breaking import break_lines, width, written_lines
from kepler_sym.notation.write.glyphs import BY_UNICODE
from kepler_sym.notation.write.latex import escape_latex, latex_lines, to_latex
from kepler_sym.notation.write.layout import layout
from kepler_sym.notation.write.plain import escape_markdown, plain_text, to_plain
from kepler_sym.notation.write.typeset import typeset, vetted
from kepler_sym.notation.write.typst import typst_lines, typst_string


def __getattr__(name: str) -> object:
    """Version 0.1 offered three readers here. They are `meaning`'s now, and still answer to these names."""
    if name not in ("read_formula", "read_step", "read_term"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    import importlib

    return getattr(importlib.import_module("kepler_sym.meaning"), name)
