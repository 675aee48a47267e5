"""How much of anything a document may hold."""

FILE_BYTES = 20_000_000
NOTEBOOK_BYTES = 200_000_000
"""With its plots. Its text is held to `FILE_BYTES`."""
FORMULA_CHARACTERS = 20_000
NESTING = 100
"""Of brackets in a formula, of macros that call macros, and of files that include files."""
UNCLOSED_FORMULAS = 1_000
FORMULA_STEPS = 100_000
"""Tokens that macros may write or look through, in one formula."""
DOCUMENT_STEPS = 3_000_000
"""The same in one document, so that a costly macro cannot be paid for again in every formula."""


class Unreadable(Exception):
    """A formula is refused. The message says why: as a rule, which limit it broke."""
