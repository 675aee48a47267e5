"""Files to formulas and prose, with their positions."""

from kepler_sym.documents.model import (
    Block,
    Boundary,
    Document,
    DocumentError,
    Edit,
    Heading,
    Hint,
    Label,
    Math,
    Notice,
    Prose,
)

__all__ = [
    "Block",
    "Boundary",
    "Document",
    "DocumentError",
    "Edit",
    "Heading",
    "Hint",
    "Label",
    "Math",
    "Notice",
    "Prose",
]
